# SPDX-License-Identifier: GPL-2.0
"""The command, for a class's panel: --edid, --pwm-hz and the LVDS channels."""
import json
import textwrap

import pytest

import schema
from captures import Recipe, check_samples
from command import adapt_text, panel_notebook
from devicetree import Tree
from mainline import compile_board
from panel_notebook import Failure, edid
from panel_notebook.edid import Edid, Timing
from support import CLAA, HAN02, XW01, XW03, cases
from systems import Armbian
from test_adapt import BOARD, EDP
from vboard import TOP, made_up

LVDS, LAMP, ON_EDP = made_up.PANELS.values()
WIDE = made_up.panel("lvds", Timing(138_500_000, 1920, 48, 32, 80, 1080, 3, 5, 23))
MONITOR = made_up.monitor(["1920x1080"])
NAMES = ("clock-frequency hactive hfront-porch hsync-len hback-porch vactive vfront-porch "
         "vsync-len vback-porch hsync-active vsync-active").split()


def rows(data, row):
    return "".join(row(at, data[at:at + 16]) + "\n" for at in range(0, len(data), 16))


def as_text(data):
    return "".join(chr(byte) if 32 <= byte < 127 else "." for byte in data)


def xrandr(name, data):
    return f"{name} connected\n\tEDID: \n" + rows(data, lambda _, row: f"\t\t{row.hex()}") + (
        "\tBrightness: 1.0\n  1366x768 (0x46) 70.000MHz -HSync\n")


XXD = rows(XW03.edid, lambda at, row: f"{at:08x}: {row.hex(' ', -2)}  {as_text(row)}")
DECODED = f"edid-decode (hex):\n\n{rows(XW03.edid, lambda _, row: row.hex(' '))}\n---\nBlock 0\n"


@cases("data", {
    "binary": XW03.edid, "eeprom-wraps": XW03.edid * 2, "padded": XW03.edid + b"\xff" * 128,
    "xxd": XXD.encode(), "edid-decode": DECODED.encode(),
    "windows": DECODED.upper().replace("\n", "\r\n").encode("utf-16"),
    "from-a-forum": DECODED.replace(" ", "\N{NO-BREAK SPACE}").encode(),
    "xxd-p": textwrap.fill(XW03.edid.hex(), 60).encode(),
    "hexdump": rows(XW03.edid, lambda at, row: f"{at:08x}  {row[:8].hex(' ')}  {row[8:].hex(' ')}"
                                               f"  |{as_text(row)}|").encode(),
    "xrandr": (xrandr("HDMI-1", MONITOR) + xrandr("LVDS-1", XW03.edid)).encode(),
})
def test_an_edid_is_read_as_its_tools_print_it(data):
    assert edid.parse(data, "it") == XW03.edid


@cases("data, words", {
    "empty": (b"", "is empty"), "prose": (b"no such file\n", "holds no EDID"),
    "cut-short": (XXD[:300].encode(), "cut short"),
    "damaged": (XW03.edid[:60] + b"\x55" + XW03.edid[61:], "wrong checksum"),
    "two": ((xrandr("a", XW01.edid) + xrandr("b", CLAA.edid)).encode(),
            "B156XW01 V2 and CLAA156WA01A"),
})
def test_a_file_without_one_sound_edid_is_refused(data, words):
    with pytest.raises(Failure, match=words):
        edid.parse(data, "it")


def test_a_timing_in_displayid_counts_from_one():
    section = bytes.fromhex("70 12 17 0000 03 00 14 1a0401 85 ff09 9f00 2f80 1f00 3f06 6300 "
                            "0200 0500")
    assert Edid(made_up.edid(b"", made_up.EDP_INPUT, extensions=[section])).mode == (
        (665_870_000, 2560, 48, 32, 80, 1600, 3, 6, 91), (True, False), False)


@pytest.fixture
def given(tmp_path):
    def option(data):
        (tmp_path / "edid").write_bytes(data)
        return "--edid", tmp_path / "edid"
    return option


def timing_of(tree, node):
    return tuple(tree.cells(f"{node}/panel-timing", name)[0] for name in NAMES)


