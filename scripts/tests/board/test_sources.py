# SPDX-License-Identifier: GPL-2.0
"""Behind mainline's drivers for TI's bridges, and behind the quirks of the others."""
from dataclasses import replace

import pytest

from panel_notebook.rule import Rule
from support import (CLAA, CYCLE, G116, HAN02, MODESET, OVERHEAD, RAMP, XW01, XW03, assert_clean,
                     assert_legal, between, calls, cases, dimmest, duties, floor, overruns, splash)
from vboard import bench, demo
from vboard.board import Board
from vboard.guest import KERNEL_REPORT

pytestmark = pytest.mark.newest
TWICE = MODESET + "dpms_cycle; brightness 1; status; client_stop"
ALL_PINS = ("hpd", "bl_en", "pwm")


@cases("panel", {panel.name: panel for panel in (XW01, XW03, CLAA)},
       quick=["b156xw03"])
def test_the_sn65dsi83_keeps_every_rule(build, folder, panel):
    if OVERHEAD and panel != XW03:
        pytest.skip("the sanitizers use up what the bridge leaves of this panel's 50 ms")
    report, faults = demo.show(build, panel, folder, "sn65dsi83")
    assert not faults, report
    assert "driver:" not in report


@cases("board", {
    "own-pins": Board(HAN02, on_bridge=ALL_PINS),
    "own-pins-no-refclk": Board(G116, on_bridge=ALL_PINS, refclk=False),
    "no-hpd-no-refclk": Board(HAN02, hpd="no-hpd", refclk=False),
    "hpd-unnamed": Board(G116, hpd="unwired", hpd_ms=150),
    "outside-aux-bus": Board(HAN02, on_bridge=("hpd",), aux_bus=False),
}, quick=["own-pins"], once=["own-pins-no-refclk"])
def test_the_sn65dsi86_lights_the_panel_in_silence(boot, board):
    """Its GPIOs ignore a second direction, and without refclk its AUX needs the modeset."""
    # Without refclk its driver divides by 0 Hz to read the PWM, as pwm_get() makes it do.
    # 32-bit arm prints a trace and goes on. No other report may come.
    unclocked = "pwm" in board.on_bridge and not board.refclk
    run = boot(replace(board, source="sn65dsi86"), TWICE, may_warn=unclocked)
    divisions = run.log.count("__div64_32 [ti_sn65dsi86] from ti_sn_pwm_get_state")
    assert len(KERNEL_REPORT.findall(run.log)) == divisions
    assert_legal(run)
    assert run.messages == []
    assert "ERROR" not in run.log and "[00]" not in run.log
    assert len(run.trace.rises(*board.stages)) == 2
    assert not any(run.trace.level(pin) for pin in ("vdd", *board.stages))
    assert duties(run.trace.named("pwm"))[-2] == dimmest(0.05)
    assert f"EDID: {'matches' if board.aux_bus else 'not wired'}" in run.shown("status")
    assert bool(between(run, "probe", "probed", "eeprom")) == (board.refclk and board.aux_bus)


@pytest.mark.stress
def test_the_sn65dsi86s_pins_work_after_it_has_slept(boot):
    """It is in reset then, and its driver does not restore their directions."""
    board = Board(HAN02, source="sn65dsi86", on_bridge=ALL_PINS)
    run = boot(board, MODESET + "vboard hooks; suspend_for 3; client_stop")
    assert_legal(run)
    assert run.messages == []
    assert [event.high for event in between(run, "suspend", "resumed", "bridge_en")] == [0, 1]
    assert all(run.trace.level(pin, run.trace.marks("resumed")[0]) for pin in board.stages)


@pytest.mark.stress
def test_the_sn65dsi86_adds_only_its_own_time(boot):
    board = Board.typical(HAN02, "sn65dsi86")
    run = boot(board, bench.scenario())
    times, floors = bench.measure(run.trace, board), bench.floors_of(HAN02)
    own = bench.bridges_time(run.trace)
    assert times.light == floor(floors.light + own, 2 + 3 * OVERHEAD)
    assert times.off_to_on == floor(floors.off_to_on + own, 3 + 3 * OVERHEAD)


