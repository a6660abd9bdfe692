# SPDX-License-Identifier: GPL-2.0
"""panel-notebook adapt, adding a panel to a small i.MX6 board that has none."""
import os
import shlex

import pytest

from command import adapt_text, panel_notebook
from devicetree import Tree, differences
from support import cases
from vboard.build import run

BOARD = """/dts-v1/;
/ {
    compatible = "acme,board";
    aliases { gpio0 = &gpio1; };
    ccm { compatible = "fsl,imx6q-ccm"; #clock-cells = <1>; };
    pins: pinctrl { compatible = "fsl,imx6q-iomuxc";
        spare: sparegrp { fsl,pins = <4 0 0 5 0 0>; };
        uart_pins: uartgrp { fsl,pins = <36 0 0 3 0 0>; };
        pwm_pins: pwmgrp { fsl,pins = <80 0 0 2 0 0>; };
    };
    gpio1: gpio@1 { compatible = "fsl,imx6q-gpio"; gpio-controller; #gpio-cells = <2>;
        #interrupt-cells = <2>; gpio-ranges = <&pins 0 0 32>;
        hog { gpio-hog; gpios = <12 0>; }; };
    pwm1: pwm@1 { compatible = "fsl,imx6q-pwm"; #pwm-cells = <3>; pinctrl-0 = <&pwm_pins>;
        status = "disabled"; };
    pwm2: pwm@2 { compatible = "fsl,imx6q-pwm"; #pwm-cells = <2>; };
    serial { pinctrl-0 = <&uart_pins>; };
    leds { led { gpios = <&gpio1 10 0>; }; };
    touch { interrupt-parent = <&gpio1>; interrupts = <11 2>; };
    idle { status = "disabled"; reset-gpios = <&gpio1 13 0>; };
    lcd_3v3: regulator-lcd { compatible = "regulator-fixed"; regulator-name = "lcd";
        gpio = <&gpio1 14 0>; };
    ipu { status = "disabled"; port { ipu_out: endpoint { remote-endpoint = <&ldb_in>; }; }; };
    ldb: ldb { compatible = "fsl,imx6q-ldb"; status = "disabled";
        first: lvds-channel@0 { reg = <0>; status = "disabled";
            #address-cells = <1>; #size-cells = <0>;
            port@0 { reg = <0>; ldb_in: endpoint { remote-endpoint = <&ipu_out>; }; }; };
        lvds-channel@1 { reg = <1>; status = "disabled"; };
    };
};
"""
LIGHT = """/ { light: backlight { compatible = "pwm-backlight"; pwms = <&pwm2 0 1000000>;
    enable-gpios = <&gpio1 15 0>; brightness-levels = <0 100>; num-interpolated-steps = <100>;
    default-brightness-level = <50>; }; };"""
LEAST = ("--source", "ldb", "--wire", "vdd=none")
ALL = ("--source", "ldb", "--wire", "vdd=gpio@1:1", "--wire", "vled=gpio@1:2:low",
       "--wire", "pwm=pwm@1:0:inverted", "--wire", "bl_en=/gpio@1:3", "--wire", "dcr=gpio@1:4")


@pytest.fixture
def adapt(tmp_path):
    return lambda *options, more="", panel="b156xw03", flags=(): adapt_text(
        tmp_path, BOARD + more, panel, *options, flags=flags)


def wire(*wires):
    return [word for text in wires for word in ("--wire", text)]


def test_a_panel_is_added_with_its_switches_and_its_pipeline(adapt):
    said, tree = adapt(*ALL, "--set", "rotation=180", "--set", "off-at-boot")
    assert tree.follow("/ldb/lvds-channel@0/port@4/endpoint", "remote-endpoint") == (
        "/panel/port/endpoint")
    assert all(map(tree.enabled, ("/ipu", "/ldb", "/ldb/lvds-channel@0", "/pwm@1")))
    assert not tree.enabled("/ldb/lvds-channel@1")

    vdd, vled = (tree.follow("/panel", name) for name in ("power-supply", "backlight-supply"))
    assert (tree.cells(vdd, "gpio")[1:], tree.has(vdd, "enable-active-high")) == ([1, 0], True)
    assert (tree.cells(vled, "gpio")[1:], tree.has(vled, "enable-active-high")) == ([2, 1], False)
    assert tree.cells("/panel", "pwms")[1:] == [0, 5_000_000, 1]
    assert tree.cells("/panel", "backlight-enable-gpios")[1:] == [3, 0]
    assert tree.cells("/panel", "dcr-enable-gpios")[1:] == [4, 0]
    assert tree.cells("/panel", "rotation") == [180] and tree.has("/panel", "off-at-boot")

    assert tree.follow(vdd, "pinctrl-0") == "/pinctrl/sparegrp"
    assert "pad of vdd" not in said.unsettled and "pad of bl_en" in said.unsettled


