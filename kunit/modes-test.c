// SPDX-License-Identifier: GPL-2.0
/* What a real connector gets, above all from an EDID with B156XW01's timing. */

#include <linux/prandom.h>

#include "datasheets.h"
#include "fakes.h"

#define ANY_LVDS	"panel-notebook-lvds"
#define ANY_EDP		"panel-notebook-edp"

/* Places in the EDID. */
enum { VERSION = 18, INPUT = 20, WIDTH = 21, HEIGHT = 22, OLD_MODES = 35, FIRST = 54, SECOND = 72 };
/* And in a detailed timing. */
enum { HSYNC_LENGTH = 9, FLAGS = 17 };

struct fixture {
	struct device *dev;
	struct drm_connector *connector;
	struct nb_panel_desc desc;
	struct nb_modes modes;
	struct nb_edid own;
	u8 edid[2][EDID_LENGTH];
};

static int modes_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, f);
	test->priv = f;
	f->dev = fake_device_register(test);
	f->connector = fake_connector(test, f->dev);
	f->desc = *desc_named(test, ANY_LVDS);

	memset(&f->edid[0][1], 0xff, 6);
	f->edid[0][VERSION] = 1;
	f->edid[0][VERSION + 1] = 3;
	f->edid[0][INPUT] = 0x80;
	f->edid[0][WIDTH] = 34;
	f->edid[0][HEIGHT] = 19;
	memcpy(&f->edid[0][FIRST], datasheets[0].edid_timing, sizeof(datasheets[0].edid_timing));

	return 0;
}

static void modes_exit(struct kunit *test)
{
	struct fixture *f = test->priv;

	if (f && f->dev)
		fake_device_unregister(f->dev);
}

/* Returns the number of modes that the connector got. */
static int probe(struct kunit *test)
{
	struct fixture *f = test->priv;
	int count;

	f->edid[0][126] = !!f->edid[1][0];
	fake_edid_seal(f->edid[0]);
	fake_edid_seal(f->edid[1]);
	memcpy(f->own.blocks, f->edid, sizeof(f->edid));
	f->own.match = NB_EDID_ANY;

	mutex_lock(&f->connector->dev->mode_config.mutex);
	count = nb_modes_add(&f->modes, f->dev, &f->desc, &f->own, f->connector);
	KUNIT_EXPECT_EQ(test, count, fake_connector_drop_modes(f->connector));
	mutex_unlock(&f->connector->dev->mode_config.mutex);

	KUNIT_EXPECT_EQ(test, !count, !!f->modes.fault);

	return count;
}

static void expect_mode(struct kunit *test, int khz, int htotal, int vtotal)
{
	struct fixture *f = test->priv;

	KUNIT_EXPECT_EQ(test, f->desc.mode.clock, khz);
	KUNIT_EXPECT_EQ(test, f->desc.mode.htotal, htotal);
	KUNIT_EXPECT_EQ(test, f->desc.mode.vtotal, vtotal);
}

static void the_first_timing_is_preferred_and_others_of_its_size_follow(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->edid[0][FIRST + FLAGS] |= DRM_EDID_PT_VSYNC_POSITIVE;
	/* 640x480, and B156XW03's timing. */
	f->edid[0][OLD_MODES] = 0x20;
	memcpy(&f->edid[0][SECOND], datasheets[1].edid_timing, 18);

	KUNIT_EXPECT_EQ(test, probe(test), 2);
	expect_mode(test, 72000, 1486, 806);
	KUNIT_EXPECT_EQ(test, f->desc.mode.flags, DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PVSYNC);
}

static void the_connector_gets_the_panels_bus_format(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	struct fixture *f = test->priv;
	const struct drm_display_info *info = &f->connector->display_info;

	f->desc = *desc_of(test);
	KUNIT_EXPECT_GE(test, probe(test), 1);
	KUNIT_EXPECT_EQ(test, info->bpc, sheet->bpc);
	KUNIT_ASSERT_EQ(test, info->num_bus_formats, !sheet->edp);
	if (!sheet->edp)
		KUNIT_EXPECT_EQ(test, info->bus_formats[0], sheet->bus_format);
}

static void the_boards_clock_keeps_the_totals(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->desc.fixed_clock_khz = 79200;
	KUNIT_EXPECT_EQ(test, probe(test), 1);
	expect_mode(test, 79200, 1486, 806);
	KUNIT_EXPECT_FALSE(test, f->modes.clock_logged);

	f->desc.fixed_clock_khz = 64799;
	KUNIT_EXPECT_EQ(test, probe(test), 1);
	KUNIT_EXPECT_TRUE(test, f->modes.clock_logged);
}

static void the_trees_timing_overrules_any_edid(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->desc.mode = (struct drm_display_mode){
		DRM_MODE("", 0, 71100, 1280, 1328, 1360, 1440, 0, 800, 803, 809, 823, 0, 0)
	};
	f->desc.mode_from_edid = false;
	f->desc.fixed_clock_khz = 71100;
	f->edid[0][WIDTH] = 60;
	KUNIT_EXPECT_EQ(test, probe(test), 1);
	expect_mode(test, 71100, 1440, 823);
}

