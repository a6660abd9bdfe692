# SPDX-License-Identifier: GPL-2.0
"""make demo: light each panel, blank and unblank it, and judge every edge."""
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from panel_notebook import diagram, table
from panel_notebook.datasheets import Panel

from . import OUTPUT, guest
from .board import Board
from .build import Build

SCENARIO = """
load_panel
load_display
client_start
dpms_cycle
dpms_cycle
client_stop
"""


def show(build: Build, panel: Panel, folder: Path) -> tuple[str, list[str]]:
    """The report, and the rules that were not kept."""
    run = guest.boot(build, Board.typical(panel), SCENARIO, folder)
    lines = [f"\n{panel.compatible} on Linux {build.release}", table.render(run.verdict),
             *(f"  driver: {message}" for message in run.messages),
             f"  trace:   {os.path.relpath(folder / 'trace.vcd')}"]
    if len(run.trace.rises("vdd")) > 1:
        diagram.draw(run.trace, run.verdict, "the virtual board", folder / "timing.svg")
        lines.append(f"  picture: {os.path.relpath(folder / 'timing.svg')}")
    return "\n".join(lines), run.verdict.faults


def main(kernel: str, panels: list[Panel]) -> bool:
    build = Build.of(kernel)
    print("Building the module and the virtual board", flush=True)
    build.make_guest()

    broken = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for report, faults in pool.map(
                lambda panel: show(build, panel, OUTPUT / "demo" / panel.name), panels):
            print(report, flush=True)
            broken += len(faults)
    print(f"\n{len(panels)} panel(s) run, {broken} rule(s) broken")
    return not broken
