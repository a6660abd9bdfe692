# SPDX-License-Identifier: GPL-2.0
"""The hook that release 0.2.0 had users set up by hand, which would overrule our tree."""
import re

from .. import Overruled, warn
from ..system import System

NAME = "board-with-panel"
SCRIPTS = (f"/etc/kernel/postinst.d/zz-{NAME}", f"/etc/kernel/install.d/95-{NAME}.install")
SETTINGS = ("/boot/grub/custom.cfg", "/boot/firmware/config.txt",
            "/etc/default/raspi-firmware-custom")


def refuse(system: System) -> None:
    parts = [*filter(system.has, SCRIPTS), *(
        f"a line of {name}" for name in SETTINGS if re.search(f"(?m)^[^#\n]*{NAME}",
                                                              system.text(name)))]
    text = (f"the hook {NAME} is still there ({', '.join(parts)}): remove it as the changelog of "
            "release 0.3.0 says")
    # A dry run goes on, so that users learn whether install will serve them before the hook goes.
    if parts and system.dry_run:
        warn(text)
    elif parts:
        raise Overruled(text)
