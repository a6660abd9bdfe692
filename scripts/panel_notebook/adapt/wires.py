# SPDX-License-Identifier: GPL-2.0
"""--wire: giving the panel's node the pins and supplies that the user names."""
from .. import Failure
from ..datasheets import Panel
from ..signals import SUPPLIES, Signal
from . import Unfit, backlight, disable, pads
from .choices import Wire, Wires
from .families import lines
from .holders import Pin, has_banks, held_by, holders
from .plan import Cells, Plan
from .supplies import Rail, is_fixed
from .tree import Node, Tree

PROPERTIES = {Signal.VDD: "power-supply", Signal.HPD: "hpd-gpios",
              Signal.VLED: "backlight-supply", Signal.PWM: "pwms",
              Signal.DCR: "dcr-enable-gpios", Signal.BL_EN: "backlight-enable-gpios"}
REASON = "--wire gives it"
INVERTED = 1  # GPIO_ACTIVE_LOW and PWM_POLARITY_INVERTED
# B156XW01's datasheet advises 210 Hz for the inverter.
LAMP_PERIOD_NS = 4_761_905


def pin_of(tree: Tree, wire: Wire) -> Pin | None:
    if wire.node is None or wire.line is None:
        return None
    option, number = f"--wire {wire.signal}", wire.line
    provider = tree.find(wire.node, option)
    if wire.signal == Signal.PWM:
        if "#pwm-cells" not in provider:
            raise Failure(f"{option}: {provider} is not a PWM")
        count = lines.channel_count(provider)
    else:
        if "gpio-controller" not in provider or provider.number("#gpio-cells") not in (2, 3):
            raise Failure(f"{option}: {provider} is not a GPIO controller")
        count = lines.of(provider).count
        try:
            number = lines.of(provider).number(wire.letter, number)
        except ValueError as error:
            raise Failure(f"{option}: {provider} {error}") from None
    if count and number >= count:
        raise Failure(f"{option}: {provider} has no number {wire.line}; its last is {count - 1}")
    return Pin(provider, number, wire.signal == Signal.PWM)


def pins_of(tree: Tree, wires: Wires) -> dict[Signal, Pin]:
    return {signal: pin for signal, wire in wires.items() if (pin := pin_of(tree, wire))}


def gpio_cells(pin: Pin, low: bool) -> list[Cells]:
    line = divmod(pin.number, 32) if has_banks(pin.provider) else (pin.number,)
    return [(pin.provider, *line, INVERTED if low else 0)]


def pwm_cells(pin: Pin, inverted: bool, period: int) -> list[Cells]:
    cells = [period, INVERTED if inverted else 0]
    if not lines.omits_channel(pin.provider):
        cells.insert(0, pin.number)
    count = pin.provider.number("#pwm-cells") or 0
    if inverted and count < len(cells):
        raise Unfit(f"{pin.provider} has no cell for a polarity, so it cannot be inverted: wire "
                    "the PWM without an inverter")
    return [(pin.provider, *cells[:count])]


def is_switch_on(regulator: Node | None, pin: Pin) -> bool:
    return bool(regulator and is_fixed(regulator)
                and pin in (held for _, held in held_by(regulator)))


def free(plan: Plan, node: Node, pin: Pin, wire: Wire, old_supplies: list[Node]) -> None:
    """Takes the pin from what served only the old panel, and refuses any other holder."""
    for holder, name in holders(pin):
        if holder is node and name in ("enable-gpios", "enable-gpio"):
            plan.delete(node, name, f"--wire gives its line to {wire.signal}")
        elif holder is node:
            raise Failure(f"--wire {wire.signal}: {pin} is the panel's {name} already; wire that "
                          "signal elsewhere, or to none")
        elif holder in old_supplies and not Rail([holder]).users():
            plan.set(holder, "status", "disabled", f"--wire gives its line to {wire.signal}")
        elif holder.matches("gpio-backlight") and not backlight.users(holder):
            backlight.retire(plan, node, holder)
        else:
            remedy = f"choose another, or {disable.remedy(holder)}"
            if "regulator-name" in holder and wire.signal in SUPPLIES:
                remedy = ("if that is the panel's switch, say --wire "
                          f"{wire.signal}={holder.short_name}; if not, {remedy}")
            raise Unfit(f"--wire {wire.signal}: {holder} holds {pin}; {remedy}")


def add_switch(plan: Plan, node: Node, wire: Wire, pin: Pin) -> Node:
    reason = f"the load switch for {wire.signal.upper()}"
    switch = plan.add_child(node.tree.root, f"regulator-panel-{wire.signal}", reason,
                            f"notebook_{wire.signal}")
    plan.set(switch, "compatible", "regulator-fixed", reason)
    plan.set(switch, "regulator-name", f"panel-{wire.signal}", reason)
    plan.set(switch, "gpio", gpio_cells(pin, wire.inverted), reason)
    if not wire.inverted:
        plan.set(switch, "enable-active-high", [], reason)
    return switch


def carry_over(plan: Plan, old: Node, switch: Node) -> None:
    """The same line works the same switch, so that has the old one's voltage, input and pad."""
    reason = f"it is the switch that {old} described"
    for name in ("regulator-min-microvolt", "regulator-max-microvolt", "startup-delay-us"):
        if name in old:
            plan.set(switch, name, [old.cells(name)], reason)
    if feed := old.follow("vin-supply"):
        plan.set(switch, "vin-supply", [(feed,)], reason)
    if any((groups := pads.states(old)).values()):
        pads.add_groups(plan, switch, groups, reason)


