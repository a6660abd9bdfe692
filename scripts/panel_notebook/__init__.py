# SPDX-License-Identifier: GPL-2.0
"""The panel-notebook command's library: the datasheets, a judge, captures and device trees."""


class Failure(Exception):
    """An error whose message is all that the user needs."""


class Missing(Failure):
    """A file or a program that the work needs is not there, so a later try may succeed."""


def printable(text: str) -> str:
    """Text from a user's file, with nothing that a terminal or an XML parser would act on."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
