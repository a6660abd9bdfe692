# SPDX-License-Identifier: GPL-2.0
"""The file system that U-Boot reads: the root, or /boot if that is a partition."""
import os
from dataclasses import dataclass

from ... import Failure
from .. import ORIGINS, TREE_NAME
from ..system import System

EFI_FOLDERS = ("/efi", "/boot/efi")


def mount_options(system: System) -> list[str] | None:
    """Of /boot, if fstab lists it."""
    rows = (line.partition("#")[0].split() for line in system.text("/etc/fstab").splitlines())
    return next(("".join(row[3:4]).split(",") for row in rows
                 if len(row) > 1 and row[1].rstrip("/") == "/boot"), None)


def check_is_mounted(system: System) -> None:
    """An image that is being built may have its fstab before it has its partitions."""
    try:
        is_booted = system.is_running and os.path.samefile("/", "/proc/1/root")
    except OSError:
        is_booted = False
    if not system.glob("/boot", "*") or (is_booted and mount_options(system) is not None
                                         and " /boot " not in system.text("/proc/self/mounts")):
        raise Failure("/boot is empty or not mounted, so the bootloader's files are out of reach: "
                      "mount it, and run this again")
    # Only a tree of ours shows that the bootloader needs one of these.
    for folder in ("/boot/firmware", *EFI_FOLDERS):
        if f'"{folder}/' in system.text(ORIGINS) and not (
                system.has(folder) and os.listdir(system.path(folder))):
            raise Failure(f"{folder} is empty or not mounted, so the bootloader's files are out "
                          "of reach: mount it, and run this again")


@dataclass(frozen=True)
class Partition:
    system: System
    mount: str  # "/boot", or nothing

    @classmethod
    def of(cls, system: System) -> "Partition":
        """Armbian on eMMC binds the boot folder of another partition, which is like a root's."""
        options = mount_options(system)
        is_separate = system.path("/boot").stat().st_dev != system.root.stat().st_dev or (
            options is not None and not system.is_running)
        return cls(system, "/boot" if is_separate and "bind" not in (options or ()) else "")

    @property
    def prefix(self) -> str:
        """U-Boot's name for /boot."""
        return "/" if self.mount else "/boot/"

    def find(self, name: str) -> str:
        """From U-Boot's name to the system's. No link and no '..' leads off the partition."""
        top = System(self.system.path(self.mount or "/"))
        folder, _, last = name.rpartition("/")
        # A link in the place of our tree is still ours to replace.
        return self.system.name(top.path(folder) / last if last == TREE_NAME else top.path(name))
