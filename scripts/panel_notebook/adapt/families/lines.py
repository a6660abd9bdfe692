# SPDX-License-Identifier: GPL-2.0
"""How each SoC names and counts its GPIO lines and PWM channels, and which pad a line has."""
from dataclasses import dataclass
from typing import Hashable

from ..tree import Node

Pad = tuple[Node, Hashable]  # the pin controller, and its name for the pad
Function = int | str

# In these, a pad takes six cells, of which the first is its register and the fourth its mode.
IMX_CONTROLLERS = ("fsl,imx53-iomuxc", "fsl,imx6*-iomuxc", "fsl,imx8m*-iomuxc")
IMX_GPIO_MODE = 5
IMX8M_FIRST_BANK = "gpio@30200000"  # whose lines 0 to 15 are GPIOs in mode 0
# How many lines each of an Allwinner's banks has, from A to L.
BANKS = {"allwinner,sun7i-a20-pinctrl": (18, 24, 25, 28, 12, 6, 12, 28, 22, 0, 0, 0),
         "allwinner,sun8i-a23*-pinctrl": (8, 8, 19, 28, 18, 6, 14, 10, 0, 0, 0, 12),
         "allwinner,sun8i-a33-pinctrl": (0, 8, 17, 28, 18, 6, 14, 10, 0, 0, 0, 0),
         "allwinner,sun8i-a83t*-pinctrl": (0, 11, 19, 30, 20, 7, 14, 12, 0, 0, 0, 13),
         "allwinner,sun50i-a64*-pinctrl": (0, 10, 17, 25, 18, 7, 14, 12, 0, 0, 0, 13)}
BANK_L = 11
# The groups that have pads, in each of an RK3288's banks. Its driver refuses any other.
RK3288_GROUPS = ("ABC", "D", "ABC", "ABCD", "ABCD", "BC", "ABC", "ABC", "AB")
# The first that matches counts.
CHANNELS = {1: ("fsl,imx*-pwm", "rockchip,*-pwm", "renesas,pwm-rcar", "ti,sn65dsi86",
                "allwinner,sun8i-h3-pwm", "allwinner,sun50i-a64-pwm", "allwinner,sun5i-a13-pwm"),
            2: ("allwinner,sun[4-7]i-*-pwm",)}


@dataclass(frozen=True)
class Lines:
    """Of a GPIO controller of which only its node tells."""

    controller: Node
    needs_group = False  # or else a pad gets its GPIO function when the line is requested

    def name(self, line: int) -> str:
        return str(line)

    def number(self, letter: str, digits: int) -> int:
        """Of a line as the user writes it. Raises a ValueError that says what is wrong."""
        if letter:
            raise ValueError("numbers its lines, and has no letters for banks")
        return digits

    @property
    def count(self) -> int | None:
        return self.controller.number("ngpios")

    @property
    def is_counted(self) -> bool:
        """Whether a line that does not exist is refused."""
        return bool(self.count)

    def pad(self, line: int) -> tuple[Pad, tuple[Function, ...]] | None:
        """With the functions in which it is a GPIO; if the tree tells."""
        return None

    def doubt_of(self, name: str) -> str:
        """If the user may have meant another controller by this name."""
        return ""


class Renesas(Lines):
    @property
    def count(self) -> int | None:
        ranges = self.controller.cells("gpio-ranges")
        return max((first + count for first, count in zip(ranges[1::4], ranges[3::4])),
                   default=super().count or 32)


class Imx(Renesas):
    needs_group = True

    def pad(self, line: int) -> tuple[Pad, tuple[Function, ...]] | None:
        cells = self.controller.cells("gpio-ranges")
        for phandle, first, pin, count in zip(*(cells[column::4] for column in range(4))):
            pins = self.controller.tree.phandles.get(phandle)
            if pins and pins.matches(*IMX_CONTROLLERS) and first <= line < first + count:
                own = self.controller.name == IMX8M_FIRST_BANK and line < 16
                return (pins, 4 * (pin + line - first)), (0 if own else IMX_GPIO_MODE,)
        return None

    def doubt_of(self, name: str) -> str:
        bank = self.controller
        if name not in bank.aliases or name in bank.labels or not name[4:].isdecimal():
            return ""
        return (f"The alias {name} is {bank}, which schematics call GPIO{int(name[4:]) + 1}: an "
                "i.MX's aliases count from 0.")


