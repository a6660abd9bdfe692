# SPDX-License-Identifier: GPL-2.0
"""Every panel that the command takes: the five of the datasheets, and a class for the others.

A class's limits are assumed. The manual's page on the classes has the evidence.
"""
import re
from dataclasses import replace

from . import Failure
from .datasheets import PANELS, WHOLE_RAMP, Limit, Panel, after_ramp
from .edid import CLOCK_SHARE, MAX_REFRESH_HZ, Edid
from .rule import Rule

MAX_PWM_HZ = 1_000_000
# Every eDP datasheet that we have allows this range, and a class's PWM is kept a little inside it.
USUAL_PWM_HZ, NEAREST_USUAL_HZ = (200, 1000), (210, 990)


def assumed(minimum: float, maximum: float | None = None, ramp: float = 0) -> Limit:
    return after_ramp(ramp, Limit("assumed", minimum, maximum))


def class_of(name: str, limits: dict[Rule, Limit], vdd_fall: float, vled_fall: float) -> Panel:
    """With no fall of VLED, it is a lamp's."""
    panel = Panel(name, f"a panel of class {name}", f"panel-notebook-{name}", edp=name == "edp",
                  limits=limits, clock_mhz=(10, 4000), htotal=(320, 16384), vtotal=(200, 16384),
                  analog={Rule.VDD_RISE: assumed(0, 10), Rule.VDD_FALL: assumed(0, vdd_fall)},
                  edid=b"", size_mm=(0, 0), is_class=True)
    if not vled_fall:
        return panel
    return replace(
        panel, vled_volts=(7, 20), vled_fall=vled_fall * WHOLE_RAMP, pwm_typical_hz=210,
        min_duty=0.1, min_duty_below_1khz=0.1,
        limits={**limits, Rule.VLED_TO_PWM: assumed(10, ramp=10), Rule.PWM_TO_ENABLE: assumed(10),
                Rule.TO_PWM_OFF: assumed(10), Rule.TO_VLED_OFF: assumed(10)},
        analog={**panel.analog, Rule.VLED_RISE: assumed(0, 10),
                Rule.VLED_FALL: assumed(0, vled_fall)})


CLASSES = {panel.name: panel for panel in (
    class_of("lvds", vdd_fall=30, vled_fall=30, limits={
        Rule.VDD_OFF_TIME: assumed(1000, ramp=30),
        Rule.TO_VIDEO: assumed(30, 50, ramp=10),
        Rule.TO_BACKLIGHT: assumed(200),
        Rule.TO_LIGHT: assumed(300),
        Rule.TO_VIDEO_OFF: assumed(300),
        Rule.VLED_TO_VIDEO_OFF: assumed(200),
        Rule.TO_VDD_OFF: assumed(1, 50),
    }),
    class_of("lvds-ccfl", vdd_fall=30, vled_fall=0, limits={
        Rule.VDD_OFF_TIME: assumed(1000, ramp=30),
        Rule.TO_VIDEO: assumed(0.01, 50, ramp=10),
        Rule.TO_LIGHT: assumed(300),
        Rule.TO_VIDEO_OFF: assumed(300),
        Rule.VLED_TO_VIDEO_OFF: assumed(300),
        Rule.TO_VDD_OFF: assumed(1, 50),
    }),
    class_of("edp", vdd_fall=10, vled_fall=10, limits={
        Rule.VDD_OFF_TIME: assumed(1300, ramp=10),
        Rule.TO_VIDEO_WITHOUT_HPD: assumed(200, ramp=10),
        Rule.HPD_TO_AUX: assumed(0),
        Rule.HPD_TO_VIDEO: assumed(50),
        Rule.TO_LIGHT: assumed(275),
        Rule.TO_VIDEO_OFF: assumed(260),
        Rule.TO_VDD_OFF: assumed(100, 500),
    }),
)}
BY_COMPATIBLE = {panel.compatible: panel for panel in (*PANELS.values(), *CLASSES.values())}


def as_revision(panel: Panel, name: str) -> Panel:
    return replace(panel, note=f"This {name} is another revision than the datasheet's, and gets "
                               f"the figures of {Edid(panel.edid).name}.")


