# SPDX-License-Identifier: GPL-2.0
"""Read the capture, judge it, and report."""
import bisect
import textwrap
from dataclasses import replace
from math import ceil, floor
from pathlib import Path
from typing import Iterator, Sequence

from .. import Failure, diagram, figures, files, printable, table
from ..datasheets import Panel
from ..rule import Rule
from ..rules import Verdict
from ..signals import Signal
from ..trace import SIGNALS
from . import advice
from . import verdict as verdicts
from .formats import capture as captures
from .formats.capture import Capture
from .reading import Reading, pins_of

RULE_IS_BROKEN = 1
EDGES_DRAWN = 36
WIDTH = 96
# How far the PWM may be from --pwm-hz.
PWM_SHARE = 0.1


def picture(readings: list[Reading], verdict: Verdict, place: str) -> bytes:
    """One stretch between gaps; of a long one, the edges around the first broken interval."""
    broken = min((check.at for check in verdict.checks
                  if check.broken and check.unit in ("ms", "")), default=readings[0].span.start)
    reading = next((reading for reading in readings
                    if reading.span.start <= broken <= reading.span.end), readings[0])
    times = [event.ms for event in reading.trace.events if event.name in SIGNALS]
    start, end = reading.span.start, reading.span.end
    if len(times) > EDGES_DRAWN:
        at = bisect.bisect(times, broken)
        first = min(max(at - EDGES_DRAWN // 2, 0), len(times) - EDGES_DRAWN)
        start, end = times[first], times[first + EDGES_DRAWN - 1]

    labels = {signal: diagram.LABELS[signal] + (
        "" if captures.plain(probe.channel) == signal else f" ({probe.channel})")
        for signal in SIGNALS if (probe := reading.probes.get(signal))}
    return diagram.draw(reading.trace, verdict, place, labels or {Signal.HPD: "HPD"}, start, end)


def omissions(capture: Capture, reading: Reading) -> Iterator[str]:
    """What of the file was not judged."""
    yield from capture.notes
    if capture.gaps:
        start, end = capture.gaps[0]
        yield (f"The capture has {len(capture.gaps)} gap(s), the first from {start:.2f} to "
               f"{end:.2f} ms. No interval across a gap is judged.")
    yield from advice.left_out(reading)


def remarks(verdict: Verdict, resolution: float) -> Iterator[str]:
    for rule in verdict.broken:
        at = min(check.at for check in verdict.checks if check.rule == rule and check.broken)
        yield f"First broken at {at:.2f} ms: {rule}."
    yield from filter(None, (verdict.panel.doubt, verdict.panel.note))
    yield from figures.doubts(verdict.panel.given)
    ramps = [check.value or 0 for check in verdict.checks
             if check.rule in (Rule.VLED_RISE, Rule.VLED_FALL)]
    if ramps and min(ramps) + resolution < verdict.panel.fuse_ramp:
        yield (f"VLED's ramp of {min(ramps):.2f} ms is under {verdict.panel.fuse_ramp:g}: the "
               "datasheet warns that its inrush may blow the panel's fuse.")


def listed(steps: dict[str, list[Rule]]) -> Iterator[str]:
    if steps:
        yield "\nTo see more:"
    for step, rules in steps.items():
        yield textwrap.fill(f"{step}.", WIDTH, initial_indent="- ", subsequent_indent="  ",
                            break_on_hyphens=False)
        yield textwrap.fill(f"For: {'; '.join(rules)}.", WIDTH, initial_indent="    ",
                            subsequent_indent="    ")


def report(path: Path, panel: Panel, maps: Sequence[str], svg: Path | None) -> int:
    capture = captures.read(path, maps)
    readings = sorted((Reading(span, probes, panel.at_the_connector())
                       for span, probes in capture.stretches()),
                      key=lambda reading: -reading.span.length)
    longest = readings[0]
    verdict = verdicts.judge(readings, capture.not_wired)
    steps = advice.steps(verdict, longest, capture.not_wired)

    probes = ", ".join(f"{signal}={'!' if probe.inverted else ''}{probe.channel}"
                       for signal, probe in capture.probes.items() if signal in pins_of(panel))
    results = verdict.tightest.values()
    close = [check for check in results if check.too_close]
    if len(close) == len(results):
        remedy = (advice.step_to_tell(close[0].unclear, longest) if close else
                  advice.LEFT_OUT[next(iter(longest.left_out.values()))][1] if longest.left_out
                  else "Capture a blank and an unblank, or probe more signals")
        raise Failure(" ".join([
            f"{path} shows no rule of {panel.label}{' clearly enough' if close else ''}: "
            f"{remedy[0].lower()}{remedy[1:]}; it has {probes or 'no signal to judge'}.",
            *omissions(capture, longest)]))
    if svg:
        files.write(svg, picture(readings, verdict, path.name))

    span = capture.span
    print(printable(f"{panel.compatible} in {path}: {span.length:g} ms, in steps of "
                    f"{span.resolution * 1000:g} us"),
          printable(f"  channels: {probes}"),
          *(printable(f"  {note}") for note in omissions(capture, longest)), table.render(verdict),
          *(f"  {remark}" for remark in remarks(verdict, span.resolution)),
          *(f"  {caveat}" for caveat in advice.caveats(verdict, longest, capture.not_wired)),
          *listed(steps), "",
          f"{len(results) - len(close) - len(verdict.broken)} rule(s) kept, {len(verdict.broken)} "
          f"broken, {len(close)} too close to tell, "
          f"{len(verdict.faults) - len(verdict.broken)} not seen", sep="\n")
    return RULE_IS_BROKEN if verdict.broken else 0


def held_to(panel: Panel, hz: int) -> Panel:
    if panel.pwm_hz:
        raise Failure(f"--pwm-hz: the datasheet of {panel.label} gives the range, so leave it out")
    return replace(panel, pwm_hz=(floor(hz * (1 - PWM_SHARE)) or 1, ceil(hz * (1 + PWM_SHARE))))


def run(path: Path, panel: Panel, maps: Sequence[str], svg: Path | None) -> int:
    if svg:
        files.check_output(svg, path)
    if panel.wanted_pwm_hz:
        panel = held_to(panel, panel.wanted_pwm_hz)
    try:
        return report(path, panel, maps, svg)
    except MemoryError:
        raise Failure(f"{path}: this machine ran out of memory: export a shorter time, a lower "
                      "rate or fewer channels") from None
