# SPDX-License-Identifier: GPL-2.0
"""What the ways of booting share for which the command only prints the steps.

The steps start from the kernel's own tree, in a hook, so that they hold after an upgrade.
"""
from abc import ABC, abstractmethod

from ..system import System

# Not our own tree's name, as uninstall must leave these files alone.
NAME = "board-with-panel"
KERNEL_HOOK = f"/etc/kernel/postinst.d/zz-{NAME}"
ADAPT_NEWEST = 'panel-notebook adapt "/usr/lib/linux-image-$newest"'


def hook(path: str, body: str) -> str:
    return f"cat >{path} <<'END'\n#!/bin/sh\n{body}END\nchmod 755 {path}\n"


def for_newest_kernel(commands: str, output: str) -> str:
    """If adapt fails, the file goes, and the kernel's package is installed all the same."""
    removed = KERNEL_HOOK.replace("postinst", "postrm")
    return hook(KERNEL_HOOK, "newest=$(linux-version list | linux-version sort | tail -n 1)\n"
                f"{commands} ||\n    rm -f {output}\n") + (
        f"mkdir -p /etc/kernel/postrm.d\nln -sf {KERNEL_HOOK} {removed}\n{KERNEL_HOOK}\n")


class ByHand(ABC):
    name: str

    def __init__(self, system: System) -> None:
        self.system = system

    @abstractmethod
    def is_installed(self) -> bool:
        ...

    def has_booted(self) -> bool:
        """Then it counts before any files for U-Boot."""
        return self.is_installed() and self.system.has("/sys/firmware/efi")

    @abstractmethod
    def steps(self, board: str, arguments: str) -> str:
        """For root's shell. The board's tree and adapt's arguments come quoted."""
