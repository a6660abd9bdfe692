# SPDX-License-Identifier: GPL-2.0
"""The SoCs whose own drivers can run under QEMU, and how a run shows each one's video."""
from dataclasses import dataclass
from typing import Callable, Iterable

from . import quirks
from .build import ARM32, ARM64, Arch
from .quirks import Quirk


@dataclass(frozen=True)
class Bits:
    """Of a register that Linux writes through regmap, which traces each write."""

    device: str  # the end of its address
    register: int
    mask: int
    write_masked: bool = False
    inverted: bool = False

    def level(self, event: str) -> bool | None:
        """None if this write leaves them alone."""
        name, register, written = event.split()
        value = int(written.removeprefix("val="), 16)
        if self.device not in name or register != f"reg={self.register:x}" or (
                self.write_masked and not value >> 16 & self.mask):
            return None
        return bool(value & self.mask) != self.inverted


@dataclass(frozen=True)
class Port:
    """An LVDS or eDP output. Clocks have their names in clk_summary."""

    compatible: str
    switches: tuple[Bits, ...] = ()  # of each LVDS channel's video
    pixel_clocks: tuple[str, ...] = ()  # of each channel or controller; none if the tree names it
    serial_clocks: tuple[str, ...] = ()
    second_controller: Bits | None = None  # feeds it while these are set


@dataclass(frozen=True)
class Soc:
    name: str
    boards: str  # a pattern for their trees, in Debian's folder
    arch: Arch
    modules: str
    ports: tuple[Port, ...]
    # Either QEMU has a machine, whose first serial port is this node, or RAM stands in.
    machine: str = ""
    uart: str = ""
    quirks: Callable[[], Iterable[Quirk]] = tuple
    exact_times: bool = False
    kernel: str = ""  # "newest", if 6.12 has no driver for its output
    has_hdmi: bool = False  # that can set a mode here

    @property
    def flavour(self) -> str:
        return "arm64" if self.arch is ARM64 else "armmp"


def rockchip_bits(grf: str, register: int, bit: int, inverted: bool = False) -> Bits:
    return Bits(grf, register, 1 << bit, write_masked=True, inverted=inverted)


IMX = "pwm-imx27 "
ROCKCHIP = "fixed gpio-rockchip pwm-rockchip rockchipdrm "
ALLWINNER = "fixed pwm-sun4i sun4i-drm sun4i-tcon display-connector "
VOPS = ("dclk_vop0", "dclk_vop1")
TCON = (Port("allwinner,*-tcon*", (Bits("c0c000", 0x84, 1 << 31),)),)

IMX6Q = Soc("i.MX6Q", "imx6q*.dtb", ARM32, IMX + "gpio-mxc imx-ipu-v3 imx-ldb imxdrm",
            (Port("fsl,*-ldb", (Bits("20e0000", 0x8, 0x3), Bits("20e0000", 0x8, 0xc)),
                  ("ldb_di0_podf", "ldb_di1_podf"), ("ldb_di0_sel", "ldb_di1_sel")),),
            machine="sabrelite", uart="serial@2020000")
IMX8MP = Soc("i.MX8MP", "freescale/imx8mp-*.dtb", ARM64, IMX + "fixed drm_dma_helper",
             (Port("fsl,*-ldb", (Bits("32ec0000", 0x5c, 0x1), Bits("32ec0000", 0x5c, 0x4)),
                   ("media_disp2_pix",) * 2, ("media_ldb",) * 2),),
             machine="imx8mp-evk", uart="serial@30860000", exact_times=True)
PX30 = Soc("PX30", "rockchip/px30-*.dtb", ARM64, ROCKCHIP + "phy-rockchip-inno-dsidphy",
           (Port("rockchip,px30-lvds", (rockchip_bits("ff140000", 0x438, 12),),
                 ("dclk_vopb", "dclk_vopl"), (), rockchip_bits("ff140000", 0x438, 1)),),
           quirks=quirks.px30)
SOCS = (
    IMX6Q, IMX8MP, PX30,
    Soc("RK3288", "rk3288-*.dtb", ARM32, ROCKCHIP + "phy-rockchip-dp",
        (Port("rockchip,rk3288-lvds", (rockchip_bits("ff770000", 0x260, 15, inverted=True),),
              VOPS, (), rockchip_bits("ff770000", 0x25c, 3)),
         Port("rockchip,rk3288-dp", (), VOPS, (), rockchip_bits("ff770000", 0x25c, 5))),
        quirks=quirks.rk3288, has_hdmi=True),
    Soc("RK3399", "rockchip/rk3399*.dtb", ARM64, ROCKCHIP,
        (Port("rockchip,rk3399-edp", (), VOPS, (), rockchip_bits("ff770000", 0x6250, 5)),),
        quirks=quirks.rk3399, has_hdmi=True),
    Soc("RK3588", "rockchip/rk358[28]*.dtb", ARM64,
        ROCKCHIP + "phy-rockchip-samsung-hdptx display-connector",
        (Port("rockchip,rk3588-edp", (), (*VOPS, "dclk_vop2", "dclk_vop3")),),
        quirks=quirks.rk3588, kernel="newest", has_hdmi=True),
    Soc("A20", "sun7i-a20-*.dtb", ARM32, ALLWINNER + "sun4i-backend sun4i-frontend", TCON,
        quirks=quirks.a20),
    Soc("A33", "sun8i-[ar][13][36]-*.dtb", ARM32,
        ALLWINNER + "sun4i-backend sun4i-frontend sun6i_drc", TCON, quirks=quirks.a33),
    Soc("A64", "allwinner/sun50i-a64-*.dtb", ARM64,
        ALLWINNER + "sun8i-mixer sun8i-drm-hdmi panel-lvds", TCON, quirks=quirks.a64,
        has_hdmi=True),
    Soc("A83T", "sun8i-a83t-*.dtb", ARM32, ALLWINNER + "sun8i-mixer sun8i-drm-hdmi", TCON,
        quirks=quirks.a83t, has_hdmi=True),
)
