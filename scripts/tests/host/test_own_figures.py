# SPDX-License-Identifier: GPL-2.0
"""The command, for a class with its datasheet's figures and its timing."""
import json
import re
import shlex
import shutil

import pytest

import schema
from captures import Recipe, check_samples
from command import adapt_text, panel_notebook
from devicetree import Tree
from support import XW03, cases
from systems import Armbian
from test_adapt import BOARD, EDP, source
from test_other_panels import LVDS, NAMES, timing_of
from vboard import TOP

XGA = (65_000_000, 1024, 24, 136, 160, 768, 3, 6, 29)
TIMING = ("--timing", ",".join(map(str, XGA)))
TWELVE_VOLTS = "vdd-range-microvolt=10800000,13200000"


def sets(text):
    return [word for figure in text.split() for word in ("--set", figure)]


@pytest.fixture
def adapt(tmp_path):
    return lambda text, more="", *options, name="lvds": adapt_text(
        tmp_path, BOARD + more, name, *sets(text), *(options or TIMING))


def test_the_manuals_example_is_written_and_reported_as_it_says(build, tmp_path):
    page = (TOP / "Documentation/datasheet.md").read_text()
    command = re.search(r"(?s)\$ sudo panel-notebook install (lvds.*?[^\\])\n", page)[1]
    said, tree = adapt_text(
        tmp_path, BOARD + "&panel { power-supply = <&five>; };",
        *shlex.split(command.replace("\\\n", "")))
    assert timing_of(tree, "/panel") == (*XGA, 0, 0)
    assert [tree.cells("/panel", name) for name in (
        "vdd-to-video-ms", "video-off-to-vdd-off-ms", "vdd-range-microvolt")] == [
        [30, 100], [1, 50], [4_500_000, 5_500_000]]
    assert re.search(r"(?s)(Your figures.*?)\n\.\.\.", page)[1] in said.out
    assert "3.3 V" not in said.out and "7 to 20" not in said.out
    assert schema.complaints(build.source, tmp_path, [tmp_path / "out.dtb"])[0] == []


def test_a_nodes_own_figures_stay_and_are_rounded_to_the_safe_side(adapt, tmp_path):
    _, tree = adapt("vdd-rise-ms=2.1 vdd-to-video-ms=0.01,49.9 video-to-light-ms=200")
    assert (tree.cells("/panel", "vdd-rise-ms"), tree.cells("/panel", "vdd-to-video-ms")) == (
        [3], [1, 49])
    said = panel_notebook("adapt", tmp_path / "out.dtb", "lvds", "-o", tmp_path / "again.dtb",
                          *sets("vdd-off-time-ms=500"))
    assert said.changes == {("/panel", "vdd-off-time-ms")}
    yours, assumed = re.search("Your figures: (.*) Still assumed: (.*) Chang", said.prose).groups()
    assert yours == "vdd-rise-ms=3 vdd-to-video-ms=1,49 video-to-light-ms=200 vdd-off-time-ms=500"
    assert "vdd-fall-ms=30" in assumed and "video-to-backlight" not in assumed

    said = panel_notebook("adapt", tmp_path / "out.dtb", "lvds", "-o", tmp_path / "again.dtb",
                          *TIMING, *sets("vdd-rise-ms=assumed"))
    assert said.changes == {("/panel", "vdd-rise-ms")} and "figures stay: vdd-to" in said.unsettled

    said = panel_notebook("adapt", tmp_path / "out.dtb", "b156xw03", "-o", tmp_path / "again.dtb")
    assert not Tree(tmp_path / "again.dtb").has("/panel", "vdd-rise-ms")


