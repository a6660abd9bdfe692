# SPDX-License-Identifier: GPL-2.0
"""A Value Change Dump. sigrok would turn it into samples, which at 1 ns are too many."""
import re
from math import isnan, nan
from pathlib import Path
from typing import Mapping

import numpy as np

from ... import Failure
from ..wave import MS_PER, Gaps, Notes, Recorder, Recording, Span, period_of, waves_of
from .lines import blocks

END_OF_HEADER = re.compile(r"\$enddefinitions\s+\$end", re.I)
# A floating line counts as low.
BITS = {**dict.fromkeys("0lLzZ", 0.0), **dict.fromkeys("1hH", 1.0),
        **dict.fromkeys("xXuUwW-", nan)}


class Vcd:
    def __init__(self, path: Path, head: str) -> None:
        self.path = path
        header = END_OF_HEADER.split(head)[0]
        variables = re.findall(r"(?i)\$var\s+(\w+)\s+(\d+)\s+(\S+)\s+([^$]{1,200}?)\s+\$end",
                               header)
        self.declared = {code for _, _, code, _ in variables}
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

    def read(self, recorders: Mapping[int, Recorder]) -> Recording:
        body = Body({self.codes[index] for index in recorders}, self.declared)
        for number, block in enumerate(blocks(self.path, body.notes)):
            changes = body.changes(block if number else END_OF_HEADER.split(block, 1)[-1])
            for index, recorder in recorders.items():
                found = changes[self.codes[index]]
                ms = np.fromiter(found, float) * self.step
                recorder.add(np.fromiter(found.values(), np.float32), ms.__getitem__,
                             body.gaps(self.step))
        if body.in_comment:
            body.note_open_comment()
        elif body.pending:
            body.note_stray(body.pending)
        span = Span((body.first or 0) * self.step, body.now * self.step, self.resolution)
        return Recording(span, waves_of(recorders), body.gaps(self.step), body.notes)


class Body:
    """The dump's times and values, taken block by block. Times are in its own steps."""

    def __init__(self, codes: set[str], declared: set[str]) -> None:
        self.codes, self.declared = codes, declared
        self.notes: Notes = {}
        self.first: int | None = None
        self.now = 0
        self.pending: str | None = None  # a vector's or a real's value, whose code comes next
        self.in_comment = False
        self.known: set[str] = set()  # the codes that have had a value
        self.lost: set[str] = set()  # those that are now unknown, and "$dumpoff" while it holds
        self.gap_edges: list[int] = []

    def changes(self, block: str) -> dict[str, dict[int, float]]:
        found: dict[str, dict[int, float]] = {code: {} for code in self.codes}
        for token in block.split():
            kind = token[0]
            try:
                if self.in_comment or (kind == "$" and self.pending is None):
                    self.take_keyword(token)
                elif self.pending is not None:
                    if token in found:
                        self.take_value(token, value_of(self.pending), found[token])
                    elif token not in self.declared:
                        self.note_stray(f"{self.pending} {token}")
                    self.pending = None
                elif kind == "#":
                    if not self.now <= int(token[1:]) < 1 << 63:
                        raise Failure(f"time runs backwards at {token}: export it again")
                    self.now = int(token[1:])
                    self.first = self.now if self.first is None else self.first
                elif kind in "bBrRsS":
                    self.pending = token
                elif kind not in BITS:
                    raise ValueError
                elif token[1:] in found:
                    self.take_value(token[1:], BITS[kind], found[token[1:]])
                elif token[1:] not in self.declared:
                    self.note_stray(token)
            except ValueError as error:
                raise Failure(f"'{(self.pending or token)[:40]}' after #{self.now} is no value or "
                              "time: export the dump again") from error
        return found

    def note_stray(self, value: str) -> None:
        self.notes.setdefault("stray", f"'{value[:40]}' after #{self.now} is a value of no "
                                       "variable, and is passed over with all its like.")

    def note_open_comment(self) -> None:
        self.notes.setdefault("comment", f"The $comment after #{self.now} has no $end of its own, "
                                         "so values that follow it are not judged.")

    def take_keyword(self, token: str) -> None:
        if self.in_comment and re.fullmatch(r"\$(comment|dump\w+)", token):
            self.note_open_comment()
        if not self.in_comment and token.lower() in ("$dumpoff", "$dumpon"):
            self.set_lost("$dumpoff", token.lower() == "$dumpoff")
        self.in_comment = token != "$end" and (self.in_comment or token == "$comment")

    def take_value(self, code: str, value: float, changes: dict[int, float]) -> None:
        if not isnan(value):
            changes[self.now] = value
            self.known.add(code)
            if self.lost:
                self.set_lost(code, False)
        elif code in self.known:
            self.set_lost(code, True)
        else:
            # A simulator's line is unknown until something first drives it.
            changes[self.now] = 0

    def set_lost(self, what: str, lost: bool) -> None:
        was_in_gap = bool(self.lost)
        self.lost = self.lost | {what} if lost else self.lost - {what}
        if bool(self.lost) != was_in_gap:
            self.gap_edges.append(self.now)

    def gaps(self, step: float) -> Gaps:
        edges = [at * step for at in (*self.gap_edges, self.now)]
        return [(start, end) for start, end in zip(edges[::2], edges[1::2]) if start < end]


def value_of(token: str) -> float:
    """Of a vector of one bit, or of a real."""
    value = float(token[1:]) if token[0] in "rR" else BITS.get(token[-1], 0)
    if abs(value) >= 1e6:
        raise ValueError
    return value
