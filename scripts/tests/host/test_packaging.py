# SPDX-License-Identifier: GPL-2.0
"""What the recipes and the hints say, without the build systems that read them."""
import hashlib
import os
import re
from types import SimpleNamespace

import pytest

from panel_notebook import Failure
from support import cases
from vboard import TOP
from vboard.build import run

PACKAGING = TOP / "scripts/packaging"
BUILDROOT = PACKAGING / "buildroot/package/panel-notebook"
DEBIAN = {"etc/os-release": "ID=debian\n"}


@cases("release, files, hint", {
    "debian": ("6.1.0-30-arm64", DEBIAN,
               "apt install linux-headers-6.1.0-30-arm64 linux-headers-arm64"),
    "debian-13": ("6.12.43+deb13-rt-armmp", DEBIAN,
                  "apt install linux-headers-6.12.43+deb13-rt-armmp linux-headers-rt-armmp"),
    "self-made": ("6.12.1-mine", DEBIAN, "apt install linux-headers-6.12.1-mine"),
    "ubuntu": ("6.8.0-1010-raspi", {"etc/os-release": "ID=ubuntu\nID_LIKE=debian\n"},
               "apt install linux-headers-6.8.0-1010-raspi linux-headers-raspi"),
    "raspberry-pi-os": ("6.6.31+rpt-rpi-v8", {**DEBIAN, "etc/rpi-issue": ""},
                        "apt install linux-headers-6.6.31+rpt-rpi-v8 linux-headers-rpi-v8"),
    "older-raspberry-pi-os": (
        "6.1.21-v7l+", {"etc/os-release": "ID=raspbian\nID_LIKE=debian\n", "etc/rpi-issue": ""},
        "apt install raspberrypi-kernel-headers"),
    "armbian": ("6.18.8-current-rockchip64", {**DEBIAN, "etc/armbian-release": "BOARD=rockpi\n"},
                "apt install linux-headers-current-rockchip64"),
    "armbian-switched": ("6.19.0-rc3-edge-meson64",
                         {**DEBIAN, "etc/armbian-release": "BRANCH=current\n"},
                         "apt install linux-headers-edge-meson64"),
    "older-armbian": ("6.1.11-sunxi", {**DEBIAN, "etc/armbian-release": 'BRANCH="edge"\n'},
                      "apt install linux-headers-edge-sunxi"),
    "fedora": ("6.11.4-301.fc41.aarch64", {"etc/os-release": "ID=fedora\n"},
               "dnf install kernel-devel-6.11.4-301.fc41.aarch64"),
    "arch": ("6.6.60-1-lts", {"etc/os-release": "ID=arch\n",
                              "usr/lib/modules/6.6.60-1-lts/pkgbase": "linux-lts\n"},
             "pacman -S linux-lts-headers"),
    "arch-linux-arm": ("6.12.1-1-aarch64-ARCH", {"etc/os-release": "ID=archarm\nID_LIKE=arch\n"},
                       "pacman -S linux-aarch64-headers"),
    "unknown": ("6.12.1", {}, "install your system's package for Linux 6.12.1"),
})
def test_the_hint_names_this_systems_headers(tmp_path, release, files, hint):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert run(TOP / "scripts/headers-hint.sh", release, tmp_path) == f"{hint}\n"


def test_the_recipes_have_the_licences_checksum():
    licence = (TOP / "LICENSE").read_bytes()
    assert hashlib.sha256(licence).hexdigest() in (BUILDROOT / "panel-notebook.hash").read_text()
    assert hashlib.md5(licence).hexdigest() in next(PACKAGING.rglob("*.bb")).read_text()


@cases("page", {"manual": "Documentation/install.md", "layer": "scripts/packaging/yocto/README.md"})
def test_yoctos_kernel_gets_the_options_from_the_documented_line_and_not_before(page):
    text = next(PACKAGING.rglob("*.bbappend")).read_text()
    function, rest = re.search(r"(?ms)^(def .*?)^(\S.*)", text).groups()
    assert "SRC_URI" not in text
    choice = re.fullmatch(r"require \$\{@(.*)\}\n", rest)[1]

    def required(variables):
        scope = {"d": SimpleNamespace(getVar=variables.get), "bb": SimpleNamespace(
            utils=SimpleNamespace(filter=lambda name, words, d: {*words.split()} & {
                *variables.get(name, "").split()}))}
        exec(function, scope)
        return eval(choice, scope)

    line = re.search(r"""'(\w+):append = "(.*)"' >>conf/local.conf""", (TOP / page).read_text())
    assert required({line[1]: "strace"}) == ""
    include = PACKAGING / "yocto/recipes-kernel/linux" / required({line[1]: f"strace{line[2]}"})
    assert 'SRC_URI += "file://panel-notebook.cfg"' in include.read_text()


def options(path):
    return set(re.findall(r"\bCONFIG_\w+", path.read_text()))


