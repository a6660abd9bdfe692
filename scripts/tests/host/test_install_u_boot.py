# SPDX-License-Identifier: GPL-2.0
"""What install makes of Armbian's scripts and of a plain extlinux.conf."""
import re

import pytest

from command import panel_notebook
from support import cases
from systems import ARMBIAN_SCRIPT, BOARD, Armbian, Extlinux, compile_tree, files, initramfs, put

pytestmark = pytest.mark.usefixtures("small_copy")

OURS = "/boot/panel-notebook.dtb"
UNDOES = '/dts-v1/; /plugin/; &{/panel} { compatible = "panel-lvds"; };'
IMPORT, _, LOADS = ARMBIAN_SCRIPT.strip().partition("\n")
# As Allwinner's do, it takes its overlays from the first folder that has the tree.
SEARCHES = IMPORT + """
setenv fdtdir "${prefix}dtb"  # or else the vendor's
if setexpr short sub acme/ "" ${fdtfile}; then setenv fdtfile ${short}; fi
if test -e mmc 0 "${fdtdir}/${fdtfile}"; then echo found
elif test -n "${fdtfile}" && test "${fdtdir}" != ""; then setenv fdtdir "${fdtdir}/acme"
else exit; fi
""" + LOADS.replace("${prefix}dtb/acme", "${fdtdir}").replace("${prefix}dtb", "${fdtdir}")


@pytest.fixture
def armbian(tmp_path):
    return Armbian(tmp_path)


def install(system):
    return panel_notebook("install", "b156xw03", "--board", BOARD, "--root", system.root)


def assert_served_and_undone(system, name):
    """Returns the settings as install left them."""
    before, said = files(system.root), install(system)
    assert said.status == 0 and re.search(f"The next boot is .*{OURS}", said.out), said
    text = (system.root / name).read_bytes().decode()
    assert panel_notebook("uninstall", "--root", system.root).status == 0
    assert files(system.root) == before
    return text


def test_armbian_on_fat_has_no_links_and_no_release_in_its_names(armbian):
    boot = armbian.root / "boot"
    (boot / "dtb").unlink()
    (boot / "dtb-6.12.0").rename(boot / "dtb")
    (boot / "vmlinuz-6.12.0").rename(boot / "Image")
    install(armbian).assert_fails(2, "has no kernel")
    put(boot / "config-6.12.0", "")
    assert "tree of Linux 6.12.0," in install(armbian).out


@cases("settings", {
    "none-of-theirs": "verbosity=1\n", "empty": "",
    "two-of-theirs": f"fdtfile=old.dtb\na=1\n fdtfile={BOARD}",
    "nuls-at-the-end": f"fdtfile={BOARD}\na=1\0\0\0", "nuls-first": f"a=1\0\0\nfdtfile={BOARD}\n"})
def test_u_boot_reads_one_fdtfile_line_and_it_is_ours(armbian, settings):
    put(armbian.root / "boot/armbianEnv.txt", settings)
    read = assert_served_and_undone(armbian, "boot/armbianEnv.txt").partition("\0")[0]
    assert re.findall(".*fdtfile.*", read) == ["fdtfile=../panel-notebook.dtb"]


def test_a_later_fdtfile_line_for_this_board_gives_way_again(armbian):
    install(armbian)
    with (armbian.root / "boot/armbianEnv.txt").open("a") as settings:
        settings.write(f"\nfdtfile={BOARD}\n")
    assert panel_notebook("kernel-hook", "--root", armbian.root).status == 0
    assert armbian.loaded()[0].resolve() == armbian.root / OURS[1:]


@cases("fstab, way_out", {"in-the-root": ("", "../../"),
                          "partition": ("LABEL=boot /boot ext4 defaults", "overlay/../../../")})
def test_a_script_that_searches_stays_in_the_folder_with_the_overlays(armbian, fstab, way_out):
    """At a partition's top, ".." leads to the top again."""
    put(armbian.root / "boot/boot.scr", SEARCHES)
    put(armbian.root / "etc/fstab", fstab)
    (armbian.root / "boot/dtb/acme/overlay").mkdir()
    assert f"fdtfile={way_out}panel" in assert_served_and_undone(armbian, "boot/armbianEnv.txt")


