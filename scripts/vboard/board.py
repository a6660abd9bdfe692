# SPDX-License-Identifier: GPL-2.0
"""One wiring of the virtual board: its device tree, and its simulated parts."""
from dataclasses import dataclass, field

from panel_notebook.datasheets import Panel
from panel_notebook.wiring import ALL_STAGES, Wiring

LINES = ("rail", "enable", "vled", "dcr", "bl_en", "video", "hpd")
HPD_MS = 80


def gpio(line: str, flags: int = 0) -> str:
    return f"<&gpio {LINES.index(line)} {flags}>"


@dataclass(frozen=True)
class Board:
    panel: Panel
    stages: tuple[str, ...] = ALL_STAGES  # the backlight's pins that switch
    external: bool = False  # pwm-backlight drives them, not the driver
    enable_line: bool = False
    dcr: bool = False
    hpd: str = "gpio"  # or "source", "no-hpd", "unwired"
    hpd_ms: int = HPD_MS
    aux_bus: bool = True
    ddc: bool = False
    # "fixed" and "pmic" switch; "always-on" and "switchless" never fall;
    # "fed" has no switch, but its parent has.
    vdd: str = "fixed"
    vled: str = "fixed"
    period: int | None = None
    inverted: bool = False
    on_at_boot: tuple[str, ...] = ()  # lines that the firmware left high
    hooks_last: bool = False  # the controller suspends and shuts down after the panel
    edid: bytes | None = field(default=None, repr=False)
    properties: str = ""  # more for the panel's node
    overrides: str = ""  # more for the end of the tree
    params: str = ""  # more for the connector's module
    source_params: str = ""

    @classmethod
    def typical(cls, panel: Panel) -> "Board":
        """The demo's: an LED backlight is the driver's, an inverter pwm-backlight's."""
        if panel.pwm_hz:
            return cls(panel, dcr=panel.dcr, ddc=not panel.edp)
        return cls(panel, external=True, ddc=True)

    @property
    def period_ns(self) -> int:
        if self.period is not None:
            return self.period
        return 1_000_000 if self.panel.edp else 5_000_000 if self.panel.pwm_hz else 4_761_905

    @property
    def wiring(self) -> Wiring:
        return Wiring(self.stages, self.external, self.dcr,
                      reads_hpd=self.panel.edp and self.hpd in ("gpio", "source"),
                      vdd_switches=self.vdd in ("fixed", "pmic"))

    @property
    def off_at_boot(self) -> bool:
        return "off-at-boot" in self.properties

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
        if "pwm" in self.stages:
            wiring += f"pwms = <&pwm 0 {self.period_ns} {int(self.inverted)}>; "
        if "bl_en" in self.stages:
            wiring += f"{'' if self.external else 'backlight-'}enable-gpios = {gpio('bl_en')}; "
        return wiring

    def panel_node(self) -> str:
        body = f'compatible = "{self.panel.compatible}"; power-supply = <&vdd>; '
        body += "backlight = <&backlight>; " if self.external else self.backlight_wiring()
        for wired, text in (
            (self.enable_line, f"enable-gpios = {gpio('enable')}"),
            (self.dcr, f"dcr-enable-gpios = {gpio('dcr')}"),
            (self.ddc, "ddc-i2c-bus = <&ddc>"),
            (self.panel.edp and self.hpd == "gpio", f"hpd-gpios = {gpio('hpd')}"),
            (self.panel.edp and self.hpd == "no-hpd", "no-hpd"),
        ):
            if wired:
                body += f"{text}; "
        port = "port { panel_in: endpoint { remote-endpoint = <&source_out>; }; };"
        return f"panel: panel {{ {body}{self.properties} {port} }};"

    def device_tree(self) -> str:
        root = self.supply("vdd", "rail", self.vdd, 3_300_000)
        if "vled" in self.stages or self.vled == "always-on":
            root += self.supply("vled", "vled", self.vled, 12_000_000)
        if self.external:
            root += ('\tbacklight: backlight { compatible = "pwm-backlight"; '
                     "brightness-levels = <0 255>; num-interpolated-steps = <255>; "
                     f"default-brightness-level = <128>; {self.backlight_wiring()}}};\n")

        if self.panel.edp:
            source = 'compatible = "vboard,edp-source";'
        else:
            source = f'compatible = "lvds-encoder"; powerdown-gpios = {gpio("video", 1)};'
        if self.panel.edp and self.aux_bus:
            source += f" aux-bus {{ {self.panel_node()} }};"
        else:
            root += f"\t{self.panel_node()}\n"

        hooks = '&hooks { status = "okay"; };' if self.hooks_last else ""
        return (f'/dts-v1/;\n/include/ "virt.dtsi"\n\n/ {{\n{root}}};\n\n'
                f"&source {{ {source} }};\n{hooks}\n{self.overrides}\n")

    def load_commands(self) -> str:
        """Shell that brings up all but the panel's driver and the display."""
        high = set(self.on_at_boot) | {"vled", "bl_en"} - set(self.stages)
        if not self.enable_line:
            high.add("enable")
        if self.vdd in ("always-on", "switchless"):
            high.add("rail")
        edid = self.panel.edid if self.edid is None else self.edid

        params = [f"high={sum(1 << LINES.index(line) for line in high)}",
                  f"hpd_ms={self.hpd_ms if self.panel.edp else 0}",
                  f"pwm_inverter={int(self.inverted)}", self.params]
        if edid:
            params.append("edid=" + ",".join(map(str, edid)))

        commands = f"modprobe vboard {' '.join(params)}\n"
        if self.panel.edp:
            commands += (f"modprobe vboard-edp senses_hpd={int(self.hpd == 'source')} "
                         f"{self.source_params}\n")
        if self.external:
            commands += "modprobe pwm_bl\n"
        # Let the providers that deferred on the connector probe.
        return commands + "usleep 10000\n"
