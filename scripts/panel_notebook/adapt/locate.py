# SPDX-License-Identifier: GPL-2.0
"""Finding the panel's node, and the source that drives it."""
import re
from dataclasses import dataclass

from .. import Failure
from ..datasheets import PANELS, Panel
from ..sources import SOURCES, Source
from .tree import Node, Tree

OURS = {panel.compatible: panel for panel in PANELS.values()}
LINK_WORDS = {"LVDS": "lvds|ldb|oldi", "eDP": "edp", "DSI": "dsi"}
PANEL_PHANDLES = ("nvidia,panel", "panel")
# Regulators, bridges and controllers are often named after the panel too.
NOT_ON_A_PANEL = ("regulator-name", "reg", "clocks", "interrupts", "brightness-levels", "gpios")


@dataclass(frozen=True)
class Seat:
    """A node that may be the panel's."""

    node: Node
    outputs: list[Node]  # the nodes that feed it, such as an LDB's channel
    source_node: Node | None  # the first one's device
    source: Source | None

    @property
    def source_link(self) -> str | None:
        """LVDS, eDP or DSI; None for a source that may be a parallel port."""
        if self.outputs and self.outputs[0].stem == "oldi":
            return "LVDS"
        if self.source:
            return None if self.source.also_parallel else "eDP" if self.source.edp else "LVDS"
        named = " ".join(self.source_node.compatibles) if self.source_node else ""
        return next((link for link, words in LINK_WORDS.items()
                     if re.search(rf"\b({words})\b", named) and "decoder" not in named), None)

    @property
    def link(self) -> str | None:
        """The same, if the source or the panel's own node tells."""
        compatibles = self.node.compatibles
        if self.source_link in ("LVDS", "eDP"):
            return self.source_link
        if "edp-panel" in compatibles or (self.node.parent and self.node.parent.stem == "aux-bus"):
            return "eDP"
        if "panel-lvds" in compatibles or "data-mapping" in self.node:
            return "LVDS"
        return next((OURS[name].link for name in compatibles if name in OURS), self.source_link)

    def __str__(self) -> str:
        facts = [*self.node.compatibles[:1], self.link or "link unknown",
                 *["disabled"] * (not self.node.enabled)]
        return f"{self.node} ({', '.join(facts)})"


def endpoints(node: Node) -> list[Node]:
    """Those of the node's own ports."""
    return [end for end in node.descendants()
            if end.follow("remote-endpoint") and owner(end) is node]


def owner(node: Node) -> Node:
    return next(above for above in node.lineage
                if above.stem not in ("endpoint", "port", "ports") or not above.parent)


def seat_of(node: Node) -> Seat:
    outputs = [owner(remote) for end in endpoints(node)
               if (remote := end.follow("remote-endpoint"))]
    if not outputs:
        # A touchscreen names its panel in the same way, but is an I2C or SPI device.
        outputs = [other for other in node.tree.nodes for name in PANEL_PHANDLES
                   if other.follow(name) is node and len(other.cells("reg")) != 1]
    if not outputs and node.parent and node.parent.stem == "aux-bus":
        outputs = node.lineage[2:3]

    devices = [above for above in outputs[0].lineage[:-1] if above.compatibles] if outputs else []
    source = next((source for source in SOURCES if source.matches(devices[0].compatibles)),
                  None) if devices else None
    return Seat(node, outputs, devices[0] if devices else None, source)


def is_called_panel(node: Node) -> bool:
    return bool("panel" in " ".join([node.name, *node.compatibles]) or "backlight" in node
                or OURS.keys() & node.compatibles)


def may_be_panel(node: Node) -> bool:
    if (any(name in node for name in NOT_ON_A_PANEL) or not node.parent or re.search(
            "connector|regulator|backlight|coder|thc63|subsystem", " ".join(node.compatibles))):
        return False
    if not node.compatibles:
        # Some boards leave the compatible to an overlay.
        return "backlight" in node and "status" in node

    linked = [owner(remote) for end in endpoints(node) if (remote := end.follow("remote-endpoint"))]
    return (is_called_panel(node) or node.parent.stem == "aux-bus"
            or len(linked) == 1 and not is_called_panel(linked[0])
            or any(name.startswith("dual-lvds-") for port in node.descendants()
                   for name in port.properties))


def named_seat(tree: Tree, path: str) -> Seat:
    symbol = tree.symbols.strings(path.lstrip("&")) if tree.symbols else []
    node = tree.at(symbol[0] if symbol else path)
    others = [str(seat_of(other)) for other in tree.nodes if may_be_panel(other)]
    choices = f"the candidates are {'; '.join(others)}" if others else "no node looks like a panel"
    if not node:
        raise Failure(f"the tree has no node {path}: {choices}")
    if not may_be_panel(node) and not (node.stem == "panel" and endpoints(node)):
        raise Failure(f"{node} is not a panel's node: {choices}")
    return seat_of(node)


def find(tree: Tree, panel: Panel, path: str | None) -> Seat:
    if path is not None:
        return named_seat(tree, path)

    seats = [seat_of(node) for node in tree.nodes if may_be_panel(node)]
    if not seats:
        raise Failure("no node in the tree looks like a panel: apply the board's overlay for a "
                      "display first, or add a node as the manual's page on the binding shows")

    sure = [seat for seat in seats if seat.link in ("LVDS", "eDP")]
    fitting = [seat for seat in sure if seat.link == panel.link] or sure
    chosen = [seat for seat in fitting if seat.node.enabled] or fitting
    if len(chosen) > 1:
        chosen = [seat for seat in chosen if panel.compatible in seat.node.compatibles] or chosen
    if len(chosen) == 1:
        return chosen[0]

    if not any(seat.outputs for seat in seats):
        raise Failure(f"no source leads to {'; '.join(map(str, seats))}: apply the board's overlay "
                      "for its display first")
    doubt = "the tree has several panels" if chosen else "no panel is surely on LVDS or eDP"
    raise Failure(f"{doubt}: choose one with --node, from {'; '.join(map(str, seats))}")
