# SPDX-License-Identifier: GPL-2.0
"""The steps for GRUB, systemd-boot and the Raspberry Pi, whose own tools rewrite their files.

Each starts from the kernel's own tree, in a hook, so that it holds after an upgrade.
"""
from abc import ABC, abstractmethod

from ..system import System

# Not our own tree's name, as uninstall must leave these files alone.
NAME = "board-with-panel"
KERNEL_HOOK = f"/etc/kernel/postinst.d/zz-{NAME}"
ADAPT_NEWEST = 'panel-notebook adapt "/usr/lib/linux-image-$newest"'


def hook(path: str, body: str) -> str:
    return f"cat >{path} <<'END'\n#!/bin/sh\n{body}END\nchmod 755 {path}\n"


def for_newest_kernel(commands: str, output: str) -> str:
    """If adapt fails, the file goes, and the kernel's package is installed all the same."""
    removed = KERNEL_HOOK.replace("postinst", "postrm")
    return hook(KERNEL_HOOK, "newest=$(linux-version list | linux-version sort | tail -n 1)\n"
                f"{commands} ||\n    rm -f {output}\n") + (
        f"mkdir -p /etc/kernel/postrm.d\nln -sf {KERNEL_HOOK} {removed}\n{KERNEL_HOOK}\n")


class ByHand(ABC):
    name: str

    def __init__(self, system: System) -> None:
        self.system = system

    @abstractmethod
    def is_installed(self) -> bool:
        ...

    def has_booted(self) -> bool:
        """Then it counts before any files for U-Boot."""
        return self.is_installed() and self.system.has("/sys/firmware/efi")

    @abstractmethod
    def steps(self, board: str, arguments: str) -> str:
        """For root's shell. The board's tree and adapt's arguments come quoted."""


class Grub(ByHand):
    name = "GRUB"

    def is_installed(self) -> bool:
        return self.system.has("/boot/grub/grub.cfg")

    def steps(self, board: str, arguments: str) -> str:
        """grub.cfg reads custom.cfg, and update-grub leaves that alone."""
        tree = f"/boot/grub/{NAME}.dtb"
        return for_newest_kernel(f"{ADAPT_NEWEST}/{board} {arguments} -o {tree} >&2", tree) + (
            f"echo 'if [ -f $prefix/{NAME}.dtb ]; then devicetree $prefix/{NAME}.dtb; fi'"
            " >>/boot/grub/custom.cfg\n")


class SystemdBoot(ByHand):
    name = "systemd-boot"

    def is_installed(self) -> bool:
        return self.system.has("/usr/bin/bootctl") and any(
            self.system.glob(f"{folder}/loader/entries", "*.conf")
            for folder in ("/efi", "/boot/efi", "/boot"))

    def steps(self, board: str, arguments: str) -> str:
        """kernel-install writes each kernel's entry anew, and then runs this plugin."""
        return "mkdir -p /etc/kernel/install.d\n" + hook(
            f"/etc/kernel/install.d/95-{NAME}.install",
            f'[ "$1" = add ] || exit 0\ntree=$3/{NAME}.dtb top=$KERNEL_INSTALL_BOOT_ROOT\n'
            f'panel-notebook adapt "/usr/lib/linux-image-$2"/{board} {arguments} -o "$tree" >&2 ||'
            ' exit 0\nfor entry in "$top/loader/entries/$KERNEL_INSTALL_ENTRY_TOKEN-$2"*.conf; do\n'
            "    sed -i '/^devicetree /d' \"$entry\"\n"
            '    echo "devicetree ${tree#"$top"}" >>"$entry"\ndone\n') + (
            'for release in $(linux-version list); do\n'
            '    kernel-install add "$release" "/boot/vmlinuz-$release" "/boot/initrd.img-$release"'
            "\ndone\n")


class RaspberryPi(ByHand):
    name = "a Raspberry Pi's firmware"
    settings = "/boot/firmware/config.txt"

    def is_installed(self) -> bool:
        return self.system.has(self.settings)

    def has_booted(self) -> bool:
        """Debian installs that firmware on other boards too, and a Pi may start U-Boot."""
        return self.is_installed() and "u-boot" not in self.system.text(self.settings) and (
            "raspberrypi," in self.system.text("/sys/firmware/devicetree/base/compatible"))

    def steps(self, board: str, arguments: str) -> str:
        """It applies its overlays to any tree, so ours is an overlay too, and the last."""
        overlay = f"/boot/firmware/overlays/{NAME}.dtbo"
        is_rewritten = "raspi-firmware-custom" in self.system.text(
            "/etc/kernel/postinst.d/z50-raspi-firmware")
        return "mkdir -p /boot/firmware/overlays\n" + for_newest_kernel(
            f"{ADAPT_NEWEST}/{board} {arguments} -o /run/{NAME}.dtso >&2 &&\n"
            f"    dtc -q -@ -I dts -O dtb -o {overlay} /run/{NAME}.dtso",
            overlay) + "".join(
            f"printf '\\n[all]\\ndtoverlay={NAME}\\n' >>{name}\n"
            for name in (self.settings, *["/etc/default/raspi-firmware-custom"] * is_rewritten)) + (
            "# If a dtoverlay line describes the old display, keep it, and give its file to adapt\n"
            "# with --overlay. Keep our line the last.\n")
