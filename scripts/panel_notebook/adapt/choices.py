# SPDX-License-Identifier: GPL-2.0
"""What the user says of the board: the output, the wires and the settings."""
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator, Sequence

from .. import Failure

FORMS = {
    "vdd": "NODE:LINE[:low], NODE or none",
    "hpd": "NODE:LINE[:low] or none",
    "vled": "NODE:LINE[:low], NODE or none",
    "pwm": "NODE:CHANNEL[:inverted] or none",
    "dcr": "NODE:LINE[:low] or none",
    "bl_en": "NODE:LINE[:low] or none",
}
SUPPLIES = ("vdd", "vled")
LIGHT = ("vled", "pwm", "bl_en")


@dataclass(frozen=True)
class Wire:
    signal: str
    node: str | None  # None: the board does not switch it
    line: int | None = None  # or the PWM's channel; None: the node is a regulator
    inverted: bool = False
    letter: str = ""  # that the line was written with, as in PH7 or C6

    @classmethod
    def parse(cls, text: str) -> "Wire":
        signal, _, target = text.partition("=")
        signal = signal.lower()
        if signal not in FORMS:
            raise Failure(f"--wire {text}: the signals are {', '.join(FORMS)}")
        if target.lower() == "none":
            return cls(signal, None)
        if target and ":" not in target and signal in SUPPLIES:
            return cls(signal, target)

        match = re.fullmatch(r"([^:]+):(?:(?:RK_)?P?([A-Z]))?([0-9]{1,4})(:%s)?"
                             % ("inverted" if signal == "pwm" else "low"), target)
        if not match or (match[2] and (signal == "pwm" or int(match[3]) > 31)):
            raise Failure(f"--wire {text}: write {signal}={FORMS[signal]}")
        return cls(signal, match[1], int(match[3]), bool(match[4]), match[2] or "")


@dataclass(frozen=True)
class Choices:
    node: str | None = None
    source: str | None = None
    wire_texts: list[str] = field(default_factory=list)
    overlays: list[Path] = field(default_factory=list)
    settings: list[str] = field(default_factory=list)
    keep_backlight: bool = False
    disabled: list[str] = field(default_factory=list)
    edid: bytes | None = None
    pwm_hz: int | None = None
    edid_file: Path | None = None  # which a saved choice does not keep

    @property
    def wires(self) -> dict[str, Wire]:
        wires: dict[str, Wire] = {}
        for wire in map(Wire.parse, self.wire_texts):
            if wires.setdefault(wire.signal, wire) != wire:
                raise Failure(f"--wire names {wire.signal} twice: give it once")
        return wires

    def options(self) -> list[tuple[str, ...]]:
        """As on a command line, each with its value."""
        given: dict[str, Sequence[str | int | Path | None]] = {
            "--edid": [self.edid_file or "FILE"] if self.edid else [], "--pwm-hz": [self.pwm_hz],
            "--overlay": self.overlays, "--node": [self.node], "--source": [self.source],
            "--disable": self.disabled, "--wire": self.wire_texts, "--set": self.settings}
        return [*((option, str(value)) for option, values in given.items() for value in values
                  if value is not None), *[("--keep-backlight",)] * self.keep_backlight]

    def arguments(self) -> Iterator[str]:
        return (word for option in self.options() for word in option)
