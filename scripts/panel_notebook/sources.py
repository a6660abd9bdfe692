# SPDX-License-Identifier: GPL-2.0
"""What mainline's display drivers do to a panel: a language model's reading of their source.

"make manual" writes the manual's tables from these entries.
"""
from dataclasses import dataclass

from .rule import Rule

EARLY = ("Video starts before the panel is prepared and stops after it is unprepared, so it runs "
         "into an unpowered panel.")
RESETS = "It resets at probe, so a splash's video ends under its light."
# Not their cameras' receivers, whose compatibles end alike.
ROCKCHIP_LVDS = ("rockchip,rk3???-lvds", "rockchip,px30-lvds")
# The properties that make a link one of two LVDS channels, or of two eDP links.
DUAL_LINK = ("fsl,dual-channel", "dual-channel", "rockchip,dual-channel", "ti,companion-oldi",
             "ti,secondary-oldi", "allwinner,lvds-dual-link", "dual-lvds-odd-pixels",
             "dual-lvds-even-pixels", "dual-lvds-left-pixels", "dual-lvds-right-pixels",
             "split-mode", "rockchip,split-mode")


@dataclass(frozen=True)
class Source:
    name: str
    edp: bool
    compatibles: tuple[str, ...]  # shell patterns
    function: str  # where to start reading
    needs: str = ""  # of the device tree
    fault: str = ""  # what it does against the datasheets
    rules: tuple[str, ...] = ()  # the judge's names for what that breaks
    aside: str = ""  # for the manual alone
    tried: str = "read"
    unusable: bool = False
    also_parallel: bool = False  # its panel may be an RGB one
    start_ms: int = 0  # its own waits from prepare to video, if those are too long for some panels

    @property
    def row(self) -> str:
        cells = (f"{self.name} (`{self.function}`)", self.tried, self.needs,
                 f"{self.fault} {self.aside}".strip())
        return "|" + "|".join(f" {cell} " if cell else " " for cell in cells) + "|"


