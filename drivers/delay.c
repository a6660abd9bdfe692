// SPDX-License-Identifier: GPL-2.0
/* From a datasheet's intervals to deadlines. */

#include <linux/delay.h>
#include <linux/timekeeping.h>

#include "delay.h"

#define NB_SLACK_US	50

void nb_delays_init(struct nb_delay delays[NB_DELAY_COUNT],
		    const struct nb_intervals *in)
{
	int id;

	for (id = 0; id < NB_DELAY_COUNT; id++)
		delays[id] = (struct nb_delay){ .last = NB_NEVER };

	delays[NB_VDD_OFF_TIME].min_us = in->vdd_fall + in->vdd_off;
	/* On eDP this is the wait for an HPD that cannot be read. */
	delays[NB_VDD_TO_VIDEO].min_us = in->vdd_rise + in->vdd_to_video.min + in->vdd_to_hpd;
	delays[NB_VDD_TO_VIDEO].max_us = in->vdd_to_video.max;
	delays[NB_VIDEO_TO_BACKLIGHT].min_us = in->video_to_backlight;
	delays[NB_AFTER_VLED_ON].min_us = in->vled_rise + in->vled_to_pwm;
	delays[NB_AFTER_PWM_ON].min_us = in->pwm_to_enable;
	delays[NB_VIDEO_TO_LIGHT].min_us = in->video_to_light;
	delays[NB_BEFORE_PWM_OFF].min_us = in->enable_off_to_pwm_off;
	delays[NB_BEFORE_VLED_OFF].min_us = in->pwm_off_to_vled_off;
	delays[NB_DARK_TO_VIDEO_OFF].min_us = in->dark_to_video_off;
	delays[NB_VLED_OFF_TO_VIDEO_OFF].min_us = in->vled_fall + in->dark_to_video_off;
	delays[NB_VIDEO_OFF_TO_VDD_OFF].min_us = in->video_off_to_vdd_off.min;
	delays[NB_VIDEO_OFF_TO_VDD_OFF].max_us = in->video_off_to_vdd_off.max;
}

/**
 * nb_delay_wait() - sleep what is left of a delay
 * @delay: the delay
 * @edge: when it began, on the boot-time clock, which counts time suspended
 */
void nb_delay_wait(struct nb_delay *delay, ktime_t edge)
{
	s64 left_us;

	if (edge == NB_NEVER)
		return;

	left_us = delay->min_us - ktime_us_delta(ktime_get_boottime(), edge);
	/* msleep() rounds up to jiffies, and fsleep() allows 25% more. */
	if (left_us > 0)
		usleep_range(left_us, left_us + NB_SLACK_US);

	delay->last = ktime_sub(ktime_get_boottime(), edge);
}
