# SPDX-License-Identifier: GPL-2.0
"""Taking a pwm-backlight over, and keeping the PWM's period legal."""
from dataclasses import dataclass

from .. import Failure
from ..datasheets import Panel
from ..panels import legal_period, usual_pwm_hz
from ..rule import Rule
from ..rules import INSIDE_BACKLIGHT
from ..signals import BACKLIGHT, Signal
from . import PwmMissing, Unfit, brightness, disable, outputs, pads
from .choices import Choices, Wires
from .families import registry as families
from .families.lines import omits_channel
from .holders import Pin, held_by, holders
from .plan import Cells, Plan, reference
from .tree import Node

OWN_PINS = ("pwms", "backlight-supply", "backlight-enable-gpios")
PWM_POLARITY_INVERTED = 1
KEEPS_NEITHER = "It keeps neither the order of the backlight's pins nor the minimum duty"
TAKEN = "the panel's driver keeps the order of its pins, and pwm-backlight does not"


@dataclass
class Pwm:
    provider: Node
    cells: list[int]

    @classmethod
    def of(cls, consumer: Node) -> "Pwm | None":
        provider = consumer.follow("pwms")
        if not provider:
            return None
        pwm = cls(provider, list(consumer.cells("pwms")[1:]))
        # A tree from before the PWM had a cell for flags means none.
        if pwm.period is not None and len(pwm.cells) + 1 == provider.number("#pwm-cells"):
            pwm.cells.append(0)
        return pwm

    @property
    def period_at(self) -> int:
        return 0 if omits_channel(self.provider) else 1

    @property
    def period(self) -> int | None:
        return self.cells[self.period_at] if self.period_at < len(self.cells) else None

    @property
    def has_flags(self) -> bool:
        return self.period_at + 1 < len(self.cells)

    @property
    def value(self) -> list[Cells]:
        return [(self.provider, *self.cells)]

    def is_legal(self, panel: Panel) -> bool:
        return not self.period or self.period == legal_period(panel, self.period)


def fit_period(pwm: Pwm, panel: Panel) -> str:
    """Returns what it changed, as the end of a reason."""
    if panel.wanted_pwm_hz and pwm.period is not None:
        pwm.cells[pwm.period_at] = legal_period(panel, round(1e9 / panel.wanted_pwm_hz))
        return "; --pwm-hz gives its period"
    if pwm.is_legal(panel) or not pwm.period or not panel.pwm_hz:
        return ""
    old = pwm.period
    new = legal_period(panel, old) if panel.is_class else 10 ** 9 // panel.pwm_typical_hz
    pwm.cells[pwm.period_at] = new
    return (f"; {1e9 / old:.0f} Hz is outside the panel's {panel.pwm_hz[0]} to {panel.pwm_hz[1]}, "
            f"so it gets the {'nearest,' if panel.is_class else 'typical'} {1e9 / new:.0f}")


def make_usual(pwm: Pwm, panel: Panel) -> str:
    """For a class's PWM, whose frequency was chosen for another backlight. Returns the reason."""
    if panel.wanted_pwm_hz or not pwm.period or not (hz := usual_pwm_hz(panel, 1e9 / pwm.period)):
        return ""
    old, pwm.cells[pwm.period_at] = round(1e9 / pwm.period), round(1e9 / hz)
    return (f"few panels take {old} Hz, so it gets {hz}; if the PWM feeds the board's own LED "
            f"driver, say --pwm-hz {old}")


def is_reversed(light: Node) -> bool:
    levels = light.cells("brightness-levels")
    return bool(levels) and levels[0] > levels[-1]


def users(light: Node) -> list[Node]:
    return [node for node in light.tree.nodes if node.follow("backlight") is light and node.enabled]


