# SPDX-License-Identifier: GPL-2.0
"""Users' text files, whatever saved them."""
import io
from math import inf
from typing import BinaryIO, TextIO

import charset_normalizer

HEAD_BYTES = 1 << 16
# Figures are the same in every code page, so one stands for them all.
ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]


def reader(file: BinaryIO) -> TextIO:
    """The text may begin with a byte order mark."""
    # A file that was not written to its end has zeros there, and a character has up to 4 bytes.
    head = file.read(HEAD_BYTES).rstrip(b"\0")
    # Rows of figures are no prose, and the library's own threshold would reject them as a mess.
    found = charset_normalizer.from_bytes(head[:len(head) // 4 * 4], threshold=inf,
                                          cp_isolation=ENCODINGS).best()
    file.seek(0)
    return io.TextIOWrapper(file, found.encoding if found else "utf_8", errors="replace")
