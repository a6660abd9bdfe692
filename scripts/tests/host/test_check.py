# SPDX-License-Identifier: GPL-2.0
"""panel-notebook check: each rule, and signals as they really look."""
import itertools
import os
import random
import sys
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree

import numpy as np
import pytest

from captures import CYCLES, FORMATS, Recipe, Samples, check_samples
from command import figures_of, having, panel_notebook
from panel_notebook.rule import Rule
from support import CLAA, G116, HAN02, XW01, XW03, cases

SEED = int(os.environ.get("SEED") or 1)
VDD, VLED = {"vdd": (3.3, 2, 2)}, {"vled": (12, 2, 2)}


@pytest.fixture
def check(tmp_path):
    return partial(check_samples, tmp_path)


def wait(panel, edge, kept, broken, **more):
    return tuple(Recipe(panel, {edge: ms, **more}).samples for ms in (kept, broken))


def level(panel, signal, kept, broken):
    return tuple(Recipe(panel, analog={signal: shape}).samples for shape in (kept, broken))


def pulses(panel, kept, broken):
    return tuple(lambda pwm=pwm: Recipe(panel, step=pwm[0] / 1000, pwm=pwm, only=("pwm",),
                                        waits={"vdd+": 0}).samples().cut(
        at := Recipe(panel, {"vdd+": 0}).edges()["pwm+"] - pwm[0] * 3, at + pwm[0] * 12)
        for pwm in (kept, broken))


def dent(panel, *shapes):
    """VDD at these volts for this long, in the middle of the cycle."""
    def make(volts, ms):
        samples = Recipe(panel, analog=VDD).samples()
        at = round(Recipe(panel, analog=VDD).edges()["bl_en+"] / samples.step)
        samples.channels["vdd"][at:at + round(ms / samples.step)] = volts
        return samples
    return tuple(lambda shape=shape: make(*shape) for shape in shapes)


def clock(*mhz):
    step = 1e-6
    return tuple(lambda f=f: Samples(step, {"video": np.arange(20_000) * f / 1000 % 1 < 0.5})
                 for f in mhz)


