# SPDX-License-Identifier: GPL-2.0
"""QEMU's virt machine as an SoC that QEMU lacks: its registers are RAM, with a few quirks.

RAM reaches to the top of the 32-bit addresses, where a Rockchip has its devices. Linux is given
only its start.
"""
from pathlib import Path

from panel_notebook.adapt.plan import Cells, Plan, Value
from panel_notebook.adapt.tree import Node, Tree
from panel_notebook.datasheets import Panel

from . import TOP
from .build import ARM64, run
from .quirks import ALLWINNER_OFFSET
from .socs import Soc

RAM_BYTES, WINDOW_BYTES = 3 << 30, 128 << 20
COMMAND_LINE = "console=ttyAMA0 mem=384M kvm-arm.mode=none"
# Where virt has its devices.
GIC_DISTRIBUTOR, GIC_2_CPUS, GIC_3_CPUS, UART = 0x8000000, 0x8010000, 0x80a0000, 0x9000000
UART_INTERRUPT, TIMER_INTERRUPTS = 1, (13, 14, 11, 10)
SHARED, PRIVATE, LEVEL_HIGH = 0, 1, 4
# The kernel's own code for these goes to fixed addresses, or to the secure world.
WITH_MACHINE_CODE = ("rockchip,rk3288", "allwinner,sun8i-a83t")
REASON = "the CPUs, the interrupt controller, the timer and the console are QEMU's"


def gic_of(tree: Tree) -> Node:
    return tree.matching("arm,gic-*", "arm,cortex-a*-gic")[0]


def add(plan: Plan, parent: Node, name: str, properties: dict[str, Value]) -> Node:
    node = plan.add_child(parent, name, REASON)
    for key, value in properties.items():
        plan.set(node, key, value, REASON)
    return node


def fit(plan: Plan, tree: Tree) -> None:
    root, old = tree.root, gic_of(tree)
    is_3, gic_cells = old.matches("arm,gic-v3"), old.number("#interrupt-cells") or 3

    def reg(*numbers: int) -> list[Cells]:
        return [(0, number)[-(root.number("#address-cells") or 1):] for number in numbers]

    def interrupts(kind: int, *numbers: int) -> list[Cells]:
        return [(kind, number, LEVEL_HIGH, 0)[:gic_cells] for number in numbers]

    for node in (old, *(child for child in root.children if child.stem in (
            "cpus", "timer", "chosen", "psci", "thermal-zones"))):
        plan.delete_child(node.parent or root, node, REASON)
    gic = add(plan, root, "interrupt-controller@8000000", {
        "compatible": "arm,gic-v3" if is_3 else "arm,cortex-a15-gic", "interrupt-controller": [],
        "#interrupt-cells": [(gic_cells,)], "phandle": [old.cells("phandle")],
        "reg": reg(GIC_DISTRIBUTOR, 0x10000, *((GIC_3_CPUS, 0xf60000) if is_3 else
                                               (GIC_2_CPUS, 0x10000)))})
    plan.set(root, "interrupt-parent", [(gic,)], REASON)
    cpus = add(plan, root, "cpus", {"#address-cells": [(1,)], "#size-cells": [(0,)]})
    add(plan, cpus, "cpu@0", {"device_type": "cpu", "compatible": "arm,cortex-a15", "reg": [(0,)]})
    add(plan, root, "timer", {"compatible": "arm,armv7-timer", "always-on": [],
                              "interrupts": interrupts(PRIVATE, *TIMER_INTERRUPTS)})
    clock = add(plan, root, "clock-uart", {"compatible": "fixed-clock", "#clock-cells": [(0,)],
                                           "clock-frequency": [(24_000_000,)]})
    uart = add(plan, root, "serial@9000000", {
        "compatible": ["arm,pl011", "arm,primecell"], "reg": reg(UART, 0x1000),
        "interrupts": interrupts(SHARED, UART_INTERRUPT), "clocks": [(clock,), (clock,)],
        "clock-names": ["uartclk", "apb_pclk"]})
    plan.set(root.child("aliases") or root, "serial0", str(uart), REASON)

    if root.matches("allwinner,*") and (bus := root.child("soc")):
        plan.set(bus, "ranges", [(0, ALLWINNER_OFFSET, WINDOW_BYTES)],
                 "the SoC's registers move to where QEMU has RAM")
    if root.matches(*WITH_MACHINE_CODE):
        plan.set(root, "compatible", "linux,dummy-virt", REASON)


def options(soc: Soc, tree: Tree, panel: Panel, scratch: Path) -> list[str]:
    """For QEMU, which must run in that folder."""
    run("gcc", "-O2", "-Wall", "-Werror", "-shared", "-fPIC", "-o", scratch / "registers.so",
        TOP / "scripts/vboard/registers.c")
    (scratch / "quirks").write_text("".join(f"{quirk}\n" for quirk in soc.quirks()))
    (scratch / "edid").write_bytes(panel.edid or bytes(1))
    with (scratch / "ram").open("wb") as ram:
        ram.truncate(RAM_BYTES)
    gic = 3 if gic_of(tree).matches("arm,gic-v3") else 2
    bits = 64 if soc.arch is ARM64 else 32
    # With a hypervisor's level, QEMU answers the calls that a Rockchip makes to its firmware.
    machine = f"virt,highmem=off,gic-version={gic}" + ",virtualization=on" * (bits == 64)
    return ["-M", f"{machine},memory-backend=ram", "-cpu", soc.arch.cpu,
            "-m", f"{RAM_BYTES >> 20}M", "-object",
            f"memory-backend-file,id=ram,size={RAM_BYTES},share=on,mem-path=ram", "-plugin",
            f"./registers.so,ram=ram,quirks=quirks,edid=edid,bits={bits}"]
