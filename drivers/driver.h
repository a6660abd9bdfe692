/* SPDX-License-Identifier: GPL-2.0 */
/* What the module's entry points need of each other. */
#ifndef PANEL_NOTEBOOK_DRIVER_H
#define PANEL_NOTEBOOK_DRIVER_H

#include <linux/atomic.h>
#include <linux/pm.h>

#include "sequence/sequence.h"

struct device;
struct drm_device;
struct drm_dp_aux;

/* panel.c */

extern const struct dev_pm_ops nb_panel_pm_ops;

int nb_panel_probe(struct device *dev, struct drm_dp_aux *aux);
void nb_panel_shutdown(struct device *dev);

/* dp-aux-bus.c */

#ifdef NB_HAS_DP_AUX
int nb_aux_driver_register(void);
void nb_aux_driver_unregister(void);
#else
static inline int nb_aux_driver_register(void)
{
	return 0;
}

static inline void nb_aux_driver_unregister(void)
{
}
#endif

/* backlight.c */

int nb_backlight_register(struct device *dev, struct nb_sequence *seq);

/* status.c */

void nb_status_create_root(void);
void nb_status_remove_root(void);
int nb_status_register(struct device *dev, struct nb_sequence *seq);

/* lifetime.c */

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
