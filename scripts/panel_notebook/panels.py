# SPDX-License-Identifier: GPL-2.0
"""Every panel that the command takes: the five of the datasheets, and a class for the others.

A class's limits are assumed, unless the user gives them. The manual's page on the classes has the
evidence.
"""
import re
from dataclasses import replace
from math import ceil

from . import Failure
from .datasheets import PANELS, WHOLE_RAMP, Panel, after_ramp
from .edid import CLOCK_SHARE, MAX_REFRESH_HZ, TIMING_FORM, Edid, Mode, Timing
from .figures import HPD_ABSENT, KINDS, ONLY_ON, Figures, as_cells, completed, spelt
from .rule import Rule

MAX_PWM_HZ = 1_000_000
EDID_READ_MS = 18  # as in drivers/sequence/detect.c
# Every eDP datasheet that we have allows this range, and a class's PWM is kept a little inside it.
USUAL_PWM_HZ, NEAREST_USUAL_HZ = (200, 1000), (210, 990)

LED: Figures = {
    "vled-rise-ms": (10,), "vled-to-pwm-ms": (10,), "pwm-to-enable-ms": (10,),
    "enable-off-to-pwm-off-ms": (10,), "pwm-off-to-vled-off-ms": (10,),
    "vled-range-microvolt": (7e6, 20e6), "min-duty-percent": (10,)}
LVDS: Figures = {
    "vdd-rise-ms": (10,), "vdd-fall-ms": (30,), "vdd-off-time-ms": (1000,),
    "vdd-range-microvolt": (3e6, 3.6e6), "dark-to-video-off-ms": (300,),
    "video-off-to-vdd-off-ms": (1, 50)}
ASSUMED: dict[str, Figures] = {
    "lvds": {
        **LVDS, **LED, "vdd-to-video-ms": (30, 50), "video-to-backlight-ms": (200,),
        "video-to-light-ms": (300,), "vled-fall-ms": (30,), "vled-off-to-video-off-ms": (200,)},
    "lvds-ccfl": {
        **LVDS, "vdd-to-video-ms": (0.01, 50), "video-to-backlight-ms": (300,),
        "video-to-light-ms": (300,), "vled-off-to-video-off-ms": (300,), "min-duty-percent": (25,)},
    "edp": {
        **LED, "vdd-rise-ms": (10,), "vdd-fall-ms": (10,), "vdd-off-time-ms": (1300,),
        "vdd-range-microvolt": (3e6, 3.6e6), HPD_ABSENT: (200,), "hpd-to-video-ms": (50,),
        "video-to-light-ms": (275,), "vled-fall-ms": (10,), "dark-to-video-off-ms": (260,),
        "video-off-to-vdd-off-ms": (100, 500)},
}
# Each interval's figure, and the ramp at whose end it begins.
INTERVALS = {
    Rule.VDD_OFF_TIME: ("vdd-off-time-ms", "vdd-fall-ms"),
    Rule.TO_VIDEO: ("vdd-to-video-ms", "vdd-rise-ms"),
    Rule.TO_VIDEO_WITHOUT_HPD: (HPD_ABSENT, "vdd-rise-ms"),
    Rule.HPD_TO_VIDEO: ("hpd-to-video-ms", ""),
    Rule.TO_BACKLIGHT: ("video-to-backlight-ms", ""),
    Rule.VLED_TO_PWM: ("vled-to-pwm-ms", "vled-rise-ms"),
    Rule.PWM_TO_ENABLE: ("pwm-to-enable-ms", ""),
    Rule.TO_LIGHT: ("video-to-light-ms", ""),
    Rule.TO_PWM_OFF: ("enable-off-to-pwm-off-ms", ""),
    Rule.TO_VLED_OFF: ("pwm-off-to-vled-off-ms", ""),
    Rule.TO_VIDEO_OFF: ("dark-to-video-off-ms", ""),
    Rule.VLED_TO_VIDEO_OFF: ("vled-off-to-video-off-ms", ""),
    Rule.TO_VDD_OFF: ("video-off-to-vdd-off-ms", ""),
}
RAMPS = {Rule.VDD_RISE: "vdd-rise-ms", Rule.VDD_FALL: "vdd-fall-ms",
         Rule.VLED_RISE: "vled-rise-ms", Rule.VLED_FALL: "vled-fall-ms"}


def still_assumed(panel: Panel) -> Figures:
    return {name: figure for name, figure in completed(ASSUMED[panel.name], panel.given).items()
            if name not in panel.given}