def refuse_shared_lines(pins: dict[Signal, Pin]) -> None:
    signals: dict[Pin, str] = {}
    for signal, pin in pins.items():
        if signals.setdefault(pin, signal) != signal:
            raise Failure(f"--wire: {signals[pin]} and {signal} both name {pin}; give each its own")


def doubt_old_voltage(plan: Plan, node: Node, panel: Panel) -> None:
    """A new wire for VDD does not change what the connector gives."""
    rail = Rail.of(node, "power-supply")
    if rail.volts and rail.volts[0] > panel.vdd_volts[1]:
        plan.doubt(f"The old panel got {rail.volts[0]:g} V from {rail.chain[0]}, which would harm "
                   "this one. Do not plug it in until you have measured VDD at its connector.")


def regulator_of(tree: Tree, wire: Wire) -> Node:
    found = tree.find(wire.node or "", f"--wire {wire.signal}")
    if not (found.matches("regulator-*", "*-regulator")
            or any(name.startswith("regulator-") for name in found.properties)):
        raise Failure(f"--wire {wire.signal}: {found} is not a regulator; a GPIO is NODE:LINE")
    return found


def doubt_line(plan: Plan, wire: Wire, pin: Pin) -> None:
    seen = [held.number for node in pin.provider.tree.nodes for _, held in held_by(node)
            if held.provider is pin.provider and not held.is_pwm]
    if not (lines.of(pin.provider).is_counted or pin.number <= max(seen, default=0)
            or pin.number < len(pin.provider.strings("gpio-line-names"))):
        plan.doubt(f"The tree does not say whether there is a {pin}. Check {wire.signal}.")
    if doubt := lines.of(pin.provider).doubt_of((wire.node or "").lstrip("&")):
        plan.doubt(f"{doubt} Check {wire.signal}.")


def apply(plan: Plan, node: Node, panel: Panel, wires: Wires,
          pins: dict[Signal, Pin]) -> None:
    if Signal.HPD in wires and wires[Signal.HPD].node and not panel.edp:
        raise Failure(f"--wire hpd: {panel.label} is LVDS, which has no HPD")
    if Signal.DCR in wires and wires[Signal.DCR].node and not panel.dcr:
        raise Failure(f"--wire dcr: {panel.label} has no such pin")

    refuse_shared_lines(pins)
    if Signal.VDD in wires:
        doubt_old_voltage(plan, node, panel)

    # All go first, so that two signals can trade their pins.
    old_pwm = backlight.Pwm.of(node)
    old = {signal: node.follow(PROPERTIES[signal]) for signal in SUPPLIES if signal in wires}
    for signal in wires:
        for name in (PROPERTIES[signal], PROPERTIES[signal].replace("-gpios", "-gpio")):
            plan.delete(node, name, f"--wire gives {signal} anew")
    if Signal.HPD in wires and panel.edp:
        plan.record(node, "no-hpd", None if wires[Signal.HPD].node else [], REASON)

    for signal, wire in wires.items():
        name, pin, supply = PROPERTIES[signal], pins.get(signal), old.get(signal)
        if not pin:
            if wire.node:
                plan.set(node, name, [(regulator_of(node.tree, wire),)], REASON)
            continue
        if not pin.is_pwm:
            doubt_line(plan, wire, pin)
        if supply and is_switch_on(supply, pin) and "regulator-always-on" not in supply and (
                wire.inverted != ("enable-active-high" in supply)):
            plan.set(node, name, [(supply,)], REASON)
            continue

        free(plan, node, pin, wire, list(filter(None, old.values())))
        if pin.is_pwm:
            period = (old_pwm and old_pwm.period) or (
                LAMP_PERIOD_NS if panel.is_lamp else 10 ** 9 // panel.pwm_typical_hz)
            plan.set(node, name, pwm_cells(pin, wire.inverted, period), REASON)
            continue
        consumer = node
        if signal in SUPPLIES:
            consumer = add_switch(plan, node, wire, pin)
            if supply and is_switch_on(supply, pin):
                carry_over(plan, supply, consumer)
            plan.set(node, name, [(consumer,)], REASON)
        else:
            plan.set(node, name, gpio_cells(pin, wire.inverted), REASON)
        pads.make_gpio(plan, consumer, pin, signal)


def check(plan: Plan, node: Node, pins: dict[Signal, Pin]) -> None:
    """Call it once every node has its pin groups. pins: those that --wire names."""
    for signal, pin in pins.items():
        if not pin.is_pwm:
            pads.refuse_other_function(pin, signal)

    # The old panel's pins may be another node's too, and then only one of them probes.
    switches = [rail for name in ("power-supply", "backlight-supply")
                for rail in Rail.of(node, name).chain[:1]]
    for user in (node, *switches):
        for name, pin in held_by(user):
            for holder, other in holders(pin):
                # Regulators may share a line.
                if (holder, other) != (user, name) and not (is_fixed(user) and is_fixed(holder)):
                    plan.doubt(f"{name} of {user} is {pin}, and so is {other} of {holder}. The "
                               "kernel may refuse the second that asks for it. Check the wiring.")
