# SPDX-License-Identifier: GPL-2.0
"""What the tree says of VDD and of the backlight's supply."""
from dataclasses import dataclass

from .. import Failure
from ..datasheets import WHOLE_RAMP, Panel
from ..rule import Rule
from . import Unfit
from .holders import held_by
from .plan import Plan
from .tree import Node

MAX_DEPTH = 8
SUPPLY_RANGE = "supply range"


def is_fixed(node: Node) -> bool:
    return "regulator-fixed" in node.compatibles


@dataclass(frozen=True)
class Rail:
    chain: list[Node]  # from the regulator that is named towards the board's input

    @classmethod
    def of(cls, consumer: Node, name: str) -> "Rail":
        chain: list[Node] = []
        node = consumer.follow(name)
        while node and len(chain) < MAX_DEPTH:
            chain.append(node)
            node = node.follow("vin-supply")
        return cls(chain)

    @property
    def switch(self) -> Node | None:
        """The nearest regulator that can cut it."""
        for node in self.chain:
            if "regulator-always-on" in node:
                return None
            if not is_fixed(node) or "gpio" in node or "gpios" in node:
                return node
        return None

    @property
    def constant(self) -> bool:
        return not self.switch

    @property
    def volts(self) -> tuple[float, float] | None:
        """The least and the most. As in the kernel, a plain switch has its input's."""
        for node in self.chain:
            minimum, maximum = (node.number(f"regulator-{end}-microvolt") for end in ("min", "max"))
            if minimum and maximum:
                return minimum / 1e6, maximum / 1e6
            if not is_fixed(node):
                break
        return None

    @property
    def ramp_ms(self) -> float:
        switch = self.switch
        return (switch.number("regulator-enable-ramp-delay") or switch.number("startup-delay-us")
                or 0) / 1000 if switch else 0

    def users(self) -> list[Node]:
        """The enabled nodes that can keep it on."""
        shared = self.chain[:self.chain.index(self.switch) + 1] if self.switch else self.chain[:1]
        return [node for node in shared[0].tree.nodes
                if any(name.endswith("-supply") and node.follow(name) in shared
                       for name in node.properties)
                and node.enabled and node not in shared] if shared else []


def refuse_inverted(node: Node, rewired: bool) -> None:
    """With power-invert, Rockchip's vendor kernels power the panel by disabling its regulator."""
    if "power-invert" not in node or rewired:
        return
    switch, wire = Rail.of(node, "power-supply").switch, "NODE:LINE[:low]"
    for _, pin in held_by(switch) if switch else ():
        low = ":low" if switch and "enable-active-high" in switch else ""
        wire = pin.as_wire + low
    raise Failure(f"{node} has power-invert, so VDD is on while its regulator is off, which the "
                  f"driver does not do: say --wire vdd={wire}")


def check_voltage(plan: Plan, rail: Rail, what: str, panel: Panel,
                  allowed: tuple[float, float] | None) -> None:
    if not allowed or not rail.volts:
        return
    minimum, maximum = rail.volts
    needs = f"{panel.label} takes {allowed[0]:g} to {allowed[1]:g} V"
    if minimum > allowed[1]:
        raise Unfit(f"{what} is {minimum:g} V, from {rail.chain[0]}, and {needs}. If an adapter "
                    "steps it down, describe that as a regulator-fixed with this one as its "
                    "vin-supply; if not, do not plug the panel in")
    if maximum < allowed[0]:
        plan.doubt(f"{what} is declared as {maximum:g} V, on {rail.chain[0]}, and {needs}. Measure "
                   "it: the driver warns, and goes on.", SUPPLY_RANGE)


