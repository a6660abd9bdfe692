# SPDX-License-Identifier: GPL-2.0
"""A Debian root under an overlay, in namespaces of its own, set up for one way of booting."""
import itertools
import shutil
import subprocess
from pathlib import Path

import pytest

import thin_kernels
from systems import ARMBIAN_SCRIPT, BOARD, put

HERE = Path(__file__).parent
MOUNT = """
mount -t overlay overlay -o "lowerdir=$1,upperdir=upper,workdir=work" root
mount -t proc proc root/proc
for folder in sys run dev $2; do mount -t tmpfs -o mode=755 tmpfs root/$folder; done
for name in null zero urandom; do touch root/dev/$name; mount --bind /dev/$name root/dev/$name; done
ln -s /proc/self/fd root/dev/fd
ln -s fd/0 root/dev/stdin; ln -s fd/1 root/dev/stdout; ln -s fd/2 root/dev/stderr
mount --bind files root/mnt
exec chroot root sh -c 'echo ready; read -r _'
"""
ENVIRONMENT = {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin", "DEBIAN_FRONTEND": "noninteractive",
               "LC_ALL": "C.UTF-8"}
COMMON = """
printf 'MODULES=list\\nCOMPRESS=gzip\\nCOMPRESSLEVEL=1\\nRESUME=none\\nFSTYPE=none\\n' \\
    >/etc/initramfs-tools/conf.d/thin
# What lets a real initramfs find its disks takes most of its time.
rm -f /usr/share/initramfs-tools/hooks/udev /usr/share/initramfs-tools/hooks/fsck
echo '/dev/mmcblk0p2 / ext4 defaults 0 1' >/etc/fstab
! mountpoint -q /boot || echo '/dev/mmcblk0p1 /boot ext4 defaults 0 2' >>/etc/fstab
mkdir -p /sys/firmware/devicetree/base
printf 'test,board\\0test,soc\\0' >/sys/firmware/devicetree/base/compatible
printf 'board\\0' >/sys/firmware/devicetree/base/model
"""
U_BOOT_MENU = "dpkg -i /opt/u-boot-menu_*.deb\n"
ARMBIAN = """
touch /etc/armbian-release
mkdir -p /etc/initramfs/post-update.d
printf '%s\\n' '#!/bin/sh -e' 'mkimage -A arm64 -T ramdisk -d "$2" "/boot/uInitrd-$1" >&2' \\
    'ln -sf "uInitrd-$1" /boot/uInitrd' >/etc/initramfs/post-update.d/99-uboot
chmod +x /etc/initramfs/post-update.d/99-uboot
"""
# Each way: its kind of kernel packages, whether /boot is a partition, and its set-up.
WAYS = {
    "u-boot-menu": (thin_kernels.Debian, False, U_BOOT_MENU),
    # The first is what Debian 12 offers for that, and the second is Debian 13's setting.
    "synced-boot": (thin_kernels.Debian, True, U_BOOT_MENU + """
        if grep -qs SYNC_DTBS /usr/share/u-boot-menu/read-config
        then echo U_BOOT_SYNC_DTBS=true >>/etc/default/u-boot
        else install /mnt/zz-sync-dtb /etc/kernel/postinst.d; fi"""),
    "bare-boot": (thin_kernels.Debian, True, U_BOOT_MENU),
    "flash-kernel": (thin_kernels.Debian, True, f"""
        dpkg-deb -R /opt/flash-kernel_*.deb /tmp/flash-kernel
        sed -i 's/^Architecture:.*/Architecture: all/' /tmp/flash-kernel/DEBIAN/control
        dpkg-deb -Znone -b /tmp/flash-kernel
        dpkg -i /tmp/flash-kernel.deb
        echo 'Acme Board' >/etc/flash-kernel/machine
        printf '%s\\n' '' 'Machine: Acme Board' 'Kernel-Flavors: arm64' 'DTB-Id: {BOARD}' \\
            'Boot-Script-Path: /boot/boot.scr' 'U-Boot-Script-Name: bootscr.uboot-generic' \\
            >>/etc/flash-kernel/db"""),
    "armbian": (thin_kernels.Armbian, False, ARMBIAN + f"""
        mkimage -A arm64 -T script -d /mnt/boot.cmd /boot/boot.scr
        printf 'verbosity=1\\nfdtfile={BOARD}\\noverlay_prefix=acme' >/boot/armbianEnv.txt"""),
    "extlinux": (thin_kernels.Armbian, False, ARMBIAN + f"""
        mkdir /boot/extlinux
        printf '%s\\n' 'label Armbian' '  kernel /boot/Image' '  initrd /boot/uInitrd' \\
            '  fdt /boot/dtb/{BOARD}' '  append rw' >/boot/extlinux/extlinux.conf"""),
    "none": (thin_kernels.Debian, False, ""),
}
# Each tool writes these anew, with the time in them, or keeps backups under these names.
REWRITTEN = "-name '*nitrd*' -o -name 'boot.scr*' -o -name '*.bak' -o -name ld.so.cache"


