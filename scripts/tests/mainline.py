# SPDX-License-Identifier: GPL-2.0
"""The kernel's own boards, and which of them have an LVDS or eDP panel."""
import functools
import re

from vboard.build import run


@functools.cache
def panel_links(source):
    """Each compatible's link, as the kernel's panel drivers give it."""
    drivers = source / "drivers/gpu/drm/panel"
    links = {"panel-lvds": "LVDS", "samsung,atna33xc20": "eDP"}
    links.update(dict.fromkeys(
        re.findall(r'\.compatible = "(.*)"', (drivers / "panel-edp.c").read_text()), "eDP"))

    simple = (drivers / "panel-simple.c").read_text()
    lvds = {name for name, body in re.findall(r"(?s)struct panel_desc (\w+) = {(.*?)\n};", simple)
            if re.search("CONNECTOR_LVDS|_1X7X", body)}
    links.update({compatible: "LVDS" for compatible, name in re.findall(
        r'\.compatible = "(.*)",\s*\.data = &(\w+)', simple) if name in lvds})
    return links


@functools.cache
def names_a_panel(source, path):
    """Whether this file, or one that it includes, names one of these compatibles."""
    text = path.read_text(errors="replace")
    if not panel_links(source).keys().isdisjoint(re.findall(r'"([\w,.+-]+)"', text)):
        return True
    included = (folder / name for name in re.findall(r'include/? *["<](.*\.dts[io]?)[">]', text)
                for folder in (path.parent, source / "scripts/dtc/include-prefixes"))
    return any(names_a_panel(source, file.resolve()) for file in included if file.exists())


def boards_with_panels(source):
    return [path for path in sorted(source.glob("arch/arm*/boot/dts/**/*.dts"))
            if names_a_panel(source, path)]


@functools.lru_cache(8)
def preprocess(source, dts):
    return run("cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp", "-D__DTS__",
               "-I", source / "scripts/dtc/include-prefixes", dts)


def compile_board(source, dts, dtb, *flags, more=""):
    run("dtc", "-q", *flags, "-i", dts.parent, "-o", dtb, "-",
        stdin=preprocess(source, dts) + more)
    return dtb
