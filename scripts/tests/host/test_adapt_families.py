# SPDX-License-Identifier: GPL-2.0
"""panel-notebook adapt, where an SoC's or a vendor's driver has its own way."""
import pytest

from command import adapt_text
from support import cases
from vboard import TOP

RK3588 = """/dts-v1/;
/ {
    compatible = "acme,board", "rockchip,rk3588";
    cru: cru { compatible = "rockchip,rk3588-cru"; #clock-cells = <1>;
        assigned-clocks = <&cru 6>; assigned-clock-rates = <1188000000>; };
    pinctrl { compatible = "rockchip,rk3588-pinctrl"; pinctrl-0 = <&own>;
        bank: gpio0 { compatible = "rockchip,gpio-bank"; gpio-controller; #gpio-cells = <2>; };
        own: own { rockchip,pins = <0 8 1 0>; };
        bus: bus { rockchip,pins = <0 9 1 0>; }; };
    i2c { pinctrl-0 = <&bus>; rtc { compatible = "acme,rtc"; }; };
    leds { compatible = "gpio-leds"; heartbeat { gpios = <&bank 10 0>; }; };
    phy0: phy0 { #phy-cells = <0>; };
    phy1: phy1 { #phy-cells = <0>; status = "disabled"; };
    vop { compatible = "rockchip,rk3588-vop"; status = "disabled"; ports {
        port@0 { to_hdmi: endpoint@2 { remote-endpoint = <&hdmi_in>; }; };
        vp2: port@2 { }; }; };
    hdmi { compatible = "rockchip,rk3588-dw-hdmi-qp"; phys = <&phy0>;
        port { hdmi_in: endpoint { remote-endpoint = <&to_hdmi>; }; }; };
    edp0: edp@fdec0000 { compatible = "rockchip,rk3588-edp"; phys = <&phy0>; status = "disabled";
        ports { port@0 { }; port@1 { }; }; };
    edp@fded0000 { compatible = "rockchip,rk3588-edp"; phys = <&phy1>; status = "disabled";
        ports { port@0 { }; port@1 { }; }; };
};
"""
EDP0, EDP1 = ("--source", "edp@fdec0000"), ("--source", "edp@fded0000")
NO_VDD = ("--wire", "vdd=none")


@pytest.fixture
def rk3588(tmp_path):
    return lambda *options, more="", text=RK3588: adapt_text(tmp_path, text + more, "b156han02",
                                                             *options)


@pytest.fixture
def adapt(tmp_path):
    def run_it(name, *options, panel="b156xw03", more=""):
        text = (TOP / f"scripts/tests/trees/{name}.dts").read_text()
        return adapt_text(tmp_path, text + more, panel, *options)
    return run_it


def divider_and_pll(tree):
    return [tree.cells("/vop", name)[1] for name in ("assigned-clocks", "assigned-clock-parents")]


@cases("options, number", {"edp0": ((*EDP0, "--disable", "hdmi"), 3), "edp1": (EDP1, 9)})
def test_an_rk3588s_edp_gets_a_video_port_of_its_own(rk3588, options, number):
    """The numbers are those of the kernel's dt-bindings."""
    tree, edp = rk3588(*options, *NO_VDD)[1], f"/{options[1]}"
    assert tree.follow(f"/vop/ports/port@2/endpoint@{number}", "remote-endpoint").startswith(edp)
    assert tree.is_reached(edp) and tree.enabled("/hdmi") == (number == 9)
    assert tree.cells(f"{edp}/aux-bus/panel", "clock-frequency") == [148_500_000]
    assert divider_and_pll(tree) == [608, 6]
    assert tree.follow("/display-subsystem", "ports") == "/vop/ports"


def test_an_rk3576_differs_in_its_figures(rk3588):
    text = RK3588.replace("rk3588", "rk3576").replace("fdec0000", "27dc0000")
    tree = rk3588("--disable", "hdmi", *NO_VDD, text=text.replace("&cru 6", "&cru 5"))[1]
    assert tree.has("/vop/ports/port@2/endpoint@3", "remote-endpoint")
    assert divider_and_pll(tree) == [390, 5]


def test_the_last_video_port_is_taken_only_from_a_disabled_output(rk3588):
    """The fourth cannot feed eDP."""
    more = "/delete-node/ &vp2; &{/vop/ports} { port@3 { }; };"
    rk3588(*EDP1, *NO_VDD, more=more)[0].assert_fails(1, "video port", "--disable hdmi")
    tree = rk3588(*EDP1, *NO_VDD, "--disable", "hdmi", more=more)[1]
    assert tree.endpoints("/vop") == ["/vop/ports/port@0/endpoint@9"]


