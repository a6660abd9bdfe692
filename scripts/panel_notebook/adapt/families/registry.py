# SPDX-License-Identifier: GPL-2.0
"""The families of sources, and the questions that go to all of them."""
from ...datasheets import Panel
from ..holders import Pin
from ..plan import Plan
from ..tree import Node, Tree
from . import allwinner, imx6, rockchip, rockchip_vendor, rockchip_vop2
from .family import Family
from .imx8mp import Imx8mp, OtherLdb
from .rcar import Rcar
from .stm32 import Stm32
from .ti import Oldi, Sn65dsi83, Sn65dsi86

# The first that matches counts: an i.MX6's LDB has the i.MX53's compatible too.
FAMILIES = (imx6.Imx6(), imx6.Imx53(), Imx8mp(), OtherLdb(), allwinner.Tcon(),
            rockchip_vendor.Vendor(), rockchip_vop2.Edp(), rockchip.Rockchip(), Rcar(), Stm32(),
            Oldi(), Sn65dsi83(), Sn65dsi86())


def of(device: Node) -> Family | None:
    return next((family for family in FAMILIES if family.claims(device)), None)


def refuse_tree(tree: Tree) -> None:
    allwinner.refuse_vendors_tree(tree)


def refuse_device(device: Node) -> None:
    """For a device that the user takes for an LVDS or eDP output."""
    allwinner.refuse_without_lvds(device)
    imx6.refuse_second_half(device)


def refuse_soc(tree: Tree, panel: Panel) -> None:
    """For a tree in which no output was found for the panel."""
    rockchip_vop2.refuse_without_driver(tree, panel)


def ask_for_pwm_pad(plan: Plan, pin: Pin) -> None:
    allwinner.ask_for_pwm_pad(plan, pin)
