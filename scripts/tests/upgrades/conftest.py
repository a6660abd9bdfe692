# SPDX-License-Identifier: GPL-2.0
import os
import shutil
import subprocess
from functools import cache

import pytest

from checkout import clone
from vboard import TOP
from vboard.build import run

pytest.register_assert_rewrite("roots")

RELEASES = {"0.1.0": "3a4ea08", "0.2.0": "3a05f67"}


def built(checkout):
    return [checkout / name for name in run("make", "-s", "deb", cwd=checkout).splitlines()[-2:]]


@pytest.fixture(scope="session")
def our_packages(tmp_path_factory):
    return built(clone(tmp_path_factory.mktemp("ours")))


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    """release("0.1.0") gives its checkout, and its packages."""
    @cache
    def released(version):
        folder, commit = tmp_path_factory.mktemp("release"), RELEASES[version]
        if subprocess.run(["git", "-C", TOP, "archive", "-o", folder / "all.tar", commit],
                          capture_output=True).returncode:
            pytest.skip(f"needs commit {commit} in the checkout's history")
        run("tar", "-xf", "all.tar", "--one-top-level=checkout", cwd=folder)
        return folder / "checkout", built(folder / "checkout")
    return released


@pytest.fixture
def start(tmp_path, our_packages):
    """start("12-armbian") gives a root of that Debian with that layout, and its first kernel."""
    from roots import Root
    roots = []

    def started(system, packages=our_packages, install=True):
        if os.geteuid() or subprocess.run(["unshare", "--mount", "true"]).returncode:
            pytest.skip("needs root, and a mount namespace")
        roots.append(root := Root(system, tmp_path))
        root.ours, kernel = root.copy(*our_packages), root.first_kernel()
        root.apt(kernel.bootable, kernel.headers, root.copy(*packages))
        if install:
            root.sh("panel-notebook install b156xw03")
        return root, kernel

    yield started
    for root in roots:
        root.close()
    shutil.rmtree(tmp_path)