static void a_foreign_or_broken_edid_gives_lvds_no_mode(struct kunit *test)
{
	static const struct {
		int at;
		u8 value;
		const char *fault;
	} cases[] = {
		{ INPUT, 0x0e, "a desktop monitor's" },
		{ INPUT, 0x95, "an eDP panel's" },
		{ WIDTH, 43, "a desktop monitor's" },
		{ FIRST + FLAGS, 0x98, "without a usable first timing" },
		{ OLD_MODES, 0x23, "a desktop monitor's" },
		{ FIRST + HSYNC_LENGTH, 0, "without a usable first timing" },
	};
	struct fixture *f = test->priv;
	int i;

	/* A sound second timing is no stand-in for the first. */
	memcpy(&f->edid[0][SECOND], datasheets[1].edid_timing, 18);

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		u8 sound = f->edid[0][cases[i].at];

		f->edid[0][cases[i].at] = cases[i].value;
		KUNIT_ASSERT_EQ_MSG(test, probe(test), 0, "case %d", i);
		KUNIT_EXPECT_STREQ(test, f->modes.fault, cases[i].fault);
		f->edid[0][cases[i].at] = sound;
	}
	KUNIT_EXPECT_EQ(test, probe(test), 2);
}

static void edp_takes_the_edids_depth_whatever_its_version(struct kunit *test)
{
	static const struct {
		u8 revision, input, bpc;
	} cases[] = { { 3, 0x80, 6 }, { 3, 0x95, 6 }, { 3, 0xa5, 8 }, { 4, 0xb5, 10 } };
	struct fixture *f = test->priv;
	int i;

	f->desc = *desc_named(test, ANY_EDP);
	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		f->edid[0][VERSION + 1] = cases[i].revision;
		f->edid[0][INPUT] = cases[i].input;
		KUNIT_EXPECT_EQ(test, probe(test), 1);
		KUNIT_EXPECT_EQ(test, f->connector->display_info.bpc, cases[i].bpc);
	}
}

static void a_mode_may_be_only_in_an_extension(struct kunit *test)
{
	/* DisplayID 1.2, with a preferred 2560x1600 in 2720x1700 at 665.87 MHz. */
	static const u8 section[] = {
		0x70, 0x12, 23, 0, 0, 0x03, 0, 20, 0x1a, 0x04, 0x01, 0x85,
		0xff, 0x09, 0x9f, 0, 0x2f, 0x80, 0x1f, 0, 0x3f, 0x06, 0x63, 0, 0x02, 0, 0x05, 0,
	};
	struct fixture *f = test->priv;
	int i;

	f->desc = *desc_named(test, ANY_EDP);
	memset(&f->edid[0][FIRST], 0, 18);
	KUNIT_EXPECT_EQ(test, probe(test), 0);

	memcpy(f->edid[1], section, sizeof(section));
	for (i = 1; i < sizeof(section); i++)
		f->edid[1][sizeof(section)] -= section[i];
	KUNIT_EXPECT_EQ(test, probe(test), 1);
	expect_mode(test, 665870, 2720, 1700);
}

/* Under the sanitizers, this also shows that no byte makes the driver read out of bounds. */
static void any_bytes_give_a_sound_mode_or_none(struct kunit *test)
{
	struct fixture *f = test->priv;
	const struct drm_display_mode *mode = &f->desc.mode;
	struct rnd_state random;
	int round, refused = 0;

	f->desc = *desc_named(test, ANY_EDP);
	prandom_seed_state(&random, 1);

	for (round = 0; round < 64; round++) {
		prandom_bytes_state(&random, &f->edid[0][FIRST], 72);
		prandom_bytes_state(&random, f->edid[1], EDID_LENGTH);
		f->edid[1][0] = round & 1 ? CEA_EXT : VTB_EXT;
		f->edid[0][FIRST + FLAGS] &= round & 2 ? 0xff : 0x1f;

		if (!probe(test)) {
			refused++;
			continue;
		}
		KUNIT_EXPECT_TRUE(test, mode->hdisplay <= mode->hsync_start &&
				  mode->hsync_start <= mode->hsync_end &&
				  mode->hsync_end <= mode->htotal);
		KUNIT_EXPECT_TRUE(test, mode->vdisplay <= mode->vsync_start &&
				  mode->vsync_start <= mode->vsync_end &&
				  mode->vsync_end <= mode->vtotal);
	}
	KUNIT_EXPECT_TRUE(test, refused > 0 && refused < round);
}

KUNIT_ARRAY_PARAM(datasheet, datasheets, datasheet_name);

static struct kunit_case modes_cases[] = {
	FOR_EACH_PANEL(the_connector_gets_the_panels_bus_format),
	KUNIT_CASE(the_first_timing_is_preferred_and_others_of_its_size_follow),
	KUNIT_CASE(the_boards_clock_keeps_the_totals),
	KUNIT_CASE(the_trees_timing_overrules_any_edid),
	KUNIT_CASE(a_foreign_or_broken_edid_gives_lvds_no_mode),
	KUNIT_CASE(edp_takes_the_edids_depth_whatever_its_version),
	KUNIT_CASE(a_mode_may_be_only_in_an_extension),
	KUNIT_CASE(any_bytes_give_a_sound_mode_or_none),
	{ }
};

static struct kunit_suite modes_suite = {
	.name = "panel_notebook_modes",
	.init = modes_init,
	.exit = modes_exit,
	.test_cases = modes_cases,
};

kunit_test_suite(modes_suite);
