# SPDX-License-Identifier: GPL-2.0
"""A CSV file's samples: a row for each, or only for each change."""
import warnings
from pathlib import Path
from typing import Iterator, Mapping

import numpy as np

from .. import Failure
from . import csv_header, csv_time, text, timebase
from .csv_cells import cells_of, date_of, is_number, is_value, number_of
from .wave import Array, Gaps, Recorder, Recording, Span, Wave, is_logic, pieces

MOST_VOLTS = 1e6  # scopes write 9.9E+37 for a sample out of range
OUT_OF_RANGE = "it has samples that are out of range: capture at a larger scale"


class Column:
    """Grows in place, as joining its blocks at the end would take twice the memory."""

    def __init__(self, dtype: type = bool) -> None:
        self.dtype = dtype
        self.data = bytearray()

    def add(self, values: Array) -> None:
        if self.dtype is bool and not is_logic(values):
            self.data, self.dtype = bytearray(self.values.astype(np.float32).data), np.float32
        self.data += values.astype(self.dtype).tobytes()

    @property
    def values(self) -> Array:
        return np.frombuffer(self.data, self.dtype)


class Csv:
    def __init__(self, path: Path, head: str) -> None:
        self.path = path
        self.header = csv_header.parse(head)
        self.timing = csv_time.find(self.header)
        self.channels = [self.header.headings[column].name or f"@{number}"
                         for number, column in enumerate(self.timing.channels, 1)]
        self.rows = 0
        self.first_minute: float | None = None  # of times that are dates
        # A row that is no sample, which is harmless if no sample follows it.
        self.doubtful: str | None = None
        self.notes: dict[str, str] = {}  # by their topic

    def number_in(self, cell: str) -> float:
        if not (date := date_of(cell)):
            return number_of(cell)
        minute, second = date
        self.first_minute = minute if self.first_minute is None else self.first_minute
        return minute - self.first_minute + second

    def pass_over(self, number: int, cells: list[str], column: int, is_leading: bool) -> None:
        found = cells[column] if column < len(cells) else ""
        if "∞" in found or found.lower().lstrip("+-") in ("inf", "infinity"):
            raise Failure(OUT_OF_RANGE)
        what = f"'{found[:40]}'" if found else "an empty cell"
        cause = (f"line {number} has {what} in place of a number, under "
                 f"'{self.header.headings[column].name}'")
        # A scope leaves a channel's cells empty until its samples begin.
        if is_leading and not found:
            self.notes["start"] = f"The capture starts late, as {cause}."
        elif not self.doubtful:
            self.doubtful = cause
            if is_value(cells[0]):
                self.notes["end"] = f"The capture ends early, as {cause}."

    def parse_slowly(self, lines: list[str], first: int, columns: list[int]) -> Array:
        rows: list[list[float]] = []
        for number, line in enumerate(lines, first + 1):
            cells = cells_of(line, self.header.separator)
            bad = [column for column in columns if column >= len(cells) or not (
                is_value if column == self.timing.column else is_number)(cells[column])]
            if not bad:
                self.refuse_doubtful()
                rows.append([self.number_in(cells[column]) for column in columns])
            elif any(cells[min(self.header.headings):]):
                column = min(bad, key=lambda column: column != self.timing.column)
                self.pass_over(number, cells, column, is_leading=not rows and not self.rows)
        return np.array(rows, float).reshape(-1, len(columns))

    def refuse_doubtful(self) -> None:
        if self.doubtful:
            raise Failure(f"{self.doubtful}: mend or remove that line")

    def tables(self, columns: list[int]) -> Iterator[Array]:
        separator, first = self.header.separator, 0
        for block in text.blocks(self.path):
            lines = block.split("\n")
            # In a last line without an end, 12.0 may have been cut to 1.
            if lines[-1] and len(lines) > 2 and {".", ","} & set(lines[-2].split(separator)[-1]):
                lines[-1] = ""
            skip = max(self.header.first_line - first, 0)
            table = parse_quickly(lines[skip:], separator, columns)
            if table is None:
                table = self.parse_slowly(lines[skip:], first + skip, columns)
            elif len(table):
                self.refuse_doubtful()
            first += len(lines) - 1
            self.rows += len(table)
            yield table

    def read(self, recorders: Mapping[int, Recorder]) -> Recording:
        timing = self.timing
        chosen = [timing.channels[index] for index in recorders]
        times, samples = Column(np.float64), [Column() for _ in chosen]
        for table in self.tables(chosen if timing.column is None else [*chosen, timing.column]):
            for column, values, found in zip(chosen, table.T, samples):
                if not (abs(values) < MOST_VOLTS).all():
                    raise Failure(OUT_OF_RANGE)
                found.add(values * self.header.volts_per_unit(column))
            if timing.column is not None:
                times.add(table[:, -1].clip(-1e30, 1e30) * timing.ms_per_unit)
        if self.rows < 2:
            self.refuse_doubtful()
            raise Failure(" ".join(["it has fewer than two samples: export the capture again.",
                                    *self.notes.values()]))

        period = timing.ms_per_unit
        if timing.column is not None:
            span, gaps = timebase.find(times.values, timing)
            if timing.only_changes and not timing.period and span.is_coarse:
                self.notes["rate"] = ("The steps are the longest that fit the file's times. If it "
                                      "was sampled faster, add a line like 'Sample rate: 1 MHz'.")
        else:
            span, gaps = Span(0, (self.rows - 1) * period, period), ()
            if any(found.dtype is not bool for found in samples):
                for part in pieces(self.rows):
                    times.add(np.arange(*part.indices(self.rows)) * period)
        waves = {index: wave_of(found.values, times.values, period, gaps, recorder)
                 for (index, recorder), found in zip(recorders.items(), samples)}
        return Recording(span, waves, gaps, list(self.notes.values()))


def parse_quickly(lines: list[str], separator: str | None, columns: list[int]) -> Array | None:
    """None if a cell is anything but a plain number."""
    if separator != ",":
        lines = "\n".join(lines).replace(",", ".").split("\n")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a block with no rows
            table = np.loadtxt(lines, delimiter=separator, usecols=columns, ndmin=2, comments=None)
    except (ValueError, IndexError):
        return None
    return table.reshape(-1, len(columns)) if np.isfinite(table).all() else None


def wave_of(values: Array, ms: Array, period: float, gaps: Gaps, recorder: Recorder) -> Wave:
    """With no times, the samples are a period apart."""
    if values.dtype != bool:
        # Noise changes nearly every sample, so analog channels keep them all, and share the times.
        return Wave(ms, values, np.broadcast_to(np.uint8(1), len(ms)))
    for part in pieces(len(values)):
        recorder.add(values[part], lambda at: np.asarray(
            ms[part][at] if len(ms) else (part.start + at) * period), gaps)
    return recorder.wave()
