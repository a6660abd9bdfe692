# SPDX-License-Identifier: GPL-2.0
"""make bench: this driver beside mainline's, on the instruction-counted clock."""
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Iterator, NamedTuple

from panel_notebook import rules
from panel_notebook.datasheets import Panel
from panel_notebook.rule import Rule
from panel_notebook.trace import Trace

from . import OUTPUT, command_bench, guest, made_up, sheets
from .board import HPD_MS, Board, timing_node
from .build import Build, run

LISTED_EDP = "panel-edp-listed"
# A notebook's datasheet that has a figure for every property of LVDS.
SHEET = "N156HGE-LG1"


class Times(NamedTuple):
    light: float  # from cold: the modeset's start, or VDD's rise if sooner, to light
    blank: float  # the request to the modeset's end
    off_to_on: float  # dark to light, with unblank straight after blank


def floors_of(panel: Panel) -> Times:
    """The least that the datasheet allows or advises, with all three backlight pins wired."""
    minimum = panel.minimum
    to_video = HPD_MS + minimum(Rule.HPD_TO_VIDEO) if panel.edp else minimum(Rule.TO_VIDEO)
    light = to_video + max(
        minimum(Rule.TO_LIGHT), minimum(Rule.TO_BACKLIGHT, Rule.VLED_TO_PWM, Rule.PWM_TO_ENABLE))

    blank = minimum(Rule.TO_PWM_OFF, Rule.TO_VLED_OFF)
    if Rule.VLED_TO_VIDEO_OFF in panel.limits:
        blank += panel.vled_fall + minimum(Rule.VLED_TO_VIDEO_OFF)
    blank = max(blank, minimum(Rule.TO_VIDEO_OFF))
    blank += minimum(Rule.TO_VDD_OFF)
    return Times(light, blank, blank + minimum(Rule.VDD_OFF_TIME) + light)


def scenario(driver: str = "panel-notebook") -> str:
    return (f"load_panel {driver}; load_display; client_start; dpms_off; sleep 5; "
            "mark cold; dpms_on; mark cycle; dpms_cycle; client_stop; sleep 2")


def wake_scenario(driver: str = "panel-notebook", hooks: str = "") -> str:
    return f"load_panel {driver}; load_display; client_start; {hooks}suspend_for 30; client_stop"


def measure(trace: Trace, board: Board) -> Times:
    def first(times: list[float], after: float) -> float:
        return min(ms for ms in times if ms >= after)

    cold, cycle, blank = (trace.marks(mark)[0] for mark in ("cold", "cycle", "blank"))
    lit = trace.rises(*board.stages)
    dark = first(trace.falls(*board.stages), cycle)
    return Times(first(lit, cold) - trace.named("pclk", "vdd", after=cold)[0].ms,
                 trace.named("pclk", after=blank)[0].ms - blank,
                 first(lit, dark) - dark)


def bridges_time(trace: Trace) -> float:
    """On the cold panel: from a bridge's first AUX transfer, which starts training, to video."""
    cold = trace.marks("cold")[0]
    return trace.named("video", after=cold)[0].ms - trace.named("aux", after=cold)[0].ms


def make_listed_edp(build: Build, panels: list[Panel]) -> None:
    """Mainline's panel-edp with a line for each of these in its table, as a patch would add it.

    Those delays are the eDP datasheets' T3, T12 and T7.
    """
    lines = ""
    for edid in (panel.edid for panel in panels if panel.edp and not panel.is_class):
        maker, code = int.from_bytes(edid[8:10], "big"), int.from_bytes(edid[10:12], "little")
        letters = ", ".join(f"'@' + {maker >> shift & 31}" for shift in (10, 5, 0))
        lines += f'EDP_PANEL_ENTRY({letters}, {code}, &delay_200_500_e50, "ours"),\n'
    source = (build.source / "drivers/gpu/drm/panel/panel-edp.c").read_text()
    folder = build.folder / "peer"
    folder.mkdir(exist_ok=True)
    (folder / f"{LISTED_EDP}.c").write_text(source.replace("edp_panels[] = {\n",
                                                           f"edp_panels[] = {{\n{lines}"))
    (folder / "Kbuild").write_text(f"obj-m := {LISTED_EDP}.o\n")
    build.make("peer")


