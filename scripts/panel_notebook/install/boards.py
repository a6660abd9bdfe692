# SPDX-License-Identifier: GPL-2.0
"""The board's own tree among a kernel's, and whether this is still that board."""
import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from .. import Failure
from . import STATE, TREE_NAME, OtherBoard, warn
from .system import System
from .bootloaders.bootloader import RUNNING_TREE, Bootloader, Target

SEEN = f"{STATE}/board"
TREE_MAGIC = bytes.fromhex("d00dfeed")
BOARD_NAME = re.compile(r"([\w+,-][\w+,.-]*/)*[\w+,-][\w+,.-]*\.dtb", re.ASCII)


def own_tree(system: System, target: Target, board: str) -> str:
    """Linux 6.5 moved 32-bit arm's trees into vendors' folders, and some packages follow."""
    if not BOARD_NAME.fullmatch(board) or Path(board).name == TREE_NAME:
        raise Failure(f"{board} is not a tree's name within {target.trees[-1]}: give one such as "
                      "freescale/imx8mp-evk.dtb")
    for folder in target.trees:
        found = [f"{folder}/{board}"] if system.path(f"{folder}/{board}").is_file() else (
            system.glob(folder, f"**/{Path(board).name}"))
        if len({system.path(name) for name in found}) == 1:
            return found[0]
    raise Failure(f"Linux {target.kernel} has no tree {board} in {folder_of(system, target)}: give "
                  "another with --board")


def is_whole(data: bytes) -> bool:
    """Of a tree or an overlay, by its header."""
    return data.startswith(TREE_MAGIC) and 0 < int.from_bytes(data[4:8], "big") <= len(data)


def read_own_tree(system: System, target: Target, board: str) -> bytes | None:
    """None if it is missing or cut short."""
    with suppress(Failure):
        data = system.read(own_tree(system, target, board)) or b""
        return data if is_whole(data) else None
    return None


def folder_of(system: System, target: Target) -> str:
    return next((folder for folder in target.trees if any(
        not name.endswith(TREE_NAME) for name in system.glob(folder, "*"))), target.trees[0])


def running(system: System) -> list[str]:
    return system.text(f"{RUNNING_TREE}/compatible").split("\0")[:-1]


@dataclass(frozen=True)
class Seen:
    """What showed the board when the user chose it. Either may differ from a --board."""

    named: str | None
    running: str | None

    @classmethod
    def now(cls, loader: Bootloader) -> "Seen":
        return cls(loader.board(), next(iter(running(loader.system)), None))

    @classmethod
    def load(cls, loader: Bootloader, board: str) -> "Seen":
        """Release 0.1.0 kept no such record. What it has left in force may be the user's wish."""
        with suppress(ValueError, TypeError):
            return cls(**json.loads(loader.system.text(SEEN)))
        named = loader.board() if loader.entries(board)[0].is_ours else None
        if named and Path(named).name != Path(board).name:
            warn(f"the saved choice is for {board}, which overrules {named} in the settings of "
                 f"{loader.name}; to follow those, run 'panel-notebook install --board {named}'")
        return cls(named, None)

    def save(self, system: System) -> None:
        """The first running board that has passed is noted, as a later kernel may rename it."""
        seen = {"named": self.named, "running": self.running or next(iter(running(system)), None)}
        system.write(SEEN, f"{json.dumps(seen)}\n".encode())

    def check_named(self, loader: Bootloader, board: str) -> None:
        named = loader.board()
        if named and named != self.named and Path(named).name != Path(board).name:
            raise OtherBoard(f"the saved choice is for {board}, but the settings of {loader.name} "
                             f"now name {named}: run 'panel-notebook install --board' with the "
                             "right one")

    def check_running(self, system: System, board: str, compatibles: list[str]) -> None:
        """Boards with the same SoC share their last compatibles."""
        now = running(system)
        if now and (now[0] not in (self.running, *compatibles[:1]) or not {*now} & {*compatibles}):
            raise OtherBoard(f"{board} is not for this board, which is {now[0]}: run "
                             "'panel-notebook install --board' with its own tree")
