# SPDX-License-Identifier: GPL-2.0
"""A random board's power cycle as voltages at the connector: legal, or with one clear fault."""
from dataclasses import dataclass, replace
from typing import Callable, NamedTuple

import numpy as np

from captures import CYCLES
from panel_notebook.rule import Rule

# The rule that binds the wait before each edge, of those that the panel has.
BINDS = {"vdd+": ["VDD off time"], "video+": ["VDD to video"], "vled+": ["video to backlight"],
         "pwm+": ["VLED to PWM"], "bl_en+": ["PWM to enable", "video to light"],
         "pwm-": ["enable off to PWM off"], "vled-": ["PWM off to VLED off"],
         "video-": ["dark to video off", "VLED off to video off"],
         "vdd-": ["video off to VDD off"]}
FIRST_FALL = 30.0  # in ms: the capture begins with the end of the cycle before
TAIL = 80.0


@dataclass(frozen=True)
class Supply:
    volts: float
    rise: float  # from 10% to 90%, in ms
    fall: float
    is_rc: bool  # or else its ramps are straight

    def ramp(self, ms, length, starts_at):
        """How far it has gone. An edge is timed from when it has gone 10%."""
        since = np.clip((ms - starts_at) / length, -1, 10)
        if self.is_rc:
            return np.maximum(1 - 0.9 * np.exp(-since * np.log(9)), 0)
        return np.clip(0.1 + 0.8 * since, 0, 1)


@dataclass(frozen=True)
class Leg:
    """Of the LVDS clock pair."""

    bias: float
    swing: float  # from peak to peak
    idle: float  # where it rests while driven with no clock: -1, 0 or 1 for low, middle or high
    lead: float  # for how long it is driven before the clock, in ms
    lag: float


@dataclass(frozen=True)
class Board:
    panel: object
    waits: dict  # before each edge, from the end of the one before
    supplies: dict
    highs: dict  # each logic signal's volts
    pwm_hz: float
    duty: float
    clock_mhz: float
    video: str  # what is probed: "leg", "level", "de" or "clock"
    leg: Leg
    dent: tuple = (0, 0)  # VDD's volts for so many ms, while the panel is lit
    options: tuple = ()

    def edges(self):
        now, found = FIRST_FALL + self.supplies["vdd"].fall, {}
        for edge, wait in self.waits.items():
            found[edge] = now = now + wait
            if supply := self.supplies.get(edge[:-1]):
                now += supply.rise if edge[-1] == "+" else supply.fall
        return found

    @property
    def signals(self):
        return list(dict.fromkeys(edge[:-1] for edge in self.waits))

    @property
    def line_hz(self):
        """At about 60 frames of 800 lines."""
        return 47_000 + 17 * self.clock_mhz

    @property
    def length(self):
        return max(self.edges().values()) + TAIL

    def volts(self, signal, ms, bandwidth_mhz, rng):
        """As a probe with one pole at that bandwidth passes them on."""
        edges = self.edges()
        rise, fall = edges[f"{signal}+"], edges[f"{signal}-"]
        on = (ms >= rise) & (ms < fall)
        if supply := self.supplies.get(signal):
            share = supply.ramp(ms, supply.rise, rise) * (1 - supply.ramp(ms, supply.fall, fall))
            if signal == "vled":
                return supply.volts * share
            share = np.maximum(share, 1 - supply.ramp(ms, supply.fall, FIRST_FALL))
            volts, length = self.dent
            dented = (ms > edges["bl_en+"]) & (ms < edges["bl_en+"] + length)
            return np.where(dented, volts, supply.volts * share)

        found = np.zeros(len(ms))
        since = ms[on] - rise
        if signal == "pwm":
            period, lag = 1000 / self.pwm_hz, 1e-3 / (2 * np.pi * bandwidth_mhz)
            phase, high = since % period, self.duty * period
            settling = np.exp(-np.minimum(np.where(phase < high, phase, phase - high) / lag, 30))
            found[on] = 1 if self.duty == 1 else np.where(phase < high, 1 - settling, settling)
        elif signal == "aux":
            # Manchester code at 1 Mbit/s: each half of a bit is as likely high as low.
            found[on] = rng.integers(0, 2, len(since))
        elif signal == "video" and self.video == "leg":
            leg = self.leg
            found[(ms >= rise - leg.lead) & (ms < fall + leg.lag)] = (
                leg.bias + leg.idle * leg.swing / 2)
            found[on] = leg.bias + leg.swing / 2 * self.clock(since, bandwidth_mhz)
            return found
        elif signal == "video" and self.video == "clock":
            found[on] = 0.5 + 0.5 * self.clock(since, bandwidth_mhz)
        elif signal == "video" and self.video == "de":
            lines = since * self.line_hz / 1000
            found[on] = (lines % 1 < 0.8) & (lines % 800 < 768)
        else:
            found[on] = 1
        return found * self.highs[signal]

    def clock(self, ms, bandwidth_mhz):
        """A square wave from -1 to 1, by its first harmonics."""
        phase = 2 * np.pi * (ms * self.clock_mhz * 1000 % 1)
        lags = {order: np.arctan(order * self.clock_mhz / bandwidth_mhz) for order in (1, 3)}
        return sum(4 / np.pi / order * np.cos(lag) * np.sin(order * phase - lag)
                   for order, lag in lags.items())


