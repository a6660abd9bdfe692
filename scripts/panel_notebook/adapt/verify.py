# SPDX-License-Identifier: GPL-2.0
"""Walking the finished tree as the kernel would, for whatever keeps the panel dark.

Nothing here knows what the steps have changed, or changes anything itself.
"""
from typing import Iterator

from .. import Failure
from ..datasheets import Panel
from ..edid import Timing
from ..panels import EDID_READ_MS, leaves_time_for_the_edid
from . import Unfit, channels, graph, outputs, pipeline
from .description import read_timing
from .families import registry as families
from .families.family import megahertz
from .holders import GPIO_PROPERTY
from .outputs import Output
from .parallel import EDP_FORMATS
from .plan import Plan
from .supplies import Rail, is_fixed
from .tree import Node

# What each driver refuses to probe without.
NEEDS = {"pwm-backlight": "pwms", "gpio-backlight": "gpios", "led-backlight": "leds",
         "regulator-fixed": "regulator-name", "regulator-gpio": "states"}
SWITCHES = ("pwms", "backlight-enable-gpios", "backlight-enable-gpio")
# Of a lane at 2.7 Gbit/s, the fastest that the five take, 8 bits in 10 carry the picture.
LANE_BITS_A_SECOND = 2_160_000_000
USUAL_LANES = 2


def references(node: Node) -> Iterator[tuple[str, str]]:
    """The properties that name a provider, each with the one that counts its cells there."""
    for name in node.properties:
        if name == "pwms":
            yield name, "#pwm-cells"
        elif "gpio" in name and GPIO_PROPERTY.fullmatch(name):
            yield name, "#gpio-cells"
        elif name.endswith("-supply") or name in ("backlight", "ddc-i2c-bus"):
            yield name, ""


def lacks_of(node: Node) -> Iterator[str]:
    """What the node's own driver would fail on."""
    yield from (name for compatible, name in NEEDS.items()
                if compatible in node.compatibles and name not in node)
    if (node.matches("pwm-backlight") and "brightness-levels" in node
            and "default-brightness-level" not in node):
        yield "default-brightness-level"
    if is_fixed(node) and (node.number("regulator-min-microvolt")
                           != node.number("regulator-max-microvolt")):
        yield "single voltage"


def refuse_dead_providers(node: Node, seen: set[Node]) -> None:
    """Of the panel; and in turn those of its backlight and its fixed regulators."""
    seen.add(node)
    for name, count in references(node):
        if node.cells(name)[:1] not in ((), (0,)) and not node.follow(name):
            raise Failure(f"{node}: {name} names no node, so the tree is damaged: rebuild it")
        for provider, cells in node.specifiers(name, count):
            # The driver passes over a backlight that is disabled.
            if name == "backlight" and not provider.okay:
                continue
            if len(cells) < (provider.number(count) or 0):
                raise Unfit(f"{name} of {node} has too few cells for {provider}, so the kernel "
                            "would refuse it: give it with --wire" + " pwm=" * (name == "pwms"))
            for lack in lacks_of(provider) if provider.enabled else ['status = "okay"']:
                raise Unfit(f"{provider} has no {lack}, so it would never probe, and {node} would "
                            "wait for it: give the panel's pins with --wire, or mend that node "
                            "with --overlay")
            if provider not in seen and (name == "backlight" or is_fixed(provider)):
                refuse_dead_providers(provider, seen)


def refuse_steady_light(node: Node, panel: Panel) -> None:
    may_dim_itself = panel.is_class and outputs.is_on_aux_bus(node)
    if ("backlight-supply" in node and not any(name in node for name in SWITCHES)
            and Rail.of(node, "backlight-supply").constant and not may_dim_itself):
        raise Unfit(f"{node.follow('backlight-supply')} is always on, and the light's only "
                    "switch, which the driver refuses: wire pwm or bl_en, or say vled=none")


def why_no_video(node: Node, leaving: Node | None, seen: tuple[Node, ...] = ()) -> str:
    """Empty if enabled endpoints lead to this device or channel from a display controller."""
    if not node.enabled or node in seen:
        return f"{node} " + ("feeds itself" if node in seen else "is disabled")
    family, feeds = families.of(Output(node).device), pipeline.inputs(node, leaving)
    # Port 0 is an input, but for a device that has no other.
    if not feeds and family and family.needs_input and not (
            leaving and not graph.port_number(leaving)):
        return f"the tree links no display controller to {node}"
    if feeds and not any(map(graph.is_open, feeds)):
        return f"no endpoint that leads to {node} is enabled"
    whys = [why_no_video(above, feed, (*seen, node))
            if pipeline.is_relay(above := graph.owner(feed)) or not above.enabled else ""
            for feed in filter(graph.is_open, feeds)]
    return whys[0] if whys and all(whys) else ""


