# SPDX-License-Identifier: GPL-2.0
import pytest

from panel_notebook.rule import Rule
from support import (CYCLE, G116, HAN02, MODESET, RAMP, assert_clean, assert_legal, assert_released,
                     between, calls, cases, durations, floor)
from vboard.board import Board

LONGEST = RAMP + 200


@cases("board, wait", {
    "gpio-on-platform": (Board(HAN02, aux_bus=False, hpd_ms=33), 33),
    "gpio-at-the-limit": (Board(HAN02, hpd_ms=211), 211),
    "source": (Board(G116, hpd="source", hpd_ms=121), 121),
    "no-hpd": (Board(G116, hpd="no-hpd", source_params="senses_hpd=1"), LONGEST),
    "unwired-on-platform": (Board(HAN02, hpd="unwired", aux_bus=False), LONGEST),
    "high-in-the-ramp": (Board(HAN02, hpd_ms=100, params="hpd_false_ms=8"), 100),
    "high-in-the-ramp-at-the-source": (
        Board(G116, hpd="source", hpd_ms=100, params="hpd_false_ms=8"), 100),
    "never-low": (Board(HAN02, hpd_ms=150, params="hpd_false_ms=150"), LONGEST),
    "never-low-at-the-source": (
        Board(G116, hpd="source", hpd_ms=150, params="hpd_false_ms=150"), LONGEST),
    "forced-by-a-slow-source": (
        Board(G116, hpd="source", source="like-anx7625", hpd_ms=150), LONGEST),
}, quick=["source", "no-hpd"], once=["gpio-on-platform", "never-low", "forced-by-a-slow-source"])
def test_video_follows_a_true_hpd_at_once(boot, board, wait):
    """The second power-up is timed, as the first also reads the EDID."""
    run = boot(board, CYCLE + "light; dark")
    assert_clean(run)
    assert run.trace.rises("video")[1] - run.trace.rises("vdd")[1] == floor(wait, 1)
    assert bool(run.trace.named("aux")) == board.aux_bus


def test_a_source_that_once_saw_hpd_low_is_not_trusted_blindly(boot):
    run = boot(Board(G116, hpd="source"), CYCLE + "param hpd_false_ms 80; light; dark")
    assert_clean(run)
    assert run.trace.rises("video")[1] - run.trace.rises("vdd")[1] == floor(LONGEST, 1)


@cases("board", {"always-on": Board(HAN02, vdd="always-on", aux_bus=False),
                 "left-on": Board(HAN02, on_at_boot=("rail",), aux_bus=False)})
def test_a_rail_that_never_fell_costs_no_wait_for_hpd(boot, board):
    run = boot(board, "load_panel; light; dark")
    assert_legal(run)
    assert durations(run, "prepare") == [floor(0, 1)]


def test_hpd_gets_three_tries(boot):
    """Some panels fail to start now and then."""
    run = boot(Board(HAN02, params="hpd_misses=2"), CYCLE)
    assert_clean(run)
    assert len(run.trace.rises("vdd")) == 3


@pytest.mark.stress
@cases("hpd", {"gpio": "gpio", "source": "source"})
def test_a_dead_panel_stays_dark_and_can_recover(boot, hpd):
    """The source sends video whatever prepare returned."""
    run = boot(Board(HAN02, hpd=hpd, params="hpd_misses=1000"), MODESET + """
        mark dead; status; dpms_off; param hpd_misses 0; dpms_on; client_stop""")
    dead = run.trace.marks("dead")[0]
    assert_legal(run, lambda check: check.rule == Rule.UNPOWERED and check.at < dead)
    assert_released(run)

    assert [line for line in run.messages if not line.startswith("Skipping")] == [
        "HPD stayed low through 3 power-ups"]
    # Three tries in probe, after which it binds, and three for the modeset.
    assert [len(between(run, *marks, "vdd")) for marks in (("probe", "probed"),
                                                           ("probed", "dead"))] == [6, 6]
    assert not between(run, "probe", "dead", "vled", "pwm", "bl_en", "aux")
    assert not run.trace.level("vdd", dead)
    assert {"HPD: not seen", "state: off"} <= set(run.shown("status"))


def test_too_few_lanes_get_one_warning(boot):
    run = boot(Board(HAN02, params="lanes=1"), CYCLE + "light; dark")
    assert_legal(run)
    assert run.messages == [
        f"the sink's 1 lane(s) carry 2160000 kbit/s, the mode needs {141000 * 18}"]


def test_the_first_modeset_follows_the_edid_without_a_power_cycle(boot):
    run = boot(Board(G116), MODESET + "sleep 3; client_stop")
    assert_clean(run)
    assert len(run.trace.rises("vdd")) == 1
    assert run.trace.named("eeprom")[-1].ms < run.trace.named("pclk")[0].ms


def test_aux_only_use_lingers_and_then_powers_off(boot):
    run = boot(Board(HAN02, aux_bus=False), """
        load_panel; vboard prepare unprepare; usleep 300000; vboard prepare unprepare; sleep 3
        light; dark""")
    assert_clean(run)
    assert len(run.trace.rises("vdd")) == 2
    first, second = run.trace.falls("vdd")
    assert first - calls(run, "unprepare")[1][0] == floor(390, 110)
    assert second - run.trace.falls("video")[0] == floor(0, 1)
