# SPDX-License-Identifier: GPL-2.0
import hashlib
import os
import re
from pathlib import Path

import pytest

from panel_notebook.install import hooks
from vboard import guest
from vboard.build import Build

pytest.register_assert_rewrite("support")

ABOUT_WAITS = (r"test_(backlight|boot|edp|pwm|sequence|sleep|sources)\.py|_while_lit|"
               "no_driver_ended")
# Those that also lean on the kernel's locks, its other drivers or its order of sleeping; the demo;
# and the proof that a run can fail.
NEAR_THE_KERNEL = ("lockdep|at_the_floor|sysfs|external_backlight|cannot_be_read|taken_over|reload|"
                   "shared_rail|lingers|dead_panel|sn65dsi8|load_a_module|learns_the_link|"
                   "rotation|suspend|loses_its_registers|_while_lit|demo_exercises|bad_guest")


def pytest_addoption(parser):
    parser.addoption("--kernel", type=Path, help="the kernel's build folder")
    parser.addoption("--build", type=Path, help="the modules' build folder")


def pytest_configure(config):
    """Sanitizers slow the code between two waits, by up to this many ms."""
    kernel = config.getoption("kernel", None)
    slow = kernel and Build(kernel, config.getoption("build")).has("KASAN")
    os.environ["VBOARD_OVERHEAD_MS"] = "5" if slow else "0"


def mark_waits(items):
    """A test that is near the kernel keeps its first case for each order of resuming unmarked."""
    seen = set()
    for item in items:
        order = item.callspec.params.get("first", "") if hasattr(item, "callspec") else ""
        name = f"{item.nodeid.partition('[')[0]} {order}"
        if re.search(ABOUT_WAITS, name) and (name in seen or not re.search(NEAR_THE_KERNEL, name)):
            item.add_marker("waits")
        if not any(map(item.get_closest_marker, ("repeats", "once"))):
            seen.add(name)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The longest first, so that no core idles at the end."""
    mark_waits(items)
    longest = ("hundred|in_turn|every_mainline|kernel_tree|nearly_every|each_overlay|dkms_builds|"
               "hibernation")
    items.sort(key=lambda item: not re.search(longest, item.nodeid))


@pytest.fixture(scope="session")
def build(pytestconfig):
    if not pytestconfig.getoption("kernel", None):
        pytest.skip("needs a built kernel: make test")
    return Build(pytestconfig.getoption("kernel"), pytestconfig.getoption("build"))


@pytest.fixture
def small_copy(monkeypatch):
    """Copying the command's hundred files takes most of an install's time."""
    monkeypatch.setattr(hooks, "library_files", lambda: {"panel-notebook": b""})


@pytest.fixture
def folder(build, request):
    """Where this test's log, device tree and VCD stay."""
    digest = hashlib.sha256(request.node.nodeid.encode()).hexdigest()[:6]
    return build.folder / "runs" / (re.sub(r"\W+", "-", request.node.name)[:100] + digest)


@pytest.fixture
def boot(build, folder):
    return lambda board, scenario, **options: guest.boot(build, board, scenario, folder, **options)
