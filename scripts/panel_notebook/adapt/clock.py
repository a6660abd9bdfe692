# SPDX-License-Identifier: GPL-2.0
"""Making the mode's clock the one that is on the pins."""
from dataclasses import replace

from ..datasheets import Panel
from ..panels import near
from . import Unfit
from .description import TIMING
from .families import registry as families
from .families.family import Wish, megahertz
from .plan import Plan
from .placement import Placement

# Of a lane at 2.7 Gbit/s, the fastest that the five take, 8 bits in 10 carry the picture.
LANE_BITS_A_SECOND = 2_160_000_000
USUAL_LANES = 2
# Of two channels. No notebook's LVDS receiver is known to take more.
MAX_LVDS_HZ = 224_000_000


def within_lvds_limits(plan: Plan, placement: Placement, wish: Wish) -> Wish:
    """A clock that is a little too fast for the source becomes its fastest."""
    family, channels = families.of(placement.device), placement.output.channels
    if not family or not family.max_channel_hz or wish.hz <= family.max_channel_hz * channels:
        return wish
    limit = family.max_channel_hz * channels
    if wish.pick([limit]) and not plan.is_for_saved_choice:
        return replace(wish, hz=limit)
    plan.refuse_new(Unfit(f"the mode needs {megahertz(wish.hz)}, and {placement.device} makes at "
                          f"most {megahertz(limit)} on {channels} LVDS channel(s)"))
    return wish


def refuse_too_fast_for_lvds(plan: Plan, panel: Panel) -> None:
    if panel.has_mode and not panel.edp and panel.timing.hz > MAX_LVDS_HZ:
        plan.refuse_new(Unfit(
            f"the mode of {panel.label} needs {megahertz(panel.timing.hz)}, more than two LVDS "
            "channels carry, so it is most likely an eDP panel: check its connector, and choose edp"
        ))


def check_lanes(plan: Plan, placement: Placement, panel: Panel, hz: int) -> None:
    lanes = len(placement.output.end.cells("data-lanes")) if placement.output.end else 0
    bits = hz * 3 * panel.bpc
    if not panel.edp or bits <= (lanes or USUAL_LANES) * LANE_BITS_A_SECOND:
        return
    if not panel.is_class:
        raise Unfit(f"{placement.device} has one lane to the panel, which cannot carry the mode of "
                    f"{panel.label}: wire two, and list them in data-lanes")
    plan.doubt(f"The mode needs {bits / 1e9:.1f} Gbit/s, more than {lanes or USUAL_LANES} lane(s) "
               f"carry at eDP's usual rate. Check that {placement.device} and the cable have more "
               "lanes, or faster ones.")


def adapt(plan: Plan, placement: Placement, panel: Panel, demanded: bool) -> None:
    """demanded: --set has given the node its clock-frequency."""
    node, timing = placement.node, placement.node.child("panel-timing")
    if timing and demanded and panel.is_class:
        plan.set(timing, "clock-frequency", [node.cells("clock-frequency")], "--set gives it")
        plan.delete(node, "clock-frequency", "panel-timing has a clock")
    elif timing and demanded:
        plan.delete_child(node, timing, "--set gives a clock")
        timing = None
    cells = (timing or node).cells("clock-frequency")
    if not panel.has_mode:
        if not cells:
            return
        panel = near(panel, cells[len(cells) // 2])
    elif demanded and not panel.takes_clock(cells[0]):
        plan.doubt(f"The clock that you gave is more than 10% from the panel's "
                   f"{megahertz(panel.timing.hz)}. The panel may not follow it, and the driver "
                   "may warn of it.")
        panel = near(panel, cells[0])
    wish = Wish(panel, cells[len(cells) // 2] if cells else panel.timing.hz, demanded)
    asked, wish = wish.hz, within_lvds_limits(plan, placement, wish)

    family = families.of(placement.device)
    hz = family.clock(plan, placement.output, wish) if family else None
    check_lanes(plan, placement, panel, hz or wish.hz)
    if hz is None:
        plan.doubt(f"The mode's clock is {megahertz(wish.hz)}, and the command cannot tell whether "
                   f"{placement.device} makes that. With the panel lit, read "
                   "/sys/kernel/debug/clk/clk_summary. If the pixel clock is more than 0.5% off, "
                   + ("run this again without --set clock-frequency." if demanded and family else
                      "run this again with --set clock-frequency=HZ."))
    elif not timing:
        plan.set(node, "clock-frequency", [(hz,)], "the source makes this clock")
    elif hz != asked and panel.is_class:
        plan.set(timing, "clock-frequency", [(hz,)], "the source makes this clock")
    elif hz != asked and plan.can_delete:
        plan.delete_child(node, timing, "the source does not make its clock")
        plan.set(node, "clock-frequency", [(hz,)], "the source makes this clock")
    elif hz != asked:
        refit(plan, placement, panel, hz)


def refit(plan: Plan, placement: Placement, panel: Panel, hz: int) -> None:
    """An overlay cannot delete panel-timing, so that gets the clock, and a line for 60 Hz."""
    timing = placement.node.child("panel-timing")
    assert timing
    usual = panel.timing
    blank = max(panel.htotal[0], min(hz // 60 // usual.vtotal, panel.htotal[1])) - usual.hactive
    front, sync = min(usual.hfront, blank // 3), min(usual.hsync, blank // 3)
    fitted = usual._replace(hz=hz, hfront=front, hsync=sync, hback=blank - front - sync)
    for name, value in zip(TIMING, fitted):
        plan.set(timing, name, [(value,)], "the source makes this clock")
