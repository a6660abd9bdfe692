# SPDX-License-Identifier: GPL-2.0
"""Finding the board's tree among a kernel's, and adapting it for one target."""
import re
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from .. import Failure
from ..adapt import Unfit, Unsettled, command, read, report, write
from ..adapt.choices import Choices
from ..adapt.plan import Plan
from ..adapt.seat import Survey
from ..adapt.tree import Tree
from . import TREE_NAME, providers
from .bootloader import Bootloader, Target
from .choice import Choice
from .system import System

RUNNING_TREE = "sys/firmware/devicetree/base"
OLDEST_KERNEL = [6, 1]
BOARD_NAME = re.compile(r"([\w+,-][\w+,.-]*/)*[\w+,-][\w+,.-]*\.dtb", re.ASCII)


@dataclass(frozen=True)
class Adapted:
    data: bytes
    report: list[str]
    aliases: list[str]  # of the drivers that the panel's node needs


def running_board(system: System, folder: str) -> str:
    wanted = {name: system.read(f"{RUNNING_TREE}/{name}") for name in ("compatible", "model")}
    if not wanted["compatible"]:
        raise Failure("no running board tells its name: give its tree with --board, such as "
                      "freescale/imx8mp-evk.dtb")
    base = system.path(folder)
    found = [str(path.relative_to(base)) for path in sorted(base.rglob("*.dtb"))
             if path.name != TREE_NAME and path.is_file() and not path.is_symlink()
             and wanted["compatible"] in path.read_bytes()
             and all(read.load(path).root.properties.get(name) == value
                     for name, value in wanted.items())]
    if len(found) != 1:
        raise Failure(f"{len(found) or 'none'} of the trees in {folder} are for the running board: "
                      f"give its own with --board{'; they are ' if found else ''}"
                      + ", ".join(found))
    return found[0]


def stock_tree(system: System, target: Target, board: str) -> Path:
    """Linux 6.5 moved 32-bit arm's trees into vendors' folders, and some packages follow."""
    if not BOARD_NAME.fullmatch(board) or Path(board).name == TREE_NAME:
        raise Failure(f"{board} is not a tree's name within {target.trees}: give one such as "
                      "freescale/imx8mp-evk.dtb")
    exact = system.path(f"{target.trees}/{board}")
    found = [exact] if exact.is_file() else system.glob(target.trees, f"**/{Path(board).name}")
    if len(found) != 1:
        raise Failure(f"Linux {target.kernel} has no tree {board} in {target.trees}: give "
                      "another with --board")
    return found[0]


def check_is_this_board(system: System, tree: Tree, board: str) -> None:
    """Every kernel gets the tree, so another board's would leave none that boots."""
    running = system.text(f"{RUNNING_TREE}/compatible").split("\0")[:-1]
    if running and not set(running) & set(tree.root.compatibles):
        raise Failure(f"{board} is not for this board, which is {running[0]}: give its own tree "
                      "with --board")


def within(system: System, choices: Choices) -> Choices:
    return replace(choices, overlays=[system.path(path) for path in choices.overlays])


def check_overlays(bootloader: Bootloader, target: Target, choice: Choice, data: bytes) -> None:
    """With the bootloader's overlays on top, the tree must still be right for the panel."""
    remedy = (f"if it is for the display, take it out of {bootloader.overlay_setting}, and give "
              "it with --overlay")
    with tempfile.TemporaryDirectory() as folder:
        merged = Path(folder, "merged.dtb")
        for overlay in target.overlays:
            merged.write_bytes(data)
            try:
                tree, plan = read.board(merged, [bootloader.system.path(overlay)]), Plan(True)
                data = tree.data
                command.make_plan(plan, tree, Survey.of(tree), choice.panel,
                                  replace(choice.choices, overlays=[]))
                if plan.changes:
                    raise Unfit(f"it undoes {plan.changes[0].name} of {plan.changes[0].node}")
            except (Failure, Unfit, Unsettled) as cause:
                raise Unfit(f"the bootloader applies {overlay} after our tree, and then: {cause}; "
                            f"{remedy}") from cause


def adapt(bootloader: Bootloader, target: Target, choice: Choice) -> Adapted:
    """Raises Unsettled with the whole text that asks for the missing choice."""
    system = bootloader.system
    if list(map(int, re.findall(r"\d+", target.kernel)[:2])) < OLDEST_KERNEL:
        raise Unfit(f"the module needs Linux 6.1 or later, not {target.kernel}")
    bootloader.check_board(choice.board)
    choices = within(system, choice.choices)
    tree, plan = read.board(stock_tree(system, target, choice.board), choices.overlays), Plan(True)
    check_is_this_board(system, tree, choice.board)
    survey = Survey.of(tree)
    try:
        seat = command.make_plan(plan, tree, survey, choice.panel, choices)
    except Unsettled as cause:
        start = ["panel-notebook", "install", choice.panel.name, "--board", choice.board]
        if not system.is_running:
            start += ["--root", str(system.root)]
        raise Unsettled(report.of_missing_choice(cause, start, tree, survey, choice.panel,
                                                 choice.choices)) from cause

    data = write.as_dtb(tree, plan)
    check_overlays(bootloader, target, choice, data)
    return Adapted(data, list(report.of_plan(seat, choice.panel, plan)),
                   providers.aliases(seat.node))
