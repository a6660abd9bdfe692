# SPDX-License-Identifier: GPL-2.0
"""The changes to a tree, each with its reason, and the notes on its board.

A change takes effect in the tree's nodes at once, so each step reads what the last one left.
"""
import struct
from dataclasses import dataclass, field
from itertools import count, groupby
from typing import Iterator, Sequence

from .. import Failure
from . import Unfit
from .tree import Node

# Strings; or groups of cells, in which a node stands for its phandle.
Cells = tuple[int | Node, ...]
Value = str | Sequence[str] | Sequence[Cells]


def encode(value: Value) -> bytes:
    if isinstance(value, str):
        value = [value]
    data = b""
    for item in value:
        if isinstance(item, str):
            data += item.encode(errors="surrogateescape") + b"\0"
        else:
            data += b"".join(
                struct.pack(">I", cell.tree.phandle(cell) if isinstance(cell, Node) else cell)
                for cell in item)
    return data


def reference(node: Node, name: str) -> Cells:
    """A property that is a phandle and its arguments."""
    target = node.follow(name)
    if not target:
        raise Failure(f"{node}: {name} names no node, so the tree is damaged: rebuild it")
    return (target, *node.cells(name)[1:])


@dataclass(frozen=True)
class Change:
    node: Node
    name: str  # of a property, or of the child
    value: Value | None  # None deletes it
    reason: str
    child: Node | None = None


@dataclass(frozen=True)
class Note:
    text: str
    rules: tuple[str, ...] = ()  # what the board cannot keep; none for a thing to check
    unsettled: bool = False  # the panel may stay dark, or get a wrong signal, for this reason
    condition: str = ""  # see depend_on()


@dataclass
class Plan:
    can_delete: bool  # an overlay cannot
    is_for_saved_choice: bool = False
    warnings: list[str] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    originals: dict[tuple[Node, str], bytes | None] = field(default_factory=dict)

    def record(self, node: Node, name: str, value: Value | None, reason: str) -> None:
        """Overrules an earlier change to the same property."""
        data = None if value is None else encode(value)
        if node.properties.get(name) == data:
            return
        original = self.originals.setdefault((node, name), node.properties.get(name))
        self.changes = [change for change in self.changes
                        if change.child or (change.node, change.name) != (node, name)]
        if data != original:
            self.changes.append(Change(node, name, value, reason))
        if data is None:
            del node.properties[name]
        else:
            node.properties[name] = data

    def set(self, node: Node, name: str, value: Value, reason: str) -> None:
        self.record(node, name, value, reason)

    def delete(self, node: Node, name: str, reason: str, instead: Value | None = None) -> None:
        """An overlay sets the property to the harmless value, if there is one."""
        if name in node:
            self.record(node, name, None if self.can_delete else instead, reason)

    def add_child(self, node: Node, name: str, reason: str, label: str = "") -> Node:
        """A number is added to a name that is taken. Source refers to the node by its label."""
        names = (f"{name}-{number}" if number else name for number in count())
        free = next(each for each in names if not node.child(each))
        child = node.tree.add(node, free, label)
        self.changes.append(Change(node, free, [], reason, child))
        return child

    def delete_child(self, node: Node, child: Node, reason: str) -> None:
        self.changes = [change for change in self.changes if child not in change.node.lineage]
        if child.is_added:
            self.changes = [change for change in self.changes if change.child is not child]
        else:
            self.changes.append(Change(node, child.name, None, reason, child))
        node.tree.remove(child)

    def enable(self, node: Node, reason: str) -> None:
        """With the buses above it."""
        for above in reversed(node.lineage):
            if above.strings("status") == ["reserved"]:
                raise Unfit(f"the panel needs {above}, which the tree reserves for other "
                            "firmware: free it there, or choose another")
            if not above.okay:
                self.set(above, "status", "okay", reason)

    def note(self, text: str, *rules: str) -> None:
        self.notes.append(Note(text, rules))

    def doubt(self, text: str, *rules: str) -> None:
        self.notes.append(Note(text, rules, unsettled=True))

    def depend_on(self, condition: str, text: str) -> None:
        """A doubt that only the lit panel can settle."""
        self.notes.append(Note(text, unsettled=True, condition=condition))

    def refuse_new(self, cause: Exception) -> None:
        """For what may yet work. With a saved choice the panel may be lit, so that only warns."""
        if not self.is_for_saved_choice:
            raise cause
        self.warnings.append(str(cause))

    def by_node_and_reason(self) -> Iterator[tuple[Node, list[tuple[str, list[Change]]]]]:
        for node in dict.fromkeys(change.node for change in self.changes):
            # dtc wants properties ahead of nodes, and a reader the compatible ahead of all.
            changes = sorted((change for change in self.changes if change.node is node),
                             key=lambda change: (bool(change.child), change.name != "compatible"))
            yield node, [(reason, list(same))
                         for reason, same in groupby(changes, key=lambda change: change.reason)]
