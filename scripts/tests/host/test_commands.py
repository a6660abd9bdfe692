# SPDX-License-Identifier: GPL-2.0
"""What the commands say when they cannot go on, and what they leave behind."""
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from unittest.mock import Mock

import pytest

import checkout
from panel_notebook import Failure, panels
from support import cases
from vboard import TOP, Unavailable, suite


def attempt(*command, **environment):
    done = subprocess.run(command, cwd=TOP, env={**os.environ, **environment}, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode, done.stdout
    return done.stdout


def test_missing_headers_get_one_line_that_names_the_package():
    [line] = attempt("make", "KDIR=/nonexistent").splitlines()
    assert subprocess.check_output([TOP / "scripts/headers-hint.sh"], text=True).strip() in line


def test_an_unknown_panel_lists_the_five_and_the_classes():
    said = attempt("make", "demo", "PANEL=it's b156")
    assert all(name in said for name in (*panels.PANELS, *panels.CLASSES))


@cases("arguments, words", {
    "unknown": (("SOURCE=sn65",), ("sn65dsi83", "sn65dsi86")),
    "other-link": (("SOURCE=sn65dsi86", "PANEL=b156xw01"), ("other kind of link", "g116han01")),
})
def test_a_wrong_source_lists_the_choices(arguments, words):
    said = attempt("make", "demo", *arguments)
    assert all(word in said for word in words)


@cases("name", {name: name for name in ("B156HAN02.1", "auo,b156han02", " b156han02",
                                        "AUO B156HAN02.1 HW0A")})
def test_a_panel_goes_by_its_label_or_compatible(name):
    assert panels.find(name).name == "b156han02"


def test_a_wrong_source_tree_is_named(tmp_path):
    assert f"KSRC={tmp_path} is not" in attempt("scripts/kernel.sh", "6.12", KSRC=str(tmp_path))


def test_without_apt_the_commands_name_what_is_missing(tmp_path):
    for tool in ("bash", "realpath", "dirname", "make"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    said = attempt("scripts/setup.sh", "board", PATH=str(tmp_path))
    assert "qemu-system-arm" in said and " make " not in said
    assert "KSRC=" in attempt("scripts/kernel.sh", "6.12", PATH=str(tmp_path), KSRC="",
                              CACHE=str(tmp_path / "cache"))


@cases("command", {name: name for name in ("demo", "kunit")})
def test_a_first_command_needs_no_module_that_only_the_tests_install(tmp_path, command):
    for module in ("charset_normalizer", "libfdt", "numpy", "pytest", "yaml"):
        (tmp_path / f"{module}.py").write_text("raise ImportError")
    said = attempt(sys.executable, "-m", "vboard", command, "--kernel=2.6",
                   PYTHONPATH=f"{tmp_path}:scripts", KSRC="")
    assert "Traceback" not in said and "2.6" in said, said


def test_a_user_is_told_what_sudo_will_install(tmp_path):
    for name, body in (("id", "echo 1000"), ("dpkg-query", "false"), ("apt-get", "false"),
                       ("sudo", 'echo "sudo $*"')):
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    said = subprocess.check_output(["scripts/setup.sh", "dtc"], cwd=TOP, text=True,
                                   env={"PATH": f"{tmp_path}:{os.environ['PATH']}"}).splitlines()
    assert said[0] == "Installing through sudo: device-tree-compiler"
    assert re.fullmatch("sudo .*apt-get .*install device-tree-compiler", said[-1])


@pytest.mark.parametrize("lacking", ["6.12", "6.1", "newest"])
def test_test_all_fails_without_a_kernel_unless_the_user_leaves_it_out(monkeypatch, lacking):
    def build_of(name):
        if name.partition("-")[0] == lacking:
            raise Unavailable(f"no {name}")
        return Mock()

    monkeypatch.setenv("WITHOUT", "")
    monkeypatch.setattr(suite.Build, "of", build_of)
    monkeypatch.setattr(suite, "prepare", lambda build: build)
    monkeypatch.setattr(suite, "pytest", lambda *_: Counter(passed=1))
    with pytest.raises(Unavailable, match=f"no {lacking}"):
        suite.main("test-all", "6.12", "")
    if lacking == "6.12":
        with pytest.raises(Failure, match="WITHOUT= takes newest, arm32, 6.1, debug"):
            suite.main("test-all", "6.12", "", lacking)
    else:
        assert suite.main("test-all", "6.12", "", lacking)


def test_a_download_that_fails_is_no_skip_unless_the_user_leaves_it_out(monkeypatch):
    monkeypatch.setattr(checkout, "cached", Mock(side_effect=Unavailable("no mirror")))
    for without, outcome in (("6.1", Unavailable), ("6.1 newest", pytest.skip.Exception)):
        monkeypatch.setenv("WITHOUT", without)
        with pytest.raises((Unavailable, pytest.skip.Exception)) as raised:
            checkout.fetched("source", "between")
        assert raised.type is outcome


def test_with_no_debian_source_the_way_on_is_said(tmp_path):
    """As on Ubuntu, whose apt has lists, but none from Debian."""
    (tmp_path / "apt-get").write_text('#!/bin/sh\ncase $* in *Debian*) ;; *) echo Ubuntu; esac\n')
    (tmp_path / "apt-get").chmod(0o755)
    said = attempt("scripts/fetch.sh", "userland", "arm64", CACHE=str(tmp_path), MIRROR="",
                   GUEST_ROOT="", PATH=f"{tmp_path}:{os.environ['PATH']}")
    assert "no Debian source" in said and "MIRROR=" in said and "update" not in said


def cached(folder, command):
    return ["bash", "-ec", f". scripts/cache.sh; fill() {{ {command}; }}; cached {folder} fill"]


def test_a_failed_step_leaves_no_cache(tmp_path):
    attempt(*cached(tmp_path / "entry", "touch half; false; touch whole"))
    assert not (tmp_path / "entry").exists()


@cases("how", {"interrupted": signal.SIGINT, "killed": signal.SIGKILL})
def test_a_stopped_step_is_never_trusted(tmp_path, how):
    entry = tmp_path / "entry"
    step = subprocess.Popen(
        cached(entry, "touch half; sleep 60"), cwd=TOP, start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    while not (entry / "half").exists() and step.poll() is None:
        time.sleep(0.01)
    os.killpg(step.pid, how)
    step.wait()

    subprocess.run(cached(entry, "touch whole"), cwd=TOP, check=True)
    subprocess.run(cached(entry, "touch again"), cwd=TOP, check=True)
    assert sorted(path.name for path in entry.iterdir()) == [".complete", "whole"]


@cases("error, status, calls", {"lock": ("Could not get lock /var/lib/apt/lists/lock", 0, 3),
                                "other": ("Failed to fetch", 1, 1)})
def test_setup_waits_for_a_lock_and_for_nothing_else(tmp_path, error, status, calls):
    log = tmp_path / "calls"
    fails_once = f'echo "$*" >>{log}; [ $(wc -l <{log}) -gt 1 ] || ! echo "E: {error}" >&2'
    for name, body in (("id", "echo 0"), ("dpkg-query", "false"), ("apt-get", fails_once)):
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    done = subprocess.run(["scripts/setup.sh", "dtc"], cwd=TOP, text=True, capture_output=True,
                          env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})
    assert (done.returncode, len(log.read_text().splitlines())) == (status, calls)
    assert (error in done.stderr) == bool(status)
