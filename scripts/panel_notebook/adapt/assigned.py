# SPDX-License-Identifier: GPL-2.0
"""A node's assigned clocks: three lists that pair by their index."""
from dataclasses import dataclass

from .plan import Cells, Plan
from .tree import Node


@dataclass
class Assignment:
    clock: Cells  # the provider and the clock's number; (0,) in a gap
    parent: Cells = (0,)
    hz: int = 0


def entries(node: Node, name: str) -> list[Cells]:
    return [(provider, *cells) if provider else (0,)
            for provider, cells in node.entries(name, "#clock-cells")]


def read(node: Node) -> list[Assignment]:
    found = [Assignment(clock) for clock in entries(node, "assigned-clocks")]
    for entry, parent in zip(found, entries(node, "assigned-clock-parents")):
        entry.parent = parent
    for entry, hz in zip(found, node.cells("assigned-clock-rates")):
        entry.hz = hz
    return found


def of(found: list[Assignment], *numbers: int) -> list[Assignment]:
    return [entry for entry in found if len(entry.clock) == 2 and entry.clock[1] in numbers]


def write(plan: Plan, node: Node, found: list[Assignment], reason: str) -> None:
    """Leaves a list alone if it says the same already."""
    old = read(node)
    columns: dict[str, tuple[list[Cells], list[Cells]]] = {
        "assigned-clocks": ([entry.clock for entry in found], [entry.clock for entry in old]),
        "assigned-clock-parents": ([entry.parent for entry in found],
                                   [entry.parent for entry in old]),
        "assigned-clock-rates": ([(entry.hz,) for entry in found], [(entry.hz,) for entry in old]),
    }
    for name, (new, was) in columns.items():
        if new != was + [(0,)] * (len(new) - len(was)):
            plan.set(node, name, new, reason)
