# SPDX-License-Identifier: GPL-2.0
"""Suspend to RAM: clocks that stop or jump, registers that are lost, and turning back."""
from dataclasses import replace

import pytest

from support import (CLAA, CYCLE, G116, HAN02, MODESET, RAMP, SLOW_RAMP, XW01, XW03, assert_clean,
                     assert_legal, assert_released, between, cases, durations, duties,
                     each_resume_order, floor, is_lit, while_asleep, with_hooks)
from vboard import bench
from vboard.board import Board, mask

LOSES_ALL = (f"pwm_forgets=1 pwm_trusts_core=1 pulled_up={mask(['bl_en'])} "
             f"gpio_forgets={mask(['enable', 'dcr', 'bl_en'])}")


@each_resume_order
@cases("board", {
    "lvds-rtc": Board(XW03, dcr=True, enable_line=True, inverted=True, rtc_times_sleep=True),
    "edp": Board(HAN02, enable_line=True, inverted=True),
    "lvds": Board(XW03, dcr=True, enable_line=True),
    "edp-rtc": Board(G116, enable_line=True, rtc_times_sleep=True),
}, quick=["lvds-rtc", "edp"])
def test_a_board_that_loses_its_registers_wakes_lit_or_blank(boot, board, first):
    board, hooks = with_hooks(replace(board, params=LOSES_ALL), first)
    run = boot(board, MODESET + hooks + """
        suspend_for 6; dpms_off; suspend_for 1; dpms_on; brightness 255; client_stop""")
    assert_legal(run, while_asleep(run))
    assert_released(run)
    assert run.messages == []

    lit, blank = run.trace.marks("resumed")
    assert is_lit(run, lit) and run.trace.level("vdd", lit)
    assert not any(run.trace.level(pin, blank) for pin in ("vdd", "dcr", *board.stages))
    assert duties(run.trace.named("pwm"))[-2:] == [1, 0]


def test_the_rtcs_jump_does_not_shorten_the_wait_for_light(boot):
    """The display resumes, then the RTC, then the panel."""
    run = boot(Board(CLAA, rtc_times_sleep=True, hooks_last=True),
               MODESET + "suspend_for 30; client_stop")
    assert_clean(run)
    assert run.trace.rises("pwm")[-1] - run.trace.rises("video")[-1] == floor(200)


def test_a_sleep_that_the_rtc_overstates_does_not_shorten_the_off_time(boot):
    """The kernel adds what its clock lags behind the RTC to the sleep, up to two seconds."""
    run = boot(Board(XW03, rtc_times_sleep=True), """
        load_panel; suspend_for 2
        for lag in 0 1 1; do
            light; date -s @$(($(date +%s) - lag)); dark
            show uptime cut -d ' ' -f 1 /proc/uptime; suspend_for 1
            show uptime cut -d ' ' -f 1 /proc/uptime
        done
        light; dark""")
    assert_clean(run)
    uptimes = [float(seconds) * 1000 for seconds in run.shown("uptime")]
    counted = [after - before for before, after in zip(uptimes[::2], uptimes[1::2])]
    slept = [end - start for start, end in zip(run.trace.marks("asleep")[1:],
                                               run.trace.marks("awake")[1:])]
    assert any(real < 1010 and claimed > 1030 for real, claimed in zip(slept, counted))


@cases("board", {"running-clock": Board(XW03), "rtc": Board(XW03, rtc_times_sleep=True),
                 "enable-line": Board(XW03, vdd="always-on", enable_line=True)}, quick=["rtc"])
def test_a_long_sleep_counts_as_off_time(boot, board):
    """But not towards an off time that began after it."""
    run = boot(board, CYCLE + "suspend_for 6; light; dark; light; dark")
    assert_legal(run)
    assert durations(run, "prepare")[1:] == [floor(RAMP + 30, 1),
                                             floor(SLOW_RAMP + 1000 + RAMP + 30 - 1)]


@pytest.mark.stress
@each_resume_order
@cases("panel", {"lvds": XW01, "edp": HAN02}, quick=["edp"])
def test_waking_takes_the_least_time_to_light(boot, panel, first):
    """Though the pins must be learnt anew."""
    board, hooks = with_hooks(Board(panel, enable_line=True, params=LOSES_ALL), first)
    run = boot(board, bench.wake_scenario(hooks=hooks))
    assert_legal(run, while_asleep(run))
    assert_released(run)
    woke = run.trace.marks("controller-resume")[0]
    assert run.trace.rises(*board.stages)[-1] - woke == floor(bench.floors_of(panel).light)


