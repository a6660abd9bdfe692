# SPDX-License-Identifier: GPL-2.0
"""The eDP and the LVDS of the RK35xx in Rockchip's own 6.1 kernel.

Its trees link each output to every video port that can feed it, and choose among those links by
their status.
"""
from dataclasses import dataclass
from math import ceil
from typing import Iterator

from ...edid import Timing
from .. import Unfit, assigned, disable, graph
from ..assigned import Assignment
from ..outputs import Output
from ..plan import Cells, Plan
from ..tree import Node
from .family import Wish, socket
from .rockchip import Rockchip

PLANES = "rockchip,plane-mask"
# A mode's clock is in kHz, and a divider never exceeds what is asked of it, so these round up.
FROM_GPLL_HZ = tuple(ceil(1_188_000 / divider) * 1000 for divider in range(2, 33))


@dataclass(frozen=True)
class VideoPort:
    divider: int  # its clock's number, from that kernel's cru.h
    max_hz: int  # these two from its rockchip_vop2_reg.c
    max_width: int


@dataclass(frozen=True)
class Soc:
    ports: dict[int, VideoPort]  # those that suit a monitor best come last
    planes: int  # a bit for each
    video_pll: int  # which the display driver tunes to the mode
    gpll: int  # which keeps its 1188 MHz
    video_plls_port: int | None = None  # that has it unless the tree says otherwise
    width_step: int = 4  # the display driver widens a mode to a multiple of this


SOCS = {
    "rk3568": Soc({2: VideoPort(225, 150_000_000, 1920), 1: VideoPort(224, 200_000_000, 2048),
                   0: VideoPort(223, 600_000_000, 4096)},
                  planes=0x3f, video_pll=5, gpll=4, video_plls_port=1),
    "rk3576": Soc({1: VideoPort(396, 300_000_000, 2560), 2: VideoPort(397, 150_000_000, 1920),
                   0: VideoPort(395, 600_000_000, 4096)},
                  planes=0x30f, video_pll=4, gpll=7, width_step=1),
    "rk3588": Soc({2: VideoPort(627, 600_000_000, 4096), 1: VideoPort(626, 600_000_000, 4096),
                   0: VideoPort(625, 600_000_000, 4096)}, planes=0x3cf, video_pll=4, gpll=7),
}


def soc_of(device: Node) -> str:
    return next(name for name in SOCS if device.matches(f"rockchip,{name}-*"))


def port_of(end: Node) -> Node:
    """The video port that an output's endpoint leads to."""
    return graph.remote(end).parent or end


def links(device: Node) -> dict[int, Node]:
    """The output's endpoints by their video ports' numbers, in the order of choice."""
    name = soc_of(device)
    found = {graph.index(port_of(end)): end for end in graph.endpoints(device)
             if graph.owner(port_of(end)).matches(f"rockchip,{name}-vop")}
    return {number: found[number] for number in SOCS[name].ports if number in found}


def open_inputs(device: Node) -> list[Node]:
    return [end for end in graph.endpoints(device) if end.okay and not graph.port_number(end)]


def users_of(port: Node) -> list[Node]:
    """The endpoints through which enabled outputs can take the video port."""
    ends = (graph.remote(end) for end in port.children if end.follow("remote-endpoint"))
    return [end for end in ends if end.enabled]


def rivals(end: Node, output: Output) -> list[Node]:
    """The same for an endpoint's port, less those that lead to this output's panel."""
    ours = [output.device, *(graph.owner(graph.remote(each))
                             for each in (graph.endpoints(output.panel) if output.panel else ()))]
    return [user for user in users_of(port_of(end)) if graph.owner(user) not in ours]


def has_planes(port: Node) -> bool:
    """If the tree shares all planes out, a port that gets none has no CRTC."""
    shared = sum(other.number(PLANES) or 0 for other in (port.parent or port).children)
    return bool(port.number(PLANES)) or shared != SOCS[soc_of(graph.owner(port))].planes


