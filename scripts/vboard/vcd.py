# SPDX-License-Identifier: GPL-2.0
"""A trace as a Value Change Dump, with single bits only, as PulseView needs."""
from typing import Iterator

from panel_notebook.trace import SIGNALS, Trace

BUSES = ("aux", "ddc")  # a transfer shows as a pulse
STEPS_A_MS = 1000
TAIL_MS = 10
# Beyond this many pulses, a stretch of PWM is drawn as high.
MAX_PULSES = 5000


def pwm_edges(trace: Trace, end_ms: float) -> Iterator[tuple[float, bool]]:
    """As on most controllers, a new duty waits for the period to end, and a stop does not."""
    events = trace.named("pwm")
    now = 0.0
    for event, until in zip(events, [event.ms for event in events[1:]] + [end_ms]):
        high, period = (int(ns) / 1e6 for ns in event.args)
        now = max(now, event.ms) if high else event.ms
        if not 0 < high < period or (until - now) / period > MAX_PULSES:
            yield now, bool(high)
            continue
        while now < until:
            yield now, True
            yield min(now + high, until), False
            now += period


def render(trace: Trace) -> str:
    codes = {name: chr(ord("a") + index) for index, name in enumerate(SIGNALS + BUSES)}
    end_ms = max((event.ms for event in trace.events), default=0) + TAIL_MS
    changes = [(0, name, trace.boot.get(name, False)) for name in codes]
    changes += [(round(ms * STEPS_A_MS), "pwm", high) for ms, high in pwm_edges(trace, end_ms)]
    for event in trace.named(*codes.keys() - {"pwm"}):
        step = round(event.ms * STEPS_A_MS)
        changes.append((step, event.name, event.high))
        if event.name in BUSES:
            changes.append((step + 1, event.name, False))

    lines = ["$timescale 1 us $end", "$scope module connector $end"]
    lines += [f"$var wire 1 {code} {name} $end" for name, code in codes.items()]
    lines += ["$upscope $end", "$enddefinitions $end"]
    now = -1
    for step, name, high in sorted(changes, key=lambda change: change[0]):
        if step != now:
            lines.append(f"#{step}")
            now = step
        lines.append(f"{int(high)}{codes[name]}")
    return "\n".join([*lines, f"#{max(now, round(end_ms * STEPS_A_MS)) + 1}", ""])
