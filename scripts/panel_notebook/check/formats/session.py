# SPDX-License-Identifier: GPL-2.0
"""A sigrok session: a ZIP archive of raw samples, and a page of metadata."""
import re
import zipfile
import zlib
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator, Mapping

import numpy as np

from ... import Failure
from ..wave import Array, Notes, Recorder, Recording, Span, period_of, waves_of

MAX_BYTES = 8 << 30
BLOCK_SAMPLES = 1 << 21


class Session:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.notes: Notes = {}
        with self.archive() as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise Failure("it holds over 8 GiB of samples: capture at a lower rate")
            if "metadata" not in archive.namelist():
                raise Failure("it is an archive, but no sigrok session: export CSV or VCD")
            with archive.open("metadata") as file:
                text = file.read(1 << 20).decode(errors="replace")

        facts = {key.strip(): value.strip() for key, _, value in (
            line.partition("=") for line in text.splitlines())}
        self.keys = [(match[1], int(match[2])) for key in facts
                     if (match := re.fullmatch(r"(probe|analog)([1-9][0-9]{0,3})", key))]
        self.channels = [facts[f"{kind}{number}"] for kind, number in self.keys]
        width = facts.get("unitsize", "1")
        self.width = int(width) if re.fullmatch("[1-9][0-9]?", width) else 0
        self.period = period_of(facts.get("samplerate", "")) or 0
        if not self.period:
            raise Failure("the session has no sample rate: capture it again with one; its "
                          f"channels are {', '.join(self.channels)}")
        if any(kind == "probe" and number > 8 * self.width for kind, number in self.keys):
            raise Failure("the session's samples are too narrow for its channels: save it again")

    @contextmanager
    def archive(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self.path) as archive:
                yield archive
        # zipfile raises the last three for what a damaged header asks of it.
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError,
                ValueError) as error:
            raise Failure(f"it is a damaged archive ({error}): save it again") from error

    def blocks(self, stem: str, width: int) -> Iterator[tuple[int, Array]]:
        """The number of the first sample, and a row of bytes for each."""
        done, rest = 0, b""
        with self.archive() as archive:
            names = [name for name in archive.namelist() if re.fullmatch(rf"{stem}(-\d+)?", name)]
            names.sort(key=lambda name: (len(name), name))
            numbers = [int(name[len(stem) + 1:] or 1) for name in names]
            if lost := set(range(1, max(numbers, default=0))) - set(numbers):
                raise Failure(f"it lacks its part {stem}-{min(lost)}: save it again")
            for name in names:
                with archive.open(name) as file:
                    while more := file.read(BLOCK_SAMPLES * min(width, 4)):
                        data = rest + more
                        count = len(data) // width
                        rest = data[count * width:]
                        yield done, np.frombuffer(data, np.uint8, count * width).reshape(-1, width)
                        done += count
        if rest:
            self.notes["rest"] = "The session's last sample is cut short, so bytes may be missing."

    def read(self, recorders: Mapping[int, Recorder]) -> Recording:
        logic = {self.keys[index][1] - 1: recorder for index, recorder in recorders.items()
                 if self.keys[index][0] == "probe"}
        lengths: dict[int, int] = {}  # by the analog channel, or 0 for the logic ones
        for first, rows in self.blocks("logic-1", self.width) if logic else ():
            for bit, recorder in logic.items():
                recorder.add(rows[:, bit // 8] & (1 << bit % 8) != 0,
                             lambda at: (first + at) * self.period)
            lengths[0] = first + len(rows)

        for index, recorder in recorders.items():
            kind, number = self.keys[index]
            for first, rows in self.blocks(f"analog-1-{number}", 4) if kind == "analog" else ():
                volts = rows.view("<f4")[:, 0]
                if not np.isfinite(volts).all():
                    raise Failure(f"channel {recorder.name} has samples that are no numbers: "
                                  "capture it again, inside the scope's range")
                recorder.add(volts, lambda at: (first + at) * self.period)
                lengths[number] = first + len(rows)
        if len({*lengths.values()}) > 1:
            self.notes["lengths"] = "Some channels end early, and are taken to stay as they were."
        return Recording(Span(0, (max([1, *lengths.values()]) - 1) * self.period, self.period),
                         waves_of(recorders), notes=self.notes)
