# SPDX-License-Identifier: GPL-2.0
"""From the package, and from a clone, to a lit panel; in a scratch tree and root."""
import shutil
import subprocess

from support import HAN02, XW03, assert_clean, cases, version
from vboard import TOP
from vboard.board import Board
from vboard.build import CROSS, run

VERSION = version()


def clone(tmp_path):
    """Of the working tree, so that what is not yet committed is tested too."""
    origin = tmp_path / "origin"
    shutil.copytree(TOP, origin, ignore=shutil.ignore_patterns(".git", "build"))
    run("git", "init", "-q", origin)
    run("git", "add", "-A", cwd=origin)
    run("git", "-c", "user.name=test", "-c", "user.email=test@panel-notebook.invalid",
        "-c", "commit.gpgsign=false", "commit", "-qm", "test", cwd=origin)
    run("git", "clone", "-q", f"file://{origin}", tmp_path / "clone")
    return tmp_path / "clone"


def package(tmp_path):
    tree = clone(tmp_path)
    return tree / run("make", "-s", "deb", cwd=tree).splitlines()[-1]


def test_the_package_is_clean_and_whole(tmp_path):
    deb = package(tmp_path)
    assert run("lintian", "--allow-root", "--fail-on", "error,warning", deb) == ""
    assert run("dpkg-deb", "-f", deb, "Version").strip() == VERSION

    contents = run("dpkg-deb", "-c", deb)
    wanted = [f"src/panel-notebook-{VERSION}/dkms.conf", "panel-notebook.yaml"]
    wanted += [f"{path.stem}.dtbo" for path in TOP.glob("dt-bindings/*.dtso")]
    wanted += [f"Documentation/{path.name}\n" for path in TOP.glob("Documentation/*")]
    assert [name for name in wanted if name not in contents] == []


@cases("way, board", {"package": ("package", Board(XW03)), "clone": ("clone", Board(HAN02))})
def test_dkms_builds_a_module_that_lights_a_panel(build, boot, tmp_path, way, board):
    root, state = tmp_path / "root", tmp_path / "dkms"
    modules = root / "lib/modules" / build.release
    for folder in (modules, state, root / "usr/src"):
        folder.mkdir(parents=True)
    # The guest's own modules, less the one under test.
    for module in (build.folder / "root/lib/modules" / build.release).glob("*.ko"):
        if module.name != "panel-notebook.ko":
            shutil.copy(module, modules)
    before = set(modules.rglob("*.ko*"))

    def dkms(*args):
        done = subprocess.run(
            ["env", *CROSS, "dkms", *args, "--dkmstree", state, "--sourcetree", root / "usr/src",
             "--installtree", root / "lib/modules", "--no-depmod"],
            text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert not done.returncode, done.stdout
        return done.stdout

    if way == "package":
        run("dpkg-deb", "-x", package(tmp_path), root)
        dkms("add", f"panel-notebook/{VERSION}")
    else:
        dkms("add", clone(tmp_path))
    dkms("install", f"panel-notebook/{VERSION}", "-k", build.release, "-a", "aarch64",
         "--kernelsourcedir", build.kernel)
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
