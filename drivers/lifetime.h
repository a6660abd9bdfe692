/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_LIFETIME_H
#define PANEL_NOTEBOOK_LIFETIME_H

#include <linux/atomic.h>

struct drm_device;

/**
 * struct nb_lifetime - a panel's hold on the module
 * @early_hold: 1 while it holds a reference for a display driver that has
 *	attached, but whose DRM device is not known yet; needs no lock
 */
struct nb_lifetime {
	atomic_t early_hold;
};

void nb_lifetime_hold_early(struct nb_lifetime *lifetime);
void nb_lifetime_drop_early_hold(struct nb_lifetime *lifetime);
int nb_lifetime_hold_for(struct nb_lifetime *lifetime, struct drm_device *drm);

#endif
