# SPDX-License-Identifier: GPL-2.0
"""From the channels of one unbroken stretch of a capture to the trace that the judge takes."""
import bisect
from math import inf
from typing import Iterable

from ..datasheets import Panel
from ..rules import Check
from ..trace import DRIVEN, SIGNALS, Doubt, Event, Trace
from ..wiring import ALL_STAGES, Wiring
from . import analog, logic, pwm
from .capture import Probe
from .logic import Line, Unreadable, edge
from .supply import UP_VOLTS, Supply
from .video import Video
from .wave import Span, Wave

HIGH_RULES = {"pwm": "PWM high", "bl_en": "enable high", "dcr": "DCR high"}
# In ms. An edge of another signal belongs to a PWM's start or stop if it is this near.
NEARBY = 60.0


def in_legal_order(event: Event) -> tuple[float, bool, int]:
    """Edges of one sample get the benefit of the doubt."""
    name = "video" if event.name in DRIVEN else event.name
    if name not in SIGNALS:
        return event.ms, True, len(SIGNALS)
    rank = SIGNALS.index(name)
    return event.ms, event.high, rank if event.high else -rank if name != "hpd" else 1


def pins_of(panel: Panel) -> set[str]:
    """The signals that it has, and that a rule speaks of."""
    return {"vdd", "video", "vled", "pwm", "bl_en", *(["hpd", "aux"] if panel.edp else []),
            *(["dcr"] if panel.dcr else [])}


class Reading:
    def __init__(self, span: Span, probes: dict[str, Probe], panel: Panel) -> None:
        self.span, self.panel = span, panel
        self.probes: dict[str, Probe] = {}  # those that could be read
        self.left_out: dict[str, str] = {}  # why each of the others could not
        # Without a probe on VDD, nothing is held against it.
        self.boot = {signal: signal == "vdd" for signal in SIGNALS}
        self.events: list[Event] = []
        self.spikes: list[Event] = []
        self.video_seen = (-inf, inf)
        self.video_is_a_level = False  # a steady one, on an analog channel
        self.checks: list[Check] = []  # of what a trace does not hold: levels and waveforms

        # The PWM comes last, as its place depends on the others.
        for signal in sorted(probes, key=lambda signal: signal == "pwm"):
            try:
                if signal in pins_of(panel):
                    self.read(signal, probes[signal])
                    self.probes[signal] = probes[signal]
            except Unreadable as why:
                self.left_out[signal] = str(why)
        self.trace = self.trace_of(self.events)

        # A supply that stays up is no step of the sequence.
        steady = {"vled"} if self.boot["vled"] and not self.trace.named("vled") else set()
        self.wiring = Wiring(tuple(pin for pin in ALL_STAGES if pin in self.probes.keys() - steady),
                             dcr="dcr" in self.probes, reads_hpd="hpd" in self.probes)

    def trace_of(self, events: list[Event]) -> Trace:
        return Trace(self.boot, [*sorted(events, key=in_legal_order),
                                 Event(self.span.end, "mark", ("end",))],
                     resolution=self.span.resolution)

    def add(self, signal: str, line: Line) -> None:
        if signal != "aux":
            self.boot[signal] = line.first
        self.events += line.events
        self.spikes += line.spikes

    def read(self, signal: str, probe: Probe) -> None:
        if signal in ("vdd", "vled") and probe.is_at_the_pins_voltage:
            self.read_supply(signal, probe)
        elif signal == "video":
            video = Video(probe.wave, self.span)
            self.add("leg", leg := video.leg())
            self.add(signal, line := video.read(self.panel, probe.inverted, leg))
            self.video_seen = line.seen
            self.video_is_a_level = bool(video.levels and video.is_logic and not video.swing)
        elif signal == "aux":
            self.add(signal, Video(probe.wave, self.span).transfers())
        else:
            self.read_logic(signal, probe)

    def read_supply(self, signal: str, probe: Probe) -> None:
        levels = analog.levels_of(probe.wave, self.span, UP_VOLTS)
        if not levels:
            self.add(signal, Line(False, []))
            return
        analog.require_volts(levels, probe.channel)
        supply = Supply(signal, probe.wave, self.span, levels, self.panel)
        self.add(signal, supply.line)
        self.checks += supply.checks

    def read_logic(self, signal: str, probe: Probe) -> None:
        levels = None if probe.wave.is_logic else analog.levels_of(probe.wave, self.span,
                                                                   logic.LEAST_HIGH_VOLTS)
        wave = logic.digitise(probe.wave, self.span, levels)
        if signal == "pwm":
            self.read_pwm(wave, probe.inverted)
        else:
            self.add(signal, logic.level(signal, wave, self.span, probe.inverted))

        rule = HIGH_RULES.get(signal, "")
        if levels and rule in self.panel.analog and probe.is_at_the_pins_voltage:
            analog.require_volts(levels, probe.channel)
            self.checks.append(Check(rule, self.panel.analog[rule], self.span.start,
                                     round(levels.high, 4), "V").given(
                                         levels.doubt(levels.noise, levels.noise)))

    def read_pwm(self, wave: Wave, inverted: bool) -> None:
        pulses = pwm.Pwm(wave, self.span, inverted, self.panel)
        try:
            pulses.require_enough_samples()
        except Unreadable:
            self.add("pulses", pulses.pulses())
            raise

        edges: dict[tuple[str, bool], list[Event]] = {}
        for event in self.events:
            edges.setdefault((event.name, event.high), []).append(event)

        def near(signal: str, high: bool, ms: float, low: float) -> Iterable[Event]:
            row = edges.get((signal, high), [])
            at = bisect.bisect(row, ms, key=lambda event: event.ms)
            return sorted((event for event in row[max(at - 1, 0):at + 1]
                           if abs(event.ms - ms) < NEARBY + low), key=lambda e: abs(e.ms - ms))[:1]

        def placed(high: bool, ms: float, low: float, after: dict[str, float],
                   before: dict[str, float]) -> Event:
            """low: the phase before a start, or after a stop, that looks the same as rest."""
            early, late = (low, 0.0) if high else (0.0, low)
            if pulses.may_alias:
                # That phase may then be the alias's, and not on the wire.
                return edge(ms, "pwm", high, Doubt(early, late, "pwm rate"))
            legal = (max((event.ms + event.ramp + wait for signal, wait in after.items()
                          for event in near(signal, high, ms, low)), default=-inf),
                     min((event.ms - wait for signal, wait in before.items()
                          for event in near(signal, high, ms, low)), default=inf))
            return edge(pwm.place(ms, (ms - early, ms + late), legal), "pwm", high)

        least = self.panel.least
        for run in pulses.runs(list(self.events)):
            self.checks += run.checks
            if run.start is None:
                self.boot["pwm"] = True
            else:
                self.events.append(placed(
                    True, run.start, run.low_before, {"vled": least("VLED to PWM")},
                    {"dcr": 0, "bl_en": least("PWM to enable")}))
            if run.stop is not None:
                self.events.append(placed(
                    False, run.stop, run.low_after,
                    {"dcr": 0, "bl_en": least("enable off to PWM off")},
                    {"vled": least("PWM off to VLED off")}))
        for ms in pulses.spikes:
            self.spikes += [edge(ms, "pwm", True), edge(ms + self.span.resolution, "pwm", False)]
