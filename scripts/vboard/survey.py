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
from typing import Iterable

from panel_notebook import Failure, edid_file
from panel_notebook.edid import MAX_REFRESH_HZ, Edid, Timing
from panel_notebook.panels import CLASSES
from panel_notebook.trace import Event

from . import OUTPUT, guest
from .board import Board
from .build import Build

FOLDER = OUTPUT / "survey"
SAMPLE, SEED, MIN_PERCENT = 100, 1, 99
MAX_WIDTH_MM = 420
TWO_LANES_BITS_A_SECOND = 2 * 2_160_000_000
PANEL_MAKERS = "AUO BOE CMN CPT CSO IVO LGD LPL NCP QDS SDC TMX".split()
# The core hands an override to the same code as the panel's own EDID.
EACH_AS_OVERRIDE = """
    load_panel; load_display; vboard any-size
    for at in $(cat /places); do
        mark ${at%:*}
        dd if=/edids of=/sys/kernel/debug/dri/0/$connector/edid_override status=none \\
            bs=${at#*:} skip=${at%:*} iflag=skip_bytes count=1 || continue
        reprobe; vboard timings info
    done
"""
LIGHT = """
    load_panel; load_display; vboard any-size; reprobe; vboard timings
    if grep -q . /sys/class/drm/card0-*/modes; then set_mode RG16; client_stop; fi; sleep 2
"""
Offer = tuple[Timing, int]  # the preferred mode, and the bits a colour


def notebooks(checkout: Path) -> dict[str, bytes]:
    """Digital, of a notebook's width, and by a maker of panels or without VGA's old modes."""
    found = {}
    for path in sorted(checkout.glob("Digital/*/*/*")):
        with suppress(Failure):
            # Each begins with rows of hex. The command's own search would take minutes for all.
            rows = re.findall(r"(?m)^(?:[0-9a-f]{2} ){15}[0-9a-f]{2}$", path.read_text("latin-1"))
            data = edid_file.parse(bytes.fromhex("".join(rows)), str(path))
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


def timing_of(event: Event) -> Timing:
    """event: the trace's "timings"."""
    return Timing(int(event.args[2]), *map(int, event.args[4:]))


def is_preferred(data: bytes, timing: Timing) -> bool:
    """By the command's parser. The core rounds a clock to that of a CTA mode."""
    mode = Edid(data).preferred
    return bool(mode and mode.timing[1:] == timing[1:] and abs(mode.timing.hz - timing.hz) < 10_000)


def on_two_lanes(timing: Timing, bpc: int) -> str:
    if not timing.hactive:
        return "get no mode"
    if timing.hz * 3 * bpc <= TWO_LANES_BITS_A_SECOND:
        return "get a mode that they carry"
    if timing.refresh_hz > MAX_REFRESH_HZ:
        return "list no timing at 50 to 75 Hz"
    if timing.hz * 3 * 6 <= TWO_LANES_BITS_A_SECOND:
        return "fit only at a lower depth than their own, which the source may choose"
    return "have too much blanking"


def overridden(build: Build, edids: dict[str, bytes], name: str) -> dict[str, Offer]:
    """By each one's name. Those that the core refuses as an override are left out."""
    places, blob = {}, b""
    for each, data in edids.items():
        places[len(blob)] = each
        blob += data
    files = {"edids": FOLDER / f"{name}.bin", "places": FOLDER / f"{name}.places"}
    files["edids"].write_bytes(blob)
    files["places"].write_text(" ".join(f"{at}:{len(edids[each])}" for at, each in places.items()))
    run = guest.boot(build, replace(board_for(blob), edid=b""), EACH_AS_OVERRIDE, FOLDER / name,
                     files=files, timeout=3600)
    events = run.trace.named("mark", "timings", "info")
    return {places[int(mark.args[0])]: (timing_of(event), int(info.args[0]))
            for mark, event, info in zip(events, events[1:], events[2:]) if event.name == "timings"}


def count(results: Iterable[str]) -> None:
    print(*(f"  {number:5} {result}" for result, number in Counter(results).most_common()),
          sep="\n", flush=True)


def booted(build: Build, name: str, data: bytes) -> str:
    """With the EDID in the panel's EEPROM. A word in capitals marks a fault of the driver's."""
    run = guest.boot(build, board_for(data), LIGHT, FOLDER / "boots" / name,
                     kernel_args="mem=448M cma=128M")
    is_lit = bool(run.trace.rises(*run.board.stages))
    refusals = [line for line in run.messages if line.startswith("no mode")]
    if run.verdict.broken:
        return f"BROKE {', '.join(run.verdict.broken)}"
    if is_lit and is_preferred(data, timing_of(run.trace.named("timings")[0])):
        return "lit with the command's mode"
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
        offers = {name: offer for found in pool.map(
            lambda link: overridden(build, shares[link], link) if shares[link] else {}, shares)
            for name, offer in found.items()}
        right = {name for name, (timing, _) in offers.items() if is_preferred(edids[name], timing)}
        print(f"{len(right)} get the command's mode as an override")

        small = [name for name, data in shares["edp"].items() if (mode := Edid(data).preferred)
                 and mode.timing.hactive <= 1920 and mode.timing.vactive <= 1080]
        print(f"{len(small)} are on eDP, at 1920x1080 or under. With two lanes at 2.7 Gbit/s:")
        count(on_two_lanes(*offers[name]) if name in offers else "are refused as an override"
              for name in small)

        groups = {"The others, booted": sorted(edids.keys() - right), "A sample, booted":
                  random.Random(SEED).sample(sorted(edids), min(SAMPLE, len(edids)))}
        is_sound = True
        for title, names in groups.items():
            results = dict(zip(names, pool.map(lambda name: booted(build, name, edids[name]),
                                               names)))
            print(f"{title}:")
            count(results.values())
            for name in (name for name in names if re.match("[A-Z]", results[name])):
                print(f"  See {os.path.relpath(FOLDER / 'boots' / name)}")
                is_sound = False
    return is_sound and len(right) * 100 >= len(edids) * MIN_PERCENT
