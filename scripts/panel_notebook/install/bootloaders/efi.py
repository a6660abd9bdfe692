# SPDX-License-Identifier: GPL-2.0
"""What GRUB and systemd-boot share: EFI's variables, and a tree of ours for each kernel."""
from abc import abstractmethod

from .. import TREE_NAME, Overruled, kernels
from ..choice import Choice
from . import printed_hook
from .bootloader import Bootloader, Target, packaged_trees

VARIABLES = "/sys/firmware/efi/efivars"
ATTRIBUTE_BYTES = 4  # before each variable's value
SECURE_BOOT = "SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c"
LOADER_GUID = "4a67b082-0a4c-41cf-b6c7-440b29bb8c4f"
OUR_FOLDER = "panel-notebook"


class EfiBootloader(Bootloader):
    overlay_setting = "its settings"
    passes_firmware_tree = True

    @abstractmethod
    def top(self) -> str:
        """The folder that gets ours."""

    @abstractmethod
    def named_trees(self) -> list[tuple[str, str]]:
        """Each devicetree line that bears on this system's kernels: where it is, and its file."""

    def variable(self, name: str) -> bytes:
        return (self.system.read(f"{VARIABLES}/{name}") or b"")[ATTRIBUTE_BYTES:]

    def loader_variable(self, name: str) -> str:
        return self.variable(f"{name}-{LOADER_GUID}").decode("utf-16-le", "replace").strip("\0")

    def may_have_booted(self) -> bool:
        return self.system.has("/sys/firmware/efi")

    def early_target(self, kernel: str) -> Target:
        return Target(kernel, (packaged_trees(kernel),),
                      f"{self.top()}/{OUR_FOLDER}/{kernel}/{TREE_NAME}")

    def targets(self, board: str | None) -> list[Target]:
        default = self.entries(board)[0].kernel(self.system)
        return [self.early_target(kernel) for kernel in sorted(
            kernels.installed(self.system), key=lambda kernel: kernel != default)]

    def check(self, choice: Choice) -> None:
        printed_hook.refuse(self.system)
        if self.variable(SECURE_BOOT) == b"\1":
            raise Overruled(f"Secure Boot is on, and then {self.name} loads no device tree: switch "
                            "it off, or build a tree from 'panel-notebook adapt' into the firmware")
        for place, tree in self.named_trees():
            is_hooks = self.system.dry_run and printed_hook.NAME in tree
            if not tree.endswith(f"/{TREE_NAME}") and not is_hooks:
                raise Overruled(f"{place} has a devicetree line of its own: take that out, and "
                                "give the board's tree with --board")
