# SPDX-License-Identifier: GPL-2.0
"""The LDB of the i.MX53 and the i.MX6 (imx-ldb.c). Its serialiser runs at 7 times the clock."""
from ...edid import Timing
from .. import Unfit, assigned, disable, graph
from ..assigned import Assignment
from ..outputs import Output
from ..plan import Plan
from ..tree import Node
from .family import Family, Wish, socket

# The clocks' numbers, from dt-bindings/clock/imx6qdl-clock.h and imx5-clock.h.
IMX6_CHANNEL_MUXES, PLL3, PLL5 = (33, 34), 172, 195
IMX53_CHANNEL_MUXES, IMX53_PLL4 = (122, 120), 119
# A seventh of 480 MHz. A mode above 75.4 MHz would make the driver retune USB's PLL.
FROM_PLL3_HZ = 68_571_000
MAX_CHANNEL_HZ = 85_000_000
MAPPINGS = {"vesa-24": ("spwg", 24), "jeida-24": ("jeida", 24)}


def channel_of(output: Output) -> int:
    return int(output.node is not output.device and graph.index(output.node) == 1)


def refuse_second_half(node: Node) -> None:
    if node.stem == "lvds-channel" and node.parent and "fsl,dual-channel" in node.parent:
        raise Unfit(f"{node} carries the second half of the first channel's link "
                    "(fsl,dual-channel): choose the first")


def mapping_of(channel: Node) -> str:
    """With 18 bits, the two orders are the same."""
    order = "".join(channel.strings("fsl,data-mapping"))
    if channel.number("fsl,data-width") == 18:
        return "jeida-18"
    return next((name for name, (theirs, _) in MAPPINGS.items() if theirs == order), "")


def agree_on_mapping(plan: Plan, channel: Node, panel: Node) -> None:
    """The first three lanes of jeida-24 serve a panel of 18 bits."""
    found = "".join(channel.strings("fsl,data-mapping")), channel.number("fsl,data-width")
    wanted = MAPPINGS.get("".join(panel.strings("data-mapping")), ("spwg", 18))
    if found != ("", None) and (found != ("jeida", 24) or wanted == ("spwg", 24)):
        reason = f"the LDB's own setting overrules the panel's, which has {wanted[1]} bits"
        plan.set(channel, "fsl,data-mapping", wanted[0], reason)
        plan.set(channel, "fsl,data-width", [(wanted[1],)], reason)


class Imx53(Family):
    compatibles: tuple[str, ...] = ("fsl,imx53-ldb",)
    panel_port = 2
    subsystem = ("fsl,imx-display-subsystem",)

    def sockets(self, device: Node) -> list[Output]:
        """With fsl,dual-channel, the second carries half of the first one's link."""
        channels = self.channels(device)
        split = "fsl,dual-channel" in device and any(
            output.end or output.timings for output in channels[:1])
        return channels[:1] if split else channels

    def channels(self, device: Node) -> list[Output]:
        return [socket(channel, self.panel_port) for channel in device.children
                if channel.stem == "lvds-channel"]

    def adds_channel(self, output: Output) -> bool:
        return output.node is not output.device

    def refuse_second_channel(self, output: Output) -> None:
        if channel_of(output):
            raise Unfit(f"a link with two channels is described on the first, and {output.node} "
                        "is the second: say --source lvds-channel@0 --disable lvds-channel@1"
                        + (f" --disable {output.panel.short_name}" if output.panel else "")
                        + " --channels 2")
        for other in self.channels(output.device):
            if other.node is not output.node and self.is_in_use(other):
                raise Unfit(f"the second LVDS channel, {other.node}, serves another display: "
                            f"{disable.remedy(other.node)}")

    def add_channel(self, plan: Plan, output: Output) -> Output:
        plan.set(output.device, "fsl,dual-channel", [], "the panel has two LVDS channels")
        return output

    def max_hz(self, output: Output) -> int | None:
        return MAX_CHANNEL_HZ * output.channels

    def is_in_use(self, channel: Output) -> bool:
        target = graph.owner(graph.remote(channel.end)) if channel.end else None
        return channel.node.enabled and (target.enabled if target else
                                         "fsl,data-mapping" in channel.node)

    def mapping(self, output: Output) -> str:
        return mapping_of(output.node)

    def prepare(self, plan: Plan, output: Output, is_added: bool, timing: Timing | None) -> None:
        for other in self.channels(output.device):
            if other.node is not output.node and other.node.okay and not self.is_in_use(other):
                plan.set(other.node, "status", "disabled",
                         "the LDB would wait for this channel too, which is not in use")

    def agree(self, plan: Plan, output: Output, node: Node) -> None:
        agree_on_mapping(plan, output.node, node)

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        """The driver tunes the channel's PLL to the mode."""
        ldb, ccm = output.device, output.node.tree.matching("fsl,imx53-ccm")
        if not ccm:
            return None
        mux, found = IMX53_CHANNEL_MUXES[channel_of(output)], assigned.read(ldb)
        chosen = assigned.of(found + assigned.read(ccm[0]), mux)
        if not chosen and not plan.can_delete and not ccm[0].labels:
            plan.doubt("An overlay for a tree with no symbols cannot choose the channel's PLL. If "
                       "the bootloader left it on PLL3, USB's clock changes too. Write a .dtb.")
        elif not chosen:
            found.append(Assignment((ccm[0], mux), (ccm[0], IMX53_PLL4)))
            assigned.write(plan, ldb, found, "the channel gets PLL4, as the driver would retune "
                                             "PLL3, which feeds USB")
        plan.note("The display driver tunes the channel's PLL to the panel. PLL4 can also feed the "
                  "other LVDS channel and the TV encoder.")
        return wish.hz


