# SPDX-License-Identifier: GPL-2.0
"""From a pwm-backlight's first brightness to the same on the driver's scale."""
from ..datasheets import Panel
from .tree import Node

MAX_LEVEL = 255
# With no table, pwm-backlight starts at half the lightness (CIE 1931), which is this duty.
DUTY_WITHOUT_TABLE = 0.184
LAMPS_MIN_DUTY = 0.25


def first_duty(light: Node) -> float | None:
    levels = light.cells("brightness-levels")
    if not levels:
        return DUTY_WITHOUT_TABLE
    index = light.number("default-brightness-level")
    if index is None or not max(levels):
        return None

    steps = light.number("num-interpolated-steps") or 1
    low, part = divmod(min(index, (len(levels) - 1) * steps), steps)
    value = levels[low] + ((levels[low + 1] - levels[low]) * part / steps if part else 0)
    # Reversed levels become an inverted PWM.
    return 1 - value / max(levels) if levels[0] > levels[-1] else value / max(levels)


def first_level(light: Node, panel: Panel) -> int | None:
    """As in drivers/hw/pwm.c, duty is the cube of the level, from the minimum duty up."""
    duty = first_duty(light)
    if not duty:
        return None
    min_duty = panel.min_duty if panel.has_min_duty else LAMPS_MIN_DUTY
    minimum: float = (min_duty + 0.005) ** (1 / 3)
    share: float = (duty ** (1 / 3) - minimum) / (1 - minimum)
    return max(1, min(round(1 + share * (MAX_LEVEL - 1)), MAX_LEVEL))
