# SPDX-License-Identifier: GPL-2.0
"""Going back to the board's own tree."""
from contextlib import suppress
from pathlib import Path

from .. import Failure, printable
from . import SAVED_CHOICE, TREE_NAME, UnknownBootloader, boards, hooks, say, warn, bootloaders
from . import choice as saved
from .choice import Choice
from .command import check_packages, say_changes
from .next_boot import NextBoot
from .update import forget_trees
from .system import System
from .bootloaders.partition import check_is_mounted
from .bootloaders.bootloader import Target, packaged_trees


def point_settings_back(system: System, choice: Choice | None) -> None:
    for loader in bootloaders.every(system):
        loader.point_back(choice.undo if choice else [])
        if loader.passes_firmware_tree:
            forget_trees(loader)


def point_back(system: System, choice: Choice | None) -> NextBoot | None:
    """Returns the next boot, unless that is not for us to know, or not yet."""
    board = choice.board if choice else None
    try:
        loader = bootloaders.find(system)
        before = NextBoot.read(loader, board)
        old_faults = before.missing_files()
    except UnknownBootloader:
        point_settings_back(system, choice)
        return None

    point_settings_back(system, choice)
    if any(entry.is_ours for entry in loader.entries(board)):
        loader.rewrite()
    if system.to_run:
        return None
    if any(entry.is_ours for entry in loader.entries(board)):
        raise Failure(f"{loader.name} still loads {TREE_NAME}: name the board's own tree there in "
                      "its place, and run this again")
    boot = NextBoot.read(loader, board)
    if system.changed:
        boot.check(before, [each for each in boot.missing_files() if each not in old_faults])
    for fault in boot.missing_files():
        warn(f"the board may not boot, as before this run: {fault}")
    return boot


def disarm(system: System, choice: Choice | None) -> None:
    """For when the bootloader's program cannot be run: our files get the kernels' own trees."""
    point_settings_back(system, choice)
    with suppress(UnknownBootloader):
        loader = bootloaders.find(system)
        if loader.passes_firmware_tree:
            return
        board = choice.board if choice else loader.board() or TREE_NAME
        for entry in loader.entries(board):
            kernel = entry.kernel(system)
            target = Target(kernel, (packaged_trees(kernel), "/boot/dtb"), TREE_NAME)
            if entry.tree and entry.is_ours:
                system.write(entry.tree, system.read(boards.own_tree(system, target, board)) or b"")


def remove_the_rest(system: System) -> None:
    for loader in bootloaders.every(system):
        forget_trees(loader)
    hooks.remove(system)
    system.remove(SAVED_CHOICE)


def undo(system: System) -> NextBoot | None:
    with system.all_or_nothing():
        check_packages(system)
        boot = point_back(system, saved.load_if_usable(system))
        remove_the_rest(system)
    return boot


def run(root: Path, is_leaving: bool) -> int:
    """is_leaving: the command's package is being removed, so there will be no second try."""
    system = System.open(root)
    with system.locked():
        if not system.glob("/boot", "*") and not system.has(SAVED_CHOICE):
            say("Nothing was installed.")
            return 0
        check_is_mounted(system)
        try:
            boot = undo(system)
        except Failure as cause:
            if not is_leaving:
                raise
            warn(f"uninstall could not finish: {cause}")
            system, boot = System(system.root), None
            disarm(system, saved.load_if_usable(system))
            remove_the_rest(system)
            warn(f"any {TREE_NAME} that the bootloader still names now holds the board's own tree")

    say_changes(system)
    if system.to_run:
        say("What the next boot loads is not known until those have run, and a tree of ours stays",
            "while the bootloader names it. Then run this again.")
    elif system.changed:
        say(*([printable(f"The next boot is {boot}.")] if boot else []),
            "The board's own tree is used from the next boot.")
    else:
        say("Nothing was installed.")
    return 0