def check_vled(plan: Plan, node: Node, panel: Panel) -> None:
    """A backlight that stays may feed the board's own LED driver, unless the user gives a range."""
    light, is_given = node.follow("backlight"), "vled-range-microvolt" in panel.given
    stays = light and light.enabled
    rail = Rail.of(light, "power-supply") if light and stays else Rail.of(node, "backlight-supply")
    if is_given or not stays:
        check_voltage(plan, rail, "The backlight's supply", panel, panel.vled_volts)
    if is_given and panel.vled_volts and not rail.volts:
        plan.note("The tree does not give the backlight's voltage. Measure it before you plug the "
                  "panel in: it must be {:g} to {:g} V.".format(*panel.vled_volts))


def name_switch(plan: Plan, node: Node) -> None:
    """Unless a converter lies between, whose voltage the driver must see."""
    rail = Rail.of(node, "power-supply")
    if rail.switch and rail.switch is not rail.chain[0] and Rail(
            rail.chain[rail.chain.index(rail.switch):]).volts == rail.volts:
        plan.set(node, "power-supply", [(rail.switch,)],
                 f"{rail.chain[0]} has no switch, and the off time counts from this one's")


def check_boot_on(plan: Plan, node: Node, panel: Panel) -> None:
    """With regulator-boot-on, VDD rises when its regulator probes, long before the display."""
    rail = Rail.of(node, "power-supply")
    if not rail.switch or "regulator-boot-on" not in rail.switch:
        return
    can_drop = plan.can_delete and rail.users() == [node]
    if "off-at-boot" in node and can_drop:
        plan.delete(rail.switch, "regulator-boot-on", "there is no splash to keep VDD up for")
        return
    remedy = ("say --set off-at-boot, which drops the property" if can_drop else
              "remove the property from the board's source" if plan.can_delete else
              "write a .dtb, with --set off-at-boot, as an overlay cannot drop the property")
    plan.note(f"{rail.switch} has regulator-boot-on, so VDD may be up for seconds at each boot "
              "before video starts. That is right for a splash. If the bootloader shows none, "
              f"{remedy}.", *[Rule.TO_VIDEO] * (not panel.edp))


def check_vdd(plan: Plan, node: Node, panel: Panel) -> None:
    rail = Rail.of(node, "power-supply")
    check_voltage(plan, rail, "VDD", panel, panel.vdd_volts)
    if not rail.volts:
        plan.note("The tree does not give VDD's voltage. Measure it before you plug the panel in: "
                  f"it must be {panel.vdd_volts[0]:g} to {panel.vdd_volts[1]:g} V.")

    maxima = [rule for rule in (Rule.TO_VIDEO, Rule.TO_VDD_OFF) if panel.has_maximum(rule)]
    unless = ", unless enable-gpios cuts it" if "enable-gpios" in node else ""
    remedy = " Give it a switch of its own." * bool(maxima)
    if rail.constant:
        plan.note(f"VDD is always on{unless}, so it is up without video.{remedy}", *maxima)
    # A touchscreen that follows the panel does not keep it up.
    elif users := [user for user in rail.users() if node not in (user, user.follow("panel"))]:
        plan.note(f"VDD also feeds {users[0]}, which can keep it up without video{unless}."
                  + remedy, *maxima)

    limit = panel.limits[Rule.TO_VIDEO_WITHOUT_HPD if panel.edp else Rule.TO_VIDEO]
    waits, rise_ms = f"{rail.switch} waits {rail.ramp_ms:g} ms", limit.ramp / WHOLE_RAMP
    needs = f"The panel needs a rise within {rise_ms:g} ms, and no delay"
    if panel.edp and rail.ramp_ms > rise_ms:
        plan.note(f"{waits} at each power-up. If HPD has risen by then, the driver cannot trust "
                  f"it, and waits {limit.minimum - limit.ramp:g} ms more. {needs}.")
    elif limit.maximum and rail.ramp_ms + limit.minimum - limit.ramp >= limit.maximum and (
            rail.ramp_ms):
        plan.note(f"{waits} at each power-up, and video must start within {limit.maximum:g}. "
                  f"{needs}: shorten it.", Rule.TO_VIDEO)
