# SPDX-License-Identifier: GPL-2.0
"""The steps of install and uninstall, in an order in which the board boots after each."""
import os
import shlex
import sys
from dataclasses import replace
from pathlib import Path

from .. import Failure, printable
from ..adapt import Unfit, Unsettled
from ..adapt.choices import Choices
from ..adapt.command import BOARD_IS_UNFIT, CHOICE_IS_MISSING
from ..datasheets import Panel
from . import SAVED_CHOICE, TREE_NAME, UnknownBootloader, armbian, hooks, trees, u_boot_menu
from . import choice as saved
from .bootloader import Bootloader, Target
from .choice import Choice
from .system import System

BOOTLOADER_IS_UNKNOWN = 2
DKMS_ENTRY = "var/lib/dkms/panel-notebook"  # with it, DKMS's hook builds the module after ours
# Not our own tree's name, as uninstall must leave this one alone.
BY_HAND_NAME = "board-with-panel.dtb"
# What shows each of the others, and the line that makes it load our tree.
OTHERS = {
    "boot/firmware/config.txt": ("a Raspberry Pi's firmware", "device_tree={name}"),
    "boot/extlinux/extlinux.conf": ("an extlinux.conf that u-boot-menu does not write",
                                    "fdt /boot/{name}    (in each entry, in place of its fdt or "
                                    "fdtdir; without /boot if that is a partition)"),
    "boot/grub/grub.cfg": ("GRUB", "devicetree /boot/{name}    (in the kernel's menu entry)"),
    "etc/flash-kernel/db": ("flash-kernel", "DTB-Id: {name}    (under your machine in "
                            "/etc/flash-kernel/db, with the tree in /etc/flash-kernel/dtbs)"),
}


def say(*lines: str, to_error: bool = False) -> None:
    print(*lines, sep="\n", file=sys.stderr if to_error else sys.stdout, flush=True)


def open_system(root: Path, dry_run: bool = False) -> System:
    if not (root / "etc").is_dir():
        raise Failure(f"--root {root} has no etc: give the folder where the system is mounted")
    system = System(root.resolve(), dry_run)
    if not dry_run and not os.access(system.path("etc"), os.W_OK):
        raise Failure(f"cannot write to {root / 'etc'}: run this as root")
    return system


def find_bootloader(system: System) -> Bootloader:
    if not system.path("boot/firmware/config.txt").exists():
        if u_boot_menu.is_in_use(system):
            return u_boot_menu.UBootMenu(system)
        if armbian.is_in_use(system):
            return armbian.Armbian(system)
    found = next((what for name, (what, _) in OTHERS.items() if system.path(name).exists()), None)
    raise UnknownBootloader(f"this system boots through {found}" if found else
                            "this system has neither u-boot-menu nor Armbian's boot script")


def by_hand(system: System, panel: Panel, board: str | None, choices: Choices) -> list[str]:
    kernel = "".join(system.kernels()[-1:]) or "RELEASE"
    source = f"/usr/lib/linux-image-{kernel}/{board}" if board else "/sys/firmware/fdt"
    is_pi = system.path("boot/firmware/config.txt").exists()
    adapt = ["panel-notebook", "adapt", source, panel.name, "-o",
             f"/boot/{'firmware/' if is_pi else ''}{BY_HAND_NAME}", *choices.arguments()]
    lines = [f"  {line.format(name=BY_HAND_NAME)}    in /{name}" if name.endswith(".txt") else
             f"  {line.format(name=BY_HAND_NAME)}"
             for name, (_, line) in OTHERS.items() if system.path(name).exists()]
    return ["", "Nothing was changed. To do it by hand, now and after each kernel upgrade, run",
            f"  {printable(shlex.join(adapt))}",
            "and have the bootloader load that file in place of the board's own tree"
            + (", with this line:" if lines else "."), *lines[:1]]


def new_choice(bootloader: Bootloader, targets: list[Target], panel: Panel, board: str | None,
               choices: Choices) -> Choice:
    system = bootloader.system
    overlays = [path.absolute() if system.is_running else Path("/") / path
                for path in choices.overlays]
    try:
        old = saved.load(system)
    except Failure:
        old = None
    board = (board or (old.board if old else bootloader.board())
             or trees.running_board(system, targets[-1].trees))
    return Choice(panel, board, replace(choices, overlays=overlays),
                  old.undo if old else bootloader.undo_notes())


def fall_back(system: System, target: Target, board: str, cause: Exception) -> None:
    """That kernel boots as it did before install."""
    say(printable(f"panel-notebook: Linux {target.kernel} will not light the panel: "
                  + str(cause).partition("\n")[0]), to_error=True)
    system.write(target.adapted, trees.stock_tree(system, target, board).read_bytes())


def warn_of_missing_module(system: System, kernel: str) -> None:
    if not system.glob(f"lib/modules/{kernel}", "*/**/panel-notebook.ko*") and (
            "panel-notebook.ko" not in system.text(f"lib/modules/{kernel}/modules.builtin")):
        say(f"panel-notebook: Linux {kernel} does not have the module yet, and its display will "
            "wait for it: install panel-notebook-dkms and that kernel's headers before you boot it",
            to_error=True)


def finish(system: System) -> None:
    copied = [line for line in system.changed if f"/{hooks.COPY}/" in line]
    say(*(printable(line) for line in system.changed if line not in copied),
        *([f"{copied[0].partition(' /')[0]} a copy of this command in /{hooks.COPY}"]
          if copied else []))
    if system.to_run:
        say("", "Would run:" if system.dry_run else f"Now run these in {system.root}, as root:",
            *(f"  {command}" for command in system.to_run))


