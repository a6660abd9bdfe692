# SPDX-License-Identifier: GPL-2.0
"""Taking a pwm-backlight over, and keeping the PWM's period legal."""
from dataclasses import dataclass

from ..datasheets import Panel
from ..rules import INSIDE_BACKLIGHT, UNLIT
from .plan import Cells, Plan, reference
from .supplies import Rail, check_voltage
from .tree import Node

OWN_PINS = ("pwms", "backlight-supply", "backlight-enable-gpios")
PWM_POLARITY_INVERTED = 1
TAKEN = "the panel's driver keeps the datasheet's order, and pwm-backlight does not"


@dataclass
class Pwm:
    provider: Node
    cells: list[int]

    @classmethod
    def of(cls, consumer: Node) -> "Pwm | None":
        provider = consumer.follow("pwms")
        return cls(provider, list(consumer.cells("pwms")[1:])) if provider else None

    @property
    def period_at(self) -> int:
        """Those with one channel may leave its number out: see of_pwm_single_xlate()."""
        single = any(name == "ti,sn65dsi86" or name.startswith("marvell,pxa")
                     for name in self.provider.compatibles)
        return 0 if single and len(self.cells) < 3 else 1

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
        return not (self.period and panel.pwm_hz) or (
            panel.pwm_hz[0] <= 1e9 / self.period <= panel.pwm_hz[1])


def fit_period(plan: Plan, pwm: Pwm, panel: Panel) -> str:
    """Returns what it changed, as the end of a reason."""
    if not pwm.provider.enabled:
        plan.note(f"{pwm.provider} is disabled, and the driver will wait for it. Enable it.")
    if pwm.period is None:
        plan.note(f"{pwm.provider} chooses the PWM's frequency itself, and the driver may warn of "
                  "its nominal period.", *["PWM frequency"] * bool(panel.pwm_hz))
    elif not panel.pwm_hz:
        plan.note(f"The PWM's period is {pwm.period} ns. Check that it suits the lamp's inverter.")
    elif not pwm.is_legal(panel):
        old, pwm.cells[pwm.period_at] = pwm.period, 10 ** 9 // panel.pwm_typical_hz
        return (f"; {1e9 / old:.0f} Hz is outside the panel's {panel.pwm_hz[0]} to "
                f"{panel.pwm_hz[1]}, so it gets the typical {panel.pwm_typical_hz}")
    return ""


def is_reversed(light: Node) -> bool:
    levels = light.cells("brightness-levels")
    return bool(levels) and levels[0] > levels[-1]


def why_to_leave(node: Node, light: Node) -> str | None:
    pwm = Pwm.of(light)
    sharers = [other for other in node.tree.nodes
               if other is not node and other.follow("backlight") is light and other.enabled]
    if "pwm-backlight" not in light.compatibles or not pwm:
        return "it is no pwm-backlight"
    if sharers:
        return f"{sharers[0]} uses it too"
    if is_reversed(light) and not pwm.has_flags:
        return f"its levels are reversed, and {pwm.provider} has no cell to say so"
    return None


def pin_states(node: Node) -> dict[str, list[Cells]]:
    names = node.strings("pinctrl-names") or ["default"] * ("pinctrl-0" in node)
    return {name: [(node.tree.phandles[cell],) for cell in node.cells(f"pinctrl-{index}")
                   if cell in node.tree.phandles]
            for index, name in enumerate(names)}


def move_pins(plan: Plan, node: Node, light: Node) -> None:
    states, moving = pin_states(node), pin_states(light)
    if not any(moving.values()):
        return
    for name, groups in moving.items():
        states[name] = list(dict.fromkeys(states.get(name, []) + groups))

    reason = f"the pins' functions move from {light}"
    plan.set(node, "pinctrl-names", list(states), reason)
    for index, groups in enumerate(states.values()):
        plan.set(node, f"pinctrl-{index}", groups, reason)


def move_supply(plan: Plan, node: Node, light: Node, panel: Panel) -> None:
    supply = light.follow("power-supply")
    if supply and supply is node.follow("power-supply"):
        plan.note(f"{light} named VDD's own regulator, which is no switch for the light, so the "
                  "panel gets no backlight-supply. The backlight needs a supply of its own.")
    elif supply:
        check_voltage(plan, Rail.of(light, "power-supply"), "The backlight's supply", panel,
                      panel.vled_volts)
        plan.set(node, "backlight-supply", [(supply,)], f"the supply moves from {light}")


def take_over(plan: Plan, node: Node, light: Node, pwm: Pwm, panel: Panel) -> None:
    reason = f"the PWM moves from {light}" + fit_period(plan, pwm, panel)
    if is_reversed(light):
        pwm.cells[pwm.period_at + 1] ^= PWM_POLARITY_INVERTED
        reason += "; its levels were reversed, so its polarity is"
    plan.set(node, "pwms", pwm.value, reason)

    for name in {"enable-gpios", "enable-gpio"} & light.properties.keys():
        plan.set(node, "backlight-enable-gpios", [reference(light, name)],
                 f"the enable line moves from {light}")
    move_supply(plan, node, light, panel)
    move_pins(plan, node, light)

    plan.set(light, "status", "disabled", "the panel has taken its pins over")
    # The driver passes over a backlight that is disabled.
    if plan.can_delete:
        plan.delete(node, "backlight", TAKEN)


def leave(plan: Plan, node: Node, light: Node, panel: Panel, why: str) -> None:
    for name in (*OWN_PINS, "default-brightness"):
        plan.delete(node, name, f"{light} runs the backlight")
    if not light.enabled:
        plan.note(f"{light} is disabled, so nothing switches the light. Enable it.", UNLIT)
        return

    pwm, text = Pwm.of(light), f"{light} stays, as {why}."
    if not pwm or not panel.pwm_hz:
        plan.note(text)
    elif pwm.is_legal(panel):
        plan.note(f"{text} It keeps neither the order of the backlight's pins nor the least duty.",
                  *INSIDE_BACKLIGHT, "PWM duty")
    else:
        plan.note(f"{text} It keeps neither the order of the backlight's pins nor the least duty, "
                  f"and its period of {pwm.period} ns is outside the panel's range.",
                  *INSIDE_BACKLIGHT, "PWM duty", "PWM frequency")


def check_own(plan: Plan, node: Node, panel: Panel) -> None:
    if pwm := Pwm.of(node):
        reason = fit_period(plan, pwm, panel).removeprefix("; ")
        plan.set(node, "pwms", pwm.value, reason)
    else:
        plan.delete(node, "default-brightness", "there is no PWM")
    check_voltage(plan, Rail.of(node, "backlight-supply"), "The backlight's supply", panel,
                  panel.vled_volts)


def adapt(plan: Plan, node: Node, panel: Panel) -> list[Node]:
    """Returns the nodes that it disables."""
    light = node.follow("backlight")
    has_own = any(name in node for name in OWN_PINS)

    if has_own and not (light and light.okay):
        check_own(plan, node, panel)
    elif not light:
        plan.note("The tree gives no backlight, so nothing switches the light. Wire its PWM or "
                  "its enable line, and name that in the panel's node.", UNLIT)
    elif why := why_to_leave(node, light):
        leave(plan, node, light, panel, why)
    elif panel.compatible in node.compatibles and not panel.pwm_hz and light.enabled:
        leave(plan, node, light, panel, "a lamp's datasheet gives no order for its inverter's pins")
    elif pwm := Pwm.of(light):
        take_over(plan, node, light, pwm, panel)
        return [light]
    return []
