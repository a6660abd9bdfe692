# SPDX-License-Identifier: GPL-2.0
"""What must change in a real board's tree before QEMU, which has only the SoC, can boot it."""
from panel_notebook import Failure
from panel_notebook.adapt import assigned, pipeline
from panel_notebook.adapt.families import imx6
from panel_notebook.adapt.holders import Pin, held_by, holders
from panel_notebook.adapt.outputs import Output
from panel_notebook.adapt.plan import Cells, Plan
from panel_notebook.adapt.supplies import Rail, is_fixed
from panel_notebook.adapt.tree import Node, Tree
from panel_notebook.adapt.wires import gpio_cells

from . import ram_machine
from .socs import IMX8MP, Soc

# A peripheral that has one of these compatibles stays, as do the panel's own providers.
KEPT = ("simple-bus", "syscon", "fsl,imx*-gpio", "fsl,imx*-ipu", "fsl,imx-display-subsystem",
        "fsl,imx*-ccm", "fsl,imx*-anatop", "fsl,imx*-iomuxc", "fsl,imx*-gpt", "fsl,imx*-src",
        "fsl,imx6q-gpc", "fsl,imx6qp-gpc", "fsl,anatop-regulator", "fsl,imx*-ocotp", "arm,*",
        "fixed-clock", "cache", "fsl,imx6q-mmdc", "fsl,imx8mp-soc",
        "fsl,imx6qp-pr[eg]", "mmio-sram",
        "rockchip,*cru", "rockchip,*-pinctrl", "rockchip,gpio-bank", "rockchip,display-subsystem",
        "allwinner,*-ccu", "allwinner,*-clk", "allwinner,*-pinctrl", "allwinner,*-r-intc",
        "allwinner,*-display-*", "allwinner,*-de2*", "allwinner,*-drc", "allwinner,*-prcm",
        "allwinner,*-clock-reset", "allwinner,*-rtc", "allwinner,*-system-control",
        "allwinner,*-sram*", "fixed-factor-clock")
HDMI = ("*-dw-hdmi", "*-dw-hdmi-qp", "*-hdmi-phy", "hdmi-connector", "allwinner,*-tcon-tv")
SOC_BANKS = ("fsl,imx*-gpio", "rockchip,gpio-bank", "allwinner,*-pinctrl")
SOC_PWMS = ("fsl,imx*-pwm", "rockchip,*-pwm", "allwinner,*-pwm")
SUPPLIES = ("power-supply", "backlight-supply")
# The i.MX6QP's LDB names the channels' dividers where the i.MX6Q's names their gates.
QP_CHANNEL_CLOCKS = {135: 77, 136: 78}
ABSENT_PROVIDERS = ("power-domains", "interconnects", "iommus")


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
    bank = panel.tree.matching(*SOC_BANKS)[:3][-1]
    for node in consumers(panel):
        for name, pin in list(held_by(node)):
            if pin.is_pwm and not pin.provider.matches(*SOC_PWMS):
                raise Failure(f"QEMU has no {pin.provider}: give one of the SoC's PWMs with "
                              "--wire pwm=")
            if not pin.is_pwm and not pin.provider.matches(*SOC_BANKS):
                spare = next(Pin(bank, line) for line in range(32) if not holders(Pin(bank, line)))
                plan.set(node, name, gpio_cells(spare, bool(node.cells(name)[-1] & 1)),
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


def drop_hpd(plan: Plan, panel: Node, source: Node) -> None:
    reason = "QEMU has no panel to raise HPD on a GPIO"
    for node, instead in ((panel, "no-hpd"), (source, "force-hpd")):
        if "hpd-gpios" in node:
            plan.delete(node, "hpd-gpios", reason)
            plan.set(node, instead, [], reason)


def disable_the_rest(plan: Plan, tree: Tree, used: list[Node], ours: list[Node]) -> None:
    """ours: the nodes whose supplies stay."""
    needed = {above for node in used for above in node.lineage}
    for node in list(tree.nodes):
        is_peripheral = node.compatibles or node.stem == "lvds-channel"
        if is_peripheral and node.enabled and node not in needed and not node.matches(*KEPT):
            plan.set(node, "status", "disabled", "the board's other devices are disabled")
        for name in list(node.properties) if node not in ours else ():
            if name.endswith("-supply") or name in ("operating-points-v2", "ddc-i2c-bus"):
                plan.delete(node, name, "the SoC's own supplies have no PMIC")


def use_first_uart(plan: Plan, uart: Node) -> None:
    reason = "the console is on the first UART"
    plan.enable(uart, reason)
    plan.set(uart.tree.root.child("aliases") or uart.tree.root, "serial0", str(uart), reason)
    for name in ("pinctrl-0", "pinctrl-names", "dmas", "dma-names", "uart-has-rtscts",
                 "linux,rs485-enabled-at-boot-time", "fsl,dte-mode",
                 *(name for name in uart.properties if name.endswith("-gpios"))):
        plan.delete(uart, name, reason)


def for_qemu(soc: Soc, tree: Tree, output: Output, has_monitor: bool) -> Plan:
    plan, panel = Plan(can_delete=True), output.panel
    assert panel
    drop_hpd(plan, panel, output.device)
    replace_pmics(plan, panel)
    replace_expanders(plan, panel)

    hdmi = [node for node in tree.matching(*HDMI) if node.enabled] if has_monitor else []
    if has_monitor and not (soc.has_hdmi and any(node.matches("*-dw-hdmi*") for node in hdmi)):
        raise Failure("MONITOR=: " + ("the adapted tree has no HDMI enabled" if soc.has_hdmi else
                                      f"this machine has no HDMI for the {soc.name}"))
    video = [*pipeline.devices(output), *hdmi]
    video += [other for node in hdmi for other in pipeline.devices(Output(node)) if other.enabled]
    disable_the_rest(plan, tree, [
        output.node, *video, *consumers(panel),
        *(pin.provider for node in consumers(panel) for _, pin in held_by(node))], consumers(panel))
    if reserved := tree.root.child("reserved-memory"):
        plan.delete_child(tree.root, reserved, "no memory is reserved, as QEMU has another size")

    without_providers = [] if soc.machine else tree.nodes
    if soc is IMX8MP:
        [block] = tree.matching("fsl,imx8mp-media-blk-ctrl")
        plan.set(block, "compatible", ["simple-pm-bus", "syscon"], "the media block is a plain bus")
        # The driver of its other blocks crashes without their power domains.
        without_providers = [block, *video]
    for node in without_providers:
        for name in ABSENT_PROVIDERS:
            plan.delete(node, name, "there are no power domains, interconnects or IOMMUs")
    if soc.machine:
        use_first_uart(plan, tree.find(soc.uart))
        avoid_first_revision(plan, output.device)
    else:
        ram_machine.fit(plan, tree)
    return plan
