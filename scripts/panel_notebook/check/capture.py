# SPDX-License-Identifier: GPL-2.0
"""Opening a capture of any format, and finding each signal's channel."""
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from .. import Failure
from ..trace import SIGNALS
from . import text
from .csv_rows import Csv
from .session import Session
from .vcd import Vcd
from .wave import Reader, Recorder, Span, Wave

MOST_BYTES = 2 << 30
KNOWN = (*SIGNALS, "aux")
MAY_BE_CLOCKS = ("video", "aux")
NOT_WIRED = "none"


@dataclass(frozen=True)
class Probe:
    channel: str
    wave: Wave
    inverted: bool


@dataclass(frozen=True)
class Capture:
    span: Span
    probes: dict[str, Probe]
    not_wired: set[str]  # signals that the board does not switch


def reader_for(path: Path) -> Reader:
    if not path.is_file():
        raise Failure("it is not a plain file" if path.exists() else "there is no such file")
    if path.stat().st_size > MOST_BYTES:
        raise Failure("it is over 2 GiB: save it as a sigrok session, or export only its changes")
    with path.open("rb") as file:
        if file.read(4) == b"PK\3\4":
            return Session(path)

    head = next(text.blocks(path), "")
    if not head.strip():
        raise Failure("it is empty: export the capture again")
    if re.search(r"(?i)\$var\s", head):
        return Vcd(path, head)
    return Csv(path, head[:16 * text.HEAD_BYTES])


def plain(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def parse_maps(maps: Sequence[str]) -> dict[str, str]:
    wanted: dict[str, str] = {}
    for entry in maps:
        signal, _, channel = entry.partition("=")
        if plain(signal) not in KNOWN or not channel.strip():
            raise Failure(f"--map {entry}: give SIGNAL=CHANNEL, with one of {', '.join(KNOWN)}")
        if wanted.setdefault(plain(signal), channel.strip()) != channel.strip():
            raise Failure(f"--map {entry}: {signal} has a channel already; give one")
    return wanted


def index_of(name: str, channels: list[str]) -> int | None:
    """By the exact name, the name in any case, or @N for the Nth."""
    for found in ([at for at, channel in enumerate(channels) if channel == name],
                  [at for at, channel in enumerate(channels) if plain(channel) == plain(name)],
                  [at for at in range(len(channels)) if name == f"@{at + 1}"]):
        if len(found) > 1:
            raise Failure(f"{len(found)} channels are called {name}: choose with --map, as in "
                          f"SIGNAL=@{found[0] + 1}; its channels are {', '.join(channels)}")
        if found:
            return found[0]
    return None


def assign(wanted: dict[str, str], channels: list[str]) -> dict[str, tuple[int, bool]]:
    """Each signal's channel, and whether that is active low."""
    listed = f"its channels are {', '.join(channels) or 'none'}"
    found: dict[str, tuple[int, bool]] = {}
    for signal, name in wanted.items():
        inverted = name[0] in "!~" and name not in channels
        index = index_of(name[inverted:], channels)
        if index is None and name.lower() != NOT_WIRED:
            raise Failure(f"it has no channel {name[inverted:]}: {listed}")
        if index in [taken for taken, _ in found.values()]:
            raise Failure(f"channel {name} is mapped twice: give each signal its own; {listed}")
        if index is not None:
            found[signal] = (index, inverted)

    for signal in (signal for signal in KNOWN if signal not in wanted):
        index = index_of(signal, channels)
        if index is not None and index not in (taken for taken, _ in found.values()):
            found[signal] = (index, False)
    if not found:
        raise Failure(f"no channel is named after a signal ({', '.join(SIGNALS)}): say which is "
                      f"which with --map SIGNAL=CHANNEL; {listed}")
    return found


def read(path: Path, maps: Sequence[str]) -> Capture:
    wanted = parse_maps(maps)
    try:
        reader = reader_for(path)
        found = assign(wanted, reader.channels)
        recorders = {index: Recorder(reader.channels[index], signal in MAY_BE_CLOCKS)
                     for signal, (index, _) in found.items()}
        span = reader.read(recorders)
        probes = {signal: Probe(reader.channels[index], recorders.pop(index).wave(), inverted)
                  for signal, (index, inverted) in found.items()}
    except OSError as error:
        raise Failure(f"cannot read {path}: {error.strerror or error}") from error
    except Failure as failure:
        raise Failure(f"{path}: {failure}") from failure
    return Capture(span, probes, wanted.keys() - found.keys())
