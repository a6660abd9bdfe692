# SPDX-License-Identifier: GPL-2.0
"""Which tree one kernel gets: the adapted one, a good one that is already there, or its own."""
from dataclasses import dataclass, field, replace

from .. import Failure, Missing
from ..adapt import Unfit, ChoiceMissing
from . import boards, kernels, origins
from .bootloaders.bootloader import Bootloader, Target
from .choice import Choice
from .origins import Origin


@dataclass(frozen=True)
class Outcome:
    target: Target
    data: bytes | None  # None: it gets no file of ours
    origin: Origin | None = None  # of an adapted tree
    why_dark: str = ""
    lacks_module: bool = False
    doubt: str = ""  # a failure that says nothing about the tree, so the step must run again
    report: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    aliases: list[str] = field(default_factory=list)


def dark(loader: Bootloader, target: Target, board: str, why: str) -> Outcome:
    own = None if loader.passes_firmware_tree else (
        boards.read_own_tree(loader.system, target, board))
    return Outcome(target, own, why_dark=why)


def without_module(loader: Bootloader, target: Target, board: str) -> Outcome:
    why = ("it does not have the module yet: "
           + kernels.how_to_get_module(loader.system, target.kernel))
    return replace(dark(loader, target, board, why), lacks_module=True)


def adapted(loader: Bootloader, target: Target, choice: Choice,
            seen: boards.Seen | None) -> Outcome:
    """As if the kernel had the module. seen: check that this is still the running board."""
    from . import trees
    made = trees.adapt(loader, target, choice, seen)
    own = boards.read_own_tree(loader.system, target, choice.board) or b""
    return Outcome(target, made.data, Origin.of(target.kernel, choice, own, made.data),
                   report=made.report, warnings=made.warnings, aliases=made.aliases)


def in_words(cause: Exception) -> str:
    if isinstance(cause, ImportError):
        return "it needs the package python3-libfdt"
    if isinstance(cause, (Failure, Unfit, ChoiceMissing, OSError)):
        return str(cause).partition("\n")[0]
    return f"this command has a fault ({cause!r}); please report it"


def after_failure(loader: Bootloader, target: Target, board: str, choice: Choice | None,
                  cause: Exception) -> Outcome:
    """Only the verdict that the board cannot take the panel replaces a good tree."""
    system, why = loader.system, in_words(cause)
    if isinstance(cause, Unfit):
        return dark(loader, target, board, why)
    if not kernels.has_module(system, target.kernel):
        return without_module(loader, target, board)
    own = boards.read_own_tree(system, target, board)
    if origin := origins.of_good_tree(system, target, own, choice):
        return Outcome(target, system.read(target.ours), origin, doubt=why)
    may_pass = isinstance(cause, Missing) or not isinstance(cause, (Failure, ChoiceMissing))
    return replace(dark(loader, target, board, why), doubt=why if may_pass else "")
