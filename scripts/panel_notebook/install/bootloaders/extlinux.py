# SPDX-License-Identifier: GPL-2.0
"""An extlinux.conf that no program rewrites. Only its default entry gets our tree."""
import re

from .. import TREE_NAME, UnknownBootloader
from ..choice import Choice
from . import menu
from .menu import MENU
from .one_tree import REPLACED, OneTree
from .bootloader import Entry, Target

OUR_LINE = re.compile(rf"[ \t]*fdt (/boot)?/{re.escape(TREE_NAME)}\r?")
FOLDER_AND_BOARD = re.compile(r"(.*/(?:dtbs?|[^/]*\d+\.\d+\.\d[^/]*))/(.*)|(.*)/(.*)")


def names_a_tree(line: str) -> bool:
    return menu.split(line)[0] == "fdt"


class Extlinux(OneTree):
    name = "extlinux.conf"
    overlay_setting = "fdtoverlays in extlinux.conf"
    settings = MENU

    def is_in_use(self) -> bool:
        return self.system.has(MENU) and not menu.is_generated(self.system)

    def entries(self, board: str | None) -> list[Entry]:
        return menu.entries(self.partition)

    def theirs(self) -> list[str]:
        """The file's lines without our change. A tree that the user has named since then wins."""
        text = self.system.text(MENU)
        lines = text.split("\n")
        if TREE_NAME not in text and REPLACED not in text:
            return lines
        gone = {number for number, line in enumerate(lines) if OUR_LINE.fullmatch(line)}
        replaced = [number for number, line in enumerate(lines) if line.startswith(REPLACED)]
        for label in menu.labels(text):
            own = {*label.lines}
            if any(names_a_tree(lines[number]) for number in own - gone):
                gone |= own & {*replaced}
            elif replaced and own.isdisjoint(replaced):
                # The user has copied our line into another entry.
                for number in own & gone:
                    lines[number] = lines[replaced[0]]
                gone -= own
        return [line.removeprefix(REPLACED) for number, line in enumerate(lines)
                if number not in gone]

    def folder_and_board(self) -> tuple[str, str | None]:
        values = menu.labels("\n".join(self.theirs()))[0].values
        folder, board = values.get("fdtdir", f"{self.partition.prefix}dtb"), None
        if found := FOLDER_AND_BOARD.fullmatch(values.get("fdt", "")):
            folder, board = found[1] or found[3] or "/", found[2] or found[4]
        if board == TREE_NAME:
            raise UnknownBootloader(f"{MENU} names a {TREE_NAME} that no program keeps up to date")
        return menu.find(self.partition, folder), board

    def folder(self) -> str:
        return self.folder_and_board()[0]

    def board(self) -> str | None:
        return self.folder_and_board()[1]

    def early_target(self, kernel: str) -> Target | None:
        """An entry that names its kernel's release does not follow a new kernel."""
        image = menu.labels(self.system.text(MENU))[0].values.get("kernel", "")
        return None if re.search(r"\d\.\d", image) else super().early_target(kernel)

    def point_at_ours(self, choice: Choice) -> None:
        """U-Boot prefers fdt to fdtdir, and a second fdt would end the label."""
        lines = self.theirs()
        own = menu.labels("\n".join(lines))[0].lines
        replaced = [number for number in own if names_a_tree(lines[number])]
        at = next((number for number in (*replaced, *own) if lines[number].strip()), len(lines))
        indent = re.sub(r"(?s)\S.*", "", "".join(lines[at:at + 1]))
        for number in replaced:
            lines[number] = REPLACED + lines[number]
        lines.insert(at, f"{indent}fdt {self.partition.prefix}{TREE_NAME}")
        self.system.edit(MENU, "\n".join(lines))

    def point_back(self, undo: list[str]) -> None:
        if self.is_in_use():
            self.system.edit(MENU, "\n".join(self.theirs()))
