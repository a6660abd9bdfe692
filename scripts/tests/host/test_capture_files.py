# SPDX-License-Identifier: GPL-2.0
"""Captures as instruments export them, and as people then save them."""
import os
import random
import re
import zipfile

import pytest

from captures import FORMATS, Recipe
from command import panel_notebook
from support import HAN02, cases
from vboard.build import run

RECIPE = Recipe(HAN02, {"bl_en+": 30}, step=0.25, analog={"vdd": (3.3, 4, 4)},
                only=("vdd", "video", "bl_en"))


def verdict(path, *options):
    """Without the times at which rules break, as each format has its own zero."""
    said = panel_notebook("check", path, "b156han02", *options)
    return said.status, re.sub(r"broken at \S+", "", said.out.partition("rule")[2].lower())


@pytest.fixture
def saved(tmp_path):
    def save(name, recipe=RECIPE):
        FORMATS[name](recipe.samples(), tmp_path / name)
        return tmp_path / name
    return save


@cases("name", {name: name for name in FORMATS})
def test_every_format_gives_the_same_table(saved, name):
    assert verdict(saved(name)) == verdict(saved("sigrok.sr"))
    assert verdict(saved(name))[0] == 1


@cases("form", {form: form for form in ("srzip", "vcd", "csv", "csv:label=channel",
                                        "csv:time=true:label=channel")})
def test_sigroks_own_exports_give_it_too(saved, tmp_path, form):
    session = saved("sigrok.sr", Recipe(HAN02, step=0.1))
    run("sigrok-cli", "-i", session, "-O", form, "-o", tmp_path / "export")
    assert verdict(tmp_path / "export") == verdict(session)


def test_a_row_of_units_may_have_gaps(saved):
    path = saved("tektronix.csv")
    expected = verdict(path)
    path.write_text(path.read_text().replace("bl_en\n", "bl_en\n,V,-,-\n"))
    assert verdict(path) == expected


def european(text):
    return text.replace(",", ";").replace(".", ",")


SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be-unmarked": lambda text: text.encode("utf-16-be"),
    "cp1252-title": lambda text: f"Prüfung, 25 °C\n\n{text}".encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "semicolons": lambda text: european(text).encode(),
    "tabs": lambda text: european(text).replace(";", "\t").encode(),
    "quoted": lambda text: re.sub(r"[^;\n]+", r'"\g<0>"', european(text)).replace(
        ";", ",").encode(),
    "empty-rows": lambda text: text.replace("\n", "\n,,,\n\n", 30).encode(),
    "upper-case": lambda text: text.upper().encode(),
    "ragged-end": lambda text: (text + text.splitlines()[-1][:-3]).encode(),
    "footer": lambda text: (text + "End of data\n").encode(),
}


@cases("name", {name: name for name in FORMATS if name.endswith("csv")},
       quick=["saleae.csv", "rigol.csv", "siglent.csv"])
def test_a_file_as_people_save_it_gives_the_same_table(saved, name):
    path = saved(name)
    text, expected = path.read_text(), verdict(path)
    for how, save in SAVINGS.items():
        # A comment is no row of a spreadsheet's.
        if not (name == "sigrok.csv" and how == "quoted"):
            path.write_bytes(save(text))
            assert verdict(path) == expected, how


def test_a_dump_as_people_save_it_gives_the_same_table(saved):
    path = saved("dump.vcd")
    text, expected = path.read_text(), verdict(path)
    for how in ("bom", "utf-16", "cp1252-title", "crlf"):
        path.write_bytes(SAVINGS[how](text))
        assert verdict(path) == expected, how


@cases("header, row", {
    "ms": ("Time (ms),VDD (V)", "{ms},{v}"),
    "microseconds-and-mv": ("t/µs;vdd [mV]", "{us};{mv}"),
    "another-unit": ("x-axis,vdd,current\nsecond,Volt,Ampere", "{s},{v},0.2"),
    "remarks": ("Time [s],vdd,note", "{s},{v},fine"),
    "spaces": ("time_ms  vdd", "{ms}  {v}"),
    "an-index": ("Sample rate: 4 kSa/s\nIndex,vdd", "{n},{v}"),
    "older-tektronix": ("Horizontal Units,s,,-0.0005,3.3,\nSource,vdd,,-0.00025,3.3,",
                        ",,,{s},{v},"),
})
def test_units_are_taken_from_the_header(saved, tmp_path, header, row):
    recipe = Recipe(HAN02, step=0.25, analog=RECIPE.analog, only=("vdd",))
    (tmp_path / "typed").write_text("\n".join([header, *(
        row.format(n=n, s=n / 4000, ms=n / 4, us=n * 250, v=volts, mv=float(volts) * 1000)
        for n, volts in recipe.samples().rows()), ""]))
    assert verdict(tmp_path / "typed") == verdict(saved("sigrok.sr", recipe))


