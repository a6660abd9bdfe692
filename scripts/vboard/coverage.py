# SPDX-License-Identifier: GPL-2.0
"""make coverage: the lines of the real module that CI's board runs reach."""
import base64
import re
import subprocess
from collections import defaultdict
from pathlib import Path

from . import suite
from .build import Build

MIN_PERCENT = 95


def extract_counters(log: Path, objects: Path) -> None:
    """The guest prints each .gcda file; gcov wants it beside its .gcno."""
    files: dict[str, str] = defaultdict(str)
    for name, text in re.findall(r"guest: gcov (\S+): (\S+)", log.read_text(errors="replace")):
        files[name] += text
    for name, text in files.items():
        counters = log.with_name(name)
        counters.write_bytes(base64.b64decode(text))
        counters.with_suffix(".gcno").symlink_to(next(objects.rglob(f"{counters.stem}.gcno")))


def main() -> bool:
    build = suite.prepare(Build.of("6.12", "coverage"), "GCOV_PROFILE=y")
    count = suite.pytest(build, "board", "-m", suite.EACH_PATH)
    for log in build.folder.glob("runs/*/console.log"):
        extract_counters(log, build.folder / "drivers")

    report = subprocess.run(
        ["gcovr", "--gcov-executable=aarch64-linux-gnu-gcov", f"--root={build.folder}",
         f"--filter={build.folder}/drivers/", f"--fail-under-line={MIN_PERCENT}",
         build.folder / "runs"])
    return not count["failed"] and not report.returncode