# A capture that just keeps the rule, and one that just breaks it.
PAIRS = [
    (XW01, "VDD off time", wait(XW01, "vdd+", 400.1, 399.9)),
    (XW01, "VDD to video", wait(XW01, "video+", 49.9, 50.1)),
    (XW01, "video to light", wait(XW01, "bl_en+", 200.1, 199.9)),
    (XW01, "dark to video off", wait(XW01, "video-", 200.1, 199.9)),
    (XW01, "video off to VDD off", wait(XW01, "vdd-", 49.9, 50.1)),
    (XW01, Rule.UNPOWERED, wait(XW01, "video+", 0.1, -0.1)),
    (XW01, Rule.UNPOWERED, wait(XW01, "vdd-", 0.1, -0.1)),
    (XW01, "pixel clock", clock(65.1, 64.9)),
    (XW01, "pixel clock", clock(89.9, 90.1)),
    (XW01, "VDD rise", level(XW01, "vdd", (3.3, 0.6, 2), (3.3, 0.4, 2))),
    (XW01, "VDD rise", level(XW01, "vdd", (3.3, 9.9, 2), (3.3, 10.1, 2))),
    (XW01, "VDD fall", level(XW01, "vdd", (3.3, 2, 9.9), (3.3, 2, 10.1))),
    (XW01, "VDD range", level(XW01, "vdd", (3.01, 2, 2), (2.99, 2, 2))),
    (XW01, "VDD range", dent(XW01, (3.59, 1), (3.61, 1))),
    (XW01, "VDD absolute maximum", dent(XW01, (3.99, 0.04), (4.01, 0.04))),
    (CLAA, "VDD off time", wait(CLAA, "vdd+", 1000.1, 999.9)),
    (CLAA, "VDD dip", dent(CLAA, (2.71, 9.9), (2.71, 10.1))),
    (CLAA, "VDD off time", dent(CLAA, (2.71, 1), (2.69, 1))),
    (XW03, "VDD to video", wait(XW03, "video+", 30.1, 29.9)),
    (XW03, "VDD to video", wait(XW03, "video+", 89.9, 90.1)),
    (XW03, "video to backlight", wait(XW03, "vled+", 200.1, 199.9)),
    (XW03, "VLED off to video off", wait(XW03, "video-", 200.1, 199.9)),
    (XW03, Rule.DCR, wait(XW03, "dcr+", 0.1, -0.6)),
    (XW03, "VDD fall", level(XW03, "vdd", (3.3, 2, 29.9), (3.3, 2, 30.1))),
    (XW03, "VLED fall", level(XW03, "vled", (12, 2, 29.9), (12, 2, 30.1))),
    (XW03, "VLED range", level(XW03, "vled", (7.01, 2, 2), (6.99, 2, 2))),
    (XW03, "PWM high", level(XW03, "pwm", (2.21, 0, 0), (2.19, 0, 0))),
    (XW03, "DCR high", level(XW03, "dcr", (3.01, 0, 0), (2.99, 0, 0))),
    (XW03, "PWM frequency", pulses(XW03, (1 / 19.9, 0.5), (1 / 20.1, 0.5))),
    (HAN02, "VDD off time", wait(HAN02, "vdd+", 500.1, 499.9)),
    (HAN02, "HPD to AUX", wait(HAN02, "aux+", 0.1, -0.1)),
    (HAN02, "HPD to video", wait(HAN02, "video+", -1.4, -1.6)),
    (HAN02, "video to light", wait(HAN02, "bl_en+", 38.1, 37.9)),
    (HAN02, "VLED to PWM", wait(HAN02, "pwm+", 10.1, 9.9)),
    # The PWM may have begun, or ended, with its low phase of 0.5 ms.
    (HAN02, "PWM to enable", wait(HAN02, "bl_en+", 9.7, 9.4, **{"pwm+": 45})),
    (HAN02, "enable off to PWM off", wait(HAN02, "pwm-", 10.2, 9.9, **{"bl_en-": 30.1})),
    (HAN02, "PWM off to VLED off", wait(HAN02, "vled-", 10.1, 9.9, **{"pwm-": 11.2})),
    (HAN02, Rule.UNLIT, wait(HAN02, "video-", -21.9, -22.1, **{"vdd-": 50})),
    (HAN02, "video off to VDD off", wait(HAN02, "vdd-", 499.9, 500.1)),
    (HAN02, "PWM frequency", pulses(HAN02, (1 / 0.201, 0.5), (1 / 0.199, 0.5))),
    (HAN02, "PWM duty", pulses(HAN02, (2, 0.052), (2, 0.048))),
    (HAN02, "enable high", level(HAN02, "bl_en", (2.51, 0, 0), (2.49, 0, 0))),
    (HAN02, "VLED rise", level(HAN02, "vled", (12, 0.6, 2), (12, 0.4, 2))),
    (HAN02, "VLED range", level(HAN02, "vled", (20.9, 2, 2), (21.1, 2, 2))),
    (G116, "VLED rise", level(G116, "vled", (12, 0.3, 2), (12, 0.1, 2))),
    (G116, "PWM duty", pulses(G116, (2, 0.012), (2, 0.008))),
    (G116, "PWM duty", pulses(G116, (1.01, 0.03), (0.99, 0.03))),
]


@cases("name", {name: name for name in FORMATS}, quick=["sigrok.sr"])
def test_each_rule_is_just_kept_and_just_broken(check, name):
    for panel, rule, (keeping, breaking) in PAIRS:
        assert check(panel, keeping(), name=name)[1][rule] == "ok", (panel.name, rule)
        said, rows = check(panel, breaking(), name=name)
        assert (said.status, rows[rule]) == (1, "BROKEN"), (panel.name, rule)


def test_inputs_that_pause_with_a_brief_gap_in_vdd_are_not_blamed(check):
    """The pause of a PWM or a clock is then too short to tell from its low phase."""
    samples = Recipe(HAN02, only=("vdd", "pwm")).samples()
    at = round((Recipe(HAN02).edges()["bl_en+"] + 0.2) / samples.step)
    for row in samples.channels.values():
        row[at:at + 20] = False
    rows = check(HAN02, samples)[1]
    assert (rows["VDD off time"], rows[Rule.UNPOWERED]) == ("BROKEN", "NOT SEEN")


@cases("name", {"session": "sigrok.sr", "vcd": "dump.vcd", "csv": "saleae.csv"})
def test_without_a_probe_on_hpd_only_the_longest_wait_is_proof(check, name):
    rule = "VDD to video, HPD unwired"
    long, short = (Recipe(HAN02, {"hpd+": ms}, only=("vdd", "video")).samples()
                   for ms in (197.6, 197.4))
    assert check(HAN02, long, name=name)[1][rule] == "ok"
    assert check(HAN02, short, name=name)[1][rule] == "NOT SEEN"
    assert check(HAN02, short, "--map", "hpd=none", name=name)[1][rule] == "BROKEN"


