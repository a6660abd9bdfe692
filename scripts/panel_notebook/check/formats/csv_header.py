# SPDX-License-Identifier: GPL-2.0
"""What the top of a CSV file says: its separator, its channels, and where its samples begin."""
import re
from dataclasses import dataclass
from itertools import takewhile
from statistics import mode

from ... import Failure
from ..wave import NUMBER
from .csv_cells import (cells_of, count_cells, ends_in, is_missing, is_unit, is_value, split_unit,
                        time_unit, volt_unit)

TIME_NAMES = r"t|x|x-axis|time(stamp)?|zeit|temps|tiempo|tempo|tijd|tid|czas|время|时间|時間"
SIGROKS_CHANNELS = r"channels\s\(\d+/\d+\):"
ROWS_STUDIED = 300
NO_SAMPLES = "it has no rows of numbers: export CSV with times in seconds, or VCD"


@dataclass(frozen=True)
class Heading:
    name: str
    unit: str


@dataclass(frozen=True)
class Header:
    separator: str | None  # None: spaces
    first_line: int  # of the samples, from 0
    top: str  # the lines above the samples, with tabs between their cells
    headings: dict[int, Heading]  # by column
    increment: str  # the sample interval, which Rigol gives under a heading of its own
    rows: list[list[str]]  # the first samples
    cells: int  # in most rows, empty ones too
    width: int  # of a sample, up to its last number
    titles: int  # the cells in the line of headings. With too few, nothing shows whose each is

    def fact(self, name: str, value: str = NUMBER) -> str:
        """From a line such as "Sample Interval,2e-08" or "; Samplerate: 12 MHz"."""
        match = re.search(rf"(?im)\b(?:{name})[\t:= ]+(?:CH\d:)?({value}[^\t\n]*)", self.top)
        return match[1] if match else ""

    def volts_per_unit(self, column: int) -> float:
        """A line further up may give one unit for all channels, or one for each."""
        line = re.search(r"(?im)\b(?:vertical|y) ?units?[\t:= ]+(?:CH\d:)?(.*)", self.top)
        stated = list(filter(None, map(volt_unit, line[1].split("\t")))) if line else []
        from_last = max(self.headings) - column
        return volt_unit(self.headings[column].unit) or (
            stated[-1 - from_last] if from_last < len(stated) else stated[0] if stated else 1.0)


def is_time(name: str) -> bool:
    name, unit = split_unit(name)
    return bool(re.fullmatch(TIME_NAMES, name, re.I) or time_unit(unit or name))


def is_sample(cells: list[str]) -> bool:
    """A row may also hold a remark, or a bad cell that matters only if it is read."""
    words = [cell for cell in cells if not is_value(cell) and not is_missing(cell)]
    return bool(cells) and is_value(cells[0]) and 2 * len(words) <= sum(map(bool, cells))


def find_separator(lines: list[str]) -> str | None:
    """Semicolons and tabs come first, as their files may have decimal commas."""
    bare = (re.sub(r'"[^"]*"', "", line) for line in lines)
    return mode(next((mark for mark in ";\t|," if mark in line), None) for line in bare)


def listed_names(top: str) -> list[str]:
    """sigrok, Siglent, Infiniium and older Tektronix scopes name the channels further up."""
    listed = re.search(rf"(?im)(?:{SIGROKS_CHANNELS}|^source(?: name)?\t)(.*)", top)
    return re.split(r"\s*[,\t]\s*", listed[1].strip()) if listed else []


def is_damaged_sample(row: list[str]) -> bool:
    if is_value(row[0]):
        return True
    return not is_time(row[0]) and not is_unit(row[0]) and all(
        is_value(cell) or is_missing(cell) for cell in row[1:] or row)


def count_damaged_samples(above: list[list[str]]) -> int:
    """Of the last rows above the first good sample."""
    damaged = list(takewhile(is_damaged_sample, reversed(above)))
    if len(damaged) in (0, len(above)):
        return 0
    # Unless they follow the headings, they may be a title or the instrument's settings.
    heading, first = above[-len(damaged) - 1], damaged[-1]
    if is_time(heading[0]) or all(map(is_unit, heading)):
        return len(damaged)
    is_names = len(heading) >= len(first) and not is_comment(heading) and not any(
        map(is_value, heading))
    return len(damaged) if is_names and (is_value(first[0]) or is_missing(first[0])) else 0


def is_comment(row: list[str]) -> bool:
    """A lone # heads a column of numbers."""
    return bool(re.match(rf"(?i);|#.|\s*{SIGROKS_CHANNELS}", row[0] or " ".join(row)))


