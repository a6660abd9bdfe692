# SPDX-License-Identifier: GPL-2.0
"""A class's panel: holding the tree against the EDID, which adapt may not have had."""
import re
import struct
from dataclasses import replace
from pathlib import Path

from .. import Failure, edid, edid_file, figures, panels
from ..adapt.choices import KEEP
from ..datasheets import Panel
from ..install import SAVED_CHOICE, choice
from ..install.system import System
from ..sources import DUAL_LINK
from . import pipeline
from .findings import Findings
from .machine import Machine, read
from .remedies import AMEND


def channels(machine: Machine, node: Path) -> int:
    feeders = list(pipeline.feeders(machine, node))
    return 1 + (len([*node.glob("ports/port*/endpoint*/remote-endpoint")]) > 1 or any(
        read(each / "rockchip,output") == "duallvds\0" or any(
            (each / name).exists() for name in DUAL_LINK)
        for each in (*feeders, *map(pipeline.owner_of_device, feeders))))


def from_edid(machine: Machine, panel: Panel) -> tuple[Panel, Path] | None:
    for path in (connector / "edid" for connector in machine.connectors(panel)):
        try:
            return panels.with_edid(panel, edid_file.read(path)), path
        except Failure:
            continue
    return None


def look_at_pwm(found: Findings, node: Path, panel: Panel) -> None:
    """After the PWM's phandle come its channel and its period."""
    period = next(iter(cells(node / "pwms")[2:]), 0)
    if period and (usual := panels.usual_pwm_hz(panel, 1e9 / period)):
        found.say("Note", f"the PWM runs at {1e9 / period:.0f} Hz, which few panels take; unless "
                          f"it feeds the board's own LED driver, {AMEND} --pwm-hz {usual}'")


def cells(path: Path) -> tuple[int, ...]:
    data = path.read_bytes() if path.exists() else b""
    return struct.unpack_from(f">{len(data) // 4}I", data)


def look_at_figures(found: Findings, node: Path, panel: Panel) -> Panel:
    given = {name: cells(node / name) for name in figures.KINDS if (node / name).exists()}
    try:
        panel = panels.with_figures(panel, figures.of_node(given, panel.link))
    except Failure as failure:
        found.fault("Limits", str(failure), f"{AMEND} --set NAME=VALUE'")
        return panel
    if not panel.given:
        found.say("Limits", "assumed, and not those of this panel's own datasheet")
        return panel
    found.say("Limits", f"given: {figures.listed(panel.given)}")
    found.say("Assumed", figures.listed(panels.still_assumed(panel)))
    return panel


def look_at_class(found: Findings, machine: Machine, node: Path, panel: Panel, mode: str) -> Panel:
    """Returns the class with the clocks that suit this panel. mode: the driver's line."""
    panel = look_at_figures(found, node, panel)
    look_at_pwm(found, node, panel)
    wired = channels(machine, node)
    saved = choice.load_if_usable(System(machine.root, dry_run=True))
    if saved and (saved.choices.channels or saved.choices.timing == KEEP):
        panel = replace(panel, given_channels=saved.choices.channels or wired)
    told = None if (node / "panel-timing").exists() else from_edid(machine, panel)
    if not told:
        if not (asked := re.fullmatch(r"(\d+)x.* (\d+) kHz", mode)):
            return panel
        if (usual := panel.channels or panel.channels_for(int(asked[1]))) != wired:
            found.cannot_tell("Link", f"it has {wired} LVDS channel(s), and nearly every panel "
                                      f"that is {asked[1]} pixels wide takes {usual}")
        return panels.near(panel, int(asked[2]) * 1000)

    panel, path = told
    option = f"--edid /{path.relative_to(machine.root)}"
    command = (f"sudo panel-notebook install {option}"
               if (machine.root / SAVED_CHOICE.lstrip("/")).exists() else
               f"sudo panel-notebook adapt /sys/firmware/fdt {panel.name} {option} -o panel.dtb")
    if wired != panel.channels:
        found.fault("Link", f"has {wired} LVDS channel(s), and {panel.label}, which is "
                    f"{panel.timing.hactive} pixels wide, takes {panel.channels}",
                    f"run '{command}', which says what the board needs")
    # Given the EDID, adapt writes the panel's size, even where the clock needs no change.
    elif not any((read(node / name) or "").strip("\0") for name in ("clock-frequency", "width-mm")):
        found.say("Unsettled", f"the source's clock was not set for {panel.label}; run '{command}'")

    # The display may have chosen another of the EDID's rates.
    ends = [mhz for each in (*edid.Edid(panel.edid).modes(), edid.Edid(panel.edid).mode)
            for mhz in panels.near(panel, each.timing.hz).clock_mhz]
    return replace(panel, clock_mhz=(min(ends), max(ends)))
