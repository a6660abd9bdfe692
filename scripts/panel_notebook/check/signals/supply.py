# SPDX-License-Identifier: GPL-2.0
"""A supply on an analog channel: its edges, its ramps and its level."""
from dataclasses import replace
from itertools import zip_longest
from typing import Iterator

import numpy as np

from ...datasheets import Panel
from ...rule import Rule
from ...rules import Check
from ...signals import Signal
from ...trace import Event
from ..wave import Array, Span, Wave
from . import analog, logic, ramp
from .analog import NOISE_SIGMAS, Levels
from .logic import Line, Unreadable
from .ramp import Instant
from .voltage import SUPPLY_RULES, Voltage

UP_VOLTS = 1.0
MAX_NOISE = 0.04  # as a share of its level; more would cross 10% and 90% while it rests
SAG = 0.03  # likewise; a smaller fall may be a step of the scope
UNSEEN_RAMP = 25.0  # in ms; so much of a legal ramp may lie at the capture's start or end


def rules_of(panel: Panel) -> list[Rule]:
    """All that only an analog channel can show."""
    return [Rule.VDD_RANGE, *[Rule.VDD_PEAK] * bool(panel.vdd_absolute_max),
            *[Rule.VLED_RANGE] * bool(panel.vled_volts), *panel.analog]


def never_rests(wave: Wave, span: Span, levels: Levels) -> bool:
    """Whether it is up in this capture, but too briefly to tell its level."""
    share = wave.at(analog.even_times(span)) / levels.high
    # An RC ramp takes this much longer to settle than from 50% to 90%.
    if share[0] < 0.5 < share[-1] and (share >= 0.9).sum() < 2 * (abs(share - 0.7) < 0.2).sum():
        return True
    return bool((abs(share - 1) <= 0.04).sum() < (abs(share - 0.88) < 0.08).sum())


def first_of(found: Array) -> int | None:
    return int(found.argmax()) if found.any() else None


def last_of(found: Array) -> int | None:
    return len(found) - 1 - int(found[::-1].argmax()) if found.any() else None


