# SPDX-License-Identifier: GPL-2.0
"""Our packages through upgrades, under the real dpkg, apt, DKMS and bootloaders' tools."""
import itertools
import random
import re
import shutil

import pytest

from checkout import fetched
from roots import ARMBIANS, EFI, on
from support import version
from systems import BOARD, NO_PANEL, SOURCE, compile_tree
from thin_kernels import OTHER_BOARD, PI
from vboard import TOP, made_up

DEBIANS = ("u-boot-menu", "synced-boot", "flash-kernel")
U_BOOTS = DEBIANS + ARMBIANS
WITH_A_MENU = ("u-boot-menu", "synced-boot", *EFI)
EVERY = (*U_BOOTS, *EFI, "raspberry-pi")
FAILING_HOOK = "ln -s /bin/false /etc/kernel/postinst.d/a"
UNRELATED_DPKG = "dpkg --configure --pending"
LIBFDT = "/usr/lib/python3/dist-packages/libfdt.py"


def add_users_overlay(root):
    compile_tree(root.files / "mine.dtbo", '/dts-v1/; /plugin/; &{/} { extra = "mine"; };')
    root.sh("cp /mnt/mine.dtbo /tmp")


def reboot(root):
    root.sh("rm -rf /tmp/mine.dtbo /run/panel-notebook*")


def status_of(root):
    """No driver runs in a root, so only its lines on the next boot tell anything."""
    return root.sh("panel-notebook status", 1).partition("Next boot:")[2]


@on(EVERY, "13-u-boot-menu", "12-flash-kernel", "13-extlinux", "12-armbian-fat", "13-grub",
    "12-systemd-boot", "13-raspberry-pi")
def test_the_panel_stays_lit_through_an_upgrade_and_uninstall_leaves_nothing(start, system):
    root, old = start(system, install=False)
    before = root.state()
    said = root.sh("umask 077; panel-notebook install b156xw03")
    assert f"The next boot is Linux {old.release}" in said
    assert ("apt install linux-headers-arm64" in said) == (root.layout not in ARMBIANS)
    root.assert_boots(old, lit=True)
    assert "Nothing needed a change" in root.sh("panel-notebook install")
    root.sh("panel-notebook uninstall")
    root.assert_boots(old, lit=False)
    assert root.state() == before

    root.sh("panel-notebook install b156xw03")
    new = root.new_kernel()
    said = root.apt(new.bootable, new.headers)
    assert f"of Linux {new.release} for AUO B156XW03" in said and "will not light" not in said
    root.assert_boots(new, lit=True)
    assert "it has AUO B156XW03" in (said := status_of(root)) and "Fault" not in said
    root.sh("echo 'exit 1' >/run/python; chmod +x /run/python")
    assert root.sh(f"PYTHON=/run/python {UNRELATED_DPKG}") == "", "the command has not been started"
    if root.layout in (*EFI, "raspberry-pi"):
        root.sh(f"update-initramfs -u -k {new.release}; ! test -d /boot/grub || update-grub")
        root.assert_boots(new, lit=True)

    root.sh("apt-get -y purge panel-notebook-tools panel-notebook-dkms")
    root.assert_boots(new, lit=False)
    assert [line for line in root.state() if "panel-notebook" in line] == []
    assert root.files_with("b156xw03") == root.files_with("panel-notebook.dtb") == []


@on(EVERY, "12-grub-boot")
def test_a_kernel_without_headers_boots_its_own_tree_until_they_come(start, system):
    root, old = start(system)
    new = root.new_kernel()
    said = root.apt(new.bootable)
    assert f"Linux {new.release} will not light the panel" in said and "adapted" not in said
    assert re.search(r"linux-headers-(arm64|current-acme)\)", said)
    root.assert_boots(new, lit=False)
    assert "does not have the module" in status_of(root)
    root.sh(f"dpkg --unpack {new.headers}; dpkg --configure --pending")
    root.assert_boots(new, lit=True)

    if root.layout in WITH_A_MENU:
        root.assert_boots(old, lit=True, from_menu=True)
        root.sh(f"dkms remove panel-notebook/{version()} -k {old.release}")
        root.assert_boots(old, lit=False, from_menu=True)
        root.assert_boots(new, lit=True)


