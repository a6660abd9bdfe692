# SPDX-License-Identifier: GPL-2.0
"""A CSV file's samples: a row for each, or only for each change."""
import re
import warnings
from pathlib import Path
from typing import Iterator, Mapping

import numpy as np

from ... import Failure
from ..wave import Array, Gaps, Notes, Recorder, Recording, Span, Wave, is_logic, pieces
from . import csv_header, csv_time, timebase
from .csv_cells import cells_of, count_cells, date_of, ends_in, is_number, is_value, number_of
from .csv_header import Header
from .lines import blocks

MAX_VOLTS = 1e6  # scopes write 9.9E+37 for a sample out of range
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
        self.axis = csv_time.find(self.header)
        self.channels = [self.header.headings[column].name or f"@{number}"
                         for number, column in enumerate(self.axis.channels, 1)]
        self.rows = 0
        self.first_minute: float | None = None  # of times that are dates
        # A row that is no sample, which is harmless if no sample follows it.
        self.doubtful: str | None = None
        self.notes: Notes = {}

    def number_in(self, cell: str) -> float:
        if not (date := date_of(cell)):
            return number_of(cell)
        minute, second = date
        self.first_minute = minute if self.first_minute is None else self.first_minute
        return minute - self.first_minute + second

    def flaw_of(self, line: str, cells: list[str], columns: list[int]) -> tuple[str, bool] | None:
        """Why the line is no sample, and whether a cell is only empty."""
        header = self.header
        for column in sorted(columns, key=lambda column: column != self.axis.column):
            cell = cells[column] if column < len(cells) else ""
            if "∞" in cell or cell.lower().lstrip("+-") in ("inf", "infinity"):
                raise Failure(OUT_OF_RANGE)
            if not (is_value if column == self.axis.column else is_number)(cell):
                what = f"'{cell[:40]}'" if cell else "an empty cell"
                return (f"{what} in place of a number, under '{header.headings[column].name}'",
                        not cell)
        # The cells that were read may then be other columns'.
        is_closed = ends_in(line, header.separator) and header.cells > header.width
        if count_cells(line, header.separator) < header.width + is_closed:
            return "too few cells", False
        if any(map(is_value, cells[max(header.headings) + 1:])):
            return "more numbers than there are headings", False
        return None

    def parse_slowly(self, lines: list[str], first: int, columns: list[int]) -> Array:
        rows: list[list[float]] = []
        for number, line in enumerate(lines, first + 1):
            cells = cells_of(line, self.header.separator)
            # With no column for time, the rows are the clock, so an empty one counts.
            if not any(cells[min(self.header.headings):]) and (
                    self.axis.column is not None or not ends_in(line, self.header.separator)):
                continue
            if not (flaw := self.flaw_of(line, cells, columns)):
                self.refuse_doubtful()
                rows.append([self.number_in(cells[column]) for column in columns])
            elif flaw[1] and not rows and not self.rows:
                # A scope leaves a channel's cells empty until its samples begin.
                self.notes["start"] = f"The capture starts late, as line {number} has {flaw[0]}."
            elif not self.doubtful:
                self.doubtful = f"line {number} has {flaw[0]}"
                self.notes["end"] = f"The capture ends where {self.doubtful}."
        return np.array(rows, float).reshape(-1, len(columns))

    def refuse_doubtful(self) -> None:
        if self.doubtful:
            raise Failure(f"{self.doubtful}: mend or remove that line")

    def tables(self, columns: list[int]) -> Iterator[Array]:
        separator, first = self.header.separator, 0
        for block in blocks(self.path, self.notes):
            lines = block.split("\n")
            if lines[-1] and len(lines) > 2 and may_be_cut(lines[-1], lines[-2], separator):
                self.notes["end"] = (f"The capture ends before line {first + len(lines)}, which "
                                     "has no end and may be cut short. If it is whole, add one.")
                lines[-1] = ""
            skip = max(self.header.first_line - first, 0)
            table = parse_quickly(lines[skip:], self.header, columns)
            if table is None:
                table = self.parse_slowly(lines[skip:], first + skip, columns)
            elif len(table):
                self.refuse_doubtful()
            first += len(lines) - 1
            self.rows += len(table)
            yield table

    def read(self, recorders: Mapping[int, Recorder]) -> Recording:
        axis = self.axis
        chosen = [axis.channels[index] for index in recorders]
        times, samples = Column(np.float64), [Column() for _ in chosen]
        for table in self.tables(chosen if axis.column is None else [*chosen, axis.column]):
            for column, values, found in zip(chosen, table.T, samples):
                if not (abs(values) < MAX_VOLTS).all():
                    raise Failure(OUT_OF_RANGE)
                found.add(values * self.header.volts_per_unit(column))
            if axis.column is not None:
                times.add(table[:, -1].clip(-1e30, 1e30) * axis.ms_per_unit)
        if self.rows < 2:
            self.refuse_doubtful()
            raise Failure(" ".join(["it has fewer than two samples: export the capture again.",
                                    *self.notes.values()]))

        period = axis.ms_per_unit
        if axis.column is not None:
            span, gaps = timebase.find(times.values, axis)
            if axis.only_changes and not axis.period and span.is_coarse:
                self.notes["rate"] = ("The steps are the longest that fit the file's times. If it "
                                      "was sampled faster, add a line like 'Sample rate: 1 MHz'.")
        else:
            span, gaps = Span(0, (self.rows - 1) * period, period), ()
            if any(found.dtype is not bool for found in samples):
                for part in pieces(self.rows):
                    times.add(np.arange(*part.indices(self.rows)) * period)
        waves = {index: wave_of(found.values, times.values, period, gaps, recorder)
                 for (index, recorder), found in zip(recorders.items(), samples)}
        return Recording(span, waves, gaps, self.notes)


def may_be_cut(last: str, before: str, separator: str | None) -> bool:
    """Without its line's end, 12.0 may have become 1. With as many decimals, it has not."""
    mine, usual = (re.sub(r"^[^.,]*", "", (cells_of(line, separator) or [""])[-1])
                   for line in (last, before))
    return len(mine) < len(usual) and not ends_in(last, separator)


def parse_quickly(lines: list[str], header: Header, columns: list[int]) -> Array | None:
    """None if a cell is anything but a plain number, or if the rows differ in their lengths."""
    block, separator = "\n".join(lines), header.separator
    if separator != ",":
        lines = block.replace(",", ".").split("\n")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a block with no rows
            table = np.loadtxt(lines, delimiter=separator, usecols=columns, ndmin=2, comments=None)
    except (ValueError, IndexError):
        return None
    is_even = count_cells(block, separator, len(table)) == len(table) * header.cells
    return table.reshape(-1, len(columns)) if is_even and np.isfinite(table).all() else None


def wave_of(values: Array, ms: Array, period: float, gaps: Gaps, recorder: Recorder) -> Wave:
    """With no times, the samples are a period apart."""
    if values.dtype != bool:
        # Noise changes nearly every sample, so analog channels keep them all, and share the times.
        return Wave(ms, values, np.broadcast_to(np.uint8(1), len(ms)))
    for part in pieces(len(values)):
        recorder.add(values[part], lambda at: np.asarray(
            ms[part][at] if len(ms) else (part.start + at) * period), gaps)
    return recorder.wave()
