# SPDX-License-Identifier: GPL-2.0
import re
import textwrap

import pytest
import yaml

import refusals
import schema
from panel_notebook.panels import BY_COMPATIBLE
from vboard import TOP
from vboard.build import run

BINDING = yaml.safe_load(schema.SCHEMA.read_text())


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


def test_every_tree_that_the_board_booted_validates(build, tmp_path):
    trees = {path.read_bytes(): path for path in build.folder.glob("runs/*/board.dtb")}
    dtbs = [path for tree, path in trees.items()
            if b"wrong-" not in tree and any(name.encode() in tree for name in BY_COMPATIBLE)]
    if not dtbs:
        pytest.skip("no board test ran")
    said, matched = schema.complaints(build.source, tmp_path, dtbs)
    assert said == []
    assert len(matched) == len(dtbs)


def test_the_schema_rejects_what_the_driver_refuses(build, tmp_path):
    dtb = compile_tree(refusals.board_with_all().device_tree(), tmp_path / "wrong.dtb")
    said, _ = schema.complaints(build.source, tmp_path, [dtb])
    rejected = set(re.findall(r"wrong\.dtb: wrong-([\w-]+)[: ]", "\n".join(said)))
    assert rejected >= {name for name, wrong in refusals.WRONG.items() if wrong.schema_can_tell}
