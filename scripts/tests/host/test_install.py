# SPDX-License-Identifier: GPL-2.0
"""install and uninstall, on systems in a folder."""
import errno
import itertools
import os
import shutil
import subprocess

import pytest

from command import panel_notebook
from devicetree import Tree
from panel_notebook.install import hooks
from support import cases
from systems import ARMBIAN_SCRIPT, BOARD, SOURCE, Armbian, Debian, compile_tree, files, put
from vboard import TOP

OVERLAY = "/dts-v1/; /plugin/; %s"
NO_PANEL = SOURCE + "&vdd { regulator-min-microvolt = <5000000>; };"


@pytest.fixture(params=[Debian, Armbian])
def system(request, tmp_path):
    (tmp_path / "root").mkdir()
    return request.param(tmp_path / "root")


@pytest.fixture
def debian(tmp_path):
    return Debian(tmp_path)


@pytest.fixture
def armbian(tmp_path):
    return Armbian(tmp_path)


def command(system, *arguments):
    said = panel_notebook(*arguments, "--root", system.root)
    system.update_menu()
    return said


def panels(system):
    """In each tree that the bootloader would load, which must be whole."""
    return [Tree(path).get("/panel", "compatible").strip('"') for path in system.loaded()]


def uninstall(system):
    """With --root, a tree stays until the user has had the menu written anew."""
    assert command(system, "uninstall").status == command(system, "uninstall").status == 0


def test_the_bootloader_loads_an_adapted_tree_for_each_kernel(system):
    before = files(system.root)
    said = command(system, "install", "b156xw03")
    assert (said.status, said.err) == (0, "")
    assert set(panels(system)) == {"auo,b156xw03"}
    assert said.out.index("Changes:") < said.out.index("serial console") < said.out.index("Wrote")

    installed = files(system.root)
    for arguments in (("b156xw03",), ()):
        assert "Nothing needed a change" in command(system, "install", *arguments).out
    assert files(system.root) == installed

    uninstall(system)
    assert files(system.root) == before


def test_a_dry_run_changes_nothing(system):
    before = files(system.root)
    said = command(system, "install", "b156xw03", "--dry-run")
    assert said.status == 0 and "Would write /etc/panel-notebook.json" in said.out
    assert files(system.root) == before


def test_uninstall_keeps_the_users_edits(armbian):
    settings = armbian.root / "boot/armbianEnv.txt"
    command(armbian, "install", "b156xw03")
    settings.write_text(settings.read_text().replace("verbosity=1", "verbosity=7") + "extra=1\n")
    uninstall(armbian)
    assert settings.read_text() == f"verbosity=7\nfdtfile={BOARD}\nrootdev=UUID=1\nextra=1\n"


@cases("source, status, panel", {"fit": (SOURCE, 0, "auo,b156xw03"),
                                 "unfit": (NO_PANEL, 3, "panel-lvds")})
def test_a_new_kernel_gets_its_own_tree_or_boots_as_before(system, source, status, panel):
    command(system, "install", "b156xw03")
    system.add_kernel("6.100.0", source + "/ { is-new; };")
    said = command(system, "kernel-hook", "6.100.0")
    assert said.status == status and ("will not light the panel" in said.err) == bool(status)
    assert panels(system)[0] == panel and Tree(system.loaded()[0]).has("", "is-new")


def test_a_new_kernel_boots_as_before_if_the_choice_is_damaged(system):
    command(system, "install", "b156xw03")
    put(system.root / "etc/panel-notebook.json", "{")
    system.add_kernel("6.100.0", SOURCE + "/ { is-new; };")
    assert "cannot be used" in command(system, "kernel-hook", "6.100.0").err
    assert panels(system)[0] == "panel-lvds" and Tree(system.loaded()[0]).has("", "is-new")


def test_the_hook_never_fails_an_upgrade(debian):
    """Here the command that it calls is missing, as that stands in the folder."""
    command(debian, "install", "b156xw03")
    hook = (debian.root / "etc/kernel/postinst.d/00-panel-notebook").read_text()
    done = subprocess.run(["sh", "-c", hook.replace("/usr/local/", "/nonexistent/"), "hook", "7.0"],
                          capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "") and "may not boot" in done.stderr


def test_the_hooks_copy_of_the_command_works_without_the_checkout(debian):
    command(debian, "install", "b156xw03")
    debian.add_kernel("7.0.0")
    subprocess.run([debian.root / "usr/local/share/panel-notebook-tools/panel-notebook",
                    "kernel-hook", "7.0.0", "--root", debian.root], check=True)
    debian.update_menu()
    assert panels(debian) == ["auo,b156xw03"] * 3


