# SPDX-License-Identifier: GPL-2.0
"""What an EDID tells of its panel."""
import re
import struct
from dataclasses import dataclass
from typing import Iterator, NamedTuple

from . import Failure

BLOCK = 128
HEADER = bytes.fromhex("00ffffffffffff00")
CTA, DISPLAY_ID = 0x02, 0x70
# DisplayID's blocks of timings, each with the unit of its clock.
DISPLAY_ID_HZ = {0x03: 10_000, 0x22: 1000}
# The rule for the preferred mode, as in drivers/desc/edid-timings.c.
MIN_REFRESH_HZ, USUAL_REFRESH_HZ, MAX_REFRESH_HZ = 50, 60, 75
# How far a class's clock may be from its mode's.
CLOCK_SHARE = 0.1
TIMING_FORM = "HZ,HACTIVE,HFRONT,HSYNC,HBACK,VACTIVE,VFRONT,VSYNC,VBACK"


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

    @property
    def refresh_hz(self) -> int:
        return int(self.hz / max(self.htotal * self.vtotal, 1) + 0.5)


class Mode(NamedTuple):
    timing: Timing
    positive_syncs: tuple[bool, bool]
    is_interlaced: bool


# By code and name, the panels that glitch on their EDID's timing; as in drivers/desc/edid.c.
QUIRKS = {(bytes.fromhex("06af5c40"), "B116XAK01.0"):
          Mode(Timing(70_589_000, 1366, 40, 40, 32, 768, 10, 12, 6), (False, False), False)}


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
    board_hz: int = 0  # the clock that the user gives, which may be for the fast timing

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

    @property
    def lacks_extension(self) -> bool:
        return len(self.data) <= self.data[126] * BLOCK

    def modes(self) -> Iterator[Mode]:
        """The detailed timings, in the kernel's order; but DisplayID's preferred one leads its."""
        blocks = [self.data[at:at + BLOCK] for at in range(BLOCK, len(self.data), BLOCK)]
        yield from (detailed(slot) for slot in self.slots if any(slot[:2]))
        for block in blocks:
            if block[0] == CTA and block[2] >= 4:
                yield from (detailed(block[at:at + 18]) for at in range(block[2], BLOCK - 18, 18)
                            if any(block[at:at + 2]))
        timings = [found for block in blocks if block[0] == DISPLAY_ID
                   for found in display_id_timings(block)]
        yield from (mode for _, mode in sorted(timings, key=lambda found: not found[0]))

    @property
    def preferred(self) -> Mode | None:
        """The first timing; or if that is fast, the one of its size that is nearest to 60 Hz."""
        for (code, name), mode in QUIRKS.items():
            if self.code == code and any(text.startswith(name) for text in self.texts):
                return mode
        first = next(self.modes(), None)
        if (not first or first.is_interlaced or first.timing.refresh_hz <= MAX_REFRESH_HZ
                or abs(self.board_hz - first.timing.hz) <= CLOCK_SHARE * first.timing.hz):
            return first
        slower = [mode for mode in self.modes() if not mode.is_interlaced
                  and (mode.timing.hactive, mode.timing.vactive)
                  == (first.timing.hactive, first.timing.vactive)
                  and MIN_REFRESH_HZ <= mode.timing.refresh_hz <= MAX_REFRESH_HZ]
        return min(slower or [first],
                   key=lambda mode: abs(mode.timing.refresh_hz - USUAL_REFRESH_HZ))

    @property
    def mode(self) -> Mode:
        """The preferred one, which must be usable."""
        mode = self.preferred
        if not mode and self.lacks_extension:
            raise Failure(f"the EDID of {self.name} has its timings in an extension block, which "
                          "is missing or has a wrong checksum: read it again, in whole")
        if not mode or mode.is_interlaced or min(mode.timing.hsync, mode.timing.vsync) < 1 or (
                mode.timing.hz < 10_000_000 or mode.timing.htotal < 320 or mode.timing.vtotal < 200
                or not mode.timing.hactive or not mode.timing.vactive):
            raise Failure(f"the EDID of {self.name} has no usable first timing: give the "
                          "datasheet's with --timing, for a panel-timing node")
        return mode
