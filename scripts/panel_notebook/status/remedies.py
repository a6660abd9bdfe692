# SPDX-License-Identifier: GPL-2.0
"""What to do about each of the driver's messages. The manual's troubleshooting page says more."""
import re

ADAPT_AGAIN = "run 'panel-notebook install', or 'adapt' on this tree, which mends it"
# With no PANEL, it keeps the rest of the saved choice.
AMEND = "run 'sudo panel-notebook install"
# The first that matches counts.
REMEDIES = {
    r"gives \d+ mV, allowed": "do not plug the panel in. If an adapter steps the voltage down, "
                              "describe that as a regulator-fixed with this rail as its input",
    r"gives \d+ mV, but": "measure it. If the regulator only works a switch, declare the voltage "
                          "that the panel gets",
    r"needs CONFIG_VIDEOMODE_HELPERS": "give clock-frequency in place of panel-timing",
    r"pwms: period is 0": "give the period from the inverter's datasheet in pwms",
    r"longest period": "wire the backlight to a PWM with a slower clock or a wider counter",
    r"cannot follow its switch": "name the regulator that has the switch in that property",
    r"is always on, and the only switch": f"wire pwm or bl_en, or {AMEND} --wire vled=none'",
    r"stays low, as DCR needs": f"wire pwm, or {AMEND} --wire dcr=none'",
    r"video=:": "remove video= from the kernel's command line",
    r"parallel-format:": f"{AMEND} --set parallel-format=NAME', with a name from the manual's page "
                         "on the binding",
    r"cannot get a backlight device": "another backlight has the name: rename the panel's node",
    r"cannot get": "its provider failed, or another driver holds it: see the kernel's log, and "
                   "/sys/kernel/debug/gpio or pwm",
    r"cannot read DPCD": "check the cable's AUX pair",
    r"cannot (switch|read|make)": "the driver of that regulator, GPIO or PWM failed: see the "
                                  "kernel's log before this message",
    r"HPD stayed low": "check VDD, the cable and HPD's polarity. If HPD is not wired, "
                       f"{AMEND} --wire hpd=none'",
    r"in the pulse for the EDID": f"{AMEND} --edid FILE', which spares the pulse",
    r"took \d+ ms, allowed": "give VDD a switch of its own, shorten its regulator's start-up "
                             "delay, or see the manual's page on display drivers",
    r"lane\(s\) carry": "check that this is the panel that the tree names, or lower "
                        "clock-frequency",
    r"no mode, as": f"check the cable and ddc-i2c-bus, or {AMEND} --edid FILE --set "
                    "panel-timing'",
    r"EDID is absent or corrupt": "none is needed, as the mode is known. On LVDS, check pin 4",
    r"another revision": "none is needed: it gets the figures of the revision in the manual",
    r"EDID has the name or code": "that has the exact sequence, and shorter waits",
    r"EDID seems to be": "check that this is a notebook panel on this kind of link",
    r"from the EDID's": f"{AMEND} --edid FILE', which chooses a nearer clock",
    r"cannot dim over AUX": "check the cable's AUX pair, or wire pwm",
    r"EDID says": "check the panel's label: the driver follows the panel that the tree names",
    r"period 65535 ns": "this is expected of a Chromebook's controller, which sets the frequency",
    r"Skipping \w+ of already": "none is needed: the display driver called the panel twice",
    r"^\S+-(ms|microvolt|hz|percent): (?!found on)": f"{AMEND} --set NAME=VALUE'",
    r"ignoring |found on|has \d+ bytes|(\d|: is .*), allowed|panel-timing:|pwms: period":
        ADAPT_AGAIN,
}
# The driver has gone on in a way that keeps its limits. pwm-cros-ec's one period is nominal.
HARMLESS = (r"^EDID is absent or corrupt|stays low, as DCR needs|Skipping \w+ of already|"
            r"another revision|EDID has the name or code|EDID seems to be|"
            r"period (\d+) ns is outside .*, using (?!\1 )|using 65535 ns")
# What display drivers and bridges say when no picture can come.
FATAL_UPSTREAM = {
    r"(?i)failed to lock PLL|PLL .*(not|fail).*lock": "the bridge gets no clock, or one that it "
    "cannot use: check its DSI lanes and its reference clock against the tree",
    r"(?i)link train\w* (has )?fail|fail\w* .*link train|clock recovery fail": "check the cable's "
    "lanes and their polarity, and data-lanes in the tree",
    r"flip_done timed out|commit wait timed out": "the display controller sends no frames: check "
    "its clocks and its power domain",
}


def remedy_for(message: str) -> str | None:
    return next((remedy for pattern, remedy in REMEDIES.items() if re.search(pattern, message)),
                None)