@on(U_BOOTS, "13-armbian")
@pytest.mark.parametrize("mended_by", ["install", pytest.param("dkms", marks=pytest.mark.repeats)])
def test_a_module_that_does_not_build_fails_no_package(start, system, mended_by):
    root, _ = start(system)
    new = root.new_kernel(builds=False)
    assert f"did not build for Linux {new.release}" in root.apt(new.bootable, new.headers)
    root.assert_boots(new, lit=False)
    root.sh(f"dpkg -i {root.ours}")
    assert "the panel stays dark" in root.sh("panel-notebook install", 2)
    root.sh(f"rm /lib/modules/{new.release}/build/broken")
    root.sh("panel-notebook install" if mended_by == "install" else
            re.search(r"sudo (dkms install [^']*)", status_of(root))[1])
    root.assert_boots(new, lit=True)


@on(EVERY, "13-synced-boot")
def test_a_good_tree_outlasts_a_doubt_and_the_step_runs_again(start, system):
    root, old = start(system, install=False)
    add_users_overlay(root)
    root.sh("panel-notebook install b156xw03 --overlay /tmp/mine.dtbo")
    reboot(root)
    assert "panel-notebook" not in root.sh(UNRELATED_DPKG)
    reboot(root)
    assert "python3-libfdt" in root.sh(f"mv {LIBFDT} /tmp; {UNRELATED_DPKG}")
    assert root.assert_boots(old, lit=True)["extra"] == "mine"

    new = root.new_kernel()
    assert f"Linux {new.release} will not light" in root.apt(new.bootable, new.headers)
    root.assert_boots(new, lit=False)
    root.sh(f"echo 'import os; os.kill(os.getpid(), 9)' >{LIBFDT}; {UNRELATED_DPKG}")
    root.assert_boots(new, lit=False)
    assert "adapted" in root.sh(f"mv /tmp/libfdt.py {LIBFDT}; {UNRELATED_DPKG}")
    assert root.assert_boots(new, lit=True)["extra"] == "mine"

    root.sh("mkdir -p /tmp/root/var/lib/dpkg")
    reboot(root)
    for prefix in ("", "chown -R nobody /tmp/root; runuser -u nobody --"):
        assert root.sh(f"{prefix} dpkg --force-not-root --log=/dev/null --root /tmp/root "
                       "--configure --pending; find /run -name 'panel-notebook*'") == ""


@on((*DEBIANS, *EFI, "raspberry-pi"), "12-flash-kernel")
@pytest.mark.parametrize("how", ["remove", pytest.param("purge", marks=pytest.mark.repeats)])
def test_the_newest_kernel_goes_in_silence_and_leaves_nothing(start, system, how):
    root, old = start(system)
    new = root.new_kernel()
    root.apt(new.bootable, new.headers)
    said = root.sh(f"apt-get -y {how} {new.names[0]}")
    root.assert_boots(old, lit=True)
    said += root.sh(f"dpkg --purge {' '.join(new.names)}")
    root.assert_boots(old, lit=True)
    assert "panel-notebook:" not in said
    root.sh(f"! find /boot /efi /usr/lib /var/lib -path '*{new.release}*' 2>/dev/null | "
            "grep panel-notebook")


