# SPDX-License-Identifier: GPL-2.0
"""Finding an EDID in a user's file: its bytes, or their hex as any program prints it.

A line's row is its longest run of hex. The row with the EDID's header shows how many bytes of
offset lead each row, and how many follow. The checksums then judge that reading.
"""
import io
import re
from contextlib import suppress
from pathlib import Path
from typing import Iterator

from . import Failure
from .edid import BLOCK, HEADER, Edid

MAX_FILE_BYTES = 1 << 20
MAX_OFFSET_BYTES = 4
MAX_ROWS = 256  # of one EDID
WORD = r"(?:0x|\\x)?((?:[0-9a-f]{2})+)(?![0-9a-z])"
RUN = re.compile(rf"(?<![0-9a-z])(?:{WORD}[ \t,:'\"-]*)+")
# A terminal's colour codes, and what a mail or a web page adds.
NOT_TEXT = re.compile(r"\x1b\[[0-9;]*[mK]|[^\x01-\x7f]")
# One of its bytes may be wrong: the kernel mends that too.
WORN_HEADER = re.compile(b"(?s)" + b"|".join(
    re.escape(HEADER[:at]) + b"." + re.escape(HEADER[at + 1:]) for at in range(len(HEADER))))


def sound_blocks(data: bytes) -> bytes:
    """Of the EDID with which the data begins; none if its first is not sound."""
    data = HEADER + data[len(HEADER):]
    count = 0
    while (len(block := data[count * BLOCK:][:BLOCK]) == BLOCK and count <= data[126]
           and not sum(block) % 256):
        count += 1
    return data[:count * BLOCK]


def row_of(line: str) -> bytes:
    runs = ("".join(re.findall(WORD, run[0])) for run in RUN.finditer(line))
    return bytes.fromhex(max(runs, key=len, default=""))


def count_of_repeats(earlier: str, before: str, after: str) -> int:
    """From the offsets of the rows around a star, in the base in which they step by one row."""
    with suppress(ValueError, IndexError):
        words = [line.split()[0].rstrip(":") for line in (earlier, before, after)]
        for base in (16, 10, 8):
            first, second, third = (int(word, base) for word in words)
            if second > first and 0 <= len(row_of(before)) - (second - first) <= MAX_OFFSET_BYTES:
                return min((third - second) // (second - first) - 1, MAX_ROWS)
    return 0


def with_repeats(lines: list[str]) -> Iterator[str]:
    """hexdump, od and xxd print a star for rows that repeat."""
    for at, line in enumerate(lines):
        if line.strip() == "*" and 2 <= at < len(lines) - 1:
            yield from [lines[at - 1]] * count_of_repeats(lines[at - 2], lines[at - 1],
                                                          lines[at + 1])
        else:
            yield line


def swapped(row: bytes) -> bytes:
    """hexdump and od print words of two bytes, with the second byte first."""
    return bytes(row[min(at ^ 1, len(row) - 1)] for at in range(len(row)))


def readings(rows: list[bytes]) -> Iterator[tuple[bool, bytes]]:
    """For each header: whether it is whole, and the sound blocks that follow it."""
    for at, row in enumerate(rows):
        for header in WORN_HEADER.finditer(row):
            start, end = header.start(), header.start() + MAX_ROWS * BLOCK
            later = rows[at + 1:at + MAX_ROWS]
            # Text beside a row may look like hex, and so may a line between the rows.
            rests = ([each[start:len(row)] for each in later if len(each) >= len(row)], later)
            yield header[0] == HEADER, max(
                (sound_blocks(row[start:end] + b"".join(rest)) for rest in rests), key=len)


def parse(data: bytes, where: str) -> bytes:
    """Of several EDIDs, the one that is no monitor's."""
    if WORN_HEADER.match(data):
        rows = [data]
    else:
        from .text import reader  # status reads only the bytes, and need not have its library
        text = reader(io.BytesIO(data)).read().replace("\N{NO-BREAK SPACE}", " ")
        lines = NOT_TEXT.sub("", text).lower().splitlines()
        lines = [re.sub(r"\b0x([0-9a-f])\b", r"0\1", line) for line in lines]
        rows = list(filter(None, map(row_of, with_repeats(lines))))
        if not any(map(WORN_HEADER.search, (*rows, *map(swapped, rows)))):
            rows = [b"".join(rows)]
        rows += map(swapped, rows[:])

    found: dict[bytes, None] = {}
    for is_whole, blocks in readings(rows):
        if is_whole and not blocks:
            raise Failure(f"{where} holds an EDID that is cut short, or has a wrong checksum: read "
                          "it again")
        if blocks:
            found[blocks] = None
    if not found:
        raise Failure(f"{where} {'holds no EDID' if data else 'is empty, or holds no EDID'}: give "
                      "its bytes, or its hex as edid-decode, xrandr --verbose or xxd prints it")
    panels = [each for each in found if not Edid(each).is_monitors] or [*found][:1]
    if len({each[:BLOCK] for each in panels}) > 1:
        raise Failure(f"{where} holds the EDIDs of "
                      f"{' and '.join(Edid(each).name for each in panels[:4])}: keep only one")
    return max(panels, key=len)


def read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return parse(file.read(MAX_FILE_BYTES), str(path))
    except OSError as error:
        raise Failure(f"--edid: cannot read {path}: {error.strerror}") from error
