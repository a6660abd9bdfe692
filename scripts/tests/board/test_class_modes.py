# SPDX-License-Identifier: GPL-2.0
"""Which mode a class takes from an EDID, and what it does when it cannot read one."""
from dataclasses import replace

import pytest

import edids
from panel_notebook.edid import Edid, Timing
from panel_notebook.panels import CLASSES
from support import MODESET, OVERHEAD, assert_legal, assert_released, cases, modes, overruns
from vboard import made_up
from vboard.board import Board, timing_node

LVDS, LAMP, EDP = made_up.PANELS.values()
PROBE = "load_panel; load_display; show modes cat /sys/class/drm/card0-*/modes; "
NO_MODE = "no mode, as the EDID is absent or corrupt: give panel-timing"


def test_the_driver_takes_the_mode_that_the_command_does(boot, tmp_path):
    """Each EDID comes as an override, which takes the same path as the panel's own."""
    files = {name: tmp_path / name for name in edids.MODES}
    for name, (data, *_) in edids.MODES.items():
        files[name].write_bytes(data)
    run = boot(Board(CLASSES["edp"]), "load_panel; load_display\n" + "".join(f"""
        cat /{name} >/sys/kernel/debug/dri/0/$connector/edid_override
        reprobe; vboard timings info; show {name} kms -c""" for name in files), files=files)

    for (name, (data, timing, bpc, count)), chosen, info in zip(
            edids.MODES.items(), run.trace.named("timings"), run.trace.named("info"), strict=True):
        assert len(modes(run, name)) == count, name
        if timing:
            assert Timing(int(chosen.args[2]), *map(int, chosen.args[4:])) == timing, name
            assert Edid(data).mode.timing == pytest.approx(timing, rel=2e-5), name
            assert int(info.args[0]) == bpc, name
    assert run.messages[-1].startswith("no mode, as the EDID is without a usable first timing")


@pytest.mark.once
def test_a_tree_with_the_fast_modes_clock_keeps_that_mode(boot):
    run = boot(Board(CLASSES["edp"], edid=edids.FAST_FIRST, params="lanes=4",
                     properties="clock-frequency = <346500000>;"),
               PROBE + "reprobe; vboard timings")
    assert int(run.trace.named("timings")[0].args[2]) == edids.FAST.hz and run.messages == []


@pytest.mark.once
def test_the_link_is_checked_against_the_edids_mode_and_depth(boot):
    panel = made_up.panel("edp", Timing(138_780_000, 1920, 48, 32, 80, 1080, 3, 5, 24))
    assert boot(Board(panel, params="lanes=1"), PROBE + "reprobe; reprobe").messages == [
        "the sink's 1 lane(s) carry 2160000 kbit/s, the mode needs 3330720"]


ONLY_IN_EXTENSION = made_up.edid(b"", made_up.EDP_INPUT,
                                 extensions=[bytes([2, 3, 4, 0]) + made_up.descriptor(EDP.timing)])


@cases("board, probes", {
    "one-nak": (Board(LVDS, ddc=True, params="outage_at=0"), 1),
    "busy-bus": (Board(LVDS, ddc=True, params="outage_at=0 outage_ms=30"), 3),
    "aux": (Board(EDP, params="outage_at=0 outage_ms=3000"), 3),
    "extension": (Board(EDP, edid=ONLY_IN_EXTENSION, params="outage_at=128 outage_ms=2"), 1),
}, quick=["busy-bus"], once=["aux", "extension"])
def test_a_failed_read_is_tried_again_but_not_within_10_s(boot, board, probes):
    run = boot(board, "load_panel; load_display\n" + """
        reprobe; status 1; mark soon; reprobe; status 2; mark late; sleep 11; reprobe; status 3
        client_start; client_stop; sleep 2""")
    assert_legal(run)
    assert_released(run)
    assert ["mode: none" in run.shown(str(n)) for n in (1, 2, 3)] == [n < probes for n in (1, 2, 3)]
    soon, late = run.trace.marks("soon")[0], run.trace.marks("late")[0]
    assert not [ms for ms in run.trace.rises("vdd") if soon < ms < late]
    assert run.messages == [NO_MODE] * (probes > 1)


