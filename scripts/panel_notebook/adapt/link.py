# SPDX-License-Identifier: GPL-2.0
"""The source: whether it can drive the panel, making it agree, and what it cannot keep."""
from ..datasheets import PANELS, Panel
from ..rule import Rule
from ..sources import EARLY
from . import Unfit, graph
from .families import known as families
from .families.allwinner import sends_lvds
from .outputs import Output
from .plan import Plan
from .seat import Seat, Survey
from .supplies import Rail
from .tree import Node

DUAL_LINK = ("fsl,dual-channel", "dual-channel", "ti,companion-oldi", "ti,secondary-oldi",
             "allwinner,lvds-dual-link", "dual-lvds-odd-pixels", "dual-lvds-even-pixels")


def is_from(seat: Seat, prefix: str) -> bool:
    """Whether the source is a known one, and has a compatible that starts so."""
    source = seat.output.source
    return bool(source and any(name.startswith(prefix) for name in source.compatibles))


def refuse_if_unfit(survey: Survey, output: Output, panel: Panel) -> None:
    source = output.source
    link = survey.link(output) or ("LVDS" if source and source.also_parallel else panel.link)
    if link != panel.link:
        others = [other.name for other in PANELS.values() if other.link == link]
        raise Unfit(f"{output.panel or output.anchor} is on {link}, and {panel.label} needs "
                    f"{panel.link}: "
                    + (f"choose {' or '.join(others)}" if others else "it takes a bridge"))
    if source and source.unusable:
        raise Unfit(f"{source.name}: {source.fault} It takes another bridge.")
    if sends_lvds(output):
        families.refuse_device(output.device)
    if family := families.of(output.device):
        family.refuse(output)


def use_one_channel(plan: Plan, seat: Seat, panel: Panel, chosen: bool) -> None:
    """chosen: --source has said where the cable leads."""
    output, ends = seat.output, graph.endpoints(seat.node)
    spare = [end for end in ends if graph.remote(end) is not output.end]
    nodes = [output.node, output.device, *(node for end in ends for side in (end, graph.remote(end))
                                           for node in side.lineage[:2])]
    flags = [(node, name) for node in dict.fromkeys(nodes) for name in DUAL_LINK if name in node]

    signs = ["the panel's second port"] if spare else []
    signs += [f"{name} on {node}" for node, name in flags if not name.startswith("dual-lvds-")]
    if family := families.of(output.device):
        signs += family.second_channel(output)
    if signs and not chosen:
        raise Unfit(f"{seat.node} is on two LVDS channels, and {panel.label} has one: wire it to "
                    f"the first, and say --source {output.anchor.short_name} to remove "
                    f"{' and '.join(signs)}")

    reason = "the panel has one LVDS channel"
    for node, name in flags:
        plan.delete(node, name, reason)
    for end in spare:
        plan.delete(graph.remote(end), "remote-endpoint", reason)
        port = end.parent or end
        plan.delete_child(port.parent or port, port, reason)


def gates_video(encoder: Node) -> bool:
    feeds = map(graph.remote, graph.endpoints(encoder))
    return ("powerdown-gpios" in encoder or not Rail.of(encoder, "power-supply").constant
            or any(above.stem == "rgb" for feed in feeds for above in feed.lineage))


def note(plan: Plan, seat: Seat, panel: Panel) -> None:
    source, device = seat.output.source, seat.device
    if source and source.fault:
        plan.note(f"{source.name}: {source.fault}", *source.rules)
    if is_from(seat, "lvds-encoder") and not gates_video(device):
        plan.note(f"{device} has no switch, so the display controller decides. With most: {EARLY}",
                  Rule.UNPOWERED)
    parallel = not source and not panel.edp and not seat.output.link
    if parallel:
        plan.note(f"{device} is a parallel port. With most: {EARLY}", Rule.UNPOWERED)
    elif not source:
        plan.note(f"{device} is a source that the manual does not know. The driver will say if it "
                  "is too slow.")
    if not panel.edp and (parallel or is_from(seat, "lvds-encoder") or is_from(seat, "nvidia,")
                          or is_from(seat, "allwinner,") and not sends_lvds(seat.output)):
        plan.note("The board needs an LVDS encoder whose first three lanes carry the six high "
                  "bits of each colour (JEIDA's order). The tree does not say.")
