# SPDX-License-Identifier: GPL-2.0
"""Other makers' datasheets, each as the figures that a user would give to its class."""
import csv
from pathlib import Path

from panel_notebook import figures, panels
from panel_notebook.datasheets import Panel

from . import made_up

Sheet = dict[str, str]
with Path(__file__).with_name("other_datasheets.csv").open() as table:
    SHEETS: dict[str, Sheet] = {sheet["model"]: sheet for sheet in csv.DictReader(
        line for line in table if not line.startswith("#"))}
MINIMA = {"vdd-to-video-ms": "to_video", "hpd-to-video-ms": "hpd_to_video",
          "video-to-light-ms": "to_light", "vled-to-pwm-ms": "vled_to_pwm",
          "pwm-to-enable-ms": "pwm_to_enable", "enable-off-to-pwm-off-ms": "to_pwm_off",
          "pwm-off-to-vled-off-ms": "to_vled_off", "dark-to-video-off-ms": "to_video_off",
          "video-off-to-vdd-off-ms": "to_vdd_off", "vdd-off-time-ms": "off_time"}
# Where the sheet has none of these, the class's stays.
OTHERS = {"vdd-rise-ms": "vdd_rise", "vdd-fall-ms": "vdd_fall", "vled-rise-ms": "vled_rise",
          "vled-fall-ms": "vled_fall", "hpd-absent-delay-ms": "to_hpd", "pwm-range-hz": "pwm_hz",
          "min-duty-percent": "min_duty"}


def settings(sheet: Sheet) -> dict[str, str]:
    """With 0 for each minimum that it lacks."""
    found = {name: sheet[column] or "0" for name, column in MINIMA.items()
             if figures.ONLY_ON.get(name, sheet["link"]) == sheet["link"]}
    for name in ("vdd-to-video-ms", "video-off-to-vdd-off-ms"):
        if maximum := sheet[f"{MINIMA[name]}_max"]:
            found[name] += f",{maximum}"
    found |= {name: sheet[column].replace("-", ",") for name, column in OTHERS.items()}
    found |= {f"{supply}-range-microvolt": ",".join(
        f"{float(volts) * 1e6:.0f}" for volts in sheet[f"{supply}_volts"].split("-") if volts)
        for supply in ("vdd", "vled")}
    return {name: text for name, text in found.items() if text}


def panel(sheet: Sheet) -> Panel:
    """With the mode of its class's made-up panel."""
    name = "edp" if sheet["link"] == "eDP" else "lvds-ccfl" if sheet["backlight"] == "CCFL" else (
        "lvds")
    return panels.with_figures(made_up.PANELS[name], figures.of_settings(settings(sheet)))
