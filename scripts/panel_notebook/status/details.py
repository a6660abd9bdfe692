# SPDX-License-Identifier: GPL-2.0
"""status --verbose: all else that a bug report needs."""
import textwrap
from pathlib import Path
from typing import Iterator

from .. import printable
from ..datasheets import Panel
from ..install import SAVED_CHOICE
from . import clock, pipeline
from .log import Log
from .machine import MODULE, Machine, read

MAX_LOG_LINES = 200
NO_EDID = "(none; an LVDS panel's shows once it has been lit and 'modetest -c' has run)"


def edid_of(connector: Path) -> str:
    """In hex, as edid-decode takes it."""
    try:
        return textwrap.fill((connector / "edid").read_bytes().hex(" "), 16 * 3) or NO_EDID
    except OSError:
        return ""


def of_system(machine: Machine, version: str) -> dict[str, str | None]:
    root, module = machine.root, MODULE.replace("-", "_")
    return {
        "Versions": "\n".join(f"{name}: {(text or 'unknown').strip()}" for name, text in (
            ("command", version), ("module", read(root / f"sys/module/{module}/version")),
            ("kernel", read(root / "proc/version")))),
        "Board": "".join(read(machine.tree / name) or ""
                         for name in ("model", "compatible")).replace("\0", "\n"),
        "Kernel's command line": read(root / "proc/cmdline"),
        "Saved choice": read(root / SAVED_CHOICE.lstrip("/")),
        "Devices that wait": machine.debug_file("devices_deferred"),
        "GPIOs": "\n".join(line for line in (machine.debug_file("gpio") or "").splitlines()
                           if "|" in line or line.startswith("gpiochip")),
        "PWMs": machine.debug_file("pwm"),
        "Regulators": machine.debug_file("regulator/regulator_summary"),
    }


def of_panel(machine: Machine, log: Log, node: Path, panel: Panel) -> dict[str, str | None]:
    device = machine.device_of(node)
    names = {path.name for path in (*pipeline.devices(machine, node), device) if path}
    said = [text for _, text in log.lines
            if "[drm" in text or any(f" {name}: " in text for name in names)]
    return {
        f"Pins and intervals of {node.name}":
            machine.debug_file(f"{MODULE}/{device.name}/status") if device else None,
        **{f"EDID of {path.name}": edid_of(path) for path in machine.connectors(panel)},
        "Clocks upstream": "\n".join(
            f"{user} {name}: {found}{'' if found.runs else ', stopped'}"
            for found in clock.parse(machine.debug_file("clk/clk_summary") or "")
            for user, name in found.users if user in names),
        "Kernel's log": "\n".join(said[-MAX_LOG_LINES:]),
    }


def lines(machine: Machine, log: Log, version: str) -> Iterator[str]:
    for sections in (of_system(machine, version),
                     *(of_panel(machine, log, *entry) for entry in machine.panels().items())):
        for title, text in sections.items():
            yield from ("", printable(f"{title}:"))
            yield from (printable(f"  {line.expandtabs()}".rstrip())
                        for line in (text or "(none, or not readable)").splitlines())