def test_a_second_run_changes_nothing(adapt, tmp_path):
    adapt(*ALL)
    for options in (ALL, ()):
        again = panel_notebook("adapt", tmp_path / "out.dtb", "b156xw03", "-o",
                               tmp_path / "again.dtb", *options)
        assert (again.status, again.changes) == (0, set())


@cases("suffix", {"dtsi": "dtsi", "dtso": "dtso"})
def test_the_source_adds_the_same_nodes(adapt, tmp_path, suffix):
    labelled = "ccm: &{/ccm} { };"
    wanted = adapt(*ALL, more=labelled, flags=("-@",))[1]
    source, built = tmp_path / f"out.{suffix}", tmp_path / "built.dtb"
    assert not panel_notebook("adapt", tmp_path / "in.dtb", "b156xw03", "-o", source, *ALL).status
    if suffix == "dtsi":
        run("dtc", "-q", "-@", "-o", built, "-", stdin=BOARD + labelled + source.read_text())
    else:
        run("dtc", "-q", "-o", tmp_path / "out.dtbo", source)
        run("fdtoverlay", "-i", tmp_path / "in.dtb", "-o", built, tmp_path / "out.dtbo")

    got = Tree(built)
    assert {(path, name) for path, name in differences(wanted, got)
            if path != "/__symbols__" and name != "phandle"
            and got.resolved(path, name) != wanted.resolved(path, name)} == set()


def test_a_missing_choice_lists_the_board_and_a_command_that_works(adapt):
    adapt(more=LIGHT)[0].assert_asks("2 free LVDS outputs", "lvds-channel@1", "pwm@2 ",
                                     "used by backlight", "alias gpio0", "--source OUTPUT")
    said = adapt("--source", "lvds-channel@0", "--set", "label=it's $HOME")[0]
    said.assert_asks("what switches VDD")
    command = shlex.split(said.err.splitlines()[-1].replace("vdd=GPIO:LINE", "vdd=regulator-lcd")
                          .replace("PWM:CHANNEL", "pwm@1:0").replace("GPIO:LINE", "none"))
    done = panel_notebook(*command[1:])
    assert done.status == 0 and """label = "it's $HOME";""" in done.out


@cases("options, words", {
    "led": (wire("bl_en=gpio@1:10"), ("/leds/led holds line 10",)),
    "interrupt": (wire("bl_en=gpio@1:11"), ("/touch holds",)),
    "hog": (wire("vled=gpio@1:12"), ("/gpio@1/hog holds",)),
    "regulator": (wire("vled=gpio@1:14"), ("--wire vled=regulator-lcd",)),
    "pad": (wire("bl_en=gpio@1:9"), ("another function, for /serial",)),
    "no-polarity": (wire("pwm=pwm@2:0:inverted"), ("no cell for a polarity",)),
})
def test_a_pin_that_another_node_holds_is_refused_by_its_name(adapt, options, words):
    adapt(*LEAST, *options)[0].assert_fails(1, *words)


@cases("more, words", {
    "fan": ("/ { fan { pwms = <&pwm1 0 40000 0>; }; };", ("/fan holds channel 0",)),
    "its-pad": ("/ { spi { pinctrl-0 = <&pwm_pins>; }; };", ("/spi holds one of its pads",)),
    "shared-backlight": (LIGHT + "&light { pwms = <&pwm1 0 50000 0>; };"
                         "/ { hdmi { backlight = <&light>; }; };", ("/hdmi uses it too",)),
    "reserved": ('&pwm1 { status = "reserved"; };', ("reserves",)),
})
def test_so_is_a_pwm(adapt, more, words):
    adapt(*LEAST, *wire("pwm=pwm@1:0"), more=more)[0].assert_fails(1, *words)


def test_a_new_node_gets_a_number_if_its_name_is_taken(adapt):
    tree = adapt("--source", "ldb", *wire("vdd=gpio@1:1"),
                 more="/ { regulator-panel-vdd { }; regulator-panel-vdd-1 { }; };")[1]
    assert tree.follow("/panel", "power-supply") == "/regulator-panel-vdd-2"


