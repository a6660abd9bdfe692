/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_DIMMER_H
#define PANEL_NOTEBOOK_DIMMER_H

#include "model.h"

struct device;
struct pwm_device;

#define NB_MAX_LEVEL		255
#define NB_DEFAULT_LEVEL	200

/**
 * struct nb_dimmer - the backlight's PWM
 * @dev: the panel, for messages
 * @pwm: the PWM, or NULL if the board has none
 * @dimming: what the panel accepts
 * @period_ns: the period in use
 * @period_settled: the PWM has accepted it
 * @run_when_dark: keep it enabled at zero duty
 *
 * The sequence's lock guards all of it.
 */
struct nb_dimmer {
	struct device *dev;
	struct pwm_device *pwm;
	const struct nb_dimming *dimming;
	u32 period_ns;
	bool period_settled;
	bool run_when_dark;
};

u32 nb_legal_period(const struct nb_dimming *dimming, u32 period_ns);
u32 nb_level_to_duty(const struct nb_dimming *dimming, u32 period_ns, u32 level);
u32 nb_duty_to_level(const struct nb_dimming *dimming, u32 period_ns, u32 duty_ns);

int nb_dimmer_init(struct nb_dimmer *dimmer, struct device *dev, struct pwm_device *pwm,
		   const struct nb_dimming *dimming, bool has_enable_line);
u32 nb_dimmer_read(const struct nb_dimmer *dimmer);
bool nb_dimmer_may_be_on(const struct nb_dimmer *dimmer);
int nb_dimmer_set(struct nb_dimmer *dimmer, u32 level);
void nb_dimmer_park(struct nb_dimmer *dimmer);

#endif
