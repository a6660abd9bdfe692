# SPDX-License-Identifier: GPL-2.0

include $(src)/drivers/features.mk

obj-m := panel-notebook.o

panel-notebook-y := $(addprefix drivers/, \
	backlight.o delay.o description.o dimmer.o edid.o lifetime.o light.o \
	main.o mode.o model.o pin.o power.o rail.o sequence.o status.o wiring.o)

ccflags-y := $(nb-features)

ifneq ($(nb-dp-aux),)
panel-notebook-y += drivers/dp-aux.o drivers/dp-aux-bus.o
ccflags-y += -DNB_HAS_DP_AUX
endif

# The version stands in dkms.conf alone.
nb-version := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)".*/\1/p' $(src)/dkms.conf)
CFLAGS_drivers/main.o := -DNB_VERSION='"$(nb-version)"'
