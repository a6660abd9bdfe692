# SPDX-License-Identifier: GPL-2.0
"""One channel's samples, kept as its changes, and what every file format has in common."""
import re
from dataclasses import dataclass
from typing import Any, Callable, Mapping, Protocol

import numpy as np
from numpy.typing import NDArray

from .. import Failure

Array = NDArray[Any]
MOST_CHANGES = 50_000_000
# Edges closer than this, in ms, are a clock's.
DENSE = 0.1
NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?"
MS_PER = {"s": 1e3, "ms": 1.0, "us": 1e-3, "ns": 1e-6, "ps": 1e-9, "fs": 1e-12}


def period_of(rate: str) -> float | None:
    """In ms, from such as "24 MHz", "1.5 GSa/s" or "1e8"."""
    match = re.match(rf"\s*({NUMBER})\s*([kmg]?)", rate.lower())
    hz = float(match[1].replace(",", ".")) * 1000 ** " kmg".index(match[2] or " ") if match else 0
    return 1000 / hz if 1e-3 < hz < 1e15 else None


@dataclass(frozen=True)
class Wave:
    ms: Array  # the first sample, and each that differs from the one before
    values: Array
    counts: Array  # how many changes each of these stands for

    @property
    def is_logic(self) -> bool:
        return is_logic(self.values)


def is_logic(values: Array) -> bool:
    return bool(values.dtype == bool or ((values == 0) | (values == 1)).all())


class Recorder:
    """Takes a channel block by block, so that memory follows its changes, not its samples."""

    def __init__(self, name: str, may_be_clock: bool = False) -> None:
        self.name = name
        self.may_be_clock = may_be_clock
        self.blocks: list[tuple[Array, Array, Array]] = []
        self.size = 0

    def add(self, values: Array, ms_of: Callable[[Array], Array]) -> None:
        if not len(values):
            return
        changed = np.empty(len(values), bool)
        changed[0] = not self.blocks or values[0] != self.blocks[-1][1][-1]
        np.not_equal(values[1:], values[:-1], out=changed[1:])
        at = np.flatnonzero(changed)
        if not len(at):
            return

        ms, values = ms_of(at), values[at]
        counts = np.ones(len(at), np.uint8)
        if self.may_be_clock and len(at) > 3 and is_logic(values):
            # Of a running clock, only the ends and the number of edges matter.
            sparse = np.diff(ms) > DENSE
            kept = np.flatnonzero(np.r_[True, True, sparse[1:-1] | sparse[2:], True])
            ms, values, counts = ms[kept], values[kept], np.diff(kept, prepend=-1)

        self.size += len(ms)
        if self.size > MOST_CHANGES:
            raise Failure(f"channel {self.name} changes over {MOST_CHANGES:,} times: export a "
                          "shorter time or a lower rate")
        self.blocks.append((ms, values, counts))

    def wave(self) -> Wave:
        if not self.blocks:
            raise Failure(f"channel {self.name} has no samples: export the capture again")
        return Wave(*(np.concatenate(column) for column in zip(*self.blocks)))


@dataclass(frozen=True)
class Span:
    """A capture's first and last instant, and its sample period, in ms."""

    start: float
    end: float
    resolution: float

    @property
    def length(self) -> float:
        return self.end - self.start


class Reader(Protocol):
    channels: list[str]

    def read(self, recorders: Mapping[int, Recorder]) -> Span:
        """Feeds each recorder the channel with that index."""
