# SPDX-License-Identifier: GPL-2.0
"""Read the tree, plan, write, and report."""
import sys
from pathlib import Path

from .. import Failure, files, panels, printable
from ..datasheets import Panel
from . import (BOARD_IS_UNFIT, CHOICE_IS_MISSING, Unfit, Unsettled, backlight, booted, clock,
               description, disable, link, pads, parallel, pipeline, read, report, settings,
               supplies, unknowns, wires, write)
from . import seat as seats
from .choices import Choices
from .families import known as families
from .plan import Plan
from .seat import Seat, Survey
from .tree import Tree

RUNNING_TREE = Path("/sys/firmware/fdt")


def make_plan(plan: Plan, tree: Tree, survey: Survey, panel: Panel, choices: Choices) -> Seat:
    wired, given = choices.wires, settings.parse(tree, panel, choices.settings)
    given_up = disable.apply(plan, tree, choices.disabled)
    output = seats.choose(tree, survey, panel, choices)
    link.refuse_if_unfit(survey, output, panel)
    if output.panel:
        supplies.refuse_inverted(output.panel, "vdd" in wired)
    elif not output.timings and "vdd" not in wired:
        raise Unsettled(f"{output.anchor} has no panel, so the tree does not say what switches "
                        "VDD: name it with --wire")

    had_timings = bool(output.timings)
    seat = seats.take(plan, output)
    seat = link.match_channels(plan, seat, panel, choices.source is not None)
    if family := families.of(seat.device):
        family.prepare(plan, seat.output, seat.is_added)
    plan.enable(seat.node, "the panel is fitted")

    pins = wires.pins_of(tree, wired)
    backlight.adapt(plan, seat.node, panel, choices, list(pins.values()), had_timings)
    wires.apply(plan, seat.node, panel, wired, pins)
    parallel.keep_format(plan, seat.node, seat.output)
    description.adapt(plan, seat, panel, given.pop("panel-timing", None) is not None)
    settings.apply(plan, seat.node, given)
    if family:
        family.agree(plan, seat.output, seat.node)
    pipeline.enable(plan, seat)
    if given_up:
        disable.refuse_needed(given_up, pipeline.needs(seat.node, *pipeline.devices(seat.output)))
    clock.settle(plan, seat, panel, "clock-frequency" in given)

    backlight.check(plan, seat.node, panel, wired, seat.is_on_aux_bus)
    wires.check(plan, seat.node, pins)
    pads.refuse_conflicts(plan, tree)
    supplies.name_switch(plan, seat.node)
    supplies.check_boot_on(plan, seat.node, panel)
    supplies.check_vdd(plan, seat.node, panel)
    parallel.check_format(plan, seat.node, seat.output)
    link.note(plan, seat, panel)
    unknowns.note(plan, seat, panel)
    return seat


def run(source: Path, panel: Panel, target: Path, choices: Choices) -> int:
    suffix = target.suffix.lower()
    if suffix not in (".dtb", ".dtsi", ".dtso"):
        raise Failure(f"{target} has no suffix that picks an output: use .dtb, .dtsi or .dtso")
    for path in filter(None, (source, *choices.overlays, choices.edid_file)):
        files.check_output(target, path)
    panel = panels.fitted(panel, choices.edid, choices.pwm_hz)

    tree = read.board(source, choices.overlays)
    plan = Plan(can_delete=suffix != ".dtso")
    try:
        survey = Survey.of(tree)
        seat = make_plan(plan, tree, survey, panel, choices)
    except Unfit as cause:
        print(f"panel-notebook: {printable(str(cause))}", file=sys.stderr)
        return BOARD_IS_UNFIT
    except Unsettled as cause:
        start = ["panel-notebook", "adapt", str(source), panel.name, "-o", str(target)]
        print("panel-notebook:",
              report.of_missing_choice(cause, start, tree, survey, panel, choices), file=sys.stderr)
        return CHOICE_IS_MISSING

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
    print(*report.of_plan(seat, panel, plan), printable(f"Wrote {target}"), sep="\n")
    return 0
