# SPDX-License-Identifier: GPL-2.0
"""Whether a display driver has taken the bound panel, and has lit it."""
from pathlib import Path

from ..datasheets import Panel
from .classes import look_at_class
from .clock import look_at_clock
from .findings import Findings
from .machine import Machine, read
from .remedies import AMEND

NEEDS_DEBUGFS = "that needs root, and debugfs on /sys/kernel/debug"
SET_A_MODE = ("start the console or a compositor on this display, or show a pattern with modetest, "
              "as the manual's page on the first light does")
SWITCHES = {"backlight", "pwms", "backlight-supply", "backlight-enable-gpios"}
BRIGHTEN = "write a level above 0 to /sys/class/backlight/*/brightness, and 0 to bl_power"


def look_at_modes(found: Findings, machine: Machine, panel: Panel, mode: str) -> None:
    """mode: the driver's line. The files list modes only after a probe of the connector."""
    probed = [path for path in machine.connectors(panel) if read(path / "status") == "connected\n"]
    if mode == "none":
        found.fault("Modes", "none, as no EDID has given one, and the tree has no panel-timing",
                    "write 'detect' to /sys/class/drm/card*/status to try again, or see below")
    elif probed and not any(read(path / "modes") for path in probed):
        edid = f" --edid /{probed[0].relative_to(machine.root)}/edid" * panel.is_class
        found.fault("Modes", f"none: the display driver refused {mode}",
                    f"{AMEND}{edid}', which fits the mode to the source or names its limit")


def look_at_connector(found: Findings, machine: Machine, panel: Panel) -> None:
    connectors = machine.connectors(panel)
    if connectors:
        found.say("Display", "; ".join(f"{path.name}, {(read(path / 'enabled') or '').strip()}"
                                       for path in connectors))
        return
    waiting = ", ".join(machine.deferred() or ())
    found.fault("Display", "no display driver has taken the panel"
                + (f"; these devices wait: {waiting}" if waiting else ""),
                "check that the kernel has the drivers for the display controller and its output")


def external_is_dark(machine: Machine, node: Path, has_video: bool) -> bool:
    """The driver switches another driver's backlight, and does not know its level."""
    light = machine.follow(node, "backlight")
    device = machine.device_of(light) if light else None
    folders = device.glob("backlight/*") if device else ()
    # Without video, it is the driver that has set bl_power.
    return any(read(folder / "brightness") == "0\n"
               or has_video and read(folder / "bl_power") != "0\n" for folder in folders)


def look_at_light(found: Findings, machine: Machine, node: Path, state: dict[str, str]) -> None:
    has_video = state.get("state") == "video"
    is_dark_outside = external_is_dark(machine, node, has_video)
    is_dimmed = is_dark_outside or state.get("brightness") == "0"
    was_lit = state.get("was lit") == "yes"
    if was_lit and "AUX backlight" in state:
        found.fault("Light", "not known to be on, as the panel has not said whether it dims over "
                    "AUX", "check the cable's AUX pair; the driver asks again at each modeset")
    elif was_lit and not state.keys() & SWITCHES:
        found.cannot_tell("Light", "the panel has had video, but the tree gives it no backlight")
    elif has_video and is_dimmed:
        found.fault("Light", "off, as the brightness is 0 or bl_power is set", BRIGHTEN)
    elif was_lit and is_dark_outside:
        found.cannot_tell("Light", "the display is blanked, and the backlight's level is 0")
    elif was_lit:
        found.say("Light", "on" if has_video else "was on, and the display is now blanked")
    elif state.get("state") == "splash":
        found.fault("Light", "on for the bootloader's picture, which no modeset has taken over",
                    SET_A_MODE)
    else:
        found.fault("Light", "has never been on", BRIGHTEN if is_dimmed else
                    f"mend what is named below. If nothing is, no mode was set: {SET_A_MODE}")


def look_at_display(found: Findings, machine: Machine, node: Path, device: Path,
                    panel: Panel) -> None:
    state = machine.state_of(device)
    if state is None:
        found.cannot_tell("State", NEEDS_DEBUGFS)
    else:
        found.say("State", f"{state.get('state')}, brightness {state.get('brightness')}, "
                           f"{'no mode' if state.get('mode') == 'none' else state.get('mode')}")
    look_at_connector(found, machine, panel)
    if panel.is_class:
        panel = look_at_class(found, machine, node, panel, (state or {}).get("mode", ""))
    if state is not None:
        look_at_modes(found, machine, panel, state.get("mode", ""))
        look_at_light(found, machine, node, state)
        if state.get("state") == "video":
            look_at_clock(found, machine, node, panel)
