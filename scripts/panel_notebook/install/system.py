# SPDX-License-Identifier: GPL-2.0
"""The system that is changed: the running one, or one in a folder."""
import fcntl
import os
import shlex
import subprocess
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator, Sequence

from .. import Failure, printable
from . import warn

MAX_LINKS = 40


@dataclass(frozen=True)
class File:
    data: bytes
    mode: int


@dataclass(frozen=True)
class Link:
    target: str


def state_of(path: Path) -> File | Link | None:
    if path.is_symlink():
        return Link(os.readlink(path))
    return File(path.read_bytes(), path.stat().st_mode & 0o7777) if path.is_file() else None


def draft_of(path: Path) -> Path:
    """run-parts, dpkg and u-boot-update pass over such a name."""
    return path.with_name(f".{path.name}.new")


def sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def put(path: Path, state: File | Link | None) -> None:
    """A kill or a power cut leaves the old file or the new one."""
    draft = draft_of(path)
    draft.unlink(missing_ok=True)
    if state is None:
        path.unlink(missing_ok=True)
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        if isinstance(state, Link):
            draft.symlink_to(state.target)
        else:
            with draft.open("xb") as file:
                with suppress(PermissionError):  # FAT has no modes
                    os.fchmod(file.fileno(), state.mode)
                file.write(state.data)
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
        sync_folder(path.parent)
    finally:
        if os.path.lexists(draft):
            draft.unlink()


