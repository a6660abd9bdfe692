# SPDX-License-Identifier: GPL-2.0
"""Boots a real board's adapted tree under its SoC's own drivers, and judges the pins."""
import re
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from panel_notebook import Failure, rules
from panel_notebook.adapt import graph, outputs, read, write
from panel_notebook.adapt.holders import Pin, held_by
from panel_notebook.adapt.outputs import Output
from panel_notebook.adapt.supplies import Rail
from panel_notebook.adapt.tree import Node
from panel_notebook.datasheets import Panel
from panel_notebook.trace import SIGNALS, Event, Trace
from panel_notebook.wiring import ALL_STAGES, Wiring

from . import soc_tree, stock, vcd
from .build import cached
from .stock import Soc

COMMAND_LINE = ("console=ttymxc0 loglevel=1 nosmp cma=64M panic=-1 cpuidle.off=1 "
                "fbcon=nodefer vt.global_cursor_default=0 cryptomgr.notests lsm=capability")
TIMEOUT_S = 300
TOLERANCE = 0.005
BITS_A_CLOCK = 7


@dataclass(frozen=True)
class Switch:
    pin: Pin
    active_low: bool


def gpio_of(node: Node, *names: str) -> list[Switch]:
    return [Switch(pin, bool(node.cells(name)[-1] & 1))
            for name, pin in held_by(node) if name in names]


def switch_of(node: Node, name: str) -> list[Switch]:
    regulator = Rail.of(node, name).switch
    return [Switch(switch.pin, "enable-active-high" not in regulator)
            for switch in gpio_of(regulator, "gpio", "gpios")] if regulator else []


def switches_of(panel: Node) -> dict[str, list[Switch]]:
    """For each signal, the GPIOs that must all be on. With none, it is hard-wired."""
    light = soc_tree.light_of(panel)
    lamp, name = (light, "power-supply") if light else (panel, "backlight-supply")
    # A rail that also feeds another node stays up, as one that is always on does.
    is_shared = Rail.of(lamp, name).users() != [lamp]
    return {
        "vdd": switch_of(panel, "power-supply") + gpio_of(panel, "enable-gpios", "enable-gpio"),
        "vled": [] if is_shared else switch_of(lamp, name),
        "bl_en": (gpio_of(light, "enable-gpios", "gpios") if light
                  else gpio_of(panel, "backlight-enable-gpios")),
        "dcr": gpio_of(panel, "dcr-enable-gpios"),
    }


