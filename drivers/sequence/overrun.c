// SPDX-License-Identifier: GPL-2.0
/*
 * The datasheets limit how long VDD may be up without video. The board decides
 * that, so the driver can only say when it was too long. It does so once for
 * each, as a board that breaks a maximum breaks it at every power-up.
 */

#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/math64.h>

#include "sequence.h"

/* There is no device left to speak of. */
void nb_overrun_stop(struct nb_overrun *overrun)
{
	overrun->told = ~0UL;
}

static void nb_overrun_check(struct nb_overrun *overrun, const struct nb_power *power,
			     enum nb_delay_id id, ktime_t since, const char *cause)
{
	s64 took_us = ktime_us_delta(ktime_get(), since);
	const struct nb_delay *delay = &power->delays[id];

	if (!delay->max_us || took_us <= delay->max_us || __test_and_set_bit(id, &overrun->told))
		return;

	dev_warn(power->dev, "%s took %llu ms, allowed %lu; likely cause: %s\n", delay->name,
		 DIV_ROUND_UP_ULL(took_us, USEC_PER_MSEC), delay->max_us / USEC_PER_MSEC, cause);
}

/**
 * nb_overrun_check_video_on() - video has just started
 * @overrun: the watch
 * @power: the panel's power
 * @prepared_at: when the panel was ready for video
 * @video_off_at: when video last stopped, or 0
 */
void nb_overrun_check_video_on(struct nb_overrun *overrun, const struct nb_power *power,
			       ktime_t prepared_at, ktime_t video_off_at)
{
	bool vdd_stayed_up = video_off_at > power->switched_at;
	ktime_t since = max(video_off_at, power->switched_at);
	/*
	 * The time has three parts, and the largest gets the blame: from the end
	 * of prepare until now; from VDD's ramp until then; and the ramp's excess
	 * over the datasheet's slowest.
	 */
	s64 display_us = ktime_us_delta(ktime_get(), prepared_at);
	s64 supply_us = ktime_us_delta(prepared_at, max(since, power->on_at));
	s64 ramp_us = ktime_us_delta(power->on_at, power->switched_at);
	const char *cause;

	/* The wait that the datasheet asks for is nobody's fault. */
	if (!vdd_stayed_up)
		supply_us -= power->delays[NB_VDD_TO_VIDEO].min_us;

	if (display_us > max(supply_us, ramp_us))
		cause = "the display driver is slow to start video";
	else if (vdd_stayed_up || supply_us > ramp_us)
		cause = "VDD is always on, or shared";
	else
		cause = "the start-up delay of VDD's regulator";

	nb_overrun_check(overrun, power, vdd_stayed_up ? NB_VIDEO_OFF_TO_VDD_OFF : NB_VDD_TO_VIDEO,
			 since, cause);
}

/* VDD is about to be released. */
void nb_overrun_check_vdd_off(struct nb_overrun *overrun, const struct nb_power *power,
			      ktime_t video_off_at)
{
	nb_overrun_check(overrun, power, NB_VIDEO_OFF_TO_VDD_OFF, video_off_at,
			 "the display driver is slow to unprepare the panel");
}
