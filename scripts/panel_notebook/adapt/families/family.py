# SPDX-License-Identifier: GPL-2.0
"""What the command asks of each family of sources."""
from dataclasses import dataclass
from typing import Iterable

from ...datasheets import Panel
from ...edid import Timing
from .. import graph
from ..outputs import Output
from ..plan import Plan
from ..tree import Node, Tree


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


def enable_all(plan: Plan, tree: Tree, compatible: str) -> None:
    for node in tree.matching(compatible):
        plan.enable(node, "the display driver binds to it")


class Family:
    compatibles: tuple[str, ...] = ()  # shell patterns
    panel_port = 1
    max_channel_hz: int | None = None  # of LVDS

    def sockets(self, device: Node) -> list[Output]:
        """Where a panel can be added."""
        return [socket(device, self.panel_port)]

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

    def mapping(self, output: Output) -> str:
        """The data-mapping that the source's own settings stand for, if it has any."""
        return ""

    def prepare(self, plan: Plan, output: Output, is_added: bool) -> None:
        """Sets what the source needs beyond its link, before the pipeline is enabled."""

    def agree(self, plan: Plan, output: Output, node: Node) -> None:
        """Sets what the source reads for itself, once the panel's node is final."""

    def host_delay_ms(self, output: Output) -> int:
        """What a bridge's DSI host is known to add to its time to start video."""
        return 0

    def fit_timing(self, timing: Timing) -> Timing:
        """With the same totals, and porches that the source can send."""
        return timing

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        """The clock that will be on the pins if the mode asks for it; None if that is unknown."""
        return None
