# SPDX-License-Identifier: GPL-2.0
"""The newest kernel's display overlays as an answer key: adapt gets only the base and the pins."""
import re
from collections import Counter

import pytest

import mainline
from checkout import fetched
from command import panel_notebook
from devicetree import COVERED, Tree, owner
from panel_notebook.adapt import read
from support import HAN02, XW03
from vboard.build import CROSS, run

# One or two of each family that is covered.
KNOWN = """imx8mm-phyboard-polis-peb-av-10-etml1010g3dra imx8mn-tqma8mqnl-mba8mx-lvds-tm070jvhg33
    imx8mp-evk-mx8-dlvds-lcd1 imx8mp-tqma8mpqs-mb-smarc-2-lvds1-tm070jvhg33 salvator-panel-aa104xd12
    draak-ebisu-panel-aa104xd12 px30-ringneck-haikou-lvds-9904379 rk3399-nanopc-t4-hd702e""".split()


def pairs(source):
    """Each overlay that names an LVDS or eDP panel, once, with its base and those before it."""
    seen = set()
    for makefile in sorted(source.glob("arch/arm*/boot/dts/**/Makefile")):
        text = makefile.read_text().replace("\\\n", " ")
        for parts in re.findall(r"(?m)^\S+-dtbs\s*[:+]?=\s*(.*\.dtbo)\s*$", text):
            base, *overlays = (makefile.with_name(part.replace(".dtb", ".dts"))
                               for part in parts.split() if "/" not in part)
            if (base.exists() and overlays and all(path.exists() for path in overlays)
                    and overlays[-1] not in seen and mainline.names_a_panel(source, overlays[-1])):
                seen.add(overlays[-1])
                yield base, overlays


def gpio_wire(tree, node, name, low):
    return (f"{tree.follow(node, name)}:{tree.cells(node, name)[1]}" + (":low" if low else ""))


def wires_of(key, base, panel):
    """The overlay's pins, as far as their providers are in the base."""
    wires = {"vdd": "none"}
    supply = key.follow(panel, "power-supply") if key.has(panel, "power-supply") else None
    if supply in base.nodes:
        wires["vdd"] = supply
    elif supply:
        for name in {"gpio", "gpios"} & key.nodes[supply].keys():
            wires["vdd"] = gpio_wire(key, supply, name, not key.has(supply, "enable-active-high"))

    light = key.follow(panel, "backlight") if key.has(panel, "backlight") else None
    if light and key.has(light, "pwms"):
        wires["pwm"] = f"{key.follow(light, 'pwms')}:{key.cells(light, 'pwms')[1]}"
    if light and key.has(light, "enable-gpios"):
        wires["bl_en"] = gpio_wire(key, light, "enable-gpios", key.cells(light, "enable-gpios")[2])
    return {signal: pin if pin.partition(":")[0] in base.nodes else "none"
            for signal, pin in wires.items()}


def links_of(tree):
    return {end: tree.phandles.get(tree.cells(end, "remote-endpoint")[0])
            for end in tree.nodes if tree.has(end, "remote-endpoint")}


def compare(source, dts, overlays, folder):
    """Returns "same", or why adapt cannot do as the overlay does."""
    dtb = mainline.compile_board(source, dts, folder / "base.dtb", "-@")
    dtbos = [mainline.compile_board(source, path, folder / f"{n}.dtbo", "-@")
             for n, path in enumerate(overlays)]
    run(folder / "tools/scripts/dtc/fdtoverlay", "-i", dtb, "-o", folder / "key.dtb", *dtbos)
    base, key = Tree(dtb), Tree(folder / "key.dtb")

    (folder / "applied.dtb").write_bytes(read.board(dtb, dtbos).data)
    assert links_of(Tree(folder / "applied.dtb")) == links_of(key), "--overlay"

    links = mainline.panel_links(source)
    panel, link = next((path, links[name]) for path in key.nodes
                       for name in key.compatibles(path) if name in links and key.enabled(path))
    ends = sorted(key.follow(end, "remote-endpoint") for end in key.endpoints(panel))
    device = owner(ends[0])
    if device not in base.nodes:
        return "the overlay adds the bridge itself"
    if not any(re.fullmatch(pattern, name) for pattern in COVERED
               for name in base.compatibles(device) or base.compatibles(device.rpartition("/")[0])):
        return "its source is not covered"

    wires = wires_of(key, base, panel)
    anchor = ends[0].rpartition("/")[0] if "fsl,imx8mp-ldb" in base.compatibles(device) else device

    def adapt(*options):
        return panel_notebook("adapt", dtb, (HAN02 if link == "eDP" else XW03).name, "-o",
                              folder / "out.dtb", "--source", anchor, *options,
                              *(f"--wire={signal}={pin}" for signal, pin in wires.items()))

    said = adapt()
    # One overlay puts a second regulator on a line that has one.
    if switch := re.search(r"(/\S+) holds .* say --wire vdd=", said.err):
        wires["vdd"] = switch[1]
        said = adapt()
    # R-Car's PWM has no cell for the polarity that a backlight with reversed levels would need.
    providers = {pin.partition(":")[0] for pin in wires.values()} - {"none"}
    if "say --keep-backlight" in said.err:
        wires = {"vdd": wires["vdd"]}
        said = adapt("--keep-backlight")
    if said.status:
        if re.search("links no display controller|which leads to", said.err) and (
                not base.feeds(device)):
            return "the base does not link the bridge to its DSI host"
        if re.search(r"is [\d.]+ V, from", said.err):
            return "its supply is too high for our panel"
        if (held := re.search(r"(/\S+) holds", said.err)) and not key.is_on(held[1]):
            return "the overlay disables a node that holds a pin"
        raise AssertionError(said.err)

    ours = Tree(folder / "out.dtb")
    needed = key.upstream(device) | providers
    assert [path for path in needed if not ours.is_on(path)] == [], overlays[-1].name
    feeds = {path: key.feeds(path) for path in needed}
    # Beside HDMI, an RK3399's panel has only the little controller, for its clock's sake.
    if "rockchip,rk3399-edp" in key.compatibles(device) and key.is_on("/hdmi@ff940000"):
        feeds[device] -= {"/vop@ff900000"}
    assert {path: ours.feeds(path) for path in needed} == feeds, overlays[-1].name
    [end] = [end for end in ours.endpoints(device) if end.startswith(ends[0].rpartition("/")[0])]
    assert ours.compatibles(owner(ours.follow(end, "remote-endpoint")))[0].startswith("auo,")
    return "same"


def outcome(*arguments):
    try:
        return compare(*arguments)
    except (AssertionError, LookupError, StopIteration, ValueError) as error:
        return f"unexplained: {error!r}"


@pytest.mark.repeats
def test_adapt_enables_and_links_what_each_overlay_does(tmp_path):
    source = fetched("source", "newest")
    # For the kernel's own fdtoverlay, as Debian 12's breaks some of these overlays' links.
    run("make", "-s", "-C", source, f"O={tmp_path}/tools", *CROSS, "allnoconfig", "scripts_dtc")
    results = {overlays[-1].stem: outcome(source, dts, overlays, tmp_path)
               for dts, overlays in pairs(source)}
    print(*(f"{name}: {result}" for name, result in results.items()),
          dict(Counter(results.values())), sep="\n")
    # Each release of Linux adds overlays, which may do what we have never seen.
    assert {results[name] for name in KNOWN if name in results} == {"same"}
