# SPDX-License-Identifier: GPL-2.0
"""The changes to a tree, each with its reason, and the notes on its board."""
import struct
from dataclasses import dataclass, field
from itertools import groupby
from typing import Iterator, Sequence

from .. import Failure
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
            data += b"".join(struct.pack(">I", phandle(cell) if isinstance(cell, Node) else cell)
                             for cell in item)
    return data


def phandle(node: Node) -> int:
    return node.number("phandle") or node.number("linux,phandle") or 0


def reference(node: Node, name: str) -> Cells:
    """A property that is a phandle and its arguments."""
    target = node.follow(name)
    if not target:
        raise Failure(f"{node}: {name} names no node, so the tree is damaged: rebuild it")
    return (target, *node.cells(name)[1:])


@dataclass(frozen=True)
class Change:
    node: Node
    name: str  # of a property or, with is_child, of a node
    value: Value | None  # None deletes it
    reason: str
    is_child: bool = False


@dataclass(frozen=True)
class Note:
    text: str
    rules: tuple[str, ...] = ()  # what the board cannot keep; none for a thing to check


@dataclass
class Plan:
    can_delete: bool  # an overlay cannot
    changes: list[Change] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    def set(self, node: Node, name: str, value: Value, reason: str) -> None:
        """Overrules an earlier change to the same property."""
        self.changes = [change for change in self.changes
                        if (change.node, change.name) != (node, name)]
        if node.properties.get(name) != encode(value):
            self.changes.append(Change(node, name, value, reason))

    def delete(self, node: Node, name: str, reason: str, instead: Value | None = None) -> None:
        """An overlay sets the property to the harmless value, if there is one."""
        if name not in node:
            return
        if self.can_delete or instead is None:
            self.changes.append(Change(node, name, None, reason))
        else:
            self.set(node, name, instead, reason)

    def delete_child(self, node: Node, child: Node, reason: str) -> None:
        self.changes.append(Change(node, child.name, None, reason, is_child=True))

    def note(self, text: str, *rules: str) -> None:
        self.notes.append(Note(text, rules))

    def by_node_and_reason(self) -> Iterator[tuple[Node, list[tuple[str, list[Change]]]]]:
        for node in dict.fromkeys(change.node for change in self.changes):
            # dtc wants properties ahead of nodes.
            changes = sorted((change for change in self.changes if change.node is node),
                             key=lambda change: change.is_child)
            yield node, [(reason, list(same))
                         for reason, same in groupby(changes, key=lambda change: change.reason)]
