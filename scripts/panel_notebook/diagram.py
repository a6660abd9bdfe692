# SPDX-License-Identifier: GPL-2.0
"""A stretch of a trace as a datasheet draws it: edges evenly spaced, intervals marked."""
import bisect
from typing import Mapping

from . import printable
from .rule import Rule
from .rules import Check, Verdict
from .signals import Signal
from .svg import Drawing
from .trace import Trace

LABELS = {Signal.VDD: "VDD", Signal.HPD: "HPD", Signal.VIDEO: "Video", Signal.VLED: "VLED",
          Signal.PWM: "PWM", Signal.DCR: "DCR", Signal.BL_EN: "BL enable"}
TOP, COLUMN, ROW, SWING, SLOPE, LANE, LINE, LETTER = 56, 92, 44, 24, 4, 40, 18, 8
BLUE, RED, GREY = "#1558b0", "#c01818", "#666666"
EPSILON = 1e-6


def bounds(check: Check) -> str:
    limit = check.limit
    if limit.maximum is None:
        return f"≥ {limit.minimum:g}"
    return f"{limit.minimum:g} to {limit.maximum:g}"


def arrow(svg: Drawing, left: float, right: float, y: float, colour: str) -> None:
    svg.add("line", x1=left, y1=y, x2=right, y2=y, stroke=colour)
    for x, tail in ((left, 7), (right, -7)):
        svg.path("polygon", [(x, y), (x + tail, y - 3), (x + tail, y + 3)], fill=colour)


def mark_interval(svg: Drawing, check: Check, left: float, right: float, y: float) -> None:
    colour = RED if check.broken else GREY if check.too_close else BLUE
    arrow(svg, left, right, y, colour)
    for text, dy in ((f"{check.limit.number} {check.value:.2f}", -5), (bounds(check), 14)):
        svg.text(text, (left + right) / 2, y + dy, fill=colour, text_anchor="middle",
                 font_size=10.5)


def describe(check: Check) -> str:
    what = f"Broken: {check.limit.number} {check.rule}"
    if check.value is not None:
        return f"{what}, {check.value:.2f} {check.unit} against {bounds(check)}"
    return f"{what}, by the order of the edges" if check.unit else what


def begin(check: Check) -> float:
    return check.at - max(check.value or 0, 0)


def is_interval(check: Check) -> bool:
    return (check.unit == "ms" and check.value is not None and bool(check.limit.number)
            and check.rule != Rule.HPD_TO_AUX)


def draw(trace: Trace, verdict: Verdict, place: str, labels: Mapping[Signal, str],
         start: float, end: float) -> bytes:
    """A row for each signal in labels, and a line for each broken rule, wherever it broke."""
    edges = {signal: [event for event in trace.named(signal, after=start, before=end)
                      if event.high != trace.level(signal, event.ms - EPSILON)]
             for signal in labels}
    marked = [check for check in verdict.checks
              if is_interval(check) and start - EPSILON <= begin(check) and check.at <= end]
    faults = [describe(check) for check in verdict.tightest.values() if check.broken]

    # An interval gets a column of its own; other edges join their neighbour's.
    ends = sorted(round(ms, 6) for check in marked for ms in (begin(check), check.at))
    times = sorted({*ends, *(round(event.ms, 6) for row in edges.values() for event in row)})
    columns: list[float] = []
    for ms in times or [start]:
        if not columns or ms - columns[-1] > 0.5 or (
                ms in ends and any(columns[-1] <= other < ms for other in ends)):
            columns.append(ms)

    names = {signal: printable(label)[:40] for signal, label in labels.items()}
    left_edge = max(100, 20 + LETTER * max(map(len, names.values())))

    def x(ms: float) -> float:
        return left_edge + 30 + COLUMN * max(bisect.bisect(columns, ms + EPSILON) - 1, 0)

    spans = sorted(((x(begin(check)), x(check.at), check) for check in marked),
                   key=lambda span: span[1] - span[0])
    lanes: list[list[tuple[float, float, Check]]] = []
    for span in spans:
        # One of no length still needs room for its text.
        room = COLUMN / 2 * (span[0] == span[1])
        free = [lane for lane in lanes if all(
            span[0] - room >= right + COLUMN / 2 * (left == right)
            or span[1] + room <= left - COLUMN / 2 * (left == right) for left, right, _ in lane)]
        if free:
            free[0].append(span)
        else:
            lanes.append([span])

    is_assumed = verdict.panel.is_class and not verdict.panel.given
    title = printable(f"{verdict.panel.compatible} on {place}: measured ms above each arrow, its "
                      f"{'assumed ' * is_assumed}limit below. Not to scale.")
    floor = TOP + ROW * len(labels)
    bottom = floor + LANE * len(lanes) + 2
    width = max(x(end) + 40, *(24 + 7 * len(text) for text in (title, *faults)))
    height = bottom + LINE * len(faults) + 12
    svg = Drawing(width, height)
    svg.text(title, 12, 24)
    for column in columns:
        svg.add("line", x1=x(column), y1=TOP - 10, x2=x(column), y2=bottom, stroke="#bbb",
                stroke_dasharray="3,3")

    for index, signal in enumerate(labels):
        low = TOP + ROW * index + SWING
        points = [(float(left_edge), low - SWING * trace.level(signal, start - EPSILON))]
        for event in edges[signal]:
            points += [(x(event.ms) - SLOPE, points[-1][1]),
                       (x(event.ms + event.ramp) + SLOPE, low - SWING * event.high)]
        points.append((width - 12, points[-1][1]))
        svg.text(names[signal], 12, low - 6)
        svg.path("polyline", points, fill="none", stroke="black", stroke_width=1.6)

    for index, lane in enumerate(lanes):
        for left, right, check in lane:
            mark_interval(svg, check, left, right, floor + LANE * index + 14)
    for index, fault in enumerate(faults, 1):
        svg.text(fault, 12, bottom + LINE * index, fill=RED)
    return str(svg).encode()


def draw_cycle(trace: Trace, verdict: Verdict, place: str) -> bytes:
    """The last cycle but one, from VDD's rise to its next."""
    wiring = verdict.wiring
    signals = [Signal.VDD, *[Signal.HPD] * verdict.panel.edp, Signal.VIDEO, *wiring.stages,
               *[Signal.DCR] * wiring.dcr]
    return draw(trace, verdict, place, {signal: LABELS[signal] for signal in signals},
                *trace.rises(Signal.VDD)[-2:])
