# SPDX-License-Identifier: GPL-2.0
"""A supply on an analog channel: its edges, its ramps and its level."""
from typing import Iterator

import numpy as np

from ..datasheets import VDD_ABSOLUTE_MOST, Limit, Panel
from ..rules import Check
from ..trace import Event
from .logic import Level, high_volts, spread
from .wave import Span, Wave

UP_VOLTS = 1.0
LAST_TENTH = 4.0  # in ms, of the slowest legal ramp


def rules_of(panel: Panel) -> list[str]:
    """All that only an analog channel can show."""
    return ["VDD range", "VDD absolute maximum", *["VLED range"] * bool(panel.vled_volts),
            *panel.analog]


def is_all_ramp(wave: Wave, span: Span) -> bool:
    """Whether it is up in this capture, but never at rest, so that its level is unknown."""
    top = high_volts(wave, span, UP_VOLTS)
    if not top:
        return False
    share = spread(wave, span) / top
    return bool((abs(share - 1) <= 0.04).sum() < (abs(share - 0.88) < 0.08).sum())


class Supply:
    """An edge runs from 10% to 90% of the level at which the supply rests, or back."""

    def __init__(self, signal: str, wave: Wave, span: Span, panel: Panel) -> None:
        self.signal, self.name = signal, signal.upper()
        self.wave, self.span, self.panel = wave, span, panel
        self.events: list[Event] = []
        self.checks: list[Check] = []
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

    def find_edges(self, top: float) -> None:
        ms, volts = self.wave.ms, self.wave.values
        off = min(self.dips_to, 0.85 * top) if self.dips_to else 0.5 * top
        decided = np.flatnonzero((volts >= 0.9 * top) | (volts < off))
        up = volts[decided] >= 0.9 * top
        flips = np.flatnonzero(np.diff(up, prepend=self.first))
        Level(False, flips).limited(self.name)

        bounds = np.r_[0, decided[flips], len(ms)]
        for flip, before, at, after in zip(flips, bounds, bounds[1:], bounds[2:]):
            if up[flip]:
                down = np.flatnonzero(volts[before:at] <= 0.1 * top)
                start = ms[before + down[-1] + 1] if len(down) else ms[at]
                self.events.append(Event(float(start), self.signal, ("1",), float(ms[at] - start)))
                if len(down):
                    self.time_ramp("rise", ms[at], ms[at] - start)
            else:
                start = ms[decided[flip - 1] + 1]
                down = np.flatnonzero(volts[at:after] <= 0.1 * top)
                # One that rises again before it is down has had no off time.
                end = ms[at + down[0]] if len(down) else (
                    ms[after] if after < len(ms) else self.span.end)
                self.events.append(Event(float(start), self.signal, ("0",), float(end - start)))
                self.time_ramp("fall", end, end - start, bool(len(down)))

    def plateaus(self) -> Iterator[tuple[float, float]]:
        """The times when it is up, less what its ramps take to settle."""
        margin = 2 * self.span.resolution
        # The capture may begin or end in the last tenth of a ramp, which shows no edge.
        start, end = self.span.start + LAST_TENTH, self.span.end - LAST_TENTH
        for event in self.events:
            if event.high:
                start = event.ms + 2 * event.ramp + margin
            else:
                yield start, event.ms - min(event.ramp, 30) / 4 - margin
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
                low = np.r_[False, volts[part] < allowed[0], False]
                times = np.r_[start, ms[part][1:], end][low[1:] != low[:-1]]
                longest = np.r_[0, times[1::2] - times[::2]]
                yield Check("VDD dip", self.panel.analog["VDD dip"],
                            np.r_[start, times[1::2]][longest.argmax()], float(longest.max()),
                            doubt=self.span.resolution * bool(len(times)))
