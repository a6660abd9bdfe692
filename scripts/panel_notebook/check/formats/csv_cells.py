# SPDX-License-Identifier: GPL-2.0
"""What one cell of a CSV file holds: a number, an instant, a unit, or a name with its unit."""
import csv
import re
from datetime import datetime, timezone

from ..wave import MS_PER, NUMBER

# Units as they are spelled out, and in other scripts. Longer spellings come first.
SPELLINGS = {r"mil+i": "m", "mi[ck]ro|мк|[µμ微]": "u", "nano|[н纳]": "n", "pi[ck]o": "p",
             "[м毫]": "m", r"se[ck](?:[ou]nd\w{0,2})?|segundos?|[с秒]": "s",
             r"volt(?:s|ios?)?|v dc|[в伏]": "v"}
VOLTS_PER = {"v": 1.0, "mv": 1e-3, "uv": 1e-6, "kv": 1e3}
COUNTS = ("sequence", "samples")
PLAIN_UNITS = ("logic", "value", "double", "float")
ANY_NUMBER = re.compile(NUMBER, re.I)
DATE = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d):(\d\d(?:[.,]\d{1,12})?)(Z|[-+]\d\d:?\d\d)?",
                  re.I)
# What instruments and spreadsheets write where they have no value.
MISSING = re.compile(r"|-+|[-+]?(nan|inf\w*|∞)|#?n/?a|null|none|#\w+[!?]", re.I)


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


def count_cells(text: str, separator: str | None, rows: int = 1) -> int:
    """Empty ones too."""
    return text.count(separator) + rows if separator else len(text.split())


def ends_in(line: str, separator: str | None) -> bool:
    """Some scopes close each row with one."""
    return bool(separator and line.rstrip(" ").endswith(separator))


def is_number(cell: str) -> bool:
    return len(cell) < 64 and bool(ANY_NUMBER.fullmatch(cell.replace("−", "-")))


def number_of(cell: str) -> float:
    return float(cell.replace(",", ".").replace("−", "-"))


def date_of(cell: str) -> tuple[float, float] | None:
    """An ISO 8601 instant's minute and second, in seconds. One float would lose its nanoseconds."""
    if not (match := DATE.fullmatch(cell)):
        return None
    try:
        minute = datetime.fromisoformat(match[1] + (match[3] or "").upper().replace("Z", ""))
    except ValueError:
        return None
    return minute.replace(tzinfo=minute.tzinfo or timezone.utc).timestamp(), number_of(match[2])


def is_value(cell: str) -> bool:
    return is_number(cell) or bool(date_of(cell))


def is_missing(cell: str) -> bool:
    return bool(MISSING.fullmatch(cell))


def symbol(unit: str) -> str:
    """Such as "ms" for "(Milliseconds)", and "mv" for "Unit: mV"."""
    unit = unit.lower().strip("[]() ").removeprefix("unit:").strip()
    for spelling, letter in SPELLINGS.items():
        unit = re.sub(spelling, letter, unit)
    return unit


def time_unit(word: str) -> float | None:
    return MS_PER.get(symbol(word))


def volt_unit(word: str) -> float | None:
    return VOLTS_PER.get(symbol(word))


def is_count(word: str) -> bool:
    return word.lower().strip("[]() ") in COUNTS


def is_unit(word: str) -> bool:
    return bool(time_unit(word) or volt_unit(word) or is_count(word)
                or word.lower().strip("[]() ") in PLAIN_UNITS)


def split_unit(name: str) -> tuple[str, str]:
    """Such as "Time [s]", "CH1(V)", "CH1 / V" and "time_ms"."""
    match = re.fullmatch(r"(.*?)\s*(?:[\[(]([^\[(]+)[\])]|(?:[_/, ]| in )\s*(\w+))", name[:200])
    unit = (match[2] or match[3]) if match else ""
    return (match[1], unit) if match and is_unit(unit) else (name, "")
