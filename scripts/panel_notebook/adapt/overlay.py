# SPDX-License-Identifier: GPL-2.0
"""Readying a compiled overlay for fdtoverlay."""
import struct
from typing import Iterator

from .tree import Node, Tree


def fragments(overlay: Tree, base: Tree) -> Iterator[tuple[Node, Node]]:
    """Each fragment's contents, and the node of the base that they go into."""
    fixups = overlay.root.child("__fixups__")
    labels = {place: label for label in (fixups.properties if fixups else ())
              for place in (fixups.strings(label) if fixups else ())}
    for fragment in overlay.root.children:
        name = labels.get(f"{fragment}:target:0") or "".join(fragment.strings("target-path"))
        contents, targets = fragment.child("__overlay__"), base.candidates(name) if name else []
        if contents and targets:
            yield contents, targets[0]


def in_both(node: Node, target: Node) -> Iterator[tuple[Node, Node]]:
    yield node, target
    for child in node.children:
        if twin := target.child(child.name):
            yield from in_both(child, twin)


def keep_phandles(overlay: Tree, base: Tree) -> None:
    """Makes the overlay use the base's phandle for each node that both have.

    Before dtc 1.7.1, fdtoverlay gives such a node a new one, and the base's references dangle.
    """
    kept = {}
    for contents, target in fragments(overlay, base):
        for node, twin in in_both(contents, target):
            if node.number("phandle") and twin.number("phandle"):
                kept[node.properties.pop("phandle")] = twin.properties["phandle"]

    # These nodes mirror the overlay's, and list the offsets of its references to itself.
    fixups = overlay.root.child("__local_fixups__")
    for listing, node in in_both(fixups, overlay.root) if fixups else ():
        for name in listing.properties.keys() & node.properties.keys():
            value, offsets = bytearray(node.properties[name]), []
            for offset in listing.cells(name):
                if phandle := kept.get(bytes(value[offset:offset + 4])):
                    value[offset:offset + 4] = phandle
                else:
                    offsets.append(offset)
            node.properties[name] = bytes(value)
            listing.properties[name] = struct.pack(f">{len(offsets)}I", *offsets)