PANEL_FROM_AN_OVERLAY = """&edp0 { aux-bus { panel { compatible = "edp-panel"; }; }; };"""


@cases("options, more, name, lost", {
    "a-phy": ((*EDP0, *NO_VDD), "", "hdmi", "the HDMI output at /hdmi"),
    "a-phy-under-an-old-panel": ((), PANEL_FROM_AN_OVERLAY, "hdmi", "the HDMI output at /hdmi"),
    "a-pin": ((*EDP1, "--wire", "vdd=gpio0:B2"), "", "heartbeat", "the LED at /leds/heartbeat"),
    "a-pad": ((*EDP1, "--wire", "vdd=gpio0:B1"), "", "i2c", "the I2C bus at /i2c, and with it rtc"),
})
def test_a_refusal_gives_the_option_that_frees_the_thing_and_what_is_lost(rk3588, options, more,
                                                                          name, lost):
    rk3588(*options, more=more)[0].assert_fails(1, f"say --disable {name}, and lose {lost}")
    said, tree = rk3588(*options, "--disable", name, more=more)
    assert f"--disable gives up {lost}" in said.prose
    assert [path for path in tree.nodes if path.endswith(f"/{name}") and tree.enabled(path)] == []


def test_the_pin_controller_is_never_offered(rk3588):
    said = rk3588(*EDP1, "--wire", "vdd=gpio0:B0")[0]
    said.assert_fails(1, "every device needs that controller")
    assert "--disable" not in said.err


def test_a_pmic_is_not_offered_or_taken_if_it_feeds_a_cpu(rk3588):
    pmic = "&{/i2c} { pmic { irq-gpios = <&bank 7 0>; regulators { buck: buck { }; }; }; };"
    options = (*EDP1, "--wire", "vdd=gpio0:A7")
    more = pmic + '/ { eth { compatible = "acme,mac"; phy-supply = <&buck>; }; };'
    rk3588(*options, more=more)[0].assert_fails(1, "--disable pmic", "and with it eth")
    more = pmic + '/ { cpu@0 { compatible = "arm,cortex-a55"; cpu-supply = <&buck>; }; };'
    rk3588(*options, more=more)[0].assert_fails(1, "with --overlay, as the CPUs need")
    rk3588(*options, "--disable", "pmic", more=more)[0].assert_fails(2, "the CPUs need")


def test_an_rk3288_lacks_some_groups_of_lines(rk3588):
    more = '&{/pinctrl} { compatible = "rockchip,rk3288-pinctrl"; };'
    rk3588(*EDP1, "--wire", "vdd=gpio0:D0", more=more)[0].assert_fails(2, "no line D0")


@pytest.mark.parametrize("name", ["vop", "phy1", "cru", "pinctrl", "edp@fded0000", "/", "nothing",
                                  "grf", "power"])
def test_what_the_panel_needs_cannot_be_disabled(rk3588, name):
    rk3588(*EDP1, "--wire", "vdd=gpio0:C6", "--disable", name,
           more="""/ { grf: grf { }; power: power { }; }; &{/vop} { clocks = <&cru 1>;
               rockchip,vo1-grf = <&grf>; power-domains = <&power>; };"""
           )[0].assert_fails(2, "--disable: the ")


@cases("line, number", {"C6": ("C6", 22), "dts": ("RK_PD7", 31), "number": ("22", 22),
                        "E0": ("E0", None), "C8": ("C8", None)})
def test_a_rockchips_line_has_its_schematics_name(rk3588, line, number):
    said, tree = rk3588(*EDP1, "--wire", f"vdd=gpio0:{line}")
    if number:
        assert tree.cells("/regulator-panel-vdd", "gpio")[1:] == [number, 0]
    else:
        said.assert_fails(2, f"no line {line}", "A0 to D7")


@cases("soc, words", {"rk3588s": ("rk3588s", "Linux 6.12 has none"),
                      "rk3568": ("rk3568", "Rockchip's own 6.1 kernel")})
@cases("options", {"by-default": (), "by-name": ("--source", "edp0")})
def test_a_kernel_or_an_soc_with_no_driver_is_named(rk3588, soc, words, options):
    rk3588(*options, text=f'/dts-v1/; / {{ compatible = "rockchip,{soc}"; }};')[0].assert_fails(
        1, words)


