# SPDX-License-Identifier: GPL-2.0
"""Enabling all that the panel depends on, from the display controller to the connector."""
import re

from . import graph
from .families import registry as families
from .holders import held_by
from .outputs import Output
from .plan import Plan
from .placement import Placement
from .tree import Node

# What hands video on, so that its port 0 is an input. A controller's may be another output.
RELAY = re.compile(r"dsi|bridge|encoder|serializer")
PROVIDERS = {"phys": "#phy-cells", "iommus": "#iommu-cells", "ddc-i2c-bus": "", "backlight": ""}
# What a device needs too, and a board has no reason to disable. So are Rockchip's *grf.
BASICS = {"pinctrl-0": "", "clocks": "#clock-cells", "resets": "#reset-cells",
          "power-domains": "#power-domain-cells", "interrupt-parent": ""}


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


def needs(*nodes: Node) -> list[Node]:
    """These, their buses, pads, clocks and other providers, and what each needs in turn."""
    found = dict.fromkeys(nodes)
    waiting = list(nodes)
    while waiting:
        node = waiting.pop()
        basics = [other for name in node.properties if name in BASICS or name.endswith("grf")
                  for other, _ in node.specifiers(name, BASICS.get(name, ""))]
        for other in (*node.lineage[1:], *providers(node), *basics):
            if other not in found:
                found[other] = None
                waiting += [other] * other.enabled
    return list(found)


def is_relay(node: Node) -> bool:
    return bool(RELAY.search(" ".join([node.stem, *node.compatibles])))


def devices(output: Output) -> list[Node]:
    """The enabled ones from the output back to the display controller, and their PHYs."""
    found, ends = [output.device], inputs(output.node, output.end)
    while ends:
        end = ends.pop(0)
        if (feed := graph.owner(end)) not in found and feed.enabled and graph.is_open(end):
            found.append(feed)
            ends += inputs(feed, end) if is_relay(feed) else []
    found += [phy for node in found for phy, _ in node.specifiers("phys", "#phy-cells")]
    return [node for node in dict.fromkeys(found) if node.compatibles]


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
    for end in [] if any(map(graph.is_open, ends)) else ends:
        for side in (end, graph.remote(end)):
            if not side.okay:
                plan.set(side, "status", "okay", "the panel's video comes through it")
    ends = list(filter(graph.is_open, ends))
    # A board that runs this output from one of several controllers has chosen so.
    if node.enabled and any(graph.owner(end).enabled for end in ends):
        ends = [end for end in ends if graph.owner(end).enabled]

    enable_with_providers(plan, node, "the panel's video comes through it", done)
    for end in ends:
        feed = graph.owner(end)
        if feed not in done and is_relay(feed):
            enable_upstream(plan, feed, end, done)
        enable_with_providers(plan, feed, "the panel's video comes from it", done)


def enable(plan: Plan, placement: Placement) -> None:
    output = placement.output
    if family := families.of(output.device):
        for node in output.node.tree.matching(*family.subsystem):
            plan.enable(node, "the display driver binds to it")
    done: set[Node] = set()
    enable_upstream(plan, output.node, output.end, done)
    enable_with_providers(plan, output.device, "the panel's video comes through it", done)
    enable_with_providers(plan, placement.node, "the panel is fitted", done)
