# SPDX-License-Identifier: GPL-2.0
"""What can stand before the virtual board's panel."""
from dataclasses import dataclass

from panel_notebook.datasheets import Panel


@dataclass(frozen=True)
class Source:
    lvds: bool = False
    edp: bool = False
    chip: str = ""  # a TI bridge, run by mainline's driver
    quirks: str = ""  # parameters of the simulated source; each names what it imitates
    board_params: str = ""

    def takes(self, panel: Panel) -> bool:
        return self.edp if panel.edp else self.lvds


SOURCES = {
    "ideal": Source(lvds=True, edp=True),
    "sn65dsi83": Source(lvds=True, chip="sn65dsi83"),
    "sn65dsi86": Source(edp=True, chip="sn65dsi86", board_params="gpio_on_soc=1"),
    "like-mtk": Source(edp=True, quirks="senses_hpd=1 learns_link=1 aux_ends_with_probe=1"),
    "like-msm": Source(edp=True, quirks="senses_hpd=1 loads_module=1"),
    "like-anx7625": Source(edp=True, quirks="senses_hpd=1 forces_hpd=1"),
    "like-tegra": Source(edp=True, quirks="aux_needs_video=1"),
    "like-tc358775": Source(lvds=True, quirks="start_ms=65 stop_ms=30"),
    "like-sun4i": Source(lvds=True, board_params="video_with_clock=1"),
}
