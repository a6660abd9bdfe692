// SPDX-License-Identifier: GPL-2.0
/* From a datasheet's intervals to deadlines. */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/ktime.h>

#include "sequence.h"

/* How late a wait may end, so that its timer can share a wake-up. */
#define NB_SLACK_US	10

/* Users' scripts read these in the status file, so they never change. */
static const char * const nb_delay_names[NB_DELAY_COUNT] = {
	[NB_VDD_OFF_TIME] = "VDD off time",
	[NB_VDD_TO_VIDEO] = "VDD to video",
	[NB_VIDEO_TO_BACKLIGHT] = "video to backlight",
	[NB_VLED_TO_PWM] = "after VLED on",
	[NB_PWM_TO_ENABLE] = "after PWM on",
	[NB_VIDEO_TO_LIGHT] = "video to light",
	[NB_ENABLE_OFF_TO_PWM_OFF] = "before PWM off",
	[NB_PWM_OFF_TO_VLED_OFF] = "before VLED off",
	[NB_DARK_TO_VIDEO_OFF] = "dark to video off",
	[NB_VLED_OFF_TO_VIDEO_OFF] = "VLED off to video off",
	[NB_VIDEO_OFF_TO_VDD_OFF] = "video off to VDD off",
};

/*
 * A datasheet times a ramp from 10% to 90%. A linear one begins at 0, and so
 * passes its last threshold an eighth later than that time after the switch.
 */
static u32 nb_ramp_us(u16 ms)
{
	return ms * USEC_PER_MSEC * 9 / 8;
}

/* @delays starts zeroed. */
void nb_delays_init(struct nb_delay delays[NB_DELAY_COUNT], struct device *dev,
		    const struct nb_intervals *in)
{
	const u16 ramp_ms[NB_DELAY_COUNT] = {
		[NB_VDD_OFF_TIME] = in->prepare.vdd_fall_ms,
		[NB_VDD_TO_VIDEO] = in->prepare.vdd_rise_ms,
		[NB_VLED_TO_PWM] = in->enable.vled_rise_ms,
		[NB_VLED_OFF_TO_VIDEO_OFF] = in->disable.vled_fall_ms,
	};
	const u16 after_ramp_ms[NB_DELAY_COUNT] = {
		[NB_VDD_OFF_TIME] = in->prepare.vdd_off_time_ms,
		/* On eDP this is the wait for an HPD that cannot be read. */
		[NB_VDD_TO_VIDEO] = in->prepare.vdd_to_hpd_ms,
		[NB_VIDEO_TO_BACKLIGHT] = in->enable.video_to_backlight_ms,
		[NB_VLED_TO_PWM] = in->enable.vled_to_pwm_ms,
		[NB_PWM_TO_ENABLE] = in->enable.pwm_to_enable_ms,
		[NB_VIDEO_TO_LIGHT] = in->enable.video_to_light_ms,
		[NB_ENABLE_OFF_TO_PWM_OFF] = in->disable.enable_off_to_pwm_off_ms,
		[NB_PWM_OFF_TO_VLED_OFF] = in->disable.pwm_off_to_vled_off_ms,
		[NB_DARK_TO_VIDEO_OFF] = in->disable.dark_to_video_off_ms,
		[NB_VLED_OFF_TO_VIDEO_OFF] = in->disable.dark_to_video_off_ms,
	};
	int id;

	for (id = 0; id < NB_DELAY_COUNT; id++) {
		delays[id].dev = dev;
		delays[id].name = nb_delay_names[id];
		delays[id].ramp_us = nb_ramp_us(ramp_ms[id]);
		delays[id].min_us = delays[id].ramp_us + after_ramp_ms[id] * USEC_PER_MSEC;
	}

	delays[NB_VDD_TO_VIDEO].min_us += in->prepare.vdd_to_video_us.min;
	delays[NB_VDD_TO_VIDEO].max_us = in->prepare.vdd_to_video_us.max;
	delays[NB_VIDEO_OFF_TO_VDD_OFF].min_us = in->unprepare.video_off_to_vdd_off_us.min;
	delays[NB_VIDEO_OFF_TO_VDD_OFF].max_us = in->unprepare.video_off_to_vdd_off_us.max;
}

/* Record that the delay, which began at @edge, ends now. */
void nb_delay_note(struct nb_delay *delay, ktime_t edge)
{
	delay->last_us = ktime_us_delta(ktime_get(), edge);
}

/* @edge is on the monotonic clock, which never jumps; see sleep.c. */
static void nb_sleep_until(struct device *dev, ktime_t edge, u32 after_us, const char *reason)
{
	ktime_t deadline = ktime_add_us(edge, after_us), now = ktime_get();
	unsigned long left_us;

	if (!ktime_before(now, deadline))
		return;

	left_us = ktime_us_delta(deadline, now) + 1;
	dev_dbg(dev, "wait %lu of %u us: %s\n", left_us, after_us, reason);

	/* msleep() would round up to whole jiffies, and fsleep() may sleep 25% longer. */
	usleep_range(left_us, left_us + NB_SLACK_US);
}

/* Sleep only what is left of the ramp with which the delay begins. */
void nb_delay_wait_ramp(const struct nb_delay *delay, ktime_t edge)
{
	nb_sleep_until(delay->dev, edge, delay->ramp_us, "the supply's slowest ramp");
}

/**
 * nb_delay_wait() - sleep what is left of a delay
 * @delay: the delay
 * @edge: when it began, on the monotonic clock; 0, the kernel's start, for an
 *	edge that the driver has not seen
 */
void nb_delay_wait(struct nb_delay *delay, ktime_t edge)
{
	nb_sleep_until(delay->dev, edge, delay->min_us, delay->name);

	if (edge)
		nb_delay_note(delay, edge);
}