def test_a_disabled_node_holds_nothing(adapt):
    assert adapt(*LEAST, *wire("bl_en=gpio@1:13"))[0].status == 0


def test_a_backlight_that_holds_the_pwm_is_taken_over_at_its_brightness(adapt):
    said, tree = adapt(*LEAST, *wire("pwm=pwm@2:0"), more=LIGHT)
    assert not tree.enabled("/backlight")
    assert tree.cells("/panel", "pwms")[1:] == [0, 1_000_000]
    assert tree.cells("/panel", "backlight-enable-gpios")[1:] == [15, 0]
    # Duty is the cube of the level, from 5.5% at level 1: half of it is two thirds up.
    assert tree.cells("/panel", "default-brightness") == [pytest.approx(170, abs=2)]
    assert "/sys/class/backlight/backlight becomes /sys/class/backlight/panel," in said.prose


def test_a_disabled_backlight_that_has_the_pwm_brings_its_supply(adapt):
    tree = adapt(*LEAST, *wire("pwm=pwm@2:0"), more=LIGHT + (
        '&light { status = "disabled"; power-supply = <&lcd_3v3>; };'))[1]
    assert tree.follow("/panel", "backlight-supply") == "/regulator-lcd"


def old_panel(more):
    return """/ { panel { compatible = "panel-lvds"; power-supply = <&lcd_3v3>; %s
        port { in: endpoint { remote-endpoint = <&out>; }; }; }; };
        &first { port@4 { reg = <4>; out: endpoint { remote-endpoint = <&in>; }; }; };""" % more


def test_an_overlay_that_cannot_choose_the_clock_says_so_first(adapt, tmp_path):
    """The tree has no symbols."""
    adapt(more=old_panel(""))
    said = panel_notebook("adapt", tmp_path / "in.dtb", "b156xw03", "-o", tmp_path / "out.dtso")
    assert said.status == 0 and "cannot choose the channel's PLL" in said.unsettled
    assert "clock" not in (tmp_path / "out.dtso").read_text()


def test_a_gpio_backlight_keeps_its_line_beside_a_new_pwm(adapt):
    tree = adapt(*wire("pwm=pwm@1:0"), more=old_panel("backlight = <&light>;") + (
        '/ { light: light { compatible = "gpio-backlight"; gpios = <&gpio1 5 1>; }; };'))[1]
    assert tree.cells("/panel", "backlight-enable-gpios")[1:] == [5, 1]
    assert not tree.enabled("/light")


def test_a_new_wire_does_not_hide_that_vdd_is_too_high(adapt):
    more = old_panel("") + ("&lcd_3v3 { regulator-min-microvolt = <5000000>; "
                            "regulator-max-microvolt = <5000000>; };")
    adapt(*wire("vdd=gpio@1:14"), more=more)[0].assert_fails(1, "VDD is 5 V")
    assert "got 5 V" in adapt(*wire("vdd=gpio@1:1"), more=more)[0].unsettled


def test_the_second_half_of_a_dual_link_is_not_free(adapt):
    more = old_panel("") + "&ldb { fsl,dual-channel; };"
    adapt("--source", "lvds-channel@1", more=more)[0].assert_fails(1, "second half")
    assert not adapt("--source", "ldb", more=more)[1].has("/ldb", "fsl,dual-channel")


@cases("status", {"enabled": "okay", "disabled": "disabled"})
def test_a_backlight_can_be_kept(adapt, status):
    said, tree = adapt(*LEAST, "--keep-backlight",
                       more=LIGHT + f'&light {{ status = "{status}"; }};')
    assert tree.enabled(tree.follow("/panel", "backlight")) and not tree.has("/panel", "pwms")
    assert "PWM duty" in said.announced


@cases("options, words", {
    "no-light": ((), "nothing switches the light"),
    "pwms-pad": (wire("pwm=pwm@2:0"), "/pwm@2 has no pin group"),
    "alias": (wire("bl_en=gpio0:1"), "schematics call GPIO1"),
})
def test_what_is_not_settled_comes_first(adapt, options, words):
    assert words in adapt(*LEAST, *options)[0].unsettled


def test_a_wiring_that_is_whole_leaves_nothing_unsettled(adapt):
    assert not adapt("--source", "ldb", *wire("vdd=gpio@1:1", "pwm=pwm@1:0"))[0].unsettled


