# SPDX-License-Identifier: GPL-2.0
"""Captures as instruments export them, and as people then save them."""
import io
import os
import random
import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from captures import FORMATS, Recipe, Samples, session
from command import Said, figures_of, panel_notebook, rows_of
from panel_notebook.text import HEAD_BYTES, reader
from support import HAN02, cases
from vboard import TOP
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
                                        "csv:time=true:label=channel",
                                        "csv:time=true:dedup=true:label=channel")})
def test_sigroks_own_exports_give_it_too(saved, tmp_path, form):
    session = saved("sigrok.sr", Recipe(HAN02, step=0.1))
    run("sigrok-cli", "-i", session, "-O", form, "-o", tmp_path / "export")
    assert verdict(tmp_path / "export") == verdict(session)


@cases("hz, form", {
    "62.5-khz": (62_500, "label=channel"),
    "24-mhz-in-steps-of-41-ns": (24_000_000, "label=units"),
    "no-labels": (1500, "label=off"),
})
def test_sigroks_changes_keep_their_times_and_numeric_names(tmp_path, hz, form):
    ms = np.arange(round(0.05 * hz)) * 1000 / hz
    session(Samples(1000 / hz, {"0": ms >= 2, "1": ms >= 42}), tmp_path / "in.sr")
    run("sigrok-cli", "-i", tmp_path / "in.sr", "-O", f"csv:time=true:dedup=true:{form}", "-o",
        tmp_path / "out")
    said = panel_notebook("check", tmp_path / "out", "b156xw03", "--map=vdd=0", "--map=video=1")
    assert figures_of(said.out)["VDD to video"] == pytest.approx(40, abs=0.005)
    assert f"steps of {1e6 / hz:g} us" in said.out


def test_sigroks_evenly_spaced_changes_are_not_taken_for_its_samples(tmp_path):
    us = np.arange(50_001)  # the last sample is an edge too
    session(Samples(0.001, {"vdd": us >= 0, "pwm": us % 1000 < 500}), tmp_path / "in.sr", parts=1)
    run("sigrok-cli", "-i", tmp_path / "in.sr", "-O", "csv:time=true:dedup=true:label=channel",
        "-o", tmp_path / "out")
    said = panel_notebook("check", tmp_path / "out", "b156xw03")
    assert "steps of 1 us" in said.out
    assert figures_of(said.out)["PWM frequency"] == pytest.approx(1000, rel=0.002)


def typed(tmp_path, text, *options):
    (tmp_path / "typed").write_text(text)
    return panel_notebook("check", tmp_path / "typed", "b156xw03", *options)


@cases("header, per_ms", {
    "samples": ("Sample rate: 1 MHz\nSample", 1000),
    "index": ("Sample rate: 1 MHz\nIndex", 1000),
    "another-rate-stated": ("Sample rate: 1 GSa/s\nTime [ms]", 1),
})
def test_rows_take_their_times_from_their_column_and_not_from_a_rate(tmp_path, header, per_ms):
    rows = "".join(f"{ms * per_ms},{values}\n" for ms, values in (
        (0, "0,0"), (100, "1,0"), (150, "1,1"), (900, "1,1")))
    assert figures_of(typed(tmp_path, f"{header},vdd,video\n{rows}").out)["VDD to video"] == 50


@cases("start, form", {"five-digits": (2, ".4E"), "across-a-decade": (9.9985, ".4E"),
                       "four-decimals": (-0.001, ".4f"), "not-repeating": (0, ".6f")})
def test_rounded_times_are_spread_evenly_again(tmp_path, start, form):
    said = typed(tmp_path, "Time (s),pwm\n" + "".join(
        f"{start + n * 1.25e-6:{form}},{3.3 * (n % 32 < 16)}\n" for n in range(4000)))
    assert figures_of(said.out)["PWM frequency"] == pytest.approx(25_000, rel=0.002)


@cases("off", {"first": 0, "middle": 9, "last": 19})
def test_one_row_off_the_grid_does_not_set_the_sample_period(tmp_path, off):
    us = 4 * np.cumsum([0, *random.Random(1).sample(range(100, 500), 19)]).astype(float)
    us[off] += 0.113
    said = typed(tmp_path, "Time [us],pwm\n" + "".join(
        f"{at:.3f},{n % 2}\n" for n, at in enumerate(us)))
    assert "steps of 4 us" in said.out


def changes_of_a_lit_cycle(high_ms):
    """Video comes 20 ms too early. The PWM has 200 Hz, and the times are round."""
    rows = [(0, "0,0,0"), (100, "1,0,0"), (110, "1,1,0")]
    for ms in range(400, 1400, 5):
        rows += [(ms, "1,1,1"), (ms + high_ms, "1,1,0")]
    return [f"{ms / 1000:.6f},{levels}\n" for ms, levels in (*rows, (1700, "1,0,0"))]


