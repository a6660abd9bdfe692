# SPDX-License-Identifier: GPL-2.0
"""What a scope or a logic analyser makes of a simulated board, and the file that it saves."""
from dataclasses import dataclass

import numpy as np

from captures import Samples, session

LOGIC_THRESHOLD = 1.4  # in volts
ANALYSER_MHZ = 100
MAX_CSV_ROWS = 20_000  # more would take long to write


@dataclass(frozen=True)
class Scope:
    """Each share is of the channel's highest voltage."""

    rate: int
    bandwidth_mhz: float
    full_scale: float  # the share that its 256 steps span
    noise: float  # the share that is its standard deviation
    offset: float  # the greatest share
    time_digits: int  # of a CSV file; 0 saves a sigrok session
    peak_detection: bool = False

    def sample(self, board, signal, ms, rng):
        volts = board.volts(signal, ms, self.bandwidth_mhz, rng)
        if self.peak_detection and signal == "video":
            cycle = [board.volts(signal, ms + later, self.bandwidth_mhz, rng)
                     for later in np.arange(8) / 8e3 / board.clock_mhz]
            volts = np.where(np.arange(len(ms)) % 2, np.max(cycle, axis=0), np.min(cycle, axis=0))
        top = max(volts.max(), 1.0)
        step = self.full_scale * top / 256
        volts = volts + top * (rng.uniform(-self.offset, self.offset)
                               + self.noise * rng.standard_normal(len(volts), np.float32))
        zero = rng.random()
        return (np.rint(volts / step + zero) - zero) * step

    def save(self, ms, channels, path):
        if not self.time_digits or len(ms) > MAX_CSV_ROWS:
            return session(Samples(1000 / self.rate, channels), path)
        row = f"%.{self.time_digits - 1}E" + ",%.3f" * len(channels) + "\n"
        table = np.column_stack([ms / 1000, *channels.values()])
        path.write_text(f"Time (s),{','.join(channels)}\n"
                        + row * len(ms) % tuple(table.ravel().tolist()))


@dataclass(frozen=True)
class Analyser:
    rate: int
    changes_only: bool  # in a CSV file with no rate; or else it saves a sigrok session

    def sample(self, board, signal, ms, rng):
        volts = board.volts(signal, ms, ANALYSER_MHZ, rng)
        return volts + 0.005 * rng.standard_normal(len(volts), np.float32) > LOGIC_THRESHOLD

    def save(self, ms, channels, path):
        table = np.column_stack(list(channels.values()))
        kept = np.flatnonzero(np.r_[True, (table[1:-1] != table[:-2]).any(axis=1), True])
        if not self.changes_only or len(kept) > MAX_CSV_ROWS:
            return session(Samples(1000 / self.rate, channels), path)
        row = "%.9f" + ",%d" * len(channels) + "\n"
        table = np.column_stack([ms[kept] / 1000, table[kept]])
        path.write_text(f"Time [s],{','.join(channels)}\n"
                        + row * len(kept) % tuple(table.ravel().tolist()))


def capture(instrument, board, signals, window, rng, path):
    """window: the first and the last instant, in ms."""
    step = 1000 / instrument.rate
    start, end = window
    ms = start + (np.arange(max(round((end - start) / step), 40)) + rng.random()) * step
    instrument.save(ms, {signal: instrument.sample(board, signal, ms, rng) for signal in signals},
                    path)