class Rockchip(Lines):
    """Each controller has four groups of eight: GPIO3_C6 is line 22 of the fourth."""

    def name(self, line: int) -> str:
        return f"{'ABCD'[line // 8]}{line % 8}" if line < 32 else str(line)

    def number(self, letter: str, digits: int) -> int:
        if letter and (letter > "D" or digits > 7):
            raise ValueError(f"has no line {letter}{digits}; they run from A0 to D7")
        line, pins = digits + 8 * "ABCD".index(letter or "A"), self.controller.parent
        if line < 32 and pins and pins.matches("rockchip,rk3288-pinctrl") and (
                self.name(line)[0] not in RK3288_GROUPS[self.bank % len(RK3288_GROUPS)]):
            raise ValueError(f"has no line {self.name(line)}: that group has no pads on an RK3288")
        return line

    @property
    def bank(self) -> int:
        pins = self.controller.parent
        return [bank for bank in pins.children if "gpio-controller" in bank].index(
            self.controller) if pins and "gpio-controller" in self.controller else 0

    @property
    def count(self) -> int | None:
        return super().count or 32

    def pad(self, line: int) -> tuple[Pad, tuple[Function, ...]] | None:
        return (self.controller.parent or self.controller, (self.bank, line)), (0,)


class Allwinner(Lines):
    """A controller has banks of 32, as in PH7. The second one begins at bank L."""

    @property
    def first(self) -> int:
        return BANK_L * 32 if self.controller.matches("allwinner,*-r-pinctrl") else 0

    @property
    def sizes(self) -> tuple[int, ...]:
        return next((sizes for compatible, sizes in BANKS.items()
                     if self.controller.matches(compatible)), ())

    @property
    def is_counted(self) -> bool:
        return bool(self.sizes)

    def name(self, line: int) -> str:
        bank, within = divmod(self.first + line, 32)
        return f"P{chr(ord('A') + bank % 26)}{within}"

    def number(self, letter: str, digits: int) -> int:
        line = digits + 32 * (ord(letter or "A") - ord("A"))
        if letter or line >= self.first:
            line -= self.first
        bank, within = divmod(self.first + line, 32)
        if line < 0 or (self.sizes and not (bank < len(self.sizes) and within < self.sizes[bank]
                                            and (bank == BANK_L) == bool(self.first))):
            raise ValueError(f"has no line {self.name(line)}")
        return line

    def pad(self, line: int) -> tuple[Pad, tuple[Function, ...]] | None:
        return (self.controller, self.name(line)), ("gpio_in", "gpio_out")


def of(controller: Node) -> Lines:
    kinds = {"allwinner,*-pinctrl": Allwinner, "rockchip,gpio-bank": Rockchip,
             "fsl,imx*-gpio": Imx, "renesas,*gpio*": Renesas}
    return next((kind for compatible, kind in kinds.items() if controller.matches(compatible)),
                Lines)(controller)


def channel_count(pwm: Node) -> int | None:
    return next((count for count, compatibles in CHANNELS.items() if pwm.matches(*compatibles)),
                None)


def omits_channel(pwm: Node) -> bool:
    """One with a single channel may leave its number out: see of_pwm_single_xlate()."""
    return pwm.matches("ti,sn65dsi86", "marvell,pxa*") and (pwm.number("#pwm-cells") or 0) < 3


def functions(group: Node) -> dict[Pad, Function]:
    """That a pin group gives to pads."""
    controller = next((above for above in group.lineage[1:] if above.compatibles), group)
    found: dict[Pad, Function] = {}
    for node in (group, *group.descendants()):
        if controller.matches(*IMX_CONTROLLERS):
            cells = node.cells("fsl,pins")
            found.update({(controller, register): mode & 7
                          for register, mode in zip(cells[::6], cells[3::6])})
        cells = node.cells("rockchip,pins")
        found.update({(controller, (bank, pin)): mode
                      for bank, pin, mode in zip(cells[::4], cells[1::4], cells[2::4])})
        for function in node.strings("function"):
            found.update({(controller, pin): function
                          for pin in node.strings("pins") + node.strings("groups")})
    return found
