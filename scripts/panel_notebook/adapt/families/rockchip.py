# SPDX-License-Identifier: GPL-2.0
"""Rockchip's LVDS (rockchip_lvds.c) and eDP (analogix_dp-rockchip.c)."""
from .. import Unfit, assigned, pads
from ..outputs import Output
from ..plan import Plan
from ..tree import Node
from .family import Family, Wish, enable_all

# The PLL that both display controllers can divide, by its number in each clock controller.
SHARED_PLL = {"rockchip,rk3288-cru": 4, "rockchip,rk3399-cru": 5, "rockchip,px30-cru": 4}
# Any other clock is rounded down in silence, or made by a fractional divider, which jitters.
EXACT_HZ = (74_250_000, 148_500_000)
COVERED = ("rockchip,rk3288-lvds", "rockchip,px30-lvds", "rockchip,rk3288-dp",
           "rockchip,rk3399-edp")


class Rockchip(Family):
    compatibles = ("rockchip,*-lvds", "rockchip,rk3288-dp", "rockchip,*-edp")

    def sockets(self, device: Node) -> list[Output]:
        return super().sockets(device) if device.matches(*COVERED) else []

    def prepare(self, plan: Plan, output: Output, is_added: bool) -> None:
        device, tree = output.device, output.node.tree
        enable_all(plan, tree, "rockchip,display-subsystem")
        for route in tree.nodes:
            if route.name.startswith(f"route-{(output.link or '').lower()}") and route.enabled:
                plan.set(route, "status", "disabled", "the vendor's kernel would take the panel "
                         "for panel-simple's when it hands the boot logo over")
        if not is_added:
            return

        for other in tree.nodes:
            phy = other.follow("phys")
            if phy and phy is device.follow("phys") and other is not device and other.enabled:
                raise Unfit(f"{other} holds {phy}, which {device} needs too: disable that node "
                            "with --overlay")
        if output.link == "eDP" and "hpd-gpios" not in device:
            plan.set(device, "force-hpd", [], "the tree does not say whether HPD leads to the "
                                              "controller, and this works either way")
            wanted = pads.asked_by(device)
            for node, pad, _ in list(pads.in_use(tree)):
                if node is not device and pad in wanted:
                    plan.set(device, "pinctrl-0", [], f"{node} has the pad for HPD")
        elif output.link == "LVDS":
            plan.note("Linux 7.3's driver for this output appears to offer no modes, with any "
                      "panel. 6.1 and 6.12 do.")

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        rates = [entry.hz for compatible, pll in SHARED_PLL.items()
                 for cru in output.node.tree.matching(compatible)
                 for entry in assigned.of(assigned.read(cru), pll)
                 if entry.clock[0] is cru and entry.hz]
        return wish.pick(hz for hz in EXACT_HZ if rates and not rates[-1] % hz)
