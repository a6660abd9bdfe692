# SPDX-License-Identifier: GPL-2.0
"""make manual: writes the tables in display-drivers.md, and the manual's drawings."""
import re

from panel_notebook.sources import SOURCES

from . import TOP, labelled_sequence, pictures

PAGE = TOP / "Documentation/display-drivers.md"
PICTURES = TOP / "Documentation/first-light.svg"
SEQUENCE = TOP / "Documentation/datasheet.svg"
TABLE = re.compile(r"(<!-- make manual: (LVDS|eDP) -->\n)(?:\|.*\n)*")
HEAD = ("| Source (where to read) | Tried | Its tree needs | What it cannot keep, and other quirks "
        "|\n| --- | --- | --- | --- |\n")


def generated() -> str:
    return TABLE.sub(lambda found: found[1] + HEAD + "".join(
        f"{source.row}\n" for source in SOURCES if source.edp == (found[2] == "eDP")),
        PAGE.read_text())


if __name__ == "__main__":
    PAGE.write_text(generated())
    PICTURES.write_text(pictures.drawing())
    SEQUENCE.write_text(labelled_sequence.drawing())