@pytest.mark.repeats
def test_an_absent_panel_costs_a_later_probe_one_power_up(boot):
    run = boot(Board(EDP, hpd_ms=0), PROBE + "reprobe; sleep 11; mark later; reprobe; reprobe")
    assert len([ms for ms in run.trace.rises("vdd") if ms > run.trace.marks("later")[0]]) == 1


@cases("loads", {"few": 4, "all": 200}, once=["few"])
@cases("board", {"ddc": Board(LVDS, ddc=True), "aux": Board(EDP)})
def test_on_a_noisy_bus_each_load_has_a_mode_by_its_fifth_probe(boot, board, loads):
    run = boot(replace(board, params="noise_percent=10"), f"""
        for seed in $(seq {loads}); do
            param noise_seed ${{seed}}00000; load_panel; load_display
            for probe in 1 2 3 4 5; do
                reprobe
                if grep -q . /sys/class/drm/card0-*/modes; then say "probes: $probe"; break; fi
                sleep 11
            done
            unload_display; rmmod panel-notebook
        done""", timeout=1800)
    assert_legal(run, lit=False)
    assert len(run.shown("probes")) == loads


@cases("board, is_kept", {
    "slow-regulator": (Board(LVDS, ddc=True, overrides="&vdd { startup-delay-us = <30000>; };"),
                       not OVERHEAD),
    "slower": (Board(LVDS, ddc=True, overrides="&vdd { startup-delay-us = <45000>; };"), False),
    "busy-waiting-bus": (Board(LVDS, ddc=True, params="i2c_khz=10 busy_waits=1"), None),
}, once=["slow-regulator", "slower"])
def test_the_pulse_keeps_its_maximum_or_says_so(boot, board, is_kept):
    run = boot(board, PROBE + "reprobe")
    pulse = run.trace.falls("vdd")[0] - run.trace.rises("vdd")[0]
    assert is_kept in (pulse <= 50, None)
    assert [name for name, *_ in overruns(run)] == ["VDD to video"] * (pulse > 50)


@pytest.mark.once
def test_without_a_mode_the_message_says_to_remove_video(boot):
    run = boot(Board(LVDS), PROBE + "reprobe", kernel_args="video=LVDS-1:1024x768")
    assert run.messages[-1].startswith("video=: remove it")


BEHIND_BRIDGE = {"source": "sn65dsi86", "on_bridge": ("hpd",)}


@pytest.mark.once
def test_status_says_that_the_source_refused_the_mode(boot):
    run = boot(Board(CLASSES["edp"], edid=edids.LONG_PORCH, **BEHIND_BRIDGE),
               PROBE + "reprobe; show said sh -c 'panel-notebook status; echo exit $?'")
    said = "\n".join(run.shown("said"))
    assert "Modes:     none: the display driver refused 1600x900" in said and "exit 1" in said


@cases("data, timing, overrides", {
    "fast-first": (edids.FAST_FIRST, edids.SLOW, ""),
    "fitted-porch": (edids.LONG_PORCH, edids.FITTED_PORCH,
                     f"&panel {{ {timing_node(edids.FITTED_PORCH)} }};"),
}, once=["fast-first"])
def test_mainlines_sn65dsi86_sends_the_mode(boot, data, timing, overrides):
    run = boot(Board(CLASSES["edp"], edid=data, overrides=overrides, **BEHIND_BRIDGE), MODESET + """
        show connector cat /connectors; show said sh -c 'panel-notebook status; echo exit $?'
        client_stop""")
    assert_legal(run)
    assert modes(run)[0][0] == timing
    assert {"Light:     on", "exit 0"} <= {*run.shown("said")}