@cases("board", {
    "hpd-at-the-source": Board(HAN02, hpd="source"),
    "hpd-gpios": Board(HAN02),
    "no-hpd": Board(G116, hpd="no-hpd"),
    "splash": splash(Board(HAN02)),
}, quick=["hpd-at-the-source", "splash"])
def test_a_source_that_learns_the_link_during_probe_gets_to(boot, board):
    run = boot(replace(board, source="like-mtk"), TWICE)
    assert_clean(run)
    assert run.trace.level("video", run.trace.marks("blank")[0])
    assert "EDID: matches" in run.shown("status")


@pytest.mark.stress
def test_a_source_may_load_a_module_inside_the_probe(boot):
    """From an asynchronous probe the kernel would warn, as it can deadlock."""
    run = boot(Board(HAN02, hpd="source", source="like-msm"), TWICE)
    assert_clean(run)
    assert between(run, "probe", "probed", "eeprom")


def test_on_the_platform_bus_probe_waits_for_nothing(boot):
    run = boot(Board(HAN02, aux_bus=False, ddc=True), "load_panel; sleep 2; mark later")
    assert run.trace.marks("probed")[0] - run.trace.marks("probe")[0] < 20 + 40 * OVERHEAD
    assert not between(run, "probe", "later")


def test_a_panel_that_no_modeset_follows_goes_off_again(boot):
    run = boot(Board(HAN02), "load_panel; sleep 3")
    assert run.trace.falls("vdd")[0] - run.trace.named("eeprom")[-1].ms == floor(990, 110)


def test_aux_that_needs_video_is_read_then_and_not_waited_for(boot):
    """Each transfer takes 250 ms to fail, and the helpers would try the DPCD 32 times."""
    run = boot(Board(G116, source="like-tegra"), TWICE)
    assert_clean(run)
    assert run.trace.marks("probed")[0] - run.trace.rises("hpd")[0] < 3000
    assert "[00]" not in run.log
    assert "EDID: matches" in run.shown("status")


@cases("vdd, attach", {"shared": ("fixed", "vboard 'share 1'"), "always-on": ("always-on", ":")},
       quick=["shared"])
def test_a_source_that_holds_vdd_may_read_the_dpcd_before_prepare(boot, vdd, attach):
    run = boot(Board(G116, vdd=vdd, source_params="reads_dpcd_first=1"),
               f"load_panel; sleep 3; {attach}; sleep 1; load_display; client_start; client_stop")
    assert_legal(run, lambda check: check.overdue)
    assert run.trace.rises("video")


def test_a_pulled_up_hpd_does_not_let_a_source_at_the_dpcd(build, boot):
    if "dpcd_set_powered" not in (build.source / "include/drm/display/drm_dp_helper.h").read_text():
        pytest.skip("this kernel cannot close an AUX channel")
    assert_clean(boot(Board(HAN02, source="like-mtk", hpd="source", hpd_ms=150,
                            params="hpd_false_ms=150"), TWICE))


def test_aux_that_fails_with_video_too_gets_one_message(boot):
    run = boot(Board(HAN02), "param stuck aux; load_panel; mark quiet; light; dark; light; dark")
    assert_legal(run)
    assert run.messages == ["cannot read DPCD: -ETIMEDOUT"]
    assert "cannot read DPCD" in run.log.partition("mark quiet")[2]


def test_enable_before_prepare_lights_the_panel_after_video(boot):
    """As anx6345_bridge_enable() calls them. A disable in time leaves it dark."""
    run = boot(Board(HAN02, aux_bus=False), """
        load_panel; vboard enable prepare; sleep 1; mark lit; dark
        vboard enable prepare disable; usleep 300000; vboard unprepare; sleep 1""")
    assert_legal(run, lambda check: check.overdue and check.at > run.trace.falls("video")[1])
    assert run.messages == []
    assert [result for _, _, result in calls(run, "enable")] == [0, 0]
    assert len(run.trace.rises("bl_en")) == 1
    assert run.trace.level("bl_en", run.trace.marks("lit")[0])


