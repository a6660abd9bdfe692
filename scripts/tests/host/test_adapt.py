# SPDX-License-Identifier: GPL-2.0
"""panel-notebook adapt, on one small board that each test changes."""
import os
import random
import re
import subprocess

import pytest

import schema
from command import adapt_text, panel_notebook
from devicetree import Tree, differences
from panel_notebook.adapt import description, parallel
from panel_notebook.rule import Rule
from support import XW01, XW03, cases, version
from vboard import TOP
from vboard.board import timing_node
from vboard.build import run

BOARD = """/dts-v1/;
/ {
    compatible = "acme,board";
    gpio: gpio { gpio-controller; #gpio-cells = <2>; };
    pwm: pwm { compatible = "acme,pwm"; #pwm-cells = <3>; };
    pinctrl { light_pins: light { }; panel_pins: panel { }; sleep_pins: sleep { }; };
    five: regulator-five {
        compatible = "regulator-fixed"; regulator-name = "five";
        regulator-min-microvolt = <5000000>; regulator-max-microvolt = <5000000>;
    };
    vdd: regulator-panel {
        compatible = "regulator-fixed"; regulator-name = "vdd"; gpio = <&gpio 0 0>;
        regulator-min-microvolt = <3300000>; regulator-max-microvolt = <3300000>;
    };
    vled: regulator-light {
        compatible = "regulator-fixed"; regulator-name = "vled"; gpio = <&gpio 1 0>;
    };
    light: backlight {
        compatible = "pwm-backlight"; pwms = <&pwm 0 25000 0>; power-supply = <&vled>;
        enable-gpios = <&gpio 2 1>; brightness-levels = <0 255>; default-brightness-level = <0>;
        pinctrl-names = "sleep", "default"; pinctrl-0 = <&sleep_pins>; pinctrl-1 = <&light_pins>;
    };
    source: source {
        compatible = "fsl,imx8mp-ldb";
        port { out: endpoint { remote-endpoint = <&in>; }; };
    };
    panel: panel {
        compatible = "acme,old", "panel-lvds"; power-supply = <&vdd>; backlight = <&light>;
        width-mm = <217>; height-mm = <136>; data-mapping = "vesa-24";
        pinctrl-names = "default"; pinctrl-0 = <&panel_pins>;
        old_timing: %s
        port { in: endpoint { remote-endpoint = <&out>; }; };
    };
};
""" % timing_node((65_000_000, 1024, 40, 60, 220, 768, 7, 10, 21), "de-active = <0>;")
EDP = '&source { compatible = "ti,sn65dsi86"; };'
OURS = """&light { status = "disabled"; }; /delete-node/ &old_timing;
    &panel { compatible = "auo,b156xw03"; /delete-property/ backlight; pwms = <&pwm 0 0 0>;
        data-mapping = "jeida-24"; width-mm = <344>; height-mm = <193>; };"""
SECOND = """/ {
    other { compatible = "panel-lvds"; backlight = <&light>;
        port { other_in: endpoint { remote-endpoint = <&other_out>; }; }; };
    second-source { compatible = "acme,lvds";
        port { other_out: endpoint { remote-endpoint = <&other_in>; }; }; }; };"""
MAXIMA = {"VDD to video", "video off to VDD off"}


def source(compatible, more=""):
    return f'&source {{ compatible = "{compatible}"; {more} }};'


@pytest.fixture
def board(tmp_path):
    def build(more="", *flags, name="in.dtb"):
        run("dtc", "-q", *flags, "-o", tmp_path / name, "-", stdin=BOARD + more)
        return tmp_path / name
    return build


@pytest.fixture
def adapt(tmp_path):
    return lambda more="", panel="b156xw03", *options: adapt_text(tmp_path, BOARD + more, panel,
                                                                  *options)


