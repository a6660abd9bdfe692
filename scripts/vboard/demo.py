# SPDX-License-Identifier: GPL-2.0
"""make demo: light each panel, blank and unblank it, and judge every edge."""
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from panel_notebook import Failure, diagram, figures, sources, table
from panel_notebook.adapt.choices import Choices, unused
from panel_notebook.datasheets import PANELS, Panel
from panel_notebook.rule import Rule

from . import OUTPUT, guest, made_up
from .board import Board
from .build import Build
from .sources import SOURCES

SCENARIO = """
load_panel
load_display
client_start
dpms_cycle
dpms_cycle
client_stop
"""


def show(build: Build, panel: Panel, folder: Path,
         source: str = "ideal") -> tuple[str, list[Rule]]:
    """The report, and the rules that were not kept."""
    run = guest.boot(build, Board.typical(panel, source), SCENARIO, folder)
    behind = "" if source == "ideal" else f" behind {source}"
    lines = [f"\n{panel.compatible}{behind} on Linux {build.release}", table.render(run.verdict),
             *(f"  driver: {message}" for message in run.messages),
             f"  trace:   {os.path.relpath(folder / 'trace.vcd')}"]
    if len(run.trace.rises("vdd")) > 1:
        (folder / "timing.svg").write_bytes(
            diagram.draw_cycle(run.trace, run.verdict, "the virtual board"))
        lines.append(f"  picture: {os.path.relpath(folder / 'timing.svg')}")
    return "\n".join(lines), run.verdict.faults


def why_unfit(source: str, panel: Panel) -> str:
    if not SOURCES[source].takes(panel):
        return "has the other kind of link"
    limit = panel.limits.get(Rule.TO_VIDEO)
    if limit and limit.maximum and any(
            f"ti,{source}" in known.compatibles and limit.minimum + known.start_ms > limit.maximum
            for known in sources.SOURCES):
        return f"starts video too late for {panel.name}, under any panel driver"
    return ""


def panels_behind(source: str, panels: list[Panel]) -> list[Panel]:
    # The other sources of the virtual board each imitate a fault.
    bridges = [name for name, each in SOURCES.items() if each.chip]
    if source not in ("ideal", *bridges):
        raise Failure(f"unknown source '{source}': choose {' or '.join(bridges)}")
    taken = [panel for panel in panels if not why_unfit(source, panel)]
    if not taken:
        fitting = [panel.name for panel in PANELS.values() if not why_unfit(source, panel)]
        raise Failure(f"{source} {why_unfit(source, panels[0])}: choose {', '.join(fitting)}")
    for panel in panels:
        if panel not in taken and SOURCES[source].takes(panel):
            print(f"SKIPPED: {source} {why_unfit(source, panel)}")
    return taken


def with_choices(panels: list[Panel], choices: Choices) -> list[Panel]:
    if not choices.options():
        return panels
    for option, *_ in choices.options():
        if option not in ("--set", "--timing", "--edid", "--pwm-hz"):
            raise Failure(f"CHOICES: {option} is about a real board's tree: give BOARD=")
    if len(panels) > 1:
        raise Failure("CHOICES describe one panel: give its class, as in PANEL=lvds")
    panel = made_up.with_choices(panels[0], choices)
    for line in (*unused(choices.settings), *figures.doubts(panel.given)):
        print(line)
    return [panel]


def main(kernel: str, panels: list[Panel], source: str, choices: Choices) -> bool:
    panels = panels_behind(source, with_choices(panels, choices))
    folder = OUTPUT / "demo" / ("" if source == "ideal" else source)
    build = Build.of(kernel)
    print("Building the module and the virtual board", flush=True)
    build.make_guest()

    broken = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for report, faults in pool.map(
                lambda panel: show(build, panel, folder / panel.name, source), panels):
            print(report, flush=True)
            broken += len(faults)
    print(f"\n{len(panels)} panel(s) run, {broken} rule(s) broken")
    return not broken
