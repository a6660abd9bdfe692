# SPDX-License-Identifier: GPL-2.0
"""make demo BOARD=: adapt a real board's tree, boot it, and print its clocks and its pins."""
import os
import re
import subprocess
from typing import Iterator

from panel_notebook import Failure, table
from panel_notebook.adapt.choices import Choices
from panel_notebook.datasheets import PANELS, Panel

from . import OUTPUT, TOP, made_up, soc, stock


def report(run: soc.Run) -> Iterator[str]:
    yield "\nChanged for QEMU's sake:"
    yield from (f"  - {change}" for change in run.changes)
    if rebuilt := stock.REBUILT.get(run.soc):
        yield f"  - {rebuilt.what} are built from Debian's source, as its kernel lacks them"

    yield "\nClocks, in MHz:"
    for name, hz in zip(("the mode's", "pixel clock", "serialiser"), run.clocks):
        yield from [f"  {name:12}{hz / 1e6:9.3f}"] * bool(hz)
    for name, hz in run.beside_monitor.items():
        yield f"  {'pixel clock':12}{hz / 1e6:9.3f}, with the monitor at {name}"
    yield from (f"  WRONG: {fault}" for fault in run.clock_faults)

    yield from (f"  status says: {line.partition(':')[2].strip()}"
                for line in run.shown("command lit") if line.startswith("Clock:"))

    yield "\nPins:"
    yield table.render(run.verdict)
    yield from (f"  driver: {message}" for message in run.messages)
    if not run.soc.exact_times:
        yield "  Waits overshoot or time out on this machine, so the maxima are not judged."


def main(board: str, panel: Panel | None, choices: Choices, monitors_modes: str) -> bool:
    modes = made_up.modes_of(monitors_modes)
    machine, stock_tree = stock.find_board(board)
    panel = panel or PANELS["b156xw03" if machine.ports[0].switches else "b156han02"]
    folder = OUTPUT / "demo" / stock_tree.stem
    folder.mkdir(parents=True, exist_ok=True)

    panel, arguments = made_up.with_choices(panel, choices), list(choices.arguments())
    if panel.is_class and panel.edid and not choices.edid:
        (folder / "edid").write_bytes(panel.edid)
        arguments += ["--edid", os.path.relpath(folder / "edid")]

    adapted = folder / "adapted.dtb"
    done = subprocess.run([TOP / "scripts/panel-notebook", "adapt", stock_tree, panel.name,
                           "-o", os.path.relpath(adapted), *arguments],
                          stdout=subprocess.PIPE, text=True)
    print(done.stdout, end="")
    if done.returncode:
        raise Failure("adapt wrote no tree; give it what it asks for as CHOICES='--source ...'")

    where = machine.machine or f"virt, with RAM for the {machine.name}'s registers"
    print(f"\nBooting Debian's kernel with it on QEMU's {where}", flush=True)
    run = soc.boot(machine, stock.make_initrd(machine), adapted, panel, folder, modes,
                   asks_status=True)
    print(*report(run), f"  trace: {os.path.relpath(folder / 'trace.vcd')}", sep="\n")

    announced = "; ".join(re.findall(r"Breaks: (.*)", done.stdout)).split("; ")
    broken = run.verdict.broken
    print(f"\n{len(broken)} rule(s) broken, of which adapt had announced "
          f"{len(set(broken) & set(announced))}; {len(run.clock_faults)} fault(s) in the clocks")
    return run.lights_twice and not broken and not run.clock_faults
