# SPDX-License-Identifier: GPL-2.0
import re

from panel_notebook.datasheets import PANELS
from panel_notebook.panels import CLASSES
from vboard import TOP, kunit


def test_kunit_suites_pass(build, folder):
    report = kunit.run_suites(build, folder)

    source = "".join(path.read_text() for path in TOP.glob("kunit/*-test.c"))
    waits = source.partition("wait_cases[] = {")[2].partition("};")[0].count('\n\t{ "')
    written = waits + sum(
        times * len(re.findall(rf"\t(SLOWLY_)?{macro}\(", source)) for macro, times in (
            ("FOR_EACH_PANEL", len(PANELS)), ("FOR_EACH_CLASS", len(CLASSES)), ("KUNIT_CASE", 1)))
    assert re.search(rf"Ran {written} tests: passed: {written}\b", report), report
