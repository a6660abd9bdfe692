# SPDX-License-Identifier: GPL-2.0
"""When video runs, from a level, a clock, DE or a sync; and when AUX transfers begin."""
from dataclasses import dataclass, replace

import numpy as np

from ..datasheets import Panel
from ..trace import Doubt, Event
from . import analog, logic, swing
from .logic import CHATTER, LEAST_HIGH_VOLTS, Line, Unreadable, edge
from .wave import DENSE, Array, Span, Wave

# In ms. Longer than a frame, so that DE or a sync serves as video's clock too.
CLOCK_GAP = 20.0
LONGEST_GAP = 400.0  # the shortest time for which any panel must be off
CLOCK_RUN = 1.0
BLANKING = 2.0  # DE rests no longer between two frames
GAP_SAMPLES = 40  # an aliased clock may by chance be read at one level for half as many
CLOCK_EDGES = 10
STRAY_EDGES = 3
SHORT_PHASES = 4  # that a level may have, as when a modeset stops video for a moment
# In volts. An LVDS leg stays under LOGIC_HIGH, and over DRIVEN while its driver is on.
LOGIC_HIGH = 1.65
DRIVEN, UNDRIVEN = 0.75, 0.5
# Anything slower that toggles with video is DE or a sync, and no pixel clock.
LEAST_PIXEL_HZ = 10e6
SAMPLES_A_CYCLE = 2.5  # that show the pixel clock's frequency


@dataclass(frozen=True)
class Run:
    """Of a clock. Times are in ms."""

    start: float
    end: float
    edges: int
    pauses: Array  # from each edge to the next

    @property
    def hz(self) -> float:
        return (self.edges - 1) / 2 / (self.end - self.start) * 1000

    @property
    def unseen(self) -> float:
        """For how long it may run, before or after, and show no edge."""
        return float(self.pauses.max())


def bursts(wave: Wave, gap: float) -> list[Run]:
    ms, counts = wave.ms[1:], wave.counts[1:].astype(np.int64)
    pauses = np.diff(ms)
    # Of a fast clock only the number of edges is left; an aliased one's pauses vary.
    pauses = np.where(counts[1:] > 1, np.minimum(10 * pauses / counts[1:], DENSE), pauses)
    cuts = np.flatnonzero(pauses > gap)
    logic.limit_edges(len(cuts), "video or aux")

    found = []
    for first, last in zip(np.r_[0, cuts + 1], np.r_[cuts, len(ms) - 1]) if len(ms) else ():
        # A step of the bias, or noise, is an edge that stands apart from the clock's own.
        if counts[first:last + 1].sum() >= CLOCK_EDGES:
            inner = pauses[first:last][(counts[first + 1:last + 1] > 1) | (
                abs(np.arange(first, last) - (first + last - 1) / 2)
                < (last - first) / 2 - STRAY_EDGES)]
            usual = first + np.flatnonzero(pauses[first:last] <= 3 * inner.max(initial=0))
            first, last = (usual[0], usual[-1] + 1) if len(usual) else (first, last)
        found.append(Run(float(ms[first]), float(ms[last]),
                         int(counts[first + 1:last + 1].sum()) + 1, pauses[first:last]))
    return found


def gap_for(span: Span) -> float:
    return float(np.clip(GAP_SAMPLES * span.resolution, CLOCK_GAP, LONGEST_GAP))


def clock_runs(wave: Wave, span: Span) -> list[Run]:
    runs = [run for run in bursts(wave, gap_for(span)) if run.edges >= CLOCK_EDGES
            and run.end - run.start > min(CLOCK_RUN, span.length / 4)]
    # A level that chatters at each of two nearby edges has few pauses, and long ones.
    paused = [pause for run in runs for pause in run.pauses[run.pauses > CHATTER][:CLOCK_EDGES]]
    if len(paused) < CLOCK_EDGES - 1 and sum(paused) > 0.5 * sum(
            run.end - run.start for run in runs):
        return []
    return runs


