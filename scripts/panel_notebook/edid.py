# SPDX-License-Identifier: GPL-2.0
"""An EDID: finding it in a user's file, and what it tells of its panel."""
import io
import re
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, NamedTuple

from . import Failure

BLOCK = 128
HEADER = bytes.fromhex("00ffffffffffff00")
MAX_FILE_BYTES = 1 << 20
CTA, DISPLAY_ID = 0x02, 0x70
# DisplayID's blocks of timings, each with the unit of its clock.
DISPLAY_ID_HZ = {0x03: 10_000, 0x22: 1000}
# A row of hex: alone; after xxd's or i2cdump's offset; or after hexdump -C's.
ROW = re.compile(r"(?im)^[ \t]*(?:((?:[0-9a-f]{2}[ \t,]*)+)$|"
                 r"[0-9a-f]{2,8}(?::| ) ((?: {0,2}[0-9a-f]{2}){16}))")


class Timing(NamedTuple):
    """In the order of a panel-timing node."""

    hz: int
    hactive: int
    hfront: int
    hsync: int
    hback: int
    vactive: int
    vfront: int
    vsync: int
    vback: int

    @property
    def htotal(self) -> int:
        return self.hactive + self.hfront + self.hsync + self.hback

    @property
    def vtotal(self) -> int:
        return self.vactive + self.vfront + self.vsync + self.vback


class Mode(NamedTuple):
    timing: Timing
    positive_syncs: tuple[bool, bool]
    is_interlaced: bool


def axis(active: int, blank: int, front: int, sync: int) -> tuple[int, int, int, int]:
    """As in the kernel, a sync that would end after the line is cut short."""
    sync = min(sync, blank - front)
    return active, front, sync, blank - front - sync


def detailed(d: bytes) -> Mode:
    across = axis(d[2] | d[4] >> 4 << 8, d[3] | (d[4] & 15) << 8,
                  d[8] | d[11] >> 6 << 8, d[9] | (d[11] >> 4 & 3) << 8)
    down = axis(d[5] | d[7] >> 4 << 8, d[6] | (d[7] & 15) << 8,
                d[10] >> 4 | (d[11] >> 2 & 3) << 4, d[10] & 15 | (d[11] & 3) << 4)
    return Mode(Timing((d[0] | d[1] << 8) * 10_000, *across, *down),
                (bool(d[17] & 2), bool(d[17] & 4)), bool(d[17] & 0x80))


def display_id_timings(block: bytes) -> Iterator[tuple[bool, Mode]]:
    """Each with whether it is preferred. Every figure is stored less one."""
    at = 5
    while at + 3 < BLOCK:
        tag, body = block[at], block[at + 3:BLOCK - 2][:block[at + 2]]
        for start in range(0, len(body) - 19, 20) if tag in DISPLAY_ID_HZ else ():
            first, *words = struct.unpack_from("<I8H", body, start)
            sizes = [(word & 0x7fff) + 1 for word in words]
            timing = Timing(((first & 0xffffff) + 1) * DISPLAY_ID_HZ[tag],
                            *axis(*sizes[:4]), *axis(*sizes[4:]))
            yield bool(first >> 31), Mode(timing, (words[2] > 0x7fff, words[6] > 0x7fff),
                                          bool(first >> 28 & 1))
        at += 3 + block[at + 2]


