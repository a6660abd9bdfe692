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

panel-notebook-y := $(addprefix drivers/, backlight.o lifetime.o main.o panel.o status.o)
panel-notebook-y += $(addprefix drivers/sequence/, \
	delay.o halt.o identify.o light.o overrun.o power.o sequence.o sleep.o takeover.o)
panel-notebook-y += $(addprefix drivers/connector/, \
	edid.o gpio.o hpd.o identity.o offer.o pins-adopt.o pins-wiring.o pins.o pwm.o supply.o)
panel-notebook-y += $(addprefix drivers/description/, \
	cmdline.o description.o duty.o ignored.o mode.o)
panel-notebook-y += drivers/models/model.o

ccflags-y := $(nb-features)

ifneq ($(nb-dp-aux),)
panel-notebook-y += drivers/dp-aux-bus.o drivers/connector/dp-aux.o
ccflags-y += -DNB_HAS_DP_AUX
endif

CFLAGS_drivers/main.o := -DNB_VERSION='"$(nb-version)"'