def test_video_that_outlasts_the_panel_calls_breaks_one_rule(boot):
    """No panel callback comes before such a source's video, so nothing cures it."""
    run = boot(Board(XW01, source="like-sun4i"), TWICE)
    assert run.verdict.broken == [Rule.UNPOWERED]
    assert {check.at for check in run.verdict.checks if not check.kept} == {
        *run.trace.rises("video"), *run.trace.falls("vdd")}
    assert run.trace.rises("vdd")[1] - run.trace.rises("video")[1] == pytest.approx(410, abs=15)


def ramp(label, ms, name="startup-delay-us"):
    return f"&{label} {{ {name} = <{ms * 1000}>; }};"


@cases("board, rule, least_ms, limit, cause", {
    "slow-start": (Board(XW01, source="like-tc358775"), "VDD to video", 75, 50, "slow to start"),
    "slow-stop": (Board(XW03, source_params="stop_ms=510"),
                  "video off to VDD off", 510, 50, "slow to unprepare"),
    "long-ramp": (Board(XW03, overrides=ramp("vdd", 100)), "VDD to video", 130, 90, "start-up"),
    "always-on": (Board(XW01, vdd="always-on"), "VDD to video", 1000, 50, "always on"),
    "always-on-edp": (Board(HAN02, vdd="always-on"),
                      "video off to VDD off", 1000, 500, "always on"),
}, quick=["slow-start"], once=["slow-stop"])
def test_a_broken_maximum_is_told_once(boot, board, rule, least_ms, limit, cause):
    run = boot(board, "load_panel; sleep 1; load_display; client_start; "
                      "dpms_off; sleep 1; dpms_on; dpms_off; sleep 1; dpms_on; client_stop")
    assert_legal(run, lambda check: check.overdue)
    said_rule, ms, said_limit, said_cause = overruns(run)[0]
    # An LVDS panel that is always on breaks both of its maxima.
    told = 1 + (board.vdd == "always-on" and not board.panel.edp)
    assert (said_rule, said_limit, len(run.messages)) == (rule, limit, told)
    assert ms == floor(least_ms, 30 + 200 * OVERHEAD * (least_ms == 1000))
    assert cause in said_cause


def test_one_broken_maximum_hides_no_other(boot):
    run = boot(Board(XW01, source_params="start_ms=60 stop_ms=70"),
               MODESET + "dpms_cycle; dpms_cycle; client_stop")
    assert [rule for rule, *_ in overruns(run)] == ["VDD to video", "video off to VDD off"]


@cases("board, to_video, to_pwm", {
    "equal": (Board(XW01, overrides=ramp("vdd", 10)), RAMP, 0),
    "shorter": (Board(XW03, overrides=ramp("vdd", 4) + ramp("vled", 4)), RAMP + 30, RAMP + 10),
    "longer": (Board(XW03, vdd="pmic", overrides=ramp("vdd", 15, "regulator-enable-ramp-delay")
                     + ramp("vled", 18)), 15 + 30, 18 + 10),
    "the-parents": (Board(XW01, vdd="fed", overrides=ramp("vdd", 9) + ramp(
        "vdd_parent", 6, "regulator-enable-ramp-delay")), RAMP, 0),
    "unheeded": (Board(XW01, vdd="pmic", overrides=ramp("vdd", 10)), RAMP, 0),
    "before-an-enable-line": (Board(XW01, enable_line=True, overrides=ramp("vdd", 10)), RAMP, 0),
}, quick=["the-parents"])
def test_a_declared_ramp_and_the_datasheets_count_once(build, boot, board, to_video, to_pwm):
    run = boot(board, CYCLE)
    assert_clean(run)
    # With fsleep(), the regulator core itself sleeps up to a quarter, or two ticks, too long.
    loose = "fsleep(delay)" in (build.source / "drivers/regulator/core.c").read_text()
    slack = 1 + 8 * loose
    assert run.trace.rises("video")[0] - run.trace.rises("vdd")[0] == floor(to_video, slack)
    assert run.trace.rises("pwm")[0] - run.trace.rises("vled")[0] == floor(to_pwm, slack)
