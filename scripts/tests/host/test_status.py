# SPDX-License-Identifier: GPL-2.0
"""panel-notebook status, on the files of a running system in a folder."""
import re

import pytest

from command import panel_notebook
from panel_notebook.status import clock, command, machine
from panel_notebook.status import log as kernel_log
from panel_notebook.status.remedies import remedy_for
from support import cases
from systems import BOARD, Armbian, put
from vboard import TOP, made_up

pytestmark = pytest.mark.usefixtures("small_copy")

START = "<5>[    0.000000] Linux version 6.12.0\n"
DEVICE = "sys/bus/platform/devices/panel"
BASE = "sys/firmware/devicetree/base"
LIT = "state: video\nwas lit: yes\npwms: on\n"
DEBUG = "sys/kernel/debug"


@pytest.fixture
def status(tmp_path, monkeypatch, capsys):
    """A board on which all is well, less the files that are named."""
    def run(*lacking, log=START, journal="", driver="panel-notebook", more={}, verbose=False):
        node = tmp_path / "sys/firmware/devicetree/base/panel"
        for name, text in {
            "sys/firmware/devicetree/base/compatible": "acme,board\0",
            "sys/firmware/devicetree/base/panel/compatible": "auo,b156xw03\0",
            "proc/sys/kernel/osrelease": "6.12.0\n",
            "lib/modules/6.12.0/modules.dep": "updates/dkms/panel-notebook.ko.xz: drm.ko.xz\n",
            "sys/bus/platform/drivers/panel-notebook/uevent": "",
            "sys/bus/platform/drivers/panel-lvds/uevent": "",
            "sys/class/drm/card0-LVDS-1/status": "connected\n", f"{DEVICE}/uevent": "",
            "sys/class/drm/card0-LVDS-1/modes": "1366x768\n",
            f"{DEBUG}/devices_deferred": "",
            f"{DEBUG}/panel-notebook/panel/status": f"{LIT}brightness: 9\nmode: a\n",
            **more,
        }.items():
            if not any(part in name for part in lacking):
                put(tmp_path / name, text)
        (tmp_path / DEVICE / "of_node").symlink_to(node)
        if (tmp_path / BASE / "source").exists():
            (tmp_path / "sys/bus/i2c/devices/0-002c/of_node").symlink_to(tmp_path / BASE / "source")
        if driver:
            (tmp_path / DEVICE / "driver").symlink_to(f"../../drivers/{driver}")
        monkeypatch.setattr(kernel_log, "output_of", lambda *_: log)
        monkeypatch.setattr(machine, "output_of", lambda *_: journal)
        return command.run(machine.Machine(tmp_path), verbose, "1.2"), capsys.readouterr().out
    return run


def test_a_panel_that_works_gets_status_0(status):
    code, said = status(log=START + "<3>other panel: a word\n<7>panel-notebook panel: state video\n"
                        "<12>panel-notebook panel: as a program wrote it\n")
    assert code == 0 and "AUO B156XW03 at /panel" in said and "video, brightness 9" in said


def test_a_classes_figures_are_told_from_its_assumed_ones(status):
    code, said = status(more={f"{BASE}/panel/compatible": "panel-notebook-lvds\0",
                              f"{BASE}/panel/vdd-to-video-ms": "\0\0\0\1\0\0\0\x50"})
    assert code == 0 and "Limits:    given: vdd-to-video-ms=1,80\n" in said
    assert re.search("Assumed:   vdd-rise-ms=10 video-to-backlight-ms=200 ", said)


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
    "fails-in-silence": ((), {"driver": "", "log": START + "<3>panel-notebook panel: probe with "
                              "driver panel-notebook failed with error -16\n"}, "error -16"),
    "complaint": ((), {"log": START + "<3>[3.1] panel-notebook panel: HPD stayed low \033[2J\n"},
                  "panel-notebook install --wire hpd=none"),
})
def test_each_fault_gets_status_1_and_a_remedy(status, lacking, options, words):
    code, said = status(*lacking, **options)
    assert code == 1 and words in said and "Remedy:" in said and "\033" not in said


@cases("lacking, log, words", {"no-debugfs": ((DEBUG,), START, "needs root"),
                               "no-log": ((), "", "needs root"),
                               "log-wrapped": ((), "<6>[ 9000.0] late\n", "lost its start")})
def test_what_cannot_be_seen_is_not_called_good(status, lacking, log, words):
    code, said = status(*lacking, log=log)
    assert code == 2 and words in said and "bound to panel" in said
    assert re.search(r": +cannot tell", said)


