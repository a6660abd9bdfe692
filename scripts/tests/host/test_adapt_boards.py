# SPDX-License-Identifier: GPL-2.0
"""panel-notebook adapt, on the sketches in trees/: outputs, pipelines and clocks."""
import pytest

from command import adapt_text
from support import cases
from vboard import TOP
from vboard.build import run


@pytest.fixture
def adapt(tmp_path):
    def run_it(name, *options, panel="b156xw03", more=""):
        text = (TOP / f"scripts/tests/trees/{name}.dts").read_text()
        return adapt_text(tmp_path, text + more, panel, *options)
    return run_it


def pll(hz):
    return f"&{{/blk-ctrl}} {{ assigned-clock-rates = <{hz}>; }};"


@cases("name, more, options, hz, pll_hz", {
    "pollux": ("8mp-pll-on-parent", "", (), 72_400_000, 506_800_000),
    "half": ("8mp-clock-in-old-timing", "", (), 74_250_000, 1_039_500_000),
    "too-slow": ("8mp-pll-on-parent", pll(358_400_000), (), 70_000_000, 490_000_000),
    "not-to-the-hertz": ("8mp-pll-on-parent", pll(500_000_000), (), 70_000_000, 490_000_000),
    "demanded": ("8mp-pll-on-parent", "", ("--set", "clock-frequency=76000000"), 76_000_000,
                 532_000_000),
})
def test_the_imx8mps_pll_is_a_multiple_of_its_serialiser(adapt, name, more, options, hz, pll_hz):
    said, tree = adapt(name, *options, more=more)
    assert tree.cells("/panel", "clock-frequency") == [hz]
    assert tree.cells("/blk-ctrl", "assigned-clock-rates") == [pll_hz]
    assert ("also feeds" in said.prose) == bool(more or options)
    assert not said.unsettled


def test_the_imx8mps_ldb_takes_at_most_80_mhz(adapt):
    """B156XW01 would take 85."""
    tree = adapt("8mp-pll-on-parent", panel="b156xw01", more=pll(595_000_000))[1]
    assert tree.cells("/panel", "clock-frequency") == [72_000_000]


def test_a_dsi_display_on_the_same_pll_is_the_first_thing_said(adapt):
    dsi = '/ { dsi { compatible = "fsl,imx8mp-mipi-dsim"; }; };'
    said = adapt("8mp-pll-on-parent", more=dsi)[0]
    assert "/dsi gets its pixel clock from the same video PLL" in said.unsettled


@cases("parent, panel, options, new_parent, hz", {
    "pll3": (172, "b156xw03", (), 172, 68_571_000),
    "pll3-and-usb": (172, "claa156wa01a", (), 172, 68_571_000),
    "pll5": (195, "b156xw01", (), 195, 72_000_000),
    "the-memorys": (141, "b156xw03", (), 172, 68_571_000),
    "demanded": (172, "b156xw03", ("--set", "clock-frequency=70000000"), 195, 70_000_000),
})
def test_the_imx6s_mode_has_its_real_clock(adapt, parent, panel, options, new_parent, hz):
    tree = adapt("imx6-pll3", *options, panel=panel, more=(
        f"&{{/ccm}} {{ #clock-cells = <1>; assigned-clock-parents = <&clk {parent}>; }};"))[1]
    assert tree.cells("/panel", "clock-frequency") == [hz]
    assert tree.cells("/ccm", "assigned-clocks")[1::2] == [33]
    assert tree.cells("/ccm", "assigned-clock-parents")[1::2] == [new_parent]


