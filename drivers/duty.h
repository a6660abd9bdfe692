/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_DUTY_H
#define PANEL_NOTEBOOK_DUTY_H

#include "model.h"

#define NB_MAX_LEVEL		255
#define NB_DEFAULT_LEVEL	200

u32 nb_legal_period(const struct nb_dimming *dimming, u32 period_ns);
u32 nb_least_permille(const struct nb_dimming *dimming, u32 period_ns);
u32 nb_level_to_duty(u32 least_permille, u32 period_ns, u32 level);
u32 nb_duty_to_level(u32 least_permille, u32 period_ns, u32 duty_ns);

#endif
