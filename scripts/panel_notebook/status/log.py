# SPDX-License-Identifier: GPL-2.0
"""The kernel's messages, and which of them speak against the panel."""
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable

from .findings import Findings
from .machine import MODULE, Machine, output_of
from .remedies import FATAL_UPSTREAM, HARMLESS, remedy_for

ERROR, WARNING, INFO = 3, 4, 6
MAX_SHOWN = 8
# A probe that was put off, and has been tried again since.
DEFERRAL = r"-517\b|EPROBE_DEFER|deferred probe"
# mtk_dp says this once, when it reads again what it knows while our driver has AUX closed.
AUX_WAS_CLOSED = r"Can't parse capabilities: -16"


@dataclass(frozen=True)
class Log:
    lines: list[tuple[int, str]]  # each with its level

    @classmethod
    def of(cls, machine: Machine) -> "Log":
        """From the kernel's buffer; or from the journal, if that reaches further back."""
        # Programs write there too, with levels above 7.
        log = cls([(int(level), text) for level, text in re.findall(
            r"(?m)^<([0-7])>(?:\[[ \d].*?\] )?(.*)", output_of("dmesg", "-r"))])
        return log if log.is_whole else max(log, cls(machine.journal()), key=lambda log: (
            log.is_whole, len(log.lines)))

    @property
    def is_whole(self) -> bool:
        return any("Linux version" in text for _, text in self.lines)

    def about(self, devices: Iterable[Path], maximum: int) -> list[tuple[int, str, str]]:
        """Each message once, with its level and its device's name."""
        names = {device.name for device in devices}
        found = ((level, re.fullmatch(r"\S+ (\S+): (?:error -\w+: )?(.*)", text))
                 for level, text in self.lines if level <= maximum)
        return list(dict.fromkeys((level, match[1], match[2]) for level, match in found
                                  if match and match[1] in names))


def is_outdated(text: str, state: dict[str, str]) -> bool:
    """Whether it tells of a read that failed, and that has succeeded since."""
    return bool(state) and (text.startswith("no mode, as") and state.get("mode") != "none" or
                            text.startswith("cannot dim over") and "AUX backlight" not in state)


def look_at_complaints(found: Findings, log: Log, device: Path, state: dict[str, str]) -> None:
    ours = Log([line for line in log.lines if line[1].startswith(f"{MODULE} ")])
    said = [text for _, _, text in ours.about([device], INFO)]
    # The driver core adds its own word on a probe that failed or still waits.
    complaints = [text for text in said if not text.startswith(("probe with", "deferred probe"))]
    if not (device / "driver").exists():
        complaints = complaints or [text for text in said[-1:] if text.startswith("probe with")]

    for text in [text for text in complaints if is_outdated(text, state)]:
        found.say("Note", f"{text}; a later try has succeeded")
        complaints.remove(text)
    for text in complaints:
        remedy = remedy_for(text) or "see the manual's troubleshooting page"
        if re.search(HARMLESS, text):
            found.say("Note", f"{text}; {remedy}")
        else:
            found.fault("Complaint", text, remedy)
    if not log.is_whole:
        found.cannot_tell("Others" if complaints else "Complaint",
                          "the kernel's log has lost its start" if log.lines else
                          "reading the kernel's log needs root")
    elif all(re.search(HARMLESS, text) for text in complaints):
        found.say("Complaint", "none")


def look_upstream(found: Findings, log: Log, devices: list[Path], shared: set[str]) -> None:
    """At what the devices that bring the panel its video have logged, the gravest first.

    shared: the names of those that may have spoken of another output.
    """
    said = [(next((remedy for pattern, remedy in FATAL_UPSTREAM.items()
                   if re.search(pattern, text) and name not in shared), ""),
             level, f"{name}: {text}") for level, name, text in log.about(devices, WARNING)]
    # DRM_ERROR() names no device, so it may be any output's.
    said += [("", level, text) for level, text in dict.fromkeys(log.lines)
             if re.match(r"\[drm.*\*ERROR\*", text)]
    said = sorted((message for message in said
                   if not re.search(f"{DEFERRAL}|{AUX_WAS_CLOSED}", message[2])),
                  key=lambda message: (not message[0], message[1]))
    for remedy, level, text in said[:MAX_SHOWN]:
        if remedy:
            found.fault("Upstream", text, remedy)
        elif level <= ERROR:
            found.cannot_tell("Upstream", f"this error may or may not spoil the picture: {text}")
        else:
            found.say("Note", text)
    if len(said) > MAX_SHOWN:
        found.say("Note", f"--verbose shows {len(said) - MAX_SHOWN} more of their messages")
    elif not said and log.is_whole:
        found.say("Upstream", f"no complaint from {', '.join(device.name for device in devices)}")
