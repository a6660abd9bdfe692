# SPDX-License-Identifier: GPL-2.0
"""A backlight on the AUX channel, and sharing AUX and VDD with others."""
import pytest

from panel_notebook.rule import Rule
from support import (HAN02, MODESET, RAMP, XW01, assert_legal, assert_released, between, cases,
                     duties)
from vboard import made_up
from vboard.board import Board, timing_node

EDP = made_up.PANELS["edp"]
SHOW_DEVICE = "cd /sys/class/backlight; show name ls; show max cat */max_brightness"
READ_DPCD = "cat /sys/module/vboard_source/parameters/read_dpcd"
# DPCD 0x701 and 0x702.
CANNOT_SWITCH_OFF, DIMS_BY_ITS_PIN = "backlight_caps=0x002", "backlight_caps=0x001"


def without_pwm(params="", **wiring):
    return Board(EDP, **{"stages": ("pwm",), **wiring}, params=f"dims_over_aux=1 {params}",
                 overrides="&panel { /delete-property/ pwms; };")


def test_with_no_backlight_in_the_tree_edp_dims_over_aux(boot):
    run = boot(without_pwm(), f"""
        load_panel; {SHOW_DEVICE}; brightness 51; mark on; light
        brightness 255; dark; mark off; light; rmmod panel-notebook; mark gone""")
    # Nothing stops the video of a direct call when the module goes.
    assert_legal(run, excuse=lambda check: check.at > run.trace.falls("pwm")[-1])
    assert run.messages == [] and run.shown("name") == ["dp_aux_backlight"]
    assert duties(between(run, "on", "off", "pwm")) == [0.2, 1, 0]
    assert duties(between(run, "off", "gone", "pwm")) == [1, 0]


@cases("board, level", {
    "wakes-at-0": (without_pwm("wakes_dark=1"), 200),
    "default-brightness": (without_pwm(properties="default-brightness = <51>;"), 51),
    "cannot-switch-off": (without_pwm(CANNOT_SWITCH_OFF), 255),
    "supply-always-on": (without_pwm(vled="always-on"), 255),
}, once=["wakes-at-0", "cannot-switch-off", "supply-always-on"])
def test_such_a_sink_is_lit_with_video_and_dark_without(boot, board, level):
    run = boot(board, f"load_panel; light; dark; {SHOW_DEVICE}; sleep 2")
    assert_legal(run)
    assert [round(duty * 255) for duty in duties(run.trace.named("pwm"))] == [level, 0]
    assert run.messages == [] and run.shown("max") == ["255"]


@pytest.mark.repeats
def test_a_sink_that_answers_only_with_video_dims_from_the_first_modeset(boot):
    board = without_pwm(source_params="aux_needs_video=1",
                        properties=timing_node(EDP.timing))
    run = boot(board, MODESET + f"{SHOW_DEVICE}; client_stop")
    assert_legal(run)
    assert run.messages == [] and run.shown("name") == ["dp_aux_backlight"]


@pytest.mark.once
def test_vled_waits_for_the_picture_if_the_sink_cannot_switch_off(boot):
    run = boot(without_pwm(CANNOT_SWITCH_OFF, stages=("vled", "pwm")), "load_panel; light; dark")
    assert_legal(run)
    assert run.trace.rises("vled")[0] - run.trace.rises("video")[0] >= 275


@pytest.mark.once
def test_a_sink_that_dims_only_by_its_pin_gets_the_on_off_device(boot):
    run = boot(without_pwm(DIMS_BY_ITS_PIN, stages=("bl_en",)),
               f"load_panel; light; dark; {SHOW_DEVICE}")
    assert_legal(run)
    assert run.shown("max") == ["1"] and run.shown("name") != ["dp_aux_backlight"]


