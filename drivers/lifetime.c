// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping the module loaded while a display driver points at a panel.
 *
 * The panel bridge holds no reference to the module, and tells a panel of
 * neither attach nor detach, so a modeset after rmmod would oops. A panel has
 * only two signs of use. get_orientation comes at attach, and takes an early
 * hold. get_modes comes later with the DRM device, and trades that hold for one
 * that ends when the device does.
 */

#include <linux/module.h>
#include <linux/xarray.h>

#include <drm/drm_managed.h>

#include "driver.h"

/* The DRM devices that hold a reference. Global, as one may outlive its panel. */
static DEFINE_XARRAY(nb_users);

void nb_lifetime_hold_early(struct nb_lifetime *lifetime)
{
	/* Nothing holds the module for our caller, so rmmod may already have begun. */
	if (try_module_get(THIS_MODULE) && atomic_xchg(&lifetime->early_hold, 1))
		module_put(THIS_MODULE);
}

void nb_lifetime_drop_early_hold(struct nb_lifetime *lifetime)
{
	if (atomic_xchg(&lifetime->early_hold, 0))
		module_put(THIS_MODULE);
}

static void nb_lifetime_drop_user(struct drm_device *drm, void *data)
{
	xa_erase(&nb_users, (unsigned long)drm);
	module_put(THIS_MODULE);
}

int nb_lifetime_hold_for(struct nb_lifetime *lifetime, struct drm_device *drm)
{
	void *known = xa_store(&nb_users, (unsigned long)drm, drm, GFP_KERNEL);
	int ret;

	if (xa_is_err(known))
		return xa_err(known);

	if (!known) {
		if (!try_module_get(THIS_MODULE)) {
			xa_erase(&nb_users, (unsigned long)drm);
			return -ENODEV;
		}

		ret = drmm_add_action_or_reset(drm, nb_lifetime_drop_user, NULL);
		if (ret)
			return ret;
	}

	nb_lifetime_drop_early_hold(lifetime);

	return 0;
}
