# SPDX-License-Identifier: GPL-2.0
"""Building on kernels as users have them."""
import platform
import shutil
import subprocess

import pytest

from panel_notebook import Failure
from support import CYCLE, HAN02, MODESET, XW03, assert_clean, cases, version
from vboard import TOP, Unavailable, guest
from vboard.board import Board
from vboard.build import CROSS, Build, cached, run


@pytest.fixture
def tree(tmp_path):
    """What a user needs to build, and no more."""
    (tmp_path / "tree/drivers").mkdir(parents=True)
    for pattern in ("Kbuild", "Makefile", "dkms.conf", "drivers/*.[ch]", "drivers/*.mk"):
        for path in TOP.glob(pattern):
            shutil.copy(path, tmp_path / "tree" / path.relative_to(TOP))
    return tmp_path / "tree"


def files(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


def headers_of(package, arch):
    try:
        return cached("fetch.sh", "headers", package, arch)
    except Unavailable as reason:
        pytest.skip(str(reason))


def assert_builds(tree, kdir, *flags):
    said = run("make", "-s", "-j2", f"KDIR={kdir}", "W=1", *flags, cwd=tree)
    # 6.1's package has no vmlinux, from which alone BTF can be made.
    assert [line for line in said.splitlines() if "Skipping BTF" not in line] == []
    assert "auo,b156xw01" in run("modinfo", tree / "panel-notebook.ko")


@pytest.mark.parametrize("package", ["linux-headers-amd64", "linux-headers-6.12-amd64"])
def test_it_builds_against_debians_headers(tree, package):
    if platform.machine() != "x86_64":
        pytest.skip("needs an amd64 compiler")
    assert_builds(tree, headers_of(package, "amd64"))


def test_it_links_for_32_bit_arm(build, tree, tmp_path):
    """Against the symbols of Debian's armmp kernel, whose own modpost cannot cross-build."""
    symbols = headers_of("linux-headers-6.12-armmp", "armhf") / "Module.symvers"
    cross = ("ARCH=arm", "CROSS_COMPILE=arm-linux-gnueabihf-")
    kernel = tmp_path / "kernel"
    options = tmp_path / "arm.config"
    options.write_text((TOP / "kunit/.kunitconfig").read_text() + "".join(
        f"CONFIG_{option}=y\n" for option in (
            "MMU", "ARCH_MULTIPLATFORM", "ARCH_MULTI_V7", "AEABI", "SMP", "PRINTK", "SYSFS",
            "DEBUG_FS", "SUSPEND", "DRM_PANEL_EDP")))
    for target in ("allnoconfig", "modules_prepare"):
        run("make", "-s", "-j2", "-C", build.source, f"O={kernel}", *cross,
            f"KCONFIG_ALLCONFIG={options}", target)
    shutil.copy(symbols, kernel)

    assert_builds(tree, kernel, *cross)
    assert "elf32-littlearm" in run("arm-linux-gnueabihf-objdump", "-f", tree / "panel-notebook.ko")


def test_kbuilds_conventions(build, tree, tmp_path):
    sources = files(tree)
    run("make", "-j2", "-C", build.kernel, f"M={tree}", *CROSS)
    assert list(tree.rglob("*.ko")) == [tree / "panel-notebook.ko"]

    run("make", "modules_install", f"KERNEL_SRC={build.kernel}", f"INSTALL_MOD_PATH={tmp_path}",
        *CROSS, cwd=tree)
    [module] = tmp_path.glob(f"lib/modules/{build.release}/*/panel-notebook.ko")
    assert run("modinfo", "-F", "version", module).strip() == version()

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
