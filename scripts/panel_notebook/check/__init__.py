# SPDX-License-Identifier: GPL-2.0
"""panel-notebook check: judging a logic analyser's or a scope's capture."""
