# SPDX-License-Identifier: GPL-2.0
"""The lines that status prints, and what they add up to."""
from dataclasses import dataclass, field

from .. import printable


@dataclass
class Findings:
    lines: list[str] = field(default_factory=list)
    wrong: bool = False
    unknown: bool = False

    def say(self, topic: str, text: str) -> None:
        self.lines.append(printable(f"{topic + ':':11}{text}"))

    def fault(self, topic: str, text: str, remedy: str) -> None:
        self.wrong = True
        self.say(topic, text)
        self.say("  Remedy", f"{remedy}.")

    def cannot_tell(self, topic: str, why: str) -> None:
        self.unknown = True
        self.say(topic, f"cannot tell; {why}")
