# SPDX-License-Identifier: GPL-2.0
"""panel-notebook status, on the files of a running system in a folder."""
import re

import pytest

from command import panel_notebook
from panel_notebook.status import command, machine
from panel_notebook.status.remedies import remedy_for
from support import cases
from systems import BOARD, Armbian, put
from vboard import TOP

pytestmark = pytest.mark.usefixtures("small_copy")

START = "[    0.000000] Linux version 6.12.0\n"
DEVICE = "sys/bus/platform/devices/panel"
DEBUG = "sys/kernel/debug"


@pytest.fixture
def status(tmp_path, monkeypatch, capsys):
    """A board on which all is well, less the files that are named."""
    def run(*lacking, log=START, driver="panel-notebook", more={}):
        node = tmp_path / "sys/firmware/devicetree/base/panel"
        for name, text in {
            "sys/firmware/devicetree/base/compatible": "acme,board\0",
            "sys/firmware/devicetree/base/panel/compatible": "auo,b156xw03\0",
            "proc/sys/kernel/osrelease": "6.12.0\n",
            "lib/modules/6.12.0/modules.dep": "updates/dkms/panel-notebook.ko.xz: drm.ko.xz\n",
            "sys/bus/platform/drivers/panel-notebook/uevent": "",
            "sys/bus/platform/drivers/panel-lvds/uevent": "",
            "sys/class/drm/card0-LVDS-1/status": "connected\n", f"{DEVICE}/uevent": "",
            f"{DEBUG}/devices_deferred": "",
            f"{DEBUG}/panel-notebook/panel/status": "state: video\nbrightness: 9\nmode: a\n",
            **more,
        }.items():
            if not any(part in name for part in lacking):
                put(tmp_path / name, text)
        (tmp_path / DEVICE / "of_node").symlink_to(node)
        if driver:
            (tmp_path / DEVICE / "driver").symlink_to(f"../../drivers/{driver}")
        monkeypatch.setattr(machine, "output_of", lambda *_: log)
        return command.run(machine.Machine(tmp_path)), capsys.readouterr().out
    return run


def test_a_panel_that_works_gets_status_0(status):
    code, said = status(log=START + "other panel: a word\n")
    assert code == 0 and "AUO B156XW03 at /panel" in said and "video, brightness 9" in said


UNLOADED = "drivers/panel-notebook"


@cases("lacking, options, words", {
    "no-tree": (("devicetree",), {}, "this machine has none"),
    "no-panel": (("base/panel",), {}, "install PANEL"),
    "not-rebooted": (("base/panel",), {"more": {"etc/panel-notebook.json": ""}}, "reboot."),
    "disabled": ((), {"more": {"sys/firmware/devicetree/base/panel/status": "disabled\0"}},
                 "has none of"),
    "no-module": ((UNLOADED, "modules.dep"), {"driver": ""}, "not installed for Linux 6.12.0"),
    "not-loaded": ((UNLOADED,), {"driver": ""}, "modprobe panel-notebook"),
    "waits": ((), {"driver": "", "more": {
        f"{DEBUG}/devices_deferred": "panel\tpanel-notebook: cannot get pwms\n"}},
        "waits for a provider: panel-notebook: cannot get pwms"),
    "waits-without-root": ((DEBUG,), {"driver": "", "log": "", "more": {
        f"{DEVICE}/supplier:pwm/status": "dormant\n"}}, "waits for a provider"),
    "taken": ((), {"driver": "panel-lvds"}, "panel-lvds has taken the panel"),
    "no-display": (("class/drm",), {}, "no display driver"),
    "another-display": (("LVDS",), {"more": {"sys/class/drm/card0-DP-1/status": ""}},
                        "no display driver"),
    "waits-in-silence": ((), {"driver": "", "more": {f"{DEBUG}/devices_deferred": "panel\t\n"}},
                         "waits for a provider"),
    "fails-in-silence": ((), {"driver": "", "log": START + "panel-notebook panel: probe with "
                              "driver panel-notebook failed with error -16\n"}, "error -16"),
    "complaint": ((), {"log": START + "[ 3.1] panel-notebook panel: HPD stayed low \033[2J\n"},
                  "panel-notebook install --wire hpd=none"),
})
def test_each_fault_gets_status_1_and_a_remedy(status, lacking, options, words):
    code, said = status(*lacking, **options)
    assert code == 1 and words in said and "Remedy:" in said and "\033" not in said


@cases("lacking, log, words", {"no-debugfs": ((DEBUG,), START, "needs root"),
                               "no-log": ((), "", "needs root"),
                               "log-wrapped": ((), "[ 9000.0] late\n", "lost its start")})
def test_what_cannot_be_seen_is_not_called_good(status, lacking, log, words):
    code, said = status(*lacking, log=log)
    assert code == 2 and words in said and "bound to panel" in said
    assert re.search(r": +cannot tell", said)


def test_every_message_of_the_driver_has_a_remedy():
    source = "".join(path.read_text() for path in TOP.glob("drivers/*.c"))
    formats = re.findall(r'dev_\w+\([^;"]*"((?:[^"\\]|\\.)*)\\n"', source)
    assert len(formats) > 15
    assert [text for text in formats
            if not remedy_for(re.sub(r"%[0-9l]*(?:pe|[a-z])", "1", text))] == []


@cases("name, text, words", {
    "well": ("boot/unrelated", "", ""),
    "stock-tree": ("boot/armbianEnv.txt", f"fdtfile={BOARD}", "none of this driver's panels"),
    "another-board": ("boot/armbianEnv.txt", "fdtfile=other.dtb", "now name other.dtb"),
    "no-initramfs": ("boot/uInitrd", None, "/boot/uInitrd is missing"),
    "no-tree": ("boot/panel-notebook.dtb", None, "/boot/panel-notebook.dtb is missing"),
    "damaged-tree": ("boot/panel-notebook.dtb", "", "is empty"),
    "no-module": ("lib/modules/6.13.0/updates/dkms/panel-notebook.ko.xz", None, "the module"),
    "no-choice": ("etc/panel-notebook.json", None, "is gone"),
    "stale": ("etc/panel-notebook.json",
              '{"format": 1, "panel": "b156xw01", "board": "%s"}' % BOARD, "is not what"),
})
def test_a_panel_that_works_now_gets_status_1_if_the_next_boot_is_dark(status, tmp_path, name, text,
                                                                       words):
    Armbian(tmp_path).add_kernel("6.13.0")
    assert panel_notebook("install", "b156xw03", "--root", tmp_path).status == 0
    put(tmp_path / name, text) if text is not None else (tmp_path / name).unlink()
    code, said = status(more={"sys/firmware/devicetree/base/compatible": "test,board\0"})
    assert code == bool(words) and words in said and "Next boot:" in said


def test_after_uninstall_the_next_boot_is_dark(status, tmp_path):
    Armbian(tmp_path)
    code, said = status()
    assert code == 1 and f"/boot/dtb-6.12.0/{BOARD}" in said
