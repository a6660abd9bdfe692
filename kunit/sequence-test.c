// SPDX-License-Identifier: GPL-2.0
/* The state machine on a fake board: the order of its edges, and each of its waits. */

#include <linux/i2c.h>
#include <linux/regulator/consumer.h>

#include "datasheets.h"
#include "fakes.h"
#include "gpio-set.h"

static struct fake_board *start(struct kunit *test)
{
	return fake_board_start(test, desc_of(test), NULL);
}

static void expect_edges(struct kunit *test, const char *calls, const char *edges)
{
	struct fake_board *f = test->priv;

	KUNIT_EXPECT_EQ_MSG(test, fake_board_call(f, calls), 0, "calls %s", calls);
	KUNIT_EXPECT_STREQ(test, f->edges, edges);
}

static void expect_released(struct kunit *test)
{
	struct fake_board *f = test->priv;

	KUNIT_EXPECT_EQ(test, f->rails[VDD]->use_count, 0);
	KUNIT_EXPECT_EQ(test, f->rails[VLED]->use_count, 0);
	KUNIT_EXPECT_NULL(test, memchr_inv(f->high, 0, sizeof(f->high)));
}

/* Older kernels tell a consumer of no GPIO's failure. */
static bool can_fail(char edge)
{
	return GPIO_SET_CAN_FAIL || !strchr("EBeb", edge);
}

static void fail_edge(struct fake_board *f, char edge, int times)
{
	f->failing = edge;
	f->failures = times;
}

static void outputs_rise_in_order_and_fall_in_reverse(struct kunit *test)
{
	start(test);
	expect_edges(test, "p", "VE");
	expect_edges(test, "e", "LB");
	expect_edges(test, "d", "bl");
	expect_edges(test, "u", "ev");
	expect_released(test);
}

static void repeated_and_missing_calls_keep_the_counts(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;

	start(test);
	expect_edges(test, "udud", "");
	/* An eDP source may enable first, and prepare afterwards. */
	KUNIT_EXPECT_EQ(test, fake_board_call(test->priv, "e"), sheet->edp ? 0 : -ENODEV);
	expect_released(test);

	expect_edges(test, "ppeepe", "VELB");
	expect_edges(test, "uud", "blev");
	expect_released(test);
}

static void a_failed_step_undoes_what_it_did(struct kunit *test)
{
	static const struct {
		char edge;
		const char *calls;
		const char *edges;
	} cases[] = {
		{ 'V', "p", "" },
		{ 'E', "p", "Vv" },
		{ 'L', "pe", "VE" },
		{ 'B', "pe", "VELl" },
	};
	struct fake_board *f = start(test);
	int i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		if (!can_fail(cases[i].edge))
			continue;

		fail_edge(f, cases[i].edge, 1);
		KUNIT_EXPECT_EQ(test, fake_board_call(f, cases[i].calls), -EIO);
		KUNIT_EXPECT_STREQ(test, f->edges, cases[i].edges);
		fake_board_call(f, "u");
		expect_released(test);
		expect_edges(test, "pedu", "VELBblev");
	}
}

/* The pin may have been up for a moment, so the waits must count from the undoing. */
static void a_failed_rise_counts_as_an_edge(struct kunit *test)
{
	struct fake_board *f = start(test);

	fake_board_call(f, "p");
	fail_edge(f, 'L', 1);
	KUNIT_EXPECT_EQ(test, fake_board_call(f, "e"), -EIO);
	KUNIT_EXPECT_GE(test, f->seq.hw.out[NB_VLED].edge, f->seq.video_on_at);
	KUNIT_EXPECT_FALSE(test, f->seq.was_lit);
}

static void a_failure_on_the_way_down_keeps_the_order(struct kunit *test)
{
	const char *edge;

	start(test);
	for (edge = "blev"; *edge; edge++) {
		if (!can_fail(*edge))
			continue;

		fail_edge(test->priv, *edge, 1);
		expect_edges(test, "pedu", "VELBblev");
		expect_released(test);
	}
}

static void a_stuck_rail_is_counted_once_and_released_later(struct kunit *test)
{
	fail_edge(start(test), 'v', INT_MAX);
	expect_edges(test, "pedu", "VELBble");
	fail_edge(test->priv, 0, 0);
	expect_edges(test, "pedu", "ELBblev");
	expect_released(test);
}

static void removal_while_lit_goes_down_in_order(struct kunit *test)
{
	struct fake_board *f = start(test);

	expect_edges(test, "per", "VELBblev");
	expect_released(test);

	KUNIT_EXPECT_EQ(test, fake_board_call(f, "dupe"), -ENODEV);
	KUNIT_EXPECT_STREQ(test, f->edges, "");
}