@on(ARMBIANS, "13-armbian-fat")
def test_the_kernel_that_boots_keeps_a_whole_initramfs_of_its_own(start, system):
    """Here that is the older of two branches."""
    root, old = start(system, packages=[], install=False)
    edge = root.new_kernel(branch="edge")
    root.apt(edge.bootable, edge.headers)
    root.sh(f"dpkg -i {old.bootable}")
    root.apt(root.ours)
    assert root.assert_boots(old, lit=False)["early"] == "1"
    root.sh("panel-notebook install b156xw03")

    for damage, words in ((f"update-initramfs -u -k {edge.release}", "another kernel's"),
                          ("truncate -s 300K /boot/uInitrd", "cut short")):
        root.sh(damage)
        assert words in status_of(root)
        root.sh("panel-notebook install")
        root.assert_boots(old, lit=True)
    root.sh(f"truncate -s 300K /boot/uInitrd; {UNRELATED_DPKG}")
    root.assert_boots(old, lit=True)


@on(["armbian", "armbian-fat"], "12-armbian")
def test_armbians_packages_come_one_at_a_time(start, system):
    root, old = start(system)
    assert "did not build" in root.apt(root.new_kernel("6.1.0", build=2, builds=False).headers)
    root.assert_boots(old, lit=True)
    rebuilt = root.new_kernel("6.1.0", build=3)
    root.apt(rebuilt.bootable)
    root.apt(rebuilt.headers)
    root.assert_boots(old, lit=True)
    assert root.sh(f"modinfo -k {old.release} -F headers panel-notebook") == "3\n"

    compile_tree(root.files / "theirs.dtbo", "/dts-v1/; /plugin/; &{/spare} { a; };")
    root.apt(root.new_kernel("6.1.0", build=4, source=SOURCE + "/ { spare { }; };").trees)
    root.sh("install -D /mnt/theirs.dtbo /boot/overlay-user/theirs.dtbo; "
            "printf '\\nuser_overlays=theirs\\n' >>/boot/armbianEnv.txt")
    assert "does not apply" not in root.sh("panel-notebook install")
    newer = root.new_kernel("6.2.0")
    assert "theirs.dtbo does not apply" in root.apt(newer.trees)
    boot = root.next_boot()
    assert (boot["kernel"], boot["tree"], boot["panel"]) == (
        old.release, newer.release, "auo,b156xw03")


@on(ARMBIANS)
def test_armbians_packages_are_configured_in_any_order(start, system):
    root, _ = start(system)
    for minor, order in enumerate(itertools.permutations(range(3)), 2):
        new = root.new_kernel(f"6.{minor}.0")
        root.sh(f"dpkg --unpack {new.bootable} {new.headers}")
        for index in order:
            assert "may not boot" not in root.sh(f"dpkg --configure {new.names[index]}")
        root.assert_boots(new, lit=True)


@on(["armbian"], "12-armbian")
def test_the_modules_package_alone_keeps_the_module_and_fails_no_package(start, system):
    root, _ = start(system, install=False)
    root.sh("dpkg --purge panel-notebook-tools")
    for new in (root.new_kernel("6.6.0", builds=False), root.new_kernel()):
        root.apt(new.bootable, new.headers)
        assert root.assert_boots(new, lit=False)["module"] == version() * new.builds


@on(DEBIANS, "12-u-boot-menu")
def test_nothing_is_changed_while_a_kernel_is_half_configured(start, system):
    root, old = start(system)
    root.sh(FAILING_HOOK)
    new = root.new_kernel()
    assert "dpkg has not finished" in root.apt(new.bootable, new.headers, status=100)
    before = root.state()
    for command in ("install b156xw03 --set rotation=180", "uninstall"):
        assert new.names[0] in root.sh(f"panel-notebook {command}", 2)
    assert root.state() == before and new.names[0] in status_of(root)
    root.assert_boots(old, lit=True)
    root.sh("rm /etc/kernel/postinst.d/a; apt-get --fix-broken install")
    root.assert_boots(new, lit=True)


