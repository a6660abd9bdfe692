# SPDX-License-Identifier: GPL-2.0
"""From the package, and from a clone, to a lit panel; in a scratch tree and root."""
import os
import re
import shutil

import pytest

from captures import Recipe, session
from checkout import clone
from support import HAN02, XW01, XW03, assert_clean, cases, version
from vboard import TOP
from vboard.board import Board
from vboard.build import CROSS, run

VERSION = version()


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    tree = clone(tmp_path_factory.mktemp("deb"))
    tools, dkms = run("make", "-s", "deb", cwd=tree).splitlines()[-2:]
    return {"tools": tree / tools, "dkms": tree / dkms}


class Dkms:
    """On a scratch root. DKMS asks for user 0 even there."""

    def __init__(self, folder):
        self.root, self.state = folder / "root", folder / "dkms"
        for path in (self.state, self.root / "usr/src", self.root / "lib/modules"):
            path.mkdir(parents=True, exist_ok=True)

    def __call__(self, *args):
        return run("fakeroot", "env", *CROSS, "dkms", *args, "--dkmstree", self.state,
                   "--no-depmod", "--sourcetree", self.root / "usr/src", "--installtree",
                   self.root / "lib/modules")


def assert_passes_over(dkms, build, release, lacks):
    """As the kernel's upgrade calls it. These headers have no Makefile, so a build would fail."""
    headers = dkms.root / "lib/modules" / release / "build"
    (headers / "include").mkdir(parents=True)
    (headers / ".config").write_text((build.kernel / ".config").read_text().replace(lacks, ""))
    assert re.search("passing over|BUILD_EXCLUSIVE", dkms(
        "autoinstall", "-k", release, "-a", "aarch64", "--kernelsourcedir", headers))


def test_the_packages_are_clean_and_whole(packages):
    deb = packages["dkms"]
    assert run("lintian", "--allow-root", "--fail-on", "error,warning", *packages.values()) == ""
    assert "man1/panel-notebook.1.gz" in run("dpkg-deb", "-c", packages["tools"])
    assert run("dpkg-deb", "-f", deb, "Version").strip() == VERSION

    contents = run("dpkg-deb", "-c", deb)
    wanted = [f"src/panel-notebook-{VERSION}/dkms.conf", "panel-notebook.yaml"]
    wanted += [f"{path.stem}.dtbo" for path in TOP.glob("dt-bindings/*.dtso")]
    wanted += [f"Documentation/{path.name}\n" for path in TOP.glob("Documentation/*")]
    assert [name for name in wanted if name not in contents] == []


@cases("way, board", {"package": ("package", Board(XW03)), "clone": ("clone", Board(HAN02))})
def test_dkms_builds_a_module_that_lights_a_panel(build, boot, packages, tmp_path, way, board):
    dkms = Dkms(tmp_path)
    root, state = dkms.root, dkms.state
    modules = root / "lib/modules" / build.release
    modules.mkdir()
    # The guest's own modules, less the one under test.
    for module in (build.folder / "root/lib/modules" / build.release).glob("*.ko"):
        if module.name != "panel-notebook.ko":
            shutil.copy(module, modules)
    before = set(modules.rglob("*.ko*"))

    kernel = ("-k", build.release, "-a", "aarch64", "--kernelsourcedir", build.kernel)
    if way == "package":
        run("dpkg-deb", "-x", packages["dkms"], root)
        dkms("add", f"panel-notebook/{VERSION}")
        dkms("autoinstall", *kernel)
    else:
        dkms("add", clone(tmp_path))
        dkms("install", f"panel-notebook/{VERSION}", *kernel)
    assert_passes_over(dkms, build, "5.15.1", "")
    run("depmod", "-b", root, build.release)

    [installed] = set(modules.rglob("*.ko*")) - before
    device = "aux-source" if board.panel.edp else "panel"
    lit = boot(board, f"""
        rm /lib/modules/*/panel-notebook.ko
        load_panel "$(cat /sys/bus/*/devices/{device}/modalias)"
        show version cat /sys/module/panel_notebook/version
        load_display; client_start; client_stop""",
               files={str(path.relative_to(root)): path
                      for path in (installed, modules / "modules.dep", modules / "modules.alias")})
    assert_clean(lit)
    assert lit.shown("version") == [VERSION]

    dkms("remove", f"panel-notebook/{VERSION}", "--all")
    assert set(modules.rglob("*.ko*")) == before
    assert list(state.glob("panel-notebook*")) == []


@cases("release, lacks", {"too-old": ("6.0.19", ""), "5.15": ("5.15.1", ""),
                          "no-drm": ("6.12.1", "CONFIG_DRM=y\n"),
                          "no-regulators": ("6.12.1", "CONFIG_REGULATOR=y\n")})
def test_dkms_passes_over_an_unfit_kernel_at_its_upgrade(build, tmp_path, release, lacks):
    dkms = Dkms(tmp_path)
    dkms("add", clone(tmp_path))
    assert_passes_over(dkms, build, release, lacks)


def test_the_package_says_when_there_are_no_headers(packages, tmp_path):
    run("dpkg-deb", "-x", packages["dkms"], tmp_path)
    run("dpkg-deb", "-e", packages["dkms"], tmp_path / "DEBIAN")
    postinst = (tmp_path / "DEBIAN/postinst").read_text()
    # What comes before would run this machine's DKMS and dpkg.
    ours = postinst[postinst.index("# In a chroot"):]
    (tmp_path / "etc").mkdir(exist_ok=True)
    (tmp_path / "etc/os-release").write_text("ID=debian\n")

    def configure():
        return run("env", f"DPKG_ROOT={tmp_path}", "sh", "-ec", ours, "postinst", "configure")

    assert f"apt install linux-headers-{os.uname().release}" in configure()
    (tmp_path / "lib/modules/6.12/build").mkdir(parents=True)
    (tmp_path / "lib/modules/6.12/build/Makefile").touch()
    assert configure() == ""
    (tmp_path / "lib/modules" / os.uname().release).mkdir()
    assert "headers are not installed" in configure()


@cases("way", {"package": "package", "clone": "clone"})
def test_both_subcommands_run_outside_the_checkout(packages, tmp_path, way):
    if way == "package":
        run("dpkg-deb", "-x", packages["tools"], tmp_path)
        command = tmp_path / "usr/bin/panel-notebook"
    else:
        command = clone(tmp_path) / "scripts/panel-notebook"
    run("dtc", "-q", "-i", TOP / "kunit/board", "-o", tmp_path / "board.dtb", "-",
        stdin=Board(XW01, external=True).device_tree())
    session(Recipe(XW01).samples(), tmp_path / "capture.sr")

    assert run(command, "--version", cwd=tmp_path) == f"panel-notebook {VERSION}\n"
    assert 'compatible = "auo,b156xw03"' in run(command, "adapt", "board.dtb", "b156xw03", "-o",
                                                "out.dtb", cwd=tmp_path)
    assert "0 broken" in run(command, "check", "capture.sr", "b156xw01", "--svg", "out.svg",
                             cwd=tmp_path)
    assert (tmp_path / "out.dtb").exists() and (tmp_path / "out.svg").exists()
