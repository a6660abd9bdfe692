# SPDX-License-Identifier: GPL-2.0-only
SUMMARY = "DRM driver for AUO and CPT notebook panels"
DESCRIPTION = "Drives the AUO B156XW01, B156XW03 and CPT CLAA156WA01A on LVDS, and the AUO \
B156HAN02.1 and G116HAN01.0 on eDP, with each datasheet's power sequence."
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://LICENSE;md5=b234ee4d69f5fce4486a80fdaf4a4263"

inherit module

PV := "${@bb.process.run('make -s version', cwd='${PANEL_NOTEBOOK_TOP}')[0].strip()}"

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
