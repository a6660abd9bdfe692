# SPDX-License-Identifier: GPL-2.0
"""What install makes of GRUB, systemd-boot and a Pi's config.txt. The stories run their tools."""
import shutil

import pytest

from command import panel_notebook
from support import cases
from systems import BOARD, add_module, compile_tree, files, initramfs, put

pytestmark = pytest.mark.usefixtures("small_copy")

OLD, NEW = "6.9.0", "6.12.0"
PI = "broadcom/bcm2711-rpi-4-b.dtb"
OTHER = "menuentry Other {\nchainloader /a\n}\n"
NO_PI_NO_EFI = {"sys/firmware/devicetree/base/compatible": "test,board\0"}
VARIABLES = "sys/firmware/efi/efivars"
LOADER = "4a67b082-0a4c-41cf-b6c7-440b29bb8c4f"
SECURE_BOOT = {f"{VARIABLES}/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c": "\6\0\0\0\1"}


def grub_entry(title, release, start):
    return f"""menuentry '{title}' --class os $menuentry_id_option 'id-{release}' {{
        linux {start}/vmlinuz-{release} ro
        if [ -f {start}/panel-notebook/{release}/panel-notebook.dtb ]; then
            devicetree {start}/panel-notebook/{release}/panel-notebook.dtb
        fi
        initrd {start}/initrd.img-{release}\n}}\n"""


def grub(default="0", start="/boot", more=""):
    """As update-grub leaves it once it has our settings."""
    return {"usr/sbin/update-grub": "", "boot/grub/grub.cfg": f"""set default="${{next_entry}}"
set default="{default}"
function load_video {{\n  insmod all_video\n}}
### BEGIN /etc/grub.d/10_linux ###
{grub_entry("Debian", NEW, start)}submenu 'More' $menuentry_id_option 'more' {{
{grub_entry("Debian, new", NEW, start)}{grub_entry("Debian, old", OLD, start)}}}
### END /etc/grub.d/10_linux ###
{more}"""}


def systemd_boot(old=f"debian-{OLD}", new=f"debian-{NEW}", more=""):
    return {"usr/bin/bootctl": "", **{
        f"efi/loader/entries/{name}.conf": f"version {release}\nsort-key debian\n{more}"
        f"linux /{release}/linux\ninitrd /{release}/initrd"
        for name, release in ((old, OLD), (new, NEW))}}


def variable(name, value):
    return {f"{VARIABLES}/{name}-{LOADER}": "\7\0\0\0" + "\0".join(value) + "\0" * 3}


def pi(settings):
    return {"boot/firmware/config.txt": settings}


@pytest.fixture
def system(tmp_path):
    def make(settings):
        (tmp_path / "etc").mkdir()
        for release, suffix in ((OLD, "8"), (NEW, "_2712")):
            add_module(tmp_path, release)
            for board in (BOARD, PI):
                compile_tree(tmp_path / f"usr/lib/linux-image-{release}" / board)
            for name in (f"boot/vmlinuz-{release}", f"efi/{release}/linux",
                         f"boot/firmware/kernel{suffix}.img"):
                put(tmp_path / name, release)
            for name in (f"boot/initrd.img-{release}", f"efi/{release}/initrd",
                         f"boot/firmware/initramfs{suffix}"):
                (tmp_path / name).write_bytes(initramfs(release))
        compile_tree(tmp_path / "boot/firmware/bcm2711-rpi-4-b.dtb")
        compile_tree(tmp_path / "boot/firmware/overlays/old.dtbo",
                     '/dts-v1/; /plugin/; &{/panel} { compatible = "panel-lvds"; };')
        compile_tree(tmp_path / "boot/firmware/overlays/overlay_map.dtb",
                     '/dts-v1/; / { mapped { bcm2835 = "old"; bcm2712; }; };')
        for name, text in settings.items():
            put(tmp_path / name, text)
        board = PI if "boot/firmware/config.txt" in settings else BOARD
        return lambda: panel_notebook("install", "b156xw03", "--board", board, "--root", tmp_path)
    return make


