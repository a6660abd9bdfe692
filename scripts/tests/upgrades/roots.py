# SPDX-License-Identifier: GPL-2.0
"""A Debian root under an overlay, in namespaces of its own, set up for one bootloader."""
import itertools
import shutil
import subprocess
from pathlib import Path

import pytest

import thin_kernels
from checkout import fetched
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
install -D /mnt/make-uinitrd /etc/initramfs/post-update.d/99-uboot
for kind in postinst postrm; do install -D /mnt/drop-old /etc/kernel/$kind.d/xx-cleanup; done
"""
ARMBIANS_SCRIPT = f"""
mkimage -A arm64 -T script -d /mnt/boot.cmd /boot/boot.scr
printf 'verbosity=1\\nfdtfile={BOARD}\\noverlay_prefix=acme' >/boot/armbianEnv.txt
"""
# A root has no disk, so these stand in for the programs that would ask for one.
GRUB = """
cat >/usr/sbin/grub-probe <<'END'
#!/bin/sh
case "$*" in *=device*) echo /dev/vda2 ;; *=fs_uuid*) echo 1234 ;; *=fs*) echo ext2 ;; esac
END
printf '%s\\n' '#!/bin/sh' 'mountpoint -q /boot && echo "${1#/boot}" || echo "$1"' \\
    >/usr/bin/grub-mkrelpath
