# SPDX-License-Identifier: GPL-2.0
"""Which column of a CSV file gives its rows' times, and in what unit."""
import re
from dataclasses import dataclass

import numpy as np

from ... import Failure
from ...trace import PROBED
from ..wave import MS_PER, NUMBER, Array, is_logic, period_of
from .csv_cells import date_of, is_count, is_number, number_of, time_unit, volt_unit
from .csv_header import SIGROKS_CHANNELS, Header, is_time

INDEX_NAMES = r"#|nr\.?|no\.?|index|sequence|samples?([ _]?(number|no\.?|index|#))?"
CHANNEL_NAMES = rf"ch(annel)? ?\w|{'|'.join(PROBED)}"
NOISE_VOLTS = 0.2  # a step that is smaller, and is then taken back, is noise


@dataclass(frozen=True)
class Axis:
    """How a file gives time."""

    column: int | None  # None: rows are a period apart
    ms_per_unit: float  # of that column, or of a row
    period: float | None  # in ms, if the file states it
    channels: list[int]  # the columns that are neither times nor sample numbers
    only_changes: bool  # so a long step is a quiet time, and no gap
    may_be_even: bool = True  # it has every sample, if all of its steps are the same


def numbers_in(header: Header, column: int) -> Array:
    return np.array([number_of(row[column]) for row in header.rows
                     if column < len(row) and is_number(row[column])]).clip(-1e30, 1e30)


def stated_period(header: Header) -> float | None:
    interval = re.match(rf"(?i)({NUMBER})\s*(\w*)", header.increment or header.fact(
        "sampl(?:e|ing) (?:interval|period)|time interval|tinc"))
    if interval and 1e-15 < number_of(interval[1]) < 1e6:
        return number_of(interval[1]) * (time_unit(interval[2]) or MS_PER["s"])
    return period_of(header.fact("sampl(?:e|ing)[ _]?rate"))


def is_sigroks(header: Header) -> bool:
    return bool(re.search(SIGROKS_CHANNELS, header.top, re.I))


def sigroks_unit(times: Array, period: float) -> float:
    """sigrok counts in the largest of s, ms, us and so on that a sample is no shorter than."""
    unit = next((unit for unit in MS_PER.values() if unit <= period * (1 + 1e-9)), period)
    # Up to libsigrok 0.5 it rounds the period down, and so counts 41 ns a sample at 24 MHz.
    rounded = int(period / unit + 1e-6)
    return unit if (times % rounded).any() else period / rounded


def unit_that_fits(times: Array, period: float) -> float | None:
    """The one in which these rows are a period apart. They may also count samples."""
    steps = np.diff(times)
    if steps.sum() <= 0 or steps.max() > 2.01 * steps[steps > 0].min():
        return None
    # Rounding may have moved each end by half of the longest step.
    slack = 0.02 + (steps.max() - steps.min()) / steps.sum()
    return next((unit for unit in (*MS_PER.values(), period)
                 if abs(steps.mean() * unit / period - 1) <= slack), None)


def unit_of(header: Header, column: int, period: float | None) -> float | None:
    heading, times = header.headings[column], numbers_in(header, column)
    unit = time_unit(heading.unit or heading.name)
    if any(date_of(row[column]) for row in header.rows[:1] if column < len(row)):
        return MS_PER["s"]
    if period and is_sigroks(header) and not (times % 1).any():
        counted = sigroks_unit(times, period)
        return counted if not unit or 1 <= counted / unit < 2 else unit
    if unit:
        return unit
    if is_count(heading.unit) or re.fullmatch(INDEX_NAMES, heading.name, re.I):
        return period
    if stated := time_unit(header.fact("(?:horizontal|x) ?units?", r"\w")):
        return stated
    if period:
        return unit_that_fits(times, period)
    # These two makers write seconds, and do not say so.
    names = ",".join(other.name for other in header.headings.values())
    is_rigols = re.fullmatch(r"(?i)X(,CH ?\d)+", names) and (times % 1).any()
    return MS_PER["s"] if is_rigols or re.search(r"(?im)^lecroy", header.top) else None


def counts_up(header: Header, column: int) -> bool:
    """As times and sample numbers do under any heading, even if they are rounded."""
    heading, steps = header.headings[column], np.diff(numbers_in(header, column))
    if volt_unit(heading.unit) or re.fullmatch(CHANNEL_NAMES, heading.name, re.I):
        return False
    return bool((steps >= 0).all() and np.count_nonzero(steps) >= max(min(len(steps), 10), 2))


def starts_evenly(header: Header, time_column: int, channels: list[int]) -> bool:
    """Whether the first rows' even steps show that the file has every sample."""
    # One channel's changes between two levels are even too, at a duty of a half.
    if len(channels) == 1 and len(np.unique(numbers_in(header, channels[0]))) <= 2:
        return False
    steps = np.diff(numbers_in(header, time_column))
    return len(steps) > 1 and np.allclose(steps, steps[0], rtol=1e-3, atol=0)


def has_only_changes(header: Header, time_column: int, channels: list[int]) -> bool:
    """A file of every sample has many rows or times that repeat, or noise, or even analog rows."""
    if starts_evenly(header, time_column, channels) and not all(
            is_logic(numbers_in(header, column)) for column in channels):
        return False
    # The last row may only mark the end, and a few may be a user's marks.
    for columns in (channels, [time_column]):
        rows = [[row[at] for at in columns if at < len(row)] for row in header.rows[:-1]]
        if sum(row == before for before, row in zip(rows, rows[1:])) > len(rows) / 5:
            return False
    for column in channels:
        steps = np.diff(numbers_in(header, column)) * header.volts_per_unit(column)
        noise = (steps[1:] * steps[:-1] < 0) & (abs(steps[1:]) < NOISE_VOLTS)
        if noise.sum() > len(steps) / 5:
            return False
    return True


def find(header: Header) -> Axis:
    headings, first = header.headings, min(header.headings)
    times = [column for column, heading in headings.items()
             if is_time(heading.name) or time_unit(heading.unit)]
    counts = [column for column, heading in headings.items()
              if re.fullmatch(INDEX_NAMES, heading.name, re.I) or is_count(heading.unit)]
    if any(headings[column].name == headings[times[0]].name for column in times[1:]):
        raise Failure("it has a column of times for each channel: export one for all")
    if first not in times + counts and len(headings) > 1 and not headings[first].name:
        counts.append(first)
    if not times + counts:
        counts = [column for column in headings if counts_up(header, column)][:1]

    period = stated_period(header)
    channels = [column for column in headings if column not in times[:1] + counts]
    for column in times[:1] + counts:
        if unit := unit_of(header, column, period):
            if is_sigroks(header):
                return Axis(column, unit, period, channels, only_changes=True, may_be_even=False)
            only_changes = has_only_changes(header, column, channels)
            return Axis(column, unit, period, channels, only_changes,
                        may_be_even=not only_changes or starts_evenly(header, column, channels))
    if period and not times + counts:
        return Axis(None, period, period, channels, False)

    listed = f"its channels are {', '.join(headings[column].name for column in channels)}"
    if times + counts and (times or period or not re.fullmatch(
            INDEX_NAMES, headings[counts[0]].name, re.I)):
        raise Failure(f"the column '{headings[(times + counts)[0]].name}' does not say its unit: "
                      "head it 'Time [s]' or 'Time [ms]'; or, if it counts samples, head it "
                      f"'Sample' under a line such as 'Sample rate: 1 MHz'; {listed}")
    raise Failure("it has no column of times and no sample rate: add a line such as 'Sample rate: "
                  f"1 MHz' at the top; {listed}")
