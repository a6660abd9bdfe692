# SPDX-License-Identifier: GPL-2.0
"""What the command asks of each family of sources."""
from dataclasses import dataclass, replace
from typing import Iterable, Iterator

from ...datasheets import Panel
from ...edid import Timing
from .. import Unfit, disable, graph
from ..outputs import Output
from ..plan import Plan
from ..tree import Node


def megahertz(hz: int) -> str:
    return f"{hz / 1e6:g} MHz"


@dataclass(frozen=True)
class Wish:
    panel: Panel
    hz: int  # the mode's clock so far
    demanded: bool  # by the user, so no other will do

    def pick(self, clocks: Iterable[int]) -> int | None:
        """The legal one that is nearest."""
        legal = [hz for hz in clocks
                 if self.panel.takes_clock(hz) and (hz == self.hz or not self.demanded)]
        return min(legal, key=lambda hz: abs(hz - self.hz)) if legal else None


def socket(node: Node, port: int) -> Output:
    end = graph.numbered(graph.port(node, port), "endpoint", 0)
    return Output(node, port, end if end and end.follow("remote-endpoint") else None)


def refuse_other_user(output: Output, port: int) -> None:
    """Of the source's port for the second channel."""
    end = socket(output.node, port).end
    other = graph.owner(graph.remote(end)) if end else None
    if other and other is not output.panel and other.enabled:
        raise Unfit(f"the second LVDS channel of {output.device} serves {other}: "
                    f"{disable.remedy(other)}")


def link_both_ports(plan: Plan, output: Output, second: int) -> Output:
    """For a source that learns of two channels from the panel's two ports."""
    node, reason = output.panel, "the panel has two LVDS channels"
    assert node and output.port is not None
    if old := socket(output.node, second).end:
        plan.delete(graph.remote(old), "remote-endpoint", reason)
    for child in [child for child in node.children if child.stem in ("port", "ports")]:
        plan.delete_child(node, child, reason)
    ports = plan.add_child(node, "ports", reason)
    plan.set(ports, "#address-cells", [(1,)], reason)
    for number, (source, pixels) in enumerate(((output.port, "odd"), (second, "even"))):
        port = graph.add_numbered(plan, ports, "port", number, reason)
        plan.set(port, f"dual-lvds-{pixels}-pixels", [], reason)
        graph.join(plan, graph.first_endpoint(plan, output.node, source, reason,
                                              f"notebook_to_{pixels}"),
                   plan.add_child(port, "endpoint", reason, f"notebook_{pixels}_in"), reason)
    return replace(output, end=socket(output.node, output.port).end)


class Family:
    compatibles: tuple[str, ...] = ()  # shell patterns
    panel_port = 1
    subsystem: tuple[str, ...] = ()  # the compatibles of the node that the display driver binds to
    needs_input = True  # or else it is a display controller itself

    def claims(self, device: Node) -> bool:
        return device.matches(*self.compatibles)

    def sockets(self, device: Node) -> list[Output]:
        """Where a panel can be added."""
        return [socket(device, self.panel_port)]

    def other_outputs(self, device: Node) -> list[Output]:
        """Those inside the device to which only an overlay can add a panel."""
        return []

    def parent_for_panel(self, plan: Plan, output: Output) -> Node:
        return output.node.tree.root

    @staticmethod
    def aux_bus(plan: Plan, output: Output) -> Node:
        return output.node.child("aux-bus") or plan.add_child(
            output.node, "aux-bus", "there the panel's driver can read the EDID")

    def refuse(self, output: Output) -> None:
        """Raises Unfit if no tree could light a panel there."""

    def second_channel(self, output: Output) -> list[str]:
        """This family's own signs of a link with two channels."""
        return []

    def why_one_channel(self, output: Output) -> str:
        """With the remedy; empty unless it surely has no second."""
        return ""

    def adds_channel(self, output: Output) -> bool:
        return False

    def refuse_second_channel(self, output: Output) -> None:
        """Raises Unfit if that is not free."""

    def add_channel(self, plan: Plan, output: Output) -> Output:
        """Unless agree() does so, by the output's channels."""
        return output

    def mapping(self, output: Output) -> str:
        """The data-mapping that the source's own settings stand for, if it has any."""
        return ""

    def prepare(self, plan: Plan, output: Output, is_added: bool, timing: Timing | None) -> None:
        """Sets what the source needs beyond its link, before the pipeline is enabled."""

    def agree(self, plan: Plan, output: Output, node: Node) -> None:
        """Sets what the source reads for itself, once the panel's node is final."""

    def takes_bus_from_panel(self, output: Output) -> bool:
        """Whether it has the panel's node choose the clock's edge, and on eDP the depth."""
        return False

    def max_hz(self, output: Output) -> int | None:
        return None

    def faults(self, output: Output, timing: Timing | None) -> Iterator[str]:
        """Why it would not probe with the finished tree, or not carry the mode."""
        return iter(())

    def host_delay_ms(self, output: Output) -> int:
        """What a bridge's DSI host is known to add to its time to start video."""
        return 0

    def fit_timing(self, timing: Timing, channels: int) -> Timing:
        """With the same totals, and porches that the source can send."""
        return timing

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        """The clock that will be on the pins if the mode asks for it; None if that is unknown."""
        return None

    def clock_for_unknown_mode(self, plan: Plan, output: Output) -> None:
        """Stands in for clock() where only the panel's own EDID will tell the mode."""
