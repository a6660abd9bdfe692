# SPDX-License-Identifier: GPL-2.0
"""A device tree in memory, read through libfdt."""
import re
import struct
from dataclasses import dataclass, field
from fnmatch import translate
from functools import cache
from typing import Iterator, Optional

import libfdt

from .. import Failure

MAX_DEPTH = 64  # as in the kernel


@cache
def any_of(patterns: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile("|".join(map(translate, patterns)) or "(?!)")


@dataclass(eq=False, repr=False)
class Node:
    tree: "Tree"
    name: str
    parent: Optional["Node"]
    properties: dict[str, bytes] = field(default_factory=dict)
    children: list["Node"] = field(default_factory=list)
    is_added: bool = False
    added_label: str = ""

    def __contains__(self, name: str) -> bool:
        return name in self.properties

    def __str__(self) -> str:
        return "/" + "/".join(node.name for node in reversed(self.lineage[:-1]))

    @property
    def lineage(self) -> list["Node"]:
        """From this node up to the root."""
        return [self, *(self.parent.lineage if self.parent else ())]

    @property
    def stem(self) -> str:
        return self.name.partition("@")[0]

    @property
    def compatibles(self) -> list[str]:
        return self.strings("compatible")

    @property
    def labels(self) -> list[str]:
        return self.tree.names_for(self, "__symbols__")

    @property
    def aliases(self) -> list[str]:
        return self.tree.names_for(self, "aliases")

    @property
    def short_name(self) -> str:
        """One by which Tree.find() finds it."""
        return self.name if self.tree.candidates(self.name) == [self] else str(self)

    def matches(self, *patterns: str) -> bool:
        """Whether a compatible fits one of these shell patterns."""
        return any(map(any_of(patterns).match, self.compatibles))

    @property
    def okay(self) -> bool:
        return self.strings("status") in ([], ["okay"], ["ok"])

    @property
    def enabled(self) -> bool:
        return all(node.okay for node in self.lineage)

    @property
    def is_on_a_wire(self) -> bool:
        """In a chip of its own, and not in the SoC."""
        return any(above.stem.startswith(("i2c", "spi", "rsb", "spmi"))
                   for above in self.lineage[1:])

    def child(self, name: str) -> Optional["Node"]:
        return next((child for child in self.children if child.name == name), None)

    def descendants(self) -> Iterator["Node"]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def strings(self, name: str) -> list[str]:
        data = self.properties.get(name, b"").removesuffix(b"\0")
        return data.decode(errors="surrogateescape").split("\0") if data else []

    def cells(self, name: str) -> tuple[int, ...]:
        data = self.properties.get(name, b"")
        return () if len(data) % 4 else struct.unpack(f">{len(data) // 4}I", data)

    def number(self, name: str) -> int | None:
        cells = self.cells(name)
        return cells[0] if len(cells) == 1 else None

    def follow(self, name: str) -> Optional["Node"]:
        """The node that the property's first cell names."""
        cells = self.cells(name)
        return self.tree.phandles.get(cells[0]) if cells else None

    def entries(self, name: str, count: str) -> list[tuple[Optional["Node"], tuple[int, ...]]]:
        """Phandles, each with as many cells as its provider's count property says. 0 is a gap."""
        cells, found, at = self.cells(name), [], 0
        while at < len(cells):
            provider = self.tree.phandles.get(cells[at])
            end = at + 1 + ((provider.number(count) or 0) if provider else 0)
            found.append((provider, cells[at + 1:end]))
            at = end
        return found

    def specifiers(self, name: str, count: str = "") -> list[tuple["Node", tuple[int, ...]]]:
        """The same, without the gaps."""
        return [(provider, cells) for provider, cells in self.entries(name, count) if provider]


def check_structure(data: bytes) -> None:
    """libfdt's Python binding trusts a property's length and name, and crashes on wrong ones."""
    libfdt.check_err(libfdt.fdt_check_full(bytearray(data), len(data)))
    fdt = libfdt.Fdt(data)
    if fdt.version() < 17:
        raise ValueError(f"its version is {fdt.version()}")
    if not data[fdt.off_dt_strings():][:fdt.size_dt_strings()].isascii():
        raise ValueError("a property's name is not text")


class Tree:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.nodes: list[Node] = []
        check_structure(data)
        fdt = libfdt.Fdt(data)

        above: list[Node] = []
        offset, depth = 0, 0
        while offset >= 0 and depth >= 0:
            if depth > MAX_DEPTH:
                raise ValueError("its nodes nest too deep")
            parent = above[depth - 1] if depth else None
            node = Node(self, fdt.get_name(offset), parent)
            if parent:
                parent.children.append(node)
            above[depth:] = [node]
            self.nodes.append(node)

            at = fdt.first_property_offset(offset, libfdt.QUIET_NOTFOUND)
            while at >= 0:
                found = fdt.get_property_by_offset(at)
                if not found.name:
                    raise ValueError("a property has no name")
                node.properties[found.name] = bytes(found)
                at = fdt.next_property_offset(at, libfdt.QUIET_NOTFOUND)
            offset, depth = fdt.next_node(offset, depth, libfdt.QUIET_NOTFOUND)

        self.root = self.nodes[0]
        self.phandles = {phandle: node for node in self.nodes
                         if (phandle := node.number("phandle") or node.number("linux,phandle"))}
        self.last_phandle = max(self.phandles, default=0)
        self.symbols = self.root.child("__symbols__")
        self.boot_cpu = fdt.boot_cpuid_phys()
        # libfdt 1.6.1's get_mem_rsv() loses an address of 0, which a Raspberry Pi has.
        self.reservations = [struct.unpack_from(">QQ", data, fdt.off_mem_rsvmap() + 16 * index)
                             for index in range(fdt.num_mem_rsv())]

    def at(self, path: str) -> Node | None:
        node: Node | None = self.root
        for name in filter(None, path.split("/")):
            node = node.child(name) if node else None
        return node

    def matching(self, *patterns: str) -> list[Node]:
        return [node for node in self.nodes if "compatible" in node and node.matches(*patterns)]

    def names_for(self, node: Node, table: str) -> list[str]:
        names, path = self.root.child(table), str(node).encode(errors="surrogateescape") + b"\0"
        return [name for name, value in names.properties.items() if value == path] if names else []

    def candidates(self, name: str) -> list[Node]:
        """By path, or else by label, alias, name, or name without its address."""
        if name.startswith("/"):
            return list(filter(None, [self.at(name)]))
        for table in filter(None, (self.symbols, self.root.child("aliases"))):
            for path in table.strings(name.lstrip("&")):
                return list(filter(None, [self.at(path)]))
        # A pin group may have its user's name. A path needs no first slash.
        nodes = [node for node in self.nodes[1:] if node.stem == name.partition("@")[0]]
        return ([node for node in nodes if node.name == name and node.parent is self.root]
                or [node for node in nodes if node.name == name]
                or [node for node in nodes if "@" not in name]
                or list(filter(None, [self.at(name) if "/" in name else None])))

    def find(self, name: str, option: str = "") -> Node:
        found = self.candidates(name)
        if not found:
            no_labels = "" if self.symbols or "/" in name else ", and no labels at all"
            raise Failure(f"{option}: the tree has no node {name}{no_labels}")
        if len(found) > 1:
            raise Failure(f"{option}: several nodes are called {name}; choose from "
                          + ", ".join(map(str, found)))
        return found[0]

    def phandle(self, node: Node) -> int:
        """Gives the node one if it has none."""
        number = node.number("phandle") or node.number("linux,phandle")
        if not number:
            self.last_phandle = number = self.last_phandle + 1
            if number >= 0xffffffff:
                raise Failure("the tree has no phandle left, so it is damaged: rebuild it")
            node.properties["phandle"] = struct.pack(">I", number)
            self.phandles[number] = node
        return number

    def add(self, parent: Node, name: str, label: str) -> Node:
        while label and self.symbols and label in self.symbols:
            label += "_"
        node = Node(self, name, parent, is_added=True, added_label=label)
        parent.children.append(node)
        self.nodes.append(node)
        return node

    def remove(self, node: Node) -> None:
        """With its descendants and their labels."""
        gone = [node, *node.descendants()]
        for label in [label for each in gone for label in each.labels]:
            if self.symbols:
                self.symbols.properties.pop(label, None)
        if node.parent:
            node.parent.children.remove(node)
        self.nodes = [other for other in self.nodes if other not in gone]
        self.phandles = {number: other for number, other in self.phandles.items()
                         if other not in gone}
