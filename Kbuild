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

panel-notebook-y := $(addprefix drivers/, \
	backlight.o cmdline.o delay.o description.o dimmer.o duty.o halt.o hpd.o \
	identity.o ignored.o lifetime.o light.o line.o main.o mode.o model.o \
	overrun.o panel.o pins.o pins-adopt.o pins-wiring.o power.o rail.o \
	sequence.o sleep.o status.o takeover.o)

ccflags-y := $(nb-features)

ifneq ($(nb-dp-aux),)
panel-notebook-y += drivers/dp-aux.o drivers/dp-aux-bus.o
ccflags-y += -DNB_HAS_DP_AUX
endif

CFLAGS_drivers/main.o := -DNB_VERSION='"$(nb-version)"'
