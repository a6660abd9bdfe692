# SPDX-License-Identifier: GPL-2.0
"""Making the next boot true: writing each kernel's tree, and pointing the bootloader at it.

U-Boot and a Pi's firmware always load our file, and only that file's content differs. So there the
panel comes and goes with no change to the bootloader's own files.
"""
from dataclasses import dataclass, field, replace
from typing import Sequence

from .. import Failure
from ..panels import BY_COMPATIBLE
from . import (BOOTLOADER, OtherBoard, boards, bootloaders, hooks, initramfs, kernels, origins,
               outcome)
from .bootloaders.bootloader import Bootloader, Target
from .choice import Choice
from .next_boot import NextBoot
from .outcome import Outcome


def write_trees(loader: Bootloader, outcomes: list[Outcome]) -> None:
    system = loader.system
    hooks.add_aliases(system, [alias for each in outcomes for alias in each.aliases])
    for each in outcomes:
        if each.data:
            system.write(each.target.ours, each.data)
        elif loader.passes_firmware_tree:
            loader.withdraw(each.target)
    origins.update(system, {each.target.ours: each.origin for each in outcomes})


def forget_trees(loader: Bootloader, keep: Sequence[Outcome] = ()) -> None:
    system = loader.system
    kept = {system.own_path(each.target.ours) for each in keep if each.data}
    for name in loader.our_trees():
        if system.own_path(name) not in kept:
            system.remove_tree(name)


@dataclass
class Updater:
    loader: Bootloader
    choice: Choice
    seen: boards.Seen
    is_install: bool = False  # then the kernel of the next boot must take the choice
    known: dict[Target, Outcome] = field(default_factory=dict)

    def next_boot(self) -> NextBoot:
        return NextBoot.read(self.loader, self.choice.board, is_quick=not self.is_install)

    def awaits_module(self) -> bool:
        """No hook of ours runs when the module is copied into a folder, so it must be ready."""
        system = self.loader.system
        return self.is_install and not system.is_running and not any(
            kernels.has_module(system, kernel) for kernel in kernels.installed(system))

    def decide(self, target: Target, is_next: bool) -> Outcome:
        loader, choice = self.loader, self.choice
        try:
            made = outcome.adapted(loader, target, choice, self.seen if is_next else None)
        except Exception as cause:
            if isinstance(cause, OtherBoard) or (is_next and self.is_install):
                raise
            return outcome.after_failure(loader, target, choice.board, choice, cause)
        if kernels.has_module(loader.system, target.kernel):
            return made
        dark = outcome.without_module(loader, target, choice.board)
        return replace(dark, data=made.data if self.awaits_module() else dark.data,
                       report=made.report, aliases=made.aliases)

    def outcomes(self, targets: list[Target] | None = None) -> list[Outcome]:
        """With that of the next boot first."""
        self.seen.check_named(self.loader, self.choice.board)
        if targets is None and not (targets := self.loader.targets(self.choice.board)):
            raise Failure("/boot has no kernel: mount it, or give --root")
        for target in targets:
            if target not in self.known:
                self.known[target] = self.decide(target, target == targets[0])
        return [self.known[target] for target in targets]

    def with_wrong_tree(self, outcomes: list[Outcome]) -> list[str]:
        """The kernels for which the bootloader's final files give another tree than they should."""
        system, entries = self.loader.system, self.loader.entries(self.choice.board)
        loads = {entry.kernel(system): entry for entry in reversed(entries)}
        return [each.target.kernel for each in outcomes if (entry := loads.get(each.target.kernel))
                and (system.read(entry.tree or "") != each.data if each.data else
                     entry.is_ours and self.loader.passes_firmware_tree)]

    def update(self) -> list[Outcome]:
        """The bootloader's program may bring new overlays or folders to light, so look again."""
        loader, system, outcomes = self.loader, self.loader.system, self.outcomes()
        for is_first in (True, False):
            write_trees(loader, outcomes)
            if not outcomes[0].data and not loader.passes_firmware_tree:
                raise Failure(outcomes[0].why_dark)
            changes = len(system.changed)
            loader.point_at_ours(self.choice)
            is_stale = is_first and self.is_install and system.is_running and loader.may_be_stale
            if is_stale or changes < len(system.changed) or self.with_wrong_tree(outcomes):
                loader.rewrite()
            earlier, outcomes = outcomes, self.outcomes()
            if outcomes == earlier:
                break
        system.write(BOOTLOADER, f"{loader.name}\n".encode())
        for other in bootloaders.every(system):
            if other.name != loader.name:  # the board may have booted through it before
                other.point_back(self.choice.undo)
            forget_trees(other, keep=outcomes)
        return outcomes

    def refresh_initramfs(self, outcomes: list[Outcome]) -> None:
        """The next boot's comes last, as Armbian's hook gives uInitrd to the last that was made."""
        system, boot = self.loader.system, self.next_boot()
        for each in reversed(outcomes if self.is_install else outcomes[:1]):
            kernel = each.target.kernel
            if (each.origin and initramfs.is_stale(system, kernel)) or (
                    kernel == boot.kernel and self.next_boot().needs_new_initramfs()):
                initramfs.refresh(system, kernel)

    def read_back(self, outcomes: list[Outcome], before: NextBoot) -> NextBoot:
        """Raises a Failure unless the next boot is whole, and has the tree that it should."""
        boot, first = self.next_boot(), outcomes[0]
        faults = boot.faults()
        if boot.kernel != first.target.kernel:
            faults.append(f"{boot.entry.image} is not the kernel that has our tree")
        elif wrong := self.with_wrong_tree(outcomes):
            faults.append(f"{self.loader.name} does not give Linux {wrong[0]} our tree: see what "
                          "overrules our setting")
        elif not first.why_dark and not first.doubt and (
                boot.panel() != BY_COMPATIBLE[self.choice.panel.compatible]):
            faults.append(f"its tree does not have {self.choice.panel.label}")
        boot.check(before, faults)
        boot.note_good_initramfs()
        return boot