def beats_slowly(runs: list[Run], span: Span) -> bool:
    """Aliased, a clock may stay at one level for so long that it seems to stop."""
    return any(np.percentile(run.pauses, 90) > gap_for(span) / 4 for run in runs)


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


def line_of(runs: list[Run], span: Span) -> Line:
    events = []
    for run in runs:
        # The first edge may be the bias's own, and likewise the last.
        events += [edge(run.start, "video", True, Doubt(run.unseen, float(run.pauses[0]))),
                   edge(run.end, "video", False, Doubt(float(run.pauses[-1]), run.unseen))]
    # A clock that pauses no longer than usual at either end runs on beyond the capture.
    runs_at_start = runs[0].start - span.start <= 1.5 * max(runs[0].unseen, DENSE / 10)
    runs_at_end = span.end - runs[-1].end <= 1.5 * max(runs[-1].unseen, DENSE / 10)
    events = events[int(runs_at_start):len(events) - int(runs_at_end)]
    return Line(bool(runs_at_start), events, seen=(runs[0].start if runs_at_start else -np.inf,
                                                   runs[-1].end if runs_at_end else np.inf))


class Video:
    """Its channel may hold a logic signal, one leg of an LVDS pair, or a differential probe's."""

    def __init__(self, wave: Wave, span: Span) -> None:
        self.wave, self.span = wave, span
        self.levels = None if wave.is_logic else analog.levels_of(wave, span, LEAST_HIGH_VOLTS)
        self.swing = None if wave.is_logic else swing.find(wave, span)
        self.is_logic = wave.is_logic or self.has_logic_levels()

    def has_logic_levels(self) -> bool:
        if not self.levels or self.levels.high - self.levels.offset < LOGIC_HIGH:
            return False
        if self.swing:
            return self.swing.size > 0.6 * self.levels.high
        # A leg's peaks may reach as high, with noise or an offset, but it does not rest there.
        share = self.wave.at(analog.even_times(self.span)) / self.levels.high
        return bool((abs(share - 0.7) < 0.15).sum() < 0.1 * (share > 0.85).sum())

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
        if self.is_logic or self.swing and self.swing.middle - self.swing.size / 2 < UNDRIVEN:
            return Line(False, [])
        return logic.level("leg", logic.switching(self.wave, self.span, UNDRIVEN, DRIVEN),
                           self.span)

    def seems_to_stop(self, runs: list[Run], toggling: Wave) -> bool:
        """Whether the runs' ends may be the alias's, and not the clock's."""
        span, gap = self.span, gap_for(self.span)
        if self.swing and not self.is_logic:
            return beats_slowly(runs, span) or fades(self.wave, runs, self.swing, span)
        # DE is mostly high, and such a rate may miss even the blanking between its frames.
        beyond = np.array([ms for run in runs for ms in (run.start - gap / 2, run.end + gap / 2)
                           if span.start < ms < span.end])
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
        if runs := clock_runs(wave, span):
            if self.seems_to_stop(runs, wave):
                raise Unreadable("aliased")
            line = line_of(runs, span)
            # Slower sampling shows that a clock runs, but at a false frequency.
            if not panel.edp and 0 < span.resolution < 1e-3 / (SAMPLES_A_CYCLE * panel.clock_mhz[1]):
                line.events.extend(self.pixel_clock(run) for run in runs if run.hz > LEAST_PIXEL_HZ)
            return line
        if self.is_logic:
            line = logic.level("video", wave, span, inverted)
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
        for run in bursts(self.toggling(), CLOCK_GAP):
            # A single edge is the line's bias coming or going.
            if run.edges > 1:
                is_spike = run.end - run.start < self.span.one_sample
                (spikes if is_spike else events).append(edge(run.start, "aux", True))
        return Line(False, events, spikes)
