# SPDX-License-Identifier: GPL-2.0
"""Read the tree, plan, write, and report."""
import sys
from pathlib import Path

from .. import Failure, files, panels, printable
from ..datasheets import Panel
from ..signals import Signal
from . import (BOARD_IS_UNFIT, CHOICE_IS_MISSING, Unfit, ChoiceMissing, backlight, booted, channels,
               clock, description, disable, inherited, link, pads, parallel, pipeline, read, report,
               settings, supplies, unknowns, verify, wires, write)
from .choices import KEEP, Choices
from .families import registry as families
from .outputs import is_on_aux_bus
from .plan import Plan
from .placement import Placement, Survey, add_panel, choose_output
from .tree import Tree

RUNNING_TREE = Path("/sys/firmware/fdt")


def make_plan(plan: Plan, tree: Tree, survey: Survey, panel: Panel,
              choices: Choices) -> tuple[Placement, Panel]:
    """Also returns the panel with all that the tree has told of it."""
    given_up = disable.apply(plan, tree, choices.disabled)
    output = choose_output(tree, survey, panel, choices)
    panel, choices = inherited.complete(plan, panel, output, choices)
    wired, given = choices.wires, settings.parse(tree, panel, choices.settings)
    if panel.is_class and panel.has_mode and "clock-frequency" in given:
        panel = panels.with_clock(panel, int(choices.settings["clock-frequency"] or 0))
    link.refuse_if_unfit(survey, output, panel)
    channels.refuse_if_unfit(plan, output, panel, choices)
    if output.panel:
        supplies.refuse_inverted(output.panel, Signal.VDD in wired)
    elif not output.timings and Signal.VDD not in wired:
        raise ChoiceMissing(f"{output.anchor} has no panel, so the tree does not say what "
                            "switches VDD: name it with --wire")

    had_timings = bool(output.timings)
    placement = add_panel(plan, output)
    placement = channels.match(plan, placement, panel, choices)
    if family := families.of(placement.device):
        family.prepare(plan, placement.output, placement.is_added,
                       panel.timing if panel.has_mode else None)
    plan.enable(placement.node, "the panel is fitted")

    pins = wires.pins_of(tree, wired)
    keeps_pwm = choices.keeps_board_pwm or panel.compatible in placement.node.compatibles
    may_dim_itself = panel.is_class and is_on_aux_bus(placement.node)
    backlight.adapt(plan, placement.node, panel, choices, list(pins.values()), had_timings)
    wires.apply(plan, placement.node, panel, wired, pins)
    parallel.keep_format(plan, placement, panel, choices.timing == KEEP)
    description.adapt(plan, placement, panel, given.pop("panel-timing", None) is not None)
    settings.apply(plan, placement.node, given, may_dim_itself)
    if family:
        family.agree(plan, placement.output, placement.node)
    pipeline.enable(plan, placement)
    if given_up:
        needed = pipeline.needs(placement.node, *pipeline.devices(placement.output))
        disable.refuse_needed(given_up, needed)
    clock.adapt(plan, placement, panel, "clock-frequency" in given)

    backlight.check(plan, placement.node, panel, wired, may_dim_itself, keeps_pwm)
    wires.check(plan, placement.node, pins)
    pads.refuse_conflicts(plan, tree)
    supplies.name_switch(plan, placement.node)
    supplies.check_boot_on(plan, placement.node, panel)
    supplies.check_vdd(plan, placement.node, panel)
    supplies.check_vled(plan, placement.node, panel)
    parallel.check_format(plan, placement.node, placement.output, panel)
    link.note(plan, placement, panel)
    unknowns.note(plan, placement, panel)
    verify.check(plan, placement.node, panel)
    return placement, panel


def run(source: Path, panel: Panel, target: Path, choices: Choices) -> int:
    suffix = target.suffix.lower()
    if suffix not in (".dtb", ".dtsi", ".dtso"):
        raise Failure(f"{target} has no suffix that picks an output: use .dtb, .dtsi or .dtso")
    for path in filter(None, (source, *choices.overlays, choices.edid_file)):
        files.check_output(target, path)
    panel = choices.fit(panel)

    tree = read.board(source, choices.overlays)
    plan = Plan(can_delete=suffix != ".dtso")
    try:
        survey = Survey.of(tree)
        placement, panel = make_plan(plan, tree, survey, panel, choices)
    except Unfit as cause:
        print(f"panel-notebook: {printable(str(cause))}", file=sys.stderr)
        return BOARD_IS_UNFIT
    except ChoiceMissing as cause:
        start = ["panel-notebook", "adapt", str(source), panel.name, "-o", str(target)]
        print("panel-notebook:",
              report.of_missing_choice(cause, start, tree, survey, panel, choices), file=sys.stderr)
        return CHOICE_IS_MISSING

    link.note_debians_lack(plan, placement)
    title = f"{panel.label[0].upper()}{panel.label[1:]}, by panel-notebook adapt."
    if suffix == ".dtb":
        booted.forget(plan, tree, source.resolve() == RUNNING_TREE)
        data = write.as_dtb(tree, plan)
    else:
        if choices.overlays:
            plan.doubt(f"{target} holds only these changes. It needs the tree with "
                       f"{', '.join(map(str, choices.overlays))} applied.")
        data = write.as_dtsi(plan, title) if suffix == ".dtsi" else write.as_dtso(plan, title)
    files.write(target, data)
    print(*report.of_plan(placement, panel, plan), printable(f"Wrote {target}"), sep="\n")
    return 0
