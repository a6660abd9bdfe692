# SPDX-License-Identifier: GPL-2.0
"""The classes, each with a made-up panel."""
from dataclasses import replace

import pytest

from command import panel_notebook
from panel_notebook import rules
from panel_notebook.edid import Timing
from panel_notebook.panels import CLASSES, with_edid
from support import (HAN02, MODESET, OVERHEAD, RAMP, SLOW_RAMP, XW03, assert_clean, assert_legal,
                     assert_released, cases, floor, is_lit, limits_of, modes)
from vboard import bench, guest, made_up
from vboard.board import Board, timing_node
from vboard.build import Build, copy_sources
from vboard.sheets import SHEETS

LVDS, LAMP, EDP = made_up.PANELS.values()
SHOW = MODESET + "show connector cat /connectors; vboard info; status; client_stop; sleep 2"
# Twice, as neither the message nor the pulse may come again.
STAYS_OFF = """
    load_panel; load_display; reprobe; reprobe; show modes cat /sys/class/drm/card0-*/modes
    vboard prepare || :; status
"""
VESA_24 = "0x1011"


def assert_keeps_its_datasheets(run):
    """Each sheet of the class's kind judges the same run."""
    panel = run.board.panel
    sheets = [sheet for sheet in SHEETS.values() if sheet["link"] == panel.link
              and (sheet["backlight"] == "CCFL") == panel.is_lamp
              and sheet["kind"] in ("notebook", "tablet")]
    assert sheets
    for sheet in sheets:
        verdict = rules.judge(replace(panel, limits=limits_of(sheet)), run.trace, run.board.wiring)
        assert verdict.faults == [], sheet["model"]


@cases("panel, light, blank, off", {
    "lvds": (LVDS, 341.25, 300 + 1, SLOW_RAMP + 1000),
    "lvds-ccfl": (LAMP, 311.26, 300 + 1, SLOW_RAMP + 1000),
    "edp": (EDP, 405, 260 + 100, RAMP + 1300),
}, quick=["lvds"], once=["lvds-ccfl", "edp"])
def test_a_class_lights_with_the_edids_mode_at_its_floor(boot, panel, light, blank, off):
    board = Board(panel, ddc=not panel.edp, period=None if panel.is_lamp else 0)
    run = boot(board, bench.scenario() + "; show connector cat /connectors; vboard info")
    assert_clean(run)
    assert run.verdict.faults == []
    assert_keeps_its_datasheets(run)
    assert bench.measure(run.trace, board) == (floor(light), floor(blank),
                                               floor(blank + off + light, 3))
    syncs = {"lvds": "phsync, nvsync", "lvds-ccfl": "nhsync, nvsync", "edp": "phsync, pvsync"}
    assert modes(run) == [(panel.timing, f"{syncs[panel.name]}; type: preferred, driver")]
    assert run.trace.named("info")[0].args[0] == ("8" if panel.edp else "6")
    assert {round(1e9 / int(event.args[1])) for event in run.trace.named("pwm")} == {210}


@cases("board, pulses", {
    "own-supply": (Board(LVDS, ddc=True, params="eeprom_has_supply=1"), 0),
    "timing": (Board(LVDS, ddc=True, overrides=f"&panel {{ {timing_node(LVDS.timing)} }};"),
               0),
    "half-speed": (Board(LVDS, ddc=True, params="i2c_khz=50"), 1),
    "late-and-worn": (Board(LVDS, ddc=True, params=f"eeprom_ms={25 - OVERHEAD}",
                            edid=b"\1" + LVDS.edid[1:]), 1),
}, quick=["late-and-worn"], once=["own-supply", "timing"])
def test_only_an_eeprom_on_vdd_costs_a_pulse(boot, board, pulses):
    run = boot(board, SHOW)
    assert_clean(run)
    assert len(run.trace.rises("vdd")) == 1 + pulses
    assert [timing for timing, _ in modes(run)] == [LVDS.timing]


@pytest.mark.repeats
@cases("board, pulses", {"lvds": (Board(LVDS, ddc=True), 1), "edp": (Board(EDP), 0)})
def test_a_class_wakes_lit_with_no_second_pulse(boot, board, pulses):
    run = boot(board, MODESET + "vboard hooks; suspend_for 6; reprobe; mark lit; client_stop")
    assert_clean(run)
    assert is_lit(run, run.trace.marks("lit")[0])
    assert len(run.trace.rises("vdd")) == 2 + pulses


