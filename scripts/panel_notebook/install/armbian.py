# SPDX-License-Identifier: GPL-2.0
"""Armbian's boot script, which loads dtb/${fdtfile} after it has read armbianEnv.txt.

Its linux-dtb package deletes /boot/dtb at each upgrade, and most of its scripts have no fallback
for a missing file. So our tree stands beside that folder, and fdtfile leads out of it.
"""
import re

from . import TREE_NAME, UnknownBootloader
from .bootloader import Bootloader, Target
from .system import System

SETTINGS = "boot/armbianEnv.txt"
TREES = "/boot/dtb"
ADAPTED = f"/boot/{TREE_NAME}"
OUR_LINE = re.compile(rf"(?m)^fdtfile=\S*\.\./{re.escape(TREE_NAME)}\r?$\n?")
NO_FINAL_NEWLINE = "armbianEnv.txt had no final newline"


def script(system: System) -> str:
    """Without its comments."""
    return re.sub(r"(?m)^\s*#.*", "", system.text("boot/boot.scr") or system.text("boot/boot.ini"))


def is_in_use(system: System) -> bool:
    """U-Boot prefers an extlinux.conf to a script."""
    return ("armbianEnv.txt" in script(system) and system.path(SETTINGS).is_file()
            and not system.path("boot/extlinux/extlinux.conf").exists())


class Armbian(Bootloader):
    name = "Armbian's boot script"
    overlay_setting = "overlays or user_overlays in armbianEnv.txt"

    @property
    def theirs(self) -> str:
        return OUR_LINE.sub("", self.system.text(SETTINGS))

    @property
    def after_import(self) -> str:
        return script(self.system).rpartition("env import")[2]

    def setting(self, name: str) -> str:
        """The last line wins, in U-Boot as here."""
        return str(["", *re.findall(rf"(?m)^{name}=(.*)", self.theirs)][-1]).strip()

    def searches_vendors_folder(self, trees: str = TREES) -> bool:
        """The scripts for Allwinner do, and then take their overlays from there too."""
        return "${deffdt_dir}/${vendor}" in script(self.system) and (
            self.system.path(f"{trees}/allwinner").is_dir())

    def board(self) -> str | None:
        name = self.setting("fdtfile")
        if name and self.searches_vendors_folder() and "/" not in name:
            return f"allwinner/{name}"
        return name or None

    def overlays(self, trees: str) -> list[str]:
        system, prefix = self.system, self.setting("overlay_prefix")
        found = [path for name in self.setting("overlays").split()
                 for path in system.glob(trees, "**/overlay/*.dtbo")
                 if path.name in (f"{prefix}-{name}.dtbo", f"{name}.dtbo")]
        found += [system.path(f"boot/overlay-user/{name}.dtbo")
                  for name in self.setting("user_overlays").split()]
        return [system.name(path) for path in found if path.is_file()]

    def targets(self, new_kernel: str | None = None) -> list[Target]:
        """It boots one kernel. A new one's trees may not be in /boot/dtb yet."""
        if not re.search(r"dtb/\$\{fdtfile\}|\$\{fdtdir\}/\$\{fdtfile\}", self.after_import):
            raise UnknownBootloader("this Armbian boot script does not load dtb/${fdtfile}")
        if self.setting("fdtdir"):
            raise UnknownBootloader("armbianEnv.txt sets an fdtdir of its own")

        trees = next((folder for folder in (
            f"/usr/lib/linux-image-{new_kernel}", f"{TREES}-{new_kernel}")
            if new_kernel and self.system.path(folder).is_dir()), TREES)
        kernel = new_kernel or self.system.path(TREES).name.partition("-")[2] or "".join(
            self.system.kernels()[-1:])
        return [Target(kernel, trees, ADAPTED, self.overlays(trees))] if kernel else []

    def check_board(self, board: str) -> None:
        sets_it = rf'setenv fdtfile "?(\S*/)?{re.escape(board.rpartition("/")[2])}'
        if any(re.search(sets_it, line) and '-z "${fdtfile}"' not in line
               for line in self.after_import.splitlines()):
            raise UnknownBootloader("this Armbian boot script chooses the board's tree by itself")

    def undo_notes(self) -> list[str]:
        return [NO_FINAL_NEWLINE] if self.system.text(SETTINGS)[-1:] not in ("", "\n") else []

    def write(self, text: str) -> None:
        self.system.write(SETTINGS, text.encode(errors="surrogateescape"))

    def our_line(self, trees: str) -> str:
        """It leads to /boot from the folder in which the script must find it.

        Allwinner's scripts try dtb/ first, and take their overlays from where they found the tree.
        At a partition's top ".." stays there, so a plain ../../ would be found from dtb/ too.
        """
        way_out = "../"
        if self.searches_vendors_folder(trees):
            has_overlays = self.system.path(f"{trees}/allwinner/overlay").is_dir()
            way_out = "overlay/../../../" if has_overlays else "../../"
        return f"fdtfile={way_out}{TREE_NAME}"

    def point_at_ours(self) -> None:
        line = self.our_line(TREES)
        if re.findall(r"(?m)^fdtfile=.*", self.system.text(SETTINGS))[-1:] != [line]:
            text = self.theirs
            self.write(text + ("" if text[-1:] in ("", "\n") else "\n") + line + "\n")

    def follow_kernel(self, target: Target) -> None:
        self.write(OUR_LINE.sub(f"{self.our_line(target.trees)}\n", self.system.text(SETTINGS)))

    def point_back(self, undo: list[str]) -> list[str]:
        text = self.system.text(SETTINGS)
        if ours := list(OUR_LINE.finditer(text)):
            was_last = ours[-1].end() == len(text)
            self.write(self.theirs.removesuffix("\n") if was_last and NO_FINAL_NEWLINE in undo
                       else self.theirs)
        is_free = is_in_use(self.system) and TREE_NAME not in self.system.text(SETTINGS)
        return [ADAPTED] if is_free else []

    def from_serial_console(self, board: str) -> list[str]:
        """The flag makes the variable read-only, so that armbianEnv.txt cannot change it."""
        return [f"setenv fdtfile {board}", "setenv .flags fdtfile:sr", "boot"]
