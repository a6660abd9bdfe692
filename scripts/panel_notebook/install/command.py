# SPDX-License-Identifier: GPL-2.0
"""The steps of install, in an order in which the board boots after each."""
import shlex
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from .. import Failure, panels, printable
from ..adapt import BOARD_IS_UNFIT, CHOICE_IS_MISSING, Unfit, ChoiceMissing
from ..adapt.choices import Choices
from ..datasheets import Panel
from . import (SAVED_CHOICE, Overruled, UnknownBootloader, boards, bootloaders, hooks, kernels,
               overlays, say, warn)
from . import choice as saved
from .bootloaders.bootloader import Bootloader, packaged_trees
from .choice import Choice
from .next_boot import NextBoot
from .outcome import Outcome
from .system import System
from .update import Updater

BOOTLOADER_IS_UNKNOWN = 2


def check_packages(system: System) -> None:
    """u-boot-update would make such a kernel the default, though it has no initramfs yet."""
    if names := kernels.unfinished(system):
        raise Failure(f"dpkg has not finished with {', '.join(names)}, so nothing was changed: run "
                      "'sudo apt --fix-broken install', and then this again")


def steps_by_hand(system: System, panel: Panel, board: str | None, choices: Choices) -> str:
    from . import trees
    folder = packaged_trees("".join(kernels.installed(system)[:1]) or "RELEASE")
    with suppress(Failure):
        board = board or trees.running_board(system, folder)
    name, arguments = (printable(shlex.join(words)) for words in (
        [board or "BOARD.dtb"], [panel.name, *choices.arguments()]))
    note = "" if board else f"\nFor BOARD.dtb, write the name of the board's tree in {folder}."
    return (f"Nothing was changed. To do it by hand, now and after each kernel upgrade, run\n"
            f"  panel-notebook adapt {printable(folder)}/{name} -o /boot/board-with-panel.dtb "
            f"{arguments}\n"
            f"and have the bootloader load that file in place of the board's own tree.{note}\n")


def say_changes(system: System) -> None:
    copied = [line for line in system.changed if f"{hooks.COPY}/" in line]
    if system.changed:
        say(*(printable(line) for line in dict.fromkeys(system.changed) if line not in copied),
            *(f"{line.partition(' /')[0]} a copy of this command in {hooks.COPY}"
              for line in copied[:1]))
    if system.to_run:
        say("", "Would run:" if system.dry_run else f"Now run these in {system.root}, as root:",
            *(f"  {command}" for command in system.to_run))


def warn_of(outcome: Outcome, awaits_module: bool = False) -> None:
    kernel = outcome.target.kernel
    if outcome.why_dark:
        then = "its display will wait" if awaits_module else "boots its own tree"
        warn(f"Linux {kernel} will not light the panel, and {then}, as {outcome.why_dark}")
    elif outcome.doubt:
        warn(f"Linux {kernel} keeps its tree, but a new kernel would not light the panel, as "
             + outcome.doubt)
    for text in outcome.warnings:
        warn(text)


def say_plan(loader: Bootloader, choice: Choice, first: Outcome) -> None:
    own = boards.own_tree(loader.system, first.target, choice.board)
    say(*first.report,
        printable(f"That is the tree of Linux {first.target.kernel}, for {loader.name}."),
        "To undo this, run 'panel-notebook uninstall'.",
        *map(printable, loader.rescue_steps(choice.board, own)), "")


def warn_of_later_kernels(system: System, kernel: str) -> None:
    if system.has("/etc/os-release") and not system.has("/var/lib/dpkg"):
        warn("this system has no dpkg, so run 'panel-notebook install' after each kernel upgrade")
    elif package := kernels.missing_meta_package(system, kernel):
        warn(f"the next kernel will come without headers, and so without the module: run 'sudo apt "
             f"install {package}'")


def carry_out(updater: Updater, must_save: bool) -> tuple[list[Outcome], NextBoot | None]:
    """Also returns the next boot, if that can be known yet."""
    choice, system = updater.choice, updater.loader.system
    before = updater.next_boot()
    with system.all_or_nothing():
        hooks.add(system)
        if system.is_running and not system.dry_run and hooks.build_modules(system):
            updater.known.clear()
        outcomes = updater.update()
        updater.refresh_initramfs(outcomes)
        boot = None if system.dry_run or system.to_run else updater.read_back(outcomes, before)
        updater.seen.save(system)
        if must_save:
            system.write(SAVED_CHOICE, choice.saved())
    return outcomes, boot


