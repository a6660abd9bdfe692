# SPDX-License-Identifier: GPL-2.0
"""From a PWM's pulses to the times when it runs, and its waveform then."""
from dataclasses import dataclass

import numpy as np

from ..trace import Event
from .logic import GLITCH, Level, debounce, toggles
from .wave import Array, Span, Wave

# In ms. A level that lasts longer is no phase of a PWM.
LONGEST_PHASE = 60.0
SLOWEST_PERIOD = 10.0  # that any panel takes
# A waveform counts if it is the median of this many periods, which no spike can move.
PERIODS = 5


@dataclass(frozen=True)
class Run:
    start: float | None  # its first rise; None if it ran when the capture began
    stop: float | None  # its last fall; likewise
    # It may have begun, or ended, with a low phase this long, which looks the same as rest.
    low_before: float
    low_after: float
    waveforms: list[Event]


def clean_edges(wave: Wave) -> Array:
    edges = toggles(wave)
    phases = np.sort(np.diff(edges))
    phases = phases[phases < LONGEST_PHASE]
    if not phases.sum():
        return edges
    # The longer phase takes most of the time, however much the edges chatter.
    longer = phases[np.searchsorted(np.cumsum(phases), phases.sum() / 2)]
    return debounce(edges, min(GLITCH, longer / 20), 0)


def waveforms(rises: Array, falls: Array) -> list[Event]:
    """The fastest, the slowest and the dimmest. The last pulse may be cut short."""
    periods, highs = np.diff(rises), (falls - rises)[:-1]
    pulsing = (highs < LONGEST_PHASE) & (periods > 0)
    events = [Event(float(rises[0]), "waveform", ("1", "0"))] * bool(
        (falls - rises >= LONGEST_PHASE).any())
    if not pulsing.any():
        return events

    size = min(PERIODS, int(pulsing.sum()))
    size -= 1 - size % 2
    ms, period, duty = (
        np.median(values[pulsing][:pulsing.sum() // size * size].reshape(-1, size), axis=1)
        for values in (rises[:-1], periods, highs / np.maximum(periods, 1e-12)))
    # The least duty of one panel depends on which side of 1 kHz the PWM is.
    chosen = {period.argmin(), period.argmax(), duty.argmin(), (duty + (period > 1)).argmin()}
    return events + [
        Event(float(ms[at]), "waveform", (f"{max(duty[at] * period[at] * 1e6, 1):.0f}",
                                          f"{max(period[at] * 1e6, 1):.0f}")) for at in chosen]


def runs(wave: Wave, span: Span, inverted: bool) -> list[Run]:
    starts_high = bool(wave.values[0]) != inverted
    edges = np.r_[[span.start] * starts_high, clean_edges(wave)]
    ends_high = len(edges) % 2 == 1
    rises, falls = edges[::2], np.r_[edges[1::2], [span.end] * ends_high]
    if not len(rises):
        return []

    # A low is a rest if it is much longer than the periods on both sides of it.
    lows, periods = rises[1:] - falls[:-1], np.diff(rises)
    periods = np.r_[0, np.where(periods < 2 * LONGEST_PHASE, periods, 0), 0]
    beside, steady = np.maximum(periods[:-2], periods[2:]), falls - rises >= LONGEST_PHASE
    # With no period to go by, any low between two steady highs is one.
    longest = np.where(beside > 0, 1.5 * beside,
                       np.where(steady[:-1] & steady[1:], 0, SLOWEST_PERIOD))
    rests = np.flatnonzero(lows > np.clip(longest, GLITCH, LONGEST_PHASE))
    Level(False, rests).limited("the PWM")

    found = []
    for first, last in zip(np.r_[0, rests + 1], np.r_[rests, len(rises) - 1]):
        if falls[last] - rises[first] < GLITCH and last - first < 2:
            continue
        inner = lows[first:last]
        unknown = SLOWEST_PERIOD * (not steady[first:last + 1].any())
        before, after = (float(np.median(part)) if len(part) else unknown
                         for part in (inner[:PERIODS], inner[-PERIODS:]))
        slack = span.resolution
        cut_at_start = first == 0 and (starts_high or rises[0] - span.start <= before + slack)
        cut_at_end = last == len(rises) - 1 and (ends_high or span.end - falls[-1] <= after + slack)
        # A pulse that was high when the capture began has no true rise.
        whole = first + (first == 0 and starts_high and falls[0] - rises[0] < LONGEST_PHASE)
        found.append(Run(None if cut_at_start else float(rises[first]),
                         None if cut_at_end else float(falls[last]), before, after,
                         waveforms(rises[whole:last + 1], falls[whole:last + 1])
                         if whole <= last else []))
    return found


def place(seen: float, window: tuple[float, float], legal: tuple[float, float]) -> float:
    """The instant of a start or stop. No probe, and no panel, can tell it inside the window."""
    earliest, latest = max(window[0], legal[0]), min(window[1], legal[1])
    if legal[0] < seen < legal[1]:
        return seen
    if earliest <= latest:
        return (earliest + latest) / 2
    return min(max((legal[0] if legal[0] > window[1] else legal[1]), window[0]), window[1])