def test_a_removed_kernel_loses_its_tree(debian):
    command(debian, "install", "b156xw03")
    (debian.root / "boot/vmlinuz-6.9.0").unlink()
    shutil.rmtree(debian.root / "usr/lib/linux-image-6.9.0/acme")
    debian.update_menu()
    assert command(debian, "kernel-hook").status == 0
    assert not (debian.root / "usr/lib/linux-image-6.9.0").exists()
    assert panels(debian) == ["auo,b156xw03"]


@cases("release, source", {"unfit": ("6.2.0", NO_PANEL), "too-old": ("5.10.0", SOURCE)})
def test_an_older_kernel_that_cannot_take_the_panel_boots_as_before(debian, release, source):
    debian.add_kernel(release, source)
    said = command(debian, "install", "b156xw03")
    assert said.status == 0 and f"Linux {release} will not light the panel" in said.err
    assert [(release in str(path), name) for path, name in zip(debian.loaded(), panels(debian))
            if name != "auo,b156xw03"] == [(True, "panel-lvds")]


class Killed(BaseException):
    pass


@cases("error", {"kill": Killed(), "full-disk": OSError(errno.ENOSPC, "No space left on device")})
@cases("step", {"install": "install", "uninstall": "uninstall"})
def test_the_board_boots_wherever_a_step_ends(system, monkeypatch, error, step):
    """Each write is made to fail in turn, and each run goes on from what the last one left."""
    before, sync = files(system.root), os.fsync
    monkeypatch.setattr(hooks, "library_files", lambda: {"panel-notebook": b""})
    if step == "uninstall":
        command(system, "install", "b156xw03")
    for count in itertools.count(1):
        calls = itertools.count(1)

        def failing(descriptor):
            # Each run gets further, as it passes over what is already written.
            if next(calls) == 1 + count % 2:
                raise error
            sync(descriptor)

        monkeypatch.setattr(os, "fsync", failing)
        try:
            said = command(system, step, *(["b156xw03"] if step == "install" else []))
            assert said.status == 0 or "No space left" in said.err
        except Killed:
            said = None
        assert set(panels(system)) <= {"panel-lvds", "auo,b156xw03"}
        if said and not said.status:
            break

    monkeypatch.undo()
    assert count > 5 or step == "uninstall"
    uninstall(system)
    assert files(system.root) == before


@cases("arguments, status, words", {
    "unfit": (("b156han02",), 1, "needs eDP"),
    "wrong-choice": (("b156xw03", "--wire", "vdd=nothing"), 2, "no node nothing"),
    "missing-choice": (("b156xw03", "--source", "gpio"), 2, "  panel-notebook install b156xw03"),
    "no-such-board": (("b156xw03", "--board", "acme/other.dtb"), 2, "has no tree"),
    "board-as-code": (("b156xw03", "--board", "a.dtb\nboot"), 2, "not a tree's name"),
    "board-outside": (("b156xw03", "--board", "../../x.dtb"), 2, "not a tree's name"),
    "nothing-saved": ((), 2, "give a PANEL"),
    "choice-alone": (("--set", "rotation=90"), 2, "needs its PANEL"),
})
def test_a_refusal_changes_nothing(system, arguments, status, words):
    before = files(system.root)
    said = command(system, "install", *arguments)
    assert (said.status, said.out) == (status, "") and words in said.err
    assert files(system.root) == before


@cases("overlay, words", {
    "elsewhere": ("&{/} { sound { }; };", ""),
    "the-old-panel": ('&{/panel} { compatible = "panel-lvds"; };', "undoes compatible"),
    "takes-a-pin": ("&{/} { led { gpios = <&gpio 7 0>; }; };", "/led holds line 7"),
})
def test_the_bootloaders_overlays_must_leave_the_panel_right(system, overlay, words):
    system.add_overlay(OVERLAY % overlay)
    said = command(system, "install", "b156xw03", "--wire", "bl_en=gpio:7")
    assert said.status == bool(words) and words in said.err
    assert "/sound" not in Tree(system.loaded()[0]).nodes


def test_the_users_overlay_is_applied_for_each_kernel(debian):
    compile_tree(debian.root / "etc/mine.dtbo", OVERLAY % "&{/} { mine { }; };")
    assert command(debian, "install", "b156xw03", "--overlay", "/etc/mine.dtbo").status == 0
    debian.add_kernel("7.0.0")
    command(debian, "kernel-hook", "7.0.0")
    assert ["/mine" in Tree(path).nodes for path in debian.loaded()] == [True] * 3


