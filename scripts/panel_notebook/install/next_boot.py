# SPDX-License-Identifier: GPL-2.0
"""What will the next boot load? The one answer, from the bootloader's final files."""
from dataclasses import dataclass
from pathlib import Path

from .. import Failure
from ..datasheets import Panel
from . import hooks, initramfs, kernels
from .bootloaders.bootloader import Bootloader, Entry
from .system import System


@dataclass(frozen=True)
class NextBoot:
    system: System
    entry: Entry
    is_quick: bool = False  # an initramfs that was found good is not read again until it changes

    @classmethod
    def read(cls, loader: Bootloader, board: str | None, is_quick: bool = False) -> "NextBoot":
        return cls(loader.system, loader.entries(board)[0], is_quick)

    @property
    def kernel(self) -> str:
        return self.entry.kernel(self.system)

    @property
    def has_module(self) -> bool:
        return kernels.has_module(self.system, self.kernel)

    def panel(self) -> Panel | None:
        """In the tree with its overlays applied."""
        from . import trees
        if not self.entry.tree or not self.system.has(self.entry.tree):
            return None
        return trees.panel_in(self.system, self.entry.tree, self.entry.overlays)

    def missing_files(self) -> list[str]:
        entry = self.entry
        return [f"{name} is missing"
                for name in (entry.image, entry.initramfs, entry.tree or entry.folder)
                if name and not self.system.has(name)]

    def initramfs_fault(self) -> str:
        system, name = self.system, self.entry.initramfs
        if not name or not system.has(name) or (self.is_quick and system.read(
                hooks.CHECKED_INITRAMFS) == initramfs.stamp(system, name, self.kernel)):
            return ""
        return initramfs.fault(system, name, self.kernel)

    def needs_new_initramfs(self) -> bool:
        name = self.entry.initramfs
        return bool(name and (not self.system.has(name) or self.initramfs_fault()))

    def note_good_initramfs(self) -> None:
        if name := self.entry.initramfs:
            self.system.write(hooks.CHECKED_INITRAMFS,
                              initramfs.stamp(self.system, name, self.kernel))

    def faults(self) -> list[str]:
        """Why Linux would not come up."""
        return [*self.missing_files(), *filter(None, [self.initramfs_fault()])]

    def check(self, before: "NextBoot", faults: list[str]) -> None:
        """Some boards need no initramfs, so only one that we would lose is a fault."""
        if kernels.STRAY.search(self.entry.image or ""):
            faults = [f"{self.entry.image} is a stray file, which the bootloader's tools take for "
                      "the newest kernel: move it out of /boot"]
        elif before.entry.initramfs and not self.entry.initramfs:
            faults = [*faults, f"{self.entry.image} has no initramfs"]
        if faults:
            raise Failure(f"the next boot would be {self}, but {'; and '.join(faults)}")

    def __str__(self) -> str:
        entry = self.entry
        tree = entry.tree or (f"the bootloader's choice of a tree in {entry.folder}"
                              if entry.folder else "the firmware's tree")
        files = [entry.initramfs or "no initramfs", tree,
                 *(Path(name).name for name in entry.overlays)]
        return f"Linux {self.kernel}, with {', '.join(files[:-1])} and {files[-1]}"
