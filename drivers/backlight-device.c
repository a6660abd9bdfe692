// SPDX-License-Identifier: GPL-2.0
/* The backlight class device, for a backlight that the driver runs itself. */

#include <linux/backlight.h>

#include "compat.h"
#include "driver.h"

static int nb_backlight_update_status(struct backlight_device *bd)
{
	/*
	 * backlight_get_brightness() does not serve: it is 0 while an fbdev has set
	 * BL_CORE_FBBLANK, and a later modeset would never clear that flag.
	 */
	bool on = bd->props.power == BACKLIGHT_POWER_ON;

	return nb_sequence_set_brightness(bl_get_data(bd), on ? bd->props.brightness : 0);
}

static const struct backlight_ops nb_backlight_ops = {
	.update_status = nb_backlight_update_status,
};

/* Called during probe, when nothing else can change the brightness. */
int nb_backlight_register(struct nb_sequence *seq)
{
	struct device *dev = seq->dev;
	struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.scale = BACKLIGHT_SCALE_NON_LINEAR,
		.max_brightness = seq->hw.pwm.device ? NB_MAX_BRIGHTNESS : 1,
		.brightness = seq->hw.brightness,
	};
	struct backlight_device *bd;

	if (seq->desc->external_backlight || !nb_backlight_switches(&seq->hw))
		return 0;

	bd = devm_backlight_device_register(dev, dev_name(dev), dev, seq, &nb_backlight_ops,
					    &props);
	if (IS_ERR(bd))
		return dev_err_probe(dev, PTR_ERR(bd), "cannot get a backlight device\n");

	return 0;
}
