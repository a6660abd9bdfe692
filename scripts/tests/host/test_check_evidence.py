# SPDX-License-Identifier: GPL-2.0
"""panel-notebook check where a capture shows too little, and the steps that it then advises."""
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from captures import Recipe, Samples, check_samples
from command import figures_of, having, steps_of
from panel_notebook import cli
from panel_notebook.rule import Rule
from support import HAN02, XW01, XW03, cases
from vboard import TOP

VDD = {"vdd": (3.3, 2, 2)}
LONG_RULES = ["video to backlight", "VLED off to video off"]


@pytest.fixture
def check(tmp_path):
    return partial(check_samples, tmp_path)


def with_leg(recipe, bias, idle, swing=0.35):
    """The leg is driven while VDD is up in the cycle, and swings only while video runs."""
    samples = recipe.samples()
    rng, driven = np.random.default_rng(1), samples.channels["vdd"].copy()
    driven[:round(10 / recipe.step)] = False
    leg = np.where(samples.channels["video"], rng.choice([-1, 1], samples.count), idle)
    samples.channels["video"] = (driven * (bias + leg * swing / 2)
                                 + rng.normal(0, 0.01, samples.count))
    return samples


@pytest.mark.parametrize("idle", [-1, 0, 1])
@cases("bias", {"differential": 0, "usual": 1.2, "high": 2.2})
def test_video_on_a_leg_is_its_swing(check, bias, idle):
    said, rows = check(XW01, with_leg(Recipe(XW01, {"video+": 70}, step=0.1), bias, idle))
    assert having(rows, "BROKEN") == {"VDD to video"}
    assert figures_of(said.out)["VDD to video"] == pytest.approx(70, abs=1.5)


@cases("swing", {"seen": 0.35, "hidden": 0.05})
def test_a_leg_that_stays_driven_after_vdd_is_not_low(check, swing):
    samples = with_leg(Recipe(XW01, step=0.1), 1.2, 0, swing)
    said, rows = check(XW01, samples)
    assert (rows[Rule.UNLIT], "no swing" in said.out) == (
        ("ok", False) if swing > 0.1 else ("NOT SEEN", True))
    assert not having(rows, "BROKEN")
    samples.channels["video"][-700:] = 1.2
    assert having(check(XW01, samples)[1], "BROKEN") == {Rule.UNPOWERED}


@cases("bias, idle, spikes", {"high-bias": (1.8, 0, 0), "idles-high": (1.2, 2.5, 0),
                              "crosstalk": (1.2, 0, 0.25)})
def test_a_leg_with_no_clock_is_no_video(check, bias, idle, spikes):
    samples = Recipe(XW01, step=0.1).samples()
    runs = samples.channels["video"]
    crosstalk = spikes * np.resize([1, 0, 0, 0, 0, -1, 0, 0, 0, 0], samples.count)
    samples.channels["video"] = np.where(runs, bias + crosstalk, idle * samples.channels["vdd"])
    samples.channels["video"] += np.random.default_rng(1).normal(0, 0.01, samples.count)
    said, rows = check(XW01, samples)
    assert (said.status, rows["VDD to video"]) == (0, "NOT SEEN") and "no swing" in said.out


def test_a_steady_analog_level_is_said_to_be_taken_for_video(check):
    samples = Recipe(XW01, step=0.1).samples()
    samples.channels["video"] = 3.3 * samples.channels["video"]
    said, rows = check(XW01, samples)
    assert rows["VDD to video"] == "ok" and "If it is an LVDS leg" in said.out


@cases("signal, ms, value, rule", {
    "enable-without-vdd": ("bl_en", 100, True, Rule.UNPOWERED),
    "pwm-without-vdd": ("pwm", 100, True, Rule.UNPOWERED),
    "video-drops": ("video", 665, False, Rule.UNLIT),
    "vdd-drops": ("vdd", 665, 0, "VDD off time"),
    "vdd-peaks": ("vdd", 665, 4.5, "VDD absolute maximum"),
})
def test_one_sample_alone_breaks_no_rule_and_leaves_none_ok(check, signal, ms, value, rule):
    samples = Recipe(HAN02, analog=VDD).samples()
    at = round(ms / samples.step)
    samples.channels[signal][at] = value
    said, rows = check(HAN02, samples)
    assert (said.status, rows[rule]) == (0, "TOO CLOSE")
    assert any("noise" in step and rule in rules for step, rules in steps_of(said.out).items())
    samples.channels[signal][at:at + 3] = value
    assert check(HAN02, samples)[1][rule] == "BROKEN"


