# SPDX-License-Identifier: GPL-2.0
"""The STM32MP25's LVDS (stm/lvds.c), where only a panel that is there can be replaced."""
from ..outputs import Output
from ..plan import Plan
from ..tree import Node
from .family import Family


class Stm32(Family):
    compatibles = ("st,stm32mp25*-lvds",)

    def sockets(self, device: Node) -> list[Output]:
        return []

    def agree(self, plan: Plan, output: Output, node: Node) -> None:
        if node.strings("data-mapping") != ["vesa-24"]:
            plan.set(node, "data-mapping", "jeida-24", "STM32 has no mapping for 18 bits, and "
                                                       "this one's first three lanes are the same")
