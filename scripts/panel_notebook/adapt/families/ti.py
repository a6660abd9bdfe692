# SPDX-License-Identifier: GPL-2.0
"""TI's bridges from MIPI DSI (ti-sn65dsi83.c, ti-sn65dsi86.c), and its LVDS (tidss_oldi.c)."""
from typing import Iterator

from ...edid import Timing
from .. import Unfit, graph
from ..outputs import Output
from ..plan import Plan
from ..tree import Node
from .family import Family, Wish, link_both_ports, megahertz, refuse_other_user, socket

BITS_A_PIXEL = 24
MAX_BITS_A_LANE = 1_000_000_000
IMX_HOSTS = "fsl,imx8m[mnp]-mipi-dsim"
ESCAPE_HZ = 16_000_000  # DSI allows up to 20 MHz
BURST_CLOCK = "samsung,burst-clock-frequency"
# These hosts add a margin to the lanes' rate, which the bridge takes for the pixel clock.
TOO_FAST = {"rockchip,*-mipi-dsi": 25, "st,stm32*-dsi": 20}
# They are Synopsys's, and sleep two frames before video starts.
SYNOPSYS_DELAY_MS = 34
# Three times this is 384 MHz, one of the few DSI clocks that can stand in for a reference.
WITHOUT_REFCLK_HZ = 128_000_000
# A Raspberry Pi divides a PLL for its lanes, and rounds up. The firmware sets that PLL.
PI_HOSTS, PI_PLL_HZ = ("brcm,bcm2835-dsi?", "brcm,bcm2711-dsi?"), (2_000_000_000, 3_000_000_000)
# Only a compute module brings all four of DSI1's lanes out, and DSI0 has two.
PI_WITH_FOUR_LANES, PI_LANES, DSI86_LANES = "raspberrypi,*compute-module*", 2, 4
MAX_PORCH = 255  # on each channel
DSI83_HZ, DSI86_MAX_HZ = (25_000_000, 154_000_000), 594_000_000
VENDORS_PROPERTIES = ("ti,dsi-lanes", "ti,lvds-format", "ti,lvds-bpp", "ti,lvds-channels")


def host_of(bridge: Node) -> Node | None:
    feed = socket(bridge, 0).end
    return graph.owner(graph.remote(feed)) if feed else None


def doubt_pis_clock(plan: Plan, host: Node, lanes: int, wish: Wish) -> None:
    bits = BITS_A_PIXEL // lanes
    made = (f"{megahertz(pll // (pll // (wish.hz * bits)) // bits)} from {megahertz(pll)}"
            for pll in PI_PLL_HZ)
    plan.doubt(f"{host} rounds the clock up, to a division of a PLL that the firmware sets: "
               f"{', or '.join(made)}. That may be too high, as {wish.panel.label} takes at most "
               f"{wish.panel.clock_mhz[1]:g} MHz. A lower --set clock-frequency takes the next "
               "division.")


def pis_lack_of_lanes(bridge: Node, lanes: int) -> Iterator[str]:
    host, board = host_of(bridge), bridge.tree.root
    if host and host.matches(*PI_HOSTS) and lanes > PI_LANES and (
            host.matches("*-dsi0")
            or board.matches("raspberrypi,*") and not board.matches(PI_WITH_FOUR_LANES)):
        yield (f"the driver of {bridge} would use {lanes} DSI lanes, and this Raspberry Pi has "
               f"{PI_LANES} at {host}: it takes a compute module's DSI1")


def fit_porches(front: int, sync: int, back: int, limit: int) -> tuple[int, int, int]:
    """What one porch has too much goes to the other, and then to the sync."""
    new_front = min(front + max(back - limit, 0), limit)
    new_back = min(front + back - new_front, limit)
    return new_front, front + sync + back - new_front - new_back, new_back


def with_short_porches(timing: Timing, horizontal_limit: int) -> Timing:
    hfront, hsync, hback = fit_porches(timing.hfront, timing.hsync, timing.hback, horizontal_limit)
    vfront, vsync, vback = fit_porches(timing.vfront, timing.vsync, timing.vback, MAX_PORCH)
    return timing._replace(hfront=hfront, hsync=hsync, hback=hback,
                           vfront=vfront, vsync=vsync, vback=vback)


def long_porches(bridge: Node, timing: Timing | None, horizontal_limit: int) -> Iterator[str]:
    if timing and (fitted := with_short_porches(timing, horizontal_limit)) != timing:
        yield (f"{bridge} holds each porch in eight bits, and the panel-timing has a longer one: "
               f"write its figures as {','.join(map(str, fitted))}")


class Oldi(Family):
    """Only a panel that is there can be replaced."""

    compatibles = ("ti,am6*-dss",)
    needs_input = False

    def sockets(self, device: Node) -> list[Output]:
        return []

    def other_outputs(self, device: Node) -> list[Output]:
        return [Output(node) for node in device.descendants() if node.stem == "oldi"][:1]

    def prepare(self, plan: Plan, output: Output, is_added: bool, timing: Timing | None) -> None:
        ours = output.node
        for other in ours.parent.children if ours.stem == "oldi" and ours.parent else ():
            if other.okay and {*map(graph.port_number, graph.endpoints(other))} == {0}:
                plan.set(other, "status", "disabled",
                         "a transmitter that leads nowhere would fail the whole display driver")
                if graph.index(ours):
                    plan.doubt("The display driver may look for its output only at the first "
                               "transmitter. If no picture comes, wire the panel to that one.")


