# SPDX-License-Identifier: GPL-2.0
"""make demo BOARD=: adapt a real board's tree, boot it, and print its clocks and its pins."""
import os
import re
import shlex
import subprocess
from typing import Iterator

from panel_notebook import Failure, table
from panel_notebook.datasheets import Panel

from . import OUTPUT, TOP, soc, stock


def report(run: soc.Run) -> Iterator[str]:
    yield "\nChanged for QEMU's sake:"
    yield from (f"  - {change}" for change in run.changes)
    if run.soc is stock.IMX8MP:
        yield "  - fsl-ldb and imx-lcdif are built from Debian's source, as its kernel lacks them"

    yield "\nClocks, in MHz:"
    for name, hz in zip(("the mode's", "pixel clock", "serialiser"), run.clocks):
        yield f"  {name:12}{hz / 1e6:9.3f}"
    yield from (f"  WRONG: {fault}" for fault in run.clock_faults)

    yield "\nPins:"
    yield table.render(run.verdict)
    yield from (f"  driver: {message}" for message in run.messages)
    if not run.soc.exact_times:
        yield "  Sleeps overshoot on this QEMU machine, so the maxima are not judged."


def main(board: str, panel: Panel, choices: str) -> bool:
    machine, stock_tree = stock.find_board(board)
    folder = OUTPUT / "demo" / stock_tree.stem
    folder.mkdir(parents=True, exist_ok=True)
    try:
        arguments = shlex.split(choices)
    except ValueError as error:
        raise Failure(f"CHOICES: {error}") from None

    adapted = folder / "adapted.dtb"
    done = subprocess.run([TOP / "scripts/panel-notebook", "adapt", stock_tree, panel.name,
                           "-o", os.path.relpath(adapted), *arguments],
                          stdout=subprocess.PIPE, text=True)
    print(done.stdout, end="")
    if done.returncode:
        raise Failure("adapt wrote no tree; give it what it asks for as CHOICES='--source ...'")

    print(f"\nBooting it on QEMU's {machine.machine}, with Debian's kernel", flush=True)
    run = soc.boot(machine, stock.make_initrd(machine), adapted, panel, folder)
    print(*report(run), f"  trace: {os.path.relpath(folder / 'trace.vcd')}", sep="\n")

    announced = "; ".join(re.findall(r"Breaks: (.*)", done.stdout)).split("; ")
    broken = run.verdict.broken
    print(f"\n{len(broken)} rule(s) broken, of which adapt had announced "
          f"{len(set(broken) & set(announced))}; {len(run.clock_faults)} fault(s) in the clocks")
    return run.lights_twice and not broken and not run.clock_faults
