# SPDX-License-Identifier: GPL-2.0
"""Enabling all that the panel depends on, from the display controller to the connector."""
import re

from . import Unfit, graph
from .holders import held_by
from .plan import Plan
from .seat import Seat
from .tree import Node

# What hands video on, so that its port 0 is an input. A controller's may be another output.
RELAY = re.compile(r"dsi|bridge|encoder|serializer")
PROVIDERS = {"phys": "#phy-cells", "iommus": "#iommu-cells", "ddc-i2c-bus": "", "backlight": ""}


def inputs(node: Node, leaving: Node | None) -> list[Node]:
    """The endpoints that feed this device or channel. leaving: the one that it feeds through."""
    ends = [end for end in graph.endpoints(node) if end is not leaving]
    if node.stem == "lvds-channel":
        return [graph.remote(end) for end in ends]
    if leaving and not graph.port_number(leaving):
        return []
    return [graph.remote(end) for end in ends if not graph.port_number(end)]


def providers(node: Node) -> list[Node]:
    found = [provider for name, count in PROVIDERS.items()
             for provider, _ in node.specifiers(name, count)]
    found += [supply for name in node.properties
              if name.endswith("-supply") and (supply := node.follow(name))]
    return found + [pin.provider for name, pin in held_by(node) if name != "interrupts"]


def enable_with_providers(plan: Plan, node: Node, reason: str, done: set[Node]) -> None:
    if node in done:
        return
    done.add(node)
    plan.enable(node, reason)
    for provider in providers(node):
        # The driver passes over a backlight that it has taken the pins of.
        if provider is not node.follow("backlight") or provider.okay:
            enable_with_providers(plan, provider, f"{provider} is disabled, and {node} needs it",
                                  done)


def enable_upstream(plan: Plan, node: Node, leaving: Node | None, done: set[Node]) -> None:
    ends = inputs(node, leaving)
    # A board that runs this output from one of several controllers has chosen so.
    if node.enabled and any(graph.owner(end).enabled for end in ends):
        ends = [end for end in ends if graph.owner(end).enabled]

    enable_with_providers(plan, node, "the panel's video comes through it", done)
    for end in ends:
        feed = graph.owner(end)
        if feed not in done and RELAY.search(" ".join([feed.stem, *feed.compatibles])):
            enable_upstream(plan, feed, end, done)
        enable_with_providers(plan, feed, "the panel's video comes from it", done)


def enable(plan: Plan, seat: Seat) -> None:
    output = seat.output
    if seat.is_added and not inputs(output.node, output.end) and output.node is output.device:
        raise Unfit(f"the tree links no display controller to {output.node}: give the maker's "
                    "overlay for a display with --overlay")
    done: set[Node] = set()
    enable_upstream(plan, output.node, output.end, done)
    enable_with_providers(plan, output.device, "the panel's video comes through it", done)
    enable_with_providers(plan, seat.node, "the panel is fitted", done)
