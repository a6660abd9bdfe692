# SPDX-License-Identifier: GPL-2.0
"""The drivers that must be there before the panel's can probe."""
import re

from ..adapt import pipeline
from ..adapt.tree import Node

# They go into a file that a shell script reads.
PLAIN = re.compile(r"[\w+,.-]+", re.ASCII)


def aliases(panel: Node) -> list[str]:
    """As modprobe takes them. A driver on I2C or SPI may have only its bus's alias."""
    found = [node for node in pipeline.needs(panel)[1:] if node.parent and node.enabled]
    return sorted({alias for node in found for name in node.compatibles if PLAIN.fullmatch(name)
                   for alias in (f"of:NT(null)C{name}", *(
                       f"{bus}:{name.rpartition(',')[2]}" for bus in ("i2c", "spi")
                       if node.parent and node.parent.stem.startswith(bus)))})