class Supply:
    """An edge runs from 10% to 90% of the level at which the supply rests, or back."""

    def __init__(self, signal: Signal, wave: Wave, span: Span, levels: Levels,
                 panel: Panel) -> None:
        if levels.noise > MAX_NOISE * levels.high:
            raise Unreadable("noisy")
        if never_rests(wave, span, levels):
            raise Unreadable("unsettled")
        self.signal, self.rules = signal, SUPPLY_RULES[signal]
        self.wave, self.span, self.levels, self.panel = wave, span, levels, panel
        self.dips_to = panel.vdd_dips_to if signal == Signal.VDD else None
        self.events: list[Event] = []
        self.checks: list[Check] = []
        self.decays_from: list[float] = []  # where each fall leaves its plateau

        coarse = self.coarse_edges()
        bounds = [span.start, *(event.ms for event in coarse.events), span.end]
        for event, earliest, latest in zip(coarse.events, bounds, bounds[2:]):
            (self.add_rise if event.high else self.add_fall)(earliest, event.ms, latest)
        self.line = Line(coarse.first, self.events, coarse.spikes)
        voltage = Voltage(signal, wave, span, levels, panel)
        # So short a capture may lie wholly within a ramp.
        may_be_ramp = span.length < UNSEEN_RAMP and levels.ground is None
        self.checks += voltage.judge(self.plateaus(), may_be_ramp)

    def coarse_edges(self) -> Line:
        """When it has reached 90%, and when it is surely off."""
        levels, up = self.levels, self.levels.volts_at(0.9)
        off = levels.volts_at(0.5)
        if self.dips_to:
            off = max(off, min(self.dips_to + min(levels.offset, 0), levels.volts_at(0.85))
                      - NOISE_SIGMAS * levels.noise)
        wave = logic.switching(self.wave, self.span, off - 1e-6, up)
        first, edges = bool(wave.values[0]), wave.ms[1:]
        if first and wave.ms[0] - self.span.start > 2 * self.span.one_sample:
            # The capture began within a rise.
            first, edges = False, wave.ms
        return logic.line_of(self.signal, first, edges, self.span)

    def crossing(self, share: float, start: float, end: float, rising: bool) -> Instant:
        return ramp.crossing(self.wave, self.span, self.levels, self.levels.volts_at(share),
                             share * self.levels.high, (start, end), rising)

    def add_edge(self, high: bool, start: Instant, end: Instant) -> None:
        self.events.append(Event(start.ms, self.signal, (str(int(high)),), end.ms - start.ms,
                                 start.doubt, end.doubt))

    def time_ramp(self, rule: Rule, start: Instant, end: Instant, ended: bool = True) -> None:
        ms = end.ms - start.ms
        if rule in self.panel.analog:
            doubt = start.doubt.until(end.doubt, self.span.resolution)
            check = Check(rule, self.panel.analog[rule], end.ms, ms).given(
                replace(doubt, under=min(doubt.under, ms)))
            # A ramp that has not ended can only be too slow.
            if ended or check.overdue:
                self.checks.append(check)

    def add_rise(self, earliest: float, up_at: float, latest: float) -> None:
        part = self.wave.between(earliest, up_at)
        ms, volts = self.wave.ms[part], self.wave.values[part][:-1]
        high, share = self.levels.high, 0.1
        if len(volts) and not (volts <= self.levels.volts_at(share)).any():
            # It may rest above 10%, fed through its inputs.
            floor = float(np.median(volts))
            if floor < 0.5 * high and ramp.time_below(
                    self.wave, floor + 0.02 * high, earliest, up_at) > 0.8 * (up_at - earliest):
                share = 0.1 + 0.9 * (floor - self.levels.offset) / (high - self.levels.offset)
        if (down := last_of(volts <= self.levels.volts_at(share))) is None:
            self.add_edge(True, Instant(up_at), Instant(up_at))
            return
        left = float(ms[down + 1])
        reach, middle = 2 * (up_at - left), (left + up_at) / 2
        start = self.crossing(share, max(left - reach, earliest), middle, True)
        end = self.crossing(0.9, middle, min(up_at + reach, latest), True)
        self.time_ramp(self.rules.rise, start, end)
        self.add_edge(True, start, end)

    def add_fall(self, earliest: float, off_at: float, latest: float) -> None:
        wave, levels = self.wave, self.levels
        before, after = wave.between(earliest, off_at), wave.between(off_at, latest)
        up = last_of(wave.values[before][:-1] >= levels.volts_at(0.9))
        left = off_at if up is None else float(wave.ms[before][up + 1])
        down = first_of(wave.values[after] <= levels.volts_at(0.1))
        # One that rises again before it is down has had no off time.
        end = Instant(latest if down is None else float(wave.ms[after][down]))
        half = self.crossing(0.5, left, end.ms, False).ms
        start = self.crossing(0.9, max(left - 2 * (half - left), earliest), half, False)
        if down is not None:
            # If its ground is a true voltage, it is down later, or never.
            tenth = min(levels.volts_at(0.1), 0.1 * levels.high)
            truly_down = first_of(wave.values[after] <= tenth)
            last = latest if truly_down is None else float(wave.ms[after][truly_down])
            end = self.crossing(0.1, half, min(last + 2 * (last - half), latest), False)
        self.time_ramp(self.rules.fall, start, end, ended=down is not None)
        self.add_edge(False, start, end)
        self.decays_from.append(start.ms - start.doubt.under - (half - start.ms) / 2)

    def at_its_level(self, start: float, end: float, last: bool) -> float:
        """The first, or last, time that it reaches its level; or else the other end."""
        part = self.wave.between(start, end)
        reached = self.wave.values[part] >= 0.999 * self.levels.high
        if (at := last_of(reached) if last else first_of(reached)) is None:
            return start if last else end
        if last:
            return end if reached[-1] else float(self.wave.ms[part][at + 1]) - self.span.one_sample
        return max(float(self.wave.ms[part][at]), start)

    def excursions(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        """While a rise settles it may still be short of its range, but not fall back or pass it."""
        part, levels = self.wave.between(start, end), self.levels
        ms, volts = self.wave.ms[part], self.wave.values[part]
        reached = np.maximum.accumulate(volts)
        # A sag that never recovers is the next fall, or the plateau's.
        regained = np.maximum.accumulate(volts[::-1])[::-1]
        clearly = SAG * levels.high + 2 * NOISE_SIGMAS * levels.noise
        sags = (reached >= levels.volts_at(0.9)) & (
            volts < np.minimum(reached, regained).clip(max=levels.high) - clearly)
        for found in map(np.flatnonzero, (sags, volts[:-1] > levels.high + clearly)):
            # One sample may be noise.
            if len(found) and ms[found[-1] + 1] - ms[found[0]] > self.span.one_sample:
                yield float(ms[found[0]]), float(ms[found[-1] + 1]) - self.span.resolution

    def plateaus(self) -> Iterator[tuple[float, float]]:
        """The times when it is up, less what its ramps take to settle."""
        span, margin, decays = self.span, 2 * self.span.resolution, iter(self.decays_from)
        # The capture may begin or end within a ramp, of which it shows no edge.
        start = self.at_its_level(span.start, span.start + UNSEEN_RAMP, last=False)
        for event, following in zip_longest(self.events, self.events[1:]):
            if event.high:
                start = max(start, event.ms + 3 * event.ramp + margin)
                settled = min(start, following.ms) if following else start
                yield from self.excursions(event.ms, settled)
            else:
                yield start, next(decays) - margin
        if self.events[-1].high if self.events else self.line.first:
            yield start, self.at_its_level(span.end - UNSEEN_RAMP, span.end, last=True)
