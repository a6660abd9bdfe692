# SPDX-License-Identifier: GPL-2.0
"""What the firmware left, and rails that are not the panel's alone."""
from dataclasses import replace

import pytest

from panel_notebook.rule import Rule
from support import (CYCLE, G116, HAN02, LINKS_AND_BACKLIGHTS, MODESET, OVERHEAD, RAMP, SLOW_RAMP,
                     XW01, XW03, about, assert_clean, assert_legal, assert_released, between, calls,
                     cases, durations, duties, each_link_and_backlight, floor, splash)
from vboard.board import Board, gpio, mask


@each_link_and_backlight
def test_a_splash_is_taken_over_without_an_edge(boot, board):
    """Nothing blinks, and the brightness stays."""
    run = boot(splash(board), MODESET + """
        brightness $(cat /sys/class/backlight/*/brightness)
        mark taken; dpms_cycle; client_stop""")
    taken = run.trace.marks("taken")[0]
    # lvds-encoder stops video when it probes, and under the sanitizers the modeset comes late.
    assert_legal(run, lambda check: check.at < taken and not board.panel.edp and (
        check.rule in (Rule.UNLIT, Rule.TO_VIDEO_OFF, Rule.VLED_TO_VIDEO_OFF)
        or OVERHEAD and check.overdue))
    assert_released(run)
    assert run.messages == []
    assert not between(run, "probe", "taken")
    assert duties(run.trace.named("pwm", after=taken))[1] == pytest.approx(0.5, abs=0.01)


def test_a_splash_outlives_aux_only_use_but_not_suspend(boot):
    run = boot(splash(Board(HAN02, inverted=True), 750_000), """
        load_panel; vboard prepare unprepare; sleep 3; status; mark shown
        suspend_for 2; vboard 'video 0'; mark awake; light; dark""")
    assert_clean(run)
    assert "state: splash" in run.shown("status")
    assert not between(run, "probe", "shown")
    assert not run.trace.level("pwm", run.trace.marks("awake")[0])
    assert duties(run.trace.named("pwm"))[1] == pytest.approx(0.25, abs=0.01)


@cases("board, cycles", {
    "lvds-rail": (Board(XW03, on_at_boot=("rail",)), 1),
    "lvds-rail-without-enable": (Board(XW01, enable_line=True, on_at_boot=("rail",)), 1),
    "lvds-backlight-without-vdd": (replace(splash(Board(XW03)), on_at_boot=("vled", "bl_en")), 1),
    "edp-rails": (Board(HAN02, on_at_boot=("rail", "vled")), 0),
    "edp-external-rail": (Board(G116, external=True, on_at_boot=("rail",)), 0),
}, quick=["lvds-rail-without-enable"], once=["lvds-backlight-without-vdd", "edp-rails"])
def test_a_half_powered_panel_reaches_a_known_state(boot, board, cycles):
    run = boot(board, "load_panel; usleep 300000; mark settled; light; dark")
    assert_clean(run)
    settled = run.trace.marks("settled")[0]
    assert not any(run.trace.level(pin, settled) for pin in board.stages)
    assert run.trace.level("rail", settled) == board.panel.edp
    assert len(run.trace.rises("vdd")) == cycles


@cases("name", {"lvds": "lvds-own", "edp": "edp-own"})
def test_vdd_stays_while_the_firmwares_video_may_run(boot, name):
    board = replace(splash(LINKS_AND_BACKLIGHTS[name]), dcr=False,
                    on_at_boot=("rail", "enable", "vled", "video"))
    run = boot(board, "load_panel; sleep 5; status; vboard 'video 0'; light; dark")
    assert_clean(run)
    assert "state: inherited" in run.shown("status")
    assert len(run.trace.rises("vdd")) == (0 if board.panel.edp else 1)


@cases("stages, state", {"alone": (("bl_en",), "inherited"),
                         "with-a-running-pwm": (("pwm", "bl_en"), "splash")})
def test_an_enable_line_that_is_only_pulled_up_is_no_splash(boot, stages, state):
    board = Board(XW01, stages, vdd="always-on", on_at_boot=("bl_en",) + ("video",) * (
        state == "splash"), params=f"inputs={mask(['bl_en'])} pwm_boot=2000000,4761905")
    run = boot(board, "load_panel; status; light; mark lit")
    assert_legal(run, lit=state != "splash")
    assert f"state: {state}" in run.shown("status")
    assert run.trace.level("bl_en", run.trace.marks("probed")[0]) == (state == "splash")
    assert run.trace.level("bl_en", run.trace.marks("lit")[0])