@cases("rows", {"a-row-repeats": ["0.050000,0,0,0\n"], "none-does": []})
def test_quiet_times_in_a_file_of_changes_are_no_gaps(tmp_path, rows):
    first, *rest = changes_of_a_lit_cycle(2.5)
    said = typed(tmp_path, "".join(["Time [s],vdd,video,pwm\n", first, *rows, *rest]))
    assert rows_of(said.out)["VDD to video"] == "BROKEN" and "gap" not in said.out


def test_a_file_of_changes_may_begin_with_even_steps(tmp_path):
    said = typed(tmp_path, "".join(["Time [s],vdd,video,pwm\n", *changes_of_a_lit_cycle(2.5)[3:]]),
                 "--map=vled=none", "--map=bl_en=none")
    assert said.status == 0 and "gap" not in said.out


def test_one_analog_channel_that_never_repeats_is_no_file_of_changes(tmp_path):
    """A PWM that is far too fast, as a scope with much noise samples it each millisecond."""
    volts = [2.9, 0.3, -0.1, 3.2, -0.2, 0.2] * 50
    said = typed(tmp_path, "Time (s),pwm\n" + "".join(
        f"{n / 1000},{value}\n" for n, value in enumerate(volts)))
    assert rows_of(said.out).get("PWM frequency") != "ok"
    assert "pwm is left out, as it is undersampled" in said.out + said.err


def test_round_times_do_not_hide_a_stated_rate(tmp_path):
    text = "".join(["Time [s],vdd,video,pwm\n", *changes_of_a_lit_cycle(0.1)])
    assert "add a line like 'Sample rate" in typed(tmp_path, text).out
    assert rows_of(typed(tmp_path, f"Sample rate: 1 MHz\n{text}").out)["PWM duty"] == "BROKEN"


def test_rounded_times_of_a_smooth_wave_are_spread_too(tmp_path):
    said = typed(tmp_path, "Time (s),vdd\n" + "".join(
        f"{n * 25e-6:.4f},{3.1 + n * 1e-4:.4f}\n" for n in range(2000)))
    assert float(re.search(r"steps of (\S+) us", said.out)[1]) == pytest.approx(25, abs=0.01)


