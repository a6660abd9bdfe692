# SPDX-License-Identifier: GPL-2.0
"""The bootloaders, and which of them a system uses."""
from .. import BOOTLOADER, UnknownBootloader
from ..system import System
from .armbian import Armbian
from .bootloader import RUNNING_TREE, Bootloader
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
    """A system may hold the files of several. In a chroot or a folder, no running board tells."""
    check_is_mounted(system)
    found = [loader for loader in every(system) if loader.is_in_use()]
    if system.has(RUNNING_TREE):
        found = [loader for loader in found if loader.may_have_booted()]
    else:
        found = [loader for loader in found
                 if loader.name == system.text(BOOTLOADER).strip()] or found
    if not found:
        raise UnknownBootloader("/boot has no extlinux.conf and no boot script of Armbian's or "
                                "flash-kernel's, and the board does not boot through GRUB, "
                                "systemd-boot or a Pi's firmware")
    return next((loader for loader in found if loader.has_booted()), found[0])
