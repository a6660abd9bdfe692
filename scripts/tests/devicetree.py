# SPDX-License-Identifier: GPL-2.0
"""Device trees as dtc reads them, and the virtual board that is wired like one."""
import re

from vboard.board import Board
from vboard.build import run


class Tree:
    """A compiled tree, as dtc prints it: each path's properties, as text."""

    def __init__(self, dtb):
        self.nodes, path = {}, []
        for line in run("dtc", "-q", "-O", "dts", dtb).splitlines()[1:]:
            line = line.strip()
            if line.endswith("{"):
                path.append(line[:-2].strip("/"))
                self.nodes["/".join(path)] = {}
            elif line == "};":
                path.pop()
            elif line and path:
                name, _, value = line[:-1].partition(" = ")
                self.nodes["/".join(path)][name] = value
        self.phandles = {self.cells(node, "phandle")[0]: node
                         for node in self.nodes if self.get(node, "phandle")}

    def get(self, node, name):
        return self.nodes[node].get(name)

    def has(self, node, name):
        return name in self.nodes[node]

    def cells(self, node, name):
        return [int(cell, 0) for cell in (self.get(node, name) or "").strip("<>").split()]

    def follow(self, node, name):
        return self.phandles[self.cells(node, name)[0]]

    def enabled(self, node):
        return self.get(node, "status") in (None, '"okay"')


def differences(old, new):
    """Each (path, name) of a property or a child that differs."""
    found = {tuple(path.rsplit("/", 1)) for path in old.nodes.keys() ^ new.nodes.keys()
             if path.rpartition("/")[0] in old.nodes.keys() & new.nodes.keys()}
    for path in old.nodes.keys() & new.nodes.keys():
        found |= {(path, name) for name, _ in old.nodes[path].items() ^ new.nodes[path].items()}
    return {(path or "/", name) for path, name in found}


def rail(tree, node):
    """The virtual board's kind of supply, the microvolts if known, and the declared ramp."""
    parent = tree.follow(node, "vin-supply") if tree.has(node, "vin-supply") else None
    fixed = tree.get(node, "compatible") == '"regulator-fixed"'
    above, volts, ramp = rail(tree, parent) if parent and fixed else ("switchless", None, 0)
    volts = (tree.cells(node, "regulator-max-microvolt") or [volts])[0]
    if tree.has(node, "regulator-always-on"):
        return "always-on", volts, 0
    if fixed and not tree.has(node, "gpio") and not tree.has(node, "gpios"):
        return ("switchless" if above in ("always-on", "switchless") else "fed"), volts, ramp
    ramps = tree.cells(node, "regulator-enable-ramp-delay") + tree.cells(node, "startup-delay-us")
    return "fixed", volts, max(ramps, default=0)


def pwm_settings(tree, light):
    provider, cells = tree.follow(light, "pwms"), tree.cells(light, "pwms")[1:]
    compatible = tree.get(provider, "compatible")
    if "cros-ec" in compatible:
        return {"period": 65535, "params": "pwm_only_period=65535 pwm_normal_only=1"}
    if "sn65dsi86" in compatible:
        return {"period": cells[0], "on_bridge": ("pwm",)}
    return {"period": cells[1], "inverted": bool(cells[2:] and cells[2] & 1),
            "params": "pwm_8_bit=1 pwm_write_only=1 pwm_normal_only=1" * ("tegra" in compatible)}


SOURCES = {
    "sn65dsi8[34]": {"source": "sn65dsi83"},
    "sn65dsi86": {"source": "sn65dsi86"},
    "mediatek,.*edp-tx": {"source": "like-mtk"},
    r"qcom,.*-e?dp\b": {"source": "like-msm"},
    "anx7625": {"source": "like-anx7625"},
    "ps8640": {"source_params": "senses_hpd=1"},
    "tegra.*-(sor|dpaux)": {"source": "like-tegra"},
    "ptn3460": {"source_params": "start_ms=90"},
    "ps862[25]": {"source_params": "start_ms=60 stop_ms=510"},
    "tcon|fimd|lcdif|ltdc|r8a774c0-lvds": {"source": "like-sun4i"},
}


def source_settings(tree, node):
    """By the device that the panel's port, or else its parent, leads to."""
    ends = [end for end in tree.nodes
            if end.startswith(f"{node}/") and tree.has(end, "remote-endpoint")]
    device = tree.follow(ends[0], "remote-endpoint") if ends else node.rpartition("/")[0]
    while not tree.has(device, "compatible"):
        device = device.rpartition("/")[0]
    return next((settings for pattern, settings in SOURCES.items()
                 if device and re.search(pattern, tree.get(device, "compatible"))), {})


def virtual_twin(tree, node, panel):
    """The same description, with the virtual board's parts for the real ones."""
    external = tree.has(node, "backlight") and tree.enabled(tree.follow(node, "backlight"))
    assert not (external and tree.has(node, "pwms"))
    light = tree.follow(node, "backlight") if external else node
    supply, enable = (("power-supply", "enable-gpios") if external
                      else ("backlight-supply", "backlight-enable-gpios"))

    vdd, _, ramp = rail(tree, tree.follow(node, "power-supply")) if tree.has(
        node, "power-supply") else ("none", None, 0)
    switched = tree.has(light, supply) and rail(tree, tree.follow(light, supply))[0] in (
        "fixed", "fed")
    stages = (("vled",) * switched + ("pwm",) * tree.has(light, "pwms")
              + ("bl_en",) * (tree.has(light, enable) or tree.has(light, "gpios")))

    settings = {**source_settings(tree, node), **(pwm_settings(tree, light) if "pwm" in stages
                                                  else {})}
    aux_bus, switch = "/aux-bus/" in node, "vdd_parent" if vdd == "fed" else "vdd"
    senses = aux_bus and re.search("mtk|msm|anx|senses", str(settings))
    return Board(
        panel, stages, external=external and "pwm" in stages, vdd=vdd, aux_bus=aux_bus,
        enable_line=tree.has(node, "enable-gpios"),
        hpd="gpio" if tree.has(node, "hpd-gpios") else "no-hpd" if tree.has(node, "no-hpd")
        else "source" if senses else "unwired",
        properties="".join(f"clock-frequency = <{hz}>;"
                           for hz in tree.cells(node, "clock-frequency")),
        overrides=f"&{switch} {{ regulator-enable-ramp-delay = <{ramp}>; }};" * bool(ramp),
        **settings)
