# SPDX-License-Identifier: GPL-2.0
"""make mutate: change each figure of the descriptor table, and see a test fail."""
import re
from typing import Iterator

from . import TOP, Failure, kunit, suite
from .build import Build

TABLE = "drivers/model.c"
TOKEN = re.compile(r'/\*.*?\*/|"[^"]*"|\b(0x[0-9a-f]+|\d+|true|[A-Z]+_[A-Z0-9_a-z]+)\b', re.S)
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
            new = OTHER.get(old, "0")
        line = table.count("\n", 0, token.start()) + 1
        yield f"{TABLE}:{line}: {old} -> {new}", table[:token.start()] + new + table[token.end():]


def caught(build: Build) -> bool:
    build.make("kunit")
    try:
        kunit.run_suites(build, build.folder / "runs/kunit")
    except Failure:
        return True
    build.make_guest()
    return suite.pytest(build, "board", "--exitfirst", quiet=True)["failed"] > 0


def main(kernel: str) -> bool:
    build = suite.prepare(Build.of(kernel, "mutate"))
    print("Running the tests on the table as it is", flush=True)
    if caught(build):
        raise Failure("the tests fail with no change made; see 'make test'")

    missed = []
    changes = list(mutants((TOP / TABLE).read_text()))
    for number, (change, table) in enumerate(changes, 1):
        (build.folder / TABLE).write_text(table)
        verdict = "caught" if caught(build) else "MISSED"
        print(f"{number}/{len(changes)} {change}: {verdict}", flush=True)
        if verdict == "MISSED":
            missed.append(change)

    print(f"{len(changes)} changes, {len(missed)} missed", *missed, sep="\n")
    return not missed
