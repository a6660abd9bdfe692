// SPDX-License-Identifier: GPL-2.0

#include <linux/ktime.h>

#include "../drivers/sequence/sequence.h"
#include "datasheets.h"

/* A linear ramp that takes @us from 10% to 90% gets there at 90/80 of that. */
static u32 whole(u32 us)
{
	return us * 90 / 80;
}

static void minima_hold_with_the_slowest_ramp_and_no_more(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const u32 expected[NB_DELAY_COUNT] = {
		[NB_VDD_OFF_TIME] = whole(sheet->vdd_fall) + sheet->vdd_off_time,
		[NB_VDD_TO_VIDEO] = whole(sheet->vdd_rise) +
				    (sheet->edp ? sheet->vdd_to_hpd : sheet->vdd_to_video.min),
		[NB_VIDEO_TO_BACKLIGHT] = sheet->video_to_backlight,
		[NB_VLED_TO_PWM] = whole(sheet->vled_rise) + sheet->vled_to_pwm,
		[NB_PWM_TO_ENABLE] = sheet->pwm_to_enable,
		[NB_VIDEO_TO_LIGHT] = sheet->video_to_light,
		[NB_ENABLE_OFF_TO_PWM_OFF] = sheet->enable_off_to_pwm_off,
		[NB_PWM_OFF_TO_VLED_OFF] = sheet->pwm_off_to_vled_off,
		[NB_DARK_TO_VIDEO_OFF] = sheet->dark_to_video_off,
		[NB_VLED_OFF_TO_VIDEO_OFF] = whole(sheet->vled_fall) + sheet->dark_to_video_off,
		[NB_VIDEO_OFF_TO_VDD_OFF] = sheet->video_off_to_vdd_off.min,
	};
	struct nb_delay delays[NB_DELAY_COUNT] = { };
	int id;

	nb_delays_init(delays, NULL, model_of(test)->intervals);

	for (id = 0; id < NB_DELAY_COUNT; id++)
		KUNIT_EXPECT_EQ_MSG(test, delays[id].min_us, expected[id], "delay %d", id);

	KUNIT_EXPECT_EQ(test, delays[NB_VDD_TO_VIDEO].ramp_us, whole(sheet->vdd_rise));
	KUNIT_EXPECT_EQ(test, delays[NB_VLED_TO_PWM].ramp_us, whole(sheet->vled_rise));
	KUNIT_EXPECT_EQ(test, model_of(test)->intervals->disable.dark_needs_vled_down,
			sheet->dark_needs_vled_down);
}

static void maxima_hold_with_an_instant_ramp(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	struct nb_delay delays[NB_DELAY_COUNT] = { };

	nb_delays_init(delays, NULL, model_of(test)->intervals);

	KUNIT_EXPECT_EQ(test, delays[NB_VDD_TO_VIDEO].max_us, sheet->vdd_to_video.max);
	KUNIT_EXPECT_EQ(test, delays[NB_VIDEO_OFF_TO_VDD_OFF].max_us,
			sheet->video_off_to_vdd_off.max);
	KUNIT_EXPECT_EQ(test, model_of(test)->intervals->prepare.hpd_timeout_ms * USEC_PER_MSEC,
			sheet->hpd_timeout);
	KUNIT_EXPECT_LT(test, delays[NB_VIDEO_OFF_TO_VDD_OFF].min_us,
			sheet->video_off_to_vdd_off.max);
	if (!sheet->edp)
		KUNIT_EXPECT_LT(test, delays[NB_VDD_TO_VIDEO].min_us, sheet->vdd_to_video.max);
}

/* A busy host can end any sleep late, so the delay is long and nearly all past. */
static void time_that_has_passed_is_not_slept_again(struct kunit *test)
{
	struct nb_delay delay = { .min_us = 20 * USEC_PER_SEC };
	ktime_t edge = ktime_sub_us(ktime_get(), delay.min_us - 40 * USEC_PER_MSEC);
	s64 passed_us;

	nb_delay_wait(&delay, edge);
	passed_us = ktime_us_delta(ktime_get(), edge);

	KUNIT_EXPECT_GE(test, delay.last_us, delay.min_us);
	KUNIT_EXPECT_LE(test, delay.last_us, passed_us);
	KUNIT_EXPECT_LT(test, passed_us, delay.min_us + 10 * USEC_PER_SEC);
}

KUNIT_ARRAY_PARAM(datasheet, datasheets, datasheet_name);
KUNIT_ARRAY_PARAM(class, classes, datasheet_name);

static struct kunit_case delay_cases[] = {
	FOR_EACH_PANEL(minima_hold_with_the_slowest_ramp_and_no_more),
	FOR_EACH_CLASS(minima_hold_with_the_slowest_ramp_and_no_more),
	FOR_EACH_PANEL(maxima_hold_with_an_instant_ramp),
	FOR_EACH_CLASS(maxima_hold_with_an_instant_ramp),
	KUNIT_CASE(time_that_has_passed_is_not_slept_again),
	{ }
};

static struct kunit_suite delay_suite = {
	.name = "panel_notebook_delay",
	.test_cases = delay_cases,
};

kunit_test_suite(delay_suite);
