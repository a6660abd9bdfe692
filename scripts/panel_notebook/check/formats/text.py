# SPDX-License-Identifier: GPL-2.0
"""Opening a text file, whatever saved it."""
import codecs
from pathlib import Path
from typing import Iterator, TextIO

from ... import Failure
from ..wave import Notes

HEAD_BYTES = 1 << 16
BLOCK_CHARACTERS = 1 << 22
MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
         (codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"),
         (codecs.BOM_UTF16_BE, "utf-16"))


def encoding_of(head: bytes) -> str:
    for mark, encoding in MARKS:
        if head.startswith(mark):
            return encoding
    if head[1::2].count(0) > len(head) / 3 > head[::2].count(0):
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 3 > head[1::2].count(0):
        return "utf-16-be"
    if b"\0" in head.rstrip(b"\0"):
        raise Failure("it is neither text nor a sigrok session: export CSV or VCD, or convert it "
                      "with 'sigrok-cli -i FILE -o FILE.sr'")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # The figures are the same in every code page; only names may differ.
        return "cp1252"
    return "utf-8"


def open_text(path: Path) -> TextIO:
    with path.open("rb") as file:
        encoding = encoding_of(file.read(HEAD_BYTES))
    return path.open(encoding=encoding, errors="replace")


def blocks(path: Path, notes: Notes) -> Iterator[str]:
    """Whole lines; only the last block may lack its line's end."""
    with open_text(path) as file:
        while text := file.read(BLOCK_CHARACTERS):
            rest = file.readline(BLOCK_CHARACTERS)
            if len(rest) == BLOCK_CHARACTERS:
                raise Failure("it has a line of millions of characters: export CSV or VCD")
            if (text + rest).endswith("\0"):
                notes["zeros"] = ("The file ends in bytes of zero, as one does that was not "
                                  "written to its end. What they replace is not judged.")
            yield (text + rest).rstrip("\0\x1a").replace("\N{NO-BREAK SPACE}", " ")
