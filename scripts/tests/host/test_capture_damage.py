# SPDX-License-Identifier: GPL-2.0
"""No part of a capture is dropped or shifted in silence. SEED=N varies the damage.

Damage that leaves a well-formed capture, such as a lost row of changes, is beyond any reader.
"""
import os
import random
import re
import zipfile

from captures import FORMATS, Recipe
from command import panel_notebook, rows_of
from support import XW03, cases

# One is broken early, and one by the last edge that a rule looks at.
BROKEN = [Recipe(XW03, waits, step=2, pwm=(8, 1), analog=analog,
                 only=("vdd", "video", "vled", "bl_en"))
          for waits, analog in (({"vled+": 100}, {}), ({"vdd-": 90}, {"vled": (12.5, 0, 0)}))]


def in_rows(change):
    def damage(lines, rng):
        first = next(n for n, line in enumerate(lines) if re.fullmatch(r"[-+\d.,eE]+", line))
        return change(lines[:first], lines[first:], rng)
    return damage


def without_a_cell(line, rng):
    cells = line.rstrip(",").split(",")
    del cells[rng.randrange(len(cells))]
    return ",".join(cells)


def in_a_row(change):
    def damage(top, rows, rng):
        at = rng.randrange(len(rows) - 1)
        return "\n".join([*top, *rows[:at], change(rows[at], rng), *rows[at + 1:], ""])
    return in_rows(damage)


def heading_lost(top, rows, rng):
    return "\n".join([*(re.sub(rf"{rng.choice(['vdd', 'video', 'vled'])}, ?", "", line)
                        for line in top), *rows, ""])


def cut_inside_a_row(top, rows, rng):
    *kept, last = rows[:rng.randrange(3, len(rows))]
    return "\n".join([*top, *kept, last[:rng.randrange(1, last.rstrip(",").rindex(",") + 2)]])


def tail_of_zeros(lines, rng):
    text = "\n".join(lines)
    return text[:rng.randrange(len(text) // 2, len(text))] + "\0" * 99


def at_a_line(text):
    def damage(lines, rng):
        at = rng.randrange(lines.index("$enddefinitions $end") + 2, len(lines))
        return "\n".join([*lines[:at], text, *lines[at:], ""])
    return damage


OF_CSV = {
    "a heading is lost": in_rows(heading_lost),
    "row numbers": in_rows(lambda top, rows, rng: "\n".join(
        [*top, *(f"{n},{row}" for n, row in enumerate(rows)), ""])),
    "decimal commas": in_rows(lambda top, rows, rng: "\n".join(
        [*top, *(row.replace(".", ",") for row in rows), ""])),
    "a cell is lost": in_a_row(without_a_cell),
    "a cell is added": in_a_row(lambda row, rng: row.replace(",", ",0,", 1)),
    "a word": in_a_row(lambda row, rng: row.replace(",", ",x", 1)),
    "no last line's end": lambda lines, rng: "\n".join(lines),
    "cut inside a row": in_rows(cut_inside_a_row),
    "a tail of zeros": tail_of_zeros,
}
OF_VCD = {
    "an open comment": at_a_line("$comment a mark"),
    "a variable is lost": lambda lines, rng: "\n".join(
        line for line in lines if not line.endswith(f" {rng.choice(['vdd', 'video'])} $end")),
    "a tail of zeros": tail_of_zeros,
}


def damaged_texts(path, rng):
    lines = path.read_text().splitlines()
    for kind, damage in (OF_VCD if path.suffix == ".vcd" else OF_CSV).items():
        path.write_text(damage(lines, rng))
        yield kind


def damaged_sessions(path, rng):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    lost = f"logic-1-{rng.randint(1, 10)}"
    with zipfile.ZipFile(path, "w") as archive:
        for name in members.keys() - {lost}:
            archive.writestr(name, members[name])
    yield f"{lost} is lost"


def notes_of(said):
    """The lines between the channels and the table."""
    return set(re.split(r"\n +rule +limit", said.out)[0].splitlines()[2:])


@cases("name", {name: name for name in FORMATS})
def test_a_damaged_copy_of_a_broken_capture_never_exits_0_without_a_word(tmp_path, name):
    rng, path = random.Random(f"{os.environ.get('SEED') or 1} {name}"), tmp_path / name
    for recipe in BROKEN * 4:
        FORMATS[name](recipe.samples(), path)
        whole = panel_notebook("check", path, "b156xw03")
        assert whole.status == 1
        for kind in (damaged_sessions if name.endswith(".sr") else damaged_texts)(path, rng):
            said = panel_notebook("check", path, "b156xw03")
            if said.status == 2:
                said.assert_fails(2)
            else:
                assert rows_of(said.out) == rows_of(whole.out) or (
                    notes_of(said) - notes_of(whole)), kind


@cases("last, status, words", {"whole": ("950,1.0,0.0,0.0", 1, "BROKEN"),
                               "cut": ("950,1.0,0.0,0", 0, "ends before line 7")})
def test_a_last_line_without_an_end_counts_if_it_is_whole(tmp_path, last, status, words):
    (tmp_path / "in").write_text("Time [ms],vdd,video,bl_en\n0,0.0,0.0,0.0\n100,1.0,0.0,0.0\n"
                                 f"150,1.0,1.0,0.0\n401,1.0,1.0,1.0\n900,1.0,1.0,0.0\n{last}")
    said = panel_notebook("check", tmp_path / "in", "b156xw03")
    assert said.status == status and words in said.out


# VDD falls 90 ms after video, where B156XW03 allows 50.
LEVELS = ["0,0,0"] * 10 + ["1,0,0"] * 4 + ["1,1,0"] * 30 + ["1,0,0"] * 9 + ["0,0,0"] * 9
TIMED = [f"{10 * n},{row}" for n, row in enumerate(LEVELS)]


def closed(*lines):
    return "".join(f"{line},\n" for line in lines)


@cases("text, maps, status, words", {
    "closed-rows-lack-a-heading": (closed("Time [ms],vdd,video", *TIMED), (), 2, "under 3 head"),
    "a-nan-hides-no-lost-heading": (
        "\n".join(["Time [ms],vdd,video", TIMED[0], "10,0,0,NaN", *TIMED[2:], ""]), (), 2,
        "under 3 headings"),
    "counted-by-the-user": ("\n".join(["Time [ms],vdd,video", *TIMED, ""]), ("--map", "bl_en=@3"),
                            1, "under 3 headings"),
    "a-closed-row-lacks-a-cell": (closed("Time [ms],vdd,video,CH3", *TIMED[:9], "90,0,0",
                                         *TIMED[10:]), (), 2, "line 11 has too few cells"),
    "a-closed-last-row-is-whole": (
        closed("Time [ms],vdd,video,CH3", *(f"{row}.25" for row in TIMED[:53]))
        + f"{TIMED[53]}.5,", (), 1, "BROKEN"),
    "empty-rows-are-time": ("\n".join(["Sample rate: 100 Hz", "vdd,video,bl_en", *LEVELS[:45],
                                       *[",,"] * 6, *LEVELS[51:], ""]), (), 2, "line 48 has an"),
})
def test_what_hides_behind_a_rows_last_separator(tmp_path, text, maps, status, words):
    (tmp_path / "in").write_text(text)
    said = panel_notebook("check", tmp_path / "in", "b156xw03", *maps)
    assert said.status == status and words in said.out + said.err
