# SPDX-License-Identifier: GPL-2.0
"""Debian's flash-kernel, which copies the board's tree into /boot and writes a boot script.

It prefers a file of the tree's name in its own folder. Ours is a link there, which tells it from
a file of the user's. That one file serves every kernel, so it follows the kernel that boots.
"""
from pathlib import Path

from ...panels import BY_COMPATIBLE
from .. import STATE, TREE_NAME, UnknownBootloader, kernels
from ..choice import Choice
from ..system import Link, state_of
from . import script
from .bootloader import Entry, Target, Bootloader, packaged_trees

OVERRIDES = "/etc/flash-kernel/dtbs"
OURS = f"{STATE}/{TREE_NAME}"


class FlashKernel(Bootloader):
    name = "flash-kernel"
    overlay_setting = "flash-kernel's boot script"

    def is_in_use(self) -> bool:
        return self.system.has("/usr/sbin/flash-kernel") and self.system.has("/boot/boot.scr")

    def entries(self, board: str | None) -> list[Entry]:
        """U-Boot's own name for the tree is the one in flash-kernel's database."""
        return [script.follow(self.partition, self.board()).entry]

    def copy_for(self, kernel: str) -> str:
        return self.system.name(self.system.path(f"/boot/dtb-{kernel}"))

    def board(self) -> str | None:
        return next((self.copy_for(kernel).removeprefix(f"/boot/dtbs/{kernel}/")
                     for kernel in kernels.installed(self.system)
                     if self.copy_for(kernel).startswith("/boot/dtbs/")), None)

    def is_pending(self) -> bool:
        return kernels.package_states(self.system, self.name).get(self.name) == "triggers-pending"

    def targets(self, board: str | None) -> list[Target]:
        """While dpkg runs, the script may still wait for flash-kernel to take the newest kernel."""
        entry = self.entries(board)[0]
        is_behind = kernels.in_package_script() or self.is_pending()
        kernel = (Entry() if is_behind else entry).kernel(self.system)
        return [Target(kernel, (packaged_trees(kernel),), OURS, entry.overlays)] if kernel else []

    def early_target(self, kernel: str) -> Target | None:
        is_newest = kernel in kernels.installed(self.system)[:1]
        return Target(kernel, (packaged_trees(kernel),), OURS) if is_newest else None

    def our_links(self) -> list[str]:
        return [name for name in self.system.glob(OVERRIDES, "*.dtb")
                if state_of(self.system.own_path(name)) == Link(OURS)]

    def check(self, choice: Choice) -> None:
        if not (board := self.board()):
            raise UnknownBootloader("flash-kernel copies no tree into /boot for this machine")
        for name in self.system.glob(OVERRIDES, f"**/{Path(board).name}"):
            if name not in self.our_links():
                raise UnknownBootloader(f"flash-kernel takes your own tree, {name}")

    def point_at_ours(self, choice: Choice) -> None:
        self.system.link(f"{OVERRIDES}/{Path(self.board() or '').name}", OURS)

    def point_back(self, undo: list[str]) -> None:
        """Its copies go back too, as another bootloader may load them."""
        system = self.system
        for link in self.our_links():
            name = Path(link).name
            for kernel in kernels.installed(system):
                copy = system.path(f"/boot/dtbs/{kernel}/{name}")
                own = system.glob(packaged_trees(kernel), f"**/{name}")
                if own and copy.is_file():
                    system.write(system.name(copy), system.path(own[0]).read_bytes())
            system.remove(link)

    def rewrite(self) -> None:
        """The user may have made it boot an older kernel than the newest."""
        boots = self.entries(None)[0].kernel(self.system)
        force = [] if boots in kernels.installed(self.system)[:1] else ["--force", boots]
        self.system.run("flash-kernel", *force, writes=[self.copy_for(boots)])

    def our_trees(self) -> list[str]:
        """With the backups that flash-kernel has made of them."""
        if self.our_links() or not self.system.has(OURS):
            return []
        return [*(name for name in self.system.glob("/boot/dtbs", "**/*.dtb.bak")
                  if any(panel in self.system.text(name) for panel in BY_COMPATIBLE)), OURS]
