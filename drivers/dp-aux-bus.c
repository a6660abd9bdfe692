// SPDX-License-Identifier: GPL-2.0
/* Binding under an eDP source's aux-bus node. */

#include <linux/pm.h>

#include <drm/display/drm_dp_aux_bus.h>
#include <drm/display/drm_dp_helper.h>

#include "driver.h"

static int nb_aux_probe(struct dp_aux_ep_device *aux_ep)
{
	return nb_panel_probe(&aux_ep->dev, aux_ep->aux);
}

static void nb_aux_shutdown(struct dp_aux_ep_device *aux_ep)
{
	nb_panel_shutdown(&aux_ep->dev);
}

static struct dp_aux_ep_driver nb_aux_driver = {
	.driver = {
		.name = "panel-notebook",
		.of_match_table = nb_of_match,
		.pm = pm_sleep_ptr(&nb_panel_pm_ops),
		/*
		 * The source goes on inside our probe, and may bind the whole
		 * display there. If that loads a module, as msm may, an
		 * asynchronous probe deadlocks.
		 */
		.probe_type = PROBE_FORCE_SYNCHRONOUS,
		.suppress_bind_attrs = true,
	},
	.probe = nb_aux_probe,
	.shutdown = nb_aux_shutdown,
};

int nb_aux_driver_register(void)
{
	return dp_aux_dp_driver_register(&nb_aux_driver);
}

void nb_aux_driver_unregister(void)
{
	dp_aux_dp_driver_unregister(&nb_aux_driver);
}