@dataclass
class Run:
    soc: Soc
    panel: Panel
    output: Output  # in the tree that was booted
    changes: list[str]  # for QEMU's sake
    log: str

    def shown(self, name: str) -> list[str]:
        return re.findall(rf"guest: {name}: (.*)", self.log)

    @property
    def messages(self) -> list[str]:
        return [line.partition(": ")[2] for line in self.shown("said")]

    @property
    def node(self) -> Node:
        assert self.output.panel
        return self.output.panel

    @property
    def channel(self) -> int:
        if self.output.node is self.output.device:
            return (self.output.port or 1) - 1
        return graph.index(self.output.node)

    @cached_property
    def clocks(self) -> tuple[int, int, int]:
        """In Hz: the mode's, the pixel clock and the serialiser's, while the panel is lit."""
        rates = {words[0]: int(words[4]) for words in map(str.split, self.shown("clocks"))
                 if len(words) > 4 and words[4].isdecimal()}
        mode = re.search(r"mode: .* at (\d+) kHz", "\n".join(self.shown("status")))
        if not mode:
            raise Failure("no display came up; these devices wait: "
                          + "; ".join(self.shown("waits")))
        return (int(mode[1]) * 1000, rates[self.soc.pixel_clocks[self.channel]],
                rates[self.soc.serial_clocks[self.channel]])

    @property
    def clock_faults(self) -> list[str]:
        mode, pixel, serial = self.clocks
        return [fault for fault, kept in (
            ("the pixel clock is not the mode's", abs(pixel / mode - 1) <= TOLERANCE),
            ("the serialiser is not at 7 times the pixel clock",
             abs(serial / BITS_A_CLOCK - pixel) <= 1)) if not kept]

    @cached_property
    def switches(self) -> dict[str, list[Switch]]:
        return switches_of(self.node)

    @property
    def wiring(self) -> Wiring:
        light = soc_tree.light_of(self.node)
        stages = tuple(stage for stage in ALL_STAGES if (
            "pwms" in (light or self.node) if stage == "pwm" else self.switches[stage]))
        return Wiring(stages, external=bool(light), dcr=bool(self.switches["dcr"]),
                      vdd_switches=bool(self.switches["vdd"]))

    def gpio_number(self, pin: Pin) -> int:
        address = pin.provider.name.partition("@")[2]
        [base] = re.findall(rf"GPIOs (\d+)-\d+, parent: platform/{address}\.",
                            "\n".join(self.shown("banks")))
        return int(base) + pin.number

    def pwm_event(self, ms: float, text: str) -> Event:
        """At the panel's pin, behind the board's inverter if the tree's flag says there is one."""
        state = {name: int(value) for name, value in re.findall(r"(\w+)=(\d+)", text)}
        high = state["period"] - state["duty_cycle"] if state["polarity"] else state["duty_cycle"]
        high *= state["enabled"]
        if (soc_tree.light_of(self.node) or self.node).cells("pwms")[3:] == (1,):
            high = state["period"] - high
        return Event(ms, "pwm", (str(high), str(state["period"])))

    @cached_property
    def trace(self) -> Trace:
        """From the kernel's events for GPIOs, the PWM and the LDB's register."""
        numbers = {signal: {self.gpio_number(switch.pin): switch.active_low for switch in switches}
                   for signal, switches in self.switches.items()}
        # Under QEMU every line starts low.
        boot = dict.fromkeys(SIGNALS, False)
        boot.update({signal: all(numbers[signal].values()) for signal in ("vdd", "vled", "bl_en")})
        trace, levels = Trace(boot, []), {}
        for line in self.shown("trace"):
            found = re.search(r" (\d+\.\d+): (\w+): (.*)", line)
            if not found:
                continue
            ms, kind, text = float(found[1]) * 1000, found[2], found[3]
            if kind == "tracing_mark_write":
                trace.events.append(Event(ms, "mark", (text.strip(),)))
            elif kind == "pwm_apply":
                trace.events.append(self.pwm_event(ms, text))
            elif kind == "regmap_reg_write" and re.search("20e0000|32ec0000", text):
                on = int(text.partition("val=")[2], 16) & self.soc.channel_bits[self.channel]
                trace.events.append(Event(ms, "video", (str(int(bool(on))),)))
                if on:
                    trace.events.append(Event(ms, "pclk", (str(self.clocks[2] // BITS_A_CLOCK),)))
            elif kind == "gpio_value" and " set " in text:
                number, _, level = text.split()
                levels[int(number)] = level != "0"
                for signal, lines in numbers.items():
                    if int(number) in lines:
                        on = all(levels.get(line, False) != low for line, low in lines.items())
                        trace.events.append(Event(ms, signal, (str(int(on)),)))
        return trace

    @property
    def lights_twice(self) -> bool:
        """As the guest asks. A board with no switch for the light shows only video."""
        probe = self.trace.marks("probe")[0]
        return len([ms for ms in self.trace.rises("vdd", "video", *self.wiring.stages)
                    if ms > probe]) == 2

    @cached_property
    def verdict(self) -> rules.Verdict:
        """Of all from our probe on. Before it, the board's regulators do as its tree says."""
        probe = self.trace.marks("probe")[0]
        checks = [check for check in rules.judge(self.panel, self.trace, self.wiring).checks
                  if check.at > probe and (self.soc.exact_times or not check.overdue)]
        return rules.Verdict(self.panel, self.wiring, checks)


def console_of(soc: Soc, initrd: Path, folder: Path) -> str:
    command = [cached("fetch.sh", "qemu") / "qemu-system-aarch64", "-M", soc.machine, "-m", "1G",
               "-display", "none", "-nodefaults", "-no-reboot", "-icount", "shift=0,sleep=off",
               "-serial", "stdio", "-dtb", "qemu.dtb", "-kernel", stock.folder_of(soc) / "vmlinuz",
               "-initrd", initrd, "-append", f"{COMMAND_LINE} ldb_control={soc.ldb_control}"]
    log = ""
    with subprocess.Popen(["timeout", str(TIMEOUT_S), *map(str, command)], cwd=folder, text=True,
                          errors="replace", stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT) as qemu:
        for line in qemu.stdout or ():
            log += line
            if line.startswith("guest: done"):
                qemu.terminate()

    (folder / "console.log").write_text(log)
    if "guest: done" not in log:
        raise Failure(f"the guest hung or stopped early; see {folder / 'console.log'}")
    return log


def boot(soc: Soc, initrd: Path, dtb: Path, panel: Panel, folder: Path) -> Run:
    """dtb: adapted for the panel."""
    tree = read.board(dtb)
    [output] = (output for output in outputs.with_panels(tree) if output.panel
                and output.panel.enabled and panel.compatible in output.panel.compatibles)
    if not tree.root.matches(*soc.compatibles) or not output.device.matches("fsl,*-ldb"):
        raise Failure(f"the panel is behind {output.device}, and QEMU has only the SoC's own LDB: "
                      "choose that with --source")
    plan = soc_tree.for_qemu(soc, tree, output)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "qemu.dtb").write_bytes(write.as_dtb(tree, plan))

    log = console_of(soc, initrd, folder)
    changes = list(dict.fromkeys(change.reason for change in plan.changes))
    run = Run(soc, panel, output, changes, log)
    (folder / "trace.vcd").write_text(vcd.render(run.trace))
    return run
