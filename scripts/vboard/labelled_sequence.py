# SPDX-License-Identifier: GPL-2.0
"""The manual's drawing of a power sequence, with each interval labelled by its property."""
from panel_notebook.diagram import BLUE, arrow
from panel_notebook.svg import Drawing

LEFT, TOP, COLUMN, ROW, SWING, LANE = 100, 24, 52, 44, 24, 26
# The columns at which each signal's ramps begin and end: up, down, and for VDD up again.
EDGES = {"VDD": (0, 1, 13, 14, 16, 17), "HPD (eDP)": (2, 2, 13, 13), "Video": (3, 3, 12, 12),
         "VLED": (4, 5, 10, 11), "PWM": (6, 6, 9, 9), "BL enable": (7, 7, 8, 8)}
# Each lane's intervals, from one column to another.
LANES = (
    {"vdd-rise-ms": (0, 1), "vled-rise-ms": (4, 5), "vled-fall-ms": (10, 11),
     "vdd-fall-ms": (13, 14)},
    {"vdd-to-video-ms (LVDS)": (1, 3), "vled-to-pwm-ms": (5, 6),
     "pwm-off-to-vled-off-ms": (9, 10), "vdd-off-time-ms": (14, 16)},
    {"hpd-absent-delay-ms (eDP)": (1, 2), "pwm-to-enable-ms": (6, 7),
     "vled-off-to-video-off-ms": (11, 12)},
    {"hpd-to-video-ms (eDP)": (2, 3), "enable-off-to-pwm-off-ms": (8, 9),
     "video-off-to-vdd-off-ms": (12, 13)},
    {"video-to-backlight-ms": (3, 4), "dark-to-video-off-ms": (8, 12)},
    {"video-to-light-ms": (3, 7)},
)


def x(column: float) -> float:
    return LEFT + 20 + COLUMN * column


def drawing() -> str:
    floor, end = TOP + ROW * len(EDGES), max(EDGES["VDD"]) + 0.5
    svg = Drawing(x(end) + 12, floor + LANE * len(LANES) + 24)
    for index, lane in enumerate(LANES):
        y = floor + LANE * (index + 1)
        for column in (column for span in lane.values() for column in span):
            svg.add("line", x1=x(column), y1=TOP - 10, x2=x(column), y2=y + 4, stroke="#ccc",
                    stroke_dasharray="3,3")

    for index, (name, columns) in enumerate(EDGES.items()):
        low = TOP + ROW * index + SWING
        points = [(x(column), low - SWING * (at % 4 in (1, 2)))
                  for at, column in enumerate(columns)]
        svg.text(name, 12, low - 6)
        svg.path("polyline", [(LEFT, low), *points, (x(end), points[-1][1])], fill="none",
                 stroke="black", stroke_width=1.6)

    for index, lane in enumerate(LANES):
        y = floor + LANE * (index + 1)
        for name, (start, stop) in lane.items():
            arrow(svg, x(start), x(stop), y, BLUE)
            svg.text(name, x((start + stop) / 2), y - 7, fill=BLUE, text_anchor="middle",
                     font_size=12)
    return str(svg)
