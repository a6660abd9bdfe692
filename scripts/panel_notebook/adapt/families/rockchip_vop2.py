# SPDX-License-Identifier: GPL-2.0
"""The eDP of the RK3588 and the RK3576, whose display controller has several video ports."""
from dataclasses import dataclass

from ...datasheets import Panel
from ...edid import Timing
from .. import Unfit, assigned, disable, graph
from ..assigned import Assignment
from ..outputs import Output
from ..plan import Plan
from ..tree import Node, Tree
from .family import Wish, socket
from .rockchip import SHARED_PLL, Rockchip


@dataclass(frozen=True)
class Soc:
    # By each eDP controller's node: its number at a video port, from soc/rockchip,vop2.h.
    endpoints: dict[str, int]
    # Each video port's divider, from the SoC's cru.h. The ports that suit a monitor best come last.
    # The RK3588's fourth has no path to eDP in Rockchip's own trees.
    dividers: dict[int, int]


SOCS = {"rk3588": Soc({"edp@fdec0000": 3, "edp@fded0000": 9}, {2: 608, 1: 607, 0: 606}),
        "rk3576": Soc({"edp@27dc0000": 3}, {1: 389, 2: 390, 0: 388})}


def refuse_without_driver(tree: Tree, panel: Panel) -> None:
    if tree.root.matches("rockchip,rk356[68]") and not tree.matching(
            f"rockchip,rk3568-{panel.link.lower()}"):
        raise Unfit(f"mainline Linux, up to 7.3, has no driver for the {panel.link} of the RK3566 "
                    "and the RK3568, and this tree has no node for it: boot Rockchip's own 6.1 "
                    "kernel, which is Armbian's vendor branch, and adapt its tree")
    for name in SOCS if panel.edp else ():
        if tree.root.matches(f"rockchip,{name}*") and not tree.matching(f"rockchip,{name}-edp"):
            raise Unfit(f"this tree has no eDP controller, so its kernel has no driver for the "
                        f"{name.upper()}'s. Linux 6.12 has none, and 7.3 has: install a newer "
                        "kernel, as from Debian's backports, and adapt its tree")


def soc_of(device: Node) -> str:
    return next((name for name, soc in SOCS.items() if device.matches(f"rockchip,{name}-edp")
                 and device.name in soc.endpoints), "")


def users_of(port: Node) -> list[Node]:
    return [graph.owner(graph.remote(end)) for end in port.children
            if end.follow("remote-endpoint")]


def link_video_port(plan: Plan, device: Node, name: str) -> None:
    ports = [port for vop in device.tree.matching(f"rockchip,{name}-vop")
             for number in SOCS[name].dividers if (port := graph.port(vop, number))]
    if not ports:
        return
    port = min(ports, key=lambda port: (any(user.enabled for user in users_of(port)),
                                        len(users_of(port))))
    for user in users_of(port):
        if user.enabled:
            raise Unfit(f"each video port is in use, and {user} has {port}: {disable.remedy(user)}")
    for end in [end for end in port.children if end.follow("remote-endpoint")]:
        graph.unlink(plan, end, "the display driver passes over a port whose first link is unused")

    reason = "the eDP controller gets a video port of its own"
    graph.join(plan, graph.add_numbered(plan, port, "endpoint", SOCS[name].endpoints[device.name],
                                        reason, "notebook_to_edp"),
               graph.first_endpoint(plan, device, 0, reason, "notebook_edp_in"), reason)


class Edp(Rockchip):
    compatibles = tuple(f"rockchip,{name}-edp" for name in SOCS)

    def sockets(self, device: Node) -> list[Output]:
        return [socket(device, self.panel_port)] if soc_of(device) else []

    def parent_for_panel(self, plan: Plan, output: Output) -> Node:
        return self.aux_bus(plan, output)

    def prepare(self, plan: Plan, output: Output, is_added: bool, timing: Timing | None) -> None:
        super().prepare(plan, output, is_added, timing)
        name = soc_of(output.device)
        if name and not any(graph.port_number(end) == 0 for end in graph.endpoints(output.device)):
            link_video_port(plan, output.device, name)

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        """The RK3576's dividers keep their PLL, and the bootloader's choice is not known."""
        name, tree = soc_of(output.device), output.node.tree
        hz = super().clock(plan, output, wish) if name else None
        feeds = [graph.remote(end) for end in graph.endpoints(output.device)
                 if not graph.port_number(end)]
        for feed in feeds if hz else ():
            [cru, *_], vop = tree.matching(f"rockchip,{name}-cru"), graph.owner(feed)
            divider = SOCS[name].dividers.get(graph.port_number(feed))
            if not divider:
                return None
            if not (plan.can_delete or cru.labels):
                plan.doubt("An overlay for a tree with no symbols cannot choose the video port's "
                           "PLL, so the clock depends on the bootloader's choice. Write a .dtb.")
                continue
            found = assigned.read(vop)
            found = [entry for entry in found if entry not in assigned.of(found, divider)]
            found.append(Assignment((cru, divider), (cru, SHARED_PLL[f"rockchip,{name}-cru"])))
            assigned.write(plan, vop, found, "the video port divides GPLL, which keeps its rate")
        return hz
