# SPDX-License-Identifier: GPL-2.0
"""What the command says: of a plan, or of a board on which a choice is missing."""
import shlex
import textwrap
from typing import Iterable, Iterator

from .. import figures, printable
from ..datasheets import Panel
from ..panels import still_assumed
from ..signals import BACKLIGHT, Signal
from . import PwmMissing, outlook, unknowns, write
from .choices import Choices
from .holders import held_by
from .outlook import broken
from .plan import Note, Plan
from .placement import Placement, Survey, unlinked_panels
from .tree import Node, Tree


def bullet(text: str) -> str:
    return textwrap.fill(printable(text), 100, initial_indent="  - ", subsequent_indent="    ",
                         break_long_words=False, break_on_hyphens=False)


def with_rules(note: Note, panel: Panel) -> str:
    rules = "; ".join(broken(note, panel))
    return bullet(note.text.replace("`", "")) + (f"\n    Breaks: {rules}" if rules else "")


def listed(title: str, found: figures.Figures) -> str:
    return textwrap.fill(f"{title}: {figures.listed(found)}", 100, subsequent_indent="    ",
                         break_on_hyphens=False)


def section(title: str, lines: Iterable[str]) -> Iterator[str]:
    if found := list(dict.fromkeys(lines)):
        yield from (title, *found, "")


def of_plan(placement: Placement, panel: Panel, plan: Plan) -> Iterator[str]:
    yield from (textwrap.fill(outlook.opening(panel, plan), 100), "")
    if panel.is_class:
        yield from section("No EDID tells these, and each can destroy the panel. Look them up "
                           "before you plug it in:", map(bullet, unknowns.dangers(panel)))
    yield from section("Not settled:",
                       (with_rules(note, panel) for note in plan.notes if note.unsettled))

    source = placement.output.source
    behind = source.name if source else placement.device
    yield printable(f"{panel.label} at {placement.node}; source: {behind}")
    if panel.given:
        yield listed("Your figures", panel.given)
        yield listed("Still assumed", still_assumed(panel))
    elif panel.is_class:
        yield ("A class's limits are assumed, and may not be this panel's. --set gives its own "
               "figures.")
    yield "\nChanges:" if plan.changes else "\nNo change: the tree is right for this panel."
    for node, groups in plan.by_node_and_reason():
        if node.is_added:
            continue
        yield printable(f"  {node}")
        for reason, changes in groups:
            for change in changes:
                text = ("\t" + write.statement(plan, change, "\t")).replace("\t", "    ")
                yield from map(printable, text.split("\n"))
            yield printable(f"        {reason}")
    yield ""

    settled = [note for note in plan.notes if not note.unsettled]
    yield from section("This board cannot keep:",
                       (with_rules(note, panel) for note in settled if broken(note, panel)))
    yield from section("What that means for the panel:", map(bullet, outlook.meanings(panel, plan)))
    yield from section("To check:",
                       (with_rules(note, panel) for note in settled if not broken(note, panel)))


def row(node: Node, *facts: str) -> str:
    names = [*(f"label {label}" for label in node.labels[:1]),
             *(f"alias {alias}" for alias in node.aliases[:1])]
    return printable(f"  {node.short_name:27} {'; '.join(filter(None, (*facts, *names)))}".rstrip())


def pins_of(node: Node) -> str:
    supply = node.follow("power-supply")
    return ", ".join([*(f"{name} {pin.as_wire}" for name, pin in held_by(node)),
                      *([f"power-supply {supply.short_name}"] if supply else [])])


def of_board(tree: Tree, survey: Survey) -> Iterator[str]:
    yield from section("Outputs:", (row(output.anchor, survey.describe(output))
                                    for output in survey.everything))
    yield from section("Panels to which no output leads, whose wiring --node can take:",
                       (row(node, pins_of(node)) for node in unlinked_panels(tree, survey)))

    users: dict[Node, list[str]] = {}
    for node in tree.nodes:
        for provider, _ in node.specifiers("pwms", "#pwm-cells") if node.enabled else ():
            users.setdefault(provider, []).append(f"used by {node.short_name}")
    yield from section("PWMs:", (row(node, *users.get(node, ())) for node in tree.nodes
                                 if "#pwm-cells" in node))
    yield from section("GPIO controllers:", (row(node, *node.compatibles[:1]) for node in tree.nodes
                                             if "gpio-controller" in node))
    yield from section("Backlights:", (row(node, pins_of(node), "" if node.enabled else "disabled")
                                       for node in tree.matching("*-backlight")))
    yield from section("Regulators with a switch:", (
        row(node, pins_of(node)) for node in tree.matching("regulator-fixed") if pins_of(node)))


def with_gaps(start: list[str], survey: Survey, panel: Panel, choices: Choices) -> list[str]:
    words = [*start, *choices.arguments()]
    if "--source" in words and choices.source and not any(
            output.node.tree.find(choices.source) in (output.device, output.anchor)
            for output in survey.everything):
        del words[words.index("--source"):words.index("--source") + 2]
    if "--source" not in words:
        fitting = [output for output in (*survey.used, *survey.free)
                   if survey.link(output) == panel.link]
        words += ["--source", fitting[0].anchor.short_name if len(fitting) == 1 else "OUTPUT"]

    wires = choices.wires
    if Signal.VDD not in wires:
        words += ["--wire", "vdd=GPIO:LINE"]
    if not wires.keys() & set(BACKLIGHT) and not choices.keep_backlight:
        words += ["--wire", "vled=GPIO:LINE", "--wire", "pwm=PWM:CHANNEL",
                  "--wire", "bl_en=GPIO:LINE"]
    return words


def of_missing_choice(cause: Exception, start: list[str], tree: Tree, survey: Survey, panel: Panel,
                      choices: Choices) -> str:
    """start: the command, up to its choices."""
    words = ([*start, *choices.arguments(), "--wire", "pwm=PWM:CHANNEL"]
             if isinstance(cause, PwmMissing) else with_gaps(start, survey, panel, choices))
    return "\n".join([
        printable(str(cause)), "", *of_board(tree, survey),
        "Complete this from the board's schematic; a signal that it does not switch is none:",
        f"  {printable(shlex.join(words))}"])
