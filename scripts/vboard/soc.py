# SPDX-License-Identifier: GPL-2.0
"""Boots a real board's adapted tree under its SoC's own drivers, and judges the pins."""
import re
import subprocess
import tempfile
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Sequence

from panel_notebook import Failure, rules
from panel_notebook.adapt import channels, graph, outputs, pipeline, read, write
from panel_notebook.adapt.families.allwinner import sends_lvds
from panel_notebook.adapt.holders import Pin, held_by
from panel_notebook.adapt.outputs import Output
from panel_notebook.adapt.supplies import Rail
from panel_notebook.adapt.tree import Node, Tree
from panel_notebook.datasheets import Panel
from panel_notebook.status.clock import parse
from panel_notebook.trace import SIGNALS, Event, Trace
from panel_notebook.signals import BACKLIGHT
from panel_notebook.wiring import Wiring

from . import made_up, ram_machine, soc_tree, stock, vcd
from .build import ARM64, cached, command_archive, pack
from .guest import REPEATABLE
from .socs import Port, Soc

COMMAND_LINE = ("loglevel=1 log_buf_len=4M nosmp cma=64M panic=-1 cpuidle.off=1 "
                "fbcon=nodefer vt.global_cursor_default=0 cryptomgr.notests lsm=capability "
                # These take most of a boot's time under emulation, and no display needs them.
                "init_on_alloc=0 initcall_blacklist=load_system_certificate_list,"
                "btf_module_init,ftrace_check_for_weak_functions")
