# SPDX-License-Identifier: GPL-2.0
"""From a PWM's pulses to the times when it runs, and its waveform then."""
from dataclasses import dataclass, replace
from math import inf
from typing import Iterator

import numpy as np

from ...datasheets import PANELS, Panel
from ...rule import Rule
from ...rules import Check, duty_check, waveform_checks
from ...signals import SUPPLIES, Signal
from ...trace import Doubt, Event
from ..wave import Array, Span, Wave
from . import logic
from .clock import CLOCK_GAP
from .logic import GLITCH, Line, Unreadable
from .pwm_edges import Placer

# In ms. A level that lasts longer is no phase of a PWM, unless it recurs with a steady period.
LONGEST_PHASE = 60.0
LONGEST_PERIOD = 1000.0
SLOWEST_PERIOD = 10.0  # that any panel takes
# A waveform counts if it is the median of this many periods, which no spike can move.
PERIODS = 5
SAMPLES_FOR_DUTY = 10  # in a period that may be an alias
# An inverter's PWM is taken to be no faster than the fastest that a panel takes.
WIDEST_HZ = max((panel.pwm_hz for panel in PANELS.values() if panel.pwm_hz), key=lambda hz: hz[1])


@dataclass(frozen=True)
class Run:
    start: float | None  # its first rise; None if it ran when the capture began
    stop: float | None  # its last fall; likewise
    # It may have begun, or ended, with a low phase this long, which looks the same as rest.
    low_before: float
    low_after: float
    checks: list[Check]


def clean_edges(wave: Wave) -> Array:
    edges = logic.toggles(wave)
    phases = np.sort(np.diff(edges))
    phases = phases[phases < LONGEST_PHASE]
    if not phases.sum():
        return edges
    # The longer phase takes most of the time, however much the edges chatter.
    longer = phases[np.searchsorted(np.cumsum(phases), phases.sum() / 2)]
    return logic.debounce(edges, min(GLITCH, longer / 20), 0)


