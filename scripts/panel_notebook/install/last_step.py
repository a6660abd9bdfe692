# SPDX-License-Identifier: GPL-2.0
"""panel-notebook kernel-hook: what the hooks run when a kernel, its trees or the module change."""
import os
from pathlib import Path

from .. import Failure, printable
from . import SAVED_CHOICE, OtherBoard, UnknownBootloader, boards, hooks, kernels, say, warn, ways
from . import choice as saved
from .choice import Choice
from .next_boot import NextBoot
from .settle import Outcome, Settler
from .system import System
from .uninstall import disarm, point_back, point_settings_back
from .ways.partition import check_is_mounted


def tell(settler: Settler, outcomes: list[Outcome], is_final: bool) -> int:
    """Under dpkg, a module that is missing may yet be built before the last step."""
    system, choice = settler.way.system, settler.choice
    for outcome in outcomes:
        kernel = outcome.target.kernel
        if not outcome.why_dark:
            if f"Wrote {system.name(system.own_path(outcome.target.ours))}" in system.changed:
                say(printable(f"panel-notebook: adapted {choice.board} of Linux {kernel} for "
                              f"{choice.panel.label}"))
        elif is_final or not outcome.lacks_module:
            warn(f"Linux {kernel} will not light the panel, and boots its own tree, as "
                 + outcome.why_dark)
    return hooks.FELL_BACK if outcomes[0].why_dark else 0


def settle(system: System, choice: Choice, new_kernel: str | None) -> int:
    way = ways.find(system)
    settler = Settler(way, choice, boards.Seen.load(way, choice.board))
    if new_kernel:
        # The hooks of the initramfs and the bootloader come after this one.
        if not (target := way.early_target(new_kernel)):
            return 0
        settler.write(outcomes := settler.outcomes([target]))
        return tell(settler, outcomes, not kernels.in_package_script())

    outcomes = settler.outcomes()
    settler.seen.save(system)
    if kernels.unfinished(system):
        settler.write(outcomes)
        # A kernel that is only unpacked, or on its way out, is a moment in a run that goes on.
        names = kernels.unfinished(system, kernels.FAILED)
        if not names or kernels.in_package_script():
            return 0
        warn(f"dpkg has not finished with {', '.join(names)}, so the board may not boot: before "
             "you reboot, run 'sudo apt --fix-broken install'")
    else:
        way.check(choice)
        before = NextBoot.read(way, choice.board)
        outcomes = settler.settle()
        if not system.to_run:
            settler.read_back(outcomes, before)
    return tell(settler, outcomes, True)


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
    warn(f"the next boot will not light the panel, and has the board's own tree, as {cause}")
    return hooks.FELL_BACK


def run(root: Path, new_kernel: str | None) -> int:
    system, choice = System.open(root), None
    with system.locked():
        if not hooks.are_there(system) and not os.path.lexists(system.own_path(SAVED_CHOICE)):
            return 0
        check_is_mounted(system)
        try:
            if not (choice := saved.load(system)):
                raise Failure(f"{SAVED_CHOICE} is gone: run 'panel-notebook install PANEL', or "
                              "'panel-notebook uninstall'")
            return settle(system, choice, new_kernel)
        except Failure as cause:
            if choice and not isinstance(cause, (OtherBoard, UnknownBootloader)):
                raise
            return step_aside(system, choice, cause, bool(new_kernel))
        finally:
            # Last, as it may remove the copy of the command that is running.
            if choice and not new_kernel:
                hooks.add(system)
