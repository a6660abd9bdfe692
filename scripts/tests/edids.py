# SPDX-License-Identifier: GPL-2.0
"""Made-up EDIDs, each with an oddity that real panels have."""
from panel_notebook.edid import Timing
from vboard.made_up import EDP_INPUT, POSITIVE_SYNCS, block, descriptor, edid

FAST = Timing(346_500_000, 1920, 48, 32, 80, 1080, 3, 5, 69)
SLOW, SLOWER = FAST._replace(hz=144_370_000), FAST._replace(hz=120_310_000)
CTA_1080P = Timing(148_350_000, 1920, 88, 44, 148, 1080, 4, 5, 36)
HD = Timing(69_300_000, 1366, 48, 32, 10, 768, 4, 6, 15)
FITTED_PORCH = Timing(107_800_000, 1600, 51, 32, 255, 900, 3, 6, 17)


def of(*timings, more=b"", video_input=EDP_INPUT):
    return edid(b"".join(map(descriptor, timings)) + more, video_input)


def edited(data, at, new):
    return block(data[:at] + new + data[at + len(new):127]) + data[128:]


def display_id(timing):
    figures = (timing.hactive, timing.htotal - timing.hactive, timing.hfront, timing.hsync,
               timing.vactive, timing.vtotal - timing.vactive, timing.vfront, timing.vsync)
    section = bytes([0x20, 23, 2, 0, 0x22, 0, 20]) + (timing.hz // 1000 - 1).to_bytes(
        4, "little") + b"".join((figure - 1).to_bytes(2, "little") for figure in figures)
    return b"\x70" + section + bytes([-sum(section) & 255])


FAST_FIRST = of(FAST, SLOW)
LONG_PORCH = edid(descriptor(FITTED_PORCH._replace(hfront=48, hback=258)), EDP_INPUT)
AUO_405C, SEC_D033 = bytes.fromhex("06af5c40"), bytes.fromhex("4ca333d0")
# Each with its preferred mode, its depth, and how many modes the connector gets.
MODES = {
    "fast-first": (of(FAST, SLOWER, SLOW), SLOW, 8, 3),
    "only-fast": (of(FAST), FAST, 8, 1),
    "slow-in-displayid": (edid(descriptor(FAST), EDP_INPUT, extensions=[display_id(SLOW)]),
                          SLOW, 8, 2),
    "slow-only-implied": (edited(of(FAST), 38, b"\xd1\xc0"), FAST, 8, 2),
    "rounded-by-the-core": (of(more=descriptor(CTA_1080P, POSITIVE_SYNCS)),
                            CTA_1080P._replace(hz=148_352_000), 8, 1),
    "depth-forced": (edited(edited(of(HD), 8, SEC_D033), 20, b"\x95"), HD, 8, 1),
    "analog-bit": (edited(of(HD), 20, b"\0"), HD, 6, 1),
    "glitches": (edited(of(HD, more=b"\0\0\0\xfe\0B116XAK01.0 \n"), 8, AUO_405C),
                 Timing(70_589_000, 1366, 40, 40, 32, 768, 10, 12, 6), 8, 1),
    "only-established": (edited(of(), 35, b"\1"), None, 0, 0),
}
