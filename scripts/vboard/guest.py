# SPDX-License-Identifier: GPL-2.0
"""Boots the virtual board, with a scenario for its shell."""
import re
import shutil
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Mapping

from panel_notebook import Failure, rules
from panel_notebook.trace import Trace

from . import TOP, console, vcd
from .board import Board
from .build import Build, command_archive, pack, run

KERNEL_REPORT = re.compile(r"WARNING:(?! apt )|BUG:|UBSAN:|Oops|Kernel panic|Call trace:"
                           r"|guest: leak:|Underflow of regulator|INFO: .*(lock|task)")
COMMAND_LINE = ("console=ttyAMA0 mem=256M cma=32M panic=-1 oops=panic no_console_suspend "
                "loglevel=7 printk.devkmsg=on")
# The guest's clock races while it waits for the disk. The kernel switches unused regulators
# off at 30 s, which would then end a splash in some runs and not in others.
OUTWAIT_CLEANUP = "sleep 35\n"
# The date and QEMU's random bytes seed the kernel, whose random choices then shift its clock.
REPEATABLE = ("-rtc", "base=2025-01-01,clock=vm", "-seed", "1")
# QEMU replaces these bytes with its own.
RNG_SEED = f"/ {{ chosen {{ rng-seed = [{'5a' * 32}]; }}; }};\n"
SWAP_BYTES = 256 << 20
SWAP_DISK = ["-drive", "file=swap,format=raw,if=none,id=swap,cache=unsafe",
             "-device", "virtio-blk-device,drive=swap,bus=virtio-mmio-bus.0"]


@dataclass
class Run:
    board: Board
    folder: Path
    log: str
    before: "Run | None" = None  # the boot that hibernated

    @cached_property
    def trace(self) -> Trace:
        return console.read_trace(self.log, self.board.off_at_boot)

    @cached_property
    def verdict(self) -> rules.Verdict:
        return rules.judge(self.board.panel, self.trace, self.board.wiring)

    def shown(self, name: str) -> list[str]:
        return re.findall(rf"guest: {re.escape(name)}: (.*)", self.log)

    @property
    def messages(self) -> list[str]:
        """What the driver printed, without the driver core's word on a failed probe."""
        return [line for line in re.findall(r"\] panel-notebook \S+: (.*)", self.log)
                if not line.startswith("probe with driver")]


def compile_tree(source: str, folder: Path) -> None:
    (folder / "board.dts").write_text(source)
    run("dtc", "-q", "-i", TOP / "kunit/board", "-o", "board.dtb", "board.dts", cwd=folder)


def check_log(saved: Path, ends_with: str = "guest: done", may_warn: bool = False,
              problem: str = "") -> str:
    """Returns the guest's log, unless it shows a problem, or the caller has seen one."""
    log = saved.read_text(errors="replace") if saved.exists() else ""
    report = None if may_warn else KERNEL_REPORT.search(log)
    if report:
        problem = f"the kernel reported '{report[0]}'"
    elif not problem and ends_with not in log:
        problem = "the scenario stopped early"
    if problem:
        shown = (log[log.rfind("\n", 0, report.start()) + 1:].splitlines()[:60] if report
                 else log.splitlines()[-40:])
        raise Failure("\n".join([f"{problem}; from {saved}:", *shown]))
    return log


def start(build: Build, folder: Path, options: list[str], log_name: str, ends_with: str,
          timeout: float, may_warn: bool) -> str:
    """Runs QEMU once, and returns the guest's log."""
    problem = ""
    try:
        done = subprocess.run(
            ["qemu-system-aarch64", "-M", "virt", "-cpu", build.arch.cpu, "-m", "512",
             "-nodefaults", "-display", "none", "-no-reboot", "-serial", f"file:{log_name}",
             "-dtb", "board.dtb", "-kernel", str(build.kernel / build.arch.image),
             "-initrd", "initrd", *REPEATABLE, *options],
            cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=timeout)
        if done.returncode:
            problem = f"QEMU failed: {done.stderr.strip()}"
    except subprocess.TimeoutExpired:
        problem = f"the guest hung for {timeout:g} s"
    return check_log(folder / log_name, ends_with, may_warn, problem)


def boot(build: Build, board: Board, scenario: str, folder: Path, *,
         files: Mapping[str, Path] = {}, kernel_args: str = "", cpus: int = 1,
         ends_with: str = "guest: done", timeout: float = 0,
         may_warn: bool = False, loader: str = "") -> Run:
    """Raises Failure, with the log, if the guest hangs, complains or stops early.

    A scenario that hibernates needs a loader: the scenario of the second boot, which then
    restores the image. The result is that boot's, with the first one as its `before`.
    """
    shutil.rmtree(folder, ignore_errors=True)
    extra = folder / "extra"
    extra.mkdir(parents=True)
    opening = (OUTWAIT_CLEANUP if loader else "") + board.load_commands()
    (extra / "scenario").write_text(f"{opening}{scenario}\n")
    if loader:
        (extra / "loader").write_text(f"{opening}{loader}\nrestore\n")
    for name, source in files.items():
        (extra / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, extra / name)
    initrd, swap = folder / "initrd", folder / "swap"
    pack(extra, initrd)
    command = command_archive(build.arch, folder) if "panel-notebook status" in scenario else b""
    initrd.write_bytes((build.folder / "root.cpio").read_bytes() + command + initrd.read_bytes())

    tree = board.device_tree()
    options = ["-smp", str(cpus)]
    if cpus == 1:
        tree += "/delete-node/ &second_cpu;\n"
        # Counting instructions makes times repeat, but runs the CPUs in turn.
        options += ["-icount", "shift=0,sleep=off"]
    if loader or command:
        # mkswap and Python want random bytes, and without a seed the kernel spins for 5 s.
        tree += RNG_SEED
        kernel_args += " random.trust_bootloader=1"
    if loader:
        tree += '&swap_disk { status = "okay"; };\n'
        options += SWAP_DISK
        if build.has("KASAN"):
            kernel_args += " mem=448M"  # the image must fit into half of it
        with swap.open("wb") as disk:
            disk.truncate(SWAP_BYTES)
    compile_tree(tree, folder)

    # kmemleak is slow, and a bound driver still points at most of what it could leak.
    if "rmmod" not in scenario:
        kernel_args += " kmemleak=off"
    timeout = timeout or (600 if build.has("KASAN") else 300)

    def one_boot(script: str, log_name: str, last_words: str) -> Run:
        append = ["-append", f"{COMMAND_LINE} {kernel_args} script={script}"]
        return Run(board, folder, start(build, folder, options + append, log_name, last_words,
                                        timeout, may_warn))

    try:
        if loader:
            before = one_boot("/scenario", "before.log", "mark power-off")
            result = one_boot("/loader", "console.log", ends_with)
            result.before = before
        else:
            result = one_boot("/scenario", "console.log", ends_with)
    finally:
        initrd.unlink()
        swap.unlink(missing_ok=True)

    (folder / "trace.vcd").write_text(vcd.render(result.trace))
    return result
