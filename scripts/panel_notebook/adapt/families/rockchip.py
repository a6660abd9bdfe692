# SPDX-License-Identifier: GPL-2.0
"""Rockchip's LVDS (rockchip_lvds.c) and eDP (analogix_dp-rockchip.c)."""
from ...edid import Timing
from ...sources import ROCKCHIP_LVDS
from .. import Unfit, assigned, disable, graph, pads
from ..assigned import Assignment
from ..outputs import Output
from ..plan import Cells, Plan
from ..tree import Node, Tree
from .family import Family, Wish, megahertz

# The PLL that each display controller can divide, by its number in each clock controller.
SHARED_PLL = {"rockchip,rk3288-cru": 4, "rockchip,rk3399-cru": 5, "rockchip,px30-cru": 4,
              "rockchip,rk3588-cru": 6, "rockchip,rk3576-cru": 5}
# Any other clock is rounded down in silence, or made by a fractional divider, which jitters.
EXACT_HZ = (74_250_000, 148_500_000)
# The other whole divisions of 594 MHz, for the sizes of panel that only a class has.
CLASS_HZ = tuple(594_000_000 // divider for divider in (2, 3, 5, 6, 9, 10, 11, 12))
COVERED = ("rockchip,rk3288-lvds", "rockchip,px30-lvds", "rockchip,rk3288-dp",
           "rockchip,rk3399-edp")
# From dt-bindings/clock/rk3399-cru.h: HDMI's PLL, and each controller's divider.
VPLL = 7
DIVIDERS = {"rockchip,rk3399-vop-big": 182, "rockchip,rk3399-vop-lit": 183}
TOO_SLOW_HZ = 65_000_000  # VPLL can make this, and no eDP panel's clock divides from it


def refuse_held_phy(device: Node) -> None:
    phy = device.follow("phys")
    for other in device.tree.nodes if phy else ():
        if other.follow("phys") is phy and other is not device and other.enabled:
            raise Unfit(f"{other} holds {phy}, which {device} needs too: {disable.remedy(other)}")


def routes(tree: Tree) -> list[Node]:
    """For the boot logo. Only Rockchip's own trees have them."""
    parent = tree.at("/display-subsystem/route")
    return parent.children if parent else []


def add_subsystem(plan: Plan, tree: Tree) -> None:
    """A board that is sold without a display may have deleted it."""
    ports: list[Cells] = [(port,) for vop in tree.matching("rockchip,*-vop*")
                          for port in vop.children if port.stem in ("port", "ports")]
    if ports and not tree.matching("rockchip,display-subsystem"):
        reason = "the display driver binds to it"
        node = plan.add_child(tree.root, "display-subsystem", reason)
        plan.set(node, "compatible", "rockchip,display-subsystem", reason)
        plan.set(node, "ports", ports, reason)


def controllers_of(device: Node) -> dict[Node, Node]:
    """The RK3399's that can feed it, each with the device's own endpoint. The little one last."""
    ends = {graph.owner(graph.remote(end)): end for end in graph.endpoints(device)}
    return {vop: ends[vop] for compatible in DIVIDERS for vop in ends
            if vop.matches(compatible) and vop.enabled}


def keep_off_hdmis_pll(plan: Plan, device: Node, hz: int) -> None:
    """A divider takes the first PLL that gives its rate, and HDMI retunes that one for each mode.

    So the panel's divider gets its rate while that PLL cannot give it, and then nobody else's.
    """
    tree, ours = device.tree, controllers_of(device)
    hdmis = [node for node in tree.matching("rockchip,rk3399-dw-hdmi") if node.enabled]
    crus = tree.matching("rockchip,rk3399-cru")
    if not (ours and crus and hdmis):
        return
    vop = list(ours)[-1]
    if not plan.can_delete and not crus[0].labels:
        plan.doubt(f"The panel may share its PLL with {hdmis[0]}, and lose its clock when that "
                   "changes its mode. An overlay cannot keep them apart. Write a .dtb.")
        return

    for each in ours:
        divider = next(number for name, number in DIVIDERS.items() if each.matches(name))
        found = assigned.read(each)
        found = [entry for entry in found if entry not in assigned.of(found, VPLL, divider)]
        found += [Assignment((crus[0], VPLL), hz=TOO_SLOW_HZ),
                  Assignment((crus[0], divider), hz=hz)]
        if each is vop or not plan.can_delete:
            assigned.write(plan, each, found, f"its {megahertz(hz)} must not come from HDMI's PLL")

    others = [node for node in map(graph.owner, map(graph.remote, graph.endpoints(vop)))
              if node is not device and node.enabled]
    spare = [end for each, end in ours.items() if each is not vop]
    spare += [controllers_of(other)[vop] for other in others if len(controllers_of(other)) > 1]
    for end in spare if plan.can_delete else ():
        graph.unlink(plan, end, f"the panel has {vop} to itself, so that its clock stays")
    if (spare and not plan.can_delete) or any(
            vop in controllers_of(other) for other in others) and len(ours) > 1:
        plan.doubt(f"Another output can use {vop} while the panel is off. After that, the panel "
                   "may share HDMI's PLL, and lose its clock when HDMI changes its mode."
                   + ("" if plan.can_delete else " Write a .dtb."))


class Rockchip(Family):
    compatibles: tuple[str, ...] = (*ROCKCHIP_LVDS, "rockchip,rk3288-dp", "rockchip,*-edp")
    subsystem = ("rockchip,display-subsystem",)

    def sockets(self, device: Node) -> list[Output]:
        return super().sockets(device) if device.matches(*COVERED) else []

    def second_channel(self, output: Output) -> list[str]:
        device = output.device
        is_dual = device.strings("rockchip,output") == ["duallvds"]
        return [f"rockchip,output on {device}"] if is_dual else []

    def why_one_channel(self, output: Output) -> str:
        is_single = output.device.matches("rockchip,px30-lvds")
        return f"{output.device} has one: it takes another source" if is_single else ""

    def adds_channel(self, output: Output) -> bool:
        return output.device.matches("rockchip,rk3288-lvds") and not routes(output.node.tree)

    def takes_bus_from_panel(self, output: Output) -> bool:
        return bool(routes(output.node.tree))

    def prepare(self, plan: Plan, output: Output, is_added: bool, timing: Timing | None) -> None:
        device, tree = output.device, output.node.tree
        refuse_held_phy(device)
        for route in routes(tree):
            end = route.follow("connect")
            if route.okay and (graph.owner(graph.remote(end)) is device if end else
                               route.name.startswith(f"route-{(output.link or '').lower()}")):
                plan.set(route, "status", "disabled", "the boot logo was set up for the old panel, "
                         "with none of this one's sequence")
        if not is_added:
            return

        add_subsystem(plan, tree)
        if output.link == "eDP" and "hpd-gpios" not in device:
            plan.set(device, "force-hpd", [], "the tree does not say whether HPD leads to the "
                                              "controller, and this works either way")
            wanted = pads.asked_by(device)
            for node, pad, _ in list(pads.in_use(tree)) if wanted else ():
                if node is not device and pad in wanted:
                    plan.set(device, "pinctrl-0", [], f"{node} has the pad for HPD")
        elif output.link == "LVDS" and not routes(tree):
            plan.note("Linux 7.3's driver for this output appears to offer no modes, with any "
                      "panel. 6.1 and 6.12 do.")

    def agree(self, plan: Plan, output: Output, node: Node) -> None:
        if output.link == "LVDS" and not routes(node.tree):
            plan.set(node, "data-mapping", node.strings("data-mapping") or "jeida-18",
                     "Rockchip's LVDS reads it, and has another default")
            if output.channels == 1:
                plan.set(output.device, "rockchip,output", "lvds", "the panel has one LVDS channel")
            else:
                plan.set(output.device, "rockchip,output", "duallvds",
                         "the panel has two LVDS channels")

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        rates = [entry.hz for compatible, pll in SHARED_PLL.items()
                 for cru in output.node.tree.matching(compatible)
                 for entry in assigned.of(assigned.read(cru), pll)
                 if entry.clock[0] is cru and entry.hz]
        hz = wish.pick(hz for hz in (*EXACT_HZ, *CLASS_HZ * wish.panel.is_class)
                       if rates and not rates[-1] % hz)
        keep_off_hdmis_pll(plan, output.device, hz or wish.hz)
        return hz