def excess(port: VideoPort, timing: Timing | None) -> float:
    """1 if it carries the mode, and more the further it is from that."""
    return max(1, timing.hz / port.max_hz, timing.hactive / port.max_width) if timing else 1


def choose_port(plan: Plan, output: Output, timing: Timing | None) -> None:
    device, ports = output.device, SOCS[soc_of(output.device)].ports
    found = links(device)
    if not found:
        return

    def stuck(end: Node) -> list[Node]:
        return [graph.owner(user) for user in rivals(end, output)
                if len(open_inputs(graph.owner(user))) == 1]

    # A port that the board has chosen wins among equals.
    chosen = found[min(found, key=lambda number: (
        not has_planes(port_of(found[number])), excess(ports[number], timing),
        bool(stuck(found[number])), not found[number].okay))]
    for other in stuck(chosen):
        if not (chosen.okay and device.enabled):
            raise Unfit(f"each video port that can feed {device} is in use, is too slow, or has no "
                        f"plane; {other} has {port_of(chosen)}: {disable.remedy(other)}")
        plan.doubt(f"The panel shares {port_of(chosen)} with {other}, so only one of them gets its "
                   f"own mode at a time. To be sure of the panel, {disable.remedy(other)}.")

    reason = "the panel's output gets a video port of its own"
    for end in [*open_inputs(device), *(user for user in rivals(chosen, output)
                                        if graph.owner(user) not in stuck(chosen))]:
        if end is not chosen:
            plan.set(end, "status", "disabled", reason)
    if not chosen.okay:
        plan.set(chosen, "status", "okay", reason)


def share_rk3566s_planes(plan: Plan, output: Output) -> None:
    """The first port that has an enabled link gets the real planes, and a second mirrors them."""
    for port in map(port_of, open_inputs(output.device)):
        for other in (port.parent or port).children:
            if other is port:
                continue
            for user in map(graph.owner, users_of(other)):
                plan.doubt(f"An RK3566's second display only mirrors its first, and {user} is "
                           f"enabled too. To be sure of the panel, {disable.remedy(user)}.")
            for end in map(graph.remote, other.children):
                if end.follow("remote-endpoint") and end.okay and not end.enabled:
                    plan.set(end, "status", "disabled", "its unused port would get the planes")


def free_phy(plan: Plan, device: Node) -> None:
    """eDP and HDMI each have a node of their own for one PHY."""
    phy = device.follow("phys")
    for twin in phy.parent.children if phy and phy.parent and "reg" in phy else ():
        if phy and twin is not phy and twin.cells("reg") == phy.cells("reg") and twin.enabled:
            for user in device.tree.nodes:
                if user.follow("phys") is twin and user.enabled:
                    raise Unfit(f"{user} holds {twin}, which is the PHY that {device} needs: "
                                f"{disable.remedy(user)}")
            plan.set(twin, "status", "disabled", f"it is the same PHY as {phy}")


def video_plls_clocks(cru: Node, vop: Node, soc: Soc, number: int) -> list[Cells]:
    """All that it feeds but this port's, and those of ports that are not in use."""
    ports = {each: graph.port(vop, each) for each in soc.ports}
    idle = [(cru, soc.ports[each].divider) for each, port in ports.items()
            if each == number or not port or not users_of(port)]
    parents: dict[Cells, Cells] = {(cru, soc.ports[each].divider): (cru, soc.video_pll)
                                   for each in soc.ports if each == soc.video_plls_port}
    for node in vop.tree.nodes:
        if "assigned-clock-parents" in node and node.enabled and (
                node.stem != "port" or users_of(node)):
            parents.update({entry.clock: entry.parent for entry in assigned.read(node)})
    return [clock for clock, parent in parents.items()
            if parent == (cru, soc.video_pll) and clock not in idle]


