# SPDX-License-Identifier: GPL-2.0
import re

from panel_notebook.datasheets import PANELS
from vboard import TOP, kunit


def test_kunit_suites_pass(build, folder):
    report = kunit.run_suites(build, folder)

    source = "".join(path.read_text() for path in TOP.glob("kunit/*-test.c"))
    written = len(PANELS) * source.count("\tFOR_EACH_PANEL(") + source.count("\tKUNIT_CASE(")
    assert re.search(rf"Ran {written} tests: passed: {written}\b", report), report