@on(EVERY, "13-systemd-boot")
def test_the_panel_comes_and_goes_with_the_module(start, system):
    root, kernel = start(system)
    assert "will not light" in root.sh("apt-get -y remove panel-notebook-dkms")
    root.assert_boots(kernel, lit=False)
    assert "does not have the module yet" in root.sh("panel-notebook install b156xw03", 2)
    root.assert_boots(kernel, lit=False)
    root.apt(root.ours)
    root.assert_boots(kernel, lit=True)
    root.sh(f"dkms remove panel-notebook/{version()} --all")
    root.assert_boots(kernel, lit=False)


@on(DEBIANS)
def test_an_unfit_kernel_boots_its_own_tree_and_the_one_before_it_comes_back(start, system):
    root, old = start(system)
    new = root.new_kernel(source=NO_PANEL)
    assert "will not light the panel" in root.apt(new.bootable, new.headers)
    root.assert_boots(new, lit=False)
    root.sh(f"apt-get -y purge {' '.join(new.names)}")
    root.assert_boots(old, lit=True)
    assert root.sh(f"find /boot /usr/lib -path '*{new.release}*' -name 'panel-*'") == ""


@on(["bare-boot"], "13-bare-boot")
def test_a_boot_partition_without_trees_gets_ours(start, system):
    root, _ = start(system, install=False)
    before = root.state()
    root.sh("panel-notebook install b156xw03; panel-notebook uninstall")
    assert root.state() == before
    root.sh("panel-notebook install b156xw03")
    new = root.new_kernel()
    root.apt(new.bootable, new.headers)
    root.assert_boots(new, lit=True)


@pytest.mark.repeats
def test_a_boot_partition_stays_lit_from_debian_12s_u_boot_menu_to_13s(start):
    root, kernel = start("12-synced-boot")
    root.sh("dpkg --force-confold -i "
            + root.copy(*fetched("root", "trixie").glob("opt/u-boot-menu_*")))
    root.assert_boots(kernel, lit=True)
    new = root.new_kernel()
    root.apt(new.bootable, new.headers)
    root.assert_boots(new, lit=True)


@pytest.mark.parametrize("system, folder", [
    ("13-u-boot-menu", "/boot/dtbo$(ls /lib/modules)"),
    pytest.param("12-u-boot-menu", "/boot/dtbo", marks=pytest.mark.repeats)])
def test_install_goes_back_if_the_menu_brings_an_overlay_that_undoes_it(start, system, folder):
    root, kernel = start(system, install=False)
    root.sh(f"mkdir {folder}; cp /usr/lib/linux-image-*/acme/overlay/acme-display.dtbo {folder}")
    before = root.state()
    assert "undoes compatible" in root.sh("panel-notebook install b156xw03", 1)
    assert root.state() == before


@on(U_BOOTS)
def test_each_kernel_gets_its_own_copy_of_an_overlay(start, system):
    root, old = start(system)
    folder = "/boot/dtb" if root.layout in ARMBIANS else f"/usr/lib/linux-image-{old.release}"
    root.sh(f"panel-notebook install --overlay {folder}/acme/overlay/acme-extra.dtbo")
    new = root.new_kernel()
    root.apt(new.bootable, new.headers)
    if old.names != new.names:
        root.sh(f"dpkg --purge {' '.join(old.names)}")
    assert root.assert_boots(new, lit=True)["extra"] == new.release


@pytest.mark.parametrize("system, edit", [
    ("12-u-boot-menu", f"echo U_BOOT_FDT={OTHER_BOARD} >>/etc/default/u-boot; u-boot-update"),
    *(pytest.param(*case, marks=pytest.mark.repeats) for case in (
        ("13-armbian", f"sed -i 's,^fdtfile=.*,fdtfile={OTHER_BOARD},' /boot/armbianEnv.txt"),
        ("12-extlinux", f"sed -i 's,^ *fdt .*,fdt /boot/dtb/{OTHER_BOARD},' /boot/extlinux/*"),
        ("13-flash-kernel", f"sed -i s,{BOARD},{OTHER_BOARD}, /etc/flash-kernel/db; flash-kernel"),
    ))], ids=lambda text: text if text[0] == "1" else "edit")