def why_to_leave(node: Node, light: Node) -> str | None:
    pwm = Pwm.of(light)
    sharers = [other for other in users(light) if other is not node]
    if "pwm-backlight" not in light.compatibles:
        return "it is no pwm-backlight"
    if sharers:
        return f"{sharers[0]} uses it too"
    if pwm and is_reversed(light) and not pwm.has_flags:
        return f"its levels are reversed, and {pwm.provider} has no cell to say so"
    return None


def retire(plan: Plan, node: Node, light: Node) -> None:
    if any((moving := pads.states(light)).values()):
        pads.add_groups(plan, node, moving, f"the pins' functions move from {light}")
    plan.set(light, "status", "disabled", "the panel has taken its pins over")


def move_supply(plan: Plan, node: Node, light: Node) -> None:
    supply = light.follow("power-supply")
    if supply and supply is node.follow("power-supply"):
        plan.note(f"{light} named VDD's own regulator, which is no switch for the light, so the "
                  "panel gets no backlight-supply. The backlight needs a supply of its own.")
    elif supply:
        plan.set(node, "backlight-supply", [(supply,)], f"the supply moves from {light}")


def sysfs_folder(node: Node) -> str:
    """Below the root, the kernel puts the names of a device's parents before its own."""
    parent = node.parent or node
    name = ("aux-*" if parent.stem == "aux-bus" else node.name if parent is node.tree.root
            and "reg" not in node else f"*{node.stem}*")
    return f"/sys/class/backlight/{name}"


def take_over(plan: Plan, node: Node, light: Node, panel: Panel) -> None:
    if pwm := Pwm.of(light):
        reason = f"the PWM moves from {light}" + fit_period(pwm, panel)
        if is_reversed(light):
            pwm.cells[pwm.period_at + 1] ^= PWM_POLARITY_INVERTED
            reason += "; its levels were reversed, so its polarity is"
        plan.set(node, "pwms", pwm.value, reason)

    for name in {"enable-gpios", "enable-gpio"} & light.properties.keys():
        plan.set(node, "backlight-enable-gpios", [reference(light, name)],
                 f"the enable line moves from {light}")
    move_supply(plan, node, light)
    if level := brightness.first_level(light, panel):
        plan.set(node, "default-brightness", [(level,)],
                 f"the first light is as bright as {light} made it")
    if light.enabled:
        plan.note(f"{sysfs_folder(light)} becomes {sysfs_folder(node)}, with levels from 0 to 255. "
                  "To keep the old one for your scripts, say --keep-backlight.")

    retire(plan, node, light)
    # The driver passes over a backlight that is disabled.
    if plan.can_delete:
        plan.delete(node, "backlight", TAKEN)


def leave(plan: Plan, node: Node, light: Node, panel: Panel, why: str) -> None:
    for name in (*OWN_PINS, "default-brightness"):
        plan.delete(node, name, f"{light} runs the backlight")
    plan.set(node, "backlight", [(light,)], "it runs the backlight")
    plan.enable(light, "it runs the backlight")

    pwm, text = Pwm.of(light), f"{light} stays, as {why}."
    if pwm and panel.wanted_pwm_hz and (reason := fit_period(pwm, panel)):
        plan.set(light, "pwms", pwm.value, reason.removeprefix("; "))
    rules = [*(rule for rule in INSIDE_BACKLIGHT if rule in panel.limits),
             *[Rule.PWM_DUTY] * panel.has_min_duty]
    if pwm and not pwm.is_legal(panel):
        plan.note(f"{text} {KEEPS_NEITHER}, and its period of {pwm.period} ns is outside the "
                  "panel's range.", *rules, Rule.PWM_FREQUENCY)
    elif pwm and rules:
        plan.note(f"{text} {KEEPS_NEITHER}.", *rules)
    else:
        plan.note(text)


def unclaimed(node: Node, enabled: bool = True) -> list[Node]:
    return [light for light in node.tree.matching("*-backlight")
            if light.enabled == enabled and not users(light)]


