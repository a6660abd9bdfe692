# SPDX-License-Identifier: GPL-2.0
"""Allwinner's TCON (sun4i_tcon.c), which has LVDS and parallel RGB on the same pads."""
from ...edid import Timing
from .. import Unfit, disable, pads
from ..holders import Pin
from ..outputs import Output
from ..plan import Plan
from ..tree import Node, Tree
from .family import Family, Wish

# The first of the ten pads in bank D, for each TCON that has LVDS in mainline.
FIRST_PAD = {"allwinner,sun7i-a20-tcon0": 0, "allwinner,sun8i-a23-tcon": 18,
             "allwinner,sun8i-a33-tcon": 18, "allwinner,sun50i-a64-tcon-lcd": 12,
             "allwinner,sun8i-a83t-tcon-lcd": 18}
# Each channel's pad and function, by the main pin controller.
PWM_PADS = {"allwinner,sun7i-a20-pinctrl": (("PB2", "pwm"), ("PI3", "pwm")),
            "allwinner,sun8i-a23-pinctrl": (("PH0", "pwm0"), ("PH1", "pwm1")),
            "allwinner,sun8i-a33-pinctrl": (("PH0", "pwm0"), ("PH1", "pwm1")),
            "allwinner,sun8i-a83t-pinctrl": (("PD28", "pwm"),)}
MAIN_PWMS = ("pwm@1c20e00", "pwm@1c21400")
# Seven times this is 21 times the crystal, which each of these SoCs' video PLLs makes.
EXACT_HZ = 72_000_000
# The A64 has one video PLL for both outputs. This comes from the rate that television modes set.
BESIDE_HDMI_HZ = 74_250_000


def refuse_vendors_tree(tree: Tree) -> None:
    for node in tree.matching("allwinner,sunxi-lcd[0-9]", "allwinner,sunxi-disp"):
        raise Unfit(f"{node} belongs to Allwinner's own display driver, which has no DRM panels, "
                    "so this kernel cannot use the driver: boot a mainline kernel, and adapt its "
                    "tree")


def refuse_without_lvds(device: Node) -> None:
    if device.matches("allwinner,sun*-tcon*") and not device.matches(*FIRST_PAD):
        raise Unfit(f"mainline has no LVDS on {device} ({device.compatibles[0]}): it takes an "
                    "LVDS encoder on the parallel port, or another board")


def sends_lvds(output: Output) -> bool:
    """The driver picks LVDS by the panel's compatible, and the pads must agree."""
    if not output.device.matches("allwinner,sun*-tcon*") or not output.panel:
        return False
    return "panel-lvds" in output.panel.compatibles or any(
        "lvds" in "".join(group.strings("function")) for user in (output.panel, output.node)
        for groups in pads.states(user).values() for group in groups)


def ask_for(plan: Plan, user: Node, pins: list[str], function: str, name: str) -> None:
    """The SoC's own group if there is one. dtc leaves out those that the board does not use."""
    tree, reason = user.tree, f"the pads get the function {function}"
    controller = next((node for node in tree.matching("allwinner,*-pinctrl")
                       if not node.matches("*-r-pinctrl")), None)
    if not controller or all((controller, pin) in pads.asked_by(user) for pin in pins):
        return
    group = next((group for group in controller.children if group.strings("function") == [function]
                  and set(group.strings("pins")) == set(pins)), None)
    if not group:
        group = plan.add_child(controller, f"{name}-pins", reason, f"notebook_{name}_pins")
        plan.set(group, "pins", pins, reason)
        plan.set(group, "function", function, reason)
    pads.add_groups(plan, user, {"default": [group]}, reason)


def ask_for_pwm_pad(plan: Plan, pin: Pin) -> None:
    tree = pin.provider.tree
    used = {(str(name), str(function)) for _, (_, name), function in pads.in_use(tree)}
    for compatible, channels in PWM_PADS.items():
        if tree.matching(compatible) and pin.provider.name in MAIN_PWMS:
            for pad, function in set(channels[pin.number:pin.number + 1]) - used:
                ask_for(plan, pin.provider, [pad], function, f"pwm{pin.number}")


class Tcon(Family):
    compatibles = tuple(FIRST_PAD)
    subsystem = ("allwinner,*-display-engine",)

    def why_one_channel(self, output: Output) -> str:
        return f"mainline's driver for {output.device} has only one: it takes another board"

    def prepare(self, plan: Plan, output: Output, is_added: bool, timing: Timing | None) -> None:
        tcon = output.device
        if not is_added:
            return
        first = next(FIRST_PAD[name] for name in tcon.compatibles if name in FIRST_PAD)
        pins = [f"PD{pad}" for pad in range(first, first + 10)]
        if any(function != "lvds0" for function in pads.asked_by(tcon).values()):
            plan.set(tcon, "pinctrl-0", [], "the pads had the parallel port's function")
        ask_for(plan, tcon, pins, "lvds0", "lvds0")
        plan.note("The display driver, HDMI included, now waits until panel-notebook is loaded.")
        if not any("vcc-pd-supply" in node for node in tcon.tree.matching("allwinner,*-pinctrl")):
            plan.note("The LVDS pads are in bank D, and the tree names no vcc-pd-supply. If a "
                      "PMIC's rail feeds that bank, it must be on.")

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        if not sends_lvds(output):
            return None
        plan.note("Armbian's kernels undo mainline's correction of the LVDS lanes' polarity. If "
                  "the panel stays black there, try Debian's kernel.")
        if wish.panel.needs_syncs:
            plan.doubt(f"{wish.panel.label} wants negative syncs, for which {output.device}'s "
                       "driver sets the bits that it calls positive. No tree can change that. It "
                       "is not known which polarity the lanes then carry.")
        if not output.device.matches("allwinner,sun50i-a64-tcon-lcd"):
            for hdmi in output.node.tree.matching("allwinner,sun7i-a20-hdmi"):
                if hdmi.enabled:
                    plan.doubt(f"{hdmi} can take either video PLL, and so the panel's. It is not "
                               "known whether a monitor then moves the panel's clock: with one "
                               "plugged in, see the clock in 'panel-notebook status'.")
            return wish.pick([EXACT_HZ])

        plan.doubt("No mainline board uses LVDS on the A64, so it is not known whether that "
                   "works from the TCON's parent clock, the MIPI PLL.")
        for hdmi in output.node.tree.matching("allwinner,sun50i-a64-dw-hdmi"):
            if hdmi.enabled and not wish.pick([BESIDE_HDMI_HZ]):
                given, instead = (" that --set gives", "drop that option, or ") if (
                    wish.demanded) else ("", "")
                plan.doubt(f"{hdmi} has the same video PLL as the panel. A 1080p monitor moves the "
                           f"clock{given}, past the panel's limits too: {instead}"
                           f"{disable.remedy(hdmi)}.")
                break
            if hdmi.enabled:
                plan.doubt(f"{hdmi} has the same video PLL as the panel, and no tree can part "
                           "them. At 74.25 MHz the panel keeps its clock beside a mode of 74.25 or "
                           "148.5 MHz, such as 720p and 1080p at 60 Hz. Any other mode may move "
                           "it, past its limits too. To be sure of the panel, "
                           f"{disable.remedy(hdmi)}.")
                return wish.pick([BESIDE_HDMI_HZ])
        return wish.pick([EXACT_HZ, *[BESIDE_HDMI_HZ] * wish.demanded])