/*
 * A panel with one delay, so that no other can hide the lack of its wait. 32 ms is
 * far more than the code between two edges takes. As a ramp it counts 36.
 */
#define ONLY(field)	{ .field = 32 }
#define ONLY_US(field)	{ .field = { .min = 32000 } }

enum wiring {
	PLAIN, NO_ENABLE, ONLY_VLED, VDD_SHARED, VLED_SHARED, WITH_HPD, VDD_UNSURE, OFF_AT_BOOT
};

static const struct wait_case {
	const char *name;
	struct nb_delays delay;
	enum wiring wiring;
	const char *before, *calls;
	const char *events;	/* the interval's start and end */
	int ms;
} wait_cases[] = {
	{ "off time of the rail", ONLY(prepare.vdd_off_time_ms), NO_ENABLE, "p", "up", "vV", 32 },
	{ "off time of enable", ONLY(prepare.vdd_off_time_ms), VDD_SHARED, "p", "up", "eE", 32 },
	{ "off time at removal", ONLY(prepare.vdd_off_time_ms), OFF_AT_BOOT, "p", "r", "v)", 32 },
	{ "off time, if unsure", ONLY(prepare.vdd_off_time_ms), VDD_UNSURE, "pu", "u", "(V", 16 },
	{ "VDD's fall", ONLY(prepare.vdd_fall_ms), PLAIN, "p", "up", "vV", 36 },
	{ "VDD to video", ONLY_US(prepare.vdd_to_video_us), PLAIN, "", "p", "E)", 32 },
	{ "VDD's rise, if unsure", ONLY(prepare.vdd_rise_ms), VDD_UNSURE, "", "u", "Vv", 36 },
	{ "VDD's rise, before HPD", ONLY(prepare.vdd_rise_ms), WITH_HPD, "", "p", "E?", 36 },
	{ "HPD unreliable", ONLY(prepare.hpd_reliable_ms), WITH_HPD, "", "p", "E?", 32 },
	{ "HPD never low", ONLY(prepare.hpd_absent_ms), WITH_HPD, "", "p", "E)", 32 },
	{ "HPD to video", ONLY(prepare.hpd_to_video_ms), PLAIN, "", "p", "E)", 32 },
	{ "video to backlight", ONLY(enable.video_to_backlight_ms), PLAIN, "p", "e", "(L", 32 },
	{ "VLED's rise", ONLY(enable.vled_rise_ms), PLAIN, "p", "e", "LP", 36 },
	{ "VLED to PWM", ONLY(enable.vled_to_pwm_ms), PLAIN, "p", "e", "LP", 32 },
	{ "PWM to enable", ONLY(enable.pwm_to_enable_ms), PLAIN, "p", "e", "PB", 32 },
	{ "video to light", ONLY(enable.video_to_light_ms), PLAIN, "p", "e", "(B", 32 },
	{ "enable to PWM off", ONLY(disable.enable_off_to_pwm_off_ms), PLAIN, "pe", "d", "bp", 32 },
	{ "PWM to VLED off", ONLY(disable.pwm_off_to_vled_off_ms), PLAIN, "pe", "d", "pl", 32 },
	{ "dark to video off", ONLY(disable.dark_to_video_off_ms), PLAIN, "pe", "d", "b)", 32 },
	{ "last pin to video off", ONLY(disable.vled_off_to_video_off_ms), VLED_SHARED, "pe", "d",
	  "p)", 32 },
	{ "VLED's fall", { .disable = { .vled_fall_ms = 32, .vled_off_to_video_off_ms = 8 } },
	  PLAIN, "pe", "d", "l)", 44 },
	{ "VLED's fall, if alone", ONLY(disable.vled_fall_ms), ONLY_VLED, "pe", "d", "l)", 36 },
	{ "dark at shutdown", ONLY(disable.dark_to_video_off_ms), PLAIN, "pe", "s", "b)", 32 },
	{ "video off to VDD off", ONLY_US(unprepare.video_off_to_vdd_off_us), PLAIN, "ped", "u",
	  "(e", 32 },
};

static void expect_interval(struct kunit *test, const char *events, int ms)
{
	struct fake_board *f = test->priv;
	ktime_t from = f->at[(int)events[0]], to = f->at[(int)events[1]];

	KUNIT_ASSERT_TRUE_MSG(test, from && to, "the edges are %s", f->edges);
	KUNIT_EXPECT_GE(test, ktime_us_delta(to, from), ms * USEC_PER_MSEC);
}

