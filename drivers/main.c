// SPDX-License-Identifier: GPL-2.0
/* DRM panel driver for AUO and CPT notebook panels: probe and the DRM side. */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/property.h>

#include <drm/drm_connector.h>
#include <drm/drm_probe_helper.h>

#include <video/display_timing.h>

#include "panel.h"

static struct dentry *nb_debugfs_root;

static int nb_get_modes(struct drm_panel *panel, struct drm_connector *connector)
{
	struct drm_display_info *info = &connector->display_info;
	struct nb_panel *nb = to_nb_panel(panel);
	int count, ret;

	ret = nb_hold_module_for(nb, connector->dev);
	if (ret)
		return ret;

	count = nb_get_edid_modes(nb, connector);

	/* These come after the EDID, which resets display_info. */
	count += drm_connector_helper_get_modes_fixed(connector, &nb->mode);
	info->bpc = nb->model->bpc;
	info->bus_flags = nb->model->bus_flags;
	/* For display drivers that never call get_orientation. */
	drm_connector_set_panel_orientation(connector, nb->orientation);
	ret = drm_display_info_set_bus_formats(info, &nb->bus_format, 1);

	return ret ?: count;
}

static int nb_get_timings(struct drm_panel *panel, unsigned int num_timings,
			  struct display_timing timings[])
{
	struct nb_panel *nb = to_nb_panel(panel);

	if (timings && num_timings)
		nb_timing_to_ranges(&nb->timing,
				    nb->timing_is_the_boards ? NULL : &nb->model->limits, timings);

	return 1;
}

static enum drm_panel_orientation nb_get_orientation(struct drm_panel *panel)
{
	struct nb_panel *nb = to_nb_panel(panel);

	nb_hold_module_until_connector(nb);

	return nb->orientation;
}

static const struct drm_panel_funcs nb_panel_funcs = {
	.prepare = nb_prepare,
	.enable = nb_enable,
	.disable = nb_disable,
	.unprepare = nb_unprepare,
	.get_modes = nb_get_modes,
	.get_timings = nb_get_timings,
	.get_orientation = nb_get_orientation,
};

static void nb_release(void *data)
{
	struct nb_panel *nb = data;

	debugfs_remove(nb->debugfs);
	nb_sequence_stop(nb);
	nb_drop_early_hold(nb);
}

/* @aux is NULL on the platform bus. */
int nb_probe(struct device *dev, struct drm_dp_aux *aux)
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

	nb->dev = dev;
	nb->model = model;
	nb->aux = aux;
	dev_set_drvdata(dev, nb);

	ret = nb_description_parse(nb);
	if (ret)
		return ret;

	ret = nb_wiring_get(nb);
	if (ret)
		return ret;

	/*
	 * Nothing above has switched a pin, and nothing defers from here on.
	 * Even if this fails, nb_release() must undo it.
	 */
	ret = nb_sequence_start(nb);

	nb->debugfs = debugfs_create_dir(dev_name(dev), nb_debugfs_root);
	debugfs_create_devm_seqfile(dev, "status", nb->debugfs, nb_status_show);

	ret = devm_add_action_or_reset(dev, nb_release, nb) ?: ret;
	if (ret)
		return ret;

	ret = nb_backlight_register(nb);
	if (ret)
		return ret;

	return devm_drm_panel_add(dev, &nb->base);
}

const struct dev_pm_ops nb_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(nb_suspend, nb_resume)
};

static int nb_platform_probe(struct platform_device *pdev)
{
	return nb_probe(&pdev->dev, NULL);
}

static void nb_platform_shutdown(struct platform_device *pdev)
{
	nb_shutdown(&pdev->dev);
}

static struct platform_driver nb_platform_driver = {
	.driver = {
		.name = "panel-notebook",
		.of_match_table = nb_of_match,
		.pm = pm_sleep_ptr(&nb_pm_ops),
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
		/* The panel bridge would be left with a dangling pointer. */
		.suppress_bind_attrs = true,
	},
	.probe = nb_platform_probe,
	.shutdown = nb_platform_shutdown,
};

static int __init nb_init(void)
{
	int ret;

	nb_debugfs_root = debugfs_create_dir("panel-notebook", NULL);

	ret = platform_driver_register(&nb_platform_driver);
	if (ret)
		goto err_debugfs;

	ret = nb_aux_driver_register();
	if (ret)
		goto err_platform;

	return 0;

err_platform:
	platform_driver_unregister(&nb_platform_driver);
err_debugfs:
	debugfs_remove(nb_debugfs_root);
	return ret;
}
module_init(nb_init);

static void __exit nb_exit(void)
{
	nb_aux_driver_unregister();
	platform_driver_unregister(&nb_platform_driver);
	debugfs_remove(nb_debugfs_root);
}
module_exit(nb_exit);

MODULE_DESCRIPTION("DRM panel driver for notebook panels");
MODULE_VERSION(NB_VERSION);
MODULE_LICENSE("GPL");
