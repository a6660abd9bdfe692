# SPDX-License-Identifier: GPL-2.0
"""The steps for systemd-boot."""
from .by_hand import NAME, ByHand, hook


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
