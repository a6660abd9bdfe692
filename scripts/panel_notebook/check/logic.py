# SPDX-License-Identifier: GPL-2.0
"""From a channel's changes to a signal's edges: levels that chatter, and clocks that run."""
from dataclasses import dataclass

import numpy as np

from .. import Failure
from .wave import DENSE, Array, Recorder, Span, Wave

# In ms. On a slow ramp, a logic analyser's input flips at intervals of up to this.
CHATTER = 0.1
GLITCH = 0.005
# Longer than a frame, so that DE or a sync serves as video's clock too.
CLOCK_GAP = 20.0
CLOCK_RUN = 1.0
CLOCK_EDGES = 10
BAND = 1.06  # a level, with its noise
LOW_VOLTS = 1.2  # no logic has a lower high
# Of video on an analog channel.
IDLE_VOLTS = 0.8
LEAST_SWING = 0.25
NOISE_SIGMAS = 4.5
MOST_EDGES = 20_000


@dataclass(frozen=True)
class Level:
    first: bool  # at the capture's start
    edges: Array  # in ms; they alternate

    def limited(self, name: str) -> "Level":
        if len(self.edges) > MOST_EDGES:
            raise Failure(f"{name} switches {len(self.edges):,} times, as no panel's does: check "
                          "which channel is mapped to it")
        return self


def spread(wave: Wave, span: Span) -> Array:
    """Its values at even times."""
    at = np.searchsorted(wave.ms, np.linspace(span.start, span.end, 100_000), "right")
    return np.take(wave.values, np.maximum(at - 1, 0))


def high_volts(wave: Wave, span: Span, floor: float) -> float | None:
    """The level at which it rests when high, whatever its ramps and spikes; None if never."""
    values = spread(wave, span)
    high = values[values > floor]
    if len(high) < 10 or len(high) / len(values) * span.length < 2 * span.resolution:
        # Brief pulses, if there are several; or else a spike.
        high = wave.values[wave.values > floor]
        if len(high) < 3:
            return None
    top = np.percentile(high, 90, method="lower")
    # The fullest band below that, so that a long decay does not count.
    ranked = np.sort(high[abs(high - top) <= 0.25 * top])
    bottom = ranked[(np.searchsorted(ranked, ranked * BAND, "right")
                     - np.searchsorted(ranked, ranked)).argmax()]
    near = high[(high >= bottom) & (high <= bottom * BAND)]
    # Late, when a rise has settled, and yet before a fall.
    return float(np.median(near[len(near) * 6 // 10:len(near) * 9 // 10 + 1]))


def with_hysteresis(wave: Wave, low: float, high: float, may_be_clock: bool = False) -> Wave:
    decided = np.flatnonzero((wave.values <= low) | (wave.values >= high))
    recorder = Recorder("", may_be_clock)
    recorder.add(wave.values[decided] >= high, lambda at: np.take(wave.ms, decided[at]))
    return recorder.wave()


def constant(wave: Wave, high: bool) -> Wave:
    return Wave(wave.ms[:1], np.array([high]), np.ones(1, int))


def digitise(wave: Wave, span: Span) -> Wave:
    """A logic signal, whose low is ground."""
    if wave.is_logic:
        return wave
    top = high_volts(wave, span, LOW_VOLTS)
    return with_hysteresis(wave, 0.3 * top, 0.7 * top) if top else constant(wave, False)


def digitise_video(wave: Wave) -> Wave:
    """It may be a logic level, one leg of a pair, or a differential probe's output."""
    if wave.is_logic:
        return wave
    low, high = np.percentile(wave.values, [0.1, 99.9])
    middle, margin = (low + high) / 2, 0.2 * (high - low)
    # The quietest stretch is noise, which gathers in its middle; or else a clock, which does not.
    quiet = min(np.array_split(wave.values, np.clip(len(wave.values) // 200, 1, 100)),
                key=lambda part: float(part.std()))
    if (abs(quiet - quiet.mean()) < 0.5 * quiet.std()).mean() > 0.3 and len(quiet) >= 200:
        margin = max(margin, NOISE_SIGMAS * quiet.std())
    if high - low < max(LEAST_SWING, 2 * margin):
        return constant(wave, middle > IDLE_VOLTS)
    return with_hysteresis(wave, middle - margin, middle + margin, True)


def clusters(starts: Array, gap: float, ends: Array) -> tuple[Array, Array]:
    """The first and last index of each group of things that are closer than gap."""
    cuts = np.flatnonzero(starts[1:] - ends[:-1] > gap)
    return (np.r_[0, cuts + 1], np.r_[cuts, len(starts) - 1]) if len(starts) else (cuts, cuts)


def debounce(edges: Array, gap: float, glitch: float) -> Array:
    """A group that changes the level is one edge. Any other is a pulse, or a glitch."""
    first, last = clusters(edges, gap, edges)
    changes = (last - first) % 2 == 0
    # The time spent at the other level: from each even edge of a group to its next.
    signed = np.cumsum(np.r_[0, np.where(np.arange(len(edges)) % 2, edges, -edges)])
    pulses = ~changes & (abs(signed[last + 1] - signed[first]) >= glitch)
    return np.sort(np.r_[(edges[first] + edges[last])[changes] / 2,
                         edges[first[pulses]], edges[last[pulses]]])


def toggles(wave: Wave) -> Array:
    """When the level changes, of what is left of a clock's edges."""
    return np.asarray(wave.ms[1:][wave.values[1:] != wave.values[:-1]])


def level(wave: Wave, inverted: bool) -> Level:
    return Level(bool(wave.values[0]) != inverted, debounce(toggles(wave), CHATTER, GLITCH))


def bursts(wave: Wave, gap: float) -> tuple[Array, Array, Array]:
    """Each run of edges: its start, its end, and how many it has."""
    ms, counts = wave.ms[1:], wave.counts[1:].astype(np.int64)
    if not len(ms):
        return ms, ms, counts
    cuts = np.flatnonzero((np.diff(ms) > gap) & (counts[1:] == 1))
    first, last = np.r_[0, cuts + 1], np.r_[cuts, len(ms) - 1]
    return ms[first], ms[last], np.add.reduceat(counts, first)


def video(wave: Wave, span: Span, inverted: bool) -> tuple[Level, list[tuple[float, float]]]:
    """As a level or as a running clock; and for a clock, each run's start and frequency."""
    starts, ends, counts = bursts(wave, CLOCK_GAP)
    running = (counts >= CLOCK_EDGES) & (ends - starts > min(CLOCK_RUN, span.length / 4))
    # A level that chatters at each of two nearby edges has few pauses, and long ones.
    pauses = np.diff(wave.ms[1:])[wave.counts[2:] == 1]
    paused = pauses[(pauses > CHATTER) & (pauses <= CLOCK_GAP)]
    if not running.any() or (len(paused) < CLOCK_EDGES - 1
                             and paused.sum() > 0.5 * (ends - starts)[running].sum()):
        return level(wave, inverted), []

    starts, ends, counts = starts[running], ends[running], counts[running]
    edges = np.column_stack([starts, ends]).ravel()
    # A clock that pauses no longer than usual at either end runs on beyond the capture.
    usual = 1.5 * max(pauses[pauses <= CLOCK_GAP].max(initial=0), DENSE / 10)
    runs_at_start, runs_at_end = edges[0] - span.start <= usual, span.end - edges[-1] <= usual
    hz = (counts - 1) / 2 / (ends - starts) * 1000
    return (Level(bool(runs_at_start), edges[int(runs_at_start):len(edges) - int(runs_at_end)]),
            list(zip(starts, hz)))
