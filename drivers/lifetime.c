// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping the module loaded while a display driver points at a panel.
 *
 * The panel bridge holds no reference to the module, and tells a panel of
 * neither attach nor detach, so a modeset after rmmod would oops. The only
 * signs of use are get_orientation, at attach, and get_modes, which brings the
 * DRM device whose end can be awaited.
 */

#include <linux/module.h>
#include <linux/xarray.h>

#include <drm/drm_managed.h>

#include "panel.h"

/* The DRM devices that hold a reference. One may outlive its panel. */
static DEFINE_XARRAY(nb_users);

void nb_drop_early_hold(struct nb_panel *nb)
{
	if (atomic_xchg(&nb->awaits_connector, 0))
		module_put(THIS_MODULE);
}

void nb_hold_module_until_connector(struct nb_panel *nb)
{
	if (!atomic_xchg(&nb->awaits_connector, 1))
		__module_get(THIS_MODULE);
}

static void nb_drop_user(struct drm_device *drm, void *data)
{
	xa_erase(&nb_users, (unsigned long)drm);
	module_put(THIS_MODULE);
}

int nb_hold_module_for(struct nb_panel *nb, struct drm_device *drm)
{
	void *known = xa_store(&nb_users, (unsigned long)drm, drm, GFP_KERNEL);
	int ret = xa_err(known);

	if (!known) {
		__module_get(THIS_MODULE);
		ret = drmm_add_action_or_reset(drm, nb_drop_user, NULL);
	}
	if (ret)
		return ret;

	nb_drop_early_hold(nb);

	return 0;
}
