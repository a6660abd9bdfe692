# SPDX-License-Identifier: GPL-2.0
"""The steps for a Raspberry Pi's firmware."""
from .by_hand import ADAPT_NEWEST, NAME, ByHand, for_newest_kernel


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
