# SPDX-License-Identifier: GPL-2.0
"""panel-notebook adapt, on a tree in the shape of Rockchip's own kernel's.

The clocks' numbers are those of that kernel's dt-bindings.
"""
import pytest

from command import adapt_text, panel_notebook
from support import cases
from vboard import TOP

BOARD = (TOP / "scripts/tests/trees/rockchip-vendor.dts").read_text()
WIRES = ("--wire", "vdd=gpio0:C6", "--wire", "pwm=pwm:0")
OLD_PANEL = """&edp { status = "okay"; ports { port@1 { out: endpoint { remote-endpoint = <&in>; };
    }; }; }; &edp_vp0 { status = "okay"; };
    / { panel { compatible = "simple-panel"; bus-format = <0x100a>;
        display-timings { timing0 { %s }; };
        port { in: endpoint { remote-endpoint = <&out>; }; }; }; };"""
DSI_ON_VP1 = """&vp1 { vp1_dsi: endpoint@0 { remote-endpoint = <&dsi_vp1>; }; };
    / { dsi { compatible = "rockchip,rk3568-mipi-dsi"; port@0 {
        dsi_vp1: endpoint@1 { remote-endpoint = <&vp1_dsi>; status = "okay"; }; }; }; };"""

FULL_HD = "138500000,1920,48,32,80,1080,3,5,23"
HALVES = """&lvds { status = "okay"; ports { port@1 { out0: endpoint { remote-endpoint = <&in0>; };
    }; }; }; &lvds_vp1 { status = "okay"; };
    / { second { compatible = "rockchip,rk3568-lvds"; ports { port@1 {
            out1: endpoint { remote-endpoint = <&in1>; }; }; }; };
        panel { compatible = "simple-panel"; bus-format = <0x1011>;
        display-timings { timing0 { clock-frequency = <138500000>; hactive = <1920>;
            hfront-porch = <48>; hsync-len = <32>; hback-porch = <80>; vactive = <1080>;
            vfront-porch = <3>; vsync-len = <5>; vback-porch = <23>; }; }; ports {
        port@0 { dual-lvds-left-pixels; in0: endpoint { remote-endpoint = <&out0>; }; };
        port@1 { dual-lvds-right-pixels; in1: endpoint { remote-endpoint = <&out1>; }; };
    }; }; };"""


@pytest.fixture
def adapt(tmp_path):
    def run(*options, more="", panel="b156han02", soc="rk3568"):
        return adapt_text(tmp_path, (BOARD + more).replace("rk3568", soc), panel, *WIRES, *options)
    return run


def ports_of(tree, device):
    return [end[-1] for end in tree.endpoints(device) if "port@0" in end and tree.enabled(end)]


def divider_and_pll(tree, number):
    return [tree.cells(f"/vop/ports/port@{number}", name)[1]
            for name in ("assigned-clocks", "assigned-clock-parents")]


@cases("soc, clocks", {"rk3568": ("rk3568", [224, 5]), "rk3576": ("rk3576", [396, 4]),
                       "rk3588": ("rk3588", [626, 4])})
def test_edp_gets_a_free_video_port_and_its_pll(adapt, tmp_path, soc, clocks):
    said, tree = adapt(soc=soc)
    assert ports_of(tree, "/edp") == ["1"] and ports_of(tree, "/hdmi") == ["0"]
    assert divider_and_pll(tree, 1) == clocks and tree.enabled("/phy@1000")
    assert tree.cells("/panel", "clock-frequency") == [141_000_000]
    assert (tree.get("/panel", "parallel-format"), tree.cells("/panel", "pixelclk-active")) == (
        '"rgb666-padded"', [0])
    assert [tree.enabled(f"/display-subsystem/route/route-{name}")
            for name in ("edp", "hdmi")] == [False, True]
    assert not said.unsettled and "through /pinctrl/pwm-pin" in said.prose
    assert "No change" in panel_notebook("adapt", tmp_path / "out.dtb", "b156han02", "-o",
                                         tmp_path / "again.dtb").out


def test_lvds_divides_gpll_if_another_port_has_the_video_pll(adapt):
    """The camera's receiver is no second candidate."""
    said, tree = adapt(panel="b156xw03", more=DSI_ON_VP1)
    assert ports_of(tree, "/lvds") == ["2"] and divider_and_pll(tree, 2) == [225, 4]
    assert tree.cells("/panel", "clock-frequency") == [69_883_000], "a 17th, rounded up to a kHz"
    assert not tree.has("/lvds", "rockchip,output") and not tree.has("/panel", "parallel-format")
    assert "from 1366 to 1368" in said.prose
    said = adapt("--set", "clock-frequency=72000000", panel="b156xw03", more=DSI_ON_VP1)[0]
    assert "/dsi has the video PLL" in said.unsettled


