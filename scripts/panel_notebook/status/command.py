# SPDX-License-Identifier: GPL-2.0
"""Look at each step from the tree to the driver, and say which one fails."""
from pathlib import Path

from ..datasheets import Panel
from ..drivers import Lists
from ..install import SAVED_CHOICE
from ..install.system import System
from . import details, pipeline
from .boot import look_at_next_boot
from .display import look_at_display
from .findings import Findings
from .log import Log, look_at_complaints, look_upstream
from .machine import MODULE, Machine, read

SOMETHING_IS_WRONG, CANNOT_TELL = 1, 2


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


def look_at_sources(found: Findings, machine: Machine, system: System, panel: Path) -> None:
    """At the devices before the panel that no driver has taken."""
    unbound = [node for node in pipeline.nodes(machine, panel)
               if not ((device := machine.device_of(node)) and (device / "driver").exists())]
    lists = Lists.of(machine.release, system.read)
    for node in unbound:
        name = f"/{node.relative_to(machine.tree)}"
        compatibles = (read(node / "compatible") or "").split("\0")
        has_driver = lists.has_driver(compatibles)
        if has_driver is False:
            found.fault("Source", *lists.lack(name, compatibles))
        else:
            found.say("Source", f"no driver has taken {name}, " + (
                "though this kernel has one" if has_driver else
                f"and the command {lists.doubt('it', compatibles)}"))


def look_at_panel(found: Findings, machine: Machine, log: Log, node: Path, panel: Panel) -> None:
    found.say("Tree", f"has {panel.label} at /{node.relative_to(machine.tree)}")
    device = machine.device_of(node)
    driver = (device / "driver").resolve().name if device and (device / "driver").exists() else ""
    if not device:
        found.fault("Driver", "the kernel has made no device of that node",
                    "under aux-bus, the source's driver must probe first: check that it is loaded")
    elif driver == MODULE:
        found.say("Driver", f"bound to {device.name}")
        look_at_display(found, machine, node, device, panel)
    elif driver:
        found.fault("Driver", f"{driver} has taken the panel, and breaks its sequence",
                    "run 'panel-notebook install' or 'adapt', which removes what let it bind")
    elif machine.module_is_loaded:
        look_at_unbound(found, machine, device)
    if device and machine.module_is_loaded:
        look_at_complaints(found, log, device, machine.state_of(device) or {})
    cards = machine.cards(panel)
    if upstream := list(dict.fromkeys([*pipeline.devices(machine, node), *cards])):
        look_upstream(found, log, upstream, {card.name for card in cards if cards[card] > 1})


def run(machine: Machine, verbose: bool, version: str) -> int:
    found, panels, system = Findings(), machine.panels(), System(machine.root, dry_run=True)
    log = Log.of(machine)
    look_at_module(found, machine, bool(panels))
    for node, panel in panels.items():
        look_at_panel(found, machine, log, node, panel)
        look_at_sources(found, machine, system, node)

    if not machine.tree.exists():
        found.fault("Tree", "this machine has none", "run this on the board that has the panel")
    elif not panels:
        found.fault("Tree", "the running one has none of this driver's panels",
                    "reboot. If you have, run 'sudo panel-notebook install', which says what is "
                    "amiss" if system.has(SAVED_CHOICE) else
                    "run 'sudo panel-notebook install PANEL', and reboot")
    if machine.tree.exists():
        look_at_next_boot(found, system, bool(panels))
    print(*found.lines, *details.lines(machine, log, version) if verbose else (), sep="\n")
    return SOMETHING_IS_WRONG if found.wrong else CANNOT_TELL if found.unknown else 0
