# SPDX-License-Identifier: GPL-2.0
"""install and uninstall, on systems in a folder."""
import errno
import fcntl
import itertools
import json
import os
import shutil
import subprocess
import sys

import pytest

from command import panel_notebook
from devicetree import Tree
from support import cases
from systems import (BOARD, NO_PANEL, OVERLAY, SOURCE, Armbian, Debian, Extlinux, command,
                     compile_tree, files, panels, put)
from vboard import TOP

pytestmark = pytest.mark.usefixtures("small_copy")


@pytest.fixture(params=[Debian, Armbian, Extlinux])
def system(request, tmp_path):
    (tmp_path / "root").mkdir()
    return request.param(tmp_path / "root")


@pytest.fixture
def debian(tmp_path):
    return Debian(tmp_path)


@pytest.fixture
def armbian(tmp_path):
    return Armbian(tmp_path)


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
    settings.write_text(settings.read_text().replace("verbosity=1", "verbosity=7") + "\na=1\n")
    uninstall(armbian)
    assert settings.read_text() == f"verbosity=7\nfdtfile={BOARD}\nrootdev=UUID=1\na=1\n"


@cases("source, status, panel", {"fit": (SOURCE, 0, "auo,b156xw03"),
                                 "unfit": (NO_PANEL, 3, "panel-lvds")})
def test_a_new_kernel_gets_its_own_tree_or_boots_as_before(system, source, status, panel):
    command(system, "install", "b156xw03")
    system.add_kernel("6.100.0", source + "/ { is-new; };")
    said = command(system, "kernel-hook", "6.100.0")
    assert said.status == status and ("will not light the panel" in said.err) == bool(status)
    assert panels(system)[0] == panel and Tree(system.loaded()[0]).has("", "is-new")


def test_the_hook_never_fails_an_upgrade(debian):
    """Here the command that it calls is missing, as that stands in the folder."""
    command(debian, "install", "b156xw03")
    hook = (debian.root / "etc/kernel/postinst.d/00-panel-notebook").read_text()
    done = subprocess.run(["sh", "-c", hook.replace("/usr/local/", "/nonexistent/"), "hook", "7.0"],
                          capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "") and "may not boot" in done.stderr


def test_the_hooks_copy_of_the_command_works_without_the_checkout(debian, monkeypatch):
    monkeypatch.undo()
    stale = debian.root / "usr/local/share/panel-notebook-tools/panel_notebook/cli/__init__.py"
    stale.parent.mkdir(parents=True)
    stale.touch()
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


@pytest.mark.stress
@cases("error", {"kill": Killed(), "full-disk": OSError(errno.ENOSPC, "No space left on device")})
@cases("step", {"install": "install", "uninstall": "uninstall"})
def test_the_board_boots_wherever_a_step_ends(system, monkeypatch, error, step):
    """Each write is made to fail in turn. A kill leaves it there, and a full disk goes back."""
    before, sync = files(system.root), os.fsync
    if step == "uninstall":
        command(system, "install", "b156xw03")
    for count in itertools.count(1):
        calls = itertools.count(1)

        def failing(descriptor):
            # After a kill each run gets further, as it passes over what is already written.
            if next(calls) == (1 + count % 2 if isinstance(error, Killed) else count):
                raise error
            sync(descriptor)

        monkeypatch.setattr(os, "fsync", failing)
        earlier = files(system.root)
        try:
            said = command(system, step, *(["b156xw03"] if step == "install" else []))
            assert said.status == 0 or ("No space" in said.err and files(system.root) == earlier)
        except Killed:
            said = None
        assert set(panels(system)) <= {"panel-lvds", "auo,b156xw03"}
        if said and not said.status:
            break

    monkeypatch.setattr(os, "fsync", sync)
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
    "nothing-to-amend": (("--set", "rotation=90"), 2, "give a PANEL"),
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


def test_the_running_board_is_found_among_the_kernels_trees(debian):
    put(debian.root / "etc/default/u-boot", 'U_BOOT_FDT=""')
    compile_tree(debian.root / "usr/lib/linux-image-6.12.0/acme/other.dtb",
                 SOURCE + '/ { compatible = "test,board-2", "test,board"; };')
    assert "--board" in panel_notebook("install", "b156xw03", "--root", debian.root).err
    put(debian.root / "sys/firmware/devicetree/base/compatible", "test,board\0")
    assert command(debian, "install", "b156xw03").status == 0
    assert BOARD in (debian.root / "etc/panel-notebook.json").read_text()


