# SPDX-License-Identifier: GPL-2.0
"""From a file to each channel's samples. Nothing here knows a panel."""
