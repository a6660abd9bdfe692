# SPDX-License-Identifier: GPL-2.0
"""The LVDS encoders of R-Car and RZ/G (rcar_lvds.c)."""
from ...edid import Timing
from .. import graph
from ..outputs import Output
from ..plan import Cells, Plan
from ..tree import Node
from .family import Family, Wish

OWN_PLL = ("renesas,r8a774c0-lvds", "renesas,r8a77990-lvds", "renesas,r8a77995-lvds")
CRYSTAL_HZ, FROM_CRYSTAL_HZ = 48_000_000, 72_000_000
# A slower clock leaves less blanking than rcar_du_crtc_mode_valid() asks for.
MIN_HZ = 70_000_000


def clock_named(node: Node, name: str) -> Node | None:
    clocks = (provider for provider, _ in node.specifiers("clocks", "#clock-cells"))
    return dict(zip(node.strings("clock-names"), clocks)).get(name)


def fixed_hz(clock: Node | None) -> int:
    return (clock.number("clock-frequency") or 0) if clock and clock.matches("fixed-clock") else 0


class Rcar(Family):
    compatibles = ("renesas,r8a77*-lvds",)

    def prepare(self, plan: Plan, output: Output, is_added: bool, timing: Timing | None) -> None:
        encoder = output.device
        own = encoder.specifiers("clocks", "#clock-cells")
        crystal = clock_named(own[0][0], "extal") if own else None
        if encoder.matches(*OWN_PLL) and len(own) == 1 and crystal:
            reason = "the encoder's PLL needs an input"
            clocks: list[Cells] = [(own[0][0], *own[0][1]), (crystal,)]
            plan.set(encoder, "clocks", clocks, reason)
            plan.set(encoder, "clock-names", ["fck", "extal"], reason)

    def clock(self, plan: Plan, output: Output, wish: Wish) -> int | None:
        encoder = output.device
        if encoder.matches(*OWN_PLL):
            exact = fixed_hz(clock_named(encoder, "extal")) == CRYSTAL_HZ
            return wish.pick([FROM_CRYSTAL_HZ]) if exact else None

        # The display unit divides a clock input. The R-Car H2's second encoder has two to choose.
        feeds = [graph.remote(end) for end in graph.endpoints(encoder)
                 if not graph.port_number(end)]
        if not feeds or (encoder.matches("renesas,r8a7790-lvds", "renesas,r8a7742-lvds")
                         and graph.port_number(feeds[0]) != 1):
            return None
        hz = fixed_hz(clock_named(graph.owner(feeds[0]), "dclkin.0"))
        return wish.pick(hz // divider for divider in (1, 2, 3, 4)
                         if not hz % (divider * 1000) and hz // divider >= MIN_HZ)