@cases("heading, row", {"rounded": ("Elapsed,pwm", "{s:.4f},{v}"), "last": ("pwm,n", "{v},{n}")})
def test_a_column_that_may_be_times_is_not_passed_over(tmp_path, heading, row):
    said = typed(tmp_path, f"Sample rate: 1 MHz\n{heading}\n" + "".join(
        row.format(s=n * 2e-5, n=n * n, v=n // 25 % 2) + "\n" for n in range(600)))
    said.assert_fails(2, "does not say its unit")


def test_a_ramp_is_no_column_of_times(tmp_path):
    said = typed(tmp_path, "Sample rate: 50 kHz\nvdd\n" + "".join(
        f"{min(n / 100, 3.3)}\n" for n in range(3000)))
    assert figures_of(said.out)["VDD range"] == 3.3


def test_a_gap_that_lasts_to_the_end_breaks_nothing(tmp_path):
    said = typed(tmp_path, "$timescale 1 ms $end $var wire 1 ! vdd $end $var wire 1 % video $end "
                 "$enddefinitions $end #0 0! 0% #10 1! #60 1% #500 x% #520 0! #900")
    assert (said.status, rows_of(said.out)["VDD to video"]) == (0, "ok")


def test_no_interval_spans_rows_that_are_missing(saved):
    path = saved("keysight.csv", Recipe(HAN02, step=0.25, only=("vdd", "video", "bl_en")))
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(lines[:400] + lines[800:]))
    said = panel_notebook("check", path, "b156han02")
    rows = rows_of(said.out)
    assert (rows["VDD off time"], rows["video to light"]) == ("NOT SEEN", "ok")
    assert "1 gap(s)" in said.out


@cases("gap", {"dumpoff": "#20 $dumpoff $end #30 $dumpon 1! 0% $end", "unknown": "#20 x! #30 1!",
               "a-vector": "#20 bx ! #30 b1 !"})
def test_no_interval_spans_a_gap_in_a_dump(tmp_path, gap):
    said = typed(tmp_path, "$timescale 1 ms $end $var wire 1 ! vdd $end $var wire 1 % video $end "
                 f"$enddefinitions $end #0 x! x% #10 1! 0% {gap} #200 1% #900")
    assert (said.status, rows_of(said.out)["VDD to video"]) == (0, "NOT SEEN")
    assert "from 20.00 to 30.00 ms" in said.out


def test_a_clock_runs_up_to_a_brief_gap_and_on_from_it(tmp_path):
    clock = [f"#{us} {us % 2}%" for us in range(6000)]
    clock[3000:3020] = ["#3000 $dumpoff $end #3020 $dumpon $end"]
    said = typed(tmp_path, "$timescale 1 us $end $var wire 1 ! bl_en $end $var wire 1 % video $end "
                 f"$enddefinitions $end #0 0! {' '.join(clock[:2000])} 1! {' '.join(clock[2000:])}")
    assert rows_of(said.out)["no light without video"] == "ok"


def test_a_row_of_units_may_have_gaps(saved):
    path = saved("tektronix.csv")
    expected = verdict(path)
    path.write_text(path.read_text().replace("bl_en\n", "bl_en\n,V,-,-\n"))
    assert verdict(path) == expected


def test_a_character_may_span_the_end_of_the_sample():
    text = "x" * (HEAD_BYTES - 1) + "µs\n"
    assert reader(io.BytesIO(text.encode())).read() == text


def european(text):
    return text.replace(",", ";").replace(".", ",")


SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be-unmarked": lambda text: text.encode("utf-16-be"),
    "cp1252-title": lambda text: f"Prüfung, 25 °C\n\n{text}".encode("cp1252"),
    "cp850-title": lambda text: f"Rücklicht\n\n{text}".encode("cp850"),
    "shift-jis-title": lambda text: f"バックライト電源（出力）\n\n{text}".encode("shift_jis"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "semicolons": lambda text: european(text).encode(),
    "tabs": lambda text: european(text).replace(";", "\t").encode(),
    "quoted": lambda text: re.sub(r"[^;\n]+", r'"\g<0>"', european(text)).replace(
        ";", ",").encode(),
    "empty-rows": lambda text: text.replace("\n", "\n,,,\n\n", 30).encode(),
    "no-break-spaces": lambda text: text.replace(" ", "\N{NO-BREAK SPACE}").encode(),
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
        # A comment is no row of a spreadsheet's. Without times, an empty row may be a lost sample.
        if not (name == "sigrok.csv" and how in ("quoted", "empty-rows")):
            path.write_bytes(save(text))
            assert verdict(path) == expected, how


def test_a_dump_as_people_save_it_gives_the_same_table(saved):
    path = saved("dump.vcd")
    text, expected = path.read_text(), verdict(path)
    for how in ("bom", "no-break-spaces", "utf-16", "cp850-title", "crlf"):
        path.write_bytes(SAVINGS[how](text))
        assert verdict(path) == expected, how


@cases("header, row", {
    "ms": ("Time (ms),VDD (V)", "{ms},{v}"),
    "microseconds-and-mv": ("t/µs;vdd [mV]", "{us};{mv}"),
    "another-unit": ("x-axis,vdd,current\nsecond,Volt,Ampere", "{s},{v},0.2"),
    "remarks": ("Time [s],vdd,note", "{s},{v},fine"),
    "spaces": ("time_ms  vdd", "{ms}  {v}"),
    "an-index": ("Sample rate: 4 kSa/s\nIndex,vdd", "{n},{v}"),
    "empty-first-heading": (",vdd\nSecond,Volt", "{s},{v}"),
    "an-unnamed-index": (",Time [s],vdd", "{n},{s},{v}"),
    "a-row-of-millivolts": ("Zeit;vdd\n(Sekunden);(mV)", "{s};{mv}"),
    "millivolts-further-up": ("Vertical Units,mV\nTime [s],vdd", "{s},{mv}"),
    "a-unit-for-each": ("Vertical Units,mV,V\nTime [s],other,vdd", "{s},{mv},{v}"),
    "numpys-comment": ("# Time [s],vdd", "{s},{v}"),
    "russian": ("Момент (мс);vdd (мВ)", "{ms};{mv}"),
    "finnish": ("Aika;vdd\n(ms);(V)", "{ms};{v}"),
    "times-that-fit-the-rate": ("Sample rate: 4 kSa/s\nTime,vdd", "{ms},{v}"),
    "any-heading-that-fits-the-rate": ("Sample rate: 4 kSa/s\nAika,vdd", "{s},{v}"),
    "rigol-with-remarks": ("X,vdd,Start,Increment,Note\nSequence,Volt,0,2.5e-4,", "{n},{v},,,fine"),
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
    "a-heading-lost": ("Time [s],video\n" + ROWS, (), ("3 numbers under 2 headings",)),
    "decimal-commas": ("Time [s],vdd\n0,0,1\n0,5,0\n1,5,1\n", (), ("decimal commas",)),
    "a-cell-lost": ("Time [s],vdd,CH2\n" + ROWS + "3,1\n4,1,1\n", (), ("line 5", "too few")),
    "rows-joined": ("Time [s],vdd,video\n" + ROWS + "3,1,14,1,1\n5,1,1\n", (), ("line 5", "more")),
    "no-time": ("a,vdd,video\n" + ROWS * 2, (), ("sample rate", "a, vdd, video")),
    "no-signal": ("Time [s],CH1,CH2\n" + ROWS, (), ("--map", "CH1, CH2")),
    "twice": ("Time [s],Vdd,VDD\n" + ROWS, (), ("2 channels", "@1", "Vdd, VDD")),
    "no-such-channel": ("Time [s],CH1,CH2\n" + ROWS, ("--map", "vdd=CH3"), ("CH3", "CH1, CH2")),
    "mapped-twice": ("Time [s],A,B\n" + ROWS, ("--map", "vdd=A", "--map", "pwm=a"), ("twice",)),
    "no-such-signal": ("Time [s],A,B\n" + ROWS, ("--map", "vcc=A"), ("vcc", "bl_en")),
    "times-each": ("Time[s],vdd,Time[s],video\n0,1,0,0\n1,0,2,1\n", (), ("for each channel",)),
    "bad-first-row": ("Time [s],vdd,video\n0,n/a,0\n" + ROWS, (), ("line 2", "n/a")),
    "nan-first-row": ("Time [s],vdd\n0,NaN\n1,0\n2,1\n", (), ("line 2", "'NaN'", "'vdd'")),
    "bad-first-time": ("Time [s],vdd,video\n0.O,0,0\n" + ROWS, (), ("line 2", "'0.O'")),
    "bad-first-rows": ("t,vdd,video\ns,V,V\n-2,N/A,N/A\n-1,,x\n" + ROWS, (), ("line 3", "'N/A'")),
    "bad-first-row-and-no-times": ("Sample rate: 1 Hz\nvdd,video\nN/A,0\n0,0\n1,0\n", (),
                                   ("line 3", "'N/A'")),
    "nan": ("Time [s],vdd,video\n" + ROWS + "3,nan,1\n4,1,1\n", (), ("line 5", "'nan'")),
    "empty-cell": ("Time [s],vdd,video\n" + ROWS + "3,1,\n4,1,1\n", (),
                   ("line 5", "empty cell", "'video'")),
    "empty-channel": ("Time [s],vdd,video\n0,1,\n1,0,\n2,1,\n", (), ("empty cell", "'video'")),
    "counts-under-any-heading": ("Sample rate: 1 MHz\nn,vdd\n0,0\n100,1\n9000,0\n", (),
                                 ("'n'", "unit")),
    "a-remark": ("Time [s],vdd,video\n" + ROWS + "# on\n4,1,1\n", (), ("line 5", "'# on'")),
    "no-rate": ("Sample,vdd,video\n" + ROWS, (), ("no sample rate",)),
    "one-time": ("Time [s],vdd\n" + "2.00,0\n2.00,1\n" * 20, (), ("rounded",)),
    "unmarked-millivolts": ("Time [s],vdd\n" + "".join(f"{n},3300\n" for n in range(9)), (),
                            ("3300 V", "[mV]")),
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


def test_running_out_of_memory_is_one_line(tmp_path):
    session(Samples(0.001, {"vdd": np.arange(8_000_000) % 2 == 0}), tmp_path / "in.sr")
    # The limit is set once numpy is loaded, which takes more on some machines than on others.
    script = """if True:
        import resource, sys
        from panel_notebook import cli
        from panel_notebook.check import command
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 20_000_000,) * 2)
        sys.exit(cli.main(sys.argv[1:]))"""
    done = subprocess.run([sys.executable, "-c", script, "check", tmp_path / "in.sr", "b156xw01"],
                          cwd=TOP / "scripts", capture_output=True, text=True)
    Said(done.returncode, done.stdout, done.stderr).assert_fails(2, "out of memory")


def damage(data, rng):
    at = rng.randrange(len(data) if rng.random() < 0.5 else min(len(data), 250))
    junk = rng.choice([b"", b"\n", b",", b";", b"-", b"e999", b"nan", b'"', b"$end", b"#", b"\0",
                       b"0", b"1e-320", rng.randbytes(3), data[:rng.randrange(80)]])
    return data[:at] + junk + (data[at + rng.randrange(12):] if rng.random() < 0.9 else b"\n")


@pytest.mark.once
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
