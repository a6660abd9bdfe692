# SPDX-License-Identifier: GPL-2.0
"""A parallel port that feeds an LVDS encoder, and takes its own format from the panel."""
from . import graph
from .outputs import Output
from .plan import Plan
from .tree import Node

# By their MEDIA_BUS_FMT_* codes. drivers/desc/of.c has the same names.
FORMATS = {0x1017: "rgb565", 0x1022: "rgb565-padded", 0x1009: "rgb666", 0x1015: "rgb666-padded",
           0x1023: "bgr666", 0x1024: "bgr666-padded", 0x100a: "rgb888", 0x1013: "bgr888"}
ASKS_PAST_A_BRIDGE = ("brcm,bcm2835-dpi",)
ASKS_WITH_NO_BRIDGE = ("fsl,imx*-lcdif", "fsl,imx-parallel-display")


def asking_port(output: Output) -> Node | None:
    device = output.device
    if device.matches(*ASKS_PAST_A_BRIDGE, *ASKS_WITH_NO_BRIDGE):
        return None if "interface-pix-fmt" in device else device
    feeds = (graph.owner(graph.remote(end)) for end in graph.endpoints(device))
    return next((feed for feed in feeds if feed.matches(*ASKS_PAST_A_BRIDGE)), None)


def keep_format(plan: Plan, node: Node, output: Output) -> None:
    """Call it while the node is still the old panel's."""
    old = FORMATS.get(node.number("bus-format") or 0)
    if old and asking_port(output):
        plan.set(node, "parallel-format", old, "the parallel port keeps the old panel's format")


def check_format(plan: Plan, node: Node, output: Output) -> None:
    if (port := asking_port(output)) and "parallel-format" not in node:
        plan.doubt(f"{port} takes its parallel format from the panel, and the tree does not say "
                   "how its pins lead to the LVDS encoder. Say so with --set parallel-format=, "
                   f"one of {', '.join(FORMATS.values())}.")
