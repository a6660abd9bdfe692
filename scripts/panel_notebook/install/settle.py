# SPDX-License-Identifier: GPL-2.0
"""Making the next boot true: a kernel with the module gets the adapted tree, and any other its own.

The bootloader always points at our file, and only that file's content differs. So the panel comes
and goes with no change to the bootloader's own files.
"""
from dataclasses import dataclass, field
from pathlib import Path

from .. import Failure
from ..adapt import Unfit, Unsettled
from ..panels import BY_COMPATIBLE
from . import OtherBoard, boards, hooks, kernels, ways
from .choice import Choice
from .next_boot import NextBoot
from .ways.way import Target, Way


@dataclass(frozen=True)
class Outcome:
    """What one kernel gets."""

    target: Target
    data: bytes | None  # None: it has no tree for this board
    why_dark: str = ""
    lacks_module: bool = False
    report: list[str] = field(default_factory=list)
    aliases: list[str] = field(default_factory=list)


@dataclass
class Settler:
    way: Way
    choice: Choice
    seen: boards.Seen
    is_install: bool = False  # then the kernel of the next boot must take the choice
    known: dict[Target, Outcome] = field(default_factory=dict)

    def awaits_module(self) -> bool:
        """No hook of ours runs when the module is copied into a folder, so it must be ready."""
        system = self.way.system
        return self.is_install and not system.is_running and not any(
            kernels.has_module(system, kernel) for kernel in kernels.installed(system))

    def own(self, target: Target) -> bytes | None:
        try:
            return self.way.system.read(boards.own_tree(self.way.system, target, self.choice.board))
        except Failure:
            return None

    def decide(self, target: Target, is_next: bool) -> Outcome:
        system = self.way.system
        try:
            from . import trees
            adapted = trees.adapt(self.way, target, self.choice, self.seen if is_next else None)
        except (Failure, Unfit, Unsettled, ImportError) as cause:
            if isinstance(cause, OtherBoard) or (is_next and self.is_install):
                raise
            return Outcome(target, self.own(target), "it needs the package python3-libfdt"
                           if isinstance(cause, ImportError) else str(cause).partition("\n")[0])
        if kernels.has_module(system, target.kernel):
            return Outcome(target, adapted.data, "", False, adapted.report, adapted.aliases)
        return Outcome(target, adapted.data if self.awaits_module() else self.own(target),
                       "it does not have the module yet: "
                       + kernels.how_to_get_module(system, target.kernel),
                       True, adapted.report, adapted.aliases)

    def outcomes(self, targets: list[Target] | None = None) -> list[Outcome]:
        """With that of the next boot first."""
        self.seen.check_named(self.way, self.choice.board)
        if targets is None and not (targets := self.way.targets(self.choice.board)):
            raise Failure("/boot has no kernel: mount it, or give --root")
        for target in targets:
            if target not in self.known:
                self.known[target] = self.decide(target, target == targets[0])
        return [self.known[target] for target in targets]

    def write(self, outcomes: list[Outcome]) -> None:
        system = self.way.system
        hooks.add_aliases(system, [alias for outcome in outcomes for alias in outcome.aliases])
        for outcome in outcomes:
            if outcome.data:
                system.write(outcome.target.ours, outcome.data)

    def astray(self, outcomes: list[Outcome]) -> list[str]:
        """The kernels for which the bootloader's final files give another tree than they should."""
        system, entries = self.way.system, self.way.entries(self.choice.board)
        loads = {entry.kernel(system): entry.tree for entry in reversed(entries)}
        return [kernel for outcome in outcomes if outcome.data
                if (kernel := outcome.target.kernel) in loads
                and system.read(loads[kernel] or "") != outcome.data]

    def settle(self) -> list[Outcome]:
        """The bootloader's program may bring new overlays or folders to light, so look again."""
        system, outcomes = self.way.system, self.outcomes()
        for is_first in (True, False):
            self.write(outcomes)
            if not outcomes[0].data:
                raise Failure(outcomes[0].why_dark)
            changes = len(system.changed)
            self.way.point_at_ours(self.choice)
            is_stale = is_first and self.is_install and system.is_running and self.way.may_be_stale
            if is_stale or changes < len(system.changed) or self.astray(outcomes):
                self.way.rewrite()
            earlier, outcomes = outcomes, self.outcomes()
            if outcomes == earlier:
                break
        for way in ways.served(system):
            if way.name != self.way.name:  # the board may have booted that way before
                way.point_back(self.choice.undo)
            forget_trees(way, keep=[outcome.target.ours for outcome in outcomes if outcome.data])

        boot = NextBoot.read(self.way, self.choice.board)
        for outcome in outcomes if self.is_install else outcomes[:1]:
            is_foreign = outcome.target.kernel == boot.kernel and boot.has_foreign_initramfs
            if outcome.data:
                hooks.refresh_initramfs(system, outcome.target.kernel, is_foreign)
        return outcomes

    def read_back(self, outcomes: list[Outcome], before: NextBoot) -> NextBoot:
        """Raises a Failure unless the next boot is whole, and has the tree that it should."""
        boot, first = NextBoot.read(self.way, self.choice.board), outcomes[0]
        faults = boot.faults()
        if boot.kernel != first.target.kernel:
            faults.append(f"{boot.entry.image} is not the kernel that has our tree")
        elif astray := self.astray(outcomes):
            faults.append(f"{self.way.name} does not give Linux {astray[0]} our tree: see what "
                          "overrules our setting")
        elif not first.why_dark and boot.panel() != BY_COMPATIBLE[self.choice.panel.compatible]:
            faults.append(f"its tree does not have {self.choice.panel.label}")
        boot.check(before, faults)
        return boot


def forget_trees(way: Way, keep: list[str] = []) -> None:
    """The folder of a kernel that is gone holds nothing else."""
    for name in way.our_trees():
        if name not in keep:
            way.system.remove(name)
            way.system.remove_if_empty(str(Path(name).parent))
