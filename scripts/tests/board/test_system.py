# SPDX-License-Identifier: GPL-2.0
"""Suspend, shutdown, deferral and removal."""
from dataclasses import replace

import pytest

from panel_notebook import Failure
from panel_notebook.rule import Rule
from support import (HAN02, MODESET, XW01, XW03, asks_orientation_at_attach, assert_clean,
                     assert_legal, assert_released, between, calls, cases,
                     each_link_and_backlight, floor, splash)
from vboard.board import Board

each_order = pytest.mark.parametrize("hooks", [
    "first", *(pytest.param(order, marks=pytest.mark.stress) for order in ("last", "missing"))])


def boot_lit(boot, board, hooks, scenario, ends_with):
    return boot(replace(board, hooks_last=hooks == "last"),
                MODESET + "vboard hooks; " * (hooks == "first") + scenario, ends_with=ends_with)


def assert_order(run, hook, hooks):
    """The test means nothing unless the controller's hook ran where it was put."""
    marks = run.trace.marks(f"controller-{hook}")
    assert len(marks) == (hooks != "missing")
    assert all(run.trace.level("bl_en", at) == (hooks == "first") for at in marks)


@each_order
@each_link_and_backlight
def test_suspend_and_then_restart_while_lit(boot, board, hooks):
    """No white, lit screen without video, and no off time waited twice."""
    run = boot_lit(boot, board, hooks, "suspend_for 30; dump_coverage; reboot -f", "mark reset")
    assert_legal(run)
    assert run.messages == []
    assert_order(run, "suspend", hooks)
    assert_order(run, "shutdown", hooks)

    suspend, resumed = run.trace.marks("suspend")[0], run.trace.marks("resumed")[0]
    for at in (suspend + 10_000, run.trace.marks("reset")[0]):
        assert not any(run.trace.level(pin, at) for pin in board.stages)
        assert run.trace.level("vdd", at) == (hooks == "missing")
    assert all(run.trace.level(pin, resumed) for pin in board.stages)

    if hooks != "missing":
        woke = run.trace.marks("controller-resume")[0]
        assert run.trace.rises("vdd")[-1] - woke < 20
        off_time = board.panel.limits["VDD off time"].minimum
        assert run.trace.marks("reset")[0] - run.trace.falls("vdd")[-1] == floor(off_time, 50)


@pytest.mark.stress
@each_order
@cases("board", {"lvds-external": Board(XW01, external=True), "edp-own": Board(HAN02)},
       quick=["edp-own"])
def test_power_off_while_lit_waits_no_off_time(boot, board, hooks):
    run = boot_lit(boot, board, hooks, "dump_coverage; poweroff -f", "mark power-off")
    assert_legal(run)
    assert_order(run, "shutdown", hooks)
    assert not any(run.trace.level(pin) for pin in board.stages)
    assert run.trace.level("vdd") == (hooks == "missing")
    assert run.trace.marks("power-off")[0] - run.trace.falls("bl_en")[-1] < 250


def test_a_lingering_rail_falls_for_suspend_and_restart(boot):
    run = boot(Board(HAN02), """
        load_panel; vboard prepare unprepare; suspend_for 5; light; dark
        vboard prepare unprepare; reboot -f""", ends_with="mark reset")
    assert_legal(run)
    assert run.trace.falls("vdd")[0] - run.trace.marks("suspend")[0] < 100
    assert not run.trace.level("vdd")


@cases("board, providers", {
    "own": (Board(XW03, enable_line=True, ddc=True, vdd="pmic", vled="pmic"), {
        "vboard-supply/regulator-vdd": "power-supply", "vboard-gpio/gpio": "enable-gpios",
        "vboard-ddc/i2c": "ddc-i2c-bus", "vboard-supply/regulator-vled": "backlight-supply",
        "vboard-pwm/pwm": "pwms"}),
    "external": (Board(HAN02, ("pwm",), external=True, vdd="pmic"), {
        "pwm-backlight/backlight": "backlight", "vboard-gpio/gpio": "hpd-gpios"}),
})
def test_probe_defers_on_each_provider(boot, board, providers):
    """Without fw_devlink, which would hold the probe back itself."""
    run = boot(board, f"""
        for provider in {' '.join(providers)}; do
            driver=/sys/bus/platform/drivers/${{provider%/*}}
            echo ${{provider#*/}} >$driver/unbind
            load_panel; usleep 100000
            show reason cat /sys/kernel/debug/devices_deferred
            show registered find /sys/kernel/debug/panel-notebook /sys/class/backlight \\
                -mindepth 1 ! -name backlight
            mark arrives; echo ${{provider#*/}} >$driver/bind; sleep 1
            light; dark; rmmod panel-notebook
        done""", kernel_args="fw_devlink=off")
    assert_clean(run)

    reasons = [line.split()[-1] for line in run.shown("reason") if "panel-notebook" in line]
    assert reasons == list(providers.values())
    assert run.shown("registered") == []
    for probe, arrives in zip(run.trace.marks("probe"), run.trace.marks("arrives")):
        assert not run.trace.named("rail", "vled", "pwm", after=probe, before=arrives)
    assert len(run.trace.rises(*board.stages)) == len(providers)


