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

    def is_on(self, node):
        """With the buses above it."""
        return node in self.nodes and self.enabled(node) and (
            not node or self.is_on(node.rpartition("/")[0]))

    def compatibles(self, node):
        return re.findall(r'[^", ][^"]*?(?=\\0|")', (self.get(node, "compatible") or "").replace(
            "\\0", '", "'))

    def resolved(self, node, name):
        """A property's value, with each cell that could be a phandle first in a group as a path."""
        text = self.nodes.get(node, {}).get(name) or ""
        cells = self.cells(node, name) if text.startswith("<") else []
        step = 2 if name.startswith("assigned-clock") else 1 if name == "pinctrl-0" else 99
        return [cell if at % step else self.phandles.get(cell, cell)
                for at, cell in enumerate(cells)] or text

    def endpoints(self, node):
        return [end for end in self.nodes if end.startswith(f"{node}/port")
                and self.has(end, "remote-endpoint")]

    def feeds(self, node):
        """The devices that are linked to its input ports."""
        last = 3 if "lvds-channel" in node else 0
        return {owner(self.follow(end, "remote-endpoint")) for end in self.endpoints(node)
                if re.search(f"/port@[0-{last}]/", end)}

    def upstream(self, node):
        """The enabled devices that its video comes through, with their PHYs and IOMMUs."""
        found = {node, *(self.follow(node, name) for name in ("phys", "iommus")
                         if self.has(node, name))}
        is_controller = re.search("/(display|ipu|vop)[^/]*$", node)
        for feed in () if is_controller else self.feeds(node):
            found |= self.upstream(feed) if self.is_on(feed) else set()
        return found

    def is_reached(self, output):
        """Whether all is enabled, from a display controller through this output to our panel."""
        node = owner(output)
        panels = [owner(self.follow(end, "remote-endpoint")) for end in self.endpoints(node)
                  if end.startswith(output)]
        upstream = self.upstream(node)
        return (all(map(self.is_on, upstream)) and bool(upstream & self.feeds(node)) and any(
            self.is_on(panel) and self.compatibles(panel)[0].startswith("auo,b156")
            for panel in panels if self.compatibles(panel)))


# For each family to which adapt can add a panel: the ports at which one hangs.
COVERED = {
    "fsl,imx6q-ldb": ("i.MX6", [4]), "fsl,imx53-ldb": ("i.MX53", [2]),
    "fsl,imx8mp-ldb": ("i.MX8MP", [1, 2]),
    "allwinner,(sun7i-a20-tcon0|sun8i-a[23]3-tcon|sun8i-a83t-tcon-lcd)": ("Allwinner", [1]),
    "rockchip,(rk3288|px30)-lvds": ("Rockchip LVDS", [1]),
    "rockchip,(rk3288-dp|rk3399-edp)": ("Rockchip eDP", [1]),
    "rockchip,rk35(88|76)-edp": ("RK35xx eDP", [1]),
    "renesas,r8a77.*-lvds": ("R-Car", [1]),
    "ti,sn65dsi8[34]": ("TI", [2]), "ti,sn65dsi86": ("TI", [1]),
}


def owner(end):
    return re.sub("/port.*", "", end)


def is_busy(tree, device):
    """Whether an enabled device has its PHY, or the pads that Allwinner shares with Ethernet."""
    others = [path for path in tree.nodes if path != device and tree.is_on(path)]
    if tree.has(device, "phys"):
        return any(tree.get(path, "phys") == tree.get(device, "phys") for path in others)
    return "a83t-tcon" in tree.get(device, "compatible") and any(
        "PD19" in (tree.get(tree.phandles[cell], "pins") or "")
        for path in others for cell in tree.cells(path, "pinctrl-0"))


def free_outputs(tree, busy_too=False):
    """Each as a path for --source, its family, and whether it is eDP."""
    found = []
    for device in tree.nodes:
        family, ports = next((entry for pattern, entry in COVERED.items() if any(
            re.fullmatch(pattern, name) for name in tree.compatibles(device))), ("", []))
        channels = [path for path in tree.nodes if ports
                    and re.fullmatch(re.escape(device) + r"/lvds-channel@\d", path)]
        taken = [end for node in channels or [device] for port in ports
                 for end in tree.endpoints(node) if re.search(f"/port@{port}/endpoint(@0)?$", end)]
        counts = ports and (busy_too or not is_busy(tree, device))
        for node in channels or [device] if counts else ():
            if f"{node}/display-timings" not in tree.nodes and not (
                    tree.has(device, "fsl,dual-channel") and node != channels[0]) and not any(
                    end.startswith(f"{node}/") for end in taken) and not any(
                    path.startswith(f"{node}/aux-bus/") for path in tree.nodes):
                found.append((node, family, bool(re.search("dp|86", tree.compatibles(device)[0]))))
    return found


def differences(old, new):
    """Each (path, name) of a property or a child that differs, but for a new phandle."""
    found = {tuple(path.rsplit("/", 1)) for path in old.nodes.keys() ^ new.nodes.keys()
             if path.rpartition("/")[0] in old.nodes.keys() & new.nodes.keys()}
    for path in old.nodes.keys() & new.nodes.keys():
        found |= {(path, name) for name, _ in old.nodes[path].items() ^ new.nodes[path].items()}
    return {(path or "/", name) for path, name in found
            if name != "phandle" or old.has(path, name)}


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
