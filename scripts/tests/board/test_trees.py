# SPDX-License-Identifier: GPL-2.0
"""Device trees as people write them, and the user's other ways to choose a mode."""
import re
from dataclasses import replace

import pytest

from support import (CLAA, CYCLE, G116, HAN02, MODESET, RAMP, XW01, XW03, assert_clean,
                     assert_legal, cases, durations, floor, modes, overruns)
from vboard import TOP
from vboard.board import LINES, Board, timing_node

SHOW = MODESET + "show connector cat /connectors; vboard info; client_stop"
RELEASED = {path.stem: path for path in sorted(TOP.glob("scripts/tests/binding-1/*.dtsi"))}


def volts(label, microvolt):
    return (f"&{label} {{ regulator-min-microvolt = <{microvolt}>; "
            f"regulator-max-microvolt = <{microvolt}>; }};")


@cases("board, waits", {"hard-wired": (Board(XW01, vdd="none"), 0),
                        "on-enable-gpios": (Board(XW01, vdd="none", enable_line=True),
                                            400 + 2 * RAMP),
                        "edp": (Board(HAN02, vdd="none"), 0)}, quick=["on-enable-gpios"])
def test_vdd_needs_no_regulator(boot, board, waits):
    run = boot(board, CYCLE + "light; dark; rmmod panel-notebook")
    assert_legal(run)
    assert len(run.messages) == len(overruns(run)) <= (not board.enable_line)
    assert len(run.trace.rises(*board.stages)) == 2
    assert durations(run, "prepare")[1] == pytest.approx(waits, abs=6)


@cases("overrides, said", {
    "vdd": (volts("vdd", 2_800_000),
            "power-supply: gives 2800 mV, but the panel needs 3000 to 3600"),
    "vled": (volts("vled", 3_300_000),
             "backlight-supply: gives 3300 mV, but the panel needs 7000 to 20000"),
}, quick=["vdd"])
def test_a_supply_declared_too_low_gets_one_warning(boot, overrides, said):
    """Once, though the probe defers after it has seen the supply."""
    run = boot(Board(XW03, overrides=overrides), """
        cd /sys/bus/platform/drivers/vboard-pwm; echo pwm >unbind
        load_panel; echo pwm >bind; usleep 100000; light; dark""", kernel_args="fw_devlink=off")
    assert_legal(run)
    assert run.messages == [said]


def test_a_tree_written_for_panel_lvds_binds_in_silence(boot):
    """The AUO panels follow DE, so they need no syncs."""
    timing = (70_000_000, 1366, 20, 0, 54, 768, 17, 0, 23)
    more = "hsync-active = <1>; de-active = <1>; pixelclk-active = <0>;"
    run = boot(Board(XW03, external=True, properties=(
        'width-mm = <344>; height-mm = <193>; data-mapping = "jeida-18"; status = "okay"; '
        'pinctrl-names = "default"; pinctrl-0 = <>; ' + timing_node(timing, more))), SHOW)
    assert_clean(run)
    assert modes(run) == [(timing, "phsync, nvsync; type: preferred, driver")]
    # DRM_BUS_FLAG_DE_HIGH, and both DRM_BUS_FLAG_*_DRIVE_NEGEDGE.
    assert int(run.trace.named("info")[0].args[2], 16) == 0x2 | 0x8 | 0x80


def test_panel_lvds_passes_over_a_fallback_that_has_no_timing(boot):
    """sun4i sends LVDS only to a node with that compatible."""
    run = boot(Board(XW01, overrides='&panel { compatible = "auo,b156xw01", "panel-lvds"; };'),
               "modprobe panel-lvds; " + CYCLE)
    assert_clean(run)
    assert "panel-lvds panel: " in run.log


def test_one_line_names_all_that_is_ignored(boot):
    run = boot(Board(XW01, overrides=f"""&panel {{
        prepare-delay-ms = <20>; reset-gpios = <&gpio 3 0>; power-suply = <&vdd>; pwm = <1>;
        bootph-all; wrong-a+b; display-timings {{ }};
        {timing_node(XW01.timing, "hsync-activ = <0>;")} }};"""), CYCLE)
    assert_legal(run)
    [line] = run.messages
    assert sorted(line.removeprefix("ignoring ").split(", ")) == [
        "display-timings", "hsync-activ", "power-suply", "prepare-delay-ms", "pwm", "reset-gpios",
        "wrong-a+b"]


def test_a_disabled_backlight_with_nothing_in_its_place_is_named(boot):
    run = boot(Board(XW01, (), properties="backlight = <&old>;", overrides=(
        '/ { old: backlight { compatible = "pwm-backlight"; status = "disabled"; }; };')), CYCLE)
    assert run.messages == ["ignoring backlight (its node is disabled)"]
    assert run.trace.rises("video")


def test_a_positive_sync_is_named_on_the_panel_that_minds(boot):
    run = boot(Board(CLAA, properties=timing_node(CLAA.timing, "vsync-active = <1>;"),
                     overrides="/ { wrong-for-the-schema { }; };"), CYCLE)
    assert_legal(run)
    assert run.messages == [
        "panel-timing: has a positive sync, but CPT CLAA156WA01A needs negative ones"]