ln -sf false /usr/bin/systemd-detect-virt
mkdir -p /boot/grub /etc/default/grub.d /sys/firmware/efi; touch /boot/grub/grub.cfg
"""
SYSTEMD_BOOT = """
dpkg-deb -x /opt/systemd-boot_*.deb /tmp/boot; cp -r /tmp/boot/etc /
ln -sf true /usr/bin/bootctl
mkdir -p /efi /etc/kernel/install.d /sys/firmware/efi
mount -t tmpfs tmpfs /efi; mkdir -p /efi/loader/entries
echo debian >/etc/kernel/entry-token; echo root=/dev/sda2 >/etc/kernel/cmdline
printf 'layout=bls\\nBOOT_ROOT=/efi\\n' >/etc/kernel/install.conf
"""
RASPBERRY_PI = """
dpkg-deb -x /opt/raspi-firmware_*.deb /tmp/pi; cp -r /tmp/pi/etc /
sed -i 's/dpkg --print-architecture/echo arm64/' /etc/kernel/postinst.d/z50-raspi-firmware
mkdir -p /boot/firmware; mount -t tmpfs tmpfs /boot/firmware
echo dtparam=audio=on >/etc/default/raspi-firmware-custom
cd /sys/firmware/devicetree/base
printf 'raspberrypi,4-model-b\\0brcm,bcm2711\\0' >compatible; printf 'board Rev 1.4\\0' >model
"""
# Each layout: whether /boot is a partition, and its set-up.
LAYOUTS = {
    "u-boot-menu": (False, U_BOOT_MENU),
    # The first is what Debian 12 offers for that, and the second is Debian 13's setting.
    "synced-boot": (True, U_BOOT_MENU + """
        if grep -qs SYNC_DTBS /usr/share/u-boot-menu/read-config
        then echo U_BOOT_SYNC_DTBS=true >>/etc/default/u-boot
        else install /mnt/zz-sync-dtb /etc/kernel/postinst.d; fi"""),
    "bare-boot": (True, U_BOOT_MENU),
    "flash-kernel": (True, f"""
        dpkg-deb -R /opt/flash-kernel_*.deb /tmp/flash-kernel
        sed -i 's/^Architecture:.*/Architecture: all/' /tmp/flash-kernel/DEBIAN/control
        dpkg-deb -Znone -b /tmp/flash-kernel
        dpkg -i /tmp/flash-kernel.deb
        echo 'Acme Board' >/etc/flash-kernel/machine
        printf '%s\\n' '' 'Machine: Acme Board' 'Kernel-Flavors: arm64' 'DTB-Id: {BOARD}' \\
            'Boot-Script-Path: /boot/boot.scr' 'U-Boot-Script-Name: bootscr.uboot-generic' \\
            >>/etc/flash-kernel/db"""),
    "armbian": (False, ARMBIAN + ARMBIANS_SCRIPT),
    "armbian-fat": (True, ARMBIAN + ARMBIANS_SCRIPT + "sed -i '/.boot/s/ext4/vfat/' /etc/fstab"),
    "extlinux": (False, ARMBIAN + f"""
        mkdir /boot/extlinux
        printf '%s\\n' 'label Armbian' '  kernel /boot/Image' '  initrd /boot/uInitrd' \\
            '  fdt /boot/dtb/{BOARD}' '  append rw' >/boot/extlinux/extlinux.conf"""),
    "grub": (False, GRUB),
    "grub-boot": (True, GRUB),
    "systemd-boot": (False, SYSTEMD_BOOT),
    "raspberry-pi": (False, RASPBERRY_PI),
}
ARMBIANS = ("armbian", "armbian-fat", "extlinux")
EFI = ("grub", "grub-boot", "systemd-boot")
# A release's own kernel and the one in its backports, as fetch.sh takes them.
KERNELS = {"12": (("6.1", "bookworm"), ("6.12", "bookworm-backports")),
           "13": (("6.12", "trixie"), ("newest", "trixie-backports"))}
# The newest kernel's package does not go with Debian 13's flash-kernel.
FLASH_KERNELS_ON_13 = (("6.1", "bookworm"), ("6.12", "trixie"))
# The thin headers need no compiler.
COMPILERS = ", ".join(f"gcc-{number}{suffix}" for number in range(12, 17)
                      for suffix in ("", "-for-host"))
# Each tool writes these anew, with the time in them, or keeps backups under these names.
REWRITTEN = " -o ".join(f"-name '{name}'" for name in (
    "*nitrd*", "boot.scr*", "*.bak", "ld.so.cache", "config.txt"))


def on(layouts, *in_ci):
    """Each layout on both releases of Debian. CI takes only those that are named."""
    systems = list(map("-".join, itertools.product(("12", "13"), layouts)))
    assert {*in_ci} <= {*systems}
    return pytest.mark.parametrize("system", [
        pytest.param(system, marks=() if system in in_ci else pytest.mark.repeats)
        for system in systems])


class Root:
    def __init__(self, system, folder):
        debian, self.layout = system.split("-", 1)
        lower = fetched("root", KERNELS[debian][0][1])
        has_boot, set_up = LAYOUTS[self.layout]
        self.files = folder / "files"
        for name in ("upper", "work", "root", "files"):
            (folder / name).mkdir()
        shutil.copy(HERE / "judge.sh", self.files)
        put(self.files / "boot.cmd", ARMBIAN_SCRIPT)
        put(self.files / "make-uinitrd", thin_kernels.MAKE_UINITRD)
        put(self.files / "drop-old", thin_kernels.DROP_OLD_INITRDS)
        put(self.files / "zz-sync-dtb", '#!/bin/sh\nmkdir -p "/boot/usr/lib/linux-image-$1"\n'
            'rsync -a "/usr/lib/linux-image-$1/" "/boot/usr/lib/linux-image-$1"\n')
        if self.layout not in ARMBIANS:
            self.kernels = [fetched("packages", *kernel) for kernel in (
                FLASH_KERNELS_ON_13 if system == "13-flash-kernel" else KERNELS[debian])]
            stand_in = self.files / "compilers"
            thin_kernels.write_control(stand_in, stand_in.name, 1, f"Provides: {COMPILERS}\n")
            set_up += (f"\ndpkg -i {thin_kernels.pack(stand_in)} "
                       + self.copy(self.kernels[1] / "linux-base.deb"))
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

    def first_kernel(self):
        if self.layout in ARMBIANS:
            return thin_kernels.Armbian(self.files, "6.1.0")
        return thin_kernels.Debian(self.files, self.kernels[0])

    def new_kernel(self, version="6.12.0", **options):
        """Only Armbian has a choice of versions."""
        if self.layout in ARMBIANS:
            return thin_kernels.Armbian(self.files, version, **options)
        return thin_kernels.Debian(self.files, self.kernels[1], **options)

    def copy(self, *paths):
        return " ".join(f"/mnt/{Path(shutil.copy(path, self.files)).name}" for path in paths)

    def apt(self, *packages, status=0):
        return self.sh(f"apt-get -y --no-install-recommends install {' '.join(packages)}", status)

    def next_boot(self, release=""):
        return dict(line.partition(" ")[::2]
                    for line in self.sh(f"bash /mnt/judge.sh {release}").splitlines())

    def assert_boots(self, kernel, lit, board="board", panel="auo,b156xw03", from_menu=False):
        """Whole: that kernel, with its own initramfs, and a tree that is made from its own."""
        boot = self.next_boot(kernel.release * from_menu)
        assert (boot["kernel"], boot["initramfs"]) == (kernel.release,) * 2
        if not lit and self.layout in EFI:
            assert boot["tree"] == "firmware"
            return boot
        assert (boot["tree"], boot["board"], boot["panel"]) == (
            kernel.release, board, panel if lit else "panel-lvds")
        assert not lit or (boot["module"] and boot["early"] == "1")
        return boot

    def files_with(self, text):
        """Where a bootloader or a hook would find it. An initramfs has the module's own name."""
        return self.sh(f"grep -rlsF {text} /boot /efi /etc --exclude='*nitrd*'", None).split()

    def state(self):
        """Of all that install may touch."""
        self.sh(f"""
            find /boot /etc /usr/local /usr/lib/linux-image-* \\
                $(ls -d /efi /var/lib/panel* /usr/lib/modules/*/dtb 2>/dev/null) {REWRITTEN} \\
                -o -printf '%p %m %l\\n' -type f -exec cksum {{}} + >/mnt/state""")
        return sorted((self.files / "state").read_text().splitlines())
