// SPDX-License-Identifier: GPL-2.0
/* The tree's parser, on a node that is in no tree. */

#include <linux/device.h>
#include <linux/of.h>

#include "datasheets.h"

#define EXACT_LVDS	"auo,b156xw01"
#define EXACT_EDP	"auo,b156han02"
#define ANY_LVDS	"panel-notebook-lvds"
#define ANY_EDP		"panel-notebook-edp"

struct fixture {
	struct device *dev;
	struct device_node panel;
	struct device_node timing;
	struct nb_panel_desc desc;
};

/* of_node_init() needs a type that modules cannot reach. Nothing drops the first reference. */
static void init_node(struct device_node *np, const char *name)
{
#ifdef CONFIG_OF_KOBJ
	static const struct kobj_type type;

	kobject_init(&np->kobj, &type);
#endif
	fwnode_init(&np->fwnode, &of_fwnode_ops);
	np->name = name;
	np->full_name = name;
}

static int of_test_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, f);
	f->dev = __root_device_register("panel-notebook-test", NULL);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, f->dev);
	test->priv = f;

	init_node(&f->panel, "panel");
	init_node(&f->timing, "panel-timing");
	device_set_node(f->dev, &f->panel.fwnode);

	return 0;
}

static void of_test_exit(struct kunit *test)
{
	struct fixture *f = test->priv;

	if (!f)
		return;

	device_set_node(f->dev, NULL);
	root_device_unregister(f->dev);
}

/* Hides an earlier property of the same name. */
static void set(struct kunit *test, struct device_node *np, char *name, const void *value,
		int length)
{
	struct property *property = kunit_kzalloc(test, sizeof(*property) + length, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, property);
	property->name = name;
	property->value = memcpy(property + 1, value, length);
	property->length = length;
	property->next = np->properties;
	np->properties = property;
}

static void set_number(struct kunit *test, struct device_node *np, char *name, u32 number)
{
	__be32 cell = cpu_to_be32(number);

	set(test, np, name, &cell, sizeof(cell));
}

static void set_range(struct kunit *test, struct device_node *np, char *name, u32 min, u32 max)
{
	__be32 cells[] = { cpu_to_be32(min), cpu_to_be32(max) };

	set(test, np, name, cells, sizeof(cells));
}

/* 1280x800 in 1440x823, with a positive horizontal sync. */
static void add_timing(struct kunit *test)
{
	static char * const names[] = {
		"clock-frequency", "hactive", "hfront-porch", "hsync-len", "hback-porch",
		"vactive", "vfront-porch", "vsync-len", "vback-porch", "hsync-active",
	};
	static const u32 values[] = { 71100000, 1280, 48, 32, 80, 800, 3, 6, 14, 1 };
	struct fixture *f = test->priv;
	int i;

	for (i = 0; i < ARRAY_SIZE(names); i++)
		set_number(test, &f->timing, names[i], values[i]);
	f->timing.parent = &f->panel;
	f->panel.child = &f->timing;
}

static int parse(struct kunit *test, const char *compatible)
{
	struct fixture *f = test->priv;

	f->desc = *desc_named(test, compatible);

	return nb_of_complete_desc(f->dev, &f->desc, false);
}

static void a_bare_node_has_the_datasheets_mode_or_waits_for_the_edid(struct kunit *test)
{
	struct fixture *f = test->priv;

	KUNIT_ASSERT_EQ(test, parse(test, EXACT_LVDS), 0);
	KUNIT_EXPECT_FALSE(test, f->desc.mode_from_edid);
	KUNIT_EXPECT_EQ(test, f->desc.mode.clock, 72000);
	KUNIT_EXPECT_EQ(test, f->desc.mode.width_mm, 344);

	KUNIT_ASSERT_EQ(test, parse(test, ANY_LVDS), 0);
	KUNIT_EXPECT_TRUE(test, f->desc.mode_from_edid);
	KUNIT_EXPECT_EQ(test, f->desc.bus_format, MEDIA_BUS_FMT_RGB666_1X7X3_SPWG);
	KUNIT_EXPECT_EQ(test, f->desc.bpc, 6);
}

