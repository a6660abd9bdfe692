# SPDX-License-Identifier: GPL-2.0
"""A class with the figures of its panel's own datasheet."""
from dataclasses import replace
from math import ceil

import pytest

from panel_notebook import figures, panels, rules
from panel_notebook.adapt.choices import parse_settings
from panel_notebook.datasheets import PANELS
from support import MODESET, OVERHEAD, PINS, assert_clean, cases, floor, limits_of
from vboard import bench, made_up, sheets
from vboard.board import HPD_MS, Board, timing_node

LVDS, LAMP, EDP = made_up.PANELS.values()
AUO_EDP = """vdd-rise-ms=10 vdd-fall-ms=10 vdd-off-time-ms=500 hpd-absent-delay-ms=200
    hpd-to-video-ms=0 video-to-light-ms=50 vled-rise-ms=10 vled-to-pwm-ms=10 pwm-to-enable-ms=10
    enable-off-to-pwm-off-ms=10 pwm-off-to-vled-off-ms=10 vled-fall-ms=10 dark-to-video-off-ms=0
    video-off-to-vdd-off-ms=0,500 vled-range-microvolt=5000000,21000000 pwm-range-hz=200,10000
    min-duty-percent=5"""
AUO_LAMP = """vdd-rise-ms=10 vdd-fall-ms=10 video-to-backlight-ms=200 dark-to-video-off-ms=200
    vled-off-to-video-off-ms=200 """
FIVE = {
    "b156xw01": ("lvds-ccfl", AUO_LAMP + """vdd-off-time-ms=400 vdd-to-video-ms=0,50
        video-off-to-vdd-off-ms=0,50"""),
    "b156xw03": ("lvds", """vdd-rise-ms=10 vdd-fall-ms=30 vdd-off-time-ms=1000 vdd-to-video-ms=30,90
        video-to-backlight-ms=200 vled-rise-ms=10 vled-to-pwm-ms=10 pwm-to-enable-ms=10
        enable-off-to-pwm-off-ms=0 pwm-off-to-vled-off-ms=10 vled-fall-ms=30
        dark-to-video-off-ms=200 vled-off-to-video-off-ms=200 video-off-to-vdd-off-ms=0,50
        vled-range-microvolt=7000000,20000000 pwm-range-hz=100,20000 min-duty-percent=5"""),
    "claa156wa01a": ("lvds-ccfl", AUO_LAMP + """vdd-off-time-ms=1000 vdd-to-video-ms=0.01,50
        video-off-to-vdd-off-ms=0.01,50"""),
    "b156han02": ("edp", AUO_EDP),
    "g116han01": ("edp", AUO_EDP),
}


def given(panel, text):
    return panels.with_figures(panel, figures.of_settings(parse_settings(text.split())))


@cases("name", {name: name for name in FIVE}, once=["b156xw03"])
def test_one_of_the_five_as_a_class_has_the_edges_of_its_compatible(boot, name):
    panel, (kind, text) = PANELS[name], FIVE[name]
    board = Board(panel, overrides=f"&panel {{ {timing_node(panel.timing)} }};")
    twin = replace(board, panel=given(replace(panels.CLASSES[kind], edid=panel.edid), text),
                   period=board.period_ns)
    own, other = (run.trace.named(*PINS, "video", after=run.trace.marks("cold")[0])
                  for run in (boot(board, bench.scenario()), boot(twin, bench.scenario())))

    assert len(own) >= 20
    assert [(event.name, event.args) for event in other] == [(e.name, e.args) for e in own]
    # CLAA156WA01A's two minima of 0.01 ms become 1 ms, and HPD is polled.
    slack = OVERHEAD + (1.1 if name == "claa156wa01a" else 0.5 if panel.edp else 0.1)
    assert [b.ms - a.ms for a, b in zip(other, other[1:])] == pytest.approx(
        [b.ms - a.ms for a, b in zip(own, own[1:])], abs=slack)


def floors_of(sheet):
    """In whole ms, as a tree has them. A ramp that the sheet lacks is the class's."""
    def ms(name, lacking=0):
        return ceil(float(sheet[name] or lacking))

    is_edp, is_lamp = sheet["link"] == "eDP", sheet["backlight"] == "CCFL"
    to_video = HPD_MS + ms("hpd_to_video") if is_edp else ms("vdd_rise") * 9 / 8 + ms("to_video")
    rising = ms("vled_rise", 0 if is_lamp else 10) * 9 / 8 + ms("vled_to_pwm") + ms("pwm_to_enable")
    light = to_video + max(ms("to_light"), rising)
    blank = max(ms("to_video_off"), ms("to_pwm_off") + ms("to_vled_off")) + ms("to_vdd_off")
    off = ms("vdd_fall", 10 if is_edp else 30) * 9 / 8 + ms("off_time")
    return light, blank, blank + off + light


@cases("sheet", sheets.SHEETS, once=["DV430FHM-NN0", "N156HGE-EAL", "HV121P01-101"])
def test_a_datasheet_is_kept_at_its_floor(boot, sheet):
    panel = sheets.panel(sheet)
    board = Board(panel, ddc=not panel.edp, period=0 if sheet["pwm_hz"] else None)
    run = boot(board, bench.scenario() + "; status")
    assert_clean(run)
    assert rules.judge(replace(panel, limits=limits_of(sheet)), run.trace,
                       board.wiring).faults == []
    assert bench.measure(run.trace, board) == tuple(floor(ms, 0.5) for ms in floors_of(sheet))

    status = "\n".join(run.shown("status"))
    low, high = (round(float(volts) * 1000) for volts in sheet["vdd_volts"].split("-"))
    assert f"VDD range: {low} to {high} mV" in status
    assert f"us, min {int(sheet['to_light']) * 1000}" in status


@pytest.mark.once
def test_a_pwm_that_cannot_be_read_stays_in_a_narrow_range(boot):
    """And a panel with no maximum before video still has only a short pulse for its EDID."""
    panel = given(LVDS, "pwm-range-hz=900,1100 vdd-to-video-ms=200")
    run = boot(Board(panel, ddc=True, period=1_000_000, params="pwm_write_only=1 eeprom_ms=15"),
               MODESET + "client_stop")
    assert_clean(run)
    assert {round(1e9 / int(event.args[1])) for event in run.trace.named("pwm")} == {900}
    assert run.trace.falls("vdd")[0] - run.trace.rises("vdd")[0] < 50


@pytest.mark.once
def test_a_maximum_that_leaves_no_time_for_the_edid_gets_no_pulse(boot):
    run = boot(Board(given(LVDS, "vdd-to-video-ms=0,20"), ddc=True),
               "load_panel; load_display; reprobe")
    assert not run.trace.rises("vdd") and "give panel-timing" in run.messages[0]


@pytest.mark.repeats
def test_a_prepare_without_video_ends_within_both_limits(boot):
    run = boot(Board(given(EDP, "video-off-to-vdd-off-ms=400,500")),
               "load_panel; sleep 5; vboard prepare; mark done; vboard unprepare; sleep 2")
    assert 400 <= run.trace.falls("vdd")[-1] - run.trace.marks("done")[0] <= 500
