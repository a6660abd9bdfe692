# SPDX-License-Identifier: GPL-2.0
"""The trees in Debian's kernel packages: adapted from a free output, and booted under QEMU."""
import re
from collections import Counter, defaultdict

import pytest

import schema
from checkout import fetched
from command import panel_notebook
from devicetree import Tree, differences, free_outputs
from panel_notebook.edid import Timing
from spare_pins import add_panel
from support import CLAA, HAN02, XW01, XW03, cases, sample_and_all, shell
from vboard import made_up, soc, stock

pytestmark = pytest.mark.once
FAMILIES = rb"\w+-ldb\0|\w+-lvds\0|-tcon|rk3288-dp\0|rk3399-edp\0|ti,sn65dsi8"


def wires(*texts):
    return [word for text in texts for word in ("--wire", text)]


@cases("name, panel, options, mhz", {
    "imx6-panel": ("imx6q-sabrelite", CLAA, [], 68.571),
    "imx6-timings": ("imx6q-gw54xx", XW03, [], 68.571),
    "imx6-neither": ("imx6q-wandboard", XW03, [
        "--source", "lvds-channel@1", "--set", "clock-frequency=70000000",
        *wires("vdd=gpio@20a0000:11", "pwm=pwm@2088000:0", "bl_en=gpio@20a0000:8")], 70),
    "imx8mp-panel": ("imx8mp-phyboard-pollux-rdk", XW03, [], 72.4),
    "imx8mp-neither": ("imx8mp-evk", XW03, [
        "--source", "bridge@5c", *wires("vdd=gpio@30200000:5", "vled=gpio@30200000:6",
                                        "pwm=pwm@30670000:0", "bl_en=gpio@30200000:7")], 74.25),
    "imx8mp-new-pll": ("imx8mp-debix-model-a", XW01, [
        "--source", "bridge@5c", "--set", "clock-frequency=72000000",
        *wires("vdd=gpio@30200000:5", "bl_en=gpio@30200000:7")], 72),
}, once=["imx6-panel", "imx8mp-neither"])
def test_the_socs_own_drivers_light_an_adapted_board(folder, tmp_path, name, panel, options, mhz):
    """An i.MX8MP has no display-timings: its driver has never read them."""
    fetched("qemu")
    machine, dtb = stock.find_board(name)
    said = panel_notebook("adapt", dtb, panel.name, "-o", tmp_path / "out.dtb", *options)
    assert said.status == 0, said.err
    run = soc.boot(machine, stock.make_initrd(machine), tmp_path / "out.dtb", panel, folder,
                   asks_status=True)

    mode, pixel, serial = run.clocks
    assert (mode, pixel) == pytest.approx((mhz * 1e6,) * 2, rel=0.0001)
    assert serial == pytest.approx(7 * pixel, abs=7)
    assert run.lights_twice and run.verdict.broken == []
    assert f"Clock:     {pixel / 1e6:g} MHz on " in "\n".join(run.shown("command lit"))
    if name == "imx8mp-evk":
        assert (run.verdict.faults, run.messages) == ([], [])
        # Debian's kernel has dynamic debug, which the virtual board's lacks.
        assert re.search(r"(?s)call prepare.*power-supply on.*wait \d+ of 41250 us: VDD to video"
                         r".*state prepared.*call enable.*state video.*pwms on",
                         "\n".join(run.shown("debug")))


WIDE = made_up.panel("lvds", Timing(138_500_000, 1920, 48, 32, 80, 1080, 3, 5, 23))


@cases("name, options, mhz, register, bits", {
    # The bits that split the pixels and switch both channels on, from the drivers' headers.
    "imx6": ("imx6q-sabrelite", [], 138.5, "20e0000.pinctrl reg=8", 0x15),
    "imx8mp": ("imx8mp-evk", ["--source", "bridge@5c", *wires("vdd=gpio@30200000:5")], 148.5,
               "32ec0000 reg=5c", 0x15),
    "imx8mp-new-pll": ("imx8mp-evk", ["--source", "bridge@5c", *wires("vdd=gpio@30200000:5"),
                                      "--set", "clock-frequency=138500000"], 138.5,
                       "32ec0000 reg=5c", 0x15),
    "rk3288": ("rk3288-firefly", wires("vdd=gpio@ff7e0000:A3"), 148.5, "ff770000 reg=260", 0x1810),
}, once=["imx8mp"])
def test_a_second_channel_runs_under_the_socs_own_driver(folder, tmp_path, name, options, mhz,
                                                         register, bits):
    fetched("qemu")
    machine, dtb = stock.find_board(name)
    said = panel_notebook("adapt", dtb, "lvds", "-o", tmp_path / "out.dtb", "--channels", "2",
                          "--timing", ",".join(map(str, WIDE.timing)), *options)
    assert said.status == 0, said.err
    run = soc.boot(machine, stock.make_initrd(machine), tmp_path / "out.dtb", WIDE, folder)

    mode, pixel, serial = run.clocks
    assert (mode, pixel) == pytest.approx((mhz * 1e6,) * 2, rel=0.0001)
    # Linux does not know the RK3288's, which its PHY makes from the pixel clock.
    assert serial == pytest.approx(3.5 * pixel * (name != "rk3288-firefly"), abs=7)
    assert run.lights_twice and {*run.verdict.broken} <= said.announced
    assert any(int(value, 16) & bits == bits for value in re.findall(
        rf"{register} val=(\w+)", run.log))