def refuse_unfit_figures(panel: Panel, given: Figures) -> None:
    """Those that the driver would refuse or ignore."""
    for name in given:
        if not panel.is_class:
            raise Failure(f"--set {name}: {panel.label} has its datasheet's figures already. Only "
                          f"a class takes them: {', '.join(ASSUMED)}")
        if ONLY_ON.get(name, panel.link) != panel.link:
            others = " and ".join(other for other in ONLY_ON if ONLY_ON[other] == panel.link)
            raise Failure(f"--set {name}: it is for {ONLY_ON[name]}; {panel.link} has {others}")
    found = completed(ASSUMED.get(panel.name, {}), given)
    to_video, rise = (as_cells(found.get(name, ())) for name in INTERVALS[Rule.TO_VIDEO])
    if len(to_video) == 2 and to_video[0] + rise[0] * WHOLE_RAMP > to_video[1]:
        interval, ramp = (spelt(name, found[name]) + " (assumed)" * (name not in given)
                          for name in INTERVALS[Rule.TO_VIDEO])
        raise Failure(f"with {ramp}, video waits {to_video[0] + rise[0] * WHOLE_RAMP:g} ms from "
                      f"VDD's switch, past the maximum of {interval}: give both figures, with your "
                      "board's own ramp if it is faster than the datasheet's slowest")


def leaves_time_for_the_edid(panel: Panel) -> bool:
    """Whether the driver may pulse an LVDS class's VDD to read it."""
    found = completed(ASSUMED[panel.name], panel.given)
    to_video, rise = (as_cells(found[name]) for name in INTERVALS[Rule.TO_VIDEO])
    return len(to_video) == 1 or rise[0] * WHOLE_RAMP + EDID_READ_MS <= to_video[1]


def with_figures(panel: Panel, given: Figures) -> Panel:
    """A class, with these in the place of its assumed ones."""
    refuse_unfit_figures(panel, given)
    if not panel.is_class:
        return panel
    # As for edp-panel, an hpd-absent-delay-ms of 0 stands for the default.
    panel = replace(panel, given={name: given[name] for name in KINDS if name in given
                                  and (name, given[name]) != (HPD_ABSENT, (0,))})
    found = completed(ASSUMED[panel.name], panel.given)

    def first(name: str) -> float:
        return found[name][0] if name in found else 0

    def volts(name: str) -> tuple[float, float] | None:
        return (found[name][0] / 1e6, found[name][1] / 1e6) if name in found else None

    limits = {rule: after_ramp(first(ramp), panel.limit(
        first(name), next(iter(found.get(name, ())[1:]), None), name))
        for rule, (name, ramp) in INTERVALS.items()
        if name in found or rule == Rule.VLED_TO_PWM and ramp in found}
    if not first("vled-off-to-video-off-ms"):
        limits.pop(Rule.VLED_TO_VIDEO_OFF, None)
    if panel.edp:
        limits[Rule.HPD_TO_AUX] = panel.limit(0)
    vdd_volts, hz = volts("vdd-range-microvolt"), as_cells(found.get("pwm-range-hz", ()))
    assert vdd_volts
    return replace(
        panel, limits={rule: limits[rule] for rule in Rule if rule in limits},
        analog={rule: panel.limit(0, first(name), name) for rule, name in RAMPS.items()
                if first(name)},
        vdd_volts=vdd_volts, vled_volts=volts("vled-range-microvolt"),
        # No property gives it, and the usual one is that of a panel for 3.3 V.
        vdd_absolute_max=Panel.vdd_absolute_max if vdd_volts[1] <= Panel.vdd_volts[1] else None,
        vled_fall=first("vled-fall-ms") * WHOLE_RAMP, pwm_hz=(hz[0], hz[1]) if hz else None,
        min_duty=first("min-duty-percent") / 100,
        min_duty_below_1khz=first("min-duty-percent") / 100)


CLASSES = {name: with_figures(Panel(
    name, f"a panel of class {name}", f"panel-notebook-{name}", edp=name == "edp", is_class=True,
    is_lamp=name == "lvds-ccfl", limits={}, analog={}, clock_mhz=(10, 4000), htotal=(320, 16384),
    vtotal=(200, 16384), edid=b"", size_mm=(0, 0), pwm_typical_hz=210), {}) for name in ASSUMED}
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
    if panel.pwm_hz or panel.is_lamp or USUAL_PWM_HZ[0] <= round(hz) <= USUAL_PWM_HZ[1]:
        return None
    return NEAREST_USUAL_HZ[hz > USUAL_PWM_HZ[1]]