@cases("name, text, words", {
    "included": ("boot/extlinux/extlinux.conf", "label a\ninclude b.conf", "includes another file"),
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
    assert "board-with-panel.dtb b156xw03 --set 'label=a b'\n" in said.err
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
    said = command(debian, "install", "b156xw03")
    assert said.status == 0 and "does not have the module" in said.err
    assert command(debian, "install").status == (2 if release == "6.12.0" else 0)
    assert [release in str(path) for path in debian.loaded()] == [
        name == "panel-lvds" for name in panels(debian)]


def test_a_folder_that_has_no_module_yet_is_made_ready_for_it(armbian):
    shutil.rmtree(armbian.root / "lib/modules")
    said = command(armbian, "install", "b156xw03")
    assert said.status == 0 and "display will wait" in said.err
    assert panels(armbian) == ["auo,b156xw03"]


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


def saved(system):
    return json.loads((system.root / "etc/panel-notebook.json").read_text())


def test_choices_with_no_panel_amend_the_saved_choice(armbian):
    command(armbian, "install", "b156xw03", "--wire", "bl_en=gpio:7", "--set", "rotation=90",
            "--set", "off-at-boot")
    said = command(armbian, "install", "--set", "rotation=180", "--wire", "vled=gpio:8")
    assert (saved(armbian)["set"], saved(armbian)["wire"]) == (
        ["rotation=180", "off-at-boot"], ["bl_en=gpio:7", "vled=gpio:8"])
    assert Tree(armbian.loaded()[0]).cells("/panel", "rotation") == [180]
    assert "no longer has: --set rotation=90\n" in said.out

    said = command(armbian, "install", "b156xw03", "--set", "off-at-boot")
    assert "no longer has: --wire bl_en=gpio:7 --wire vled=gpio:8 --set rotation=180\n" in said.out
    assert "wire" not in saved(armbian)


def test_a_card_that_moves_to_a_board_with_the_same_soc_is_refused(system):
    running = system.root / "sys/firmware/devicetree/base/compatible"
    system.add_kernel("6.12.0", SOURCE + '/ { compatible = "test,board", "test,soc"; };')
    put(running, "test,board\0test,soc\0")
    command(system, "install", "b156xw03")
    put(running, "test,other\0test,soc\0")
    command(system, "install").assert_fails(2, BOARD, "test,other")
    assert command(system, "kernel-hook").status == 3
    assert set(panels(system)) == {"panel-lvds"}


def test_a_kernel_that_renames_the_board_keeps_the_panel(armbian):
    command(armbian, "install", "b156xw03")
    put(armbian.root / "sys/firmware/devicetree/base/compatible", "test,board\0")
    command(armbian, "kernel-hook")
    armbian.add_kernel("7.0.0", SOURCE + '/ { compatible = "test,board-v1", "test,board"; };')
    assert (command(armbian, "kernel-hook").status, panels(armbian)) == (0, ["auo,b156xw03"])


@pytest.mark.parametrize("name", [
    "boot/panel-notebook.dtb", "etc/panel-notebook.json", "etc/kernel/postinst.d/00-panel-notebook",
    "usr/local/share/panel-notebook-tools", "var/lib/panel-notebook"])
@cases("steps", {"install": ["install b156xw03", "uninstall"], "uninstall": ["uninstall"]})
def test_a_link_in_our_place_goes_and_its_target_stays(armbian, name, steps):
    command(armbian, "install", "b156xw03")
    ours, theirs = armbian.root / name, armbian.root / "theirs"
    ours.rename(theirs)
    ours.symlink_to("/theirs")
    if theirs.is_file():
        theirs.write_text("the user's")
    before = {name: data for name, data in files(armbian.root).items() if "theirs" in name}
    for step in steps:
        assert command(armbian, *step.split()).status == 0
    assert not os.path.lexists(ours) and before and before.items() <= files(armbian.root).items()


@cases("settings, status, panel", {
    "named-later": ("fdtfile=../panel-notebook.dtb\nfdtfile=acme/other.dtb\n", 3, "panel-lvds"),
    "overruled": ("fdtfile=acme/other.dtb\nfdtfile=../panel-notebook.dtb\n", 0, "auo,b156xw03")})
def test_what_the_first_release_left_with_two_boards_stays_as_it_is(armbian, settings, status,
                                                                    panel):
    compile_tree(armbian.root / "boot/dtb/acme/other.dtb")
    command(armbian, "install", "b156xw03")
    (armbian.root / "var/lib/panel-notebook/board").unlink()
    put(armbian.root / "boot/armbianEnv.txt", settings)
    said = command(armbian, "kernel-hook")
    assert (said.status, panels(armbian)) == (status, [panel])
    assert BOARD in said.err and "acme/other.dtb" in said.err


@cases("name, status", {"an-old-fault": ("uInitrd", 0), "a-new-one": (f"dtb/{BOARD}", 2)})
def test_uninstall_refuses_only_a_fault_that_it_would_bring(armbian, name, status):
    command(armbian, "install", "b156xw03")
    (armbian.root / "boot" / name).unlink()
    before, said = files(armbian.root), command(armbian, "uninstall")
    assert said.status == status and "is missing" in said.err
    assert (files(armbian.root) == before) == bool(status)


def test_a_hook_that_has_lost_its_mode_is_mended(armbian):
    command(armbian, "install", "b156xw03")
    hook = armbian.root / "etc/kernel/postrm.d/zzz-panel-notebook"
    hook.chmod(0o644)
    command(armbian, "install")
    assert os.access(hook, os.X_OK)


def test_modes_are_kept_whatever_the_umask(armbian):
    settings = armbian.root / "boot/armbianEnv.txt"
    settings.chmod(0o664)
    before, umask = set(armbian.root.rglob("*")), os.umask(0o077)
    try:
        command(armbian, "install", "b156xw03")
    finally:
        os.umask(umask)
    assert settings.stat().st_mode & 0o777 == 0o664
    assert {path.stat().st_mode & 0o777 for path in set(armbian.root.rglob("*")) - before} == {
        0o644, 0o755}


def test_a_second_run_waits_for_the_first(armbian, monkeypatch):
    sync, results = os.fsync, []

    def try_to_lock(descriptor):
        other = os.open(armbian.root / "etc", os.O_RDONLY)
        try:
            results.append(fcntl.flock(other, fcntl.LOCK_EX | fcntl.LOCK_NB))
        except BlockingIOError:
            results.append("held")
        os.close(other)
        sync(descriptor)

    monkeypatch.setattr(os, "fsync", try_to_lock)
    for step in ("install b156xw03", "kernel-hook", "uninstall"):
        command(armbian, *step.split())
    assert set(results) == {"held"}


def test_a_next_boot_that_is_broken_is_said_and_nothing_changes(armbian):
    (armbian.root / "boot/uInitrd").unlink()
    before = files(armbian.root)
    said = command(armbian, "install", "b156xw03")
    assert said.status == 2 and "/boot/uInitrd is missing" in said.err
    assert files(armbian.root) == before


def test_a_folder_is_told_what_it_needs_and_what_is_not_known_yet(debian):
    put(debian.root / "var/lib/dpkg/status", "")
    said = command(debian, "install", "b156xw03")
    assert "  u-boot-update\n  apt install python3-libfdt device-tree-compiler\n" in said.out
    assert "is not known until" in said.out and "The next boot is" not in said.out
    assert "The next boot is Linux 6.12.0" in command(debian, "install").out


def test_uninstall_needs_no_libfdt(armbian):
    before = files(armbian.root)
    command(armbian, "install", "b156xw03")
    subprocess.run([sys.executable, "-ISBc", f"import sys; sys.path[:0] = ['{TOP}/scripts']\n"
                    "from panel_notebook.cli import main; sys.exit(main(sys.argv[1:]))",
                    "uninstall", "--root", armbian.root], check=True)
    assert files(armbian.root) == before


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


def test_a_choice_of_format_1_is_applied_unchanged(system):
    saved = TOP / "scripts/tests/saved-choice-1/panel-notebook.json"
    shutil.copy(saved, system.root / "etc")
    assert command(system, "install").status == 0
    tree = Tree(system.loaded()[0])
    assert tree.cells("/panel", "rotation") == [180] and tree.has("/panel", "off-at-boot")
    assert tree.cells("/panel", "backlight-enable-gpios")[1:] == [7, 1]
    assert (system.root / "etc/panel-notebook.json").read_bytes() == saved.read_bytes()


@cases("text, words", {
    "later": ('{"format": 4, "new": 1}', "a later release"),
    "cut-short": ('{"format": 1, "pan', "cannot be used"),
    "misspelt": ('{"format": 1, "panel": "b156xw03", "board": "a.dtb", "wires": []}', "wires"),
    "wrong-type": ('{"format": 1, "panel": "b156xw03", "board": "a.dtb", "wire": "a"}', "type"),
    "copy": ('{"format": 3, "panel": "b156xw03", "board": "a.dtb", "overlay-copy": {"/a": "x"}}',
             "hexadecimal"),
    "nul": ('{"format": 1, "panel": "b156xw03", "overlay": ["\\u0000"]}', "NUL"),
    "repeated": ('{"format": 1, "panel": "b156xw03", "set": [], "set": []}', "set twice"),
    "no-board": ('{"format": 1, "panel": "b156xw03"}', "lacks board"),
})
def test_a_damaged_choice_gets_one_line_and_can_be_uninstalled(debian, text, words):
    put(debian.root / "etc/panel-notebook.json", text)
    command(debian, "install").assert_fails(2, words)
    uninstall(debian)
    assert not (debian.root / "etc/panel-notebook.json").exists()