def holding(node: Node, pins: list[Pin]) -> Node | None:
    """The pwm-backlight that has one of the wired pins. It may know the light's other pins."""
    for pin in pins:
        for light, _ in holders(pin):
            if light.matches("pwm-backlight"):
                if why := why_to_leave(node, light):
                    remedy = (f"choose another, or {disable.remedy(light)}"
                              if set(users(light)) - {node} else
                              "say --keep-backlight in place of that --wire")
                    raise Unfit(f"{light} holds {pin}, and cannot be taken over, as {why}: "
                                f"{remedy}")
                return light

    # Many boards describe their connector's backlight, and leave it to an overlay to enable.
    waiting = [light for light in unclaimed(node, enabled=False) if not why_to_leave(node, light)
               and any(pin in pins for _, pin in held_by(light))]
    return waiting[0] if len(waiting) == 1 else None


def keep(plan: Plan, node: Node, panel: Panel, wires: Wires) -> None:
    lights = (list(filter(None, [node.follow("backlight")])) or unclaimed(node)
              or unclaimed(node, enabled=False))
    if wires.keys() & set(BACKLIGHT):
        raise Failure("--keep-backlight leaves vled, pwm and bl_en to the backlight's own node: "
                      "drop their --wire, or that option")
    if len(lights) != 1:
        raise Failure("--keep-backlight: " + (
            f"the tree has several, {' and '.join(map(str, lights))}: name the others with "
            "--disable" if lights else
            "the tree has no backlight that is free to keep: name its pins with --wire"))
    leave(plan, node, lights[0], panel, "--keep-backlight says so")


def adapt(plan: Plan, node: Node, panel: Panel, choices: Choices, pins: list[Pin],
          had_timings: bool) -> None:
    """pins: those that --wire names. had_timings: the old panel had no node to name a backlight."""
    if choices.keep_backlight:
        keep(plan, node, panel, choices.wires)
        return

    light, rewired = node.follow("backlight"), bool(choices.wires.keys() & set(BACKLIGHT))
    if any(name in node for name in OWN_PINS) and not (light and light.okay):
        light = None
    if not light and had_timings and not rewired and len(unclaimed(node)) == 1 and all(
            output.panel is node for output in outputs.with_panels(node.tree)):
        light = unclaimed(node)[0]
        plan.doubt(f"The tree linked no backlight to the old panel. {light} is its only one, so "
                   "the panel gets it. If it is another display's, say --wire pwm=none.")

    holder = holding(node, pins)
    if light and rewired and (holder not in (None, light) or why_to_leave(node, light)):
        if light.matches("gpio-backlight") and users(light) == [node] and "gpios" in light:
            plan.set(node, "backlight-enable-gpios", [reference(light, "gpios")],
                     f"the enable line moves from {light}")
            retire(plan, node, light)
        plan.delete(node, "backlight", "--wire gives the backlight's pins")
        light = None
    light = holder or light
    if not light:
        return

    if why := why_to_leave(node, light):
        leave(plan, node, light, panel, why)
    elif not Pwm.of(light):
        # Some boards leave the PWM to an overlay.
        if Signal.PWM not in choices.wires:
            plan.refuse_new(PwmMissing(f"{light} names no PWM: give the one that dims the panel "
                                       "with --wire pwm=, or say --wire pwm=none"))
        take_over(plan, node, light, panel)
    elif (panel.compatible in node.compatibles and panel.is_lamp and not panel.given
          and light.enabled and not rewired and not holder):
        leave(plan, node, light, panel, "no order is known for the pins of a lamp's inverter")
    else:
        take_over(plan, node, light, panel)


