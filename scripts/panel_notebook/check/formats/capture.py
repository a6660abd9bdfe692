# SPDX-License-Identifier: GPL-2.0
"""Opening a capture of any format, and finding each signal's channel."""
import re
from dataclasses import dataclass, replace
from pathlib import Path
from textwrap import shorten
from typing import Callable, Iterator, Sequence

from ... import Failure
from ...signals import Signal
from ...text import HEAD_BYTES
from ...trace import PROBED
from ..wave import Gaps, Reader, Recorder, Span, Wave
from .csv_cells import split_unit
from .csv_rows import Csv
from .lines import blocks
from .session import Session
from .vcd import Vcd

MAX_BYTES = 2 << 30
MAX_GAPS = 1000
MAY_BE_CLOCKS = (Signal.VIDEO, Signal.AUX)
NOT_WIRED = "none"
BIT_SELECT = r"\[\d+(:\d+)?\]$"


@dataclass(frozen=True)
class Probe:
    channel: str
    wave: Wave
    inverted: bool

    @property
    def is_at_the_pins_voltage(self) -> bool:
        """An inverted probe is ahead of the board's inverter."""
        return not self.wave.is_logic and not self.inverted


@dataclass(frozen=True)
class Capture:
    span: Span
    probes: dict[Signal, Probe]
    not_wired: set[Signal]  # signals that the board does not switch
    gaps: Gaps
    notes: list[str]

    def stretches(self) -> Iterator[tuple[Span, dict[Signal, Probe]]]:
        """What lies between the gaps."""
        starts = [self.span.start, *(end for _, end in self.gaps)]
        ends = [*(start for start, _ in self.gaps), self.span.end]
        for start, end in zip(starts, ends):
            # A gap that lasts to the end leaves only the levels from before it.
            if start == self.span.end > self.span.start:
                continue
            span = Span(start, end, self.span.resolution)
            yield span, {signal: replace(probe, wave=probe.wave.cut(span))
                         for signal, probe in self.probes.items()}


def reader_for(path: Path) -> Reader:
    if not path.is_file():
        raise Failure("it is not a plain file" if path.exists() else "there is no such file")
    if path.stat().st_size > MAX_BYTES:
        raise Failure("it is over 2 GiB: save it as a sigrok session, or export only its changes")
    with path.open("rb") as file:
        if file.read(4) == b"PK\3\4":
            return Session(path)

    head = next(blocks(path, {}), "")
    # A capture is nearly all figures, and binary data that was decoded as text is not.
    start = head[:HEAD_BYTES]
    if "\0" in start or 2 * len(start.encode("ascii", "ignore")) < len(start):
        raise Failure("it is neither text nor a sigrok session: export CSV or VCD, or convert it "
                      "with 'sigrok-cli -i FILE -o FILE.sr'")
    if not head.strip():
        raise Failure("it is empty: export the capture again")
    if re.search(r"(?i)\$var\s", head):
        return Vcd(path, head)
    return Csv(path, head[:16 * HEAD_BYTES])


def plain(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def parse_maps(maps: Sequence[str]) -> dict[Signal, str]:
    wanted: dict[Signal, str] = {}
    for entry in maps:
        signal, _, channel = entry.partition("=")
        if plain(signal) not in PROBED or not channel.strip():
            raise Failure(f"--map {entry}: give SIGNAL=CHANNEL, with one of {', '.join(PROBED)}")
        if wanted.setdefault(Signal(plain(signal)), channel.strip()) != channel.strip():
            raise Failure(f"--map {entry}: {signal} has a channel already; give one")
    return wanted


def index_of(name: str, channels: list[str]) -> int | None:
    """By the exact name, or else by each looser way of naming a channel in turn."""
    numbers = [re.findall(r"\d+", channel) for channel in channels]
    ways: list[Callable[[int], bool]] = [
        lambda at: channels[at] == name,
        lambda at: plain(channels[at]) == plain(name),
        lambda at: name == f"@{at + 1}",
        lambda at: plain(re.sub(BIT_SELECT, "", channels[at])) == plain(name),
        # The whole heading, unit and all.
        lambda at: plain(channels[at]) == plain(split_unit(name)[0].rstrip("/")),
        # 2 is CH2; among names with no numbers, it is the second.
        lambda at: [name] == (numbers[at] if any(numbers) else [f"{at + 1}"]),
    ]
    for way in ways:
        found = list(filter(way, range(len(channels))))
        if len(found) > 1:
            raise Failure(f"{len(found)} channels are called {name}: choose with --map, as in "
                          f"SIGNAL=@{found[0] + 1}; its channels are {', '.join(channels)}")
        if found:
            return found[0]
    return None


def assign(wanted: dict[Signal, str], channels: list[str]) -> dict[Signal, tuple[int, bool]]:
    """Each signal's channel, and whether that is active low."""
    listed = f"its channels are {', '.join(channels) or 'none'}"
    found: dict[Signal, tuple[int, bool]] = {}
    for signal, name in wanted.items():
        inverted = name[0] in "!~" and name not in channels
        index = index_of(name[inverted:], channels)
        if index is None and name.lower() != NOT_WIRED:
            raise Failure(f"it has no channel {name[inverted:]}: {listed}")
        if index in [taken for taken, _ in found.values()]:
            raise Failure(f"channel {name} is mapped twice: give each signal its own; {listed}")
        if index is not None:
            found[signal] = (index, inverted)

    for signal in (signal for signal in PROBED if signal not in wanted):
        index = index_of(signal, channels)
        if index is not None and index not in (taken for taken, _ in found.values()):
            found[signal] = (index, False)
    if not found:
        raise Failure(f"no channel is named after a signal ({', '.join(PROBED)}): say which is "
                      f"which with --map SIGNAL=CHANNEL; {listed}")
    return found


def doubt_headings(reader: Reader, wanted: dict[Signal, str]) -> list[str]:
    """A user who maps a channel by its place has counted the columns, and gets only a note."""
    if not isinstance(reader, Csv) or reader.header.titles >= reader.header.width:
        return []
    doubt = f"rows have {reader.header.width} numbers under {reader.header.titles} headings"
    if not any(re.fullmatch(r"[!~]?@\d+", name) for name in wanted.values()):
        raise Failure(f"its {doubt}: give each column a heading, a column of row numbers too, or "
                      "map the channels as SIGNAL=@N; with decimal commas, separate the columns "
                      "with semicolons")
    return [f"The {doubt}, which were taken for the first columns'."]


def read(path: Path, maps: Sequence[str]) -> Capture:
    wanted = parse_maps(maps)
    try:
        reader = reader_for(path)
        notes = doubt_headings(reader, wanted)
        found = assign(wanted, reader.channels)
        recorders = {index: Recorder(reader.channels[index], signal in MAY_BE_CLOCKS)
                     for signal, (index, _) in found.items()}
        recording = reader.read(recorders)
        if len(recording.gaps) > MAX_GAPS:
            raise Failure(f"its time has {len(recording.gaps):,} gaps: capture in one piece")
    except OSError as error:
        raise Failure(f"cannot read {path}: {error.strerror or error}") from error
    except Failure as failure:
        raise Failure(f"{path}: {failure}") from failure
    probes = {signal: Probe(reader.channels[index], recording.waves[index], inverted)
              for signal, (index, inverted) in found.items()}
    notes += recording.notes.values()
    if unused := [name for index, name in enumerate(reader.channels) if index not in recorders]:
        notes.append(f"No signal is mapped to {shorten(', '.join(unused), 70)}.")
    return Capture(recording.span, probes, wanted.keys() - found.keys(), recording.gaps, notes)
