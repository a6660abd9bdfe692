# SPDX-License-Identifier: GPL-2.0
"""One wiring of the virtual board: its device tree, and its simulated parts."""
from dataclasses import dataclass, field, replace
from typing import Iterable

from panel_notebook import figures, panels
from panel_notebook.datasheets import Panel
from panel_notebook.signals import BACKLIGHT, Signal
from panel_notebook.wiring import Wiring

from .sources import SOURCES

LINES = ("rail", "enable", "vled", "dcr", "bl_en", "video", "hpd", "bridge_en")
# The SN65DSI86's pins that lead to the connector.
BRIDGE_GPIOS = {"bl_en": 1, "hpd": 2}
HPD_MS = 80


def gpio(line: str, flags: int = 0) -> str:
    return f"<&gpio {LINES.index(line)} {flags}>"


def mask(lines: Iterable[str]) -> int:
    return sum(1 << LINES.index(line) for line in set(lines))


def timing_node(timing: tuple[int, ...], more: str = "") -> str:
    names = ("clock-frequency hactive hfront-porch hsync-len hback-porch "
             "vactive vfront-porch vsync-len vback-porch").split()
    entries = " ".join(f"{name} = <{value}>;" for name, value in zip(names, timing))
    return f"panel-timing {{ {entries} {more} }};"


