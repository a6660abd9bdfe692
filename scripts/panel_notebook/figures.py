# SPDX-License-Identifier: GPL-2.0
"""The figures of a panel's own datasheet, as the user types them and as a class's node has them."""
import re
from dataclasses import dataclass
from math import ceil, floor
from typing import Iterator, Mapping, Sequence

from . import Failure

Figure = tuple[float, ...]  # one number, or a minimum and a maximum
Figures = Mapping[str, Figure]  # by their properties' names

NUMBER = r"(?:[0-9]{1,12}(?:\.[0-9]{0,9})?|\.[0-9]{1,9})"


@dataclass(frozen=True)
class Kind:
    form: str
    counts: tuple[int, ...]
    unit: str
    highest: int
    other_units: Mapping[str, float]  # that a datasheet may use, each as a multiple of ours
    lowest: int = 0
    smallest: int = 0  # but for a minimum of 0

    def takes(self, figure: Figure) -> bool:
        cells = as_cells(figure)
        return (len(cells) in self.counts and self.lowest <= figure[0]
                and not 0 < figure[0] < self.smallest
                and max(figure) <= self.highest
                and (len(cells) == 1 or cells[1] >= max(cells[0], self.smallest, 1)))


TIMES = {"us": 0.001, "µs": 0.001, "μs": 0.001, "s": 1000, "sec": 1000}
RAMP = Kind("one number, the slowest ramp,", (1,), "ms", 10_000, TIMES)
DELAY = Kind("one number, the minimum,", (1,), "ms", 10_000, TIMES)
INTERVAL = Kind("MIN alone if there is no maximum, or MIN,MAX such as 0,50,", (1, 2), "ms",
                10_000, TIMES)
# No supply is under 1 V, so a smaller figure is in another unit.
VOLTAGE = Kind("MIN,MAX", (2,), "µV", 65_000_000, {"v": 1e6, "mv": 1000}, smallest=1_000_000)
HPD_ABSENT = "hpd-absent-delay-ms"
TAKEN_BACK = "assumed"  # as a figure's value

# In the order of the sequence. drivers/desc/of-figures.c has the same.
KINDS = {
    "vdd-rise-ms": RAMP,
    "vdd-to-video-ms": INTERVAL,
    HPD_ABSENT: Kind("one number, the longest time to HPD,", (1,), "ms", 10_000, TIMES),
    "hpd-to-video-ms": DELAY,
    "video-to-backlight-ms": DELAY,
    "vled-rise-ms": RAMP,
    "vled-to-pwm-ms": DELAY,
    "pwm-to-enable-ms": DELAY,
    "video-to-light-ms": DELAY,
    "enable-off-to-pwm-off-ms": DELAY,
    "pwm-off-to-vled-off-ms": DELAY,
    "vled-fall-ms": RAMP,
    "dark-to-video-off-ms": DELAY,
    "vled-off-to-video-off-ms": DELAY,
    "video-off-to-vdd-off-ms": INTERVAL,
    "vdd-fall-ms": RAMP,
    "vdd-off-time-ms": DELAY,
    "vdd-range-microvolt": VOLTAGE,
    "vled-range-microvolt": VOLTAGE,
    "pwm-range-hz": Kind("MIN,MAX", (2,), "Hz", 65_535, {"khz": 1000, "k": 1000}, lowest=1),
    "min-duty-percent": Kind("one number", (1,), "%", 50, {}),
}
ONLY_ON = {"vdd-to-video-ms": "LVDS", HPD_ABSENT: "eDP", "hpd-to-video-ms": "eDP"}
# Giving either of a pair drops both of the class's.
PAIRS = ({"video-to-backlight-ms", "video-to-light-ms"},
         {"dark-to-video-off-ms", "vled-off-to-video-off-ms"})
# Every datasheet that we have wants 50 ms or more for these, or nothing.
LONG = {"vdd-off-time-ms", *PAIRS[0], *PAIRS[1]}


def as_cells(figure: Figure) -> tuple[int, ...]:
    """Rounded to the safe side: a wait, a ramp and a minimum up, and a maximum down."""
    return tuple(floor(number) if index else ceil(number) for index, number in enumerate(figure))


def spelt(name: str, figure: Figure) -> str:
    """As for --set."""
    return f"{name}=" + ",".join(f"{number:.12g}" for number in figure)