def test_a_board_that_the_user_names_later_gets_its_own_tree(start, system, edit):
    root, kernel = start(system)
    root.sh(edit + "; printf 'test,other\\0test,soc\\0' >/sys/firmware/devicetree/base/compatible")
    root.sh(f"sed -i s,{BOARD},{OTHER_BOARD}, /mnt/judge.sh")  # that board's U-Boot
    root.assert_boots(kernel, lit=False, board="other")
    said = root.sh("panel-notebook install", 2)
    assert BOARD in said and OTHER_BOARD in said
    new = root.new_kernel()
    assert OTHER_BOARD in root.apt(new.bootable, new.headers)
    root.assert_boots(new, lit=False, board="other")
    root.sh(f"panel-notebook install --board {OTHER_BOARD}")
    root.assert_boots(new, lit=True, board="other")


@on(EVERY)
def test_without_its_saved_choice_a_new_kernel_boots_its_own_tree(start, system):
    root, old = start(system)
    assert "keeps its tree" in root.sh(f"rm /etc/panel-notebook.json; {UNRELATED_DPKG}")
    root.assert_boots(old, lit=True)
    new = root.new_kernel()
    assert "panel-notebook.json is gone" in root.apt(new.bootable, new.headers)
    root.assert_boots(new, lit=False)


@on(["synced-boot"])
def test_a_boot_partition_that_is_not_mounted_is_said(start, system):
    root, kernel = start(system)
    root.sh("mkdir /run/boot; mount --move /boot /run/boot")
    new = root.new_kernel()
    assert "not mounted" in root.apt(new.bootable, new.headers)
    for command in ("install", "uninstall"):
        assert "not mounted" in root.sh(f"panel-notebook {command}", 2)
    root.sh("mount --move /run/boot /boot")
    root.assert_boots(kernel, lit=True)


@on(["u-boot-menu"])
def test_a_stray_image_and_a_pis_settings_are_passed_over(start, system):
    root, kernel = start(system, install=False)
    root.sh("touch /boot/vmlinuz-6.0.0-1-arm64.bak; mkdir /boot/firmware; "
            "touch /boot/firmware/config.txt; panel-notebook install b156xw03")
    root.assert_boots(kernel, lit=True)

    root.sh(f"cp /boot/vmlinuz-{kernel.release} /boot/vmlinuz-{kernel.release}.bak")
    assert "move it out of /boot" in root.sh("panel-notebook install", 2)
    root.assert_boots(kernel, lit=True)
    root.sh("apt-get -y purge panel-notebook-tools panel-notebook-dkms")
    root.assert_boots(kernel, lit=False)


@on(["u-boot-menu", "flash-kernel"], "12-flash-kernel")
def test_our_packages_leave_while_a_kernel_is_half_configured(start, system):
    root, old = start(system)
    root.sh(FAILING_HOOK)
    new = root.new_kernel()
    root.apt(new.bootable, status=100)
    root.sh(f"dpkg -i {root.ours}")
    root.assert_boots(old, lit=True)
    root.sh("dpkg --purge panel-notebook-tools panel-notebook-dkms")
    root.assert_boots(old, lit=False)
    assert "panel-notebook" not in root.sh("rm /etc/kernel/postinst.d/a; dpkg --configure -a")
    root.assert_boots(new, lit=False)


@on(["flash-kernel"])
@pytest.mark.parametrize("upgrades", [False, True])
def test_the_board_changes_from_flash_kernel_to_u_boot_menu(start, system, upgrades):
    root, kernel = start(system)
    root.sh("dpkg -i /opt/u-boot-menu_*.deb; u-boot-update")
    if upgrades:
        kernel = root.new_kernel()
        root.apt(kernel.bootable, kernel.headers)
    root.assert_boots(kernel, lit=True)
    root.sh("panel-notebook uninstall")
    root.assert_boots(kernel, lit=False)