def test_the_old_panel_goes_and_its_backlight_is_taken_over(build, adapt, tmp_path):
    said, tree = adapt("&panel { prepare-delay-ms = <9>; reset-gpios = <&gpio 5 0>; "
                       'label = "lid"; rotation = <90>; display-timings { }; };')
    assert set(tree.nodes["/panel"]) == {
        "compatible", "power-supply", "pwms", "backlight-supply", "backlight-enable-gpios", "label",
        "rotation", "pinctrl-names", "pinctrl-0", "pinctrl-1"}
    assert [path for path in tree.nodes if path.startswith("/panel/")] == [
        "/panel/port", "/panel/port/endpoint"]
    assert tree.get("/panel", "compatible") == '"auo,b156xw03"'
    assert (tree.follow("/panel", "pwms"), tree.cells("/panel", "pwms")[1:]) == (
        "/pwm", [0, 5_000_000, 0])
    assert tree.cells("/panel", "backlight-enable-gpios")[1:] == [2, 1]
    assert tree.follow("/panel", "backlight-supply") == "/regulator-light"
    assert re.fullmatch('"default.*sleep"', tree.get("/panel", "pinctrl-names"))
    assert [[tree.phandles[cell] for cell in tree.cells("/panel", f"pinctrl-{n}")]
            for n in (0, 1)] == [["/pinctrl/panel", "/pinctrl/light"], ["/pinctrl/sleep"]]
    assert not tree.enabled("/backlight")
    assert said.announced == set()
    assert schema.complaints(build.source, tmp_path, [tmp_path / "out.dtb"])[0] == []


def pwm(compatible, count, cells, levels="0 255"):
    return (f'&pwm {{ compatible = "{compatible}"; #pwm-cells = <{count}>; }};'
            f"&light {{ pwms = <&pwm {cells}>; brightness-levels = <{levels}>; }};")


@cases("more, panel, cells", {
    "legal": (pwm("acme,pwm", 3, "1 50000 1"), "b156xw03", [1, 50_000, 1]),
    "too-slow": (EDP + pwm("acme,pwm", 2, "1 5000001"), "g116han01", [1, 1_000_000]),
    "an-inverters": ("", "b156xw01", [0, 25_000, 0]),
    "reversed": (pwm("acme,pwm", 3, "0 50000 0", "255 9 0"), "b156xw03", [0, 50_000, 1]),
    "reversed-twice": (pwm("acme,pwm", 3, "0 50000 1", "255 0"), "b156xw03", [0, 50_000, 0]),
    "only-a-period": (EDP + pwm("ti,sn65dsi86", 1, "40000"), "b156han02", [1_000_000]),
    "only-a-channel": (pwm("google,cros-ec-pwm", 1, "1"), "b156xw03", [1]),
})
def test_the_pwm_gets_a_legal_period_and_its_true_polarity(adapt, more, panel, cells):
    assert adapt(more, panel)[1].cells("/panel", "pwms")[1:] == cells


def test_vdds_own_regulator_is_no_backlight_supply(adapt):
    said, tree = adapt("&light { power-supply = <&vdd>; };")
    assert not tree.has("/panel", "backlight-supply") and tree.has("/panel", "pwms")
    assert "VDD's own regulator" in said.prose and said.announced == set()


@cases("more, why", {
    "shared": (SECOND, "/other uses it too"),
    "another-kind": ('&light { compatible = "gpio-backlight"; gpios = <&gpio 2 1>; };',
                     "no pwm-backlight"),
    "no-flag": (pwm("acme,pwm", 2, "0 50000", "255 0"), "reversed"),
})
def test_a_backlight_stays_where_taking_it_is_wrong(adapt, more, why):
    said, tree = adapt(more, "b156xw03", "--node", "/panel")
    assert tree.enabled(tree.follow("/panel", "backlight")) and not tree.has("/panel", "pwms")
    assert why in said.prose


