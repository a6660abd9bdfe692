# SPDX-License-Identifier: GPL-2.0
"""The files of a Debian or an Armbian system in a folder, as far as install reads them."""
import re
import shutil

from vboard import TOP
from vboard.build import run

BOARD = "acme/board.dtb"
SOURCE = (TOP / "scripts/tests/trees/8mp-pll-on-parent.dts").read_text()
ARMBIAN_SCRIPT = "load ${prefix}armbianEnv.txt\nenv import -t\nload ${prefix}dtb/${fdtfile}\n"


def put(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def compile_tree(path, source=SOURCE):
    path.parent.mkdir(parents=True, exist_ok=True)
    run("dtc", "-q", "-@", "-O", "dtb", "-o", path, "-", stdin=source)


def files(root):
    return {str(path.relative_to(root)): path.read_bytes()
            for path in root.rglob("*") if path.is_file()}


class Debian:
    def __init__(self, root):
        self.root = root
        put(root / "etc/default/u-boot", f'U_BOOT_FDT="{BOARD}" # ours\nU_BOOT_PARAMETERS="$A"\n')
        put(root / "usr/sbin/u-boot-update", "#!/bin/false\n")
        (root / "usr/share/initramfs-tools").mkdir(parents=True)
        for release in ("6.9.0", "6.12.0"):
            self.add_kernel(release)
        self.update_menu()

    def add_kernel(self, release, source=SOURCE):
        put(self.root / f"boot/vmlinuz-{release}", "")
        put(self.root / f"lib/modules/{release}/updates/dkms/panel-notebook.ko.xz", "")
        compile_tree(self.root / f"usr/lib/linux-image-{release}" / BOARD, source)

    def update_menu(self):
        """As u-boot-update would, which --root leaves to the user."""
        settings = [self.root / "etc/default/u-boot",
                    *sorted(self.root.glob("etc/u-boot-menu/conf.d/*.conf"))]
        name = re.findall('U_BOOT_FDT="(.*)"', "".join(path.read_text() for path in settings))[-1]
        folders = [f"/usr/lib/linux-image-{path.name.partition('-')[2]}"
                   for path in sorted(self.root.glob("boot/vmlinuz-*"))]
        put(self.root / "boot/extlinux/extlinux.conf", "## use: u-boot-update\n" + "".join(
            f"\tfdt {folder}/{name}\n" if (self.root / folder[1:] / name).exists()
            else f"\tfdtdir {folder}/\n" for folder in folders))

    def loaded(self):
        """The trees that the bootloader would load, of the newest kernel first."""
        menu = (self.root / "boot/extlinux/extlinux.conf").read_text()
        assert "fdtdir" not in menu
        return [self.root / name[1:] for name in re.findall(r"fdt (\S+)", menu)]

    def add_overlay(self, source):
        compile_tree(self.root / "boot/dtbo/theirs.dtbo", source)


class Armbian:
    def __init__(self, root):
        self.root = root
        (root / "etc").mkdir()
        put(root / "boot/boot.scr", ARMBIAN_SCRIPT)
        put(root / "boot/armbianEnv.txt", f"verbosity=1\nfdtfile={BOARD}\nrootdev=UUID=1")
        self.add_kernel("6.12.0")

    def add_kernel(self, release, source=SOURCE):
        """Its package of trees deletes /boot/dtb and all that it led to."""
        link = self.root / "boot/dtb"
        if link.exists():
            shutil.rmtree(link.resolve())
            link.unlink()
        put(self.root / f"boot/vmlinuz-{release}", "")
        put(self.root / f"lib/modules/{release}/updates/dkms/panel-notebook.ko", "")
        compile_tree(self.root / f"boot/dtb-{release}" / BOARD, source)
        link.symlink_to(f"dtb-{release}")

    def update_menu(self):
        pass

    def loaded(self):
        name = re.findall("(?m)^fdtfile=(.*)", (self.root / "boot/armbianEnv.txt").read_text())[-1]
        return [self.root / "boot/dtb" / name]

    def add_overlay(self, source):
        compile_tree(self.root / "boot/overlay-user/theirs.dtbo", source)
        with (self.root / "boot/armbianEnv.txt").open("a") as settings:
            settings.write("\nuser_overlays=theirs\n")
