# SPDX-License-Identifier: GPL-2.0
"""What will the next boot load? The one answer, from the bootloader's final files."""
from dataclasses import dataclass
from pathlib import Path

from .. import Failure
from ..datasheets import Panel
from . import kernels
from .system import System
from .ways.way import Entry, Way


@dataclass(frozen=True)
class NextBoot:
    system: System
    entry: Entry

    @classmethod
    def read(cls, way: Way, board: str | None) -> "NextBoot":
        return cls(way.system, way.entries(board)[0])

    @property
    def kernel(self) -> str:
        return self.entry.kernel(self.system)

    @property
    def has_module(self) -> bool:
        return kernels.has_module(self.system, self.kernel)

    @property
    def has_foreign_initramfs(self) -> bool:
        """Armbian links uInitrd to that of whichever kernel was updated last."""
        name = self.entry.initramfs
        return bool(name and kernels.release_of(self.system, name) not in (None, self.kernel))

    def panel(self) -> Panel | None:
        """In the tree with its overlays applied."""
        from . import trees
        if not self.entry.tree or not self.system.has(self.entry.tree):
            return None
        return trees.panel_in(self.system, self.entry.tree, self.entry.overlays)

    def faults(self) -> list[str]:
        """Why Linux would not come up."""
        entry = self.entry
        found = [f"{name} is missing"
                 for name in (entry.image, entry.initramfs, entry.tree or entry.folder)
                 if name and not self.system.has(name)]
        if self.has_foreign_initramfs:
            found.append(f"Linux {self.kernel} would get {entry.initramfs}, which is another "
                         "kernel's")
        return found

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
        tree = entry.tree or (f"U-Boot's choice of a tree in {entry.folder}" if entry.folder else
                              "U-Boot's own tree")
        files = [entry.initramfs or "no initramfs", tree,
                 *(Path(name).name for name in entry.overlays)]
        return f"Linux {self.kernel}, with {', '.join(files[:-1])} and {files[-1]}"
