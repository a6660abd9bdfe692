# SPDX-License-Identifier: GPL-2.0
"""The command, for a class's panel: --edid, --pwm-hz and the LVDS channels."""
import json

import pytest

import edids
import schema
from captures import Recipe, check_samples
from command import adapt_text, panel_notebook
from devicetree import Tree
from mainline import compile_board
from panel_notebook.edid import Edid, Timing
from support import HAN02, XW03, cases
from systems import SOURCE, Armbian
from test_adapt import BOARD, EDP
from vboard import TOP, made_up

LVDS, LAMP, ON_EDP = made_up.PANELS.values()
WIDE = made_up.panel("lvds", Timing(138_500_000, 1920, 48, 32, 80, 1080, 3, 5, 23))
MONITOR = made_up.monitor(["1920x1080"])
NAMES = ("clock-frequency hactive hfront-porch hsync-len hback-porch vactive vfront-porch "
         "vsync-len vback-porch hsync-active vsync-active").split()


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
    opening = said.out.split("\n\n")[1]
    assert all(word in opening for word in ("destroy", "pinout", "voltage", "logic levels"))
    assert "limits are assumed" in said.out and "datasheet" not in said.out

    again = panel_notebook("adapt", tmp_path / "out.dtb", "lvds", "-o", tmp_path / "again.dtb")
    assert "No change" in again.out


@cases("more, name, words", {
    "bus": ("&panel { ddc-i2c-bus = <&gpio>; };", "lvds-ccfl", "status' prints the command"),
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
    "no-way-to-a-mode": ("lvds", None, (), 2, ("stay off", "--edid", "ddc-i2c-bus")),
    "no-clock": ("lvds", LVDS.edid, ("--set", "clock-frequency=80000"), 2, ("written in Hz",)),
    "too-fast-for-lvds": ("lvds", edids.of(edids.FAST._replace(hz=241_500_000), video_input=0x81),
                          (), 1, ("241.5 MHz", "choose edp")),
    "extension-lost": ("lvds", made_up.edid(b"", extensions=[b"\2"])[:128], (), 2, ("extension",)),
    "unknown": ("LP156WH4", None, (), 2, ("lvds, lvds-ccfl", "edp")),
    "pwm-range": ("b156xw03", None, ("--pwm-hz", "25000"), 2, ("100 to 20000",)),
    "pwm-zero": ("lvds", None, ("--pwm-hz", "0"), 2, ("--pwm-hz 0",)),
    "no-pwm": ("lvds", None, ("--pwm-hz", "200", "--wire", "pwm=none"), 2, ("needs a PWM",)),
    "vesa-24": ("b156xw03", None, ("--set", "data-mapping=vesa-24"), 2, ("jeida-24",)),
})
def test_a_choice_that_cannot_hold_is_refused(tmp_path, given, name, data, options, status, words):
    said, _ = adapt_text(tmp_path, BOARD, name, *(given(data) if data else ()), *options)
    said.assert_fails(status, *words)


AUX = EDP + """/delete-node/ &panel; &out { remote-endpoint = <&dsi>; };
    / { dsi { port { dsi: endpoint { remote-endpoint = <&out>; }; }; }; };
    &source { aux-bus { panel { compatible = "edp-panel"; power-supply = <&vdd>; }; }; };"""


REFCLK = '&source { clock-names = "refclk"; };'


@cases("more, data, options, timing", {
    "driver-reads-it": (REFCLK, ON_EDP.edid, (), None),
    "on-request": (REFCLK, edids.FAST_FIRST, ("--set", "panel-timing"), edids.SLOW),
    "fast-clock": ("", edids.of(edids.FAST, edids.CTA_1080P),
                   ("--set", "clock-frequency=346500000"), edids.FAST),
    "no-refclk": ("", ON_EDP.edid, (), ON_EDP.timing),
    "tegra": ('&source { compatible = "nvidia,tegra124-dpaux"; };', ON_EDP.edid, (), ON_EDP.timing),
    "long-porch": (REFCLK, edids.LONG_PORCH, (), edids.FITTED_PORCH),
})
def test_under_aux_bus_a_timing_is_written_only_if_needed(tmp_path, given, more, data, options,
                                                          timing):
    node = "/source/aux-bus/panel"
    _, tree = adapt_text(tmp_path, BOARD + AUX + more, "edp", *given(data), *options)
    assert tree.cells(node, "width-mm") == [300]
    assert timing == (timing_of(tree, node)[:9] if f"{node}/panel-timing" in tree.nodes else None)


def test_a_source_that_needs_video_for_aux_needs_the_edid(tmp_path):
    adapt_text(tmp_path, BOARD + AUX, "edp")[0].assert_fails(2, "never get a mode", "--edid")