@cases("more, expected", {
    "ldb": (source("fsl,imx6q-ldb", 'fsl,data-mapping = "spwg"; fsl,data-width = <24>;'),
            {("/source", "fsl,data-width"): "<0x12>", ("/panel", "data-mapping"): None}),
    "ldb-that-asks": (source("fsl,imx6q-ldb"), {("/source", "fsl,data-width"): None}),
    "rockchip": (source("rockchip,px30-lvds"), {("/panel", "data-mapping"): '"jeida-18"',
                                                ("/source", "rockchip,output"): '"lvds"'}),
    "stm32": (source("st,stm32mp25-lvds"), {("/panel", "data-mapping"): '"jeida-24"'}),
    "fixed-clock": (source("fsl,imx93-ldb", "assigned-clock-rates = <0>, <490000000>;"),
                    {("/panel", "clock-frequency"): f"<{70_000_000:#x}>"}),
    "disabled": ('&panel { status = "disabled"; };', {("/panel", "status"): '"okay"'}),
    "booted": ("/ { chosen { linux,initrd-start = <9>; }; };",
               {("/chosen", "linux,initrd-start"): None}),
})
def test_the_rest_of_the_tree_is_made_to_agree(adapt, more, expected):
    tree = adapt(more)[1]
    assert {key: tree.get(*key) for key in expected} == expected


def test_sun4i_keeps_the_fallback_that_it_looks_for(adapt):
    tree = adapt(source("allwinner,sun7i-a20-tcon0"))[1]
    assert re.fullmatch('"auo,b156xw03.*panel-lvds"', tree.get("/panel", "compatible"))
    assert "/panel/panel-timing" not in tree.nodes


@cases("function, lvds", {"lvds-pins": ("lvds0", True), "rgb-pins": ("lcd0", False)})
def test_sun4i_gets_the_fallback_only_with_lvds_pins(adapt, function, lvds):
    said, tree = adapt(source("allwinner,sun7i-a20-tcon0") + '&panel { compatible = "acme,old"; };'
                       f'&panel_pins {{ function = "{function}"; }};')
    assert ("panel-lvds" in tree.get("/panel", "compatible")) == lvds
    assert ("needs an LVDS encoder" in said.prose) != lvds


@cases("more, words, announced", {
    "always-on": ("&vdd { regulator-always-on; };", "VDD is always on", MAXIMA),
    "no-supply": ("&panel { /delete-property/ power-supply; };", "VDD is always on", MAXIMA),
    "shared": ("/ { touch { vcc-supply = <&vdd>; }; };", "also feeds /touch", MAXIMA),
    "follower": ("/ { touch { reg = <1>; vcc-supply = <&vdd>; panel = <&panel>; }; };", "", set()),
    "long-ramp": ("&vdd { startup-delay-us = <60000>; };", "waits 60 ms", {"VDD to video"}),
    "short-ramp": ("&vdd { startup-delay-us = <59000>; };", "", set()),
    "low": ("&vled { vin-supply = <&five>; };", "declared as 5 V", {"supply range"}),
    "slow": (source("lontium,lt9211"), "230 ms", {"VDD to video"}),
    "early": (source("allwinner,sun7i-a20-tcon0"), "unpowered panel", {Rule.UNPOWERED}),
    "no-gate": (source("lvds-encoder"), "has no switch", {Rule.UNPOWERED}),
    "gate": (source("lvds-encoder", "powerdown-gpios = <&gpio 9 0>;"), "JEIDA", set()),
    "dead-supply": ('&vled { status = "disabled"; };', "/regulator-light is disabled", set()),
    "logo": (source("rockchip,px30-lvds") + "/ { display-subsystem { route { route-lvds0 {};};};};",
             "boot logo", set()),
    "no-light": ("&panel { /delete-property/ backlight; };", "no backlight", {Rule.UNLIT}),
})
def test_what_the_board_cannot_keep_is_said(adapt, more, words, announced):
    said = adapt(more)[0]
    assert words in said.prose and said.announced == announced