def listed(found: Figures) -> str:
    return " ".join(spelt(name, figure) for name, figure in found.items()) or "none"


def scaled(figure: Figure, factor: float) -> Figure:
    return tuple(round(number * factor, 6) for number in figure)


def readings(kind: Kind, text: str) -> list[Figure]:
    """Each way to read numbers with units and a dash or the like between, the likeliest first."""
    one = rf"({NUMBER})\s*([^\W\d]*)\s*%?"
    match = re.fullmatch(rf"\s*{one}(?:\s*(?:,|-|–|~|\.\.|\bto\b|\s)\s*(?!0\d){one})?\s*",
                         text.lower())
    units = {kind.unit.lower(): 1.0, **kind.other_units}
    parts = [(float(number), unit) for number, unit in zip(
        match.groups()[::2], match.groups()[1::2]) if number] if match else []
    typed = [unit for _, unit in parts if unit]
    if not parts or not units.keys() >= set(typed):
        return []
    # A bare number shares the last one's unit, as in 3-5s, or has ours. If all are bare, try any.
    ours = kind.unit.lower()
    return [tuple(round(number * units[unit or other], 6) for number, unit in parts)
            for other in (parts[-1][1] or ours, ours, *(typed or units))]


def likely_meaning(name: str, text: str) -> str:
    """The end of a message; empty if no reading of the text is legal."""
    kind, found = KINDS[name], readings(KINDS[name], text)
    advice = "; if you mean {}, write that"
    if found and len(found[0]) == 2 and kind.counts == (1,):
        takes_maximum = kind is not DELAY and kind.unit == "ms"
        found = [(high if takes_maximum else low,) for low, high in found if low <= high]
        advice = "; if that is a range, write {}, but a number has no comma, as in 0.5 or 1500"
    return next((advice.format(spelt(name, figure)) for figure in found if kind.takes(figure)), "")


def parse(name: str, text: str | None, where: str = "--set ") -> Figure:
    kind, words = KINDS[name], [word.strip() for word in (text or "").split(",")]
    if all(re.fullmatch(NUMBER, word) for word in words):
        if kind.takes(figure := tuple(map(float, words))):
            return figure
    raise Failure(f"{where}{name}={text or ''}: it takes {kind.form} in {kind.unit}, from "
                  f"{kind.lowest} to {kind.highest}{likely_meaning(name, text or '')}")


def of_settings(settings: Mapping[str, str | None]) -> Figures:
    return {name: parse(name, text) for name, text in settings.items()
            if name in KINDS and text != TAKEN_BACK}


def of_node(cells: Mapping[str, Sequence[int]], link: str) -> Figures:
    return {name: parse(name, ",".join(map(str, cells[name])), "the panel's node has ")
            for name in KINDS if name in cells and ONLY_ON.get(name, link) == link}


def completed(assumed: Figures, given: Figures) -> Figures:
    dropped = {name for pair in PAIRS if pair & given.keys() for name in pair}
    return {name: given.get(name) or assumed[name] for name in KINDS
            if name in given or name in assumed.keys() - dropped}


def doubts(given: Figures) -> Iterator[str]:
    """Of figures that are legal, but more likely in another unit."""
    for name, figure in given.items():
        top = max(figure)
        if name == "vdd-range-microvolt" and top > 2 * figure[0]:
            yield f"{spelt(name, figure)} is unusually wide. Count its zeros."
        if name == "pwm-range-hz" and top - figure[0] < 1:
            yield (f"{spelt(name, figure)} leaves a PWM no room to round. Give the datasheet's "
                   "range, or its typical frequency with --pwm-hz.")
        for is_odd, unit, factor in (
                (name in LONG and 0 < top <= 2, "seconds", 1000),
                (KINDS[name].unit == "ms" and top > 5000, "µs", 0.001),
                (name in ("vdd-rise-ms", "vled-rise-ms") and 500 <= top <= 5000, "µs", 0.001),
                (name == "pwm-range-hz" and top < 50, "kHz", 1000),
                (name == "min-duty-percent" and 0 < top < 0.5, "parts of 1", 100)):
            if is_odd:
                yield (f"{spelt(name, figure)} is unusual. If the datasheet gives it in {unit}, "
                       f"say --set {spelt(name, scaled(figure, factor))}.")