def between(rng, minimum, maximum):
    """Often near an end, where a wrong reading would show."""
    return minimum + (maximum - minimum) * rng.beta(0.5, 0.5)


def legal_board(panel, rng, slowest_ramp=None):
    """Ramps and levels keep 5% and 2% inside their limits, as 8 bits without noise tell no more."""
    limits = panel.at_the_connector().limits

    def ramp(rule):
        limit = panel.analog.get(rule)
        minimum, maximum = (max(limit.minimum, 0.05), limit.maximum) if limit else (0.05, 10)
        return between(rng, 1.05 * minimum, slowest_ramp or 0.95 * maximum)

    def supply(name, volts):
        return Supply(between(rng, 1.02 * volts[0], 0.98 * volts[1]), ramp(f"{name} rise"),
                      ramp(f"{name} fall"), rng.random() < 0.5)

    def high(rule):
        limit = panel.analog.get(rule)
        return between(rng, 1.02 * limit.minimum, 0.98 * limit.maximum) if limit else 3.3

    waits = {}
    for edge in CYCLES[panel]:
        binding = [limits[rule] for rule in BINDS.get(edge, []) if rule in limits]
        minimum = max((limit.minimum for limit in binding), default=0)
        maximum = min([limit.maximum for limit in binding if limit.maximum] + [minimum + 60])
        # A logic analyser's intervals are off by a part of the ramp next to them.
        margin = slowest_ramp or 0
        waits[edge] = between(rng, minimum + margin / 2, maximum - margin)
    waits["bl_en-"] = rng.uniform(100, 200)
    waits.update({edge: wait for edge, wait in {"aux-": 0.5, "hpd-": 0}.items() if edge in waits})

    supplies = {"vdd": supply("VDD", panel.vdd_volts)}
    if panel.vled_volts:
        supplies["vled"] = supply("VLED", panel.vled_volts)
    min_hz, max_hz = panel.pwm_hz or (200, 200)
    hz = rng.choice([min_hz * (max_hz / min_hz) ** rng.random(), 1000, 5000])
    mhz = rng.uniform(max(panel.clock_mhz[0], 60) + 1, panel.clock_mhz[1] - 1)
    leg = Leg(rng.uniform(1.125, 1.375), rng.uniform(0.25, 0.45), rng.choice([-1, 0, 1]),
              rng.choice([0, rng.random()]) * waits["video+"],
              rng.choice([0, rng.random()]) * waits["vdd-"])
    return Board(
        panel, waits, supplies,
        {"pwm": high("PWM high"), "bl_en": high("enable high"), "dcr": high("DCR high"),
         "hpd": 2.5, "aux": 0.6, "video": rng.choice([1.8, 3.3])},
        # Round frequencies beat slowly with a round sample rate, by the error of the crystals.
        hz * (1 + rng.uniform(-5e-5, 5e-5)), rng.choice([between(rng, 0.051, 0.999), 0.5, 1]),
        rng.choice([mhz, round(mhz)]) * (1 + rng.uniform(-5e-5, 5e-5)),
        rng.choice(["level", "de"]) if panel.edp else "leg", leg)


class Fault(NamedTuple):
    rule: str
    signals: tuple  # that show it
    spoil: Callable  # from a legal board and the random numbers to the faulty board


def waits(**changes):
    """vdd_1 stands for "vdd+", and vdd_0 for "vdd-". Each is a range of ms."""
    def spoil(board, rng):
        new = {name[:-2] + "-+"[int(name[-1])]: rng.uniform(*ms) for name, ms in changes.items()}
        # The PWM's low phase hides as much of a fault in its start or its stop.
        return replace(board, pwm_hz=max(board.pwm_hz, 1000.3),
                       leg=replace(board.leg, lead=0, lag=0),
                       waits={edge: new.get(edge, ms) for edge, ms in board.waits.items()})
    return spoil


def video_stops_while_lit(board, rng):
    edges = board.edges()
    sooner = edges["video-"] - edges["bl_en-"] + rng.uniform(30, 60)
    return replace(board, waits={**board.waits, "video-": board.waits["video-"] - sooner})


def supplied(name, **changes):
    return lambda board, rng: replace(board, supplies={
        **board.supplies, name: replace(board.supplies[name], **changes)})


def changed(**changes):
    return lambda board, rng: replace(board, **changes)


