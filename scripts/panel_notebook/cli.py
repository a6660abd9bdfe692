# SPDX-License-Identifier: GPL-2.0
"""The panel-notebook command's arguments and exit status."""
import argparse
import os
import sys
import traceback
from pathlib import Path
from typing import Sequence

from . import Failure, datasheets, edid_file, figures, panels, printable
from .adapt.choices import Choices, parse_settings, parse_wires, unused
from .edid import TIMING_FORM
from .trace import PROBED

WRONG_USAGE_OR_INPUT = 2


def add_facts(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--edid", metavar="FILE", type=Path,
                        help="the panel's EDID: its bytes, or its hex as edid-decode, "
                             "xrandr --verbose or xxd prints it")
    parser.add_argument("--pwm-hz", metavar="N", type=int, help="the backlight's frequency")
    parser.add_argument("--set", metavar="NAME[=VALUE]", action="append", default=[],
                        help="a property of the binding, such as rotation=180 or off-at-boot; or "
                             "for a class a figure of the panel's datasheet, such as "
                             "vdd-off-time-ms=500 or vdd-to-video-ms=0,50")


def add_choices(parser: argparse.ArgumentParser) -> None:
    add_facts(parser)
    parser.add_argument("--timing", metavar="TIMING",
                        help=f"a class's mode, as {TIMING_FORM}; or keep, if the old node "
                             "describes this very panel")
    parser.add_argument("--channels", type=int, choices=(1, 2),
                        help="how many LVDS channels the cable carries")
    parser.add_argument("--node", metavar="NODE", help="the old panel's node, if there is a doubt")
    parser.add_argument("--source", metavar="NODE",
                        help="the output that the cable leads to; of two on one source, the first")
    parser.add_argument("--wire", metavar="SIGNAL=WIRE", action="append", default=[],
                        help="for vdd, hpd, vled, pwm, dcr or bl_en: a GPIO as NODE:LINE[:low], a "
                             "PWM as NODE:CHANNEL[:inverted], a regulator as NODE, or none; LINE "
                             "may be Allwinner's PH7 or Rockchip's C6")
    parser.add_argument("--disable", metavar="NODE", action="append", default=[],
                        help="give up a device that holds a pin, a pad or a PHY")
    parser.add_argument("--overlay", metavar="FILE.dtbo", type=Path, action="append", default=[],
                        help="apply this first")
    parser.add_argument("--keep-backlight", action="store_true",
                        help="leave pwm-backlight in charge, with its name and levels in sysfs")


def parser(version: str) -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="panel-notebook", description="Fit a notebook panel to a board, and check its power.")
    top.add_argument("--version", action="version", version=f"panel-notebook {version}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    panel_help = (f"{', '.join(datasheets.PANELS)}, or its compatible, or the name on its label; "
                  f"for another panel its class, {', '.join(panels.CLASSES)}")

    adapt = commands.add_parser(
        "adapt", help="turn a board's device tree into one for a panel",
        description="Turn a board's device tree into one for a panel, and say what that board "
                    "cannot keep of the panel's datasheet.",
        epilog="Exit status: 0, written; 1, this board cannot take this panel; "
               "2, wrong usage, a missing choice or unreadable input. NODE is a path, a label, an "
               "alias, or a node's name if that is unique.")
    adapt.add_argument("tree", metavar="BOARD.dtb", type=Path,
                       help="the board's compiled tree, or /sys/firmware/fdt")
    adapt.add_argument("panel", metavar="PANEL", help=panel_help)
    adapt.add_argument("-o", dest="output", metavar="OUT", type=Path, required=True,
                       help="a .dtb to boot, a .dtsi to include, or a .dtso overlay")
    add_choices(adapt)

    install = commands.add_parser(
        "install", help="adapt each kernel's tree, and have the bootloader load it",
        description="Adapt the board's tree for each installed kernel and each new one, point the "
                    "bootloader at it, and save the choice. With no PANEL, amend the saved choice "
                    "and apply it again.",
        epilog="Exit status: 0, written, and the next boot was read back; 1, this board cannot "
               "take this panel; 2, wrong usage, a missing choice, unreadable input, an unknown "
               "bootloader, or a next boot that is not as it should be.")
    install.add_argument("panel", metavar="PANEL", nargs="?", help=panel_help)
    install.add_argument("--board", metavar="NAME.dtb",
                         help="in the kernel's folder of trees, such as freescale/imx8mp-evk.dtb; "
                              "without it, the running board's")
    add_choices(install)
    install.add_argument("--dry-run", action="store_true", help="say what would change")
    uninstall = commands.add_parser("uninstall", help="go back to the board's own tree",
                                    description="Undo what install did.")
    uninstall.add_argument("--leaving", action="store_true", help=argparse.SUPPRESS)  # for prerm
    # With no help, it is not listed: only the hooks that install writes call it.
    hook = commands.add_parser("kernel-hook")
    hook.add_argument("kernel", nargs="?")
    for command in (install, uninstall, hook):
        command.add_argument("--root", metavar="DIR", type=Path, default=Path("/"),
                             help="change the system in this folder, and run none of its programs")

    status = commands.add_parser(
        "status", help="say whether the panel works, and if not, what to do",
        description="Look at the running tree, the module, the driver, the display, the pixel "
                    "clock and the kernel's log, and at what the next boot will load.",
        epilog="Exit status: 0, the panel has been lit, and nothing is wrong now or at the next "
               "boot; 1, something is wrong; 2, cannot tell, as without root.")
    status.add_argument("--verbose", action="store_true",
                        help="add the pins, the intervals, the EDID, the versions and the log")

    check = commands.add_parser(
        "check", help="judge a logic analyser's or a scope's capture",
        description="Judge what happened at a panel's connector against its datasheet. The signals "
                    f"are {', '.join(PROBED)}; a channel of such a name needs no --map.",
        epilog="Exit status: 0, every rule that the capture shows is kept; 1, a rule is broken; "
               "2, wrong usage, unreadable input, or no rule can be judged.")
    check.add_argument("capture", metavar="CAPTURE", type=Path,
                       help="a sigrok session, or a VCD or CSV file")
    check.add_argument("panel", metavar="PANEL", help=panel_help)
    check.add_argument("--map", metavar="SIGNAL=CHANNEL", action="append", default=[],
                       help="'~CHANNEL' is active low, @N is the file's Nth channel, and none says "
                            "that the board does not switch the signal")
    check.add_argument("--svg", metavar="FILE", type=Path, help="draw the capture")
    add_facts(check)
    return top