def test_the_journal_stands_in_for_a_log_that_has_lost_its_start(status):
    code, said = status(log="<6>late\n", journal='{"PRIORITY": "5", "MESSAGE": "Linux version"}\n'
                        '{"PRIORITY": "3", "MESSAGE": "panel-notebook panel: cannot read HPD"}\n'
                        '{"PRIORITY": "3", "MESSAGE": [255]}\n')
    assert code == 1 and "Complaint: cannot read HPD" in said and "cannot tell" not in said


def behind(compatible, **more):
    """The files of a source that feeds the panel."""
    return {f"{BASE}/panel/port/endpoint/remote-endpoint": "\0\0\0\1",
            f"{BASE}/source/compatible": f"{compatible}\0",
            f"{BASE}/source/ports/port@1/endpoint/phandle": "\0\0\0\1",
            "sys/bus/i2c/devices/0-002c/uevent": "",
            **{f"{BASE}/source/{name.replace('_', '-')}": text for name, text in more.items()}}


@cases("line, code, words", {
    "a-warning": ("<4>x 0-002c: supply vcc not found", 0, "Note:      0-002c: supply vcc"),
    "a-deferral": ("<3>x 0-002c: failed to attach: -517", 0, "no complaint from 0-002c"),
    "another-device": ("<3>x 0-0030: failed to lock PLL", 0, "no complaint from 0-002c"),
    "an-unknown-error": ("<3>x 0-002c: odd", 2, "may or may not spoil the picture: 0-002c: odd"),
    "training": ("<3>x 0-002c: [drm] *ERROR* Link training failed", 1, "check the cable"),
    "no-device": ("<3>[drm:enable [anx]] *ERROR* Failed", 2, "the picture: [drm:enable"),
    "called-twice": ("<4>panel-notebook panel: Skipping disable of already disabled panel", 0,
                     "Note:"),
    "a-corrected-period": ("<4>panel-notebook panel: pwms: period 9 ns is outside 1 to 2 Hz, "
                           "using 90 ns", 0, "Note:"),
    "an-illegal-period": ("<4>panel-notebook panel: pwms: period 9 ns is outside 1 to 2 Hz, "
                          "using 9 ns", 1, "Complaint: pwms"),
})
def test_a_message_counts_by_its_device_and_its_weight(status, line, code, words):
    found, said = status(log=f"{START}{line}\n", more=behind("ti,sn65dsi83"))
    assert found == code and words in said


def test_an_allwinners_clock_is_known_by_its_name(status):
    """In Linux 6.1's summary, which names no users."""
    code, said = status(more={
        **behind("allwinner,sun50i-a64-tcon-lcd", clock_output_names="tcon-pixel-clock\0"),
        f"{DEBUG}/clk/clk_summary": "  tcon-pixel-clock  1  1  1  84857142  0  0  50000  Y\n"})
    assert code == 1 and "84.8571 MHz on tcon-pixel-clock" in said


@cases("aliases, code, words", {
    "missing": ("alias of:N*T*Cacme,thingC* thing\n", 1, "build the driver for CONFIG_DRM_TI_"),
    "there": ("alias of:N*T*Cti,sn65dsi83C* ti_sn65dsi83\n", 0, "though this kernel has one"),
    "no-lists": ("", 0, "cannot tell whether Linux 6.12.0 has a driver"),
})
def test_a_source_with_no_driver_is_looked_up(status, aliases, code, words):
    found, said = status(more={**behind("ti,sn65dsi83"),
                               "lib/modules/6.12.0/modules.alias": aliases})
    assert found == code and words in said


def test_two_clocks_of_which_one_is_illegal_cannot_tell(status):
    code, said = status(more={**behind("rockchip,rk3288-lvds"), f"{DEBUG}/clk/clk_summary": "".join(
        f" dclk{hz} 1 1 0 {hz}000000 0 0 50000 Y 0-002c dclk_vop\n" for hz in (70, 148))})
    assert code == 2 and "70 MHz on dclk70 or 148 MHz on dclk148" in said


@pytest.mark.parametrize("connectors, code", [((), 1), (("HDMI-A-1",), 2)])
def test_a_cards_error_is_the_panels_only_if_it_has_no_other_output(status, connectors, code):
    """No port links this panel, as on a Tegra."""
    found, said = status(log=START + "<3>tegra device: [drm] *ERROR* flip_done timed out\n", more={
        "sys/class/drm/card0/device/uevent": "",
        **{f"sys/class/drm/card0-{name}/status": "" for name in connectors}})
    assert found == code and "flip_done" in said


@pytest.mark.parametrize("state, level, power, code", [
    ("video", 5, 0, 0), ("video", 5, 4, 1), ("off", 5, 4, 0), ("off", 0, 4, 2)])
