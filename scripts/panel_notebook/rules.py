# SPDX-License-Identifier: GPL-2.0
"""Judges a trace against a datasheet, edge by edge."""
from dataclasses import dataclass, replace
from math import inf

from .datasheets import Limit, Panel
from .rule import Rule
from .signals import Signal
from .trace import DRIVEN, Cause, Doubt, Event, Trace
from .wiring import Wiring

# After a pin rises, and before it falls.
DELAY_AFTER_RISE = {Signal.VLED: Rule.VLED_TO_PWM, Signal.PWM: Rule.PWM_TO_ENABLE}
DELAY_BEFORE_FALL = {Signal.PWM: Rule.TO_PWM_OFF, Signal.VLED: Rule.TO_VLED_OFF}
INSIDE_BACKLIGHT = (*DELAY_AFTER_RISE.values(), *DELAY_BEFORE_FALL.values())


@dataclass(frozen=True)
class Check:
    rule: Rule
    limit: Limit
    at: float
    value: float | None  # None: the edges came in the wrong order
    unit: str = "ms"  # "": a condition, with no figure
    unclear: Cause = ""  # why a capture cannot tell whether it is kept

    @property
    def margin(self) -> float:
        if self.value is None:
            return -inf
        return self.margin_of(self.value, self.value)

    def margin_of(self, against_min: float, against_max: float) -> float:
        maximum = inf if self.limit.maximum is None else self.limit.maximum - against_max
        return round(min(against_min - self.limit.minimum, maximum), 6)

    def given(self, doubt: Doubt) -> "Check":
        """Too close to tell, if the truth may lie on either side of a limit."""
        if self.value is None:
            return self
        low, high = self.value - doubt.under, self.value + doubt.over
        unclear = self.margin_of(low, high) < 0 if self.kept else self.margin_of(high, low) > 0
        return replace(self, unclear=doubt.cause) if unclear else self

    @property
    def kept(self) -> bool:
        return self.margin >= 0

    @property
    def too_close(self) -> bool:
        return bool(self.unclear)

    @property
    def broken(self) -> bool:
        return not self.kept and not self.too_close

    @property
    def overdue(self) -> bool:
        """Breaks a maximum, which a slow source can do under any driver."""
        return self.unit == "ms" and not self.kept and (self.value or 0) > self.limit.minimum


def duty_check(panel: Panel, at: float, hz: float | None, percent: float) -> Check:
    minimum = panel.min_duty_below_1khz if hz and hz < 1000 else panel.min_duty
    return Check(Rule.PWM_DUTY, panel.limit(round(minimum * 100, 6), figure="min-duty-percent"),
                 at, percent, "%")


def waveform_checks(panel: Panel, at: float, hz: float | None, percent: float) -> list[Check]:
    """The PWM's duty and its frequency, as far as the panel limits them."""
    checks = [duty_check(panel, at, hz, percent)] * panel.has_min_duty
    if hz and panel.pwm_hz:
        checks.append(Check(Rule.PWM_FREQUENCY, panel.limit(*panel.pwm_hz, "pwm-range-hz"), at, hz,
                            "Hz"))
    return checks


