# SPDX-License-Identifier: GPL-2.0
"""The judge can fail, and its files open."""
from xml.etree import ElementTree

import pytest

from panel_notebook import diagram, rules, table
from panel_notebook.rule import Rule
from panel_notebook.wiring import Wiring
from support import CLAA, G116, HAN02, XW01, XW03, cases
from vboard import bench, console, vcd
from vboard.build import run

PWM = "pwm 500000 1000000"
# A power cycle at the floor, written from the datasheets: the wait before each edge.
CYCLES = {
    XW01: [(0, "pclk 72000000"), (411.25, "rail 1"), (11.25, "video 1"), (200, "vled 1"),
           (0, PWM), (0, "bl_en 1"), (99, "bl_en 0"), (0, "pwm 0 1"), (0, "vled 0"),
           (200, "video 0"), (0, "rail 0")],
    CLAA: [(0, "pclk 75440000"), (1011.25, "rail 1"), (11.26, "video 1"), (200, "vled 1"),
           (0, PWM), (0, "bl_en 1"), (99, "bl_en 0"), (0, "pwm 0 1"), (0, "vled 0"),
           (200, "video 0"), (0.01, "rail 0")],
    XW03: [(0, "pclk 70000000"), (1033.75, "rail 1"), (41.25, "video 1"), (200, "vled 1"),
           (21.25, PWM), (0, "dcr 1"), (10, "bl_en 1"), (99, "bl_en 0"), (0, "dcr 0"),
           (0, "pwm 0 1"), (10, "vled 0"), (233.75, "video 0"), (0, "rail 0")],
    HAN02: [(0, "pclk 141000000"), (511.25, "rail 1"), (80, "hpd 1"), (0, "aux 1"),
            (0, "video 1"), (0, "vled 1"), (21.25, PWM), (28.75, "bl_en 1"), (99, "bl_en 0"),
            (10, "pwm 0 1"), (10, "vled 0"), (0, "video 0"), (0, "rail 0"), (0, "hpd 0")],
}


def trace_of(steps):
    log, now = ["vboard: 0 boot enable 1", "vboard: 0 mark probe"], 0
    for wait, event in steps:
        now += round(wait * 1e6)
        log.append(f"vboard: {now} {event}")
    return console.read_trace("\n".join(log))


def judge(panel, steps, reads_hpd=True):
    return rules.judge(panel, trace_of(steps), Wiring(dcr=panel.dcr, reads_hpd=reads_hpd))


def waits(panel, **changes):
    """Other waits before some edges: rail_1 stands for "rail 1"."""
    return [(changes.get("_".join(event.replace("500000", "1").split()[:2]), wait), event)
            for wait, event in CYCLES[panel]]


def swapped(panel, first, second):
    other = {first: second, second: first}
    return [(wait, other.get(event, event)) for wait, event in CYCLES[panel]]


BROKEN = [
    (XW01, "VDD off time", waits(XW01, rail_1=411.24)),
    (XW01, "VDD to video", waits(XW01, video_1=11.24)),
    (XW01, "VDD to video", waits(XW01, video_1=50.01)),
    (XW01, "VDD to video", CYCLES[XW01] + [(411.25, "rail 1"), (51, "rail 0")]),
    (XW01, "video to light", waits(XW01, vled_1=199.99)),
    (XW01, "dark to video off", waits(XW01, video_0=199.99)),
    (XW01, "video off to VDD off", waits(XW01, rail_0=50.01)),
    (XW01, "video off to VDD off", CYCLES[XW01][:-1] + [(51, "mark end")]),
    (XW01, "video off to VDD off", CYCLES[XW01][:-1] + [(51, "video 1")]),
    (XW01, "VDD off time", CYCLES[XW01] + [(409, "mark reset")]),
    (XW01, "pixel clock", swapped(XW01, "pclk 72000000", "pclk 64000000")),
    (XW01, Rule.UNPOWERED, swapped(XW01, "video 0", "rail 0")),
    (XW01, Rule.UNPOWERED, CYCLES[XW01] + [(1, "ddc 1")]),
    (XW01, Rule.UNLIT, swapped(XW01, "video 0", "bl_en 0")),
    (XW01, Rule.UNLIT, swapped(XW01, "video 1", "bl_en 1")),
    (CLAA, "VDD off time", waits(CLAA, rail_1=1011.24)),
    (CLAA, "VDD to video", waits(CLAA, video_1=11.255)),
    (CLAA, "video to light", waits(CLAA, vled_1=199.99)),
    (CLAA, "dark to video off", waits(CLAA, video_0=199.99)),
    (CLAA, "video off to VDD off", waits(CLAA, rail_0=0.005)),
    (XW03, "VDD off time", waits(XW03, rail_1=1033.74)),
    (XW03, "VDD to video", waits(XW03, video_1=41.24)),
    (XW03, "VDD to video", waits(XW03, video_1=90.01)),
    (XW03, "video to backlight", waits(XW03, vled_1=199.99)),
    (XW03, "VLED to PWM", waits(XW03, pwm_1=21.24)),
    (XW03, "PWM to enable", waits(XW03, bl_en_1=9.99)),
    (XW03, "enable off to PWM off", swapped(XW03, "bl_en 0", "pwm 0 1")),
    (XW03, "PWM off to VLED off", waits(XW03, vled_0=9.99)),
    (XW03, "VLED off to video off", waits(XW03, video_0=233.74)),
    (XW03, "dark to video off", waits(XW03, video_0=189.99)),
    (XW03, "video off to VDD off", waits(XW03, rail_0=50.01)),
    (XW03, Rule.DCR, swapped(XW03, "dcr 0", "pwm 0 1")),
    (XW03, "PWM frequency", swapped(XW03, PWM, "pwm 20000 49999")),
    (XW03, "PWM duty", swapped(XW03, PWM, "pwm 49999 1000000")),
    (HAN02, "VDD off time", waits(HAN02, rail_1=511.24)),
    (HAN02, "HPD to AUX", swapped(HAN02, "hpd 1", "aux 1")),
    (HAN02, "HPD to video", swapped(HAN02, "hpd 1", "video 1")),
    (HAN02, "video to light", waits(HAN02, bl_en_1=28.74)),
    (HAN02, "VLED to PWM", waits(HAN02, pwm_1=21.24, bl_en_1=40)),
    (HAN02, "PWM to enable", waits(HAN02, pwm_1=50, bl_en_1=9.99)),
    (HAN02, "enable off to PWM off", waits(HAN02, pwm_0=9.99)),
    (HAN02, "PWM off to VLED off", waits(HAN02, vled_0=9.99)),
    (HAN02, "dark to video off", swapped(HAN02, "bl_en 0", "video 0")),
    (HAN02, "video off to VDD off", waits(HAN02, rail_0=500.01)),
]


