# SPDX-License-Identifier: GPL-2.0
"""make survey: the notebook EDIDs of a checkout of linuxhw/EDID, through the driver."""
import os
import random
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from panel_notebook import Failure, edid
from panel_notebook.edid import Edid, Timing
from panel_notebook.panels import CLASSES

from . import OUTPUT, guest
from .board import Board
from .build import Build

FOLDER = OUTPUT / "survey"
SAMPLE, SEED, MIN_PERCENT = 100, 1, 99
MAX_WIDTH_MM = 420
PANEL_MAKERS = "AUO BOE CMN CPT CSO IVO LGD LPL NCP QDS SDC TMX".split()
# The core hands an override to the same code as the panel's own EDID.
EACH_AS_OVERRIDE = """
    load_panel; load_display; vboard any-size
    for at in $(cat /places); do
        mark ${at%:*}
        dd if=/edids of=/sys/kernel/debug/dri/0/$connector/edid_override status=none \\
            bs=${at#*:} skip=${at%:*} iflag=skip_bytes count=1 || continue
        reprobe; vboard timings
    done
"""
LIGHT = """
    load_panel; load_display; vboard any-size; reprobe; vboard timings
    if grep -q . /sys/class/drm/card0-*/modes; then set_mode RG16; client_stop; fi; sleep 2
"""


def notebooks(checkout: Path) -> dict[str, bytes]:
    """Digital, of a notebook's width, and by a maker of panels or without VGA's old modes."""
    found = {}
    for path in sorted(checkout.glob("Digital/*/*/*")):
        with suppress(Failure):
            data = edid.parse(path.read_bytes()[:4096], str(path))
            if 0 < data[21] * 10 <= MAX_WIDTH_MM and (
                    path.parent.name[:3] in PANEL_MAKERS or not any(data[35:37])):
                found[f"{path.parent.name}-{path.name}"] = data
    if not found:
        raise Failure(f"EDIDS={checkout} is no checkout of linuxhw/EDID: it has no Digital/ with "
                      "a notebook's EDID")
    return found


def board_for(data: bytes) -> Board:
    is_edp = Edid(data).is_edp
    return Board(CLASSES["edp" if is_edp else "lvds"], ddc=not is_edp, edid=data)


def is_first_timing(data: bytes, args: tuple[str, ...]) -> bool:
    """args: those of the trace's "timings"."""
    first = next(Edid(data).modes(), None)
    return bool(first and first.timing == Timing(int(args[2]), *map(int, args[4:])))


def overridden(build: Build, edids: dict[str, bytes], name: str) -> list[str]:
    """Returns the names of those that gave their first timing."""
    places, blob = {}, b""
    for each, data in edids.items():
        places[len(blob)] = each
        blob += data
    files = {"edids": FOLDER / f"{name}.bin", "places": FOLDER / f"{name}.places"}
    files["edids"].write_bytes(blob)
    files["places"].write_text(" ".join(f"{at}:{len(edids[each])}" for at, each in places.items()))
    run = guest.boot(build, replace(board_for(blob), edid=b""), EACH_AS_OVERRIDE, FOLDER / name,
                     files=files, timeout=3600)
    events = run.trace.named("mark", "timings")
    return [places[int(mark.args[0])] for mark, event in zip(events, events[1:])
            if event.name == "timings" and is_first_timing(edids[places[int(mark.args[0])]],
                                                           event.args)]


def booted(build: Build, name: str, data: bytes) -> str:
    """With the EDID in the panel's EEPROM. A word in capitals marks a fault of the driver's."""
    run = guest.boot(build, board_for(data), LIGHT, FOLDER / "boots" / name,
                     kernel_args="mem=448M cma=128M")
    is_lit = bool(run.trace.rises(*run.board.stages))
    refusals = [line for line in run.messages if line.startswith("no mode")]
    if run.verdict.broken:
        return f"BROKE {', '.join(run.verdict.broken)}"
    if is_lit and is_first_timing(data, run.trace.named("timings")[0].args):
        return "lit with its first timing"
    if len(refusals) == 1 and not is_lit:
        return refusals[0]
    return "SILENTLY lit with another timing" if is_lit else "SILENTLY dark"


def main(kernel: str, checkout: str) -> bool:
    edids = notebooks(Path(checkout).expanduser())
    build = Build.of(kernel)
    build.make_guest()
    FOLDER.mkdir(parents=True, exist_ok=True)
    print(f"{len(edids)} notebook EDIDs, on Linux {build.release}", flush=True)

    shares = {link: {name: data for name, data in edids.items()
                     if Edid(data).is_edp == (link == "edp")} for link in ("edp", "lvds")}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        right = {name for names in pool.map(
            lambda link: overridden(build, shares[link], link) if shares[link] else [], shares)
            for name in names}
        print(f"{len(right)} give their first timing as an override", flush=True)

        groups = {"The others, booted": sorted(edids.keys() - right), "A sample, booted":
                  random.Random(SEED).sample(sorted(edids), min(SAMPLE, len(edids)))}
        is_sound = True
        for title, names in groups.items():
            results = dict(zip(names, pool.map(lambda name: booted(build, name, edids[name]),
                                               names)))
            print(f"{title}:", *(f"  {count:5} {result}" for result, count
                                 in Counter(results.values()).most_common()), sep="\n", flush=True)
            for name in (name for name in names if re.match("[A-Z]", results[name])):
                print(f"  See {os.path.relpath(FOLDER / 'boots' / name)}")
                is_sound = False
    return is_sound and len(right) * 100 >= len(edids) * MIN_PERCENT