def check_pwm_pad(plan: Plan, node: Node, pin: Pin) -> None:
    """For a PWM that the board did not use before, or that --wire names."""
    families.ask_for_pwm_pad(plan, pin)
    groups = pads.working_groups(pin.provider) or [
        group for group in pads.states(node).get("default", [])
        if "pwm" in group.name or "backlight" in group.name]
    if groups:
        plan.note(f"{pin.provider} reaches a pad through {' and '.join(map(str, groups))}. Check "
                  "that the backlight's wire leads to that pad; --overlay can name another group.")
    elif not pin.provider.is_on_a_wire:
        plan.doubt(f"{pin.provider} has no pin group, so its pad may still need its pin function. "
                   "Unless the bootloader sets it, add a group with --overlay.")


def mend_cells(plan: Plan, consumer: Node) -> None:
    if pwm := Pwm.of(consumer):
        plan.set(consumer, "pwms", pwm.value, f"{pwm.provider} has a cell for flags")


def check_frequency(plan: Plan, pwm: Pwm | None, panel: Panel) -> None:
    if panel.wanted_pwm_hz and (not pwm or pwm.period is None):
        raise Failure("--pwm-hz needs a PWM whose period the tree sets: give one with --wire pwm=")
    if not pwm or not pwm.period:
        return
    hz, advised = 1e9 / pwm.period, panel.pwm_advised_hz
    if advised and not advised[0] <= round(hz, 2) <= advised[1]:
        plan.doubt(f"The PWM runs at {hz:.0f} Hz, and the datasheet advises {advised[0]} to "
                   f"{advised[1]}. Unless the inverter needs that, say --pwm-hz "
                   f"{sum(advised) // 2}.")
    elif not (panel.pwm_hz or panel.is_lamp or panel.wanted_pwm_hz):
        plan.note(f"The PWM runs at {hz:.0f} Hz. No EDID tells what the panel takes, and some take "
                  "only 200 to 350. --pwm-hz sets it.")


def check(plan: Plan, node: Node, panel: Panel, wires: Wires, may_dim_itself: bool,
          keeps_pwm: bool) -> None:
    """Call it once the node has its final pins. keeps_pwm: a class's frequency is to stay."""
    light = node.follow("backlight")
    if light and light.enabled:
        mend_cells(plan, light)
        check_frequency(plan, Pwm.of(light), panel)
        return
    mend_cells(plan, node)

    if not any(name in node for name in (*OWN_PINS, "backlight-enable-gpio")):
        loose = " or ".join(map(str, unclaimed(node)))
        say = plan.note if wires.keys() & set(BACKLIGHT) and not loose else plan.doubt
        unless = ", unless it dims over AUX" * may_dim_itself
        say(f"The panel has no backlight, so nothing switches the light with it{unless}. " + (
            f"If {loose} is this panel's, give its PWM with --wire, or say --keep-backlight."
            if loose else
            "If the board has a PWM or an enable line for it, name that with --wire."),
            Rule.UNLIT)

    pwm = Pwm.of(node)
    if pwm and (reason := fit_period(pwm, panel) or ("" if keeps_pwm else make_usual(pwm, panel))):
        plan.set(node, "pwms", pwm.value, reason.removeprefix("; "))
    check_frequency(plan, pwm, panel)
    if not pwm:
        if not may_dim_itself:
            plan.delete(node, "default-brightness", "there is no PWM")
        return
    needs_inverters_period = panel.is_lamp and not panel.pwm_hz
    if pwm.period is None:
        plan.note(f"{pwm.provider} chooses the PWM's frequency itself, and the driver may warn of "
                  "its nominal period.", *([Rule.PWM_FREQUENCY] if panel.pwm_hz else []))
    elif needs_inverters_period and not pwm.period:
        raise Failure(f"the PWM's period is 0, which the driver refuses for a lamp: give the "
                      f"frequency that the inverter of {panel.label} needs with --pwm-hz")
    elif needs_inverters_period:
        plan.note(f"The PWM's period is {pwm.period} ns. Check that it suits the lamp's inverter.")
    if Signal.PWM in wires or (pwm.provider, "status") in plan.originals:
        for _, pin in held_by(node):
            if pin.is_pwm:
                check_pwm_pad(plan, node, pin)
