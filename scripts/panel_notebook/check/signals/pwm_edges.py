# SPDX-License-Identifier: GPL-2.0
"""When a PWM starts or stops. Its low phase looks like rest, to a probe and to a panel."""
import bisect
from math import inf

from ...datasheets import Panel
from ...rule import Rule
from ...signals import Signal
from ...trace import Doubt, Event
from .logic import edge

# In ms. An edge of another signal belongs to a start or a stop if it is this near.
NEARBY = 60.0


def place(seen: float, window: tuple[float, float], legal: tuple[float, float]) -> float:
    """The instant within the window that keeps the rules best."""
    earliest, latest = max(window[0], legal[0]), min(window[1], legal[1])
    if legal[0] < seen < legal[1]:
        return seen
    if earliest <= latest:
        return (earliest + latest) / 2
    return min(max((legal[0] if legal[0] > window[1] else legal[1]), window[0]), window[1])


class Placer:
    def __init__(self, others: list[Event], panel: Panel, may_alias: bool) -> None:
        self.may_alias = may_alias
        self.edges: dict[tuple[str, bool], list[Event]] = {}
        for event in others:
            self.edges.setdefault((event.name, event.high), []).append(event)
        # For a start, and for a stop: the edges that it must follow, or precede, and by how much.
        self.follows = {True: {Signal.VLED: panel.minimum(Rule.VLED_TO_PWM)},
                        False: {Signal.DCR: 0, Signal.BL_EN: panel.minimum(Rule.TO_PWM_OFF)}}
        self.precedes = {True: {Signal.DCR: 0, Signal.BL_EN: panel.minimum(Rule.PWM_TO_ENABLE)},
                         False: {Signal.VLED: panel.minimum(Rule.TO_VLED_OFF)}}

    def nearest(self, signal: Signal, high: bool, ms: float, reach: float) -> list[Event]:
        row = self.edges.get((signal, high), [])
        at = bisect.bisect(row, ms, key=lambda event: event.ms)
        return sorted((event for event in row[max(at - 1, 0):at + 1] if abs(event.ms - ms) < reach),
                      key=lambda event: abs(event.ms - ms))[:1]

    def edge(self, high: bool, ms: float, low: float) -> Event:
        """low: the phase before a start, or after a stop, that looks the same as rest."""
        early, late = (low, 0.0) if high else (0.0, low)
        if self.may_alias:
            # That phase may then be the alias's, and not on the wire.
            return edge(ms, Signal.PWM, high, Doubt(early, late, "pwm rate"))
        legal = (max((event.ms + event.ramp + wait for signal, wait in self.follows[high].items()
                      for event in self.nearest(signal, high, ms, NEARBY + low)), default=-inf),
                 min((event.ms - wait for signal, wait in self.precedes[high].items()
                      for event in self.nearest(signal, high, ms, NEARBY + low)), default=inf))
        return edge(place(ms, (ms - early, ms + late), legal), Signal.PWM, high)
