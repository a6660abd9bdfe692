# SPDX-License-Identifier: GPL-2.0
"""The user's choice, as it is saved under /etc."""
import json
import shlex
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .. import Failure, edid_file, panels
from ..adapt.choices import Choices, parse_settings, parse_wires
from ..datasheets import Panel
from . import SAVED_CHOICE
from .system import System

# Format 2 added the classes, "disable", "edid" and "pwm-hz", and format 3 "overlay-copy",
# "keep-pwm", "timing" and "channels".
FORMAT = 3
# Each key's type, and its value if it is left out.
KEYS: dict[str, tuple[type, Any]] = {
    "format": (int, None), "panel": (str, None), "board": (str, None), "node": (str, None),
    "source": (str, None), "wire": (list, []), "overlay": (list, []), "set": (list, []),
    "keep-backlight": (bool, False), "disable": (list, []), "undo": (list, []),
    "edid": (str, None), "pwm-hz": (int, None), "overlay-copy": (dict, {}),
    "keep-pwm": (bool, False), "timing": (str, None), "channels": (int, None),
}


@dataclass(frozen=True)
class Choice:
    panel: Panel
    board: str  # in a kernel's folder of trees
    choices: Choices
    undo: list[str] = field(default_factory=list)  # what uninstall cannot tell from the files
    copies: dict[str, bytes] = field(default_factory=dict)  # of the user's overlays, by their paths

    def entries(self) -> dict[str, Any]:
        """All that a tree depends on."""
        chosen = self.choices
        entries = {"panel": self.panel.name, "edid": chosen.edid and chosen.edid.hex(),
                   "pwm-hz": chosen.pwm_hz, "timing": chosen.timing, "board": self.board,
                   "node": chosen.node, "source": chosen.source, "disable": chosen.disabled,
                   "wire": chosen.wire_texts, "channels": chosen.channels,
                   "overlay": list(map(str, chosen.overlays)), "set": chosen.setting_texts,
                   "keep-backlight": chosen.keep_backlight, "keep-pwm": chosen.keeps_board_pwm,
                   "overlay-copy": {name: data.hex() for name, data in self.copies.items()}}
        return {key: value for key, value in entries.items() if value}

    def saved(self) -> bytes:
        entries = {"format": FORMAT} | self.entries() | ({"undo": self.undo} if self.undo else {})
        return f"{json.dumps(entries, indent=4)}\n".encode()


def dropped(old: Choices, new: Choices) -> str:
    """As on a command line."""
    return " ".join(shlex.join(option) for option in old.options()
                    if option not in new.options() and not (option[0] == "--edid" and new.edid))


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for index, (key, _) in enumerate(pairs):
        if key in dict(pairs[:index]):
            raise ValueError(f"it has {key} twice")
    return dict(pairs)


def checked(entries: Any) -> dict[str, Any]:
    if not isinstance(entries, dict):
        raise ValueError("it is not an object")
    if isinstance(entries.get("format"), int) and entries["format"] > FORMAT:
        raise ValueError(f"its format {entries['format']} is that of a later release")
    for key, value in entries.items():
        if key not in KEYS:
            raise ValueError(f"it has an unknown key, {key}")
        items = value.values() if isinstance(value, dict) else (
            value if isinstance(value, list) else ())
        if type(value) is not KEYS[key][0] or not all(isinstance(item, str) for item in items):
            raise ValueError(f"{key} has the wrong type")
    if any("\0" in name for name in entries.get("overlay", ())):
        raise ValueError("an overlay's name has a NUL")
    for key in ("format", "panel", "board"):
        if not entries.get(key):
            raise ValueError(f"it lacks {key}")
    return {key: entries.get(key, default) for key, (_, default) in KEYS.items()}


def load(system: System) -> Choice | None:
    data = system.read(SAVED_CHOICE)
    if data is None:
        return None
    try:
        entries = checked(json.loads(data, object_pairs_hook=without_repeats))
        saved_edid = entries["edid"] and edid_file.parse(bytes.fromhex(entries["edid"]),
                                                         "its edid")
        panel = panels.find(entries["panel"])
        choices = Choices(
            node=entries["node"], source=entries["source"], wires=parse_wires(entries["wire"]),
            overlays=list(map(Path, entries["overlay"])), settings=parse_settings(entries["set"]),
            keep_backlight=entries["keep-backlight"], disabled=entries["disable"], edid=saved_edid,
            pwm_hz=entries["pwm-hz"], timing=entries["timing"], channels=entries["channels"],
            is_saved=True,
            keeps_board_pwm=entries["keep-pwm"] or panel.is_class and entries["format"] < 3)
        return Choice(choices.fit(panel), entries["board"], choices, entries["undo"],
                      {name: bytes.fromhex(text) for name, text in entries["overlay-copy"].items()})
    except (ValueError, RecursionError, Failure) as error:
        raise Failure(f"{SAVED_CHOICE} cannot be used ({error}): mend it, or run "
                      "'panel-notebook uninstall'") from error


def load_if_usable(system: System) -> Choice | None:
    try:
        return load(system)
    except Failure:
        return None
