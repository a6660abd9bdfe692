# SPDX-License-Identifier: GPL-2.0
"""What a class takes from the tree's old description: its own figures, and with --timing keep the
mode, the size and the mapping.
"""
from dataclasses import replace

from .. import Failure, figures, panels
from ..datasheets import Panel
from ..edid import TIMING_FORM, Mode
from . import channels
from .choices import KEEP, Choices
from .description import SYNCS, UNSUPPORTED, is_ours, read_timing
from .families import registry as families
from .outputs import Output
from .plan import Plan
from .tree import Node

# The MEDIA_BUS_FMT_* codes of LVDS, as vendors' kernels have them in bus-format.
BUS_FORMATS = {0x1010: "jeida-18", 0x1011: "vesa-24", 0x1012: "jeida-24"}


def with_nodes_figures(plan: Plan, panel: Panel, node: Node, choices: Choices) -> Panel:
    """Another driver's node keeps only a time to HPD that is longer than the class's."""
    names = node.properties.keys() - choices.settings.keys()
    if not is_ours(node, panel):
        is_longer = (panels.ASSUMED["edp"][figures.HPD_ABSENT][0]
                     < (node.number(figures.HPD_ABSENT) or 0) <= figures.DELAY.highest)
        names &= {figures.HPD_ABSENT} if is_longer else set()
    found = figures.of_node({name: node.cells(name) for name in names}, panel.link)
    if found and is_ours(node, panel) and (panel.has_mode
                                           or panel.compatible not in node.compatibles):
        plan.doubt(f"The old node's figures stay: {figures.listed(found)}. If this is another "
                   f"panel, give its own, or --set NAME={figures.TAKEN_BACK}.")
    panel = panels.with_figures(panel, {**found, **panel.given})
    panels.refuse_pwm_hz(panel)
    return panel


def timing_node(output: Output) -> Node | None:
    node = output.panel
    if node and node.child("panel-timing"):
        return node.child("panel-timing")
    timings = (node and node.child("display-timings")) or output.node.child("display-timings")
    return timings and (timings.follow("native-mode") or next(iter(timings.children), None))


def with_kept_mode(plan: Plan, panel: Panel, output: Output) -> Panel:
    where, node = f"--timing {KEEP}", timing_node(output)
    timing = node and read_timing(node)
    if not node or not timing:
        raise Failure(f"{where}: {output.panel or output.anchor} has no whole timing, as when a "
                      f"driver's table holds it: give --timing {TIMING_FORM}")
    if any(name in node for name in UNSUPPORTED):
        raise Failure(f"{where}: {node} is not progressive, which the driver needs")
    if output.panel and "data-mirror" in output.panel:
        raise Failure(f"{where}: {output.panel} has data-mirror, which the driver cannot ask for")
    if node.number("de-active") == 0 and not panel.edp:
        plan.doubt("The old timing has de-active = 0, and the driver asks for a DE that is active "
                   "high. Most sources send that in any case. Check the datasheet.")
    horizontal, vertical = (bool(node.number(name)) for name in SYNCS)
    width, height = (output.panel and output.panel.number(name)
                     for name in ("width-mm", "height-mm"))
    panel = panels.with_mode(panel, Mode(timing, (horizontal, vertical), False), where)
    return replace(panel, size_mm=(width, height)) if width and height else panel


def kept_mapping(output: Output) -> str:
    """Empty if the tree does not say. A source's own setting overrules the panel's."""
    family, node = families.of(output.device), output.panel
    return (family.mapping(output) if family else "") or (
        "".join(node.strings("data-mapping")) or BUS_FORMATS.get(node.number("bus-format") or 0, "")
        if node else "")


def complete(plan: Plan, panel: Panel, output: Output, choices: Choices) -> tuple[Panel, Choices]:
    """Call it before the old description goes."""
    if panel.is_class and output.panel:
        panel = with_nodes_figures(plan, panel, output.panel, choices)
    if choices.timing != KEEP:
        return panel, choices
    panel = with_kept_mode(plan, panel, output)
    if not panel.edp and not choices.channels:
        choices = replace(choices, channels=channels.counted(output).channels)
        panel = replace(panel, given_channels=choices.channels)
    if not panel.edp and (mapping := kept_mapping(output)):
        choices = replace(choices, settings={"data-mapping": mapping, **choices.settings})
    return panel, choices