def peer(panel: Panel, driver: str, tuned: bool) -> Board:
    """Tuned, it has every delay that its regulator and pwm-backlight can supply."""
    driver = driver.removesuffix("-listed")
    board = Board(panel, external=True, aux_bus=driver == "panel-edp",
                  hpd="gpio" if driver == "panel-edp" else "unwired")
    described = (f"width-mm = <{panel.size_mm[0]}>; height-mm = <{panel.size_mm[1]}>; "
                 + timing_node(panel.timing))
    node = {"panel-edp": 'compatible = "edp-panel";',
            "panel-lvds": f'compatible = "panel-lvds"; data-mapping = "jeida-18"; {described}',
            "panel-dpi": f'compatible = "panel-dpi"; {described}'}[driver]
    overrides = f"&panel {{ {node} }};"

    if tuned:
        minimum = panel.minimum
        to_video = (0 if board.wiring.reads_hpd
                    else minimum(Rule.TO_VIDEO, Rule.TO_VIDEO_WITHOUT_HPD))
        # panel-edp waits by itself before the backlight.
        to_light = (minimum(Rule.PWM_TO_ENABLE) if driver == "panel-edp"
                    else max(minimum(Rule.TO_LIGHT), minimum(Rule.TO_BACKLIGHT)))
        overrides += (
            f"&vdd {{ off-on-delay-us = <{minimum(Rule.VDD_OFF_TIME) * 1000:.0f}>; "
            f"startup-delay-us = <{to_video * 1000:.0f}>; }};"
            f"&backlight {{ post-pwm-on-delay-ms = <{to_light:.0f}>; pwm-off-delay-ms = "
            f"<{minimum(Rule.TO_VIDEO_OFF, Rule.TO_PWM_OFF):.0f}>; }};")
    return replace(board, overrides=overrides)


def broken_rules(trace: Trace, board: Board) -> list[str]:
    # The order inside the backlight counts here, whoever made it. The off time
    # before the first power-up does not: no firmware ran.
    checks = [check for check in rules.Judge(board.panel, trace, board.wiring).checks
              if check.at > trace.rises("vdd")[0]]
    tightest = rules.Verdict(board.panel, board.wiring, checks).tightest
    return sorted(f"({rule})" if board.panel.is_class else check.limit.number or rule
                  for rule, check in tightest.items() if not check.kept)


def report(build: Build, board: Board, driver: str, label: str, panel: Panel | None = None) -> str:
    """panel: the one that is plugged in, if the board's tree does not describe it."""
    trace = traced(build, board, driver, scenario(driver),
                   f"{board.panel.name}-{label.rpartition(' ')[2]}")
    board = replace(board, panel=panel or board.panel)
    broken = broken_rules(trace, board)
    times, floors = measure(trace, board), floors_of(board.panel)
    cells = "".join(f"{ms:9.1f} ({ms / floor:4.2f})" for ms, floor in zip(times, floors))
    rushed = " (and so under the floor)" * any(map(float.__lt__, times, floors))
    return f"  {label:24}{cells}  {len(broken)} {' '.join(broken)}{rushed}"


def heading(title: str, panel: Panel) -> str:
    return (f"\n{title:26}{'light':>9}{'blank':>16}{'off-to-on':>16}{'':9}rules broken\n"
            f"  {'floor':24}" + "       ".join(f"{ms:9.1f}" for ms in floors_of(panel)))


def sheet_rows(build: Build) -> Iterator[str]:
    """One panel with its datasheet's figures, under its bare class, and under panel-lvds."""
    panel = sheets.panel(sheets.SHEETS[SHEET])
    yield heading(SHEET, panel)
    yield report(build, Board(panel, ddc=True), "panel-notebook", "its figures")
    yield report(build, Board(made_up.PANELS[panel.name], ddc=True), "panel-notebook",
                 "its bare class", panel)
    yield report(build, peer(panel, "panel-lvds", True), "panel-lvds", "panel-lvds, tuned")


def wake_report(build: Build, board: Board, driver: str, label: str) -> str:
    """From the CPU's waking to light.

    A display that resumes before the panel also does so before the RTC. Two of the peers do not
    power the panel at all then, so that column is this driver's alone.
    """
    cases = [(False, False), (True, False)]
    if driver == "panel-notebook":
        cases.append((True, True))

    cells, broken = "", set()
    for rtc, display_first in cases:
        trace = traced(build, replace(board, hooks_last=display_first, rtc_times_sleep=rtc), driver,
                       wake_scenario(driver, "" if display_first else "vboard hooks; "),
                       f"{board.panel.name}-wake-{rtc:d}{display_first:d}")
        ms = trace.rises(*board.stages)[-1] - trace.marks("awake")[0]
        cells += f"{ms:9.1f} ({ms / floors_of(board.panel).light:4.2f})"
        broken.update(broken_rules(trace, board))
    return f"  {label:24}{cells:48}  {len(broken)} {' '.join(sorted(broken))}"