@cases("line, words", {
    "overruled": ('setenv fdtfile "acme/board.dtb"', "by itself"),
    "asks-u-boot": ('if test "${name}" = a; then setenv fdtfile board.dtb; fi', "by itself"),
    "findfdt": ("run findfdt", "U-Boot's own findfdt"),
    "base-name": ('setexpr fdtfile sub ".*/" "" ${fdtfile}', "no fdtfile makes"),
    "gives-up": ("exit", "no fdtfile makes"),
    "endless": ("setenv again 'run again'; run again", "cannot be followed"),
    "another-board": ('test "${name}" = a && setenv fdtfile "other-board.dtb"', ""),
    "a-default": ('if test -z "${fdtfile}"; then setenv fdtfile board.dtb; fi', ""),
    "commented-out": ("# run findfdt", ""),
})
def test_a_script_that_would_not_load_our_tree_is_refused_by_name(armbian, line, words):
    put(armbian.root / "boot/boot.scr", f"{IMPORT}\n{line}\n{LOADS}")
    said = install(armbian)
    assert said.status == 2 * bool(words) and words in said.err
    assert (armbian.root / OURS[1:]).exists() == (not words)


@cases("folder, status", {"loaded": ("acme/overlay", 1), "never-loaded": ("other/overlay", 0)})
def test_only_an_overlay_that_the_script_loads_is_held_against_it(armbian, folder, status):
    compile_tree(armbian.root / "boot/dtb" / folder / "acme-display.dtbo", UNDOES)
    put(armbian.root / "boot/armbianEnv.txt", "overlays=display\n")
    assert install(armbian).status == status


RESCUE = f"LABEL rescue\n\tLINUX /boot/Image\n\tFDT /boot/dtb/{BOARD}\n"


@cases("menu, fstab, line", {
    "fdtdir": ("label a\n kernel /boot/Image\n fdtdir /boot/dtb/", "", f" fdt {OURS}"),
    "no-tree": ("label a\n kernel /boot/Image", "", f" fdt {OURS}"),
    "second-label": (f"DEFAULT b\n{RESCUE}LABEL b\n\tLINUX ../Image\n\tDEVICETREE ../dtb/{BOARD}\n",
                     "", f"\tfdt {OURS}"),
    "dos": (f"label a\r\n kernel /boot/Image\r\n fdt /boot/dtb/{BOARD}\r\n", "", f" fdt {OURS}"),
    "partition": (f"label a\n kernel /Image\n fdt /dtb/{BOARD}\n", "a /boot vfat defaults",
                  " fdt /panel-notebook.dtb"),
})
def test_only_the_default_entry_of_a_plain_menu_gets_our_tree(tmp_path, menu, fstab, line):
    system = Extlinux(tmp_path)
    put(tmp_path / "boot/extlinux/extlinux.conf", menu)
    put(tmp_path / "etc/fstab", fstab)
    text = assert_served_and_undone(system, "boot/extlinux/extlinux.conf")
    assert (RESCUE in text) == (RESCUE in menu)
    assert re.findall(r"(?im)^[ \t]*(?:fdt|devicetree) .*", text.replace(RESCUE, "")) == [line]


def test_an_entry_with_a_copy_of_our_line_gets_the_boards_own_tree_back(tmp_path):
    system, menu = Extlinux(tmp_path), tmp_path / "boot/extlinux/extlinux.conf"
    install(system)
    put(menu, menu.read_text() + f"\nlabel mine\n  kernel /boot/Image\n  fdt {OURS}\n")
    assert panel_notebook("uninstall", "--root", tmp_path).status == 0
    assert system.loaded() == [tmp_path / "boot/dtb" / BOARD] * 2


@cases("image, words", {"a-copy": ("old", "next boot is Linux 6.9.0"),
                        "unpacked": ("Linux version 6.9.0 (gcc)", "next boot is Linux 6.9.0"),
                        "a-stranger": ("other", "nothing tells which")})
def test_an_image_with_no_release_in_its_name_is_known_by_its_bytes(armbian, image, words):
    put(armbian.root / "boot/vmlinuz-6.9.0", "old")
    (armbian.root / "boot/uInitrd").write_bytes(initramfs("6.9.0"))
    (armbian.root / "boot/Image").unlink()
    put(armbian.root / "boot/Image", image)
    said = install(armbian)
    assert words in said.out + said.err and armbian.loaded()[0].read_bytes() == (
        armbian.root / "boot/dtb" / BOARD).read_bytes()
