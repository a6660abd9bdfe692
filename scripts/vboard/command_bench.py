# SPDX-License-Identifier: GPL-2.0
"""The command's time and memory on this machine, beside the tools that read the same files."""
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path
from typing import Iterator

import numpy as np

from panel_notebook import Failure

from . import TOP
from .build import run

COMMAND = TOP / "scripts/panel-notebook"
LARGE_BOARD = "arch/arm64/boot/dts/qcom/sc7180-trogdor-lazor-r3.dts"
ROWS = 10_000_000
RATE = 24_000_000
# Of each two seconds, in tenths: when each is high. Video is an aliased clock.
CYCLE = {"vdd": (1, 12), "hpd": (2, 12), "video": (3, 11), "vled": (4, 10), "pwm": (5, 9),
         "bl_en": (6, 8), "spare": (0, 0), "other": (0, 20)}


def tenth(index: int) -> bytes:
    sample = np.arange(RATE // 10)
    waves = {"video": sample * 7919 % 13 < 6, "pwm": sample % 24_000 < 9000}
    packed = np.zeros(len(sample), np.uint8)
    for bit, (name, (rise, fall)) in enumerate(CYCLE.items()):
        if rise <= index < fall:
            packed |= np.asarray(waves.get(name, 1) * (1 << bit), np.uint8)
    return packed.tobytes()


def write_session(path: Path, seconds: int) -> None:
    tenths = [tenth(index) for index in range(20)]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("version", "2")
        archive.writestr("metadata", "\n".join([
            "[device 1]\ncapturefile=logic-1\ntotal probes=8\nsamplerate=24 MHz\nunitsize=1",
            *(f"probe{number}={name}" for number, name in enumerate(CYCLE, 1)), ""]))
        for part in range(seconds * 10):
            archive.writestr(f"logic-1-{part + 1}", tenths[part % 20])


def write_scope_csv(path: Path) -> None:
    """The same cycle at 1 MS/s, on four noisy 8-bit channels. Video is one leg of the clock."""
    rng, rows = np.random.default_rng(1), ROWS // 100
    row = np.arange(rows)
    volts = {"vdd": 3.3, "video": 1.2 + 0.175 * np.sign(np.sin(row * 2.4)), "bl_en": 3.3,
             "pwm": 3.3 * (row % 1000 < 400)}
    with path.open("w") as file:
        file.write(f"Time [s],{','.join(volts)}\n")
        for part in range(ROWS // rows):
            channels = [(CYCLE[name][0] <= part % 20 < CYCLE[name][1]) * high
                        + rng.normal(0, 0.02, rows) for name, high in volts.items()]
            # VDD takes 2 ms to rise or fall.
            if part % 20 in CYCLE["vdd"]:
                sign = 1 if part % 20 == CYCLE["vdd"][0] else -1
                channels[0] -= sign * 3.3 * np.maximum(1 - row / 2000, 0)
            steps = np.rint(np.array(channels) * 64) / 64
            table = np.column_stack([(part * rows + row) / 1e6, *steps])
            file.write("%.6f,%.3f,%.3f,%.3f,%.3f\n" * rows % tuple(table.ravel().tolist()))


def scope_rows(folder: Path) -> Iterator[str]:
    write_scope_csv(csv := folder / "scope.csv")
    yield f"{ROWS:,} rows of 4 analog channels, in a CSV file of {csv.stat().st_size // 10**6} MB"
    yield cost("panel-notebook check", COMMAND, "check", csv, "g116han01")
    yield cost("numpy.loadtxt, reading", sys.executable, "-c",
               "import numpy, sys; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)", csv)


def cost(label: str, *command: str | Path) -> str:
    # Through time(1): a child's own figure for memory starts at this process's.
    start = time.monotonic()
    done = subprocess.run(["time", "-f", "%M", *command], stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, text=True)
    if done.returncode:
        raise Failure(f"{label} failed: {done.stderr}")
    seconds, kilobytes = time.monotonic() - start, int(done.stderr.split()[-1])
    return f"  {label:34}{seconds:7.2f} s{kilobytes / 1000:7.0f} MB"


def rows(source: Path) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as name:
        dtb, session = Path(name, "board.dtb"), Path(name, "capture.sr")
        run("dtc", "-q", "-@", "-o", dtb, "-", stdin=run(
            "cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp", "-D__DTS__",
            "-I", source / "scripts/dtc/include-prefixes", source / LARGE_BOARD))
        yield f"A tree of {dtb.stat().st_size // 1000} kB"
        yield cost("panel-notebook adapt", COMMAND, "adapt", dtb, "g116han01", "-o",
                   dtb.with_name("out.dtb"))
        yield cost("dtc, which only decompiles it", "dtc", "-q", "-O", "dts", dtb)

        for seconds in (10, 100):
            write_session(session, seconds)
            yield f"{seconds} s at 24 MHz on 8 channels"
            yield cost("panel-notebook check", COMMAND, "check", session, "g116han01")
            yield cost("sigrok-cli, which only unpacks it", "sigrok-cli", "-i", session, "-O",
                       "binary")
        yield from scope_rows(Path(name))
