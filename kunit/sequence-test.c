// SPDX-License-Identifier: GPL-2.0
/*
 * The state machine against fake regulators and GPIOs. Each edge is logged as
 * a letter, a capital when it rises: V for VDD, E for enable, L for VLED and B
 * for the backlight's enable.
 */

#include <linux/gpio/driver.h>
#include <linux/gpio/machine.h>
#include <linux/property.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/machine.h>

#include "../drivers/sequence/sequence.h"
#include "datasheets.h"
#include "gpio-set.h"

#define DEVICE_NAME	"panel-notebook-test"

enum { VDD, VLED, ENABLE, LIGHT, LINES };

struct fixture {
	struct nb_description desc;
	struct nb_sequence seq;
	struct device *dev;
	bool started;
	struct gpio_chip chip;
	struct regulator_desc descs[2];
	struct regulator_dev *rails[2];
	bool high[LINES];
	char edges[64];
	/* The edge that fails, and how many times. */
	char failing;
	int failures;
};

static int fake_set(struct fixture *f, int line, bool high)
{
	char edge = high ? "VLEB"[line] : "vleb"[line];

	if (edge == f->failing && f->failures) {
		f->failures--;
		return -EIO;
	}

	if (f->high[line] != high && strlen(f->edges) < sizeof(f->edges) - 1)
		f->edges[strlen(f->edges)] = edge;
	f->high[line] = high;

	return 0;
}

static int fake_enable(struct regulator_dev *rdev)
{
	return fake_set(rdev_get_drvdata(rdev), rdev_get_id(rdev), true);
}

static int fake_disable(struct regulator_dev *rdev)
{
	return fake_set(rdev_get_drvdata(rdev), rdev_get_id(rdev), false);
}

static int fake_is_enabled(struct regulator_dev *rdev)
{
	struct fixture *f = rdev_get_drvdata(rdev);

	return f->high[rdev_get_id(rdev)];
}

static const struct regulator_ops fake_regulator_ops = {
	.enable = fake_enable,
	.disable = fake_disable,
	.is_enabled = fake_is_enabled,
};

static int fake_output(struct gpio_chip *chip, unsigned int line, int value)
{
	return fake_set(gpiochip_get_data(chip), line, value);
}

DEFINE_GPIO_SET(fake_output)

static int fake_get(struct gpio_chip *chip, unsigned int line)
{
	struct fixture *f = gpiochip_get_data(chip);

	return f->high[line];
}

static int fake_direction(struct gpio_chip *chip, unsigned int line)
{
	return GPIO_LINE_DIRECTION_OUT;
}

static struct gpiod_lookup_table fake_lookups = {
	.dev_id = DEVICE_NAME,
	.table = {
		GPIO_LOOKUP(DEVICE_NAME, ENABLE, "enable", GPIO_ACTIVE_HIGH),
		GPIO_LOOKUP(DEVICE_NAME, LIGHT, "backlight-enable", GPIO_ACTIVE_HIGH),
		{ }
	},
};

static void add_rail(struct kunit *test, int line, const char *name)
{
	struct regulator_consumer_supply consumer = REGULATOR_SUPPLY(name, DEVICE_NAME);
	struct regulator_init_data *init = kunit_kzalloc(test, sizeof(*init), GFP_KERNEL);
	struct fixture *f = test->priv;
	struct regulator_config config = { .dev = f->dev, .init_data = init, .driver_data = f };

	KUNIT_ASSERT_NOT_NULL(test, init);
	init->constraints.valid_ops_mask = REGULATOR_CHANGE_STATUS;
	init->num_consumer_supplies = 1;
	init->consumer_supplies = &consumer;

	f->descs[line].name = name;
	f->descs[line].id = line;
	f->descs[line].ops = &fake_regulator_ops;
	f->rails[line] = devm_regulator_register(f->dev, &f->descs[line], &config);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, f->rails[line]);
}

static int sequence_init(struct kunit *test)
{
	static const struct property_entry properties[] = {
		PROPERTY_ENTRY_BOOL("power-supply"),
		PROPERTY_ENTRY_BOOL("backlight-supply"),
		{ }
	};
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, f);
	/* No owner: Linux 6.1 runs the suites before the module is in sysfs. */
	f->dev = __root_device_register(DEVICE_NAME, NULL);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, f->dev);
	test->priv = f;
	gpiod_add_lookup_table(&fake_lookups);
	KUNIT_ASSERT_NOT_NULL(test, devres_open_group(f->dev, f, GFP_KERNEL));

	add_rail(test, VDD, "power");
	add_rail(test, VLED, "backlight");

	f->chip.label = DEVICE_NAME;
	f->chip.base = -1;
	f->chip.ngpio = LINES;
	f->chip.get = fake_get;
	f->chip.get_direction = fake_direction;
	f->chip.direction_output = fake_output;
	USE_GPIO_SET(&f->chip, fake_output);
	KUNIT_ASSERT_EQ(test, devm_gpiochip_add_data(f->dev, &f->chip, f), 0);
	KUNIT_ASSERT_EQ(test, device_create_managed_software_node(f->dev, properties, NULL), 0);

	f->desc.model = model_of(test);
	f->desc.default_level = 1;
	KUNIT_ASSERT_EQ(test, nb_sequence_init(&f->seq, f->dev, &f->desc, NULL), 0);
	f->started = true;
	KUNIT_ASSERT_EQ(test, nb_take_over(&f->seq), 0);

	return 0;
}

