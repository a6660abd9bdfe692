# SPDX-License-Identifier: GPL-2.0
"""Ports and endpoints: the links between a tree's devices."""
from .plan import Plan
from .tree import Node


def owner(node: Node) -> Node:
    """The device or channel that a port or an endpoint belongs to."""
    return next(above for above in node.lineage
                if above.stem not in ("endpoint", "port", "ports") or not above.parent)


def endpoints(node: Node) -> list[Node]:
    """Those of the node's own ports that lead somewhere."""
    return [end for child in node.children
            if child.stem in ("port", "ports") and node.stem != "ports"
            for end in child.descendants() if end.follow("remote-endpoint")]


def remote(end: Node) -> Node:
    """The endpoint at the other end of one that leads somewhere."""
    return end.follow("remote-endpoint") or end


def is_open(end: Node) -> bool:
    """Rockchip's own kernel passes over a link if either end is disabled."""
    return end.okay and remote(end).okay


def pixels(end: Node) -> str:
    """Which pixels the port at the other end asks for: odd, even, or neither."""
    port = remote(end).parent or end
    return next((word for word in ("odd", "even") if f"dual-lvds-{word}-pixels" in port), "")


def index(node: Node) -> int:
    """A port's, an endpoint's or a channel's number."""
    unit = node.name.partition("@")[2]
    return node.number("reg") or (int(unit) if "reg" not in node and unit.isdecimal() else 0)


def port_number(end: Node) -> int:
    return index(end.parent or end)


def numbered(parent: Node | None, stem: str, number: int) -> Node | None:
    return next((child for child in (parent.children if parent else ())
                 if child.stem == stem and index(child) == number), None)


def port(node: Node, number: int) -> Node | None:
    return numbered(node.child("ports") or node, "port", number)


def add_numbered(plan: Plan, parent: Node, stem: str, number: int, reason: str,
                 label: str = "") -> Node:
    if not number and "#address-cells" not in parent:
        return plan.add_child(parent, stem, reason, label)
    plan.set(parent, "#address-cells", [(1,)], reason)
    plan.set(parent, "#size-cells", [(0,)], reason)
    child = plan.add_child(parent, f"{stem}@{number}", reason, label)
    plan.set(child, "reg", [(number,)], reason)
    return child


def first_endpoint(plan: Plan, node: Node, number: int, reason: str, label: str) -> Node:
    """Endpoint 0 of this port. Either is added if it is missing."""
    parent = node.child("ports") or node
    # A device on a bus may have children of its own, whose addresses are not the ports'.
    if number and node.compatibles and not any(child.stem.startswith("port")
                                               for child in node.children):
        parent = plan.add_child(node, "ports", reason)
    found = port(node, number) or add_numbered(plan, parent, "port", number, reason)
    return numbered(found, "endpoint", 0) or add_numbered(plan, found, "endpoint", 0, reason, label)


def join(plan: Plan, one: Node, other: Node, reason: str) -> None:
    plan.set(one, "remote-endpoint", [(other,)], reason)
    plan.set(other, "remote-endpoint", [(one,)], reason)


def link(plan: Plan, source: Node, number: int, sink: Node, what: str) -> Node:
    """From this port of the source to the sink's port 0. Returns the sink's endpoint."""
    reason = f"the link to the {what}"
    ends = (first_endpoint(plan, source, number, reason, f"notebook_to_{what}"),
            first_endpoint(plan, sink, 0, reason, f"notebook_{what}_in"))
    join(plan, *ends, reason)
    return ends[1]


def unlink(plan: Plan, end: Node, reason: str) -> None:
    for each in dict.fromkeys((remote(end), end)):
        plan.delete_child(each.parent or each, each, reason)