@cases("options, words", {
    "signal": (wire("video=gpio@1:1"), ("the signals are",)),
    "no-line": (wire("bl_en=gpio@1"), ("NODE:LINE[:low]",)),
    "wrong-flag": (wire("pwm=pwm@1:0:low"), ("NODE:CHANNEL[:inverted]",)),
    "twice": (wire("vdd=gpio@1:1"), ("vdd twice",)),
    "one-line-twice": (wire("bl_en=gpio@1:1", "dcr=gpio@1:1"), ("both name",)),
    "letters": (wire("bl_en=gpio@1:PA3"), ("no letters",)),
    "no-node": (wire("bl_en=gpio9:1"), ("no node gpio9", "no labels")),
    "several-nodes": (wire("pwm=pwm:0"), ("several", "/pwm@1, /pwm@2")),
    "no-gpio": (wire("bl_en=pwm@1:1"), ("not a GPIO controller",)),
    "no-pwm": (wire("pwm=gpio@1:0"), ("not a PWM",)),
    "no-regulator": (wire("vled=gpio@1"), ("not a regulator",)),
    "past-the-bank": (wire("bl_en=gpio@1:32"), ("its last is 31",)),
    "past-the-channel": (wire("pwm=pwm@1:1"), ("its last is 0",)),
    "hpd-on-lvds": (wire("hpd=gpio@1:1"), ("no HPD",)),
    "kept-and-wired": (("--keep-backlight", *wire("pwm=pwm@1:0")), ("--keep-backlight",)),
    "none-to-keep": (("--keep-backlight",), ("no backlight",)),
    "property": (("--set", "status=okay"), ("the properties are",)),
    "rotation": (("--set", "rotation=45"), ("0, 90, 180 or 270",)),
    "clock": (("--set", "clock-frequency=70"), ("65 to 80 MHz",)),
    "flag": (("--set", "off-at-boot=0"), ("takes no value",)),
    "no-dimming": (("--set", "default-brightness=9"), ("needs a PWM",)),
})
def test_a_wrong_choice_gets_one_line(adapt, tmp_path, options, words):
    adapt(*LEAST, *options)[0].assert_fails(2, *words)
    assert os.listdir(tmp_path) == ["in.dtb"]


def test_a_node_that_is_no_output_is_not_taken_for_one(adapt):
    adapt("--source", "serial", "--wire", "vdd=none")[0].assert_asks("/serial is not an LVDS")


def test_another_source_is_said_not_to_be_covered(adapt):
    adapt("--source", "bridge", more='/ { bridge { compatible = "lontium,lt9211"; }; };')[
        0].assert_fails(2, "not covered")


def test_an_overlay_is_applied_first(adapt, tmp_path):
    dtbo = tmp_path / "vendor.dtbo"
    run("dtc", "-q", "-o", dtbo, "-", stdin="""/dts-v1/; /plugin/;
        &{/} { screen { compatible = "panel-lvds"; power-supply = <&lcd_3v3>;
            port { in: endpoint { remote-endpoint = <&out>; }; }; }; };
        &first { port@4 { reg = <4>; out: endpoint { remote-endpoint = <&in>; }; }; };""")
    adapt("--overlay", dtbo)[0].assert_fails(2, "no symbols")
    adapt("--overlay", tmp_path / "in.dtb")[0].assert_fails(2, "is a whole tree")

    run("dtc", "-q", "-@", "-o", tmp_path / "in.dtb", "-", stdin=BOARD)
    said = panel_notebook("adapt", tmp_path / "in.dtb", "b156xw03", "-o", tmp_path / "out.dtb",
                          "--overlay", dtbo)
    assert said.status == 0
    assert Tree(tmp_path / "out.dtb").get("/screen", "compatible") == '"auo,b156xw03"'


def test_text_from_an_argument_stays_text(adapt, tmp_path):
    evil = '"; }; / { evil; }; /* \033[2J'
    tree = adapt(*LEAST, "--set", f"label={evil}")[1]
    said = panel_notebook("adapt", tmp_path / "in.dtb", "b156xw03", "-o", tmp_path / "out.dtsi",
                          *LEAST, "--set", f"label={evil}")
    run("dtc", "-q", "-o", tmp_path / "built.dtb", "-",
        stdin=BOARD + (tmp_path / "out.dtsi").read_text())
    built = Tree(tmp_path / "built.dtb")
    assert built.get("/panel", "label") == tree.get("/panel", "label")
    assert not built.has("", "evil") and "\033" not in said.out
    assert "\033" not in adapt("--source", evil)[0].err + adapt("--set", f"label={evil}")[0].err
