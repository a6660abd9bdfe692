# SPDX-License-Identifier: GPL-2.0
"""Whether a kernel has a driver for a device on the way to the panel, by the kernel's own lists."""
import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Callable, Sequence


@dataclass(frozen=True)
class Driver:
    option: str  # without CONFIG_
    module: str
    compatibles: str  # shell patterns
    lists_them: bool = True  # or else the module lists only the device that they belong to


# The lists name a driver that is there. This names the option for one that is not.
DRIVERS = (
    Driver("DRM_IMX_LDB", "imx-ldb", "fsl,imx53-ldb fsl,imx6q-ldb"),
    Driver("IMX_IPUV3_CORE", "imx-ipu-v3", "fsl,imx53-ipu fsl,imx6q*-ipu"),
    Driver("DRM_FSL_LDB", "fsl-ldb", "fsl,imx8mp-ldb fsl,imx6sx-ldb fsl,imx93-ldb"),
    Driver("DRM_IMX_LCDIF", "imx-lcdif", "fsl,imx8mp-lcdif fsl,imx93-lcdif"),
    Driver("DRM_MXSFB", "mxsfb", "fsl,imx28-lcdif fsl,imx6sx-lcdif"),
    Driver("DRM_SAMSUNG_DSIM", "samsung-dsim", "fsl,imx8m?-mipi-dsim"),
    Driver("DRM_SUN4I", "sun4i-tcon", "allwinner,sun*-tcon0 allwinner,sun8i-a[23]3-tcon "
                                      "allwinner,sun8i-a83t-tcon-lcd"),
    Driver("DRM_SUN4I_BACKEND", "sun4i-backend", "allwinner,sun*-display-backend"),
    Driver("DRM_SUN8I_MIXER", "sun8i-mixer", "allwinner,sun*-de2-mixer*"),
    Driver("ROCKCHIP_LVDS", "rockchipdrm", "rockchip,rk3???-lvds rockchip,px30-lvds"),
    Driver("ROCKCHIP_ANALOGIX_DP", "rockchipdrm",
           "rockchip,rk3288-dp rockchip,rk3399-edp rockchip,rk35??-edp"),
    Driver("ROCKCHIP_VOP", "rockchipdrm", "rockchip,rk3288-vop rockchip,*-vop-[bl]i[gt]"),
    Driver("ROCKCHIP_VOP2", "rockchipdrm", "rockchip,rk35??-vop"),
    Driver("ROCKCHIP_DW_MIPI_DSI", "rockchipdrm", "rockchip,*-mipi-dsi"),
    Driver("PHY_ROCKCHIP_DP", "phy-rockchip-dp", "rockchip,rk3288-dp-phy"),
    Driver("PHY_ROCKCHIP_INNO_DSIDPHY", "phy-rockchip-inno-dsidphy", "rockchip,*-dsi-dphy"),
    Driver("PHY_ROCKCHIP_SAMSUNG_HDPTX", "phy-rockchip-samsung-hdptx", "rockchip,*-hdptx-phy"),
    Driver("DRM_RCAR_DU", "rcar-du-drm", "renesas,du-r8a77*"),
    Driver("DRM_RCAR_LVDS", "rcar_lvds", "renesas,r8a77*-lvds"),
    Driver("DRM_VC4", "vc4", "brcm,bcm2835-dsi? brcm,bcm2711-dsi? brcm,bcm2835-dpi", False),
    Driver("DRM_TIDSS", "tidss", "ti,am6*-dss"),
    Driver("DRM_STM_LVDS", "lvds", "st,stm32mp25-lvds"),
    Driver("DRM_LVDS_CODEC", "lvds-codec", "lvds-encoder thine,thc63lvdm83d"),
    Driver("DRM_TI_SN65DSI83", "ti-sn65dsi83", "ti,sn65dsi8[34]"),
    Driver("DRM_TI_SN65DSI86", "ti-sn65dsi86", "ti,sn65dsi86"),
    Driver("DRM_TOSHIBA_TC358775", "tc358775", "toshiba,tc3587[67]5"),
    Driver("DRM_TOSHIBA_TC358767", "tc358767", "toshiba,tc358767"),
    Driver("DRM_LONTIUM_LT9211", "lontium-lt9211", "lontium,lt9211"),
    Driver("DRM_NXP_PTN3460", "nxp-ptn3460", "nxp,ptn3460"),
    Driver("DRM_PARADE_PS8622", "parade-ps8622", "parade,ps862[25]"),
    Driver("DRM_PARADE_PS8640", "parade-ps8640", "parade,ps8640"),
    Driver("DRM_ANALOGIX_ANX7625", "anx7625", "analogix,anx7625"),
    Driver("DRM_ANALOGIX_ANX6345", "analogix-anx6345", "analogix,anx6345"),
    Driver("DRM_MEDIATEK_DP", "mtk_dp", "mediatek,*-edp-tx"),
)
# In 6.12 and in the newest alike.
NOT_IN_DEBIAN = ("fsl,imx8mp-ldb", "fsl,imx8mp-lcdif", "fsl,imx6sx-ldb", "fsl,imx93-ldb",
                 "fsl,imx93-lcdif", "ti,sn65dsi83", "ti,sn65dsi84", "rockchip,px30-lvds",
                 "renesas,r8a77*-lvds")