class Judge:
    def __init__(self, panel: Panel, trace: Trace, wiring: Wiring) -> None:
        self.panel = panel
        self.wiring = wiring
        self.resolution = trace.resolution
        self.level = dict(trace.boot)
        # The end of each signal's last edge; none for what the firmware did.
        self.edge: dict[str, float] = {}
        self.edge_doubt: dict[str, Doubt] = {}
        self.had_video = trace.boot[Signal.VIDEO]
        self.now, self.doubt = 0.0, Doubt()
        self.checks: list[Check] = []

        if not self.level[Signal.VDD] and trace.vdd_off_since is not None:
            self.edge[Signal.VDD] = trace.vdd_off_since

        for event in trace.events:
            self.now, self.doubt = event.ms, event.doubt
            self.take(event)
        if self.level[Signal.VDD] and not self.level[Signal.VIDEO] and wiring.vdd_switches:
            self.vdd_without_video(ended=False)

    def lit(self) -> bool:
        return bool(self.wiring.stages) and all(self.level[pin] for pin in self.wiring.stages)

    def require(self, rule: Rule, holds: bool) -> None:
        self.checks.append(Check(rule, Limit(""), self.now, 0 if holds else None, ""))

    def since(self, rule: Rule, signal: Signal, high: bool, more: float = 0) -> None:
        """The signal must have been at this level for the rule's time, and this much more."""
        if rule not in self.panel.limits:
            return
        limit = self.panel.limits[rule]
        limit = replace(limit, minimum=limit.minimum + more)
        if self.level[signal] != high:
            self.checks.append(Check(rule, limit, self.now, None))
        elif signal in self.edge:
            doubt = self.edge_doubt.get(signal, Doubt()).until(self.doubt, self.resolution)
            self.checks.append(
                Check(rule, limit, self.now, self.now - self.edge[signal]).given(doubt))

    def take(self, event: Event) -> None:
        if event.name == Signal.PWM and len(event.args) == 2 and event.high:
            high_ns, period_ns = map(int, event.args)
            hz, percent = (1e9 / period_ns, high_ns * 100 / period_ns) if period_ns else (None, 100)
            self.checks += waveform_checks(self.panel, self.now, hz, percent)
        elif event.name == "pclk" and event.high and self.panel.has_mode:
            self.checks.append(Check(Rule.PIXEL_CLOCK, self.panel.limit(*self.panel.clock_mhz),
                                     self.now, int(event.args[0]) / 1e6, "MHz"))
        elif event.name == Signal.AUX or event.name == "ddc" and not self.panel.is_class:
            # A class's EEPROM is tried without VDD, as it may have a supply of its own.
            self.input_rises(Rule.HPD_TO_AUX if event.name == Signal.AUX else None)
        elif event.args == ("reset",) and not self.level[Signal.VDD]:
            self.since(Rule.VDD_OFF_TIME, Signal.VDD, False)

        if event.name not in self.level or self.level[event.name] == event.high:
            return
        if event.name == Signal.VDD:
            self.vdd_changes(event.high)
        elif event.name == Signal.VIDEO:
            self.video_changes(event.high)
        elif event.name == Signal.DCR and event.high:
            self.require(Rule.DCR, self.level[Signal.PWM])
        elif event.name in DRIVEN and event.high:
            self.input_rises(None)
        elif event.name in self.wiring.stages:
            self.stage_changes(Signal(event.name), event.high)
        self.level[event.name] = event.high
        self.edge[event.name] = self.now + event.ramp
        self.edge_doubt[event.name] = event.end_doubt or event.doubt

    def input_rises(self, after_hpd: Rule | None) -> None:
        self.require(Rule.UNPOWERED, self.level[Signal.VDD])
        if after_hpd and self.level[Signal.VDD]:
            self.since(after_hpd, Signal.HPD, True)
            if not self.wiring.reads_hpd:
                self.since(Rule.TO_VIDEO_WITHOUT_HPD, Signal.VDD, True,
                           self.panel.minimum(after_hpd))

    def vdd_without_video(self, ended: bool) -> None:
        """Too short is no fault in a time that has not ended, or saw no video."""
        checks = len(self.checks)
        if self.had_video:
            self.since(Rule.TO_VDD_OFF, Signal.VIDEO, False)
        else:
            self.since(Rule.TO_VIDEO, Signal.VDD, True)
        if not (ended and self.had_video):
            self.checks[checks:] = [check for check in self.checks[checks:] if check.overdue]

    def vdd_changes(self, high: bool) -> None:
        if high:
            self.since(Rule.VDD_OFF_TIME, Signal.VDD, False)
            self.had_video = self.level[Signal.VIDEO]
            return
        inputs = {Signal.VIDEO, Signal.DCR, *DRIVEN, *{*self.wiring.stages} - {Signal.VLED}}
        self.require(Rule.UNPOWERED, not any(self.level.get(signal) for signal in inputs))
        if not self.level[Signal.VIDEO]:
            self.vdd_without_video(ended=True)

    def video_changes(self, high: bool) -> None:
        if high:
            self.input_rises(Rule.HPD_TO_VIDEO)
            if self.level[Signal.VDD] and not self.had_video:
                self.since(Rule.TO_VIDEO, Signal.VDD, True)
            elif self.level[Signal.VDD] and self.wiring.vdd_switches:
                self.vdd_without_video(ended=False)
            self.had_video = True
            return

        self.require(Rule.UNLIT, not self.lit())
        # The first pin to fall ends the light, and the last is VLED, if that has a switch.
        falls = sorted(self.wiring.stages,
                       key=lambda stage: (self.level[stage], self.edge.get(stage, 0)))
        for rule, pin in zip((Rule.TO_VIDEO_OFF, Rule.VLED_TO_VIDEO_OFF), falls[:1] + falls[-1:]):
            slow = pin == Signal.VLED and not self.wiring.external
            self.since(rule, pin, False, self.panel.vled_fall if slow else 0)

    def stage_changes(self, pin: Signal, high: bool) -> None:
        stages = self.wiring.stages
        index = stages.index(pin)
        if not high:
            if index + 1 < len(stages):
                self.since(DELAY_BEFORE_FALL[pin], stages[index + 1], False)
            if pin == Signal.PWM and self.wiring.dcr:
                self.require(Rule.DCR, not self.level[Signal.DCR])
            return

        if pin != Signal.VLED:
            self.input_rises(None)
        if not any(self.level[other] for other in stages):
            self.since(Rule.TO_BACKLIGHT, Signal.VIDEO, True)
        if index:
            self.since(DELAY_AFTER_RISE[stages[index - 1]], stages[index - 1], True)
        if all(self.level[other] for other in stages if other != pin):
            self.require(Rule.UNLIT, self.level[Signal.VIDEO])
            self.since(Rule.TO_LIGHT, Signal.VIDEO, True)


