// SPDX-License-Identifier: GPL-2.0

#include "datasheets.h"

/* An inverter's PWM has no limits: sweep as for the widest LED panel. */
#define for_each_period(period, sheet)						\
	for (period = NSEC_PER_SEC / ((sheet)->pwm_hz[2] ?: 20000);		\
	     period <= NSEC_PER_SEC / ((sheet)->pwm_hz[0] ?: 100); period += period / 7)

static u32 min_percent(const struct datasheet *sheet, u32 period)
{
	if (sheet->min_duty_below_1khz && period > NSEC_PER_MSEC)
		return sheet->min_duty_below_1khz;

	return sheet->min_duty;
}

static void expect_curve(struct kunit *test, u32 period)
{
	u32 permille = nb_min_permille(&desc_of(test)->pwm, period);
	u64 percent = min_percent(test->param_value, period);
	u64 dimmest = nb_brightness_to_duty(permille, period, 1);
	u32 level;

	KUNIT_EXPECT_EQ(test, nb_brightness_to_duty(permille, period, 0), 0);
	/* Legal after losing a step of 8 bits, and less than a point too bright. */
	KUNIT_EXPECT_GE(test, (dimmest - period / 255) * 100, period * percent);
	KUNIT_EXPECT_LT(test, dimmest * 100, period * (percent + 1));
	KUNIT_EXPECT_EQ(test, nb_brightness_to_duty(permille, period, 255), period);

	for (level = 1; level <= 255; level++)
		KUNIT_ASSERT_GT(test, nb_brightness_to_duty(permille, period, level),
				nb_brightness_to_duty(permille, period, level - 1));
}

static void levels_rise_from_the_min_duty_to_full(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	u32 period;

	for_each_period(period, sheet)
		expect_curve(test, period);

	expect_curve(test, NSEC_PER_MSEC);
	expect_curve(test, NSEC_PER_MSEC + 1);
	expect_curve(test, U32_MAX);
}

/* Lightness in thousandths, for a duty in millionths. */
static int lightness(u32 duty)
{
	u64 root = 0;

	while (root * root * root < duty * 1000ULL)
		root++;

	return root;
}

static void equal_steps_of_level_are_equal_steps_of_lightness(struct kunit *test)
{
	u32 permille = nb_min_permille(&desc_of(test)->pwm, NSEC_PER_MSEC);
	int first = lightness(nb_brightness_to_duty(permille, NSEC_PER_MSEC, 1));
	int level;

	for (level = 1; level <= 255; level++) {
		int expected = first + (1000 - first) * (level - 1) / 254;
		int found = lightness(nb_brightness_to_duty(permille, NSEC_PER_MSEC, level));

		KUNIT_ASSERT_LE_MSG(test, abs(found - expected), 3, "level %d", level);
	}
}

static void a_duty_reads_back_as_its_level(struct kunit *test)
{
	u32 permille = nb_min_permille(&desc_of(test)->pwm, NSEC_PER_MSEC);
	u32 level, duty;

	for (level = 0; level <= 255; level++) {
		duty = nb_brightness_to_duty(permille, NSEC_PER_MSEC, level);
		KUNIT_ASSERT_EQ(test, nb_duty_to_brightness(permille, NSEC_PER_MSEC, duty), level);
	}

	KUNIT_EXPECT_EQ(test, nb_duty_to_brightness(permille, NSEC_PER_MSEC, 1), 1);
}

static void a_period_becomes_the_nearest_legal_one(struct kunit *test)
{
	const struct nb_pwm_limits *limits = &desc_of(test)->pwm;
	const struct datasheet *sheet = test->param_value;
	const u32 *hz = sheet->pwm_hz;
	u64 period;

	KUNIT_EXPECT_EQ(test, nb_legal_period(limits, 0), hz[1] ? NSEC_PER_SEC / hz[1] : 0);

	for (period = 1; period <= U32_MAX; period += period / 16 + 1) {
		u64 expected = period;

		if (hz[2] && period * hz[2] < NSEC_PER_SEC)
			expected = NSEC_PER_SEC / hz[2];
		if (period * hz[0] > NSEC_PER_SEC)
			expected = NSEC_PER_SEC / hz[0];

		KUNIT_ASSERT_EQ(test, nb_legal_period(limits, period), expected);
	}
}

KUNIT_ARRAY_PARAM(datasheet, datasheets, datasheet_name);
KUNIT_ARRAY_PARAM(class, classes, datasheet_name);

static struct kunit_case pwm_cases[] = {
	FOR_EACH_PANEL(levels_rise_from_the_min_duty_to_full),
	FOR_EACH_CLASS(levels_rise_from_the_min_duty_to_full),
	FOR_EACH_PANEL(equal_steps_of_level_are_equal_steps_of_lightness),
	FOR_EACH_PANEL(a_duty_reads_back_as_its_level),
	FOR_EACH_PANEL(a_period_becomes_the_nearest_legal_one),
	FOR_EACH_CLASS(a_period_becomes_the_nearest_legal_one),
	{ }
};

static struct kunit_suite pwm_suite = {
	.name = "panel_notebook_pwm",
	.test_cases = pwm_cases,
};

kunit_test_suite(pwm_suite);
