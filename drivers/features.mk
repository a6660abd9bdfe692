# SPDX-License-Identifier: GPL-2.0
# What the kernel has, for compat.h. Included by Kbuild.

# $(call nb-probe,SYMBOL,HEADER) defines NB_HAS_SYMBOL if HEADER names it.
nb-probe = $(shell grep -qsw $(1) $(srctree)/include/$(2) && echo -DNB_HAS_$(1))
# The same, for a function that has come to return an error.
nb-probe-result = $(shell grep -qs '^int $(1)' $(srctree)/include/$(2) && echo -DNB_HAS_$(1)_result)

nb-features := \
	$(call nb-probe,devm_drm_panel_add,drm/drm_panel.h) \
	$(call nb-probe,devm_of_regulator_get_optional,linux/regulator/consumer.h) \
	$(call nb-probe,drm_dp_dpcd_set_powered,drm/display/drm_dp_helper.h) \
	$(call nb-probe,drm_edid_connector_add_modes,drm/drm_edid.h) \
	$(call nb-probe,drm_of_get_panel_orientation,drm/drm_of.h) \
	$(call nb-probe,gpio_device_find_by_fwnode,linux/gpio/driver.h) \
	$(call nb-probe,need_luminance,drm/display/drm_dp_helper.h) \
	$(call nb-probe,pwm_apply_might_sleep,linux/pwm.h) \
	$(call nb-probe,pwm_get_state_hw,linux/pwm.h) \
	$(shell grep -qs 'int ..get_state' $(srctree)/include/linux/pwm.h && echo -DNB_HAS_get_state_result) \
	$(call nb-probe-result,gpiod_set_value_cansleep,linux/gpio/consumer.h)

# The AUX bus has had two names, and is of no use without the DP helpers.
nb-dp-aux := $(and $(CONFIG_DRM_DISPLAY_DP_HELPER),$(CONFIG_DRM_DISPLAY_DP_AUX_BUS)$(CONFIG_DRM_DP_AUX_BUS))
nb-features += $(if $(nb-dp-aux),-DNB_HAS_DP_AUX)

# In a kernel tree, Kconfig sees to these. "make clean" reads no configuration.
ifneq ($(and $(KBUILD_EXTMOD),$(CONFIG_MODULES)),)
ifneq ($(shell [ $$(($(VERSION) * 1000 + $(PATCHLEVEL))) -ge 6001 ] && echo ok),ok)
$(error panel-notebook needs Linux 6.1 or later, and this is $(VERSION).$(PATCHLEVEL))
endif

# A PC's kernel has no device tree, but is where many first try the build.
nb-needed := DRM DRM_PANEL DRM_KMS_HELPER BACKLIGHT_CLASS_DEVICE REGULATOR $(if $(CONFIG_X86),,OF)
nb-missing := $(strip $(foreach option,$(nb-needed),$(if $(CONFIG_$(option)),,CONFIG_$(option))))
ifneq ($(nb-missing),)
$(error panel-notebook needs a kernel with $(nb-missing))
endif
endif
