# SPDX-License-Identifier: GPL-2.0
"""Whether a kernel has a driver for each device before the panel."""
import re
import json
import shutil

import pytest

from checkout import fetched
from command import panel_notebook
from devicetree import Tree
from panel_notebook.drivers import DRIVERS, Lists, driver_for
from support import cases
from systems import SOURCE, Armbian, files, put
from vboard import TOP

pytestmark = pytest.mark.usefixtures("small_copy")

OTHER = "alias of:N*T*Cacme,thingC* thing\n"
LDB = "alias of:N*T*Cfsl,imx8mp-ldbC* fsl_ldb\n"


def install(system, lists):
    for name, text in lists.items():
        put(system.root / "lib/modules/6.12.0" / name, text)
    return panel_notebook("install", "b156xw03", "--root", system.root)


@cases("lists, doubt", {
    "a-module": ({"modules.alias": LDB}, ""),
    "built-in": ({"modules.alias": OTHER, "config": "CONFIG_DRM_FSL_LDB=y\n"}, ""),
    "no-lists": ({}, "it has no modules.alias"),
    "a-vendors-own": ({"modules.alias": OTHER, "config": "CONFIG_DRM_IMX8MP_LDB=y\n",
                       "modules.builtin": "kernel/drivers/gpu/drm/imx/imx8mp-ldb.ko\n"},
                      "its lists do not say"),
})
def test_install_goes_on_unless_a_driver_is_surely_missing(tmp_path, lists, doubt):
    said = install(Armbian(tmp_path), lists)
    assert said.status == 0 and ("cannot tell whether Linux" in said.prose) == bool(doubt)
    assert doubt in said.prose


def test_install_names_the_option_that_is_missing(tmp_path):
    system = Armbian(tmp_path)
    put(tmp_path / "lib/modules/6.12.0/modules.alias", OTHER)
    before = files(tmp_path)
    install(system, {}).assert_fails(1, "no driver for /blk-ctrl/bridge", "CONFIG_DRM_FSL_LDB")
    assert files(tmp_path) == before


def test_a_choice_of_format_2_is_applied_unchanged(tmp_path):
    system, saved = Armbian(tmp_path), TOP / "scripts/tests/saved-choice-2/panel-notebook.json"
    shutil.copy(saved, tmp_path / "etc")
    system.add_kernel("6.13.0", SOURCE + "/ { leds { gpios = <&gpio 7 0>; }; };")
    assert panel_notebook("install", "--root", tmp_path).status == 0
    assert (tmp_path / "etc/panel-notebook.json").read_bytes() == saved.read_bytes()
    assert panel_notebook("install", "--disable", "leds", "--root", tmp_path).status == 0
    assert not Tree(system.loaded()[0]).enabled("/leds")
    assert (json.loads((tmp_path / "etc/panel-notebook.json").read_text())
            == json.loads(saved.read_text()) | {"format": 3})


@pytest.mark.once
@cases("kernel", {"arm64": ("arm64",), "armmp": ("armmp",), "newest": ("arm64", "newest")},
       once=["arm64", "armmp"])
def test_the_table_agrees_with_debians_kernels(kernel):
    """Each device that a module lists there belongs to that module, under an option that is on."""
    root = fetched("stock", *kernel)
    [folder] = (root / "lib/modules").iterdir()
    lists = Lists.of(folder.name, lambda name: (root / name[1:]).read_bytes()
                     if (root / name[1:]).exists() else None)
    listed = [(line.split()[1][8:-2], line.split()[2]) for line in lists.aliases.splitlines()
              if line.startswith("alias of:N*T*C") and line.split()[1].endswith("C*")]
    known = [(driver, module) for name, module in listed if (driver := driver_for([name]))]
    assert len({*known}) > 5
    assert [(driver, module) for driver, module in known
            if module != driver.module.replace("-", "_") or not lists.is_on(driver)] == []

    # No device in that kernel's own trees is too new for it.
    devices = {names for dtb in (root / "dtbs").rglob("*.dtb")
               for names in re.findall(rb"(?:[a-z]+,[\w-]+\0)+", dtb.read_bytes())}
    devices = [names.decode().split("\0")[:-1] for names in devices]
    assert [names for names in devices if (driver := driver_for(names)) and lists.is_on(driver)
            and not lists.has_driver(names)] == []
    assert lists.has_driver(["rockchip,rk3588-edp"]) == ("newest" in kernel)
    assert lists.has_driver(["ti,sn65dsi83"]) == ("CONFIG_DRM_TI_SN65DSI83=" in lists.config)


@pytest.mark.once
def test_each_option_is_one_of_mainlines():
    source = fetched("source", "6.12") / "drivers"
    text = "".join(path.read_text() for folder in ("gpu", "phy")
                   for path in (source / folder).rglob("Kconfig"))
    assert [driver for driver in DRIVERS if f"config {driver.option}\n" not in text] == []