class Sn65dsi83(Family):
    """Its LVDS clock is the DSI link's bits over 24, whatever the mode says."""

    compatibles = ("ti,sn65dsi83", "ti,sn65dsi84")
    panel_port = 2

    def refuse(self, output: Output) -> None:
        theirs = [name for name in VENDORS_PROPERTIES if name in output.device]
        if theirs and not output.panel:
            raise Unfit(f"{output.device} has {', '.join(theirs)}, which are for a vendor's driver "
                        "that calls no panel: boot a kernel with mainline's ti-sn65dsi83, and "
                        "adapt its tree")

    def prepare(self, plan: Plan, output: Output, is_added: bool, timing: Timing | None) -> None:
        """Some boards leave the link from their one DSI host to an overlay."""
        bridge, hosts = output.device, output.node.tree.matching(IMX_HOSTS)
        if is_added and len(hosts) == 1 and not socket(bridge, 0).end:
            if taken := socket(hosts[0], 1).end:
                raise Unfit(f"{bridge} needs {hosts[0]}, which leads to "
                            f"{graph.owner(graph.remote(taken))}: give the maker's overlay for "
                            "this bridge with --overlay")
            end = graph.link(plan, hosts[0], 1, bridge, "bridge")
            plan.set(end, "data-lanes", [(1, 2, 3, 4)], "the link to the bridge")
            plan.doubt(f"The tree did not link {bridge} to a DSI host. It now has {hosts[0]}, the "
                       "only one, and four lanes. Check that the board has all four.")

        host = host_of(bridge)
        if host in hosts and host and "samsung,esc-clock-frequency" not in host:
            plan.set(host, "samsung,esc-clock-frequency", [(ESCAPE_HZ,)],
                     "the DSI host does not probe without it")

    def why_one_channel(self, output: Output) -> str:
        return "" if output.device.matches("ti,sn65dsi84") else (
            f"{output.device} is an SN65DSI83, which has one: if the chip is an SN65DSI84, say so "
            "in its compatible with --overlay")

    def adds_channel(self, output: Output) -> bool:
        return output.port == self.panel_port

    def refuse_second_channel(self, output: Output) -> None:
        refuse_other_user(output, self.panel_port + 1)

    def add_channel(self, plan: Plan, output: Output) -> Output:
        return link_both_ports(plan, output, self.panel_port + 1)

    def fit_timing(self, timing: Timing, channels: int) -> Timing:
        return with_short_porches(timing, MAX_PORCH * channels)

    def max_hz(self, output: Output) -> int | None:
        return DSI83_HZ[1]

    def faults(self, output: Output, timing: Timing | None) -> Iterator[str]:
        bridge, end = output.device, socket(output.device, 0).end
        lanes = len(end.cells("data-lanes")) if end and end is not output.end else None
        yield from pis_lack_of_lanes(bridge, lanes or 0)
        if lanes == 0 or timing and lanes and timing.hz * BITS_A_PIXEL > lanes * MAX_BITS_A_LANE:
            yield (f"data-lanes gives {bridge} {lanes} DSI lane(s), too few for the mode: list "
                   "those that the board has")
        if timing and timing.hz < DSI83_HZ[0]:
            yield f"{bridge} makes no clock under {megahertz(DSI83_HZ[0])}"
        yield from long_porches(bridge, timing, MAX_PORCH * output.channels)

    def host_delay_ms(self, output: Output) -> int:
        host = host_of(output.device)
        return SYNOPSYS_DELAY_MS if host and host.matches(*TOO_FAST) else 0

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        bridge = output.device
        end = next((end for end in graph.endpoints(bridge)
                    if end is not output.end and not graph.port_number(end)), None)
        if not end:
            return None
        host, lanes = graph.owner(graph.remote(end)), len(end.cells("data-lanes"))
        if not lanes:
            return None

        for compatible, percent in TOO_FAST.items():
            if host.matches(compatible):
                plan.doubt(f"{host} runs its lanes {percent}% faster than the mode needs, and the "
                           "bridge makes the LVDS clock that much too fast.")
        if host.matches(*PI_HOSTS):
            doubt_pis_clock(plan, host, lanes, wish)
        if not host.matches(IMX_HOSTS):
            return None
        # Without the property, the host follows the mode.
        if BURST_CLOCK in host:
            plan.set(host, BURST_CLOCK, [(wish.hz * BITS_A_PIXEL // lanes,)],
                     "the bridge makes the LVDS clock from this one")
        return wish.hz


class Sn65dsi86(Family):
    compatibles = ("ti,sn65dsi86",)

    def parent_for_panel(self, plan: Plan, output: Output) -> Node:
        return self.aux_bus(plan, output)

    def fit_timing(self, timing: Timing, channels: int) -> Timing:
        return with_short_porches(timing, MAX_PORCH)

    def max_hz(self, output: Output) -> int | None:
        return DSI86_MAX_HZ

    def faults(self, output: Output, timing: Timing | None) -> Iterator[str]:
        yield from pis_lack_of_lanes(output.device, DSI86_LANES)
        yield from long_porches(output.device, timing, MAX_PORCH)

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        if "refclk" not in output.device.strings("clock-names") and wish.hz != WITHOUT_REFCLK_HZ:
            plan.doubt(f"{output.device} has no refclk, so it takes its reference from the DSI "
                       "clock, of which it knows only a few. If no picture comes, try --set "
                       f"clock-frequency={WITHOUT_REFCLK_HZ}.")
        return None
