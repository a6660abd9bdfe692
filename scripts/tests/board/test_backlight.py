# SPDX-License-Identifier: GPL-2.0
import pytest

from support import (CYCLE, G116, HAN02, OVERHEAD, RAMP, SLOW_RAMP, XW01, XW03, assert_clean,
                     assert_legal, between, cases, dimmest, durations, duties, floor)
from vboard.board import Board


@cases("board, to_light, to_dark", {
    "lvds-pwm": (Board(XW03, ("pwm",)), 200, 200),
    "lvds-enable": (Board(XW03, ("bl_en",)), 200, 200),
    "lvds-pwm-enable": (Board(XW03, ("pwm", "bl_en"), dcr=True), 200 + 10, 200),
    "lvds-vled-pwm": (Board(XW03, ("vled", "pwm")), 200 + RAMP + 10, 10 + SLOW_RAMP + 200),
    "lvds-external-pwm": (Board(XW03, ("pwm",), external=True), 200, 200),
    "edp-pwm": (Board(G116, ("pwm",)), 50, 0),
    "edp-enable": (Board(G116, ("bl_en",)), 50, 0),
    "edp-vled": (Board(G116, ("vled",)), 50, RAMP),
    "edp-vled-enable": (Board(HAN02, ("vled", "bl_en")), 50, 10),
    "edp-vled-always-on": (Board(HAN02, ("pwm", "bl_en"), vled="always-on"), 50, 10),
}, quick=["lvds-vled-pwm", "edp-vled"])
def test_a_wiring_waits_only_for_its_own_stages(boot, board, to_light, to_dark):
    run = boot(board, CYCLE + "light; dark")
    assert_legal(run)
    assert run.messages == []
    assert durations(run, "enable")[1] == floor(to_light, 1)
    assert durations(run, "disable") == [floor(to_dark, 1)] * 2
    assert not any(run.trace.level(stage) for stage in board.stages)


@cases("board, minimum", {
    "b156xw03": (Board(XW03, dcr=True), 0.05),
    "g116han01-slow": (Board(G116, period=2_000_000), 0.01),
    "g116han01-1khz": (Board(G116), 0.05),
    "ccfl": (Board(XW01), 0.25),
}, quick=["b156xw03"])
def test_brightness_through_sysfs(boot, board, minimum):
    """What a desktop expects; and level 1 is never under the panel's minimum duty."""
    run = boot(board, """
        load_panel; cd /sys/class/backlight/*
        show files cat max_brightness brightness actual_brightness scale type bl_power
        mark off; brightness 255; vboard prepare; mark prepared; vboard enable
        mark sweep; for level in $(seq 1 255); do echo $level >brightness; done; mark swept
        brightness 0; mark zero; brightness 100; mark back
        echo 4 >bl_power; mark unpowered; echo 0 >bl_power; mark powered
        dark; show kept cat actual_brightness""")
    assert_clean(run)
    assert run.shown("files") == ["255", "200", "200", "non-linear", "raw", "0"]
    assert run.shown("kept") == ["100"]

    assert [e.name for e in between(run, "off", "prepared")] == ["rail"] * (not board.panel.edp)
    assert duties(between(run, "prepared", "sweep")) == [1]

    sweep = between(run, "sweep", "swept")
    levels = duties(sweep)
    assert len(sweep) == 255 and levels == sorted(set(levels))
    assert (levels[0], levels[-1]) == (dimmest(minimum), 1)
    assert max(b.ms - a.ms for a, b in zip(sweep, sweep[1:])) < 4 + OVERHEAD

    for mark, lit in (("zero", False), ("back", True), ("unpowered", False), ("powered", True)):
        at = run.trace.marks(mark)[0]
        assert [run.trace.level(pin, at) for pin in board.stages] == [lit] * 3, mark
        assert run.trace.level("dcr", at) == (lit and board.dcr)


def test_an_enable_line_alone_is_a_switch(boot):
    run = boot(Board(XW01, ("bl_en",)), """
        load_panel; show max cat /sys/class/backlight/*/max_brightness
        light; brightness 0; brightness 1; dark""")
    assert_clean(run)
    assert run.shown("max") == ["1"]
    assert len(run.trace.rises("bl_en")) == 2


def test_default_brightness_is_the_first_light(boot):
    run = boot(Board(HAN02, properties="default-brightness = <1>;"), CYCLE)
    assert duties(run.trace.named("pwm")) == [dimmest(0.05), 0]


@cases("board, period, warned", {
    "too-fast": (Board(HAN02, period=40_000), 100_000, True),
    "too-slow": (Board(XW03, period=20_000_000), 10_000_000, True),
    "typical": (Board(XW03, period=0), 5_000_000, False),
    "inverter": (Board(XW01, period=20_000_000), 20_000_000, False),
    "own-period": (Board(G116, period=65535, params="pwm_only_period=65535"), 65535, True),
}, quick=["own-period"])
def test_the_period_is_the_nearest_legal_one(boot, board, period, warned):
    """Any other would flicker or buzz."""
    run = boot(board, CYCLE + "light; brightness 1; dark")
    # That period is nominal: the real one is the controller's secret.
    assert_legal(run, lambda check: period == 65535 and check.rule == "PWM frequency")
    assert {int(e.args[1]) for e in run.trace.named("pwm")} == {period}
    assert len(run.messages) == warned
    assert all(f"{board.period} ns" in line and f"{period} ns" in line for line in run.messages)


@cases("stages", {"alone": ("pwm",), "with-enable": ("pwm", "bl_en")})
def test_an_inverted_pwm_runs_on_when_dark(boot, stages):
    """Stopped, it would mean full brightness. The pin is high until the driver probes."""
    run = boot(Board(HAN02, stages, inverted=True), """
        load_panel; brightness 1; light; brightness 0; brightness 255; dark
        suspend_for 2; rmmod panel-notebook""")
    assert_clean(run)
    assert run.trace.boot["pwm"]
    assert duties(run.trace.named("pwm")) == [0, dimmest(0.05), 0, 1, 0]


def test_a_disabled_backlight_node_is_taken_over(boot):
    run = boot(Board(XW03, properties="backlight = <&old>;", overrides=(
        '/ { old: backlight { compatible = "pwm-backlight"; status = "disabled"; }; };')), CYCLE)
    assert_clean(run)


def test_an_external_backlight_cannot_be_lit_while_off(boot):
    run = boot(Board(XW03, external=True), """
        load_panel; brightness 200; echo 0 >/sys/class/backlight/backlight/bl_power
        mark idle; light; dark""")
    assert_clean(run)
    assert not between(run, "probe", "idle")


def test_a_panel_of_each_kind_gives_lockdep_no_cycle(build, boot):
    """One takes a backlight's lock inside its own, and the other its own inside a backlight's."""
    if not build.has("PROVE_LOCKING"):
        pytest.skip("needs lockdep: make test-debug")
    run = boot(Board(XW01, ("pwm",), external=True, overrides=(
        '/ { second { compatible = "auo,b156xw01"; backlight-enable-gpios = <&gpio 3 0>; }; };')),
        "load_panel; usleep 100000; echo 0 >/sys/class/backlight/second/brightness; light; dark")
    assert_clean(run)
