# SPDX-License-Identifier: GPL-2.0
"""Debian's own kernel for a real board, with our module built for it."""
import fcntl
import lzma
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

from panel_notebook import Failure

from . import OUTPUT, TOP
from .build import Arch, cached, copy_sources, pack, run
from .socs import IMX8MP, PX30, SOCS, Soc

OUR_NEEDS = ("pwm_bl", "drm_kms_helper", "drm_display_helper", "drm_dp_aux_bus")


@dataclass(frozen=True)
class Rebuilt:
    """Drivers that Debian leaves out of its kernel, and that are built from its source."""

    what: str
    sources: tuple[str, ...]  # patterns, in drivers/gpu/drm
    kbuild: str


REBUILT = {
    IMX8MP: Rebuilt("fsl-ldb and imx-lcdif", ("bridge/fsl-ldb.c", "mxsfb/lcdif_*"),
                    "obj-m := fsl-ldb.o imx-lcdif.o\nimx-lcdif-y := lcdif_drv.o lcdif_kms.o\n"),
    PX30: Rebuilt("rockchipdrm and its LVDS", ("rockchip/*",),
                  "CONFIG_ROCKCHIP_LVDS := y\nccflags-y := -DCONFIG_ROCKCHIP_LVDS=1\n"
                  "include $(src)/Makefile\n"),
}


def folder_of(soc: Soc) -> Path:
    return cached("fetch.sh", "stock", soc.flavour, *soc.kernel.split())


def boards(soc: Soc) -> dict[str, Path]:
    return {path.stem: path for path in sorted((folder_of(soc) / "dtbs").glob(soc.boards))}


def is_board_of(soc: Soc, name: str) -> bool:
    return Path(f"{name}.dtb").match(Path(soc.boards).name)


def find_board(name: str) -> tuple[Soc, Path]:
    name = Path(name).name.removesuffix(".dtb")
    for soc in SOCS:
        if is_board_of(soc, name):
            known = boards(soc)
            if name not in known:
                raise Failure(f"Debian's kernel has no board {name}: choose {', '.join(known)}")
            return soc, known[name]
    raise Failure(f"QEMU cannot run {name}: name a board's tree, such as rk3399-rockpro64, of one "
                  f"of these SoCs: {', '.join(soc.name for soc in SOCS)}")


def make_modules(headers: Path, arch: Arch, folder: Path) -> None:
    """This machine's compiler and pahole may be older than that kernel's."""
    run("make", "-s", f"-j{os.cpu_count()}", "-C", headers, f"M={folder}", *arch.flags,
        "CONFIG_DEBUG_INFO_BTF_MODULES=", "CONFIG_CC_HAS_MIN_FUNCTION_ALIGNMENT=", "modules")


def missing_drivers(soc: Soc, folder: Path) -> list[Path]:
    if soc not in REBUILT:
        return []
    if not (folder / "Kbuild").exists():
        folder.mkdir(exist_ok=True)
        source = cached("fetch.sh", "source", "6.12") / "drivers/gpu/drm"
        for path in (path for pattern in REBUILT[soc].sources for path in source.glob(pattern)):
            shutil.copy(path, folder)
        (folder / "Kbuild").write_text(REBUILT[soc].kbuild)
    make_modules(folder_of(soc) / "linux", soc.arch, folder)
    return sorted(folder.glob("*.ko"))


def make_initrd(soc: Soc) -> Path:
    """Its modules are unpacked, and numbered in the order in which they load."""
    stock = folder_of(soc)
    [release] = (path.name for path in (stock / "lib/modules").iterdir())
    folder = OUTPUT / "stock" / release
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        copy_sources(folder / "ours")
        make_modules(stock / "linux", soc.arch, folder / "ours")

        root = folder / "root"
        shutil.rmtree(root, ignore_errors=True)
        shutil.copytree(cached("fetch.sh", "userland", soc.arch.debian), root)
        (root / "bin/sh").symlink_to("busybox")
        shutil.copy(TOP / "kunit/board/soc-init", root / "init")
        for name in ("dev", "proc", "sys", "modules"):
            (root / name).mkdir()

        said = run("modprobe", "-C", "/dev/null", "-d", stock, "-S", release, "--show-depends",
                   "-a", *OUR_NEEDS, *soc.modules.split())
        modules = [Path(line.split()[1]) for line in said.splitlines() if line.startswith("insmod")]
        modules += [folder / "ours/panel-notebook.ko", *missing_drivers(soc, folder / soc.name)]
        by_name = {module.name.removesuffix(".xz"): module for module in modules}
        for index, (name, module) in enumerate(by_name.items()):
            data = module.read_bytes()
            (root / "modules" / f"{index:02}-{name}").write_bytes(
                lzma.decompress(data) if module.suffix == ".xz" else data)
        run(f"{soc.arch.triplet}-strip", "--strip-debug",
            *(path for path in root.glob("modules/*") if path.stat().st_size > 1 << 20
              or "panel-notebook" in path.name))

        # A run that has begun keeps the old one.
        pack(root, folder / "draft.cpio")
        return (folder / "draft.cpio").replace(folder / f"{soc.name}.cpio")
