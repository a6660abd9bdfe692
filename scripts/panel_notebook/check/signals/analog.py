# SPDX-License-Identifier: GPL-2.0
"""The levels of an analog channel, and what its noise and its probe's offset leave in doubt."""
from dataclasses import dataclass

import numpy as np

from ... import Failure
from ...trace import Doubt
from ..wave import Array, Recorder, Span, Wave, pieces

BAND = 1.06  # a level, with its noise
# Shares of the high level. A low under MAX_OFFSET may be the probe's offset; with no low to go
# by, the offset is taken to be within UNSEEN_OFFSET.
MAX_OFFSET = 0.15
UNSEEN_OFFSET = 0.03
NOISE_SIGMAS = 5  # that noise does not reach in two samples running
NOISE_LAG = 0.001  # in ms; in closer samples, the scope's bandwidth makes the noise alike
MAX_VOLTS = 100


@dataclass(frozen=True)
class Levels:
    """In volts, as the instrument read them."""

    high: float
    ground: float | None  # None: it is never near 0 V
    noise: float  # its standard deviation

    @property
    def offset(self) -> float:
        return self.ground or 0

    def volts_at(self, share: float) -> float:
        """So far from ground up to the high level."""
        return self.offset + share * (self.high - self.offset)

    def doubt(self, under: float, over: float) -> Doubt:
        """Of a voltage as read, which noise leaves in doubt by this much."""
        if self.ground is None:
            more = less = UNSEEN_OFFSET * self.high
        else:
            # The ground that was read is the probe's offset, or else a true voltage.
            less, more = max(self.ground, 0), max(-self.ground, 0)
        return Doubt(under + less, over + more,
                     "noise" if max(under, over) > max(less, more) else "offset")


def even_times(span: Span) -> Array:
    samples = span.length / span.resolution + 1 if span.resolution else np.inf
    return np.linspace(span.start, span.end, round(np.clip(samples, 1000, 30_000)))


def fullest_high(wave: Wave, span: Span, spread: Array, minimum: float) -> float | None:
    """The level at which it rests when high, whatever its ramps and spikes; None if never."""
    high = spread[spread > minimum]
    if len(high) < 10 or len(high) / len(spread) * span.length < 2 * span.resolution:
        # Brief pulses, if there are several; or else a spike.
        high = wave.values[wave.values > minimum]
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


def noise_of(wave: Wave, span: Span, high: float) -> float:
    """From second differences, to which a ramp adds nothing. Edges and spikes are left out."""
    ms, lag = even_times(span), max(span.resolution, min(NOISE_LAG, span.length / 10))
    ms = ms + span.resolution / 2
    bends = abs(wave.at(ms - lag) - 2 * wave.at(ms) + wave.at(ms + lag))
    bends = bends[bends <= min(max(0.05 * high, 5 * float(np.median(bends))), 0.9 * high)]
    return float(np.sqrt(np.mean(bends ** 2) / 6)) if len(bends) else 0


def refined(spread: Array, level: float, noise: float) -> float:
    """Noise spreads a level over several of the scope's steps, whose mean lies between them."""
    near = spread[abs(spread - level) <= 4 * noise]
    # The median of several means leaves out the tail of a ramp.
    parts = np.array_split(near, max(min(len(near) // 100, 15), 1))
    return float(np.median([part.mean(dtype=float) for part in parts])) if len(near) else level


def levels_of(wave: Wave, span: Span, minimum: float) -> Levels | None:
    """None if it never rests above least."""
    spread = wave.at(even_times(span))
    high = fullest_high(wave, span, spread, minimum)
    if high is None:
        return None
    noise, low = noise_of(wave, span, high), spread[spread < MAX_OFFSET * high]
    # One sample is no level.
    rests_low = len(low) / len(spread) * span.length > span.one_sample
    return Levels(refined(spread, high, noise),
                  refined(low, float(np.median(low)), noise) if rests_low else None, noise)


def require_volts(levels: Levels, channel: str) -> None:
    if levels.high > MAX_VOLTS:
        raise Failure(f"channel {channel} rests at {levels.high:.0f} V, as no panel's pin does: if "
                      f"that is millivolts, head it '{channel} [mV]'; else check the probe's ratio")


def with_hysteresis(wave: Wave, low: float, high: float, may_be_clock: bool = False) -> Wave:
    recorder = Recorder("", may_be_clock)
    for part in pieces(len(wave.ms)):
        values = wave.values[part]
        decided = np.flatnonzero((values <= low) | (values >= high))
        recorder.add(values[decided] >= high, lambda at: np.take(wave.ms[part], decided[at]))
    return recorder.wave() if recorder.size else constant(wave, False)


def constant(wave: Wave, high: bool) -> Wave:
    return Wave(wave.ms[:1], np.array([high]), np.ones(1, int))
