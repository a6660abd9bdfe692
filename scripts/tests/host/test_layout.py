# SPDX-License-Identifier: GPL-2.0
"""Who may use whom."""
import graphlib
import re
import shutil
import sys

from support import cases
from vboard import TOP
from vboard.build import run


def uses(build, part):
    """For each C file, the others whose symbols its object needs."""
    objects = {path: build.folder / path.relative_to(TOP).with_suffix(".o")
               for path in TOP.glob(f"{part}/**/*.c")}
    symbols = {name: [line.split()[-2:] for line in run(
        f"{build.arch.triplet}-nm", "-g", built).splitlines()]
        for name, built in objects.items() if built.exists()}
    owners = {symbol: name for name, rows in symbols.items()
              for kind, symbol in rows if kind != "U"}
    return {name: {owners[symbol] for kind, symbol in rows if kind == "U" and symbol in owners}
            for name, rows in symbols.items()}


@cases("part", {"driver": "drivers", "board": "kunit/board"})
def test_no_files_call_each_other_in_a_circle(build, part):
    graph = uses(build, part)
    assert any(graph.values())
    graphlib.TopologicalSorter(graph).prepare()


def test_each_folder_uses_only_those_below_it(build):
    layers = ["drivers", "sequence", "hw", "desc"]
    depth = {path: layers.index(path.parent.name) for path in TOP.glob("drivers/**/*.[ch]")}
    needs = uses(build, "drivers")
    for path in TOP.glob("drivers/**/*.[ch]"):
        needs.setdefault(path, set()).update(
            (path.parent / name).resolve()
            for name in re.findall(r'#include "(.*)"', path.read_text()))
    # compat.h stands for the kernel, which is below all.
    assert [(user, used) for user in needs for used in needs[user]
            if used.name != "compat.h" and depth[used] < depth[user]] == []

    manual = (TOP / "Documentation/architecture.md").read_text()
    assert [path for path in depth if path.suffix == ".c" and f"`{path.name}`" not in manual] == []


def test_only_the_nodes_and_the_edids_readers_ask_whether_the_panel_is_a_class():
    assert {path.name for path in TOP.glob("drivers/**/*.c")
            if "nb_is_class(" in path.read_text()} == {"edid.c", "of.c", "of-ignored.c"}


def test_the_library_works_away_from_the_checkout(tmp_path):
    shutil.copytree(TOP / "scripts/panel_notebook", tmp_path / "panel_notebook")
    modules = ", ".join(path.stem for path in tmp_path.glob("panel_notebook/[a-z]*.py"))
    assert run(sys.executable, "-E", "-c", f"from panel_notebook import {modules}; "
               "print(panels.find('B156XW01').timing.hz)", cwd=tmp_path) == "72000000\n"