TIMEOUT_S = 300
TOLERANCE = 0.005
BITS_A_CLOCK = 7
ALL_POWERED_DOWN = "block=6 down=1"  # as analogix_dp_set_analog_power_down() ends video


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
    port: Port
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

    @cached_property
    def events(self) -> list[tuple[float, str, str]]:
        """Of the kernel's trace: each one's time in ms, its kind and its text."""
        found = (re.search(r" (\d+\.\d+): (\w+): (.*)", line) for line in self.shown("trace"))
        return [(float(row[1]) * 1000, row[2], row[3].strip()) for row in found if row]

    @property
    def channel(self) -> int:
        if self.output.node is self.output.device:
            return (self.output.port or 1) - 1
        return graph.index(self.output.node)

    @cached_property
    def pixel_clock(self) -> str:
        """By the register that chooses the controller, or else by the tree."""
        clocks, choice = self.port.pixel_clocks, self.port.second_controller
        if choice:
            levels = (choice.level(text) for _, kind, text in self.events if "regmap" in kind)
            return clocks[[False, *(level for level in levels if level is not None)][-1]]
        if self.panel.edp:
            [feed] = pipeline.inputs(self.output.node, self.output.end)
            return clocks[graph.port_number(feed)]
        return clocks[self.channel] if clocks else self.output.node.strings("clock-output-names")[0]

    def rates(self, when: str = "lit") -> dict[str, int]:
        """when: or a mode that the monitor was given later."""
        return {clock.name: clock.hz for clock in parse("\n".join(self.shown(f"clocks {when}")))}

    @cached_property
    def clocks(self) -> tuple[int, int, int]:
        """In Hz: the mode's, the pixel clock, and the serialiser's if Linux knows that one."""
        mode = re.search(r"mode: .* at (\d+) kHz", "\n".join(self.shown("status")))
        if not mode:
            raise Failure("no display came up; these devices wait: "
                          + "; ".join(self.shown("waits")))
        rates, serial = self.rates(), self.port.serial_clocks
        return (int(mode[1]) * 1000, rates[self.pixel_clock],
                rates[serial[self.channel]] if serial else 0)

    @property
    def beside_monitor(self) -> dict[str, int]:
        """The pixel clock while the monitor had each mode that it took."""
        return {name: self.rates(when)[self.pixel_clock] for when, name in re.findall(
            r'guest: monitor (\S+): \s*mode: "(\w+)"', self.log)}

    @property
    def clock_faults(self) -> list[str]:
        mode, pixel, serial = self.clocks
        return [fault for fault, kept in (
            ("the pixel clock is not the mode's", abs(pixel / mode - 1) <= TOLERANCE),
            ("the serialiser is not at 7 times a channel's clock",
             not serial or abs(serial * self.output.channels / BITS_A_CLOCK - pixel) <= 1),
            *((f"the monitor's {name} has moved it", hz == pixel)
              for name, hz in self.beside_monitor.items())) if not kept]

    @cached_property
    def switches(self) -> dict[str, list[Switch]]:
        return switches_of(self.node)

    @property
    def wiring(self) -> Wiring:
        light = soc_tree.light_of(self.node)
        stages = tuple(stage for stage in BACKLIGHT if (
            "pwms" in (light or self.node) if stage == "pwm" else self.switches[stage]))
        return Wiring(stages, external=bool(light), dcr=bool(self.switches["dcr"]),
                      vdd_switches=bool(self.switches["vdd"]))

    def gpio_number(self, pin: Pin) -> int:
        [base] = (line.split()[0] for line in self.shown("banks")
                  if line.endswith(f"/base{pin.provider}"))
        return int(base) + pin.number

    def pwm_event(self, ms: float, text: str) -> Event:
        """At the panel's pin, behind the board's inverter if the tree's flag says there is one."""
        state = {name: int(value) for name, value in re.findall(r"(\w+)=(\d+)", text)}
        high = state["period"] - state["duty_cycle"] if state["polarity"] else state["duty_cycle"]
        high *= state["enabled"]
        if (soc_tree.light_of(self.node) or self.node).cells("pwms")[3:] == (1,):
            high = state["period"] - high
        return Event(ms, "pwm", (str(high), str(state["period"])))

    def video_level(self, kind: str, text: str) -> bool | None:
        if kind == "regmap_reg_write" and self.port.switches:
            return self.port.switches[self.channel].level(text)
        if kind == "edp_power" and ALL_POWERED_DOWN in text:
            return False
        return True if kind == "edp_video" else None

    @cached_property
    def trace(self) -> Trace:
        """From the kernel's events for GPIOs, the PWM, and the source's registers or functions."""
        numbers = {signal: {self.gpio_number(switch.pin): switch.active_low for switch in switches}
                   for signal, switches in self.switches.items()}
        # Under QEMU every line starts low.
        boot: dict[str, bool] = dict.fromkeys(SIGNALS, False)
        boot.update({signal: all(numbers[signal].values()) for signal in ("vdd", "vled", "bl_en")})
        trace, levels = Trace(boot, []), {}
        for ms, kind, text in self.events:
            if kind == "tracing_mark_write":
                trace.events.append(Event(ms, "mark", (text,)))
            elif kind == "pwm_apply":
                trace.events.append(self.pwm_event(ms, text))
            elif kind == "edp_aux":
                trace.events.append(Event(ms, "aux", ("1",)))
            elif (on := self.video_level(kind, text)) is not None:
                trace.events.append(Event(ms, "video", (str(int(on)),)))
                if on:
                    _, pixel, serial = self.clocks
                    hz = serial * self.output.channels // BITS_A_CLOCK or pixel
                    trace.events.append(Event(ms, "pclk", (str(hz),)))
            elif kind == "gpio_value" and " set " in text:
                number, _, level = text.split()
                levels[int(number)] = level != "0"
                for signal, lines in numbers.items():
                    if int(number) in lines:
                        on = all(levels.get(line, False) != low for line, low in lines.items())
                        trace.events.append(Event(ms, signal, (str(int(on)),)))
        if self.panel.edp:
            # No driver can trust such an HPD, so the judge asks for the datasheet's longest wait.
            boot["hpd"] = boot["vdd"]
            trace.events += [replace(event, name="hpd") for event in trace.named("vdd")]
            trace.events.sort(key=lambda event: event.ms)
        return trace

    @property
    def lights_twice(self) -> bool:
        """As the guest asks; or more often, as the console relights when it notices a monitor.

        A board with no switch for the light shows only video.
        """
        probe, relit = self.trace.marks("probe")[0], max(self.trace.marks("relit"), default=0)
        return len([ms for ms in self.trace.rises("vdd", "video", *self.wiring.stages)
                    if probe < ms < relit]) >= 2

    @cached_property
    def verdict(self) -> rules.Verdict:
        """Of all from our probe on. Before it, the board's regulators do as its tree says."""
        probe = self.trace.marks("probe")[0]
        checks = [check for check in rules.judge(self.panel, self.trace, self.wiring).checks
                  if check.at > probe and (self.soc.exact_times or not check.overdue)]
        return rules.Verdict(self.panel, self.wiring, checks)


