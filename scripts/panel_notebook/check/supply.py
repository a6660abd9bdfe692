# SPDX-License-Identifier: GPL-2.0
"""A supply on an analog channel: its edges, its ramps and its level."""
from typing import Iterator

import numpy as np

from ..datasheets import VDD_ABSOLUTE_MOST, Limit, Panel
from ..rules import Check
from ..trace import Event
from .logic import Level, clusters, high_volts, spread
from .wave import Array, Span, Wave

UP_VOLTS = 1.0
DIP_PAUSE = 0.5  # in ms
LAST_TENTH = 4.0  # in ms, of the slowest legal ramp


def rules_of(panel: Panel) -> list[str]:
    """All that only an analog channel can show."""
    return ["VDD range", "VDD absolute maximum", *["VLED range"] * bool(panel.vled_volts),
            *panel.analog]


def never_rests(wave: Wave, span: Span) -> bool:
    """Whether it is up in this capture, but too briefly to tell its level."""
    top = high_volts(wave, span, UP_VOLTS)
    if not top:
        return False
    share = spread(wave, span) / top
    # An RC ramp takes this much longer to settle than from 50% to 90%.
    if share[0] < 0.5 < share[-1] and (share >= 0.9).sum() < 2 * (abs(share - 0.7) < 0.2).sum():
        return True
    return bool((abs(share - 1) <= 0.04).sum() < (abs(share - 0.88) < 0.08).sum())


