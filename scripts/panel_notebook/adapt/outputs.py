# SPDX-License-Identifier: GPL-2.0
"""A board's display outputs, and the panel that hangs on each."""
import re
from dataclasses import dataclass
from typing import Iterator

from ..panels import BY_COMPATIBLE
from ..sources import SOURCES, Source
from . import graph
from .tree import Node, Tree

LINK_WORDS = {"LVDS": "lvds|ldb|oldi", "eDP": "edp", "DSI": "dsi"}
RECEIVERS = r"decoder|rkcif|\bcsi|rkisp"
KNOWN = tuple(pattern for source in SOURCES for pattern in source.compatibles)
PANEL_PHANDLES = ("nvidia,panel", "panel")
# What an output may lead to instead of a panel has one of these properties, or of these words.
NOT_ON_A_PANEL = ("regulator-name", "reg", "clocks", "interrupts", "brightness-levels", "gpios")
NOT_A_PANEL = "connector|regulator|backlight|coder|thc63|subsystem|engine|parallel-display"


@dataclass(frozen=True)
class Output:
    node: Node  # a device, or one of its channels
    port: int | None = None  # the number of the port at which a panel hangs, or would
    end: Node | None = None  # the endpoint there, if it leads somewhere
    panel: Node | None = None
    channels: int = 1  # of LVDS, once they are settled

    @property
    def device(self) -> Node:
        return next((above for above in self.node.lineage[:-1] if above.compatibles), self.node)

    @property
    def source(self) -> Source | None:
        return source_of(self.device)

    @property
    def anchor(self) -> Node:
        """The node that tells this output from its device's others."""
        found = self.port is not None and graph.port(self.node, self.port)
        return found if found and self.device.matches("fsl,imx8mp-ldb") else self.node

    @property
    def timings(self) -> Node | None:
        """The old way to describe a panel on an i.MX's LDB, with no node of its own."""
        return None if self.end else self.node.child("display-timings")

    @property
    def link(self) -> str | None:
        """LVDS, eDP or DSI; None for an output that may be a parallel port."""
        if self.node.stem == "oldi":
            return "LVDS"
        if source := self.source:
            return None if source.also_parallel else "eDP" if source.edp else "LVDS"
        named = " ".join(self.device.compatibles)
        if re.search(RECEIVERS, named):
            return None
        return next((link for link, words in LINK_WORDS.items()
                     if re.search(rf"\b({words})\b", named)), None)

    @property
    def reads_edid_itself(self) -> bool:
        return self.device.matches("analogix,anx6345")

    @property
    def aux_needs_video(self) -> bool:
        """Then the EDID cannot give the first mode."""
        return bool(self.panel and "ddc-i2c-bus" not in self.panel and is_on_aux_bus(self.panel)
                    and (self.device.matches("nvidia,tegra*")
                         or self.device.matches("ti,sn65dsi86")
                         and "refclk" not in self.device.strings("clock-names")))


def is_on_aux_bus(panel: Node) -> bool:
    return bool(panel.parent and panel.parent.stem == "aux-bus")


def reads_edid(panel: Node) -> bool:
    """Whether the panel's driver has a bus to it."""
    return is_on_aux_bus(panel) or "ddc-i2c-bus" in panel


def source_of(device: Node) -> Source | None:
    if not device.matches(*KNOWN):
        return None
    return next(source for source in SOURCES if device.matches(*source.compatibles))


def could_be_panel(node: Node) -> bool:
    if (any(name in node for name in NOT_ON_A_PANEL) or not node.parent
            or re.search(NOT_A_PANEL, " ".join(node.compatibles))):
        return False
    # Some boards leave the compatible to an overlay.
    return bool(node.compatibles) or "status" in node


def calls_itself_panel(node: Node) -> bool:
    return could_be_panel(node) and bool(
        "backlight" in node or node.child("panel-timing")
        or BY_COMPATIBLE.keys() & node.compatibles
        or "panel" in " ".join([node.name, *node.compatibles]))


def leads(node: Node) -> Iterator[Output]:
    """Each way in which a tree can hang another node on this one."""
    for end in graph.endpoints(node):
        yield Output(node, graph.port_number(end), end, graph.owner(graph.remote(end)))
    # A touchscreen names its panel in the same way, but is an I2C or SPI device.
    if len(node.cells("reg")) != 1:
        yield from (Output(node, panel=other) for name in PANEL_PHANDLES
                    if (other := node.follow(name)) and not graph.endpoints(other))
    if bus := node.child("aux-bus"):
        yield from (Output(node, panel=child) for child in bus.children
                    if not graph.endpoints(child))


def has_panel(output: Output) -> bool:
    """On a known output, any leaf of the graph is one. Elsewhere it must say so itself."""
    if not output.panel or calls_itself_panel(output.node):
        return False
    if calls_itself_panel(output.panel):
        return True
    is_input = output.port == 0 and any(map(graph.port_number, graph.endpoints(output.node)))
    known = output.source or output.link or re.match("display|lcd", output.panel.stem)
    return bool(known and not is_input and output.panel.compatibles
                and could_be_panel(output.panel))


def with_panels(tree: Tree) -> list[Output]:
    """A panel on two channels is on two of them."""
    return [output for node in tree.nodes for output in leads(node) if has_panel(output)]


def leading_to(panel: Node) -> Output | None:
    """The first, if it is on two channels."""
    near = [graph.owner(graph.remote(end)) for end in graph.endpoints(panel)]
    return next((output for node in panel.tree.nodes if not near or node in near
                 for output in leads(node) if output.panel is panel), None)
