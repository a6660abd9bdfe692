# SPDX-License-Identifier: GPL-2.0
"""Made-up captures of a power cycle, written from the datasheets, in each instrument's format."""
import zipfile
from dataclasses import dataclass, field, replace

import numpy as np

from command import panel_notebook, rows_of
from support import CLAA, G116, HAN02, XW01, XW03

# The wait in ms before each edge. Each is 1 ms inside its rule, or has none.
LAMP = {"vdd+": 401, "video+": 20, "bl_en+": 201, "bl_en-": 30, "video-": 201, "vdd-": 20}
EDP = {"vdd+": 501, "hpd+": 80, "aux+": 1, "aux-": 0.5, "video+": 1, "vled+": 1, "pwm+": 11,
       "bl_en+": 51, "bl_en-": 30, "pwm-": 11, "vled-": 11, "video-": 1, "vdd-": 20, "hpd-": 1}
CYCLES = {
    XW01: LAMP, CLAA: {**LAMP, "vdd+": 1001}, HAN02: EDP, G116: EDP,
    XW03: {"vdd+": 1001, "video+": 31, "vled+": 201, "pwm+": 11, "dcr+": 1, "bl_en+": 11,
           "bl_en-": 30, "dcr-": 1, "pwm-": 1, "vled-": 11, "video-": 201, "vdd-": 20},
}


@dataclass(frozen=True)
class Recipe:
    panel: object
    waits: dict = field(default_factory=dict)  # other than the cycle's; negative reorders
    step: float = 0.02  # the sample period, in ms
    pwm: tuple = (1.0, 0.5)  # period and duty
    # Signals so named are analog: their volts, and 10% to 90% up and down, in ms.
    analog: dict = field(default_factory=dict)
    only: tuple = ()

    def edges(self):
        """Each signal's rise and fall. The capture starts 5 ms before VDD's last fall."""
        now, found = 5.0, {}
        for edge, wait in {**CYCLES[self.panel], **self.waits}.items():
            now += wait
            found[edge] = now
            _, up, down = self.analog.get(edge[:-1], (0, 0, 0))
            now += up if edge[-1] == "+" else down
        return found

    def samples(self):
        edges = self.edges()
        _, _, fall = self.analog.get("vdd", (0, 0, 0))
        edges = {edge: ms + fall for edge, ms in edges.items()}
        # Half a step off, so that no edge falls on a sample.
        ms = (np.arange(round((max(edges.values()) + 60) / self.step)) + 0.5) * self.step
        channels = {}
        for name in self.only or dict.fromkeys(edge[:-1] for edge in edges):
            rise, fall = edges[f"{name}+"], edges[f"{name}-"]
            high = (ms >= rise) & (ms < fall) | (ms < 5) & (name == "vdd")
            if name == "pwm":
                high &= (ms - rise) % self.pwm[0] < self.pwm[0] * self.pwm[1]
            channels[name] = high
            if name in self.analog:
                volts, up, down = self.analog[name]
                channels[name] = volts * (high if not up else np.maximum(
                    np.minimum(ramp(ms - rise, up), 1 - ramp(ms - fall, down)),
                    (1 - ramp(ms - 5, down)) * (name == "vdd")))
        return Samples(self.step, channels)


def ramp(ms, length):
    """Straight, and at 10% when ms is 0."""
    return np.clip(0.1 + 0.8 * ms / length, 0, 1)


@dataclass(frozen=True)
class Samples:
    step: float
    channels: dict

    def cut(self, start, end):
        part = slice(round(start / self.step), round(end / self.step))
        return replace(self, channels={name: row[part] for name, row in self.channels.items()})

    @property
    def count(self):
        return len(next(iter(self.channels.values())))

    def rows(self, changes_only=False):
        table = np.column_stack(list(self.channels.values())).astype(float).round(4)
        kept = np.arange(self.count)
        if changes_only:
            kept = np.flatnonzero(np.r_[True, (table[1:-1] != table[:-2]).any(axis=1), True])
        texts = {}
        for index, row in zip(kept.tolist(), map(tuple, table[kept].tolist())):
            if row not in texts:
                texts[row] = ",".join(f"{value:g}" for value in row)
            yield index, texts[row]


