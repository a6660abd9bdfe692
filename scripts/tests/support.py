# SPDX-License-Identifier: GPL-2.0
"""What most of the board's tests assert."""
import os
import re
from dataclasses import replace
from math import inf

import pytest

from panel_notebook import table
from panel_notebook.datasheets import PANELS, Limit, after_ramp
from panel_notebook.rule import Rule
from vboard import TOP
from vboard.board import Board
from vboard.build import run as shell

XW01, XW03, CLAA, HAN02, G116 = (
    PANELS[name] for name in ("b156xw01", "b156xw03", "claa156wa01a", "b156han02", "g116han01"))
OVERHEAD = int(os.environ["VBOARD_OVERHEAD_MS"])
# A ramp of 10 ms from 10% to 90%, and one of 30, counted from the switch.
RAMP, SLOW_RAMP = 11.25, 33.75
PINS = ("rail", "enable", "vled", "pwm", "dcr", "bl_en")
MODESET = "load_panel; load_display; client_start; "
CYCLE = "load_panel; light; dark; "

LINKS_AND_BACKLIGHTS = {
    "lvds-own": Board(XW03, dcr=True, ddc=True),
    "lvds-external": Board(CLAA, external=True, ddc=True),
    "edp-own": Board(HAN02),
    "edp-external": Board(G116, external=True, aux_bus=False),
}


def cases(names, by_id, quick=(), once=()):
    """If any case is named, as quick or as one to run once, the others are marked as repeats."""
    assert {*quick, *once} <= {*by_id}
    return pytest.mark.parametrize(names, [
        pytest.param(*(values if "," in names else [values]), id=name,
                     marks=[] if name in quick or not (quick or once) else
                     pytest.mark.once if name in once else pytest.mark.repeats)
        for name, values in by_id.items()])


each_panel = cases("panel", PANELS, quick=["b156xw03", "g116han01"], once=PANELS)
sample_and_all = cases("step", {"sample": 10, "all": 1}, once=["sample"])
each_link_and_backlight = cases("board", LINKS_AND_BACKLIGHTS,
                                quick=["lvds-external", "edp-own"])


each_resume_order = pytest.mark.parametrize("first", ["display", "panel"])


def with_hooks(board, first):
    """The board, and the commands that let this one of the two resume first."""
    return replace(board, hooks_last=first == "display"), (
        "vboard hooks; " if first == "panel" else "")


def is_lit(run, at):
    return all(run.trace.level(pin, at) for pin in run.board.stages)


def while_asleep(run):
    """An excuse for the edges that the board makes as it loses its registers."""
    sleeps = list(zip(run.trace.marks("asleep"), run.trace.marks("awake")))
    return lambda check: any(start <= check.at <= end for start, end in sleeps)


def splash(board, high_ns=None):
    """Half duty, which is also pwm-backlight's default here."""
    high_ns = high_ns or board.period_ns * 128 // 255
    return replace(board, enable_line=True, on_at_boot=("rail", "enable", "vled", "bl_en", "video"),
                   params=f"{board.params} pwm_boot={high_ns},{board.period_ns}")


def limits_of(sheet):
    """Of a row of other_datasheets.csv, by another way than the command's."""
    def limit(name, ramp=""):
        return after_ramp(float(sheet.get(ramp) or 0), Limit(
            sheet["model"], float(sheet[name] or 0), float(sheet.get(f"{name}_max") or inf)))

    first = ({Rule.HPD_TO_VIDEO: limit("hpd_to_video"),
              Rule.TO_VIDEO_WITHOUT_HPD: limit("to_hpd", "vdd_rise")} if sheet["link"] == "eDP" else
             {Rule.TO_VIDEO: limit("to_video", "vdd_rise")})
    return {**first, Rule.VDD_OFF_TIME: limit("off_time", "vdd_fall"),
            Rule.VLED_TO_PWM: limit("vled_to_pwm", "vled_rise"),
            **{Rule[name.upper()]: limit(name) for name in (
                "pwm_to_enable", "to_light", "to_pwm_off", "to_vled_off", "to_video_off",
                "to_vdd_off")}}


def version():
    return shell("make", "-s", "version", cwd=TOP).strip()


def asks_orientation_at_attach(build):
    source = (build.source / "drivers/gpu/drm/bridge/panel.c").read_text()
    return "drm_panel_bridge_set_orientation(connector, bridge)" in source


def assert_legal(run, excuse=lambda check: False, lit=True):
    broken = [f"at {check.at:.2f}:{table.row(check)}"
              for check in run.verdict.checks
              if not check.kept and not excuse(check)]
    assert not broken, "\n".join([str(run.folder), *broken[:10]])
    assert bool(run.trace.rises(*run.board.stages)) == lit


def assert_released(run):
    """Every pin is low, and of the regulators only the dummy is in use."""
    assert not [pin for pin in ("vdd", "dcr", *run.board.stages) if run.trace.level(pin)]
    assert [line for line in run.shown("users") if not line.endswith(":0")] == [
        "/sys/class/regulator/regulator.0/num_users:1"]


def assert_clean(run):
    assert_legal(run)
    assert_released(run)
    assert run.messages == []


def dimmest(minimum):
    """A duty that is legal, and less than a point above the least."""
    return pytest.approx(minimum + 0.00499, abs=0.00499)


def overruns(run):
    """Each maximum that the driver found broken: its name, time, limit and cause."""
    found = (re.fullmatch(r"(.*) took (\d+) ms, allowed (\d+); likely cause: (.*)", line)
             for line in run.messages)
    return [(match[1], int(match[2]), int(match[3]), match[4]) for match in found if match]


def floor(ms, slack=2):
    """No less than ms, and at most slack more."""
    slack += OVERHEAD
    return pytest.approx(ms + slack / 2, abs=slack / 2)


def about(ms):
    return pytest.approx(ms, abs=1 + OVERHEAD)


def calls(run, name):
    """The start, end and result of each direct call."""
    starts = [e.ms for e in run.trace.named("call") if e.args[0] == name]
    ends = [e for e in run.trace.named("return") if e.args[0] == name]
    return [(start, end.ms, int(end.args[1])) for start, end in zip(starts, ends)]


def durations(run, name):
    return [end - start for start, end, _ in calls(run, name)]


def between(run, first, second, *names):
    return run.trace.named(*names or PINS, after=run.trace.marks(first)[0],
                           before=run.trace.marks(second)[0])


def duties(events):
    return [int(e.args[0]) / int(e.args[1]) for e in events if e.name == "pwm"]


def modes(run, name="connector"):
    """From modetest -c: each mode's timing, as Panel.timing, and its flags."""
    found = []
    for line in run.shown(name):
        match = re.match(r"\s*#\d+ \S+ [\d.]+ ([\d ]+) flags: (.*)", line)
        if match:
            hd, hs, he, ht, vd, vs, ve, vt, khz = map(int, match[1].split())
            found.append(((khz * 1000, hd, hs - hd, he - hs, ht - he,
                           vd, vs - vd, ve - vs, vt - ve), match[2]))
    return found
