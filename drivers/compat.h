/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The driver is written for the newest kernel; this gives older ones its API.
 * Stable kernels backport freely, so features.mk defines each NB_HAS_* by
 * looking at the kernel's headers and configuration, not at its version.
 */
#ifndef PANEL_NOTEBOOK_COMPAT_H
#define PANEL_NOTEBOOK_COMPAT_H

#include <linux/backlight.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/media-bus-format.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/pwm.h>
#include <linux/regulator/consumer.h>

#include <drm/display/drm_dp_helper.h>
#include <drm/drm_edid.h>
#include <drm/drm_of.h>
#include <drm/drm_panel.h>

#ifndef BACKLIGHT_POWER_ON
#define BACKLIGHT_POWER_ON FB_BLANK_UNBLANK
#endif

#ifndef MEDIA_BUS_FMT_BGR666_1X18
#define MEDIA_BUS_FMT_RGB565_1X24_CPADHI	0x1022
#define MEDIA_BUS_FMT_BGR666_1X18		0x1023
#define MEDIA_BUS_FMT_BGR666_1X24_CPADHI	0x1024
#endif

#ifndef NB_HAS_pwm_apply_might_sleep
#define pwm_apply_might_sleep pwm_apply_state
#endif

#ifndef NB_HAS_pwm_get_state_hw
static inline int pwm_get_state_hw(struct pwm_device *pwm, struct pwm_state *state)
{
	if (!pwm->chip->ops->get_state)
		return -EOPNOTSUPP;

#ifdef NB_HAS_get_state_result
	return pwm->chip->ops->get_state(pwm->chip, pwm, state);
#else
	/* A failure leaves @state alone. */
	pwm->chip->ops->get_state(pwm->chip, pwm, state);

	return 0;
#endif
}
#endif

#ifndef NB_HAS_gpiod_set_value_cansleep_result
static inline int nb_compat_gpiod_set(struct gpio_desc *gpio, int value)
{
	gpiod_set_value_cansleep(gpio, value);

	return 0;
}

#define gpiod_set_value_cansleep nb_compat_gpiod_set
#endif

#ifndef NB_HAS_need_luminance
static inline int nb_compat_edp_backlight_init(struct drm_dp_aux *aux,
					       struct drm_edp_backlight_info *bl, u32 max_luminance,
					       u16 pwm_hz, const u8 *caps, u32 *level, u8 *mode,
					       bool need_luminance)
{
	u16 narrow_level = 0;
	int ret = drm_edp_backlight_init(aux, bl, pwm_hz, caps, &narrow_level, mode);

	*level = narrow_level;

	return ret;
}

#define drm_edp_backlight_init nb_compat_edp_backlight_init
#endif

#ifndef NB_HAS_gpio_device_find_by_fwnode
static inline int nb_compat_match_chip(struct gpio_chip *chip, void *fwnode)
{
	return chip->fwnode == fwnode || (chip->parent && dev_fwnode(chip->parent) == fwnode);
}

static inline struct gpio_device *gpio_device_find_by_fwnode(struct fwnode_handle *fwnode)
{
	struct gpio_chip *chip = gpiochip_find(fwnode, nb_compat_match_chip);

	return chip ? chip->gpiodev : NULL;
}

/* gpiochip_find() takes no reference. */
#define gpio_device_put(gdev) ((void)(gdev))
#endif

#ifndef NB_HAS_devm_of_regulator_get_optional
static inline void nb_compat_regulator_put(void *regulator)
{
	regulator_put(regulator);
}

/* These kernels look a supply up only for a device, so ask as the one that @node has. */
static inline struct regulator *devm_of_regulator_get_optional(struct device *dev,
							       struct device_node *node,
							       const char *id)
{
	struct platform_device *consumer = of_find_device_by_node(node);
	struct regulator *regulator;
	int ret;

	if (!consumer)
		return ERR_PTR(-ENODEV);

	regulator = regulator_get_optional(&consumer->dev, id);
	put_device(&consumer->dev);
	if (IS_ERR(regulator))
		return regulator;

	ret = devm_add_action_or_reset(dev, nb_compat_regulator_put, regulator);

	return ret ? ERR_PTR(ret) : regulator;
}
#endif

#ifndef NB_HAS_drm_of_get_panel_orientation
#define drm_of_get_panel_orientation of_drm_get_panel_orientation
#endif

#ifndef NB_HAS_drm_dp_dpcd_set_powered
static inline void drm_dp_dpcd_set_powered(struct drm_dp_aux *aux, bool powered)
{
}
#endif

#ifndef devm_drm_panel_alloc
static inline void *nb_compat_panel_alloc(struct device *dev, size_t size, size_t offset,
					  const struct drm_panel_funcs *funcs, int connector)
{
	void *container = devm_kzalloc(dev, size, GFP_KERNEL);

	if (!container)
		return ERR_PTR(-ENOMEM);
	drm_panel_init(container + offset, dev, funcs, connector);

	return container;
}

#define devm_drm_panel_alloc(dev, type, member, funcs, connector) \
	nb_compat_panel_alloc(dev, sizeof(type), offsetof(type, member), funcs, connector)
#endif

#ifndef NB_HAS_devm_drm_panel_add
static inline void nb_compat_panel_remove(void *panel)
{
	drm_panel_remove(panel);
}

static inline int devm_drm_panel_add(struct device *dev, struct drm_panel *panel)
{
	drm_panel_add(panel);

	return devm_add_action_or_reset(dev, nb_compat_panel_remove, panel);
}
#endif

#ifndef NB_HAS_drm_edid_connector_add_modes
/* drm_edid_connector_update() has added them. */
static inline int drm_edid_connector_add_modes(struct drm_connector *connector)
{
	return 0;
}
#endif

#endif
