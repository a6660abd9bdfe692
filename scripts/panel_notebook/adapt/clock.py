# SPDX-License-Identifier: GPL-2.0
"""Making the mode's clock the one that is on the pins."""
from dataclasses import replace

from ..datasheets import Panel
from ..panels import near
from .description import TIMING
from .families import registry as families
from .families.family import Wish, megahertz
from .plan import Plan
from .placement import Placement


def within_limits(plan: Plan, placement: Placement, wish: Wish) -> Wish:
    """A clock that is a little too fast for the source becomes its fastest."""
    family = families.of(placement.device)
    limit = family.max_hz(placement.output) if family else None
    if limit and wish.hz > limit and wish.pick([limit]) and not plan.is_for_saved_choice:
        return replace(wish, hz=limit)
    return wish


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
    family = families.of(placement.device)
    if not panel.has_mode:
        if not cells:
            if family:
                family.clock_for_unknown_mode(plan, placement.output)
            return
        panel = near(panel, cells[len(cells) // 2])
    elif demanded and not panel.takes_clock(cells[0]):
        plan.doubt(f"The clock that you gave is more than 10% from the panel's "
                   f"{megahertz(panel.timing.hz)}. The panel may not follow it, and the driver "
                   "may warn of it.")
        panel = near(panel, cells[0])
    wish = Wish(panel, cells[len(cells) // 2] if cells else panel.timing.hz, demanded)
    asked, wish = wish.hz, within_limits(plan, placement, wish)

    hz = family.clock(plan, placement.output, wish) if family else None
    if hz is None and wish.hz != asked:
        hz = wish.hz
    if hz is None:
        plan.depend_on(
            "its source makes the mode's clock",
            f"The mode's clock is {megahertz(wish.hz)}, and the command cannot tell whether "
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
