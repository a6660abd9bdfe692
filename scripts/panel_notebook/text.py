# SPDX-License-Identifier: GPL-2.0
"""Users' text files, whatever saved them."""
import io
from math import inf
from typing import BinaryIO, TextIO

import charset_normalizer

HEAD_BYTES = 1 << 16
WIDE = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
# Figures are the same in every code page, so one stands for them all.
CODE_PAGE = "cp1252"


def reader(file: BinaryIO) -> TextIO:
    """The text may begin with a byte order mark."""
    # A file that was not written to its end has zeros there.
    head = file.read(HEAD_BYTES).rstrip(b"\0")
    # The sample must end with a whole character. Figures in a wide encoding are full of zeros.
    sample, encodings = ((head[:len(head) // 4 * 4], WIDE) if 4 * head.count(0) > len(head) else
                         (head + file.readline(HEAD_BYTES), ["utf_8"]))
    # Rows of figures are no prose, and the library's own threshold would reject them as a mess.
    found = charset_normalizer.from_bytes(sample, threshold=inf, cp_isolation=encodings).best()
    file.seek(0)
    return io.TextIOWrapper(file, found.encoding if found else CODE_PAGE, errors="replace")