def test_another_drivers_backlight_is_read(status, tmp_path, state, level, power, code):
    light = "sys/bus/platform/devices/light"
    put(tmp_path / light / "backlight/light/brightness", f"{level}\n")
    (tmp_path / light / "of_node").symlink_to(tmp_path / BASE / "light")
    assert code == status(more={
        f"{BASE}/panel/backlight": "\0\0\0\2", f"{BASE}/light/phandle": "\0\0\0\2",
        f"{light}/backlight/light/bl_power": f"{power}\n",
        f"{DEBUG}/panel-notebook/panel/status":
        f"state: {state}\nwas lit: yes\nbacklight: on\n"})[0]


NO_MODE = "<3>panel-notebook panel: no mode, as the EDID is absent or corrupt: give panel-timing\n"


@cases("state, log, code, words", {
    "no-backlight": ("state: video\nwas lit: yes\nmode: a", "", 2, "gives it no backlight"),
    "sink-is-silent": (f"{LIT}mode: a\nAUX backlight: not read", "", 1, "not known to be on"),
    "no-mode": ("state: off\nmode: none", "", 1, "Modes:     none"),
    "mode-came-late": (f"{LIT}mode: a", NO_MODE, 0, "a later try has succeeded"),
})
def test_the_light_is_called_on_only_if_that_is_known(status, state, log, code, words):
    found, said = status(log=START + log, more={f"{DEBUG}/panel-notebook/panel/status": state})
    assert found == code and words in said and ("Light:     on" in said) == (code == 0)


def test_a_clock_without_users_shares_its_line_with_the_next():
    assert clock.parse(" a  0 0 0  24  0  0  50000  N     b  1 1 0  70  0  0  50000  Y  lcd  pix\n"
                       "      deviceless  no_connection_id\n") == [
        clock.Clock("a", False, 24),
        clock.Clock("b", True, 70, [["lcd", "pix"], ["deviceless", "no_connection_id"]])]


def test_verbose_keeps_text_as_text_and_goes_on_without_root(status):
    code, said = status(DEBUG, verbose=True, more={f"{BASE}/model": "Acme \033[2J\0"})
    assert code == 2 and "command: 1.2" in said and "Acme" in said and "\033" not in said


@cases("hactive, more, code, words", {
    "unsettled": (1280, {}, 0, "adapt /sys/firmware/fdt lvds --edid /sys/class/drm/card0-LVDS-1/"),
    "one-channel": (1920, {}, 1, "has 1 LVDS channel(s), and MADE-UP-1920"),
    "settled": (1280, {f"{BASE}/panel/width-mm": "\0\0\1,"}, 0, "assumed"),
    "wide-timing": (1920, {f"{BASE}/panel/panel-timing/hactive": "",
                           f"{DEBUG}/panel-notebook/panel/status":
                           f"{LIT}mode: 1920x1080 in 2080x1111 at 138500 kHz\n"},
                    2, "1920 pixels wide takes 2"),
    "fast-pwm": (1280, {f"{BASE}/panel/width-mm": "\0\0\1,",
                        f"{BASE}/panel/pwms": "\0\0\0\1\0\0\0\0\0\0N "}, 0, "50000 Hz"),
})
def test_a_class_is_held_against_its_edid(status, hactive, more, code, words):
    panel = made_up.panel("lvds", made_up.PANELS["lvds"].timing._replace(hactive=hactive))
    found, said = status(more={f"{BASE}/panel/compatible": "panel-notebook-lvds\0", **more,
                               "sys/class/drm/card0-LVDS-1/edid": panel.edid.hex()})
    assert found == code and words in said and ("--edid" in said) != bool(more)


def test_another_revision_is_only_a_note(status):
    code, said = status(log=START + "<6>panel-notebook panel: EDID is that of another revision of "
                                    "AUO B156XW03, AUO 0x32ec\n")
    assert code == 0 and "Note:      EDID is that of" in said


def test_every_message_of_the_driver_has_a_remedy():
    source = "".join(path.read_text() for path in TOP.glob("drivers/**/*.c"))
    formats = re.findall(r'dev_(?!dbg)\w+\([^;"]*"((?:[^"\\]|\\.)*)\\n"', source)
    assert len(formats) > 15
    assert [text for text in formats
            if not remedy_for(re.sub(r"%[0-9l]*(?:pe|[a-z])", "1", text))] == []


@cases("name, text, words", {
    "well": ("boot/unrelated", "", ""),
    "stock-tree": ("boot/armbianEnv.txt", f"fdtfile={BOARD}", "none of this driver's panels"),
    "another-board": ("boot/armbianEnv.txt", "fdtfile=other.dtb", "now name other.dtb"),
    "no-initramfs": ("boot/uInitrd", None, "/boot/uInitrd is missing"),
    "empty-initramfs": ("boot/uInitrd", "", "/boot/uInitrd is cut short"),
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
