# SPDX-License-Identifier: GPL-2.0
"""The set-up steps of the README's commands, in a root of Debian 13."""
import os
import shutil

import pytest

from checkout import fetched
from vboard import TOP
from vboard.build import run

# apt only says what it would install, which fails for a package that this release lacks.
STEPS = """
cd /mnt
echo 'APT::Get::Simulate "true";' >/tmp/simulate
APT_CONFIG=/tmp/simulate scripts/setup.sh board test lint ship system bench >/dev/null
ls -L "$(scripts/fetch.sh userland arm64)"/*/* "$(scripts/fetch.sh dt-schema)"/usr/bin/*
"""


def test_each_package_and_file_is_there(tmp_path):
    if os.geteuid():
        pytest.skip("needs root, for a mount namespace")
    for name in ("upper/etc", "work", "root"):
        (tmp_path / name).mkdir(parents=True)
    for name in ("resolv.conf", "hosts"):
        shutil.copy(f"/etc/{name}", tmp_path / "upper/etc")
    said = run("unshare", "--mount", "sh", "-ec", """
        mount -t overlay overlay -o "lowerdir=$1,upperdir=upper,workdir=work" root
        mount --rbind /dev root/dev; mount --bind -o ro "$2" root/mnt
        exec env -u CACHE -u XDG_CACHE_HOME -u GUEST_ROOT chroot root sh -ec "$3"
        """, "sh", fetched("root", "trixie"), TOP, STEPS, cwd=tmp_path)
    assert {"busybox", "modetest", "libc.so.6", "libdrm.so.2", "dt-validate"} <= {
        line.rpartition("/")[2] for line in said.splitlines()}