@cases("text, words", {text: (text, words) for text, words in {
    "vdd-off-time-ms=500000": "mean vdd-off-time-ms=500,",
    "vdd-off-time-ms=1sec": "mean vdd-off-time-ms=1000,",
    "vdd-off-time-ms=500ms": "mean vdd-off-time-ms=500,",
    "vdd-off-time-us=500000": "did you mean vdd-off-time-ms?",
    "VDD_RISE_MS=10": "did you mean vdd-rise-ms?",
    "t4=500": "a datasheet's figures are",
    "vdd-rise-ms=500us,10ms": "write vdd-rise-ms=10,",
    "pwm-to-enable-ms=10,180": "write pwm-to-enable-ms=10,",
    "vdd-off-time-ms=3-5s": "write vdd-off-time-ms=3000,",
    "vdd-off-time-ms=500000,1000000": "write vdd-off-time-ms=500,",
    "vdd-rise-ms=100-500us": "write vdd-rise-ms=0.5,",
    "pwm-range-hz=1-20kHz": "mean pwm-range-hz=1000,20000,",
    "vdd-to-video-ms=0-50": "mean vdd-to-video-ms=0,50,",
    "vdd-to-video-ms=500us,50ms": "mean vdd-to-video-ms=0.5,50,",
    "vdd-to-video-ms=45,50": "vdd-rise-ms=10 (assumed), video waits 56.25 ms",
    "vdd-range-microvolt=4.5-5.5V": "mean vdd-range-microvolt=4500000,5500000,",
    "vled-range-microvolt=7000,21000": "mean vled-range-microvolt=7000000,21000000,",
    "pwm-range-hz=0.2,10": "mean pwm-range-hz=200,10000,",
    "pwm-range-hz=200,20k": "mean pwm-range-hz=200,20000,",
    "hpd-to-video-ms=0": "it is for eDP; LVDS has vdd-to-video-ms",
    # These have no sure meaning, so the message ends with what is allowed.
    **dict.fromkeys(("vdd-off-time-ms", "vdd-off-time-ms=nan", "vdd-off-time-ms=1,000",
                     "vdd-off-time-ms=1e3", "vdd-to-video-ms=<50", "vdd-to-video-ms=,50",
                     "vdd-to-video-ms=30,0", "vdd-to-video-ms=20000,0"), "0 to 10000\n"),
    "pwm-range-hz=200,20": "1 to 65535\n",
    "vled-range-microvolt=12V±10%": "0 to 65000000\n",
    **dict.fromkeys(("min-duty-percent=51", "min-duty-percent=60,100"), "0 to 50\n"),
}.items()})
def test_a_slip_gets_its_likely_meaning(tmp_path, text, words):
    panel_notebook("adapt", "none.dtb", "lvds", "-o", tmp_path / "out.dtb",
                   *sets(text)).assert_fails(2, words)


@cases("name, options, words", {
    "figure": ("b156xw03", sets("vdd-rise-ms=5"), "Only a class"),
    "timing": ("b156xw03", TIMING, "Only a class"),
    "mhz": ("lvds", ("--timing", "65.0,1024,24,136,160,768,3,6,29"), "write 65000000"),
    "eight": ("lvds", ("--timing", "65000000,1024,24,136,160,768,3,6"), "nine numbers"),
    "no-sync": ("lvds", ("--timing", "65000000,1024,0,0,320,768,0,0,38"), "whole blanking"),
    "pwm": ("lvds", (*sets("pwm-range-hz=140,240"), "--pwm-hz", "300"), "takes 140 to 240"),
})
def test_a_choice_that_cannot_hold_is_refused(tmp_path, name, options, words):
    panel_notebook("adapt", "none.dtb", name, "-o", tmp_path / "out.dtb",
                   *options).assert_fails(2, words)


def test_a_legal_figure_in_a_likelier_unit_is_not_settled(adapt):
    said, _ = adapt("vdd-off-time-ms=1 vled-to-pwm-ms=10000", "", "--timing",
                    "32500000,1024,24,136,160,768,3,6,29")
    assert all(words in said.unsettled for words in (
        "--set vdd-off-time-ms=1000", "--set vled-to-pwm-ms=10.", "gives 30 Hz"))


OLD_TIMINGS = """/delete-node/ &old_timing; &panel { /delete-property/ data-mapping;
    bus-format = <0x1012>; prepare-delay-ms = <9>;
    display-timings { native-mode = <&second>; first { }; second: second { %s }; }; };
""" % " ".join(f"{name} = <{value}>;" for name, value in zip(NAMES, (*XGA, 1, 0)))


@cases("more, timing, mapping", {
    "panel-timing": ("&old_timing { hfront-porch = <20 40 60>; };",
                     (65_000_000, 1024, 40, 60, 220, 768, 7, 10, 21, 0, 0), "vesa-24"),
    "vendors": (OLD_TIMINGS, (*XGA, 1, 0), "jeida-24"),
    "ldb": ('&source { fsl,data-mapping = "spwg"; fsl,data-width = <18>; };',
            (65_000_000, 1024, 40, 60, 220, 768, 7, 10, 21, 0, 0), "jeida-18"),
})
def test_keep_takes_the_old_timing_size_and_mapping(adapt, more, timing, mapping):
    _, tree = adapt("", more, "--timing", "keep")
    assert timing_of(tree, "/panel") == timing and tree.cells("/panel", "width-mm") == [217]
    assert tree.get("/panel", "data-mapping") == f'"{mapping}"'
    assert not tree.has("/panel", "prepare-delay-ms")


def test_keep_needs_a_timing_and_a_bit_order_that_the_driver_has(adapt):
    adapt("", "&panel { data-mirror; };", "--timing", "keep")[0].assert_fails(2, "data-mirror")
    adapt("", "/delete-node/ &old_timing;", "--timing", "keep")[0].assert_fails(2, "HZ,HACTIVE")


