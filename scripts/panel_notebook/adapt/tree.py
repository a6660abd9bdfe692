# SPDX-License-Identifier: GPL-2.0
"""A compiled device tree, read through libfdt."""
import struct
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator, Optional

import libfdt

from .. import Failure

MAGIC = bytes.fromhex("d00dfeed")
HEADER_BYTES = 40
MOST_BYTES = 16 << 20
MOST_DEPTH = 64  # as in the kernel


@dataclass(eq=False, repr=False)
class Node:
    tree: "Tree"
    offset: int
    name: str
    parent: Optional["Node"]
    properties: dict[str, bytes] = field(default_factory=dict)
    children: list["Node"] = field(default_factory=list)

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
    def okay(self) -> bool:
        return self.strings("status") in ([], ["okay"], ["ok"])

    @property
    def enabled(self) -> bool:
        return all(node.okay for node in self.lineage)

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
            if depth > MOST_DEPTH:
                raise ValueError("its nodes nest too deep")
            parent = above[depth - 1] if depth else None
            node = Node(self, offset, fdt.get_name(offset), parent)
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
        self.symbols = self.root.child("__symbols__")

    def at(self, path: str) -> Node | None:
        node: Node | None = self.root
        for name in filter(None, path.split("/")):
            node = node.child(name) if node else None
        return node

    def labels(self, node: Node) -> list[str]:
        symbols, path = self.symbols, [str(node)]
        return [name for name in symbols.properties
                if symbols.strings(name) == path] if symbols else []


def name_the_stranger(data: bytes) -> str:
    """What a file is that lacks a device tree's magic number, and what to do."""
    if not data:
        return "is empty: give the board's .dtb"
    if b"/dts-v1/" in data or b"compatible = " in data:
        return "is device tree source: compile it, with 'make dtbs' or dtc, and give the .dtb"
    if data.startswith((b"\x1f\x8b", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")):
        return "is compressed: unpack it, and give the .dtb"
    if MAGIC in data:
        return "is an image with a device tree inside: give /sys/firmware/fdt from the booted board"
    return "is not a device tree: give the board's .dtb, or /sys/firmware/fdt"


def read(path: Path) -> Tree:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except IsADirectoryError as error:
        raise Failure(f"{path} is a folder: give a .dtb, or /sys/firmware/fdt") from error
    except OSError as error:
        remedy = "run this as root, or on a copy" if isinstance(error, PermissionError) else (
            "give the board's .dtb")
        raise Failure(f"cannot read {path}: {error.strerror}; {remedy}") from error

    if len(data) > MOST_BYTES:
        raise Failure(f"{path} is over 16 MiB, which no device tree is: if it is a boot image, "
                      "give the .dtb inside it, or /sys/firmware/fdt")
    if not data.startswith(MAGIC):
        raise Failure(f"{path} {name_the_stranger(data)}")
    size = max(int.from_bytes(data[4:8], "big"), HEADER_BYTES)
    if size > len(data):
        raise Failure(f"{path} is cut short, at {len(data)} bytes of {size}: copy it again")

    try:
        tree = Tree(data[:size])
    except (libfdt.FdtException, ValueError) as error:
        raise Failure(f"{path} is a damaged device tree ({error}): copy it again") from error

    if tree.root.child("images") and "compatible" not in tree.root:
        raise Failure(f"{path} is a FIT image: take its tree out with 'dumpimage -T flat_dt', "
                      "or give /sys/firmware/fdt")
    if any(child.child("__overlay__") for child in tree.root.children):
        raise Failure(f"{path} is an overlay: apply it to its board with fdtoverlay, and give "
                      "the result")
    if data[size:].lstrip(b"\0").startswith(MAGIC):
        raise Failure(f"{path} holds several device trees: give the board's own, or "
                      "/sys/firmware/fdt")
    return tree