def choices_of(args: argparse.Namespace) -> Choices:
    return Choices(node=args.node, source=args.source, wires=parse_wires(args.wire),
                   overlays=args.overlay, settings=parse_settings(args.set),
                   keep_backlight=args.keep_backlight, disabled=args.disable,
                   edid=args.edid and edid_file.read(args.edid), edid_file=args.edid,
                   pwm_hz=args.pwm_hz, timing=args.timing, channels=args.channels)


def run(args: argparse.Namespace, version: str) -> int:
    # Each command needs other packages.
    if args.command == "check":
        from .check import command as check
        settings = parse_settings(args.set)
        judged = panels.fitted(panels.find(args.panel), args.edid and edid_file.read(args.edid),
                               args.pwm_hz, figures.of_settings(settings))
        for line in unused(settings):
            print(line)
        return check.run(args.capture, judged, args.map, args.svg)
    if args.command == "status":
        from .status import command as status
        from .status.machine import Machine
        return status.run(Machine(), args.verbose, version)
    if args.command == "adapt":
        from .adapt import command as adapt
        return adapt.run(args.tree, panels.find(args.panel), args.output, choices_of(args))

    if args.command == "kernel-hook":
        from .install import last_step
        return last_step.run(args.root, args.kernel)
    if args.command == "uninstall":
        from .install import uninstall
        return uninstall.run(args.root, args.leaving)
    from .install import command as install
    panel = None if args.panel is None else panels.find(args.panel)
    return install.install(panel, args.board, choices_of(args), args.root, args.dry_run)


def main(argv: Sequence[str], version: str = "") -> int:
    args = parser(version).parse_args(argv)
    try:
        status = run(args, version)
        sys.stdout.flush()
        return status
    except OSError as error:
        # Python would try standard output once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            print(f"panel-notebook: {printable(str(error))}", file=sys.stderr)
        return WRONG_USAGE_OR_INPUT
    except Failure as failure:
        print(f"panel-notebook: {printable(str(failure))}", file=sys.stderr)
        return WRONG_USAGE_OR_INPUT
    except ModuleNotFoundError as error:
        print(f"panel-notebook: this needs Python's module {error.name}: install "
              f"python3-{str(error.name).replace('_', '-')}", file=sys.stderr)
        return WRONG_USAGE_OR_INPUT
    except KeyboardInterrupt:
        return 130
    except Exception:
        # Python's own status would be 1, which is a verdict on the board or the capture.
        traceback.print_exc()
        print("panel-notebook: this is a fault of ours; please report it", file=sys.stderr)
        return WRONG_USAGE_OR_INPUT