static void only_a_class_takes_a_timing_of_any_size(struct kunit *test)
{
	struct fixture *f = test->priv;

	add_timing(test);
	set_number(test, &f->panel, "width-mm", 261);
	KUNIT_EXPECT_EQ(test, parse(test, EXACT_LVDS), -EINVAL);

	KUNIT_ASSERT_EQ(test, parse(test, ANY_LVDS), 0);
	KUNIT_EXPECT_FALSE(test, f->desc.mode_from_edid);
	KUNIT_EXPECT_EQ(test, f->desc.mode.htotal, 1440);
	KUNIT_EXPECT_EQ(test, f->desc.mode.vtotal, 823);
	KUNIT_EXPECT_EQ(test, f->desc.mode.flags, DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_NVSYNC);
	KUNIT_EXPECT_EQ(test, f->desc.mode.width_mm, 261);

	/* In a mode's 16 bits, and in 32, these totals would wrap around to the legal one. */
	set_number(test, &f->timing, "vback-porch", BIT(16) + 14);
	KUNIT_EXPECT_EQ(test, parse(test, ANY_LVDS), -EINVAL);
	set_number(test, &f->timing, "vback-porch", BIT(31) + 14);
	set_number(test, &f->timing, "vfront-porch", BIT(31) + 3);
	KUNIT_EXPECT_EQ(test, parse(test, ANY_LVDS), -EINVAL);

	add_timing(test);
	set_number(test, &f->timing, "hactive", 0);
	set_number(test, &f->timing, "hback-porch", 1000);
	KUNIT_EXPECT_EQ(test, parse(test, ANY_LVDS), -EINVAL);
}

static void a_class_keeps_the_boards_clock_for_the_edids_totals(struct kunit *test)
{
	struct fixture *f = test->priv;

	set_number(test, &f->panel, "clock-frequency", 50000000);
	KUNIT_EXPECT_EQ(test, parse(test, EXACT_LVDS), -EINVAL);
	KUNIT_ASSERT_EQ(test, parse(test, ANY_LVDS), 0);
	KUNIT_EXPECT_TRUE(test, f->desc.mode_from_edid);
	KUNIT_EXPECT_EQ(test, f->desc.fixed_clock_khz, 50000);

	/* Written in kHz. */
	set_number(test, &f->panel, "clock-frequency", 50000);
	KUNIT_EXPECT_EQ(test, parse(test, ANY_LVDS), -EINVAL);
}

static void only_an_lvds_class_takes_vesa_24(struct kunit *test)
{
	struct fixture *f = test->priv;

	set(test, &f->panel, "data-mapping", "vesa-24", sizeof("vesa-24"));
	KUNIT_EXPECT_EQ(test, parse(test, EXACT_LVDS), -EINVAL);
	KUNIT_EXPECT_EQ(test, parse(test, ANY_EDP), -EINVAL);
	KUNIT_ASSERT_EQ(test, parse(test, ANY_LVDS), 0);
	KUNIT_EXPECT_EQ(test, f->desc.bus_format, MEDIA_BUS_FMT_RGB888_1X7X4_SPWG);
	KUNIT_EXPECT_EQ(test, f->desc.bpc, 8);

	set(test, &f->panel, "data-mapping", "jeida-24", sizeof("jeida-24"));
	KUNIT_ASSERT_EQ(test, parse(test, EXACT_LVDS), 0);
	KUNIT_EXPECT_EQ(test, f->desc.bpc, 6);
}

static int parse_8_bit_entry(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->desc = *desc_named(test, EXACT_LVDS);
	f->desc.bus_format = MEDIA_BUS_FMT_RGB888_1X7X4_SPWG;
	f->desc.mode.hdisplay = 1280;
	f->desc.mode.vdisplay = 800;
	f->desc.mode.flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PVSYNC;

	return nb_of_complete_desc(f->dev, &f->desc, false);
}

static void an_entry_keeps_its_own_mapping_and_polarity(struct kunit *test)
{
	struct fixture *f = test->priv;

	add_timing(test);
	set(test, &f->panel, "data-mapping", "vesa-24", sizeof("vesa-24"));
	KUNIT_ASSERT_EQ(test, parse_8_bit_entry(test), 0);
	KUNIT_EXPECT_EQ(test, f->desc.mode.flags, DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_PVSYNC);

	set(test, &f->panel, "data-mapping", "jeida-24", sizeof("jeida-24"));
	KUNIT_EXPECT_EQ(test, parse_8_bit_entry(test), -EINVAL);
}

