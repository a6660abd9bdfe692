# SPDX-License-Identifier: GPL-2.0
"""What is not known of a panel whose datasheet the project lacks."""
from typing import Iterator

from .. import figures
from ..datasheets import PANELS, Panel
from ..edid import Edid
from ..panels import is_of
from .families.family import megahertz
from .outputs import reads_edid
from .plan import Plan
from .placement import Placement

USUAL_REFRESH_HZ = range(40, 101)


def dangers(panel: Panel) -> Iterator[str]:
    """What no EDID tells, and may destroy the panel."""
    yield ("The pinout. Connectors that look alike differ, and a wrong cable can put the "
           "backlight's supply on a logic pin."
           + " VDD is assumed to be 3.3 V." * ("vdd-range-microvolt" not in panel.given))
    if "vled-range-microvolt" not in panel.given:
        yield ("The inverter's voltage, and whether this panel has a lamp at all." if panel.is_lamp
               else "The backlight's voltage. 7 to 20 V is assumed, but some panels take less, "
                    "and some have bare LEDs or a lamp.")
    yield "The logic levels of the backlight's PWM and enable pins. Some take at most 3.6 V."


def note_mode(plan: Plan, placement: Placement, panel: Panel) -> None:
    timing = placement.node.child("panel-timing")
    hz = (timing or placement.node).number("clock-frequency")
    if placement.output.reads_edid_itself:
        plan.note(f"{placement.device} reads the EDID itself, and takes the tree's timing only "
                  "if that fails.")
    elif panel.has_mode:
        if hz and abs(hz / panel.timing.hz - 1) > 0.005:
            rate = hz / panel.timing.htotal / panel.timing.vtotal
            whose = "timing's" if panel.given_mode else "EDID's"
            plan.note(f"The clock is {megahertz(hz)}, for the {whose} "
                      f"{megahertz(panel.timing.hz)}, so the refresh rate is {rate:.1f} Hz.")
        if panel.given_mode and panel.timing.refresh_hz not in USUAL_REFRESH_HZ:
            plan.doubt(f"The timing gives {panel.timing.refresh_hz} Hz. A datasheet for two LVDS "
                       "channels may give the clock and the horizontal figures of one: --timing "
                       "takes those of the whole picture.")
        if panel.bpc > 6 and panel.edp and not reads_edid(placement.node) and (
                "parallel-format" not in placement.node):
            plan.note("The driver cannot read the EDID here, so it asks for 6 bits a colour.")
    elif timing:
        width = timing.cells("hactive")[-1]
        if not panel.channels and panel.channels_for(width) != placement.output.channels:
            plan.doubt(f"The link has {placement.output.channels} LVDS channel(s), and nearly "
                       f"every panel that is {width} pixels wide takes "
                       f"{panel.channels_for(width)}.")
    elif reads_edid(placement.node):
        checks_channels = panel.channels or panel.edp
        plan.depend_on(
            "its EDID gives a mode that the source can carry",
            "Without --edid, the mode is not known. So the source's clock is not set for it"
            + ("" if checks_channels else ", and the number of LVDS channels is not checked")
            + ". The driver reads the EDID itself, and after the boot 'panel-notebook status' "
            "prints the command that settles this.")


def note(plan: Plan, placement: Placement, panel: Panel) -> None:
    if panel.doubt:
        plan.doubt(panel.doubt)
    if panel.note:
        plan.note(panel.note)
    if not panel.is_class:
        return

    for doubt in figures.doubts(panel.given):
        plan.doubt(doubt)
    for rule, limit in panel.limits.items():
        if limit.maximum and limit.maximum - limit.minimum < 1:
            plan.doubt(f"The figures for '{rule}' leave under 1 ms between the two limits, which "
                       "no board keeps.", rule)
    note_mode(plan, placement, panel)
    if not panel.edp and placement.node.strings("data-mapping") in ([], ["jeida-18"]):
        say = plan.doubt if panel.bpc > 6 else plan.note
        say(f"The link carries 6 bits a colour, on three pairs. If the panel has a fourth"
            f"{', as its EDID suggests' * (panel.bpc > 6)}, say --set data-mapping=vesa-24 or "
            "jeida-24: no EDID tells which.")
    for known in PANELS.values():
        if panel.edid and is_of(Edid(panel.edid), known):
            plan.note(f"The EDID has the name or code of {known.label}. If the label agrees, give "
                      f"{known.name} in place of the class, for {known.compatible}'s exact "
                      "sequence.")
