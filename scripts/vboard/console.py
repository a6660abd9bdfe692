# SPDX-License-Identifier: GPL-2.0
"""The connector's trace, read from the guest's log."""
import re

from panel_notebook.trace import SIGNALS, Event, Trace


def read_trace(log: str, off_at_boot: bool = False) -> Trace:
    """Adds "vdd": the rail and the enable line, which cuts it, both high."""
    boot = dict.fromkeys(SIGNALS + ("rail", "enable"), False)
    events = []
    for ns, text in re.findall(r"vboard: (\d+) (.*)", log):
        name, *args = text.split()
        if name == "boot":
            boot[args[0]] = args[1] != "0"
        else:
            events.append(Event(int(ns) / 1e6, name, tuple(args)))

    boot["vdd"] = boot["rail"] and boot["enable"]
    level = dict(boot)
    trace = Trace(boot, [])
    for event in events:
        trace.events.append(event)
        if event.name in ("rail", "enable"):
            level[event.name] = event.high
            if level["vdd"] != (level["rail"] and level["enable"]):
                level["vdd"] = not level["vdd"]
                trace.events.append(Event(event.ms, "vdd", (str(int(level["vdd"])),)))

    # Firmware may have switched VDD off just before the driver came.
    if off_at_boot:
        trace.vdd_off_since = 0
    elif trace.marks("probe"):
        trace.vdd_off_since = trace.marks("probe")[0]
    return trace