def test_lvds_gets_its_timing_and_the_report_opens_with_the_dangers(tmp_path, given):
    said, tree = adapt_text(tmp_path, BOARD, "lvds", *given(LVDS.edid), "--pwm-hz", "250",
                            "--set", "data-mapping=vesa-24")
    assert tree.compatibles("/panel") == ["panel-notebook-lvds"]
    assert timing_of(tree, "/panel") == (71_100_000, 1280, 48, 32, 80, 800, 3, 6, 14, 1, 0)
    assert tree.cells("/panel", "pwms")[2] == 4_000_000
    assert tree.get("/panel", "data-mapping") == '"vesa-24"'
    opening = said.out.partition("\n\n")[0]
    assert all(word in opening for word in ("destroy", "pinout", "voltage", "logic levels"))
    assert "limits are assumed" in said.out and "datasheet" not in said.out

    again = panel_notebook("adapt", tmp_path / "out.dtb", "lvds", "-o", tmp_path / "again.dtb")
    assert "No change" in again.out


@cases("more, name, words", {
    "no-bus": ("", "lvds", "will stay off"),
    "bus": ("&panel { ddc-i2c-bus = <&gpio>; };", "lvds-ccfl", "status' prints the command"),
    "edp-off-aux": (EDP, "edp", "will stay off"),
})
def test_without_an_edid_the_mode_is_not_settled(tmp_path, more, name, words):
    said, tree = adapt_text(tmp_path, BOARD + more, name)
    assert words in said.unsettled and not tree.has("/panel", "clock-frequency")
    assert "/panel/panel-timing" not in tree.nodes


def test_edp_off_the_aux_bus_gets_its_timing_and_keeps_the_hpd_delays(tmp_path, given):
    more = "&panel { hpd-reliable-delay-ms = <15>; hpd-absent-delay-ms = <80>; };"
    _, tree = adapt_text(tmp_path, BOARD + EDP + more, "edp", *given(ON_EDP.edid))
    assert timing_of(tree, "/panel")[:2] == (107_800_000, 1600)
    assert tree.cells("/panel", "hpd-reliable-delay-ms") == [15]
    assert not tree.has("/panel", "hpd-absent-delay-ms")


@cases("name, data, options, status, words", {
    "monitor": ("lvds", MONITOR, (), 2, ("desktop monitor",)),
    "edp-on-lvds": ("lvds", ON_EDP.edid, (), 2, ("choose edp",)),
    "code-on-edp": ("b156xw03", made_up.block(ON_EDP.edid[:8] + XW03.edid[8:12]
                                              + ON_EDP.edid[12:127]), (), 2, ("not of AUO",)),
    "timing-of-nothing": ("lvds", None, ("--set", "panel-timing"), 2, ("--edid",)),
    "no-timing": ("lvds", made_up.edid(b""), (), 2, ("panel-timing",)),
    "not-that-panel": ("b156xw01", LVDS.edid, (), 2, ("MADE-UP-1280", "class")),
    "one-channel": ("lvds", WIDE.edid, (), 1, ("MADE-UP-1920", "two LVDS channels")),
    "far-clock": ("lvds", LVDS.edid, ("--set", "clock-frequency=80000000"), 2, ("63.99 to 78.21",)),
    "unknown": ("LP156WH4", None, (), 2, ("lvds, lvds-ccfl", "edp")),
    "pwm-range": ("b156xw03", None, ("--pwm-hz", "25000"), 2, ("100 to 20000",)),
    "pwm-zero": ("lvds", None, ("--pwm-hz", "0"), 2, ("--pwm-hz 0",)),
    "no-pwm": ("lvds", None, ("--pwm-hz", "200", "--wire", "pwm=none"), 2, ("needs a PWM",)),
    "vesa-24": ("b156xw03", None, ("--set", "data-mapping=vesa-24"), 2, ("jeida-24",)),
})
def test_a_choice_that_cannot_hold_is_refused(tmp_path, given, name, data, options, status, words):
    said, _ = adapt_text(tmp_path, BOARD, name, *(given(data) if data else ()), *options)
    said.assert_fails(status, *words)


AUX = EDP + """/delete-node/ &panel; &out { /delete-property/ remote-endpoint; };
    &source { aux-bus { panel { compatible = "edp-panel"; power-supply = <&vdd>; }; }; };"""


