/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_OVERRUN_H
#define PANEL_NOTEBOOK_OVERRUN_H

#include "power.h"

/**
 * struct nb_overrun - the watch on the datasheet's maxima
 * @told: a bit for each &enum nb_delay_id that the driver will not speak of again
 *
 * The sequence's lock guards it.
 */
struct nb_overrun {
	unsigned long told;
};

void nb_overrun_stop(struct nb_overrun *overrun);
void nb_overrun_check_video_on(struct nb_overrun *overrun, const struct nb_power *power,
			       ktime_t prepared_at, ktime_t video_off_at);
void nb_overrun_check_vdd_off(struct nb_overrun *overrun, const struct nb_power *power,
			      ktime_t video_off_at);

#endif
