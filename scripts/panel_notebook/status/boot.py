# SPDX-License-Identifier: GPL-2.0
"""status's line on the next boot."""
from contextlib import suppress
from dataclasses import replace

from .. import Failure, Missing
from ..install import SAVED_CHOICE, boards, hooks, kernels, bootloaders
from ..install import choice as saved
from ..install.choice import Choice
from ..install.next_boot import NextBoot
from ..install.update import Updater
from ..install.system import System
from ..install.bootloaders.bootloader import Bootloader
from .findings import Findings

TOPIC = "Next boot"
INSTALL = "run 'sudo panel-notebook install', which mends it or says why not"


def read_as_last_time(loader: Bootloader) -> NextBoot:
    """Where U-Boot chooses the tree, it will choose the running board's again."""
    from ..install import trees
    system, board = loader.system, loader.board()
    with suppress(Failure):
        for target in loader.targets(board)[:0 if board else 1]:
            board = trees.running_board(system, boards.folder_of(system, target))
    boot = NextBoot.read(loader, board)
    if board and boot.entry.folder and not boot.entry.tree:
        return NextBoot(system, replace(boot.entry, tree=f"{boot.entry.folder}/{board}"))
    return boot


def judge(found: Findings, loader: Bootloader, choice: Choice | None, needs_panel: bool) -> None:
    system = loader.system
    if other := loader.foreign_default():
        (found.cannot_tell if choice else found.say)(TOPIC, f"not read, as {other}")
        return
    boot = NextBoot.read(loader, choice.board) if choice else read_as_last_time(loader)
    panel, faults = boot.panel(), boot.faults()
    found.say(TOPIC, f"{boot}{f'; it has {panel.label}' if panel else ''}")
    updater = choice and Updater(loader, choice, boards.Seen.load(loader, choice.board))
    outcomes = updater.outcomes()[:1] if updater else []
    for text in outcomes[0].warnings if outcomes else ():
        found.say("  Note", text)
    if choice:
        loader.check(choice)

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
    elif outcomes and outcomes[0].doubt:
        found.fault("  Fault", "its tree is good, but a new kernel would not light the panel, as "
                    + outcomes[0].doubt, INSTALL)
    elif not panel and (choice or (needs_panel and boot.entry.tree)):
        found.fault("  Fault", "its tree has none of this driver's panels",
                    INSTALL if choice else "run 'sudo panel-notebook install PANEL'")
    elif updater and updater.with_wrong_tree(outcomes):
        found.fault("  Fault", "its tree is not what this kernel's own and the saved choice give",
                    INSTALL)


def look_at_next_boot(found: Findings, system: System, needs_panel: bool) -> None:
    """A board that install does not look after may boot in any way at all."""
    try:
        choice = saved.load(system)
        if hooks.are_there(system) and not choice:
            found.fault("Choice", "the saved one is gone, so a new kernel would stay dark",
                        "run 'sudo panel-notebook install PANEL'")
        judge(found, bootloaders.find(system), choice, needs_panel)
    except (Failure, PermissionError, ImportError) as cause:
        why = ("that needs root" if isinstance(cause, PermissionError) else
               "that needs python3-libfdt" if isinstance(cause, ImportError) else str(cause))
        if not system.has(SAVED_CHOICE):
            found.say(TOPIC, f"not read, as {why}")
        elif isinstance(cause, Failure) and not isinstance(cause, Missing):
            found.fault(TOPIC, why, INSTALL)
        else:
            found.cannot_tell(TOPIC, why)
