# SPDX-License-Identifier: GPL-2.0
"""The happy path: every rule kept, at the floor."""
import re
import time

import pytest

from command import panel_notebook, rows_of
from panel_notebook import Failure
from support import (CYCLE, HAN02, MODESET, OVERHEAD, RAMP, XW01, XW03, asks_orientation_at_attach,
                     assert_clean, between, cases, durations, each_panel, floor, modes)
from vboard import bench, demo, guest
from vboard.board import Board
from vboard.build import pack


@each_panel
def test_demo_exercises_and_keeps_every_rule(build, folder, panel):
    report, faults = demo.show(build, panel, folder)
    assert not faults, report
    assert "driver:" not in report
    # A user's capture is judged by the same code, but has no figure for the clock.
    said = panel_notebook("check", folder / "trace.vcd", panel.name)
    seen = {rule: found for rule, found in rows_of(said.out).items() if found != "NOT SEEN"}
    assert (said.status, {**seen, "pixel clock": "ok"}) == (0, rows_of(report))
    assert ("pwm-backlight's, not judged" in report) == (panel.pwm_hz is None)


@pytest.mark.once
def test_check_catches_panel_lvds(boot):
    run = boot(bench.peer(XW01, "panel-lvds", tuned=False), bench.scenario("panel-lvds"))
    said = panel_notebook("check", run.folder / "trace.vcd", "b156xw01")
    assert said.status == 1
    assert {rule for rule, found in rows_of(said.out).items() if found == "BROKEN"} == {
        "VDD off time", "video to light", "dark to video off"}


@each_panel
def test_modesets_run_at_the_floor(boot, panel):
    """No flash, no stripe and no lingering VDD: each is a rule that the judge holds."""
    run = boot(Board(panel, ddc=not panel.edp), bench.scenario() + """
        show connector cat /connectors
        show info cat /sys/kernel/debug/panel-notebook/*/status
        vboard timings""")
    assert_clean(run)

    times, floors = bench.measure(run.trace, run.board), bench.floors_of(panel)
    # A whole modeset runs much more of the core than a direct call.
    slack = 3 * OVERHEAD
    assert times.light == floor(floors.light, 2 + slack)
    assert times.blank == floor(floors.blank, 2 + slack)
    assert times.off_to_on == floor(floors.off_to_on, 3 + slack)

    assert modes(run)[0] == (panel.timing, "nhsync, nvsync; type: preferred, driver")
    link = "eDP" if panel.edp else "LVDS"
    assert re.search(rf"{link}-1\s+{panel.size_mm[0]}x{panel.size_mm[1]}\s",
                     "\n".join(run.shown("connector")))

    count, slowest, typical, fastest, *rest = map(int, run.trace.named("timings")[0].args)
    assert (count, typical, *rest) == (1, *panel.timing)
    assert panel.clock_mhz[0] <= slowest / 1e6 < typical / 1e6 < fastest / 1e6 <= panel.clock_mhz[1]


@cases("board, facts, intervals", {
    "lvds": (Board(XW03, ddc=True, properties='label = "lid";'), {
        "model": "AUO B156XW03", "label": "lid", "state": "video", "was lit": "yes",
        "mode": "1366x768 in 1469x794 at 70000 kHz", "pwms": "on", "EDID": "matches",
    }, {
        "VDD off time": (floor(1033.75, 1), ", min 1033750"),
        "VDD to video": (floor(41.25, 0.75), ", min 41250, max 90000"),
        "VLED off to video off": (floor(233.75, 1), ", min 233750"),
        "video off to VDD off": (floor(0, 1), ", min 0, max 50000")}),
    # The driver counts from the end of the regulator's call, which is just after VDD's edge.
    "edp": (Board(HAN02), {}, {"HPD": (floor(79.7, 1), ""),
                               "video to light": (floor(50, 1), ", min 50000")}),
}, quick=["lvds"], once=["edp"])
def test_status_tells_the_last_intervals(boot, board, facts, intervals):
    run = boot(board, CYCLE + "light; status")
    shown = dict(line.split(": ", 1) for line in run.shown("status"))
    assert {name: shown[name] for name in facts} == facts
    for name, expected in intervals.items():
        us, limits = shown[name].split(" us")
        assert (int(us) / 1000, limits) == expected, name


def test_time_that_has_passed_is_not_slept(boot):
    run = boot(Board(XW01), CYCLE + "usleep 300000; light; dark; sleep 1; light; dark")
    assert_clean(run)
    assert run.trace.rises("vdd")[1] - run.trace.falls("vdd")[0] == floor(RAMP + 400, 1)
    assert durations(run, "prepare")[2] == floor(RAMP, 1)


@pytest.mark.once
def test_a_resting_panel_wakes_nothing(boot):
    """For 6.12, as the other kernels' own work would hide a wake-up every few seconds."""
    run = boot(Board(HAN02), """
        rest() {
            sleep 5
            mark $1
            show $1 sh -c 'for spell in 1 2 3 4 5; do grep ctxt /proc/stat; sleep 30; done'
            mark $1-end
        }
        rest unloaded; load_panel; light; rest lit; dark; rest dark""")

    def switches(name):
        """In the quietest spell, as the kernel has bursts of its own work."""
        counts = [int(line.split()[1]) for line in run.shown(name)]
        return min(after - before for before, after in zip(counts, counts[1:]))

    for state in ("lit", "dark"):
        assert not between(run, state, f"{state}-end", "aux", "pwm", "rail")
        assert switches(state) <= switches("unloaded") + 2


@pytest.mark.once
def test_a_boot_repeats_exactly(boot):
    board = Board(XW01, overrides=guest.RNG_SEED)
    scenario = CYCLE + """
        show file stat -c %Y /scenario
        show random cat /proc/sys/kernel/random/uuid"""
    first = boot(board, scenario)
    time.sleep(1)  # dates are in whole seconds
    assert boot(board, scenario).log == first.log


def test_the_same_files_make_the_same_initramfs(build, tmp_path):
    """Both folders exist at once, so their inodes differ."""
    for name in "ab":
        (tmp_path / name).mkdir()
        (tmp_path / name / "scenario").write_text("light\n")
        pack(tmp_path / name, tmp_path / f"{name}.cpio")
    assert (tmp_path / "a.cpio").read_bytes() == (tmp_path / "b.cpio").read_bytes()


@cases("scenario, problem", {
    "hang": ("sleep 1; while :; do :; done", "hung"),
    "failed-command": ("false", "stopped early"),
    "crash": ("say 'BUG: as a kernel would say'", "kernel reported"),
}, quick=["crash"])
def test_a_bad_guest_fails_with_its_log(boot, scenario, problem):
    with pytest.raises(Failure, match=f"(?s){problem}.*\\] "):
        boot(Board(XW01), "load_panel; " + scenario, timeout=10 if problem == "hung" else 0)


def test_rotation_reaches_the_connector(build, boot):
    if not asks_orientation_at_attach(build):
        pytest.skip("this kernel's core warns of an orientation that comes with the modes")
    run = boot(Board(XW01, properties="rotation = <90>;"), MODESET + "show c cat /connectors")
    assert re.search(r"(?s)panel orientation:.*?Right Side Up=3\s+value: 3",
                     "\n".join(run.shown("c")))
