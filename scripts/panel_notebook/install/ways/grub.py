# SPDX-License-Identifier: GPL-2.0
"""The steps for GRUB."""
from .by_hand import ADAPT_NEWEST, NAME, ByHand, for_newest_kernel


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
