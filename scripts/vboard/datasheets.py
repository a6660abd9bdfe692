# SPDX-License-Identifier: GPL-2.0
"""The checker's limits: a model-made transcription of the datasheets.

Nothing here comes from the driver's table, so a wrong figure in either shows.
Times are in ms. A minimum is the slowest legal ramp plus the interval.
"""
from dataclasses import dataclass, field

from . import TOP, Failure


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
    size_mm: tuple[int, int] = (344, 194)
    bpc: int = 6
    vled_fall: float = 0
    pwm_hz: tuple[int, int] | None = None  # None: a CCFL inverter's matter
    least_duty: float = 0.05
    least_duty_below_1khz: float = 0.05
    dcr: bool = False

    @property
    def edid(self) -> bytes:
        return bytes.fromhex((TOP / f"kunit/edid/{self.name}.hex").read_text())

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
    Panel("b156xw01", "auo,b156xw01", edp=False, clock_mhz=(65, 90), limits={
        "VDD off time": Limit("T4", 10 + 400),
        "VDD to video": Limit("T2", 10 + 0, 50),
        "video to light": Limit("T5", 200),
        "dark to video off": Limit("T6", 200),
        "video off to VDD off": Limit("T3", 0, 50),
    }),
    Panel("b156xw03", "auo,b156xw03", edp=False, clock_mhz=(65, 80),
          pwm_hz=(100, 20000), vled_fall=30, dcr=True, limits={
        "VDD off time": Limit("assumed", 30 + 1000),
        "VDD to video": Limit("T2", 10 + 30, 90),
        "video to backlight": Limit("T3", 200),
        "VLED to PWM": Limit("T5", 10 + 10),
        "PWM to enable": Limit("T6", 10),
        "enable off to PWM off": Limit("T7", 0),
        "PWM off to VLED off": Limit("T8", 10),
        "dark to video off": Limit("T10", 200),
        "video off to VDD off": Limit("T11", 0, 50),
    }),
    Panel("claa156wa01a", "chunghwa,claa156wa01a", edp=False, clock_mhz=(65.83, 88.74), limits={
        "VDD off time": Limit("t4", 10 + 1000),
        "VDD to video": Limit("t2", 10 + 0.01, 50),
        "video to light": Limit("t5", 200),
        "dark to video off": Limit("t6", 200),
        "video off to VDD off": Limit("t3", 0.01, 50),
    }),
    Panel("b156han02", "auo,b156han02", edp=True, clock_mhz=(0, 149.1),
          pwm_hz=(200, 10000), vled_fall=10, limits=EDP_LIMITS),
    Panel("g116han01", "auo,g116han01", edp=True, clock_mhz=(0, 149.1),
          pwm_hz=(200, 10000), vled_fall=10, limits=EDP_LIMITS,
          size_mm=(256, 144), bpc=8, least_duty_below_1khz=0.01),
)}


def find(name: str) -> Panel:
    """By short name, compatible, or the name on the label."""
    wanted = name.strip().lower().split(",")[-1].split(".")[0]
    if wanted not in PANELS:
        raise Failure(f"unknown panel '{name}': choose {', '.join(PANELS)}")
    return PANELS[wanted]
