# SPDX-License-Identifier: GPL-2.0
"""One power cycle as a datasheet draws it: edges evenly spaced, intervals marked."""
from pathlib import Path
from typing import Any

import svgwrite

from .rules import Check, Verdict
from .trace import Trace

LABELS = {"vdd": "VDD", "hpd": "HPD", "video": "Video", "vled": "VLED", "pwm": "PWM",
          "dcr": "DCR", "bl_en": "BL enable"}
LEFT, TOP, COLUMN, ROW, SWING, SLOPE, LANE = 100, 56, 92, 44, 24, 4, 40


def mark_interval(svg: Any, check: Check, left: float, right: float, y: float) -> None:
    colour = "#1558b0" if check.kept else "#c01818"
    limit = check.limit
    bounds = f"≥ {limit.least:g}" if limit.most is None else f"{limit.least:g} to {limit.most:g}"
    svg.add(svg.line((left, y), (right, y), stroke=colour))
    for x, tail in ((left, 7), (right, -7)):
        svg.add(svg.polygon([(x, y), (x + tail, y - 3), (x + tail, y + 3)], fill=colour))
    for text, dy in ((f"{limit.number} {check.value:.2f}", -5), (bounds, 14)):
        svg.add(svg.text(text, ((left + right) / 2, y + dy), fill=colour,
                         text_anchor="middle", font_size=10.5))


def draw(trace: Trace, verdict: Verdict, place: str, path: Path) -> None:
    """Draws the last cycle but one, from VDD's rise to its next."""
    start, end = trace.rises("vdd")[-2:]
    panel, wiring = verdict.panel, verdict.wiring
    signals = ["vdd", *["hpd"] * panel.edp, "video", *wiring.stages, *["dcr"] * wiring.dcr]
    edges = {signal: [(ms, high) for ms, high in trace.edges(signal) if start <= ms <= end]
             for signal in signals}
    marked = [check for check in verdict.checks
              if check.limit.number and check.value is not None and check.rule != "HPD to AUX"
              and start - 1e-6 <= check.at - check.value and check.at <= end]

    # An interval gets a column of its own; other edges join their neighbour's.
    ends = sorted(round(ms, 6) for check in marked
                  for ms in (check.at - (check.value or 0), check.at))
    times = sorted({*ends, *(round(ms, 6) for row in edges.values() for ms, _ in row)})
    columns: list[float] = []
    for ms in times:
        if not columns or ms - columns[-1] > 0.5 or (
                ms in ends and any(columns[-1] <= other < ms for other in ends)):
            columns.append(ms)

    def x(ms: float) -> float:
        return LEFT + 30 + COLUMN * (sum(column <= ms + 1e-6 for column in columns) - 1)

    spans = sorted(((x(check.at - (check.value or 0)), x(check.at), check) for check in marked),
                   key=lambda span: span[1] - span[0])
    lanes: list[list[tuple[float, float, Check]]] = []
    for span in spans:
        free = [lane for lane in lanes
                if all(span[0] >= right or span[1] <= left for left, right, _ in lane)]
        if free:
            free[0].append(span)
        else:
            lanes.append([span])

    floor = TOP + ROW * len(signals)
    width, height = x(end) + 40, floor + LANE * len(lanes) + 14
    svg = svgwrite.Drawing(path, (width, height), font_family="sans-serif", font_size=13)
    svg.viewbox(0, 0, width, height)
    svg.add(svg.rect((0, 0), (width, height), fill="white"))
    svg.add(svg.text(f"{panel.compatible} on {place}: measured ms above each "
                     "arrow, its limit below. Not to scale.", (12, 24)))
    for column in columns:
        svg.add(svg.line((x(column), TOP - 10), (x(column), height - 12), stroke="#bbb",
                         stroke_dasharray="3,3"))

    for index, signal in enumerate(signals):
        low = TOP + ROW * index + SWING
        points = [(float(LEFT), low - SWING * trace.level(signal, start - 1e-6))]
        for ms, high in edges[signal]:
            points += [(x(ms) - SLOPE, points[-1][1]), (x(ms) + SLOPE, low - SWING * high)]
        points.append((width - 12, points[-1][1]))
        svg.add(svg.text(LABELS[signal], (12, low - 6)))
        svg.add(svg.polyline(points, fill="none", stroke="black", stroke_width=1.6))

    for index, lane in enumerate(lanes):
        for left, right, check in lane:
            mark_interval(svg, check, left, right, floor + LANE * index + 14)
    svg.save()