static void only_the_edp_class_reads_the_hpd_delays(struct kunit *test)
{
	struct fixture *f = test->priv;

	set_number(test, &f->panel, "hpd-reliable-delay-ms", 15);
	set_number(test, &f->panel, "hpd-absent-delay-ms", 10000);
	KUNIT_ASSERT_EQ(test, parse(test, ANY_EDP), 0);
	KUNIT_EXPECT_EQ(test, f->desc.delay.prepare.hpd_reliable_ms, 15);
	KUNIT_EXPECT_EQ(test, f->desc.delay.prepare.hpd_absent_ms, 10000);

	set_number(test, &f->panel, "hpd-absent-delay-ms", 10001);
	KUNIT_EXPECT_EQ(test, parse(test, ANY_EDP), -EINVAL);
	KUNIT_ASSERT_EQ(test, parse(test, EXACT_EDP), 0);
	KUNIT_EXPECT_EQ(test, f->desc.delay.prepare.hpd_absent_ms, 200);
}

static void a_property_needs_its_link_and_its_size(struct kunit *test)
{
	struct fixture *f = test->priv;

	set(test, &f->panel, "no-hpd", "", 0);
	KUNIT_EXPECT_EQ(test, parse(test, ANY_LVDS), -EINVAL);
	KUNIT_EXPECT_EQ(test, parse(test, ANY_EDP), 0);

	set_number(test, &f->panel, "rotation", 180);
	KUNIT_ASSERT_EQ(test, parse(test, ANY_EDP), 0);
	KUNIT_EXPECT_EQ(test, f->desc.orientation, DRM_MODE_PANEL_ORIENTATION_BOTTOM_UP);

	set(test, &f->panel, "rotation", "90", sizeof("90"));
	KUNIT_EXPECT_EQ(test, parse(test, ANY_EDP), -EINVAL);
}

static void edp_has_a_bus_format_and_a_clock_edge_only_from_its_node(struct kunit *test)
{
	struct fixture *f = test->priv;

	add_timing(test);
	set_number(test, &f->timing, "pixelclk-active", 1);
	KUNIT_ASSERT_EQ(test, parse(test, ANY_EDP), 0);
	KUNIT_EXPECT_EQ(test, f->desc.bus_format, 0);

	set(test, &f->panel, "parallel-format", "rgb666-padded", sizeof("rgb666-padded"));
	set_number(test, &f->panel, "pixelclk-active", 0);
	KUNIT_ASSERT_EQ(test, parse(test, ANY_EDP), 0);
	KUNIT_EXPECT_EQ(test, f->desc.bus_format, MEDIA_BUS_FMT_RGB666_1X24_CPADHI);
	KUNIT_EXPECT_TRUE(test, f->desc.bus_flags & DRM_BUS_FLAG_PIXDATA_DRIVE_NEGEDGE);
	KUNIT_EXPECT_FALSE(test, f->desc.bus_flags & DRM_BUS_FLAG_PIXDATA_DRIVE_POSEDGE);

	set_number(test, &f->panel, "pixelclk-active", 2);
	KUNIT_EXPECT_EQ(test, parse(test, ANY_EDP), -EINVAL);
}

