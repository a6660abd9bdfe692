# SPDX-License-Identifier: GPL-2.0
import re
import textwrap

import yaml

import refusals
import schema
from panel_notebook.panels import BY_COMPATIBLE
from support import HAN02, XW03
from vboard import TOP
from vboard.board import Board
from vboard.build import run
from vboard.sources import SOURCES

BINDING = yaml.safe_load(schema.SCHEMA.read_text())
WIRINGS = [{"stages": ()}, {"stages": ("vled",)}, {"stages": ("pwm",), "inverted": True},
           {"stages": ("bl_en",)}, {"external": True}, {"enable_line": True},
           {"enable_line": True, "vdd": "none"}, {"vdd": "pmic", "vled": "always-on"}]
EDP_WIRINGS = [{"hpd": "source"}, {"hpd": "no-hpd"}, {"hpd": "no-hpd", "aux_bus": False},
               {"source": "sn65dsi86", "on_bridge": ("hpd", "bl_en", "pwm")}]


def compile_tree(text, path):
    run("dtc", "-q", "-i", TOP / "kunit/board", "-o", path, "-", stdin=text)
    return path


def compile_fragment(text, path):
    """Each label that it uses and lacks becomes a provider of everything."""
    lacking = set(re.findall(r"&(\w+)", text)) - set(re.findall(r"(\w+): ", text))
    providers = "".join(f"{label}: {label.replace('_', '-')} {{ #gpio-cells = <2>; "
                        "#pwm-cells = <3>; };" for label in lacking)
    return compile_tree(f"/dts-v1/; / {{ {providers} {text} }};", path)


def test_the_schema_is_well_formed(build, tmp_path):
    bindings = schema.install(build.source, tmp_path)
    assert schema.tool("dt-doc-validate", "-u", bindings,
                       bindings / "display/panel" / schema.SCHEMA.name) == ""


def test_schema_driver_and_judge_list_the_same_panels(build):
    aliases = run("modinfo", "-F", "alias", build.module)
    assert (set(BINDING["properties"]["compatible"]["items"][0]["enum"])
            == set(BINDING["select"]["properties"]["compatible"]["contains"]["enum"])
            == set(re.findall(r"of:N\*T\*C(\S+?)(?:C\*)?$", aliases, re.M))
            == set(BY_COMPATIBLE))


def test_the_examples_in_the_schema_and_the_manual_validate(build, tmp_path):
    examples = list(BINDING["examples"])
    for page in (TOP / "README.md", *TOP.glob("Documentation/*.md")):
        examples += map(textwrap.dedent, re.findall(r"(?s)```dts\n(.*?)```", page.read_text()))
    dtbs = [compile_fragment(text, tmp_path / f"{n}.dtb") for n, text in enumerate(examples)]

    said, matched = schema.complaints(build.source, tmp_path, dtbs)
    assert said == []
    assert len(matched) == len(dtbs) > len(BINDING["examples"])


def test_the_trees_of_the_virtual_board_validate(build, tmp_path):
    boards = [Board.typical(panel) for panel in BY_COMPATIBLE.values()]
    boards += [Board.typical(panel, name) for name, source in SOURCES.items()
               for panel in (XW03, HAN02) if source.chip and source.takes(panel)]
    boards += [Board(panel, **wiring) for panel in (XW03, HAN02) for wiring in WIRINGS]
    boards += [Board(HAN02, **wiring) for wiring in EDP_WIRINGS]
    dtbs = [compile_tree(board.device_tree(), tmp_path / f"{n}.dtb")
            for n, board in enumerate(boards)]
    said, matched = schema.complaints(build.source, tmp_path, dtbs)
    assert said == []
    assert len(matched) == len(dtbs)


def test_the_schema_rejects_what_the_driver_refuses(build, tmp_path):
    dtb = compile_tree(refusals.board_with_all().device_tree(), tmp_path / "wrong.dtb")
    said, _ = schema.complaints(build.source, tmp_path, [dtb])
    rejected = set(re.findall(r"wrong\.dtb: wrong-([\w-]+)[: ]", "\n".join(said)))
    assert rejected >= {name for name, wrong in refusals.WRONG.items() if wrong.schema_can_tell}