@pytest.mark.repeats
def test_the_socs_drivers_show_a_wrong_clock(folder, tmp_path):
    """Without the clock that adapt gives it, the display controller pulls the PLL down."""
    fetched("qemu")
    machine, dtb = stock.find_board("imx8mp-phyboard-pollux-rdk")
    out = tmp_path / "out.dtb"
    assert not panel_notebook("adapt", dtb, "b156xw03", "-o", out).status
    shell("fdtput", "-d", out, "/panel-lvds", "clock-frequency")
    run = soc.boot(machine, stock.make_initrd(machine), out, XW03, folder)
    assert run.clocks == (70_000_000,) * 3 and run.clock_faults


@cases("wire, status, words", {"the-pwms-pad": ("vdd=pinctrl@1c20800:PB2", 1, "another function"),
                               "past-the-bank": ("vdd=pinctrl@1c20800:PH28", 2, "no line PH28")})
def test_a_line_that_an_allwinner_cannot_give_is_refused(tmp_path, wire, status, words):
    dtb = fetched("stock", "armmp") / "dtbs/sun7i-a20-bananapi.dtb"
    said = panel_notebook("adapt", dtb, "b156xw03", "-o", tmp_path / "out.dtb",
                          *wires(wire, "pwm=pwm:0"))
    said.assert_fails(status, words)


@cases("step", {"sample": 30, "all": 1}, once=["sample"])
@cases("kernel", {"armmp": ("armmp",), "arm64": ("arm64",), "newest": ("arm64", "newest")},
       once=["armmp", "arm64"])
def test_no_tree_of_debians_ends_in_a_traceback(tmp_path, kernel, step):
    trees = sorted((fetched("stock", *kernel) / "dtbs").rglob("*.dtb"))[::step]
    results = {dtb.name: panel_notebook("adapt", dtb,
                                        (HAN02 if b"edp" in dtb.read_bytes() else XW03).name,
                                        "-o", tmp_path / "out.dtb")
               for dtb in trees}
    print(len(trees), "trees:", Counter(said.status for said in results.values()))
    assert len(trees) * step > 500
    assert {key: said.err for key, said in results.items() if "Traceback" in said.err} == {}


@sample_and_all
def test_nearly_every_tree_with_a_free_output_is_adapted(build, tmp_path, step):
    by_outputs = defaultdict(list)
    for flavour in ("armmp", "arm64"):
        for dtb in sorted((fetched("stock", flavour) / "dtbs").rglob("*.dtb")):
            by_outputs[frozenset(re.findall(FAMILIES, dtb.read_bytes()))].append(dtb)
    trees = [dtb for outputs, alike in by_outputs.items() if outputs for dtb in alike[::step]]
    results, refusals, families = [], {}, Counter()
    for dtb in trees:
        before = Tree(dtb)
        for path, family, is_edp in free_outputs(before)[:1]:
            out = tmp_path / dtb.name
            said = add_panel(dtb, before, path, HAN02 if is_edp else XW03, out)
            if said.status:
                refusals[dtb.stem] = said.err
                continue
            after = Tree(out)
            assert differences(before, after) == said.changes, dtb
            assert after.is_reached(path), dtb
            results.append(out)
            families[family] += 1

    print(f"{len(results)} of {len(results) + len(refusals)} adapted: {dict(families)}",
          *(f"{name}: {why}" for name, why in refusals.items()), sep="\n")
    assert len(results) >= 0.95 * (len(results) + len(refusals))
    assert len(families) >= (8 if step == 1 else 6) and len(results) * step > 300
    complaints, matched = schema.complaints(build.source, tmp_path, results)
    assert complaints == [] and len(matched) >= len(results)
