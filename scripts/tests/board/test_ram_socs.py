# SPDX-License-Identifier: GPL-2.0
"""Rockchip's and Allwinner's own drivers, on Debian's trees, with RAM for their registers."""
import re

import pytest

from checkout import fetched
from command import panel_notebook
from devicetree import Tree, free_outputs
from spare_pins import add_panel
from support import CLAA, HAN02, XW03, cases, shell
from vboard import soc, socs, stock

pytestmark = pytest.mark.once
SOCS = {machine.name: machine for machine in socs.SOCS if not machine.machine}
# Rockchip's eDP calls a panel twice, and each wait for an interrupt times out here.
EXPECTED = r"Skipping disable|video off to VDD off took"
TELEVISION = ("1920x1080", "1280x720")


def adapted(tmp_path, name, panel, options):
    fetched("qemu")
    [machine] = (machine for machine in SOCS.values() if stock.is_board_of(machine, name))
    fetched("stock", machine.flavour, *machine.kernel.split())
    said = panel_notebook("adapt", stock.find_board(name)[1], panel.name,
                          "-o", tmp_path / "out.dtb", *options.split())
    assert said.status == 0, said.err
    return machine, said


def faults(run, said):
    """All that is wrong, and that adapt did not announce."""
    expected = EXPECTED + "|.*-supply: gives" * ("supply range" in said.announced)
    return [*run.clock_faults, *{*run.verdict.broken} - said.announced,
            *["it did not light twice"] * (not run.lights_twice),
            *(text for text in run.messages if not re.match(expected, text))]


H7 = "--wire vdd=pinctrl@1c20800:PH7 "
FIREFLY = "--wire vdd=gpio@ff7e0000:A3 --wire pwm=pwm@ff680010:0"
BOARDS = {
    "rk3288-lvds": ("rk3288-firefly", XW03, FIREFLY, TELEVISION, 74.25),
    "rk3288-edp": ("rk3288-firefly", HAN02, FIREFLY, TELEVISION, 148.5),
    "rk3399": ("rk3399-rockpro64", HAN02,
               "--wire vdd=gpio@ff730000:B5 --wire bl_en=gpio@ff790000:D5", TELEVISION, 148.5),
    "rk3588-edp0": ("rk3588-rock-5b", HAN02, "--source edp@fdec0000 --disable hdmi@fde80000 "
                    "--wire vdd=gpio3:B5 --wire bl_en=gpio3:B6", TELEVISION, 148.5),
    "rk3588-edp1": ("rk3588-rock-5b", HAN02, "--source edp@fded0000 --disable hdmi@fdea0000 "
                    "--wire vdd=gpio3:C6 --wire pwm=pwm@fd8b0020:0", TELEVISION, 148.5),
    "px30": ("px30-ringneck-haikou", XW03, "--wire vdd=gpio@ff270000:A3 --wire pwm=pwm@ff200000:0",
             (), 74.25),
    "a20": ("sun7i-a20-bananapi", CLAA, H7 + "--wire bl_en=pinctrl@1c20800:PH8", (), 72),
    "a33": ("sun8i-a33-olinuxino", XW03, H7 + "--wire pwm=pwm:0", (), 72),
    "a64": ("sun50i-a64-pine64-plus", XW03,
            H7 + "--wire bl_en=pinctrl@1c20800:PH6 --disable ethernet", TELEVISION, 74.25),
    "a83t": ("sun8i-a83t-bananapi-m3", XW03,
             "--wire vdd=pinctrl@1c20800:PB5 --wire pwm=pwm:0 --disable ethernet", TELEVISION, 72),
}


@cases("name, panel, options, modes, mhz", BOARDS, once=["rk3399", "a64"])
def test_the_panel_keeps_its_clock_beside_a_monitor(folder, tmp_path, name, panel, options, modes,
                                                    mhz):
    machine, said = adapted(tmp_path, name, panel, options)
    run = soc.boot(machine, stock.make_initrd(machine), tmp_path / "out.dtb", panel, folder, modes,
                   asks_status=True)
    assert run.clocks[:2] == (mhz * 1e6,) * 2 and faults(run, said) == []
    for when in ("lit", *modes[1:]):
        assert f"Clock:     {mhz:g} MHz on " in "\n".join(run.shown(f"command {when}"))
    # sun4i starts video before the panel has power.
    assert bool(run.verdict.broken) == name.startswith("sun")
    assert ("negative syncs" in said.unsettled) == (panel is CLAA)


@pytest.mark.repeats
def test_without_its_cure_an_rk3399s_monitor_halves_the_clock(folder, tmp_path):
    machine, _ = adapted(tmp_path, *BOARDS["rk3399"][:3])
    for name in ("assigned-clocks", "assigned-clock-rates"):
        shell("fdtput", "-d", tmp_path / "out.dtb", "/vop@ff8f0000", name)
    run = soc.boot(machine, stock.make_initrd(machine), tmp_path / "out.dtb", HAN02, folder,
                   TELEVISION, asks_status=True)
    assert run.beside_monitor == {"1920x1080": 148_500_000, "1280x720": 74_250_000}
    assert run.clock_faults
    assert "and AUO B156HAN02.1 takes" in "".join(run.shown("command 1280x720"))


@pytest.mark.repeats
def test_an_a64s_other_monitor_moves_the_clock_as_announced(folder, tmp_path):
    machine, said = adapted(tmp_path, *BOARDS["a64"][:3])
    run = soc.boot(machine, stock.make_initrd(machine), tmp_path / "out.dtb", XW03, folder,
                   ["1024x768"])
    assert run.clock_faults and "Any other mode may move it" in said.unsettled


def with_a_panel(dtb, out):
    """The board's own panel is replaced, or one is added with spare pins."""
    tree = Tree(dtb)
    # A Chromebook's PWM is in a chip that QEMU lacks.
    options = ["--wire=pwm=none"] * (b"cros-ec-pwm" in dtb.read_bytes())
    for panel in (HAN02, XW03):
        said = panel_notebook("adapt", dtb, panel.name, "-o", out, *options)
        if not said.status and re.search("source: (Analogix|Rockchip)|panel-lvds\";", said.out):
            return panel, said
    for path, _, is_edp in free_outputs(tree, busy_too=True):
        panel = HAN02 if is_edp else XW03
        if "i2c" not in path and not (
                said := add_panel(dtb, tree, path, panel, out, may_disable=True)).status:
            return panel, said
    return None, said


@pytest.mark.repeats
@cases("machine", SOCS)
def test_every_stock_tree_that_is_adapted_lights(folder, tmp_path, machine):
    fetched("stock", machine.flavour, *machine.kernel.split())
    initrd, results = stock.make_initrd(machine), {}
    for name, dtb in stock.boards(machine).items():
        panel, said = with_a_panel(dtb, tmp_path / "out.dtb")
        if panel:
            results[name] = faults(soc.boot(machine, initrd, tmp_path / "out.dtb", panel,
                                            folder / name), said)
        print(name, results.get(name, f"is not adapted: {said.err.splitlines()[:1]}"))
    assert results and {name: found for name, found in results.items() if found} == {}