def on(ways, *in_ci):
    """Each way on both releases of Debian. CI takes only those that are named."""
    return pytest.mark.parametrize("system", [
        pytest.param(system, marks=() if system in in_ci else pytest.mark.repeats)
        for system in map("-".join, itertools.product(("12", "13"), ways))])


class Root:
    def __init__(self, lower, folder, way):
        self.kind, has_boot, set_up = WAYS[way]
        self.files = folder / "files"
        for name in ("upper", "work", "root", "files"):
            (folder / name).mkdir()
        shutil.copy(HERE / "judge.sh", self.files)
        put(self.files / "boot.cmd", ARMBIAN_SCRIPT)
        put(self.files / "zz-sync-dtb", '#!/bin/sh\nmkdir -p "/boot/usr/lib/linux-image-$1"\n'
            'rsync -a "/usr/lib/linux-image-$1/" "/boot/usr/lib/linux-image-$1"\n')
        self.holder = subprocess.Popen(
            ["unshare", "--mount", "--pid", "--net", "--fork", "--kill-child", "sh", "-ec", MOUNT,
             "sh", lower, "boot" * has_boot], cwd=folder, stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, env=ENVIRONMENT)
        assert self.holder.stdout.readline() == b"ready\n"
        self.pid = Path(f"/proc/{self.holder.pid}/task/{self.holder.pid}/children").read_text()
        self.sh(COMMON + set_up)

    def close(self):
        self.holder.communicate()

    def sh(self, script, status=0):
        done = subprocess.run(
            ["nsenter", "--target", self.pid.strip(), "--mount", "--pid", "--net", "--root", "--wd",
             "sh", "-ec", script], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, text=True, errors="replace", env=ENVIRONMENT)
        print(f"$ {script}\n{done.stdout}")
        assert status in (None, done.returncode), f"{script}: exit status {done.returncode}"
        return done.stdout

    def kernel(self, version, **options):
        return self.kind(self.files, version, **options)

    def copy(self, *paths):
        return [f"/mnt/{Path(shutil.copy(path, self.files)).name}" for path in paths]

    def apt(self, *packages, status=0):
        return self.sh(f"apt-get -y --no-install-recommends install {' '.join(packages)}", status)

    def next_boot(self):
        return dict(line.partition(" ")[::2] for line in self.sh("bash /mnt/judge.sh").splitlines())

    def assert_boots(self, kernel, lit, board="board"):
        """Whole: that kernel, with its own initramfs, and a tree that is made from its own."""
        boot = self.next_boot()
        assert [boot[part] for part in ("kernel", "initramfs", "tree")] == [kernel.release] * 3
        assert (boot["board"], boot["panel"]) == (board, "auo,b156xw03" if lit else "panel-lvds")
        assert not lit or (boot["module"] and boot["early"] == "1")
        return boot

    def state(self):
        """Of all that install may touch."""
        self.sh(f"""
            find /boot /etc /usr/local /usr/lib/linux-image-* \\
                $(ls -d /var/lib/panel* 2>/dev/null) {REWRITTEN} \\
                -o -printf '%p %m %l\\n' -type f -exec cksum {{}} + >/mnt/state""")
        return sorted((self.files / "state").read_text().splitlines())