@cases("panel", {panel.name: panel for panel in CYCLES})
def test_a_cycle_at_the_floor_passes_and_no_edges_fail(panel):
    assert judge(panel, CYCLES[panel]).faults == []
    empty = judge(panel, [])
    assert empty.faults == empty.due
    assert "NOT SEEN" in table.render(empty)


@pytest.mark.parametrize("panel, rule, steps", BROKEN,
                         ids=[f"{panel.name}-{rule}" for panel, rule, _ in BROKEN])
def test_a_broken_rule_is_caught(panel, rule, steps):
    verdict = judge(panel, steps)
    assert rule in {check.rule for check in verdict.checks if not check.kept}
    assert "BROKEN" in table.render(verdict)


def test_an_unread_hpd_needs_the_longest_wait():
    assert judge(HAN02, waits(HAN02, hpd_1=211.24), False).faults == ["VDD to video, HPD unwired"]
    assert judge(HAN02, waits(HAN02, hpd_1=211.25), False).faults == []


def test_every_rule_has_a_trace_that_breaks_it():
    for panel in CYCLES:
        assert set(panel.limits) - {"VDD to video, HPD unwired"} <= {
            rule for broken, rule, _ in BROKEN if broken == panel}
    assert set(judge(XW03, []).due) <= {rule for _, rule, _ in BROKEN}


def test_pulseviews_library_reads_the_vcd(tmp_path):
    (tmp_path / "trace.vcd").write_text(vcd.render(trace_of(CYCLES[XW01])))
    samples = run("sigrok-cli", "-I", "vcd:downsample=10", "-i", tmp_path / "trace.vcd",
                  "-C", "vdd", "-O", "csv").splitlines()
    high = [line for line in samples if line.startswith("1")]
    assert len(high) == (11.25 + 200 + 99 + 200) * 100


def test_the_picture_marks_the_measured_intervals():
    steps = CYCLES[XW03] + [(1234, "rail 1")]
    svg = diagram.draw_cycle(trace_of(steps), judge(XW03, steps), "paper")
    texts = {node.text for node in ElementTree.fromstring(svg).iter()}
    assert {"VDD", "DCR", "T2 41.25", "41.25 to 90", "T10 233.75", "assumed 1234.00"} <= texts


@cases("panel, floors", {
    "b156xw01": (XW01, (211.25, 200, 200 + 411.25 + 211.25)),
    "b156xw03": (XW03, (272.5, 243.75, 243.75 + 1033.75 + 272.5)),
    "claa156wa01a": (CLAA, (211.26, 200.01, 200 + 0.01 + 1011.25 + 211.26)),
    "b156han02": (HAN02, (80 + 50, 20, 20 + 511.25 + 80 + 50)),
    "g116han01": (G116, (80 + 50, 20, 20 + 511.25 + 80 + 50)),
})
def test_the_floors_follow_from_the_limits(panel, floors):
    assert bench.floors_of(panel) == pytest.approx(floors)