def legal_period(panel: Panel, period_ns: int) -> int:
    """The nearest, as in drivers/hw/pwm.c."""
    if not panel.pwm_hz:
        return period_ns
    return min(max(period_ns, ceil(1e9 / panel.pwm_hz[1])), 10 ** 9 // panel.pwm_hz[0])


def near(panel: Panel, hz: int) -> Panel:
    """A class, for a mode with this clock."""
    return replace(panel, clock_mhz=(round(hz * (1 - CLOCK_SHARE) / 1e6, 3),
                                     round(hz * (1 + CLOCK_SHARE) / 1e6, 3)))


def with_clock(panel: Panel, hz: int) -> Panel:
    """A class, with the EDID's timing that suits the clock that the user gives."""
    panel = replace(panel, board_hz=hz)
    return near(panel, panel.timing.hz)


def with_mode(panel: Panel, mode: Mode, where: str) -> Panel:
    """A class, with this mode in place of an EDID's."""
    if not panel.is_class:
        raise Failure(f"{where}: {panel.label} has its datasheet's mode already, and --set "
                      f"clock-frequency fits that to a clock. Only a class takes a timing: "
                      f"{', '.join(CLASSES)}")
    timing, bare = mode.timing, CLASSES[panel.name]
    if not bare.takes_clock(timing.hz):
        raise Failure(f"{where}: the clock is {timing.hz} Hz, and a class takes "
                      "{:g} to {:g} MHz, written in Hz".format(*bare.clock_mhz))
    if not bare.takes_timing(timing) or not timing.hsync or not timing.vsync:
        raise Failure(f"{where}: {timing.hactive}x{timing.vactive} in {timing.htotal}x"
                      f"{timing.vtotal}, with syncs of {timing.hsync} and {timing.vsync}, is no "
                      f"mode. The order is {TIMING_FORM}. If the datasheet gives only the whole "
                      "blanking, share that among the porches and the sync")
    return replace(near(panel, timing.hz), given_mode=mode)


def with_channels(panel: Panel, count: int) -> Panel:
    if panel.edp or count not in ((1, 2) if panel.is_class else (panel.channels,)):
        raise Failure(f"--channels {count}: {panel.label} has "
                      + ("no LVDS channels" if panel.edp else
                         "1 or 2" if panel.is_class else f"{panel.channels}"))
    return replace(panel, given_channels=count)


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
                      "connector shows that the EDID is wrong, give --timing instead")
    mode = panel.given_mode or edid.mode
    if edid.lacks_extension and not panel.given_mode and mode.timing.refresh_hz > MAX_REFRESH_HZ:
        panel = replace(panel, doubt=f"The EDID of {edid.name} lacks its extension block, which "
                                     "may have a slower mode. Read it again, in whole.")
    # About one eDP panel in a hundred does not say so.
    if panel.edp and not edid.is_edp:
        panel = replace(panel, doubt=f"The EDID of {edid.name} does not say that it is on eDP, so "
                                     "it is most likely an LVDS panel, which an eDP cable can "
                                     "destroy. Check its connector.")
    return replace(near(panel, mode.timing.hz), edid=data, size_mm=edid.size_mm,
                   label=f"{edid.name} (class {panel.name})", bpc=edid.bpc or 6)


def refuse_pwm_hz(panel: Panel) -> None:
    minimum, maximum = panel.pwm_hz or (1, MAX_PWM_HZ)
    if (hz := panel.wanted_pwm_hz) is not None and not minimum <= hz <= maximum:
        raise Failure(f"--pwm-hz {hz}: {panel.label} takes {minimum} to {maximum} Hz")


def fitted(panel: Panel, edid: bytes | None, pwm_hz: int | None, given: Figures,
           timing: Timing | None = None) -> Panel:
    """With what --edid, --pwm-hz, --set and --timing tell of it."""
    panel = replace(with_figures(panel, given), wanted_pwm_hz=pwm_hz)
    refuse_pwm_hz(panel)
    if timing:
        # Nine numbers do not tell the syncs' polarity.
        told = edid and Edid(edid).preferred
        panel = with_mode(panel, Mode(timing, told.positive_syncs if told else (False, False),
                                      False), "--timing")
    return with_edid(panel, edid) if edid else panel
