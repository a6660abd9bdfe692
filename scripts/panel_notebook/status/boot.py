# SPDX-License-Identifier: GPL-2.0
"""status's line on the next boot."""
from contextlib import suppress
from dataclasses import replace

from .. import Failure
from ..install import SAVED_CHOICE, boards, hooks, kernels, ways
from ..install import choice as saved
from ..install.choice import Choice
from ..install.next_boot import NextBoot
from ..install.settle import Settler
from ..install.system import System
from ..install.ways.way import Way
from .findings import Findings

TOPIC = "Next boot"
INSTALL = "run 'sudo panel-notebook install', which mends it or says why not"


def read_as_last_time(way: Way) -> NextBoot:
    """Where U-Boot chooses the tree, it will choose the running board's again."""
    from ..install import trees
    system, board = way.system, way.board()
    with suppress(Failure):
        for target in way.targets(board)[:0 if board else 1]:
            board = trees.running_board(system, boards.folder_of(system, target))
    boot = NextBoot.read(way, board)
    if board and boot.entry.folder and not boot.entry.tree:
        return NextBoot(system, replace(boot.entry, tree=f"{boot.entry.folder}/{board}"))
    return boot


def judge(found: Findings, way: Way, choice: Choice | None, needs_panel: bool) -> None:
    system = way.system
    boot = NextBoot.read(way, choice.board) if choice else read_as_last_time(way)
    panel, faults = boot.panel(), boot.faults()
    found.say(TOPIC, f"{boot}{f'; it has {panel.label}' if panel else ''}")
    settler = choice and Settler(way, choice, boards.Seen.load(way, choice.board))
    outcomes = settler.outcomes()[:1] if settler else []

    if names := kernels.unfinished(system):
        faults.insert(0, f"dpkg has not finished with {', '.join(names)}")
        found.fault("  Fault", "; ".join(faults),
                    "before you reboot, run 'sudo apt --fix-broken install'")
    elif faults:
        found.fault("  Fault", "; ".join(faults), f"before you reboot, {INSTALL}" if choice else
                    "mend that before you reboot")
    elif (panel or choice) and not boot.has_module:
        found.fault("  Fault", "that kernel does not have the module, so the panel stays dark",
                    kernels.how_to_get_module(system, boot.kernel))
    elif outcomes and outcomes[0].why_dark:
        found.fault("  Fault", outcomes[0].why_dark, INSTALL)
    elif not panel and (choice or (needs_panel and boot.entry.tree)):
        found.fault("  Fault", "its tree has none of this driver's panels",
                    INSTALL if choice else "run 'sudo panel-notebook install PANEL'")
    elif settler and settler.astray(outcomes):
        found.fault("  Fault", "its tree is not what this kernel's own and the saved choice give",
                    INSTALL)


def look_at_next_boot(found: Findings, system: System, needs_panel: bool) -> None:
    """A board that install does not look after may boot in any way at all."""
    try:
        choice = saved.load(system)
        if hooks.are_there(system) and not choice:
            found.fault("Choice", "the saved one is gone, so the next upgrade drops the panel",
                        "run 'sudo panel-notebook install PANEL'")
        judge(found, ways.find(system), choice, needs_panel)
    except (Failure, PermissionError, ImportError) as cause:
        why = ("that needs root" if isinstance(cause, PermissionError) else
               "that needs python3-libfdt" if isinstance(cause, ImportError) else str(cause))
        if not system.has(SAVED_CHOICE):
            found.say(TOPIC, f"not read, as {why}")
        elif isinstance(cause, Failure):
            found.fault(TOPIC, why, INSTALL)
        else:
            found.cannot_tell(TOPIC, why)
