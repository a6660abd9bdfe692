# SPDX-License-Identifier: GPL-2.0
"""panel-notebook status: did it work, and if not, what to do."""
