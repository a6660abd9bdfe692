# SPDX-License-Identifier: GPL-2.0
"""What differs by SoC. The manual says which families ran, and which a language model only read."""
