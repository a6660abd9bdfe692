# SPDX-License-Identifier: GPL-2.0
"""The pixel clock that really runs, from the kernel's summary of its clocks."""
import re
from dataclasses import dataclass, field
from pathlib import Path

from ..datasheets import Panel
from . import pipeline
from .findings import Findings
from .machine import Machine, read

TOPIC = "Clock"
SAME_RATE = 0.005
# The names in clock-names that stand for the pixel clock: on the i.MX8MP's LCDIF, ARC's PGU,
# Rockchip's two controllers and the i.MX6's LDB.
PIXEL_INPUT = r"pix|pxlclk|dclk_vop|dclk_vp\d|di[01]"
ROW = re.compile(r"\s*(\S+)\s+(\d+)\s+\d+\s+\d+\s+(\d+)\s+\d+\s+\S+\s+\d+(?:\s+[YN?])?(.*)")


@dataclass(frozen=True)
class Clock:
    name: str
    runs: bool
    hz: int
    users: list[list[str]] = field(default_factory=list)  # each a device, and its name for it

    def __str__(self) -> str:
        return f"{self.hz / 1e6:g} MHz on {self.name}"


def parse(summary: str) -> list[Clock]:
    """A clock's users follow it, one to a line, unless the kernel is too old to list them."""
    clocks: list[Clock] = []
    for line in summary.splitlines():
        # A clock that has no user lacks its line's end, so another may follow.
        while row := ROW.fullmatch(line):
            clocks.append(Clock(row[1], row[2] != "0", int(row[3])))
            line = row[4]
        if clocks and len(line.split()) == 2:
            clocks[-1].users.append(line.split())
    return clocks


def feeds(clock: Clock, machine: Machine, node: Path) -> bool:
    # Allwinner's controller makes the pixel clock itself, and the tree gives its name.
    if "-tcon" in (read(node / "compatible") or ""):
        return f"{clock.name}\0" == read(node / "clock-output-names")
    device = pipeline.device_for(machine, node)
    return bool(device and any(user == device.name and re.fullmatch(PIXEL_INPUT, name)
                               for user, name in clock.users))


def pixel_clocks(machine: Machine, panel: Path) -> list[Clock]:
    """Those that run, of the nearest nodes that have one."""
    running = [clock for clock in parse(machine.debug_file("clk/clk_summary") or "") if clock.runs]
    for hop in pipeline.hops(machine, panel):
        # A bridge behind DSI takes its clock from the link, and not from the controller.
        if any(node.name.startswith(("dsi", "mipi")) for node in hop):
            break
        if found := [clock for clock in running
                     if any(feeds(clock, machine, node) for node in hop)]:
            return found
    return []


def other_displays_khz(machine: Machine, panel: Panel) -> list[int]:
    """The modes' clocks of the display controllers that now serve only other connectors."""
    found = []
    for card in {path.name.partition("-")[0] for path in machine.connectors(panel)}:
        names = [path.name.partition("-")[2] for path in machine.connectors(panel)]
        state = machine.debug_file(f"dri/{card.removeprefix('card')}/state") or ""
        users = dict(re.findall(r"(?m)^connector\[\d+\]: (\S+)\n\tcrtc=(\S+)", state))
        found += [int(khz) for crtc, khz in re.findall(
            r'(?m)^crtc\[\d+\]: (\S+)\n(?:\t.*\n)*?\tactive=1\n(?:\t.*\n)*?\tmode: ".*": \d+ (\d+)',
            state) if crtc not in map(users.get, names)]
    return found


def look_at_clock(found: Findings, machine: Machine, node: Path, panel: Panel) -> None:
    clocks = pixel_clocks(machine, node)
    # Of several controllers that could feed the panel, one that runs at another's rate is that one.
    for khz in other_displays_khz(machine, panel) if len(clocks) > 1 else ():
        theirs = min(clocks, key=lambda clock: abs(clock.hz - 1000 * khz))
        if len(clocks) > 1 and abs(theirs.hz / 1000 - khz) <= khz * SAME_RATE:
            clocks.remove(theirs)
    listed = " or ".join(map(str, clocks))
    if not clocks:
        found.say(TOPIC, "not shown by this tree and kernel; the mode's is only what was asked for")
    elif not any(panel.takes_clock(clock.hz) for clock in clocks):
        minimum, maximum = (hz / 1e6 for hz in panel.clock_range)
        found.fault(TOPIC, f"{listed}, and {panel.label} takes {minimum:g} to {maximum:g} MHz",
                    "the SoC cannot make the mode's clock, or another output has moved it. Run "
                    "'sudo panel-notebook install', which chooses one where it can, or add "
                    "'--set clock-frequency=HZ'")
    elif not all(panel.takes_clock(clock.hz) for clock in clocks):
        found.cannot_tell(TOPIC, f"the panel gets {listed}, and takes only some of these")
    else:
        found.say(TOPIC, listed)