def apply(bootloader: Bootloader, targets: list[Target], choice: Choice) -> None:
    """The newest kernel must take the choice. An older one that cannot boots as it did."""
    system, newest = bootloader.system, targets[-1]
    results: dict[str, trees.Adapted | Exception] = {
        newest.kernel: trees.adapt(bootloader, newest, choice)}
    for target in targets[:-1]:
        try:
            results[target.kernel] = trees.adapt(bootloader, target, choice)
        except (Failure, Unfit, Unsettled) as cause:
            results[target.kernel] = cause
    adapted = [result for result in results.values() if isinstance(result, trees.Adapted)]

    say(*adapted[0].report, f"That is the tree of Linux {newest.kernel}, for {bootloader.name}.",
        "To undo this, run 'panel-notebook uninstall'. If Linux does not come up, stop U-Boot on",
        "the serial console, and boot once with the board's own tree:",
        *(printable(f"  {line}") for line in bootloader.from_serial_console(choice.board)), "")

    try:
        system.write(SAVED_CHOICE, choice.saved())
        hooks.add(system)
        hooks.save_aliases(system, [alias for result in adapted for alias in result.aliases])
        for target in targets:
            result = results[target.kernel]
            if isinstance(result, trees.Adapted):
                system.write(target.adapted, result.data)
                continue
            try:
                fall_back(system, target, choice.board, result)
            except Failure as failure:
                say(printable(f"panel-notebook: {failure}"), to_error=True)
        bootloader.point_at_ours()
        for target in targets:
            hooks.refresh_initramfs(system, target.kernel)
    finally:
        finish(system)

    for kernel, result in results.items():
        if isinstance(result, trees.Adapted):
            warn_of_missing_module(system, kernel)
    if not system.dry_run:
        say("Reboot, and then run 'panel-notebook status'." if system.changed else
            "Nothing needed a change.")


def install(panel: Panel | None, board: str | None, choices: Choices, root: Path,
            dry_run: bool) -> int:
    system = open_system(root, dry_run)
    old = None
    if not panel:
        if board or any(choices.arguments()):
            raise Failure("a choice needs its PANEL; with neither, the saved choice is applied")
        if not (old := saved.load(system)):
            raise Failure(f"/{SAVED_CHOICE} does not exist yet: give a PANEL")
        panel, board, choices = old.panel, old.board, old.choices

    try:
        bootloader = find_bootloader(system)
        if not (targets := bootloader.targets()):
            raise Failure("/boot has no kernel: mount it, or give --root")
        apply(bootloader, targets, old or new_choice(bootloader, targets, panel, board, choices))
    except UnknownBootloader as cause:
        say(printable(f"panel-notebook: {cause}, which this command does not set up"),
            *by_hand(system, panel, board, choices), to_error=True)
        return BOOTLOADER_IS_UNKNOWN
    except Unfit as cause:
        say(printable(f"panel-notebook: {cause}"), to_error=True)
        return BOARD_IS_UNFIT
    except Unsettled as cause:
        say(f"panel-notebook: {cause}", to_error=True)
        return CHOICE_IS_MISSING
    return 0


def after_kernel_change(root: Path, new_kernel: str | None) -> int:
    """For the kernel's hooks. The bootloader's own hook and the initramfs's run after this."""
    system = open_system(root)
    if not system.path(SAVED_CHOICE).exists():
        return 0
    try:
        bootloader = find_bootloader(system)
        bootloader.forget_removed_kernels()
        targets = bootloader.targets(new_kernel) if new_kernel else []
    except UnknownBootloader as cause:
        raise Failure(str(cause)) from cause

    for target in targets:
        bootloader.follow_kernel(target)
        choice = None
        try:
            choice = saved.load(system)
            assert choice
            result = trees.adapt(bootloader, target, choice)
        except (Failure, Unfit, Unsettled, UnknownBootloader) as cause:
            if not (board := choice.board if choice else bootloader.board()):
                raise
            fall_back(system, target, board, cause)
            return hooks.FELL_BACK
        system.write(target.adapted, result.data)
        hooks.save_aliases(system, system.text(hooks.ALIASES).split() + result.aliases)
        say(printable(f"panel-notebook: adapted {choice.board} of Linux {target.kernel} for "
                      f"{choice.panel.label}"))
        if not system.path(DKMS_ENTRY).is_dir():
            warn_of_missing_module(system, target.kernel)
    return 0


def uninstall(root: Path) -> int:
    system = open_system(root)
    if system.path(SAVED_CHOICE).exists() and not system.glob("boot", "*"):
        raise Failure("/boot is empty, so the bootloader's settings are out of reach: mount it")
    try:
        old = saved.load(system)
    except Failure:
        old = None

    try:
        for bootloader in (u_boot_menu.UBootMenu(system), armbian.Armbian(system)):
            for tree in bootloader.point_back(old.undo if old else []):
                system.remove(tree)
        hooks.remove(system)
        system.remove(SAVED_CHOICE)
    finally:
        finish(system)

    kept = [name for name in (u_boot_menu.MENU, armbian.SETTINGS) if TREE_NAME in system.text(name)]
    if kept and not system.to_run:
        raise Failure(f"/{kept[0]} still names {TREE_NAME}, so that tree stays: take it out, and "
                      "run this again")
    say(f"Until then {TREE_NAME} stays, as the menu names it. Run this again to remove it." if kept
        else "The board's own tree is used from the next boot." if system.changed
        else "Nothing was installed.")
    return 0
