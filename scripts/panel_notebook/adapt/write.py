# SPDX-License-Identifier: GPL-2.0
"""A plan as a compiled tree, as source to include, or as an overlay."""
import re
import struct
import textwrap

import libfdt

from .. import Failure, printable
from .plan import Change, Plan, Value
from .tree import Node, Tree

BOOT_CPU_OFFSET = 28  # in the header
LABEL = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
NAME = re.compile(r"[A-Za-z0-9,._+?#@-]+")


def write_node(writer: libfdt.FdtSw, node: Node) -> None:
    writer.begin_node(node.name)
    for name, value in node.properties.items():
        writer.property(name, value)
    for child in node.children:
        write_node(writer, child)
    writer.end_node()


def as_dtb(tree: Tree, plan: Plan) -> bytes:
    return compiled(tree) if plan.changes else tree.data


def compiled(tree: Tree) -> bytes:
    try:
        writer = libfdt.FdtSw(2 * len(tree.data) + (1 << 16))
        for base, size in tree.reservations:
            writer.add_reservemap_entry(base, size)
        writer.finish_reservemap()
        write_node(writer, tree.root)
        fdt = writer.as_fdt()
        fdt.pack()
    # The binding raises TypeError for a name that is not UTF-8.
    except (libfdt.FdtException, TypeError) as error:
        raise Failure(f"the tree is damaged ({error}): copy it again") from error
    data = fdt.as_bytearray()[:fdt.totalsize()]
    struct.pack_into(">I", data, BOOT_CPU_OFFSET, tree.boot_cpu)
    return bytes(data)


def label_of(node: Node) -> str | None:
    return next((label for label in (node.added_label, *node.labels) if LABEL.fullmatch(label)),
                None)


def mention(node: Node) -> str:
    label = label_of(node)
    return f"&{label}" if label else f"&{{{node}}}"


def quoted(text: str) -> str:
    return '"' + "".join(
        chr(byte) if 32 <= byte < 127 and byte not in b'"\\?' else f"\\{byte:03o}"
        for byte in text.encode(errors="surrogateescape")) + '"'


def spelt(value: Value) -> str:
    return ", ".join(
        quoted(item) if isinstance(item, str) else
        f"<{' '.join(mention(cell) if isinstance(cell, Node) else str(cell) for cell in item)}>"
        for item in ([value] if isinstance(value, str) else value))


def comment(text: str, indent: str = "") -> str:
    # No character is left that could end it, or join its lines.
    lines = textwrap.wrap(re.sub(r"[*\\?]", "_", printable(text)), 88, break_long_words=False,
                          break_on_hyphens=False)
    if len(lines) == 1:
        return f"{indent}/* {lines[0]} */\n"
    return "".join(f"{indent}{line}\n" for line in ("/*", *(f" * {line}" for line in lines), " */"))


def referenced(plan: Plan) -> list[Node]:
    return [cell for change in plan.changes for item in change.value or ()
            for cell in item if isinstance(cell, Node)]


def body(plan: Plan, node: Node, indent: str, said: str = "") -> str:
    """The node's changes as source. said: the reason that a comment above has given."""
    text = ""
    for reason, changes in dict(plan.by_node_and_reason()).get(node, ()):
        if reason != said:
            text += comment(f"{reason[0].upper()}{reason[1:]}.", indent)
        text += "".join(f"{indent}{statement(plan, change, indent)}\n" for change in changes)
    return text


def statement(plan: Plan, change: Change, indent: str) -> str:
    if change.value is None:
        return f"/delete-{'node' if change.child else 'property'}/ {change.name};"
    if child := change.child:
        label = f"{child.added_label}: " if child.added_label else ""
        inside = body(plan, child, indent + "\t", change.reason)
        return f"{label}{change.name} {{\n{inside}{indent}}};"
    return f"{change.name} = {spelt(change.value)};" if change.value else f"{change.name};"


def as_source(plan: Plan) -> str:
    for node in (*referenced(plan), *(change.node for change in plan.changes)):
        if not all(NAME.fullmatch(above.name) for above in node.lineage[:-1]):
            raise Failure(f"source cannot spell the node {node}: write a .dtb")
    for change in plan.changes:
        if not NAME.fullmatch(change.name):
            raise Failure(f"source cannot spell {change.name}, in {change.node}: write a .dtb")

    return "".join(f"\n{mention(node)} {{\n" + body(plan, node, "\t") + "};\n"
                   for node, _ in plan.by_node_and_reason() if not node.is_added)


def as_dtsi(plan: Plan, title: str) -> bytes:
    return (comment(f"{title} Include this at the end of the board's source.")
            + as_source(plan)).encode()


def as_dtso(plan: Plan, title: str) -> bytes:
    deletions = [change.name for change in plan.changes if change.value is None]
    if deletions:
        raise Failure(f"an overlay cannot delete {', '.join(deletions)}: write a .dtb or a .dtsi")
    unlabelled = [node for node in referenced(plan) if not label_of(node)]
    if unlabelled:
        raise Failure(f"an overlay cannot refer to {unlabelled[0]}, for which the tree has no "
                      "symbol: build the tree with 'dtc -@', or write a .dtb or a .dtsi")
    # dtc takes no overlay without a fragment.
    return (comment(title) + "\n/dts-v1/;\n/plugin/;\n"
            + (as_source(plan) or "\n&{/} {\n};\n")).encode()