def test_the_board_is_judged_by_the_users_supplies(adapt):
    five = "&panel { power-supply = <&five>; };"
    adapt("", five)[0].assert_fails(1, "5 V")
    assert "10.8 to 13.2 V" in adapt(TWELVE_VOLTS)[0].unsettled
    vled = "vled-range-microvolt=3000000,4200000"
    for options in (TIMING, (*TIMING, "--keep-backlight")):
        adapt(vled, "&light { power-supply = <&five>; };", *options)[0].assert_fails(1, "to 4.2 V")
    assert "it must be 3 to 4.2 V" in adapt(vled)[0].prose

    # A rail that is always on breaks only a maximum.
    volts = "vdd-range-microvolt=4500000,5500000 "
    assert adapt(volts + "vdd-to-video-ms=0", five)[0].announced == {"video off to VDD off"}
    assert not adapt(volts + "vdd-to-video-ms=0 video-off-to-vdd-off-ms=0", five)[0].announced


@cases("name, text, more, period", {
    "nearest": ("lvds", "pwm-range-hz=200,30000", "", 33_334),
    "legal": ("lvds", "pwm-range-hz=200,50000", "", 25_000),
    "lamp": ("lvds-ccfl", "pwm-range-hz=90,150", "", 6_666_667),
    "lamp-at-0": ("lvds-ccfl", "pwm-range-hz=90,150", "&light { pwms = <&pwm 0 0 0>; };", 0),
})
def test_the_pwm_gets_the_nearest_period_of_the_users_range(adapt, name, text, more, period):
    assert adapt(text, more, name=name)[1].cells("/panel", "pwms")[2] == period


@cases("text, is_slow", {"tight": ("vdd-to-video-ms=0,200", True),
                         "roomy": ("vdd-to-video-ms=0,1000", False),
                         "no-maximum": ("vdd-to-video-ms=0", False)})
def test_a_bridge_is_slow_only_for_the_users_maximum(adapt, text, is_slow):
    said, _ = adapt(text, source("lontium,lt9211"))
    assert ("VDD to video" in said.announced) == ("can start 241.25 ms" in said.prose) == is_slow


def test_edp_takes_its_figures_and_keeps_no_shorter_hpd_of_another_panel(adapt):
    more = EDP + "&panel { hpd-absent-delay-ms = <80>; };"
    assert not adapt("hpd-to-video-ms=0", more, name="edp")[1].has("/panel", "hpd-absent-delay-ms")
    assert adapt("hpd-absent-delay-ms=80", more, name="edp")[1].has("/panel", "hpd-absent-delay-ms")


def test_check_judges_by_the_users_figures(tmp_path):
    samples = Recipe(XW03, pwm=(5, 0.08), only=("vdd", "video", "vled", "pwm", "bl_en"),
                     analog={"vdd": (12, 2, 2)}).samples()
    figures = (f"{TWELVE_VOLTS} video-to-backlight-ms=200 enable-off-to-pwm-off-ms=0 "
               "vled-off-to-video-off-ms=200 min-duty-percent=5 rotation=180 ")
    said, found = check_samples(tmp_path, LVDS, samples, *sets(figures + "pwm-range-hz=140,240"))
    assert said.status == 0 and {found[rule] for rule in ("VDD range", "PWM frequency")} == {"ok"}
    assert re.search("given +video to backlight", said.out) and "assumed VDD off time" in said.out
    assert "video to light" not in found and "datasheet: rotation" in said.out

    said, found = check_samples(tmp_path, LVDS, samples, *sets(figures + "vdd-off-time-ms=1001.5"))
    assert (said.status, found["VDD off time"]) == (1, "BROKEN")


def test_install_saves_the_figures_and_amends_one(tmp_path, small_copy):
    system, path = Armbian(tmp_path), tmp_path / "etc/panel-notebook.json"
    shutil.copy(TOP / "scripts/tests/saved-choice-3/figures.json", path)
    saved = json.loads(path.read_text())
    assert panel_notebook("install", "--root", tmp_path).status == 0
    assert Tree(*system.loaded()).cells("/panel", "vdd-off-time-ms") == [500]

    panel_notebook("install", *sets("vdd-off-time-ms=400000"), "--root",
                   tmp_path).assert_fails(2, "=400")
    assert json.loads(path.read_text()) == saved
    assert panel_notebook("install", *sets("vdd-off-time-ms=400"), "--root", tmp_path).status == 0
    tree = Tree(*system.loaded())
    assert (tree.cells("/panel", "vdd-off-time-ms"), tree.cells("/panel", "vdd-to-video-ms")) == (
        [400], [1, 50])
    assert timing_of(tree, "/panel")[1:9] == XGA[1:]
    assert json.loads(path.read_text())["timing"] == saved["timing"]
