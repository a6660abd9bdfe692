# SPDX-License-Identifier: GPL-2.0
"""A plan as a compiled tree, as source to include, or as an overlay."""
import re
import textwrap

import libfdt

from .. import Failure, printable
from .plan import Change, Plan, Value, encode
from .tree import Node, Tree

LABEL = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
NAME = re.compile(r"[A-Za-z0-9,._+?#@-]+")


def as_dtb(tree: Tree, plan: Plan) -> bytes:
    changes = list(plan.changes)
    if symbols := tree.symbols:
        gone = [f"{change.node}/{change.name}/" for change in changes if change.is_child]
        changes += [Change(symbols, label, None, "") for label in symbols.properties
                    if f"{''.join(symbols.strings(label))}/".startswith(tuple(gone))]
    if not changes:
        return tree.data

    def offset(change: Change) -> int:
        child = change.node.child(change.name) if change.is_child else None
        return (child or change.node).offset

    try:
        fdt = libfdt.Fdt(tree.data)
        fdt.resize(len(tree.data) + sum(64 + len(encode(change.value)) for change in changes
                                        if change.value is not None))
        # From the end, so that no change moves the place of the next.
        for change in sorted(changes, key=offset, reverse=True):
            if change.is_child:
                fdt.del_node(offset(change))
            elif change.value is None:
                fdt.delprop(offset(change), change.name)
            else:
                fdt.setprop(offset(change), change.name, encode(change.value))
        fdt.pack()
    # The binding raises TypeError for a name that is not UTF-8.
    except (libfdt.FdtException, TypeError) as error:
        raise Failure(f"the tree is damaged ({error}): copy it again") from error
    return bytes(fdt.as_bytearray())


def label_of(node: Node) -> str | None:
    return next((label for label in node.tree.labels(node) if LABEL.fullmatch(label)), None)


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


def statement(change: Change) -> str:
    if change.value is None:
        return f"/delete-{'node' if change.is_child else 'property'}/ {change.name};"
    return f"{change.name} = {spelt(change.value)};" if change.value else f"{change.name};"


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


def as_source(plan: Plan) -> str:
    for node in (*referenced(plan), *(change.node for change in plan.changes)):
        if not all(NAME.fullmatch(above.name) for above in node.lineage[:-1]):
            raise Failure(f"source cannot spell the node {node}: write a .dtb")
    for change in plan.changes:
        if not NAME.fullmatch(change.name):
            raise Failure(f"source cannot spell {change.name}, in {change.node}: write a .dtb")

    text = ""
    for node, groups in plan.by_node_and_reason():
        text += f"\n{mention(node)} {{\n"
        for reason, changes in groups:
            text += comment(f"{reason[0].upper()}{reason[1:]}.", "\t")
            text += "".join(f"\t{statement(change)}\n" for change in changes)
        text += "};\n"
    return text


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
