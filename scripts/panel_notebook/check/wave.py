# SPDX-License-Identifier: GPL-2.0
"""One channel's samples, and what every file format has in common."""
import re
from dataclasses import dataclass, field
from typing import Any, Callable, Iterator, Mapping, Protocol, Sequence

import numpy as np
from numpy.typing import NDArray

from .. import Failure

Array = NDArray[Any]
Gaps = Sequence[tuple[float, float]]  # when nothing was recorded, in ms
Notes = dict[str, str]  # on what was passed over, by their topic
MAX_CHANGES = 50_000_000
PIECE = 1 << 19  # samples that are worked on at once, to bound the memory
# Edges closer than this, in ms, are a clock's.
DENSE = 0.1
ADVISED_STEP = 0.01  # in ms: the 100 kS/s that the manual advises for the sequence
NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?"
MS_PER = {"s": 1e3, "ms": 1.0, "us": 1e-3, "ns": 1e-6, "ps": 1e-9, "fs": 1e-12}


def period_of(rate: str) -> float | None:
    """In ms, from such as "24 MHz", "1.5 GSa/s" or "1e8"."""
    match = re.match(rf"\s*({NUMBER})\s*([kmg]?)", rate.lower())
    hz = float(match[1].replace(",", ".")) * 1000 ** " kmg".index(match[2] or " ") if match else 0
    return 1000 / hz if 1e-3 < hz < 1e15 else None


def pieces(count: int, overlap: int = 0) -> Iterator[slice]:
    return (slice(first, first + PIECE + overlap) for first in range(0, count, PIECE))


@dataclass(frozen=True)
class Span:
    """A capture's first and last instant, and its sample period, in ms."""

    start: float
    end: float
    resolution: float

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def one_sample(self) -> float:
        """Whatever is shorter than this was seen in a single sample."""
        return 1.5 * self.resolution

    @property
    def is_coarse(self) -> bool:
        return self.resolution > ADVISED_STEP * 1.001


@dataclass(frozen=True)
class Wave:
    ms: Array  # the first sample, and at least each that differs from the one before
    values: Array  # volts, or booleans
    counts: Array  # how many changes each of these stands for

    @property
    def is_logic(self) -> bool:
        return bool(self.values.dtype == bool)

    def at(self, ms: Array) -> Array:
        return np.take(self.values, np.maximum(np.searchsorted(self.ms, ms, "right") - 1, 0))

    def between(self, start: float, end: float) -> slice:
        """The samples that give its value at some time from start to end."""
        first, last = np.searchsorted(self.ms, [start, end], "right")
        return slice(max(first - 1, 0), max(last, 1))

    def cut(self, span: Span) -> "Wave":
        part = self.between(span.start, span.end)
        ms = self.ms[part]
        if ms[0] < span.start:
            ms = np.maximum(ms, span.start)
        return Wave(ms, self.values[part], self.counts[part])


def is_logic(values: Array) -> bool:
    return bool(values.dtype == bool or ((values == 0) | (values == 1)).all())


class Recorder:
    """Takes a channel block by block, so that memory follows its changes, not its samples."""

    def __init__(self, name: str, may_be_clock: bool = False) -> None:
        self.name = name
        self.may_be_clock = may_be_clock
        self.blocks: list[tuple[Array, Array, Array]] = []
        self.size = 0

    def add(self, values: Array, ms_of: Callable[[Array], Array], gaps: Gaps = ()) -> None:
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
            if gaps:
                sparse |= np.diff(np.searchsorted([end for _, end in gaps], ms, "right")) > 0
            kept = np.flatnonzero(np.r_[True, True, sparse[1:-1] | sparse[2:], True])
            ms, values, counts = ms[kept], values[kept], np.diff(kept, prepend=-1)

        self.size += len(ms)
        if self.size > MAX_CHANGES:
            raise Failure(f"channel {self.name} changes over {MAX_CHANGES:,} times: export a "
                          "shorter time or a lower rate")
        self.blocks.append((ms, values, counts))

    def wave(self) -> Wave:
        if not self.blocks:
            raise Failure(f"channel {self.name} has no samples: export the capture again")
        ms, values, counts = (np.concatenate(column) for column in zip(*self.blocks))
        self.blocks = []
        return Wave(ms, values.astype(bool) if is_logic(values) else values, counts)


@dataclass(frozen=True)
class Recording:
    span: Span
    waves: dict[int, Wave]  # by the channel's index
    gaps: Gaps = ()
    notes: Notes = field(default_factory=dict)


class Reader(Protocol):
    channels: list[str]

    def read(self, recorders: Mapping[int, Recorder]) -> Recording:
        """Reads the channels with these indices, each with the help of its recorder."""


def waves_of(recorders: Mapping[int, Recorder]) -> dict[int, Wave]:
    return {index: recorder.wave() for index, recorder in recorders.items()}
