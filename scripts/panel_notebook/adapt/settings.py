# SPDX-License-Identifier: GPL-2.0
"""--set: the binding's properties that are not wires."""
import re

from .. import Failure, figures
from ..datasheets import Panel
from ..panels import CLASSES
from .choices import FLAGS, WORDS, Settings
from .description import mappings_of
from .parallel import FORMATS
from .plan import Plan, Value
from .tree import Node, Tree

REASON = "--set gives it"


def number(name: str, text: str, panel: Panel) -> int:
    value = int(text) if re.fullmatch("[0-9]{1,10}", text) else -1
    # A class's range is a guess from its EDID, which the user may overrule.
    clocks = CLASSES[panel.name] if panel.is_class else panel
    legal, allowed = {
        "rotation": (value in (0, 90, 180, 270), "0, 90, 180 or 270"),
        "pixelclk-active": (value in (0, 1), "0 or 1"),
        "default-brightness": (0 <= value <= 255, "0 to 255"),
        "clock-frequency": (clocks.takes_clock(value),
                            "{:g} to {:g} MHz, written in Hz".format(*clocks.clock_mhz)),
        "hpd-reliable-delay-ms": (0 <= value <= 10_000, "0 to 10000"),
    }[name]
    if not legal:
        raise Failure(f"--set {name}={text}: {panel.label} takes {allowed}")
    return value


def value_of(tree: Tree, panel: Panel, name: str, text: str | None) -> Value:
    if name in figures.KINDS:
        return [figures.as_cells(figures.parse(name, text))]
    if name in (["data-mapping"] if panel.edp else ["no-hpd"]):
        raise Failure(f"--set {name}: {panel.label} is {panel.link}, which has no use for it")
    if name == "hpd-reliable-delay-ms" and not (panel.is_class and panel.edp):
        raise Failure(f"--set {name}: only the class edp takes it")
    if name == "panel-timing" and not (panel.is_class and panel.has_mode):
        raise Failure("--set panel-timing writes the timing of a class's --edid: give that")
    if name in FLAGS:
        if text is not None:
            raise Failure(f"--set {name} takes no value")
        return []
    if not text:
        raise Failure(f"--set {name} needs a value: write {name}=VALUE")

    words = mappings_of(panel) if name == "data-mapping" else tuple(FORMATS.values())
    if name in WORDS and text not in words:
        raise Failure(f"--set {name}={text}: choose from {', '.join(words)}")
    if name in (*WORDS, "label"):
        return text
    if name != "ddc-i2c-bus":
        return [(number(name, text, panel),)]
    bus = tree.find(text, f"--set {name}")
    if "i2c" not in " ".join([bus.name, *bus.compatibles]):
        raise Failure(f"--set {name}: {bus} is not an I2C bus")
    return [(bus,)]


def parse(tree: Tree, panel: Panel, settings: Settings) -> dict[str, Value]:
    return {name: value_of(tree, panel, name, text) for name, text in settings.items()
            if not (name in figures.KINDS and text == figures.TAKEN_BACK)}


def apply(plan: Plan, node: Node, settings: dict[str, Value], may_dim_itself: bool) -> None:
    for name, value in settings.items():
        plan.set(node, name, value, REASON)
    if "default-brightness" in settings and "pwms" not in node and (
            not may_dim_itself or "backlight" in node):
        raise Failure("--set default-brightness needs a PWM that the panel's driver runs")
    if "no-hpd" in settings:
        plan.delete(node, "hpd-gpios", "no-hpd overrules it")
