################################################################################
#
# panel-notebook
#
################################################################################

# The checkout that holds this tree.
PANEL_NOTEBOOK_SITE = $(abspath $(BR2_EXTERNAL_PANEL_NOTEBOOK_PATH)/../../..)
PANEL_NOTEBOOK_SITE_METHOD = local
PANEL_NOTEBOOK_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude=/build --exclude='*.o' --exclude='*.ko'
PANEL_NOTEBOOK_LICENSE = GPL-2.0
PANEL_NOTEBOOK_LICENSE_FILES = LICENSE

# The DRM helpers have no prompt. DRM_PANEL_EDP selects them, and binds to none of our panels.
define PANEL_NOTEBOOK_LINUX_CONFIG_FIXUPS
	$(call KCONFIG_ENABLE_OPT,CONFIG_DRM)
	$(call KCONFIG_ENABLE_OPT,CONFIG_OF)
	$(call KCONFIG_ENABLE_OPT,CONFIG_BACKLIGHT_CLASS_DEVICE)
	$(call KCONFIG_ENABLE_OPT,CONFIG_REGULATOR)
	$(call KCONFIG_ENABLE_OPT,CONFIG_GPIOLIB)
	$(call KCONFIG_ENABLE_OPT,CONFIG_PWM)
	$(call KCONFIG_ENABLE_OPT,CONFIG_HIGH_RES_TIMERS)
	$(call KCONFIG_ENABLE_OPT,CONFIG_PM)
	$(call KCONFIG_ENABLE_OPT,CONFIG_DRM_PANEL_EDP)
endef

$(eval $(kernel-module))
$(eval $(generic-package))
