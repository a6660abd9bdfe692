# SPDX-License-Identifier: GPL-2.0
"""A made-up monitor for a real board's HDMI."""
import struct
from typing import Sequence

from panel_notebook import Failure
from panel_notebook.datasheets import Timing

MODES = {"1920x1080": Timing(148_500_000, 1920, 88, 44, 148, 1080, 4, 5, 36),
         "1280x720": Timing(74_250_000, 1280, 110, 40, 220, 720, 5, 5, 20),
         "1024x768": Timing(65_000_000, 1024, 24, 136, 160, 768, 3, 6, 29)}
# Version 1.3, digital, with no timings but the detailed ones, of which the first is preferred.
HEAD = bytes.fromhex("00ffffffffffff00 31d8 0000 00000000 0120 0103 80 321c 78 0a").ljust(
    38, b"\0") + b"\1" * 16
UNUSED = b"\0\0\0\x10".ljust(18, b"\0")
POSITIVE_SYNCS = 0x1e


def modes_of(text: str) -> list[str]:
    if not {*text.split()} <= {*MODES}:
        raise Failure(f"MONITOR= takes the modes {', '.join(MODES)}, with spaces between them")
    return text.split()


def descriptor(mode: Timing) -> bytes:
    def split(active: int, blank: int) -> tuple[int, int, int]:
        return active & 255, blank & 255, active >> 8 << 4 | blank >> 8

    return struct.pack("<H9B6xB", mode.hz // 10_000,
                       *split(mode.hactive, mode.hfront + mode.hsync + mode.hback),
                       *split(mode.vactive, mode.vfront + mode.vsync + mode.vback),
                       mode.hfront, mode.hsync, mode.vfront << 4 | mode.vsync, POSITIVE_SYNCS)


def edid(modes: Sequence[str]) -> bytes:
    timings = b"".join(descriptor(MODES[name]) for name in dict.fromkeys(modes))
    block = (HEAD + timings + UNUSED * 4)[:126] + b"\0"
    return block + bytes([-sum(block) & 255])
