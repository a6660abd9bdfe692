# SPDX-License-Identifier: GPL-2.0
"""Finding a fast signal's swing on an analog channel, whatever its bias, aliased or not."""
from dataclasses import dataclass

import numpy as np

from ..wave import Array, Span, Wave

MIN_SWING = 0.15  # in volts; an LVDS leg has 0.25 to 0.45
NOISE_SIGMAS = 4.5
# Samples in a block. An aliased clock may beat slowly, and then only long blocks hold a cycle.
BLOCK_SIZES = (8, 64, 512, 4096)
LONGEST_BLOCK = 10.0  # in ms
MIN_SHARE = 0.15  # of a clock's samples on each side; a sine has 0.37
BLOCKS_RUNNING = 4  # a step or a spike moves only one or two


@dataclass(frozen=True)
class Swing:
    middle: float
    margin: float  # a sample that is so far from the middle is high or low
    size: float
    is_sparse: bool  # few samples are high, or few are low, as with spikes on a steady line


def deviations(values: Array) -> tuple[Array, Array]:
    """Some stretches from all over the capture, less their means; and each one's deviation."""
    length = min(max(len(values) // 200, 32), 500, len(values))
    starts = np.linspace(0, len(values) - length, min(len(values) // length, 200)).astype(int)
    parts = values[starts[:, None] + np.arange(length)].astype(float)
    parts -= parts.mean(axis=1, keepdims=True)
    return parts, parts.std(axis=1)


def noise_of(values: Array) -> float:
    """In the quietest stretches; 0 if a clock runs in those too."""
    parts, sigmas = deviations(values)
    quiet = sigmas <= 2 * sigmas.min()
    noise = float(np.median(sigmas[quiet]))
    # Noise gathers in its middle, and a clock does not.
    is_clock = quiet.mean() > 0.5 and (abs(parts[quiet]) < 0.5 * noise).mean() < 0.3
    return 0 if is_clock else noise


def is_faint(values: Array) -> bool:
    """Whether something comes and goes that is more than the noise, if too small to follow."""
    sigmas = deviations(values)[1]
    return bool(np.percentile(sigmas, 90) > 2 * np.percentile(sigmas, 10) + 0.01)


def swinging_samples(wave: Wave, span: Span, minimum: float) -> Array:
    """Some of them, from the size of block at which the most of the capture swings."""
    highs = lows = wave.values
    found, maximum, last_size = wave.values[:0], 0, 1
    for size in BLOCK_SIZES:
        count, merged = len(wave.values) // size, size // last_size
        if count < BLOCKS_RUNNING or last_size > 1 and size * span.resolution > LONGEST_BLOCK:
            break
        highs = np.maximum.reduce([highs[at::merged][:count] for at in range(merged)])
        lows = np.minimum.reduce([lows[at::merged][:count] for at in range(merged)])
        moves = np.convolve(highs - lows > minimum, np.ones(BLOCKS_RUNNING, np.int8), "valid")
        # The second of each row of moving blocks, which holds no step at either end.
        blocks = np.flatnonzero(moves == BLOCKS_RUNNING) + 1
        if len(blocks) * size > maximum:
            maximum = len(blocks) * size
            blocks = blocks[::maximum // 100_000 + 1]
            found = wave.values[(blocks[:, None] * size + np.arange(size)).ravel()]
        last_size = size
    return found


def find(wave: Wave, span: Span) -> Swing | None:
    reach = NOISE_SIGMAS * noise_of(wave.values)
    minimum = max(MIN_SWING, 2.2 * reach)
    samples = swinging_samples(wave, span, minimum)
    if not len(samples):
        return None
    low, high = map(float, np.percentile(samples, [5, 95]))
    if high - low < minimum:
        return None
    middle, size = (low + high) / 2, high - low
    rarer = min((samples > middle + 0.2 * size).mean(), (samples < middle - 0.2 * size).mean())
    return Swing(middle, max(0.2 * size, reach), size, bool(rarer < MIN_SHARE))