def test_a_panel_that_may_dim_itself_takes_a_first_level_and_a_steady_supply(tmp_path):
    said, tree = adapt_text(tmp_path, BOARD + AUX + REFCLK + "&vled { regulator-always-on; };",
                            "edp", "--wire", "vled=regulator-light", "--wire", "pwm=none", "--wire",
                            "bl_en=none", "--set", "default-brightness=51")
    assert tree.cells("/source/aux-bus/panel", "default-brightness") == [51], said.err


@cases("name, more, options, hz", {
    "fast": ("lvds", "", (), 990),
    "slow": ("lvds", "&light { pwms = <&pwm 0 10000000 0>; };", (), 210),
    "usual": ("lvds", "&light { pwms = <&pwm 0 1000000 0>; };", (), 1000),
    "wanted": ("lvds", "", ("--pwm-hz", "40000"), 40_000),
    "lamp": ("lvds-ccfl", "", (), 40_000),
    "backlight-stays": ("lvds", "", ("--keep-backlight",), 40_000),
    "already-ours": ("lvds", '&panel { compatible = "panel-notebook-lvds"; };', (), 40_000),
})
def test_an_inherited_pwm_gets_a_usual_frequency(tmp_path, given, name, more, options, hz):
    said, tree = adapt_text(tmp_path, BOARD + more, name, *given(LVDS.edid), *options)
    user = "/panel" if tree.has("/panel", "pwms") else "/backlight"
    assert round(1e9 / tree.cells(user, "pwms")[2]) == hz
    assert ("say --pwm-hz 40000" in said.prose) == (hz == 990)


def test_a_clock_that_the_user_gives_is_taken(tmp_path, given):
    said, tree = adapt_text(tmp_path, BOARD, "lvds", *given(LVDS.edid), "--set",
                            "clock-frequency=80000000")
    assert timing_of(tree, "/panel")[0] == 80_000_000 and "more than 10%" in said.unsettled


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
    with_bus = ours + "&panel { ddc-i2c-bus = <&gpio>; };"
    assert "/panel/panel-timing" not in adapt_text(tmp_path, with_bus, "lvds")[1].nodes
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
def test_an_imx6s_channel_takes_at_most_85_mhz(mainline):
    def at(hz):
        return mainline("imx6q-sabresd", made_up.panel("lvds", LAMP.timing._replace(hz=hz)))

    at(100_000_000)[0].assert_fails(1, "100 MHz", "at most 85 MHz")
    assert timing_of(*at(88_000_000)[1:])[0] == 85_000_000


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
    assert (found["video to light"], found["PWM duty"]) == ("BROKEN", "BROKEN")


def test_install_saves_the_edids_bytes_and_amends_a_class(tmp_path, given, small_copy):
    root = tmp_path / "root"
    root.mkdir()
    system = Armbian(root)
    assert panel_notebook("install", "lvds", *given(LVDS.edid), "--root", root).status == 0
    assert panel_notebook("install", *given(XW03.edid.hex().encode()), "--root", root).status == 0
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


def test_an_earlier_choice_keeps_its_pwm_and_only_warns_of_a_new_refusal(tmp_path, small_copy):
    system, path = Armbian(tmp_path), tmp_path / "etc/panel-notebook.json"
    system.add_kernel("6.13.0", SOURCE.replace("5000000", "25000"))
    saved = json.loads((TOP / "scripts/tests/saved-choice-2/class.json").read_text())
    path.write_text(json.dumps({key: saved[key] for key in saved.keys() - {"edid", "pwm-hz"}}))
    said = panel_notebook("install", "--root", tmp_path)
    assert said.status == 0 and "would stay off" in said.err
    period = Tree(*system.loaded()).cells("/panel", "pwms")[2]
    assert period == 25_000

    (tmp_path / "edid").write_bytes(XW03.edid)
    for options in (("--edid", tmp_path / "edid"), ()):
        assert panel_notebook("install", *options, "--root", tmp_path).status == 0
        assert Tree(*system.loaded()).cells("/panel", "pwms")[2] == period
    panel_notebook("install", "lvds", "--edid", tmp_path / "edid", "--root", tmp_path)
    assert Tree(*system.loaded()).cells("/panel", "pwms")[2] == 1_010_101


def test_a_saved_choice_is_judged_anew_for_another_board(tmp_path, small_copy):
    Armbian(tmp_path)
    saved = json.loads((TOP / "scripts/tests/saved-choice-2/class.json").read_text())
    board = saved.pop("board")
    del saved["edid"]
    (tmp_path / "etc/panel-notebook.json").write_text(json.dumps(saved | {"board": "old.dtb"}))
    panel_notebook("install", "--board", board, "--root", tmp_path).assert_fails(2, "stay off")
