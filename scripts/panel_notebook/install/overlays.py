# SPDX-License-Identifier: GPL-2.0
"""The overlays of a choice: each kernel has its own of a kernel's, and we copy the user's."""
import re
from dataclasses import replace
from pathlib import Path

from . import boards
from .bootloaders.bootloader import Target
from .choice import Choice
from .system import System

MAX_BYTES = 16 << 20
RELEASE_IN_FOLDER = re.compile(r"\d+\.\d+\.\d[^/]*(?=/)")
IN_KERNELS_TREES = re.compile(r"/(?:boot/dtb|boot/firmware|.*/(?:dtb-|dtbs/|linux-image-)[^/]+|"
                              r".*/modules/[^/]+/dtb)/(.*)")


def came_with_a_kernel(system: System, overlay: Path) -> bool:
    """Users put files of their own into those folders too, where an upgrade deletes them."""
    within = IN_KERNELS_TREES.fullmatch(str(overlay))
    lists = system.glob("/var/lib/dpkg/info", "linux-*.list")
    return bool(within and (not lists or any(f"/{within[1]}\n" in system.text(name)
                                             for name in lists)))


def of_kernel(system: System, target: Target, overlay: Path) -> Path:
    """That kernel's file of the same name, if it has one."""
    name = RELEASE_IN_FOLDER.sub(lambda _: target.kernel, str(overlay))
    within = IN_KERNELS_TREES.fullmatch(name)
    names = [f"{folder}/{within[1]}" for folder in target.trees] if within else []
    return system.path(next((each for each in (*names, name) if system.has(each)), overlay))


def read(system: System, overlay: Path) -> bytes | None:
    """None if it is not there, or is no overlay. Adapting the tree then says why."""
    path = system.path(overlay)
    data = path.read_bytes() if path.is_file() and path.stat().st_size <= MAX_BYTES else b""
    return data if boards.is_whole(data) else None


def with_copies(system: System, choice: Choice) -> Choice:
    """A copy that the choice has stays, as anybody may since have written a file of that name."""
    copies = {}
    for overlay in choice.choices.overlays:
        if data := choice.copies.get(str(overlay)) or (
                not came_with_a_kernel(system, overlay) and read(system, overlay)):
            copies[str(overlay)] = data
    return replace(choice, copies=copies)


def changed(system: System, choice: Choice) -> list[str]:
    """Those whose files differ from the copies."""
    return [name for name, copy in choice.copies.items()
            if read(system, Path(name)) not in (None, copy)]