def refuse_dead_path(output: Output) -> None:
    family, tree = families.of(output.device), output.node.tree
    needed = [*pipeline.devices(output), *tree.matching(*family.subsystem if family else ())]
    for why in (why_no_video(output.node, output.end),
                *(f"{node} is disabled" for node in needed if not node.enabled)):
        if why:
            raise Unfit(f"{why}, so no video would reach the panel: give the maker's overlay for "
                        "a display with --overlay")


def timing_of(node: Node, panel: Panel) -> Timing | None:
    """That the driver will offer; None if only the panel itself can tell."""
    if timing := node.child("panel-timing"):
        return read_timing(timing)
    if not panel.has_mode or panel.is_class and not outputs.reads_edid(node):
        return None
    return panel.timing._replace(hz=node.number("clock-frequency") or panel.timing.hz)


def check_way_to_a_mode(plan: Plan, output: Output, node: Node, panel: Panel) -> None:
    if not panel.is_class or node.child("panel-timing") or output.reads_edid_itself:
        return
    if output.aux_needs_video:
        plan.refuse_new(Failure(
            f"{output.device} can read the EDID only while it sends video, so the panel would "
            "never get a mode: give --edid FILE or --timing"))
    elif not outputs.reads_edid(node):
        plan.refuse_new(Failure(
            "the panel would stay off, as the driver has no way to read its EDID and the tree has "
            "no panel-timing: give --edid FILE or --timing"
            + ", or if the panel's I2C pins are wired, --set ddc-i2c-bus=NODE" * (not panel.edp)))
    elif not panel.edp and not leaves_time_for_the_edid(panel):
        plan.refuse_new(Failure(
            f"vdd-to-video-ms leaves under {EDID_READ_MS} ms after VDD's ramp, so the driver may "
            "not power the panel to read its EDID: give --timing, or --edid FILE"))


def check_lanes(plan: Plan, output: Output, node: Node, panel: Panel, hz: int) -> None:
    lanes = len(output.end and output.end.cells("data-lanes") or output.device.cells("data-lanes"))
    bpc = next((EDP_FORMATS[name] for name in node.strings("parallel-format")), panel.bpc)
    bits = hz * 3 * bpc
    if bits <= (lanes or USUAL_LANES) * LANE_BITS_A_SECOND:
        return
    if not panel.is_class:
        raise Unfit(f"{output.device} has one lane to the panel, which cannot carry the mode of "
                    f"{panel.label}: wire two, and list them in data-lanes")
    plan.doubt(f"The mode needs {bits / 1e9:.1f} Gbit/s, more than {lanes or USUAL_LANES} lane(s) "
               f"carry at eDP's usual rate. Check that {output.device} and the cable have more "
               "lanes, or faster ones.")


def check_channel(plan: Plan, output: Output, hz: int) -> None:
    if output.channels == 1 and hz > channels.MAX_CHANNEL_HZ:
        plan.doubt(f"The mode needs {megahertz(hz)} on one LVDS channel, and no notebook's panel "
                   f"is known to take more than {megahertz(channels.MAX_CHANNEL_HZ)} on one. Check "
                   "that the panel has only one, and that it and the source take this clock.")


def overloads(output: Output, timing: Timing | None, panel: Panel) -> Iterator[str]:
    """Why the devices on the way cannot carry the mode."""
    family = families.of(output.device)
    if panel.channels not in (None, output.channels):
        yield f"the link has {output.channels} LVDS channel(s), and {panel.label} {panel.channels}"
    if family and timing and timing.hz > (limit := family.max_hz(output) or timing.hz):
        yield (f"the mode needs {megahertz(timing.hz)}, and {output.device} makes at most "
               + megahertz(limit) + f" on {output.channels} LVDS channel(s)" * (not panel.edp))
    if family:
        yield from family.faults(output, timing)


def check(plan: Plan, node: Node, panel: Panel) -> None:
    """Raises an error for a fault, unless it may be none and the plan is for a saved choice."""
    if not node.enabled:
        raise Unfit(f"{node} is disabled")
    refuse_dead_providers(node, set())
    refuse_steady_light(node, panel)

    output = outputs.leading_to(node)
    if not output:
        raise Unfit(f"no source leads to {node}: link the node's port to the source's")
    output = channels.counted(output)
    refuse_dead_path(output)

    timing = timing_of(node, panel)
    for why in overloads(output, timing, panel):
        plan.refuse_new(Unfit(why))
    if timing and panel.edp:
        check_lanes(plan, output, node, panel, timing.hz)
    elif timing:
        check_channel(plan, output, timing.hz)
    check_way_to_a_mode(plan, output, node, panel)
