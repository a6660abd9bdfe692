# SPDX-License-Identifier: GPL-2.0
"""The project as a user gets it, and a kernel's headers as Debian ships them."""
import os
import shutil

import pytest

from vboard import TOP
from vboard.build import cached, run

KERNEL_OF = {"between": "newest", "armmp": "arm32"}


def clone(tmp_path):
    """Of the working tree, so that what is not yet committed is tested too."""
    origin = tmp_path / "origin"
    shutil.copytree(TOP, origin, ignore=shutil.ignore_patterns(".git", "build", "__pycache__"))
    run("git", "init", "-q", origin)
    run("git", "add", "-A", cwd=origin)
    run("git", "-c", "user.name=test", "-c", "user.email=test@panel-notebook.invalid",
        "-c", "commit.gpgsign=false", "commit", "-qm", "test", cwd=origin)
    run("git", "clone", "-q", f"file://{origin}", tmp_path / "clone")
    return tmp_path / "clone"


def fetched(*what):
    """What cannot be had fails the test, unless WITHOUT= has left its kernel out."""
    for kernel in {KERNEL_OF.get(word, word) for word in what} & {
            *os.environ.get("WITHOUT", "").split()}:
        pytest.skip(f"WITHOUT= leaves {kernel} out")
    return cached("fetch.sh", *what)
