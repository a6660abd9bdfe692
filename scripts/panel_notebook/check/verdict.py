# SPDX-License-Identifier: GPL-2.0
"""The judge's checks, less those that the probes at hand cannot bear out."""
import bisect
from dataclasses import replace

from .. import rules
from ..datasheets import Limit
from ..rule import Rule
from ..rules import Check, Verdict
from ..signals import BACKLIGHT, Signal
from ..trace import DRIVEN, Cause, Event, Trace
from .reading import Reading
from .signals.supply import rules_of

INPUTS = (Signal.VIDEO, Signal.BL_EN, Signal.PWM, Signal.DCR, Signal.AUX)
LIGHT = (Signal.BL_EN, Signal.PWM, Signal.VLED)
# A rule needs a probe on one signal of each of its groups. The first of a group serves best.
NEEDS: dict[Rule, list[tuple[str, ...]]] = {
    Rule.VDD_OFF_TIME: [(Signal.VDD,)],
    Rule.TO_VIDEO: [(Signal.VDD,), (Signal.VIDEO,)],
    Rule.TO_VIDEO_WITHOUT_HPD: [(Signal.VDD,), (Signal.VIDEO,)],
    Rule.TO_VDD_OFF: [(Signal.VDD,), (Signal.VIDEO,)],
    Rule.HPD_TO_AUX: [(Signal.HPD,), (Signal.AUX,)],
    Rule.HPD_TO_VIDEO: [(Signal.HPD,), (Signal.VIDEO,)],
    Rule.VLED_TO_PWM: [(Signal.VLED,), (Signal.PWM, Signal.BL_EN)],
    Rule.PWM_TO_ENABLE: [(Signal.PWM,), (Signal.BL_EN,)],
    Rule.TO_PWM_OFF: [(Signal.PWM,), (Signal.BL_EN,)],
    Rule.TO_VLED_OFF: [(Signal.VLED,), (Signal.PWM, Signal.BL_EN)],
    Rule.TO_BACKLIGHT: [(Signal.VIDEO,), BACKLIGHT],
    Rule.TO_LIGHT: [(Signal.VIDEO,), LIGHT],
    Rule.TO_VIDEO_OFF: [(Signal.VIDEO,), LIGHT],
    Rule.VLED_TO_VIDEO_OFF: [(Signal.VIDEO,), BACKLIGHT],
    Rule.UNLIT: [(Signal.VIDEO,), LIGHT],
    Rule.UNPOWERED: [(Signal.VDD,), (*INPUTS, *DRIVEN)],
    Rule.DCR: [(Signal.DCR,), (Signal.PWM,)],
}
SHORTEST_TRANSFER = 0.05  # in ms, on AUX


def could_overturn(rule: Rule, kept: bool, reading: Reading, not_wired: set[Signal]) -> set[Signal]:
    """The signals that the board may switch, unseen, and that would change this result."""
    unseen = {*BACKLIGHT, Signal.HPD} - reading.probes.keys() - not_wired
    if rule == Rule.UNPOWERED:
        shown = {Signal.VIDEO} if reading.shows_bias else set()
        return (reading.left_out.keys() & INPUTS) - shown if kept else set()
    if rule == Rule.TO_VIDEO_WITHOUT_HPD:
        # The driver may have read the HPD that the capture lacks.
        return set() if kept else unseen & {Signal.HPD}
    if rule in (Rule.VLED_TO_PWM, Rule.TO_VLED_OFF):
        return unseen & {Signal.PWM} if kept else set()
    if rule in (Rule.TO_BACKLIGHT, Rule.VLED_TO_VIDEO_OFF):
        # These count from the first pin to rise and the last to fall.
        first = [pin for pin in BACKLIGHT if pin in unseen or pin in reading.wiring.stages][:1]
        return unseen.intersection(first) if kept else set()
    if rule in (Rule.UNLIT, Rule.TO_LIGHT, Rule.TO_VIDEO_OFF) and not kept:
        # A later pin may have kept the light out.
        last = max((index for index, pin in enumerate(BACKLIGHT) if pin in reading.probes),
                   default=0)
        return unseen & set(BACKLIGHT[last:])
    return set()


