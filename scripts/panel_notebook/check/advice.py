# SPDX-License-Identifier: GPL-2.0
"""For each rule that a capture does not settle, the steps that would."""
from typing import Iterator

from ..rule import Rule
from ..rules import Verdict
from ..signals import SUPPLIES, Signal
from ..trace import Cause
from .reading import HIGH_RULES, Reading, pins_of
from .signals.logic import Flaw
from .signals.voltage import SUPPLY_RULES
from .verdict import NEEDS, could_overturn

# The manual gives the same figures, and the test of simulated instruments uses them.
PWM_RATE = "1 MS/s"
SEQUENCE_RATE = "100 kS/s"
CLOCK_RATE = "250 MS/s"
BANDWIDTH = "100 MHz"

WHOLE_CYCLE = "Capture a whole blank and unblank, from before the first edge to after the last"
SAMPLE_PWM = f"Sample the PWM at {PWM_RATE} or more, and save every point, not the screen's"
# By the cause that makes a rule too close to tell.
STEPS: dict[Cause, str] = {
    "pwm rate": SAMPLE_PWM,
    "aux rate": f"Sample aux at {PWM_RATE} or more",
    "noise": "Cut the noise, which reaches a limit: use a short ground lead, a finer scale and, on "
             "all but video, the scope's bandwidth limit",
    "offset": "Zero the probe's offset, and capture the signal while it is off too",
    "brief": "Capture for longer",
    "slow pwm": "Capture for longer, and probe bl_en too: a steady high may be a slow PWM's phase",
    "spike": "Sample faster, to tell noise from a pulse: one sample alone breaks the rule",
}
# By the cause that leaves a signal out.
LEFT_OUT: dict[Flaw, tuple[str, str]] = {
    "undersampled": ("it is undersampled", SAMPLE_PWM),
    "aliased": ("its clock beats with the sample rate",
                f"Sample video at {SEQUENCE_RATE} or more, with the scope's peak detection"),
    "few edges": ("it has too few edges for a clock, and phases too short for a level",
                  f"Capture video for longer, at {SEQUENCE_RATE} or more"),
    "no swing": ("it shows no swing, so the clock is off or the scope's bandwidth hides it",
                 f"Probe video with a bandwidth of {BANDWIDTH} or more: no limit, no averaging, "
                 "and a 10x probe. If it has that, use the scope's peak detection. A logic level "
                 "under 2 V needs a logic channel"),
    "noisy": ("its noise hides its ramps", STEPS["noise"]),
    "unsettled": ("it does not settle", STEPS["brief"]),
}
# The one signal whose voltage or waveform a rule is about.
MEASURED = {Rule.PIXEL_CLOCK: Signal.VIDEO, Rule.PWM_FREQUENCY: Signal.PWM,
            Rule.PWM_DUTY: Signal.PWM, Rule.VDD_PEAK: Signal.VDD, Rule.VDD_DIP: Signal.VDD,
            **{rule: signal for signal, rule in HIGH_RULES.items()},
            **{rule: signal for signal, rules in SUPPLY_RULES.items() for rule in rules}}


def step_for_signal(signal: Signal, reading: Reading, not_wired: set[Signal],
                    none_helps: bool) -> str:
    if signal in reading.left_out:
        return LEFT_OUT[reading.left_out[signal]][1]
    if signal in not_wired:
        return f"Nothing, as the board does not switch {signal}"
    if none_helps:
        return f"Probe {signal}, or add --map {signal}=none if the board does not switch it"
    return f"Probe {signal}"


def step_to_measure(rule: Rule, signal: Signal, reading: Reading) -> str:
    """For a rule on one signal, which is probed."""
    if rule == Rule.PIXEL_CLOCK:
        return f"Capture the pixel clock alone, at {CLOCK_RATE} or more"
    if rule == Rule.PWM_FREQUENCY and any(check.rule == Rule.PWM_DUTY for check in reading.checks):
        return "Set a brightness below the greatest, so that the PWM toggles"
    if rule in (Rule.PWM_FREQUENCY, Rule.PWM_DUTY) or reading.probes[signal].is_at_the_pins_voltage:
        return WHOLE_CYCLE
    return f"Probe {signal} on an analog channel, at the panel's pin"


def steps_to_see(rule: Rule, reading: Reading, not_wired: set[Signal]) -> Iterator[str]:
    if rule == Rule.PIXEL_CLOCK and reading.panel.edp:
        yield "Read it from the mode that is set, as eDP carries no such clock to probe"
        return
    signal = MEASURED.get(rule)
    if signal and signal in reading.probes:
        yield step_to_measure(rule, signal, reading)
        return

    groups: list[tuple[str, ...]] = [(signal,)] if signal else NEEDS[rule]
    pins = pins_of(reading.panel) - not_wired
    missing = {Signal(next((pin for pin in group if pin in pins), group[0]))
               for group in groups if not reading.probes.keys() & group}
    # A pin that would overturn an ok is wanted anyway; one that would overturn a fault, last.
    missing |= could_overturn(rule, True, reading, not_wired)
    missing = missing or could_overturn(rule, False, reading, not_wired)
    for pin in sorted(missing):
        yield step_for_signal(pin, reading, not_wired, any(
            pin in could_overturn(other, kept, reading, not_wired)
            for other in reading.panel.limits for kept in (True, False)))
    if not missing:
        yield WHOLE_CYCLE


def step_to_tell(cause: Cause, reading: Reading) -> str:
    if cause in STEPS:
        return STEPS[cause]
    if reading.span.is_coarse:
        return f"Sample faster, at {SEQUENCE_RATE} or more, and save every point, not the screen's"
    return "Sample faster, as the margin is within what a few samples leave in doubt"


def steps(verdict: Verdict, reading: Reading, not_wired: set[Signal]) -> dict[str, list[Rule]]:
    """Each step with the rules that wait for it; the step with the most comes first."""
    found: dict[str, list[Rule]] = {}
    tightest = verdict.tightest
    for rule in dict.fromkeys(verdict.due + list(tightest)):
        if rule not in tightest:
            for step in dict.fromkeys(steps_to_see(rule, reading, not_wired)):
                found.setdefault(step, []).append(rule)
        elif tightest[rule].too_close:
            found.setdefault(step_to_tell(tightest[rule].unclear, reading), []).append(rule)
    return dict(sorted(found.items(),
                       key=lambda step: (step[0].startswith("Nothing"), -len(step[1]))))


def left_out(reading: Reading) -> list[str]:
    return [f"{signal} is left out, as {LEFT_OUT[cause][0]}."
            for signal, cause in reading.left_out.items()]


def caveats(verdict: Verdict, reading: Reading, not_wired: set[Signal]) -> Iterator[str]:
    """What the table's verdicts do not cover."""
    inputs = pins_of(reading.panel) - {Signal.VDD, Signal.VLED, Signal.HPD}
    unprobed = sorted(inputs - reading.probes.keys() - reading.left_out.keys() - not_wired)
    if unprobed and Rule.UNPOWERED in verdict.tightest and Rule.UNPOWERED not in verdict.broken:
        yield f"'{Rule.UNPOWERED}' does not cover what was not probed: {', '.join(unprobed)}."
    if reading.video_is_a_level and not reading.panel.edp:
        yield "video is read as a logic level. If it is an LVDS leg, its clock was not seen."
    for signal in SUPPLIES:
        if signal in reading.probes and reading.probes[signal].wave.is_logic:
            yield f"On a logic channel, the intervals next to {signal} are off by part of a ramp."
