# SPDX-License-Identifier: GPL-2.0
"""Wiring a panel to a real board as a user might: by trying pins until adapt takes them."""
import re

from command import panel_notebook

SOC_GPIOS = r'"(fsl,imx[^"]*-gpio|rockchip,gpio-bank|renesas,[^"]*gpio|allwinner,[^"]*-pinctrl)'
SOC_PWMS = r'"(fsl|rockchip|renesas|allwinner),'


def providers(tree, pattern, name):
    """The SoC's own, or else any."""
    found = [path for path in tree.nodes if tree.has(path, name)]
    return [path for path in found
            if re.match(pattern, tree.get(path, "compatible") or "")] or found


def add_panel(dtb, tree, source, panel, out, may_disable=False):
    """may_disable: what holds the output's own pads or PHY, as the command advises."""
    options = ["--source", source]
    lines = (f"{path}:{line}" for line in (7, 3, 5, 1, *range(224, 240), *range(8, 32))
             for path in providers(tree, SOC_GPIOS, "gpio-controller")
             if line < 32 or tree.cells(path, "#gpio-cells") == [3])
    pwms = iter([*(f"{path}:0" for path in providers(tree, SOC_PWMS, "#pwm-cells")), "none"])
    wires = {"vdd": next(lines), "bl_en": next(lines), "pwm": next(pwms)}
    while True:
        said = panel_notebook("adapt", dtb, panel.name, "-o", out, *options,
                              *(f"--wire={signal}={pin}" for signal, pin in wires.items()))
        refused = re.search(r"(?:--wire|pad of) (vdd|bl_en)", said.err)
        pwm = wires["pwm"].partition(":")[0]
        if refused and (line := next(lines, None)):
            wires[refused[1]] = line
        elif said.status and pwm != "none" and (pwm in said.err or "backlight" in said.err):
            wires["pwm"] = next(pwms)
        elif may_disable and (advice := re.search(r"say (--disable) (\S+),", said.err)):
            options += advice.groups()
        else:
            return said