def note_video_plls_users(plan: Plan, vop: Node, soc: Soc, clocks: list[Cells]) -> None:
    for number, port in soc.ports.items():
        if port.divider in (clock[-1] for clock in clocks) and (node := graph.port(vop, number)):
            for user in map(graph.owner, users_of(node)):
                plan.doubt(f"No division of GPLL's 1188 MHz is the panel's clock, and {user} has "
                           f"the video PLL. To free that, {disable.remedy(user)}.")


class Vendor(Rockchip):
    compatibles = (*(f"rockchip,{name}-edp" for name in SOCS), "rockchip,rk3568-lvds")

    def claims(self, device: Node) -> bool:
        return super().claims(device) and any("status" in end for end in graph.endpoints(device))

    def sockets(self, device: Node) -> list[Output]:
        return [socket(device, self.panel_port)]

    def why_one_channel(self, output: Output) -> str:
        has_second = len(output.node.tree.matching("rockchip,rk3568-lvds")) > 1
        return "" if has_second else "the RK3566 has one: it takes another source"

    def prepare(self, plan: Plan, output: Output, is_added: bool, timing: Timing | None) -> None:
        device, tree = output.device, output.node.tree
        free_phy(plan, device)
        for other in tree.matching("rockchip,rk3568-lvds"):
            if other is not device and other.enabled and not socket(other, self.panel_port).end:
                plan.set(other, "status", "disabled", "an LVDS output that leads nowhere would "
                                                      "fail the whole display driver")
        # The two halves of a link must stay on one port.
        if output.channels == 1:
            choose_port(plan, output, timing)
        if tree.root.matches("rockchip,rk3566"):
            share_rk3566s_planes(plan, output)
        if timing and (extra := -timing.hactive % SOCS[soc_of(device)].width_step):
            plan.note(f"The display driver widens each line from {timing.hactive} to "
                      f"{timing.hactive + extra} pixels, and warns of it. No datasheet of ours "
                      "says what a panel does with those.")
        super().prepare(plan, output, is_added, timing)

    def max_hz(self, output: Output) -> int | None:
        ports = SOCS[soc_of(output.device)].ports
        return max((ports[number].max_hz for number, end in links(output.device).items()
                    if end.okay), default=None)

    def faults(self, output: Output, timing: Timing | None) -> Iterator[str]:
        ports = SOCS[soc_of(output.device)].ports
        found = {number: port_of(end) for number, end in links(output.device).items() if end.okay}
        if found and not any(map(has_planes, found.values())):
            yield (f"{PLANES} gives no plane to a video port that can feed {output.device}: share "
                   "the planes anew with --overlay")
        if timing and found and timing.hactive > max(ports[number].max_width for number in found):
            yield f"no video port that can feed {output.device} is {timing.hactive} pixels wide"
        if timing and output.link == "eDP" and not all((timing.hfront, timing.hback, timing.vfront,
                                                        timing.vback)):
            yield f"{output.device} refuses a porch of 0: give each at least 1 with --timing"

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        """The panel's own from the video PLL, if that is free; or else a division of GPLL."""
        name = soc_of(output.device)
        soc, crus = SOCS[name], output.node.tree.matching(f"rockchip,{name}-cru")
        ends = {number: end for number, end in links(output.device).items() if end.okay}
        if len(ends) != 1 or not crus or not (plan.can_delete or crus[0].labels):
            return None
        [(number, end)], cru = ends.items(), crus[0]
        port, divider = port_of(end), soc.ports[number].divider
        others = video_plls_clocks(cru, graph.owner(port), soc, number)
        divisions = (hz for hz in FROM_GPLL_HZ if hz <= soc.ports[number].max_hz)
        if not (hz := wish.pick(divisions) if others else wish.hz):
            note_video_plls_users(plan, graph.owner(port), soc, others)
            return None
        found = assigned.read(port)
        found = [entry for entry in found if entry not in assigned.of(found, divider)]
        found.append(Assignment((cru, divider), (cru, soc.gpll if others else soc.video_pll)))
        assigned.write(plan, port, found, "the video port divides GPLL, which keeps its rate"
                       if others else "the video port gets the video PLL to itself")
        return hz
