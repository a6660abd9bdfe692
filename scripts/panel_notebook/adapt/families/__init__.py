# SPDX-License-Identifier: GPL-2.0
"""What differs by SoC: a language model's reading of each family's drivers and trees."""
from ..tree import Node, Tree
from . import allwinner, imx6
from .family import Family
from .imx8mp import Imx8mp, OtherLdb
from .rcar import Rcar
from .rockchip import Rockchip
from .ti import Sn65dsi83, Sn65dsi86

# An i.MX6's LDB has the i.MX53's compatible too.
FAMILIES = (imx6.Imx6(), imx6.Imx53(), Imx8mp(), OtherLdb(), allwinner.Tcon(), Rockchip(),
            Rcar(), Sn65dsi83(), Sn65dsi86())


def of(device: Node) -> Family | None:
    return next((family for family in FAMILIES if device.matches(*family.compatibles)), None)


def refuse_tree(tree: Tree) -> None:
    allwinner.refuse_vendors_tree(tree)


def refuse_device(device: Node) -> None:
    """For a device that the user takes for an LVDS or eDP output."""
    allwinner.refuse_without_lvds(device)
    imx6.refuse_second_half(device)