def test_edp_takes_only_the_two_formats_that_its_driver_knows(adapt):
    adapt("--set", "parallel-format=rgb666")[0].assert_fails(2, "rgb666-padded, rgb888")


def test_eight_bits_need_a_panel_and_lanes_that_take_them(adapt):
    eight = ("--set", "parallel-format=rgb888")
    adapt(*eight)[0].assert_fails(2, "takes 6")
    fast = ("--timing", "190000000,1920,48,32,80,1440,3,5,23")
    assert not adapt(*fast, panel="edp")[0].unsettled
    assert "needs 4.6 Gbit/s" in adapt(*fast, *eight, panel="edp")[0].unsettled


@cases("timing, first", {"new-panel": (FULL_HD, "odd"), "same-panel": ("keep", "left")})
@pytest.mark.parametrize("old", ["simple-panel", "panel-notebook-lvds"])
def test_a_link_of_two_halves_becomes_one_of_odd_and_even_pixels(adapt, old, timing, first):
    more = HALVES if old == "simple-panel" else HALVES.replace("simple-panel", old).replace(
        "display-timings { timing0", "panel-timing").replace("<23>; }; };", "<23>; };")
    tree = adapt("--timing", timing, "--channels", "2", panel="lvds", more=more)[1]
    assert [order for order in ("odd", "left")
            if tree.has("/panel/ports/port@0", f"dual-lvds-{order}-pixels")] == [first]


def test_the_second_of_two_edp_links_is_given_up(adapt):
    more = HALVES.replace("&lvds", "&edp").replace("rk3568-lvds", "rk3568-edp")
    more += "&edp { split-mode; };"
    adapt(more=more)[0].assert_fails(1, "two links", "--disable second")
    tree = adapt("--disable", "second", more=more)[1]
    assert len(tree.endpoints("/panel")) == 1 and not tree.has("/edp", "split-mode")


@cases("old, edge", {"falling": ("pixelclk-active = <0>;", 0), "unsaid": ("", 1)})
def test_an_old_panels_edge_stays_and_its_depth_and_its_shared_port_go(adapt, old, edge):
    tree = adapt(more=OLD_PANEL % old, panel="g116han01")[1]
    assert (tree.get("/panel", "parallel-format"), tree.cells("/panel", "pixelclk-active")) == (
        '"rgb888"', [edge])
    assert ports_of(tree, "/edp") == ["1"]


def test_a_port_is_taken_only_from_an_output_that_has_another_or_is_given_up(adapt):
    adapt(more=DSI_ON_VP1)[0].assert_fails(1, "each video port", "--disable dsi")
    assert ports_of(adapt("--disable", "hdmi", more=DSI_ON_VP1)[1], "/edp") == ["0"]
    tree = adapt(more='&hdmi_vp1 { status = "okay"; };')[1]
    assert (ports_of(tree, "/edp"), ports_of(tree, "/hdmi")) == (["1"], ["0"])


def test_hdmi_must_give_up_the_phy_at_the_same_address(adapt):
    more = "&hdmi_phy { reg = <0x1000>; };"
    adapt(more=more, soc="rk3588")[0].assert_fails(1, "--disable hdmi,")
    assert not adapt("--disable", "hdmi", more=more, soc="rk3588")[1].enabled("/hdmiphy@2000")


@cases("mask, status", {"all": (0x3f, 1), "which-the-kernel-overrules": (0x05, 0)})
def test_a_port_needs_a_plane(adapt, mask, status):
    said = adapt(more=f"&vp0 {{ rockchip,plane-mask = <{mask}>; }};", panel="b156xw03")[0]
    assert said.status == status and ("gives no plane" in said.err) == bool(status)


def test_an_rk3566s_second_display_is_a_mirror(adapt):
    more = '/ { compatible = "rockchip,rk3566"; };'
    assert "only mirrors its first" in adapt(more=more)[0].unsettled
    said, tree = adapt("--disable", "hdmi", more=more)
    assert not said.unsettled and not ports_of(tree, "/hdmi")


@cases("timing, words", {"porch": ("141000000,1920,0,48,118,1080,10,10,26", "porch of 0"),
                         "wide": ("500000000,5120,48,32,80,1440,3,5,33", "5120 pixels wide")})
def test_a_mode_that_it_cannot_carry_is_refused(adapt, timing, words):
    adapt("--timing", timing, "--disable", "hdmi", panel="edp")[0].assert_fails(1, words)