@cases("more, panel, words", {
    "vdd": ("&panel { power-supply = <&five>; };", "b156xw01",
            ("5 V", "3 to 3.6", "steps it down")),
    "vdd-through-a-switch": (
        "&vdd { /delete-property/ regulator-min-microvolt; vin-supply = <&five>; };", "b156xw01",
        ("5 V",)),
    "edp-on-lvds": ("", "g116han01", ("LVDS", "b156xw01")),
    "lvds-on-edp": (EDP, "b156xw01", ("eDP", "g116han01")),
    "dual": (source("fsl,imx6q-ldb", "fsl,dual-channel;"), "b156xw01", ("two LVDS", "remove fsl,")),
    "two-ports": ("&panel { port@1 { in2: endpoint { remote-endpoint = <&out2>; }; }; };"
                  "&source { port@2 { out2: endpoint { remote-endpoint = <&in2>; }; }; };",
                  "b156xw01", ("two LVDS", "second port")),
    "companion": (source("ti,am625-dss", "ti,companion-oldi = <&five>;"), "b156xw01",
                  ("two LVDS", "ti,companion-oldi")),
    "olimex": ("&in { allwinner,lvds-dual-link; };", "b156xw01", ("two LVDS", "allwinner,")),
    "vesa-only": (source("toshiba,tc358764"), "b156xw01", ("VESA", "another bridge")),
    "unlinked": (source("acme,lcdc") + "&in { /delete-property/ remote-endpoint; };"
                 "&out { /delete-property/ remote-endpoint; };", "b156xw01", ("no source",)),
})
def test_a_board_that_would_harm_or_cannot_drive_the_panel_is_refused(adapt, more, panel, words):
    adapt(more, panel)[0].assert_fails(1, *words)


@cases("more, options, words", {
    "several": (SECOND, (), ("several", "--node", "/panel (", "/other (")),
    "unsure": (source("acme,lcdc") + '&panel { compatible = "acme,old"; '
               "/delete-property/ data-mapping; };", (), ("--node", "/panel (")),
    "none": (source("acme,lcdc") + "&out { /delete-property/ remote-endpoint; };"
             "/delete-node/ &panel;", (), ("no node",)),
    "misspelt": ("", ("--node", "/pane"), ("no node /pane", "/panel (")),
    "its-timing": ("", ("--node", "/panel/panel-timing"), ("not a panel's",)),
    "not-a-panel": ("", ("--node", "/regulator-panel"), ("not a panel's", "/panel (")),
})
def test_a_doubt_lists_the_candidates(adapt, more, options, words):
    adapt(more, "b156xw01", *options)[0].assert_fails(2, *words)


@cases("more, changed", {
    "right": ("", set()),
    "legal-timing": (f"&panel {{ {timing_node(XW03.timing)} }};", set()),
    "legal-clock": ("&panel { clock-frequency = <74250000>; };", set()),
    "illegal-timing": (f"&panel {{ {timing_node((90_000_000, *XW01.timing[1:]))} }};",
                       {"panel-timing"}),
    "wrong": ('&panel { pwms = <&pwm 0 40000 0>; clock-frequency = <60000000>; no-hpd; '
              'data-mapping = "vesa-24"; lable = "lid"; };',
              {"pwms", "clock-frequency", "no-hpd", "data-mapping", "lable"}),
})
def test_on_our_panels_tree_it_changes_only_what_is_wrong(adapt, tmp_path, more, changed):
    assert adapt(OURS + more)[0].changes == {("/panel", name) for name in changed}
    if not changed:
        assert (tmp_path / "out.dtb").read_bytes() == (tmp_path / "in.dtb").read_bytes()


def test_it_keeps_the_properties_that_the_driver_knows():
    lists = re.findall(r"(?s)nb_(?:panel_properties|properties_of_any_node)\[\] = {(.*?)}",
                       (TOP / "drivers/desc/of-ignored.c").read_text())
    assert sorted(re.findall(r'"(.*?)"', "".join(lists))) == sorted(description.KNOWN)


def test_it_names_the_parallel_formats_as_the_driver_and_the_kernel_do(build):
    codes = dict(re.findall(r"(MEDIA_BUS_FMT_\w+)\s+(0x\w+)", (
        build.source / "include/uapi/linux/media-bus-format.h").read_text()))
    table = re.findall(r'{ "(.*)", (MEDIA_BUS_FMT_\w+) }',
                       (TOP / "drivers/desc/of.c").read_text())
    assert {int(codes[code], 16): name for name, code in table
            if code in codes}.items() <= parallel.FORMATS.items()
    assert sorted(name for name, _ in table) == sorted(parallel.FORMATS.values())


