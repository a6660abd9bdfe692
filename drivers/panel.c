// SPDX-License-Identifier: GPL-2.0
/* One panel, as DRM and the driver core see it. */

#include <linux/device.h>
#include <linux/property.h>

#include <drm/drm_connector.h>
#include <drm/drm_panel.h>

#include <video/display_timing.h>

#include "compat.h"
#include "driver.h"

struct nb_panel {
	struct drm_panel base;
	struct nb_description desc;
	struct nb_sequence seq;
	struct nb_lifetime lifetime;
	bool cmdline_checked;	/* under the DRM device's mode_config.mutex */
};

static struct nb_panel *to_nb_panel(struct drm_panel *panel)
{
	return container_of(panel, struct nb_panel, base);
}

/* The display controller may resume before the panel, and then finds the pins not learnt. */
static struct nb_sequence *nb_panel_begin(struct drm_panel *panel, const char *call)
{
	struct nb_sequence *seq = &to_nb_panel(panel)->seq;

	dev_dbg(panel->dev, "call %s\n", call);
	nb_take_over(seq);

	return seq;
}

static int nb_panel_prepare(struct drm_panel *panel)
{
	return nb_sequence_prepare(nb_panel_begin(panel, "prepare"));
}

static int nb_panel_enable(struct drm_panel *panel)
{
	return nb_sequence_enable(nb_panel_begin(panel, "enable"));
}

/*
 * Neither disable nor unprepare reports a failure: the core would keep the panel
 * marked as on, and skip the next power-up.
 */
static int nb_panel_disable(struct drm_panel *panel)
{
	nb_sequence_disable(nb_panel_begin(panel, "disable"));

	return 0;
}

static int nb_panel_unprepare(struct drm_panel *panel)
{
	nb_sequence_unprepare(nb_panel_begin(panel, "unprepare"));

	return 0;
}

static int nb_panel_get_modes(struct drm_panel *panel, struct drm_connector *connector)
{
	struct drm_display_info *info = &connector->display_info;
	struct nb_panel *nb = to_nb_panel(panel);
	const struct nb_description *desc = &nb->desc;
	int count, ret;

	ret = nb_lifetime_hold_for(&nb->lifetime, connector->dev);
	if (ret)
		return ret;

	/*
	 * The modes go first, as publishing the EDID resets display_info. For a
	 * count of 0 the core would add modes of its own, and send their video.
	 */
	count = nb_sequence_get_modes(nb_panel_begin(panel, "get_modes"), connector) ?: 1;

	if (!nb->cmdline_checked)
		nb_cmdline_check(panel->dev, desc->model, connector);
	nb->cmdline_checked = true;

	/* For display drivers that never call get_orientation. */
	drm_connector_set_panel_orientation(connector, desc->orientation);

	/*
	 * An eDP source picks its link's depth from bpc. It takes a bus format
	 * and flags, if at all, for those of its own input, as the TC358767 does.
	 */
	if (nb_is_edp(desc->model))
		return count;

	info->bus_flags = desc->bus_flags;
	ret = drm_display_info_set_bus_formats(info, &desc->bus_format, 1);
	if (ret)
		return ret;

	return count;
}

static int nb_panel_get_timings(struct drm_panel *panel, unsigned int num_timings,
				struct display_timing timings[])
{
	struct nb_sequence *seq = &to_nb_panel(panel)->seq;
	const struct nb_model *model = seq->desc->model;
	/* A board that states its own timing may be unable to make another. */
	bool is_fixed = seq->desc->timing_is_the_boards || nb_is_class(model);
	struct nb_timing timing;

	mutex_lock(&seq->lock);
	nb_timing_from_mode(&timing, &seq->offer.mode);
	mutex_unlock(&seq->lock);

	if (!timing.h.active)
		return 0;
	if (timings && num_timings)
		nb_timing_to_ranges(&timing, is_fixed ? NULL : &model->limits, timings);

	return 1;
}

static enum drm_panel_orientation nb_panel_get_orientation(struct drm_panel *panel)
{
	struct nb_panel *nb = to_nb_panel(panel);

