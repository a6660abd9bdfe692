/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_DP_AUX_H
#define PANEL_NOTEBOOK_DP_AUX_H

#include <linux/types.h>

struct device;
struct drm_dp_aux;

/* Each takes a NULL channel, which is what a panel on the platform bus has. */
#ifdef NB_HAS_DP_AUX
void nb_aux_set_powered(struct drm_dp_aux *aux, bool powered);
int nb_aux_check_link(struct drm_dp_aux *aux, struct device *dev, u32 needed_kbps);
#else
static inline void nb_aux_set_powered(struct drm_dp_aux *aux, bool powered)
{
}

static inline int nb_aux_check_link(struct drm_dp_aux *aux, struct device *dev, u32 needed_kbps)
{
	return 0;
}
#endif

#endif
