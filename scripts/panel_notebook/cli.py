# SPDX-License-Identifier: GPL-2.0
"""The panel-notebook command's arguments and exit status."""
import argparse
import sys
from pathlib import Path
from typing import Sequence

from . import Failure, datasheets, printable

WRONG_USAGE_OR_INPUT = 2


def parser(version: str) -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="panel-notebook", description="Fit a notebook panel to a board.")
    top.add_argument("--version", action="version", version=f"panel-notebook {version}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    panel_help = f"{', '.join(datasheets.PANELS)}; or its compatible, or the name on its label"

    adapt = commands.add_parser(
        "adapt", help="turn a board's device tree into one for a panel",
        description="Turn a board's device tree into one for a panel, and say what that board "
                    "cannot keep of the panel's datasheet.",
        epilog="Exit status: 0, written; 1, this board cannot take this panel; "
               "2, wrong usage or unreadable input.")
    adapt.add_argument("tree", metavar="BOARD.dtb", type=Path,
                       help="the board's compiled tree, or /sys/firmware/fdt")
    adapt.add_argument("panel", metavar="PANEL", help=panel_help)
    adapt.add_argument("-o", dest="output", metavar="OUT", type=Path, required=True,
                       help="a .dtb to boot, a .dtsi to include, or a .dtso overlay")
    adapt.add_argument("--node", metavar="PATH", help="the panel's node, if there is a doubt")
    return top


def main(argv: Sequence[str], version: str = "") -> int:
    args = parser(version).parse_args(argv)
    try:
        panel = datasheets.find(args.panel)
        # Each command needs other packages.
        from .adapt import command as adapt
        return adapt.run(args.tree, panel, args.output, args.node)
    except Failure as failure:
        print(f"panel-notebook: {printable(str(failure))}", file=sys.stderr)
        return WRONG_USAGE_OR_INPUT
    except KeyboardInterrupt:
        return 130
