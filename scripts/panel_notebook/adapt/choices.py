# SPDX-License-Identifier: GPL-2.0
"""What the user says of the board: the output, the wires and the settings."""
import difflib
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterable, Iterator, Mapping, Sequence

from .. import Failure, figures, panels
from ..datasheets import Panel
from ..edid import TIMING_FORM, Timing
from ..signals import SUPPLIES, Signal

FORMS = {
    Signal.VDD: "NODE:LINE[:low], NODE or none",
    Signal.HPD: "NODE:LINE[:low] or none",
    Signal.VLED: "NODE:LINE[:low], NODE or none",
    Signal.PWM: "NODE:CHANNEL[:inverted] or none",
    Signal.DCR: "NODE:LINE[:low] or none",
    Signal.BL_EN: "NODE:LINE[:low] or none",
}
FLAGS = ("off-at-boot", "no-hpd", "panel-timing")
WORDS = ("data-mapping", "parallel-format")
# The properties that --set takes, besides a datasheet's figures.
NAMES = (*FLAGS, *WORDS, "rotation", "default-brightness", "clock-frequency", "label",
         "ddc-i2c-bus", "hpd-reliable-delay-ms", "pixelclk-active")
KEEP = "keep"
Settings = Mapping[str, str | None]  # each property's value as typed; None for a flag


@dataclass(frozen=True)
class Wire:
    text: str = field(compare=False)  # as the user typed it
    signal: Signal
    node: str | None  # None: the board does not switch it
    line: int | None = None  # or the PWM's channel; None: the node is a regulator
    inverted: bool = False
    letter: str = ""  # that the line was written with, as in PH7 or C6

    @classmethod
    def parse(cls, text: str) -> "Wire":
        name, _, target = text.partition("=")
        if name.lower() not in FORMS:
            raise Failure(f"--wire {text}: the signals are {', '.join(FORMS)}")
        signal = Signal(name.lower())
        if target.lower() == "none":
            return cls(text, signal, None)
        if target and ":" not in target and signal in SUPPLIES:
            return cls(text, signal, target)

        match = re.fullmatch(r"([^:]+):(?:(?:RK_)?P?([A-Z]))?([0-9]{1,4})(:%s)?"
                             % ("inverted" if signal == Signal.PWM else "low"), target)
        if not match or (match[2] and (signal == Signal.PWM or int(match[3]) > 31)):
            raise Failure(f"--wire {text}: write {signal}={FORMS[signal]}")
        return cls(text, signal, match[1], int(match[3]), bool(match[4]), match[2] or "")


Wires = Mapping[Signal, Wire]


def parse_wires(texts: Iterable[str]) -> Wires:
    wires: dict[Signal, Wire] = {}
    for wire in map(Wire.parse, texts):
        if wires.setdefault(wire.signal, wire) != wire:
            raise Failure(f"--wire names {wire.signal} twice: give it once")
    return wires


def refuse_unknown(name: str) -> None:
    known = (*NAMES, *figures.KINDS)
    if name in known:
        return
    near = difflib.get_close_matches(name.strip().lower().replace("_", "-"), known, 1, 0.75)
    raise Failure(f"--set {name}: " + (
        f"there is no such property; did you mean {near[0]}?" if near else
        f"the properties are {', '.join(sorted(NAMES))}; a datasheet's figures are "
        f"{', '.join(figures.KINDS)}; pins and supplies take --wire"))


def parse_settings(texts: Iterable[str]) -> Settings:
    settings = {name: value if equals else None
                for name, equals, value in (text.partition("=") for text in texts)}
    for name in settings:
        refuse_unknown(name)
    return settings


def unused(settings: Settings) -> list[str]:
    """The line for a command that takes only a datasheet's figures, if there are others."""
    names = [name for name in settings if name not in figures.KINDS]
    return [f"Not used here, as no figure of a datasheet: {', '.join(names)}"] * bool(names)


def parse_timing(text: str | None) -> Timing | None:
    """None unless it gives numbers."""
    if text in (None, KEEP):
        return None
    words = re.split(r"\s*,\s*|\s+", (text or "").strip())
    if len(words) != 9 or not all(re.fullmatch(figures.NUMBER, word) for word in words):
        raise Failure(f"--timing {text}: write {KEEP}, or nine numbers: {TIMING_FORM}")
    # No panel's clock is so slow in Hz, and a datasheet gives MHz or kHz.
    if 0 < (clock := float(words[0])) < 1e6:
        raise Failure(f"--timing: the clock is in Hz; for {words[0]} "
                      + (f"MHz, write {clock * 1e6:.0f}" if clock < 1000 else
                         f"kHz, write {clock * 1e3:.0f}"))
    if not all(map(str.isdecimal, words)):
        raise Failure(f"--timing {text}: each number must be a whole one")
    return Timing(*map(int, words))


@dataclass(frozen=True, kw_only=True)
class Choices:
    node: str | None = None
    source: str | None = None
    wires: Wires = field(default_factory=dict)
    overlays: Sequence[Path] = ()
    settings: Settings = field(default_factory=dict)
    keep_backlight: bool = False
    disabled: Sequence[str] = ()
    edid: bytes | None = None
    edid_file: Path | None = None  # which a saved choice does not keep
    pwm_hz: int | None = None
    timing: str | None = None  # as typed
    channels: int | None = None
    keeps_board_pwm: bool = False  # the choice was made when a class kept any frequency
    is_saved: bool = False  # and not amended, so the board may be lit with it

    @property
    def wire_texts(self) -> list[str]:
        return [wire.text for wire in self.wires.values()]

    @property
    def setting_texts(self) -> list[str]:
        return [name if value is None else f"{name}={value}"
                for name, value in self.settings.items()]

    def fit(self, panel: Panel) -> Panel:
        """With all that these tell of the panel itself."""
        panel = panels.fitted(panel, self.edid, self.pwm_hz, figures.of_settings(self.settings),
                              parse_timing(self.timing))
        return panels.with_channels(panel, self.channels) if self.channels is not None else panel

    def amended(self, new: "Choices") -> "Choices":
        """A wire or a setting takes the place of the one of its name."""
        return Choices(node=new.node or self.node, source=new.source or self.source,
                       wires={**self.wires, **new.wires},
                       overlays=list(dict.fromkeys((*self.overlays, *new.overlays))),
                       settings={**self.settings, **new.settings},
                       keep_backlight=self.keep_backlight or new.keep_backlight,
                       disabled=list(dict.fromkeys((*self.disabled, *new.disabled))),
                       edid=new.edid or self.edid, edid_file=new.edid_file,
                       pwm_hz=self.pwm_hz if new.pwm_hz is None else new.pwm_hz,
                       timing=new.timing or self.timing, channels=new.channels or self.channels,
                       keeps_board_pwm=self.keeps_board_pwm,
                       is_saved=self.is_saved and not new.options())

    def options(self) -> list[tuple[str, ...]]:
        """As on a command line, each with its value."""
        given: dict[str, Sequence[str | int | Path | None]] = {
            "--edid": [self.edid_file or "FILE"] if self.edid else [], "--pwm-hz": [self.pwm_hz],
            "--timing": [self.timing], "--channels": [self.channels], "--overlay": self.overlays,
            "--node": [self.node], "--source": [self.source], "--disable": self.disabled,
            "--wire": self.wire_texts, "--set": self.setting_texts}
        return [*((option, str(value)) for option, values in given.items() for value in values
                  if value is not None), *[("--keep-backlight",)] * self.keep_backlight]

    def arguments(self) -> Iterator[str]:
        return (word for option in self.options() for word in option)
