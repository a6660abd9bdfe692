# SPDX-License-Identifier: GPL-2.0
"""The rules of a datasheet. Users' scripts read these names, so they never change."""
from enum import Enum


class Rule(str, Enum):
    # Intervals between two edges.
    VDD_OFF_TIME = "VDD off time"
    TO_VIDEO = "VDD to video"
    TO_VIDEO_WITHOUT_HPD = "VDD to video, HPD unwired"
    HPD_TO_AUX = "HPD to AUX"
    HPD_TO_VIDEO = "HPD to video"
    TO_BACKLIGHT = "video to backlight"
    VLED_TO_PWM = "VLED to PWM"
    PWM_TO_ENABLE = "PWM to enable"
    TO_LIGHT = "video to light"
    TO_PWM_OFF = "enable off to PWM off"
    TO_VLED_OFF = "PWM off to VLED off"
    TO_VIDEO_OFF = "dark to video off"
    VLED_TO_VIDEO_OFF = "VLED off to video off"
    TO_VDD_OFF = "video off to VDD off"

    # Conditions, which have no figure.
    UNPOWERED = "inputs low without VDD"
    UNLIT = "no light without video"
    DCR = "DCR only with the PWM"

    # Waveforms.
    PIXEL_CLOCK = "pixel clock"
    PWM_FREQUENCY = "PWM frequency"
    PWM_DUTY = "PWM duty"

    # What only an analog channel shows.
    VDD_RANGE = "VDD range"
    VDD_PEAK = "VDD absolute maximum"
    VDD_RISE = "VDD rise"
    VDD_FALL = "VDD fall"
    VDD_DIP = "VDD dip"
    VLED_RANGE = "VLED range"
    VLED_RISE = "VLED rise"
    VLED_FALL = "VLED fall"
    PWM_HIGH = "PWM high"
    ENABLE_HIGH = "enable high"
    DCR_HIGH = "DCR high"

    def __str__(self) -> str:
        return str(self.value)
