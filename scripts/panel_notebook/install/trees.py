# SPDX-License-Identifier: GPL-2.0
"""Adapting one kernel's tree, and reading trees. Only this part of install needs libfdt."""
import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Sequence

from .. import Failure, Missing
from ..adapt import Unfit, ChoiceMissing, command, pipeline, read, report, write
from ..adapt.plan import Plan
from ..adapt.placement import Placement, Survey
from ..adapt.tree import Tree
from ..datasheets import Panel
from ..drivers import Lists
from ..panels import BY_COMPATIBLE
from . import TREE_NAME, boards, overlays, providers
from .choice import Choice
from .system import System
from .bootloaders.bootloader import RUNNING_TREE, Bootloader, Target

OLDEST_KERNEL = [6, 1]


@dataclass(frozen=True)
class Adapted:
    data: bytes
    report: list[str]
    warnings: list[str]
    aliases: list[str]  # of the drivers that the panel's node needs


def running_board(system: System, folder: str) -> str:
    """A Raspberry Pi's firmware adds the board's revision to the model."""
    compatible = system.read(f"{RUNNING_TREE}/compatible")
    model = system.read(f"{RUNNING_TREE}/model")
    if not compatible:
        raise Failure("no running board tells its name: give its tree with --board, such as "
                      "freescale/imx8mp-evk.dtb")
    models = (model, model and re.sub(rb" Rev [\d.]+\0", b"\0", model))
    base = system.path(folder)
    found = [str(path.relative_to(base)) for path in sorted(base.rglob("*.dtb"))
             if path.name != TREE_NAME and path.is_file() and not path.is_symlink()
             and compatible in path.read_bytes()
             and (root := read.load(path).root.properties).get("compatible") == compatible
             and root.get("model") in models]
    if len(found) != 1:
        raise Failure(f"{len(found) or 'none'} of the trees in {folder} are for the running board: "
                      f"give its own with --board{'; they are ' if found else ''}"
                      + ", ".join(found))
    return found[0]


def panel_in(system: System, name: str, applied: Sequence[str]) -> Panel | None:
    """An overlay that does not apply is passed over; check_overlays() judges that."""
    tree = read.load(system.path(name))
    for overlay in filter(system.has, [as_mapped(system, tree, name) for name in applied]):
        tree = with_overlay(system, tree, overlay) or tree
    return next((BY_COMPATIBLE[name] for node in tree.root.descendants() if node.enabled
                 for name in node.compatibles if name in BY_COMPATIBLE), None)


def as_mapped(system: System, tree: Tree, overlay: str) -> str:
    """A Raspberry Pi's firmware looks each overlay up in a map, which may name another file."""
    path = Path(overlay)
    if not system.has(name := str(path.with_name("overlay_map.dtb"))):
        return overlay
    soc = next((soc for soc in ("bcm2711", "bcm2712") if f"brcm,{soc}" in tree.root.compatibles),
               "bcm2835")
    node = read.load(system.path(name)).root.child(path.stem)
    other = node and (node.properties.get("renamed") or node.properties.get(soc))
    return str(path.with_stem(os.fsdecode(other.rstrip(b"\0")))) if other else overlay


def with_overlay(system: System, tree: Tree, overlay: str) -> Tree | None:
    """None if the overlay does not apply."""
    try:
        return read.with_overlay(tree, system.path(overlay))
    except Missing:
        raise
    except Failure:
        return None


def check_overlays(loader: Bootloader, target: Target, choice: Choice, own: Tree,
                   data: bytes) -> list[str]:
    """With the bootloader's overlays on top, the tree must still be right for the panel.

    Returns a warning for each that does not apply to the kernel's own tree either, if the boot
    survives that.
    """
    system, usable, warnings = loader.system, [], []
    for overlay in filter(system.has, [as_mapped(system, own, name) for name in target.overlays]):
        if merged := with_overlay(system, own, overlay):
            own = merged
            usable.append(overlay)
            continue
        cause = f"{overlay} does not apply to the tree of Linux {target.kernel}"
        if not (result := loader.after_failed_overlay(choice.board)):
            raise Unfit(f"{cause}, and U-Boot does not boot after that: before you reboot, mend "
                        f"it, or take it out of {loader.overlay_setting}")
        warnings.append(f"{cause}, so {result}")
    for overlay in () if warnings and loader.drops_all_overlays else usable:
        try:
            tree = read.with_overlay(read.parse(data, Path(target.ours)), system.path(overlay))
            plan, data = Plan(True, choice.choices.is_saved), tree.data
            command.make_plan(plan, tree, Survey.of(tree), choice.panel,
                              replace(choice.choices, overlays=[]))
            if plan.changes:
                raise Unfit(f"it undoes {plan.changes[0].name} of {plan.changes[0].node}")
        except (Failure, Unfit, ChoiceMissing) as cause:
            raise Unfit(f"the bootloader applies {overlay} after our tree, and then: {cause}; if "
                        f"it is for the display, take it out of {loader.overlay_setting}, and give "
                        "it with --overlay") from cause
    return warnings


def check_drivers(plan: Plan, system: System, kernel: str, placement: Placement) -> None:
    lists = Lists.of(kernel, system.read)
    known = {node: lists.has_driver(node.compatibles)
             for node in pipeline.devices(placement.output)}
    if lacking := [node for node in known if known[node] is False]:
        raise Unfit("; ".join(": ".join(lists.lack(str(node), node.compatibles))
                              for node in lacking))
    for node in (node for node in known if not known[node]):
        plan.note(f"The command {lists.doubt(str(node), node.compatibles)}.")


def adapt(loader: Bootloader, target: Target, choice: Choice, seen: boards.Seen | None) -> Adapted:
    """Raises ChoiceMissing with the whole text that asks for the missing choice."""
    system = loader.system
    if list(map(int, re.findall(r"\d+", target.kernel)[:2])) < OLDEST_KERNEL:
        raise Unfit(f"the module needs Linux 6.1 or later, not {target.kernel}")
    tree = read.board(system.path(boards.own_tree(system, target, choice.board)))
    for path in choice.choices.overlays:
        copy = choice.copies.get(str(path))
        tree = read.with_overlay(tree, path if copy else overlays.of_kernel(system, target, path),
                                 copy)
    if seen:
        seen.check_running(system, choice.board, tree.root.compatibles)
    plan, survey = Plan(True, choice.choices.is_saved), Survey.of(tree)
    try:
        placement, panel = command.make_plan(plan, tree, survey, choice.panel, choice.choices)
    except ChoiceMissing as cause:
        start = ["panel-notebook", "install", choice.panel.name, "--board", choice.board]
        if not system.is_running:
            start += ["--root", str(system.root)]
        raise ChoiceMissing(report.of_missing_choice(
            cause, start, tree, survey, choice.panel, choice.choices)) from cause

    check_drivers(plan, system, target.kernel, placement)
    data = write.as_dtb(tree, plan)
    warnings = check_overlays(loader, target, choice, read.parse(tree.data, Path(choice.board)),
                              data) if target.overlays else []
    return Adapted(data, list(report.of_plan(placement, panel, plan)),
                   plan.warnings + warnings, providers.aliases(placement.node))
