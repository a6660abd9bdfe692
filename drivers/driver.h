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

/* backlight-device.c */

/**
 * struct nb_backlight - the backlight class device
 * @seq: what it sets the brightness of
 * @device: NULL until it is registered, and if the driver runs no backlight
 * @register_work: registers it after probe
 */
struct nb_backlight {
	struct nb_sequence *seq;
	struct backlight_device *device;
	struct work_struct register_work;
};

int nb_backlight_add(struct nb_backlight *backlight, struct nb_sequence *seq);
void nb_backlight_remove(struct nb_backlight *backlight);

/* debugfs.c */

void nb_debugfs_create_root(void);
void nb_debugfs_remove_root(void);
int nb_debugfs_register(struct nb_sequence *seq);

/* lifetime.c */

void nb_lifetime_hold_early(atomic_t *early_hold);
void nb_lifetime_drop_early_hold(atomic_t *early_hold);
int nb_lifetime_hold_for(atomic_t *early_hold, struct drm_device *drm);
void nb_lifetime_exit(void);

#endif
