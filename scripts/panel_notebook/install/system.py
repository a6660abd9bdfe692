# SPDX-License-Identifier: GPL-2.0
"""The system that is changed: the running one, or one in a folder."""
import os
import re
import shlex
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from .. import Failure, printable

MOST_LINKS = 40


def sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@dataclass
class System:
    root: Path
    dry_run: bool = False
    changed: list[str] = field(default_factory=list)
    to_run: list[str] = field(default_factory=list)

    @property
    def is_running(self) -> bool:
        return self.root == Path("/")

    def path(self, name: str | Path) -> Path:
        """Follows links as the system itself would, so that none leads out of its folder."""
        parts, found, links = list(Path(name).parts), self.root, 0
        while parts:
            part = parts.pop(0)
            if part == "/" or (part == ".." and found == self.root):
                found = self.root
            elif part == "..":
                found = found.parent
            elif (found / part).is_symlink():
                links += 1
                if links > MOST_LINKS:
                    raise Failure(f"/{name} leads through a loop of links: mend them")
                parts[:0] = (found / part).readlink().parts
            else:
                found = found / part
        return found

    def name(self, path: Path) -> str:
        return str(Path("/") / path.relative_to(self.root))

    def glob(self, folder: str, pattern: str) -> list[Path]:
        return [self.path(self.name(path)) for path in sorted(self.path(folder).glob(pattern))]

    def read(self, name: str) -> bytes | None:
        path = self.path(name)
        return path.read_bytes() if path.is_file() else None

    def text(self, name: str) -> str:
        return (self.read(name) or b"").decode(errors="surrogateescape")

    def kernels(self) -> list[str]:
        """Their releases, oldest first. On FAT, Armbian's image has none in its name."""
        boot = self.path("boot")
        names = {path.name.partition("-")[2]
                 for path in list(boot.glob("vmlinu[xz]-*")) or boot.glob("config-*")
                 if ".dpkg-" not in path.name and not path.name.endswith((".old", ".sig"))}
        return sorted(names, key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(9), name))

    def write(self, name: str, data: bytes, mode: int = 0o644) -> None:
        """A kill or a power cut leaves the old file or the new one."""
        if self.read(name) == data:
            return
        path = self.path(name)
        if not self.dry_run:
            # run-parts and u-boot-update pass over such a name.
            draft = path.with_name(f".{path.name}.new")
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                draft.unlink(missing_ok=True)
                mode = path.stat().st_mode & 0o7777 if path.exists() else mode
                with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
                draft.replace(path)
                sync_folder(path.parent)
            except OSError as error:
                remedy = "run this as root" if isinstance(error, PermissionError) else (
                    "mend that, and run this again. The board still boots")
                raise Failure(f"cannot write {self.name(path)}: {error.strerror}; "
                              f"{remedy}") from error
            finally:
                if os.path.lexists(draft):
                    draft.unlink()
        self.changed.append(f"{'Would write' if self.dry_run else 'Wrote'} {self.name(path)}")

    def remove(self, name: str) -> None:
        path = self.path(name)
        for each in (path, path.with_name(f".{path.name}.new")):
            if each.is_file():
                each.unlink()
                self.changed.append(f"Removed {self.name(each)}")

    def remove_if_empty(self, name: str) -> None:
        path = self.path(name)
        if path.is_dir() and not any(path.iterdir()):
            path.rmdir()

    def run(self, *command: str) -> bool:
        """Returns False if it only notes the command, for the user to run."""
        if self.dry_run or not self.is_running:
            self.to_run.append(printable(shlex.join(command)))
            return False
        path = f"{os.environ.get('PATH', '')}:/usr/sbin:/sbin"
        if subprocess.run(command, env={**os.environ, "PATH": path}).returncode:
            raise Failure(f"'{shlex.join(command)}' failed for the reason above: mend that, and "
                          "run this again")
        return True