	nb_lifetime_hold_early(&nb->lifetime);

	return nb->desc.orientation;
}

static const struct drm_panel_funcs nb_panel_funcs = {
	.prepare = nb_panel_prepare,
	.enable = nb_panel_enable,
	.disable = nb_panel_disable,
	.unprepare = nb_panel_unprepare,
	.get_modes = nb_panel_get_modes,
	.get_timings = nb_panel_get_timings,
	.get_orientation = nb_panel_get_orientation,
};

static void nb_panel_release(void *data)
{
	struct nb_panel *nb = data;

	nb_halt_for_removal(&nb->seq);
	nb_lifetime_drop_early_hold(&nb->lifetime);
}

static int nb_panel_add_backlight(struct nb_panel *nb, struct device *dev)
{
	if (!nb->desc.may_dim_over_aux || !nb_sequence_dim_over_aux(&nb->seq, &nb->base))
		return nb_backlight_register(dev, &nb->seq);

	/* devres releases in reverse, and the light must go out while its device is there. */
	devm_remove_action(dev, nb_panel_release, nb);

	return devm_add_action_or_reset(dev, nb_panel_release, nb);
}

/* @aux is NULL on the platform bus. */
int nb_panel_probe(struct device *dev, struct drm_dp_aux *aux)
{
	const struct nb_model *model = device_get_match_data(dev);
	struct nb_panel *nb;
	int ret;

	if (!model)
		return -ENODEV;

	nb = devm_drm_panel_alloc(dev, struct nb_panel, base, &nb_panel_funcs,
				  model->connector_type);
	if (IS_ERR(nb))
		return PTR_ERR(nb);

	dev_set_drvdata(dev, nb);

	ret = nb_description_parse(&nb->desc, dev, model, !!aux);
	if (ret)
		return ret;

	ret = nb_sequence_init(&nb->seq, dev, &nb->desc, aux);
	if (ret)
		return ret;

	/* Nothing above has switched a pin, and nothing defers from here on. */
	ret = devm_add_action_or_reset(dev, nb_panel_release, nb);
	if (ret)
		return ret;

	nb_description_warn(&nb->desc, dev, nb_pins_can_switch_light(&nb->seq.pins));
	nb_pins_warn(&nb->seq.pins, model);

	ret = nb_take_over(&nb->seq);
	if (ret)
		return ret;

	ret = nb_status_register(dev, &nb->seq);
	if (ret)
		return ret;

	if (aux)
		nb_sequence_meet_source(&nb->seq);

	ret = nb_panel_add_backlight(nb, dev);
	if (ret)
		return ret;

	return devm_drm_panel_add(dev, &nb->base);
}

void nb_panel_shutdown(struct device *dev)
{
	struct nb_panel *nb = dev_get_drvdata(dev);

	nb_halt_for_shutdown(&nb->seq);
}

static int nb_panel_suspend(struct device *dev)
{
	struct nb_panel *nb = dev_get_drvdata(dev);

	nb_halt_for_suspend(&nb->seq);

	return 0;
}

static int nb_panel_suspend_noirq(struct device *dev)
{
	struct nb_panel *nb = dev_get_drvdata(dev);

	nb_halt_note_sleep(&nb->seq);

	return 0;
}

static int nb_panel_restore_noirq(struct device *dev)
{
	struct nb_panel *nb = dev_get_drvdata(dev);

	nb_halt_note_restore(&nb->seq);

	return 0;
}

static int nb_panel_resume(struct device *dev)
{
	struct nb_panel *nb = dev_get_drvdata(dev);

	nb_resume(&nb->seq);

	return 0;
}

const struct dev_pm_ops nb_panel_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(nb_panel_suspend, nb_panel_resume)
	.suspend_noirq = pm_sleep_ptr(nb_panel_suspend_noirq),
	.freeze_noirq = pm_sleep_ptr(nb_panel_suspend_noirq),
	.restore_noirq = pm_sleep_ptr(nb_panel_restore_noirq),
};
