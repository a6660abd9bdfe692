# SPDX-License-Identifier: GPL-2.0
"""What happened at a panel's connector, and when."""
from dataclasses import dataclass
from math import inf
from typing import Literal

from .signals import Signal

SIGNALS = (Signal.VDD, Signal.HPD, Signal.VIDEO, Signal.VLED, Signal.PWM, Signal.DCR, Signal.BL_EN)
PROBED = (*SIGNALS, Signal.AUX)  # what a capture may hold
DRIVEN = ("leg", "pulses")
# Why a capture leaves a figure in doubt, if it does.
Cause = Literal["", "rate", "pwm rate", "aux rate", "noise", "offset", "brief", "slow pwm", "spike"]


@dataclass(frozen=True)
class Doubt:
    """How far under and over a measured figure the truth may lie, and why."""

    under: float = 0
    over: float = 0
    cause: Cause = "rate"

    def until(self, end: "Doubt", resolution: float) -> "Doubt":
        """Of the interval from an instant with this doubt to one with that."""
        widest = max(Doubt(resolution), self, end, key=lambda doubt: doubt.under + doubt.over)
        return Doubt(self.over + end.under + resolution, self.under + end.over + resolution,
                     widest.cause)


@dataclass(frozen=True)
class Event:
    """One of these; the judge passes over any other name.

    a signal    its new level, "0" or "1"; pwm may give its high time and period in ns
    leg, pulses "0" or "1": whether video's line, or the PWM's, is driven at all
    aux, ddc    "1": a transfer on that bus
    pclk        the pixel clock in Hz
    mark        a word; "reset" says that firmware takes over, and may raise VDD
    """

    ms: float
    name: str
    args: tuple[str, ...] = ()
    ramp: float = 0  # the edge begins at ms, and takes this long
    doubt: Doubt = Doubt()  # of ms, beyond the sample period
    end_doubt: Doubt | None = None  # of the ramp's end, if that has its own

    @property
    def high(self) -> bool:
        return self.args[0] != "0"


@dataclass
class Trace:
    boot: dict[str, bool]  # each signal's level at the start
    events: list[Event]
    vdd_off_since: float | None = None  # if VDD starts low: when its off time began
    resolution: float = 0  # the sample period, in ms

    def named(self, *names: str, after: float = -inf, before: float = inf) -> list[Event]:
        return [e for e in self.events if e.name in names and after <= e.ms <= before]

    def marks(self, text: str) -> list[float]:
        return [e.ms for e in self.named("mark") if e.args == (text,)]

    def edges(self, *signals: str) -> list[tuple[float, bool]]:
        """When "all of these are high" changes, and to what."""
        level = {signal: self.boot[signal] for signal in signals}
        edges = []
        for event in self.named(*signals):
            was = all(level.values())
            level[event.name] = event.high
            if all(level.values()) != was:
                edges.append((event.ms, not was))
        return edges

    def rises(self, *signals: str) -> list[float]:
        return [ms for ms, high in self.edges(*signals) if high]

    def falls(self, *signals: str) -> list[float]:
        return [ms for ms, high in self.edges(*signals) if not high]

    def level(self, signal: str, at: float = inf) -> bool:
        events = self.named(signal, before=at)
        return events[-1].high if events else self.boot[signal]
