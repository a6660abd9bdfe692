# SPDX-License-Identifier: GPL-2.0
"""Each overlay on its board's real tree, from this kernel's source."""
import pytest

import mainline
import schema
from devicetree import Tree, virtual_twin
from panel_notebook import panels
from support import CLAA, G116, HAN02, MODESET, XW01, XW03, assert_legal, cases, overruns
from vboard import TOP
from vboard.build import cached, run

OVERLAYS = {path.stem: path for path in sorted(TOP.glob("dt-bindings/*.dtso"))}


def base_tree(source, name, path):
    dts = next(source.glob(f"arch/arm*/boot/dts/**/{name}.dts"), None)
    if not dts:
        pytest.skip("this kernel lacks the board")
    return Tree(mainline.compile_board(source, dts, path, "-@"))


@pytest.mark.once
@cases("overlay", OVERLAYS)
def test_an_overlay_fits_its_board_and_the_driver(build, boot, tmp_path, overlay):
    name, panel = overlay.stem.rsplit("-", 1)
    panel = panels.find(panel)
    base = base_tree(build.source, name, tmp_path / "base.dtb")
    if "imx8mp" in name and not base.get("/__symbols__", "lcdif2"):
        pytest.skip("this kernel's i.MX8MP tree has no display")

    dtbo = f"build/dtbs/{overlay.stem}.dtbo"
    assert "Warning" not in run("make", "-sB", dtbo, cwd=TOP)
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

    twin = boot(virtual_twin(tree, node, panel), MODESET + "client_stop")
    assert_legal(twin, lambda check: twin.board.period == 65535 and check.rule == "PWM frequency")
    assert bool(overruns(twin)) == (twin.board.vdd == "always-on" and not panel.edp)
    assert len(twin.messages) - len(overruns(twin)) == (twin.board.period == 65535)


def test_the_overlays_cover_the_five_panels():
    assert {name.rsplit("-", 1)[1] for name in OVERLAYS} == {
        panel.name for panel in (XW01, XW03, CLAA, HAN02, G116)}