def test_with_off_at_boot_a_line_that_floats_high_is_no_splash(boot):
    run = boot(Board(XW01, ("bl_en",), vdd="always-on", on_at_boot=("bl_en",),
                     properties="off-at-boot;"), "load_panel; usleep 300000; light")
    assert_legal(run)
    assert run.trace.falls("bl_en")[0] < run.trace.marks("probed")[0]


def test_video_restarted_under_a_dimmed_splash_gets_its_wait(boot):
    run = boot(splash(Board(HAN02)), """
        load_panel; brightness 0; vboard 'video 0'; light; brightness 9; dark""")
    assert_clean(run)


@cases("properties, waits", {"default": ("", 400 + 2 * RAMP),
                             "off-at-boot": ("off-at-boot;", RAMP)})
def test_the_first_off_time_and_a_reload(boot, properties, waits):
    """VDD may have fallen just before probe. The judge sees the reload's off time."""
    run = boot(Board(XW01, enable_line=True, properties=properties),
               "sleep 1; " + CYCLE + "rmmod panel-notebook; " + CYCLE)
    assert_clean(run)
    probe, probed = run.trace.marks("probe")[0], run.trace.marks("probed")[0]
    assert probe + waits <= calls(run, "prepare")[0][1] <= probed + waits + 1 + OVERHEAD
    assert probed - probe < 20 + 40 * OVERHEAD


def test_off_at_boot_counts_from_the_kernels_start(boot):
    run = boot(Board(XW03, properties="off-at-boot;"), CYCLE)
    assert_clean(run)
    assert run.trace.rises("vdd")[0] == floor(max(SLOW_RAMP + 1000, calls(run, "prepare")[0][0]), 1)


def test_with_off_at_boot_pins_that_are_on_show_that_vdd_has_just_fallen(boot):
    """A regulator without regulator-boot-on cuts VDD as it probes."""
    board = splash(Board(XW01, properties="off-at-boot;",
                         overrides="&vdd { /delete-property/ regulator-boot-on; };"))
    run = boot(board, "vboard 'video 0'; " + CYCLE)
    assert run.trace.rises("vdd")[0] - run.trace.falls("vdd")[0] >= RAMP + 400
    assert run.messages == []


@cases("board, waits", {
    "always-on": (Board(XW03, vdd="always-on"), 0),
    "switchless": (Board(HAN02, vdd="switchless", hpd="no-hpd"), 0),
    "always-on-with-enable": (Board(XW01, vdd="always-on", enable_line=True), 400 + 2 * RAMP),
    "switched-by-its-parent": (Board(XW01, vdd="fed"), 400 + 2 * RAMP),
}, quick=["switchless"], once=["always-on", "always-on-with-enable", "switched-by-its-parent"])
def test_the_off_time_applies_only_if_vdd_may_have_fallen(boot, board, waits):
    run = boot(board, "load_panel; sleep 1; light; dark; light; dark")
    assert_legal(run)
    assert durations(run, "prepare")[1] == about(waits)


@cases("board", {"direct": Board(XW01), "behind-a-regulator-without-a-switch": Board(
    XW01, vdd="fed", overrides='&vdd { regulator-name = "child"; }; '
                               '&vdd_parent { regulator-name = "vdd"; };')})
def test_a_shared_rail_is_followed_whoever_switches_it(boot, board):
    run = boot(board, """
        load_panel; sleep 1; light; vboard 'share 1'; dark
        light; dark; sleep 2; vboard 'share 0'; light; dark
        sleep 1; vboard 'share 1'; light; dark; vboard 'share 0'""")
    # The other consumer keeps VDD up without video.
    assert_legal(run, lambda check: check.overdue)
    assert_released(run)
    assert durations(run, "prepare") == about([RAMP, 0, 400 + 2 * RAMP, RAMP])


@pytest.mark.newest
@cases("inputs", {"driven": [], "pulled-up": ["bl_en"]})
def test_a_shared_line_that_is_found_on_is_left_off(build, boot, inputs):
    """The kernel returns a shared line to its default when its consumer goes."""
    if not build.has("GPIO_SHARED_PROXY"):
        pytest.skip("this kernel has no shared GPIOs")
    board = splash(Board(XW03, params=f"inputs={mask(inputs)}", overrides=(
        f'/ {{ other {{ compatible = "vboard,absent"; enable-gpios = {gpio("bl_en")}; }}; }};')))
    run = boot(board, """
        load_panel; usleep 100000; status; show lines cat /sys/kernel/debug/gpio
        light; dark; suspend_for 2; light; dark; rmmod panel-notebook""")
    assert "proxy" in str(run.shown("lines"))
    assert "state: splash" in run.shown("status")
    assert_clean(run)
