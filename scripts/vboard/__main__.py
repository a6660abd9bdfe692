# SPDX-License-Identifier: GPL-2.0
"""The commands behind the Makefile's targets."""
import argparse
import os
import shlex
import subprocess
import sys

from panel_notebook import Failure, cli
from panel_notebook.adapt.choices import Choices
from panel_notebook.datasheets import PANELS
from panel_notebook.panels import find

from . import TOP, made_up

GROUPS = {"demo": "board", "kunit": "board", "bench": "board bench", "survey": "board",
          "test-all": "board test ship", "test-repeats": "board test arm32",
          "test-system": "system"}


def parse_choices(text: str) -> Choices:
    parser = argparse.ArgumentParser(prog="CHOICES", add_help=False)
    cli.add_choices(parser)
    try:
        return cli.choices_of(parser.parse_args(shlex.split(text)))
    except ValueError as error:
        raise Failure(f"CHOICES: {error}") from None


def main() -> bool:
    parser = argparse.ArgumentParser(prog="vboard")
    parser.add_argument("command", choices=(
        "demo", "kunit", "test", "test-all", "test-debug", "test-repeats", "test-system", "bench",
        "mutate", "coverage", "survey"))
    parser.add_argument("--kernel", default="6.12")
    parser.add_argument("--panel", default="")
    parser.add_argument("--source", default="")
    parser.add_argument("--board", default="")
    parser.add_argument("--choices", default="", help="more arguments for adapt")
    parser.add_argument("--monitor", default="", help="its modes, in turn")
    parser.add_argument("--only", default="", help="a pytest -k expression")
    parser.add_argument("--without", default="", help="kernels for test-all to leave out")
    parser.add_argument("--edids", default="", help="a checkout of linuxhw/EDID")
    args = parser.parse_args()

    known = {**PANELS, **made_up.PANELS}
    panels = [known[find(args.panel).name]] if args.panel else list(known.values())
    # A variable given to the calling make, such as KDIR, is not for ours.
    for variable in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL"):
        os.environ.pop(variable, None)
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    real_board = args.command == "demo" and args.board
    groups = "board adapt arm32" if real_board else GROUPS.get(args.command, "board test")
    if subprocess.run([TOP / "scripts/setup.sh", *groups.split()]).returncode:
        return False

    # These need what the set-up has just installed.
    from . import coverage, demo, kunit, mutate, suite, survey

    choices = parse_choices(args.choices)
    if real_board:
        from . import soc_demo  # needs libfdt, which the other demo does not install
        return soc_demo.main(args.board, panels[0] if args.panel else None, choices,
                             args.monitor)
    if args.command == "demo":
        return demo.main(args.kernel, panels, args.source.lower() or "ideal", choices)
    if args.command == "kunit":
        return kunit.main(args.kernel)
    if args.command == "bench":
        from . import bench  # needs NumPy, which demo and kunit do not install
        return bench.main(args.kernel, panels)
    if args.command == "test-system":
        from . import system  # needs pexpect
        stories_hold = suite.summed_up(suite.stories(args.only, ""))
        return stories_hold if args.only else system.main() and stories_hold
    if args.command == "mutate":
        return mutate.main(args.kernel, args.only)
    if args.command == "survey":
        return survey.main(args.kernel, args.edids)
    if args.command == "coverage":
        return coverage.main()
    return suite.main(args.command, args.kernel, args.only, args.without)


try:
    sys.exit(0 if main() else 1)
except Failure as failure:
    sys.exit(f"panel-notebook: {failure}")
except KeyboardInterrupt:
    sys.exit(130)
