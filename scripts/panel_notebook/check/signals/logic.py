# SPDX-License-Identifier: GPL-2.0
"""From a channel's changes to the edges of a logic level, which may chatter."""
from dataclasses import dataclass, field
from math import inf
from typing import Literal

import numpy as np

from ... import Failure
from ...trace import Doubt, Event
from ..wave import Array, Span, Wave
from .analog import Levels, constant, with_hysteresis

# In ms. On a slow ramp, a logic analyser's input flips at intervals of up to this.
CHATTER = 0.1
GLITCH = 0.005
MIN_HIGH_VOLTS = 1.2  # no logic has a lower high
MAX_EDGES = 20_000
Flaw = Literal["undersampled", "aliased", "few edges", "no swing", "noisy", "unsettled"]


@dataclass
class Unreadable(Exception):
    """The capture does not show this signal well enough to judge it."""

    flaw: Flaw


@dataclass(frozen=True)
class Line:
    """What was read of one signal."""

    first: bool  # its level at the start
    events: list[Event]
    # The edges of pulses that one sample alone saw, and so may be noise.
    spikes: list[Event] = field(default_factory=list)
    # A clock is only presumed to run before the first of these times, and after the second.
    seen: tuple[float, float] = (-inf, inf)


def limit_edges(count: int, name: str) -> None:
    if count > MAX_EDGES:
        raise Failure(f"{name} switches {count:,} times, as no panel's does: check which channel "
                      "is mapped to it")


def edge(ms: float, name: str, high: bool, doubt: Doubt = Doubt()) -> Event:
    return Event(float(ms), name, (str(int(high)),), doubt=doubt)


def line_of(name: str, first: bool, edges: Array, span: Span) -> Line:
    """From edges that alternate."""
    limit_edges(len(edges), name)
    events: list[Event] = []
    spikes: list[Event] = []
    for index, ms in enumerate(edges):
        event = edge(ms, name, first == bool(index % 2))
        if events and ms - events[-1].ms < span.one_sample:
            spikes += [events.pop(), event]
        else:
            events.append(event)
    return Line(first, events, spikes)


def switching(wave: Wave, span: Span, low: float, high: float, may_be_clock: bool = False) -> Wave:
    """As a logic input with these thresholds reads it."""
    found = with_hysteresis(wave, low, high, may_be_clock)
    if found.counts.max() > 1:
        return found
    # Noise in the first or the last sample would be an edge, as no other sample belies it.
    first = int(len(found.ms) > 1 and found.ms[1] - span.start < span.one_sample)
    last = len(found.ms) - int(len(found.ms) > first + 1 and found.ms[-1] >= span.end)
    return Wave(found.ms[first:last], found.values[first:last], found.counts[first:last])


def digitise(wave: Wave, span: Span, levels: Levels | None, may_be_clock: bool = False) -> Wave:
    if wave.is_logic:
        return wave
    if not levels:
        return constant(wave, False)
    return switching(wave, span, levels.volts_at(0.3), levels.volts_at(0.7), may_be_clock)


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


def level(name: str, wave: Wave, span: Span, inverted: bool = False) -> Line:
    return line_of(name, bool(wave.values[0]) != inverted,
                   debounce(toggles(wave), CHATTER, GLITCH), span)
