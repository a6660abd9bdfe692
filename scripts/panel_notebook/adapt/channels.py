# SPDX-License-Identifier: GPL-2.0
"""An LVDS link's channels: counting them, and adding or removing the second."""
from dataclasses import replace

from .. import Failure
from ..datasheets import Panel
from ..sources import DUAL_LINK
from . import Unfit, disable, graph
from .choices import KEEP, Choices
from .families import registry as families
from .families.family import megahertz
from .outputs import Output
from .plan import Plan
from .placement import Placement
from .tree import Node

# No notebook's LVDS receiver is known to take more.
MAX_CHANNEL_HZ = 112_000_000
# Rockchip's own kernel can send half of each line down each channel. A notebook's take turns.
HALVES = {"dual-lvds-left-pixels": "dual-lvds-odd-pixels",
          "dual-lvds-right-pixels": "dual-lvds-even-pixels"}


def spare_ends(output: Output) -> list[Node]:
    """The panel's endpoints that lead elsewhere than to this output."""
    ends = graph.endpoints(output.panel) if output.panel and output.end else []
    return [end for end in ends if graph.remote(end) is not output.end]


def flags(output: Output) -> list[tuple[Node, str]]:
    ends = graph.endpoints(output.panel) if output.panel else []
    nodes = [output.node, output.device, *(node for end in ends for side in (end, graph.remote(end))
                                           for node in side.lineage[:2])]
    return [(node, name) for node in dict.fromkeys(nodes) for name in DUAL_LINK if name in node]


def signs_of_two(output: Output) -> list[str]:
    family = families.of(output.device)
    return [*["the panel's second port"] * bool(spare_ends(output)),
            *(f"{name} on {node}" for node, name in flags(output)
              if not name.startswith("dual-lvds-")),
            *(family.second_channel(output) if family else ())]


def counted(output: Output) -> Output:
    return replace(output, channels=2 if output.link != "eDP" and signs_of_two(output) else 1)


def refuse_if_unfit(plan: Plan, output: Output, panel: Panel, choices: Choices) -> None:
    """Call it before any pin is asked for."""
    if panel.edp:
        for other in (graph.owner(graph.remote(end)) for end in spare_ends(output)):
            if other.enabled and other is not output.device:
                raise Unfit(f"{output.panel} is on two links, and {panel.label} has one: "
                            f"{disable.remedy(other)}")
        return
    if panel.has_mode and panel.timing.hz > 2 * MAX_CHANNEL_HZ:
        plan.refuse_new(Unfit(
            f"the mode of {panel.label} needs {megahertz(panel.timing.hz)}, more than two LVDS "
            "channels carry, so it is most likely an eDP panel: check its connector, and choose edp"
        ))
    signs, family = signs_of_two(output), families.of(output.device)
    if panel.channels == 1 and signs and not (choices.source or choices.channels):
        raise Unfit(f"{output.panel or output.anchor} is on two LVDS channels, and {panel.label} "
                    f"has one: wire it to the first, and say --source {output.anchor.short_name} "
                    f"to remove {' and '.join(signs)}"
                    + ". If it has two, say --channels 2" * panel.is_class)
    if panel.channels != 2 or signs:
        return

    needs = (f"{panel.label} has two LVDS channels" if choices.channels else
             f"{panel.label} is {panel.timing.hactive} pixels wide, and so takes two LVDS channels")
    otherwise = ". If the panel has only one, say --channels 1" * (
        not choices.channels and panel.timing.hz <= MAX_CHANNEL_HZ)
    if family and (why := family.why_one_channel(output)):
        raise Unfit(f"{needs}, but {why}{otherwise}")
    if not family or not family.adds_channel(output):
        raise Unfit(f"{needs}, but the tree gives it one, from {output.anchor}: if the board has "
                    "both, give the maker's overlay for a two-channel display with --overlay"
                    + otherwise)
    family.refuse_second_channel(output)
    if not choices.channels:
        raise Failure(f"{needs}. {output.device} has a second, but no tree says whether the "
                      f"connector carries it: if it does, say --channels 2{otherwise}")


def remove_second(plan: Plan, output: Output) -> None:
    reason = "the panel has one " + ("link" if output.link == "eDP" else "LVDS channel")
    spare = spare_ends(output)
    for node, name in flags(output):
        plan.delete(node, name, reason)
    for end in spare:
        plan.delete(graph.remote(end), "remote-endpoint", reason)
        port = end.parent or end
        plan.delete_child(port.parent or port, port, reason)


def settle_order(plan: Plan, output: Output, is_same_panel: bool) -> None:
    halves = [(node, name) for node, name in flags(output) if name in HALVES]
    if halves and is_same_panel:
        plan.note("Each LVDS channel has half of every line, as the tree says.")
        return
    for node, name in halves:
        plan.delete(node, name, "the panel's channels take turns, pixel by pixel")
        plan.set(node, HALVES[name], [], "the panel's channels take turns, pixel by pixel")
    first_is_even = output.end and graph.pixels(output.end) == "even"
    plan.note(f"The source's {'second' if first_is_even else 'first'} LVDS channel has the odd "
              "pixels, which begin each line. Lead it to the panel's channel for that first "
              "pixel; a datasheet that counts from 0 calls it even.")


def match(plan: Plan, placement: Placement, panel: Panel, choices: Choices) -> Placement:
    output, family = placement.output, families.of(placement.device)
    has_two = not panel.edp and bool(signs_of_two(output))
    # With no mode to tell, the link stays as it is, unless --source names its first channel.
    if (panel.channels or (2 if has_two and not choices.source else 1)) == 1:
        remove_second(plan, output)
        return placement

    if family and not has_two:
        output = family.add_channel(plan, output)
    for end in spare_ends(output):
        plan.enable(graph.owner(graph.remote(end)), "it sends the second LVDS channel")
    if not panel.channels:
        plan.note("The link keeps its two LVDS channels. For a panel with one, say --channels 1.")
    # A class's compatible stands for many panels, so a new mode means another panel.
    settle_order(plan, output, choices.timing == KEEP or not (choices.timing or choices.edid)
                 and panel.compatible in placement.node.compatibles)
    return replace(placement, output=replace(output, channels=2))
