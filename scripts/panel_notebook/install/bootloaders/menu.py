# SPDX-License-Identifier: GPL-2.0
"""Reading extlinux.conf as U-Boot does."""
import re
from dataclasses import dataclass, field

from .. import UnknownBootloader
from ..system import System
from .partition import Partition
from .bootloader import Entry

MENU = "/boot/extlinux/extlinux.conf"
SYNONYMS = {"linux": "kernel", "devicetree": "fdt", "devicetreedir": "fdtdir",
            "devicetree-overlay": "fdtoverlays"}


@dataclass
class Label:
    name: str
    lines: list[int] = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)


def is_generated(system: System) -> bool:
    return system.has("/usr/sbin/u-boot-update") and "u-boot-update" in system.text(MENU)


def split(line: str) -> tuple[str, str]:
    keyword, value = (*line.split(None, 1), "", "")[:2]
    return SYNONYMS.get(keyword.lower(), keyword.lower()), value.strip()


def labels(text: str) -> list[Label]:
    """With the default first."""
    found: list[Label] = []
    default = None
    for number, line in enumerate(text.partition("\0")[0].split("\n")):
        keyword, value = split(line)
        if keyword == "label":
            found.append(Label(value))
        elif keyword in ("default", "ontimeout"):
            default = value
        elif found and (keyword, value.lower()) == ("menu", "default"):
            default = found[-1].name
        elif found:
            found[-1].lines.append(number)
            found[-1].values.setdefault(keyword, value)
    if not found:
        raise UnknownBootloader(f"{MENU} has no label")
    return sorted(found, key=lambda label: label.name != default)


def find(partition: Partition, name: str) -> str:
    return partition.find(name if name.startswith("/") else f"{partition.prefix}extlinux/{name}")


def entry_of(label: Label, partition: Partition) -> Entry:
    values = dict(label.values)
    if named := re.search(r"(?:^| )initrd=(\S+)", values.get("append", "")):
        values.setdefault("initrd", named[1])
    image, initramfs, tree, folder = (find(partition, values[key]) if values.get(key) else None
                                      for key in ("kernel", "initrd", "fdt", "fdtdir"))
    overlays = tuple(find(partition, name) for name in values.get("fdtoverlays", "").split())
    return Entry(image, initramfs, tree, folder, overlays, values.get("append", ""))


def entries(partition: Partition) -> list[Entry]:
    if re.search(r"(?im)^\s*(menu\s+)?include\s", partition.system.text(MENU)):
        raise UnknownBootloader(f"{MENU} includes another file")
    return [entry_of(label, partition) for label in labels(partition.system.text(MENU))]