@cases("settings, release", {
    "grub": (grub(), NEW), "grub-partition": (grub(start=""), NEW),
    "grub-subvolume": (grub(start="/@rootfs/boot"), NEW),
    "grub-numbers": (grub("1>1"), OLD), "grub-titles": (grub("More>Debian, old"), OLD),
    "grub-saved": ({**grub("${saved_entry}"), "boot/grub/grubenv": f"saved_entry=more>id-{OLD}\n"},
                   OLD),
    "grub-once": ({**grub(), "boot/grub/grubenv": "saved_entry=0\nnext_entry=1>1\n###"}, OLD),
    "grub-once-another": ({**grub(more=OTHER), "boot/grub/grubenv": "next_entry=Other"}, NEW),
    "grub-rescue-entry": (grub(more="menuentry rescue {\ndevicetree /my.dtb\n}\n"), NEW),
    "grub-has-booted": ({**grub("1>1"), **systemd_boot(), f"{VARIABLES}/other": ""}, OLD),
    "systemd-boot": (systemd_boot(), NEW),
    "systemd-boot-has-booted": ({**grub("1>1"), **systemd_boot(),
                                 **variable("LoaderInfo", "systemd-boot 257")}, NEW),
    "systemd-boot-pattern": ({**systemd_boot(), "efi/loader/loader.conf": "default *-6.9*"}, OLD),
    "systemd-boot-variable": ({**systemd_boot(old=f"debian-{OLD}+2-1"),
                               **variable("LoaderEntryDefault", f"debian-{OLD}.conf")}, OLD),
    "systemd-boot-bad": (systemd_boot(new=f"debian-{NEW}+0-3"), OLD),
    "pi": (pi("auto_initramfs=1\r\n[cm4]\r\ndtoverlay=old\r\n[pi5]\r\nkernel=none.img"), OLD),
    "pi-included": ({**pi("[pi4]\ninclude mine.txt\n"), "boot/firmware/mine.txt":
                     "kernel=kernel_2712.img\ninitramfs initramfs_2712 followkernel"}, NEW),
})
def test_the_next_boot_is_the_default_entry_with_our_tree(system, tmp_path, settings, release):
    install = system(settings)
    before = files(tmp_path)
    assert install().status == 0
    said = install()
    boot = said.out.partition("The next boot is ")[2].splitlines()[0]
    assert said.status == 0 and boot.startswith(f"Linux {release}, with /")
    assert b"auo,b156xw03" in (tmp_path / boot.rpartition(" /")[2][:-1]).read_bytes()
    assert panel_notebook("uninstall", "--root", tmp_path).status == 0
    assert files(tmp_path) == before