def test_the_dsi_link_carries_the_modes_bits_and_no_more(adapt):
    tree = adapt("dsi-burst")[1]
    assert tree.cells("/dsi", "samsung,burst-clock-frequency") == [70_000_000 * 24 // 4]


def test_a_clock_that_cannot_be_told_is_the_first_thing_said(adapt):
    assert "cannot tell whether /lvds makes that" in adapt("rockchip-route")[0].unsettled


@cases("name, path, enabled", {"controller": ("crtc-disabled", "/lcdif", True),
                               "route": ("rockchip-route", "/display-subsystem/route/route-lvds",
                                         False)})
def test_the_pipeline_is_enabled_and_the_logos_route_is_not(adapt, name, path, enabled):
    assert adapt(name)[1].enabled(path) == enabled


def test_only_an_output_is_offered_and_only_a_panel_is_rewritten(adapt):
    said = adapt("spdif-as-panel", panel="b156han02")[0]
    said.assert_asks("/edp has no panel", "--source edp")
    assert "spdif" not in said.err.replace("spdif-as-panel", "").replace("test_only", "")
    adapt("spdif-as-panel", "--node", "/spdif-dit", panel="b156han02")[0].assert_fails(
        2, "not a panel's")


def test_a_panel_takes_the_place_of_a_channels_timings(adapt):
    said, tree = adapt("ldb-display-timings")
    end = "/ldb/lvds-channel@0/port@4/endpoint"
    assert tree.follow(end, "remote-endpoint") == "/panel/port/endpoint"
    assert tree.follow("/panel/port/endpoint", "remote-endpoint") == end
    assert "/ldb/lvds-channel@0/display-timings" not in tree.nodes
    assert tree.follow("/panel", "pwms") == "/pwm" and "/backlight is its only" in said.unsettled


@cases("more, options, name", {
    "kept": ("", (), '"rgb666"'),
    "unknown": ("&{/panel} { /delete-property/ bus-format; };", (), None),
    "given": ("", ("--set", "parallel-format=bgr888"), '"bgr888"'),
})
def test_a_parallel_port_keeps_a_parallel_format(adapt, more, options, name):
    said, tree = adapt("pi-dpi", "--node", "panel", *options, more=more)
    assert tree.get("/panel", "parallel-format") == name
    assert ("--set parallel-format=" in said.unsettled) == (not name)


def test_of_two_channels_the_first_can_be_used(adapt):
    adapt("rockchip-dual-channel")[0].assert_fails(1, "two LVDS channels", "--source lvds")
    assert not adapt("rockchip-dual-channel", "--source", "lvds")[1].has("/lvds", "dual-channel")


def test_an_inverted_supply_takes_the_wire_that_says_so(adapt):
    """The regulator's line is active low, so the panel is on while the line is high."""
    adapt("rockchip-power-invert")[0].assert_fails(2, "power-invert", "--wire vdd=gpio:1\n")
    tree = adapt("rockchip-power-invert", "--wire", "vdd=gpio:1")[1]
    switch = tree.follow("/panel", "power-supply")
    assert tree.has(switch, "enable-active-high") and not tree.enabled("/vdd")


def test_a_reservation_at_address_0_is_kept(tmp_path):
    """Every Raspberry Pi 3 and 4 has one."""
    text = (TOP / "scripts/tests/trees/8mp-pll-on-parent.dts").read_text()
    adapt_text(tmp_path, text.replace("/dts-v1/;", "/dts-v1/; /memreserve/ 0 0x1000;"), "b156xw03")
    assert "/memreserve/\t0x0000000000000000 0x0000000000001000;" in run(
        "dtc", "-q", "-O", "dts", tmp_path / "out.dtb")


def test_a_fault_of_ours_is_no_verdict_on_the_board(adapt, monkeypatch):
    monkeypatch.setattr("panel_notebook.adapt.command.make_plan", None)
    said = adapt("8mp-pll-on-parent")[0]
    assert said.status == 2 and "a fault of ours" in said.err


def test_nothing_stays_that_held_for_one_boot(adapt, tmp_path):
    tree = adapt("booted-tree")[1]
    assert tree.nodes["/chosen"] == {}
    assert not tree.enabled("/chosen/framebuffer@7f800000")
    assert "memreserve" not in run("dtc", "-q", "-O", "dts", tmp_path / "out.dtb")
    assert tree.has("/ethernet", "local-mac-address")


def test_a_boards_own_bootargs_and_reservations_stay(adapt, tmp_path):
    chosen = '/delete-node/ &{/chosen}; / { chosen { bootargs = "a"; }; };'
    tree = adapt("booted-tree", more=chosen)[1]
    assert tree.has("/chosen", "bootargs")
    assert "0x0000000048000000" in run("dtc", "-q", "-O", "dts", tmp_path / "out.dtb")


@cases("name, panel, words", {
    "vendors-kernel": ("allwinner-bsp", "b156xw03", ("cannot use the driver",)),
    "one-lane": ("edp-one-lane", "g116han01", ("one lane",)),
    "a10": ("a10-no-lvds", "b156xw03", ("no LVDS",)),
})
def test_a_board_that_cannot_drive_the_panel_is_refused(adapt, name, panel, words):
    adapt(name, panel=panel)[0].assert_fails(1, *words)
