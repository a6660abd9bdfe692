# SPDX-License-Identifier: GPL-2.0
"""What the running system tells of its panels: sysfs, debugfs and the kernel's log."""
import json
import os
import re
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..datasheets import Panel
from ..panels import BY_COMPATIBLE

MODULE = "panel-notebook"
BUSES = ("platform", "dp-aux", "i2c", "spi", "mipi-dsi")


def read(path: Path) -> str | None:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return None


def output_of(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    except OSError:
        return ""


@dataclass(frozen=True)
class Machine:
    root: Path = Path("/")

    @property
    def release(self) -> str:
        return (read(self.root / "proc/sys/kernel/osrelease") or os.uname().release).strip()

    @property
    def tree(self) -> Path:
        return self.root / "sys/firmware/devicetree/base"

    def panels(self) -> dict[Path, Panel]:
        """The running tree's enabled nodes for this driver."""
        found = {}
        for path in sorted(self.tree.rglob("compatible")):
            names = (read(path) or "").split("\0")
            if self.is_enabled(path.parent):
                found.update({path.parent: BY_COMPATIBLE[name] for name in names
                              if name in BY_COMPATIBLE})
        return found

    def is_enabled(self, node: Path) -> bool:
        return (read(node / "status") or "okay").startswith("ok")

    @cached_property
    def phandles(self) -> dict[bytes, Path]:
        return {path.read_bytes(): path.parent for path in self.tree.rglob("phandle")}

    def follow(self, node: Path, name: str) -> Path | None:
        """The node that the property's first cell names."""
        return self.phandles.get((node / name).read_bytes()[:4]) if (node / name).exists() else None

    @cached_property
    def devices(self) -> dict[Path, Path]:
        """By their nodes. Of two that share one, the first in BUSES counts."""
        return {(device / "of_node").resolve(): device.resolve() for bus in reversed(BUSES)
                for device in (self.root / "sys/bus" / bus).glob("devices/*")}

    def device_of(self, node: Path) -> Path | None:
        return self.devices.get(node.resolve())

    def debug_file(self, name: str) -> str | None:
        return read(self.root / "sys/kernel/debug" / name)

    @property
    def module_is_loaded(self) -> bool:
        return (self.root / "sys/bus/platform/drivers" / MODULE).exists()

    @property
    def module_is_installed(self) -> bool:
        listed = read(self.root / "lib/modules" / self.release / "modules.dep") or ""
        return bool(re.search(rf"(?m)^\S*/{MODULE}\.ko\S*:", listed))

    def connectors(self, panel: Panel) -> list[Path]:
        """Some display drivers name the panel's after their own output, before the bridge."""
        return [path for path in sorted((self.root / "sys/class/drm").glob("card*-*"))
                if re.search(f"-({'eDP' if panel.edp else 'LVDS|DPI'}|DSI|Unknown)-", path.name)]

    def cards(self, panel: Panel) -> dict[Path, int]:
        """The devices under whose names DRM logs for those connectors, and how many each has."""
        cards = (path.with_name(path.name.partition("-")[0]) for path in self.connectors(panel))
        return {(card / "device").resolve(): len(list(card.parent.glob(f"{card.name}-*")))
                for card in cards if (card / "device").exists()}

    def missing_suppliers(self, device: Path) -> list[str]:
        """Those that the kernel has linked to the device, and that have no driver yet."""
        return [(link / "supplier").resolve().name for link in sorted(device.glob("supplier:*"))
                if (read(link / "status") or "").strip() == "dormant"]

    def deferred(self) -> dict[str, str] | None:
        """Each device that waits, with its reason; None without debugfs."""
        text = self.debug_file("devices_deferred")
        rows = (line.partition("\t") for line in (text or "").splitlines())
        return None if text is None else {name: reason for name, _, reason in rows}

    def state_of(self, device: Path) -> dict[str, str] | None:
        text = self.debug_file(f"{MODULE}/{device.name}/status")
        rows = (line.partition(": ") for line in (text or "").splitlines())
        return None if text is None else {name: value for name, _, value in rows}

    def journal(self) -> list[tuple[int, str]]:
        """This boot's messages of the kernel, each with its level."""
        rows = map(json.loads, output_of(
            "journalctl", "--dmesg", "--boot", "--quiet", "--no-pager", "--output=json",
            "--output-fields=PRIORITY,MESSAGE").splitlines())
        return [(int(row.get("PRIORITY", 0)), row["MESSAGE"]) for row in rows
                if isinstance(row.get("MESSAGE"), str)]
