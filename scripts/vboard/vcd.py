# SPDX-License-Identifier: GPL-2.0
"""A trace as a Value Change Dump, with single bits only, as PulseView needs."""
from panel_notebook.trace import SIGNALS, Trace

BUSES = ("aux", "ddc")  # a transfer shows as a pulse
STEP_MS = 0.01


def render(trace: Trace) -> str:
    codes = {name: chr(ord("a") + index) for index, name in enumerate(SIGNALS + BUSES)}
    changes = [(0, name, trace.boot.get(name, False)) for name in codes]
    for event in trace.named(*codes):
        step = round(event.ms / STEP_MS)
        changes.append((step, event.name, event.high))
        if event.name in BUSES:
            changes.append((step + 1, event.name, False))

    lines = ["$timescale 10 us $end", "$scope module connector $end"]
    lines += [f"$var wire 1 {code} {name} $end" for name, code in codes.items()]
    lines += ["$upscope $end", "$enddefinitions $end"]
    now = -1
    for step, name, high in sorted(changes, key=lambda change: change[0]):
        if step != now:
            lines.append(f"#{step}")
            now = step
        lines.append(f"{int(high)}{codes[name]}")
    return "\n".join([*lines, f"#{now + 1000}", ""])
