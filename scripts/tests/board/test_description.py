# SPDX-License-Identifier: GPL-2.0
import re

import pytest

import refusals
from support import (CYCLE, G116, MODESET, PINS, XW01, XW03, assert_clean, cases, modes)
from vboard.board import Board, timing_node

# MEDIA_BUS_FMT_* and DRM_BUS_FLAG_DE_HIGH
JEIDA_18, JEIDA_24, DE_HIGH = "0x1010", "0x1012", "0x2"
SHOW = MODESET + "show connector cat /connectors; vboard info timings; client_stop"


def test_wrong_descriptions_are_refused_with_one_line(boot):
    run = boot(refusals.board_with_all(),
               "load_panel; show bound find /sys/bus/*/drivers/panel-notebook -name '*wrong*'\n"
               "rmmod panel-notebook")

    for name, wrong in refusals.WRONG.items():
        lines = re.findall(rf"panel-notebook wrong-{name}: error -EINVAL: (.*)", run.log)
        assert len(lines) == 1, name
        assert all(word in lines[0] for word in wrong.words), lines[0]
    assert len(run.messages) == len(refusals.WRONG) + 1
    assert [line for line in run.messages if "B156XW01" in line and "aux-bus" in line]
    assert run.shown("bound") == []
    assert not run.trace.named(*PINS)


def test_the_boards_clock_gets_legal_blanking_at_60_hz(boot):
    """For an SoC that cannot make the panel's own clock."""
    run = boot(Board(XW01, properties="clock-frequency = <74250000>;"), SHOW)
    assert_clean(run)
    [(timing, flags)] = modes(run)
    htotal, vtotal = sum(timing[1:5]), sum(timing[5:])
    assert 1396 <= htotal <= 2047 and 776 <= vtotal <= 1023
    assert 74_250_000 / htotal / vtotal == pytest.approx(60, abs=0.01)
    assert run.trace.named("pclk")[0].args == ("74250000",)
    assert run.trace.named("timings")[0].args[1:4] == ("74250000",) * 3
    assert run.trace.named("info")[0].args == ("6", JEIDA_18, DE_HIGH)


def test_a_legal_panel_timing_and_jeida_24_are_taken(boot):
    timing = (76_000_000, 1366, 64, 64, 66, 768, 10, 10, 20)
    run = boot(Board(XW03, overrides='&panel { data-mapping = "jeida-24"; '
                     f"{timing_node(timing, 'vsync-active = <1>;')} }};"), SHOW)
    assert_clean(run)
    assert modes(run) == [(timing, "nhsync, pvsync; type: preferred, driver")]
    assert run.trace.named("info")[0].args == ("6", JEIDA_24, DE_HIGH)


@cases("name, code, warned", {"known": ("rgb666-padded", "0x1015", False),
                              "unknown": ("wrong-rgb", JEIDA_18, True)}, quick=["known"])
def test_a_parallel_port_gets_its_own_format(boot, name, code, warned):
    """vc4_dpi takes the connector's for that of its pins, whatever encoder follows."""
    run = boot(Board(XW01, properties=f'parallel-format = "{name}";'), SHOW)
    assert run.trace.named("info")[0].args == ("6", code, DE_HIGH)
    assert ["parallel-format: ignored" in line for line in run.messages] == [True] * warned


def test_an_edp_panel_gives_its_depth_and_no_bus_format(boot):
    """The TC358767 would take a format for that of its own input."""
    run = boot(Board(G116), "load_panel; load_display; reprobe; vboard info")
    assert run.trace.named("info")[0].args == ("8", "0x0", "0x0")


def adjustable(label, minimum, now, maximum):
    return (f"&{label} {{ regulator-min-microvolt = <{minimum}>; microvolt = <{now}>; "
            f"regulator-max-microvolt = <{maximum}>; }};")


@cases("overrides, settings", {
    "set-to-typical": (adjustable("vdd", 1_800_000, 1_800_000, 5_000_000)
                       + adjustable("vled", 3_000_000, 24_000_000, 24_000_000),
                       ["3300000", "12000000"]),
    "unknown-or-legal": ("&vdd { /delete-property/ regulator-min-microvolt; microvolt = <0>; "
                         "/delete-property/ regulator-max-microvolt; };"
                         + adjustable("vled", 3_000_000, 7_000_000, 24_000_000), []),
})
def test_a_voltage_is_set_only_when_it_is_wrong(boot, overrides, settings):
    run = boot(Board(XW03, vdd="pmic", vled="pmic", overrides=overrides), CYCLE)
    assert_clean(run)
    events = run.trace.named("volts", before=run.trace.rises("vdd")[0])
    assert [event.args[1] for event in events] == settings