def apply(updater: Updater, old: Choice | None, is_edited: bool) -> None:
    loader, choice, system = updater.loader, updater.choice, updater.loader.system
    if other := loader.foreign_default():
        raise Overruled(f"{other}: make an entry for one of this system's kernels the default")
    loader.check(choice)
    say_plan(loader, choice, updater.outcomes()[0])
    outcomes, boot = carry_out(updater, is_edited or not old or choice.copies != old.copies)
    hooks.ask_for_needs(system)
    say_changes(system)

    if old and (dropped := saved.dropped(old.choices, choice.choices)):
        say(printable(f"The saved choice no longer has: {dropped}"))
    for name in overlays.changed(system, choice):
        warn(f"{name} has changed, and the tree has the saved copy: to take the file, run "
             + shlex.join(["panel-notebook", "install", "--overlay", name]))
    for outcome in outcomes:
        warn_of(outcome, updater.awaits_module())
    warn_of_later_kernels(system, outcomes[0].target.kernel)
    if system.dry_run:
        return
    if not boot:
        say("What the next boot loads is not known until those have run. Then run",
            "'panel-notebook install' there, which reads it back.")
        return
    say(printable(f"The next boot is {boot}."))
    if outcomes[0].why_dark and not updater.awaits_module():
        raise Failure("the choice is saved, but the panel stays dark until that kernel has the "
                      "module")
    say("Reboot, and then run 'panel-notebook status'." if system.changed else
        "Nothing needed a change.")


def install_in(system: System, panel: Panel | None, board: str | None, choices: Choices) -> int:
    from . import trees
    choices = replace(choices, overlays=[path.absolute() if system.is_running else Path("/") / path
                                         for path in choices.overlays])
    is_edited = bool(panel or board or choices.options())
    given = set(map(str, choices.overlays))
    if panel:
        old = saved.load_if_usable(system)
    elif old := saved.load(system):
        panel, choices = panels.find(old.panel.name), old.choices.amended(choices)
        if board not in (None, old.board):
            choices = replace(choices, is_saved=False)
    else:
        raise Failure(f"{SAVED_CHOICE} does not exist yet: give a PANEL")

    panel = choices.fit(panel)
    check_packages(system)
    keeps_board = old and not board
    board = board or (old.board if old else None)
    try:
        loader = bootloaders.find(system)
        board = board or loader.board()
        if not (targets := loader.targets(board)):
            raise Failure("/boot has no kernel: mount it, or give --root")
        board = board or trees.running_board(system, boards.folder_of(system, targets[0]))
        seen = boards.Seen.load(loader, board) if keeps_board else boards.Seen.now(loader)
        # An overlay that is given again is read again, if its file is still there.
        copies = {name: data for name, data in (old.copies if old else {}).items()
                  if name not in given or not system.has(name)}
        choice = Choice(panel, board, choices, old.undo if old else [], copies)
        apply(Updater(loader, overlays.with_copies(system, choice), seen, True), old, is_edited)
    except Overruled as cause:
        warn(f"nothing was changed, as {cause}")
        return BOOTLOADER_IS_UNKNOWN
    except UnknownBootloader as cause:
        warn(f"{cause}, which this command does not set up")
        print("", steps_by_hand(system, panel, board, choices), sep="\n", end="", file=sys.stderr)
        return BOOTLOADER_IS_UNKNOWN
    except Unfit as cause:
        warn(str(cause))
        return BOARD_IS_UNFIT
    except ChoiceMissing as cause:
        print(f"panel-notebook: {cause}", file=sys.stderr)
        return CHOICE_IS_MISSING
    return 0


def install(panel: Panel | None, board: str | None, choices: Choices, root: Path,
            dry_run: bool) -> int:
    system = System.open(root, dry_run)
    with system.locked():
        return install_in(system, panel, board, choices)
