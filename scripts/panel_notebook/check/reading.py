# SPDX-License-Identifier: GPL-2.0
"""From the channels of one unbroken stretch of a capture to the trace that the judge takes."""
import bisect
from functools import cached_property
from math import inf

from ..datasheets import Panel
from ..rule import Rule
from ..rules import Check
from ..trace import DRIVEN, SIGNALS, Event, Trace
from ..wiring import ALL_STAGES, Wiring
from .formats.capture import Probe
from .signals import analog, logic, pwm
from .signals.clock import CLOCK_GAP
from .signals.logic import Flaw, Line, Unreadable
from .signals.supply import UP_VOLTS, Supply
from .signals.video import Video
from .wave import Span, Wave

HIGH_RULES = {"pwm": Rule.PWM_HIGH, "bl_en": Rule.ENABLE_HIGH, "dcr": Rule.DCR_HIGH}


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
        self.left_out: dict[str, Flaw] = {}  # why each of the others could not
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
                self.left_out[signal] = why.flaw
        self.trace = self.trace_of(self.events)

        # A supply that stays up is no step of the sequence.
        steady = {"vled"} if self.boot["vled"] and not self.trace.named("vled") else set()
        self.wiring = Wiring(tuple(pin for pin in ALL_STAGES if pin in self.probes.keys() - steady),
                             dcr="dcr" in self.probes, reads_hpd="hpd" in self.probes)

    @cached_property
    def shows_bias(self) -> bool:
        """An LVDS leg's bias shows when it is driven, with or without a swing."""
        return bool(self.boot.get("leg") or self.trace.named("leg"))

    @cached_property
    def vdd_edges(self) -> list[tuple[float, bool]]:
        return self.trace.edges("vdd")

    def is_off_briefly(self, ms: float) -> bool:
        """While VDD is off only briefly, an input's pause looks like its own low phase."""
        at = bisect.bisect(self.vdd_edges, (ms, True))
        around = self.vdd_edges[max(at - 1, 0):at + 1]
        return len(around) == 2 and around[1][1] and around[1][0] - around[0][0] < CLOCK_GAP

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

        rule = HIGH_RULES.get(signal)
        if levels and rule and rule in self.panel.analog and probe.is_at_the_pins_voltage:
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

        line, checks = pulses.read(self.events)
        self.add("pwm", line)
        self.checks += checks
