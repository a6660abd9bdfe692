# SPDX-License-Identifier: GPL-2.0
"""TI's bridges from MIPI DSI (ti-sn65dsi83.c and ti-sn65dsi86.c)."""
from .. import Unfit, graph
from ..outputs import Output
from ..plan import Plan
from ..tree import Node
from .family import Family, Wish, megahertz, socket

BITS_A_PIXEL = 24
MOST_BITS_A_LANE = 1_000_000_000
IMX_HOSTS = "fsl,imx8m[mnp]-mipi-dsim"
ESCAPE_HZ = 16_000_000  # DSI allows up to 20 MHz
BURST_CLOCK = "samsung,burst-clock-frequency"
# These hosts add a margin to the lanes' rate, which the bridge takes for the pixel clock.
TOO_FAST = {"rockchip,*-mipi-dsi": 25, "st,stm32*-dsi": 20}
# Three times this is 384 MHz, one of the few DSI clocks that can stand in for a reference.
WITHOUT_REFCLK_HZ = 128_000_000


class Sn65dsi83(Family):
    """Its LVDS clock is the DSI link's bits over 24, whatever the mode says."""

    compatibles = ("ti,sn65dsi83", "ti,sn65dsi84")
    panel_port = 2

    def prepare(self, plan: Plan, output: Output, is_added: bool) -> None:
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

        feed = socket(bridge, 0).end
        host = graph.owner(graph.remote(feed)) if feed else None
        if host in hosts and host and "samsung,esc-clock-frequency" not in host:
            plan.set(host, "samsung,esc-clock-frequency", [(ESCAPE_HZ,)],
                     "the DSI host does not probe without it")

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        bridge = output.device
        end = next((end for end in graph.endpoints(bridge)
                    if end is not output.end and not graph.port_number(end)), None)
        if not end:
            return None
        host, lanes = graph.owner(graph.remote(end)), len(end.cells("data-lanes"))
        if wish.hz * BITS_A_PIXEL > lanes * MOST_BITS_A_LANE:
            raise Unfit(f"data-lanes gives {bridge} {lanes} DSI lane(s), too few for "
                        f"{megahertz(wish.hz)}: list those that the board has")

        for compatible, percent in TOO_FAST.items():
            if host.matches(compatible):
                plan.doubt(f"{host} runs its lanes {percent}% faster than the mode needs, and the "
                           "bridge makes the LVDS clock that much too fast.")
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
        return output.node.child("aux-bus") or plan.add_child(
            output.node, "aux-bus", "there the panel's driver can read the EDID")

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        if "refclk" not in output.device.strings("clock-names") and wish.hz != WITHOUT_REFCLK_HZ:
            plan.doubt(f"{output.device} has no refclk, so it takes its reference from the DSI "
                       "clock, of which it knows only a few. If no picture comes, try --set "
                       f"clock-frequency={WITHOUT_REFCLK_HZ}.")
        return None
