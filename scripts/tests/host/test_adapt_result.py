# SPDX-License-Identifier: GPL-2.0
"""panel-notebook adapt: the check of the finished tree, its report's opening, and two channels."""
from pathlib import Path

import pytest

import schema
from command import adapt_text, panel_notebook
from devicetree import Tree
from mainline import compile_board
from panel_notebook.adapt import Unfit, read, verify
from panel_notebook.adapt.plan import Plan
from support import XW03, cases
from test_adapt import BOARD, source
from vboard import TOP

WIDE = ("--timing", "138500000,1920,48,32,80,1080,3,5,23")
TWO = (*WIDE, "--channels", "2")


@pytest.fixture
def adapt(tmp_path):
    def run_it(name, *options, panel="b156xw03", more=""):
        text = (TOP / f"scripts/tests/trees/{name}.dts").read_text() if name else BOARD
        return adapt_text(tmp_path, text + more, panel, *options)
    return run_it


@cases("path, words", {"controller": ("/vop", "/vop is disabled"),
                       "endpoint": ("/lvds/ports/port@0/endpoint@2", "no endpoint"),
                       "subsystem": ("/display-subsystem", "/display-subsystem is disabled"),
                       "pwm": ("/pwm", "/pwm has no status"),
                       "behind-a-switch": ("/pinctrl/gpio0", "/regulator-panel-vdd would wait")})
def test_the_check_needs_only_the_tree(adapt, tmp_path, path, words):
    """So it finds what a step has failed to enable."""
    adapt("rockchip-vendor", "--wire", "vdd=gpio0:C6", "--wire", "pwm=pwm:0")
    tree = read.load(Path(tmp_path / "out.dtb"))
    verify.check(Plan(True), tree.find("/panel"), XW03)
    tree.find(path).properties["status"] = b"disabled\0"
    with pytest.raises(Unfit, match=words):
        verify.check(Plan(True), tree.find("/panel"), XW03)


NO_PWM = "&light { /delete-property/ pwms; };"
PI = '/ { compatible = "raspberrypi,4-model-b"; }; &{/dsi} { compatible = "brcm,bcm2711-dsi1"; };'
DSI86 = """/delete-node/ &out; /delete-node/ &{/panel};
    &{/bridge} { compatible = "ti,sn65dsi86"; };"""


@cases("name, more, options, words", {
    "no-pwms": ("", NO_PWM, ("--keep-backlight",), "/backlight has no pwms"),
    "no-level": ("", "&light { /delete-property/ default-brightness-level; };",
                 ("--keep-backlight",), "no default-brightness-level"),
    "no-name": ("", "&vled { /delete-property/ regulator-name; };", (), "no regulator-name"),
    "two-voltages": ("", "&vdd { regulator-max-microvolt = <3600000>; };", (), "single voltage"),
    "no-input": ("crtc-disabled", "/delete-node/ &b_in; /delete-node/ &l_out;", (),
                 "links no display controller"),
    "pis-lanes": ("dsi-burst", PI, (), "4 DSI lanes, and this Raspberry Pi has 2"),
})
def test_a_tree_that_would_stay_dark_is_not_written(adapt, name, more, options, words):
    adapt(name, *options, more=more)[0].assert_fails(1, words)


def test_the_sn65dsi86_needs_a_compute_modules_four_lanes(adapt):
    options = ("--source", "bridge", "--wire", "vdd=vdd")
    adapt("dsi-burst", *options, panel="b156han02", more=DSI86 + PI)[0].assert_fails(1, "4 DSI")
    said = adapt("dsi-burst", *options, panel="b156han02",
                 more=DSI86 + PI.replace("4-model-b", "4-compute-module"))[0]
    assert said.status == 0 and "dw-mipi-dsi" not in said.out


def test_a_backlight_without_a_pwm_asks_for_one(adapt):
    adapt("", more=NO_PWM)[0].assert_asks("names no PWM", "out.dtb --wire pwm=PWM:CHANNEL\n")
    tree = adapt("", "--wire", "pwm=pwm:0", more=NO_PWM)[1]
    assert tree.has("/panel", "backlight-enable-gpios") and tree.has("/panel", "pwms")
    assert not tree.enabled("/backlight")


