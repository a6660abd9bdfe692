# SPDX-License-Identifier: GPL-2.0
"""The project as a user gets it, and a kernel's headers as Debian ships them."""
import shutil

import pytest

from vboard import TOP, Unavailable
from vboard.build import cached, run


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


def fetched(*what):
    try:
        return cached("fetch.sh", *what)
    except Unavailable as reason:
        pytest.skip(str(reason))
