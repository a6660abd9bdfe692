# SPDX-License-Identifier: GPL-2.0
"""Builds the modules for one of the board's kernels, and packs the guest's root."""
import compileall
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from py_compile import PycInvalidationMode

from panel_notebook import Failure

from . import OUTPUT, TOP, Unavailable

UNAVAILABLE = 77  # as in cache.sh


@dataclass(frozen=True)
class Arch:
    name: str
    debian: str
    triplet: str
    cpu: str
    image: str

    @property
    def flags(self) -> tuple[str, str]:
        return f"ARCH={self.name}", f"CROSS_COMPILE={self.triplet}-"


ARM64 = Arch("arm64", "arm64", "aarch64-linux-gnu", "cortex-a53", "arch/arm64/boot/Image")
ARM32 = Arch("arm", "armhf", "arm-linux-gnueabihf", "cortex-a15", "arch/arm/boot/zImage")
CROSS = ARM64.flags


def cached(script: str, *args: str) -> Path:
    """Runs kernel.sh or fetch.sh, which print a folder in the cache."""
    done = subprocess.run([TOP / "scripts" / script, *args], stdout=subprocess.PIPE, text=True)
    if done.returncode:
        error = Unavailable if done.returncode == UNAVAILABLE else Failure
        raise error(f"'{script} {' '.join(args)}' failed for the reason above")
    return Path(done.stdout.strip())


def run(*command: str | Path, cwd: Path | None = None, stdin: str = "") -> str:
    done = subprocess.run(command, cwd=cwd, input=stdin, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode:
        raise Failure(f"{' '.join(map(str, command))} failed:\n{done.stdout}")
    return done.stdout


def copy_sources(to: Path) -> None:
    """Copies what changed, so that kbuild rebuilds only that and leaves the checkout clean."""
    for pattern in ("Kbuild", "dkms.conf", "drivers/**/*.[ch]", "drivers/*.mk", "kunit/Kbuild",
                    "kunit/*.[ch]", "kunit/board/*"):
        for source in TOP.glob(pattern):
            copy = to / source.relative_to(TOP)
            if not copy.exists() or copy.read_bytes() != source.read_bytes():
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, copy)


def pack(root: Path, archive: Path) -> None:
    """Without dates and inodes' numbers, whose digits would shift the guest's clock."""
    paths = sorted(root.rglob("*"))
    for path in paths:
        os.utime(path, (0, 0), follow_symlinks=False)
    run("cpio", "--quiet", "-o", "--reproducible", "-H", "newc", "-R", "0:0", "-O", archive,
        cwd=root, stdin="".join(f"{path.relative_to(root)}\n" for path in paths))


def command_archive(arch: Arch, folder: Path) -> bytes:
    """To add to a guest's root: Python, and panel-notebook as /bin/panel-notebook."""
    root = folder / "command"
    shutil.copytree(cached("fetch.sh", "python", arch.debian), root, symlinks=True)
    shutil.copytree(TOP / "scripts/panel_notebook", root / "opt/panel_notebook",
                    ignore=shutil.ignore_patterns("__pycache__"))
    compileall.compile_dir(root / "opt", quiet=1, ddir="/opt",
                           invalidation_mode=PycInvalidationMode.UNCHECKED_HASH)
    shutil.copy(TOP / "scripts/panel-notebook", root / "opt")
    (root / "opt/version").write_text(run("make", "-s", "version", cwd=TOP))
    (root / "bin").mkdir()
    for name, target in (("panel-notebook", "/opt/panel-notebook"), ("dmesg", "busybox"),
                         ("python3", "/usr/bin/python3")):
        (root / "bin" / name).symlink_to(target)
    archive = folder / "command.cpio"
    pack(root, archive)
    shutil.rmtree(root)
    data = archive.read_bytes()
    archive.unlink()
    return data


@dataclass(frozen=True)
class Build:
    kernel: Path
    folder: Path

    @classmethod
    def of(cls, name: str, purpose: str = "modules") -> "Build":
        kernel = cached("kernel.sh", name)
        build = cls(kernel, OUTPUT / purpose / kernel.name)
        copy_sources(build.folder)
        return build

    @property
    def source(self) -> Path:
        return (self.kernel / "source").resolve()

    @property
    def release(self) -> str:
        return (self.kernel / "include/config/kernel.release").read_text().strip()

    @property
    def module(self) -> Path:
        return self.folder / "panel-notebook.ko"

    @property
    def arch(self) -> Arch:
        return ARM64 if self.has("ARM64") else ARM32

    def has(self, option: str) -> bool:
        return f"\nCONFIG_{option}=" in (self.kernel / ".config").read_text()

    def make(self, subfolder: str, *flags: str) -> None:
        """Anything that kbuild says in silent mode is a warning, and fails."""
        said = run("make", "-s", f"-j{os.cpu_count()}", "-C", self.kernel,
                   f"M={self.folder / subfolder}", *self.arch.flags, "PAHOLE=none", *flags,
                   "modules")
        if said:
            raise Failure(f"the build for Linux {self.release} is not clean:\n{said}")

    def make_guest(self, *driver_flags: str) -> None:
        self.make("", *driver_flags)
        self.make("kunit/board")

        root = self.folder / "root"
        shutil.rmtree(root, ignore_errors=True)
        shutil.copytree(cached("fetch.sh", "userland", self.arch.debian), root)
        shutil.copy(TOP / "kunit/board/init", root)
        modules = root / "lib/modules" / self.release
        for folder in (root / "dev", root / "proc", root / "sys", modules):
            folder.mkdir(parents=True, exist_ok=True)

        order = (self.kernel / "modules.order").read_text().split()
        mainline = [(self.kernel / name).with_suffix(".ko") for name in order]
        for module in (*mainline, self.module, *self.folder.glob("kunit/board/*.ko")):
            shutil.copy(module, modules)
        run("depmod", "-b", root, self.release)
        pack(root, self.folder / "root.cpio")
