/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_DIMMER_H
#define PANEL_NOTEBOOK_DIMMER_H

#include <linux/pwm.h>

#include "model.h"

/**
 * struct nb_dimmer - the backlight's PWM
 * @dev: the panel, for messages
 * @pwm: the PWM, or NULL if the board has none
 * @dimming: what the panel accepts
 * @period_ns: the period to ask for
 * @polarity: the polarity to ask for; if not the board's, the driver inverts the duty
 * @least_permille: the duty of level 1
 * @settled: the PWM has run, so @period_ns, @polarity and @least_permille are final
 * @readable: the PWM can tell what it puts out
 * @out_of_step: the core's idea of its state may be wrong, and it could not be read
 * @run_when_dark: keep it enabled at zero duty
 *
 * The sequence's lock guards all of it.
 */
struct nb_dimmer {
	struct device *dev;
	struct pwm_device *pwm;
	const struct nb_dimming *dimming;
	u32 period_ns;
	enum pwm_polarity polarity;
	u32 least_permille;
	bool settled;
	bool readable;
	bool out_of_step;
	bool run_when_dark;
};

int nb_dimmer_init(struct nb_dimmer *dimmer, struct device *dev, struct pwm_device *pwm,
		   const struct nb_dimming *dimming, bool has_enable_line);
u32 nb_dimmer_read(const struct nb_dimmer *dimmer);
bool nb_dimmer_idles_on(const struct nb_dimmer *dimmer);
bool nb_dimmer_learn(struct nb_dimmer *dimmer);
int nb_dimmer_set(struct nb_dimmer *dimmer, u32 level);
void nb_dimmer_park(struct nb_dimmer *dimmer);

#endif
