# SPDX-License-Identifier: GPL-2.0
"""From a capture's channels to the trace that the judge takes."""
import bisect
from math import inf
from typing import Iterable

from ..datasheets import Panel
from ..rules import Check
from ..trace import SIGNALS, Event, Trace
from . import logic, pwm
from .capture import Capture, Probe
from .supply import Supply, never_rests
from .wave import Wave

HIGH_RULES = {"pwm": "PWM high", "bl_en": "enable high", "dcr": "DCR high"}
# In ms. An edge of another signal belongs to a PWM's start or stop if it is this near.
NEARBY = 60.0
# Anything slower that toggles with video is DE or a sync, and no pixel clock.
LEAST_PIXEL_HZ = 10e6


def in_legal_order(event: Event) -> tuple[float, bool, int]:
    """Edges of one sample get the benefit of the doubt."""
    if event.name not in SIGNALS:
        return event.ms, True, len(SIGNALS)
    rank = SIGNALS.index(event.name)
    return event.ms, event.high, rank if event.high else -rank if event.name != "hpd" else 1


def is_analog_supply(signal: str, probe: Probe) -> bool:
    return signal in ("vdd", "vled") and not probe.wave.is_logic and not probe.inverted


class Reading:
    def __init__(self, capture: Capture, panel: Panel) -> None:
        self.span, self.panel = capture.span, panel
        lacking = {*["hpd", "aux"] * (not panel.edp), *["dcr"] * (not panel.dcr)}
        self.too_short = [signal for signal, probe in capture.probes.items()
                          if self.is_too_short(signal, probe)]
        self.probes = {signal: probe for signal, probe in capture.probes.items()
                       if signal not in (*lacking, *self.too_short)}
        # Without a probe on VDD, nothing is held against it.
        self.boot = {signal: signal == "vdd" for signal in SIGNALS}
        self.events: list[Event] = []
        self.analog_checks: list[Check] = []

        for signal, probe in self.probes.items():
            if is_analog_supply(signal, probe):
                self.read_supply(signal, probe)
            elif signal == "video":
                self.read_video(probe)
            elif signal == "aux":
                self.read_aux(probe)
            elif signal != "pwm":
                self.add(signal, logic.level(self.digitise(signal, probe), probe.inverted))
        # Last, as its place depends on the others.
        if "pwm" in self.probes:
            self.read_pwm(self.probes["pwm"])

        self.events.sort(key=in_legal_order)
        self.trace = Trace(self.boot, [*self.events, Event(self.span.end, "mark", ("end",))],
                           resolution=self.span.resolution)

    def is_too_short(self, signal: str, probe: Probe) -> bool:
        """To tell a PWM's phase from its rest, or a supply's level from its ramp."""
        if signal == "pwm":
            return (self.span.length < pwm.SLOWEST_PERIOD
                    and len(logic.digitise(probe.wave, self.span).ms) == 1)
        return is_analog_supply(signal, probe) and never_rests(probe.wave, self.span)

    def add(self, signal: str, level: logic.Level) -> None:
        self.boot[signal] = level.first
        self.events += [Event(float(ms), signal, (str((index + level.first + 1) % 2),))
                        for index, ms in enumerate(level.limited(signal).edges)]

    def digitise(self, signal: str, probe: Probe) -> Wave:
        rule = HIGH_RULES.get(signal, "")
        # An inverted probe is ahead of the board's inverter, so not at the panel's level.
        if rule in self.panel.analog and not probe.wave.is_logic and not probe.inverted:
            if volts := logic.high_volts(probe.wave, self.span, logic.LOW_VOLTS):
                self.analog_checks.append(
                    Check(rule, self.panel.analog[rule], self.span.start, round(volts, 4), "V"))
        return logic.digitise(probe.wave, self.span)

    def read_supply(self, signal: str, probe: Probe) -> None:
        supply = Supply(signal, probe.wave, self.span, self.panel)
        self.boot[signal] = supply.first
        self.events += supply.events
        self.analog_checks += supply.checks

    def read_video(self, probe: Probe) -> None:
        level, clocks = logic.video(logic.digitise_video(probe.wave), self.span, probe.inverted)
        self.add("video", level)
        # Slower sampling shows that a clock runs, but at a false frequency.
        fast_enough = 0 < self.span.resolution < 1e-3 / (2.5 * self.panel.clock_mhz[1])
        self.events += [Event(float(ms), "pclk", (f"{hz:.0f}",)) for ms, hz in clocks
                        if fast_enough and hz > LEAST_PIXEL_HZ and not self.panel.edp]

    def read_aux(self, probe: Probe) -> None:
        starts, _, counts = logic.bursts(logic.digitise_video(probe.wave), logic.CLOCK_GAP)
        # A single edge is the line's bias coming or going.
        self.events += [Event(float(ms), "aux", ("1",))
                        for ms in logic.Level(False, starts[counts > 1]).limited("aux").edges]

    def read_pwm(self, probe: Probe) -> None:
        edges: dict[tuple[str, bool], list[Event]] = {}
        for event in self.events:
            edges.setdefault((event.name, event.high), []).append(event)

        def near(signal: str, high: bool, ms: float) -> Iterable[Event]:
            row = edges.get((signal, high), [])
            at = bisect.bisect([event.ms for event in row], ms)
            return sorted((event for event in row[max(at - 1, 0):at + 1]
                           if abs(event.ms - ms) < NEARBY), key=lambda e: abs(e.ms - ms))[:1]

        def legal(high: bool, ms: float, after: dict[str, float],
                  before: dict[str, float]) -> tuple[float, float]:
            return (max((event.ms + event.ramp + wait for signal, wait in after.items()
                         for event in near(signal, high, ms)), default=-inf),
                    min((event.ms - wait for signal, wait in before.items()
                         for event in near(signal, high, ms)), default=inf))

        least = self.panel.least
        for run in pwm.runs(self.digitise("pwm", probe), self.span, probe.inverted):
            self.events += run.waveforms
            if run.start is None:
                self.boot["pwm"] = True
            else:
                self.events.append(Event(pwm.place(
                    run.start, (run.start - run.low_before, run.start),
                    legal(True, run.start, {"vled": least("VLED to PWM")},
                          {"dcr": 0, "bl_en": least("PWM to enable")})), "pwm", ("1",)))
            if run.stop is not None:
                self.events.append(Event(pwm.place(
                    run.stop, (run.stop, run.stop + run.low_after),
                    legal(False, run.stop, {"dcr": 0, "bl_en": least("enable off to PWM off")},
                          {"vled": least("PWM off to VLED off")})), "pwm", ("0",)))
