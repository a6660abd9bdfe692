# SPDX-License-Identifier: GPL-2.0
"""What a six-bit LVDS panel shows of modetest's patterns, computed from the link's bit orders."""
from itertools import groupby
from typing import Callable

from panel_notebook.svg import Drawing

Pixel = tuple[int, ...]  # red, green and blue
Line = list[Pixel]
Lanes = list[list[int]]

WIDTH = 1366
# The seven bits of each lane in one clock, first to last. R5 is the highest of red's six.
LANES = ("G0 R5 R4 R3 R2 R1 R0", "B1 B0 G5 G4 G3 G2 G1", "DE VS HS B5 B4 B3 B2")
CONTROLS = {"DE": 1, "VS": 1, "HS": 1}

BARS = ((1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1))
# One line of each, at eight bits a colour: smpte's bars are at three quarters of white.
PATTERNS: dict[str, Line] = {
    "smpte": [tuple(192 * on for on in BARS[x * len(BARS) // WIDTH]) for x in range(WIDTH)],
    "gradient": [(x // 8,) * 3 for x in range(WIDTH)],
}


def send(pixel: Pixel) -> Lanes:
    bits = {f"{colour}{bit}": level >> bit & 1
            for colour, level in zip("RGB", pixel) for bit in range(6)} | CONTROLS
    return [[bits[name] for name in lane.split()] for lane in LANES]


def receive(lanes: Lanes) -> Pixel:
    bits = {name: bit for lane, sent in zip(LANES, lanes) for name, bit in zip(lane.split(), sent)}
    return tuple(sum(bits[f"{colour}{bit}"] << bit for bit in range(6)) * bits["DE"]
                 for colour in "RGB")


def jeida(pixel: Pixel) -> Lanes:
    return send(tuple(level >> 2 for level in pixel))


def vesa(pixel: Pixel) -> Lanes:
    """The two highest bits of each colour go on a fourth lane, which the panel lacks."""
    return send(tuple(level & 0x3f for level in pixel))


def packed(pixel: Pixel) -> Lanes:
    """A parallel port puts 18 bits on its lowest pins, and its encoder is wired for 24."""
    red, green, blue = (level >> 2 for level in pixel)
    return jeida(tuple((red << 12 | green << 6 | blue).to_bytes(3, "big")))


def swapped(number: int) -> Callable[[Pixel], Lanes]:
    """Plus for minus inverts every bit of that lane."""
    return lambda pixel: [[bit ^ (index == number) for bit in lane]
                          for index, lane in enumerate(jeida(pixel))]


# How each source sends a pixel, and over how many channels it deals a line's pixels.
LINKS = {
    "Right": (jeida, 1),
    "Wrong mapping": (vesa, 1),
    "Wrong depth": (packed, 1),
    "One channel of two": (jeida, 2),
    "Lane 0's pair swapped": (swapped(0), 1),
    "Lane 1's pair swapped": (swapped(1), 1),
}


def shown(link: str, pattern: str) -> Line:
    source, channels = LINKS[link]
    return [receive(source(pixel)) for pixel in PATTERNS[pattern][::channels]]


def drawing() -> str:
    shrink, label, height, gap = 6, 170, 56, 12
    width = len(range(0, WIDTH, shrink))
    svg = Drawing(label + len(PATTERNS) * (width + gap), 2 * gap + len(LINKS) * (height + gap),
                  shape_rendering="crispEdges")
    for row, link in enumerate(LINKS):
        top = 2 * gap + row * (height + gap)
        svg.text(link, gap, top + height // 2 + 4)
        for column, pattern in enumerate(PATTERNS):
            x = left = label + column * (width + gap)
            if not row:
                svg.text(f"-F {pattern}", left, top - 8)
            for pixel, run in groupby(shown(link, pattern)[::shrink]):
                length = len(list(run))
                svg.add("rect", x=x, y=top, width=length, height=height,
                        fill="#" + bytes(level * 255 // 63 for level in pixel).hex())
                x += length
            svg.add("rect", x=left, y=top, width=width, height=height, fill="none", stroke="grey")
    return str(svg)
