# SPDX-License-Identifier: GPL-2.0
"""A stock Debian on the virtual board, booted by U-Boot from a disk that outlives each boot."""
import shutil
import tarfile
from dataclasses import dataclass, replace
from pathlib import Path

import pexpect

from panel_notebook import Failure

from . import TOP
from .board import Board
from .build import ARM64, cached, copy_sources, run
from .guest import Run, check_log, compile_tree
from .stock import make_modules

U_BOOT = "/usr/lib/u-boot/qemu_arm64/u-boot.bin"
TREE = "vboard.dtb"
# What a board's own U-Boot has in its environment.
BOARD_SETTINGS = f"setenv fdt_addr_r 0x50000000; setenv fdtfile {TREE}; "
TIMEOUT_S = 3600
# What QEMU would add to a tree that it loads itself, and the disks.
MACHINE = """
/ {
    psci { compatible = "arm,psci-1.0", "arm,psci-0.2"; method = "hvc"; };
    reserved-memory {
        #address-cells = <2>; #size-cells = <2>; ranges;
        simulated-parts@5fe00000 { reg = <0 0x5fe00000 0 0x200000>; no-map; };
    };
    virtio@a000200 {
        compatible = "virtio,mmio"; reg = <0 0xa000200 0 0x200>; interrupts = <0 17 1>;
        dma-coherent;
    };
};
&swap_disk { status = "okay"; };
"""
# Debian's kernel has no display controller that QEMU's virt machine could have.
DISPLAY_DRIVER = "drivers/gpu/drm/tiny/arcpgu.c"
# The initramfs gets what the running system needs, and the stock board's display.
SET_UP = """
echo MODULES=dep >/etc/initramfs-tools/conf.d/modules
printf '%s\\n' vboard fixed pwm_bl panel-lvds lvds-codec arcpgu >>/etc/initramfs-tools/modules
cat >>/etc/default/u-boot <<END
U_BOOT_PARAMETERS="ro console=ttyAMA0 no_console_suspend cma=64M"
U_BOOT_TIMEOUT=1
END
echo 'APT::Get::Assume-Yes "true";' >/etc/apt/apt.conf.d/90nobody-to-ask
depmod
update-initramfs -u
u-boot-update
"""


@dataclass(frozen=True)
class Debian:
    board: Board
    folder: Path
    image: Path  # the cache's folder

    @classmethod
    def of(cls, board: Board, folder: Path) -> "Debian":
        image = cached("fetch.sh", "debian")
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        run("qemu-img", "create", "-f", "qcow2", "-F", "raw", "-b", image / "disk.img",
            folder / "disk.qcow2")
        return cls(replace(board, overrides=board.overrides + MACHINE), folder, image)

    def release(self, version: str) -> str:
        return (self.image / version / "linux").resolve().name.removeprefix("linux-headers-")

    def board_support(self, version: str) -> dict[str, Path]:
        """What that kernel's package would have for a real board: its drivers and its tree."""
        folder, release = self.folder / version, self.release(version)
        copy_sources(folder)
        parts = folder / "kunit/board"
        shutil.copy(cached("fetch.sh", "source", version) / DISPLAY_DRIVER, parts)
        with (parts / "Kbuild").open("a") as kbuild:
            kbuild.write("obj-m := vboard.o arcpgu.o\n")
        make_modules(self.image / version / "linux", ARM64, parts)
        files = {f"usr/lib/modules/{release}/kernel/{path.name}": path
                 for path in parts.glob("*.ko")}
        run(f"{ARM64.triplet}-strip", "--strip-debug", *files.values())
        return {**files, f"usr/lib/linux-image-{release}/{TREE}": self.folder / "board.dtb"}

    def set_up(self, checkout: list[Path]) -> None:
        """Makes the image this board's, and copies these files of the checkout into it."""
        compile_tree(self.board.device_tree(), self.folder)
        options = self.folder / "vboard.conf"
        options.write_text(f"options vboard {self.board.connector_params()}\n")
        self.boot("set-up", SET_UP, exact=False, settings="", files={
            "etc/modprobe.d/vboard.conf": options,
            **self.board_support("6.1"), **self.board_support("6.12"),
            **{f"opt/checkout/{path.relative_to(TOP)}": path for path in checkout}})

    def pack(self, script: str, files: dict[str, Path]) -> None:
        (self.folder / "step").write_text(script)
        files = {**files, "opt/step": self.folder / "step",
                 "opt/system-init": TOP / "kunit/board/system-init"}
        with tarfile.open(self.folder / "step.tar", "w") as archive:
            for name, path in files.items():
                archive.add(path, name)

    def boot(self, name: str, script: str, *, exact: bool = True, settings: str = BOARD_SETTINGS,
             files: dict[str, Path] = {}) -> Run:
        """From U-Boot to the next reset. exact: on one CPU that counts its instructions."""
        self.pack(script, files)
        # With a seed the kernel isolates its page tables, which is slow under emulation.
        options = ["-M", "virt,dtb-randomness=off", "-cpu", ARM64.cpu, "-m", "2G", "-nodefaults",
                   "-display", "none", "-no-reboot", "-serial", "stdio", "-bios", U_BOOT,
                   "-rtc", "clock=vm"]
        # With sleep=off, the guest's clock would race through systemd's timeouts at each read.
        options += ["-icount", "shift=0,sleep=on"] if exact else ["-smp", "2"]
        for bus, disk in enumerate(("disk.qcow2,format=qcow2", "step.tar,format=raw")):
            options += ["-drive", f"file={disk},if=none,id=disk{bus},cache=unsafe", "-device",
                        f"virtio-blk-device,drive=disk{bus},bus=virtio-mmio-bus.{bus}"]

        saved = self.folder / f"{name}.log"
        with saved.open("wb") as log, pexpect.spawn(
                "qemu-system-aarch64", options, cwd=self.folder, timeout=TIMEOUT_S) as qemu:
            qemu.logfile_read = log
            try:
                qemu.expect_exact("Hit any key")
                qemu.send(" ")
                qemu.expect_exact("=> ")
                qemu.sendline(f"{settings}run bootcmd_virtio0; reset")
                qemu.expect_exact([pexpect.EOF, "Kernel panic", "(initramfs) ", "emergency mode"])
            except (pexpect.EOF, pexpect.TIMEOUT) as error:
                raise Failure(f"QEMU stopped early or hung; see {saved}") from error
        return Run(self.board, self.folder, check_log(saved))
