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

static struct kunit_case of_test_cases[] = {
	KUNIT_CASE(a_bare_node_has_the_datasheets_mode_or_waits_for_the_edid),
	KUNIT_CASE(only_a_class_takes_a_timing_of_any_size),
	KUNIT_CASE(a_class_keeps_the_boards_clock_for_the_edids_totals),
	KUNIT_CASE(only_an_lvds_class_takes_vesa_24),
	KUNIT_CASE(an_entry_keeps_its_own_mapping_and_polarity),
	KUNIT_CASE(only_the_edp_class_reads_the_hpd_delays),
	KUNIT_CASE(a_property_needs_its_link_and_its_size),
	{ }
};

static struct kunit_suite of_test_suite = {
	.name = "panel_notebook_of",
	.init = of_test_init,
	.exit = of_test_exit,
	.test_cases = of_test_cases,
};

kunit_test_suite(of_test_suite);
