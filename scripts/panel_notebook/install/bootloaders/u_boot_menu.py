# SPDX-License-Identifier: GPL-2.0
"""Debian's u-boot-menu, which writes extlinux.conf from its settings.

It looks for a relative U_BOOT_FDT in each kernel's folder of trees, so one name serves them all.
"""
import re
import shlex

from .. import TREE_NAME, UnknownBootloader, kernels
from ..choice import Choice
from . import menu
from .menu import MENU
from .bootloader import Entry, Target, Bootloader, packaged_trees

FRAGMENTS = "/etc/u-boot-menu/conf.d"
OUR_FRAGMENT = f"{FRAGMENTS}/zz-panel-notebook.conf"
FRAGMENT = """# "panel-notebook uninstall" removes this. If you name another board, it steps aside.
if [ "${{U_BOOT_FDT:-}}" = {named} ]; then
{lines}fi
"""
# For a boot partition that has no copy of the kernels' trees.
OUR_FOLDERS = "/panel-notebook-"


class UBootMenu(Bootloader):
    name = "u-boot-menu"
    overlay_setting = "U_BOOT_FDT_OVERLAYS, or the folder of overlays"
    may_be_stale = True

    def is_in_use(self) -> bool:
        return menu.is_generated(self.system)

    def entries(self, board: str | None) -> list[Entry]:
        return menu.entries(self.partition)

    def setting(self, key: str) -> str:
        """The user's own. The settings are shell, which the command does not run."""
        value = ""
        for name in ("/etc/default/u-boot",
                     *self.system.glob("/usr/share/u-boot-menu/conf.d", "[!.]*.conf"),
                     *self.system.glob(FRAGMENTS, "[!.]*.conf")):
            for text in re.findall(rf"(?m)^\s*(?:export +)?{key}=(.*)", self.system.text(name)):
                plain = re.fullmatch(r"""(["']?)([\w+,./-]*)\1(\s+#.*|\s*)""", text)
                if not plain:
                    raise UnknownBootloader(f"{key} in {name} is not a plain value")
                if key == "U_BOOT_FDT" and name.startswith(FRAGMENTS) and name > OUR_FRAGMENT:
                    raise UnknownBootloader(f"{name} would overrule our U_BOOT_FDT")
                value = value if name == OUR_FRAGMENT else plain[2]
        return value

    def board(self) -> str | None:
        return self.setting("U_BOOT_FDT") or None

    def folders(self) -> str:
        """Where the menu takes trees from, less the release at its end. That may name a link."""
        for label in menu.labels(self.system.text(MENU)):
            kernel = menu.entry_of(label, self.partition).kernel(self.system)
            named = label.values.get("fdt") or f"{label.values.get('fdtdir')}/"
            start, release, _ = named.partition(f"{kernel}/")
            if release:
                parent, _, stem = start.rpartition("/")
                return f"{self.partition.find(parent).rstrip('/')}/{stem}"
        return "/boot" + OUR_FOLDERS if self.partition.mount else packaged_trees("")

    def target(self, kernel: str) -> Target:
        folder = self.folders() + kernel
        overlays = next((entry.overlays for entry in self.entries(None)
                         if entry.kernel(self.system) == kernel), ())
        return Target(kernel, (folder, packaged_trees(kernel)), f"{folder}/{TREE_NAME}", overlays)

    def targets(self, board: str | None) -> list[Target]:
        if self.setting("U_BOOT_UPDATE") not in ("", "true"):
            raise UnknownBootloader("u-boot-menu is switched off, so extlinux.conf is your own")
        if self.setting("U_BOOT_FDT").startswith("/"):
            raise UnknownBootloader("U_BOOT_FDT names one file of yours for all kernels")
        default = self.entries(board)[0].kernel(self.system)
        return [self.target(kernel) for kernel in sorted(kernels.installed(self.system),
                                                         key=lambda kernel: kernel != default)]

    def early_target(self, kernel: str) -> Target:
        return self.target(kernel)

    def point_at_ours(self, choice: Choice) -> None:
        lines = f'\tU_BOOT_FDT="{TREE_NAME}"\n'
        if self.folders().endswith(OUR_FOLDERS):
            lines += f'\tU_BOOT_FDT_DIR="{OUR_FOLDERS}"\n'
        self.system.write(OUR_FRAGMENT, FRAGMENT.format(named=shlex.quote(self.board() or ""),
                                                        lines=lines).encode())

    def point_back(self, undo: list[str]) -> None:
        """Its package does not bring the folder of fragments."""
        had_ours = self.system.has(OUR_FRAGMENT)
        self.system.remove(OUR_FRAGMENT)
        for folder in (FRAGMENTS, "/etc/u-boot-menu") if had_ours else ():
            self.system.remove_if_empty(folder)

    def rewrite(self) -> None:
        self.system.run("u-boot-update", writes=[MENU])

    def our_trees(self) -> list[str]:
        """A newer kernel's folder of trees is a link into its modules, which may outlast it."""
        system = self.system
        starts = {packaged_trees(""), f"/boot{packaged_trees('')}", "/boot/dtbs/",
                  f"/boot{OUR_FOLDERS}", *([self.folders()] if self.is_in_use() else [])}
        found = [name for start in starts for folder, _, stem in [start.rpartition("/")]
                 for name in system.glob(folder or "/", f"{stem}*/{TREE_NAME}")]
        named = {system.own_path(self.partition.find(name))
                 for name in re.findall(rf"/\S*{re.escape(TREE_NAME)}", system.text(MENU))}
        return sorted(name for name in (*found, *system.glob("/lib/modules", f"*/dtb/{TREE_NAME}"))
                      if system.own_path(name) not in named)
