# SPDX-License-Identifier: GPL-2.0
"""make mutate: change each figure of the table, delete each wait, and see KUnit fail."""
import os
import re
from concurrent.futures import ThreadPoolExecutor
from typing import Iterator, NamedTuple

from panel_notebook import Failure

from . import TOP, kunit, suite
from .build import Build, copy_sources

TABLE = "drivers/desc/panels.c"
QUICK_SUITES = "panel_notebook_[dmpt]*"  # all but of, sequence and sweep
TOKEN = re.compile(r'/\*.*?\*/|"[^"]*"|\b(0x[0-9a-f]+|\d+|true|(?:DRM|MEDIA)_\w+)\b', re.S)
OTHER = {
    "true": "false",
    "DRM_MODE_CONNECTOR_LVDS": "DRM_MODE_CONNECTOR_eDP",
    "DRM_MODE_CONNECTOR_eDP": "DRM_MODE_CONNECTOR_LVDS",
    "DRM_MODE_FLAG_NHSYNC": "DRM_MODE_FLAG_PHSYNC",
    "DRM_MODE_FLAG_NVSYNC": "DRM_MODE_FLAG_PVSYNC",
    "DRM_BUS_FLAG_DE_HIGH": "DRM_BUS_FLAG_DE_LOW",
    "MEDIA_BUS_FMT_RGB666_1X7X3_SPWG": "MEDIA_BUS_FMT_RGB888_1X7X4_SPWG",
}
WAIT = re.compile(r"(?m)^\t+(?=nb_(?:wait|wait_vdd_ramp|sleep_until)\()")


class Mutant(NamedTuple):
    file: str
    change: str
    text: str


def mutant(file: str, start: int, end: int, new: str, change: str) -> Mutant:
    text = (TOP / file).read_text()
    line = text.count("\n", 0, start) + 1
    return Mutant(file, f"{file}:{line}: {change}", text[:start] + new + text[end:])


def mutants() -> Iterator[Mutant]:
    """Each figure one less (0 one more), each named constant another, and each wait skipped."""
    table = (TOP / TABLE).read_text()
    for token in TOKEN.finditer(table, table.index("static const"), table.index("nb_of_match")):
        if old := token[1]:
            new = str(abs(int(old, 0) - 1)) if old[0].isdigit() else OTHER[old]
            yield mutant(TABLE, *token.span(), new, f"{old} -> {new}")
    for path in sorted(TOP.glob("drivers/sequence/*.c")):
        for wait in WAIT.finditer(path.read_text()):
            yield mutant(str(path.relative_to(TOP)), wait.end(), wait.end(), "while (0) ",
                         "no wait")


def caught(build: Build) -> bool:
    """By KUnit alone, which is part of "make test" and far the quickest."""
    build.make("kunit")
    for glob in (QUICK_SUITES, "*"):
        try:
            kunit.run_suites(build, build.folder / "runs/kunit", glob)
        except Failure as failure:
            # A hung or crashed guest has caught nothing.
            if "[FAILED]" not in str(failure):
                raise
            return True
    return False


def try_changes(build: Build, changes: list[Mutant]) -> list[str]:
    """Returns those that the tests miss."""
    missed = []
    for file, change, text in changes:
        copy_sources(build.folder)
        (build.folder / file).write_text(text)
        if caught(build):
            print(f"{change}: caught", flush=True)
        else:
            print(f"{change}: MISSED", flush=True)
            missed.append(change)
    return missed


def main(kernel: str, only: str) -> bool:
    workers = os.cpu_count() or 1
    builds = [suite.prepare(Build.of(kernel, f"mutate/{worker}")) for worker in range(workers)]
    if caught(builds[0]):
        raise Failure("the tests fail with no change made; see 'make test'")

    changes = [each for each in mutants() if only in each.change]
    with ThreadPoolExecutor(workers) as pool:
        shares = pool.map(try_changes, builds, [changes[n::workers] for n in range(workers)])
        missed = [change for share in shares for change in share]

    print(f"{len(changes)} changes, {len(missed)} missed", *missed, sep="\n")
    return not missed
