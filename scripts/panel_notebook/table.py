# SPDX-License-Identifier: GPL-2.0
"""A verdict as text: a row for each rule, at its tightest."""
from .rules import Check, Verdict


def row(check: Check) -> str:
    limit = measured = margin = ""
    if check.unit:
        minimum, maximum = check.limit.minimum, check.limit.maximum
        limit = f">= {minimum:g}" if maximum is None else f"{minimum:g} to {maximum:g}"
        limit += f" {check.unit}"
        if check.value is None:
            measured = "order"
        else:
            measured, margin = f"{check.value:.2f}", f"{check.margin:+.2f}"
    return (f"  {check.limit.number:8}{check.rule:27}{limit:>19} {measured:>9} {margin:>9}"
            f"  {'TOO CLOSE TO TELL' if check.too_close else 'ok' if check.kept else 'BROKEN'}")


def render(verdict: Verdict) -> str:
    worst = verdict.tightest
    lines = [f"  {'':8}{'rule':27}{'limit':>19}{'measured':>10}{'margin':>10}"]
    for rule in dict.fromkeys(verdict.due + list(worst)):
        lines.append(row(worst[rule]) if rule in worst else f"  {'':8}{rule:66}  NOT SEEN")
    if verdict.wiring.external:
        lines.append(f"  {'':8}{'order inside the backlight':66}  pwm-backlight's, not judged")
    if verdict.panel.is_class:
        which = "that is not given " * bool(verdict.panel.given)
        lines.append(f"  Every limit {which}is assumed for the class. This panel's own may be "
                     "stricter.")
    return "\n".join(lines)