@cases("provider", {"pwm": "vboard-pwm/pwm", "ddc": "vboard-ddc/i2c",
                    "vled": "vboard-supply/regulator-vled", "gpio": "vboard-gpio/second-gpio"},
       quick=["pwm"], once=["gpio"])
def test_a_deferral_moves_no_pin_of_a_splash(boot, provider):
    """The PWM stops when it is freed, and the GPIO controller lets go of its lines."""
    driver, device = provider.split("/")
    board = Board(XW03, ddc=True, vled="pmic", overrides="""
        / { second: second-gpio { compatible = "vboard,gpio"; gpio-controller;
                                  #gpio-cells = <2>; }; };
        &panel { backlight-enable-gpios = <&second 4 0>; };""",
                  params="pwm_stops_when_freed=1 gpio_drops_when_freed=1")
    run = boot(splash(board), f"""
        cd /sys/bus/platform/drivers/{driver}; echo {device} >unbind
        load_panel; show waits cat /sys/kernel/debug/devices_deferred
        echo {device} >bind; usleep 100000; status; mark bound""", kernel_args="fw_devlink=off")
    assert "cannot get" in str(run.shown("waits"))
    assert "state: splash" in run.shown("status")
    assert not between(run, "probe", "bound")


@cases("board", {"lvds": Board(XW01), "edp": Board(HAN02)})
def test_removal_is_refused_while_a_display_uses_the_panel(build, boot, board):
    # Otherwise the panel hears nothing of the display until its connector is probed.
    first_use = ":" if asks_orientation_at_attach(build) else "reprobe"
    run = boot(board, f"""
        try() {{ if rmmod panel-notebook 2>/dev/null; then say "$1: gone"; fi; }}
        load_panel; load_display; {first_use}; try attached
        client_start; try lit
        show knobs find /sys/bus/*/drivers/panel-notebook -name '*bind'
        dpms_cycle; client_stop; try dark
        unload_display; try unused""")
    assert_clean(run)
    assert [run.shown(when) for when in ("attached", "lit", "dark", "knobs")] == [[]] * 4
    assert run.shown("unused") == ["gone"]


def test_removing_the_aux_source_leaves_the_panel_off(boot):
    run = boot(Board(HAN02), """
        source=/sys/bus/platform/drivers/vboard-source
        load_panel; light; echo source >$source/unbind; vboard 'video 0'; mark gone
        echo source >$source/bind; usleep 100000
        vboard prepare unprepare; echo source >$source/unbind; mark lingered
        rmmod panel-notebook; sleep 5; mark end""")
    # The source leaves with its video still running.
    gone = run.trace.marks("gone")[0]
    assert_legal(run, lambda check: check.rule == Rule.UNPOWERED and check.at < gone)
    assert_released(run)
    assert not run.trace.level("vdd", gone)
    assert run.trace.falls("vdd")[-1] - calls(run, "unprepare")[0][1] < 100
    assert not between(run, "lingered", "end")


def test_a_panel_that_loses_a_provider_ignores_its_display(build, boot):
    if "drm_panel_get(panel)" not in (build.source / "drivers/gpu/drm/bridge/panel.c").read_text():
        pytest.skip("this kernel's panel bridge is freed with the panel")
    run = boot(Board(XW03, ddc=True), MODESET + """
        echo pwm >/sys/bus/platform/drivers/vboard-pwm/unbind; mark gone
        dpms_cycle; reprobe; client_stop; mark end""")
    assert not any(run.trace.level(pin) for pin in ("vdd", *run.board.stages))
    assert not between(run, "gone", "end")


def test_a_leak_would_be_reported(build, boot):
    if not build.has("DEBUG_KMEMLEAK"):
        pytest.skip("needs kmemleak: make test-debug")
    with pytest.raises(Failure, match="unreferenced object"):
        boot(Board(XW01), "load_panel; vboard leak; rmmod panel-notebook")


def test_a_hundred_probes_leak_nothing(build, boot):
    if not build.has("DEBUG_KMEMLEAK"):
        pytest.skip("needs kmemleak: make test-debug")
    # Each probe polls HPD, so an early one saves time.
    run = boot(Board(HAN02, enable_line=True, hpd_ms=15), """
        source=/sys/bus/platform/drivers/vboard-source
        load_panel; mkfifo /silent; exec 5<>/silent
        for cycle in $(seq 100); do
            echo source >$source/unbind; echo source >$source/bind
            until [ -e /sys/class/backlight/aux-source ]; do read -t 0.01 _ <&5 || :; done
            mark bound
            case $cycle in *0) usleep 50000; light; dark; esac
        done
        rmmod panel-notebook""")
    assert_clean(run)
    assert len(run.trace.marks("bound")) == 100
    assert len(run.trace.rises("bl_en")) == 10
