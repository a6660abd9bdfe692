# SPDX-License-Identifier: GPL-2.0
"""Read the tree, plan, write, and report."""
import sys
import textwrap
from pathlib import Path
from typing import Iterator

from .. import Failure, files, printable
from ..datasheets import Panel
from . import Unfit, backlight, description, link, locate, output, supplies
from . import tree as trees
from .plan import Note, Plan

BOARD_IS_UNFIT = 1
ONE_BOOTS = ("linux,initrd-start", "linux,initrd-end")


def make_plan(seat: locate.Seat, panel: Panel, suffix: str) -> Plan:
    link.refuse_if_unfit(seat, panel)

    plan = Plan(can_delete=suffix != ".dtso")
    description.adapt(plan, seat, panel)
    leaving = backlight.adapt(plan, seat.node, panel)
    supplies.check_vdd(plan, seat.node, panel, leaving)
    link.note(plan, seat, panel)

    chosen = seat.node.tree.root.child("chosen")
    if chosen and plan.changes and suffix == ".dtb":
        for name in ONE_BOOTS:
            plan.delete(chosen, name, "the bootloader set it, for one boot")
    return plan


def bullet(text: str) -> str:
    return textwrap.fill(printable(text), 100, initial_indent="  - ", subsequent_indent="    ",
                         break_long_words=False, break_on_hyphens=False)


def with_rules(note: Note, panel: Panel) -> str:
    # Another panel's datasheet may have a rule that this one's lacks.
    foreign = {rule for other in locate.OURS.values() for rule in other.limits} - set(panel.limits)
    rules = "; ".join(rule for rule in note.rules if rule not in foreign)
    return bullet(note.text.replace("`", "")) + (f"\n    Breaks: {rules}" if rules else "")


def report(seat: locate.Seat, panel: Panel, plan: Plan) -> Iterator[str]:
    behind = seat.source.name if seat.source else seat.source_node or seat.outputs[0]
    yield printable(f"{panel.label} at {seat.node}; source: {behind}")

    yield "\nChanges:" if plan.changes else "\nNo change: the tree is right for this panel."
    for node, groups in plan.by_node_and_reason():
        yield printable(f"  {node}")
        for reason, changes in groups:
            yield from (printable(f"    {output.statement(change)}") for change in changes)
            yield printable(f"        {reason}")

    for title, breaks in (("This board cannot keep:", True), ("To check:", False)):
        notes = [with_rules(note, panel) for note in plan.notes if bool(note.rules) == breaks]
        yield from (f"\n{title}", *notes) if notes else ()


def run(source: Path, panel: Panel, target: Path, node: str | None) -> int:
    suffix = target.suffix.lower()
    if suffix not in (".dtb", ".dtsi", ".dtso"):
        raise Failure(f"{target} has no suffix that picks an output: use .dtb, .dtsi or .dtso")
    files.check_output(target, source)

    tree = trees.read(source)
    seat = locate.find(tree, panel, node)
    try:
        plan = make_plan(seat, panel, suffix)
    except Unfit as cause:
        print(f"panel-notebook: {printable(str(cause))}", file=sys.stderr)
        return BOARD_IS_UNFIT

    title = f"{panel.label}, by panel-notebook adapt."
    files.write(target, output.as_dtb(tree, plan) if suffix == ".dtb" else
                output.as_dtsi(plan, title) if suffix == ".dtsi" else output.as_dtso(plan, title))
    print(*report(seat, panel, plan), "", printable(f"Wrote {target}"), sep="\n")
    return 0
