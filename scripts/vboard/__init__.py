# SPDX-License-Identifier: GPL-2.0
"""The host side of the virtual board: build, boot, and judge the trace."""
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
OUTPUT = TOP / "build"


class Failure(Exception):
    """An error whose message is all that the user needs."""


class Unavailable(Failure):
    """Something that cannot be had on this machine."""