@cases("panel", {panel.name: panel for panel in CYCLES})
def test_a_right_cycle_shows_and_keeps_every_rule_and_each_has_a_pair(check, panel):
    analog = {**VDD, **VLED, **dict.fromkeys(("pwm", "bl_en", "dcr"), (3.3, 0, 0))}
    said, rows = check(panel, Recipe(panel, analog=analog).samples())
    assert said.status == 0
    assert rows.keys() - having(rows, "ok") == {"pixel clock"}
    assert rows.keys() <= {rule for _, rule, _ in PAIRS}


@cases("panel", {"lvds": XW03, "edp": G116})
def test_no_subset_of_a_right_cycle_is_blamed_or_given_undue_credit(check, panel):
    whole = Recipe(panel, step=0.1).samples()
    shown = {"VDD off time": {"vdd"}, "VDD to video": {"vdd", "video"}, "PWM duty": {"pwm"},
             "HPD to video": {"hpd", "video"}, "VLED to PWM": {"vled", "pwm"},
             "PWM to enable": {"pwm", "bl_en"}, "video to backlight": {"video", "vled"}}
    signals = [name for name in whole.channels if name != "aux"]
    for count in range(1, len(signals)):
        for subset in itertools.combinations(signals, count):
            said, rows = check(panel, replace(
                whole, channels={name: whole.channels[name] for name in subset}))
            assert said.status == (0 if rows else 2), subset
            for rule, needed in shown.items():
                if rule in panel.limits or "PWM" in rule:
                    assert (rows.get(rule) == "ok") == (needed <= set(subset)), (subset, rule)


def test_a_pwm_alone_is_the_light_only_if_the_user_says_so(check):
    early = Recipe(HAN02, only=("video", "pwm")).samples()
    said, rows = check(HAN02, early)
    assert rows["video to light"] == "NOT SEEN"
    assert check(HAN02, early, "--map", "bl_en=none")[1]["video to light"] == "BROKEN"


def test_any_stretch_of_a_right_cycle_is_not_blamed(check):
    rng, statuses = random.Random(SEED), set()
    for _ in range(60):
        panel = rng.choice(list(CYCLES))
        recipe = Recipe(panel, step=0.05, analog=rng.choice([{}, {**VDD, **VLED}]),
                        pwm=(rng.choice([1, 1.3, 4]), rng.choice([0.2, 0.5, 0.9, 1])))
        start, end = sorted(rng.choice(list(recipe.edges().values())) + rng.uniform(-4, 4)
                            for _ in range(2))
        said, rows = check(panel, recipe.samples().cut(start, end + 1))
        assert not having(rows, "BROKEN"), (panel.name, recipe.pwm, start, end)
        statuses.add(said.status)
    assert statuses >= {0}


def test_a_margin_under_one_sample_is_too_close_to_tell(check):
    said, rows = check(XW01, Recipe(XW01, {"vdd+": 399.8, "video+": 0.1}, step=1).samples())
    assert said.status == 0
    assert having(rows, "TOO CLOSE") == {"VDD off time", "VDD to video", Rule.UNPOWERED}
    check(XW01, Recipe(XW01, {"vdd+": 399.8}, step=1, only=("vdd",)).samples())[0].assert_fails(
        2, "sample faster")


def test_a_capture_that_shows_no_rule_is_an_error(check):
    check(XW01, Recipe(XW01).samples().cut(50, 100))[0].assert_fails(2, "no rule", "vdd=vdd")


def test_a_pwm_that_sits_at_full_duty_is_on(check):
    said, rows = check(HAN02, Recipe(HAN02, pwm=(1, 1)).samples())
    assert said.status == 0
    assert [rows[rule] for rule in ("PWM duty", "PWM frequency", "PWM to enable")] == [
        "ok", "NOT SEEN", "ok"]


def chatter(row, rng, samples):
    """Each edge flickers for this many samples on both sides."""
    row = row.copy()
    for at in np.flatnonzero(row[1:] != row[:-1]):
        row[at - samples:at + samples] = rng.random(2 * samples) < 0.5
    return row


