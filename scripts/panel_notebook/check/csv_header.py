# SPDX-License-Identifier: GPL-2.0
"""What the top of a CSV file says: its separator, its channels, and where time comes from."""
import csv
import re
from collections import Counter
from dataclasses import dataclass

from .. import Failure
from .wave import MS_PER, NUMBER, period_of

PREFIXES = {"milli": "m", "micro": "u", "nano": "n", "pico": "p", "µ": "u", "μ": "u"}
OTHER_UNITS = {"v": 1.0, "v dc": 1.0, "volt": 1.0, "volts": 1.0, "mv": 1e-3, "logic": 1.0,
               "value": 1.0, "sequence": 1.0, "samples": 1.0}
TIME_NAMES = r"t|x|x-axis|time(stamp)?|zeit|temps|tiempo"
INDEX_NAMES = r"#|nr\.?|no\.?|index|sample( ?(number|index))?"


@dataclass(frozen=True)
class Layout:
    separator: str | None  # None: spaces
    first_line: int  # of the samples, from 0
    columns: dict[int, tuple[str, float]]  # each channel's name, and its volts per unit
    time_column: int | None
    ms_per_unit: float  # of that column; without one, the time from row to row


def cells_of(line: str, separator: str | None) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), []
                     ) if separator else line.split()
    except csv.Error:
        cells = [line]
    cells = [cell.strip().lstrip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(cell: str) -> bool:
    return len(cell) < 64 and bool(re.fullmatch(NUMBER, cell.replace("−", "-"), re.I))


def number_of(cell: str) -> float:
    return float(cell.replace(",", ".").replace("−", "-"))


def time_unit(word: str) -> float | None:
    word = word.lower().strip("[]() ")
    for prefix, letter in PREFIXES.items():
        word = word.replace(prefix, letter)
    return MS_PER.get(re.sub("sec(onds?)?$", "s", word))


def is_unit(cell: str) -> bool:
    return cell.lower().strip("[]()") in OTHER_UNITS or time_unit(cell) is not None


def split_unit(name: str) -> tuple[str, str]:
    """Such as "Time [s]", "CH1(V)" and "time_ms"."""
    match = re.fullmatch(r"(.*?)\s*(?:[\[(]([^\[(]+)[\])]|(?:[_/ ]| in )(\w+))", name[:200])
    unit = (match[2] or match[3]) if match else ""
    return (match[1], unit) if match and is_unit(unit) else (name, "")


def is_time(name: str) -> bool:
    return bool(re.fullmatch(TIME_NAMES, split_unit(name)[0], re.I))


def is_sample(cells: list[str]) -> bool:
    """A row may also hold a remark, or a bad cell that matters only if it is read."""
    return bool(cells) and is_number(cells[0]) and (
        2 * sum(map(is_number, cells)) >= sum(map(bool, cells)))


def find_separator(lines: list[str]) -> str | None:
    """Semicolons and tabs come first, as their files may have decimal commas."""
    bare = (re.sub(r'"[^"]*"', "", line) for line in lines)
    votes = Counter(next((mark for mark in ";\t|," if mark in line), None) for line in bare)
    return votes.most_common(1)[0][0]


def fact(top: str, name: str, value: str = NUMBER) -> str:
    """From a line such as "Sample Interval,2e-08" or "; Samplerate: 12 MHz"."""
    match = re.search(rf"(?im)\b(?:{name})[\t:= ]+(?:CH\d:)?({value}[^\t\n]*)", top)
    return match[1] if match else ""


def stated_period(top: str, names: list[str], units: list[str]) -> float | None:
    # Rigol gives the interval in a column of the header.
    beside = dict(zip(map(str.lower, names), units)).get("increment", "")
    interval = re.match(rf"(?i)({NUMBER})\s*(\w*)", beside or fact(top, "sample interval|tinc"))
    if interval and 0 < number_of(interval[1]) < 1e6:
        return number_of(interval[1]) * (time_unit(interval[2]) or MS_PER["s"])
    return period_of(fact(top, "sampl(?:e|ing)[ _]?rate"))


def names_and_units(above: list[list[str]], top: str, skip: int,
                    width: int) -> tuple[list[str], list[str]]:
    rows = [row + [""] * (width - len(row)) for row in above[-2:]
            if not row[0].startswith((";", "#"))]
    upper, lower = ([[""] * width] * 2 + rows)[-2:]
    only_units = all(cell in ("", "-") or is_unit(cell) for cell in lower[skip:width])
    if is_time(upper[skip]) and (is_unit(lower[skip]) or only_units):
        return upper, lower
    if all(lower[skip:width]) and not all(map(is_unit, lower[skip:width])):
        return lower, []
    units = lower if all(lower[skip:width]) else []
    if units and all(upper[skip:width]) and time_unit(units[skip]) is None:
        return upper, units
    if not units and is_time(lower[skip]):
        return [name or f"@{at - skip}" for at, name in enumerate(lower)], []

    # sigrok, Siglent and older Tektronix scopes name the channels further up.
    listed = re.search(r"(?im)(?:channels\s\(\d+/\d+\):|^source\t)(.*)", top)
    names = re.split(r"\s*[,\t]\s*", listed[1].strip()) if listed else []
    if names and skip:
        names = names[:1]
    if not 0 <= width - skip - len(names) <= 1 or not names:
        names = [f"{number}" for number in range(1, width - skip)]
    return [""] * skip + ["Time"] * (width - skip - len(names)) + names, units


def parse(head: str) -> Layout:
    lines = head.split("\n")
    tail = [line for line in lines[:-1] or lines if re.search(r"\d", line)][-50:]
    separator = find_separator(tail or [""])
    shapes = Counter(
        (len(row), next(index for index, cell in enumerate(row) if cell))
        for row in (cells_of(line, separator) for line in tail)
        if is_sample([cell for cell in row if cell]))
    if not shapes:
        raise Failure("it has no rows of numbers: export CSV with times in seconds, or VCD")
    # Older Tektronix scopes keep the first columns for their header.
    width, skip = shapes.most_common(1)[0][0]

    above: list[list[str]] = []
    for first_line, line in enumerate(lines):
        row = cells_of(line, separator)
        if len(row) > skip + (width > skip + 1) and is_sample(row[skip:width]):
            break
        above += [row] * bool(row)
    beside = [cells_of(line, separator)[:2] for line in lines[first_line:first_line + 20] if skip]
    top = "\n".join("\t".join(row) for row in above + beside)

    names, units = names_and_units(above, top, skip, width)
    period = stated_period(top, names, units)
    columns: dict[int, tuple[str, float]] = {}
    time_column, unit_ms = None, None
    for column in range(skip, width):
        name, unit = split_unit(names[column])
        unit = unit or (units[column] if units else "")
        if time_column is not None and names[column] == names[time_column]:
            raise Failure("it has a column of times for each channel: export one for all")
        if time_column is None and (is_time(name) or time_unit(name) or time_unit(unit)):
            time_column = column
            unit_ms = time_unit(unit or name) or time_unit(fact(top, "horizontal units", r"\w"))
        elif not re.fullmatch(INDEX_NAMES, name, re.I):
            columns[column] = (name, OTHER_UNITS.get(unit.lower().strip("[]()"), 1.0))

    if unit_ms:
        return Layout(separator, first_line, columns, time_column, unit_ms)
    if period:
        return Layout(separator, first_line, columns, None, period)
    cause = ("it has no column of times and no sample rate" if time_column is None
             else f"the column '{names[time_column]}' does not say its unit")
    raise Failure(f"{cause}: head the times 'Time [s]' or 'Time [ms]', or add a line such as "
                  f"'Sample rate: 1 MHz' at the top; its channels are "
                  f"{', '.join(name for name, _ in columns.values())}")
