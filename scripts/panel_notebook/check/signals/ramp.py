# SPDX-License-Identifier: GPL-2.0
"""When a supply's ramp crosses a share of its level, through noise, steps and an offset."""
from typing import NamedTuple

import numpy as np

from ...trace import Cause, Doubt
from ..wave import Span, Wave, pieces
from .analog import Levels


class Instant(NamedTuple):
    ms: float
    doubt: Doubt = Doubt()


def time_below(wave: Wave, volts: float, start: float, end: float) -> float:
    part, total = wave.between(start, end), 0.0
    ms, values = wave.ms[part], wave.values[part]
    for piece in pieces(len(ms)):
        until = ms[piece.stop] if piece.stop < len(ms) else end
        lengths = np.diff(np.clip(np.r_[ms[piece], until], start, end))
        total += lengths[values[piece] < volts].sum()
    return float(total)


def crossing(wave: Wave, span: Span, levels: Levels, volts: float, if_no_offset: float,
             window: tuple[float, float], rising: bool) -> Instant:
    """From the time spent on each side, which noise does not shift.

    if_no_offset: the threshold, if the ground that was read is a true voltage.
    """
    def when(threshold: float) -> float:
        below = time_below(wave, threshold, *window)
        return window[0] + below if rising else window[1] - below

    ms = when(volts)
    # The scope's steps round the ramp and its levels, by as much as the time that one step lasts.
    values = wave.values[wave.between(*window)]
    nearest = float(values[abs(values - volts).argmin()])
    is_on_ramp = abs(nearest - volts) < 0.05 * levels.high
    step = abs(when(nearest + 1e-5) - when(nearest - 1e-5)) if is_on_ramp else 0
    # Each sample within the noise of the threshold falls on either side by chance.
    chance = 2.5 * np.sqrt(abs(when(volts + levels.noise) - when(volts - levels.noise))
                           * span.resolution)
    # One sample's doubt is in every interval already.
    blur = max(step - span.resolution, 0) + float(chance)
    shift = when(if_no_offset) - ms
    cause: Cause = ("offset" if abs(shift) > blur else
                    "noise" if blur > 4 * span.resolution else "rate")
    return Instant(ms, Doubt(blur + max(-shift, 0), blur + max(shift, 0), cause))