def test_under_aux_bus_the_timing_is_written_only_on_request(tmp_path, given):
    node, options = "/source/aux-bus/panel", given(ON_EDP.edid)
    _, tree = adapt_text(tmp_path, BOARD + AUX, "edp", *options)
    assert f"{node}/panel-timing" not in tree.nodes and tree.cells(node, "width-mm") == [300]
    _, tree = adapt_text(tmp_path, BOARD + AUX, "edp", *options, "--set", "panel-timing")
    assert timing_of(tree, node)[:9] == ON_EDP.timing


@cases("name, data, words", {
    "lvds-on-edp": ("edp", LVDS.edid, "most likely an LVDS panel"),
    "fast": ("edp", made_up.panel("edp", WIDE.timing._replace(hz=300_000_000)).edid, "7.2 Gbit/s"),
    "reused-code": ("b156han02", made_up.block(ON_EDP.edid[:8] + HAN02.edid[8:12]
                                               + ON_EDP.edid[12:127]), "calls itself MADE-UP"),
})
def test_a_doubtful_edid_is_not_settled(tmp_path, given, name, data, words):
    assert words in adapt_text(tmp_path, BOARD + EDP, name, *given(data))[0].unsettled


def test_a_classes_own_timing_is_checked_and_kept(tmp_path, given):
    ours = BOARD + '&panel { compatible = "panel-notebook-lvds"; };'
    legal = ours + "&old_timing { de-active = <1>; };"
    assert "/panel/panel-timing" not in adapt_text(tmp_path, ours, "lvds")[1].nodes
    said, tree = adapt_text(tmp_path, legal + "&old_timing { hactive = <1920>; };", "lvds-ccfl")
    assert "1920 pixels wide takes 2" in said.unsettled and tree.has("/panel", "data-mapping")
    # The other panel's 65 MHz would be within 10%.
    assert timing_of(adapt_text(tmp_path, legal, "lvds", *given(LVDS.edid))[1],
                     "/panel")[0] == 71_100_000


def test_the_five_are_known_by_name_and_under_a_class(tmp_path, given):
    other = made_up.block(HAN02.edid[:10] + b"\xed\x22" + HAN02.edid[12:123] + b"3"
                          + HAN02.edid[124:127])
    for name, options in (("b156han02", given(other)), ("B156HAN02.3", ())):
        said, _ = adapt_text(tmp_path, BOARD + EDP, name, *options)
        assert "B156HAN02.3 is another revision" in said.prose.partition("To check:")[2]
    assert "revision" not in adapt_text(tmp_path, BOARD + EDP, "AUO B156HAN02.1")[0].out
    assert "auo,b156han02" in adapt_text(tmp_path, BOARD + EDP, "edp", *given(other))[0].prose


@cases("options, is_advised", {"old": ((), False), "210": (("--pwm-hz", "210"), True),
                               "216": (("--pwm-hz", "216"), False),
                               "kept": (("--keep-backlight", "--pwm-hz", "205"), True)})
def test_b156xw01_wants_its_advised_pwm(tmp_path, options, is_advised):
    said, _ = adapt_text(tmp_path, BOARD, "b156xw01", *options)
    assert ("advises 205 to 215" in said.unsettled) != is_advised


@pytest.fixture
def mainline(build, tmp_path, given):
    """Adapts a board of the kernel's, and holds the result against our schema."""
    def adapt(name, panel, *options, more=""):
        [dts] = build.source.glob(f"arch/arm*/boot/dts/**/{name}.dts")
        compile_board(build.source, dts, tmp_path / "in.dtb", more=more)
        said = panel_notebook("adapt", tmp_path / "in.dtb", panel.name, "-o", tmp_path / "out.dtb",
                              *given(panel.edid), *options)
        if said.status:
            return said, None, None
        assert schema.complaints(build.source, tmp_path, [tmp_path / "out.dtb"])[0] == []
        tree = Tree(tmp_path / "out.dtb")
        [node] = (node for node in tree.nodes if panel.compatible in tree.compatibles(node))
        return said, tree, node
    return adapt


@pytest.mark.once
def test_two_channels_stay_for_a_panel_that_needs_them(mainline):
    said, tree, node = mainline("r8a774c0-ek874-idk-2121wr", WIDE)
    assert len(tree.endpoints(node)) == 2 and tree.has(f"{node}/ports/port@1",
                                                       "dual-lvds-even-pixels")
    mainline("r8a774c0-ek874-idk-2121wr", LVDS)[0].assert_fails(1, "has one", "--source")


