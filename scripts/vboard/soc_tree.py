# SPDX-License-Identifier: GPL-2.0
"""What must change in a real board's tree before QEMU, which has only the SoC, can boot it."""
from panel_notebook import Failure
from panel_notebook.adapt import assigned, graph
from panel_notebook.adapt.families import imx6
from panel_notebook.adapt.holders import Pin, held_by, holders
from panel_notebook.adapt.outputs import Output
from panel_notebook.adapt.plan import Cells, Plan
from panel_notebook.adapt.supplies import Rail, is_fixed
from panel_notebook.adapt.tree import Node, Tree

from .stock import IMX8MP, Soc

# A peripheral that has one of these compatibles stays, as do the panel's own providers.
KEPT = ("simple-bus", "syscon", "fsl,imx*-gpio", "fsl,imx*-ipu", "fsl,imx-display-subsystem",
        "fsl,imx*-ccm", "fsl,imx*-anatop", "fsl,imx*-iomuxc", "fsl,imx*-gpt", "fsl,imx*-src",
        "fsl,imx6q-gpc", "fsl,imx6qp-gpc", "fsl,anatop-regulator", "fsl,imx*-ocotp", "arm,*",
        "fixed-clock", "cache", "fsl,imx6q-mmdc", "fsl,imx8mp-soc",
        "fsl,imx6qp-pr[eg]", "mmio-sram")
SUPPLIES = ("power-supply", "backlight-supply")
# The i.MX6QP's LDB names the channels' dividers where the i.MX6Q's names their gates.
QP_CHANNEL_CLOCKS = {135: 77, 136: 78}
UNPOWERED_BLOCKS = ("power-domains", "interconnects")


def light_of(panel: Node) -> Node | None:
    light = panel.follow("backlight")
    return light if light and light.enabled else None


def consumers(panel: Node) -> list[Node]:
    """The panel's node, its backlight's, and the regulators of both."""
    nodes = [panel, *filter(None, [light_of(panel)])]
    return nodes + [rail for node in nodes for name in SUPPLIES
                    for rail in Rail.of(node, name).chain]


def replace_pmics(plan: Plan, panel: Node) -> None:
    for node in consumers(panel):
        for name in (*SUPPLIES, "vin-supply"):
            supply = node.follow(name)
            if supply and not is_fixed(supply):
                plan.delete(node, name, f"QEMU has no {supply}, so that supply is always on")


def replace_expanders(plan: Plan, panel: Node) -> None:
    bank = panel.tree.matching("fsl,imx*-gpio")[2]
    for node in consumers(panel):
        for name, pin in list(held_by(node)):
            if pin.is_pwm and not pin.provider.matches("fsl,imx*-pwm"):
                raise Failure(f"QEMU has no {pin.provider}: give one of the SoC's PWMs with "
                              "--wire pwm=")
            if not pin.is_pwm and not pin.provider.matches("fsl,imx*-gpio"):
                spare = next(Pin(bank, line) for line in range(32) if not holders(Pin(bank, line)))
                plan.set(node, name, [(bank, spare.number, node.cells(name)[-1])],
                         f"QEMU has no {pin.provider}, so {spare} stands for its line {pin.number}")
    plan.delete(panel, "ddc-i2c-bus", "QEMU has no panel to read an EDID from")
    if (light := light_of(panel)) and not light.matches("pwm-backlight"):
        plan.delete(panel, "backlight", f"QEMU has no {light}, so nothing switches the light")


def avoid_first_revision(plan: Plan, ldb: Node) -> None:
    root = ldb.tree.root
    parents = [entry.parent[-1] for ccm in ldb.tree.matching("fsl,imx6q-ccm")
               for entry in assigned.of(assigned.read(ccm), *imx6.IMX6_CHANNEL_MUXES)]
    if imx6.PLL5 in parents and root.matches("fsl,imx6q"):
        reason = ("the SoC is called an i.MX6QP, as QEMU's i.MX6Q is of revision 1.0, which cannot "
                  "feed the LDB from PLL5")
        plan.set(root, "compatible", "fsl,imx6qp", reason)
        clocks: list[Cells] = [(ccm, QP_CHANNEL_CLOCKS.get(number, number))
                               for ccm, (number,) in ldb.specifiers("clocks", "#clock-cells")]
        plan.set(ldb, "clocks", clocks, reason)


def for_qemu(soc: Soc, tree: Tree, output: Output) -> Plan:
    plan, panel = Plan(can_delete=True), output.panel
    assert panel
    replace_pmics(plan, panel)
    replace_expanders(plan, panel)

    [uart] = (node for node in tree.nodes if node.name == soc.uart)
    feeds = [graph.owner(graph.remote(end)) for end in graph.endpoints(output.node)]
    used = [output.node, uart, *feeds, *consumers(panel),
            *(pin.provider for node in consumers(panel) for _, pin in held_by(node))]
    needed = {above for node in used for above in node.lineage}
    for node in list(tree.nodes):
        is_peripheral = node.compatibles or node.stem == "lvds-channel"
        if is_peripheral and node.enabled and node not in needed and not node.matches(*KEPT):
            plan.set(node, "status", "disabled", "the board's other devices are disabled")
        for name in ("cpu-supply", "pu-supply", "vin-supply", "operating-points-v2"):
            if node not in needed:
                plan.delete(node, name, "the SoC's own supplies have no PMIC")

    reason = "the console is on the first UART"
    plan.enable(uart, reason)
    plan.set(tree.root.child("aliases") or tree.root, "serial0", str(uart), reason)
    for name in ("pinctrl-0", "pinctrl-names", "dmas", "dma-names", "uart-has-rtscts",
                 "linux,rs485-enabled-at-boot-time", "fsl,dte-mode",
                 *(name for name in uart.properties if name.endswith("-gpios"))):
        plan.delete(uart, name, reason)
    if reserved := tree.root.child("reserved-memory"):
        plan.delete_child(tree.root, reserved, "no memory is reserved, as QEMU has another size")

    avoid_first_revision(plan, output.device)
    if soc is IMX8MP:
        reason = "the media block has no power domains or interconnects"
        [block] = tree.matching("fsl,imx8mp-media-blk-ctrl")
        plan.set(block, "compatible", ["simple-pm-bus", "syscon"], reason)
        for node in (block, *feeds):
            for name in UNPOWERED_BLOCKS:
                plan.delete(node, name, reason)
    return plan
