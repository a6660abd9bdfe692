# SPDX-License-Identifier: GPL-2.0
"""Adapting one kernel's tree, and reading trees. Only this part of install needs libfdt."""
import re
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Sequence

from .. import Failure
from ..adapt import Unfit, Unsettled, command, pipeline, read, report, write
from ..adapt.plan import Plan
from ..adapt.seat import Seat, Survey
from ..adapt.tree import Tree
from ..datasheets import Panel
from ..drivers import Lists
from ..panels import BY_COMPATIBLE
from . import TREE_NAME, boards, providers
from .choice import Choice
from .system import System
from .ways.way import Target, Way

OLDEST_KERNEL = [6, 1]
RELEASE_IN_FOLDER = re.compile(r"\d+\.\d+\.\d[^/]*(?=/)")


@dataclass(frozen=True)
class Adapted:
    data: bytes
    report: list[str]
    aliases: list[str]  # of the drivers that the panel's node needs


def running_board(system: System, folder: str) -> str:
    wanted = {name: system.read(f"{boards.RUNNING_TREE}/{name}")
              for name in ("compatible", "model")}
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


def overlay_for(system: System, target: Target, given: Path) -> Path:
    """Of an overlay that came with a kernel, each kernel has its own copy."""
    name = RELEASE_IN_FOLDER.sub(lambda _: target.kernel, str(given))
    within = re.fullmatch(r"/(?:boot/dtb|.*/(?:dtb-|dtbs/|linux-image-)[^/]+)/(.*)", name)
    copies = [f"{folder}/{within[1]}" for folder in target.trees] if within else []
    return system.path(next((copy for copy in (*copies, name) if system.has(copy)), str(given)))


def with_overlay(data: bytes, overlay: Path) -> Tree:
    with tempfile.NamedTemporaryFile() as base:
        base.write(data)
        base.flush()
        return read.board(Path(base.name), [overlay])


def panel_in(system: System, name: str, overlays: Sequence[str]) -> Panel | None:
    """A bootloader goes on without an overlay that does not apply."""
    tree = read.load(system.path(name))
    for overlay in overlays:
        try:
            tree = with_overlay(tree.data, system.path(overlay))
        except Failure:
            continue
    return next((BY_COMPATIBLE[name] for node in tree.root.descendants() if node.enabled
                 for name in node.compatibles if name in BY_COMPATIBLE), None)


def check_overlays(way: Way, target: Target, choice: Choice, data: bytes) -> None:
    """With the bootloader's overlays on top, the tree must still be right for the panel."""
    for overlay in filter(way.system.has, target.overlays):
        try:
            tree, plan = with_overlay(data, way.system.path(overlay)), Plan(True)
            data = tree.data
            command.make_plan(plan, tree, Survey.of(tree), choice.panel,
                              replace(choice.choices, overlays=[]))
            if plan.changes:
                raise Unfit(f"it undoes {plan.changes[0].name} of {plan.changes[0].node}")
        except (Failure, Unfit, Unsettled) as cause:
            raise Unfit(f"the bootloader applies {overlay} after our tree, and then: {cause}; if "
                        f"it is for the display, take it out of {way.overlay_setting}, and give it "
                        "with --overlay") from cause


def check_drivers(plan: Plan, system: System, kernel: str, seat: Seat) -> None:
    lists = Lists.of(kernel, system.read)
    known = {node: lists.has_driver(node.compatibles) for node in pipeline.devices(seat.output)}
    if lacking := [node for node in known if known[node] is False]:
        raise Unfit("; ".join(": ".join(lists.lack(str(node), node.compatibles))
                              for node in lacking))
    for node in (node for node in known if not known[node]):
        plan.note(f"The command {lists.doubt(str(node), node.compatibles)}.")


def adapt(way: Way, target: Target, choice: Choice, seen: boards.Seen | None) -> Adapted:
    """Raises Unsettled with the whole text that asks for the missing choice."""
    system = way.system
    if list(map(int, re.findall(r"\d+", target.kernel)[:2])) < OLDEST_KERNEL:
        raise Unfit(f"the module needs Linux 6.1 or later, not {target.kernel}")
    choices = replace(choice.choices, overlays=[overlay_for(system, target, path)
                                                for path in choice.choices.overlays])
    tree = read.board(system.path(boards.own_tree(system, target, choice.board)), choices.overlays)
    if seen:
        seen.check_running(system, choice.board, tree.root.compatibles)
    plan, survey = Plan(True), Survey.of(tree)
    try:
        seat = command.make_plan(plan, tree, survey, choice.panel, choices)
    except Unsettled as cause:
        start = ["panel-notebook", "install", choice.panel.name, "--board", choice.board]
        if not system.is_running:
            start += ["--root", str(system.root)]
        raise Unsettled(report.of_missing_choice(cause, start, tree, survey, choice.panel,
                                                 choice.choices)) from cause

    check_drivers(plan, system, target.kernel, seat)
    data = write.as_dtb(tree, plan)
    check_overlays(way, target, choice, data)
    return Adapted(data, list(report.of_plan(seat, choice.panel, plan)),
                   providers.aliases(seat.node))
