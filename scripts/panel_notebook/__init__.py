# SPDX-License-Identifier: GPL-2.0
"""The datasheets' limits, and a judge for what happens at a panel's connector."""


class Failure(Exception):
    """An error whose message is all that the user needs."""
