# SPDX-License-Identifier: GPL-2.0
"""Debian's own kernel for a SoC that QEMU has, with our module built for it."""
import fcntl
import lzma
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

from panel_notebook import Failure

from . import OUTPUT, TOP
from .build import ARM32, ARM64, Arch, cached, command_archive, copy_sources, pack, run


@dataclass(frozen=True)
class Soc:
    compatibles: tuple[str, ...]  # of a board's root node
    boards: str  # a pattern for their trees, in Debian's folder
    flavour: str
    arch: Arch
    machine: str
    uart: str  # the node of QEMU's first serial port
    modules: tuple[str, ...]
    # The register that switches the LVDS channels on, and each channel's bits in it.
    ldb_control: int
    channel_bits: tuple[int, int]
    # Each channel's clocks, by their names in clk_summary.
    pixel_clocks: tuple[str, str]
    serial_clocks: tuple[str, str]
    exact_times: bool


IMX6Q = Soc(("fsl,imx6q", "fsl,imx6qp"), "imx6q*.dtb", "armmp", ARM32, "sabrelite",
            "serial@2020000", ("gpio-mxc", "imx-ipu-v3", "imx-ldb", "imxdrm"),
            0x8, (0x3, 0xc), ("ldb_di0_podf", "ldb_di1_podf"),
            ("ldb_di0_sel", "ldb_di1_sel"), exact_times=False)
IMX8MP = Soc(("fsl,imx8mp",), "freescale/imx8mp-*.dtb", "arm64", ARM64, "imx8mp-evk",
             "serial@30860000", ("fixed", "drm_dma_helper"),
             0x5c, (0x1, 0x4), ("media_disp2_pix",) * 2, ("media_ldb",) * 2, exact_times=True)
SOCS = (IMX6Q, IMX8MP)
OUR_NEEDS = ("pwm-imx27", "pwm_bl", "drm_kms_helper", "drm_display_helper", "drm_dp_aux_bus")
# Debian leaves these out of its arm64 kernel, so they are built from its source.
MISSING_DRIVERS = ("bridge/fsl-ldb.c", "mxsfb/lcdif_drv.c", "mxsfb/lcdif_drv.h",
                   "mxsfb/lcdif_kms.c", "mxsfb/lcdif_regs.h")
THEIR_KBUILD = "obj-m := fsl-ldb.o imx-lcdif.o\nimx-lcdif-y := lcdif_drv.o lcdif_kms.o\n"


def folder_of(soc: Soc) -> Path:
    return cached("fetch.sh", "stock", soc.flavour)


def boards(soc: Soc) -> dict[str, Path]:
    return {path.stem: path for path in sorted((folder_of(soc) / "dtbs").glob(soc.boards))}


def find_board(name: str) -> tuple[Soc, Path]:
    name = Path(name).name.removesuffix(".dtb")
    for soc in SOCS:
        if Path(f"{name}.dtb").match(Path(soc.boards).name):
            known = boards(soc)
            if name not in known:
                raise Failure(f"Debian's kernel has no board {name}: choose {', '.join(known)}")
            return soc, known[name]
    raise Failure(f"QEMU cannot run {name}: name a board that begins with imx6q or imx8mp-")


def make_modules(headers: Path, arch: Arch, folder: Path) -> None:
    run("make", "-s", f"-j{os.cpu_count()}", "-C", headers, f"M={folder}", *arch.flags,
        "CONFIG_DEBUG_INFO_BTF_MODULES=", "modules")


def missing_drivers(soc: Soc, folder: Path) -> list[Path]:
    if soc is not IMX8MP:
        return []
    if not (folder / "Kbuild").exists():
        folder.mkdir(exist_ok=True)
        for name in MISSING_DRIVERS:
            shutil.copy(cached("fetch.sh", "source", "6.12") / "drivers/gpu/drm" / name, folder)
        (folder / "Kbuild").write_text(THEIR_KBUILD)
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
        (root / "bin").mkdir(parents=True)
        shutil.copy(cached("fetch.sh", "userland", soc.arch.debian) / "bin/busybox", root / "bin")
        (root / "bin/sh").symlink_to("busybox")
        shutil.copy(TOP / "kunit/board/soc-init", root / "init")
        for name in ("dev", "proc", "sys", "modules"):
            (root / name).mkdir()

        said = run("modprobe", "-C", "/dev/null", "-d", stock, "-S", release, "--show-depends",
                   "-a", *OUR_NEEDS, *soc.modules)
        modules = [Path(line.split()[1]) for line in said.splitlines() if line.startswith("insmod")]
        modules += [folder / "ours/panel-notebook.ko", *missing_drivers(soc, folder / "theirs")]
        for index, module in enumerate(dict.fromkeys(modules)):
            data = module.read_bytes()
            (root / "modules" / f"{index:02}-{module.name.removesuffix('.xz')}").write_bytes(
                lzma.decompress(data) if module.suffix == ".xz" else data)
        run(f"{soc.arch.triplet}-strip", "--strip-debug",
            *(path for path in root.glob("modules/*") if path.stat().st_size > 1 << 20
              or "panel-notebook" in path.name))

        # A run that has begun keeps the old one.
        pack(root, folder / "draft.cpio")
        with (folder / "draft.cpio").open("ab") as draft:
            draft.write(command_archive(soc.arch, folder))
        return (folder / "draft.cpio").replace(folder / "root.cpio")
