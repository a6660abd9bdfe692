# SPDX-License-Identifier: GPL-2.0
"""panel-notebook adapt: from a board's device tree to one for a panel."""

BOARD_IS_UNFIT = 1
CHOICE_IS_MISSING = 2


class Unfit(Exception):
    """This board cannot take this panel. The message gives the cause and the remedy."""


class ChoiceMissing(Exception):
    """A choice is missing. The command lists what the board offers for it."""


class PwmMissing(ChoiceMissing):
    """All else is settled."""
