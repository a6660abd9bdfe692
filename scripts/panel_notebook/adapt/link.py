# SPDX-License-Identifier: GPL-2.0
"""The source: whether it can drive the panel, making it agree, and what it cannot keep."""
from ..datasheets import Panel
from ..drivers import lacking_in_debian
from ..panels import BY_COMPATIBLE
from ..rule import Rule
from ..sources import EARLY, Source
from . import Unfit, graph, pipeline
from .families import registry as families
from .families.allwinner import sends_lvds
from .outputs import Output
from .plan import Plan
from .placement import Placement, Survey
from .supplies import Rail
from .tree import Node


def is_from(placement: Placement, prefix: str) -> bool:
    """Whether the source is a known one, and has a compatible that starts so."""
    source = placement.output.source
    return bool(source and any(name.startswith(prefix) for name in source.compatibles))


def refuse_if_unfit(survey: Survey, output: Output, panel: Panel) -> None:
    source = output.source
    link = survey.link(output) or ("LVDS" if source and source.also_parallel else panel.link)
    if link != panel.link:
        others = [other.name for other in BY_COMPATIBLE.values()
                  if other.link == link and other.is_class == panel.is_class]
        raise Unfit(f"{output.panel or output.anchor} is on {link}, and {panel.label} needs "
                    f"{panel.link}: "
                    + (f"choose {' or '.join(others)}" if others else "it takes a bridge"))
    if source and source.unusable:
        raise Unfit(f"{source.name}: {source.fault} It takes another bridge.")
    if sends_lvds(output):
        families.refuse_device(output.device)
    if family := families.of(output.device):
        family.refuse(output)


def gates_video(encoder: Node) -> bool:
    feeds = map(graph.remote, graph.endpoints(encoder))
    return ("powerdown-gpios" in encoder or not Rail.of(encoder, "power-supply").constant
            or any(above.stem == "rgb" for feed in feeds for above in feed.lineage))


def note_fault(plan: Plan, source: Source, output: Output, panel: Panel) -> None:
    """A bridge that is slow to start is no fault for a panel that allows it the time."""
    family, rules, text = families.of(output.device), source.rules, source.fault
    if source.start_ms:
        start_ms = source.start_ms + (family.host_delay_ms(output) if family else 0)
        limit = panel.limits[Rule.TO_VIDEO]
        if limit.maximum and limit.minimum + start_ms > limit.maximum:
            text += (f" So video can start {limit.minimum + start_ms:g} ms after VDD's "
                     f"switch, and the panel allows {limit.maximum:g}.")
        else:
            rules = tuple(rule for rule in rules if rule != Rule.TO_VIDEO)
            text += " The driver will say if that is too long." * bool(limit.maximum)
    plan.note(f"{source.name}: {text}", *rules)


def note(plan: Plan, placement: Placement, panel: Panel) -> None:
    source, device = placement.output.source, placement.device
    if source and source.fault:
        note_fault(plan, source, placement.output, panel)
    if is_from(placement, "lvds-encoder") and not gates_video(device):
        plan.note(f"{device} has no switch, so the display controller decides. With most: {EARLY}",
                  Rule.UNPOWERED)
    parallel = not source and not panel.edp and not placement.output.link
    if parallel:
        plan.note(f"{device} is a parallel port. With most: {EARLY}", Rule.UNPOWERED)
    elif not source:
        plan.note(f"{device} is a source that the manual does not know. The driver will say if it "
                  "is too slow.")
    has_encoder = (parallel or is_from(placement, "lvds-encoder") or is_from(placement, "nvidia,")
                   or is_from(placement, "allwinner,") and not sends_lvds(placement.output))
    if has_encoder and not panel.edp and placement.node.strings("data-mapping") != ["vesa-24"]:
        plan.note("The board needs an LVDS encoder whose first three lanes carry the six high "
                  "bits of each colour (JEIDA's order). The tree does not say.")


def note_debians_lack(plan: Plan, placement: Placement) -> None:
    """For a tree whose kernel is not known."""
    options = [option for node in pipeline.devices(placement.output)
               if (option := lacking_in_debian(node.compatibles))]
    if options:
        plan.note(f"The kernel needs {' and '.join(options)}, which Debian's lacks. Boot the "
                  "maker's kernel, or build what it lacks, as the manual's page on installing "
                  "shows.")
