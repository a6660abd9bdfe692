# SPDX-License-Identifier: GPL-2.0
"""The judge's limits: the datasheets, as transcribed by a language model.

Nothing here comes from the driver's table, so a wrong figure in either shows.
Times are in ms. A minimum is the slowest legal ramp plus the interval.
"(i)" marks a figure whose meaning is inferred, as our copies lack the diagrams.
"""
from dataclasses import dataclass, field, replace

from .edid import Edid, Mode, Timing
from .figures import Figures
from .rule import Rule

# A ramp's time runs from 10% to 90%, and a linear one takes this much longer from the switch.
WHOLE_RAMP = 90 / 80
# No EDID states the channels. The width tells them of nearly every panel, and the clock does not.
MIN_WIDTH_ON_TWO_CHANNELS = 1400


@dataclass(frozen=True)
class Limit:
    number: str
    minimum: float = 0
    maximum: float | None = None
    ramp: float = 0  # the part of the minimum that is a supply's slowest ramp


def after_ramp(ramp: float, limit: Limit) -> Limit:
    return replace(limit, minimum=limit.minimum + ramp * WHOLE_RAMP, ramp=ramp * WHOLE_RAMP)


@dataclass(frozen=True)
class Panel:
    name: str
    label: str
    compatible: str
    edp: bool
    limits: dict[Rule, Limit] = field(repr=False, compare=False)
    analog: dict[Rule, Limit] = field(repr=False, compare=False)  # ramps, and levels in V
    clock_mhz: tuple[float, float]
    htotal: tuple[int, int]
    vtotal: tuple[int, int]
    edid: bytes = field(repr=False)  # for a class, the user's, or empty
    size_mm: tuple[int, int] = (344, 194)
    bpc: int = 6
    min_refresh_hz: int = 0
    needs_syncs: bool = False
    vdd_volts: tuple[float, float] = (3.0, 3.6)
    vdd_absolute_max: float | None = 4.0
    is_lamp: bool = False
    vled_volts: tuple[float, float] | None = None  # None: a CCFL inverter's matter
    vled_fall: float = 0
    pwm_hz: tuple[int, int] | None = None  # None: likewise, or a class's
    pwm_typical_hz: int = 0
    pwm_advised_hz: tuple[int, int] | None = None
    min_duty: float = 0.05
    min_duty_below_1khz: float = 0.05
    dcr: bool = False
    vdd_dips_to: float | None = None  # it may, briefly; lower counts as off
    fuse_ramp: float = 0  # a steeper VLED is legal, but may blow the fuse
    is_class: bool = False  # so each limit is assumed, unless it is given
    given: Figures = field(default_factory=dict, compare=False)  # by the user
    given_mode: Mode | None = None  # likewise, in place of the EDID's
    given_channels: int | None = None  # likewise, in place of the guess from the width
    note: str = ""  # on the user's unit, from its label or its EDID
    doubt: str = ""  # likewise, if it may be another panel
    wanted_pwm_hz: int | None = None  # by the user
    board_hz: int = 0  # likewise, a class's pixel clock

    def minimum(self, *rules: Rule) -> float:
        """The sum of these minima, of which the datasheet may lack some."""
        return sum(self.limits[rule].minimum for rule in rules if rule in self.limits)

    def limit(self, minimum: float, maximum: float | None = None, figure: str = "") -> Limit:
        """One that has no number in a datasheet. figure: the property that could have given it."""
        return Limit("given" if figure in self.given else "assumed" * self.is_class,
                     minimum, maximum)

    def has_maximum(self, rule: Rule) -> bool:
        return rule in self.limits and self.limits[rule].maximum is not None

    def at_the_connector(self) -> "Panel":
        """With one channel's clock, and bare intervals for edges whose ramps have been seen."""
        minimum, maximum = (mhz / (self.channels or 1) for mhz in self.clock_mhz)
        return replace(self, vled_fall=0, clock_mhz=(minimum, maximum), limits={
            rule: Limit(limit.number, round(limit.minimum - limit.ramp, 6), limit.maximum)
            for rule, limit in self.limits.items()})

    @property
    def link(self) -> str:
        return "eDP" if self.edp else "LVDS"

    @property
    def clock_range(self) -> tuple[float, float]:
        """In Hz, with some legal blanking. eDP's greatest clock is itself excluded."""
        return (max(self.clock_mhz[0] * 1e6, self.htotal[0] * self.vtotal[0] * self.min_refresh_hz),
                self.clock_mhz[1] * 1e6 - 1000 * (self.edp and not self.is_class))

    def takes_clock(self, hz: float) -> bool:
        return self.clock_range[0] <= hz <= self.clock_range[1]

    def takes_timing(self, timing: Timing) -> bool:
        pixels, size = timing.htotal * timing.vtotal, (timing.hactive, timing.vactive)
        return (self.takes_clock(timing.hz)
                and (size == (self.timing.hactive, self.timing.vactive) if self.has_mode
                     else all(size))
                and self.htotal[0] <= timing.htotal <= self.htotal[1]
                and self.vtotal[0] <= timing.vtotal <= self.vtotal[1]
                and pixels * self.min_refresh_hz <= timing.hz
                and not (self.edp and pixels * 60 >= self.clock_mhz[1] * 1e6)
                and not (self.needs_syncs and 0 in (timing.hsync, timing.vsync)))

    @property
    def has_mode(self) -> bool:
        return bool(self.given_mode or self.edid)

    @property
    def mode(self) -> Mode:
        return self.given_mode or Edid(self.edid, self.board_hz).mode

    @property
    def timing(self) -> Timing:
        return self.mode.timing

    @property
    def has_min_duty(self) -> bool:
        """A lamp's is its inverter's matter, unless the user gives it."""
        return not self.is_lamp or "min-duty-percent" in self.given

    @property
    def channels(self) -> int | None:
        """Of LVDS; None for a class of which nothing tells."""
        return self.given_channels or (self.channels_for(self.timing.hactive) if self.has_mode
                                       else None)

    def channels_for(self, hactive: int) -> int:
        return 2 if not self.edp and hactive >= MIN_WIDTH_ON_TWO_CHANNELS else 1