def faults_of(panel):
    """A clear margin is a third of a time or a frequency, 8% of a voltage, or 10% of the clock."""
    limits = panel.at_the_connector().limits
    light = ("video", "vled", "bl_en") if panel.vled_volts else ("video", "bl_en")

    def short(rule):
        return 0, limits[rule].minimum / 2

    def long(rule):
        return limits[rule].maximum * 4 / 3, limits[rule].maximum * 2

    yield Fault("VDD off time", ("vdd",), waits(vdd_1=(50, limits["VDD off time"].minimum / 2)))
    yield Fault("video off to VDD off", ("vdd", "video"),
                waits(vdd_0=long("video off to VDD off")))
    yield Fault(Rule.UNPOWERED, ("vdd", "video"), waits(vdd_0=(-20, -10)))
    yield Fault(Rule.UNLIT, light, video_stops_while_lit)
    yield Fault("VDD range", ("vdd",), supplied("vdd", volts=3.9))
    yield Fault("VDD range", ("vdd",), supplied("vdd", volts=0.92 * (panel.vdd_dips_to or 3)))
    yield Fault("VDD absolute maximum", ("vdd",), supplied("vdd", volts=4.32))
    for rule, limit in panel.analog.items():
        name, what = rule.lower().split()
        if what in ("rise", "fall"):
            yield Fault(rule, (name,), supplied(name, **{what: limit.maximum * 4 / 3}))
            if limit.minimum:
                yield Fault(rule, (name,), supplied(name, **{what: limit.minimum / 2}))
        elif what == "high":
            name = name.replace("enable", "bl_en")
            for volts in (0.92 * limit.minimum, 1.08 * limit.maximum):
                yield Fault(rule, (name,), lambda board, rng, new={name: volts}: replace(
                    board, highs={**board.highs, **new}))
        else:
            yield Fault(rule, ("vdd",), lambda board, rng: replace(
                supplied("vdd", volts=3.3)(board, rng), dent=(2.85, 15)))

    if not panel.edp:
        yield Fault("VDD to video", ("vdd", "video"), waits(video_1=long("VDD to video")))
        rule = next(rule for rule in reversed(BINDS["video-"]) if rule in limits)
        yield Fault(rule, light, waits(video_0=short(rule)))
        yield Fault(Rule.UNPOWERED, ("vdd", "video"), lambda board, rng: replace(
            board, leg=replace(board.leg, lead=board.waits["video+"] + 100)))
        yield Fault("pixel clock", ("video",), changed(clock_mhz=0.9 * panel.clock_mhz[0]))
        yield Fault("pixel clock", ("video",), changed(clock_mhz=1.1 * panel.clock_mhz[1]))
    if not panel.pwm_hz:
        yield Fault("video to light", light, waits(bl_en_1=short("video to light")))
        return

    backlight = ("vled", "pwm", "bl_en")
    yield Fault("VLED range", ("vled",), supplied("vled", volts=0.92 * panel.vled_volts[0]))
    yield Fault("VLED range", ("vled",), supplied("vled", volts=1.08 * panel.vled_volts[1]))
    yield Fault("VLED to PWM", backlight, waits(pwm_1=short("VLED to PWM")))
    yield Fault("PWM to enable", backlight, waits(dcr_1=(0, 0), bl_en_1=short("PWM to enable")))
    yield Fault("enable off to PWM off", backlight, waits(dcr_0=(0, 0), pwm_0=(-20, -5)))
    yield Fault("PWM off to VLED off", backlight, waits(vled_0=short("PWM off to VLED off")))
    yield Fault("PWM frequency", ("pwm",), changed(pwm_hz=panel.pwm_hz[1] * 1.33, duty=0.4))
    yield Fault("PWM frequency", ("pwm",), changed(pwm_hz=panel.pwm_hz[0] / 2, duty=0.4))
    yield Fault("PWM frequency", ("pwm",), lambda board, rng: replace(
        board, pwm_hz=rng.uniform(6, 20), duty=rng.uniform(0.1, 0.9),
        waits={**board.waits, "bl_en-": 700}))
    yield Fault("PWM duty", ("pwm",), changed(pwm_hz=4001, duty=0.025))
    if panel.edp:
        yield Fault("HPD to AUX", ("hpd", "aux"), waits(hpd_1=(30, 60), aux_1=(-20, -5)))
        yield Fault("HPD to video", ("hpd", "video"), waits(hpd_1=(40, 60), aux_1=(0, 1),
                                                            video_1=(-30, -10)))
        yield Fault("video to light", light, waits(vled_1=(0, 1), pwm_1=(10, 11), bl_en_1=(10, 11)))
        yield Fault("VDD to video, HPD unwired", ("vdd", "video"), lambda board, rng: replace(
            waits(hpd_1=(0, 30), aux_1=(0, 30), video_1=(0, 30))(board, rng),
            options=("--map", "hpd=none")))
        yield Fault("dark to video off", light, video_stops_while_lit)
    else:
        yield Fault("VDD to video", ("vdd", "video"), waits(video_1=short("VDD to video")))
        yield Fault("video to backlight", light, waits(vled_1=short("video to backlight")))
        yield Fault(Rule.DCR, ("pwm", "dcr"),
                    waits(pwm_1=(30, 60), dcr_1=(-20, -5), bl_en_1=(40, 60)))
