# SPDX-License-Identifier: GPL-2.0
"""Runs the KUnit suites in the guest, and has the kernel's kunit.py judge them."""
import re
import sys
from pathlib import Path

from panel_notebook.datasheets import PANELS

from . import OUTPUT, guest
from .board import Board
from .build import Build, run

MODULE = "panel-notebook-test.ko"


def run_suites(build: Build, folder: Path, glob: str = "*") -> str:
    """Returns kunit.py's report; raises Failure if a case fails."""
    module = build.folder / "kunit" / MODULE
    needs = run("modinfo", "-F", "depends", module).strip().replace(",", " ")
    log = guest.boot(build, Board(PANELS["b156xw01"]),
                     f"for name in {needs}; do modprobe $name; done; "
                     f"mark kunit; insmod /{MODULE}; rmmod {MODULE[:-3]}", folder,
                     files={MODULE: module},
                     kernel_args=f"kunit.filter_glob={glob}").log
    ktap = re.sub(r"(?m)^\[ *[\d.]+\] ", "", log.partition("mark kunit")[2])
    # Linux 6.1 prints no header for the suites of a module.
    if "\nKTAP version" not in ktap:
        suites = len(re.findall(r"(?m)^ {0,4}# Subtest", ktap))
        ktap = f"KTAP version 1\n1..{suites}\n{ktap}"
    return run(sys.executable, "-B", build.source / "tools/testing/kunit/kunit.py", "parse",
               stdin=ktap)


def main(kernel: str) -> bool:
    build = Build.of(kernel)
    print(f"Building the suites for Linux {build.release}", flush=True)
    build.make_guest()
    build.make("kunit")
    print(run_suites(build, OUTPUT / "kunit"), end="")
    return True
