# SPDX-License-Identifier: GPL-2.0
"""make bench: this driver beside mainline's, on the instruction-counted clock."""
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

from panel_notebook import rules
from panel_notebook.datasheets import Panel
from panel_notebook.trace import Trace

from . import OUTPUT, guest
from .board import HPD_MS, Board
from .build import Build, run


class Times(NamedTuple):
    light: float  # from cold: the modeset's start, or VDD's rise if sooner, to light
    blank: float  # the request to the modeset's end
    off_to_on: float  # dark to light, with unblank straight after blank


def floors_of(panel: Panel) -> Times:
    """The least that the datasheet allows, with all three backlight pins wired."""
    least = panel.least
    light = (HPD_MS if panel.edp else least("VDD to video")) + max(
        least("video to light"), least("video to backlight", "VLED to PWM", "PWM to enable"))

    steps_down = least("enable off to PWM off", "PWM off to VLED off")
    if "video to backlight" in panel.limits:
        # Such a datasheet counts from the end of the last pin's fall.
        blank = steps_down + panel.vled_fall + least("dark to video off")
    else:
        blank = max(steps_down, least("dark to video off"))
    return Times(light, blank, blank + least("video off to VDD off", "VDD off time") + light)


def scenario(driver: str = "panel-notebook") -> str:
    return (f"load_panel {driver}; load_display; client_start; dpms_off; sleep 5; "
            "mark cold; dpms_on; mark cycle; dpms_cycle; client_stop; sleep 2")


def measure(trace: Trace, board: Board) -> Times:
    def first(times: list[float], after: float) -> float:
        return min(ms for ms in times if ms >= after)

    cold, cycle, blank = (trace.marks(mark)[0] for mark in ("cold", "cycle", "blank"))
    lit = trace.rises(*board.stages)
    dark = first(trace.falls(*board.stages), cycle)
    return Times(first(lit, cold) - trace.named("pclk", "vdd", after=cold)[0].ms,
                 trace.named("pclk", after=blank)[0].ms - blank,
                 first(lit, dark) - dark)


def timing_node(timing: tuple[int, ...], more: str = "") -> str:
    names = ("clock-frequency hactive hfront-porch hsync-len hback-porch "
             "vactive vfront-porch vsync-len vback-porch").split()
    entries = " ".join(f"{name} = <{value}>;" for name, value in zip(names, timing))
    return f"panel-timing {{ {entries} {more} }};"


def peer(panel: Panel, driver: str, tuned: bool) -> Board:
    """Tuned, it has every delay that its regulator and pwm-backlight can supply."""
    board = Board(panel, external=True, aux_bus=driver == "panel-edp",
                  hpd="gpio" if driver == "panel-edp" else "unwired")
    described = (f"width-mm = <{panel.size_mm[0]}>; height-mm = <{panel.size_mm[1]}>; "
                 + timing_node(panel.timing))
    node = {"panel-edp": 'compatible = "edp-panel";',
            "panel-lvds": f'compatible = "panel-lvds"; data-mapping = "jeida-18"; {described}',
            "panel-simple": f'compatible = "panel-dpi"; {described}'}[driver]
    overrides = f"&panel {{ {node} }};"

    if tuned:
        least = panel.least
        to_video = (0 if board.wiring.reads_hpd
                    else least("VDD to video", "VDD to video, HPD unwired"))
        # panel-edp waits 200 ms of its own before the backlight.
        to_light = (least("PWM to enable") if driver == "panel-edp"
                    else least("video to light", "video to backlight"))
        overrides += (
            f"&vdd {{ off-on-delay-us = <{least('VDD off time') * 1000:.0f}>; "
            f"startup-delay-us = <{to_video * 1000:.0f}>; }};"
            f"&backlight {{ post-pwm-on-delay-ms = <{to_light:.0f}>; pwm-off-delay-ms = "
            f"<{least('dark to video off', 'enable off to PWM off'):.0f}>; }};")
    return replace(board, overrides=overrides)


def report(build: Build, board: Board, driver: str, label: str) -> str:
    folder = OUTPUT / "bench" / board.panel.name / label.replace(", ", "-")
    # panel-edp warns of each panel that it does not know.
    trace = guest.boot(build, board, scenario(driver), folder,
                       may_warn=driver == "panel-edp").trace
    # The order inside the backlight counts here, whoever made it. The off time
    # before the first power-up does not: no firmware ran.
    checks = [check for check in rules.Judge(board.panel, trace, board.wiring).checks
              if check.at > trace.rises("vdd")[0]]
    tightest = rules.Verdict(board.panel, board.wiring, checks).tightest
    broken = [check.limit.number or rule for rule, check in tightest.items() if not check.kept]
    times, floors = measure(trace, board), floors_of(board.panel)
    cells = "".join(f"{ms:9.1f} ({ms / floor:4.2f})" for ms, floor in zip(times, floors))
    rushed = " (and so under the floor)" * any(map(float.__lt__, times, floors))
    return f"  {label:22}{cells}  {len(broken)} {' '.join(sorted(broken))}{rushed}"


def size(module: os.PathLike[str]) -> int:
    """Text, data and bss."""
    return int(run("aarch64-linux-gnu-size", str(module)).splitlines()[1].split()[3])


def main(kernel: str, panels: list[Panel]) -> bool:
    build = Build.of(kernel)
    build.make_guest()
    print(f"Linux {build.release}, HZ={100 if build.has('HZ_100') else 250}, "
          f"HPD at {HPD_MS} ms. Times in ms (ratio to the floor).")

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for panel in panels:
            runs = [(Board(panel), "panel-notebook", "panel-notebook")]
            for driver in ("panel-edp" if panel.edp else "panel-lvds", "panel-simple"):
                runs += [(peer(panel, driver, False), driver, f"{driver}, plain"),
                         (peer(panel, driver, True), driver, f"{driver}, tuned")]
            print(f"\n{panel.name:24}{'light':>9}{'blank':>16}{'off-to-on':>16}{'':9}rules broken")
            print(f"  {'floor':22}" + "       ".join(f"{ms:9.1f}" for ms in floors_of(panel)))
            print(*pool.map(lambda args: report(build, *args), runs), sep="\n", flush=True)

    print("\nText, data and bss, in bytes")
    for module in (build.module, *sorted(build.kernel.glob("drivers/gpu/drm/panel/*.ko"))):
        print(f"  {module.stem:22}{size(module):9}")
    return True
