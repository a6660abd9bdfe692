# SPDX-License-Identifier: GPL-2.0
"""The manual says what the code does."""
import re

import pytest

from panel_notebook.figures import KINDS
from panel_notebook.sources import SOURCES
from vboard import TOP, labelled_sequence, manual, pictures


def test_the_manual_lists_every_message():
    source = "".join(path.read_text() for path in TOP.glob("drivers/**/*.c"))
    formats = re.findall(r'dev_(?!dbg)\w+\([^;"]*"((?:[^"\\]|\\.)*)\\n"', source)
    manual = (TOP / "Documentation/troubleshooting.md").read_text()

    assert len(formats) > 15
    for text in formats:
        parts = re.split(r"%[0-9l]*(?:pe|[a-z])", text.replace('\\"', '"').replace("%%", "%"))
        assert re.search("`" + ".*".join(map(re.escape, parts)) + "`", manual), text


def test_the_page_on_display_drivers_is_the_librarys_table():
    page = manual.PAGE.read_text()
    assert page == manual.generated(), "run 'make manual'"
    assert all(source.row in page for source in SOURCES)


def test_the_pictures_are_current_and_show_what_their_page_says():
    assert manual.PICTURES.read_text() == pictures.drawing(), "run 'make manual'"
    bars, ramp = ({link: pictures.shown(link, pattern) for link in pictures.LINKS}
                  for pattern in ("smpte", "gradient"))
    assert (bars["Right"][200], ramp["Right"][0]) == ((48, 48, 0), (0, 0, 0))
    assert set(bars["Wrong mapping"]) == {(0, 0, 0)}
    assert ramp["Wrong mapping"][511:513] == [(63, 63, 63), (0, 0, 0)]
    assert {red for red, _, _ in bars["Wrong depth"]} == {0}
    assert len(bars["One channel of two"]) == 683
    assert ramp["Lane 0's pair swapped"][0] == (63, 1, 0)
    assert ramp["Lane 1's pair swapped"][0] == (0, 62, 3)
    assert pictures.receive(pictures.swapped(2)((255, 255, 0))) == (0, 0, 0)


def test_the_drawing_the_page_the_schema_and_the_driver_have_each_figure():
    assert manual.SEQUENCE.read_text() == labelled_sequence.drawing(), "run 'make manual'"
    assert [name for name in KINDS if name.endswith("-ms")
            and f">{name}" not in manual.SEQUENCE.read_text()] == []
    for path, form in (("Documentation/datasheet.md", "`{}`"),
                       ("dt-bindings/panel-notebook.yaml", "\n  {}:"),
                       ("drivers/desc/of-figures.c", '"{}"'),
                       ("drivers/desc/of-ignored.c", '"{}"')):
        assert [name for name in KINDS if form.format(name) not in (TOP / path).read_text()] == []


def test_each_source_names_a_function_of_the_kernels(build):
    if not build.release.startswith("6.12."):
        pytest.skip("the names are those of Linux 6.12")
    text = "".join(path.read_text() for path in (build.source / "drivers/gpu/drm").rglob("*.c")
                   if not {"amd", "i915", "nouveau"} & set(path.parts))
    assert [source.function for source in SOURCES if f"{source.function}(" not in text] == []