@cases("flags", {"labels": ("-@",), "paths": ()})
def test_the_dtsi_builds_to_the_dtb(board, tmp_path, flags):
    dtb = board("", *flags)
    for suffix in ("dtb", "dtsi"):
        assert not panel_notebook("adapt", dtb, "b156xw03", "-o", tmp_path / f"out.{suffix}").status
    text = (tmp_path / "out.dtsi").read_text()
    assert ("pwms = <&pwm 0 5000000 0>;" in text) == bool(flags)

    pinned = "".join(f"&{{{path}}} {{ phandle = <{number}>; }};"
                     for number, path in Tree(dtb).phandles.items() if "timing" not in path)
    built = board(pinned + text, *flags, name="built.dtb")
    assert differences(Tree(built), Tree(tmp_path / "out.dtb")) == set()


def test_an_overlay_does_the_job_without_deleting(build, board, tmp_path):
    dtb, dtso, merged = board("", "-@"), tmp_path / "out.dtso", tmp_path / "merged.dtb"
    said = panel_notebook("adapt", dtb, "b156xw03", "-o", dtso)
    run("dtc", "-q", "-o", tmp_path / "out.dtbo", dtso)
    run("fdtoverlay", "-i", dtb, "-o", merged, tmp_path / "out.dtbo")

    assert differences(Tree(dtb), Tree(merged)) == said.changes
    assert schema.complaints(build.source, tmp_path, [merged])[0] == []
    again = panel_notebook("adapt", merged, "b156xw03", "-o", dtso)
    assert (again.status, again.changes) == (0, set())
    run("dtc", "-q", "-o", tmp_path / "out.dtbo", dtso)


@cases("more, flags, words", {
    "a-deletion": ("&panel { prepare-delay-ms = <9>; };", ("-@",), ("delete prepare-delay-ms",)),
    "no-symbols": ("", (), ("no symbol", "dtc -@")),
})
def test_where_no_overlay_can_it_says_why(board, tmp_path, more, flags, words):
    panel_notebook("adapt", board(more, *flags), "b156xw03", "-o",
                   tmp_path / "out.dtso").assert_fails(2, *words, ".dtb")
    assert os.listdir(tmp_path) == ["in.dtb"]


def compiled(text):
    return subprocess.check_output(["dtc", "-q", "-O", "dtb"], input=text.encode())


@cases("make, words", {
    "source": (lambda dtb: BOARD.encode(), ("source", "dtc")),
    "empty": (lambda dtb: b"", ("empty",)),
    "fit": (lambda dtb: compiled("/dts-v1/; / { images { }; };"), ("FIT", "dumpimage")),
    "overlay": (lambda dtb: compiled("/dts-v1/; /plugin/; &a { b; };"),
                ("an overlay", "--overlay")),
    "cut-short": (lambda dtb: dtb[:-9], ("cut short", "again")),
    "only-the-magic": (lambda dtb: dtb[:4], ("cut short",)),
    "huge": (lambda dtb: dtb + bytes(16 << 20), ("16 MiB",)),
    "several": (lambda dtb: dtb * 2, ("several",)),
    "gzip": (lambda dtb: b"\x1f\x8b" + dtb, ("compressed",)),
    "damaged": (lambda dtb: dtb[:56] + bytes(len(dtb) - 56), ("damaged",)),
})
def test_a_file_that_is_no_tree_gets_one_line(board, tmp_path, make, words):
    dtb = board()
    dtb.write_bytes(make(dtb.read_bytes()))
    panel_notebook("adapt", dtb, "b156xw01", "-o", tmp_path / "out.dtb").assert_fails(2, *words)
    assert os.listdir(tmp_path) == ["in.dtb"]


@cases("name, words", {"the-input": ("in.dtb", "never changed"),
                       "a-link-to-it": ("link.dtb", "never changed"),
                       "no-folder": ("none/out.dtb", "cannot write"),
                       "suffix": ("out.dts", ".dtb, .dtsi or .dtso")})
