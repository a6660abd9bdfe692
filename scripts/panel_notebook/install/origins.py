# SPDX-License-Identifier: GPL-2.0
"""What each adapted tree was made from, so that a good one can stay when it cannot be remade."""
import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass, replace

from .. import Failure
from . import ORIGINS, boards
from .bootloaders.bootloader import Target
from .choice import Choice
from .system import System


@dataclass(frozen=True)
class Origin:
    """The last three are digests."""

    kernel: str
    board: str
    own_tree: str
    choice: str
    adapted_tree: str

    @classmethod
    def of(cls, kernel: str, choice: Choice, own_tree: bytes, adapted_tree: bytes) -> "Origin":
        return cls(kernel, choice.board, digest(own_tree), digest_of_choice(choice),
                   digest(adapted_tree))


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def digest_of_choice(choice: Choice) -> str:
    return digest(json.dumps(choice.entries(), sort_keys=True).encode())


def load(system: System) -> dict[str, Origin]:
    """By the trees' names."""
    with suppress(ValueError, TypeError, AttributeError):
        return {name: Origin(**entry) for name, entry in json.loads(system.text(ORIGINS)).items()}
    return {}


def update(system: System, changes: dict[str, Origin | None]) -> None:
    entries = {name: asdict(origin) for name, origin in (load(system) | changes).items()
               if origin and system.has(name)}
    if entries:
        system.write(ORIGINS, f"{json.dumps(entries, indent=4)}\n".encode())
    else:
        system.remove(ORIGINS)


def unrecorded(system: System, target: Target, choice: Choice, tree: bytes) -> Origin | None:
    """Before release 0.3.0 nothing was recorded. A tree counts if it is newer than its source."""
    with suppress(Failure):
        own = system.path(boards.own_tree(system, target, choice.board))
        if (boards.is_whole(tree) and f"{choice.panel.compatible}\0".encode() in tree
                and own.stat().st_ctime < system.path(target.ours).stat().st_mtime):
            return Origin.of(target.kernel, choice, own.read_bytes(), tree)
    return None


def of_good_tree(system: System, target: Target, own_tree: bytes | None,
                 choice: Choice | None) -> Origin | None:
    """If the target's file was made from these. One that cannot be read counts as unchanged."""
    tree = system.read(target.ours) or b""
    origin = load(system).get(target.ours) or (choice and unrecorded(system, target, choice, tree))
    if origin and origin == replace(
            origin, kernel=target.kernel, adapted_tree=digest(tree),
            own_tree=digest(own_tree) if own_tree else origin.own_tree,
            choice=digest_of_choice(choice) if choice else origin.choice):
        return origin
    return None