static void a_class_takes_each_delay_of_a_datasheet(struct kunit *test)
{
	static char * const names[] = {
		"vdd-fall-ms", "vdd-off-time-ms", "vdd-rise-ms", "hpd-to-video-ms",
		"video-to-backlight-ms", "vled-rise-ms", "vled-to-pwm-ms", "pwm-to-enable-ms",
		"video-to-light-ms", "enable-off-to-pwm-off-ms", "pwm-off-to-vled-off-ms",
		"vled-fall-ms", "dark-to-video-off-ms", "vled-off-to-video-off-ms",
	};
	static const struct nb_delays expected = {
		.prepare = { .vdd_fall_ms = 20, .vdd_off_time_ms = 21, .vdd_rise_ms = 22,
			     .hpd_to_video_ms = 23, .hpd_absent_ms = 200, .hpd_timeout_ms = 2000 },
		.enable = { .video_to_backlight_ms = 24, .vled_rise_ms = 25, .vled_to_pwm_ms = 26,
			    .pwm_to_enable_ms = 27, .video_to_light_ms = 28 },
		.disable = { .enable_off_to_pwm_off_ms = 29, .pwm_off_to_vled_off_ms = 30,
			     .vled_fall_ms = 31, .dark_to_video_off_ms = 32,
			     .vled_off_to_video_off_ms = 33 },
		.unprepare.video_off_to_vdd_off_us = { 0, 10000000 },
	};
	struct fixture *f = test->priv;
	int i;

	for (i = 0; i < ARRAY_SIZE(names); i++)
		set_number(test, &f->panel, names[i], 20 + i);
	set_range(test, &f->panel, "video-off-to-vdd-off-ms", 0, 10000);
	KUNIT_ASSERT_EQ(test, parse(test, ANY_EDP), 0);
	KUNIT_EXPECT_EQ(test, memcmp(&f->desc.delay, &expected, sizeof(expected)), 0);

	/* The five ignore them, even one for the other link. */
	KUNIT_ASSERT_EQ(test, parse(test, EXACT_LVDS), 0);
	KUNIT_EXPECT_EQ(test, f->desc.delay.prepare.vdd_off_time_ms, 400);
}

static void one_figure_of_a_pair_drops_the_other_and_the_rest_stay(struct kunit *test)
{
	struct fixture *f = test->priv;
	const struct nb_delays *delay = &f->desc.delay;

	set_number(test, &f->panel, "video-to-light-ms", 150);
	KUNIT_ASSERT_EQ(test, parse(test, ANY_LVDS), 0);
	KUNIT_EXPECT_EQ(test, delay->enable.video_to_backlight_ms, 0);
	KUNIT_EXPECT_EQ(test, delay->disable.dark_to_video_off_ms, 300);

	set_number(test, &f->panel, "vled-off-to-video-off-ms", 100);
	set_number(test, &f->panel, "vdd-to-video-ms", 200);
	KUNIT_ASSERT_EQ(test, parse(test, ANY_LVDS), 0);
	KUNIT_EXPECT_EQ(test, delay->disable.dark_to_video_off_ms, 0);
	KUNIT_EXPECT_EQ(test, delay->prepare.vdd_to_video_us.min, 200000);
	KUNIT_EXPECT_EQ(test, delay->prepare.vdd_to_video_us.max, 0);
	KUNIT_EXPECT_EQ(test, delay->prepare.vdd_off_time_ms, 1000);
}

static void a_class_takes_its_supplies_and_its_pwm(struct kunit *test)
{
	struct fixture *f = test->priv;

	set_range(test, &f->panel, "vdd-range-microvolt", 10800000, 13200000);
	set_range(test, &f->panel, "vled-range-microvolt", 0, 65000000);
	set_range(test, &f->panel, "pwm-range-hz", 90, 150);
	set_number(test, &f->panel, "min-duty-percent", 50);
	KUNIT_ASSERT_EQ(test, parse(test, "panel-notebook-lvds-ccfl"), 0);
	KUNIT_EXPECT_EQ(test, f->desc.vdd_mv.min, 10800);
	KUNIT_EXPECT_EQ(test, f->desc.vdd_mv.typ, 12000);
	KUNIT_EXPECT_EQ(test, f->desc.vdd_mv.max, 13200);
	KUNIT_EXPECT_EQ(test, f->desc.vled_mv.max, 65000);
	KUNIT_EXPECT_EQ(test, f->desc.pwm.min_duty_percent, 50);
	KUNIT_EXPECT_EQ(test, nb_legal_period(&f->desc.pwm, 0), 6666667);
	KUNIT_EXPECT_EQ(test, nb_legal_period(&f->desc.pwm, 20000000), 11111111);
}