SOURCES = (
    Source("i.MX53 and i.MX6 LDB", False, ("fsl,imx53-ldb", "fsl,imx6q-ldb", "fsl,imx6dl-ldb"),
           "imx_ldb_encoder_enable", tried="ran, on the i.MX6Q",
           needs='`fsl,data-mapping = "spwg"` with `fsl,data-width = <18>` on the channel, or '
                 "neither: they overrule the panel. `fsl,dual-channel` only for two channels.",
           aside=RESETS),
    Source("i.MX8MP LDB", False, ("fsl,imx8mp-ldb",), "fsl_ldb_atomic_enable", tried="ran",
           needs="One linked output, and a clock of at most 80 MHz. The video PLL at a multiple "
                 "of 7 times that clock, to the hertz.",
           aside="Debian's kernels are built without this driver and its display controller's."),
    Source("i.MX6SX and i.MX93 LDB", False, ("fsl,imx6sx-ldb", "fsl,imx93-ldb"),
           "fsl_ldb_atomic_enable",
           needs="One linked output, and a clock of at most 80 MHz."),
    Source("A discrete encoder", False, ("lvds-encoder", "thine,thc63lvdm83d"),
           "lvds_codec_enable", tried="ran",
           needs="`powerdown-gpios` or a switched `power-supply`. Without, the display controller "
                 "starts video, and most do so early, as sun4i does.",
           aside="The board's wiring fixes the mapping, and must be JEIDA's."),
    Source("Tegra's parallel port", False, ("nvidia,tegra*-dc",), "tegra_rgb_encoder_enable",
           also_parallel=True, aside="The board's wiring fixes the mapping, and must be JEIDA's."),
    Source("SN65DSI83, SN65DSI84", False, ("ti,sn65dsi83", "ti,sn65dsi84"),
           "sn65dsi83_atomic_pre_enable", start_ms=30, tried="ran",
           needs="One linked output. A DSI link with no margin, as the LVDS clock is its bit "
                 "rate over 24.",
           fault="It takes about 30 ms to start video, and the DSI host adds its own time.",
           aside="Behind `dw-mipi-dsi` that is 34 ms more, which breaks the five's maximum from "
                 "VDD to video.",
           rules=(Rule.TO_VIDEO,)),
    Source("TC358775", False, ("toshiba,tc358775", "toshiba,tc358765"), "tc_bridge_enable",
           tried="imitated", needs="One linked output.", start_ms=60,
           fault="It takes 60 to 73 ms to start video.",
           rules=(Rule.TO_VIDEO,)),
    Source("LT9211", False, ("lontium,lt9211",), "lt9211_atomic_enable", needs="One linked output.",
           fault="It takes 230 ms or more to start video.",
           rules=(Rule.TO_VIDEO,), start_ms=230),
    Source("PTN3460", False, ("nxp,ptn3460",), "ptn3460_pre_enable",
           needs="An `edid-emulation` for 1366x768: before 7.3 its EDID gives the modes.",
           fault="It takes over 90 ms to start video.",
           rules=(Rule.TO_VIDEO,), start_ms=90),
    Source("PS8622, PS8625", False, ("parade,ps8622", "parade,ps8625"), "ps8622_post_disable",
           tried="imitated", start_ms=60,
           fault="It takes 33 to 60 ms and link training to start video, and keeps VDD on for "
                 "510 ms after it.", rules=(Rule.TO_VIDEO, Rule.TO_VDD_OFF)),
    Source("TC358764", False, ("toshiba,tc358764",), "tc358764_init", unusable=True,
           fault="It sends only VESA's 24-bit order, which these panels cannot show."),
    Source("Allwinner's TCON (sun4i)", False, ("allwinner,sun*-tcon*",),
           "sun4i_crtc_atomic_enable", tried="ran", fault=EARLY, rules=(Rule.UNPOWERED,),
           needs='`"panel-lvds"` as the panel\'s second compatible, or it sends parallel RGB; and '
                 "no `panel-timing`, so that `panel-lvds` does not bind.",
           aside=f"{RESETS} For the negative syncs that CLAA156WA01A wants, it sets the bits that "
                 "it calls positive, and no tree can change that. Armbian's kernels undo "
                 "mainline's correction of the lanes' polarity (read).",
           also_parallel=True),
    Source("STM32MP25", False, ("st,stm32mp25*-lvds",), "lvds_atomic_enable",
           needs='`data-mapping = "jeida-24"` on the panel: it has no mapping for 18 bits.',
           fault=EARLY, rules=(Rule.UNPOWERED,), aside=RESETS),
    Source("TI's DSS (tidss)", False, ("ti,am6*-dss",), "tidss_crtc_atomic_enable",
           needs="One linked output.", fault=f"Before 7.3: {EARLY[0].lower()}{EARLY[1:]}",
           rules=(Rule.UNPOWERED,), aside=RESETS, also_parallel=True),
    Source("R-Car D3 and E3", False,
           ("renesas,r8a77990-lvds", "renesas,r8a77995-lvds", "renesas,r8a774c0-lvds"),
           "rcar_lvds_atomic_disable", needs="One linked output.", rules=(Rule.UNPOWERED,),
           fault="After 6.1, video stops a frame or two after VDD falls."),
    Source("Other R-Car", False, ("renesas,r8a77*-lvds",), "rcar_lvds_enable"),
    Source("Rockchip's LVDS", False, ROCKCHIP_LVDS, "rockchip_lvds_bind", tried="ran",
           needs='`data-mapping = "jeida-18"` on the panel, which it reads with another default, '
                 'and `rockchip,output = "lvds"`.',
           aside=f"{RESETS} In 7.3.4 it appears to call no panel at all. Rockchip's own kernel "
                 "has [another driver](adapt.md#rockchips-own-kernel), which widens 1366 to 1368."),
    Source("Qualcomm's MDP4", False, ("qcom,mdp4",), "mdp4_lcdc_encoder_enable",
           fault="Before 7.3, video starts only after the panel is enabled and stops before it is "
                 "disabled: the light shows without a picture, and both maxima break.",
           rules=(Rule.TO_VIDEO, Rule.TO_VDD_OFF, Rule.UNLIT, Rule.TO_LIGHT, Rule.TO_BACKLIGHT,
                  Rule.TO_VIDEO_OFF, Rule.VLED_TO_VIDEO_OFF)),

    Source("SN65DSI86", True, ("ti,sn65dsi86",), "ti_sn_aux_transfer", tried="ran",
           needs="`hpd-gpios`, on one of its own pins if need be; without, each power-up takes "
                 "the longest time.",
           aside="Without `refclk`, the EDID comes at the first modeset. Its PWM then has no "
                 "clock at probe, so it needs `backlight-enable-gpios` beside it."),
    Source("Qualcomm's eDP (msm)", True, ("qcom,*-edp", "qcom,*-dp"), "dp_auxbus_done_probe",
           tried="imitated", needs="The panel under `aux-bus`."),
    Source("MediaTek's eDP", True, ("mediatek,*-edp-tx",), "mtk_dp_wait_hpd_asserted",
           tried="imitated", needs="The panel under `aux-bus`, and HPD wired to the SoC.",
           aside="It learns the link only while the panel probes."),
    Source("PS8640", True, ("parade,ps8640",), "ps8640_wait_hpd_asserted",
           needs="The panel under `aux-bus`.", aside="It takes 350 ms of its own from cold."),
    Source("ANX7625", True, ("analogix,anx7625",), "anx7625_wait_hpd_asserted", tried="imitated",
           needs="The panel under `aux-bus`; elsewhere, before 7.3, its own EDID read gives the "
                 "modes.",
           aside="With an interrupt it reports HPD unseen, so each power-up takes the longest "
                 "time. Without, it logs `no hpd.` once, when the driver checks that it looks."),
    Source("Analogix's core (Rockchip, Exynos)", True,
           ("rockchip,rk3288-dp", "rockchip,*-edp", "samsung,exynos5-dp"), "analogix_dp_commit",
           tried="ran, on the RK3288, RK3399 and RK3588",
           aside="It has no AUX bus in 6.12, and with `force-hpd` reports HPD unseen; either way "
                 "each power-up takes the longest time, unless the panel has `hpd-gpios`."),
    Source("Tegra's SOR", True, ("nvidia,tegra*-sor*", "nvidia,tegra*-dpaux"),
           "tegra_sor_dp_enable", tried="imitated",
           needs="VDD on the DPAUX node's `vdd-supply` too: it wants HPD and the DPCD before it "
                 "prepares the panel.",
           fault="That keeps VDD on after video, over the maximum.", rules=(Rule.TO_VDD_OFF,),
           aside="Under `aux-bus`, probe takes 2.5 s, as AUX is off then."),
    Source("TC358767", True, ("toshiba,tc358767", "toshiba,tc9595"), "tc_connector_get_modes",
           needs="VDD always on: it reads the DPCD before it prepares the panel.",
           fault="That keeps VDD on after video, over the maximum.", rules=(Rule.TO_VDD_OFF,),
           aside="Under a bridge connector, before 7.3, its own EDID read gives the modes."),
    Source("ANX6345", True, ("analogix,anx6345",), "anx6345_bridge_enable", tried="imitated",
           fault="It enables the panel before video starts, and disables it after video stops, so "
                 "the light can show without a picture.",
           rules=(Rule.UNLIT, Rule.TO_LIGHT, Rule.TO_VIDEO_OFF),
           aside="It keeps the panel prepared from its probe to the first modeset. Later it "
                 "enables before it prepares, and the driver allows 100 ms for video to start. "
                 "Its own EDID read gives the modes."),
)
