# SPDX-License-Identifier: GPL-2.0
"""Boots the virtual board once, with a scenario for its shell."""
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
from .build import Build, pack, run

KERNEL_REPORT = re.compile(r"WARNING:|BUG:|UBSAN:|Oops|Kernel panic|Call trace:|guest: leak:"
                           r"|Underflow of regulator|INFO: .*(lock|task)")
COMMAND_LINE = ("console=ttyAMA0 mem=256M cma=32M panic=-1 oops=panic no_console_suspend "
                "loglevel=7 printk.devkmsg=on")


@dataclass
class Run:
    board: Board
    folder: Path
    log: str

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


def boot(build: Build, board: Board, scenario: str, folder: Path, *,
         files: Mapping[str, Path] = {}, kernel_args: str = "", cpus: int = 1,
         ends_with: str = "guest: done", timeout: float = 0,
         may_warn: bool = False) -> Run:
    """Raises Failure, with the log, if the guest hangs, complains or stops early."""
    shutil.rmtree(folder, ignore_errors=True)
    extra = folder / "extra"
    extra.mkdir(parents=True)
    (extra / "scenario").write_text(board.load_commands() + scenario + "\n")
    for name, source in files.items():
        (extra / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, extra / name)
    initrd = folder / "initrd"
    pack(extra, initrd)
    initrd.write_bytes((build.folder / "root.cpio").read_bytes() + initrd.read_bytes())

    spare_cpu = "/delete-node/ &second_cpu;\n" if cpus == 1 else ""
    (folder / "board.dts").write_text(board.device_tree() + spare_cpu)
    run("dtc", "-q", "-i", TOP / "kunit/board", "-o", "board.dtb", "board.dts", cwd=folder)

    # Counting instructions makes times repeat, but runs the CPUs in turn.
    clock = ["-icount", "shift=0,sleep=off"] if cpus == 1 else []
    # kmemleak is slow, and a bound driver still points at most of what it could leak.
    if "rmmod" not in scenario:
        kernel_args += " kmemleak=off"
    timeout = timeout or (600 if build.has("KASAN") else 90)
    problem = ""
    try:
        done = subprocess.run(
            ["qemu-system-aarch64", "-M", "virt", "-cpu", build.arch.cpu, "-smp", str(cpus),
             "-m", "512", "-nodefaults", "-display", "none", "-no-reboot", *clock,
             "-rtc", "clock=vm", "-serial", "file:console.log", "-dtb", "board.dtb",
             "-kernel", str(build.kernel / build.arch.image), "-initrd", "initrd",
             "-append", f"{COMMAND_LINE} {kernel_args}"],
            cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=timeout)
        if done.returncode:
            problem = f"QEMU failed: {done.stderr.strip()}"
    except subprocess.TimeoutExpired:
        problem = f"the guest hung for {timeout:g} s"
    finally:
        initrd.unlink()

    saved = folder / "console.log"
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

    result = Run(board, folder, log)
    (folder / "trace.vcd").write_text(vcd.render(result.trace))
    return result
