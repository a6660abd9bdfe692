/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_POWER_H
#define PANEL_NOTEBOOK_POWER_H

#include "delay.h"
#include "hpd.h"
#include "pins.h"
#include "sleep.h"

/**
 * struct nb_power - the panel's logic, from off to ready
 * @dev: the panel, for messages
 * @pins: of which this part switches VDD and the enable line
 * @delays: the waits, indexed by &enum nb_delay_id
 * @aux: the source's AUX channel, or NULL
 * @hpd: says when an eDP panel is ready
 * @sleep: counts towards VDD's off time
 * @switched_at: when the last of VDD's switches closed; maxima count from it
 * @on_at: when VDD's slowest ramp would have begun; minima count from it
 * @rose: VDD was seen to rise, and has not just been up all along
 * @hpd_failure_logged: HPD has not risen since the driver last said so
 * @ready: the panel may take video and AUX
 *
 * The sequence's lock guards all of it.
 */
struct nb_power {
	struct device *dev;
	struct nb_pins *pins;
	struct nb_delay *delays;
	struct drm_dp_aux *aux;
	struct nb_hpd hpd;
	struct nb_sleep sleep;
	ktime_t switched_at;
	ktime_t on_at;
	bool rose;
	bool hpd_failure_logged;
	bool ready;
};

int nb_power_init(struct nb_power *power, struct device *dev, struct nb_pins *pins,
		  struct nb_delay *delays, struct drm_dp_aux *aux);
void nb_power_forget(struct nb_power *power);
void nb_power_set_ready(struct nb_power *power, bool ready);
void nb_power_note_sleep(struct nb_power *power);
int nb_power_up(struct nb_power *power);
void nb_power_tell_source(struct nb_power *power);
void nb_power_update_aux(struct nb_power *power);
void nb_power_start_over(struct nb_power *power, bool stayed_powered);
void nb_power_down(struct nb_power *power);
void nb_power_wait_off_time(struct nb_power *power);

#endif
