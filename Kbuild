# SPDX-License-Identifier: GPL-2.0

# In a kernel tree before 6.10, $(src) is not the path to this folder.
nb-top := $(dir $(lastword $(MAKEFILE_LIST)))
include $(nb-top)drivers/features.mk
include $(nb-top)drivers/version.mk

ifdef KBUILD_EXTMOD
obj-m := panel-notebook.o
else
obj-$(CONFIG_DRM_PANEL_NOTEBOOK) += panel-notebook.o
obj-$(CONFIG_DRM_PANEL_NOTEBOOK_KUNIT_TEST) += kunit/
endif

panel-notebook-y := $(addprefix drivers/, backlight-device.o debugfs.o lifetime.o main.o panel.o)
panel-notebook-y += $(addprefix drivers/sequence/, \
	backlight.o delay.o detect.o handover.o pm.o power.o state.o)
panel-notebook-y += $(addprefix drivers/hw/, gpio.o hpd.o outputs.o pwm.o sink.o supply.o)
panel-notebook-y += $(addprefix drivers/desc/, \
	edid.o edid-timings.o modes.o of.o of-cells.o of-figures.o of-ignored.o panels.o timing.o)

ifneq ($(nb-dp-aux),)
panel-notebook-y += drivers/dp-aux-bus.o drivers/hw/dp-aux.o
endif

ccflags-y := $(nb-features)
CFLAGS_drivers/main.o := -DNB_VERSION='"$(nb-version)"'
