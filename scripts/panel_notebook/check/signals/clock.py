# SPDX-License-Identifier: GPL-2.0
"""From a channel's edges to the times when a clock runs, aliased or not."""
from dataclasses import dataclass
from math import inf

import numpy as np

from ...signals import Signal
from ...trace import Doubt
from ..wave import DENSE, Array, Span, Wave
from . import logic
from .logic import CHATTER, Line, edge

# In ms. Longer than a frame, so that DE or a sync serves as video's clock too.
CLOCK_GAP = 20.0
LONGEST_GAP = 400.0  # the shortest time for which any panel must be off
CLOCK_RUN = 1.0
GAP_SAMPLES = 40  # an aliased clock may by chance be read at one level for half as many
CLOCK_EDGES = 10
STRAY_EDGES = 3  # at each end of a run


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
        """For how long it may run, before or after, and show no edge: a whole cycle."""
        return 2 * float(self.pauses.max())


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
            is_own = counts[first + 1:last + 1] > 1
            is_own[STRAY_EDGES:-STRAY_EDGES] = True
            longest = pauses[first:last][is_own].max(initial=0)
            usual = first + np.flatnonzero(pauses[first:last] <= 3 * longest)
            first, last = (usual[0], usual[-1] + 1) if len(usual) else (first, last)
        found.append(Run(float(ms[first]), float(ms[last]),
                         int(counts[first + 1:last + 1].sum()) + 1, pauses[first:last]))
    return found


def gap_for(span: Span) -> float:
    return float(np.clip(GAP_SAMPLES * span.resolution, CLOCK_GAP, LONGEST_GAP))


def runs_of(wave: Wave, span: Span) -> list[Run]:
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


def line_of(runs: list[Run], span: Span, may_rest: float) -> Line:
    """may_rest: for how long it may pause while it runs, even if these runs show no such pause."""
    events = []
    for run in runs:
        # The first edge may be the bias's own, and likewise the last.
        events += [edge(run.start, Signal.VIDEO, True, Doubt(run.unseen, float(run.pauses[0]))),
                   edge(run.end, Signal.VIDEO, False, Doubt(float(run.pauses[-1]), run.unseen))]
    # A clock that pauses no longer than usual at either end runs on beyond the capture.
    runs_at_start = runs[0].start - span.start <= max(runs[0].unseen, may_rest)
    runs_at_end = span.end - runs[-1].end <= max(runs[-1].unseen, may_rest)
    events = events[int(runs_at_start):len(events) - int(runs_at_end)]
    return Line(bool(runs_at_start), events, seen=(runs[0].start if runs_at_start else -inf,
                                                   runs[-1].end if runs_at_end else inf))
