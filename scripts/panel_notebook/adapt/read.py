# SPDX-License-Identifier: GPL-2.0
"""From the user's files to a tree, or to one line that says what is wrong with them."""
import subprocess
import tempfile
from pathlib import Path
from typing import Sequence

import libfdt

from .. import Failure, Missing
from .overlay import keep_phandles
from .tree import Tree
from .write import compiled

MAGIC = bytes.fromhex("d00dfeed")
HEADER_BYTES = 40
MAX_BYTES = 16 << 20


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


def load(path: Path) -> Tree:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except IsADirectoryError as error:
        raise Failure(f"{path} is a folder: give a .dtb, or /sys/firmware/fdt") from error
    except OSError as error:
        remedy = "run this as root, or on a copy" if isinstance(error, PermissionError) else (
            "give the board's .dtb")
        raise Missing(f"cannot read {path}: {error.strerror}; {remedy}") from error
    return parse(data, path)


def parse(data: bytes, path: Path) -> Tree:
    if len(data) > MAX_BYTES:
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

    if data[size:].lstrip(b"\0").startswith(MAGIC):
        raise Failure(f"{path} holds several device trees: give the board's own, or "
                      "/sys/firmware/fdt")
    return tree


def is_overlay(tree: Tree) -> bool:
    return any(child.child("__overlay__") for child in tree.root.children)


def with_overlay(tree: Tree, path: Path, copy: bytes | None = None) -> Tree:
    """A copy stands for the file."""
    overlay = parse(copy, path) if copy else load(path)
    if not is_overlay(overlay):
        raise Failure(f"--overlay {path} is a whole tree: give a compiled overlay, a .dtbo")
    fixups = overlay.root.child("__fixups__")
    for label in fixups.properties if fixups else ():
        if not tree.symbols:
            raise Failure(f"--overlay {path} refers to the label {label}, and the board's tree has "
                          "no symbols: build it with 'dtc -@'")
        if label not in tree.symbols:
            raise Failure(f"--overlay {path} refers to the label {label}, which the board's tree "
                          "lacks: give an overlay for this board and this kernel")

    keep_phandles(overlay, tree)
    with tempfile.TemporaryDirectory() as folder:
        for name, data in (("base", tree.data), ("overlay", compiled(overlay))):
            Path(folder, name).write_bytes(data)
        try:
            done = subprocess.run(["fdtoverlay", "-i", "base", "-o", "merged", "overlay"],
                                  cwd=folder, capture_output=True, text=True, errors="replace")
        except FileNotFoundError as error:
            raise Missing("--overlay needs fdtoverlay: install device-tree-compiler") from error
        if done.returncode:
            raise Failure(f"--overlay {path} does not apply ({' '.join(done.stderr.split())}): "
                          "give an overlay for this board and this kernel")
        return load(Path(folder, "merged"))


def board(path: Path, overlays: Sequence[Path] = ()) -> Tree:
    tree = load(path)
    if tree.root.child("images") and "compatible" not in tree.root:
        raise Failure(f"{path} is a FIT image: take its tree out with 'dumpimage -T flat_dt', "
                      "or give /sys/firmware/fdt")
    if is_overlay(tree):
        raise Failure(f"{path} is an overlay: give the board's .dtb, and this with --overlay")
    for overlay in overlays:
        tree = with_overlay(tree, overlay)
    return tree
