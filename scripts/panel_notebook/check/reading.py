# SPDX-License-Identifier: GPL-2.0
"""From the channels of one unbroken stretch of a capture to the trace that the judge takes."""
import bisect
from functools import cached_property
from math import inf

from ..datasheets import Panel
from ..rule import Rule
from ..rules import Check
from ..signals import BACKLIGHT, SUPPLIES, Signal
from ..trace import DRIVEN, SIGNALS, Event, Trace
from ..wiring import Wiring
from .formats.capture import Probe
from .signals import analog, logic, pwm
from .signals.clock import CLOCK_GAP
from .signals.logic import Flaw, Line, Unreadable
from .signals.supply import UP_VOLTS, Supply
from .signals.video import Video
from .wave import Span, Wave

HIGH_RULES = {Signal.PWM: Rule.PWM_HIGH, Signal.BL_EN: Rule.ENABLE_HIGH, Signal.DCR: Rule.DCR_HIGH}


def in_legal_order(event: Event) -> tuple[float, bool, int]:
    """Edges of one sample get the benefit of the doubt."""
    name = Signal.VIDEO if event.name in DRIVEN else event.name
    if name not in SIGNALS:
        return event.ms, True, len(SIGNALS)
    rank = SIGNALS.index(name)
    return event.ms, event.high, rank if event.high else -rank if name != Signal.HPD else 1


def pins_of(panel: Panel) -> set[Signal]:
    """The signals that it has, and that a rule speaks of."""
    return {Signal.VDD, Signal.VIDEO, *BACKLIGHT, *([Signal.DCR] if panel.dcr else []),
            *([Signal.HPD, Signal.AUX] if panel.edp else [])}


class Reading:
    def __init__(self, span: Span, probes: dict[Signal, Probe], panel: Panel) -> None:
        self.span, self.panel = span, panel
        self.probes: dict[Signal, Probe] = {}  # those that could be read
        self.left_out: dict[Signal, Flaw] = {}  # why each of the others could not
        # Without a probe on VDD, nothing is held against it.
        self.boot: dict[str, bool] = {signal: signal == Signal.VDD for signal in SIGNALS}
        self.events: list[Event] = []
        self.spikes: list[Event] = []
        self.video_seen = (-inf, inf)
        self.video_is_a_level = False  # a steady one, on an analog channel
        self.checks: list[Check] = []  # of what a trace does not hold: levels and waveforms

        # The PWM comes last, as its place depends on the others.
        for signal in sorted(probes, key=lambda signal: signal == Signal.PWM):
            try:
                if signal in pins_of(panel):
                    self.read(signal, probes[signal])
                    self.probes[signal] = probes[signal]
            except Unreadable as why:
                self.left_out[signal] = why.flaw
        self.trace = self.trace_of(self.events)

        # A supply that stays up is no step of the sequence.
        vled_stays_up = self.boot[Signal.VLED] and not self.trace.named(Signal.VLED)
        steady = {Signal.VLED} if vled_stays_up else set()
        self.wiring = Wiring(tuple(pin for pin in BACKLIGHT if pin in self.probes.keys() - steady),
                             dcr=Signal.DCR in self.probes, reads_hpd=Signal.HPD in self.probes)

    @cached_property
    def shows_bias(self) -> bool:
        """An LVDS leg's bias shows when it is driven, with or without a swing."""
        return bool(self.boot.get("leg") or self.trace.named("leg"))

    @cached_property
    def vdd_edges(self) -> list[tuple[float, bool]]:
        return self.trace.edges(Signal.VDD)

    def is_off_briefly(self, ms: float) -> bool:
        """While VDD is off only briefly, an input's pause looks like its own low phase."""
        at = bisect.bisect(self.vdd_edges, (ms, True))
        around = self.vdd_edges[max(at - 1, 0):at + 1]
        return len(around) == 2 and around[1][1] and around[1][0] - around[0][0] < CLOCK_GAP

    def trace_of(self, events: list[Event]) -> Trace:
        return Trace(self.boot, [*sorted(events, key=in_legal_order),
                                 Event(self.span.end, "mark", ("end",))],
                     resolution=self.span.resolution)

    def add(self, name: str, line: Line) -> None:
        if name != Signal.AUX:
            self.boot[name] = line.first
        self.events += line.events
        self.spikes += line.spikes

    def read(self, signal: Signal, probe: Probe) -> None:
        if signal in SUPPLIES and probe.is_at_the_pins_voltage:
            self.read_supply(signal, probe)
        elif signal == Signal.VIDEO:
            video = Video(probe.wave, self.span)
            self.add("leg", leg := video.leg())
            self.add(signal, line := video.read(self.panel, probe.inverted, leg))
            self.video_seen = line.seen
            self.video_is_a_level = bool(video.levels and video.is_logic and not video.swing)
        elif signal == Signal.AUX:
            self.add(signal, Video(probe.wave, self.span).transfers())
        else:
            self.read_logic(signal, probe)

    def read_supply(self, signal: Signal, probe: Probe) -> None:
        levels = analog.levels_of(probe.wave, self.span, UP_VOLTS)
        if not levels:
            self.add(signal, Line(False, []))
            return
        analog.require_volts(levels, probe.channel)
        supply = Supply(signal, probe.wave, self.span, levels, self.panel)
        self.add(signal, supply.line)
        self.checks += supply.checks

    def read_logic(self, signal: Signal, probe: Probe) -> None:
        levels = None if probe.wave.is_logic else analog.levels_of(probe.wave, self.span,
                                                                   logic.MIN_HIGH_VOLTS)
        wave = logic.digitise(probe.wave, self.span, levels)
        if signal == Signal.PWM:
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
        self.add(Signal.PWM, line)
        self.checks += checks
