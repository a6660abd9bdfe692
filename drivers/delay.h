/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_DELAY_H
#define PANEL_NOTEBOOK_DELAY_H

#include <linux/ktime.h>

#include "model.h"

/* The waits between two edges, named as in struct nb_intervals. */
enum nb_delay_id {
	/* prepare */
	NB_VDD_OFF_TIME,
	NB_VDD_TO_VIDEO,
	/* enable */
	NB_VIDEO_TO_BACKLIGHT,
	NB_VLED_TO_PWM,
	NB_PWM_TO_ENABLE,
	NB_VIDEO_TO_LIGHT,
	/* disable */
	NB_ENABLE_OFF_TO_PWM_OFF,
	NB_PWM_OFF_TO_VLED_OFF,
	NB_DARK_TO_VIDEO_OFF,
	NB_VLED_OFF_TO_VIDEO_OFF,	/* VLED's fall, and then dark to video off */
	/* unprepare */
	NB_VIDEO_OFF_TO_VDD_OFF,
	NB_DELAY_COUNT
};

/**
 * struct nb_delay - one wait
 * @min_us: the least, with the slowest legal ramp included
 * @rise_us: the part of @min_us that is a supply's slowest rise
 * @max_us: the most, with an instant ramp; 0 for no bound
 * @last_us: how long it last took; 0 if it has not been needed
 *
 * The sequence's lock guards @last_us; the limits are constant.
 */
struct nb_delay {
	u32 min_us;
	u32 rise_us;
	u32 max_us;
	s64 last_us;
};

void nb_delays_init(struct nb_delay delays[NB_DELAY_COUNT],
		    const struct nb_intervals *intervals);
const char *nb_delay_name(enum nb_delay_id id);
void nb_delay_note(struct nb_delay *delay, ktime_t edge);
void nb_sleep_until(ktime_t deadline);
void nb_delay_wait(struct nb_delay *delay, ktime_t edge);

#endif
