# SPDX-License-Identifier: GPL-2.0
"""make test and its kin: pytest over one or more kernels, and one total."""
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from xml.etree import ElementTree

from panel_notebook import Failure

from . import TOP, Unavailable
from .build import Build, run

STARTED = int(time.time()) - 1
NO_TESTS = 5  # pytest's exit status
# By default a core gets dozens of tests at once, and may still have slow ones when the rest idle.
ONE_BY_ONE = "--dist=loadgroup"
EACH_PATH = "not repeats"
ON_EACH_KERNEL = f"{EACH_PATH} and not once"
ON_NEWEST = f"{ON_EACH_KERNEL} and (newest or not waits)"
QUICK = f"{ON_NEWEST} and not stress"


def prepare(build: Build, *driver_flags: str) -> Build:
    print(f"Building the modules for Linux {build.release}", flush=True)
    build.make_guest(*driver_flags)
    build.make("kunit")
    shutil.rmtree(build.folder / "runs", ignore_errors=True)
    return build


def pytest(build: Build | None, group: str, *options: str, quiet: bool = False) -> Counter[str]:
    with tempfile.NamedTemporaryFile(suffix=".xml") as report:
        done = subprocess.run(
            [sys.executable, "-m", "pytest", f"tests/{group}", f"--junitxml={report.name}",
             *([f"--kernel={build.kernel}", f"--build={build.folder}"] if build else []),
             f"--numprocesses={os.cpu_count()}", ONE_BY_ONE, *options],
            cwd=TOP / "scripts", stdout=subprocess.DEVNULL if quiet else None)
        cases = (ElementTree.parse(report.name).iter("testcase")
                 if os.path.getsize(report.name) else ())

    count = Counter("failed" if {"failure", "error"} & tags else
                    "skipped" if "skipped" in tags else "passed"
                    for tags in ({child.tag for child in case} for case in cases))
    if done.returncode not in (0, NO_TESTS) and not count["failed"]:
        count["failed"] += 1
    return count


def main(command: str, kernel: str, only: str, without: str = "") -> bool:
    # Each step is a kernel, the tests' markers, and their groups.
    plans: dict[str, list[tuple[str, ...]]] = {
        "test": [(kernel, QUICK, "board", "host")],
        "test-debug": [("debug", ON_EACH_KERNEL, "board")],
        # Building a kernel takes longer than its tests, so the last two each differ in two ways.
        "test-all": [("6.12", EACH_PATH, "board", "host", "shipping"),
                     ("newest-arm32", ON_NEWEST, "board"),
                     ("6.1-debug", f"{ON_EACH_KERNEL} and not waits", "board")],
        "test-repeats": [("6.12", "repeats", "board", "host")],
    }
    plan = plans[command]

    # The first kernel carries the tests that run only once.
    optional = [part for step in plan[1:] for part in step[0].split("-")]
    if not {*without.split()} <= {*optional}:
        raise Failure(f"WITHOUT= takes {', '.join(optional) or 'nothing'} for {command}")
    os.environ["WITHOUT"] = without

    total: Counter[str] = Counter()
    for name, markers, *groups in plan:
        if {*name.split("-")} & {*without.split()}:
            print(f"SKIPPED kernel {name}, as WITHOUT= says", flush=True)
            total["skipped"] += 1
            continue
        try:
            build = prepare(Build.of(name))
        except Unavailable as reason:
            if (version := name.partition("-")[0]) not in optional:
                raise
            raise Unavailable(f"{reason}. To go on without it, say WITHOUT={version}") from reason
        for group in groups:
            print(f"Linux {build.release}, {build.kernel.name}: {group} tests", flush=True)
            total += pytest(build, group, "-k", only, "-m", "" if only else markers)

    if command == "test-all":
        total += stories(only, EACH_PATH)
    return summed_up(total)


def stories(only: str, markers: str) -> Counter[str]:
    print("Upgrades, under Debian's package tools", flush=True)
    return pytest(None, "upgrades", "-k", only, "-m", "" if only else markers)


def summed_up(total: Counter[str]) -> bool:
    versions = run(TOP / "scripts/fetch.sh", "versions", str(STARTED))
    print("From Debian:", ", ".join(versions.splitlines()))
    print(f"{total['passed']} passed, {total['failed']} failed"
          + (f", {total['skipped']} skipped" if total["skipped"] else ""))
    return total["passed"] > 0 and not total["failed"]