def test_the_running_board_is_found_among_the_kernels_trees(debian):
    put(debian.root / "etc/default/u-boot", 'U_BOOT_FDT=""')
    compile_tree(debian.root / "usr/lib/linux-image-6.12.0/acme/other.dtb",
                 SOURCE + '/ { compatible = "test,board-2", "test,board"; };')
    assert "--board" in panel_notebook("install", "b156xw03", "--root", debian.root).err
    put(debian.root / "sys/firmware/devicetree/base/compatible", "test,board\0")
    assert command(debian, "install", "b156xw03").status == 0
    assert BOARD in (debian.root / "etc/panel-notebook.json").read_text()


@cases("name, text, words", {
    "by-hand": ("boot/extlinux/extlinux.conf", "label a", "fdt /boot/board-with-panel.dtb"),
    "pi": ("boot/firmware/config.txt", "", "device_tree=board-with-panel.dtb"),
    "one-tree": ("etc/default/u-boot", "U_BOOT_FDT=/boot/my.dtb", "one file of yours"),
    "computed": ("etc/default/u-boot", "U_BOOT_FDT=$(board)", "not a plain value"),
    "switched-off": ("etc/default/u-boot", "U_BOOT_UPDATE=false", "switched off"),
    "overruled": ("etc/u-boot-menu/conf.d/zzz.conf", "U_BOOT_FDT=a.dtb", "would overrule"),
})
def test_another_bootloader_gets_the_steps_and_no_change(debian, name, text, words):
    put(debian.root / name, text)
    before = files(debian.root)
    said = panel_notebook("install", "b156xw03", "--set", "label=a b", "--root", debian.root)
    assert said.status == 2 and words in said.err
    assert "board-with-panel.dtb --set 'label=a b'\n" in said.err
    assert files(debian.root) == before


def test_no_link_leads_out_of_the_folder(tmp_path):
    (tmp_path / "root").mkdir()
    system, outside = Debian(tmp_path / "root"), tmp_path / "outside"
    outside.mkdir()
    (system.root / "var").symlink_to(outside)
    (system.root / "etc/kernel").symlink_to("../../outside")
    assert command(system, "install", "b156xw03").status == 0
    assert os.listdir(outside) == []


def test_text_from_a_tree_or_an_argument_reaches_no_script(system):
    evil = "$(touch /pwned)`x`;"
    system.add_kernel("6.12.0", SOURCE + f'&gpio {{ compatible = "{evil}", "acme,gpio"; }};')
    assert command(system, "install", "b156xw03", "--set", f"label={evil}").status == 0
    assert [name for name, data in files(system.root).items() if evil.encode() in data
            and not name.endswith(".dtb")] == ["etc/panel-notebook.json"]
    assert set((system.root / "var/lib/panel-notebook/aliases").read_text().split()) == {
        "of:NT(null)Cacme,gpio", "of:NT(null)Cregulator-fixed"}


@pytest.mark.parametrize("release", ["6.9.0", "6.12.0"])
def test_a_missing_module_is_said_before_the_reboot(debian, release):
    shutil.rmtree(debian.root / "lib/modules" / release)
    assert f"{release} does not have the module" in command(debian, "install", "b156xw03").err


@cases("has_dkms", {"by-hand": False, "dkms": True})
def test_a_new_kernel_that_will_get_no_module_is_said(debian, has_dkms):
    """DKMS's own hook comes after ours."""
    command(debian, "install", "b156xw03")
    debian.add_kernel("7.0.0")
    shutil.rmtree(debian.root / "lib/modules/7.0.0")
    if has_dkms:
        (debian.root / "var/lib/dkms/panel-notebook").mkdir(parents=True)
    said = command(debian, "kernel-hook", "7.0.0")
    assert (said.status, "does not have the module" in said.err) == (0, not has_dkms)


def test_dracut_is_not_let_loose_on_the_initramfs_that_boots(debian):
    put(debian.root / "usr/bin/dracut", "")
    put(debian.root / "boot/initrd.img-6.12.0", "")
    assert command(debian, "install", "b156xw03", "--dry-run").out.endswith(
        "  dracut --force /boot/.initrd.img-6.12.0.new 6.12.0\n"
        "  mv /boot/.initrd.img-6.12.0.new /boot/initrd.img-6.12.0\n")


def test_another_boards_tree_is_refused(system):
    put(system.root / "sys/firmware/devicetree/base/compatible", "other,board\0other,soc\0")
    before = files(system.root)
    command(system, "install", "b156xw03", "--board", BOARD).assert_fails(2, "other,board")
    assert files(system.root) == before


def test_a_new_choice_stays_with_the_saved_board(armbian):
    compile_tree(armbian.root / "boot/dtb/acme/other.dtb", SOURCE + "/ { is-other; };")
    command(armbian, "install", "b156xw03", "--board", "acme/other.dtb")
    command(armbian, "install", "b156xw03", "--set", "rotation=180")
    assert Tree(armbian.loaded()[0]).has("", "is-other")


