# SPDX-License-Identifier: GPL-2.0
"""Armbian's boot script, which loads ${fdtfile} from /boot/dtb after it has read armbianEnv.txt."""
import re
from pathlib import Path

from .. import TREE_NAME, UnknownBootloader
from ..choice import Choice
from . import script
from .one_tree import OURS, REPLACED, OneTree
from .bootloader import Entry

SETTINGS = "/boot/armbianEnv.txt"
OUR_LINE = re.compile(rf"(?m)^fdtfile=\S*\.\./{re.escape(TREE_NAME)}\r?$\n?")
THEIR_LINE = re.compile(r"(?m)^([ \t]*)fdtfile=")
# From the folder in which a script looks for trees, to /boot.
WAYS_OUT = ("../", "../../", "overlay/../../../")
# Release 0.1.0 added our line at the file's end, and noted this in the saved choice.
NO_FINAL_NEWLINE = "armbianEnv.txt had no final newline"


def with_our_line(theirs: str, way_out: str) -> str:
    """armbian-config reads only one fdtfile line, and U-Boot reads nothing after a NUL."""
    head, nul, tail = theirs.partition("\0")
    at = first.start() if (first := THEIR_LINE.search(head)) else 0
    return (f"{head[:at]}fdtfile={way_out}{TREE_NAME}\n"
            + THEIR_LINE.sub(rf"\1{REPLACED}", head[at:]) + nul + tail)


class Armbian(OneTree):
    name = "Armbian's boot script"
    overlay_setting = "overlays or user_overlays in armbianEnv.txt"
    drops_all_overlays = True
    settings = SETTINGS

    def is_in_use(self) -> bool:
        return self.system.has(SETTINGS) and "armbianEnv.txt" in script.text_of(self.partition)

    def entries(self, board: str | None) -> list[Entry]:
        return [script.follow(self.partition, board).entry]

    def theirs(self, undo: list[str] = []) -> str:
        """The settings without our change. A tree that the user has named since then wins."""
        text = self.system.text(SETTINGS)
        was_last = any(line.end() == len(text) for line in OUR_LINE.finditer(text))
        head, nul, tail = OUR_LINE.sub("", text).partition("\0")
        if THEIR_LINE.search(head):
            head = re.sub(rf"(?m)^[ \t]*{REPLACED}.*\n?", "", head)
        text = head.replace(REPLACED, "fdtfile=") + nul + re.sub(
            rf"fdtfile=\S*{re.escape(TREE_NAME)}\n", "", tail.replace(REPLACED, "fdtfile="))
        return text.removesuffix("\n") if was_last and NO_FINAL_NEWLINE in undo else text

    def board(self) -> str | None:
        return script.imported(self.theirs()).get("fdtfile", "").strip() or None

    def folder(self) -> str:
        return "/boot/dtb"

    def trial(self, settings: str, board: str) -> tuple[str | None, set[Path]]:
        """The tree that the script would load, and the folders in which it looks for overlays."""
        shell = script.follow(self.partition, board, {
            OURS: "", self.system.name(self.system.path(SETTINGS)):
            settings.partition("\0")[0] + "\noverlays=any\n"})
        folders = {self.system.path(name).parent for name in shell.asked_for
                   if name.endswith(".dtbo")}
        return shell.entry.tree, {folder for folder in folders if folder.is_dir()}

    def pointed(self, choice: Choice) -> str:
        """Some scripts take their overlays from wherever they found the tree."""
        theirs = self.theirs(choice.undo)
        overlays = self.trial(theirs, choice.board)[1]
        for settings in (with_our_line(theirs, way_out) for way_out in WAYS_OUT):
            tree, folders = self.trial(settings, choice.board)
            if tree == OURS and overlays <= folders:
                return settings
        if not self.system.has(self.folder()):
            raise UnknownBootloader("/boot/dtb is missing, so the boot script finds no tree")
        raise UnknownBootloader(f"no fdtfile makes this Armbian boot script load {OURS} and keep "
                                "its overlays")

    def after_failed_overlay(self, board: str) -> str | None:
        """Most of these scripts then load the tree again."""
        if script.follow(self.partition, board, overlays_apply=False).entry.overlays:
            return None
        return ("the boot goes on without any overlay: mend it, or take it out of "
                + self.overlay_setting)

    def check(self, choice: Choice) -> None:
        """A script may ask U-Boot which board this is, and no reading can follow that."""
        sets_it = rf'^[^#]*setenv fdtfile "?(\S*/)?{re.escape(Path(choice.board).name)}'
        if any(re.search(sets_it, line) and not re.search(r'-[zn] "\$\{fdtfile\}"', line) for line
               in script.text_of(self.partition).rpartition("env import")[2].splitlines()):
            raise UnknownBootloader("this Armbian boot script chooses the board's tree by itself")
        if script.imported(self.theirs()).get("fdtdir"):
            raise UnknownBootloader("armbianEnv.txt sets an fdtdir of its own")
        self.pointed(choice)

    def point_at_ours(self, choice: Choice) -> None:
        self.system.edit(SETTINGS, self.pointed(choice))

    def point_back(self, undo: list[str]) -> None:
        if self.system.has(SETTINGS):
            self.system.edit(SETTINGS, self.theirs(undo))

    def from_serial_console(self, board: str, own_tree: str) -> list[str]:
        """The flag makes the variable read-only, so that armbianEnv.txt cannot change it."""
        return [f"setenv fdtfile {board}", "setenv .flags fdtfile:sr", "boot"]
