# SPDX-License-Identifier: GPL-2.0
"""panel-notebook kernel-hook: what the hooks run when a kernel, its trees or the module change."""
import os
from pathlib import Path

from .. import Failure, printable
from . import (SAVED_CHOICE, OtherBoard, UnknownBootloader, boards, bootloaders, hooks, kernels,
               origins, outcome, overlays, say, warn)
from . import choice as saved
from .bootloaders.bootloader import Bootloader
from .bootloaders.partition import check_is_mounted
from .choice import Choice
from .command import warn_of
from .outcome import Outcome
from .system import System
from .uninstall import disarm, point_back, point_settings_back
from .update import Updater, forget_trees, write_trees

# after-packages makes this file, and runs the step each time that dpkg ends until it is gone.
DUE = "/run/panel-notebook.due"


def tell(system: System, choice: Choice, outcomes: list[Outcome], is_final: bool) -> int:
    """Under dpkg, a module that is missing may yet be built before the last step."""
    for each in outcomes:
        if each.origin and f"Wrote {system.name(system.own_path(each.target.ours))}" in (
                system.changed):
            say(printable(f"panel-notebook: adapted {choice.board} of Linux {each.target.kernel} "
                          f"for {choice.panel.label}"))
        if is_final or not each.lacks_module:
            warn_of(each)
    return hooks.FELL_BACK if outcomes[0].why_dark else 0


def mark_done(system: System) -> None:
    system.own_path(DUE).unlink(missing_ok=True)


def apply(system: System, stored: Choice, new_kernel: str | None) -> int:
    loader, choice = bootloaders.find(system), overlays.with_copies(system, stored)
    updater = Updater(loader, choice, boards.Seen.load(loader, choice.board))
    if new_kernel:
        # The hooks of the initramfs and the bootloader come after this one.
        if not (target := loader.early_target(new_kernel)):
            return 0
        write_trees(loader, outcomes := updater.outcomes([target]))
        return tell(system, choice, outcomes, not kernels.in_package_script())

    outcomes = updater.outcomes()
    updater.seen.save(system)
    if choice != stored and any(each.report for each in outcomes):
        system.write(SAVED_CHOICE, choice.saved())
    if kernels.unfinished(system) or loader.is_pending():
        write_trees(loader, outcomes)
        forget_trees(loader, keep=outcomes)
        # A kernel that is only unpacked, or on its way out, is a moment in a run that goes on.
        names = kernels.unfinished(system, kernels.FAILED)
        if not names or kernels.in_package_script():
            return 0
        warn(f"dpkg has not finished with {', '.join(names)}, so the board may not boot: before "
             "you reboot, run 'sudo apt --fix-broken install'")
        return tell(system, choice, outcomes, True)

    loader.check(choice)
    if other := loader.foreign_default():
        warn(f"the next boot may not light the panel, as {other}")
    before = updater.next_boot()
    status = tell(system, choice, outcomes := updater.update(), True)
    updater.refresh_initramfs(outcomes)
    if not system.to_run:
        updater.read_back(outcomes, before)
    if not any(each.doubt for each in outcomes):
        mark_done(system)
    return status


def keep_good_trees(loader: Bootloader, board: str, cause: Failure, new_kernel: str | None) -> int:
    """For when the saved choice cannot be read. Each kernel that has no good tree gets its own."""
    boards.Seen.load(loader, board).check_named(loader, board)
    targets = (loader.early_target(new_kernel),) if new_kernel else tuple(loader.targets(board))
    outcomes = [outcome.after_failure(loader, target, board, None, cause)
                for target in targets if target]
    write_trees(loader, outcomes)
    if not new_kernel and not kernels.unfinished(loader.system):
        if any(not each.origin for each in outcomes[:1]):
            loader.rewrite()
        mark_done(loader.system)
    for each in outcomes:
        warn_of(each)
    return hooks.FELL_BACK


def step_aside(system: System, choice: Choice | None, cause: Failure, is_early: bool) -> int:
    """The bootloader takes the board's own tree again, until install or a later step mends it."""
    if is_early:
        point_settings_back(system, choice)
    elif kernels.unfinished(system):
        disarm(system, choice)
    else:
        try:
            with system.all_or_nothing():
                point_back(system, choice)
        except Failure as failure:
            warn(str(failure))
            disarm(system, choice)
        mark_done(system)
    warn(f"the next boot will not light the panel, and has the board's own tree, as {cause}")
    return hooks.FELL_BACK


def without_choice(system: System, cause: Failure, new_kernel: str | None) -> int:
    if made := list(origins.load(system).values()):
        return keep_good_trees(bootloaders.find(system), made[-1].board, cause, new_kernel)
    return step_aside(system, None, cause, bool(new_kernel))


def run(root: Path, new_kernel: str | None) -> int:
    system, choice = System.open(root), None
    with system.locked():
        if not hooks.are_there(system) and not os.path.lexists(system.own_path(SAVED_CHOICE)):
            return 0
        check_is_mounted(system)
        try:
            try:
                if not (choice := saved.load(system)):
                    raise Failure(f"{SAVED_CHOICE} is gone: run 'panel-notebook install PANEL', "
                                  "or 'panel-notebook uninstall'")
            except Failure as cause:
                return without_choice(system, cause, new_kernel)
            return apply(system, choice, new_kernel)
        except (OtherBoard, UnknownBootloader) as cause:
            return step_aside(system, choice, cause, bool(new_kernel))
        finally:
            # Last, as it may remove the copy of the command that is running.
            if choice and not new_kernel:
                hooks.add(system)