@on(["u-boot-menu"])
def test_a_menu_that_has_lost_its_program_boots_the_kernels_own_tree(start, system):
    root, kernel = start(system)
    assert "will not light" in root.sh("dpkg --remove u-boot-menu")
    root.assert_boots(kernel, lit=False)


def install_from(root, checkout, name):
    shutil.copytree(checkout, root.files / name, ignore=shutil.ignore_patterns(".git", "build"))
    root.sh(f"dkms install /mnt/{name} -k $(ls /lib/modules); "
            f"/mnt/{name}/scripts/panel-notebook install b156xw03")


@on(["u-boot-menu", "armbian"], "13-u-boot-menu")
@pytest.mark.parametrize("is_gone", [False, pytest.param(True, marks=pytest.mark.repeats)])
def test_the_second_releases_class_and_overlay_are_upgraded(start, release, system, is_gone):
    root, old = start(system, packages=release("0.2.0")[1], install=False)
    add_users_overlay(root)
    (root.files / "edid").write_bytes(made_up.PANELS["lvds"].edid)
    root.sh("panel-notebook install lvds --edid /mnt/edid --overlay /tmp/mine.dtbo")

    def assert_is_lit(kernel):
        boot = root.assert_boots(kernel, lit=True, panel="panel-notebook-lvds")
        assert (boot["extra"], boot["module"]) == ("mine", version())

    if is_gone:
        reboot(root)
        assert "keeps its tree" in root.apt(root.ours)
        assert_is_lit(old)
        root.sh(f"cp /mnt/mine.dtbo /tmp; {UNRELATED_DPKG}")
    else:
        root.apt(root.ours)
    assert_is_lit(old)
    reboot(root)
    new = root.new_kernel()
    root.apt(new.bootable, new.headers)
    assert_is_lit(new)

    root.sh("panel-notebook uninstall")
    root.assert_boots(new, lit=False)
    root.sh("dpkg --purge panel-notebook-tools panel-notebook-dkms")
    assert [line for line in root.state() if "panel-notebook" in line] == []


@on(["grub", "systemd-boot", "raspberry-pi"])
def test_the_changelogs_lines_replace_the_second_releases_printed_hook(start, release, system):
    root, kernel = start(system, packages=release("0.2.0")[1], install=False)
    board = PI if root.layout == "raspberry-pi" else BOARD
    said = root.sh(f"panel-notebook install b156xw03 --board {board}", 2)
    root.sh(said.partition("needs the module.\n")[2])
    root.apt(root.ours)
    before = root.state()
    for option, status in (("--dry-run", 0), ("", 2)):
        assert "is still there" in root.sh(f"panel-notebook install b156xw03 {option}", status)
    assert root.state() == before
    changelog = (TOP / "Documentation/changelog.md").read_text()
    root.sh(re.search(r"(?s)```sh\n(.*?board-with-panel.*?)```", changelog)[1])
    assert root.files_with("board-with-panel") == []
    root.sh("panel-notebook install b156xw03")
    assert [line for line in root.state() if "board-with-panel" in line] == []
    root.assert_boots(kernel, lit=True)


@on(["u-boot-menu", "armbian"], "12-armbian")
@pytest.mark.parametrize("made_by", [pytest.param("packages", marks=pytest.mark.repeats),
                                     "checkout"])
