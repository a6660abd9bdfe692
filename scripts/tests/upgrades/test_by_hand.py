# SPDX-License-Identifier: GPL-2.0
"""The steps that install prints for other bootloaders, run as printed, and through an upgrade.

A root has no disk, so a test stands in for what would ask for one, and for a Pi's firmware.
"""
import re

from roots import on
from systems import put


def follow_the_steps(root, name):
    before = root.state()
    said = root.sh("panel-notebook install b156xw03 --set rotation=180", 2)
    assert f"boots through {name}" in said and root.state() == before
    put(root.files / "steps", said.partition("needs the module.\n")[2])
    root.sh("sh -e /mnt/steps")


def through_an_upgrade(root, first):
    yield first
    new = root.kernel("6.12.0")
    root.apt(new.image, new.headers)
    yield new
    root.sh(f"dpkg --purge {' '.join(new.names)}")
    yield first


def assert_is_adapted(root, tree, kernel):
    assert root.sh(f"fdtget {tree} / release /panel compatible /panel rotation").split() == [
        kernel.release, "auo,b156xw03", "180"]


@on(["none"], "13-none")
def test_grub(start, system):
    root, first = start(system, install=False)
    root.sh("mkdir -p /boot/grub; sh /etc/grub.d/41_custom >/boot/grub/grub.cfg")
    follow_the_steps(root, "GRUB")
    for kernel in through_an_upgrade(root, first):
        root.sh("grep -q 'source .*/custom.cfg' /boot/grub/grub.cfg; "
                "grub-script-check /boot/grub/custom.cfg")
        name = re.search(r"devicetree \$prefix(\S+);", root.sh("cat /boot/grub/custom.cfg"))[1]
        assert_is_adapted(root, f"/boot/grub{name}", kernel)


@on(["none"], "12-none")
def test_systemd_boot(start, system):
    root, first = start(system, install=False)
    root.sh(f"""
        dpkg-deb -x /opt/systemd-boot_*.deb /tmp/boot; cp -r /tmp/boot/etc /
        ln -sf true /usr/bin/bootctl
        mkdir -p /efi/loader/entries; echo debian >/etc/kernel/entry-token
        printf 'layout=bls\\nBOOT_ROOT=/efi\\n' >/etc/kernel/install.conf
        echo root=/dev/sda2 >/etc/kernel/cmdline
        dpkg-reconfigure {first.names[0]}""")
    follow_the_steps(root, "systemd-boot")
    for kernel in through_an_upgrade(root, first):
        root.sh(f"update-initramfs -u -k {kernel.release}")
        entry = root.sh(f"cat /efi/loader/entries/debian-{kernel.release}.conf")
        [name] = re.findall(r"(?m)^devicetree +(\S+)", entry)
        assert len(re.findall(r"(?m)^initrd ", entry)) == 1
        assert_is_adapted(root, f"/efi{name}", kernel)


@on(["none"], "12-none")
def test_raspberry_pi(start, system):
    root, first = start(system, install=False)
    root.sh(f"""
        dpkg-deb -x /opt/raspi-firmware_*.deb /tmp/pi; cp -r /tmp/pi/etc /
        sed -i 's/dpkg --print-architecture/echo arm64/' /etc/kernel/postinst.d/z50-raspi-firmware
        mkdir -p /boot/firmware; mount -t tmpfs tmpfs /boot/firmware
        echo dtoverlay=theirs >/etc/default/raspi-firmware-custom
        dpkg-reconfigure {first.names[0]}""")
    follow_the_steps(root, "a Raspberry Pi")
    for kernel in through_an_upgrade(root, first):
        settings = root.sh("cat /boot/firmware/config.txt")
        theirs, ours = re.findall(r"(?m)^dtoverlay=(.*)", settings)
        assert theirs == "theirs" and f"kernel=vmlinuz-{kernel.release}\n" in settings
        root.sh(f"fdtoverlay -i /usr/lib/linux-image-{kernel.release}/acme/board.dtb -o /run/tree "
                f"/boot/firmware/overlays/{ours}.dtbo")
        assert_is_adapted(root, "/run/tree", kernel)
