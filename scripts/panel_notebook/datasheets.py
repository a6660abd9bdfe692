# SPDX-License-Identifier: GPL-2.0
"""The judge's limits: a model-made transcription of the datasheets.

Nothing here comes from the driver's table, so a wrong figure in either shows.
Times are in ms. A minimum is the slowest legal ramp plus the interval.
"""
from dataclasses import dataclass, field

from . import Failure


@dataclass(frozen=True)
class Limit:
    number: str
    least: float = 0
    most: float | None = None


@dataclass(frozen=True)
class Panel:
    name: str
    compatible: str
    edp: bool
    limits: dict[str, Limit] = field(repr=False, compare=False)
    clock_mhz: tuple[float, float]
    edid: bytes = field(repr=False)
    size_mm: tuple[int, int] = (344, 194)
    bpc: int = 6
    vled_fall: float = 0
    pwm_hz: tuple[int, int] | None = None  # None: a CCFL inverter's matter
    least_duty: float = 0.05
    least_duty_below_1khz: float = 0.05
    dcr: bool = False

    def least(self, *rules: str) -> float:
        """The sum of these minima, of which the datasheet may lack some."""
        return sum(self.limits[rule].least for rule in rules if rule in self.limits)

    @property
    def timing(self) -> tuple[int, ...]:
        """Hz; then active, front porch, sync and back porch, across and down."""
        d = self.edid[54:72]
        hblank, vblank = d[3] | (d[4] & 15) << 8, d[6] | (d[7] & 15) << 8
        vfront, vsync = d[10] >> 4, d[10] & 15
        return ((d[0] | d[1] << 8) * 10000,
                d[2] | d[4] >> 4 << 8, d[8], d[9], hblank - d[8] - d[9],
                d[5] | d[7] >> 4 << 8, vfront, vsync, vblank - vfront - vsync)


EDP_LIMITS = {
    "VDD off time": Limit("T12", 10 + 500),
    "VDD to video, HPD unwired": Limit("T3", 10 + 200),
    "HPD to AUX": Limit("T3"),
    "HPD to video": Limit("T4"),
    "video to light": Limit("T7", 50),
    "VLED to PWM": Limit("T14", 10 + 10),
    "PWM to enable": Limit("T15", 10),
    "enable off to PWM off": Limit("T16", 10),
    "PWM off to VLED off": Limit("T17", 10),
    "dark to video off": Limit("T9"),
    "video off to VDD off": Limit("T10", 0, 500),
}

PANELS = {panel.name: panel for panel in (
    Panel(
        "b156xw01", "auo,b156xw01", edp=False, clock_mhz=(65, 90),
        limits={
            "VDD off time": Limit("T4", 10 + 400),
            "VDD to video": Limit("T2", 10 + 0, 50),
            "video to light": Limit("T5", 200),
            "dark to video off": Limit("T6", 200),
            "video off to VDD off": Limit("T3", 0, 50),
        },
        edid=bytes.fromhex("""
            00ffffff ffffff00 06afec12 00000000 01120103 80221378 0ae6b5a3 574f9426
            1e505400 00000101 01010101 01010101 01010101 0101201c 56785000 26303020
            340058c1 10000018 0000000f 00000000 00000000 00000000 00200000 00fe0041
            554f0a20 20202020 20202020 000000fe 00423135 36585730 31205632 200a0026
        """)),
    Panel(
        "b156xw03", "auo,b156xw03", edp=False, clock_mhz=(65, 80),
        pwm_hz=(100, 20000), vled_fall=30, dcr=True,
        limits={
            "VDD off time": Limit("assumed", 30 + 1000),
            "VDD to video": Limit("T2", 10 + 30, 90),
            "video to backlight": Limit("T3", 200),
            "VLED to PWM": Limit("T5", 10 + 10),
            "PWM to enable": Limit("T6", 10),
            "enable off to PWM off": Limit("T7", 0),
            "PWM off to VLED off": Limit("T8", 10),
            "dark to video off": Limit("T10", 200),
            "video off to VDD off": Limit("T11", 0, 50),
        },
        edid=bytes.fromhex("""
            00ffffff ffffff00 06afec31 00000000 01130103 80221378 0a6b2a9d 4c42841c
            0d484c00 00000101 01010101 01010101 01010101 0101581b 56675000 1a303020
            360058c1 10000018 0000000f 00000000 00000000 00000000 00200000 00fe0041
            554f0a20 20202020 20202020 000000fe 00423135 36585730 33205631 200a0048
        """)),
    Panel(
        "claa156wa01a", "chunghwa,claa156wa01a", edp=False, clock_mhz=(65.83, 88.74),
        limits={
            "VDD off time": Limit("t4", 10 + 1000),
            "VDD to video": Limit("t2", 10 + 0.01, 50),
            "video to light": Limit("t5", 200),
            "dark to video off": Limit("t6", 200),
            "video off to VDD off": Limit("t3", 0.01, 50),
        },
        edid=bytes.fromhex("""
            00ffffff ffffff00 0e14b514 00000000 18120103 80221378 0a1bdda1 554a9428
            18505400 00000101 01010101 01010101 01010101 0101781d 56c25000 26303b27
            5a0058c1 10000018 0000000f 00202020 20202020 2018a704 33000000 00fe0043
            50540a20 20202020 20202020 000000fe 00434c41 41313536 57413031 4120008d
        """)),
    Panel(
        "b156han02", "auo,b156han02", edp=True, clock_mhz=(0, 149.1),
        pwm_hz=(200, 10000), vled_fall=10, limits=EDP_LIMITS,
        edid=bytes.fromhex("""
            00ffffff ffffff00 06afed21 00000000 001a0104 a5221378 026e8593 58589228
            1e505400 00000101 01010101 01010101 01010101 01011437 80a67038 2e406c30
            aa0058c1 10000018 0000000f 00000000 00000000 00000000 00200000 00fe0041
            554f0a20 20202020 20202020 000000fe 00423135 3648414e 30322e31 200a0026
        """)),
    Panel(
        "g116han01", "auo,g116han01", edp=True, clock_mhz=(0, 149.1),
        pwm_hz=(200, 10000), vled_fall=10, limits=EDP_LIMITS,
        size_mm=(256, 144), bpc=8, least_duty_below_1khz=0.01,
        edid=bytes.fromhex("""
            00ffffff ffffff00 06af5d10 00000000 211c0104 a51a0e78 02a4159e 554e9b26
            0f505400 00000101 01010101 01010101 01010101 01013d37 80bc7038 26403a2a
            8e000090 10000018 0000000f 00000000 00000000 00000000 00200000 00fe0041
            554f0a20 20202020 20202020 000000fe 00473131 3648414e 30312e30 200a009c
        """)),
)}


def find(name: str) -> Panel:
    """By short name, compatible, or the name on the label."""
    wanted = name.strip().lower().split(",")[-1].split(".")[0]
    if wanted not in PANELS:
        raise Failure(f"unknown panel '{name}': choose {', '.join(PANELS)}")
    return PANELS[wanted]