@pytest.mark.once
def test_the_recipes_options_give_a_kernel_all_that_the_build_needs(build, tmp_path):
    wanted = options(next(PACKAGING.rglob("*.cfg")))
    assert wanted == options(BUILDROOT / "panel-notebook.mk") - {"CONFIG_FIXUPS"}
    (tmp_path / "options").write_text("".join(f"{option}=y\n" for option in wanted))
    run("make", "-s", "-C", build.source, f"O={tmp_path}", *build.arch.flags,
        f"KCONFIG_ALLCONFIG={tmp_path}/options", "allnoconfig")

    needed = re.search(r"nb-needed := ([\w ]+)", (TOP / "drivers/features.mk").read_text())[1]
    needed = {f"CONFIG_{option}" for option in (*needed.split(), "OF")}
    assert needed == options(TOP / "dkms.conf")
    assert needed | wanted <= set(re.findall(r"(?m)^(\w+)=y", (tmp_path / ".config").read_text()))


@cases("makefile, words", {"not-a-kernel": (None, "not a kernel's whole source"),
                           "too-old": ("VERSION = 5\nPATCHLEVEL = 15\n", "Linux 5.15")})
def test_a_wrong_tree_is_left_as_it_is(tmp_path, makefile, words):
    if makefile:
        (tmp_path / "Documentation/devicetree/bindings/display/panel").mkdir(parents=True)
        (tmp_path / "drivers/gpu/drm/panel").mkdir(parents=True)
        (tmp_path / "Makefile").write_text(makefile)
        for name in ("Kconfig", "Makefile", "panel-lvds.c"):
            (tmp_path / "drivers/gpu/drm/panel" / name).touch()
    before = sorted(tmp_path.rglob("*"))
    with pytest.raises(Failure, match=words):
        run("make", "in-tree", f"KSRC={tmp_path}", cwd=TOP)
    assert sorted(tmp_path.rglob("*")) == before


def test_a_last_line_without_its_end_stays_a_line(tmp_path):
    panels = tmp_path / "drivers/gpu/drm/panel"
    panels.mkdir(parents=True)
    (tmp_path / "Documentation/devicetree/bindings/display/panel").mkdir(parents=True)
    (tmp_path / "Makefile").write_text("VERSION = 6\nPATCHLEVEL = 6\n")
    for name, text in (("Kconfig", "menu\nendmenu"), ("Makefile", "obj-y += a.o"),
                       ("panel-lvds.c", "")):
        (panels / name).write_text(text)
    run("make", "in-tree", f"KSRC={tmp_path}", cwd=TOP)
    assert (panels / "Makefile").read_text().splitlines() == [
        "obj-y += a.o", "obj-$(CONFIG_DRM_PANEL_NOTEBOOK) += notebook/"]
    assert (panels / "Kconfig").read_text().split() == [
        "menu", "source", '"drivers/gpu/drm/panel/notebook/drivers/Kconfig"', "endmenu"]


@cases("variables, said", {
    "headers": (["KDIR={}/out", "DEPMOD=echo", "INSTALL_MOD_PATH=~/root"], "-b /home/root 6.9-a\n"),
    "output-apart": (["KDIR={}", "KBUILD_OUTPUT={}/out", "DEPMOD=echo"], "6.9-a\n"),
    "no-depmod": (["KDIR={}/out", "DEPMOD=/nonexistent"], ".*run depmod on the board.*"),
    "own-folder": (["KDIR={}/out", "DEPMOD=echo", "MODLIB=/lib/elsewhere"], ""),
})
def test_depmod_runs_where_kbuild_skips_it(tmp_path, variables, said):
    (tmp_path / "out/include/generated").mkdir(parents=True)
    (tmp_path / "out/include/generated/utsrelease.h").write_text('#define UTS_RELEASE "6.9-a"\n')
    for folder in (tmp_path, tmp_path / "out"):
        (folder / "Makefile").write_text("modules_install: ;\n")
    assert re.fullmatch(said, run("env", "HOME=/home", "make", "-s", "modules_install",
                                  *(text.format(tmp_path) for text in variables), cwd=TOP), re.S)


def test_a_tree_that_was_built_in_place_is_copied_clean(tmp_path):
    tree = tmp_path / "linux"
    (tree / "scripts/kconfig").mkdir(parents=True)
    for name in ("scripts/kconfig/merge_config.sh", ".config", "old.o"):
        (tree / name).touch()
    (tree / "Makefile").write_text("mrproper:\n\trm $(or $(KBUILD_OUTPUT),.)/old.o\n")
    copy = run("env", f"KSRC={tree}", f"KBUILD_OUTPUT={tree}", f"CACHE={tmp_path}/cache",
               TOP / "scripts/fetch.sh", "source", "6.12").splitlines()[-1]
    assert sorted(os.listdir(copy)) == ["Makefile", "scripts"]
    assert sorted(os.listdir(tree)) == [".config", "Makefile", "old.o", "scripts"]