@cases("board, cause, pulses", {
    "slow-bus": (Board(LVDS, ddc=True, params="i2c_khz=10"), "absent or corrupt", 1),
    "corrupt": (Board(LAMP, ddc=True, edid=LAMP.edid[:60] + b"\x55" + LAMP.edid[61:]),
                "absent or corrupt", 1),
    "not-wired": (Board(LVDS), "not wired", 0),
    "monitor": (Board(LVDS, ddc=True, edid=made_up.monitor(["1920x1080"]),
                      params="eeprom_has_supply=1"), "a desktop monitor's", 0),
    "other-link": (Board(LVDS, ddc=True, edid=EDP.edid), "an eDP panel's", 1),
    "edp-corrupt": (Board(EDP, edid=EDP.edid[:70]), "absent or corrupt", 1),
}, once=["slow-bus", "edp-corrupt"])
def test_without_a_mode_the_panel_stays_off(boot, board, cause, pulses):
    run = boot(board, STAYS_OFF + "sleep 2")
    assert_legal(run, lit=False)
    assert_released(run)
    assert run.messages == [f"no mode, as the EDID is {cause}: give panel-timing"]
    assert run.shown("modes") == [] and "mode: none" in run.shown("status")
    rises, falls = run.trace.rises("vdd"), run.trace.falls("vdd")
    assert len(rises) == pulses and not run.trace.rises("video")
    assert board.panel.edp or all(fall - rise <= 50 for rise, fall in zip(rises, falls))


def test_one_of_the_five_is_told_its_compatible_and_a_far_clock_its_distance(boot):
    panel = replace(with_edid(CLASSES["lvds"], XW03.edid), clock_mhz=(80, 80))
    run = boot(Board(panel, ddc=True, properties="clock-frequency = <80000000>;"), SHOW)
    assert_legal(run)
    assert run.messages == [
        "EDID has the name or code of AUO B156XW03; if the label agrees, use auo,b156xw03",
        "clock-frequency: 80000 kHz is more than 10% from the EDID's 70000"]
    assert [timing for timing, _ in modes(run)] == [XW03.timing._replace(hz=80_000_000)]


def test_edp_finds_its_mode_in_a_third_block_and_goes_on_with_a_foreign_edid(boot):
    timings = bytes([2, 3, 4, 0]) + made_up.descriptor(EDP.timing)
    edid = made_up.edid(b"", made_up.LVDS_INPUT, extensions=[b"\xff", timings])
    run = boot(Board(EDP, edid=edid, source_params="aux_ends_with_probe=1"), SHOW)
    assert_legal(run)
    assert run.messages == ["EDID seems to be an LVDS panel's; going on"]
    assert [timing for timing, _ in modes(run)] == [EDP.timing]


TWO_CHANNELS = """
    &bridge { compatible = "ti,sn65dsi84"; };
    &bridge_ports { port@3 { reg = <3>; out_b: endpoint { remote-endpoint = <&in_b>; }; }; };
    &panel {
        /delete-node/ port;
        ports {
            #address-cells = <1>; #size-cells = <0>;
            port@0 { reg = <0>; dual-lvds-odd-pixels;
                panel_in: endpoint { remote-endpoint = <&bridge_out>; }; };
            port@1 { reg = <1>; dual-lvds-even-pixels;
                in_b: endpoint { remote-endpoint = <&out_b>; }; };
        };
    };
"""
WIDE = made_up.panel("lvds", Timing(138_500_000, 1920, 48, 32, 80, 1080, 3, 5, 23))
SHOW_FORMAT = MODESET + "vboard info; show format grep ^18: /sys/kernel/debug/regmap/*/registers"


