# SPDX-License-Identifier: GPL-2.0
"""The LDB of the i.MX8MP (fsl-ldb.c).

The serialiser and the pixel clock both divide the video PLL. Unless the PLL is an exact multiple
of the mode's clock, the display controller pulls it down to that clock, and the serialiser with it.
"""
from typing import Iterator

from ... import Failure
from ...edid import Timing
from .. import Unfit, assigned, disable, graph
from ..assigned import Assignment
from ..outputs import Output
from ..plan import Plan
from ..tree import Node
from .family import Family, Wish, link_both_ports, megahertz, refuse_other_user, socket
from .imx6 import agree_on_mapping, mapping_of

# The clocks' numbers, from dt-bindings/clock/imx8mp-clock.h.
VIDEO_PLL = (20, 30, 40)  # the PLL, its bypass and its gate
PIXEL_CLOCKS = (172, 313)
FIRST_PORT, SECOND_PORT = 1, 2
BITS_A_CLOCK = 7
MAX_HZ = 80_000_000  # on each channel; see fsl_ldb_mode_valid()
# The PLL makes 7 and 14 times each multiple of this exactly.
STEP_HZ = 50_000
NXPS_HZ = 74_250_000  # NXP's own driver, whose tree has channels, makes only this


def retune(plan: Plan, nodes: list[Node], pll_hz: int, provider: Node) -> None:
    """Every rate that is assigned changes, as the PLL may miss one that is near its last."""
    reason = "the video PLL must run at a multiple of the serialiser's clock"
    lists = {node: assigned.read(node) for node in nodes}
    entries = [entry for found in lists.values() for entry in assigned.of(found, *VIDEO_PLL)
               if entry.hz]
    if not entries:
        lists[nodes[-1]].append(Assignment((provider, VIDEO_PLL[0]), hz=pll_hz))
    for entry in entries:
        entry.hz = pll_hz
    for node, found in lists.items():
        assigned.write(plan, node, found, reason)
    plan.note(f"The video PLL now runs at {megahertz(pll_hz)}. It also feeds the display "
              "controller for MIPI DSI.")


class Imx8mp(Family):
    compatibles = ("fsl,imx8mp-ldb",)

    def sockets(self, device: Node) -> list[Output]:
        return [socket(device, FIRST_PORT), socket(device, SECOND_PORT)]

    def adds_channel(self, output: Output) -> bool:
        return output.node is output.device

    def refuse_second_channel(self, output: Output) -> None:
        if output.port != FIRST_PORT:
            raise Unfit(f"a link with two channels begins at the first, and {output.anchor} is the "
                        f"second: say --source {output.device.short_name}"
                        + (f" --disable {output.panel.short_name}" if output.panel else "")
                        + " --channels 2")
        refuse_other_user(output, SECOND_PORT)

    def add_channel(self, plan: Plan, output: Output) -> Output:
        return link_both_ports(plan, output, SECOND_PORT)

    def max_hz(self, output: Output) -> int | None:
        return MAX_HZ * output.channels

    def faults(self, output: Output, timing: Timing | None) -> Iterator[str]:
        ends = [socket(output.node, port).end for port in (FIRST_PORT, SECOND_PORT)]
        order = [graph.pixels(end) for end in ends if end and graph.remote(end).enabled]
        if len(order) == 2 and order != ["odd", "even"]:
            yield (f"{output.device} probes only with the odd pixels on its first channel and the "
                   "even ones on its second, and the panel's ports say otherwise: change the "
                   "cable, and their dual-lvds-*-pixels with it")

    def mapping(self, output: Output) -> str:
        return mapping_of(output.node)

    def prepare(self, plan: Plan, output: Output, is_added: bool, timing: Timing | None) -> None:
        # The LDB takes any two outputs that lead somewhere for the halves of one link.
        for end in graph.endpoints(output.node):
            other = graph.owner(graph.remote(end))
            if (end is not output.end and graph.port_number(end) and other.enabled
                    and other is not output.panel):
                raise Unfit(f"{output.device} leads to {other} too, and would drive the two as "
                            f"one: choose that output, or {disable.remedy(other)}")

    def agree(self, plan: Plan, output: Output, node: Node) -> None:
        agree_on_mapping(plan, output.node, node)

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        ldb, tree, max_hz = output.device, output.node.tree, MAX_HZ * output.channels
        if wish.panel.clock_range[0] > max_hz:
            return None
        if output.node is not ldb:
            nxps_hz = NXPS_HZ * output.channels
            if not wish.panel.takes_clock(nxps_hz):
                raise Unfit(f"{ldb} is for NXP's own driver, which makes only "
                            f"{megahertz(nxps_hz)}, and {wish.panel.label} needs "
                            f"{megahertz(wish.hz)}: boot a mainline kernel, and adapt its tree")
            if wish.demanded and wish.hz != nxps_hz:
                plan.doubt(f"{ldb} is for NXP's own driver, which makes {megahertz(nxps_hz)} "
                           "whatever the mode says. So the mode gets that, and not the "
                           f"{megahertz(wish.hz)} of --set.")
            wish = Wish(wish.panel, nxps_hz, demanded=True)
        # In the order in which they probe, so the last rate wins.
        nodes = [*tree.matching("fsl,imx8mp-ccm"), *reversed(ldb.lineage[:-1])]
        entries = [entry for node in nodes for entry in assigned.read(node)]
        provider = entries[-1].clock[0] if entries else None
        if not isinstance(provider, Node):
            return None
        pll_hz = next((entry.hz for entry in reversed(assigned.of(entries, *VIDEO_PLL))
                       if entry.hz), 0)

        hz = wish.pick(pll_hz // times for times in range(7, 28, BITS_A_CLOCK)
                       if not pll_hz % (times * STEP_HZ) and pll_hz // times <= max_hz)
        if not hz:
            hz = min(round(wish.hz / STEP_HZ) * STEP_HZ, max_hz)
            if wish.demanded and hz != wish.hz:
                raise Failure(f"--set clock-frequency={wish.hz}: {ldb} makes multiples of 50 kHz, "
                              f"up to {megahertz(max_hz)}")
            pll_hz = hz * BITS_A_CLOCK
            retune(plan, nodes, pll_hz, provider)

        for node in nodes:
            found = assigned.read(node)
            for entry in assigned.of(found, *PIXEL_CLOCKS):
                if entry.hz and pll_hz % entry.hz:
                    entry.hz = 0
            assigned.write(plan, node, found, "the old pixel clock would retune the video PLL")
        for dsi in tree.matching("fsl,imx8mp-mipi-dsim"):
            if dsi.enabled:
                plan.doubt(f"{dsi} gets its pixel clock from the same video PLL. A modeset there "
                           f"retunes it under the panel, unless its clock divides "
                           f"{megahertz(pll_hz)}. Use one of the two displays.")
        return hz


class OtherLdb(Family):
    """The same driver on other SoCs, where only a panel that is there can be replaced."""

    compatibles = ("fsl,imx6sx-ldb", "fsl,imx93-ldb")

    def sockets(self, device: Node) -> list[Output]:
        return []

    def why_one_channel(self, output: Output) -> str:
        return f"{output.device} has one: it takes another source"

    def max_hz(self, output: Output) -> int | None:
        return MAX_HZ

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        """The rate that the tree assigns to the LDB, or else to its PLL."""
        rates = [hz for hz in output.device.cells("assigned-clock-rates") if hz]
        return wish.pick(hz // BITS_A_CLOCK for hz in rates[:1])
