# SPDX-License-Identifier: GPL-2.0
"""What the last step keeps when it or its inputs fail, and what the read-back finds by content."""
import gzip
import json
import lzma
import os
import shutil
import subprocess

import pytest

from devicetree import Tree
from panel_notebook.install import trees
from support import cases
from systems import (ARMBIAN_SCRIPT, BOARD, OVERLAY, SOURCE, Armbian, Debian, command, compile_tree,
                     cpio, for_u_boot, initramfs, panels, put)
from vboard import TOP

pytestmark = pytest.mark.usefixtures("small_copy")

OURS, OWN = "auo,b156xw03", "panel-lvds"
MINE = OVERLAY % "&{/} { mine { }; };"
CHOICE = "etc/panel-notebook.json"


@pytest.fixture
def armbian(tmp_path):
    return Armbian(tmp_path)


def raising(error):
    def fail(system, monkeypatch):
        def adapt(*_):
            raise error
        monkeypatch.setattr(trees, "adapt", adapt)
    return fail


FAILURES = {
    "no-libfdt": (raising(ImportError()), "python3-libfdt", True),
    "our-own-fault": (raising(KeyError("a")), "please report it", True),
    "no-fdtoverlay": (lambda _, patch: patch.setenv("PATH", ""), "needs fdtoverlay", True),
    "damaged-choice": (lambda system, _: put(system.root / CHOICE, "{"), "cannot be used", False),
    "no-choice": (lambda system, _: (system.root / CHOICE).unlink(), "is gone", False),
}


def last_step(system, fail, monkeypatch):
    """Returns its warnings, and whether it will run again."""
    put(due := system.root / "run/panel-notebook.due", "")
    with monkeypatch.context() as patch:
        fail(system, patch)
        patch.setattr(system, "update_menu", lambda: None)
        said = command(system, "kernel-hook")
    system.update_menu()
    return said.err, due.exists()


@cases("fail, words, runs_again", FAILURES)
def test_a_good_tree_stays_and_a_new_kernel_gets_its_own(armbian, monkeypatch, fail, words,
                                                         runs_again):
    compile_tree(armbian.root / "tmp/mine.dtbo", MINE)
    command(armbian, "install", "b156xw03", "--overlay", "/tmp/mine.dtbo")
    assert last_step(armbian, lambda *_: None, monkeypatch) == ("", False)
    said, is_due = last_step(armbian, fail, monkeypatch)
    assert "keeps its tree" in said and words in said
    assert (panels(armbian), is_due) == ([OURS], runs_again)

    armbian.add_kernel("7.0.0", SOURCE + "/ { is-new; };")
    said, is_due = last_step(armbian, fail if runs_again else lambda *_: None, monkeypatch)
    assert "will not light" in said and words in said
    assert (panels(armbian), is_due) == ([OWN], runs_again)
    assert Tree(armbian.loaded()[0]).has("", "is-new")


@cases("change", {
    "kernel": lambda system: system.add_kernel("7.0.0"),
    "own-tree": lambda system: compile_tree(system.root / "boot/dtb" / BOARD, SOURCE + "/ { a; };"),
    "choice": lambda system: put(system.root / CHOICE, json.dumps(
        {"format": 1, "panel": "b156xw03", "board": BOARD, "set": ["rotation=90"]})),
    "our-tree": lambda system: os.truncate(system.root / "boot/panel-notebook.dtb", 900),
    "no-module": lambda system: shutil.rmtree(system.root / "lib/modules")})
def test_a_tree_is_good_only_for_what_it_was_made_from(armbian, monkeypatch, change):
    command(armbian, "install", "b156xw03")
    change(armbian)
    last_step(armbian, raising(ImportError()), monkeypatch)
    assert panels(armbian) == [OWN]


@cases("damage", {"missing": os.unlink, "cut-short": lambda path: os.truncate(path, 900)})
def test_a_good_tree_outlasts_its_kernels_own(tmp_path, damage):
    system = Debian(tmp_path)
    command(system, "install", "b156xw03")
    for path in tmp_path.glob(f"usr/lib/*/{BOARD}"):
        damage(path)
    assert command(system, "kernel-hook").err.count("keeps its tree") == 2
    assert panels(system) == [OURS] * 2


@cases("age, panel", {"newer-than-its-source": (10, OURS), "older": (-10, OWN)})
def test_an_earlier_releases_tree_has_no_record(armbian, monkeypatch, age, panel):
    command(armbian, "install", "b156xw03")
    (armbian.root / "var/lib/panel-notebook/origins.json").unlink()
    written = (armbian.root / "boot/dtb" / BOARD).stat().st_ctime + age
    os.utime(armbian.root / "boot/panel-notebook.dtb", (written, written))
    last_step(armbian, raising(ImportError()), monkeypatch)
    assert panels(armbian) == [panel]


