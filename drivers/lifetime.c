// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping the module loaded while a display driver points at a panel.
 *
 * The panel bridge holds no reference to the module, so a modeset after rmmod
 * would oops. It tells a panel of neither attach nor detach, but two calls show
 * that the panel is in use. get_orientation comes at attach, and takes an early
 * reference. get_modes comes later with the DRM device, and swaps that reference
 * for one that lasts as long as the device.
 */

#include <linux/module.h>
#include <linux/rcupdate.h>
#include <linux/xarray.h>

#include <drm/drm_managed.h>

#include "driver.h"

/* The DRM devices that hold a reference. Global, as one may outlive its panel. */
static DEFINE_XARRAY(nb_users);

void nb_lifetime_hold_early(atomic_t *early_hold)
{
	/* Nothing holds the module for our caller, so rmmod may already have begun. */
	if (try_module_get(THIS_MODULE) && atomic_xchg(early_hold, 1))
		module_put(THIS_MODULE);
}

void nb_lifetime_drop_early_hold(atomic_t *early_hold)
{
	if (atomic_xchg(early_hold, 0))
		module_put(THIS_MODULE);
}

static void nb_lifetime_drop_user(struct drm_device *drm, void *data)
{
	xa_erase(&nb_users, (unsigned long)drm);
	module_put(THIS_MODULE);
}

int nb_lifetime_hold_for(atomic_t *early_hold, struct drm_device *drm)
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

	nb_lifetime_drop_early_hold(early_hold);

	return 0;
}

/*
 * The task that dropped the last reference did so from this module's code, and
 * may have been preempted before it returned. It does not sleep on the way out,
 * so it has left by the end of a grace period of RCU tasks. A preemptible kernel
 * without CONFIG_TASKS_RCU has no such wait, and keeps that narrow race.
 */
void nb_lifetime_exit(void)
{
	synchronize_rcu_tasks();
}
