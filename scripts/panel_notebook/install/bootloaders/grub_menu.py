# SPDX-License-Identifier: GPL-2.0
"""Reading the grub.cfg that update-grub writes, which has one command on each line."""
import re
import shlex
from dataclasses import dataclass, field

from .. import UnknownBootloader
from ..system import System

MENU = "/boot/grub/grub.cfg"
CUSTOM = "/boot/grub/custom.cfg"  # grub.cfg ends by reading it
ENVIRONMENT = "/boot/grub/grubenv"
DEVICETREE = re.compile(r"(?:^|;|\bthen\s)\s*devicetree\s+([^\s;]+)")


@dataclass
class Item:
    """An entry, a submenu, or the menu itself."""

    title: str = ""
    id: str = ""
    script: str = ""  # in /etc/grub.d, which wrote it
    is_submenu: bool = True
    items: list["Item"] = field(default_factory=list)
    files: dict[str, list[str]] = field(default_factory=dict)  # by the command that loads them
    trees: list[str] = field(default_factory=list)

    def all(self) -> list["Item"]:
        return [self, *(each for item in self.items for each in item.all())]

    def choose(self, default: str) -> "Item":
        """A number, a title or an id for each level. GRUB takes the first item for a wrong one."""
        if not self.is_submenu or not self.items:
            return self
        name, rest = (*re.split(r"(?<!>)>(?!>)", default, maxsplit=1), "")[:2]
        return next((item for number, item in enumerate(self.items)
                     if name.replace(">>", ">") in (str(number), item.title, item.id)),
                    self.items[0]).choose(rest)


def item_of(line: str, script: str) -> Item:
    try:
        words = shlex.split(line)
    except ValueError as error:
        raise UnknownBootloader(f"{MENU} has an entry that cannot be read") from error
    ids = [value for option, value in zip(words, words[1:])
           if option in ("--id", "$menuentry_id_option")]
    return Item(words[1], "".join(ids[:1]), script, words[0] == "submenu")


def read(system: System) -> Item:
    blocks, script = [Item()], ""
    for line in map(str.strip, f"{system.text(MENU)}\n{system.text(CUSTOM)}".splitlines()):
        if found := re.fullmatch(r"### (BEGIN|END) .*/(.*) ###", line):
            script = found[2] if found[1] == "BEGIN" else ""
        elif line.startswith("#"):
            continue
        elif re.match(r"(menuentry|submenu)\s", line):
            blocks[-1].items.append(item := item_of(line, script))
            if not line.endswith("}"):
                blocks.append(item)
        elif line.startswith("function ") and not line.endswith("}"):
            blocks.append(blocks[-1])
        elif line == "}":
            blocks = blocks[:-1] or blocks
        elif found := re.match(r"(linux|initrd)\s+(.+)", line):
            blocks[-1].files[found[1]] = found[2].split()
        else:
            blocks[-1].trees += DEVICETREE.findall(line)
    return blocks[0]


def defaults(system: System) -> list[str]:
    """That of the next boot alone, which grub-reboot sets, if there is one; and the lasting one."""
    saved = dict(re.findall(r"(?m)^(\w+)=(.+)", system.text(ENVIRONMENT)))
    named = "".join(re.findall(r'(?m)^\s*set default="(.*)"', system.text(MENU))[-1:])
    return [*filter(None, [saved.get("next_entry")]),
            saved.get("saved_entry", "") if named == "${saved_entry}" else named]
