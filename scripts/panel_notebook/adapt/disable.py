# SPDX-License-Identifier: GPL-2.0
"""--disable: giving up a device that holds what the panel needs, and saying what is then lost."""
import re
import shlex
from typing import Sequence

from .. import Failure
from .plan import Plan
from .tree import Node, Tree

# By the words in a node's name or its compatibles. The first that matches counts.
KINDS = {"regulator": "the supply", "backlight": "the backlight", "hdmi": "the HDMI output",
         "dsi": "the DSI output", "ethernet|[eg]mac|fec": "the Ethernet port",
         "mmc|sdhci|usdhc": "the SD card, eMMC or Wi-Fi", "serial|uart": "the serial port",
         "pcie": "the PCIe slot", "usb": "the USB port", "spi": "the SPI bus", "i2c": "the I2C bus",
         "i2s|sai|spdif|sound|audio": "the sound device", "leds?": "the LED",
         "keys?|buttons?": "the key", "touchscreen": "the touchscreen", "fan": "the fan",
         "panel": "the panel", "pwm": "the PWM", "gpio-hog": "the line's fixed level"}
MAX_NAMED = 4


def dependants(node: Node) -> list[Node]:
    """The enabled devices on its bus, those that it supplies or dims, and theirs in turn."""
    users: dict[Node | None, list[Node]] = {}
    for other in node.tree.nodes:
        for name in other.properties:
            if name.endswith("-supply") or name in ("pwms", "backlight"):
                users.setdefault(other.follow(name), []).append(other)

    gone, waiting = {node: None}, [node]
    while waiting:
        lost = waiting.pop(0)
        for other in (*lost.children, *users.get(lost, ())):
            if other not in gone and other.enabled:
                gone[other] = None
                waiting.append(other)
    return [other for other in gone if other is not node and other.compatibles]


def loss(node: Node) -> str:
    owner = next((above for above in node.lineage if above.compatibles), node)
    words = "gpio-hog" if "gpio-hog" in node else " ".join([node.stem, *owner.compatibles])
    kind = next((kind for pattern, kind in KINDS.items() if re.search(rf"\b({pattern})\b", words)),
                "the device")
    names = [other.name for other in dependants(node)]
    if len(names) > MAX_NAMED:
        names[MAX_NAMED - 1:] = [f"{len(names) - MAX_NAMED + 1} more"]
    return f"{kind} at {node}" + (f", and with it {', '.join(names)}" if names else "")


def why_vital(node: Node) -> str:
    """Empty unless the board would not run without it."""
    if not node.is_on_a_wire and any(node in group.lineage
                                     for group, _ in node.specifiers("pinctrl-0")):
        return "every device needs that controller"
    if any(other.stem in ("cpu", "memory") for other in (node, *node.children, *dependants(node))):
        return "the CPUs need that device"
    return ""


def remedy(node: Node) -> str:
    if why := why_vital(node):
        return f"change {node.short_name} with --overlay, as {why}"
    return f"say --disable {shlex.quote(node.short_name)}, and lose {loss(node)}"


def apply(plan: Plan, tree: Tree, names: Sequence[str]) -> list[Node]:
    nodes = [tree.find(name, "--disable") for name in names]
    for node in nodes:
        if node.enabled and (why := why_vital(node)):
            raise Failure(f"--disable: the board cannot do without {node}, as {why}")
        if node.okay:
            if node.enabled:
                plan.note(f"--disable gives up {loss(node)}.")
            plan.set(node, "status", "disabled", "--disable says so")
    return nodes


def refuse_needed(nodes: list[Node], needed: list[Node]) -> None:
    for node in nodes:
        if node in needed or node.okay:
            raise Failure(f"--disable: the panel needs {node}; drop that option")