def find(name: str) -> Panel:
    """By short name, compatible, or the name on the label."""
    if found := CLASSES.get(name.lower().removeprefix("panel-notebook-")):
        return found
    named = [PANELS[word] for word in re.split(r"[\s,.]+", name.lower()) if word in PANELS]
    if len(named) != 1:
        raise Failure(f"unknown panel '{name}': choose {', '.join(PANELS)}; or for another "
                      "notebook panel its class, which is lvds, lvds-ccfl (with a lamp) or edp")
    label = re.search(rf"{named[0].name.upper()}(\.\w| V\.?\w)\b", " ".join(name.upper().split()))
    if label and label[0].replace("V.", "V") not in Edid(named[0].edid).texts:
        return as_revision(named[0], label[0])
    return named[0]


def names(edid: Edid, panel: Panel) -> bool:
    """In any revision."""
    return any(text.startswith(panel.name.upper()) for text in edid.texts)


def is_of(edid: Edid, panel: Panel) -> bool:
    """Makers reuse a code, even on the other kind of link."""
    return names(edid, panel) or (edid.code, edid.is_edp) == (Edid(panel.edid).code, panel.edp)


def usual_pwm_hz(panel: Panel, hz: float) -> int | None:
    """The frequency to give an LED class in place of this one, if this one is unusual."""
    if not panel.is_class or panel.is_lamp or USUAL_PWM_HZ[0] <= round(hz) <= USUAL_PWM_HZ[1]:
        return None
    return NEAREST_USUAL_HZ[hz > USUAL_PWM_HZ[1]]


def near(panel: Panel, hz: int) -> Panel:
    """A class, for a mode with this clock."""
    return replace(panel, clock_mhz=(round(hz * (1 - CLOCK_SHARE) / 1e6, 3),
                                     round(hz * (1 + CLOCK_SHARE) / 1e6, 3)))


def with_clock(panel: Panel, hz: int) -> Panel:
    """A class, with the EDID's timing that suits the clock that the user gives."""
    panel = replace(panel, board_hz=hz)
    return near(panel, panel.timing.hz)


def with_edid(panel: Panel, data: bytes) -> Panel:
    edid = Edid(data)
    if edid.is_monitors:
        raise Failure(f"the EDID is that of a desktop monitor, {edid.name}: give the panel's")
    if not panel.is_class:
        if not is_of(edid, panel):
            raise Failure(f"the EDID is that of {edid.name}, and not of {panel.label}: give its "
                          "class, which is lvds, lvds-ccfl (with a lamp) or edp")
        if not names(edid, panel):
            return replace(panel, doubt=f"The EDID has the code of {panel.label}, but calls itself "
                                        f"{edid.name}. Makers reuse codes, so read the label.")
        is_same = (edid.code, edid.name) == (Edid(panel.edid).code, Edid(panel.edid).name)
        return panel if is_same else as_revision(panel, edid.name)
    if edid.is_edp and not panel.edp:
        raise Failure(f"the EDID of {edid.name} says that it is on eDP: choose edp. If the "
                      "connector shows that the EDID is wrong, write a panel-timing node instead")
    if edid.lacks_extension and edid.mode.timing.refresh_hz > MAX_REFRESH_HZ:
        panel = replace(panel, doubt=f"The EDID of {edid.name} lacks its extension block, which "
                                     "may have a slower mode. Read it again, in whole.")
    # About one eDP panel in a hundred does not say so.
    if panel.edp and not edid.is_edp:
        panel = replace(panel, doubt=f"The EDID of {edid.name} does not say that it is on eDP, so "
                                     "it is most likely an LVDS panel, which an eDP cable can "
                                     "destroy. Check its connector.")
    return replace(near(panel, edid.mode.timing.hz), edid=data, size_mm=edid.size_mm,
                   label=f"{edid.name} (class {panel.name})", bpc=edid.bpc or 6)


def fitted(panel: Panel, edid: bytes | None, pwm_hz: int | None) -> Panel:
    """With what --edid and --pwm-hz tell of it."""
    minimum, maximum = panel.pwm_hz or (1, MAX_PWM_HZ)
    if pwm_hz is not None and not minimum <= pwm_hz <= maximum:
        raise Failure(f"--pwm-hz {pwm_hz}: {panel.label} takes {minimum} to {maximum} Hz")
    return replace(with_edid(panel, edid) if edid else panel, wanted_pwm_hz=pwm_hz)
