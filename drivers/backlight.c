// SPDX-License-Identifier: GPL-2.0
/* The backlight class device, for a backlight that the driver runs itself. */

#include <linux/backlight.h>

#include "panel.h"

static int nb_backlight_update_status(struct backlight_device *bd)
{
	/*
	 * Not backlight_get_brightness(): blanking is the state machine's. An
	 * fbdev sets BL_CORE_FBBLANK, and a modeset would never clear it.
	 */
	bool on = bd->props.power == BACKLIGHT_POWER_ON;

	return nb_set_level(bl_get_data(bd), on ? bd->props.brightness : 0);
}

static const struct backlight_ops nb_backlight_ops = {
	.update_status = nb_backlight_update_status,
};

int nb_backlight_register(struct nb_panel *nb)
{
	struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.scale = BACKLIGHT_SCALE_NON_LINEAR,
		.max_brightness = nb->dimmer.pwm ? NB_MAX_LEVEL : 1,
		.brightness = nb->level,
	};
	struct backlight_device *bd;

	if (nb->external || !(nb->wired & NB_LIGHT_PINS))
		return 0;

	bd = devm_backlight_device_register(nb->dev, dev_name(nb->dev), nb->dev, nb,
					    &nb_backlight_ops, &props);
	if (IS_ERR(bd))
		return nb_cannot_get(nb, PTR_ERR(bd), "a backlight device");

	return 0;
}
