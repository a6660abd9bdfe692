# SPDX-License-Identifier: GPL-2.0
"""Running panel-notebook in this process, and reading what it says."""
import io
import re
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from typing import NamedTuple

from devicetree import Tree, differences
from panel_notebook import cli
from vboard.build import run

# The tests run the command thousands of times.
cli.parser = cache(cli.parser)


class Said(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def changes(self):
        """Each (path, name) that adapt says it changed."""
        found, node = set(), None
        for line in self.out.partition("Changes:")[2].partition("\n\n")[0].splitlines():
            if line.startswith("  /"):
                node = line.strip()
            elif match := re.match(r" {4}(?:/delete-\w+/ )?(?:\w+: )?([^ ;}]+)", line):
                found.add((node, match[1]))
        return found

    @property
    def announced(self):
        return {rule for line in re.findall(r"(?m)^    Breaks: (.*)", self.out)
                for rule in line.split("; ")}

    @property
    def unsettled(self):
        """What follows the report's opening, and a class's dangers."""
        first = self.out.split("\n\n")[1 + ("\nNo EDID tells these" in self.out)]
        return " ".join(first.split()) if first.startswith("Not settled:") else ""

    @property
    def prose(self):
        return " ".join(self.out.split())

    def assert_fails(self, status, *words):
        """With one line, and nothing else."""
        assert (self.status, self.out, self.err.count("\n")) == (status, "", 1), self
        assert all(word in self.err for word in words), self.err

    def assert_asks(self, *words):
        """For a missing choice: with what the board offers, and a command to complete."""
        assert (self.status, self.out) == (2, ""), self
        assert self.err.splitlines()[-1].startswith("  panel-notebook adapt "), self.err
        assert all(word in self.err for word in words), self.err


def panel_notebook(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = cli.main([str(argument) for argument in arguments])
    return Said(status, out.getvalue(), err.getvalue())


def adapt_text(folder, text, panel, *options, flags=()):
    """Returns what adapt said of this source, and the result, which differs only where it said."""
    dtb, out = folder / "in.dtb", folder / "out.dtb"
    run("dtc", "-q", *flags, "-o", dtb, "-", stdin=text)
    out.unlink(missing_ok=True)
    said = panel_notebook("adapt", dtb, panel, "-o", out, *options)
    if said.status:
        assert not out.exists()
        return said, None
    assert differences(Tree(dtb), Tree(out)) == said.changes
    return said, Tree(out)


def rows_of(table):
    """Each rule's verdict, from the table that check and the demo print."""
    found = re.findall(r"(?m)^  .{8}(\S.*?)(?: {2,}.*?)?  (ok|BROKEN|TOO CLOSE|NOT SEEN)", table)
    return {rule[:27].strip(): verdict for rule, verdict in found}


def figures_of(table):
    """Each rule's measured figure, from the same table."""
    found = re.findall(r"(?m)^  .{8}(.{27}).{19} +(-?[\d.]+) +[-+][\d.]+  [A-Zo]", table)
    return {rule.strip(): float(value) for rule, value in found}


def steps_of(table):
    """Each step that check advises under its table, with the rules that wait for it."""
    found = re.findall(r"(?ms)^- (.*?)\.\n    For: (.*?)\.$", table)
    return {" ".join(step.split()): " ".join(rules.split()).split("; ") for step, rules in found}


def having(rows, verdict):
    return {rule for rule, found in rows.items() if found == verdict}