@cases("volts, offset, verdict", {
    "seems-too-high": (3.55, 0.1, "TOO CLOSE"), "seems-legal": (3.65, -0.1, "TOO CLOSE"),
    "legal-either-way": (3.3, 0.1, "ok"), "too-high-either-way": (3.75, -0.1, "BROKEN"),
})
def test_a_probes_offset_decides_no_verdict(check, volts, offset, verdict):
    samples = Recipe(XW01, step=0.1, analog={"vdd": (volts, 2, 2)}).samples()
    samples.channels["vdd"] += offset
    said, rows = check(XW01, samples)
    assert rows["VDD range"] == verdict
    assert any("offset" in step for step in steps_of(said.out)) == (verdict == "TOO CLOSE")


@cases("period, duty", {"5-hz-dim": (200, 0.1), "2-hz": (500, 0.5), "12-hz-bright": (83, 0.9)})
def test_a_slow_pwm_breaks_its_frequency_and_no_rule_on_order(check, period, duty):
    said, rows = check(HAN02, Recipe(HAN02, {"bl_en-": 1700}, pwm=(period, duty)).samples())
    assert having(rows, "BROKEN") == {"PWM frequency"}
    assert figures_of(said.out)["PWM frequency"] == pytest.approx(1000 / period, abs=0.01)


@cases("period, duty", {"5-hz": (200, 0.5), "2-hz-bright": (500, 0.9)})
def test_too_few_slow_periods_are_no_full_duty(check, period, duty):
    said, _ = check(XW03, Samples(0.02, {"pwm": np.arange(0, 1.8, 0.02 / period) % 1 < duty}))
    said.assert_fails(2, "a slow PWM")


def test_steady_blanking_at_full_brightness_is_no_slow_pwm(check):
    cycle = Recipe(HAN02, pwm=(1, 1)).samples()
    said, rows = check(HAN02, replace(cycle, channels={
        name: np.tile(row[300:], 4) for name, row in cycle.channels.items()}))
    assert (said.status, rows["PWM frequency"], rows["PWM to enable"]) == (0, "NOT SEEN", "ok")


@cases("hz", {"legal": 9_900, "too-fast": 30_100})
def test_an_alias_is_no_frequency(check, hz):
    """At 10 kS/s, both read as 100 Hz."""
    samples = Samples(0.1, {"pwm": np.arange(3000) * hz / 10_000 % 1 < 0.5})
    said, rows = check(XW03, samples)
    assert (rows["PWM frequency"], rows["PWM duty"]) == ("TOO CLOSE", "ok")
    assert "1 MS/s" in said.out


def test_an_undersampled_pwm_is_still_not_low(check):
    samples = Recipe(HAN02, step=1, only=("vdd", "pwm"), pwm=(0.37, 0.5)).samples()
    assert check(HAN02, samples)[1][Rule.UNPOWERED] == "NOT SEEN"
    samples.channels["pwm"][100:200:3] = True
    assert check(HAN02, samples)[1][Rule.UNPOWERED] == "BROKEN"


def test_the_step_that_is_advised_shows_its_rules(check):
    four = ("vdd", "video", "bl_en", "pwm")
    said, rows = check(XW03, Recipe(XW03, only=four).samples())
    step, rules = next(iter(steps_of(said.out).items()))
    assert step.startswith("Probe vled, or add --map vled=none") and set(LONG_RULES) <= set(rules)

    analog = Recipe(XW03, only=(*four, "vled"), analog={"vled": (12, 2, 2)})
    assert set(rules) <= having(check(XW03, analog.samples())[1], "ok")
    said, rows = check(XW03, Recipe(XW03, only=four).samples(), "--map", "vled=none")
    assert set(LONG_RULES) <= having(rows, "ok")
    assert "VLED to PWM" in steps_of(said.out)["Nothing, as the board does not switch vled"]


def test_the_help_and_the_manual_page_list_aux(capsys):
    with pytest.raises(SystemExit):
        cli.main(["check", "--help"])
    assert "bl_en, aux" in " ".join(capsys.readouterr().out.split())
    assert "bl_en and aux" in (TOP / "scripts/packaging/debian/panel-notebook.1").read_text()