@pytest.mark.once
def test_a_sink_that_answers_late_still_dims_and_status_agrees(boot):
    run = boot(without_pwm("outage_at=0 outage_ms=500"), f"""
        load_panel; status early; sleep 2; load_display; client_start; {SHOW_DEVICE}
        show said sh -c 'panel-notebook status; echo exit $?'; client_stop""")
    assert_legal(run)
    assert "AUX backlight: not read" in run.shown("early")
    assert run.shown("name") == ["dp_aux_backlight"]
    assert {"Light:     on", "exit 0"} <= {*run.shown("said")}


@pytest.mark.once
def test_a_rail_that_another_consumer_is_dropping_gets_its_off_time(boot):
    board = Board(XW01, ("bl_en",), vdd="pmic", params="disable_ms=30")
    run = boot(board, """load_panel; sleep 1; vboard "share 1"
        vboard "share 0" & usleep 15000; light; dark; wait""")
    assert_legal(run)
    fall, call = run.trace.falls("vdd")[0], run.trace.named("call")[0].ms
    assert fall < call < fall + 30 and run.trace.rises("vdd")[1] - fall >= RAMP + 400


@pytest.fixture
def closable_aux(build):
    header = build.source / "include/drm/display/drm_dp_helper.h"
    if "drm_dp_dpcd_set_powered" not in header.read_text():
        pytest.skip("this kernel cannot close AUX")


@pytest.mark.once
def test_a_reader_of_aux_reaches_only_a_panel_that_is_ready(boot, closable_aux):
    board = Board(HAN02, hpd="source", vdd="pmic", source_params="senses_hpd=1")
    run = boot(board, f"""load_panel; sleep 2
        until [ -e /stop ]; do {READ_DPCD} >/dev/null; usleep 10000; done &
        light; vboard "share 1"; dark; touch /stop; wait; show shared {READ_DPCD}
        vboard "share 0"; usleep 10000; show dropped {READ_DPCD}""")
    assert_legal(run)
    assert (run.shown("shared"), run.shown("dropped")) == (["1"], ["-16"])


@pytest.mark.once
def test_a_reader_on_a_dead_channel_does_not_keep_vdd_up(boot, closable_aux):
    run = boot(Board(HAN02), f"""load_panel; light
        echo 1 >/sys/module/vboard_source/parameters/dead; {READ_DPCD} >/dev/null &
        usleep 100000; dark; wait""")
    assert_legal(run)
    assert_released(run)


@pytest.mark.stress
def test_all_users_at_once_on_two_cpus(boot):
    """The host sets the pace, so only the order and the minima are judged."""
    board = Board(HAN02, vdd="pmic", params="disable_ms=3")
    run = boot(board, MODESET + f"""
        repeat() {{ until [ -e /stop ]; do eval "$1"; usleep 20000; done; }}
        repeat 'for level in 1 0 255 0 30; do brightness $level; done' 3>&- &
        repeat reprobe 3>&- &
        repeat '{READ_DPCD} >/dev/null' 3>&- &
        repeat 'vboard "share 1"; usleep 30000; vboard "share 0"; usleep 900000' 3>&- &
        for cycle in 1 2 3 4; do dpms_cycle; usleep 300000; done
        touch /stop; client_stop; wait""", cpus=2)

    def is_others_doing(check):
        """The other consumer keeps no off time, and a reader of AUX no rule of its own."""
        last = run.trace.named("share", "vdd", before=check.at - 1e-6)[-1:]
        is_reading = any(event.high for event in run.trace.named("reader", before=check.at)[-1:])
        return (check.rule == Rule.VDD_OFF_TIME and any(e.name == "share" and e.high for e in last)
                or is_reading and run.trace.named("aux", after=check.at, before=check.at))

    assert_legal(run, lambda check: check.overdue or is_others_doing(check))
    assert_released(run)
    assert len(run.trace.rises("video")) == 5 < len(run.trace.rises("bl_en"))
    assert len(run.trace.named("share")) >= 4 and len(run.trace.named("reader")) >= 4
