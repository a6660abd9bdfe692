# SPDX-License-Identifier: GPL-2.0
"""A parallel port that takes its format from the panel: one that feeds an LVDS encoder, or the
one between a display controller and its output in Rockchip's own kernel.
"""
from .. import Failure
from ..datasheets import Panel
from ..panels import BY_COMPATIBLE
from . import graph
from .families import registry as families
from .inherited import timing_node
from .outputs import Output
from .plan import Plan
from .placement import Placement
from .tree import Node

# By their MEDIA_BUS_FMT_* codes. drivers/desc/of.c has the same names.
FORMATS = {0x1017: "rgb565", 0x1022: "rgb565-padded", 0x1009: "rgb666", 0x1015: "rgb666-padded",
           0x1023: "bgr666", 0x1024: "bgr666-padded", 0x100a: "rgb888", 0x1013: "bgr888"}
# With their bits a colour. Rockchip's own eDP driver takes any other for eight.
EDP_FORMATS = {"rgb666-padded": 6, "rgb888": 8}
CLOCK_EDGE = "pixelclk-active"
ASKS_PAST_A_BRIDGE = ("brcm,bcm2835-dpi",)
ASKS_WITH_NO_BRIDGE = ("fsl,imx*-lcdif", "fsl,imx-parallel-display")


def asking_port(output: Output) -> Node | None:
    device = output.device
    if device.matches(*ASKS_PAST_A_BRIDGE, *ASKS_WITH_NO_BRIDGE):
        return None if "interface-pix-fmt" in device else device
    feeds = (graph.owner(graph.remote(end)) for end in graph.endpoints(device))
    return next((feed for feed in feeds if feed.matches(*ASKS_PAST_A_BRIDGE)), None)


def old_clock_edge(node: Node, output: Output) -> int | None:
    """No other driver reads it from the panel's node itself."""
    holder = node if node.matches(*BY_COMPATIBLE) and CLOCK_EDGE in node else timing_node(output)
    return min(edge, 1) if holder and (edge := holder.number(CLOCK_EDGE)) is not None else None


def keep_format(plan: Plan, placement: Placement, panel: Panel, is_same_panel: bool) -> None:
    """Call it while the node is still the old panel's."""
    node, output, family = placement.node, placement.output, families.of(placement.device)
    edge, is_vendors = old_clock_edge(node, output), family and family.takes_bus_from_panel(output)
    if is_vendors and edge is None:
        # A node that does not say gets the rising edge; but every panel of Rockchip's says 0.
        edge = int(not placement.is_added)
    if edge is not None and (is_vendors or is_same_panel and not panel.edp):
        plan.set(node, CLOCK_EDGE, [(edge,)], "the source takes its clock's edge from the panel")
    elif edge is None or not node.matches(*BY_COMPATIBLE):
        plan.delete(node, CLOCK_EDGE, "it described the old panel")

    if panel.edp and is_vendors:
        is_known = panel.edid or panel.compatible not in node.compatibles
        plan.set(node, "parallel-format", not is_known and node.strings("parallel-format")
                 or ("rgb888" if panel.bpc > 6 else "rgb666-padded"),
                 "Rockchip's own kernel takes the link's depth from this")
    elif panel.edp:
        plan.delete(node, "parallel-format", "this source has no use for it")
    old = FORMATS.get(node.number("bus-format") or 0)
    if old and not panel.edp and asking_port(output):
        plan.set(node, "parallel-format", old, "the parallel port keeps the old panel's format")


def check_format(plan: Plan, node: Node, output: Output, panel: Panel) -> None:
    family = families.of(output.device)
    for name in node.strings("parallel-format") if panel.edp else ():
        if not (family and family.takes_bus_from_panel(output)):
            raise Failure(f"--set parallel-format: {output.device} has no use for it on eDP")
        if name not in EDP_FORMATS:
            raise Failure(f"--set parallel-format={name}: on eDP, choose from "
                          + ", ".join(EDP_FORMATS))
        if panel.edid and (bpc := EDP_FORMATS[name]) > panel.bpc:
            plan.refuse_new(Failure(f"parallel-format gives the link {bpc} bits a colour, and "
                                    f"{panel.label} takes {panel.bpc}: leave that option out"))
    if (port := asking_port(output)) and "parallel-format" not in node:
        plan.doubt(f"{port} takes its parallel format from the panel, and the tree does not say "
                   "how its pins lead to the LVDS encoder. Say so with --set parallel-format=, "
                   f"one of {', '.join(FORMATS.values())}.")
