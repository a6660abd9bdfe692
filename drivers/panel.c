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
	struct nb_panel_desc desc;
	struct nb_sequence seq;
	struct nb_backlight backlight;
	atomic_t early_hold;	/* see lifetime.c */
};

static struct nb_panel *to_nb_panel(struct drm_panel *panel)
{
	return container_of(panel, struct nb_panel, base);
}

/* The display controller may resume before the panel, so each call first takes the outputs over. */
static struct nb_sequence *nb_panel_begin(struct drm_panel *panel, const char *call)
{
	struct nb_sequence *seq = &to_nb_panel(panel)->seq;

	dev_dbg(panel->dev, "call %s\n", call);
	nb_sequence_take_over(seq);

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
	struct nb_panel *nb = to_nb_panel(panel);
	int ret;

	ret = nb_lifetime_hold_for(&nb->early_hold, connector->dev);
	if (ret)
		return ret;

	ret = nb_sequence_get_modes(nb_panel_begin(panel, "get_modes"), connector);

	/* For display drivers that never call get_orientation. */
	drm_connector_set_panel_orientation(connector, nb->desc.orientation);

	/*
	 * Claim a mode even if there is none. For 0 or an error the probe helper adds
	 * its own up to 1024x768, whose video would reach an unpowered panel, and a
	 * panel has no callback with which to refuse them.
	 */
	return ret ?: 1;
}

static int nb_panel_get_timings(struct drm_panel *panel, unsigned int num_timings,
				struct display_timing timings[])
{
	struct nb_panel *nb = to_nb_panel(panel);
	bool has_mode;

	mutex_lock(&nb->seq.lock);
	has_mode = nb->desc.mode.hdisplay;
	if (has_mode && timings && num_timings)
		nb_mode_to_display_timing(&nb->desc, timings);
	mutex_unlock(&nb->seq.lock);

	return has_mode;
}

static enum drm_panel_orientation nb_panel_get_orientation(struct drm_panel *panel)
{
	struct nb_panel *nb = to_nb_panel(panel);

	nb_lifetime_hold_early(&nb->early_hold);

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

	nb_sequence_remove(&nb->seq);
	nb_backlight_remove(&nb->backlight);
	nb_lifetime_drop_early_hold(&nb->early_hold);
}

/* @aux is NULL on the platform bus. */
int nb_panel_probe(struct device *dev, struct drm_dp_aux *aux)
{
	const struct nb_panel_desc *entry = device_get_match_data(dev);
	struct nb_panel *nb;
	int ret;

	if (!entry)
		return -ENODEV;

	nb = devm_drm_panel_alloc(dev, struct nb_panel, base, &nb_panel_funcs,
				  entry->connector_type);
	if (IS_ERR(nb))
		return PTR_ERR(nb);

	dev_set_drvdata(dev, nb);

	nb->desc = *entry;
	ret = nb_of_complete_desc(dev, &nb->desc, !!aux);
	if (ret)
		return ret;

	ret = nb_sequence_init(&nb->seq, dev, &nb->desc, aux);
	if (ret)
		return ret;

	/* Nothing above has switched an output, and nothing defers from here on. */
	ret = devm_add_action_or_reset(dev, nb_panel_release, nb);
	if (ret)
		return ret;

	nb_of_warn(dev, &nb->desc, nb_backlight_switches(&nb->seq.hw));
	nb_outputs_warn(&nb->seq.hw, &nb->desc);

	ret = nb_sequence_take_over(&nb->seq);
	if (ret)
		return ret;

	ret = nb_debugfs_register(&nb->seq);
	if (ret)
		return ret;

	if (aux)
		nb_sequence_detect_on_aux_bus(&nb->seq);

	ret = nb_backlight_add(&nb->backlight, &nb->seq);
	if (ret)
		return ret;

	return devm_drm_panel_add(dev, &nb->base);
}

void nb_panel_shutdown(struct device *dev)
{
	struct nb_panel *nb = dev_get_drvdata(dev);

	nb_sequence_shutdown(&nb->seq);
}

static int nb_panel_suspend(struct device *dev)
{
	struct nb_panel *nb = dev_get_drvdata(dev);

	nb_sequence_suspend(&nb->seq);

	return 0;
}

static int nb_panel_suspend_noirq(struct device *dev)
{
	struct nb_panel *nb = dev_get_drvdata(dev);

	nb_sequence_suspend_noirq(&nb->seq);

	return 0;
}

static int nb_panel_restore_noirq(struct device *dev)
{
	struct nb_panel *nb = dev_get_drvdata(dev);

	nb_sequence_restore_noirq(&nb->seq);

	return 0;
}

static int nb_panel_resume(struct device *dev)
{
	struct nb_panel *nb = dev_get_drvdata(dev);

	nb_sequence_resume(&nb->seq);

	return 0;
}

const struct dev_pm_ops nb_panel_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(nb_panel_suspend, nb_panel_resume)
	.suspend_noirq = pm_sleep_ptr(nb_panel_suspend_noirq),
	.freeze_noirq = pm_sleep_ptr(nb_panel_suspend_noirq),
	.restore_noirq = pm_sleep_ptr(nb_panel_restore_noirq),
};
