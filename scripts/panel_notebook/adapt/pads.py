# SPDX-License-Identifier: GPL-2.0
"""Pin groups: which function each of the SoC's pads has, and which node asks for it."""
from typing import Iterator

from ..signals import Signal
from . import Unfit, disable
from .families import lines
from .families.lines import IMX_GPIO_MODE, Function, Pad, functions
from .holders import Pin
from .plan import Cells, Plan
from .tree import Node, Tree


def states(node: Node) -> dict[str, list[Node]]:
    """The groups of each of the node's pin states."""
    names = node.strings("pinctrl-names") or (["default"] if "pinctrl-0" in node else [])
    return {name: [group for group, _ in node.specifiers(f"pinctrl-{index}")]
            for index, name in enumerate(names)}


def add_groups(plan: Plan, node: Node, more: dict[str, list[Node]], reason: str) -> None:
    merged = states(node)
    for name, groups in more.items():
        merged[name] = list(dict.fromkeys(merged.get(name, []) + groups))

    plan.set(node, "pinctrl-names", list(merged), reason)
    for index, groups in enumerate(merged.values()):
        cells: list[Cells] = [(group,) for group in groups]
        plan.set(node, f"pinctrl-{index}", cells, reason)


def working_groups(node: Node) -> list[Node]:
    """In Rockchip's own trees, a PWM's state is called active."""
    found = states(node)
    return found.get("default", found.get("active", []))


def asked_by(node: Node) -> dict[Pad, Function]:
    return {pad: function for group in working_groups(node)
            for pad, function in functions(group).items()}


def in_use(tree: Tree) -> Iterator[tuple[Node, Pad, Function]]:
    for node in tree.nodes:
        if "pinctrl-0" in node and node.enabled:
            yield from ((node, pad, function) for pad, function in asked_by(node).items())


def refuse_other_function(pin: Pin, signal: Signal) -> None:
    found = lines.of(pin.provider).pad(pin.number)
    for node, pad, function in in_use(pin.provider.tree) if found else ():
        if found and pad == found[0] and function not in found[1]:
            raise Unfit(f"the pad of {signal}, {pin}, has another function, for {node}: choose "
                        f"another line, or {disable.remedy(node)}")


def make_gpio(plan: Plan, consumer: Node, pin: Pin, signal: Signal) -> None:
    if not lines.of(pin.provider).needs_group:
        return
    found = lines.of(pin.provider).pad(pin.number)
    taken = {pad for _, pad, _ in in_use(consumer.tree)}
    if found and found[0] in taken:
        return

    groups = [(group, pads) for group in found[0][0].descendants() if "fsl,pins" in group
              and (pads := functions(group)).get(found[0]) in found[1]
              and taken.isdisjoint(pads) and set(pads.values()) <= {0, IMX_GPIO_MODE}
              and len(pads) <= 2] if found else []
    if groups:
        group = min(groups, key=lambda entry: len(entry[1]))[0]
        add_groups(plan, consumer, {"default": [group]}, f"it makes {signal}'s pad a GPIO")
    else:
        plan.doubt(f"The pad of {signal}, {pin}, may still need its pin function: the command "
                   "found no pin group that makes it a GPIO. Unless the bootloader does, add one "
                   "with --overlay.")


def refuse_conflicts(plan: Plan, tree: Tree) -> None:
    """The kernel refuses the second of two nodes that ask for one pad."""
    changed = {change.node for change in plan.changes
               if change.name == "status" or change.name.startswith("pinctrl-")}
    holders: dict[Pad, Node] = {}
    for node, pad, _ in in_use(tree):
        other = holders.setdefault(pad, node)
        if other is not node and {node, other} & changed:
            ours, theirs = (node, other) if node in changed else (other, node)
            raise Unfit(f"the panel needs {ours}, but {theirs} holds one of its pads: choose "
                        f"other pins, or {disable.remedy(theirs)}")
