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

/* The brightness and its range are final, and nothing else can change them yet. */
static int nb_backlight_register(struct nb_backlight *backlight)
{
	struct nb_sequence *seq = backlight->seq;
	const struct nb_outputs *hw = &seq->hw;
	bool dims_over_aux = hw->aux_backlight.aux && hw->max_brightness > 1;
	struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.scale = dims_over_aux ? BACKLIGHT_SCALE_UNKNOWN : BACKLIGHT_SCALE_NON_LINEAR,
		.max_brightness = hw->max_brightness,
		.brightness = hw->brightness,
	};
	struct backlight_device *bd;

	if (seq->desc->external_backlight || !nb_backlight_switches(hw))
		return 0;

	/* The first name is the one that DRM's own helper gives such a backlight. */
	bd = backlight_device_register(dims_over_aux ? "dp_aux_backlight" : dev_name(seq->dev),
				       seq->dev, seq, &nb_backlight_ops, &props);
	if (IS_ERR(bd))
		return dev_err_probe(seq->dev, PTR_ERR(bd), "cannot get a backlight device\n");
	backlight->device = bd;

	return 0;
}

static void nb_backlight_register_work(struct work_struct *work)
{
	nb_backlight_register(container_of(work, struct nb_backlight, register_work));
}

/*
 * Called during probe. If the sink has not yet said whether it dims itself, the
 * device's name and range are unknown, so it is registered when the sink has.
 */
int nb_backlight_add(struct nb_backlight *backlight, struct nb_sequence *seq)
{
	backlight->seq = seq;
	if (!seq->hw.aux_backlight_unknown)
		return nb_backlight_register(backlight);

	INIT_WORK(&backlight->register_work, nb_backlight_register_work);
	seq->aux_backlight_work = &backlight->register_work;

	return 0;
}

/* Call it after nb_sequence_remove(), which ends all reads of the sink. */
void nb_backlight_remove(struct nb_backlight *backlight)
{
	if (backlight->seq && backlight->seq->aux_backlight_work)
		cancel_work_sync(&backlight->register_work);
	backlight_device_unregister(backlight->device);
}
