# SPDX-License-Identifier: GPL-2.0
"""Made-up EDIDs: a panel of each class, and a monitor for a real board's HDMI."""
import struct
from dataclasses import replace
from typing import Sequence

from panel_notebook import Failure, panels
from panel_notebook.adapt.choices import KEEP, Choices
from panel_notebook.datasheets import Panel
from panel_notebook.edid import HEADER, Timing

MONITORS_MODES = {"1920x1080": Timing(148_500_000, 1920, 88, 44, 148, 1080, 4, 5, 36),
                  "1280x720": Timing(74_250_000, 1280, 110, 40, 220, 720, 5, 5, 20),
                  "1024x768": Timing(65_000_000, 1024, 24, 136, 160, 768, 3, 6, 29)}
UNUSED = b"\0\0\0\x10".ljust(18, b"\0")
NEGATIVE_SYNCS, POSITIVE_HSYNC, POSITIVE_SYNCS = 0x18, 0x1a, 0x1e
# Digital; and digital with 8 bits on eDP.
LVDS_INPUT, EDP_INPUT = 0x80, 0xa5


def descriptor(mode: Timing, syncs: int = NEGATIVE_SYNCS) -> bytes:
    def split(active: int, blank: int) -> tuple[int, int, int]:
        return active & 255, blank & 255, active >> 8 << 4 | blank >> 8

    return struct.pack("<H9B6xB", mode.hz // 10_000,
                       *split(mode.hactive, mode.hfront + mode.hsync + mode.hback),
                       *split(mode.vactive, mode.vfront + mode.vsync + mode.vback),
                       mode.hfront, mode.hsync, mode.vfront << 4 | mode.vsync, syncs)


def block(data: bytes) -> bytes:
    return data.ljust(127, b"\0") + bytes([-sum(data) & 255])


def edid(descriptors: bytes, video_input: int = LVDS_INPUT, cm: tuple[int, int] = (30, 19),
         extensions: Sequence[bytes] = ()) -> bytes:
    """With no timings but the detailed ones, of which the first is preferred."""
    version = 4 if video_input == EDP_INPUT else 3
    head = HEADER + bytes.fromhex("31d8 0000 00000000 0120 01") + bytes(
        [version, video_input, *cm, 0x78, 0x0a])
    base = (head.ljust(38, b"\0") + b"\1" * 16 + descriptors + UNUSED * 4)[:126]
    return b"".join(map(block, (base + bytes([len(extensions)]), *extensions)))


def panel(name: str, timing: Timing, syncs: int = NEGATIVE_SYNCS) -> Panel:
    label = b"\0\0\0\xfe\0" + f"MADE-UP-{timing.hactive}\n".encode().ljust(13)
    return panels.with_edid(panels.CLASSES[name], edid(
        descriptor(timing, syncs) + label, EDP_INPUT if name == "edp" else LVDS_INPUT))


PANELS = {each.name: each for each in (
    panel("lvds", Timing(71_100_000, 1280, 48, 32, 80, 800, 3, 6, 14), POSITIVE_HSYNC),
    panel("lvds-ccfl", MONITORS_MODES["1024x768"]),
    panel("edp", Timing(107_800_000, 1600, 88, 32, 220, 900, 3, 5, 18), POSITIVE_SYNCS))}


def with_choices(panel: Panel, choices: Choices) -> Panel:
    """A class keeps its made-up EDID, unless the choices give it a mode."""
    if choices.timing == KEEP:
        raise Failure(f"CHOICES: the demo needs --timing as nine numbers, and not as {KEEP}")
    if panel.is_class and (choices.timing or choices.edid):
        panel = panels.CLASSES[panel.name]
    panel = choices.fit(panel)
    # As adapt would write it.
    return replace(panel, given_mode=panel.mode) if panel.is_class and not panel.edp else panel


def modes_of(text: str) -> list[str]:
    if not {*text.split()} <= {*MONITORS_MODES}:
        raise Failure(f"MONITOR= takes the modes {', '.join(MONITORS_MODES)}, with spaces between "
                      "them")
    return text.split()


def monitor(modes: Sequence[str]) -> bytes:
    return edid(b"".join(descriptor(MONITORS_MODES[name], POSITIVE_SYNCS)
                         for name in dict.fromkeys(modes)), cm=(50, 28))
