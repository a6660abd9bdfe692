# SPDX-License-Identifier: GPL-2.0
"""panel-notebook check on random boards, through random instruments: no verdict is false."""
import os
from dataclasses import replace

import numpy as np
import pytest

from captures import CYCLES
from command import panel_notebook, rows_of, steps_of
from simulated_board import faults_of, legal_board
from simulated_instruments import Analyser, Scope, capture
from support import XW03
from vboard import TOP

SEED = int(os.environ.get("SEED") or 1)
PANELS = list(CYCLES)
FAULTS = [(panel, fault) for panel in PANELS for fault in faults_of(panel)]
MAX_SAMPLES = 60_000
RATES = [120, 500, 1000, 2500, 10_000, 20_000, 50_000, 200_000, 1_000_000, 24_000_000,
         100_000_000, 250_000_000, 1_000_000_000]
# What check.md advises.
SEQUENCE_RATE, PWM_RATE, CLOCK_RATE = 100_000, 1_000_000, 250_000_000
BANDWIDTH_MHZ, NOISE, OFFSET, FULL_SCALE = 100, 0.01, 0.01, 2.5


class Bench:
    """One random board on a desk, and whatever is used to look at it."""

    def __init__(self, tmp_path, *seed):
        self.rng, self.path = np.random.default_rng([SEED, *seed]), tmp_path / "capture"

    def check(self, instrument, board, signals, window):
        if board.options:
            signals = [signal for signal in signals if signal != "hpd"]
        # On a logic channel, nothing tells an alias that stands all but still from a level.
        hz = {"de": board.line_hz, "clock": board.clock_mhz * 1e6}.get(board.video)
        if hz and min(hz % instrument.rate, -hz % instrument.rate) < max(
                50, 5000 / (window[1] - window[0])):
            board = replace(board, video="level")
        capture(instrument, board, signals, window, self.rng, self.path)
        said = panel_notebook("check", self.path, board.panel.name, *board.options)
        self.story = f"{instrument}\n{board}\n{signals} {window}\n{said.out}{said.err}"
        assert said.status != 2 or "shows no rule" in said.err, self.story
        unsettled = {rule for rule, found in rows_of(said.out).items()
                     if found in ("NOT SEEN", "TOO CLOSE")}
        assert unsettled == {rule for rules in steps_of(said.out).values() for rule in rules}
        return said

    def any_instrument(self, length, is_analyser, most_offset):
        rng = self.rng
        rates = [rate for rate in RATES if 40 <= rate * length / 1000 <= MAX_SAMPLES]
        if is_analyser:
            return Analyser(max(rng.choice(rates), 20_000), rng.random() < 0.5)
        return Scope(rng.choice(rates), rng.choice([1, 6, 20, 50, 100, 350]), rng.uniform(1.2, 5),
                     rng.choice([0, 0.003, 0.01, 0.03]), rng.choice([0, most_offset]),
                     rng.choice([0, 4, 5, 6, 9]) if length > 50 else rng.choice([0, 12]))

    def any_board(self, panel):
        """And whether a logic analyser looks at it."""
        if self.rng.random() < 0.75:
            return legal_board(panel, self.rng), False
        board = legal_board(panel, self.rng, slowest_ramp=2)
        return replace(board, video=self.rng.choice(["level", "de", "clock"])), True

    def any_signals(self, board, wanted=()):
        chosen = self.rng.permutation(board.signals)[:self.rng.integers(1, 6)]
        return list(dict.fromkeys([*wanted, *chosen]))[:max(len(wanted), len(chosen))]

    def as_advised(self, board, signals):
        rng, edges = self.rng, board.edges()
        rate, window = SEQUENCE_RATE, (0, board.length)
        if signals == ("video",):
            rate, window = CLOCK_RATE, (edges["bl_en+"], edges["bl_en+"] + 0.05)
        elif "aux" in signals:
            rate, window = PWM_RATE, (edges["vdd+"] - 20, edges["hpd+"] + 20)
        elif "pwm" in signals:
            rate, window = PWM_RATE, (edges["vled+"] - 25, edges["vled-"] + 50)
        scope = Scope(rate, BANDWIDTH_MHZ, FULL_SCALE, rng.uniform(0, NOISE), OFFSET,
                      rng.choice([0, 12]))
        said = self.check(scope, board, signals, window)
        if "peak detection" in said.prose + said.err:
            said = self.check(replace(scope, peak_detection=True), board, signals, window)
        return said


