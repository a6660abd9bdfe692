// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's video= option. The core makes up a mode for it if the connector
 * has none that fits, and a panel has no callback with which to refuse that.
 */

#include <linux/device.h>

#include <drm/drm_modes.h>

#include "description.h"

/* The same test as drm_helper_probe_add_cmdline_mode()'s. */
static bool nb_cmdline_names_a_probed_mode(struct drm_connector *connector)
{
	const struct drm_cmdline_mode *wanted = &connector->cmdline_mode;
	struct drm_display_mode *mode;

	list_for_each_entry(mode, &connector->probed_modes, head)
		if (mode->hdisplay == wanted->xres && mode->vdisplay == wanted->yres &&
		    (!wanted->refresh_specified || drm_mode_vrefresh(mode) == wanted->refresh))
			return true;

	return false;
}

/* Warn if the panel cannot take the mode. @connector has all of the panel's own. */
void nb_cmdline_check(struct device *dev, const struct nb_model *model,
		      struct drm_connector *connector)
{
	struct drm_display_mode *mode;
	struct nb_timing_fault fault;
	struct nb_timing timing;

	if (!connector->cmdline_mode.specified || nb_cmdline_names_a_probed_mode(connector))
		return;

	mode = drm_mode_create_from_cmdline_mode(connector->dev, &connector->cmdline_mode);
	if (!mode)
		return;

	nb_timing_from_mode(&timing, mode);

	/* drm_gtf_mode() halves the lines, but loses the mode's flag. */
	if (connector->cmdline_mode.interlace)
		dev_warn(dev, "video=: allowed only progressive\n");
	else if (nb_is_class(model))
		dev_warn(dev, "video=: is none of the panel's own modes\n");
	else if (!nb_timing_is_legal(model, &timing, &fault))
		dev_warn(dev, "video=: %s is %llu, allowed %u to %u\n", fault.what, fault.found,
			 fault.allowed.min, fault.allowed.max);

	drm_mode_destroy(connector->dev, mode);
}