def test_chatter_and_noise_change_no_verdict(check):
    rng, recipe = np.random.default_rng(SEED), Recipe(G116, step=0.0005, pwm=(0.5, 0.1))
    clean = recipe.samples()
    said, expected = check(G116, clean)
    noisy = {name: chatter(row, rng, 3 if name == "pwm" else 0 if name == "aux" else 200)
             for name, row in clean.channels.items()}
    noisy["pwm"][1000] = noisy["bl_en"][2000] = True
    found, rows = check(G116, replace(clean, channels=noisy))
    assert rows == expected
    assert figures_of(found.out) == pytest.approx(figures_of(said.out), rel=0.01, abs=0.6)

    analog = replace(recipe, step=0.005, analog={**VDD, **VLED, "pwm": (3.3, 0, 0)}).samples()
    expected = check(G116, analog)[1]
    assert check(G116, replace(analog, channels={
        name: row if row.dtype == bool else row + rng.uniform(-0.03, 0.03, len(row)) * row.max()
        for name, row in analog.channels.items()}))[1] == expected


@cases("wave", {
    "aliased-clock": lambda n: n * 7919 % 13 < 6,
    "de": lambda n: (n % 4 < 3) & (n % 3334 < 3100),
    "one-leg-of-a-pair": lambda n: 1.2 + 0.2 * np.sign(n % 2 - 0.5),
})
def test_video_may_be_a_running_clock(check, wave):
    level = Recipe(XW01, step=0.005).samples()
    running = wave(np.arange(level.count))
    idle = 0.0 if running.dtype != bool else np.arange(level.count) > level.count / 2
    said, rows = check(XW01, replace(level, channels={
        **level.channels, "video": np.where(level.channels["video"], running, idle)}))
    assert rows == check(XW01, level)[1]
    assert figures_of(said.out) == pytest.approx(figures_of(check(XW01, level)[0].out), abs=1.3)


def test_an_active_low_line_and_other_names(check):
    right = Recipe(HAN02, pwm=(1, 0.2)).samples()
    names = {"bl_en": "D 3", "pwm": "D4", "vdd": "VDD", "video": "Video"}
    other = replace(right, channels={names.get(name, name): ~row if name in ("bl_en", "pwm")
                                     else row for name, row in right.channels.items()})
    said, rows = check(HAN02, other, "--map", "BL_EN=!d 3", "--map", "pwm=~D4")
    plain, expected = check(HAN02, right)
    assert (rows, figures_of(said.out)) == (expected, figures_of(plain.out))


def test_a_supply_that_never_discharges_has_no_off_time(check):
    samples = Recipe(XW01, analog=VDD).samples()
    samples.channels["vdd"] = np.maximum(samples.channels["vdd"], 0.9)
    assert having(check(XW01, samples)[1], "BROKEN") == {"VDD off time", "VDD fall"}


def rc_cycle(rise, fall=5, floor=0.0, noise=0.03, top=3.3, after=100):
    """VDD through a resistor into a capacitor, on a noisy scope; 10% to 90% is ln 9 of RC."""
    ms = np.arange(0, 20 + after, 0.005)
    up = 1 - np.exp(-np.clip(ms - 20, 0, None) * np.log(9) / rise)
    down = np.exp(-np.clip(ms - 80, 0, None) * np.log(9) / fall)
    return Samples(0.005, {"vdd": np.maximum(top * up * down, floor)
                           + np.random.default_rng(SEED).normal(0, noise, len(ms))})


@cases("panel, samples, broken", {
    "just-fast-enough": (XW01, rc_cycle(9.7, 9.7), set()),
    "just-too-slow": (XW01, rc_cycle(10.4, 10.4), {"VDD rise", "VDD fall"}),
    "a-slow-decay": (XW01, rc_cycle(2, 600, after=400), {"VDD fall"}),
    "steep-from-a-back-fed-floor": (XW01, rc_cycle(0.02, floor=0.45, after=40), {"VDD rise"}),
    "resting-in-a-dip": (CLAA, rc_cycle(2, top=2.97), {"VDD dip"}),
})
def test_real_ramps_are_timed_through_their_noise(check, panel, samples, broken):
    said, rows = check(panel, samples)
    assert having(rows, "BROKEN") == broken and rows["VDD rise"] != "NOT SEEN"


def test_a_window_that_ends_before_the_supply_settles_says_so(check):
    check(XW01, rc_cycle(12, after=18))[0].assert_fails(2, "vdd", "does not settle")


