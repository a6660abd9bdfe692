# SPDX-License-Identifier: GPL-2.0
"""Each overlay on its board's real tree, from this kernel's source."""
import pytest

import schema
from panel_notebook import datasheets
from support import CLAA, CYCLE, G116, HAN02, XW01, XW03, assert_legal, cases
from vboard import TOP
from vboard.board import Board
from vboard.build import cached, run

OVERLAYS = {path.stem: path for path in sorted(TOP.glob("dt-bindings/*.dtso"))}


class Tree:
    """A compiled tree, as dtc prints it: each path's properties, as text."""

    def __init__(self, dtb):
        self.nodes, path = {}, []
        for line in run("dtc", "-q", "-O", "dts", dtb).splitlines()[1:]:
            line = line.strip()
            if line.endswith("{"):
                path.append(line[:-2].strip("/"))
                self.nodes["/".join(path)] = {}
            elif line == "};":
                path.pop()
            elif line and path:
                name, _, value = line[:-1].partition(" = ")
                self.nodes["/".join(path)][name] = value
        self.phandles = {self.cells(node, "phandle")[0]: node
                         for node in self.nodes if self.get(node, "phandle")}

    def get(self, node, name):
        return self.nodes[node].get(name)

    def cells(self, node, name):
        return [int(cell, 0) for cell in (self.get(node, name) or "").strip("<>").split()]

    def follow(self, node, name):
        return self.phandles[self.cells(node, name)[0]]

    def enabled(self, node):
        return self.get(node, "status") in (None, '"okay"')


def base_tree(source, name, path):
    [dts] = [*source.glob(f"arch/arm*/boot/dts/**/{name}.dts")]
    text = run("cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp", "-D__DTS__",
               "-I", source / "scripts/dtc/include-prefixes", dts)
    run("dtc", "-q", "-@", "-i", dts.parent, "-o", path, "-", stdin=text)
    return Tree(path)


def supply_kind(tree, node):
    if tree.get(node, "regulator-always-on") is not None:
        return "always-on"
    return "fixed" if tree.get(node, "gpio") else "switchless"


def virtual_twin(tree, node, panel):
    """The same description, with the virtual board's parts for the real ones."""
    def has(name, where=node):
        return tree.get(where, name) is not None

    external = tree.enabled(tree.follow(node, "backlight"))
    assert not (external and has("pwms"))
    light = tree.follow(node, "backlight") if external else node
    vled = supply_kind(tree, tree.follow(node, "backlight-supply")) if has(
        "backlight-supply") else ""
    stages = (("vled",) * (vled == "fixed") + ("pwm",) * has("pwms", light)
              + ("bl_en",) * has("backlight-enable-gpios"))
    period = tree.cells(light, "pwms")[2:3]
    return Board(
        panel, stages, external=external, enable_line=has("enable-gpios"), vled=vled,
        vdd=supply_kind(tree, tree.follow(node, "power-supply")), aux_bus="/aux-bus/" in node,
        hpd="gpio" if has("hpd-gpios") else "no-hpd" if has("no-hpd") else "unwired",
        period=period[0] if period else 65535, params="" if period else "pwm_only_period=65535",
        properties="".join(f"clock-frequency = <{hz}>;"
                           for hz in tree.cells(node, "clock-frequency")))


@cases("overlay", OVERLAYS)
def test_an_overlay_fits_its_board_and_the_driver(build, boot, tmp_path, overlay):
    name, panel = overlay.stem.rsplit("-", 1)
    panel = datasheets.find(panel)
    base = base_tree(build.source, name, tmp_path / "base.dtb")
    if "imx8mp" in name and not base.get("/__symbols__", "lcdif2"):
        pytest.skip("this kernel's i.MX8MP tree has no display")

    dtbo = f"build/dtbs/{overlay.stem}.dtbo"
    assert "Warning" not in run("make", "-s", dtbo, cwd=TOP)
    merged = tmp_path / "merged.dtb"
    run("fdtoverlay", "-i", tmp_path / "base.dtb", "-o", merged, TOP / dtbo)
    tree = Tree(merged)

    assert base.phandles.items() <= tree.phandles.items()
    [node] = [node for node in tree.nodes
              if tree.get(node, "compatible") == f'"{panel.compatible}"']
    assert tree.enabled(node)
    for name in ("power-supply", "backlight-supply", "pwms", "backlight-enable-gpios"):
        assert tree.get(node, name) is None or tree.enabled(tree.follow(node, name)), name
    [endpoint] = [end for end in tree.nodes
                  if end.startswith(f"{node}/") and tree.get(end, "remote-endpoint")]
    assert tree.follow(tree.follow(endpoint, "remote-endpoint"), "remote-endpoint") == endpoint

    said, matched = schema.complaints(cached("fetch.sh", "source", "6.12"), tmp_path, [merged])
    assert (said, len(matched)) == ([], 1)

    twin = boot(virtual_twin(tree, node, panel), CYCLE)
    assert_legal(twin, lambda check: twin.board.period == 65535 and check.rule == "PWM frequency")
    assert len(twin.messages) == (twin.board.period == 65535)


def test_the_overlays_cover_the_five_panels():
    assert {name.rsplit("-", 1)[1] for name in OVERLAYS} == {
        panel.name for panel in (XW01, XW03, CLAA, HAN02, G116)}
