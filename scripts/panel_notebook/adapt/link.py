# SPDX-License-Identifier: GPL-2.0
"""The source: whether it can drive the panel, making it agree, and what it cannot keep."""
from ..datasheets import PANELS, Panel
from ..rules import UNPOWERED
from ..sources import EARLY
from . import Unfit
from .locate import Seat, endpoints
from .plan import Plan
from .supplies import Rail
from .tree import Node

LDB_CLOCKS_A_PIXEL = 7
DUAL_LINK = ("fsl,dual-channel", "ti,companion-oldi", "allwinner,lvds-dual-link")


def is_from(seat: Seat, prefix: str) -> bool:
    """Whether the source is a known one, and has a compatible that starts so."""
    return bool(seat.source and any(name.startswith(prefix) for name in seat.source.compatibles))


def second_channel(seat: Seat) -> list[str]:
    """All that says that there is one."""
    ends = endpoints(seat.node)
    signs = ["the panel's second port"] * (len(ends) > 1)
    for node in dict.fromkeys([*seat.outputs[:1], *filter(None, [seat.source_node]), *ends]):
        signs += [f"{name} on {node}" for name in DUAL_LINK if name in node]
        if node.strings("rockchip,output") == ["duallvds"]:
            signs.append(f"rockchip,output on {node}")
    return signs


def refuse_if_unfit(seat: Seat, panel: Panel) -> None:
    parallel = seat.source and seat.source.also_parallel
    link = seat.link or ("LVDS" if parallel else panel.link)
    if link != panel.link:
        others = [other.name for other in PANELS.values() if other.link == link]
        raise Unfit(f"{seat.node} is on {link}, and {panel.label} needs {panel.link}: "
                    + (f"choose {' or '.join(others)}" if others else "it takes a bridge"))
    if not seat.outputs:
        raise Unfit(f"no source leads to {seat.node}: apply the board's overlay for its display "
                    "first, or link the node's port to the source's")
    if second := second_channel(seat):
        raise Unfit(f"{seat.node} is on two LVDS channels, and {panel.label} has one: wire it to "
                    f"the first, and remove {' and '.join(second)}")
    if seat.source and seat.source.unusable:
        raise Unfit(f"{seat.source.name}: {seat.source.fault} It takes another bridge.")


def needs_fallback(seat: Seat) -> bool:
    """sun4i has LVDS and parallel RGB on the same pins, and picks by the panel's compatible."""
    if not is_from(seat, "allwinner,"):
        return False
    groups = [seat.node.tree.phandles.get(cell) for user in (seat.node, *seat.outputs)
              for cell in user.cells("pinctrl-0")]
    return "panel-lvds" in seat.node.compatibles or any(
        "lvds" in "".join(group.strings("function")) for group in groups if group)


def agree(plan: Plan, seat: Seat, panel: Panel, mapping: str | None) -> None:
    """Sets what the source reads for itself. mapping is the panel's, if it is to stay."""
    node, output, device = seat.node, seat.outputs[0], seat.source_node
    if "fsl,data-mapping" in output or "fsl,data-width" in output:
        if (output.strings("fsl,data-mapping"), output.number("fsl,data-width")) != (["jeida"], 24):
            reason = "the LDB's own setting overrules the panel's, which has 18 bits"
            plan.set(output, "fsl,data-mapping", "spwg", reason)
            plan.set(output, "fsl,data-width", [(18,)], reason)

    if device and not panel.edp and is_from(seat, "rockchip,"):
        plan.set(node, "data-mapping", mapping or "jeida-18",
                 "Rockchip's LVDS reads it, and has another default")
        plan.set(device, "rockchip,output", "lvds", "the panel has one LVDS channel")
    if is_from(seat, "st,stm32mp25"):
        plan.set(node, "data-mapping", "jeida-24",
                 "STM32 has no mapping for 18 bits, and this one's first three lanes are the same")


def fixed_clock(seat: Seat) -> int | None:
    """The pixel clock that the tree pins an i.MX8's LDB to."""
    if seat.source_node and is_from(seat, "fsl,imx8mp-ldb"):
        # The LDB's own rate, or else its PLL's.
        rates = [hz for hz in seat.source_node.cells("assigned-clock-rates") if hz]
        return rates[0] // LDB_CLOCKS_A_PIXEL if rates else None
    return None


def gates_video(encoder: Node) -> bool:
    feeds = [remote for end in endpoints(encoder) if (remote := end.follow("remote-endpoint"))]
    return ("powerdown-gpios" in encoder or not Rail.of(encoder, "power-supply").constant
            or any(above.stem == "rgb" for feed in feeds for above in feed.lineage))


def note(plan: Plan, seat: Seat, panel: Panel) -> None:
    source, device = seat.source, seat.source_node
    for disabled in [above for above in seat.outputs[0].lineage if not above.okay]:
        plan.note(f"{disabled} is disabled, so no video comes. Enable it; or, if the bootloader "
                  "does, give /sys/firmware/fdt from the booted board.")

    if source and source.fault:
        plan.note(f"{source.name}: {source.fault}", *source.rules)
    if device and is_from(seat, "lvds-encoder") and not gates_video(device):
        plan.note(f"{device} has no switch, so the display controller decides. With most: {EARLY}",
                  UNPOWERED)
    parallel = not source and not panel.edp and not seat.source_link
    if parallel:
        plan.note(f"{device or seat.outputs[0]} is a parallel port. With most: {EARLY}", UNPOWERED)
    elif not source:
        plan.note(f"{device or seat.outputs[0]} is a source that the manual does not know. "
                  "The driver will say if it is too slow.")
    if not panel.edp and (parallel or is_from(seat, "lvds-encoder") or is_from(seat, "nvidia,")
                          or is_from(seat, "allwinner,") and not needs_fallback(seat)):
        plan.note("The board needs an LVDS encoder whose first three lanes carry the six high "
                  "bits of each colour (JEIDA's order). The tree does not say.")

    for route in seat.node.tree.nodes:
        if route.name.startswith(f"route-{panel.link.lower()}") and route.enabled:
            plan.note(f"{route} hands the boot logo over. Rockchip's older vendor kernels may "
                      "then oops with any panel but panel-simple's: disable it.")
