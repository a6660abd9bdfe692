# SPDX-License-Identifier: GPL-2.0
"""The drivers that must be there before the panel's can probe."""
import re

from ..adapt import pipeline
from ..adapt.tree import Node

# They go into a file that a shell script reads.
PLAIN = re.compile(r"[\w+,.-]+", re.ASCII)


def needed_by(node: Node, found: dict[Node, None]) -> None:
    """With their buses, and what each of those needs in turn."""
    groups = [group for group, _ in node.specifiers("pinctrl-0")]
    clocks = [clock for clock, _ in node.specifiers("clocks", "#clock-cells")]
    for other in (*node.lineage[1:-1], *pipeline.providers(node), *groups, *clocks):
        if other not in found and other.enabled:
            found[other] = None
            needed_by(other, found)


def aliases(panel: Node) -> list[str]:
    """As modprobe takes them. A driver on I2C or SPI may have only its bus's alias."""
    found: dict[Node, None] = {}
    needed_by(panel, found)
    return sorted({alias for node in found for name in node.compatibles if PLAIN.fullmatch(name)
                   for alias in (f"of:NT(null)C{name}", *(
                       f"{bus}:{name.rpartition(',')[2]}" for bus in ("i2c", "spi")
                       if node.parent and node.parent.stem.startswith(bus)))})