class Supply:
    """An edge runs from 10% to 90% of the level at which the supply rests, or back."""

    def __init__(self, signal: str, wave: Wave, span: Span, panel: Panel) -> None:
        self.signal, self.name = signal, signal.upper()
        self.wave, self.span, self.panel = wave, span, panel
        self.events: list[Event] = []
        self.checks: list[Check] = []
        self.decays_from: list[float] = []  # where each fall leaves its plateau
        self.dips_to = panel.vdd_dips_to if signal == "vdd" else None

        top = high_volts(wave, span, UP_VOLTS)
        self.first = bool(top and wave.values[0] >= 0.9 * top)
        if top:
            self.find_edges(top)
            self.checks += self.levels()

    def time_ramp(self, direction: str, end: float, ms: float, finished: bool = True) -> None:
        rule = f"{self.name} {direction}"
        if rule in self.panel.analog:
            check = Check(rule, self.panel.analog[rule], end, ms, doubt=self.span.resolution)
            # A ramp that has not ended can only be too slow.
            if finished or check.overdue:
                self.checks.append(check)

    def time_below(self, volts: float, start: float, end: float) -> float:
        ms = self.wave.ms
        first = max(int(np.searchsorted(ms, start, "right")) - 1, 0)
        last = int(np.searchsorted(ms, end))
        lengths = np.diff(np.clip(np.r_[ms[first:last], end], start, end))
        return float(lengths[self.wave.values[first:last] < volts].sum())

    def crossing(self, volts: float, rising: bool, start: float, end: float) -> float:
        """From the time spent on each side, which noise does not shift."""
        below = self.time_below(volts, start, end)
        return start + below if rising else end - below

    def add_rise(self, top: float, earliest: float, latest: float, up_at: int, since: int) -> None:
        ms, volts = self.wave.ms, self.wave.values[since:up_at]
        low, start, end = 0.1 * top, ms[up_at], ms[up_at]
        if not (volts <= low).any():
            # It may rest above 10%, fed through its inputs.
            floor = float(np.median(volts))
            rests = floor < 0.5 * top and self.time_below(
                floor + 0.02 * top, earliest, end) > 0.8 * (end - earliest)
            low = floor + 0.1 * (top - floor) if rests else 0
        if (down := np.flatnonzero(volts <= low)).size:
            start = ms[since + down[-1] + 1]
            reach, middle = (end - start) / 2, (start + end) / 2
            start = self.crossing(low, True, max(start - reach, earliest), middle)
            end = self.crossing(0.9 * top, True, middle, min(end + reach, latest))
            self.time_ramp("rise", end, end - start)
        self.events.append(Event(float(start), self.signal, ("1",), float(end - start)))

    def add_fall(self, top: float, earliest: float, latest: float, start: float,
                 down: Array) -> None:
        """down: when it is at 10% or less."""
        # One that rises again before it is down has had no off time.
        end = down[0] if len(down) else latest
        half = self.crossing(0.5 * top, False, start, end)
        start = self.crossing(0.9 * top, False, max(start - (half - start), earliest), half)
        if len(down):
            end = self.crossing(0.1 * top, False, half, min(end + (end - half), latest))
        self.time_ramp("fall", end, end - start, bool(len(down)))
        self.events.append(Event(float(start), self.signal, ("0",), float(end - start)))
        self.decays_from.append(start - (half - start) / 2)

    def find_edges(self, top: float) -> None:
        ms, volts = np.r_[self.wave.ms, self.span.end], self.wave.values
        off = min(self.dips_to, 0.85 * top) if self.dips_to else 0.5 * top
        decided = np.flatnonzero((volts >= 0.9 * top) | (volts < off))
        up = volts[decided] >= 0.9 * top
        flips = np.flatnonzero(np.diff(up, prepend=self.first))
        Level(False, flips).limited(self.name)

        bounds = np.r_[0, decided[flips], len(volts)]
        for flip, before, at, after in zip(flips, bounds, bounds[1:], bounds[2:]):
            if up[flip]:
                self.add_rise(top, ms[before], ms[after], at, before)
            else:
                self.add_fall(top, ms[before], ms[after], ms[decided[flip - 1] + 1],
                              ms[at:after][volts[at:after] <= 0.1 * top])

    def plateaus(self) -> Iterator[tuple[float, float]]:
        """The times when it is up, less what its ramps take to settle."""
        margin, decays = 2 * self.span.resolution, iter(self.decays_from)
        # The capture may begin or end in the last tenth of a ramp, which shows no edge.
        start, end = self.span.start + LAST_TENTH, self.span.end - LAST_TENTH
        for event in self.events:
            if event.high:
                start = event.ms + 2 * event.ramp + margin
            else:
                yield start, next(decays) - margin
        if self.events[-1].high if self.events else self.first:
            yield start, end

    def levels(self) -> Iterator[Check]:
        ms, volts = self.wave.ms, self.wave.values
        allowed = self.panel.vdd_volts if self.signal == "vdd" else self.panel.vled_volts
        if self.signal == "vdd":
            yield Check("VDD absolute maximum", Limit("", 0, VDD_ABSOLUTE_MOST),
                        ms[volts.argmax()], round(float(volts.max()), 4), "V")

        for start, end in self.plateaus():
            if not allowed or start >= end:
                continue
            first, last = np.searchsorted(ms, [start, end], "right")
            part = slice(max(first - 1, 0), max(last, 1))
            for found in (volts[part].min(), volts[part].max()):
                yield Check(f"{self.name} range", Limit("", self.dips_to or allowed[0], allowed[1]),
                            start, round(float(found), 4), "V")
            if self.dips_to:
                yield self.longest_dip(np.r_[start, ms[part][1:], end], volts[part] < allowed[0])

    def longest_dip(self, ms: Array, low: Array) -> Check:
        """Noise may lift it over the limit for a moment, which ends no dip."""
        times = ms[np.diff(low, prepend=False, append=False)]
        first, last = clusters(times[::2], DIP_PAUSE, times[1::2])
        lengths = np.r_[0, np.cumsum(times[1::2] - times[::2])]
        longest = np.r_[0, lengths[last + 1] - lengths[first]]
        return Check("VDD dip", self.panel.analog["VDD dip"],
                     np.r_[ms[0], times[1::2][last]][longest.argmax()], float(longest.max()),
                     doubt=self.span.resolution * bool(len(times)))
