# SPDX-License-Identifier: GPL-2.0
"""The files of a Debian or an Armbian system in a folder, as far as install reads them."""
import gzip
import re
import shutil
import struct
import zlib

from command import panel_notebook
from devicetree import Tree
from vboard import TOP
from vboard.build import run

BOARD = "acme/board.dtb"
SOURCE = (TOP / "scripts/tests/trees/8mp-pll-on-parent.dts").read_text()
NO_PANEL = SOURCE + "&vdd { regulator-min-microvolt = <5000000>; };"
OVERLAY = "/dts-v1/; /plugin/; %s"
ARMBIAN_SCRIPT = """
load mmc 0 ${load_addr} ${prefix}armbianEnv.txt && env import -t ${load_addr} ${filesize}
load mmc 0 ${fdt_addr_r} ${prefix}dtb/${fdtfile}
for name in ${overlays}; do
    if load mmc 0 ${load_addr} ${prefix}dtb/acme/overlay/acme-${name}.dtbo; then
        fdt apply ${load_addr} || setenv failed yes
    fi
done
for name in ${user_overlays}; do
    if load mmc 0 ${load_addr} ${prefix}overlay-user/${name}.dtbo; then
        fdt apply ${load_addr} || setenv failed yes
    fi
done
if test "${failed}" = yes; then load mmc 0 ${fdt_addr_r} ${prefix}dtb/${fdtfile}; fi
load mmc 0 ${kernel_addr_r} ${prefix}Image
load mmc 0 ${ramdisk_addr_r} ${prefix}uInitrd
booti ${kernel_addr_r} ${ramdisk_addr_r} ${fdt_addr_r}
"""


def put(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def compile_tree(path, source=SOURCE):
    path.parent.mkdir(parents=True, exist_ok=True)
    run("dtc", "-q", "-@", "-O", "dtb", "-o", path, "-", stdin=source)


def files(root):
    return {str(path.relative_to(root)): path.read_bytes()
            for path in root.rglob("*") if path.is_file()}


def command(system, *arguments):
    said = panel_notebook(*arguments, "--root", system.root)
    system.update_menu()
    return said


def panels(system):
    """In each tree that the bootloader would load, which must be whole."""
    return [Tree(path).get("/panel", "compatible").strip('"') for path in system.loaded()]


def cpio(*names):
    data = b""
    for name in (*names, "TRAILER!!!"):
        data += b"070701" + b"0" * 88 + b"%08x" % (len(name) + 1) + b"0" * 8 + name.encode()
        data += b"\0" * (4 - len(data) % 4)
    return data


def initramfs(release):
    return gzip.compress(cpio("init", f"usr/lib/modules/{release}/modules.dep"), mtime=0)


def for_u_boot(data):
    return struct.pack(">I8xI8xI36x", 0x27051956, len(data), zlib.crc32(data)) + data


def add_module(root, release):
    put(root / f"lib/modules/{release}/updates/dkms/panel-notebook.ko.xz", "")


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
        add_module(self.root, release)
        compile_tree(self.root / f"usr/lib/linux-image-{release}" / BOARD, source)

    def update_menu(self):
        """As u-boot-update would, which --root leaves to the user. The stories run the real one."""
        settings = [self.root / "etc/default/u-boot",
                    *sorted(self.root.glob("etc/u-boot-menu/conf.d/*.conf"))]
        name = run("sh", "-c", 'for file; do . "$file"; done; printf %s "$U_BOOT_FDT"', "sh",
                   *settings)
        overlays = " ".join(f"/boot/dtbo/{path.name}" for path in self.root.glob("boot/dtbo/*"))
        releases = sorted((path.name[len("vmlinuz-"):] for path in self.root.glob("boot/vmlinuz*")),
                          key=lambda release: list(map(int, release.split("."))), reverse=True)
        put(self.root / "boot/extlinux/extlinux.conf", "## use: u-boot-update\n" + "".join(
            f"label {release}\n\tlinux /boot/vmlinuz-{release}\n\tfdtoverlays {overlays}\n"
            + (f"\tfdt {folder}/{name}\n" if (self.root / folder[1:] / name).is_file()
               else f"\tfdtdir {folder}/\n")
            for release in releases for folder in [f"/usr/lib/linux-image-{release}"]))

    def loaded(self):
        """The trees that the bootloader would load, of the newest kernel first."""
        menu = (self.root / "boot/extlinux/extlinux.conf").read_text()
        assert "fdtdir" not in menu
        return [self.root / name[1:] for name in re.findall(r"(?m)^\s*fdt (\S+)", menu)]

    def add_overlay(self, source):
        compile_tree(self.root / "boot/dtbo/theirs.dtbo", source)
        self.update_menu()


class Armbian:
    def __init__(self, root):
        self.root = root
        (root / "etc").mkdir()
        self.set_up()
        self.add_kernel("6.12.0")

    def set_up(self):
        put(self.root / "boot/boot.scr", ARMBIAN_SCRIPT)
        put(self.root / "boot/armbianEnv.txt", f"verbosity=1\nfdtfile={BOARD}\nrootdev=UUID=1")

    def add_kernel(self, release, source=SOURCE):
        """Its package of trees deletes /boot/dtb and all that it led to."""
        link = self.root / "boot/dtb"
        if link.exists():
            shutil.rmtree(link.resolve())
            link.unlink()
            (self.root / "boot/Image").unlink()
        put(self.root / f"boot/vmlinuz-{release}", "")
        (self.root / "boot/uInitrd").write_bytes(for_u_boot(initramfs(release)))
        add_module(self.root, release)
        compile_tree(self.root / f"boot/dtb-{release}" / BOARD, source)
        link.symlink_to(f"dtb-{release}")
        (self.root / "boot/Image").symlink_to(f"vmlinuz-{release}")

    def update_menu(self):
        pass

    def loaded(self):
        settings = (self.root / "boot/armbianEnv.txt").read_text().partition("\0")[0]
        return [self.root / "boot/dtb" / re.findall("(?m)^fdtfile=(.*)", settings)[-1]]

    def add_overlay(self, source):
        compile_tree(self.root / "boot/overlay-user/theirs.dtbo", source)
        with (self.root / "boot/armbianEnv.txt").open("a") as settings:
            settings.write("\nuser_overlays=theirs\n")


class Extlinux(Armbian):
    loaded = Debian.loaded

    def set_up(self):
        put(self.root / "boot/extlinux/extlinux.conf", "label Armbian\n  kernel /boot/Image\n"
            f"  initrd /boot/uInitrd\n  fdt /boot/dtb/{BOARD}\n  append rw")

    def add_overlay(self, source):
        compile_tree(self.root / "boot/theirs.dtbo", source)
        with (self.root / "boot/extlinux/extlinux.conf").open("a") as menu:
            menu.write("\n  FDTOVERLAYS ../theirs.dtbo\n")
