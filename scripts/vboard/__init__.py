# SPDX-License-Identifier: GPL-2.0
"""The host side of the virtual board: build, boot, and hand the trace to the judge."""
from pathlib import Path

from panel_notebook import Failure

TOP = Path(__file__).resolve().parents[2]
OUTPUT = TOP / "build"


class Unavailable(Failure):
    """Something that cannot be had on this machine."""
