# SPDX-License-Identifier: GPL-2.0
"""panel-notebook check: judge a capture against a datasheet.

formats/ turns the file into samples, and signals/ turns each channel's samples into edges.
reading.py joins those into a trace, and verdict.py keeps the judge's checks that the probes
bear out. advice.py says how to see more.
"""