@cases("more, opening, meaning", {
    "well": ("", "The panel should light. Before you plug it in, measure", ""),
    "breaks": ("&vdd { regulator-always-on; };", "The panel should light, though this board",
               "VDD is up without video"),
    "unknown-clock": ('&{/blk-ctrl} { /delete-property/ assigned-clocks; };',
                      "The panel should light if its source makes the mode's clock. ", ""),
    "unsettled": ("&bl { power-supply = <&low>; }; / { low: low { regulator-name = \"low\"; "
                  "regulator-min-microvolt = <3300000>; regulator-max-microvolt = <3300000>; }; };",
                  "The panel may stay dark", "Under its range"),
})
def test_the_report_opens_with_whether_the_panel_will_light(adapt, more, opening, meaning):
    said = adapt("8mp-pll-on-parent", more=more)[0]
    assert said.prose.startswith(opening)
    assert said.prose.partition("What that means for the panel: - ")[2].startswith(meaning)
    assert "CONFIG_DRM_FSL_LDB, which Debian's lacks" in said.prose


@cases("figures, status", {"short": (["vdd-to-video-ms=0,29"], 2),
                           "slow-ramp": (["vdd-to-video-ms=0,50", "vdd-rise-ms=28.1"], 2),
                           "enough": (["vdd-to-video-ms=0,30"], 0)})
def test_an_edid_is_no_way_to_a_mode_without_time_to_read_it(adapt, figures, status):
    """The driver needs 18 ms after the ramp, which it takes in whole ms and an eighth longer."""
    options = [word for text in ("ddc-i2c-bus=i2c@9", *figures) for word in ("--set", text)]
    said = adapt("", *options, panel="lvds", more="/ { i2c@9 { }; };")[0]
    assert said.status == status and ("give --timing" in said.err) == bool(status)


def test_a_clock_edge_that_another_driver_ignored_goes(adapt):
    assert not adapt("", more="&panel { pixelclk-active = <1>; };")[1].has("/panel",
                                                                           "pixelclk-active")


@cases("host, is_slow", {"synopsys": ("rockchip,rk3399-mipi-dsi", True),
                         "samsung": ("fsl,imx8mm-mipi-dsim", False)})
def test_only_a_slow_dsi_host_makes_the_sn65dsi83_too_slow(adapt, host, is_slow):
    said = adapt("dsi-burst", more=f'&{{/dsi}} {{ compatible = "{host}"; }};')[0]
    assert ("VDD to video" in said.announced) == is_slow


def test_an_am62s_transmitter_is_named(tmp_path):
    adapt_text(tmp_path, """/dts-v1/; / { dss { compatible = "ti,am625-dss";
        oldi-transmitters { oldi@0 { status = "disabled"; }; }; }; };""",
               "b156xw03")[0].assert_fails(2, "oldi@0", "--overlay")


DSI84 = '&{/bridge} { compatible = "ti,sn65dsi84"; };'
OTHER_PANEL = """&{%s/ports} { port@%d { second: endpoint { remote-endpoint = <&other>; }; }; };
    / { other { compatible = "panel-lvds"; port { other: endpoint { remote-endpoint = <&second>; };
    }; }; };"""


@cases("name, more, device, ports", {"imx8mp": ("crtc-disabled", "", "/bridge", (1, 2)),
                                     "sn65dsi84": ("dsi-burst", DSI84, "/bridge", (2, 3))})
def test_a_second_channel_is_a_second_port_of_the_panel(build, adapt, tmp_path, name, more, device,
                                                        ports):
    adapt(name, *WIDE, panel="lvds", more=more)[0].assert_fails(2, "say --channels 2")
    adapt(name, *TWO, "--node", "/panel", panel="lvds",
          more=more + OTHER_PANEL % (device, ports[1]))[0].assert_fails(1, "--disable other")
    said, tree = adapt(name, *TWO, panel="lvds", more=more)
    for number, pixels in enumerate(("odd", "even")):
        port = f"/panel/ports/port@{number}"
        assert tree.has(port, f"dual-lvds-{pixels}-pixels")
        assert f"/port@{ports[number]}/" in tree.follow(f"{port}/endpoint", "remote-endpoint")
    assert "first LVDS channel has the odd pixels" in said.prose
    assert schema.complaints(build.source, tmp_path, [tmp_path / "out.dtb"])[0] == []
    assert "No change" in panel_notebook("adapt", tmp_path / "out.dtb", "lvds", "--timing", "keep",
                                         "-o", tmp_path / "again.dtb").out