def driver_for(compatibles: Sequence[str]) -> Driver | None:
    return next((driver for name in compatibles for driver in DRIVERS
                 for pattern in driver.compatibles.split() if fnmatchcase(name, pattern)), None)


def lacking_in_debian(compatibles: Sequence[str]) -> str:
    """The option; empty if Debian's kernels have it, or if that is not known."""
    driver = driver_for([name for name in compatibles for pattern in NOT_IN_DEBIAN
                         if fnmatchcase(name, pattern)])
    return f"CONFIG_{driver.option}" if driver else ""


@dataclass(frozen=True)
class Lists:
    """Each is empty if it is not there."""

    release: str
    aliases: str
    built_in: str
    config: str

    @classmethod
    def of(cls, release: str, read: Callable[[str], bytes | None]) -> "Lists":
        def text(*names: str) -> str:
            return next(filter(None, map(read, names)), b"").decode(errors="replace")

        folder = f"/lib/modules/{release}"
        aliases = text(f"{folder}/modules.alias")
        return cls(release, aliases and aliases + text(f"{folder}/modules.builtin.modinfo"),
                   text(f"{folder}/modules.builtin"),
                   text(f"/boot/config-{release}", f"{folder}/config", f"{folder}/build/.config"))

    def is_on(self, driver: Driver) -> bool:
        return f"\nCONFIG_{driver.option}=" in f"\n{self.config}"

    def has_driver(self, compatibles: Sequence[str]) -> bool | None:
        """None if they do not tell. Before Linux 6.18, no built-in driver lists its devices."""
        if any(f"C{name}C*" in self.aliases or f"i2c:{name.partition(',')[2]} " in self.aliases
               for name in compatibles):
            return True
        driver = driver_for(compatibles)
        if not (driver and self.aliases):
            return None
        if self.is_on(driver):
            # A module that lists other devices is too old for this one.
            return not (driver.lists_them and re.search(
                rf"(?m)^alias of:\S+ {driver.module.replace('-', '_')}$", self.aliases))
        if f"/{driver.module}.ko" in self.built_in and not self.config:
            return None
        # A vendor's kernel may have its own driver built in, under another option.
        kind = re.escape(re.split("[,-]", compatibles[0].removesuffix("-phy"))[-1])
        return None if re.search(rf"/(gpu|phy)/(?!.*/panel).*{kind}", self.built_in) else False

    def doubt(self, name: str, compatibles: Sequence[str]) -> str:
        """For a device of which they do not tell."""
        driver = driver_for(compatibles)
        return (f"cannot tell whether Linux {self.release} has a driver for {name}, as "
                + ("its lists do not say" if self.aliases else "it has no modules.alias")
                + (f"; mainline's needs CONFIG_{driver.option}" if driver else ""))

    def lack(self, name: str, compatibles: Sequence[str]) -> tuple[str, str]:
        """For a device that has no driver: that, and the remedy."""
        driver = driver_for(compatibles)
        assert driver
        return (f"Linux {self.release} has no driver for {name} ({compatibles[0]})",
                f"its CONFIG_{driver.option} does not know that device, so take a newer kernel"
                if self.is_on(driver) else
                f"boot the board maker's kernel, or build the driver for CONFIG_{driver.option} "
                "from this kernel's source, as the manual's page on installing shows")