class Imx6(Imx53):
    compatibles = ("fsl,imx6q-ldb", "fsl,imx6dl-ldb")
    panel_port = 4

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        parent = self.choose_pll(plan, output, bool(wish.pick([FROM_PLL3_HZ])))
        return parent and (FROM_PLL3_HZ if parent == PLL3 else wish.hz)

    def clock_for_unknown_mode(self, plan: Plan, output: Output) -> None:
        if output.channels == 2:
            self.choose_pll(plan, output, pll3_suits=False)

    def choose_pll(self, plan: Plan, output: Output, pll3_suits: bool) -> int | None:
        """None if the tree cannot say which."""
        tree = output.node.tree
        ccm = next(iter(tree.matching("fsl,imx6q-ccm")), None)
        if not ccm:
            return None
        muxes, found = IMX6_CHANNEL_MUXES[channel_of(output):][:output.channels], assigned.read(ccm)
        entries = assigned.of(found, *muxes)
        last = {entry.clock[-1]: entry.parent[-1] for entry in entries}
        old = last.get(muxes[0]) if last.get(muxes[0]) == last.get(muxes[-1]) else None

        parent = PLL3 if old != PLL5 and output.channels == 1 and pll3_suits else PLL5
        if parent != old and not plan.can_delete and not ccm.labels:
            plan.doubt("An overlay for a tree with no symbols cannot choose the channel's PLL. "
                       "Unless the bootloader does, the panel gets a wrong clock. Write a .dtb.")
            return None
        if parent != old:
            # The clock driver reads its own node alone, up to the first clock of another's.
            found = [*(Assignment((ccm, mux), (ccm, parent)) for mux in muxes),
                     *(entry for entry in found if entry not in entries)]
            assigned.write(plan, ccm, found, "the channel gets PLL5, which can make any clock"
                           if parent == PLL5 else
                           "the channel gets PLL3, which keeps its rate for USB and the UARTs")
        if parent == PLL3:
            return parent

        if parent != old:
            plan.note("Revision 1.0 of the i.MX6Q cannot feed the LDB from PLL5. Later ones can.")
        sharers = [node for node in tree.matching("fsl,imx6*-hdmi", "fsl,imx-parallel-display")
                   + [other.node for other in self.sockets(output.device)]
                   if node.enabled and node is not output.node
                   and (output.channels == 1 or node.parent is not output.device)]
        if sharers:
            plan.doubt(f"The channel's clock comes from PLL5, which may also feed {sharers[0]}. A "
                       "modeset there can retune it under the panel.")
        return parent
