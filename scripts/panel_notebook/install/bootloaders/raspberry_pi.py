# SPDX-License-Identifier: GPL-2.0
"""A Raspberry Pi's firmware, which loads one kernel and one tree as config.txt says."""
import re
from pathlib import Path
from typing import Iterator

from .. import TREE_NAME, Overruled, UnknownBootloader, kernels
from ..choice import Choice
from . import printed_hook
from .bootloader import RUNNING_TREE, Bootloader, Entry, Target, packaged_trees

FIRMWARE = "/boot/firmware"
SETTINGS = f"{FIRMWARE}/config.txt"
# Debian writes config.txt anew for each kernel, and ends it with this file.
DEBIANS_SETTINGS = "/etc/default/raspi-firmware-custom"
DEBIANS_HOOK = "/etc/kernel/postinst.d/z50-raspi-firmware"
OURS = f"{FIRMWARE}/{TREE_NAME}"
OUR_LINE = f"device_tree={TREE_NAME}\n"
OUR_LINES = re.compile(rf"(?m)^{re.escape(OUR_LINE.strip())}\r?$\n?")
# The filters for models, each with the names of the trees that it lets through.
MODELS = {"pi0": "zero", "pi0w": "zero(-2)?-w", "pi02": "zero-2", "pi1": "(2708|2835)-rpi-[abc]",
          "pi2": "rpi-2", "pi3": "rpi-(cm)?3", "pi3+": "rpi-3.*plus", "pi4": "bcm2711",
          "pi400": "rpi-400", "pi5": "bcm2712", "pi500": "rpi-500", "cm1": "rpi-cm1?[-.]",
          "cm3": "rpi-cm3", "cm4": "rpi-cm4(?!s)", "cm4s": "rpi-cm4s", "cm5": "rpi-cm5"}
NEVER = ("none", "tryboot")
# These choose the files, so they must not depend on a filter that cannot be followed.
KEYS = ("kernel", "initramfs", "auto_initramfs", "arm_64bit", "device_tree", "os_prefix")