@cases("settings, status, words", {
    "grub-secure-boot": ({**grub(), **SECURE_BOOT}, 2, "Secure Boot is on"),
    "grub-own-line": ({name: text.replace(f"panel-notebook/{OLD}/panel-notebook.dtb", "dtb")
                       for name, text in grub().items()}, 2, "'Debian, old' has a devicetree line"),
    "grub-own-default": (grub("mine", more="menuentry mine {\nlinux /a\ndevicetree /my.dtb\n}\n"),
                         2, "'mine' has a devicetree line"),
    "grub-other-system": (grub("2", more=OTHER), 2, "'Other'"),
    "grub-for-all": ({**grub(), "boot/grub/custom.cfg": "devicetree /my.dtb"}, 2, "custom.cfg"),
    "grub-printed-hook": ({**grub(), "etc/kernel/postinst.d/zz-board-with-panel": ""}, 2,
                          "zz-board-with-panel"),
    "systemd-boot-secure-boot": ({**systemd_boot(), **SECURE_BOOT}, 2, "Secure Boot is on"),
    "systemd-boot-own-line": (systemd_boot(more="devicetree /my.dtb\n"), 2, "a devicetree line"),
    "systemd-boot-unified": ({**systemd_boot(), "efi/EFI/Linux/a.efi": ""}, 2, "a.efi"),
    "systemd-boot-printed-hook": (
        {**systemd_boot(), "etc/kernel/install.d/95-board-with-panel.install": ""}, 2, "95-board"),
    "pi-own-line": (pi("device_tree=my.dtb"), 2, "device_tree=my.dtb"),
    "pi-printed-hook": (pi("dtoverlay=board-with-panel"), 2, "a line of /boot/firmware/config"),
    "pi-overlay": (pi("[pi4]\ndtoverlay=old,rotate=90"), 1, "undoes compatible"),
    "pi-mapped-overlay": (pi("dtoverlay=mapped"), 1, "old.dtbo after our tree"),
    "not-a-pi": ({**pi(""), **NO_PI_NO_EFI}, 2, "does not boot through"),
    "no-efi": ({**grub(), **systemd_boot(), **NO_PI_NO_EFI}, 2, "does not boot through"),
    "pi-filter": (pi("[gpio4=1]\nkernel=other.img"), 2, "kernel under [gpio4=1]"),
})
def test_what_would_overrule_our_tree_is_refused_by_name(system, tmp_path, settings, status, words):
    install = system(settings)
    before, said = files(tmp_path), install()
    assert (said.status, said.out) == (status, "") and words in said.err
    assert files(tmp_path) == before


def test_an_entry_whose_kernel_loses_the_module_is_as_it_was(system, tmp_path):
    system(entries := systemd_boot())()
    shutil.rmtree(tmp_path / f"lib/modules/{OLD}/updates")
    assert f"Linux {OLD} will not light" in panel_notebook("kernel-hook", "--root", tmp_path).err
    assert [name for name, text in entries.items() if (tmp_path / name).read_text() != text] == [
        f"efi/loader/entries/debian-{NEW}.conf"]
    assert [path.name for path in tmp_path.glob("efi/panel-notebook/*")] == [NEW]


def test_a_foreign_default_leaves_our_entries_as_they_are(system, tmp_path):
    system(systemd_boot())()
    put(tmp_path / "efi/EFI/Linux/rescue.efi", "")
    before, said = files(tmp_path), panel_notebook("kernel-hook", "--root", tmp_path)
    assert "may be /efi/EFI/Linux/rescue.efi" in said.err and files(tmp_path) == before


def test_a_cloned_card_is_uninstalled(system, tmp_path):
    install = system({**systemd_boot(more="machine-id a\n"), "etc/machine-id": "a\n"})
    before = files(tmp_path)
    assert install().status == 0
    put(tmp_path / "etc/machine-id", "b\n")
    assert panel_notebook("uninstall", "--root", tmp_path).status == 0
    assert files(tmp_path) == before | {"etc/machine-id": b"b\n"}


def test_a_card_in_another_computer_keeps_its_bootloader(system, tmp_path):
    system({**grub(), **systemd_boot(), f"{VARIABLES}/other": ""})()
    shutil.rmtree(tmp_path / "sys")
    before = files(tmp_path)
    assert panel_notebook("kernel-hook", "--root", tmp_path).status == 0
    assert files(tmp_path).items() >= before.items()


@cases("settings, folder", {"efi": (systemd_boot(), "efi"), "pi": (pi(""), "boot/firmware")})
def test_nothing_changes_while_the_partition_is_not_mounted(system, tmp_path, settings, folder):
    system(settings)()
    (tmp_path / folder).rename(tmp_path / "unmounted")
    before = files(tmp_path)
    for step in ("kernel-hook", "uninstall"):
        panel_notebook(step, "--root", tmp_path).assert_fails(2, f"/{folder} is empty")
    assert files(tmp_path) == before