@cases("quirk", {"ideal": "", "rockchip": "pwm_trusts_core=1", "unread": "pwm_write_only=1"},
       quick=["unread"])
def test_an_inverted_pwm_that_lost_its_registers_runs_again(boot, quirk):
    """Stopped, it is full brightness. One that kept running gets no edge."""
    run = boot(Board(HAN02, ("pwm",), inverted=True, params=quirk), CYCLE + """
        mark kept; suspend_for 2; mark lost; param pwm_forgets 1; suspend_for 2; mark end
        brightness 255; light; dark""")
    assert_legal(run, while_asleep(run))
    assert not between(run, "kept", "lost")
    assert duties(between(run, "lost", "end")) == [1, 0]
    assert duties(run.trace.named("pwm"))[-2:] == [1, 0]


@pytest.mark.stress
@cases("board", {
    "soc": Board(XW01, ("bl_en",), params=f"gpio_forgets={mask(['bl_en'])}"),
    "sn65dsi86": Board(HAN02, source="sn65dsi86", on_bridge=("hpd", "bl_en")),
})
def test_an_enable_line_that_wakes_pulled_up_is_driven_again(boot, board):
    run = boot(board, MODESET + f"""
        vboard hooks; param pulled_up {mask(['bl_en'])}
        dpms_off; suspend_for 2; dpms_on; mark lit; client_stop""")
    resumed = run.trace.marks("resumed")[0]
    assert run.trace.level("bl_en", run.trace.marks("awake")[0])
    assert [e.high for e in run.trace.named("bl_en", after=resumed)] == [True, False]
    assert_legal(run, lambda check: run.trace.marks("suspend")[0] < check.at < resumed
                 and check.at in run.trace.rises("bl_en"))


def test_pull_ups_after_a_sleep_are_no_sign_of_video(boot):
    """VDD would stay on for that video, until the next modeset."""
    lines = mask(["enable", "bl_en"])
    run = boot(Board(XW01, ("bl_en",), vdd="none", enable_line=True), CYCLE + f"""
        param gpio_forgets {lines}; param pulled_up {lines}; suspend_for 2; sleep 1; status""")
    assert run.trace.level("vdd", run.trace.marks("awake")[0])
    assert not run.trace.level("vdd") and not run.trace.level("bl_en")
    assert "state: off" in run.shown("status")


def test_lines_that_cannot_be_read_get_no_glitch(boot):
    """The first sleep finds them off, and the second finds the panel's enable line on."""
    board = Board(XW01, ("bl_en",), enable_line=True,
                  params=f"gpio_write_only={mask(['enable', 'bl_en'])}")
    run = boot(board, "load_panel; suspend_for 2; light; suspend_for 2; dark")
    assert_clean(run)
    assert [e.high for e in run.trace.named("enable")] == [True, False]
    assert [e.high for e in run.trace.named("bl_en")] == [True, False] * 2


def test_power_that_is_lost_under_a_display_with_no_hooks_comes_back(boot):
    board = Board(XW01, enable_line=True, params=f"gpio_forgets={mask(['enable'])}")
    run = boot(board, MODESET + "suspend_for 1; client_stop")
    assert_legal(run, while_asleep(run))
    assert_released(run)
    assert is_lit(run, run.trace.marks("resumed")[0])
    assert len(run.trace.rises("vdd")) == 2


@pytest.mark.stress
@each_resume_order
@cases("board", {"lvds": Board(XW03, rtc_times_sleep=True), "edp": Board(HAN02, inverted=True)},
       quick=["edp"])
def test_a_suspend_that_is_aborted_leaves_the_panel_as_it_was(boot, board, first):
    """By the display controller itself, after all devices, and after their last phase."""
    board, hooks = with_hooks(
        replace(board, params=f"pwm_trusts_core=1 pulled_up={mask(['bl_en'])}"), first)
    aborts = f"""
        param stuck suspend; if echo mem >/sys/power/state; then false; fi; param stuck none
        mark resumed; param gpio_forgets {mask(['bl_en'])}; param pwm_forgets 1
        abort_suspend devices; abort_suspend platform; param gpio_forgets 0; param pwm_forgets 0
    """
    run = boot(board, f"{MODESET}{hooks}{aborts} dpms_off; {aborts} dpms_on; client_stop")
    assert_legal(run, while_asleep(run))
    assert_released(run)
    assert run.messages == []
    assert [is_lit(run, at) for at in run.trace.marks("resumed")] == [True] * 3 + [False] * 3
