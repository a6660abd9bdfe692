# SPDX-License-Identifier: GPL-2.0
"""Repeated, missing and failed calls, in any order. SEED=N replays or varies the steps."""
import os
import random
from dataclasses import replace

import pytest

from panel_notebook.rule import Rule
from support import (CLAA, G116, HAN02, MODESET, XW01, XW03, assert_legal, assert_released, calls,
                     cases, overruns, while_asleep)
from vboard.board import Board, mask

SEED = int(os.environ.get("SEED") or 1)
STEPS = 1000
PMIC = {"vdd": "pmic", "vled": "pmic"}
BOARDS = {
    "b156xw01-external": Board(XW01, external=True, ddc=True, vdd="pmic"),
    "b156xw01-enable": Board(XW01, ("bl_en",), enable_line=True, **PMIC),
    "b156xw03-all": Board(XW03, dcr=True, ddc=True, enable_line=True, **PMIC),
    "b156xw03-pwm": Board(XW03, ("pwm",), inverted=True, **PMIC),
    "claa156wa01a-all": Board(CLAA, ddc=True, **PMIC),
    "claa156wa01a-pwm": Board(CLAA, ("pwm",)),
    "b156han02-all": Board(HAN02, enable_line=True, **PMIC),
    "b156han02-external": Board(HAN02, external=True, aux_bus=False, hpd="no-hpd", vdd="pmic"),
    "g116han01-pwm-enable": Board(G116, ("pwm", "bl_en"), hpd="source", **PMIC),
    "g116han01-vled-pwm": Board(G116, ("vled", "pwm"), period=4_000_000, edid=b"", **PMIC),
    "g116han01-vled": Board(G116, ("vled",), **PMIC),
}


PWM_QUIRKS = ("pwm_8_bit", "pwm_normal_only", "pwm_write_only", "pwm_waveforms")
BEHIND_SOURCES = {
    "sn65dsi83": Board(XW03, source="sn65dsi83", dcr=True, ddc=True),
    "sn65dsi86": Board(HAN02, source="sn65dsi86", on_bridge=("hpd", "bl_en", "pwm")),
    "sn65dsi86-no-refclk": Board(G116, source="sn65dsi86", on_bridge=("hpd",), refclk=False),
    "like-mtk": Board(G116, source="like-mtk", hpd="source"),
    "like-msm": Board(HAN02, source="like-msm", hpd="source"),
    "like-anx7625": Board(HAN02, source="like-anx7625", hpd="source"),
    "like-tegra": Board(G116, source="like-tegra"),
    "like-tc358775": Board(CLAA, source="like-tc358775"),
    "like-sun4i": Board(XW01, source="like-sun4i"),
}


def with_some_quirks(board, rng):
    """pwm-backlight copes with none of the PWM's."""
    board = replace(board, rtc_times_sleep=rng.random() < 0.5)
    if board.external:
        return board
    return replace(board, params=" ".join(f"{quirk}={rng.randint(0, 1)}" for quirk in PWM_QUIRKS))


def sleep(board, rng):
    """Short or long, with or without a loss of registers, or aborted."""
    # pwm-backlight would not set its pins up again. A pull-up is left to test_sleep.py.
    loses = rng.random() < 0.5 and not board.external
    return rng.choice([
        f"param pwm_forgets {int(loses)}; "
        f"param gpio_forgets {mask(['dcr', 'bl_en'] if loses else [])}; "
        f"suspend_for {rng.choice([2, 6])}"] * 3 + ["abort_suspend platform"])


def steps(board, rng):
    brightest = 255 if "pwm" in board.stages else 1
    # pwm-backlight hides a failure of its PWM, and sets its level under the minimum duty.
    lowest = 16 if board.external else 1
    choices = {
        lambda: "vboard prepare": 20, lambda: "vboard enable": 20,
        lambda: "vboard disable": 12, lambda: "vboard unprepare": 12,
        lambda: f"brightness {rng.randint(lowest, brightest)} || :": 10,
        lambda: f"brightness {0 if not board.external else lowest} || :": 4,
        lambda: "reprobe": 4,
        lambda: f"read -t {rng.choice([0.001, 0.01, 0.1, 0.5, 1.1])} _ <&5 || :": 8,
        lambda: sleep(board, rng): 2,
        lambda: f"param fail_in {rng.randint(1, 8)}": 0 if board.external else 6,
    }
    return [step() for step in rng.choices(list(choices), list(choices.values()), k=STEPS)]


@pytest.mark.stress
@cases("board", BOARDS, quick=["b156xw03-all", "b156han02-all"])
def test_random_steps_break_no_minimum(boot, board):
    print(f"replay with: make test SEED={SEED} ONLY=test_random_steps")
    rng = random.Random(f"{SEED} {board.panel.name} {board.stages}")
    script = steps(board, rng)
    run = boot(with_some_quirks(board, rng), "\n".join([
        "load_panel; load_display; mkfifo /silent; exec 5<>/silent", *script,
        "param fail_in 0; dark; reprobe; unload_display; rmmod panel-notebook"]))

    # A source that unprepares without disabling has its video running as VDD falls.
    unprepares = calls(run, "unprepare")
    asleep = while_asleep(run)
    assert_legal(run, lambda check: check.overdue or asleep(check) or (
        check.rule == Rule.UNPOWERED and run.trace.level("video", check.at)
        and not any(run.trace.level(pin, check.at) for pin in ("dcr", *board.stages))
        and any(start <= check.at <= end for start, end, _ in unprepares)))
    assert_released(run)
    assert len(run.trace.rises(*board.stages)) > 30
    assert bool(run.trace.named("fault")) != board.external


@cases("board", BEHIND_SOURCES, once=["sn65dsi86", "like-tc358775"])
def test_random_steps_behind_a_source_break_no_minimum(boot, board):
    """Through the core, as a real source allows no other order of calls."""
    print(f"replay with: make test SEED={SEED} ONLY=test_random_steps")
    rng = random.Random(f"{SEED} {board.source} {board.refclk}")
    script = [rng.choice([
        "dpms_on", "dpms_on", "dpms_off", "reprobe", "brightness 0", "brightness 1",
        f"brightness {rng.randint(1, 255)}", f"usleep {rng.choice([1000, 300_000, 1_100_000])}"])
        for _ in range(80)]
    run = boot(with_some_quirks(board, rng), "\n".join([
        MODESET + "vboard hooks", *script[:30], sleep(board, rng), *script[30:60],
        sleep(board, rng), *script[60:], "client_stop"]))

    early_video = {*run.trace.rises("video"), *run.trace.falls("vdd")}
    assert_legal(run, lambda check: {
        "like-tc358775": check.overdue,
        "like-sun4i": check.rule == Rule.UNPOWERED and check.at in early_video,
    }.get(board.source, False))
    assert len(run.messages) == len(overruns(run)) == (board.source == "like-tc358775")
    assert not any(run.trace.level(pin) for pin in ("vdd", *board.stages))
    assert len(run.trace.rises(*board.stages)) > 3
