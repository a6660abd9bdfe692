# SPDX-License-Identifier: GPL-2.0
"""The signals at a panel's connector. Users type these names, so they never change."""
from enum import Enum


class Signal(str, Enum):
    VDD = "vdd"
    HPD = "hpd"
    VIDEO = "video"
    VLED = "vled"
    PWM = "pwm"
    DCR = "dcr"
    BL_EN = "bl_en"
    AUX = "aux"

    def __str__(self) -> str:
        return str(self.value)


SUPPLIES = (Signal.VDD, Signal.VLED)
BACKLIGHT = (Signal.VLED, Signal.PWM, Signal.BL_EN)  # in the order in which they rise