def test_an_imx8mp_takes_no_swapped_channels(adapt, tmp_path):
    adapt("crtc-disabled", *TWO, panel="lvds")
    swapped = (tmp_path / "out.dtb").read_bytes().replace(b"-odd-", b"-xxx-").replace(
        b"dual-lvds-even-pixels\0", b"dual-lvds-odd-pixels\0\0")
    (tmp_path / "swapped.dtb").write_bytes(swapped)
    panel_notebook("adapt", tmp_path / "swapped.dtb", "lvds", *TWO, "-o",
                   tmp_path / "again.dtb").assert_fails(1, "odd pixels on its first")


def test_the_width_is_overruled(adapt):
    narrow = ("--timing", "108000000,1280,48,112,248,1024,1,3,38")
    adapt("crtc-disabled", *narrow, panel="lvds")[0].assert_fails(1, "at most 80 MHz")
    assert "/panel/ports" in adapt("crtc-disabled", *narrow, "--channels", "2",
                                   panel="lvds")[1].nodes
    said = adapt("dsi-burst", *WIDE, "--channels", "1", panel="lvds")[0]
    assert said.status == 0 and said.prose.startswith("The panel may stay dark")
    assert "on one LVDS" in said.unsettled
    assert "--channels 1" not in adapt("crtc-disabled", *WIDE, panel="lvds")[0].err
    adapt("crtc-disabled", "--timing", "75000000,1600,24,16,40,720,3,5,16",
          panel="lvds")[0].assert_fails(2, "only one, say --channels 1")
    adapt("crtc-disabled", "--channels", "2")[0].assert_fails(2, "AUO B156XW03 has 1")


@cases("compatible, words", {"a20": ("allwinner,sun7i-a20-tcon0", "has only one"),
                             "px30": ("rockchip,px30-lvds", "has one"),
                             "sn65dsi83": ("ti,sn65dsi83", "an SN65DSI84"),
                             "not-covered": ("renesas,r8a77990-lvds", "--overlay")})
def test_a_source_with_one_channel_is_refused_before_any_pin_is_asked_for(adapt, compatible, words):
    more = "/delete-node/ &panel; /delete-node/ &out;" + source(compatible)
    adapt("", *TWO, panel="lvds", more=more)[0].assert_fails(1, "two LVDS channels", words)


@pytest.mark.once
def test_an_imx6s_second_channel_is_taken_only_if_it_is_free(build, tmp_path):
    [dts] = build.source.glob("arch/arm/boot/dts/**/imx6q-sabresd.dts")
    compile_board(build.source, dts, tmp_path / "in.dtb")

    def adapt(*options):
        return panel_notebook("adapt", tmp_path / "in.dtb", "lvds", "-o", tmp_path / "out.dtb",
                              *TWO, *options)

    first = ("--source", "lvds-channel@0", "--wire", "vdd=none")
    adapt(*first).assert_fails(1, "serves another display", "--disable lvds-channel@1")
    advice = adapt().err.partition("say ")[2].split()
    assert adapt(*advice, *first).status == 0
    tree = Tree(tmp_path / "out.dtb")
    assert tree.has("/ldb", "fsl,dual-channel") and not tree.enabled("/ldb/lvds-channel@1")

    # With no mode too, both channels leave USB's PLL for the video PLL, which is clock 195.
    assert panel_notebook("adapt", tmp_path / "in.dtb", "lvds", "-o", tmp_path / "out.dtb",
                          "--channels", "2", "--set", "ddc-i2c-bus=i2c@21a4000", *advice,
                          *first).status == 0
    ccm = "/soc/bus@2000000/clock-controller@20c4000"
    assert Tree(tmp_path / "out.dtb").cells(ccm, "assigned-clock-parents")[1:4:2] == [195, 195]


def test_mainlines_edp_takes_no_parallel_format(adapt):
    said = adapt("", "--set", "parallel-format=rgb888", panel="b156han02",
                 more=source("rockchip,rk3399-edp"))[0]
    said.assert_fails(2, "no use for it on eDP")