@pytest.mark.repeats
def test_mainlines_sn65dsi84_sends_vesa_24_on_the_two_channels_that_adapt_links(boot, tmp_path):
    board = Board(WIDE, source="sn65dsi83", overrides='&bridge { compatible = "ti,sn65dsi84"; };')
    guest.compile_tree(board.device_tree(), tmp_path)
    said = panel_notebook("adapt", tmp_path / "board.dtb", "lvds", "-o", tmp_path / "out.dtsi",
                          "--timing", ",".join(map(str, WIDE.timing)), "--channels", "2",
                          "--set", "data-mapping=vesa-24")
    assert said.status == 0, said.err
    run = boot(replace(board, overrides=board.overrides + (tmp_path / "out.dtsi").read_text()),
               SHOW_FORMAT + "; show clocks grep ^0a: /sys/kernel/debug/regmap/*/registers")
    # The bridge's own waits leave no room within the class's 50 ms.
    assert_legal(run, excuse=lambda check: check.overdue)
    assert run.trace.named("info")[0].args[:2] == ("8", VESA_24)
    assert run.trace.named("pclk")[0].args == ("138500000",)
    # Bit 4 would be one channel; bits 3 and 2 are 24 bits on each, and 1 and 0 JEIDA's order.
    assert int(run.shown("format")[0].split()[1], 16) & 0x1f == 0x0c
    # Bits 3 to 1 give the range of each channel's clock, and 2 stands for 62.5 to 87.5 MHz.
    assert int(run.shown("clocks")[0].split()[1], 16) >> 1 & 7 == 2


NEW_ENTRY = """static const struct nb_panel_desc acme_wide = {
    .name = "Acme Wide", .edid_name = "WIDE", .edid_id = 1,
    .connector_type = DRM_MODE_CONNECTOR_LVDS,
    .mode = { DRM_MODE("", 0, 138500, 1920, 1968, 2000, 2080, 0, 1080, 1083, 1088, 1111, 0,
                       DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_NVSYNC) },
    .bus_format = MEDIA_BUS_FMT_RGB888_1X7X4_SPWG, .bus_flags = DRM_BUS_FLAG_DE_HIGH, .bpc = 8,
    .delay = class_lvds.delay, .mode_limits = NB_ANY_MODE,
};
const struct of_device_id nb_of_match[] = {
    { .compatible = "acme,wide", .data = &acme_wide },"""


@pytest.mark.once
def test_an_entry_with_8_bits_two_channels_and_a_positive_sync_needs_no_code(build, boot, tmp_path):
    copy_sources(tmp_path)
    table = tmp_path / "drivers/desc/panels.c"
    table.write_text(table.read_text().replace("const struct of_device_id nb_of_match[] = {",
                                               NEW_ENTRY))
    (mine := Build(build.kernel, tmp_path)).make("")
    run = boot(Board(WIDE, source="sn65dsi83",
                     overrides=TWO_CHANNELS + '&panel { compatible = "acme,wide"; };'),
               SHOW_FORMAT, files={f"lib/modules/{build.release}/{mine.module.name}": mine.module})
    assert_legal(run, excuse=lambda check: check.overdue)
    assert run.trace.named("info")[0].args[:2] == ("8", VESA_24)
    # As above; and bits 6 and 5 make the horizontal and the vertical sync negative.
    assert int(run.shown("format")[0].split()[1], 16) & 0x7f == 0x2c


@cases("board, ms", {
    "late": (Board(EDP, hpd_ms=1900), 1900),
    "false-at-first": (Board(EDP, properties="hpd-reliable-delay-ms = <100>;",
                             params="hpd_false_ms=40"), 100),
    "absent": (Board(EDP, hpd="no-hpd", hpd_ms=280, properties="hpd-absent-delay-ms = <300>;"),
               RAMP + 300),
}, quick=["false-at-first"], once=["absent"])
def test_hpd_gets_its_time(boot, board, ms):
    run = boot(board, "load_panel; sleep 3; light; dark")
    assert_clean(run)
    assert run.trace.rises("video")[0] - run.trace.rises("vdd")[-1] == floor(ms + 50)


@pytest.mark.repeats
def test_status_prints_the_command_that_settles_a_class(boot):
    run = boot(Board(with_edid(CLASSES["edp"], HAN02.edid)), MODESET + """
        show said panel-notebook status; client_stop""")
    said = "\n".join(run.shown("said"))
    assert "edp --edid /sys/class/drm/card0-eDP-1/edid -o" in said and "assumed" in said
    assert "use auo,b156han02" in said and "Clock:     141 MHz" in said
