# SPDX-License-Identifier: GPL-2.0
"""make mutate: change each figure of the descriptor table, and see a test fail."""
import os
import re
from concurrent.futures import ThreadPoolExecutor
from typing import Iterator

from panel_notebook import Failure

from . import TOP, kunit, suite
from .build import Build

TABLE = "drivers/models/model.c"
QUICK_SUITES = "panel_notebook_[dm]*"  # delay, description, duty and mode
TOKEN = re.compile(r'/\*.*?\*/|"[^"]*"|\b(0x[0-9a-f]+|\d+|true|DRM_\w+)\b', re.S)
OTHER = {
    "true": "false",
    "DRM_MODE_CONNECTOR_LVDS": "DRM_MODE_CONNECTOR_eDP",
    "DRM_MODE_CONNECTOR_eDP": "DRM_MODE_CONNECTOR_LVDS",
}


def mutants(table: str) -> Iterator[tuple[str, str]]:
    """Each figure one less (0 one more), and each named constant another."""
    for token in TOKEN.finditer(table, table.index("static const"), table.index("nb_of_match")):
        old = token[1]
        if not old:
            continue
        if old[0].isdigit():
            new = str(abs(int(old, 0) - 1))
        else:
            new = OTHER[old]
        line = table.count("\n", 0, token.start()) + 1
        yield f"{TABLE}:{line}: {old} -> {new}", table[:token.start()] + new + table[token.end():]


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


def try_changes(build: Build, changes: list[tuple[str, str]]) -> list[str]:
    """Returns those that the tests miss."""
    missed = []
    for change, table in changes:
        (build.folder / TABLE).write_text(table)
        if caught(build):
            print(f"{change}: caught", flush=True)
        else:
            print(f"{change}: MISSED", flush=True)
            missed.append(change)
    return missed


def main(kernel: str) -> bool:
    workers = os.cpu_count() or 1
    builds = [suite.prepare(Build.of(kernel, f"mutate/{worker}")) for worker in range(workers)]
    if caught(builds[0]):
        raise Failure("the tests fail with no change made; see 'make test'")

    changes = list(mutants((TOP / TABLE).read_text()))
    with ThreadPoolExecutor(workers) as pool:
        shares = pool.map(try_changes, builds, [changes[n::workers] for n in range(workers)])
        missed = [change for share in shares for change in share]

    print(f"{len(changes)} changes, {len(missed)} missed", *missed, sep="\n")
    return not missed
