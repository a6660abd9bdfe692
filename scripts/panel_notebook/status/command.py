# SPDX-License-Identifier: GPL-2.0
"""Look at each step from the tree to the driver, and say which one fails."""
import re
from pathlib import Path

from ..datasheets import Panel
from ..install import SAVED_CHOICE
from ..install.system import System
from .boot import look_at_next_boot
from .findings import Findings
from .machine import MODULE, Machine
from .remedies import remedy_for

SOMETHING_IS_WRONG, CANNOT_TELL = 1, 2
NEEDS_DEBUGFS = "that needs root, and debugfs on /sys/kernel/debug"


def look_at_module(found: Findings, machine: Machine, is_needed: bool) -> None:
    if machine.module_is_loaded:
        found.say("Module", "loaded")
    elif not machine.module_is_installed:
        found.fault("Module", f"not installed for Linux {machine.release}",
                    "install this kernel's headers and panel-notebook-dkms, or run 'make' and "
                    "'sudo make modules_install' in a checkout")
    elif is_needed:
        found.fault("Module", "installed, but not loaded",
                    f"run 'sudo modprobe {MODULE}', which says why if it fails")
    else:
        found.say("Module", f"installed for Linux {machine.release}")


def look_at_unbound(found: Findings, machine: Machine, device: Path) -> None:
    deferred = machine.deferred()
    reason = (deferred or {}).get(device.name) or ", ".join(machine.missing_suppliers(device))
    if reason or device.name in (deferred or {}):
        found.fault("Driver", f"waits for a provider: {reason or 'the kernel does not say which'}",
                    "load that provider's driver, and check that its node is enabled")
    else:
        found.fault("Driver", "not bound", "see its complaints below" if deferred is not None else
                    "run this as root, to see whether it waits for a provider")


def look_at_bound(found: Findings, machine: Machine, device: Path, panel: Panel) -> None:
    found.say("Driver", f"bound to {device.name}")
    state = machine.state_of(device)
    if state is None:
        found.cannot_tell("State", NEEDS_DEBUGFS)
    else:
        found.say("State", f"{state.get('state')}, brightness {state.get('brightness')}, "
                           f"{state.get('mode')}")
    if not machine.has_connector(panel):
        waiting = ", ".join(machine.deferred() or ())
        found.fault("Display", "no display driver has taken the panel"
                    + (f"; these devices wait: {waiting}" if waiting else ""),
                    "check that the kernel has the drivers for the display controller and its "
                    "output")


def look_at_log(found: Findings, machine: Machine, device: Path) -> None:
    log, is_whole = machine.log()
    said = re.findall(rf"{MODULE} {re.escape(device.name)}: (?:error -\w+: )?(.*)", log)
    # The driver core adds its own word on a probe that failed or still waits.
    complaints = [text for text in dict.fromkeys(said)
                  if not text.startswith(("probe with", "deferred probe"))]
    if not (device / "driver").exists():
        complaints = complaints or [text for text in said[-1:] if text.startswith("probe with")]
    for text in complaints:
        found.fault("Complaint", text, remedy_for(text) or "see the manual's troubleshooting page")
    if not is_whole:
        found.cannot_tell("Others" if complaints else "Complaint",
                          "the kernel's log has lost its start" if log else
                          "reading the kernel's log needs root")
    elif not complaints:
        found.say("Complaint", "none")


def look_at_panel(found: Findings, machine: Machine, node: Path, panel: Panel) -> None:
    found.say("Tree", f"has {panel.label} at /{node.relative_to(machine.tree)}")
    device = machine.device_of(node)
    driver = (device / "driver").resolve().name if device and (device / "driver").exists() else ""
    if not device:
        found.fault("Driver", "the kernel has made no device of that node",
                    "under aux-bus, the source's driver must probe first: check that it is loaded")
    elif driver == MODULE:
        look_at_bound(found, machine, device, panel)
    elif driver:
        found.fault("Driver", f"{driver} has taken the panel, and breaks its sequence",
                    "run 'panel-notebook install' or 'adapt', which removes what let it bind")
    elif machine.module_is_loaded:
        look_at_unbound(found, machine, device)
    if device and machine.module_is_loaded:
        look_at_log(found, machine, device)


def run(machine: Machine = Machine()) -> int:
    found, panels, system = Findings(), machine.panels(), System(machine.root, dry_run=True)
    look_at_module(found, machine, bool(panels))
    for node, panel in panels.items():
        look_at_panel(found, machine, node, panel)

    if not machine.tree.exists():
        found.fault("Tree", "this machine has none", "run this on the board that has the panel")
    elif not panels:
        found.fault("Tree", "the running one has none of this driver's panels",
                    "reboot. If you have, run 'sudo panel-notebook install', which says what is "
                    "amiss" if system.has(SAVED_CHOICE) else
                    "run 'sudo panel-notebook install PANEL', and reboot")
    if machine.tree.exists():
        look_at_next_boot(found, system, bool(panels))
    print(*found.lines, sep="\n")
    return SOMETHING_IS_WRONG if found.wrong else CANNOT_TELL if found.unknown else 0