def test_a_vdd_that_rises_at_boot_is_said_and_can_be_stopped(adapt):
    more = "&vdd { regulator-boot-on; };"
    said, tree = adapt("8mp-pll-on-parent", more=more)
    assert "VDD to video" in said.announced and "--set off-at-boot" in said.prose
    assert tree.has("/vdd", "regulator-boot-on")
    said, tree = adapt("8mp-pll-on-parent", "--set", "off-at-boot", more=more)
    assert not said.announced and not tree.has("/vdd", "regulator-boot-on")


@cases("options, user", {"taken-over": ((), "/panel"),
                         "kept": (("--keep-backlight",), "/backlight")})
def test_a_pwm_without_its_flags_gets_them(adapt, options, user):
    tree = adapt("8mp-pll-on-parent", *options, more="&bl { pwms = <&pwm 0 200000>; };")[1]
    assert tree.cells(user, "pwms")[1:] == [0, 200000, 0]


@cases("more, words", {"pwm": ("&bl { pwms = <&pwm 0>; };", "--wire pwm="),
                       "gpio": ("&bl { enable-gpios = <&gpio 5>; };", "enable-gpios"),
                       "switch": ("&vdd { gpio = <&gpio 1>; };", "gpio of /vdd")})
def test_other_cells_that_are_missing_are_not_guessed(adapt, more, words):
    adapt("8mp-pll-on-parent", more=more)[0].assert_fails(1, "too few cells", words)


def test_a_vendors_sn65dsi83_is_refused_by_its_properties(adapt):
    more = """/delete-node/ &out; /delete-node/ &{/panel};
              &{/bridge} { ti,dsi-lanes = <4>; ti,lvds-bpp = <24>; display-timings { }; };"""
    adapt("dsi-burst", *NO_VDD, more=more)[0].assert_fails(1, "ti,dsi-lanes, ti,lvds-bpp")


def test_nxps_own_ldb_has_one_clock(adapt):
    more = """/delete-node/ &out; &{/blk-ctrl/bridge} { lvds-channel@0 { fsl,data-mapping = "spwg";
        fsl,data-width = <24>; port@0 { from: endpoint { remote-endpoint = <&to>; }; };
        port@1 { ch: endpoint { remote-endpoint = <&in>; }; }; }; };
        &in { remote-endpoint = <&ch>; };
        / { crtc { port { to: endpoint { remote-endpoint = <&from>; }; }; }; };"""
    said, tree = adapt("8mp-pll-on-parent", "--set", "clock-frequency=70000000", more=more)
    assert "makes 74.25 MHz whatever the mode says" in said.unsettled
    assert tree.cells("/panel", "clock-frequency") == [74_250_000]
    assert tree.cells("/blk-ctrl/bridge/lvds-channel@0", "fsl,data-width") == [18]


def test_a_raspberry_pis_clock_and_pad_are_in_doubt(adapt):
    """Four lanes take 420 Mbit/s each. 2 GHz over 4 is 500, and 3 GHz over 7 is 428.6."""
    said = adapt("dsi-burst", "--wire", "pwm=pwm:1", more="""
        &{/dsi} { compatible = "brcm,bcm2711-dsi1"; }; &pwm { compatible = "brcm,bcm2835-pwm"; };
        """)[0]
    assert "83.3333 MHz from 2000 MHz, or 71.4286 MHz from 3000 MHz" in said.unsettled
    assert "/pwm has no pin group" in said.unsettled


def test_an_am62s_second_transmitter_is_disabled(tmp_path):
    def oldi(number, more):
        return f"""oldi{number}: oldi@{number} {{ {more} ports {{
            port@0 {{ in{number}: endpoint {{ remote-endpoint = <&dss{number}>; }}; }};
            port@1 {{ out{number}: endpoint {{ remote-endpoint = <&lcd{number}>; }}; }}; }}; }};"""

    tree = adapt_text(tmp_path, f"""/dts-v1/; / {{
        dss {{ compatible = "ti,am625-dss";
            oldi-transmitters {{ {oldi(0, "ti,companion-oldi = <&oldi1>;")}
                                 {oldi(1, "ti,secondary-oldi;")} }};
            ports {{ port@0 {{ dss0: endpoint@0 {{ remote-endpoint = <&in0>; }};
                               dss1: endpoint@1 {{ remote-endpoint = <&in1>; }}; }}; }}; }};
        panel {{ compatible = "panel-lvds"; ports {{
            port@0 {{ lcd0: endpoint {{ remote-endpoint = <&out0>; }}; }};
            port@1 {{ lcd1: endpoint {{ remote-endpoint = <&out1>; }}; }}; }}; }}; }};""",
                      "b156xw03", "--source", "oldi@0")[1]
    assert [tree.enabled(f"/dss/oldi-transmitters/oldi@{n}") for n in (0, 1)] == [True, False]
