# SPDX-License-Identifier: GPL-2.0
"""Wrong descriptions: what the driver must say, and whether a schema can tell."""
from typing import NamedTuple

from support import CLAA, G116, HAN02, XW01, XW03
from vboard import made_up
from vboard.board import Board, timing_node

LVDS, _, EDP = made_up.PANELS.values()
VDD = "power-supply = <&vdd>; "


class Wrong(NamedTuple):
    panel: object
    properties: str
    words: tuple
    schema_can_tell: bool = True


def timing(panel, more="", **changes):
    names = "hz hactive hfront hsync hback vactive vfront vsync vback".split()
    return VDD + timing_node(tuple({**dict(zip(names, panel.timing)), **changes}.values()), more)


WRONG = {
    "vesa-24": Wrong(XW01, VDD + 'data-mapping = "vesa-24";',
                     ("data-mapping", "vesa-24", "jeida-18")),
    "mapping-case": Wrong(XW03, VDD + 'data-mapping = "JEIDA-18";', ("data-mapping", "JEIDA-18")),
    "mapping-on-edp": Wrong(HAN02, VDD + 'data-mapping = "jeida-18";', ("data-mapping", "LVDS")),
    "hpd-on-lvds": Wrong(XW01, VDD + "hpd-gpios = <&gpio 6 0>;", ("hpd-gpios", "eDP")),
    "no-hpd-on-lvds": Wrong(CLAA, VDD + "no-hpd;", ("no-hpd", "eDP")),
    "both-hpds": Wrong(G116, VDD + "no-hpd; hpd-gpios = <&gpio 6 0>;", ("no-hpd", "hpd-gpios")),
    "dcr": Wrong(HAN02, VDD + "dcr-enable-gpios = <&gpio 3 0>;", ("dcr-enable-gpios", "DCR")),
    "rotation": Wrong(XW01, VDD + "rotation = <45>;", ("rotation", "45", "270")),
    "rotation-text": Wrong(XW01, VDD + 'rotation = "90";', ("rotation", "3 bytes"), False),
    "slow-clock": Wrong(XW03, VDD + "clock-frequency = <60000000>;",
                        ("clock-frequency", "60000000", "65000000 to 80000000")),
    "fast-clock": Wrong(HAN02, VDD + "clock-frequency = <149100000>;",
                        ("clock-frequency", "149100000", "149099000")),
    "clock-in-khz": Wrong(CLAA, VDD + "clock-frequency = <75440>;", ("clock-frequency", "75440")),
    "huge-clock": Wrong(XW01, VDD + "clock-frequency = <0xffffffff>;", ("clock-frequency",)),
    "clock-and-timing": Wrong(XW01, "clock-frequency = <72000000>; " + timing(XW01),
                              ("clock-frequency", "panel-timing")),
    "timing-clock": Wrong(XW01, timing(XW01, hz=64_000_000), ("panel-timing", "64000", "65000")),
    "timing-size": Wrong(HAN02, timing(HAN02, hactive=1366), ("hactive", "1366", "1920")),
    "timing-total": Wrong(CLAA, timing(CLAA, hback=237), ("htotal", "1701", "1700"), False),
    "timing-wraps": Wrong(XW01, timing(XW01, hback=65536 + 40), ("htotal", "67022"), False),
    "timing-no-sync": Wrong(CLAA, timing(CLAA, vsync=0), ("panel-timing", "sync"), False),
    "timing-49hz": Wrong(XW03, timing(XW03, vback=190), ("htotal * vtotal", "1400000"), False),
    "timing-interlaced": Wrong(XW01, timing(XW01, "interlaced;"), ("progressive",)),
    "timing-de-low": Wrong(XW01, timing(XW01, "de-active = <0>;"), ("de-active 1",)),
    "timing-partial": Wrong(XW01, VDD + "panel-timing { hactive = <1366>; };", ("panel-timing",)),
    "bright": Wrong(XW03, VDD + "pwms = <&pwm 0 0 0>; default-brightness = <256>;",
                    ("default-brightness", "256", "255")),
    "bright-no-pwm": Wrong(XW03, VDD + "default-brightness = <1>;", ("default-brightness", "pwms")),
    "two-backlights": Wrong(XW03, VDD + "backlight = <&ddc>; pwms = <&pwm 0 0 0>;",
                            ("pwms", "backlight"), False),
    "no-period": Wrong(XW01, VDD + "pwms = <&pwm 0 0 0>;", ("pwms", "period is 0"), False),
    "vdd-5v": Wrong(XW01, "power-supply = <&five>;",
                    ("power-supply", "5000 mV", "3000 to 3600", "regulator-fixed"), False),
    "vled-24v": Wrong(XW03, VDD + "backlight-supply = <&high>;",
                      ("backlight-supply", "24000 mV", "7000 to 20000"), False),
    "figure-in-us": Wrong(LVDS, "vdd-off-time-ms = <500000>;",
                          ("vdd-off-time-ms", "500000", "0 to 10000")),
    "figure-text": Wrong(EDP, 'pwm-range-hz = "200";', ("pwm-range-hz", "4 bytes", "allowed 8")),
    "maximum-0": Wrong(EDP, "video-off-to-vdd-off-ms = <0 0>;",
                       ("video-off-to-vdd-off-ms", "maximum is 0", "1 to 10000")),
    "ramp-too-slow": Wrong(LVDS, "vdd-rise-ms = <20>;",
                           ("vdd-to-video-ms", "vdd-rise-ms of 20", "52500", "50000"), False),
    "other-link": Wrong(EDP, "vdd-to-video-ms = <0 50>;", ("vdd-to-video-ms", "LVDS")),
    "own-12v": Wrong(LVDS, "power-supply = <&high>; vdd-range-microvolt = <10800000 13200000>;",
                     ("power-supply", "24000 mV", "10800 to 13200"), False),
    "no-switch": Wrong(HAN02, VDD + "backlight-supply = <&five>;",
                       ("backlight-supply", "always on"), False),
}


def board_with_all():
    nodes = "".join(
        f'wrong-{name} {{ compatible = "{wrong.panel.compatible}"; {wrong.properties} '
        "port { endpoint { }; }; };\n" for name, wrong in WRONG.items())
    board = Board(HAN02)
    return Board(HAN02, overrides=(
        '&panel { compatible = "auo,b156xw01"; };'
        f"/ {{ {board.supply('five', 'vled', 'always-on', 5_000_000)} "
        f"{board.supply('high', 'vled', 'always-on', 24_000_000)} {nodes} }};"))