def test_a_wrong_output_loses_nothing(board, tmp_path, name, words):
    dtb = board()
    before = dtb.read_bytes()
    (tmp_path / "link.dtb").symlink_to(dtb)
    panel_notebook("adapt", dtb, "b156xw01", "-o", tmp_path / name).assert_fails(2, words)
    assert dtb.read_bytes() == before
    assert sorted(os.listdir(tmp_path)) == ["in.dtb", "link.dtb"]


def test_text_from_the_tree_stays_text(board, tmp_path):
    evil = r'"x */ };\n/ { evil; }; /* \033[2J \377 \\"'
    more = f'&panel {{ compatible = {evil}; }}; &light {{ pinctrl-names = {evil}, "a\\"b"; }};'
    dtb = board(more, "-@")
    for suffix in ("dtb", "dtsi"):
        said = panel_notebook("adapt", dtb, "b156xw03", "-o", tmp_path / f"out.{suffix}")
        assert said.status == 0 and "\033" not in said.out

    text = run("cpp", "-P", "-nostdinc", "-undef", "-x", "assembler-with-cpp",
               tmp_path / "out.dtsi")
    built, made = Tree(board(more + text, name="built.dtb")), Tree(tmp_path / "out.dtb")
    assert not built.has("", "evil")
    assert built.get("/panel", "pinctrl-names") == made.get("/panel", "pinctrl-names")


def test_a_name_that_source_cannot_spell_is_refused(board, tmp_path):
    dtb = board("&panel { a-long-name; };")
    dtb.write_bytes(dtb.read_bytes().replace(b"a-long-name", b"a;}; /{evil"))
    panel_notebook("adapt", dtb, "b156xw03", "-o", tmp_path / "out.dtsi").assert_fails(2, "spell")


def test_a_damaged_tree_never_gives_a_traceback(board, tmp_path):
    rng, dtb = random.Random(int(os.environ.get("SEED") or 1)), board("", "-@")
    whole, statuses = dtb.read_bytes(), set()
    for _ in range(600):
        data = bytearray(whole)
        for _ in range(rng.randint(1, 4)):
            data[rng.randrange(len(data))] = rng.choice([0, 1, 2, 3, 9, 255, rng.randrange(256)])
        dtb.write_bytes(data)
        out = tmp_path / rng.choice(["out.dtb", "out.dtsi", "out.dtso"])
        said = panel_notebook("adapt", dtb, "b156xw03", "-o", out)
        assert out.exists() == (said.status == 0) == (said.err == "")
        out.unlink(missing_ok=True)
        statuses.add(said.status)
    assert statuses == {0, 1, 2}


def test_the_command_runs_from_anywhere(board, tmp_path):
    (tmp_path / "libfdt.py").write_text("raise SystemExit(9)")
    command = TOP / "scripts/panel-notebook"
    assert run(command, "--version", cwd=tmp_path) == f"panel-notebook {version()}\n"
    assert "Wrote a b.dtb" in run(command, "adapt", board().name, "AUO B156XW03", "-o", "a b.dtb",
                                  cwd=tmp_path)
    full = subprocess.run(f"{command} adapt in.dtb b156xw03 -o out.dtb >/dev/full", shell=True,
                          cwd=tmp_path, stderr=subprocess.PIPE, text=True)
    assert (full.returncode, full.stderr.count("\n")) == (2, 1)


@cases("volts, named", {"a-wire": ("", "/regulator-switch"), "a-converter": (
    "regulator-min-microvolt = <5000000>; regulator-max-microvolt = <5000000>;",
    "/regulator-panel")})
def test_the_switch_behind_a_regulator_without_one_is_named(tmp_path, volts, named):
    _, tree = adapt_text(tmp_path, BOARD + f"""
        / {{ switch: regulator-switch {{ compatible = "regulator-fixed"; gpio = <&gpio 0 0>;
             regulator-name = "switch";
             regulator-min-microvolt = <3300000>; regulator-max-microvolt = <3300000>; }}; }};
        &switch {{ {volts} }};
        &vdd {{ /delete-property/ gpio; vin-supply = <&switch>; }};""", "b156xw01")
    assert tree.follow("/panel", "power-supply") == named
