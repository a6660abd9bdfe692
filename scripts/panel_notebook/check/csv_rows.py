# SPDX-License-Identifier: GPL-2.0
"""A CSV file's samples: a row for each, or only for each change."""
import warnings
from pathlib import Path
from typing import Iterator, Mapping

import numpy as np

from .. import Failure
from . import csv_header, text
from .csv_header import cells_of, is_number, number_of
from .wave import Array, Recorder, Span, is_logic

MOST_VOLTS = 1e6  # scopes write 9.9E+37 for a sample out of range
MOST_MS = 1e12
OUT_OF_RANGE = "it has samples that are out of range, or no numbers: capture at a larger scale"


class Csv:
    def __init__(self, path: Path, head: str) -> None:
        self.path = path
        self.layout = csv_header.parse(head)
        self.channels = [name for name, _ in self.layout.columns.values()]
        # A row that is no sample, which is harmless if no sample follows it.
        self.doubtful: str | None = None

    def parse_slowly(self, lines: list[str], first: int, columns: list[int]) -> Array:
        rows = []
        for number, line in enumerate(lines, first + 1):
            cells = cells_of(line, self.layout.separator)
            wanted = [cells[column] if column < len(cells) else "" for column in columns]
            if all(map(is_number, wanted)):
                self.refuse_doubtful()
                rows.append([number_of(cell) for cell in wanted])
            elif any(wanted) and not self.doubtful:
                found = next(cell for cell in wanted if not is_number(cell))
                if "∞" in found:
                    raise Failure(OUT_OF_RANGE)
                self.doubtful = f"line {number} has '{found[:40]}' in place of a number"
        return np.array(rows, float).reshape(-1, len(columns))

    def refuse_doubtful(self) -> None:
        if self.doubtful:
            raise Failure(f"{self.doubtful}: mend or remove that line")

    def tables(self, columns: list[int]) -> Iterator[Array]:
        separator, first = self.layout.separator, 0
        for block in text.blocks(self.path):
            lines = (block if separator == "," else block.replace(",", ".")).split("\n")
            # In a last line without an end, 12.0 may have been cut to 1.
            if lines[-1] and len(lines) > 2 and "." in lines[-2].split(separator)[-1]:
                lines[-1] = ""
            skip = max(self.layout.first_line - first, 0)
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")  # of a block with no rows
                    table = np.loadtxt(lines[skip:], delimiter=separator, usecols=columns, ndmin=2,
                                       comments=None)
                if len(table):
                    self.refuse_doubtful()
            except (ValueError, IndexError):
                table = self.parse_slowly(lines[skip:], first + skip, columns)
            first += len(lines) - 1
            if len(table):
                yield table

    def read(self, recorders: Mapping[int, Recorder]) -> Span:
        layout = self.layout
        chosen = [list(layout.columns)[index] for index in recorders]
        timed = [] if layout.time_column is None else [layout.time_column]
        clock = Clock()

        rows = 0
        for table in self.tables(chosen + timed):
            if not (abs(table[:, :len(chosen)]) < MOST_VOLTS).all():
                raise Failure(OUT_OF_RANGE)
            ms = layout.ms_per_unit * (table[:, -1] if timed else rows + np.arange(len(table)))
            clock.add(ms, table[:, :len(chosen)])
            rows += len(table)
            for at, (column, recorder) in enumerate(zip(chosen, recorders.values())):
                volts = (table[:, at] * layout.columns[column][1]).astype(np.float32)
                recorder.add(volts, ms.__getitem__)
        if rows < 2:
            self.refuse_doubtful()
            raise Failure("it has fewer than two samples: export the capture again")
        return clock.span(rows)


class Clock:
    """Follows the rows' times, to find the sample period."""

    def __init__(self) -> None:
        self.start = self.end = np.nan
        self.longest = 0.0
        self.divisor_ns = 0
        self.only_changes = True

    def add(self, ms: Array, values: Array) -> None:
        # The last row may only mark the end.
        self.only_changes &= is_logic(values) and bool(np.diff(values[:-1], axis=0).any(1).all())
        if np.isnan(self.start):
            self.start = self.end = ms[0]
        if not (abs(ms) < MOST_MS).all():
            raise Failure("it has times out of range: export them from the capture's start")
        steps = np.diff(ms, prepend=self.end)
        if (steps < 0).any():
            raise Failure(f"time runs backwards at {ms[np.argmax(steps < 0)] / 1000:g} s: sort "
                          "the rows, or export one capture to a file")
        self.end = ms[-1]
        self.longest = max(self.longest, steps.max())
        self.divisor_ns = np.gcd.reduce(np.rint(steps * 1e6).astype(np.int64),
                                        initial=self.divisor_ns)

    def span(self, rows: int) -> Span:
        mean = (self.end - self.start) / (rows - 1)
        # With a row for each change, every step is still a whole number of samples.
        even = self.longest < 1.5 * mean and not self.only_changes
        resolution = mean if even else self.divisor_ns / 1e6
        return Span(float(self.start), float(self.end), float(resolution))
