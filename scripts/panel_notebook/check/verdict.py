# SPDX-License-Identifier: GPL-2.0
"""The judge's checks, less those that the probes at hand cannot bear out."""
from dataclasses import replace
from itertools import pairwise

from .. import rules
from ..datasheets import Limit
from ..rules import DCR, UNLIT, UNPOWERED, Check, Verdict
from ..wiring import ALL_STAGES, Wiring
from .logic import CLOCK_GAP
from .reading import Reading
from .supply import rules_of

UNWIRED_HPD = "VDD to video, HPD unwired"
# A rule needs a probe on one signal of each of its groups.
NEEDS = {
    "VDD off time": [{"vdd"}],
    "VDD to video": [{"vdd"}, {"video"}],
    UNWIRED_HPD: [{"vdd"}, {"video"}],
    "video off to VDD off": [{"vdd"}, {"video"}],
    "HPD to AUX": [{"hpd"}, {"aux"}],
    "HPD to video": [{"hpd"}, {"video"}],
    "VLED to PWM": [{"vled"}, {"pwm", "bl_en"}],
    "PWM to enable": [{"pwm"}, {"bl_en"}],
    "enable off to PWM off": [{"pwm"}, {"bl_en"}],
    "PWM off to VLED off": [{"vled"}, {"pwm", "bl_en"}],
    "video to backlight": [{"video"}, set(ALL_STAGES)],
    "video to light": [{"video"}, set(ALL_STAGES)],
    "dark to video off": [{"video"}, set(ALL_STAGES)],
    UNLIT: [{"video"}, set(ALL_STAGES)],
    UNPOWERED: [{"vdd"}, {"video", "aux", "pwm", "dcr", "bl_en"}],
    DCR: [{"dcr"}, {"pwm"}],
}


def is_borne_out(check: Check, reading: Reading, unprobed: set[str]) -> bool:
    """unprobed: the signals that the board may switch, unseen."""
    if not all(group & reading.probes.keys() for group in NEEDS.get(check.rule, [])):
        return False
    counts_from_vled = "video to backlight" in reading.panel.limits

    if check.rule == UNPOWERED:
        # While VDD is off only briefly, an input's pause looks like its own low phase.
        return check.kept or not any(
            fall <= check.at < rise < fall + CLOCK_GAP
            for (fall, _), (rise, is_rise) in pairwise(reading.trace.edges("vdd")) if is_rise)
    if check.rule == UNWIRED_HPD:
        # The driver may have read the HPD that the capture lacks.
        return check.kept or "hpd" not in unprobed
    if check.rule in ("VLED to PWM", "PWM off to VLED off"):
        return check.broken or "pwm" not in unprobed
    if check.rule == "video to backlight" or check.rule == "dark to video off" and counts_from_vled:
        # These count from the first pin to rise and the last to fall.
        return check.broken or "vled" not in unprobed
    if check.rule in (UNLIT, "video to light", "dark to video off"):
        # A later pin may have kept the light out.
        last = max(index for index, pin in enumerate(ALL_STAGES) if pin in reading.probes)
        return check.kept or not unprobed & set(ALL_STAGES[last:])
    return True


def doubt_order(checks: list[Check], reading: Reading) -> list[Check]:
    """A condition that rests on two edges in one sample may not hold."""
    together: dict[float, set[str]] = {}
    for event in reading.events:
        together.setdefault(event.ms, set()).add(event.name)
    return [replace(check, doubt=1) if not check.unit and reading.span.resolution and all(
        group & together.get(check.at, set()) for group in NEEDS[check.rule]) else check
        for check in checks]


def judge(reading: Reading, not_wired: set[str]) -> Verdict:
    trace, probed = reading.trace, reading.probes.keys()
    # A supply that stays up is no step of the sequence.
    stages = tuple(pin for pin in ALL_STAGES if pin in probed
                   and not (pin == "vled" and trace.boot[pin] and not trace.named(pin)))
    wiring = Wiring(stages, dcr="dcr" in probed, reads_hpd="hpd" in probed)

    unprobed = {*ALL_STAGES, "hpd"} - probed - not_wired
    checks = rules.judge(reading.panel, trace, wiring).checks
    if not trace.boot["vdd"] and any(trace.boot[pin] for pin in ("video", "pwm", "dcr", "bl_en")):
        checks.append(Check(UNPOWERED, Limit(""), reading.span.start, None, ""))
    # One interval that cannot be judged leaves its rule unproven, unless another breaks it.
    unproven = {check.rule for check in checks if not is_borne_out(check, reading, unprobed)}
    checks = [check for check in checks if is_borne_out(check, reading, unprobed)
              and (check.broken or check.rule not in unproven)]

    return Verdict(reading.panel, replace(wiring, dcr=reading.panel.dcr),
                   doubt_order(checks, reading) + reading.analog_checks,
                   tuple(rules_of(reading.panel)))
