# SPDX-License-Identifier: GPL-2.0
"""The nodes and devices through which video reaches the panel, by the running tree's links."""
import re
from pathlib import Path
from typing import Iterator

from .machine import Machine, read

# What hands video on, so that its port 0 is an input. A controller's may be another output.
RELAY = r"dsi|bridge|encoder|serializer|lvds|ldb|dp\b"


def owner(end: Path) -> Path:
    return next(node for node in end.parents if not re.fullmatch(r"ports?(@\w+)?", node.name))


def is_input(node: Path, end: Path) -> bool:
    return node.name.startswith("lvds-channel") or end.parent.name in ("port", "port@0")


def feeders(machine: Machine, node: Path) -> Iterator[Path]:
    for end in sorted([*node.glob("port*/endpoint*"), *node.glob("ports/port*/endpoint*")]):
        if is_input(node, end) and (remote := machine.follow(end, "remote-endpoint")):
            yield owner(remote)


def hops(machine: Machine, panel: Path) -> list[list[Path]]:
    """The enabled nodes at each distance from the panel, the nearest first."""
    found: list[list[Path]] = []
    seen, relays = {panel}, [panel]
    while hop := [feeder for feeder in dict.fromkeys(
            feeder for node in relays for feeder in feeders(machine, node))
            if feeder not in seen and machine.is_enabled(feeder)]:
        found.append(hop)
        seen.update(hop)
        relays = [node for node in hop if re.search(
            RELAY, f"{node.name} {read(node / 'compatible')}") or len(found) == 1]
    return found


def owner_of_device(node: Path) -> Path:
    """A channel of a device has none of its own."""
    return next((above for above in (node, *node.parents) if (above / "compatible").exists()), node)


def device_for(machine: Machine, node: Path) -> Path | None:
    return machine.device_of(owner_of_device(node))


def nodes(machine: Machine, panel: Path) -> list[Path]:
    """Of the devices that bring the panel its video, and of their PHYs."""
    found = [node for hop in hops(machine, panel) for node in hop]
    found += [phy for node in found if (phy := machine.follow(node, "phys"))]
    return list(dict.fromkeys(map(owner_of_device, found)))


def devices(machine: Machine, panel: Path) -> list[Path]:
    return list(filter(None, map(machine.device_of, nodes(machine, panel))))
