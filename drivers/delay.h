/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_DELAY_H
#define PANEL_NOTEBOOK_DELAY_H

#include <linux/ktime.h>

#include "model.h"

struct device;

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
 * @dev: the panel, for messages
 * @name: as the status file and the messages give it
 * @min_us: the least, with the slowest legal ramp included
 * @ramp_us: the part of @min_us that is a supply's slowest ramp
 * @max_us: the most, with an instant ramp; 0 for no bound
 * @last_us: how long it last took; 0 if it has not been needed
 *
 * The sequence's lock guards @last_us; the limits are constant.
 */
struct nb_delay {
	struct device *dev;
	const char *name;
	u32 min_us;
	u32 ramp_us;
	u32 max_us;
	s64 last_us;
};

void nb_delays_init(struct nb_delay delays[NB_DELAY_COUNT], struct device *dev,
		    const struct nb_intervals *intervals);
void nb_delay_note(struct nb_delay *delay, ktime_t edge);
void nb_delay_wait_ramp(const struct nb_delay *delay, ktime_t edge);
void nb_delay_wait(struct nb_delay *delay, ktime_t edge);

#endif
