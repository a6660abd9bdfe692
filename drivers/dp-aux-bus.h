/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_DP_AUX_BUS_H
#define PANEL_NOTEBOOK_DP_AUX_BUS_H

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

#endif
