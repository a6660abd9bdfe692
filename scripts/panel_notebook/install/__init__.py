# SPDX-License-Identifier: GPL-2.0
"""panel-notebook install and uninstall: having the bootloader load an adapted tree, for good."""

# Paths are relative to the system's root.
SAVED_CHOICE = "etc/panel-notebook.json"
TREE_NAME = "panel-notebook.dtb"


class UnknownBootloader(Exception):
    """Nothing is changed. The message says what was found."""
