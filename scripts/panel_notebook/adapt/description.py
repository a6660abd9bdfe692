# SPDX-License-Identifier: GPL-2.0
"""The panel's own node: its compatible, and dropping what described the old panel."""
from fnmatch import fnmatchcase

from ..datasheets import Panel
from ..edid import Timing
from ..figures import HPD_ABSENT
from ..panels import ASSUMED
from .families import registry as families
from .families.allwinner import sends_lvds
from .outputs import is_on_aux_bus
from .plan import Plan
from .placement import Placement
from .tree import Node

# What the driver, the core or the bootloader reads. drivers/desc/of-ignored.c has the same.
KNOWN = """
    backlight backlight-supply clock-frequency data-mapping ddc-i2c-bus default-brightness label
    no-hpd off-at-boot parallel-format pixelclk-active power-supply pwm-names pwms rotation
    height-mm width-mm
    backlight-enable-gpio dcr-enable-gpio enable-gpio hpd-gpio
    backlight-enable-gpios dcr-enable-gpios enable-gpios hpd-gpios
    #address-cells #size-cells assigned-clock* bootph-* compatible device_type linux,phandle name
    phandle pinctrl-* post-init-providers power-domain* reg secure-status status u-boot,*
""".split()
TIMING = ("clock-frequency", "hactive", "hfront-porch", "hsync-len", "hback-porch",
          "vactive", "vfront-porch", "vsync-len", "vback-porch")
SYNCS = ("hsync-active", "vsync-active")
UNSUPPORTED = ("interlaced", "doublescan", "doubleclk")
OLD = "it described the old panel"


def mappings_of(panel: Panel) -> tuple[str, ...]:
    return ("jeida-18", "jeida-24", *["vesa-24"] * panel.is_class)


def is_ours(node: Node, panel: Panel) -> bool:
    """The other LVDS class differs only in its backlight."""
    return node.matches("panel-notebook-lvds*" if panel.is_class and not panel.edp
                        else panel.compatible)


