# SPDX-License-Identifier: GPL-2.0
"""From a column of times, as printed, to the instrument's sample period and its gaps."""
import math

import numpy as np

from ... import Failure
from ..wave import Array, Gaps, Span, pieces
from .csv_time import Axis

# In ms.
MAX_MS = 1e12
NS = 1e-6
SLOWEST_ANALYSER = 0.051  # its sample period, at 20 kS/s
STUDIED = 100_000  # rows, spread over the file
MANY_ROWS = 30


def thinned(values: Array) -> Array:
    return values[::len(values) // STUDIED + 1]


def last_digits(ms: Array) -> Array:
    """What the last significant digit is worth in each time, if all have equally many."""
    sizes = np.maximum(abs(ms), 1e-12)
    decades = 10 ** np.floor(np.log10(sizes) + 1e-12)
    for decimals in range(12):
        scaled = sizes / decades * 10 ** decimals
        if ((abs(scaled - np.rint(scaled)) < 1e-3) | (sizes < 1e-9)).all():
            return np.asarray(decades / 10 ** decimals)
    return np.zeros(len(ms))


def even_period(ms: Array, stated: float | None) -> tuple[float, float] | None:
    """The start and period of evenly spaced samples that would be printed as these times."""
    # A rounded time is exact where it steps: halfway between the two rows, and the two values.
    steps = np.concatenate([thinned(part.start + np.flatnonzero(np.diff(ms[part])))
                            for part in pieces(len(ms), 1)])
    halfway = (ms[steps] + ms[steps + 1]) / 2
    periods = [stated] if stated else []
    if len(steps) > 1:
        centred = steps - steps.mean()
        periods.append((centred * (halfway - halfway.mean())).sum() / (centred * centred).sum())

    rows = np.r_[0:len(ms):len(ms) // STUDIED + 1, len(ms) - 1]
    # Times may also have a fixed number of decimals, or have been 32-bit floats.
    rounding = np.maximum(last_digits(ms[rows]), 2 ** -23 * abs(ms[rows]))
    rounding = np.maximum(rounding, np.gcd.reduce(np.rint(ms[rows] / NS).astype(np.int64)) * NS)
    for period in periods:
        start = np.mean(halfway - (steps + 0.5) * period) if len(steps) else ms[0]
        slack = np.where(rounding > 1.01 * period, period, period / 4)
        if (abs(start + rows * period - ms[rows]) <= 0.5 * rounding + slack).all():
            return float(start), float(period)
    return None


def grid_of(ms: Array) -> float:
    """The sample period of a file of changes, of which every step is a multiple."""
    # The first row is the capture's start, which Saleae does not put on a sample.
    steps = np.rint(np.diff(ms[1:] if len(ms) > 3 else ms) / NS).astype(np.int64)
    grid = int(np.gcd.reduce(steps))
    if len(steps) < 8:
        # So few may share a factor by chance. A rate is a whole number of hertz.
        return math.gcd(grid, 10 ** 9) * NS
    if grid * NS > SLOWEST_ANALYSER and (steps[2:-1] == steps[:-3]).all():
        # These are one signal's two phases, over and over, and say nothing of the samples.
        return 1000 * NS
    if 0 < grid <= 10:
        # A row that is off the grid spoils two steps, in one half of the file.
        for half in (steps[:len(steps) // 2 - 1], steps[len(steps) // 2 + 1:]):
            wider = int(np.gcd.reduce(half))
            if len(np.unique(half)) > 2 and np.count_nonzero(steps % wider) <= 2:
                grid = max(grid, wider)
    # At a rate such as 24 MHz, the period is no whole number of nanoseconds.
    shortest = int(steps[steps > 0].min(initial=1 << 62))
    return (shortest if grid == 1 and 20 <= shortest < 1000 else grid) * NS


def span_of(ms: Array, resolution: float) -> Span:
    return Span(float(ms[0]), float(ms[-1]), float(resolution))


def find(ms: Array, axis: Axis) -> tuple[Span, Gaps]:
    """Times that were rounded are mended in place."""
    if not max(abs(ms.min()), abs(ms.max())) < MAX_MS:
        raise Failure("it has times out of range: export them from the capture's start")
    for part in pieces(len(ms), 1):
        if (backwards := np.diff(ms[part]) < 0).any():
            raise Failure(f"time runs backwards at {ms[part][backwards.argmax() + 1] / 1000:g} s: "
                          "sort the rows, or export one capture to a file")

    # A few times may all be round by chance.
    many = len(ms) >= MANY_ROWS
    if many and axis.may_be_even and (line := even_period(ms, axis.period)):
        start, period = line
        for part in pieces(len(ms)):
            ms[part] = start + (part.start + np.arange(len(ms[part]))) * period
        return span_of(ms, period), ()

    steps = np.concatenate([thinned(np.diff(ms[part])) for part in pieces(len(ms), 1)])
    if np.count_nonzero(steps) < (2 if many else 1):
        raise Failure("its times are rounded until they are all but the same: export more digits")
    # The last row shows its digits too, but may be alone in its decade, at a round length.
    rounding = last_digits(np.r_[thinned(ms[:-1]), ms[-1]])[:-1].max() if many else 0
    short, long = np.percentile(steps[steps > 0], [10, 90], method="lower")
    if axis.only_changes or long > 3 * short:
        # A simulated or hand-made file has round times, which were not rounded.
        were_rounded = np.count_nonzero(steps) < len(steps)
        return span_of(ms, max(axis.period or grid_of(ms), rounding if were_rounded else 0)), ()
    resolution = max(long, rounding)
    before = np.flatnonzero(np.diff(ms) > 1.9 * resolution)
    return span_of(ms, resolution), list(zip(ms[before].tolist(), ms[before + 1].tolist()))
