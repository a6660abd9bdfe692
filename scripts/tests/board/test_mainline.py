# SPDX-License-Identifier: GPL-2.0
"""adapt, on every arm and arm64 board of this kernel that has an LVDS or eDP panel."""
import os
import re
from concurrent.futures import ThreadPoolExecutor

import mainline
import schema
from command import panel_notebook
from devicetree import Tree, differences, free_outputs, rail, virtual_twin
from support import G116, HAN02, MODESET, XW01, XW03, overruns, sample_and_all
from vboard import guest

SCENARIO = MODESET + "brightness 1 || :; dpms_cycle; client_stop"


def panels_of(tree, links):
    return {node: links[name] for node in tree.nodes
            for name in re.split(r'\\0|", "|"', tree.get(node, "compatible") or "")
            if name in links}


def is_true(reason, tree, node):
    """Whether the tree bears a refusal out."""
    inside = [path for path in tree.nodes if path.startswith(f"{node}/")]
    if match := re.search(r"(VDD|supply) is ([\d.]+) V", reason):
        consumer = node if match[1] == "VDD" else tree.follow(node, "backlight")
        microvolts = rail(tree, tree.follow(consumer, "power-supply"))[1]
        return microvolts / 1e6 == float(match[2]) > (3.6 if match[1] == "VDD" else 20)
    if "two LVDS channels" in reason:
        return (sum(tree.has(path, "remote-endpoint") for path in inside) == 2
                or any(tree.has(path, "fsl,dual-channel") for path in tree.nodes))
    if "no source leads" in reason:
        return not any(tree.has(path, "remote-endpoint") for path in inside)
    return "VESA" in reason and "toshiba,tc358764" in str(tree.nodes)


def check_result(source, dts, before, node, panel, arguments, said):
    folder = arguments[0].parent
    after = Tree(folder / "out.dtb")
    assert differences(before, after) == said.changes, dts
    assert after.get(node, "compatible").startswith(f'"{panel.compatible}'), dts

    # dtc numbers phandles as it meets them, so pin the result's.
    assert panel_notebook("adapt", *arguments, "-o", folder / "out.dtsi").status == 0
    pinned = "".join(f"&{{{path}}} {{ phandle = <{number}>; }};"
                     for number, path in after.phandles.items())
    mainline.compile_board(source, dts, folder / "built.dtb",
                           more=(folder / "out.dtsi").read_text() + pinned)
    assert differences(after, Tree(folder / "built.dtb")) == set(), dts

    again = panel_notebook("adapt", folder / "out.dtb", *arguments[1:], "-o", folder / "again.dtb")
    assert (again.status, again.changes, again.announced) == (0, set(), said.announced), dts
    return virtual_twin(after, node, panel)


@sample_and_all
def test_every_mainline_board_is_adapted_or_refused_for_a_true_reason(build, folder, tmp_path,
                                                                      step):
    links = mainline.panel_links(build.source)
    boards = mainline.boards_with_panels(build.source)[::step]

    results, twins, needed_node = [], {}, 0
    for index, dts in enumerate(boards):
        (tmp_path / dts.stem).mkdir()
        dtb = mainline.compile_board(build.source, dts, tmp_path / dts.stem / "in.dtb")
        before = Tree(dtb)
        node, link = next(iter(panels_of(before, links).items()))
        panel = ((HAN02, HAN02, G116) if link == "eDP" else (XW03, XW03, XW01))[index % 3]

        arguments, out = [dtb, panel.name], dtb.with_name("out.dtb")
        said = panel_notebook("adapt", *arguments, "-o", out)
        if said.status == 2:
            assert "--node" in said.err and node.strip("/") in said.err, (dts, said.err)
            needed_node += bool(before.endpoints(node))
            arguments += ["--node", node]
            said = panel_notebook("adapt", *arguments, "-o", out)
        if said.status == 2 and not before.endpoints(node):
            arguments += ["--source", free_outputs(before)[0][0]]
            said = panel_notebook("adapt", *arguments, "-o", out)

        if said.status:
            said.assert_fails(1)
            assert is_true(said.err, before, node) and not out.exists(), (dts, said.err)
            continue
        twin = check_result(build.source, dts, before, node, panel, arguments, said)
        results.append(out)
        twins.setdefault(twin, {})[dts.stem] = said.announced

    # Each refusal was borne out above. The bounds are loose, as a stable release may add a board.
    assert len(boards) * step > 200 and len(results) > 0.75 * len(boards) > 3 * needed_node
    complaints, matched = schema.complaints(build.source, tmp_path, results)
    assert (complaints, len(matched)) == ([], len(results))

    def boot(twin):
        return guest.boot(build, twin, SCENARIO,
                          folder.with_name(f"mainline-{step}-{min(twins[twin])}"))

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for run in pool.map(boot, twins):
            assert len(run.trace.rises("video")) == 2, run.folder
            assert len(run.trace.rises(*run.board.stages)) == 2 * bool(run.board.stages), run.folder
            for name, announced in twins[run.board].items():
                told = {rule for rule, *_ in overruns(run)}
                assert {*run.verdict.broken, *told} <= announced, (name, run.folder)
                assert len(run.messages) == len(told) + (
                    run.board.period == 65535 and "PWM frequency" in announced), run.folder
    print(f"{len(boards)} boards: {len(results)} adapted, {needed_node} with --node, "
          f"{len(twins)} wirings booted")