@dataclass
class System:
    """A name is a path as the system itself sees it, and a Path is one as this process does."""

    root: Path
    dry_run: bool = False
    changed: list[str] = field(default_factory=list)
    to_run: list[str] = field(default_factory=list)
    earlier: list[tuple[Path, File | Link | None]] = field(default_factory=list)
    new_folders: list[Path] = field(default_factory=list)

    @classmethod
    def open(cls, root: Path, dry_run: bool = False) -> "System":
        if not (root / "etc").is_dir():
            raise Failure(f"--root {root} has no etc: give the folder where the system is mounted")
        system = cls(root.resolve(), dry_run)
        if not dry_run and not os.access(system.path("/etc"), os.W_OK):
            raise Failure(f"cannot write to {root / 'etc'}: run this as root")
        return system

    @property
    def is_running(self) -> bool:
        return self.root == Path("/")

    def path(self, name: str | Path) -> Path:
        """Follows links as the system itself would, so that none leads out of its folder."""
        parts, found, links = list(Path(name).parts), self.root, 0
        while parts:
            part = parts.pop(0)
            if part.startswith("/") or (part == ".." and found == self.root):
                found = self.root
            elif part == "..":
                # There is no way back out of a folder that is missing.
                found = found.parent if found.is_dir() else found
            elif (found / part).is_symlink():
                links += 1
                if links > MAX_LINKS:
                    raise Failure(f"{name} leads through a loop of links: mend them")
                parts[:0] = (found / part).readlink().parts
            else:
                found = found / part
        return found

    def own_path(self, name: str) -> Path:
        """Stops at a link that stands in the place of a file or a folder of ours."""
        found, parts = self.root, Path("/", name).parts[1:]
        for index, part in enumerate(parts, 1):
            is_ours = index == len(parts) or "panel-notebook" in "/".join(parts[:index])
            if is_ours and (found / part).is_symlink():
                return found / part
            found = self.path(self.name(found / part))
        return found

    def name(self, path: Path) -> str:
        return str(Path("/") / path.relative_to(self.root))

    def glob(self, folder: str, pattern: str) -> list[str]:
        base = self.path(folder)
        return [str(Path(folder) / path.relative_to(base)) for path in sorted(base.glob(pattern))]

    def has(self, name: str) -> bool:
        return self.path(name).exists()

    def read(self, name: str) -> bytes | None:
        path = self.path(name)
        return path.read_bytes() if path.is_file() else None

    def text(self, name: str) -> str:
        return (self.read(name) or b"").decode(errors="surrogateescape")

    def change(self, path: Path, state: File | Link | None) -> None:
        old = state_of(path)
        if not self.dry_run:
            try:
                if old != state:
                    self.new_folders += [each for each in path.parents if not each.exists()][::-1]
                    self.earlier.append((path, old))
                    put(path, state)
                elif os.path.lexists(draft_of(path)):
                    draft_of(path).unlink()
            except OSError as error:
                remedy = "run this as root" if isinstance(error, PermissionError) else (
                    "mend that, and run this again")
                raise Failure(f"cannot write {self.name(path)}: {error.strerror}; "
                              f"{remedy}") from error
        if old != state:
            verbs = ("Would write", "Wrote") if state else ("Would remove", "Removed")
            self.changed.append(f"{verbs[not self.dry_run]} {self.name(path)}")

    def write(self, name: str, data: bytes, mode: int = 0o644) -> None:
        """A link in the way is replaced, and its target stays. Only a program's mode is ours."""
        path = self.own_path(name)
        if path.is_symlink() and path.name != Path(name).name:
            self.change(path, None)
            path = self.own_path(name)
        old = state_of(path)
        keeps_mode = isinstance(old, File) and not mode & 0o100
        self.change(path, File(data, path.stat().st_mode & 0o7777 if keeps_mode else mode))

    def edit(self, name: str, text: str) -> None:
        """Of the user's own settings, which stay where a link keeps them."""
        self.write(self.name(self.path(name)), text.encode(errors="surrogateescape"))

    def link(self, name: str, target: str) -> None:
        self.change(self.own_path(name), Link(target))

    def remove(self, name: str) -> None:
        """A folder goes with all that it holds."""
        path = self.own_path(name)
        if path.is_dir() and not path.is_symlink():
            for each in sorted(path.iterdir()):
                self.remove(f"{name}/{each.name}")
            self.remove_if_empty(name)
        else:
            self.change(path, None)

    def remove_if_empty(self, name: str) -> None:
        path = self.own_path(name)
        if path.is_dir() and not path.is_symlink() and not self.dry_run and not any(path.iterdir()):
            path.rmdir()

    def remove_tree(self, name: str) -> None:
        """A device tree of ours, and the two folders above it if it was the last thing there."""
        name = self.name(self.own_path(name))
        self.remove(name)
        for folder in Path(name).parents[:2]:
            self.remove_if_empty(str(folder))

    def run(self, *command: str, writes: Sequence[str] = ()) -> None:
        """In a folder, only notes it for the user. A failure puts back the files that it writes."""
        if self.dry_run or not self.is_running:
            if (line := printable(shlex.join(command))) not in self.to_run:
                self.to_run.append(line)
            return
        before = [(path, state_of(path)) for path in map(self.path, writes)]
        self.earlier += before
        # In a package's script, flash-kernel would otherwise put its work off.
        environment = {**os.environ, "PATH": f"{os.environ.get('PATH', '')}:/usr/sbin:/sbin",
                       "FLASH_KERNEL_NOTRIGGER": "y"}
        try:
            done = subprocess.run(command, stdin=subprocess.DEVNULL, env=environment)
        except OSError as error:
            raise Failure(f"cannot run {command[0]}: {error.strerror}") from error
        if done.returncode:
            raise Failure(f"'{shlex.join(command)}' failed for the reason above: mend that, and "
                          "run this again")
        self.changed += [f"{command[0]} wrote {self.name(path)}"
                         for path, old in before if state_of(path) != old]

    @contextmanager
    def locked(self) -> Iterator[None]:
        """One run at a time, and its new files are for everybody to read."""
        lock, umask = os.open(self.path("/etc"), os.O_RDONLY), os.umask(0o022)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
        finally:
            os.umask(umask)
            os.close(lock)

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """Goes back by the way that it came, so the board boots at each step of that too."""
        try:
            yield
        except (Exception, KeyboardInterrupt):
            try:
                for path, state in reversed(self.earlier):
                    if isinstance(state, Link) and path.is_dir() and not path.is_symlink():
                        self.forget_new_folders()
                    if state_of(path) != state:
                        put(path, state)
                self.forget_new_folders()
            except OSError as error:
                warn(f"cannot put {self.name(path)} back ({error.strerror}): before you reboot, "
                     "run 'panel-notebook status'")
            else:
                if self.earlier:
                    warn("every file is as it was before this run, as it failed:")
            raise

    def forget_new_folders(self) -> None:
        for folder in reversed(self.new_folders):
            with suppress(OSError):
                folder.rmdir()