def is_borne_out(check: Check, reading: Reading, not_wired: set[Signal]) -> bool:
    # Of a line that is left out, it may still be seen that it is driven.
    seen = {*reading.probes, *(name for name in DRIVEN if name in reading.boot)}
    if not all(seen.intersection(group) for group in NEEDS.get(check.rule, [])):
        return False
    if check.rule == Rule.UNPOWERED and not check.kept and reading.is_off_briefly(check.at):
        return False
    possible = (True, False) if check.too_close else (check.kept,)
    return not any(could_overturn(check.rule, kept, reading, not_wired) for kept in possible)


class Order:
    """Which edges are so close that the capture cannot tell which came first."""

    def __init__(self, trace: Trace) -> None:
        self.events, self.times = trace.events, [event.ms for event in trace.events]
        self.resolution = trace.resolution
        self.reach = trace.resolution + max(
            event.doubt.under + event.doubt.over for event in self.events)

    def around(self, ms: float, reach: float) -> list[Event]:
        return self.events[bisect.bisect_left(self.times, ms - reach):
                           bisect.bisect_right(self.times, ms + reach)]

    def why_unclear(self, check: Check) -> Cause:
        groups = NEEDS[check.rule]
        for this in self.around(check.at, 0):
            for other in self.around(check.at, 2 * self.reach):
                # The scope's steps may put a ramp's sample on the wrong side of its threshold.
                ramps = this.end_doubt or other.end_doubt
                doubt = this.doubt.until(other.doubt, 1.01 * self.resolution if ramps else 0)
                gap, names = other.ms - this.ms, {this.name, other.name}
                # In the right order, they may still be too close for the rule.
                if (gap - doubt.under <= 0 <= gap + doubt.over and len(names) == 2
                        and check.limit.minimum <= doubt.under + doubt.over
                        and all(names.intersection(group) for group in groups)):
                    return doubt.cause
        return ""


def why_unclear(check: Check, reading: Reading, order: Order) -> Cause:
    """What the judge cannot know of its own checks."""
    if check.rule == Rule.HPD_TO_AUX and check.kept and reading.span.resolution > SHORTEST_TRANSFER:
        # An earlier transfer may have passed between two samples.
        return "aux rate"
    if check.unit and check.value is not None:
        return ""
    # What is left is a condition, or an interval whose edges came in the wrong order.
    first, last = reading.video_seen
    if (Signal.VIDEO,) in NEEDS[check.rule] and not first < check.at < last or (
            check.rule == Rule.UNPOWERED and check.at >= last):
        return "brief"
    return order.why_unclear(check)


def checks_of(reading: Reading, trace: Trace, not_wired: set[Signal]) -> list[Check]:
    checks = rules.judge(reading.panel, trace, reading.wiring).checks
    if not trace.boot[Signal.VDD] and any(trace.boot.get(pin) for pin in (*INPUTS, *DRIVEN)):
        is_presumed = bool(trace.named(Signal.VDD, before=reading.video_seen[0]))
        checks.append(Check(Rule.UNPOWERED, Limit(""), reading.span.start, None, "",
                            "brief" if is_presumed else ""))
    order = Order(trace)
    checks = [replace(check, unclear=check.unclear or why_unclear(check, reading, order))
              for check in checks]

    # One interval that cannot be judged leaves its rule unproven, unless another breaks it.
    borne_out = [is_borne_out(check, reading, not_wired) for check in checks]
    unproven = {check.rule for check, sure in zip(checks, borne_out) if not sure}
    return [check for check, sure in zip(checks, borne_out)
            if sure and (check.broken or check.rule not in unproven)]


def judge_stretch(reading: Reading, not_wired: set[Signal]) -> list[Check]:
    checks = checks_of(reading, reading.trace, not_wired)
    if reading.spikes:
        # A rule that only a spike breaks is in doubt. On AUX, a pulse may stand for a transfer.
        known = set(checks)
        for check in checks_of(reading, reading.trace_of(reading.events + reading.spikes),
                               not_wired):
            if check not in known and not check.kept:
                checks.append(replace(check, unclear="spike"))
            elif check not in known and check.rule == Rule.HPD_TO_AUX:
                checks.append(check)
    return checks + reading.checks


def judge(readings: list[Reading], not_wired: set[Signal]) -> Verdict:
    """Each stretch between gaps is judged alone, so that no interval spans a gap."""
    panel = readings[0].panel
    return Verdict(panel, replace(readings[0].wiring, dcr=panel.dcr),
                   [check for reading in readings for check in judge_stretch(reading, not_wired)],
                   tuple(rules_of(panel)))