def traced(build: Build, board: Board, driver: str, script: str, name: str) -> Trace:
    files = {}
    if driver == LISTED_EDP:
        files[f"lib/modules/{build.release}/panel-edp.ko"] = build.folder / f"peer/{driver}.ko"
    script = script.replace(LISTED_EDP, "panel-edp").replace("panel-dpi", "panel-simple")
    # panel-edp warns of each panel that it does not know.
    return guest.boot(build, board, script, OUTPUT / "bench" / name / driver, files=files,
                      may_warn=driver == "panel-edp").trace


def behind_bridge(build: Build, board: Board, driver: str) -> str:
    board = replace(board, source="sn65dsi86", on_bridge=("hpd",))
    trace = traced(build, board, driver, scenario(driver), "sn65dsi86")
    times = measure(trace, board)
    return f"{times.light:.1f} / {times.off_to_on:.1f} (its own: {bridges_time(trace):.1f})"


def load_to_light(build: Build, board: Board, driver: str) -> str:
    """As at a boot: the display driver waits for the panel, and a console follows at once."""
    script = (f"modprobe arcpgu; {'sleep 2; ' * board.off_at_boot}load_panel {driver}; "
              "until has_connector; do usleep 100; done; set_mode RG16")
    trace = traced(build, board, driver, script, f"load-{int(board.off_at_boot)}")
    return f"{trace.rises(*board.stages)[0] - trace.marks('probe')[0]:.1f}"


def ramp_to_video(build: Build, board: Board, driver: str) -> str:
    board = replace(board, overrides=board.overrides + "&vdd { startup-delay-us = <10000>; };")
    trace = traced(build, board, driver, scenario(driver), "ramp")
    return f"{trace.rises('video')[-1] - trace.rises('vdd')[-1]:.1f}"


def first_boot_rows(build: Build, panels: list[Panel]) -> Iterator[str]:
    for panel in panels:
        ours = Board(panel)
        driver = LISTED_EDP if panel.edp else "panel-lvds"
        theirs = peer(panel, driver, tuned=not panel.edp)
        rows = {
            "b156han02": [
                ("behind the SN65DSI86: light / off-to-on", behind_bridge, ""),
                ("module load to first light", load_to_light, ""),
                ("the same with off-at-boot, loaded at 2 s", load_to_light, "off-at-boot;")],
            "b156xw01": [("a declared 10 ms ramp: VDD to video", ramp_to_video, "")],
        }.get(panel.name, [])
        for title, figure, properties in rows:
            yield f"{panel.name}, {title}"
            for name, board in (("panel-notebook", ours), (driver, theirs)):
                yield f"  {name:24}{figure(build, replace(board, properties=properties), name)}"


def size(build: Build, module: os.PathLike[str]) -> int:
    """Text, data and bss."""
    return int(run(f"{build.arch.triplet}-size", str(module)).splitlines()[1].split()[3])


def main(kernel: str, panels: list[Panel]) -> bool:
    build = Build.of(kernel)
    build.make_guest()
    make_listed_edp(build, panels)
    print(f"Linux {build.release}, HZ={100 if build.has('HZ_100') else 250}, "
          f"HPD at {HPD_MS} ms. Times in ms (ratio to the floor).")

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for panel in panels:
            runs = [(Board(panel, ddc=panel.is_class and not panel.edp), "panel-notebook",
                     "panel-notebook")]
            peers = [*[LISTED_EDP] * panel.edp, "panel-edp" if panel.edp else "panel-lvds",
                     "panel-dpi"]
            # No table lists a class's panel.
            for driver in peers[-2:-1] if panel.is_class else peers:
                runs += [(peer(panel, driver, False), driver, f"{driver}, plain"),
                         (peer(panel, driver, True), driver, f"{driver}, tuned")]
            print(heading(panel.name, panel))
            print(*pool.map(lambda args: report(build, *args), runs), sep="\n", flush=True)

            if panel.name == "lvds":
                print(*sheet_rows(build), sep="\n", flush=True)
            if panel.is_class:
                continue
            tuned = [args for args in runs if not args[2].endswith("plain")]
            print(f"  {'wake to light':20}{'running clock':>13}{'RTC':>16}{'RTC, late':>16}")
            print(*pool.map(lambda args: wake_report(build, *args), tuned), sep="\n", flush=True)

    print("", *first_boot_rows(build, panels), sep="\n")

    print("\nText, data and bss, in bytes")
    for module in (build.module, *sorted(build.kernel.glob("drivers/gpu/drm/panel/*.ko"))):
        print(f"  {module.stem:24}{size(build, module):9}")

    if len(panels) > 1:
        print("\nThe command, on this machine", *command_bench.rows(build.source), sep="\n")
    return True