static void sequence_exit(struct kunit *test)
{
	struct fixture *f = test->priv;

	if (!f)
		return;

	if (f->started)
		nb_halt_for_removal(&f->seq);
	devres_release_group(f->dev, f);
	gpiod_remove_lookup_table(&fake_lookups);
	root_device_unregister(f->dev);
}

/* Make calls: p(repare), e(nable), d(isable), u(nprepare). Returns the last result. */
static int call(struct fixture *f, const char *calls)
{
	int ret = 0;

	memset(f->edges, 0, sizeof(f->edges));

	for (; *calls; calls++) {
		ret = 0;
		if (*calls == 'p')
			ret = nb_sequence_prepare(&f->seq);
		else if (*calls == 'e')
			ret = nb_sequence_enable(&f->seq);
		else if (*calls == 'd')
			nb_sequence_disable(&f->seq);
		else
			nb_sequence_unprepare(&f->seq);
	}

	return ret;
}

static void expect_edges(struct kunit *test, const char *calls, const char *edges)
{
	struct fixture *f = test->priv;

	KUNIT_EXPECT_EQ_MSG(test, call(f, calls), 0, "calls %s", calls);
	KUNIT_EXPECT_STREQ(test, f->edges, edges);
}

static void expect_released(struct kunit *test)
{
	struct fixture *f = test->priv;

	KUNIT_EXPECT_EQ(test, f->rails[VDD]->use_count, 0);
	KUNIT_EXPECT_EQ(test, f->rails[VLED]->use_count, 0);
	KUNIT_EXPECT_NULL(test, memchr_inv(f->high, 0, sizeof(f->high)));
}

/* Older kernels tell a consumer of no GPIO's failure. */
static bool can_fail(char edge)
{
	return GPIO_SET_CAN_FAIL || !strchr("EBeb", edge);
}

static void fail_edge(struct fixture *f, char edge, int times)
{
	f->failing = edge;
	f->failures = times;
}

static void pins_rise_in_order_and_fall_in_reverse(struct kunit *test)
{
	expect_edges(test, "p", "VE");
	expect_edges(test, "e", "LB");
	expect_edges(test, "d", "bl");
	expect_edges(test, "u", "ev");
	expect_released(test);
}

static void repeated_and_missing_calls_keep_the_counts(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;

	expect_edges(test, "udud", "");
	/* An eDP source may enable first, and prepare afterwards. */
	KUNIT_EXPECT_EQ(test, call(test->priv, "e"), sheet->edp ? 0 : -ENODEV);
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
	struct fixture *f = test->priv;
	int i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		if (!can_fail(cases[i].edge))
			continue;

		fail_edge(f, cases[i].edge, 1);
		KUNIT_EXPECT_EQ(test, call(f, cases[i].calls), -EIO);
		KUNIT_EXPECT_STREQ(test, f->edges, cases[i].edges);
		call(f, "u");
		expect_released(test);
		expect_edges(test, "pedu", "VELBblev");
	}
}

/* The pin may have been up for a moment, so the waits must count from the undoing. */
static void a_failed_rise_counts_as_an_edge(struct kunit *test)
{
	struct fixture *f = test->priv;

	call(f, "p");
	fail_edge(f, 'L', 1);
	KUNIT_EXPECT_EQ(test, call(f, "e"), -EIO);
	KUNIT_EXPECT_GE(test, nb_pin_edge(&f->seq.pins, NB_PIN_VLED), f->seq.video_on_at);
	KUNIT_EXPECT_FALSE(test, f->seq.was_lit);
}

static void a_failure_on_the_way_down_keeps_the_order(struct kunit *test)
{
	const char *edge;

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
	fail_edge(test->priv, 'v', INT_MAX);
	expect_edges(test, "pedu", "VELBble");
	fail_edge(test->priv, 0, 0);
	expect_edges(test, "pedu", "ELBblev");
	expect_released(test);
}

static void removal_while_lit_goes_down_in_order(struct kunit *test)
{
	struct fixture *f = test->priv;

	call(f, "pe");
	nb_halt_for_removal(&f->seq);
	f->started = false;
	KUNIT_EXPECT_STREQ(test, f->edges, "VELBblev");
	expect_released(test);
}

KUNIT_ARRAY_PARAM(datasheet, datasheets, datasheet_name);
KUNIT_ARRAY_PARAM(class, classes, datasheet_name);

static struct kunit_case sequence_cases[] = {
	FOR_EACH_PANEL(pins_rise_in_order_and_fall_in_reverse),
	FOR_EACH_CLASS(pins_rise_in_order_and_fall_in_reverse),
	FOR_EACH_PANEL(repeated_and_missing_calls_keep_the_counts),
	FOR_EACH_PANEL(a_failed_step_undoes_what_it_did),
	FOR_EACH_PANEL(a_failed_rise_counts_as_an_edge),
	FOR_EACH_PANEL(a_failure_on_the_way_down_keeps_the_order),
	FOR_EACH_PANEL(a_stuck_rail_is_counted_once_and_released_later),
	FOR_EACH_PANEL(removal_while_lit_goes_down_in_order),
	{ }
};

static struct kunit_suite sequence_suite = {
	.name = "panel_notebook_sequence",
	.init = sequence_init,
	.exit = sequence_exit,
	.test_cases = sequence_cases,
};

kunit_test_suite(sequence_suite);