@cases("panel, mode, said", {
    "too-fast": (XW01, "1366x768@100", r"clock in kHz is 1\d{5}, allowed 65000 to 90000"),
    "another-size": (XW03, "1024x768", "hactive is 1024, allowed 1366 to 1366"),
    "interlaced": (XW01, "1366x768@50i", "allowed only progressive"),
    "too-wide": (CLAA, "1366x768@52", r"htotal is 17\d\d, allowed 1414 to 1700"),
    "the-panels-own": (CLAA, "1366x768@60", None),
    "legal-but-made-up": (XW01, "1366x768@55", None),
}, quick=["too-fast"])
def test_a_mode_on_the_command_line_is_judged_once(boot, panel, mode, said):
    run = boot(Board(panel), "load_panel; load_display; reprobe; reprobe",
               kernel_args=f"video=LVDS-1:{mode}")
    assert len(run.messages) == bool(said)
    assert all(re.fullmatch(f"video=: {said}", line) for line in run.messages)


@pytest.mark.stress
@cases("board, way", {"firmware": (Board(XW03), "firmware"),
                      "debugfs": (Board(G116), "debugfs")})
def test_an_edid_override_shows_and_its_legal_mode_is_offered(boot, tmp_path, board, way):
    """Its first mode is at 50 Hz, or a little more; its second is too slow."""
    native, edid = board.panel.timing, bytearray(board.panel.edid)
    hz = 65_000_000 if board.panel == XW03 else 117_850_000
    legal = (hz, *native[1:8], native[8] + 90 * (board.panel == XW03))
    edid[72:90] = edid[54:72]
    edid[54:56], edid[72:74] = (hz // 10000).to_bytes(2, "little"), (4000).to_bytes(2, "little")
    edid[60] = sum(legal[6:])
    edid[127] = -sum(edid[:127]) % 256
    (tmp_path / "edid").write_bytes(edid)

    give = "cat /lib/firmware/my.edid >/sys/kernel/debug/dri/0/$connector/edid_override"
    run = boot(board, f"""
        load_panel; load_display; {give if way == 'debugfs' else ':'}
        reprobe; show connector kms -c; show edid od -An -v -tx1 /sys/class/drm/card0-*/edid""",
               files={"lib/firmware/my.edid": tmp_path / "edid"},
               kernel_args="drm.edid_firmware=my.edid" * (way == "firmware"))
    assert run.messages == []
    assert bytes.fromhex(" ".join(run.shown("edid"))) == edid
    assert [timing for timing, _ in modes(run)] == [native, legal]


@pytest.mark.once
@cases("example", RELEASED)
def test_the_examples_of_binding_1_boot_unchanged(boot, example):
    text = example.read_text()
    panel = next(panel for panel in (XW01, XW03, CLAA, HAN02, G116) if panel.compatible in text)
    external = "backlight = " in text
    stages = ("pwm",) if external else tuple(stage for stage, name in (
        ("vled", "backlight-supply"), ("pwm", "pwms"), ("bl_en", "enable-gpios = <&gpio3"),
        ("bl_en", "backlight-enable-gpios = <&gpio1")) if name in text)
    board = Board(panel, stages, external=external, dcr="dcr-" in text, inverted=" 1>" in text,
                  hpd="gpio" if "hpd-gpios" in text else "no-hpd", aux_bus=False,
                  properties="off-at-boot;" * ("off-at-boot" in text))

    # The labels and line numbers that the examples use lead to the virtual board's parts.
    lines = ", ".join(f"<{number} 0 &gpio {LINES.index(line)} 0>" for number, line in (
        (2, "hpd"), (4, "bl_en"), (5, "dcr"), (19, "bl_en")))
    panel_path = "/source/aux-bus/panel" if "aux-bus" in text else "/panel"
    link = (f"remote-endpoint = <&{{{panel_path}/port/endpoint}}>" if "endpoint" in text
            else "/delete-property/ remote-endpoint")
    run = boot(replace(board, overrides=f"""
        /delete-node/ &panel;
        lvds_out: &source_out {{ {link}; }};
        edp_out: &source_out {{ }}; reg_3v3: &vdd {{ }}; reg_panel_3v3: &vdd {{ }};
        pwm1: &pwm {{ }}; i2c2: &ddc {{ }}; {'reg_panel_12v: &vled { };' * ('vled' in stages)}
        / {{ gpio1: gpio3: nexus {{ #gpio-cells = <2>; gpio-map = {lines}; }}; }};
        {'&source' if 'aux-bus' in text else '/'} {{ {text} }};"""),
               CYCLE, kernel_args="fw_devlink=off")
    assert_legal(run, lit=bool(stages))
    assert run.messages == []
    assert len(run.trace.rises("video")) == len(run.trace.falls("vdd")) == 1
    assert durations(run, "unprepare") == [floor(0, 1)]


def test_a_dcr_line_that_cannot_rise_is_named(boot):
    run = boot(Board(XW03, ("bl_en",), dcr=True), CYCLE)
    assert_legal(run)
    assert run.messages == ["dcr-enable-gpios: stays low, as DCR needs the PWM"]
    assert not run.trace.rises("dcr")
