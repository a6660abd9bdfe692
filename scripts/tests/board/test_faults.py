# SPDX-License-Identifier: GPL-2.0
import re

import pytest

from panel_notebook.rule import Rule
from support import (CLAA, G116, HAN02, MODESET, XW01, XW03, assert_legal, assert_released, calls,
                     cases, splash)
from vboard.board import Board, mask

PMIC = {"vdd": "pmic", "vled": "pmic", "enable_line": True}
RESOURCES = {"regulator": "-supply", "gpio": "-gpios|HPD", "pwm": "pwms", "aux": "HPD|DPCD|EDID"}


def rounds(run):
    """The log of each round that had a fault."""
    return [text for text in run.log.split("mark round")[1:] if " fault " in text]


def gpio_writes_can_fail(build):
    return "void gpiod_set_value_cansleep" not in (
        build.source / "include/linux/gpio/consumer.h").read_text()


@pytest.mark.stress
@cases("board, kinds", {
    "lvds": (Board(XW03, dcr=True, **PMIC), {"regulator", "gpio", "pwm"}),
    "ccfl": (Board(CLAA, ("bl_en",), **PMIC), {"regulator", "gpio"}),
    "edp-gpio": (Board(HAN02, **PMIC), {"regulator", "gpio", "pwm", "aux"}),
    "edp-source": (Board(G116, ("pwm",), hpd="source", **PMIC),
                   {"regulator", "gpio", "pwm", "aux"}),
}, quick=["lvds", "edp-source"])
def test_each_call_fails_in_turn(boot, board, kinds):
    """From probe on, until a round makes fewer calls than the one that should fail."""
    run = boot(board, """
        call=0
        while [ $(cat /sys/module/vboard/parameters/fail_in) = 0 ]; do
            call=$((call + 1))
            mark round; param fail_in $call; load_panel
            if [ -e /sys/kernel/debug/panel-notebook/*/status ]; then
                light; brightness 1 || :; dark
            else
                rmmod panel-notebook; load_panel
            fi
            left=$(cat /sys/module/vboard/parameters/fail_in); param fail_in 0
            sleep 2; mark next; light; mark lit; dark; mark dark
            rmmod panel-notebook; param fail_in $left
        done""")
    assert_legal(run)
    assert_released(run)

    assert {event.args[0] for event in run.trace.named("fault")} == kinds
    for text in rounds(run):
        kind = re.search(r" fault (\w+)", text)[1]
        said = [line for line in re.findall(r"\] panel-notebook \S+: (.*)", text)
                if not line.startswith("probe with")]
        # The helpers do not report the end of an I2C transfer that they already have.
        assert len(said) == 1 or (kind == "aux" and not said), text
        assert all(re.search(RESOURCES[kind], line) for line in said), text

    for mark, high in (("next", False), ("lit", True), ("dark", False)):
        for at in run.trace.marks(mark):
            assert {run.trace.level(pin, at) for pin in ("vdd", *board.stages)} == {high}


@pytest.mark.stress
@cases("board", {"lvds-external": Board(XW01, external=True, vdd="pmic", enable_line=True),
                 "edp-own": Board(HAN02, **PMIC)})
def test_the_next_modeset_works_after_a_failed_one(build, boot, board):
    """Through the core, which keeps its own idea of the panel's state."""
    run = boot(board, MODESET + """
        dpms_off
        for call in 1 2 3 4 5 6 7; do
            mark round; param fail_in $call; dpms_on; dpms_off; param fail_in 0
            dpms_on; mark lit; dpms_off
        done
        client_stop""")
    lit = run.trace.marks("lit")
    # The controller sends video even after prepare has failed, and
    # pwm-backlight hides it when its PWM fails to stop.
    assert_legal(run, lambda check: check.rule == Rule.UNPOWERED and (
        check.at in run.trace.rises("video")
        or board.external and run.trace.named("fault", before=check.at)[-1].args == ("pwm",)))
    assert_released(run)
    # On and off, for the supply, the PWM and the enable line.
    assert len(rounds(run)) >= (6 if gpio_writes_can_fail(build) else 4)
    assert [run.trace.level("bl_en", at) for at in lit] == [True] * 7


def test_a_stuck_enable_line_still_ends_dark(build, boot):
    if not gpio_writes_can_fail(build):
        pytest.skip("this kernel tells a consumer of no GPIO's failure")
    run = boot(Board(HAN02, hpd="source", vdd="pmic", vled="pmic"), """
        load_panel; light; param stuck gpio; dark; mark dark; param stuck none; light; dark""")
    assert_released(run)
    assert run.messages == ["cannot switch backlight-enable-gpios off: -EIO"] * 2
    assert [result for _, _, result in calls(run, "disable") + calls(run, "unprepare")] == [0] * 4
    assert not any(run.trace.level(pin, run.trace.marks("dark")[0])
                   for pin in ("vdd", "vled", "pwm"))
    assert all(check.kept for check in run.verdict.checks
               if check.rule in (Rule.UNLIT, "video to light"))
    assert len(run.trace.rises(*run.board.stages)) == 2


def test_a_parent_that_fails_to_fall_unbalances_nothing(boot):
    """Nor does a notifier of ours stay on that parent when the module goes."""
    run = boot(Board(XW01, ("bl_en",), vdd="fed"), """
        load_panel; light; vboard disable; param fail_in 1; vboard unprepare; light; dark
        rmmod panel-notebook; load_panel; light; dark""")
    assert run.messages == ["cannot switch power-supply off: -ETIMEDOUT"]
    assert len(run.trace.rises("bl_en")) == 3


def test_a_supply_that_times_out_is_not_taken_for_hpd(boot):
    run = boot(Board(XW01, ("bl_en",), vdd="pmic"),
               "load_panel; param stuck regulator; vboard prepare")
    assert run.messages == ["cannot switch power-supply on: -ETIMEDOUT"]


def test_the_off_time_follows_a_rise_that_failed(boot):
    run = boot(Board(XW01, ("bl_en",), vdd="pmic"),
               "load_panel; sleep 1; param fail_in 1; vboard prepare; light; dark")
    assert run.trace.rises("vdd")[-1] - run.trace.named("fault")[0].ms >= 400


def test_a_failed_takeover_puts_the_light_out_before_vdd(boot):
    """The second call that can fail makes the panel's enable line an output."""
    run = boot(splash(Board(XW03, params=f"inputs={mask(['enable'])}")),
               "param fail_in 2; load_panel")
    assert run.messages == ["cannot make enable-gpios an output: -EIO"]
    for pin in run.board.stages:
        assert run.trace.falls(pin)[0] < run.trace.falls("vdd")[0]