ROWS = "0,1,0\n1,0,0\n2,1,1\n"


@cases("text, options, words", {
    "no-unit": ("Time,vdd,video\n" + ROWS, (), ("'Time'", "unit", "vdd, video")),
    "no-time": ("a,vdd,video\n" + ROWS * 2, (), ("sample rate", "a, vdd, video")),
    "no-signal": ("Time [s],CH1,CH2\n" + ROWS, (), ("--map", "CH1, CH2")),
    "twice": ("Time [s],Vdd,VDD\n" + ROWS, (), ("2 channels", "@1", "Vdd, VDD")),
    "no-such-channel": ("Time [s],CH1,CH2\n" + ROWS, ("--map", "vdd=CH3"), ("CH3", "CH1, CH2")),
    "mapped-twice": ("Time [s],A,B\n" + ROWS, ("--map", "vdd=A", "--map", "pwm=a"), ("twice",)),
    "no-such-signal": ("Time [s],A,B\n" + ROWS, ("--map", "vcc=A"), ("vcc", "bl_en")),
    "times-each": ("Time[s],vdd,Time[s],video\n0,1,0,0\n1,0,2,1\n", (), ("for each channel",)),
    "bad-first-row": ("Time [s],vdd,video\n0,n/a,0\n" + ROWS, (), ("line 2", "n/a")),
    "backwards": ("Time [s],vdd,video\n" + ROWS * 2, (), ("backwards",)),
    "a-word": ("Time [s],vdd,video\n" + ROWS + "3,high,1\n4,1,1\n", (), ("line 5", "high")),
    "out-of-range": ("Time [s],vdd,video\n" + ROWS + "3,9.9E+37,1\n", (), ("out of range",)),
    "prose": ("Dear reader,\nhello.\n", (), ("no rows of numbers",)),
    "empty": ("", (), ("empty",)),
    "binary": ("\0\1\2\0\0\3\4\5\6", (), ("neither text",)),
    "no-timescale": ("$var wire 1 ! vdd $end $enddefinitions $end #0 1!", (), ("unit", "vdd")),
    "cut-archive": ("PK\3\4", (), ("damaged",)),
})
def test_a_doubtful_file_gets_one_line_with_the_cause(tmp_path, text, options, words):
    (tmp_path / "in").write_text(text)
    panel_notebook("check", tmp_path / "in", "b156xw01", "--svg", tmp_path / "out.svg",
                   *options).assert_fails(2, *words)
    assert os.listdir(tmp_path) == ["in"]


def test_a_file_over_the_limit_is_refused_unread(saved, tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate((2 << 30) + 1)
    panel_notebook("check", tmp_path / "huge.csv", "b156xw01").assert_fails(2, "2 GiB")

    with zipfile.ZipFile(saved("sigrok.sr"), "a") as archive:
        archive.writestr("logic-1-12", "")
        archive.getinfo("logic-1-12").file_size = 8 << 30
    panel_notebook("check", tmp_path / "sigrok.sr", "b156xw01").assert_fails(2, "8 GiB")


def damage(data, rng):
    at = rng.randrange(len(data) if rng.random() < 0.5 else min(len(data), 250))
    junk = rng.choice([b"", b"\n", b",", b";", b"-", b"e999", b"nan", b'"', b"$end", b"#", b"\0",
                       b"0", b"1e-320", rng.randbytes(3), data[:rng.randrange(80)]])
    return data[:at] + junk + (data[at + rng.randrange(12):] if rng.random() < 0.9 else b"\n")


@pytest.mark.filterwarnings("error")
@cases("name", {name: name for name in FORMATS}, quick=["sigrok.sr", "dump.vcd", "saleae.csv"])
def test_a_damaged_file_gives_a_verdict_or_a_clear_error(saved, tmp_path, name):
    rng = random.Random(f"{os.environ.get('SEED') or 1} {name}")
    path = saved(name, Recipe(HAN02, step=2, pwm=(8, 0.5), analog=RECIPE.analog))
    whole, statuses = path.read_bytes(), set()
    members = {}
    if name.endswith(".sr"):
        with zipfile.ZipFile(path) as archive:
            members = {member: archive.read(member) for member in archive.namelist()}

    for round_ in range(300):
        path.write_bytes(damage(damage(whole, rng), rng))
        # Half the time, damage inside the archive, past its checksums.
        if members and round_ % 2:
            victim = rng.choice(["metadata", rng.choice(list(members))])
            with zipfile.ZipFile(path, "w") as archive:
                for member, data in members.items():
                    archive.writestr(member, damage(data, rng) if member == victim else data)
        said = panel_notebook("check", path, "b156han02",
                              *("--svg", tmp_path / "out.svg") * (round_ % 10 == 1))
        if said.status == 2:
            said.assert_fails(2)
        statuses.add(said.status)
    assert statuses >= {0, 2}
