# SPDX-License-Identifier: GPL-2.0
"""The pin is legal whatever the PWM's quirks."""
from dataclasses import replace

import pytest

from support import (G116, HAN02, XW01, XW03, assert_clean, assert_legal, between, cases, dimmest,
                     duties, splash)
from vboard.board import Board

pytestmark = pytest.mark.newest
COARSE = "pwm_8_bit=1 "
FEW = COARSE + "pwm_few_periods=1 "
BLIND = "pwm_write_only=1 "
NORMAL = "pwm_normal_only=1 "
DIM_AND_BRIGHT = "load_panel; brightness 1; mark first; light; brightness 255; dark; mark end"


@cases("board, minimum", {
    "8-bit": (Board(XW03, params=COARSE), 0.05),
    "8-bit-slow": (Board(G116, period=4_000_000, params=COARSE), 0.01),
    "8-bit-at-10-khz": (Board(HAN02, period=100_000, params=COARSE), 0.05),
    "8-bit-at-10-khz-unread": (Board(HAN02, period=100_000, params=COARSE + BLIND), 0.05),
    "8-bit-past-1-khz": (Board(G116, period=1_001_000, params=COARSE), 0.05),
    "8-bit-past-1-khz-unread": (Board(G116, period=1_001_000, params=COARSE + BLIND), 0.05),
    "few-periods": (Board(HAN02, params=FEW), 0.05),
    "few-periods-at-10-khz": (Board(HAN02, period=100_000, params=FEW), 0.05),
    "few-periods-not-inverting": (Board(HAN02, inverted=True, params=FEW + NORMAL), 0.05),
    "not-inverting": (Board(HAN02, ("pwm",), inverted=True, params=NORMAL), 0.05),
    "not-inverting-8-bit": (
        Board(HAN02, period=190_000, inverted=True, params=NORMAL + COARSE), 0.05),
    "not-inverting-unread": (Board(XW03, inverted=True, params=NORMAL + BLIND), 0.05),
}, quick=["8-bit-at-10-khz", "8-bit-at-10-khz-unread", "not-inverting"])
def test_the_dimmest_and_the_brightest_are_legal(boot, board, minimum):
    run = boot(board, DIM_AND_BRIGHT)
    assert_clean(run)
    assert duties(between(run, "first", "end")) == [dimmest(minimum), 1, 0]


@cases("panel, longest, warns", {"legal": (XW03, 1_000_000, False),
                                 "illegal": (HAN02, 50_000, True),
                                 "an-inverters": (XW01, 1_000_000, True)},
       quick=["legal", "illegal"])
def test_a_pwm_with_a_short_longest_period_has_the_whole_scale(boot, panel, longest, warns):
    run = boot(Board(panel, params=f"pwm_longest_period={longest}"),
               "load_panel; brightness 1; mark first; light; brightness 128; brightness 255; "
               "dark; mark end")
    assert_legal(run, lambda check: warns and check.rule == "PWM frequency")
    minimum, middle, *rest = duties(between(run, "first", "end"))
    assert (minimum, rest) == (dimmest(0.05 if panel.pwm_hz else 0.25), [1, 0])
    assert minimum + 0.1 < middle < 0.6
    assert run.messages == [f"pwms: the PWM's longest period, {longest} ns, is too short"] * warns


def test_a_pwm_of_one_period_that_cannot_invert(boot):
    """As pwm-cros-ec, whose real frequency is its controller's secret."""
    run = boot(Board(G116, period=65535, inverted=True, params=NORMAL + "pwm_only_period=65535"),
               DIM_AND_BRIGHT)
    assert_legal(run, lambda check: check.rule == "PWM frequency")
    assert duties(between(run, "first", "end")) == [dimmest(0.05), 1, 0]


def test_a_pwm_that_cannot_be_read_stops_in_its_turn(boot):
    """Though it skips a disable that it thinks redundant."""
    run = boot(splash(Board(XW03, params=BLIND)),
               "load_panel; sleep 1; status; mark dark; vboard 'video 0'; light; dark")
    assert_clean(run)
    assert "state: inherited" in run.shown("status")
    assert not run.trace.level("pwm", run.trace.marks("dark")[0])


def test_a_splash_is_read_through_waveforms(build, boot):
    if "read_waveform" not in (build.source / "include/linux/pwm.h").read_text():
        pytest.skip("this kernel's PWMs have no waveform callbacks")
    run = boot(splash(Board(HAN02, params=COARSE + "pwm_waveforms=1")),
               "load_panel; status; mark shown; brightness 1; light; dark")
    assert_legal(run, lit=False)
    assert "state: splash" in run.shown("status")
    assert not between(run, "probe", "shown")
    assert duties(run.trace.named("pwm"))[-2:] == [dimmest(0.05), 0]


@cases("stages", {"with-enable": ("vled", "pwm", "bl_en"), "alone": ("pwm",)}, quick=["alone"])
def test_a_pwm_that_is_busy_at_another_period_still_goes_out(boot, stages):
    board = splash(Board(HAN02, stages, period=500_000, params="pwm_shares_counter=1"))
    run = boot(replace(board, period=1_000_000), "load_panel; light; dark")
    assert run.messages == []
    assert run.trace.falls("pwm")[0] < run.trace.falls("vdd")[0]


def test_a_pwm_that_is_the_only_switch_runs_again_after_sleep(boot):
    run = boot(Board(XW03, ("pwm",)),
               "load_panel; suspend_for 3; show pwm cat /sys/kernel/debug/pwm")
    assert_legal(run, lit=False)
    assert " enabled" in str(run.shown("pwm"))
