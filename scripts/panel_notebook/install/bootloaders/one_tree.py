# SPDX-License-Identifier: GPL-2.0
"""What Armbian's script and a plain extlinux.conf share: one kernel, and one tree of ours.

Armbian's package of trees deletes /boot/dtb at each upgrade, so our tree stands beside it.
"""
from abc import abstractmethod

from .. import TREE_NAME
from .bootloader import Target, Bootloader, packaged_trees

OURS = f"/boot/{TREE_NAME}"
# It turns a line of the user's into a comment while ours takes its place.
REPLACED = "#panel-notebook replaced "


class OneTree(Bootloader):
    settings: str

    @abstractmethod
    def folder(self) -> str:
        """Where the bootloader would take the board's own tree from."""

    def targets(self, board: str | None) -> list[Target]:
        entry = self.entries(board)[0]
        kernel = entry.kernel(self.system)
        return [Target(kernel, (self.folder(), packaged_trees(kernel)), OURS, entry.overlays)
                ] if kernel else []

    def early_target(self, kernel: str) -> Target | None:
        return Target(kernel, (f"/boot/dtb-{kernel}", packaged_trees(kernel)), OURS)

    def our_trees(self) -> list[str]:
        is_free = self.is_in_use() and TREE_NAME not in self.system.text(self.settings)
        return [OURS] if is_free else []
