# SPDX-License-Identifier: GPL-2.0
"""The connector's trace, read from the guest's log."""
import re
from dataclasses import dataclass

SIGNALS = ("vdd", "hpd", "video", "vled", "pwm", "dcr", "bl_en")


@dataclass(frozen=True)
class Event:
    ms: float
    name: str
    args: tuple[str, ...] = ()

    @property
    def high(self) -> bool:
        return self.args[0] != "0"


@dataclass
class Trace:
    boot: dict[str, bool]
    events: list[Event]

    @classmethod
    def parse(cls, log: str) -> "Trace":
        """Adds "vdd": the rail and the enable line, which cuts it, both high."""
        boot = dict.fromkeys(SIGNALS + ("rail", "enable"), False)
        events = []
        for ns, text in re.findall(r"vboard: (\d+) (.*)", log):
            name, *args = text.split()
            if name == "boot":
                boot[args[0]] = args[1] != "0"
            else:
                events.append(Event(int(ns) / 1e6, name, tuple(args)))

        boot["vdd"] = boot["rail"] and boot["enable"]
        level = dict(boot)
        merged = []
        for event in events:
            merged.append(event)
            if event.name in ("rail", "enable"):
                level[event.name] = event.high
                if level["vdd"] != (level["rail"] and level["enable"]):
                    level["vdd"] = not level["vdd"]
                    merged.append(Event(event.ms, "vdd", (str(int(level["vdd"])),)))
        return cls(boot, merged)

    def named(self, *names: str, after: float = 0, before: float = float("inf")) -> list[Event]:
        return [e for e in self.events if e.name in names and after <= e.ms <= before]

    def marks(self, text: str) -> list[float]:
        return [e.ms for e in self.named("mark") if e.args == (text,)]

    def edges(self, *signals: str) -> list[tuple[float, bool]]:
        """When "all of these are high" changes, and to what."""
        level = {signal: self.boot[signal] for signal in signals}
        edges = []
        for event in self.named(*signals):
            was = all(level.values())
            level[event.name] = event.high
            if all(level.values()) != was:
                edges.append((event.ms, not was))
        return edges

    def rises(self, *signals: str) -> list[float]:
        return [ms for ms, high in self.edges(*signals) if high]

    def falls(self, *signals: str) -> list[float]:
        return [ms for ms, high in self.edges(*signals) if not high]

    def level(self, signal: str, at: float = float("inf")) -> bool:
        events = self.named(signal, before=at)
        return events[-1].high if events else self.boot[signal]
