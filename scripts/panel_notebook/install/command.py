# SPDX-License-Identifier: GPL-2.0
"""The steps of install, in an order in which the board boots after each."""
import shlex
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from .. import Failure, panels, printable
from ..adapt import BOARD_IS_UNFIT, CHOICE_IS_MISSING, Unfit, Unsettled
from ..adapt.choices import Choices
from ..datasheets import Panel
from . import SAVED_CHOICE, UnknownBootloader, boards, hooks, kernels, say, warn, ways
from . import choice as saved
from .choice import Choice
from .next_boot import NextBoot
from .settle import Outcome, Settler
from .system import System
from .ways.by_hand import NAME
from .ways.way import Way, packaged_trees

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
    if other := ways.by_hand(system):
        return (f"Nothing was changed. Run these lines as root, which hold after an upgrade too. "
                f"Each kernel needs the module.{note}\n\n{other.steps(name, arguments)}")
    return (f"Nothing was changed. To do it by hand, now and after each kernel upgrade, run\n"
            f"  panel-notebook adapt {printable(folder)}/{name} -o /boot/{NAME}.dtb {arguments}\n"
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


def say_plan(way: Way, choice: Choice, first: Outcome) -> None:
    own = boards.own_tree(way.system, first.target, choice.board)
    say(*first.report,
        printable(f"That is the tree of Linux {first.target.kernel}, for {way.name}."),
        "To undo this, run 'panel-notebook uninstall'. If Linux does not come up, stop U-Boot on",
        "the serial console, and boot once with the board's own tree:",
        *(printable(f"  {line}") for line in way.from_serial_console(choice.board, own)), "")


def apply(settler: Settler, old: Choice | None, is_edited: bool) -> None:
    way, choice, system = settler.way, settler.choice, settler.way.system
    way.check(choice)
    say_plan(way, choice, settler.outcomes()[0])
    before = NextBoot.read(way, choice.board)
    with system.all_or_nothing():
        hooks.add(system)
        outcomes = settler.settle()
        boot = None if system.dry_run or system.to_run else settler.read_back(outcomes, before)
        settler.seen.save(system)
        if is_edited:
            system.write(SAVED_CHOICE, choice.saved())
    hooks.ask_for_needs(system)
    say_changes(system)

    if old and (dropped := saved.dropped(old.choices, choice.choices)):
        say(printable(f"The saved choice no longer has: {dropped}"))
    for outcome in outcomes:
        if outcome.why_dark:
            then = "its display will wait" if settler.awaits_module() else "boots its own tree"
            warn(f"Linux {outcome.target.kernel} will not light the panel, and {then}, as "
                 + outcome.why_dark)
    if system.has("/etc/os-release") and not system.has("/var/lib/dpkg"):
        warn("this system has no dpkg, so run 'panel-notebook install' after each kernel upgrade")
    if boot:
        say(printable(f"The next boot is {boot}."))
    elif not system.dry_run:
        say("What the next boot loads is not known until those have run. Then run",
            "'panel-notebook install' there, which reads it back.")
        return
    if not system.dry_run:
        say("Reboot, and then run 'panel-notebook status'." if system.changed else
            "Nothing needed a change.")


def install_in(system: System, panel: Panel | None, board: str | None, choices: Choices) -> int:
    from . import trees
    choices = replace(choices, overlays=[path.absolute() if system.is_running else Path("/") / path
                                         for path in choices.overlays])
    is_edited = bool(panel or board or choices.options())
    if panel:
        old = saved.load_if_usable(system)
    elif old := saved.load(system):
        panel, choices = panels.find(old.panel.name), saved.amended(old.choices, choices)
    else:
        raise Failure(f"{SAVED_CHOICE} does not exist yet: give a PANEL")

    panel = panels.fitted(panel, choices.edid, choices.pwm_hz)
    check_packages(system)
    keeps_board = old and not board
    board = board or (old.board if old else None)
    try:
        way = ways.find(system)
        board = board or way.board()
        if not (targets := way.targets(board)):
            raise Failure("/boot has no kernel: mount it, or give --root")
        board = board or trees.running_board(system, boards.folder_of(system, targets[0]))
        seen = boards.Seen.load(way, board) if keeps_board else boards.Seen.now(way)
        apply(Settler(way, Choice(panel, board, choices, old.undo if old else []), seen, True), old,
              is_edited)
    except UnknownBootloader as cause:
        warn(f"{cause}, which this command does not set up")
        print("", steps_by_hand(system, panel, board, choices), sep="\n", end="", file=sys.stderr)
        return BOOTLOADER_IS_UNKNOWN
    except Unfit as cause:
        warn(str(cause))
        return BOARD_IS_UNFIT
    except Unsettled as cause:
        print(f"panel-notebook: {cause}", file=sys.stderr)
        return CHOICE_IS_MISSING
    return 0


def install(panel: Panel | None, board: str | None, choices: Choices, root: Path,
            dry_run: bool) -> int:
    system = System.open(root, dry_run)
    with system.locked():
        return install_in(system, panel, board, choices)
