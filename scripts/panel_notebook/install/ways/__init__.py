# SPDX-License-Identifier: GPL-2.0
"""The ways of booting, and which of them a system uses."""
from .. import UnknownBootloader
from ..system import System
from .armbian import Armbian
from .by_hand import ByHand
from .extlinux import Extlinux
from .flash_kernel import FlashKernel
from .grub import Grub
from .partition import check_is_mounted
from .raspberry_pi import RaspberryPi
from .systemd_boot import SystemdBoot
from .u_boot_menu import UBootMenu
from .way import Way


def served(system: System) -> list[Way]:
    """In U-Boot's order, which prefers an extlinux.conf to a script."""
    return [UBootMenu(system), Extlinux(system), Armbian(system), FlashKernel(system)]


def by_hand(system: System) -> ByHand | None:
    """The one in use, if it is none of the above."""
    ways = [RaspberryPi(system), SystemdBoot(system), Grub(system)]
    found = [way for way in ways if way.has_booted()]
    if not found and not any(way.is_in_use() for way in served(system)):
        found = [way for way in (*ways[1:], ways[0]) if way.is_installed()]
    return found[0] if found else None


def find(system: System) -> Way:
    check_is_mounted(system)
    if other := by_hand(system):
        raise UnknownBootloader(f"this system boots through {other.name}")
    for way in served(system):
        if way.is_in_use():
            return way
    raise UnknownBootloader("/boot has no extlinux.conf, and no boot script of Armbian's or "
                            "flash-kernel's")