@cases("name", {"in-tmp": "tmp/mine.dtbo", "among-the-kernels": "boot/dtb/mine.dtbo"})
def test_the_choice_keeps_a_copy_of_the_users_overlay(armbian, name):
    put(armbian.root / "var/lib/dpkg/info/linux-dtb-acme.list", f"/boot/dtb-6.12.0/{BOARD}\n")
    compile_tree(armbian.root / name, MINE)
    command(armbian, "install", "b156xw03", "--overlay", f"/{name}")
    (armbian.root / name).unlink()
    armbian.add_kernel("7.0.0")
    assert command(armbian, "kernel-hook").status == 0
    assert "/mine" in Tree(armbian.loaded()[0]).nodes

    compile_tree(armbian.root / name, OVERLAY % "&{/} { changed { }; };")
    assert f"install --overlay /{name}" in command(armbian, "install").err
    assert "/mine" in Tree(armbian.loaded()[0]).nodes
    assert command(armbian, "install", "--overlay", f"/{name}").err == ""
    assert {"/mine", "/changed"} & {*Tree(armbian.loaded()[0]).nodes} == {"/changed"}


def test_a_kernels_overlay_is_each_kernels_own(armbian):
    put(armbian.root / "var/lib/dpkg/info/linux-dtb-acme.list", "/boot/dtb-6.12.0/theirs.dtbo\n")
    compile_tree(armbian.root / "boot/dtb/theirs.dtbo", MINE)
    command(armbian, "install", "b156xw03", "--overlay", "/boot/dtb/theirs.dtbo")
    armbian.add_kernel("7.0.0")
    compile_tree(armbian.root / "boot/dtb/theirs.dtbo", OVERLAY % "&{/} { newer { }; };")
    command(armbian, "kernel-hook")
    assert {"/mine", "/newer"} & {*Tree(armbian.loaded()[0]).nodes} == {"/newer"}


@cases("step", {"install": "install", "last-step": "kernel-hook"})
def test_an_older_choice_gets_its_copy_once_the_file_is_there(armbian, step):
    example = json.loads((TOP / "scripts/tests/saved-choice-3/panel-notebook.json").read_text())
    older = json.dumps({key: example[key] for key in ("panel", "board", "overlay")} | {"format": 1})
    put(armbian.root / CHOICE, older)
    assert "cannot read" in command(armbian, step).err
    assert (armbian.root / CHOICE).read_text() == older
    compile_tree(armbian.root / "tmp/mine.dtbo", MINE)
    assert command(armbian, step).status == 0
    assert json.loads((armbian.root / CHOICE).read_text()) == example


def test_a_choice_of_format_3_is_applied_unchanged(armbian):
    saved = TOP / "scripts/tests/saved-choice-3/panel-notebook.json"
    shutil.copy(saved, armbian.root / "etc")
    assert command(armbian, "install").status == 0
    assert "/mine" in Tree(armbian.loaded()[0]).nodes
    assert (armbian.root / CHOICE).read_bytes() == saved.read_bytes()


@cases("kind, script, status, words", {
    "armbian": (Armbian, ARMBIAN_SCRIPT, 0, "goes on without any overlay"),
    "no-second-load": (Armbian, ARMBIAN_SCRIPT.replace("= yes", "= never"), 1, "does not boot"),
    "menu": (Debian, "", 1, "does not boot")})
def test_an_overlay_that_fits_no_tree_is_only_a_warning_if_the_boot_survives(tmp_path, kind, script,
                                                                             status, words):
    system = kind(tmp_path)
    put(tmp_path / "boot/boot.scr", script)
    system.add_overlay(OVERLAY % "&{/gone} { a; };")
    said = command(system, "install", "b156xw03")
    assert said.status == status and "theirs.dtbo does not apply" in said.err and words in said.err
    assert set(panels(system)) == {OWN if status else OURS}


def zstd(data):
    return subprocess.run(["zstd", "-c"], input=data, capture_output=True, check=True).stdout


PLAIN = gzip.decompress(initramfs("6.12.0"))
EARLY = cpio("kernel/x86/microcode/a.bin").ljust(512, b"\0")


@cases("make, words", {
    "gzip": (lambda: initramfs("6.12.0"), ""), "plain": (lambda: PLAIN, ""),
    "zstd": (lambda: EARLY + zstd(PLAIN), ""), "xz": (lambda: lzma.compress(PLAIN), ""),
    "no-modules": (lambda: gzip.compress(cpio("init")), ""),
    "another": (lambda: for_u_boot(initramfs("6.12.01")), "another kernel's (6.12.01)"),
    "another-plain": (lambda: EARLY + cpio("init", "lib/modules/6.1.0/a"), "kernel's (6.1.0)"),
    "first-archive-alone": (lambda: cpio("usr/lib/modules/6.12.0/a") + bytes(512), "cut short"),
    "cut-uinitrd": (lambda: for_u_boot(initramfs("6.12.0"))[:-1], "cut short"),
    "cut-before-wrapping": (lambda: for_u_boot(initramfs("6.12.0")[:-30]), "cut short"),
    "cut-zstd": (lambda: EARLY + zstd(PLAIN)[:-2], "cut short"),
    "cut-plain": (lambda: PLAIN[:-124], "cut short"),
    "wrong-crc": (lambda: for_u_boot(PLAIN).replace(b"init", b"inix"), "damaged"),
    "zeros": (lambda: bytes(4096), "damaged"), "text": (lambda: b"not an initramfs" * 9, "damaged"),
})
def test_an_initramfs_is_judged_by_its_content(armbian, make, words):
    (armbian.root / "boot/uInitrd").write_bytes(make())
    said = command(armbian, "install", "b156xw03")
    assert said.status == 2 * bool(words) and words in said.err