@dataclass(frozen=True)
class Verdict:
    panel: Panel
    wiring: Wiring
    checks: list[Check]
    also_due: tuple[Rule, ...] = ()

    @property
    def due(self) -> list[Rule]:
        """The rules that a whole power cycle with all three stages must exercise."""
        rules = [rule for rule in self.panel.limits
                 if not (self.wiring.external and rule in INSIDE_BACKLIGHT)
                 and not (self.wiring.reads_hpd and rule == Rule.TO_VIDEO_WITHOUT_HPD)]
        rules += [Rule.UNPOWERED, Rule.UNLIT, *[Rule.PIXEL_CLOCK] * self.panel.has_mode,
                  *[Rule.PWM_FREQUENCY] * bool(self.panel.pwm_hz),
                  *[Rule.PWM_DUTY] * self.panel.has_min_duty]
        return rules + [Rule.DCR] * self.wiring.dcr + list(self.also_due)

    @property
    def tightest(self) -> dict[Rule, Check]:
        """Each rule's check with the least margin."""
        return {check.rule: check for check in sorted(
            self.checks, key=lambda check: (check.broken, check.too_close, -check.margin))}

    @property
    def broken(self) -> list[Rule]:
        return [rule for rule, check in self.tightest.items() if check.broken]

    @property
    def faults(self) -> list[Rule]:
        """The rules of a whole power cycle that were broken or never exercised."""
        seen = self.tightest
        return self.broken + [rule for rule in self.due if rule not in seen]


def judge(panel: Panel, trace: Trace, wiring: Wiring) -> Verdict:
    """Every check that falls to the panel's driver."""
    checks = Judge(panel, trace, wiring).checks
    if wiring.external:
        checks = [check for check in checks if check.rule not in INSIDE_BACKLIGHT]
    return Verdict(panel, wiring, checks)