def names_and_units(above: list[list[str]], top: str, skip: int,
                    width: int) -> tuple[list[str], list[str]]:
    """A cell for each column, of which some may be empty."""
    rows = [row + [""] * (width - len(row)) for row in above[-2:] if not is_comment(row)]
    upper, lower = ([[""] * width] * 2 + rows)[-2:]
    cells = lower[skip:width]
    has_units = any(cells) and (
        all(cell in ("", "-") or is_unit(cell) for cell in cells)
        or 2 * sum(map(is_unit, cells)) > len(cells)
        or is_unit(cells[0]) and (is_time(upper[skip]) or any(upper) and not upper[skip]))
    if not has_units and (is_time(cells[0]) or any(cells) and all(cells[1:])):
        return lower, []

    listed = listed_names(top)[:1 if skip else None]
    if not 0 <= width - skip - len(listed) <= 1:
        listed = []
    upper_has_names = any(upper) and all(
        cell and not is_unit(cell) for cell in upper[skip + 1:width])
    if has_units and (is_time(upper[skip]) or upper_has_names and not listed):
        return upper, lower
    names = listed or [f"{number}" for number in range(1, width - skip)]
    return ([""] * skip + ["Time"] * (width - skip - len(names)) + names,
            lower if has_units else [])


def find_samples(lines: list[str], separator: str | None, skip: int,
                 width: int) -> tuple[int, list[list[str]]]:
    """Their first line, and the rows above it."""
    numbered: dict[int, list[str]] = {}
    expected_names: list[str] = []  # sigrok's channels may be called 0, 1 and so on
    for first_line, line in enumerate(lines):
        row = cells_of(line, separator)
        # NumPy writes its headings as a comment.
        if (bare := cells_of(line.lstrip("# "), separator)) and len(bare) == width and (
                is_time(bare[0])):
            row = bare
        if row != expected_names and len(row) > skip + (width > skip + 1) and is_sample(
                row[skip:width]):
            break
        if row:
            numbered[first_line] = row
            listed = listed_names("\t".join(row)) or expected_names
            expected_names = listed if line.lstrip('"').startswith(";") else []
    for _ in range(0 if skip else count_damaged_samples(list(numbered.values()))):
        first_line, _ = numbered.popitem()
    return first_line, list(numbered.values())


def count_titles(lines: list[str], separator: str | None, rows_are_closed: bool,
                 *headings: list[str]) -> int | None:
    """In the first of the headings that is one of the lines."""
    return next((count_cells(line, separator) - (rows_are_closed and ends_in(line, separator))
                 for row in headings for line in lines
                 if (cells := cells_of(line.lstrip("# "), separator))
                 and cells + [""] * (len(row) - len(cells)) == row), None)


def parse(head: str) -> Header:
    lines = head.split("\n")
    tail = [line for line in (lines[:-1] or lines)[-5000:] if re.search(r"\d", line)][-50:]
    separator = find_separator(tail or [""])
    shapes = [(len(row), next(index for index, cell in enumerate(row) if cell))
              for row in (cells_of(line, separator) for line in tail)
              if is_sample([cell for cell in row if cell])]
    if not shapes:
        raise Failure(NO_SAMPLES)
    # Older Tektronix scopes keep the first columns for their header.
    width, skip = mode(shapes)

    first_line, above = find_samples(lines, separator, skip, width)
    rows = [cells_of(line, separator) for line in lines[first_line:-1][:ROWS_STUDIED]]
    top = "\n".join(("\t" if separator else " ").join(row)
                    for row in above + [row[:2] for row in rows[:20] if skip])
    names, units = names_and_units(above, top, skip, width)
    units += [""] * (len(names) - len(units))
    rows = [row for row in rows if len(row) >= width and is_sample(row[skip:width])]
    numbers = 1 + max(column for column in range(width) if column == skip
                      or 2 * sum(is_value(row[column]) for row in rows) > len(rows))
    cells = mode(count_cells(line, separator) for line in tail)
    titles = count_titles(lines[:first_line], separator, cells > numbers, names, units)

    # Rigol gives two settings as if they were columns.
    settings = {name.lower(): unit for name, unit in zip(names, units)
                if name.lower() in ("start", "increment") and is_value(unit)}
    headings = {}
    for column in range(skip, len(names)):
        name, unit = split_unit(names[column])
        is_setting = name.lower() in settings or re.match(r"(?i)t(0|inc) *=", name)
        # A channel that starts late has a heading beyond the first samples' width.
        if not is_setting and (name or column < width):
            headings[column] = Heading(name, unit or units[column])
    if not headings:
        raise Failure(NO_SAMPLES)
    return Header(separator, first_line, top, headings, settings.get("increment", ""), rows,
                  cells, numbers, titles or numbers)