def read_timing(node: Node) -> Timing | None:
    """Each figure is one value, or the minimum, the typical one and the maximum."""
    found = [node.cells(name) for name in TIMING]
    is_whole = all(len(cells) in (1, 3) for cells in found)
    return Timing(*(cells[len(cells) // 2] for cells in found)) if is_whole else None


def timing_is_legal(timing: Node, panel: Panel) -> bool:
    found = read_timing(timing)
    return (found is not None and panel.takes_timing(found)
            and not any(name in timing for name in UNSUPPORTED)
            and timing.number("de-active") != 0
            and not (panel.needs_syncs and any(timing.number(name) for name in SYNCS)))


def drop_timing(plan: Plan, node: Node, timing: Node, panel: Panel, reason: str) -> None:
    if plan.can_delete or any(name in timing for name in UNSUPPORTED):
        plan.delete_child(node, timing, reason)
        return
    for name, value in (*zip(TIMING, panel.timing), *zip(SYNCS, (0, 0)), ("de-active", 1)):
        plan.set(timing, name, [(value,)], f"{reason}, and an overlay cannot delete its node")


def fitted_timing(placement: Placement, panel: Panel) -> Timing:
    family = families.of(placement.device)
    return family.fit_timing(panel.timing, placement.output.channels) if family else panel.timing


def write_timing(plan: Plan, placement: Placement, panel: Panel, was_ours: bool) -> None:
    node, mode = placement.node, panel.mode._replace(timing=fitted_timing(placement, panel))
    reason = ("--timing gives it" if panel.given_mode else "the panel's EDID gives it") + (
        ", and the source limits each porch" * (mode.timing != panel.timing))
    timing = node.child("panel-timing") or plan.add_child(node, "panel-timing", reason)
    # A clock that was chosen for this very timing stays.
    found = Timing(*(timing.number(name) or 0 for name in TIMING))
    is_kept = (was_ours and not panel.given_mode and found[1:] == mode.timing[1:]
               and panel.takes_clock(found.hz))
    values = found if is_kept else mode.timing
    for name, value in (*zip(TIMING, values), *zip(SYNCS, mode.positive_syncs), ("de-active", 1)):
        plan.set(timing, name, [(int(value),)], reason)
    for name in UNSUPPORTED:
        plan.delete(timing, name, OLD)


def adapt_mode(plan: Plan, placement: Placement, panel: Panel, was_ours: bool,
               wants_timing: bool) -> None:
    node, timing = placement.node, placement.node.child("panel-timing")
    reason = "it is outside the panel's limits" if was_ours else OLD

    if panel.is_class:
        # Under aux-bus the driver reads the EDID, with its other modes.
        if panel.given_mode or panel.edid and (
                wants_timing or not is_on_aux_bus(node) or placement.output.aux_needs_video
                or fitted_timing(placement, panel) != panel.timing
                or timing and (was_ours or not plan.can_delete)):
            write_timing(plan, placement, panel, was_ours)
        elif timing and not (was_ours and timing_is_legal(timing, panel)):
            plan.delete_child(node, timing, "the driver would refuse it" if was_ours else OLD)
    elif timing and sends_lvds(placement.output):
        plan.delete_child(node, timing, "with it, panel-lvds could take the panel")
    elif timing and not (was_ours and timing_is_legal(timing, panel)):
        drop_timing(plan, node, timing, panel, reason)

    # A clock is the board's, whatever the panel.
    hz = node.number("clock-frequency")
    if node.child("panel-timing"):
        plan.delete(node, "clock-frequency", "panel-timing has a clock")
    elif not hz or not panel.takes_clock(hz):
        plan.delete(node, "clock-frequency", "it is outside the panel's limits")
    elif not panel.has_mode and not was_ours:
        plan.delete(node, "clock-frequency", OLD)


def adapt_size(plan: Plan, placement: Placement, panel: Panel, was_ours: bool) -> None:
    node, sizes = placement.node, dict(zip(("width-mm", "height-mm"), panel.size_mm))
    is_right = was_ours and (not panel.edid or all(
        abs((node.number(name) or 0) - mm) <= 1 for name, mm in sizes.items()))
    for name, mm in sizes.items():
        if node.child("panel-timing") and sends_lvds(placement.output):
            plan.delete(node, name, "with it and panel-timing, panel-lvds could take the panel")
        elif panel.is_class and mm:
            plan.set(node, name, [(mm,)], "it is the panel's size")
        elif not is_right:
            plan.delete(node, name, OLD, instead=[(mm,)])


def drop_strangers(plan: Plan, node: Node, panel: Panel, was_ours: bool) -> None:
    kept = [*KNOWN, *panel.given]
    if panel.is_class and panel.edp:
        kept += [HPD_ABSENT, "hpd-reliable-delay-ms"]
        usual = int(ASSUMED["edp"][HPD_ABSENT][0])
        if HPD_ABSENT not in panel.given and node.number(HPD_ABSENT) not in (usual, 0):
            plan.delete(node, HPD_ABSENT, OLD, instead=[(usual,)])
    for name in list(node.properties):
        if any(fnmatchcase(name, known) for known in kept):
            continue
        if name.endswith(("-supply", "-gpios", "-gpio")):
            plan.delete(node, name, "the panel has no such pin; if this switches its VDD, make "
                                    "it power-supply or enable-gpios")
        else:
            plan.delete(node, name, "the compatible gives every delay"
                        if "delay" in name and not panel.is_class else "the driver would ignore it")
    for child in list(node.children):
        if child.stem not in ("port", "ports", "panel-timing"):
            plan.delete_child(node, child, OLD)

    if not panel.edp:
        plan.delete(node, "no-hpd", "LVDS has no HPD")
        plan.delete(node, "hpd-gpios", "LVDS has no HPD")
    elif "no-hpd" in node:
        plan.delete(node, "hpd-gpios", "no-hpd overrules it")
    if not panel.dcr:
        plan.delete(node, "dcr-enable-gpios", "the panel has no such pin")


def adapt(plan: Plan, placement: Placement, panel: Panel, wants_timing: bool) -> None:
    node, was_ours = placement.node, is_ours(placement.node, panel)

    reason = f"it was {', '.join(node.compatibles)}" if node.compatibles else "the panel's model"
    if sends_lvds(placement.output):
        plan.set(node, "compatible", [panel.compatible, "panel-lvds"],
                 f"{reason}; sun4i sends LVDS only to a node with the second")
    else:
        if len(node.compatibles) > 1:
            reason += "; another driver could bind to a fallback"
        plan.set(node, "compatible", panel.compatible, reason)

    adapt_mode(plan, placement, panel, was_ours, wants_timing)
    adapt_size(plan, placement, panel, was_ours)

    mapping = "".join(node.strings("data-mapping"))
    mapping_stays = was_ours and not panel.edp and mapping in mappings_of(panel)
    if not mapping_stays:
        plan.delete(node, "data-mapping", OLD, instead=None if panel.edp else "jeida-18")
    drop_strangers(plan, node, panel, was_ours)