EDP_LIMITS = {
    Rule.VDD_OFF_TIME: after_ramp(10, Limit("T12", 500)),
    Rule.TO_VIDEO_WITHOUT_HPD: after_ramp(10, Limit("T3", 200)),
    Rule.HPD_TO_AUX: Limit("T3"),
    Rule.HPD_TO_VIDEO: Limit("T4"),
    Rule.TO_LIGHT: Limit("T7", 50),
    Rule.VLED_TO_PWM: after_ramp(10, Limit("T14", 10)),
    Rule.PWM_TO_ENABLE: Limit("T15", 10),
    Rule.TO_PWM_OFF: Limit("T16", 10),
    Rule.TO_VLED_OFF: Limit("T17", 10),
    Rule.TO_VIDEO_OFF: Limit("T9"),
    Rule.TO_VDD_OFF: Limit("T10", 0, 500),
}

EDP_ANALOG = {
    Rule.VDD_RISE: Limit("T1", 0.5, 10),
    Rule.VDD_FALL: Limit("T11", 0, 10),
}

PANELS = {panel.name: panel for panel in (
    Panel(
        "b156xw01", "AUO B156XW01", "auo,b156xw01", edp=False, is_lamp=True,
        clock_mhz=(65, 90), htotal=(1396, 2047), vtotal=(776, 1023), pwm_advised_hz=(205, 215),
        limits={
            Rule.VDD_OFF_TIME: after_ramp(10, Limit("T4", 400)),
            Rule.TO_VIDEO: after_ramp(10, Limit("T2", 0, 50)),
            Rule.TO_LIGHT: Limit("T5", 200),
            Rule.TO_VIDEO_OFF: Limit("T6", 200),
            Rule.TO_VDD_OFF: Limit("T3", 0, 50),
        },
        analog={Rule.VDD_RISE: Limit("T1", 0.5, 10), Rule.VDD_FALL: Limit("T7 (i)", 0, 10)},
        edid=bytes.fromhex("""
            00ffffff ffffff00 06afec12 00000000 01120103 80221378 0ae6b5a3 574f9426
            1e505400 00000101 01010101 01010101 01010101 0101201c 56785000 26303020
            340058c1 10000018 0000000f 00000000 00000000 00000000 00200000 00fe0041
            554f0a20 20202020 20202020 000000fe 00423135 36585730 31205632 200a0026
        """)),
    Panel(
        "b156xw03", "AUO B156XW03", "auo,b156xw03", edp=False,
        clock_mhz=(65, 80), htotal=(1400, 2047), vtotal=(780, 1023), min_refresh_hz=50,
        vled_volts=(7, 20), pwm_hz=(100, 20000), pwm_typical_hz=200, dcr=True,
        vled_fall=30 * WHOLE_RAMP,
        limits={
            Rule.VDD_OFF_TIME: after_ramp(30, Limit("assumed", 1000)),
            Rule.TO_VIDEO: after_ramp(10, Limit("T2", 30, 90)),
            Rule.TO_BACKLIGHT: Limit("T3", 200),
            Rule.VLED_TO_PWM: after_ramp(10, Limit("T5", 10)),
            Rule.PWM_TO_ENABLE: Limit("T6", 10),
            Rule.TO_PWM_OFF: Limit("T7", 0),
            Rule.TO_VLED_OFF: Limit("T8", 10),
            Rule.TO_VIDEO_OFF: Limit("T10", 200),
            Rule.VLED_TO_VIDEO_OFF: Limit("T10", 200),
            Rule.TO_VDD_OFF: Limit("T11", 0, 50),
        },
        analog={
            Rule.VDD_RISE: Limit("T1 (i)", 0.5, 10),
            Rule.VDD_FALL: Limit("T12 (i)", 0, 30),
            Rule.VLED_RISE: Limit("T4 (i)", 0.5, 10),
            Rule.VLED_FALL: Limit("T9 (i)", 0, 30),
            Rule.PWM_HIGH: Limit("(i)", 2.2, 3.6),  # at most "Vin", taken for VDD's greatest
            Rule.ENABLE_HIGH: Limit("", 2.2, 5.5),
            Rule.DCR_HIGH: Limit("", 3.0, 5.5),
        },
        edid=bytes.fromhex("""
            00ffffff ffffff00 06afec31 00000000 01130103 80221378 0a6b2a9d 4c42841c
            0d484c00 00000101 01010101 01010101 01010101 0101581b 56675000 1a303020
            360058c1 10000018 0000000f 00000000 00000000 00000000 00200000 00fe0041
            554f0a20 20202020 20202020 000000fe 00423135 36585730 33205631 200a0048
        """)),
    Panel(
        "claa156wa01a", "CPT CLAA156WA01A", "chunghwa,claa156wa01a", edp=False, is_lamp=True,
        clock_mhz=(65.83, 88.74), htotal=(1414, 1700), vtotal=(776, 870), needs_syncs=True,
        limits={
            Rule.VDD_OFF_TIME: after_ramp(10, Limit("t4", 1000)),
            Rule.TO_VIDEO: after_ramp(10, Limit("t2", 0.01, 50)),
            Rule.TO_LIGHT: Limit("t5", 200),
            Rule.TO_VIDEO_OFF: Limit("t6", 200),
            Rule.TO_VDD_OFF: Limit("t3", 0.01, 50),
        },
        analog={Rule.VDD_RISE: Limit("t1", 0.5, 10), Rule.VDD_DIP: Limit("td", 0, 10)},
        vdd_dips_to=2.7,
        edid=bytes.fromhex("""
            00ffffff ffffff00 0e14b514 00000000 18120103 80221378 0a1bdda1 554a9428
            18505400 00000101 01010101 01010101 01010101 0101781d 56c25000 26303b27
            5a0058c1 10000018 0000000f 00202020 20202020 2018a704 33000000 00fe0043
            50540a20 20202020 20202020 000000fe 00434c41 41313536 57413031 4120008d
        """)),
    Panel(
        "b156han02", "AUO B156HAN02.1", "auo,b156han02", edp=True, limits=EDP_LIMITS,
        clock_mhz=(0, 149.1), htotal=(2000, 2320), vtotal=(1084, 1242), min_refresh_hz=40,
        vled_volts=(5, 21), pwm_hz=(200, 10000), pwm_typical_hz=1000, vled_fall=10 * WHOLE_RAMP,
        analog={
            **EDP_ANALOG,
            Rule.VLED_RISE: Limit("T13 (i)", 0.5, 10),
            Rule.VLED_FALL: Limit("T18 (i)", 0.5, 10),
            Rule.PWM_HIGH: Limit("", 2.5, 5.5),
            Rule.ENABLE_HIGH: Limit("", 2.5, 5.5),
        },
        edid=bytes.fromhex("""
            00ffffff ffffff00 06afed21 00000000 001a0104 a5221378 026e8593 58589228
            1e505400 00000101 01010101 01010101 01010101 01011437 80a67038 2e406c30
            aa0058c1 10000018 0000000f 00000000 00000000 00000000 00200000 00fe0041
            554f0a20 20202020 20202020 000000fe 00423135 3648414e 30322e31 200a0026
        """)),
    Panel(
        "g116han01", "AUO G116HAN01.0", "auo,g116han01", edp=True, limits=EDP_LIMITS,
        clock_mhz=(0, 149.1), htotal=(2050, 2292), vtotal=(1084, 1212), min_refresh_hz=40,
        vled_volts=(5, 21), pwm_hz=(200, 10000), pwm_typical_hz=1000, vled_fall=10 * WHOLE_RAMP,
        size_mm=(256, 144), bpc=8, min_duty_below_1khz=0.01, fuse_ramp=0.5,
        analog={
            **EDP_ANALOG,
            Rule.VLED_RISE: Limit("T13 (i)", 0.2, 10),
            Rule.VLED_FALL: Limit("T18 (i)", 0.2, 10),
            Rule.PWM_HIGH: Limit("", 2.2, 5.5),
            Rule.ENABLE_HIGH: Limit("", 2.2, 5.5),
        },
        edid=bytes.fromhex("""
            00ffffff ffffff00 06af5d10 00000000 211c0104 a51a0e78 02a4159e 554e9b26
            0f505400 00000101 01010101 01010101 01010101 01013d37 80bc7038 26403a2a
            8e000090 10000018 0000000f 00000000 00000000 00000000 00200000 00fe0041
            554f0a20 20202020 20202020 000000fe 00473131 3648414e 30312e30 200a009c
        """)),
)}