def legal_board_is_not_blamed(bench, index):
    rng = bench.rng
    board, is_analyser = bench.any_board(PANELS[index % len(PANELS)])
    window, most_offset = (0, board.length), 0.1
    if rng.random() < 0.4:
        start = rng.choice(list(board.edges().values())) - 10 ** rng.uniform(-1, 2)
        # A signal that is never low does not show the probe's offset.
        window, most_offset = (start, start + 10 ** rng.uniform(-1, 2.7)), 0.025
    instrument = bench.any_instrument(window[1] - window[0], is_analyser, most_offset)
    said = bench.check(instrument, board, bench.any_signals(board), window)
    assert said.status != 1 and "BROKEN" not in said.out, bench.story
    return "ok" in rows_of(said.out).values()


def fault_is_not_passed(bench, index):
    panel, fault = FAULTS[index % len(FAULTS)]
    board, is_analyser = bench.any_board(panel)
    board = fault.spoil(board, bench.rng)
    if board.leg.lead > board.waits["video+"]:
        board, is_analyser = replace(board, video="leg"), False
    edges, window = board.edges(), (0, board.length)
    if fault.rule == "pixel clock":
        window = (edges["bl_en+"], edges["bl_en+"] + bench.rng.choice([0.05, 1]))
    if fault.signals == ("pwm",) and bench.rng.random() < 0.5:
        window = (edges["pwm+"] - 15, edges["pwm+"] + bench.rng.choice([40, 250]))
    instrument = bench.any_instrument(window[1] - window[0], is_analyser, 0.1)
    said = bench.check(instrument, board, bench.any_signals(board, fault.signals), window)
    assert rows_of(said.out).get(fault.rule) != "ok", f"{fault.rule}\n{bench.story}"
    return rows_of(said.out).get(fault.rule) == "BROKEN"


def advice_finds_the_fault(bench, index):
    panel, fault = FAULTS[index % len(FAULTS)]
    said = bench.as_advised(fault.spoil(legal_board(panel, bench.rng), bench.rng), fault.signals)
    assert rows_of(said.out).get(fault.rule) == "BROKEN", f"{fault.rule}\n{bench.story}"
    return True


def advice_blames_no_legal_board(bench, index):
    panel, fault = FAULTS[index % len(FAULTS)]
    said = bench.as_advised(legal_board(panel, bench.rng), fault.signals)
    assert said.status != 1, bench.story
    return rows_of(said.out).get(fault.rule) == "ok"


# Each returns whether check gave the verdict that the board deserves, and not merely no false one.
# With it stand the share of captures that must, and how many the short and the long run make.
PROPERTIES = [(legal_board_is_not_blamed, 0.4, 30, 400),
              (fault_is_not_passed, 0.15, 25, 2 * len(FAULTS)),
              (advice_finds_the_fault, 1, 8, len(FAULTS)),
              (advice_blames_no_legal_board, 0.25, 4, len(FAULTS) // 3)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("long", [False, pytest.param(True, marks=pytest.mark.repeats)],
                         ids=["short", "long"])
@pytest.mark.parametrize("number", range(len(PROPERTIES)),
                         ids=[holds.__name__ for holds, *_ in PROPERTIES])
def test_through_simulated_instruments(tmp_path, number, long):
    holds, share, few, many = PROPERTIES[number]
    # Each fault has its turn, if the run is long enough.
    indices = np.random.default_rng(SEED).permutation(max(many, len(FAULTS))).tolist()
    indices = indices[:many if long else few]
    decided = [holds(Bench(tmp_path, number, index), index) for index in indices]
    assert sum(decided) >= share * len(decided)


def test_the_manual_and_the_table_advise_what_is_tested(tmp_path):
    figures = [f"{SEQUENCE_RATE // 1000} kS/s", f"{PWM_RATE // 10 ** 6} MS/s",
               f"{BANDWIDTH_MHZ} MHz"]
    manual = (TOP / "Documentation/check.md").read_text()
    for figure in (*figures, f"{CLOCK_RATE // 10 ** 6} MS/s", f"noise of at most {NOISE:.0%}",
                   f"offset of at most {OFFSET:.0%}", f"at most {FULL_SCALE:g} times"):
        assert figure in " ".join(manual.split())

    bench = Bench(tmp_path)
    board = legal_board(XW03, bench.rng)
    said = bench.check(Scope(120, 6, 2, 0.003, 0, 9), board, board.signals, (0, board.length))
    assert all(figure in said.prose for figure in figures), said.out
