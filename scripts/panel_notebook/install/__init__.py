# SPDX-License-Identifier: GPL-2.0
"""panel-notebook install and uninstall: having the bootloader load an adapted tree, for good."""
import sys

from .. import Failure, printable

SAVED_CHOICE = "/etc/panel-notebook.json"
STATE = "/var/lib/panel-notebook"
BOOTLOADER = f"{STATE}/bootloader"  # the name of the one that was last served
ORIGINS = f"{STATE}/origins.json"
TREE_NAME = "panel-notebook.dtb"


class UnknownBootloader(Failure):
    """The system boots in a way that the command cannot serve. The message says which."""


class Overruled(UnknownBootloader):
    """Something would keep the bootloader from loading our tree. The message names it."""


class OtherBoard(Failure):
    """The saved choice is for another board than this. The message names both."""


def say(*lines: str) -> None:
    print(*lines, sep="\n", flush=True)


def warn(text: str) -> None:
    print(f"panel-notebook: {printable(text)}", file=sys.stderr, flush=True)
