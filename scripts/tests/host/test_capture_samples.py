# SPDX-License-Identifier: GPL-2.0
"""The files in capture-files/, each with its right result."""
from typing import NamedTuple

import pytest

from command import figures_of, having, panel_notebook, rows_of
from panel_notebook.rule import Rule
from support import cases
from vboard import TOP

FOLDER = TOP / "scripts/tests/capture-files"
ENABLE_ALONE = "vled=none pwm=none"
T2, T3, HZ = "VDD to video", "video to backlight", "PWM frequency"


class Right(NamedTuple):
    maps: str = ""
    broken: set = set()  # and no other rule
    verdicts: dict = {}
    figures: dict = {}
    words: tuple = ()
    panel: str = "b156xw03"


def kilohertz(channel):
    return Right(f"pwm={channel}", verdicts={HZ: "ok"}, figures={HZ: 1000, "PWM duty": 30})


RIGHT = {
    "lvds-late-clock.csv": Right(ENABLE_ALONE, {T2, T3, Rule.UNLIT}),
    "lvds-driven-without-vdd.csv": Right(ENABLE_ALONE, {Rule.UNPOWERED}, {T2: "ok", T3: "ok"}),
    # This leg too rests at 1.4 V before VDD rises.
    "lvds-20mhz-limit.csv": Right(ENABLE_ALONE, {Rule.UNPOWERED}, dict.fromkeys(
        (T2, T3, Rule.UNLIT), "NOT SEEN"), words=("no swing", "bandwidth")),
    "sigrok-dedup.csv": Right(figures={T2: 50}, words=("900 ms", "steps of 100 us")),
    "sigrok-numeric-names.csv": Right("vdd=0 video=1", figures={T2: 60}),
    "rounded-times-false-ok.csv": Right("pwm=CH1", {HZ}, figures={HZ: 25_000}),
    "pwm-5hz.csv": Right(broken={HZ}, figures={HZ: 5, "PWM duty": 50}),
    "screen-1200-points.csv": Right(verdicts={HZ: "NOT SEEN", "PWM duty": "NOT SEEN"},
                                    words=("undersampled", "1 MS/s")),
    "one-noisy-sample.csv": Right(verdicts={"VDD range": "TOO CLOSE"}, words=("noise",)),
    "rigol-ds1204b.csv": Right("vdd=2 vled=CH4", figures={"VDD range": 3.3, "VLED range": 12},
                               words=("vdd=CH2",)),
    "dsview-dso-mv.csv": Right("pwm=@1", figures={"PWM high": 3.31}, panel="g116han01"),
    "saleae2-first-row-off-grid.csv": Right(words=("steps of 2 us",)),
    "dumpoff.vcd": Right(figures={"VDD off time": 1100}, words=("from 700.10 to 701.00 ms",)),
    # Four samples a period could be an alias.
    "keysight-empty-first-rows.csv": Right("pwm=1", verdicts={HZ: "TOO CLOSE"}, figures={HZ: 250},
                                           words=("line 4 has an empty cell",)),
    "saleae2-iso.csv": kilohertz("@1"),
    "rigol-ds1102d.csv": kilohertz("@1"),
    "lecroy.csv": kilohertz("Ampl"),
    "owon-hds.csv": kilohertz("@1"),
    "keysight-infiniium-xy.csv": kilohertz("Channel_2"),
    "openhantek.csv": kilohertz("CH1")._replace(words=("pwm=CH1 ",)),
    "pico-sv.csv": kilohertz("Kanal_A"),
    "bitselect.vcd": Right(figures={T2: 50, HZ: 200}),
}


def check(name, panel, maps):
    return panel_notebook("check", FOLDER / name, panel,
                          *(f"--map={entry}" for entry in maps))


@cases("name", {name: name for name in RIGHT})
def test_a_sample_file_gives_its_right_result(name):
    right = RIGHT[name]
    said = check(name, right.panel, right.maps.split())
    rows, figures = rows_of(said.out), figures_of(said.out)
    assert said.status == (1 if right.broken else 0), said.err
    assert having(rows, "BROKEN") == right.broken
    assert {rule: rows[rule] for rule in right.verdicts} == right.verdicts
    assert {rule: figures[rule] for rule in right.figures} == pytest.approx(right.figures, rel=1e-4)
    assert all(word in said.prose for word in right.words), said.out


def test_a_rate_does_not_say_the_unit_of_uneven_times():
    check("rate-line-added.csv", "b156xw03", []).assert_fails(2, "'Time' does not say its unit")


@cases("name, channel", {
    "by-number": ("pico-sv.csv", "1"),
    "whole-heading": ("dsview-dso-mv.csv", "0 (Unit: mV)"),
    "heading-up-to-its-unit": ("openhantek.csv", "CH1 /"),
})
def test_a_channel_answers_to_other_names(name, channel):
    assert figures_of(check(name, "b156xw03", [f"pwm={channel}"]).out)[HZ] == 1000
