// SPDX-License-Identifier: GPL-2.0

#include <linux/ktime.h>

#include "datasheets.h"

static void the_waits_are_the_datasheets(struct kunit *test)
{
	const struct nb_delays *delay = &desc_of(test)->delay;
	const struct datasheet *sheet = test->param_value;
	struct nb_wait waits[NB_WAIT_COUNT] = { };
	int id;

	nb_waits_init(waits, delay);

	for (id = 0; id < NB_WAIT_COUNT; id++) {
		const char *name = nb_wait_name(id);

		KUNIT_EXPECT_EQ_MSG(test, waits[id].min_us, sheet->min_us[id], "%s", name);
		KUNIT_EXPECT_EQ_MSG(test, waits[id].max_us, sheet->max_us[id], "%s", name);
		/* The driver waits for these two ramps alone as well. */
		if (id == NB_VDD_TO_VIDEO || id == NB_VLED_TO_PWM)
			KUNIT_EXPECT_EQ_MSG(test, waits[id].ramp_us, sheet->ramp_us[id], "%s",
					    name);
	}

	KUNIT_EXPECT_EQ(test, delay->prepare.hpd_timeout_ms * USEC_PER_MSEC, sheet->hpd_timeout_us);
}

/* A busy host can end any sleep late, so the delay is long and nearly all past. */
static void time_that_has_passed_is_not_slept_again(struct kunit *test)
{
	struct nb_sequence *seq = kunit_kzalloc(test, sizeof(*seq), GFP_KERNEL);
	ktime_t edge = ktime_sub_ms(ktime_get(), 19960);
	struct nb_wait *wait;
	s64 passed_us;

	KUNIT_ASSERT_NOT_NULL(test, seq);
	wait = &seq->waits[NB_VDD_OFF_TIME];
	wait->min_us = 20 * USEC_PER_SEC;

	nb_wait(seq, NB_VDD_OFF_TIME, edge);
	passed_us = ktime_us_delta(ktime_get(), edge);

	KUNIT_EXPECT_GE(test, wait->last_us, 20 * USEC_PER_SEC);
	KUNIT_EXPECT_LE(test, wait->last_us, passed_us);
	KUNIT_EXPECT_LT(test, passed_us, 30 * USEC_PER_SEC);
}

KUNIT_ARRAY_PARAM(datasheet, datasheets, datasheet_name);
KUNIT_ARRAY_PARAM(class, classes, datasheet_name);

static struct kunit_case delay_cases[] = {
	FOR_EACH_PANEL(the_waits_are_the_datasheets),
	FOR_EACH_CLASS(the_waits_are_the_datasheets),
	KUNIT_CASE(time_that_has_passed_is_not_slept_again),
	{ }
};

static struct kunit_suite delay_suite = {
	.name = "panel_notebook_delay",
	.test_cases = delay_cases,
};

kunit_test_suite(delay_suite);
