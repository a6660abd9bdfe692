# SPDX-License-Identifier: GPL-2.0
"""The driver inside a kernel's source."""
import os
import re
import shutil
import sys

from panel_notebook.datasheets import PANELS
from support import HAN02, assert_clean
from vboard import TOP, guest
from vboard.board import Board
from vboard.build import CROSS, Build, copy_sources, run

FOLDER = "drivers/gpu/drm/panel/notebook"


def snapshot(source):
    return {path: path.read_bytes() for folder in ("drivers/gpu/drm/panel",
                                                   "Documentation/devicetree/bindings/display")
            for path in (source / folder).rglob("*") if path.is_file()}


def borrow_objects(build, source, kernel):
    """The board's kernel differs only in DRM, so most of its objects serve."""
    # A stamp of another configuration's option would outdate each file that names it.
    shutil.rmtree(kernel / "include")
    run("cp", "-a", f"{build.kernel}/.", kernel)
    old = re.compile(b"|".join(re.escape(os.fsencode(path)) + rb"\b"
                               for path in (build.source, build.kernel.resolve())))
    for record in kernel.rglob(".*.cmd"):
        record.write_bytes(old.sub(lambda found: os.fsencode(
            source if found[0] == os.fsencode(build.source) else kernel), record.read_bytes()))


def test_in_a_kernel_tree_it_builds_both_ways_passes_kunit_and_lights_a_panel(
        build, folder, tmp_path_factory):
    # On the cache's file system, so that links can stand in for a copy.
    scratch = build.kernel.resolve().with_name(f"in-tree-{os.getpid()}")
    try:
        scratch.mkdir()
        check_in(scratch, build, folder, tmp_path_factory.mktemp("modules"))
    finally:
        shutil.rmtree(scratch)


def check_in(scratch, build, folder, modules):
    source, kernel = scratch / "linux", scratch / "build"
    if os.stat(scratch).st_dev == os.stat(build.source).st_dev:
        run("cp", "-al", build.source, source)
    else:
        run("cp", "-a", build.source, source)
    original = snapshot(build.source)

    run("make", "in-tree", f"KSRC={source}", cwd=TOP)
    once = snapshot(source)
    run("make", "in-tree", f"KSRC={source}", cwd=TOP)
    assert snapshot(source) == once
    assert snapshot(build.source) == original
    assert [path for path in once if path.name == "panel-notebook.yaml"]

    def kunit(command):
        return run(sys.executable, "-B", "tools/testing/kunit/kunit.py", command, "--arch=arm64",
                   "--cross_compile=aarch64-linux-gnu-", f"--kunitconfig={FOLDER}/kunit",
                   f"--build_dir={kernel}", "--make_options=PAHOLE=none", cwd=source)

    def configure(*options):
        run(source / "scripts/config", "--file", kernel / ".config", *options)
        make("olddefconfig")

    def make(*targets):
        said = run("make", "-s", f"-j{os.cpu_count()}", "-C", source, f"O={kernel}", *CROSS,
                   "PAHOLE=none", *targets)
        assert said == ""

    # From nothing, this fails unless Kconfig can meet every line of .kunitconfig.
    kunit("config")
    borrow_objects(build, source, kernel)

    configure("-m", "DRM_PANEL_NOTEBOOK", "-m", "DRM_PANEL_NOTEBOOK_KUNIT_TEST")
    make("Image", "modules")
    assert "auo,b156xw01" in run("modinfo", kernel / FOLDER / "panel-notebook.ko")
    assert "alias" not in run("modinfo", kernel / FOLDER / "kunit/panel-notebook-test.ko")

    configure("-e", "DRM_PANEL_NOTEBOOK", "-e", "DRM_PANEL_NOTEBOOK_KUNIT_TEST",
              "-e", "SERIAL_AMBA_PL010", "-e", "SERIAL_AMBA_PL010_CONSOLE")
    [(ran, passed)] = re.findall(r"Ran (\d+) tests: passed: (\d+)", kunit("run"))
    assert int(ran) == int(passed) > 15 * len(PANELS)

    built_in = Build(kernel, modules)
    copy_sources(modules)
    built_in.make_guest()
    lit = guest.boot(built_in, Board(HAN02), """
        rm /lib/modules/*/panel-notebook.ko
        sleep 1; load_display; client_start; client_stop
        show modules cat /proc/modules""", folder, kernel_args="kunit.enable=0")
    assert_clean(lit)
    assert lit.shown("modules") and "panel_notebook" not in str(lit.shown("modules"))
