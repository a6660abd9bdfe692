# SPDX-License-Identifier: GPL-2.0
"""The bootloaders, and which of them a system uses."""
from .. import UnknownBootloader
from ..system import System
from .armbian import Armbian
from .bootloader import Bootloader
from .extlinux import Extlinux
from .flash_kernel import FlashKernel
from .grub import Grub
from .partition import check_is_mounted
from .raspberry_pi import RaspberryPi
from .systemd_boot import SystemdBoot
from .u_boot_menu import UBootMenu

# In U-Boot's order: an extlinux.conf, a script, and then EFI. A Pi's firmware may start any.
BOOTLOADERS: tuple[type[Bootloader], ...] = (UBootMenu, Extlinux, Armbian, FlashKernel,
                                             SystemdBoot, Grub, RaspberryPi)


def every(system: System) -> list[Bootloader]:
    return [kind(system) for kind in BOOTLOADERS]


def find(system: System) -> Bootloader:
    check_is_mounted(system)
    if found := [loader for loader in every(system) if loader.is_in_use()]:
        return next((loader for loader in found if loader.has_booted()), found[0])
    raise UnknownBootloader("/boot has no extlinux.conf, no boot script of Armbian's or "
                            "flash-kernel's, and no settings for GRUB, systemd-boot or a Pi")