class RaspberryPi(Bootloader):
    name = "the Raspberry Pi's firmware"
    overlay_setting = "the dtoverlay lines of config.txt"

    def is_in_use(self) -> bool:
        return self.system.has(SETTINGS)

    def has_booted(self) -> bool:
        """Debian installs that firmware on other boards too, and a Pi may start U-Boot or EFI."""
        return ("raspberrypi," in self.compatibles() and not self.system.has("/sys/firmware/efi")
                and not re.search(r"(?m)^[^#\n]*u-?boot", self.system.text(SETTINGS)))

    def may_have_booted(self) -> bool:
        return self.has_booted()

    def compatibles(self) -> str:
        return self.system.text(f"{RUNNING_TREE}/compatible")

    def lines(self, name: str = SETTINGS, depth: int = 0) -> Iterator[str]:
        for line in map(str.strip, self.system.text(name).splitlines()):
            if not line.startswith("include "):
                yield line
            elif depth < 3:
                yield from self.lines(f"{FIRMWARE}/{line.split()[1]}", depth + 1)

    def settings(self, board: str) -> Iterator[tuple[str, str]]:
        """Those that hold for this board. An overlay under a filter that we cannot follow does."""
        is_for_model, is_never, unknown = True, False, ""
        for line in self.lines():
            if found := re.match(r"\[(.*?)\]", line.lower()):
                if found[1] == "all":
                    is_for_model, is_never, unknown = True, False, ""
                elif found[1] in MODELS:
                    is_for_model = bool(re.search(MODELS[found[1]], board))
                elif found[1] in NEVER:
                    is_never = True
                else:
                    unknown = line
            elif is_for_model and not is_never and (found := re.match(r"(\w+)[= ](.*)", line)):
                if unknown and found[1] in KEYS:
                    raise UnknownBootloader(f"config.txt sets {found[1]} under {unknown}")
                yield found[1], found[2].strip()

    def default_image(self, board: str, values: dict[str, str]) -> str:
        if "bcm2712" in board and self.system.has(f"{FIRMWARE}/kernel_2712.img"):
            return "kernel_2712.img"
        if values.get("arm_64bit", "1" if re.search("bcm271[12]", board) else "0") != "0":
            return "kernel8.img"
        names = (["kernel.img"] if re.search("bcm(2708|2835)", board) else
                 ["kernel7l.img" if "bcm2711" in board else "kernel7.img", "kernel8.img"])
        return next((name for name in names if self.system.has(f"{FIRMWARE}/{name}")), names[0])

    def entries(self, board: str | None) -> list[Entry]:
        """Without a board, the running one's compatibles tell the SoC."""
        model = board or self.compatibles()
        settings = list(self.settings(model))
        values = dict(settings)
        if values.get("os_prefix"):
            raise UnknownBootloader("config.txt sets os_prefix")
        image = values.get("kernel") or self.default_image(model, values)
        initramfs = "".join(values.get("initramfs", "").split()[:1]).rpartition(",")[2]
        automatic = Path(image).stem.replace("kernel", "initramfs")
        if not initramfs and values.get("auto_initramfs") == "1" and (
                self.system.has(f"{FIRMWARE}/{automatic}")):
            initramfs = automatic
        tree = values.get("device_tree") or (board and Path(board).name)
        start = f"{FIRMWARE}/{values.get('overlay_prefix', 'overlays/')}"
        return [Entry(f"{FIRMWARE}/{image}", f"{FIRMWARE}/{initramfs}" if initramfs else None,
                      f"{FIRMWARE}/{tree}" if tree else None, FIRMWARE,
                      tuple(f"{start}{re.split('[,:]', value)[0]}.dtbo" for key, value in settings
                            if key == "dtoverlay" and value))]

    def targets(self, board: str | None) -> list[Target]:
        entry = self.entries(board)[0]
        kernel = entry.kernel(self.system)
        return [Target(kernel, (packaged_trees(kernel), FIRMWARE), OURS, entry.overlays)
                ] if kernel else []

    def early_target(self, kernel: str) -> Target | None:
        """Raspberry Pi OS installs a kernel for each family, of which only one boots."""
        flavour = self.entries(None)[0].kernel(self.system).rpartition("-")[2]
        alike = [each for each in kernels.installed(self.system) if each.endswith(f"-{flavour}")]
        return Target(kernel, (packaged_trees(kernel),), OURS) if kernel in alike[:1] else None

    def after_failed_overlay(self, board: str) -> str:
        return "it was not checked; the firmware has its own code for overlays, and may take it"

    def check(self, choice: Choice) -> None:
        if not Path(choice.board).name.startswith("bcm2"):
            raise UnknownBootloader(f"{SETTINGS} is for a Raspberry Pi, and {choice.board} is not")
        printed_hook.refuse(self.system)
        for key, value in self.settings(choice.board):
            if key == "device_tree" and value != TREE_NAME:
                raise Overruled(f"config.txt has a line of its own, device_tree={value}: take that "
                                "out, and give the board's tree with --board")

    def point_at_ours(self, choice: Choice) -> None:
        """No filter is in force at the start of a file."""
        is_rewritten = DEBIANS_SETTINGS in self.system.text(DEBIANS_HOOK)
        if is_rewritten and not self.system.text(DEBIANS_SETTINGS).startswith(OUR_LINE):
            self.put_first(DEBIANS_SETTINGS)
        if not self.entries(choice.board)[0].is_ours:
            self.put_first(SETTINGS)

    def put_first(self, name: str) -> None:
        self.system.edit(name, OUR_LINE + OUR_LINES.sub("", self.system.text(name)))

    def point_back(self, undo: list[str]) -> None:
        for name in (DEBIANS_SETTINGS, SETTINGS):
            theirs, count = OUR_LINES.subn("", self.system.text(name))
            if count and (theirs or name == SETTINGS):
                self.system.edit(name, theirs)
            elif count:
                self.system.remove(name)

    def our_trees(self) -> list[str]:
        return [OURS] if self.system.has(OURS) and OUR_LINE.strip() not in self.lines() else []

    def rescue_steps(self, board: str, own_tree: str) -> list[str]:
        return ["If Linux does not come up, put the card into another computer, and delete the",
                f"line {OUR_LINE.strip()} from config.txt."]
