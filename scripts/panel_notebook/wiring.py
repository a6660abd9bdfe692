# SPDX-License-Identifier: GPL-2.0
"""What the judge must know of a board, as a trace cannot tell it."""
from dataclasses import dataclass

from .signals import BACKLIGHT, Signal


@dataclass(frozen=True)
class Wiring:
    stages: tuple[Signal, ...] = BACKLIGHT  # the backlight's pins that switch
    external: bool = False  # pwm-backlight drives them, not the panel's driver
    dcr: bool = False
    reads_hpd: bool = False
    vdd_switches: bool = True  # so VDD that is left up without video is a fault
