// SPDX-License-Identifier: GPL-2.0

#include <linux/ktime.h>

#include "../drivers/delay.h"
#include "datasheets.h"

static void minima_hold_with_the_slowest_ramp_and_no_more(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const u32 expected[NB_DELAY_COUNT] = {
		[NB_VDD_OFF_TIME] = sheet->vdd_ramps[1] + sheet->off_time,
		[NB_VDD_TO_VIDEO] = sheet->vdd_ramps[0] +
				    (sheet->edp ? sheet->to_hpd : sheet->to_video[0]),
		[NB_VIDEO_TO_BACKLIGHT] = sheet->to_backlight,
		[NB_AFTER_VLED_ON] = sheet->vled_ramps[0] + sheet->up_steps[0],
		[NB_AFTER_PWM_ON] = sheet->up_steps[1],
		[NB_VIDEO_TO_LIGHT] = sheet->to_light,
		[NB_BEFORE_PWM_OFF] = sheet->down_steps[0],
		[NB_BEFORE_VLED_OFF] = sheet->down_steps[1],
		[NB_DARK_TO_VIDEO_OFF] = sheet->to_video_off,
		[NB_VLED_OFF_TO_VIDEO_OFF] = sheet->vled_ramps[1] + sheet->to_video_off,
		[NB_VIDEO_OFF_TO_VDD_OFF] = sheet->to_vdd_off[0],
	};
	struct nb_delay delays[NB_DELAY_COUNT] = { };
	int id;

	nb_delays_init(delays, &model_of(test)->intervals);

	for (id = 0; id < NB_DELAY_COUNT; id++)
		KUNIT_EXPECT_EQ_MSG(test, delays[id].min_us, expected[id], "delay %d", id);

	KUNIT_EXPECT_EQ(test, delays[NB_VDD_TO_VIDEO].rise_us, sheet->vdd_ramps[0]);
	KUNIT_EXPECT_EQ(test, delays[NB_AFTER_VLED_ON].rise_us, sheet->vled_ramps[0]);
}

static void maxima_hold_with_an_instant_ramp(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	struct nb_delay delays[NB_DELAY_COUNT] = { };

	nb_delays_init(delays, &model_of(test)->intervals);

	KUNIT_EXPECT_EQ(test, delays[NB_VDD_TO_VIDEO].max_us, sheet->to_video[1]);
	KUNIT_EXPECT_EQ(test, delays[NB_VIDEO_OFF_TO_VDD_OFF].max_us, sheet->to_vdd_off[1]);
	KUNIT_EXPECT_LT(test, delays[NB_VIDEO_OFF_TO_VDD_OFF].min_us, sheet->to_vdd_off[1]);
	if (!sheet->edp)
		KUNIT_EXPECT_LT(test, delays[NB_VDD_TO_VIDEO].min_us, sheet->to_video[1]);
}

/* A busy host can end any sleep late, so the delay is long and nearly all past. */
static void time_that_has_passed_is_not_slept_again(struct kunit *test)
{
	struct nb_delay delay = { .min_us = 20 * USEC_PER_SEC };
	ktime_t edge = ktime_sub_us(ktime_get_boottime(), delay.min_us - 40 * USEC_PER_MSEC);
	s64 passed_us;

	nb_delay_wait(&delay, edge);
	passed_us = ktime_us_delta(ktime_get_boottime(), edge);

	KUNIT_EXPECT_GE(test, delay.last_us, delay.min_us);
	KUNIT_EXPECT_LE(test, delay.last_us, passed_us);
	KUNIT_EXPECT_LT(test, passed_us, delay.min_us + 10 * USEC_PER_SEC);
}

KUNIT_ARRAY_PARAM(datasheet, datasheets, datasheet_name);

static struct kunit_case delay_cases[] = {
	FOR_EACH_PANEL(minima_hold_with_the_slowest_ramp_and_no_more),
	FOR_EACH_PANEL(maxima_hold_with_an_instant_ramp),
	KUNIT_CASE(time_that_has_passed_is_not_slept_again),
	{ }
};

static struct kunit_suite delay_suite = {
	.name = "panel_notebook_delay",
	.test_cases = delay_cases,
};

kunit_test_suite(delay_suite);