@pytest.mark.once
def test_an_imx6s_two_channels_get_one_pll_and_the_panels_mapping(mainline):
    more = ('&ldb { fsl,dual-channel; lvds-channel@1 { status = "disabled"; }; '
            'lvds-channel@0 { fsl,data-mapping = "spwg"; fsl,data-width = <18>; }; };')
    _, tree, node = mainline("imx6q-sabrelite", WIDE, "--set", "data-mapping=vesa-24", more=more)
    [ccm] = (each for each in tree.nodes if "fsl,imx6q-ccm" in tree.compatibles(each))
    parents = dict(zip(tree.cells(ccm, "assigned-clocks")[1::2],
                       tree.cells(ccm, "assigned-clock-parents")[1::2]))
    assert (parents[33], parents[34]) == (195, 195) and timing_of(tree, node)[0] == 138_500_000
    assert tree.has("/ldb", "fsl,dual-channel")
    assert tree.cells("/ldb/lvds-channel@0", "fsl,data-width") == [24]


@pytest.mark.once
def test_on_allwinner_panel_lvds_still_lacks_what_it_needs(mainline):
    _, tree, node = mainline("sun8i-a83t-tbs-a711", LVDS, "--set", "data-mapping=vesa-24")
    assert tree.compatibles(node) == ["panel-notebook-lvds", "panel-lvds"]
    assert timing_of(tree, node)[:2] == (72_000_000, 1280) and not tree.has(node, "width-mm")


def test_check_holds_a_capture_to_assumed_limits(tmp_path, given):
    waits = {"vled+": 301, "pwm-": 11, "video-": 301}
    samples = Recipe(XW03, waits, pwm=(5, 0.12), only=("vdd", "video", "vled", "pwm", "bl_en"))
    said, found = check_samples(tmp_path, LVDS, samples.samples())
    assert said.status == 0 and "Every limit is assumed" in said.out and "datasheet" not in said.out
    assert found["PWM duty"] == "ok" and not {"PWM frequency", "pixel clock"} & found.keys()

    found = check_samples(tmp_path, LVDS, samples.samples(), *given(LVDS.edid), "--pwm-hz=250")[1]
    assert (found["PWM frequency"], found["pixel clock"]) == ("BROKEN", "NOT SEEN")
    found = check_samples(tmp_path, LVDS, Recipe(XW03, pwm=(5, 0.08)).samples())[1]
    assert (found["video to backlight"], found["PWM duty"]) == ("BROKEN", "BROKEN")


def test_install_saves_the_edids_bytes_and_amends_a_class(tmp_path, given, small_copy):
    root = tmp_path / "root"
    root.mkdir()
    system = Armbian(root)
    assert "Not settled" in panel_notebook("install", "lvds", "--root", root).out
    assert panel_notebook("install", *given(XXD.encode()), "--root", root).status == 0
    (tmp_path / "edid").unlink()
    assert panel_notebook("install", "--pwm-hz", "300", "--root", root).status == 0

    saved = json.loads((root / "etc/panel-notebook.json").read_text())
    assert (saved["format"], saved["edid"], saved["pwm-hz"]) == (3, XW03.edid.hex(), 300)
    assert timing_of(Tree(*system.loaded()), "/panel")[1:9] == XW03.timing[1:]
    assert "no longer has: --edid FILE --pwm-hz 300" in panel_notebook(
        "install", "b156xw03", "--root", root).out


def test_a_class_that_was_saved_in_format_2_is_applied_unchanged(tmp_path, small_copy):
    system, saved = Armbian(tmp_path), (TOP / "scripts/tests/saved-choice-2/class.json").read_text()
    (tmp_path / "etc/panel-notebook.json").write_text(saved)
    assert panel_notebook("install", "--root", tmp_path).status == 0
    tree = Tree(*system.loaded())
    assert "panel-notebook-lvds" in tree.compatibles("/panel")
    assert timing_of(tree, "/panel")[1:9] == XW03.timing[1:]
    assert tree.cells("/panel", "pwms")[2] == 10**9 // 300
    assert (tmp_path / "etc/panel-notebook.json").read_text() == saved
