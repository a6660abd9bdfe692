# SPDX-License-Identifier: GPL-2.0
"""GPIO lines and PWM channels, and the nodes that hold them."""
import re
from dataclasses import dataclass
from typing import Iterator

from .families import lines
from .tree import Node

GPIO_PROPERTY = re.compile(r"(?!.*\bnr-)(.*[-,])?gpios?")


@dataclass(frozen=True)
class Pin:
    provider: Node
    number: int  # a line, or a PWM's channel
    is_pwm: bool = False

    def __str__(self) -> str:
        return f"{'channel' if self.is_pwm else 'line'} {self.name} of {self.provider}"

    @property
    def as_wire(self) -> str:
        return f"{self.provider.short_name}:{self.name}"

    @property
    def name(self) -> str:
        return str(self.number) if self.is_pwm else lines.of(self.provider).name(self.number)


def has_banks(controller: Node) -> bool:
    """Allwinner's name a bank, and then a line in it."""
    return controller.number("#gpio-cells") == 3


def line_of(controller: Node, cells: tuple[int, ...]) -> Pin:
    numbers = (*cells, 0, 0)
    return Pin(controller, numbers[0] * 32 + numbers[1] if has_banks(controller) else numbers[0])


def interrupt_lines(node: Node) -> Iterator[Pin]:
    found = node.specifiers("interrupts-extended", "#interrupt-cells")
    if parent := node.follow("interrupt-parent"):
        cells, size = node.cells("interrupts"), parent.number("#interrupt-cells") or 1
        found += [(parent, cells[at:at + size]) for at in range(0, len(cells), size)]
    return (line_of(parent, cells) for parent, cells in found if "gpio-controller" in parent)


def held_by(node: Node) -> Iterator[tuple[str, Pin]]:
    """Each pin, with the property that names it."""
    if "gpio-hog" in node and node.parent:
        cells, size = node.cells("gpios"), node.parent.number("#gpio-cells") or 2
        yield from (("gpios", line_of(node.parent, cells[at:at + size]))
                    for at in range(0, len(cells), size))
        return
    for name in node.properties:
        if "gpio" in name and GPIO_PROPERTY.fullmatch(name):
            yield from ((name, line_of(*found)) for found in node.specifiers(name, "#gpio-cells"))
    for provider, cells in node.specifiers("pwms", "#pwm-cells"):
        has_channel = cells and not lines.omits_channel(provider)
        yield "pwms", Pin(provider, cells[0] if has_channel else 0, True)
    yield from (("interrupts", pin) for pin in interrupt_lines(node))


def holders(pin: Pin) -> list[tuple[Node, str]]:
    """The enabled nodes that hold it, each with its property."""
    # Looking only at the nodes that can name the provider saves a quarter of the command's time.
    phandle = pin.provider.properties.get("phandle", b"")
    return [(node, name) for node in pin.provider.tree.nodes
            if node.parent is pin.provider or phandle in b"".join(node.properties.values())
            for name, held in held_by(node) if held == pin and node.enabled]
