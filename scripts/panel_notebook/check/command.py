# SPDX-License-Identifier: GPL-2.0
"""Read the capture, judge it, and report."""
import bisect
from pathlib import Path
from typing import Iterator, Sequence

from .. import Failure, diagram, files, printable, table
from ..datasheets import Panel
from ..rules import UNLIT, Verdict
from ..trace import SIGNALS
from . import capture as captures
from . import verdict as verdicts
from .reading import Reading

RULE_IS_BROKEN = 1
EDGES_DRAWN = 36


def picture(reading: Reading, verdict: Verdict, place: str) -> bytes:
    """The whole capture if it is short; else the edges around the first broken interval."""
    times = [event.ms for event in reading.events if event.name in SIGNALS]
    start, end = reading.span.start, reading.span.end
    if len(times) > EDGES_DRAWN:
        broken = [check.at for check in verdict.checks if check.broken and check.unit in ("ms", "")]
        at = bisect.bisect(times, min(broken, default=start))
        first = min(max(at - EDGES_DRAWN // 2, 0), len(times) - EDGES_DRAWN)
        start, end = times[first], times[first + EDGES_DRAWN - 1]

    labels = {signal: diagram.LABELS[signal] + f" ({probe.channel})" * (
        captures.plain(probe.channel) != signal)
        for signal in SIGNALS if (probe := reading.probes.get(signal))}
    return diagram.draw(reading.trace, verdict, place, labels or {"hpd": "HPD"}, start, end)


def unsettled(reading: Reading) -> list[str]:
    return [f"{signal} is left out, as it does not settle: capture for longer."
            for signal in reading.too_short]


def remarks(reading: Reading, verdict: Verdict) -> Iterator[str]:
    for rule in verdict.broken:
        at = min(check.at for check in verdict.checks if check.rule == rule and check.broken)
        yield f"First broken at {at:.2f} ms: {rule}."
    yield from unsettled(reading)
    ramps = [check.value or 0 for check in verdict.checks
             if check.rule in ("VLED rise", "VLED fall")]
    if min(ramps, default=verdict.panel.fuse_ramp) < verdict.panel.fuse_ramp:
        yield (f"VLED's ramp of {min(ramps):.2f} ms is under {verdict.panel.fuse_ramp:g}: the "
               "datasheet warns that its inrush may blow the panel's fuse.")
    if reading.probes.keys() >= {"video", "pwm"} and "bl_en" not in reading.probes and (
            UNLIT not in verdict.tightest):
        yield "If the board does not switch the backlight's enable, add --map bl_en=none."


def run(path: Path, panel: Panel, maps: Sequence[str], svg: Path | None) -> int:
    if svg:
        files.check_output(svg, path)
    capture = captures.read(path, maps)
    reading = Reading(capture, panel.at_the_connector())
    verdict = verdicts.judge(reading, capture.not_wired)

    probes = ", ".join(f"{signal}={'!' * probe.inverted}{probe.channel}"
                       for signal, probe in reading.probes.items())
    results = verdict.tightest.values()
    close = sum(check.too_close for check in results)
    if close == len(results):
        raise Failure(f"{path} shows no rule of {panel.label}"
                      + (" clearly enough: sample faster" if close else
                         ": capture a blank and an unblank, or probe more signals")
                      + " ".join([f"; it has {probes or 'no signal to judge'}.",
                                  *unsettled(reading)]))
    if svg:
        files.write(svg, picture(reading, verdict, path.name))

    span = capture.span
    print(printable(f"{panel.compatible} in {path}: {span.length:g} ms, in steps of "
                    f"{span.resolution * 1000:g} us"),
          printable(f"  channels: {probes}"), table.render(verdict),
          *(f"  {remark}" for remark in remarks(reading, verdict)), "",
          f"{len(results) - close - len(verdict.broken)} rule(s) kept, {len(verdict.broken)} "
          f"broken, {close} too close to tell, "
          f"{len(verdict.faults) - len(verdict.broken)} not seen", sep="\n")
    return RULE_IS_BROKEN if verdict.broken else 0