static void each_wait_is_kept(struct kunit *test)
{
	const struct wait_case *wait = test->param_value;
	const struct nb_panel_desc desc = {
		.connector_type = DRM_MODE_CONNECTOR_LVDS,
		.delay = wait->delay,
		.off_at_boot = wait->wiring == OFF_AT_BOOT,
	};
	struct fake_board *f = fake_board_start(test, &desc, NULL);
	struct nb_outputs *hw = &f->seq.hw;
	struct regulator *shared = wait->wiring == VDD_SHARED ? hw->vdd.regulator :
				   wait->wiring == VLED_SHARED ? hw->vled.regulator : NULL;

	fake_board_add_pwm(test);
	if (wait->wiring == WITH_HPD)
		fake_board_add_hpd(test);
	hw->out[NB_ENABLE].wired = wait->wiring != NO_ENABLE;
	if (wait->wiring == ONLY_VLED) {
		hw->out[NB_PWM].wired = false;
		hw->out[NB_BL_ENABLE].wired = false;
	}
	if (shared)
		KUNIT_ASSERT_EQ(test, regulator_enable(shared), 0);

	fake_board_call(f, wait->before);
	hw->out[NB_VDD].unsure = wait->wiring == VDD_UNSURE;
	fake_board_call(f, wait->calls);
	if (shared)
		regulator_disable(shared);

	expect_interval(test, wait->events, wait->ms);
}

/* An EEPROM that answers only while VDD is up, and is blank. */
static int fake_ddc_transfer(struct i2c_adapter *ddc, struct i2c_msg *msgs, int count)
{
	struct fake_board *f = i2c_get_adapdata(ddc);

	if (!f->high[VDD])
		return -ENXIO;
	fake_board_note(f, '?');

	return count;
}

static u32 fake_ddc_functionality(struct i2c_adapter *ddc)
{
	return I2C_FUNC_I2C;
}

static void a_pulse_waits_for_vdds_rise_before_it_reads(struct kunit *test)
{
	static const struct i2c_algorithm algorithm = {
		.master_xfer = fake_ddc_transfer,
		.functionality = fake_ddc_functionality,
	};
	static const struct nb_panel_desc desc = {
		.connector_type = DRM_MODE_CONNECTOR_LVDS,
		.delay.prepare = { .vdd_rise_ms = 32, .vdd_to_video_us.max = 10 * USEC_PER_SEC },
		.mode_from_edid = true,
	};
	struct fake_board *f = fake_board_start(test, &desc, NULL);
	struct drm_connector *connector = fake_connector(test, f->dev);
	struct i2c_adapter *ddc = devm_kzalloc(f->dev, sizeof(*ddc), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, ddc);
	strscpy(ddc->name, "fake", sizeof(ddc->name));
	ddc->algo = &algorithm;
	i2c_set_adapdata(ddc, f);
	KUNIT_ASSERT_EQ(test, devm_i2c_add_adapter(f->dev, ddc), 0);
	f->seq.sink.ddc = ddc;

	mutex_lock(&connector->dev->mode_config.mutex);
	KUNIT_EXPECT_EQ(test, nb_sequence_get_modes(&f->seq, connector), 0);
	mutex_unlock(&connector->dev->mode_config.mutex);

	KUNIT_EXPECT_STREQ(test, f->edges, "VEev");
	expect_interval(test, "E?", 36);
}

static void wait_name(const struct wait_case *wait, char *name)
{
	strscpy(name, wait->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(wait, wait_cases, wait_name);
KUNIT_ARRAY_PARAM(datasheet, datasheets, datasheet_name);
KUNIT_ARRAY_PARAM(class, classes, datasheet_name);

static struct kunit_case sequence_cases[] = {
	SLOWLY_FOR_EACH_PANEL(outputs_rise_in_order_and_fall_in_reverse),
	SLOWLY_FOR_EACH_CLASS(outputs_rise_in_order_and_fall_in_reverse),
	SLOWLY_FOR_EACH_PANEL(repeated_and_missing_calls_keep_the_counts),
	SLOWLY_FOR_EACH_PANEL(a_failed_step_undoes_what_it_did),
	SLOWLY_FOR_EACH_PANEL(a_failed_rise_counts_as_an_edge),
	SLOWLY_FOR_EACH_PANEL(a_failure_on_the_way_down_keeps_the_order),
	SLOWLY_FOR_EACH_PANEL(a_stuck_rail_is_counted_once_and_released_later),
	SLOWLY_FOR_EACH_PANEL(removal_while_lit_goes_down_in_order),
	KUNIT_CASE_PARAM(each_wait_is_kept, wait_gen_params),
	KUNIT_CASE(a_pulse_waits_for_vdds_rise_before_it_reads),
	{ }
};

static struct kunit_suite sequence_suite = {
	.name = "panel_notebook_sequence",
	.init = fake_board_init,
	.exit = fake_board_exit,
	.test_cases = sequence_cases,
};

kunit_test_suite(sequence_suite);