def test_an_input_that_is_high_from_the_start_needs_vdd_too(check):
    samples = Recipe(XW01).samples().cut(50, 800)
    samples.channels["bl_en"][:round(700 / samples.step)] |= True
    said, rows = check(XW01, samples.cut(0, 600))
    assert rows[Rule.UNPOWERED] == "BROKEN" and "First broken at 0.00 ms: inputs" in said.out


def test_noise_is_no_video_and_a_spike_is_no_enable(check):
    rng, right = np.random.default_rng(SEED), Recipe(XW01, analog={"bl_en": (3.3, 0, 0)}).samples()
    running = right.channels["video"] * (1.2 + 0.175 * np.sign(rng.normal(size=right.count)))
    for video, verdict in ((rng.normal(0, 0.03, right.count) + running, "ok"),
                           (rng.normal(0, 0.05, right.count), "BROKEN")):
        rows = check(XW01, replace(right, channels={**right.channels, "video": video}))[1]
        assert rows[Rule.UNLIT] == verdict and (verdict == "BROKEN" or not having(rows, "BROKEN"))

    right.channels["bl_en"][:] = 0
    right.channels["bl_en"][999] = 1.5
    assert check(XW01, right)[0].status == 0


def test_a_legal_ramp_that_may_blow_the_fuse_is_named(check):
    for ms, named in ((0.3, True), (0.6, False)):
        said, _ = check(G116, Recipe(G116, analog={"vled": (12, ms, 2)}).samples())
        assert (said.status, "fuse" in said.out) == (0, named)


def test_the_picture_has_broken_intervals_in_red_and_names_as_text(check, tmp_path):
    samples = Recipe(XW01, {"bl_en+": 150}).samples()
    name = '</text><script>"&\x01'
    samples.channels[name] = samples.channels.pop("bl_en")
    check(XW01, samples, "--map", f"bl_en={name}", "--svg", tmp_path / "out.svg")

    nodes = list(ElementTree.parse(tmp_path / "out.svg").iter())
    colours = {node.text: node.get("fill") for node in nodes if node.text}
    assert colours["T5 150.00"] == "#c01818" != colours["T6 201.00"]
    assert 'BL enable (</text><script>"&\\x01)' in colours
    assert not [node for node in nodes if "script" in node.tag]


def test_the_picture_never_replaces_the_capture(check, tmp_path):
    check(XW01, Recipe(XW01).samples(), "--svg", tmp_path / "sigrok.sr")[0].assert_fails(
        2, "never changed")


@cases("shape", {"straight": lambda ms: np.clip(ms / 6.25, 0, 1),
                 "exponential": lambda ms: 1 - np.exp(-ms.clip(0) / 2.276)})
def test_a_sag_just_after_the_rise_breaks_the_range(tmp_path, shape):
    """Each shape takes 5 ms from 10% to 90%, and is there before 6 ms."""
    ms = np.arange(-50, 100, 0.01)
    for sags, verdict in ((False, "ok"), (True, "BROKEN")):
        volts = np.where(sags & (ms > 7.5) & (ms < 9.5), 2, 3.3 * shape(ms))
        _, rows = check_samples(tmp_path, XW01, Samples(0.01, {"vdd": volts}))
        assert rows["VDD range"] == verdict


@cases("during, after", {"a-sag-that-recovers-in-part": (2, 3.15), "an-overshoot": (3.9, 3.3)})
def test_nothing_hides_in_the_time_that_a_rise_has_to_settle(tmp_path, during, after):
    ms = np.arange(-50, 100, 0.01)
    volts = np.select([ms < 7.5, ms < 9.5], [3.3 * np.clip(ms / 6.25, 0, 1), during], after)
    _, rows = check_samples(tmp_path, XW01, Samples(0.01, {"vdd": volts}))
    assert rows["VDD range"] == "BROKEN"


def test_the_work_grows_in_step_with_the_power_cycles(tmp_path):
    """Counted in lines of Python. Each cycle drops VDD under video."""
    def work(cycles):
        (tmp_path / "in").write_text("Time [ms],vdd,video\n" + "".join(
            f"{600 * n + ms},{levels}\n" for n in range(cycles)
            for ms, levels in ((0, "0,0"), (500, "1,0"), (521, "1,1"), (570, "0,1"))))
        steps = itertools.count()

        def count(*_):
            next(steps)
            return count

        before = sys.gettrace()
        sys.settrace(count)
        try:
            assert panel_notebook("check", tmp_path / "in", "b156xw01").status == 1
        finally:
            sys.settrace(before)
        return next(steps)

    work(2)
    assert work(200) < 2.2 * work(100)
