// SPDX-License-Identifier: GPL-2.0
/* From a datasheet's delays to deadlines: sleeping until a minimum, and reporting a maximum. */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/math64.h>

#include "sequence.h"

/* How late a wait may end, so that its timer can share a wake-up. */
#define NB_SLACK_US	10

/* Users' scripts read these in the status file, so they never change. */
const char *nb_wait_name(enum nb_wait_id id)
{
	static const char * const names[NB_WAIT_COUNT] = {
		[NB_VDD_OFF_TIME] = "VDD off time",
		[NB_VDD_TO_VIDEO] = "VDD to video",
		[NB_HPD_TO_VIDEO] = "HPD to video",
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

	return names[id];
}

/* @waits starts zeroed. */
void nb_waits_init(struct nb_wait waits[NB_WAIT_COUNT], const struct nb_delays *delay)
{
	const u16 ramp_ms[NB_WAIT_COUNT] = {
		[NB_VDD_OFF_TIME] = delay->prepare.vdd_fall_ms,
		[NB_VDD_TO_VIDEO] = delay->prepare.vdd_rise_ms,
		[NB_VLED_TO_PWM] = delay->enable.vled_rise_ms,
		[NB_VLED_OFF_TO_VIDEO_OFF] = delay->disable.vled_fall_ms,
	};
	const u16 after_ramp_ms[NB_WAIT_COUNT] = {
		[NB_VDD_OFF_TIME] = delay->prepare.vdd_off_time_ms,
		/* On eDP this is the wait for an HPD that cannot be read. */
		[NB_VDD_TO_VIDEO] = delay->prepare.hpd_absent_ms,
		[NB_HPD_TO_VIDEO] = delay->prepare.hpd_to_video_ms,
		[NB_VIDEO_TO_BACKLIGHT] = delay->enable.video_to_backlight_ms,
		[NB_VLED_TO_PWM] = delay->enable.vled_to_pwm_ms,
		[NB_PWM_TO_ENABLE] = delay->enable.pwm_to_enable_ms,
		[NB_VIDEO_TO_LIGHT] = delay->enable.video_to_light_ms,
		[NB_ENABLE_OFF_TO_PWM_OFF] = delay->disable.enable_off_to_pwm_off_ms,
		[NB_PWM_OFF_TO_VLED_OFF] = delay->disable.pwm_off_to_vled_off_ms,
		[NB_DARK_TO_VIDEO_OFF] = delay->disable.dark_to_video_off_ms,
		[NB_VLED_OFF_TO_VIDEO_OFF] = delay->disable.vled_off_to_video_off_ms,
	};
	int id;

	for (id = 0; id < NB_WAIT_COUNT; id++) {
		waits[id].ramp_us = nb_ramp_us(ramp_ms[id]);
		waits[id].min_us = waits[id].ramp_us + after_ramp_ms[id] * USEC_PER_MSEC;
	}

	waits[NB_VDD_TO_VIDEO].min_us += delay->prepare.vdd_to_video_us.min;
	waits[NB_VDD_TO_VIDEO].max_us = delay->prepare.vdd_to_video_us.max;
	waits[NB_VIDEO_OFF_TO_VDD_OFF].min_us = delay->unprepare.video_off_to_vdd_off_us.min;
	waits[NB_VIDEO_OFF_TO_VDD_OFF].max_us = delay->unprepare.video_off_to_vdd_off_us.max;
}

/* For the status file: the interval began at @edge, and ends now. */
void nb_note_interval(struct nb_sequence *seq, enum nb_wait_id id, ktime_t edge)
{
	seq->waits[id].last_us = ktime_us_delta(ktime_get(), edge);
}

void nb_sleep_until(struct nb_sequence *seq, ktime_t edge, u32 after_us, const char *reason)
{
	ktime_t deadline = ktime_add_us(edge, after_us), now = ktime_get();
	unsigned long left_us;

	if (!ktime_before(now, deadline))
		return;

	left_us = ktime_us_delta(deadline, now) + 1;
	dev_dbg(seq->dev, "wait %lu of %u us: %s\n", left_us, after_us, reason);

	/* msleep() would round up to whole jiffies, and fsleep() may sleep 25% longer. */
	usleep_range(left_us, left_us + NB_SLACK_US);
}

/* Sleep what is left of a delay. An @edge of 0, the kernel's start, is one that was never seen. */
void nb_wait(struct nb_sequence *seq, enum nb_wait_id id, ktime_t edge)
{
	nb_sleep_until(seq, edge, seq->waits[id].min_us, nb_wait_name(id));

	if (edge)
		nb_note_interval(seq, id, edge);
}

void nb_wait_vdd_ramp(struct nb_sequence *seq, ktime_t edge)
{
	nb_sleep_until(seq, edge, seq->waits[NB_VDD_TO_VIDEO].ramp_us, "the supply's slowest ramp");
}

/*
 * The board decides how long VDD is up without video, so the driver can only say
 * when that was too long. Once is enough, as it will recur at every power-up.
 */
void nb_check_maximum(struct nb_sequence *seq, enum nb_wait_id id, ktime_t edge, const char *cause)
{
	s64 took_us = ktime_us_delta(ktime_get(), edge);
	struct nb_wait *wait = &seq->waits[id];

	if (!wait->max_us || took_us <= wait->max_us || wait->max_logged)
		return;

	wait->max_logged = true;
	dev_warn(seq->dev, "%s took %llu ms, allowed %lu; likely cause: %s\n", nb_wait_name(id),
		 DIV_ROUND_UP_ULL(took_us, USEC_PER_MSEC), wait->max_us / USEC_PER_MSEC, cause);
}

/* Video has just started. Of the three parts of the time before it, the longest gets the blame. */
void nb_check_video_start(struct nb_sequence *seq)
{
	bool vdd_stayed_up = seq->video_off_at > seq->vdd_switched_at;
	ktime_t since = max(seq->video_off_at, seq->vdd_switched_at);
	/* By how much the regulator's declared ramp exceeds the datasheet's slowest. */
	s64 ramp_us = ktime_us_delta(seq->vdd_on_at, seq->vdd_switched_at);
	s64 until_prepared_us = ktime_us_delta(seq->prepared_at, max(since, seq->vdd_on_at));
	s64 since_prepared_us = ktime_us_delta(ktime_get(), seq->prepared_at);
	const char *cause;

	/* The wait that the datasheet asks for is nobody's fault. */
	if (!vdd_stayed_up)
		until_prepared_us -= seq->waits[NB_VDD_TO_VIDEO].min_us;

	if (since_prepared_us > max(until_prepared_us, ramp_us))
		cause = "the display driver is slow to start video";
	else if (vdd_stayed_up || until_prepared_us > ramp_us)
		cause = "VDD is always on, or shared";
	else
		cause = "the start-up delay of VDD's regulator";

	nb_check_maximum(seq, vdd_stayed_up ? NB_VIDEO_OFF_TO_VDD_OFF : NB_VDD_TO_VIDEO, since,
			 cause);
}