static void a_wrong_figure_is_refused(struct kunit *test)
{
	static const struct {
		const char *compatible;
		char *name;
		int count;
		u32 cells[3];
	} wrong[] = {
		{ ANY_LVDS, "vdd-off-time-ms", 1, { 10001 } },
		{ ANY_LVDS, "vdd-off-time-ms", 1, { BIT(16) + 500 } },
		{ ANY_LVDS, "vdd-off-time-ms", 0 },
		{ ANY_LVDS, "vled-rise-ms", 2, { 1, 10 } },
		{ ANY_LVDS, "hpd-to-video-ms", 1, { 0 } },
		{ ANY_EDP, "vdd-to-video-ms", 1, { 0 } },
		{ ANY_LVDS, "vdd-to-video-ms", 1, { 10001 } },
		{ ANY_LVDS, "vdd-to-video-ms", 3, { 0, 10, 50 } },
		/* With the class's ramp of 11.25 ms; and with the class's 30 to 50. */
		{ ANY_LVDS, "vdd-to-video-ms", 2, { 39, 50 } },
		{ ANY_LVDS, "vdd-rise-ms", 1, { 18 } },
		{ ANY_EDP, "video-off-to-vdd-off-ms", 2, { 0, 0 } },
		{ ANY_EDP, "video-off-to-vdd-off-ms", 2, { 51, 50 } },
		{ ANY_EDP, "video-off-to-vdd-off-ms", 2, { 0, 10001 } },
		{ ANY_EDP, "vdd-range-microvolt", 1, { 3300000 } },
		{ ANY_EDP, "vdd-range-microvolt", 2, { 3000, 3600 } },
		{ ANY_EDP, "vdd-range-microvolt", 2, { 3600000, 3000000 } },
		{ ANY_EDP, "vled-range-microvolt", 2, { 0, 65000001 } },
		{ ANY_EDP, "pwm-range-hz", 2, { 0, 1000 } },
		{ ANY_EDP, "pwm-range-hz", 2, { 200, 65536 } },
		{ ANY_EDP, "min-duty-percent", 1, { 51 } },
	};
	struct fixture *f = test->priv;
	__be32 cells[3];
	int i;

	for (i = 0; i < ARRAY_SIZE(wrong); i++) {
		f->panel.properties = NULL;
		cpu_to_be32_array(cells, wrong[i].cells, ARRAY_SIZE(cells));
		set(test, &f->panel, wrong[i].name, cells, wrong[i].count * sizeof(*cells));
		KUNIT_EXPECT_EQ_MSG(test, parse(test, wrong[i].compatible), -EINVAL, "row %d", i);
	}

	/* A ramp of 9 ms leaves exactly this. */
	f->panel.properties = NULL;
	set_number(test, &f->panel, "vdd-rise-ms", 8);
	set_range(test, &f->panel, "vdd-to-video-ms", 41, 50);
	KUNIT_EXPECT_EQ(test, parse(test, ANY_LVDS), 0);
}

static struct kunit_case of_test_cases[] = {
	KUNIT_CASE(a_bare_node_has_the_datasheets_mode_or_waits_for_the_edid),
	KUNIT_CASE(only_a_class_takes_a_timing_of_any_size),
	KUNIT_CASE(a_class_keeps_the_boards_clock_for_the_edids_totals),
	KUNIT_CASE(only_an_lvds_class_takes_vesa_24),
	KUNIT_CASE(an_entry_keeps_its_own_mapping_and_polarity),
	KUNIT_CASE(only_the_edp_class_reads_the_hpd_delays),
	KUNIT_CASE(a_property_needs_its_link_and_its_size),
	KUNIT_CASE(edp_has_a_bus_format_and_a_clock_edge_only_from_its_node),
	KUNIT_CASE(a_class_takes_each_delay_of_a_datasheet),
	KUNIT_CASE(one_figure_of_a_pair_drops_the_other_and_the_rest_stay),
	KUNIT_CASE(a_class_takes_its_supplies_and_its_pwm),
	KUNIT_CASE(a_wrong_figure_is_refused),
	{ }
};

static struct kunit_suite of_test_suite = {
	.name = "panel_notebook_of",
	.init = of_test_init,
	.exit = of_test_exit,
	.test_cases = of_test_cases,
};

kunit_test_suite(of_test_suite);
