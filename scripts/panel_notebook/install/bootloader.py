# SPDX-License-Identifier: GPL-2.0
"""What the command asks of each way of booting."""
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from .system import System


@dataclass(frozen=True)
class Target:
    """One tree that the bootloader will load. Its paths are the system's own."""

    kernel: str
    trees: str  # the folder of that kernel's own trees
    adapted: str
    overlays: list[str] = field(default_factory=list)  # the bootloader applies them afterwards


class Bootloader(ABC):
    name: str
    overlay_setting: str

    def __init__(self, system: System) -> None:
        self.system = system

    @abstractmethod
    def board(self) -> str | None:
        """The tree that its own settings name, if they do."""

    @abstractmethod
    def targets(self, new_kernel: str | None = None) -> list[Target]:
        """Raises UnknownBootloader if it is set up in a way that the command cannot serve."""

    def check_board(self, board: str) -> None:
        """Raises UnknownBootloader if it would load that tree whatever it is told."""

    def undo_notes(self) -> list[str]:
        """What point_back() will need to know of the files as they are now."""
        return []

    @abstractmethod
    def point_at_ours(self) -> None:
        """The targets' trees have been written."""

    @abstractmethod
    def point_back(self, undo: list[str]) -> list[str]:
        """Returns the adapted trees that nothing points at any more."""

    @abstractmethod
    def from_serial_console(self, board: str) -> list[str]:
        """U-Boot's commands that boot once with the board's own tree."""

    def follow_kernel(self, target: Target) -> None:
        """Keeps our setting right for a new kernel, whose folder of trees may differ."""

    def forget_removed_kernels(self) -> None:
        pass
