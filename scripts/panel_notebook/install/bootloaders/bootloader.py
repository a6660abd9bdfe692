# SPDX-License-Identifier: GPL-2.0
"""What the command asks of each bootloader."""
import shlex
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

from .. import TREE_NAME, kernels
from ..choice import Choice
from ..system import System
from .partition import Partition

RUNNING_TREE = "/sys/firmware/devicetree/base"


@dataclass(frozen=True)
class Entry:
    """The files that the bootloader would load for one boot. They may be missing."""

    image: str | None = None
    initramfs: str | None = None
    tree: str | None = None  # None: the bootloader takes one from the folder, or the firmware's
    folder: str | None = None
    overlays: tuple[str, ...] = ()
    arguments: str = ""
    release: str | None = None  # if the entry itself names it

    def kernel(self, system: System) -> str:
        return self.release or kernels.release_of_image(system, self.image)

    @property
    def is_ours(self) -> bool:
        return bool(self.tree and self.tree.endswith(f"/{TREE_NAME}"))


@dataclass(frozen=True)
class Target:
    """One tree of ours."""

    kernel: str
    trees: tuple[str, ...]  # the folders in which to look for that kernel's own trees
    ours: str
    overlays: tuple[str, ...] = ()  # the bootloader applies them afterwards


def packaged_trees(kernel: str) -> str:
    return f"/usr/lib/linux-image-{kernel}"


class Bootloader(ABC):
    """A method that meets settings which it cannot serve raises UnknownBootloader."""

    name: str
    overlay_setting: str
    may_be_stale = False  # its final files may lack overlays that its settings have
    drops_all_overlays = False  # if one of them does not apply
    passes_firmware_tree = False  # to an entry that names none, so a dark kernel needs no file

    def __init__(self, system: System) -> None:
        self.system = system

    @cached_property
    def partition(self) -> Partition:
        return Partition.of(self.system)

    @abstractmethod
    def is_in_use(self) -> bool:
        ...

    def may_have_booted(self) -> bool:
        """False if the running board shows that it did not. U-Boot leaves no sign."""
        return True

    def has_booted(self) -> bool:
        """Whether the running system shows that it came up through this bootloader."""
        return False

    @abstractmethod
    def entries(self, board: str | None) -> list[Entry]:
        """From its final files, with the default first. board stands for U-Boot's own fdtfile."""

    def board(self) -> str | None:
        """The tree that the user's settings name, if they do."""
        return None

    @abstractmethod
    def targets(self, board: str | None) -> list[Target]:
        """With that of the next boot first."""

    @abstractmethod
    def early_target(self, kernel: str) -> Target | None:
        """For a new kernel, which its final files do not have yet."""

    def is_pending(self) -> bool:
        """Whether dpkg has yet to run the program that makes its final files."""
        return False

    def foreign_default(self) -> str:
        """In words, if the default entry is none of entries()."""
        return ""

    def after_failed_overlay(self, board: str) -> str | None:
        """What it means that libfdt cannot apply an overlay; None if the board will not boot.

        A failure spoils the tree in U-Boot's memory, and its menu does not load that again.
        """
        return None

    def check(self, choice: Choice) -> None:
        """Before anything is written."""

    @abstractmethod
    def point_at_ours(self, choice: Choice) -> None:
        """Changes its settings. The targets' trees have been written."""

    @abstractmethod
    def point_back(self, undo: list[str]) -> None:
        """Changes its settings, whether it is in use or not. It runs no program."""

    def withdraw(self, target: Target) -> None:
        """Gives that kernel the firmware's tree again."""
        self.system.remove_tree(target.ours)

    def rewrite(self) -> None:
        """Runs the program that makes its final files from its settings, if it has one."""

    @abstractmethod
    def our_trees(self) -> list[str]:
        """Those that are there, but for any that its files still name."""

    def rescue_steps(self, board: str, own_tree: str) -> list[str]:
        """For the user to keep, in case the board does not boot with our tree."""
        return ["If Linux does not come up, stop U-Boot on the serial console, and boot once with",
                "the board's own tree:",
                *(f"  {line}" for line in self.from_serial_console(board, own_tree))]

    def from_serial_console(self, board: str, own_tree: str) -> list[str]:
        """U-Boot's commands that boot once with the board's own tree."""
        entry, mount = self.entries(board)[0], self.partition.mount
        notes = ["# mmc 0:1 stands for the boot partition; 'part list mmc 0' shows yours."]
        if not own_tree.startswith(mount):
            notes.append("# mmc 0:2 stands for the root partition.")
        files = {"$kernel_addr_r": entry.image, "$fdt_addr_r": own_tree,
                 "$ramdisk_addr_r": entry.initramfs}
        initramfs = ("-" if not entry.initramfs else "$ramdisk_addr_r" if "uInitrd" in
                     entry.initramfs else "$ramdisk_addr_r:$filesize")
        is_zimage = (self.system.read(entry.image or "") or b"")[0x24:0x28] == b"\x18\x28\x6f\x01"
        return [*notes, *(f"load mmc 0:{1 if name.startswith(mount) else 2} {address} "
                          + name.removeprefix(mount) for address, name in files.items() if name),
                f"setenv bootargs {shlex.quote(entry.arguments or 'root=...')}",
                f"{'bootz' if is_zimage else 'booti'} $kernel_addr_r {initramfs} $fdt_addr_r"]
