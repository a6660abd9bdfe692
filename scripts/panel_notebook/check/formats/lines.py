# SPDX-License-Identifier: GPL-2.0
"""A text file in blocks of whole lines."""
from pathlib import Path
from typing import Iterator

from ... import Failure
from ...text import reader
from ..wave import Notes

BLOCK_CHARACTERS = 1 << 22


def blocks(path: Path, notes: Notes) -> Iterator[str]:
    """Only the last block may lack its line's end."""
    with reader(path.open("rb")) as file:
        while text := file.read(BLOCK_CHARACTERS):
            rest = file.readline(BLOCK_CHARACTERS)
            if len(rest) == BLOCK_CHARACTERS:
                raise Failure("it has a line of millions of characters: export CSV or VCD")
            if (text + rest).endswith("\0"):
                notes["zeros"] = ("The file ends in bytes of zero, as one does that was not "
                                  "written to its end. What they replace is not judged.")
            block = (text + rest).lstrip("\N{BYTE ORDER MARK}").rstrip("\0\x1a")
            yield block.replace("\N{NO-BREAK SPACE}", " ")