def guests_settings(soc: Soc, port: Port, modes: Sequence[str]) -> str:
    """soc-init gets them from the kernel's command line."""
    watched = {bits.register for bits in (*port.switches, port.second_controller) if bits}
    return " ".join([f"watched={'||'.join(f'reg=={number}' for number in watched) or 'reg==0'}",
                     *[f"edp_arguments=%{'x' if soc.arch is ARM64 else 'r'}"] * (not port.switches),
                     *[f"video=HDMI-A-1:e monitor={','.join(modes)}"] * bool(modes)])


def console_of(soc: Soc, options: list[str], scratch: Path, folder: Path) -> str:
    command = [cached("fetch.sh", "qemu") / "qemu-system-aarch64", "-display", "none",
               "-nodefaults", "-no-reboot", "-icount", "shift=0,sleep=off", "-serial", "stdio",
               "-initrd", "initrd", "-dtb", folder.absolute() / "qemu.dtb",
               "-kernel", stock.folder_of(soc) / "vmlinuz", *REPEATABLE]
    log = ""
    with subprocess.Popen(["timeout", str(TIMEOUT_S), *map(str, command), *options], cwd=scratch,
                          text=True, errors="replace", stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as qemu:
        for line in qemu.stdout or ():
            log += line
            if line.startswith("guest: done"):
                qemu.terminate()

    (folder / "console.log").write_text(log)
    if "guest: done" not in log:
        raise Failure(f"the guest hung or stopped early; see {folder / 'console.log'}")
    return log


def monitors_archive(modes: Sequence[str], scratch: Path) -> bytes:
    firmware = scratch / "more/lib/firmware"
    firmware.mkdir(parents=True)
    (firmware / "monitor").write_bytes(made_up.monitor(modes))
    pack(scratch / "more", scratch / "more.cpio")
    return (scratch / "more.cpio").read_bytes()


def output_of(soc: Soc, tree: Tree, panel: Panel) -> tuple[Output, Port]:
    output = channels.counted(next(
        output for output in outputs.with_panels(tree)
        if output.panel and output.panel.enabled and panel.compatible in output.panel.compatibles))
    for port in soc.ports:
        if output.device.matches(port.compatible) and (
                sends_lvds(output) or not output.device.matches("allwinner,*")):
            return output, port
    raise Failure(f"the panel is behind {output.device}, and QEMU has only the SoC's own LVDS and "
                  "eDP: choose such an output with --source")


def boot(soc: Soc, initrd: Path, dtb: Path, panel: Panel, folder: Path,
         modes: Sequence[str] = (), asks_status: bool = False) -> Run:
    """dtb: adapted for the panel. modes: those that a monitor has in turn, from the boot on."""
    tree = read.board(dtb)
    output, port = output_of(soc, tree, panel)
    plan = soc_tree.for_qemu(soc, tree, output, bool(modes))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "qemu.dtb").write_bytes(write.as_dtb(tree, plan))
    if asks_status:
        # Python wants random bytes, and without a seed the kernel spins for seconds.
        subprocess.run(["fdtput", "-p", "-t", "bx", folder / "qemu.dtb", "/chosen", "rng-seed",
                        *["5a"] * 32], check=True)

    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / "initrd").write_bytes(
            initrd.read_bytes() + (monitors_archive(modes, scratch) if modes else b"")
            + (command_archive(soc.arch, scratch) if asks_status else b""))
        options, console = ["-M", soc.machine, "-m", "1G"], "console=ttymxc0"
        if not soc.machine:
            options = ram_machine.options(soc, tree, panel, scratch)
            console = ram_machine.COMMAND_LINE
        log = console_of(soc, [*options, "-append", " ".join(
            [console, COMMAND_LINE, guests_settings(soc, port, modes)])], scratch, folder)
    changes = list(dict.fromkeys(change.reason for change in plan.changes))
    run = Run(soc, panel, output, port, changes, log)
    (folder / "trace.vcd").write_text(vcd.render(run.trace))
    if missed := [name for name in modes if name not in run.beside_monitor]:
        raise Failure(f"the monitor never got {missed[0]}; see {folder / 'console.log'}")
    return run
