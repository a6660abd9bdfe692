# SPDX-License-Identifier: GPL-2.0
"""make demo: light each panel, blank and unblank it, and judge every edge."""
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import OUTPUT, diagram, guest, rules
from .board import Board
from .build import Build
from .datasheets import Panel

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
    board = Board.typical(panel)
    run = guest.boot(build, board, SCENARIO, folder)
    checks = rules.judge(run.trace, board)
    lines = [f"\n{panel.compatible} on Linux {build.release}", rules.table(checks, board),
             *(f"  driver: {message}" for message in run.messages),
             f"  trace:   {os.path.relpath(folder / 'trace.vcd')}"]
    if len(run.trace.rises("vdd")) > 1:
        diagram.draw(run.trace, board, checks, folder / "timing.svg")
        lines.append(f"  picture: {os.path.relpath(folder / 'timing.svg')}")
    return "\n".join(lines), rules.faults(checks, board)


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
