# SPDX-License-Identifier: GPL-2.0
"""A Value Change Dump. sigrok would turn it into samples, which at 1 ns are too many."""
import re
from pathlib import Path
from typing import Mapping

import numpy as np

from .. import Failure
from . import text
from .wave import MS_PER, Recorder, Span, period_of

END_OF_HEADER = re.compile(r"\$enddefinitions\s+\$end", re.I)


class Vcd:
    def __init__(self, path: Path, head: str) -> None:
        self.path = path
        header = END_OF_HEADER.split(head)[0]
        variables = re.findall(r"(?i)\$var\s+(\w+)\s+(\d+)\s+(\S+)\s+([^$]{1,200}?)\s+\$end",
                               header)
        single = dict.fromkeys((code, name) for kind, bits, code, name in variables
                               if bits == "1" or kind.lower() == "real")
        self.codes = [code for code, _ in single]
        self.channels = [name for _, name in single]

        if header == head:
            raise Failure("the dump ends before its values: export it again")
        scale = re.search(r"\$timescale\s+([1-9]\d{0,8})\s*([munpf]?s)\s", header.lower())
        if not scale:
            raise Failure("the dump has no $timescale, so time has no unit: add one; its channels "
                          f"are {', '.join(self.channels)}")
        self.step = int(scale[1]) * MS_PER[scale[2]]
        # sigrok's timescale is finer than its samples, whose rate it gives in a comment.
        rate = re.search(r"channels at (.{1,30}Hz)", header)
        self.resolution = max(self.step, (period_of(rate[1]) if rate else 0) or 0)

    def read(self, recorders: Mapping[int, Recorder]) -> Span:
        first, now, pending, in_comment = None, 0, None, False
        for number, block in enumerate(text.blocks(self.path)):
            changes: dict[str, dict[int, float]] = {self.codes[index]: {} for index in recorders}
            for token in (block if number else END_OF_HEADER.split(block, 1)[-1]).split():
                kind = token[0]
                try:
                    if in_comment or (kind == "$" and pending is None):
                        in_comment = token != "$end" and (in_comment or token == "$comment")
                    elif pending is not None:
                        if token in changes:
                            changes[token][now] = value_of(pending)
                        pending = None
                    elif kind == "#":
                        if not now <= int(token[1:]) < 1 << 63:
                            raise Failure(f"time runs backwards at {token}: export it again")
                        now = int(token[1:])
                        first = now if first is None else first
                    elif kind in "bBrRsS":
                        pending = token
                    elif kind not in "01xXzZuUlLhHwW-":
                        raise ValueError
                    elif token[1:] in changes:
                        # An unknown or floating line counts as low.
                        changes[token[1:]][now] = kind in "1hH"
                except ValueError as error:
                    raise Failure(f"'{(pending or token)[:40]}' after #{now} is no value or time: "
                                  "export the dump again") from error

            for index, recorder in recorders.items():
                found = changes[self.codes[index]]
                ms = np.fromiter(found, float) * self.step
                recorder.add(np.fromiter(found.values(), np.float32), ms.__getitem__)
        return Span((first or 0) * self.step, now * self.step, self.resolution)


def value_of(token: str) -> float:
    """Of a vector of one bit, or of a real."""
    value = float(token[1:]) if token[0] in "rR" else float(token[-1] == "1")
    if not abs(value) < 1e6:
        raise ValueError
    return value
