# SPDX-License-Identifier: GPL-2.0
"""Dropping what a bootloader wrote into the tree for one boot."""
from fnmatch import fnmatchcase

from .plan import Plan
from .tree import Node, Tree

ONLY_A_BOOTLOADERS = ("linux,initrd-*", "linux,uefi-*", "u-boot,version", "u-boot,bootconf",
                      "linux,elfcorehdr", "linux,usable-memory-range", "linux,booted-from-kexec",
                      "linux,ima-kexec-buffer", "smbios3-entrypoint")
# A board's own source may have these too.
OFTEN_A_BOOTLOADERS = ("bootargs", "kaslr-seed", "rng-seed")
REASON = "the bootloader set it, for one boot"


def named(node: Node, patterns: tuple[str, ...]) -> list[str]:
    return [name for name in node.properties
            if any(fnmatchcase(name, pattern) for pattern in patterns)]


def address(node: Node, name: str) -> int:
    return int.from_bytes(node.properties.get(name, b""), "big")


def forget(plan: Plan, tree: Tree, is_running: bool) -> None:
    chosen = tree.root.child("chosen")
    if not chosen or not (is_running or named(chosen, ONLY_A_BOOTLOADERS)):
        return

    start, end = (address(chosen, f"linux,initrd-{edge}") for edge in ("start", "end"))
    for base, size in list(tree.reservations):
        if base < end and start < base + size:
            tree.reservations.remove((base, size))
            plan.note(f"The reservation of memory at {base:#x} is dropped: it held one boot's "
                      "initrd.")
    for name in named(chosen, ONLY_A_BOOTLOADERS + OFTEN_A_BOOTLOADERS):
        plan.delete(chosen, name, REASON)

    # The node stays, as the bootloader fills in one that it finds.
    for node in tree.nodes:
        if node.matches("simple-framebuffer") and node.okay:
            plan.set(node, "status", "disabled", "its memory was one boot's")
            if node.parent is chosen:
                for name in ("reg", "width", "height", "stride", "format"):
                    plan.delete(node, name, REASON)