def test_the_first_release_is_upgraded_and_then_uninstalled_to_the_byte(start, release, system,
                                                                        made_by):
    checkout, packages = release("0.1.0")
    root, old = start(system, packages=[], install=False)
    before = root.state()
    if made_by == "packages":
        root.apt(root.copy(*packages))
        root.sh("panel-notebook install b156xw03")
    else:
        install_from(root, checkout, "first")
    assert root.assert_boots(old, lit=True)["module"] == "0.1.0"
    choice = root.sh("cat /etc/panel-notebook.json")

    root.sh(f"dpkg -i {root.ours}")
    assert root.assert_boots(old, lit=True)["module"] == version() != "0.1.0"
    root.sh("test -e /etc/dpkg/dpkg.cfg.d/panel-notebook; ! ls /usr/local/share/*-tools")
    new = root.new_kernel()
    root.apt(new.bootable, new.headers)
    root.assert_boots(new, lit=True)
    assert root.sh("cat /etc/panel-notebook.json") == choice

    root.sh("panel-notebook uninstall; dpkg --purge panel-notebook-tools panel-notebook-dkms "
            + " ".join(new.names) + "; dkms remove panel-notebook/0.1.0 --all || true")
    root.sh(f"dpkg -i {old.bootable} {old.headers}")
    root.assert_boots(old, lit=False)
    assert [line for line in root.state() if new.release not in line] == before


@on(["u-boot-menu", "armbian"], "12-armbian")
def test_a_checkouts_hooks_keep_the_panel_lit(start, system):
    root, _ = start(system, packages=[], install=False)
    install_from(root, TOP, "ours")
    root.sh("rm -r /mnt/ours")
    new = root.new_kernel(builds=False)
    root.apt(new.bootable, new.headers)
    root.assert_boots(new, lit=False)
    root.sh(f"rm /lib/modules/{new.release}/build/broken; dpkg -i {new.bootable}")
    root.assert_boots(new, lit=True)
    if system.startswith("13"):
        root.apt(root.ours)
        root.assert_boots(new, lit=True)
        root.sh("! ls /usr/local/share/*-tools")
        return
    root.sh(f"rm {LIBFDT}; /usr/local/share/panel-notebook-tools/panel-notebook uninstall")
    assert [line for line in root.state() if "panel-notebook" in line] == []


@on(EVERY)
@pytest.mark.parametrize("seed", range(2))
def test_the_next_boot_is_right_after_each_of_random_operations(start, system, seed):
    root, first = start(system)
    dice, kernel = random.Random(f"{system} {seed}"), first
    kernel.has_headers = has_package = is_installed = True
    for minor in range(2, 10):
        step = dice.choice(["kernel", "kernel", "headers", "package", "choice"])
        has_module = has_package and kernel.has_headers and kernel.builds
        if step == "kernel" and kernel.names != first.names:
            root.sh(f"apt-get -y purge {kernel.names[0]}; dpkg --purge {' '.join(kernel.names)}")
            kernel = first
        elif step == "kernel":
            kernel = root.new_kernel(f"6.{minor}.0", builds=dice.random() < 0.8)
            kernel.has_headers = dice.random() < 0.6
            files = " ".join([kernel.bootable, *[kernel.headers] * kernel.has_headers,
                              *[root.ours] * (has_package and dice.random() < 0.3)]).split()
            dice.shuffle(files)
            # Debian's packages depend on each other, and Armbian's do not.
            root.sh(dice.choice([
                f"dpkg -i {' '.join(files)}", f"apt-get -y --reinstall install {' '.join(files)}",
                *["; ".join(f"dpkg -i {name}" for name in files)] * (root.layout in ARMBIANS)]))
        elif step == "headers":
            root.sh(f"dpkg -i {kernel.headers}")
            kernel.has_headers = True
        elif step == "package":
            root.sh("dpkg -r panel-notebook-dkms" if has_package else
                    f"dpkg -i {root.ours.split()[1]}")
            has_package = not has_package
        else:
            root.sh(f"panel-notebook {'uninstall' if is_installed else 'install b156xw03'}",
                    0 if is_installed or has_module else 2)
            is_installed = not is_installed
        root.assert_boots(kernel, is_installed and has_package and kernel.has_headers
                          and kernel.builds)