@dataclass(frozen=True)
class Board:
    panel: Panel
    stages: tuple[Signal, ...] = BACKLIGHT  # the backlight's pins that switch
    external: bool = False  # pwm-backlight drives them, not the driver
    source: str = "ideal"  # of SOURCES
    refclk: bool = True  # the SN65DSI86 has its own clock
    on_bridge: tuple[str, ...] = ()  # which of hpd, bl_en and pwm are the SN65DSI86's pins
    enable_line: bool = False
    dcr: bool = False
    hpd: str = "gpio"  # or "source", "no-hpd", "unwired"
    hpd_ms: int = HPD_MS
    aux_bus: bool = True
    ddc: bool = False
    # "fixed" and "pmic" switch; "always-on" and "switchless" never fall;
    # "fed" has no switch, but its parent has; "none" is not in the tree.
    vdd: str = "fixed"
    vled: str = "fixed"
    period: int | None = None
    inverted: bool = False
    on_at_boot: tuple[str, ...] = ()  # lines that the firmware left high
    hooks_last: bool = False  # the controller suspends and shuts down after the panel
    rtc_times_sleep: bool = False  # no clock runs in sleep, as on i.MX6
    edid: bytes | None = field(default=None, repr=False)
    properties: str = ""  # more for the panel's node
    overrides: str = ""  # more for the end of the tree
    params: str = ""  # more for the connector's module
    source_params: str = ""

    @classmethod
    def typical(cls, panel: Panel, source: str = "ideal") -> "Board":
        """The demo's: an LED backlight is the driver's, an inverter pwm-backlight's.

        With a datasheet's figures, the inverter's pins are the driver's too.
        """
        board = cls(panel, external=panel.is_lamp and not panel.given, source=source,
                    dcr=panel.dcr, ddc=not panel.edp and not panel.given_mode)
        return replace(board, on_bridge=("hpd",)) if source == "sn65dsi86" else board

    @property
    def period_ns(self) -> int:
        if self.period is not None:
            return self.period
        panel = self.panel
        usual = 1_000_000 if panel.edp else 4_761_905 if panel.is_lamp else 5_000_000
        return panels.legal_period(
            panel, round(1e9 / panel.wanted_pwm_hz) if panel.wanted_pwm_hz else usual)

    def microvolt(self, supply: str, usual: int) -> int:
        """The middle of the range that the user gives."""
        return int(sum(self.panel.given.get(f"{supply}-range-microvolt", (usual, usual))) / 2)

    @property
    def wiring(self) -> Wiring:
        return Wiring(self.stages, self.external, self.dcr,
                      reads_hpd=self.panel.edp and self.hpd in ("gpio", "source"),
                      vdd_switches=self.vdd in ("fixed", "pmic"))

    @property
    def off_at_boot(self) -> bool:
        return "off-at-boot" in self.properties

    def line(self, name: str) -> str:
        return f"<&bridge {BRIDGE_GPIOS[name]} 0>" if name in self.on_bridge else gpio(name)

    def supply(self, label: str, line: str, kind: str, microvolt: int) -> str:
        body = [f'regulator-name = "{label}"', f"regulator-min-microvolt = <{microvolt}>",
                f"regulator-max-microvolt = <{microvolt}>"]
        parent = ""
        if kind == "pmic":
            body += ['compatible = "vboard,supply"', f"line = <{LINES.index(line)}>",
                     f"microvolt = <{microvolt}>"]
        else:
            body += ['compatible = "regulator-fixed"']
        if kind == "fixed":
            body += [f"gpio = {gpio(line)}", "enable-active-high"]
        if kind == "always-on":
            body += ["regulator-always-on"]
        if kind == "fed":
            body += [f"vin-supply = <&{label}_parent>"]
            parent = self.supply(f"{label}_parent", line, "pmic", microvolt)
        if line in self.on_at_boot:
            body += ["regulator-boot-on"]
        name = label.replace("_", "-")
        return f"{parent}\t{label}: regulator-{name} {{ {'; '.join(body)}; }};\n"

    def backlight_wiring(self) -> str:
        wiring = ""
        if "vled" in self.stages or self.vled == "always-on":
            wiring += f"{'power' if self.external else 'backlight'}-supply = <&vled>; "
        if "pwm" in self.on_bridge:
            wiring += f"pwms = <&bridge {self.period_ns}>; "
        elif "pwm" in self.stages:
            wiring += f"pwms = <&pwm 0 {self.period_ns} {int(self.inverted)}>; "
        if "bl_en" in self.stages:
            prefix = "" if self.external else "backlight-"
            wiring += f"{prefix}enable-gpios = {self.line('bl_en')}; "
        return wiring

    def panel_node(self) -> str:
        body = f'compatible = "{self.panel.compatible}"; '
        body += "backlight = <&backlight>; " if self.external else self.backlight_wiring()
        for wired, text in (
            (self.vdd != "none", "power-supply = <&vdd>"),
            (self.enable_line, f"enable-gpios = {gpio('enable')}"),
            (self.dcr, f"dcr-enable-gpios = {gpio('dcr')}"),
            (self.ddc, "ddc-i2c-bus = <&ddc>"),
            (self.panel.edp and self.hpd == "gpio", f"hpd-gpios = {self.line('hpd')}"),
            (self.panel.edp and self.hpd == "no-hpd", "no-hpd"),
        ):
            if wired:
                body += f"{text}; "
        for name, figure in self.panel.given.items():
            body += f"{name} = <{' '.join(map(str, figures.as_cells(figure)))}>; "
        timing = timing_node(self.panel.timing) if self.panel.given_mode else ""
        link = "bridge_out" if SOURCES[self.source].chip else "source_out"
        port = f"port {{ panel_in: endpoint {{ remote-endpoint = <&{link}>; }}; }};"
        return f"panel: panel {{ {body}{self.properties} {timing} {port} }};"

    @property
    def simulates_source(self) -> bool:
        """If not, it is mainline's lvds-encoder, or a TI bridge."""
        source = SOURCES[self.source]
        return not source.chip and bool(self.panel.edp or source.quirks or self.source_params)

    def source_nodes(self, aux_bus: str) -> str:
        source = SOURCES[self.source]
        if self.simulates_source:
            return f'&source {{ compatible = "vboard,source"; {aux_bus} }};'
        if not source.chip:
            switch = "" if source.board_params else f"powerdown-gpios = {gpio('video', 1)};"
            return f'&source {{ compatible = "lvds-encoder"; {switch} }};'

        body, port = f'compatible = "ti,{source.chip}"; ', 2
        if self.panel.edp:
            body, port = body + "gpio-controller; #gpio-cells = <2>; #pwm-cells = <1>; ", 1
            body += 'clocks = <&refclk>; clock-names = "refclk"; ' * self.refclk
        return (f'/include/ "ti-bridge.dtsi"\n&bridge {{ {body}{aux_bus} }};\n'
                f'&bridge_bus {{ compatible = "vboard,{source.chip}-bus"; }};\n'
                f"&bridge_ports {{ port@{port} {{ reg = <{port}>; "
                "bridge_out: endpoint { remote-endpoint = <&panel_in>; }; }; };")

    def device_tree(self) -> str:
        root = "" if self.vdd == "none" else self.supply("vdd", "rail", self.vdd,
                                                         self.microvolt("vdd", 3_300_000))
        if "vled" in self.stages or self.vled == "always-on":
            root += self.supply("vled", "vled", self.vled, self.microvolt("vled", 12_000_000))
        if self.external:
            root += ('\tbacklight: backlight { compatible = "pwm-backlight"; '
                     "brightness-levels = <0 255>; num-interpolated-steps = <255>; "
                     f"default-brightness-level = <128>; {self.backlight_wiring()}}};\n")

        aux_bus = ""
        if self.panel.edp and self.aux_bus:
            aux_bus = f"aux-bus {{ {self.panel_node()} }};"
        else:
            root += f"\t{self.panel_node()}\n"

        hooks = '&hooks { status = "okay"; };' if self.hooks_last else ""
        timer = "&timer { arm,no-tick-in-suspend; };" if self.rtc_times_sleep else ""
        return (f'/dts-v1/;\n/include/ "virt.dtsi"\n\n/ {{\n{root}}};\n\n'
                f"{self.source_nodes(aux_bus)}\n{hooks}\n{timer}\n{self.overrides}\n")

    def connector_params(self) -> str:
        high = set(self.on_at_boot) | {"vled", "bl_en"} - set(self.stages)
        if not self.enable_line:
            high.add("enable")
        if self.vdd in ("always-on", "switchless", "none"):
            high.add("rail")
        edid = self.panel.edid if self.edid is None else self.edid

        panels_own = ["enable", "dcr"] + ["bl_en"] * (not self.external)
        params = [f"high={mask(high)}", f"checked={mask(panels_own)}",
                  SOURCES[self.source].board_params,
                  f"hpd_ms={self.hpd_ms if self.panel.edp else 0}",
                  f"pwm_inverter={int(self.inverted)}", self.params]
        if edid:
            params.append("edid=" + ",".join(map(str, edid)))
        return " ".join(params)

    def load_commands(self) -> str:
        """Shell that brings up all but the panel's driver and the display."""
        source = SOURCES[self.source]
        commands = f"modprobe vboard {self.connector_params()}\n"
        if self.simulates_source:
            commands += (f"modprobe vboard-source senses_hpd={int(self.hpd == 'source')} "
                         f"{source.quirks} {self.source_params}\n")
        if source.chip:
            commands += f"modprobe vboard-ti\nmodprobe ti-{source.chip}\n"
        if self.external:
            commands += "modprobe pwm_bl\n"
        # Let the providers that deferred on the connector probe.
        return commands + "usleep 10000\n"
