# SPDX-License-Identifier: GPL-2.0-only
SUMMARY = "DRM driver for LVDS and eDP notebook panels"
DESCRIPTION = "Drives the AUO B156XW01, B156XW03 and CPT CLAA156WA01A on LVDS, and the AUO \
B156HAN02.1 and G116HAN01.0 on eDP, with each datasheet's power sequence."
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://LICENSE;md5=b234ee4d69f5fce4486a80fdaf4a4263"

inherit module

PV := "${@bb.process.run('make -s version', cwd='${PANEL_NOTEBOOK_TOP}')[0].strip()}"
# Without this, BitBake's parse cache keeps the old version.
python () {
    bb.parse.mark_dependency(d, d.expand("${PANEL_NOTEBOOK_TOP}/dkms.conf"))
}

FILESEXTRAPATHS:prepend := "${PANEL_NOTEBOOK_TOP}:"
SRC_URI = " \
    file://Kbuild;subdir=${BPN} \
    file://LICENSE;subdir=${BPN} \
    file://Makefile;subdir=${BPN} \
    file://dkms.conf;subdir=${BPN} \
    file://drivers;subdir=${BPN} \
"

# Scarthgap and older unpack into WORKDIR itself.
S = "${@d.getVar('UNPACKDIR') or d.getVar('WORKDIR')}/${BPN}"

RPROVIDES:${PN} += "kernel-module-panel-notebook"

# The kernel gets no options if only an image's recipe asks for this package. The build stops
# without the essential ones, but would go on without the rest.
python panel_notebook_check_kernel() {
    import re

    def options(path):
        with open(d.expand(path)) as file:
            return set(re.findall(r"(?m)^(CONFIG_\w+)=[ym]$", file.read()))

    if not bb.utils.to_boolean(d.getVar("PANEL_NOTEBOOK_KERNEL_OPTIONS"), True):
        return
    missing = options("${PANEL_NOTEBOOK_CFG}") - options("${STAGING_KERNEL_BUILDDIR}/.config")
    if missing:
        bb.warn('The kernel lacks %s. For linux-yocto, set PANEL_NOTEBOOK_KERNEL_OPTIONS = "1" in '
                'local.conf. For another kernel, add %s to its configuration.'
                % (" ".join(sorted(missing)), d.getVar("PANEL_NOTEBOOK_CFG")))
}
PANEL_NOTEBOOK_CFG := "${@os.path.normpath('${THISDIR}/../linux/files/panel-notebook.cfg')}"
panel_notebook_check_kernel[vardepsexclude] = "PANEL_NOTEBOOK_CFG"
do_compile[prefuncs] += "panel_notebook_check_kernel"
