# SPDX-License-Identifier: GPL-2.0
"""Debian's u-boot-menu, which writes extlinux.conf from its settings.

It looks for a relative U_BOOT_FDT in each kernel's folder of trees, so one name serves them all.
"""
import re
import shlex
from functools import cached_property

from .. import Failure
from . import TREE_NAME, UnknownBootloader
from .bootloader import Bootloader, Target
from .system import System

PROGRAM = "usr/sbin/u-boot-update"
MENU = "boot/extlinux/extlinux.conf"
FRAGMENTS = "etc/u-boot-menu/conf.d"
OUR_FRAGMENT = f"{FRAGMENTS}/zz-panel-notebook.conf"
FRAGMENT = f'# "panel-notebook uninstall" removes this.\nU_BOOT_FDT="{TREE_NAME}"\n'
DEFAULTS = {"U_BOOT_UPDATE": "true", "U_BOOT_FDT": "", "U_BOOT_FDT_DIR": "/usr/lib/linux-image-",
            "U_BOOT_FDT_OVERLAYS": "", "U_BOOT_FDT_OVERLAYS_DIR": "/boot/dtbo"}


def is_in_use(system: System) -> bool:
    return system.path(PROGRAM).exists() and "u-boot-update" in system.text(MENU)


def plain_value(line: str, text: str, name: str) -> str:
    """The settings are shell, which the command does not run."""
    try:
        words = shlex.split(text, comments=True)
    except ValueError:
        words = ["$"]
    if len(words) > 1 or re.search(r"[$`]", "".join(words)):
        raise UnknownBootloader(f"u-boot-menu's setting '{line}' in {name} is not a plain value")
    return "".join(words)


class UBootMenu(Bootloader):
    name = "u-boot-menu"
    overlay_setting = "U_BOOT_FDT_OVERLAYS, or the folder of overlays"

    @cached_property
    def settings(self) -> dict[str, str]:
        """Without ours."""
        system, found = self.system, dict(DEFAULTS)
        names = ["/etc/default/u-boot", *(
            system.name(path) for folder in ("usr/share/u-boot-menu/conf.d", FRAGMENTS)
            for path in system.glob(folder, "[!.]*.conf"))]
        for name in (name for name in names if name != f"/{OUR_FRAGMENT}"):
            for line, key, text in re.findall(r"(?m)^\s*(?:export +)?((U_BOOT_\w+)=(.*))$",
                                              system.text(name)):
                if key in DEFAULTS:
                    found[key] = plain_value(line, text, name) or DEFAULTS[key]
                if key == "U_BOOT_FDT" and name.startswith("/etc/u-") and name > f"/{OUR_FRAGMENT}":
                    raise UnknownBootloader(f"{name} would overrule our U_BOOT_FDT")
        return found

    @property
    def partition(self) -> str:
        """Where the file system that U-Boot reads is mounted."""
        has_own = self.system.path("boot").stat().st_dev != self.system.root.stat().st_dev
        return "/boot" if has_own else ""

    def board(self) -> str | None:
        return self.settings["U_BOOT_FDT"] or None

    def overlays(self) -> list[str]:
        folder = f"{self.partition}/{self.settings['U_BOOT_FDT_OVERLAYS_DIR'].strip('/')}"
        names = self.settings["U_BOOT_FDT_OVERLAYS"].split() or sorted(
            path.name for path in self.system.path(folder).glob("[!.]*.dtbo"))
        return [f"{folder}/{name}" for name in names
                if self.system.path(f"{folder}/{name}").is_file()]

    def targets(self, new_kernel: str | None = None) -> list[Target]:
        if self.settings["U_BOOT_UPDATE"] != "true":
            raise UnknownBootloader("u-boot-menu is switched off, so extlinux.conf is your own")
        if self.settings["U_BOOT_FDT"].startswith("/"):
            raise UnknownBootloader("U_BOOT_FDT names one file of yours for all kernels")

        found = []
        for kernel in [new_kernel] if new_kernel else self.system.kernels():
            folder = f"{self.partition}{self.settings['U_BOOT_FDT_DIR']}{kernel}"
            if not self.system.path(folder).is_dir():
                raise UnknownBootloader(f"u-boot-menu finds no trees in {folder}")
            found.append(Target(kernel, folder, f"{folder}/{TREE_NAME}", self.overlays()))
        return found

    def menu_names(self, tree: str) -> bool:
        return tree.removeprefix(self.partition) in re.findall(r"(?m)^\s*fdt\s+(\S+)",
                                                               self.system.text(MENU))

    def point_at_ours(self) -> None:
        self.system.write(OUR_FRAGMENT, FRAGMENT.encode())
        newest = self.targets()[-1].adapted
        if not self.menu_names(newest) and self.system.run("u-boot-update") and (
                not self.menu_names(newest)):
            raise Failure(f"u-boot-update did not put {newest} into /{MENU}: see what overrules "
                          f"/{OUR_FRAGMENT}")

    def adapted_trees(self) -> list[str]:
        folders = {DEFAULTS["U_BOOT_FDT_DIR"]}
        try:
            folders.add(self.partition + self.settings["U_BOOT_FDT_DIR"])
        except UnknownBootloader:
            pass
        return sorted(self.system.name(path) for start in folders
                      for folder, _, stem in [start.rpartition("/")]
                      for path in self.system.glob(folder, f"{stem}*/{TREE_NAME}"))

    def point_back(self, undo: list[str]) -> list[str]:
        self.system.remove(OUR_FRAGMENT)
        if TREE_NAME in self.system.text(MENU) and self.system.path(PROGRAM).exists():
            self.system.run("u-boot-update")
        return [tree for tree in self.adapted_trees() if not self.menu_names(tree)]

    def forget_removed_kernels(self) -> None:
        for tree in self.adapted_trees():
            folder = tree.rpartition("/")[0]
            if not self.menu_names(tree) and not folder.endswith(tuple(self.system.kernels())):
                self.system.remove(tree)
                self.system.remove_if_empty(folder)

    def from_serial_console(self, board: str) -> list[str]:
        target, boot = self.targets()[-1], "" if self.partition else "/boot"
        append = re.search(r"(?m)^\s*append (.*)", self.system.text(MENU))
        return ["# mmc 0:1 stands for the boot partition; 'part list mmc 0' shows yours.",
                f"load mmc 0:1 $kernel_addr_r {boot}/vmlinuz-{target.kernel}",
                f"load mmc 0:1 $fdt_addr_r {target.trees.removeprefix(self.partition)}/{board}",
                f"load mmc 0:1 $ramdisk_addr_r {boot}/initrd.img-{target.kernel}",
                f"setenv bootargs {shlex.quote(append[1] if append else 'root=...')}",
                f"{'bootz' if 'armmp' in target.kernel else 'booti'} $kernel_addr_r "
                "$ramdisk_addr_r:$filesize $fdt_addr_r"]