class Pwm:
    def __init__(self, wave: Wave, span: Span, inverted: bool, panel: Panel) -> None:
        self.span, self.panel = span, panel
        self.starts_high = bool(wave.values[0]) != inverted
        edges = np.r_[[span.start] * self.starts_high, clean_edges(wave)]
        self.ends_high = len(edges) % 2 == 1
        self.rises, self.falls = edges[::2], np.r_[edges[1::2], [span.end] * self.ends_high]
        self.is_single = self.falls - self.rises < span.one_sample
        self.spikes: list[float] = []  # when a lone pulse of one sample begins

        self.min_hz, max_hz = panel.pwm_hz or WIDEST_HZ
        # Whether a legal PWM may be read as a slower one; and whether its pulses may be missed.
        self.may_alias = span.resolution > 1000 / max_hz / 2 * (1 + 1e-6)
        self.may_miss = span.resolution > 1000 / max_hz * panel.min_duty * (1 + 1e-6)

    def pulses(self) -> Line:
        """When it is surely not low, which even a slow sample rate shows."""
        first, last = logic.clusters(self.rises, CLOCK_GAP, self.falls)
        edges = np.column_stack([self.rises[first], self.falls[last]]).ravel()
        return logic.line_of("pulses", self.starts_high,
                             edges[self.starts_high:len(edges) - self.ends_high], self.span)

    def require_enough_samples(self) -> None:
        """Or else a stretch that was read as low may be no rest, and a high no steady one."""
        if self.span.length < SLOWEST_PERIOD and len(self.rises) <= self.starts_high and (
                self.starts_high == self.ends_high):
            raise Unreadable("unsettled")
        singles = self.is_single.sum()
        if self.may_miss and (singles > PERIODS or 2 * singles >= len(self.rises)):
            raise Unreadable("undersampled")
        periods = np.diff(self.rises)
        if self.may_alias and (len(periods) < PERIODS or np.median(periods) > 1000 / self.min_hz
                               + self.span.one_sample):
            raise Unreadable("undersampled")

    def slow_periods(self, others: Array) -> Array:
        """Which periods are a PWM's, however long their phases. others: other signals' edges."""
        periods = np.diff(self.rises)
        alike = abs(np.diff(periods)) <= 0.02 * periods[1:] + self.span.one_sample
        alike &= periods[1:] <= LONGEST_PERIOD * 1.02
        # A script that blanks and unblanks is as steady, but moves other signals every time.
        alone = np.diff(np.searchsorted(others, self.rises)) == 0
        series = np.cumsum(np.r_[False, ~alike])[:len(periods)]
        return np.asarray((np.bincount(series) > 1)[series] & np.isin(series, series[alone]))

    def runs(self, others: list[Event]) -> Iterator[Run]:
        """others: the other signals' edges."""
        rises, falls, span = self.rises, self.falls, self.span
        if not len(rises):
            return
        lows, periods = rises[1:] - falls[:-1], np.diff(rises)
        other_edges = np.sort([event.ms for event in others])
        slow = self.slow_periods(other_edges)
        # A low at either end of the capture is no phase if a supply switches during it.
        supplies = [event.ms for event in others if event.name in SUPPLIES]
        began = min(supplies, default=inf) < rises[0]
        ended = max(supplies, default=-inf) > falls[-1]
        steady = (falls - rises >= LONGEST_PHASE) & ~np.r_[slow, False] & ~np.r_[False, slow]

        # A low is a rest if it is much longer than the periods on both sides of it.
        periods = np.r_[0, np.where(periods < 2 * LONGEST_PHASE, periods, 0), 0]
        beside = np.maximum(periods[:-2], periods[2:])
        # With no period to go by, any low between two steady highs is one.
        longest = np.where(beside > 0, 1.5 * beside,
                           np.where(steady[:-1] & steady[1:], 0, SLOWEST_PERIOD))
        shortest = max(GLITCH, span.one_sample)
        rests = np.flatnonzero((lows > np.clip(longest, shortest, LONGEST_PHASE)) & ~slow)
        logic.limit_edges(len(rests), "the PWM")
        # A rest that no other signal explains may be a phase of a PWM with too few periods to tell.
        is_alone = (np.searchsorted(other_edges, falls[rests] - LONGEST_PHASE)
                    == np.searchsorted(other_edges, rises[rests + 1] + LONGEST_PHASE))
        may_be_slow = bool((is_alone & (lows[rests] < LONGEST_PERIOD)).any())

        for first, last in zip(np.r_[0, rests + 1], np.r_[rests, len(rises) - 1]):
            if falls[last] - rises[first] < GLITCH and last - first < 2:
                continue
            if first == last and self.is_single[first]:
                self.spikes.append(float(rises[first]))
                continue
            inner = lows[first:last]
            unknown = 0 if steady[first:last + 1].any() else SLOWEST_PERIOD
            before, after = (float(np.median(part)) if len(part) else unknown
                             for part in (inner[:PERIODS], inner[-PERIODS:]))
            cut_at_start = first == 0 and (
                self.starts_high or not began and rises[0] - span.start <= before + span.resolution)
            cut_at_end = last == len(rises) - 1 and (
                self.ends_high or not ended and span.end - falls[-1] <= after + span.resolution)
            # A pulse that was high when the capture began has no true rise.
            whole = slice(first + (first == 0 and self.starts_high and not steady[0]), last + 1)
            yield Run(None if cut_at_start else float(rises[first]),
                      None if cut_at_end else float(falls[last]), before, after,
                      list(self.waveforms(rises[whole], falls[whole], steady[whole],
                                          may_be_slow)))

    def waveforms(self, rises: Array, falls: Array, steady: Array,
                  may_be_slow: bool) -> Iterator[Check]:
        """The fastest, the slowest and the dimmest. The last pulse may be cut short."""
        if steady.any():
            for check in waveform_checks(self.panel, float(rises[0]), None, 100):
                yield replace(check, unclear="pwm rate" if self.may_alias else
                              "slow pwm" if may_be_slow else "")
        periods, highs = np.diff(rises), (falls - rises)[:-1]
        pulsing = ~steady[:-1] & (periods > 0)
        if not pulsing.any():
            return

        size = min(PERIODS, int(pulsing.sum()))
        size -= 1 - size % 2
        ms, period, duty = (
            np.median(values[pulsing][:pulsing.sum() // size * size].reshape(-1, size), axis=1)
            for values in (rises[:-1], periods, highs / np.maximum(periods, 1e-12)))
        # The minimum duty of one panel depends on which side of 1 kHz the PWM is.
        for at in {period.argmin(), period.argmax(), duty.argmin(), (duty + (period > 1)).argmin()}:
            yield from self.judge(float(ms[at]), float(period[at]), float(duty[at]))

    def judge(self, at: float, period: float, duty: float) -> Iterator[Check]:
        hz, sample = 1000 / period, self.span.resolution / period
        # A phase of one sample may be missed in some periods. That, like an alias, reads as slower.
        may_be_faster = self.may_alias or min(duty, 1 - duty) < 1.5 * sample
        slowest = hz / (1 + sample)
        fastest = inf if may_be_faster or sample >= 1 else hz / (1 - sample)
        yield from (check.given(Doubt(hz - slowest, fastest - hz, "pwm rate"))
                    for check in waveform_checks(self.panel, at, hz, 100 * duty)
                    if check.rule == Rule.PWM_FREQUENCY)
        if not self.panel.has_min_duty:
            return
        of_duty = duty_check(self.panel, at, hz, 100 * duty)

        # An alias keeps the duty, but not the side of 1 kHz on which the minimum duty depends.
        doubt = Doubt(100 * sample, 100 * sample, "pwm rate")
        ends = [duty_check(self.panel, at, end, 100 * duty).given(doubt)
                for end in (slowest, fastest)]
        is_clear = ends[0].kept == ends[1].kept and not any(end.too_close for end in ends) and not (
            self.may_alias and sample * SAMPLES_FOR_DUTY > 1 + 1e-6)
        yield of_duty if is_clear else replace(of_duty, unclear="pwm rate")

    def read(self, others: list[Event]) -> tuple[Line, list[Check]]:
        """When it starts and stops, among the other signals' edges; and its waveform."""
        runs, placer = list(self.runs(others)), Placer(others, self.panel, self.may_alias)
        events = []
        for run in runs:
            if run.start is not None:
                events.append(placer.edge(True, run.start, run.low_before))
            if run.stop is not None:
                events.append(placer.edge(False, run.stop, run.low_after))
        spikes = [logic.edge(ms + self.span.resolution * (not high), Signal.PWM, high)
                  for ms in self.spikes for high in (True, False)]
        return (Line(any(run.start is None for run in runs), events, spikes),
                [check for run in runs for check in run.checks])
