# SPDX-License-Identifier: GPL-2.0
"""The quirks of real units, each made by editing a datasheet's EDID."""
import re

import pytest

from support import (CLAA, G116, HAN02, XW01, XW03, assert_clean, assert_legal, between, cases,
                     modes)
from vboard.board import Board

LOOK = """
    look() { reprobe; show $1 kms -c; show $1-edid od -An -v -tx1 /sys/class/drm/card0-*/edid; }
    load_panel; load_display; look before; light; dark; look connector; light; dark; status
"""


def detailed(panel, timing):
    """The panel's detailed timing descriptor, with another clock and blanking."""
    hz, hblank, vblank = timing[0], sum(timing[2:5]), sum(timing[6:])
    block = bytearray(panel.edid[54:72])
    block[:2] = (hz // 10000).to_bytes(2, "little")
    block[3], block[6] = hblank, vblank
    return bytes(block)


def edited(panel, *changes):
    edid = bytearray(panel.edid)
    for offset, data in changes:
        edid[offset:offset + len(data)] = data
    edid[127] = -sum(edid[:127]) % 256
    return bytes(edid)


def published(run, name="connector"):
    return bytes.fromhex(" ".join(run.shown(f"{name}-edid")))


XW01_69 = (69_300_000, 1366, 48, 32, 20, 768, 3, 4, 11)
XW03_PAST_TOTAL = (68_000_000, 1366, 48, 32, -20, 768, 3, 6, 17)
HAN02_OTHER = (141_000_000, 1920, 108, 48, 24, 1080, 10, 10, 16)
HAN02_40, HAN02_30 = ((hz, *HAN02_OTHER[1:]) for hz in (94_000_000, 70_500_000))
HAN02_48 = (112_800_000, *HAN02.timing[1:])


@cases("panel, edid, further", {
    "another-timing": (XW01, edited(XW01, (54, detailed(XW01, XW01_69))), [XW01_69]),
    "sync-past-total": (XW03, edited(XW03, (54, detailed(XW03, XW03_PAST_TOTAL)),
                                     (95, b"OEM42\x80PANEL  ")), []),
    "block-repeats": (CLAA, CLAA.edid * 2, []),
    "6bpc-48hz": (HAN02, edited(HAN02, (20, b"\x95"), (72, detailed(HAN02, HAN02_48))),
                  [HAN02_48]),
    "no-name-40hz": (HAN02, edited(HAN02, (54, detailed(HAN02, HAN02_OTHER)),
                                   (72, detailed(HAN02, HAN02_40)), (90, bytes(36))),
                     [HAN02_OTHER, HAN02_40]),
    "too-slow-and-vga": (HAN02, edited(HAN02, (35, b"\x21"), (72, detailed(HAN02, HAN02_30))), []),
}, quick=["sync-past-total"], once=["block-repeats", "no-name-40hz"])
def test_this_model_is_accepted(boot, panel, edid, further):
    run = boot(Board(panel, ddc=not panel.edp, edid=edid), LOOK + "vboard info")
    assert_clean(run)

    # Without video, one byte first shows whether the bus works.
    assert sum(int(e.args[0]) for e in run.trace.named("eeprom")) == 128 + panel.edp
    assert published(run) == edid[:128]
    assert published(run, "before") == (edid if panel.edp else b"")

    preferred, *others = modes(run)
    assert preferred == (panel.timing, "nhsync, nvsync; type: preferred, driver")
    assert sorted(others) == [(timing, "nhsync, nvsync; type: driver")
                              for timing in sorted(further)]
    assert re.search(r"\s344x194\s", "\n".join(run.shown("connector")))
    assert run.trace.named("info")[0].args[0] == "6"


@cases("panel, edid, names", {
    "another-product": (G116, HAN02.edid, ("AUO 0x21ed", "AUO 0x105d")),
    "another-vendor": (XW01, edited(CLAA, (126, b"\x01")), ("CPT 0x14b5", "AUO 0x12ec")),
}, quick=["another-product"], once=["another-vendor"])
def test_another_panel_gets_one_warning(boot, panel, edid, names):
    run = boot(Board(panel, ddc=not panel.edp, edid=edid),
               LOOK + "unload_display; rmmod panel-notebook")
    assert_legal(run)
    assert len(run.messages) == 1 and all(name in run.messages[0] for name in names)
    assert [timing for timing, _ in modes(run)] == [panel.timing]
    assert "EDID: another panel's" in run.shown("status")


@pytest.mark.once
def test_the_code_of_a_panel_on_the_other_link_gets_a_warning(boot):
    run = boot(Board(XW03, ddc=True, edid=edited(XW03, (20, b"\x95"))), LOOK)
    assert run.messages == ["EDID seems to be an eDP panel's; going on"]


def test_another_revision_gets_a_note_and_its_modes(boot):
    edid = edited(HAN02, (10, b"\xed\x22"), (72, detailed(HAN02, HAN02_48)), (123, b"3"))
    run = boot(Board(HAN02, edid=edid),
               LOOK + "log() { dmesg -r | grep revision.of; }; show level log")
    assert run.messages[0] == "EDID is that of another revision of AUO B156HAN02.1, AUO 0x22ed"
    assert [line[:3] for line in run.shown("level")] == ["<6>"]
    assert [timing for timing, _ in modes(run)] == [HAN02.timing, HAN02_48]
    assert "EDID: another revision's" in run.shown("status")


@cases("panel, edid", {
    "absent": (XW01, b""),
    "corrupt": (XW03, XW03.edid[:60] + b"\x55" + XW03.edid[61:]),
    "cut-short": (HAN02, HAN02.edid[:70]),
}, quick=["absent", "cut-short"], once=["corrupt"])
def test_a_bad_edid_costs_one_message(boot, panel, edid):
    """The table's mode serves without it."""
    run = boot(Board(panel, ddc=not panel.edp, edid=edid),
               LOOK + "light; dark; mark given-up; light; dark; reprobe; mark end")
    assert_legal(run)
    assert run.messages == ["EDID is absent or corrupt"]
    assert [timing for timing, _ in modes(run)] == [panel.timing]
    assert published(run) == b""
    assert not between(run, "given-up", "end", "ddc", "aux")
    assert "EDID: absent or corrupt" in run.shown("status")


def test_a_later_read_may_succeed(boot):
    run = boot(Board(XW01, ddc=True, edid=b""), LOOK + f"""
        param edid {','.join(map(str, XW01.edid))}; light; dark; look later""")
    assert len(run.messages) == 1
    assert published(run, "later") == XW01.edid


def test_a_board_with_its_own_clock_is_offered_no_other_mode(boot):
    run = boot(Board(HAN02, ddc=True, aux_bus=False, properties="clock-frequency = <138500000>;",
                     edid=edited(HAN02, (72, detailed(HAN02, HAN02_48)))), LOOK)
    assert_clean(run)
    assert [timing[0] for timing, _ in modes(run)] == [138_500_000]
    assert published(run)
