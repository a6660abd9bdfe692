# SPDX-License-Identifier: GPL-2.0
"""Pin groups: which function each of the SoC's pads has, and which node asks for it."""
from typing import Hashable, Iterator

from . import Unfit
from .holders import Pin
from .plan import Cells, Plan
from .tree import Node, Tree

# In these, a pad takes six cells, of which the first is its register and the fourth its mode.
IMX_CONTROLLERS = ("fsl,imx53-iomuxc", "fsl,imx6*-iomuxc", "fsl,imx8m*-iomuxc")
IMX_GPIO_MODE = 5
IMX8M_FIRST_BANK = "gpio@30200000"  # whose lines 0 to 15 are GPIOs in mode 0

Pad = tuple[Node, Hashable]  # the pin controller, and its name for the pad
Function = int | str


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


def functions(group: Node) -> dict[Pad, Function]:
    controller = next((above for above in group.lineage[1:] if above.compatibles), group)
    found: dict[Pad, Function] = {}
    for node in (group, *group.descendants()):
        if controller.matches(*IMX_CONTROLLERS):
            cells = node.cells("fsl,pins")
            found.update({(controller, register): mode & 7
                          for register, mode in zip(cells[::6], cells[3::6])})
        cells = node.cells("rockchip,pins")
        found.update({(controller, (bank, pin)): mode
                      for bank, pin, mode in zip(cells[::4], cells[1::4], cells[2::4])})
        for function in node.strings("function"):
            found.update({(controller, pin): function
                          for pin in node.strings("pins") + node.strings("groups")})
    return found


def asked_by(node: Node) -> dict[Pad, Function]:
    return {pad: function for group in states(node).get("default", [])
            for pad, function in functions(group).items()}


def in_use(tree: Tree) -> Iterator[tuple[Node, Pad, Function]]:
    for node in tree.nodes:
        if "pinctrl-0" in node and node.enabled:
            yield from ((node, pad, function) for pad, function in asked_by(node).items())


def gpio_pad(controller: Node, line: int) -> tuple[Pad, tuple[Function, ...]] | None:
    """The line's pad, and the functions in which it is a GPIO; if the tree tells."""
    if controller.matches("allwinner,*-pinctrl"):
        return (controller, Pin(controller, line).name), ("gpio_in", "gpio_out")
    if controller.matches("rockchip,gpio-bank") and controller.parent:
        banks = [bank for bank in controller.parent.children if "gpio-controller" in bank]
        return (controller.parent, (banks.index(controller), line)), (0,)

    cells = controller.cells("gpio-ranges")
    for phandle, first, pin, count in zip(*(cells[column::4] for column in range(4))):
        pins = controller.tree.phandles.get(phandle)
        if pins and pins.matches(*IMX_CONTROLLERS) and first <= line < first + count:
            own = controller.name == IMX8M_FIRST_BANK and line < 16
            return (pins, 4 * (pin + line - first)), (0 if own else IMX_GPIO_MODE,)
    return None


def refuse_other_function(pin: Pin, signal: str) -> None:
    found = gpio_pad(pin.provider, pin.number)
    for node, pad, function in in_use(pin.provider.tree) if found else ():
        if found and pad == found[0] and function not in found[1]:
            raise Unfit(f"the pad of {signal}, {pin}, has another function, for {node}: choose "
                        "another line, or disable that node")


def make_gpio(plan: Plan, consumer: Node, pin: Pin, signal: str) -> None:
    """An i.MX does not give a pad its GPIO function when the line is requested, as others do."""
    found = gpio_pad(pin.provider, pin.number)
    taken = {pad for _, pad, _ in in_use(consumer.tree)}
    if (found and found[0] in taken) or not pin.provider.matches("fsl,imx*-gpio"):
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
            raise Unfit(f"the panel needs {ours}, but {theirs} holds one of its pads: disable "
                        "that node with --overlay, or choose other pins")
