/* SPDX-License-Identifier: GPL-2.0 */
/* What each bus's driver needs of the panel. */
#ifndef PANEL_NOTEBOOK_PANEL_H
#define PANEL_NOTEBOOK_PANEL_H

#include <linux/pm.h>

struct device;
struct drm_dp_aux;

extern const struct dev_pm_ops nb_panel_pm_ops;

int nb_panel_probe(struct device *dev, struct drm_dp_aux *aux);
void nb_panel_shutdown(struct device *dev);

#endif
