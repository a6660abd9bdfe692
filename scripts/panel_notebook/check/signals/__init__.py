# SPDX-License-Identifier: GPL-2.0
"""From one channel's samples to its edges, and what is in doubt. Nothing here knows a file."""