def test_uninstall_leaves_a_tree_that_it_did_not_write(debian):
    put(debian.root / "boot/panel-notebook.dtb", "theirs")
    before = files(debian.root)
    assert "Nothing was installed" in command(debian, "uninstall").out
    assert files(debian.root) == before


def test_uninstall_needs_the_boot_partition(armbian):
    command(armbian, "install", "b156xw03")
    (armbian.root / "boot").rename(armbian.root / "unmounted")
    before = files(armbian.root)
    command(armbian, "uninstall").assert_fails(2, "mount it")
    assert files(armbian.root) == before


def test_armbian_on_fat_has_no_links_and_no_release_in_its_names(armbian):
    boot = armbian.root / "boot"
    (boot / "dtb").unlink()
    (boot / "dtb-6.12.0").rename(boot / "dtb")
    (boot / "vmlinuz-6.12.0").rename(boot / "Image")
    command(armbian, "install", "b156xw03").assert_fails(2, "has no kernel")
    put(boot / "config-6.12.0", "")
    assert "tree of Linux 6.12.0," in command(armbian, "install", "b156xw03").out


def test_armbians_script_for_allwinner_stays_in_the_folder_that_has_the_overlays(armbian):
    put(armbian.root / "boot/boot.scr",
        "armbianEnv.txt\nsetenv fdtdir ${deffdt_dir}/${vendor}\nenv import\n${fdtdir}/${fdtfile}")
    (armbian.root / "boot/dtb/allwinner/overlay").mkdir(parents=True)
    assert command(armbian, "install", "b156xw03").status == 0
    name = (armbian.root / "boot/armbianEnv.txt").read_text().rpartition("fdtfile=")[2].strip()
    assert (armbian.root / "boot/dtb/allwinner" / name).exists()
    # At a partition's top, ".." leads to the top again.
    (armbian.root / "panel-notebook.dtb").touch()
    assert not (armbian.root / "boot/dtb" / name).exists()

    armbian.add_kernel("7.0.0")
    (armbian.root / "boot/dtb/allwinner").mkdir()
    assert command(armbian, "kernel-hook", "7.0.0").status == 0
    name = (armbian.root / "boot/armbianEnv.txt").read_text().rpartition("fdtfile=")[2].strip()
    assert (armbian.root / "boot/dtb/allwinner" / name).exists(), "this kernel has no overlays"


@cases("script, status", {
    "commented-out": (ARMBIAN_SCRIPT.replace("load ${prefix}dtb", "# load ${prefix}dtb"), 2),
    "overruled": (ARMBIAN_SCRIPT + 'setenv fdtfile "board.dtb"', 2),
    "another-board": (ARMBIAN_SCRIPT + 'setenv fdtfile "other-board.dtb"', 0),
    "a-default": (ARMBIAN_SCRIPT + 'if test -z "${fdtfile}"; then setenv fdtfile board.dtb; fi', 0),
})
def test_an_armbian_script_that_would_not_load_our_tree_is_refused(armbian, script, status):
    put(armbian.root / "boot/boot.scr", script)
    assert command(armbian, "install", "b156xw03").status == status
    assert (armbian.root / "boot/panel-notebook.dtb").exists() == (not status)


def test_a_choice_of_format_1_is_applied_unchanged(system):
    saved = TOP / "scripts/tests/saved-choice-1/panel-notebook.json"
    shutil.copy(saved, system.root / "etc")
    assert command(system, "install").status == 0
    tree = Tree(system.loaded()[0])
    assert tree.cells("/panel", "rotation") == [180] and tree.has("/panel", "off-at-boot")
    assert tree.cells("/panel", "backlight-enable-gpios")[1:] == [7, 1]
    assert (system.root / "etc/panel-notebook.json").read_bytes() == saved.read_bytes()


@cases("text, words", {
    "later": ('{"format": 2, "new": 1}', "a later release"),
    "cut-short": ('{"format": 1, "pan', "cannot be used"),
    "misspelt": ('{"format": 1, "panel": "b156xw03", "board": "a.dtb", "wires": []}', "wires"),
    "wrong-type": ('{"format": 1, "panel": "b156xw03", "board": "a.dtb", "wire": "a"}', "type"),
    "nul": ('{"format": 1, "panel": "b156xw03", "overlay": ["\\u0000"]}', "NUL"),
    "no-board": ('{"format": 1, "panel": "b156xw03"}', "lacks board"),
})
def test_a_damaged_choice_gets_one_line_and_can_be_uninstalled(debian, text, words):
    put(debian.root / "etc/panel-notebook.json", text)
    command(debian, "install").assert_fails(2, words)
    uninstall(debian)
    assert not (debian.root / "etc/panel-notebook.json").exists()