@dataclass(frozen=True)
class Edid:
    data: bytes

    @property
    def code(self) -> bytes:
        return self.data[8:12]

    @property
    def slots(self) -> list[bytes]:
        return [self.data[at:at + 18] for at in range(54, 126, 18)]

    @property
    def texts(self) -> list[str]:
        """With only the characters of a part's number."""
        texts = (slot[5:].partition(b"\n")[0].decode("latin-1") for slot in self.slots
                 if slot[:2] == b"\0\0" and slot[3] in (0xfc, 0xfe))
        return [" ".join(re.findall(r"[A-Za-z0-9.-]+", text)) for text in texts]

    @property
    def name(self) -> str:
        """The part's number comes last. Without one, it is the maker's letters and code."""
        maker = "".join(chr(64 + (int.from_bytes(self.code[:2], "big") >> shift & 31))
                        for shift in (10, 5, 0))
        return next((text for text in reversed(self.texts) if re.search(r"[A-Z].*\d", text)),
                    f"{maker} 0x{self.code[3]:02x}{self.code[2]:02x}")

    @property
    def size_mm(self) -> tuple[int, int]:
        """If either is 0, the other is an aspect ratio."""
        width, height = self.data[21:23]
        return (10 * width, 10 * height) if width and height else (0, 0)

    @property
    def is_monitors(self) -> bool:
        """By the same signs as in drivers/desc/edid.c."""
        old_modes = bin(int.from_bytes(self.data[35:37], "big")).count("1")
        return self.data[20] < 0x80 or self.size_mm[0] > 420 or old_modes > 2

    @property
    def is_edp(self) -> bool:
        return self.data[20] & 15 == 5

    @property
    def bpc(self) -> int | None:
        depth = self.data[20] >> 4 & 7
        return 4 + 2 * depth if 0 < depth < 7 else None

    def modes(self) -> Iterator[Mode]:
        yield from (detailed(slot) for slot in self.slots if any(slot[:2]))
        for block in (self.data[at:at + BLOCK] for at in range(BLOCK, len(self.data), BLOCK)):
            if block[0] == CTA and block[2] >= 4:
                yield from (detailed(block[at:at + 18]) for at in range(block[2], BLOCK - 18, 18)
                            if any(block[at:at + 2]))
            if block[0] == DISPLAY_ID:
                yield from (mode for _, mode in sorted(display_id_timings(block),
                                                       key=lambda found: not found[0]))

    @property
    def mode(self) -> Mode:
        """The first timing."""
        mode = next(self.modes(), None)
        if not mode or mode.is_interlaced or min(mode.timing.hsync, mode.timing.vsync) < 1 or (
                mode.timing.hz < 10_000_000 or mode.timing.htotal < 320 or mode.timing.vtotal < 200
                or not mode.timing.hactive or not mode.timing.vactive):
            raise Failure(f"the EDID of {self.name} has no usable first timing: write the panel's "
                          "in a panel-timing node, as the manual's page on the binding shows")
        return mode


def sound_blocks(data: bytes) -> bytes:
    """Of the EDID with which the data begins; none if its first is not sound."""
    blocks = [data[at:at + BLOCK] for at in range(0, len(data) - BLOCK + 1, BLOCK)]
    count = 0
    while count < len(blocks) and count <= data[126] and not sum(blocks[count]) % 256:
        count += 1
    return data[:count * BLOCK]


def parse(data: bytes, where: str) -> bytes:
    """From its bytes, or from text with rows of hex. Of several, the one that is no monitor's."""
    if not data.startswith(HEADER):
        from .text import reader  # status reads only the bytes, and need not have its library
        rows = ROW.findall(re.sub(r"[^\x01-\x7f]", "", reader(io.BytesIO(data)).read()))
        data = bytes.fromhex(re.sub(r"[\s,]", "", "".join(map("".join, rows))))
    starts = [match.start() for match in re.finditer(re.escape(HEADER), data)]
    if not starts:
        raise Failure(f"{where} {'holds no EDID' if data else 'is empty, or holds no EDID'}: give "
                      "its bytes, or its hex as edid-decode, xrandr --verbose or xxd prints it")
    found = list(dict.fromkeys(sound_blocks(data[start:]) for start in starts))
    if not all(found):
        raise Failure(f"{where} holds an EDID that is cut short, or has a wrong checksum: read it "
                      "again")
    panels = [each for each in found if not Edid(each).is_monitors] or found[:1]
    if len({each[:BLOCK] for each in panels}) > 1:
        raise Failure(f"{where} holds the EDIDs of "
                      f"{' and '.join(Edid(each).name for each in panels)}: keep only one")
    return panels[0]


def read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return parse(file.read(MAX_FILE_BYTES), str(path))
    except OSError as error:
        raise Failure(f"--edid: cannot read {path}: {error.strerror}") from error
