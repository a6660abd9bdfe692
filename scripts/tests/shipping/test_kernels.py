# SPDX-License-Identifier: GPL-2.0
"""Building on kernels as users have them."""
import platform
import re
import shutil
import subprocess

import pytest

from checkout import clone, fetched
from panel_notebook import Failure
from support import CYCLE, HAN02, MODESET, XW03, assert_clean, cases, version
from vboard import TOP, guest
from vboard.board import Board
from vboard.build import CROSS, Build, run


@pytest.fixture
def tree(tmp_path):
    """What a user needs to build, and no more."""
    for pattern in ("Kbuild", "Makefile", "dkms.conf", "drivers/**/*.[ch]", "drivers/*.mk"):
        for path in TOP.glob(pattern):
            copy = tmp_path / "tree" / path.relative_to(TOP)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, copy)
    return tmp_path / "tree"


def files(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


def test_the_manuals_commands_load_the_module_against_debians_headers(tmp_path):
    """In a scratch root, where modprobe says what it would load. Real boards take 6.12's."""
    if platform.machine() != "x86_64":
        pytest.skip("needs an amd64 compiler")
    headers, root = fetched("headers", "6.1", "amd64"), tmp_path / "root"
    release = (headers / "include/generated/utsrelease.h").read_text().split('"')[1]
    (root / "lib/modules" / release).mkdir(parents=True)
    for name in ("modules.order", "modules.builtin", "modules.builtin.modinfo"):
        (root / "lib/modules" / release / name).touch()

    blocks = re.findall(r"(?s)```sh\n(.*?)```",
                        (TOP / "Documentation/install.md").read_text())
    [lines] = [block for block in blocks if "modprobe" in block]
    said = run("env", f"KDIR={headers}", f"INSTALL_MOD_PATH={root}", "W=1", "bash", "-ec", f"""
        sudo() {{ "$@"; }}; apt() {{ :; }}
        modprobe() {{ command modprobe -d {root} -S {release} --show-depends "$@"; }}
        {lines}""", cwd=clone(tmp_path))
    [module] = root.glob(f"lib/modules/{release}/*/panel-notebook.ko*")
    assert said.splitlines()[-1].split() == ["insmod", str(module)]
    assert "warning:" not in said


def test_it_builds_on_a_kernel_between_those_that_run(tree, tmp_path):
    """Objects only, as a kernel that is just prepared has no symbols to link against."""
    source, kernel = fetched("source", "between"), tmp_path / "kernel"
    options = tmp_path / "options"
    options.write_text("".join((TOP / f"kunit/configs/{name}.config").read_text()
                               for name in ("base", "board", "edp")))
    for target in ("allnoconfig", "modules_prepare"):
        run("make", "-s", "-j2", "-C", source, f"O={kernel}", *CROSS,
            f"KCONFIG_ALLCONFIG={options}", target)
    assert run("make", "-s", "-j2", "-C", kernel, f"M={tree}", *CROSS, "W=1",
               "panel-notebook.o") == ""
    assert "dp_aux_dp_driver" in run("aarch64-linux-gnu-nm", tree / "panel-notebook.o")


def test_kbuilds_conventions_and_the_make_lines_of_buildroot_and_yocto(build, tree, tmp_path):
    """The last two as pkg-kernel-module.mk and module.bbclass give them, on the same objects."""
    sources = files(tree)
    run("make", "-j2", "-C", build.kernel, f"M={tree}", *CROSS)
    assert list(tree.rglob("*.ko")) == [tree / "panel-notebook.ko"]

    run("make", "modules_install", f"KERNEL_SRC={build.kernel}", f"INSTALL_MOD_PATH={tmp_path}",
        *CROSS, cwd=tree)
    [module] = tmp_path.glob(f"lib/modules/{build.release}/*/panel-notebook.ko")
    assert run("modinfo", "-F", "version", module).strip() == version()

    cc = "aarch64-linux-gnu-"
    (tree / "panel-notebook.ko").unlink()
    for target in ("modules", "modules_install"):
        run("make", "-j2", "-C", build.kernel, "HOSTCC=gcc", "ARCH=arm64", "KCFLAGS=", "WERROR=0",
            f"INSTALL_MOD_PATH={tmp_path}/buildroot", f"CROSS_COMPILE={cc}", "INSTALL_MOD_STRIP=1",
            "REGENERATE_PARSERS=1", "DEPMOD=true", f"PWD={tree}/.",
            f"M={tree}/.", target)
    assert len([*tmp_path.glob(f"buildroot/lib/modules/{build.release}/*/panel-notebook.ko")]) == 1

    for name in ("panel-notebook.ko", "Module.symvers"):
        (tree / name).unlink()
    both = ("env", *CROSS, "make", "-j2", f"KERNEL_SRC={build.source}", f"O={build.kernel}",
            f"CC={cc}gcc", f"LD={cc}ld", f"OBJCOPY={cc}objcopy", f"STRIP={cc}strip",
            "KBUILD_EXTRA_SYMBOLS=")
    run(*both, f"KERNEL_PATH={build.source}", f"KERNEL_VERSION={build.release}", f"AR={cc}ar",
        cwd=tree)
    run(*both, "DEPMOD=echo", f"MODLIB={tmp_path}/yocto", "modules_install", cwd=tree)
    assert len([*tmp_path.glob("yocto/*/panel-notebook.ko")]) == 1
    assert (tree / "Module.symvers").exists()

    run("make", "clean", f"KERNELDIR={build.kernel}", *CROSS, cwd=tree)
    assert files(tree) == sources


@cases("flags, named", {
    "too-old": (("VERSION=5", "PATCHLEVEL=15"), "needs Linux 6.1 or later, and this is 5.15"),
    "no-option": (("CONFIG_REGULATOR=", "CONFIG_OF="), "with CONFIG_REGULATOR CONFIG_OF"),
})
def test_an_unfit_kernel_is_named(build, tree, flags, named):
    """Kbuild reads these as make variables, so the command line can stand in."""
    with pytest.raises(Failure, match=named):
        run("make", f"KDIR={build.kernel}", *CROSS, *flags, cwd=tree)
    assert not list(tree.rglob("*.o"))


def test_it_runs_on_a_kernel_without_the_dp_helpers(folder):
    build = Build.of("lvds-only")
    assert not build.has("DRM_DISPLAY_DP_HELPER") and not build.has("DRM_DISPLAY_DP_AUX_BUS")
    build.make_guest()
    assert b"dp_" not in subprocess.check_output(["aarch64-linux-gnu-nm", "-u", build.module])

    assert_clean(guest.boot(build, Board(XW03, ddc=True), MODESET + "client_stop", folder))
    as_edp = Board(XW03, overrides=f'&panel {{ compatible = "{HAN02.compatible}"; }};')
    assert guest.boot(build, as_edp, CYCLE, folder).trace.rises("bl_en")