def session(samples, path, parts=11):
    """By default in over nine parts, so that their order is not the alphabet's."""
    logic = [name for name, row in samples.channels.items() if row.dtype == bool]
    analog = [name for name in samples.channels if name not in logic]
    packed = sum((samples.channels[name].astype(np.uint8) << bit for bit, name in enumerate(logic)),
                 np.zeros(samples.count, np.uint8)).tobytes()
    with zipfile.ZipFile(path, "w") as archive:
        def add(name, data, method=zipfile.ZIP_DEFLATED):
            """With a fixed date, so that a seed damages the same bytes on any day."""
            archive.writestr(zipfile.ZipInfo(name), data, method, compresslevel=1)

        add("version", "2")
        add("metadata", "\n".join([
            "[global]\n[device 1]\ncapturefile=logic-1\nunitsize=1",
            f"total probes={len(logic)}\ntotal analog={len(analog)}",
            f"samplerate={round(1000 / samples.step)} Hz",
            *(f"probe{number}={name}" for number, name in enumerate(logic, 1)),
            *(f"analog{number}={name}" for number, name in enumerate(analog, len(logic) + 1)), ""]))
        size = len(packed) // parts + 1
        for part in range(parts * bool(logic)):
            add(f"logic-1-{part + 1}", packed[part * size:][:size])
        for number, name in enumerate(analog, len(logic) + 1):
            # Noise takes long to compress.
            add(f"analog-1-{number}-1", samples.channels[name].astype("<f4").tobytes(),
                zipfile.ZIP_STORED)


def vcd(samples, path):
    names = list(samples.channels)
    real = [row.dtype != bool for row in samples.channels.values()]
    lines = [f"$comment Acquisition with channels at {1 / samples.step:f} kHz $end",
             "$timescale 1 ps $end"]
    lines += [f"$var {'real 64' if real[n] else 'wire 1'} {chr(33 + n)} {name} $end"
              for n, name in enumerate(names)]
    lines.append("$enddefinitions $end")
    for index, row in samples.rows(changes_only=True):
        lines.append(f"#{round(index * samples.step * 1e9)} " + " ".join(
            f"r{value} {chr(33 + n)}" if real[n] else f"{value}{chr(33 + n)}"
            for n, value in enumerate(row.split(","))))
    path.write_text("\n".join(lines) + "\n")


def csv_writer(header, row, changes_only=False):
    def write(samples, path):
        seconds = samples.step / 1000
        top = header.format(names=",".join(samples.channels), step=seconds, rate=1 / seconds,
                            volts=",".join(["Volt"] * len(samples.channels)),
                            logic=",".join(["logic"] * len(samples.channels)),
                            listed=", ".join(samples.channels))
        path.write_text(top + "".join(row.format(n=index, s=index * seconds - 0.25, values=values)
                                      for index, values in samples.rows(changes_only)))
    return write


FORMATS = {
    "sigrok.sr": session,
    "dump.vcd": vcd,
    "saleae.csv": csv_writer("Time [s],{names}\n", "{s:.12f},{values}\n", changes_only=True),
    "sigrok.csv": csv_writer("; CSV generated by libsigrok\n; Channels (8/8): {listed}\n"
                             "; Samplerate: {rate:f} Hz\n{logic}\n", "{values}\n"),
    "keysight.csv": csv_writer("x-axis,{names}\nsecond,{volts}\n", "{s:+.9E},{values}\n"),
    "rigol.csv": csv_writer("X,{names},Start,Increment,\nSequence,{volts},-2.5e-01,{step:e},\n",
                            "{n},{values},\n"),
    "siglent.csv": csv_writer("Record Length,Analog:1400\nSample Interval,CH1:{step:.9f}\n"
                              "Vertical Units,CH1:V\nSource,{names}\nSecond,{volts}\n",
                              "{s:.11f},{values}\n"),
    "tektronix.csv": csv_writer("Model,MDO\n\nHorizontal Units,s,\nSample Interval,{step:g},\n"
                                ",,\nLabel,,\nTIME,{names}\n", "{s:.8e},{values}\n"),
}


def check_samples(folder, panel, samples, *options, name="sigrok.sr"):
    """Saves them in that format, and returns what check said, and each rule's verdict."""
    FORMATS[name](samples, folder / name)
    said = panel_notebook("check", folder / name, panel.name, *options)
    return said, rows_of(said.out)
