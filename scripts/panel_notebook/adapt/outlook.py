# SPDX-License-Identifier: GPL-2.0
"""Whether the panel will light, and what a broken rule means for it."""
from typing import Iterator

from ..datasheets import PANELS, Panel
from ..rule import Rule
from ..rules import INSIDE_BACKLIGHT
from .plan import Note, Plan
from .supplies import SUPPLY_RANGE

MAXIMA = (Rule.TO_VIDEO, Rule.TO_VDD_OFF)
# As far as our five datasheets tell.
MEANINGS: dict[tuple[str, ...], str] = {
    MAXIMA: "VDD is up without video for longer than the panel allows. That need not keep it dark. "
            "Our datasheets give the limit, and do not say what harm comes past it.",
    (Rule.UNPOWERED,): "Video reaches the panel for a moment while it has no power. That need not "
                       "keep it dark. AUO's datasheets forbid it, and name no harm that follows.",
    (Rule.UNLIT, Rule.TO_LIGHT, Rule.TO_BACKLIGHT, Rule.TO_VIDEO_OFF, Rule.VLED_TO_VIDEO_OFF):
        "The backlight may be on without a stable picture, so you may see a flash or noise as the "
        "panel switches. Our datasheets name no harm.",
    INSIDE_BACKLIGHT: "The backlight's pins switch out of order, or too close together. "
                      "G116HAN01.0's datasheet warns of garbage on the screen then.",
    (Rule.PWM_DUTY, Rule.PWM_FREQUENCY): "The PWM may leave the range for which the backlight is "
                                         "specified, so some levels may flicker or stay dark.",
    (SUPPLY_RANGE,): "Under its range of voltage, the panel or its backlight may not start.",
}


def broken(note: Note, panel: Panel) -> list[str]:
    """Another datasheet may have a rule, or a maximum beside video, that this one lacks."""
    lacking = {rule for other in PANELS.values() for rule in other.limits} - set(panel.limits)
    lacking |= {rule for rule in MAXIMA if not panel.has_maximum(rule)}
    return [rule for rule in note.rules if rule not in lacking]


def meanings(panel: Panel, plan: Plan) -> Iterator[str]:
    found = {rule for note in plan.notes for rule in broken(note, panel)}
    return (text for rules, text in MEANINGS.items() if found.intersection(rules))


def opening(panel: Panel, plan: Plan) -> str:
    if plan.warnings:
        return "The panel may well stay dark: see the warning below, before you plug it in."
    is_unsettled = any(note.unsettled and not note.condition for note in plan.notes)
    breaks = any(broken(note, panel) for note in plan.notes if not note.unsettled)
    verdict = "may stay dark, or get a wrong signal" if is_unsettled else (
        "should light" + " and".join(f" if {note.condition}" for note in plan.notes
                                     if note.condition)
        + ", though this board cannot keep all of its rules" * breaks)
    steps = [*["look up what no EDID tells"] * panel.is_class,
             *["settle each point under 'Not settled'"] * is_unsettled,
             *["read 'What that means for the panel'"] * breaks]
    return (f"The panel {verdict}. Before you plug it in, "
            + (f"{', '.join(steps)}, and " if steps else "")
            + "measure its connector as the manual's page on the first light shows.")
