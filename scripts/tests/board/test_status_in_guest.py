# SPDX-License-Identifier: GPL-2.0
"""panel-notebook status, run in the guest, on a fault of each kind."""
import pytest

from support import G116, HAN02, MODESET, XW01, XW03, splash, version
from vboard.board import Board

pytestmark = pytest.mark.once


def ask(name, options=""):
    return (f"show {name} sh -c 'panel-notebook status {options} 2>&1; "
            "echo exit status $?'\n")


def assert_says(run, name, status, *words):
    said = "\n".join(run.shown(name))
    assert said.endswith(f"exit status {status}"), said
    assert [word for word in words if word not in said] == [], said


def test_from_a_panel_that_was_never_lit_to_one_whose_clock_moves(boot):
    run = boot(Board(XW03, ddc=True), "load_panel; load_display\n" + ask("unlit")
               + "client_start; client_stop; client_start\n" + ask("lit", "--verbose")
               + "param clock_divided_by 2\n" + ask("halved")
               + "client_stop\n" + ask("blanked"))
    assert_says(run, "unlit", 1, "card0-LVDS-1, disabled", "has never been on", "modetest")
    assert_says(run, "lit", 0, "card0-LVDS-1, enabled", "Light:     on", "70 MHz on pixel",
                "Note:      source: supply power not found",
                f"module: {version()}", f"command: {version()}", "pwms: on", "VDD to video: ",
                XW03.edid[:16].hex(" "), "virtual board", "Initialized arcpgu")
    assert_says(run, "halved", 1, "35 MHz on pixel, and AUO B156XW03 takes 65 to 80 MHz")
    assert_says(run, "blanked", 0, "was on, and the display is now blanked")


def test_a_splash_that_no_modeset_took_over(boot):
    run = boot(splash(Board(HAN02)), "load_panel; load_display\n" + ask("said"))
    assert_says(run, "said", 1, "the bootloader's picture")


def test_a_bridge_whose_pll_does_not_lock(boot):
    run = boot(Board(XW03, source="sn65dsi83"),
               "echo 1 >/sys/module/vboard_ti/parameters/pll_fails; " + MODESET + ask("said"),
               may_warn=True)
    assert_says(run, "said", 1, "failed to lock PLL", "the bridge gets no clock")


def test_harmless_messages_are_notes(boot):
    run = boot(Board(G116, edid=b"", period=65535, params="pwm_only_period=65535"),
               MODESET + ask("said"))
    assert len(run.messages) == 2
    assert_says(run, "said", 0, "Note:      EDID is absent", "Chromebook", "Complaint: none")


def test_another_drivers_backlight_at_level_0(boot):
    run = boot(Board(XW01, external=True), MODESET + "brightness 0\n" + ask("said"))
    assert_says(run, "said", 1, "off, as the brightness is 0")
