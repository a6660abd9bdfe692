# SPDX-License-Identifier: GPL-2.0
"""When video runs, from a level, a clock, DE or a sync; and when AUX transfers begin."""
from dataclasses import replace

import numpy as np

from ...datasheets import Panel
from ...signals import Signal
from ...trace import Event
from ..wave import DENSE, Span, Wave
from . import analog, clock, logic, swing
from .clock import CLOCK_GAP, Run, beats_slowly, gap_for
from .logic import MIN_HIGH_VOLTS, Line, Unreadable, edge

BLANKING = 2.0  # in ms; DE rests no longer between two frames
SHORT_PHASES = 4  # that a level may have, as when a modeset stops video for a moment
# In volts. An LVDS leg stays under LOGIC_HIGH, and over DRIVEN_VOLTS while its driver is on.
LOGIC_HIGH = 1.65
DRIVEN_VOLTS, UNDRIVEN_VOLTS = 0.75, 0.5
MAX_BIAS = 2.0  # on LVDS, a steady level under this may be a leg that is out of its limits
# Anything slower that toggles with video is DE or a sync, and no pixel clock.
MIN_PIXEL_HZ = 10e6
SAMPLES_A_CYCLE = 2.5  # that show the pixel clock's frequency


def may_be_toggling(line: Line, span: Span) -> bool:
    """Whether a level has phases as short as those of DE, a sync or a clock."""
    edges = sorted(event.ms for event in line.events + line.spikes)
    if np.count_nonzero(np.diff(edges) < gap_for(span)) > SHORT_PHASES:
        return True
    phases = np.diff([span.start, *edges, span.end])
    return bool(phases.max() < CLOCK_GAP and phases.min() < BLANKING and (edges or not line.first))


def fades(wave: Wave, runs: list[Run], found: swing.Swing, span: Span) -> bool:
    """Aliased, a clock may go on toggling beyond a run, within the thresholds."""
    steps = np.arange(1, 17) * span.resolution
    # The two largest steps may be the bias's.
    return any(np.sort(abs(np.diff(wave.at(ms))))[:-2].mean() > found.margin / 2
               for run in runs for ms in (run.start - steps, run.end + steps)
               if span.start <= ms[-1] <= span.end)


class Video:
    """Its channel may hold a logic signal, one leg of an LVDS pair, or a differential probe's."""

    def __init__(self, wave: Wave, span: Span) -> None:
        self.wave, self.span = wave, span
        self.levels = None if wave.is_logic else analog.levels_of(wave, span, MIN_HIGH_VOLTS)
        self.swing = None if wave.is_logic else swing.find(wave, span)
        self.is_logic = wave.is_logic or self.has_logic_levels()

    def has_logic_levels(self) -> bool:
        if not self.levels or self.levels.high - self.levels.offset < LOGIC_HIGH:
            return False
        if self.swing:
            return self.swing.size > 0.6 * self.levels.high
        # A leg's peaks may reach as high, with noise or an offset, but it does not rest there.
        share = self.wave.at(analog.even_times(self.span)) / self.levels.high
        return bool((abs(share - 0.55) < 0.3).sum() < 0.1 * (share > 0.85).sum())

    def toggling(self) -> Wave:
        if self.is_logic:
            return logic.digitise(self.wave, self.span, self.levels, may_be_clock=True)
        if not self.swing:
            return analog.constant(self.wave, False)
        middle, margin = self.swing.middle, self.swing.margin
        return analog.with_hysteresis(self.wave, middle - margin, middle + margin, True)

    def leg(self) -> Line:
        """When the line is not low, whether or not it swings."""
        # A logic signal's own edges say that; and a differential probe shows no bias.
        if self.is_logic or self.swing and self.swing.middle < UNDRIVEN_VOLTS + self.swing.size / 2:
            return Line(False, [])
        driven = logic.switching(self.wave, self.span, UNDRIVEN_VOLTS, DRIVEN_VOLTS)
        return logic.level("leg", driven, self.span)

    def seems_to_stop(self, runs: list[Run], toggling: Wave) -> bool:
        """Whether the runs' ends may be the alias's, and not the clock's."""
        span, gap = self.span, gap_for(self.span)
        if self.swing and not self.is_logic:
            return beats_slowly(runs, span) or fades(self.wave, runs, self.swing, span)
        # DE is mostly high, and such a rate may miss even the blanking between its frames.
        beyond = np.array([ms for run in runs for ms in (run.start - span.one_sample, run.end)
                           if span.start + run.unseen < ms < span.end - run.unseen])
        return gap > CLOCK_GAP and (beats_slowly(runs, span) or bool(toggling.at(beyond).any()))

    def pixel_clock(self, run: Run) -> Event:
        hz = run.hz
        # With few samples in a cycle, some cycles have none beyond the thresholds.
        if not self.wave.is_logic and hz * self.span.resolution / 1000 > 1 / 8:
            volts = self.wave.values[self.wave.between(run.start, run.end)]
            hz = replace(run, edges=np.count_nonzero(np.diff(volts > volts.mean())) + 1).hz
        return Event(run.start, "pclk", (f"{hz:.0f}",))

    def read(self, panel: Panel, inverted: bool, leg: Line) -> Line:
        wave, span = self.toggling(), self.span
        if not self.is_logic and self.swing and self.swing.is_sparse:
            raise Unreadable("no swing")
        if runs := clock.runs_of(wave, span):
            if self.seems_to_stop(runs, wave):
                raise Unreadable("aliased")
            line = clock.line_of(runs, span, BLANKING if self.is_logic else DENSE / 5)
            # Slower sampling shows that a clock runs, but at a false frequency.
            if not panel.edp and 0 < span.resolution * SAMPLES_A_CYCLE < 1e-3 / panel.clock_mhz[1]:
                line.events.extend(self.pixel_clock(run) for run in runs if run.hz > MIN_PIXEL_HZ)
            return line
        if self.is_logic:
            if self.levels and not panel.edp and self.levels.high < MAX_BIAS:
                raise Unreadable("no swing")
            line = logic.level(Signal.VIDEO, wave, span, inverted)
            if may_be_toggling(line, span):
                raise Unreadable("few edges")
            return line
        if leg.first or leg.events or self.swing or swing.is_faint(self.wave.values):
            raise Unreadable("no swing")
        return Line(inverted, [])

    def transfers(self) -> Line:
        """Of the same kinds of channel, on AUX."""
        events: list[Event] = []
        spikes: list[Event] = []
        for run in clock.bursts(self.toggling(), CLOCK_GAP):
            # A single edge is the line's bias coming or going.
            if run.edges > 1:
                is_spike = run.end - run.start < self.span.one_sample
                (spikes if is_spike else events).append(edge(run.start, Signal.AUX, True))
        return Line(False, events, spikes)
