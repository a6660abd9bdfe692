# SPDX-License-Identifier: GPL-2.0
"""A supply's voltage while it is up, against its range and the dips that the panel takes."""
from dataclasses import replace
from typing import Iterable, Iterator, NamedTuple

import numpy as np

from ...datasheets import Limit, Panel
from ...rule import Rule
from ...rules import Check
from ...signals import Signal
from ...trace import Cause, Doubt
from ..wave import Span, Wave, pieces
from . import logic
from .analog import NOISE_SIGMAS, Levels

DIP_PAUSE = 0.5  # in ms


class SupplyRules(NamedTuple):
    range: Rule
    rise: Rule
    fall: Rule


SUPPLY_RULES = {Signal.VDD: SupplyRules(Rule.VDD_RANGE, Rule.VDD_RISE, Rule.VDD_FALL),
                Signal.VLED: SupplyRules(Rule.VLED_RANGE, Rule.VLED_RISE, Rule.VLED_FALL)}


def held_extremes(wave: Wave, part: slice, span: Span) -> tuple[float, float]:
    """The lowest and the highest value that it keeps to for two samples running."""
    ms, values = wave.ms[part], wave.values[part]
    lowest = highest = float(np.median(values[::len(values) // 1000 + 1]))
    for piece in pieces(len(values), 1):
        now, then = values[piece][:-1], values[piece][1:]
        lasts = np.diff(ms[piece]) > span.one_sample
        lowest = np.where(lasts, now, np.maximum(now, then)).min(initial=lowest)
        highest = np.where(lasts, now, np.minimum(now, then)).max(initial=highest)
    return float(lowest), float(highest)


class Voltage:
    def __init__(self, signal: Signal, wave: Wave, span: Span, levels: Levels,
                 panel: Panel) -> None:
        self.signal, self.wave, self.span, self.levels = signal, wave, span, levels
        self.panel = panel
        self.dips_to = panel.vdd_dips_to if signal == Signal.VDD else None

    def judge_extremes(self, rule: Rule, limit: Limit, part: slice) -> Iterator[Check]:
        """The lowest sample and the highest. Only what outlasts the noise can break the rule."""
        ms, volts = self.wave.ms[part], self.wave.values[part]
        reach = NOISE_SIGMAS * self.levels.noise
        spread = self.wave.at(np.linspace(ms[0], ms[-1], 1000))
        mean, reach_of_mean = spread.mean(dtype=float), reach / np.sqrt(min(len(volts), 1000))
        held_low, held_high = held_extremes(self.wave, part, self.span)
        # It has surely been this low, and this high.
        sure_low = min(held_low + reach, mean + reach_of_mean)
        sure_high = max(held_high - reach, mean - reach_of_mean)
        for at in (volts.argmin(), volts.argmax()):
            found = round(float(volts[at]), 4)
            doubt = (self.levels.doubt(0, max(sure_low - found, 0)) if found < limit.minimum else
                     self.levels.doubt(max(found - sure_high, 0), 0) if found > (limit.maximum or 0)
                     else self.levels.doubt(0, 0))
            yield Check(rule, limit, float(ms[at]), found, "V").given(doubt)

    def judge(self, plateaus: Iterable[tuple[float, float]], may_be_ramp: bool) -> Iterator[Check]:
        allowed = self.panel.vdd_volts if self.signal == Signal.VDD else self.panel.vled_volts
        if self.signal == Signal.VDD and self.panel.vdd_absolute_max:
            _, highest = self.judge_extremes(
                Rule.VDD_PEAK, self.panel.limit(0, self.panel.vdd_absolute_max), slice(None))
            yield highest
        for start, end in plateaus:
            if not allowed or start >= end:
                continue
            limit = self.panel.limit(self.dips_to or allowed[0], allowed[1],
                                     f"{self.signal}-range-microvolt")
            for check in self.judge_extremes(SUPPLY_RULES[self.signal].range, limit,
                                             self.wave.between(start, end)):
                is_low = check.broken and (check.value or 0) < limit.minimum
                yield replace(check, unclear="brief") if is_low and may_be_ramp else check
            if self.dips_to:
                yield self.judge_dips(start, end, allowed[0])

    def longest_dip(self, start: float, end: float, volts: float,
                    share: float = 0) -> tuple[float, float]:
        """Its length and its end, among those that are below volts for this share of their time."""
        part = self.wave.between(start, end)
        flips = np.flatnonzero(np.diff(self.wave.values[part] < volts, prepend=False, append=False))
        ms = self.wave.ms[part]
        times = np.where(flips < len(ms), np.maximum(ms.take(flips, mode="clip"), start), end)
        # Noise may lift it over the limit for a moment, which ends no dip.
        first, last = logic.clusters(times[::2], max(DIP_PAUSE, self.span.one_sample), times[1::2])
        total = np.r_[0, np.cumsum(times[1::2] - times[::2])]
        lengths, ends = total[last + 1] - total[first], times[1::2][last]
        lengths[lengths < share * (ends - times[::2][first])] = 0
        return (float(lengths.max()), float(ends[lengths.argmax()])) if len(ends) else (0, start)

    def judge_dips(self, start: float, end: float, volts: float) -> Check:
        offset = self.levels.doubt(0, 0)
        ms, at = self.longest_dip(start, end, volts)
        step, low = self.span.resolution, volts - offset.over
        # Over many samples, noise about a level above the limit is below it under half of the time.
        minimum = self.longest_dip(start, end, low, share=0.7)[0]
        if minimum < 100 * step:
            minimum = self.longest_dip(start, end, low - NOISE_SIGMAS * self.levels.noise)[0]
        maximum = self.longest_dip(start, end, volts + offset.under)[0]
        cause: Cause = ("rate" if minimum == maximum else
                        "offset" if offset.under + offset.over > self.levels.noise else "noise")
        return Check(Rule.VDD_DIP, self.panel.analog[Rule.VDD_DIP], at, ms).given(
            Doubt(min(ms - minimum + step, ms), maximum - ms + step, cause))
