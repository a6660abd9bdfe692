# SPDX-License-Identifier: GPL-2.0
import os
import shutil
import subprocess

import pytest

from checkout import clone, fetched
from vboard import TOP
from vboard.build import run

pytest.register_assert_rewrite("roots")

FIRST_RELEASE = "3a4ea08"


def built(checkout):
    return [checkout / name for name in run("make", "-s", "deb", cwd=checkout).splitlines()[-2:]]


@pytest.fixture(scope="session")
def our_packages(tmp_path_factory):
    return built(clone(tmp_path_factory.mktemp("ours")))


@pytest.fixture(scope="session")
def first_release(tmp_path_factory):
    """Its checkout, and its packages."""
    folder = tmp_path_factory.mktemp("first")
    if subprocess.run(["git", "-C", TOP, "archive", "-o", folder / "all.tar", FIRST_RELEASE],
                      capture_output=True).returncode:
        pytest.skip(f"needs commit {FIRST_RELEASE} in the checkout's history")
    run("tar", "-xf", "all.tar", "--one-top-level=checkout", cwd=folder)
    return folder / "checkout", built(folder / "checkout")


@pytest.fixture
def start(tmp_path, our_packages):
    """start("12-armbian") gives a root of that Debian that boots that way, and its first kernel."""
    from roots import Root
    roots = []

    def started(system, packages=our_packages, install=True):
        if os.geteuid() or subprocess.run(["unshare", "--mount", "true"]).returncode:
            pytest.skip("needs root, and a mount namespace")
        debian, way = system.split("-", 1)
        root = Root(fetched("root", {"12": "bookworm", "13": "trixie"}[debian]), tmp_path, way)
        roots.append(root)
        root.ours, kernel = root.copy(*our_packages), root.kernel("6.1.0")
        root.apt(*kernel.bootable, kernel.headers, *root.copy(*packages))
        if install:
            root.sh("panel-notebook install b156xw03")
        return root, kernel

    yield started
    for root in roots:
        root.close()
    shutil.rmtree(tmp_path)
