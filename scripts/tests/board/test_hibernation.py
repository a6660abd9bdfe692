# SPDX-License-Identifier: GPL-2.0
"""Two boots on one swap disk. The second runs a loader, which then restores the first's image."""
from dataclasses import replace

import pytest

from support import (CLAA, G116, HAN02, MODESET, XW01, XW03, assert_clean, assert_legal,
                     assert_released, cases, floor, is_lit, splash, with_hooks)
from vboard.board import Board

NO_DRIVER = ":"


def hibernate(boot, board, first, lit, loader):
    board, hooks = with_hooks(board, first)
    if board.hooks_last and "load_display" not in loader:
        # Without a display, the loader's hooks would have nothing to suspend.
        loader = f"echo controller-hooks >/sys/bus/platform/drivers/vboard-hooks/unbind; {loader}"
    blank, unblank = ("", "") if lit else ("dpms_off; ", "dpms_on; ")
    return boot(board, f"{MODESET}{hooks}{blank}hibernate; status; {unblank}mark lit; client_stop",
                loader=loader.replace("HOOKS", hooks))


def assert_as_left(run, lit):
    restored = run.trace.marks("restored")[0]
    assert [run.trace.level(pin, restored) for pin in run.board.stages] == [lit] * len(
        run.board.stages)
    assert is_lit(run, run.trace.marks("lit")[0])
    assert not any(run.trace.level(pin) for pin in ("vdd", *run.board.stages))
    if run.board.vdd != "always-on":
        assert_released(run)
    assert run.messages == []


@pytest.mark.stress
@cases("board, lit, first", {
    "lvds-lit-display": (Board(XW01), True, "display"),
    "lvds-lit-panel": (Board(XW01, enable_line=True), True, "panel"),
    "edp-lit-display": (Board(HAN02, enable_line=True, inverted=True), True, "display"),
    "edp-lit-panel": (Board(HAN02), True, "panel"),
    "lvds-blank-panel": (Board(CLAA, external=True), False, "panel"),
    "edp-blank-display": (Board(G116), False, "display"),
}, quick=["lvds-lit-display"])
def test_the_off_time_follows_the_loaders_last_edge(boot, board, lit, first):
    """The loader lights the panel, and cuts VDD as it hands over."""
    run = hibernate(boot, board, first, lit, MODESET + "HOOKS")
    assert_clean(run)
    assert_legal(run.before)
    assert_as_left(run, lit)
    assert len(run.trace.rises("vdd")) == 2
    if lit:
        off_time = board.panel.limits["VDD off time"].minimum
        woke = run.trace.marks("controller-resume")[-1]
        assert run.trace.rises("vdd")[1] - woke == floor(off_time - 20, 22)


@pytest.mark.stress
@cases("board, lit, first", {
    "edp-blank-panel": (Board(HAN02), False, "panel"),
    "lvds-lit-display": (Board(XW03, params="pwm_trusts_core=1"), True, "display"),
    "lvds-blank-display-external": (Board(XW01, external=True), False, "display"),
    "edp-lit-panel-pmic": (
        Board(G116, vdd="pmic", vled="pmic", params="pwm_write_only=1"), True, "panel"),
}, quick=["lvds-lit-display"])
def test_a_splash_that_no_driver_ended_goes_out_in_order(boot, board, lit, first):
    """On LVDS the loader stops the firmware's video, as most display drivers do at probe."""
    loader = NO_DRIVER if board.panel.edp else "vboard 'video 0'"
    run = hibernate(boot, splash(board), first, lit, loader)
    woke = run.trace.marks("restore")[0]
    assert is_lit(run, woke)
    assert_as_left(run, lit)
    # VDD has then been up without video for too long, by the loader's fault.
    # Linux 6.1's pwm-backlight stops just the PWM as it resumes, a moment before the driver
    # switches it on and off again.
    dark = min(at for at in run.trace.falls(*board.stages) if at > woke)
    assert_legal(run, lambda check: not board.panel.edp and (
        check.at < woke or check.overdue or (board.external and dark <= check.at < dark + 1)))
    assert ("state: video" if lit else "state: inherited") in run.shown("status")


@cases("board", {"switched": replace(splash(Board(HAN02)), enable_line=False),
                 "always-on": splash(Board(HAN02, vdd="always-on"))}, once=["switched"])
def test_vdd_stays_under_video_that_the_loader_left_running(boot, board):
    """The loader has the panel's driver, which puts the light out, but no display driver."""
    run = hibernate(boot, board, "panel", False, "load_panel")
    assert_legal(run)
    assert_as_left(run, False)
    assert len(run.trace.falls("vdd")) == 1
    assert "state: inherited" in run.shown("status")


@cases("board, cycles", {"lvds": (Board(XW03), 2), "edp": (Board(HAN02), 1),
                         "external": (Board(CLAA, external=True), 2)},
       once=["edp", "external"])
def test_a_rail_that_a_boot_leaves_on_may_be_off_all_the_same(boot, board, cycles):
    """The regulator cannot tell. LVDS starts over from a fall that is sure, and nothing flashes."""
    rails = ("rail",) if board.external else ("rail", "vled")
    run = hibernate(boot, replace(board, on_at_boot=rails), "display", True, MODESET)
    handover = run.trace.marks("restore")[0]
    # Before that, the rails are up from the start with no video.
    assert_legal(run, lambda check: check.at < handover)
    assert_as_left(run, True)
    assert len([at for at in run.trace.rises("vdd") if at > handover]) == cycles


@pytest.mark.once
def test_a_panel_that_the_display_kept_prepared_is_powered_again(boot):
    """Its video is gone, and the regulator wrongly takes VDD for on."""
    run = boot(Board(HAN02, hpd="no-hpd"), "load_panel; light; hibernate; vboard enable; mark lit; "
               "dark", loader=NO_DRIVER)
    assert_clean(run)
    assert_as_left(run, False)
