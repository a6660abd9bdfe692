// SPDX-License-Identifier: GPL-2.0
/* A class's choice of mode, from an EDID with B156XW01's timing, on a real connector. */

#include <linux/device.h>
#include <linux/prandom.h>

#include <drm/drm_drv.h>
#include <drm/drm_edid.h>

#include "../drivers/connector/connector.h"
#include "datasheets.h"

#define ANY_LVDS	"panel-notebook-lvds"
#define ANY_EDP		"panel-notebook-edp"

/* Places in the EDID. */
enum { VERSION = 18, INPUT = 20, WIDTH = 21, HEIGHT = 22, OLD_MODES = 35, FIRST = 54, SECOND = 72 };
/* And in a detailed timing. */
enum { HSYNC_LENGTH = 9, FLAGS = 17 };

struct fixture {
	struct drm_device drm;
	struct drm_connector connector;
	struct device *dev;
	struct nb_description desc;
	struct nb_offer offer;
	u8 edid[2][EDID_LENGTH];
};

static int offer_init(struct kunit *test)
{
	static const struct drm_driver driver = { .driver_features = DRIVER_MODESET };
	static const struct drm_connector_funcs funcs;
	struct device *dev = __root_device_register("panel-notebook-test", NULL);
	struct fixture *f;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, dev);
	KUNIT_ASSERT_NOT_NULL(test, devres_open_group(dev, dev, GFP_KERNEL));
	f = devm_drm_dev_alloc(dev, &driver, struct fixture, drm);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, f);
	f->dev = dev;
	test->priv = f;

	KUNIT_ASSERT_EQ(test, drmm_mode_config_init(&f->drm), 0);
	KUNIT_ASSERT_EQ(test, drmm_connector_init(&f->drm, &f->connector, &funcs,
						  DRM_MODE_CONNECTOR_LVDS, NULL), 0);

	memset(&f->edid[0][1], 0xff, 6);
	f->edid[0][VERSION] = 1;
	f->edid[0][VERSION + 1] = 3;
	f->edid[0][INPUT] = 0x80;
	f->edid[0][WIDTH] = 34;
	f->edid[0][HEIGHT] = 19;
	memcpy(&f->edid[0][FIRST], datasheets[0].edid_timing, sizeof(datasheets[0].edid_timing));

	return 0;
}

static void offer_exit(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct device *dev = f ? f->dev : NULL;

	if (!dev)
		return;

	devres_release_group(dev, dev);
	root_device_unregister(dev);
}

static void seal(u8 *block)
{
	int i;

	block[EDID_LENGTH - 1] = 0;
	for (i = 0; i < EDID_LENGTH - 1; i++)
		block[EDID_LENGTH - 1] -= block[i];
}

/* Returns the number of modes that the connector got. */
static int offer(struct kunit *test, const char *compatible)
{
	struct fixture *f = test->priv;
	struct nb_identity identity = { };
	struct drm_display_mode *mode, *next;
	int count, listed = 0;

	f->desc.model = model_named(test, compatible);
	f->desc.bpc = 6;
	nb_timing_to_mode(&f->desc.timing, &f->desc.mode);
	if (!f->offer.desc)
		nb_offer_init(&f->offer, f->dev, &f->desc);

	f->edid[0][126] = !!f->edid[1][0];
	seal(f->edid[0]);
	seal(f->edid[1]);
	identity.edid = drm_edid_alloc(f->edid, (1 + f->edid[0][126]) * EDID_LENGTH);
	KUNIT_ASSERT_NOT_NULL(test, identity.edid);

	mutex_lock(&f->drm.mode_config.mutex);
	count = nb_offer_modes(&f->offer, &identity, &f->connector);
	list_for_each_entry_safe(mode, next, &f->connector.probed_modes, head) {
		list_del(&mode->head);
		drm_mode_destroy(&f->drm, mode);
		listed++;
	}
	mutex_unlock(&f->drm.mode_config.mutex);
	drm_edid_free(identity.edid);

	KUNIT_EXPECT_EQ(test, count, listed);
	KUNIT_EXPECT_EQ(test, !count, !!f->offer.fault);

	return count;
}

static void expect_mode(struct kunit *test, int khz, int htotal, int vtotal)
{
	struct fixture *f = test->priv;

	KUNIT_EXPECT_EQ(test, f->offer.mode.clock, khz);
	KUNIT_EXPECT_EQ(test, f->offer.mode.htotal, htotal);
	KUNIT_EXPECT_EQ(test, f->offer.mode.vtotal, vtotal);
}

static void the_first_timing_is_preferred_and_others_of_its_size_follow(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->edid[0][FIRST + FLAGS] |= DRM_EDID_PT_VSYNC_POSITIVE;
	/* 640x480, and B156XW03's timing. */
	f->edid[0][OLD_MODES] = 0x20;
	memcpy(&f->edid[0][SECOND], datasheets[1].edid_timing, 18);

	KUNIT_EXPECT_EQ(test, offer(test, ANY_LVDS), 2);
	expect_mode(test, 72000, 1486, 806);
	KUNIT_EXPECT_EQ(test, f->offer.mode.flags, DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PVSYNC);
}

static void the_boards_clock_keeps_the_totals(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->desc.timing_is_the_boards = true;
	f->desc.timing.clock_khz = 79200;
	KUNIT_EXPECT_EQ(test, offer(test, ANY_LVDS), 1);
	expect_mode(test, 79200, 1486, 806);
	KUNIT_EXPECT_FALSE(test, f->offer.clock_logged);

	f->desc.timing.clock_khz = 64799;
	KUNIT_EXPECT_EQ(test, offer(test, ANY_LVDS), 1);
	KUNIT_EXPECT_TRUE(test, f->offer.clock_logged);
}

static void the_trees_timing_overrules_any_edid(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->desc.timing_is_the_boards = true;
	f->desc.timing = (struct nb_timing){ 71100, { 1280, 48, 32, 80 }, { 800, 3, 6, 14 } };
	f->edid[0][WIDTH] = 60;
	KUNIT_EXPECT_EQ(test, offer(test, ANY_LVDS), 1);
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
		KUNIT_ASSERT_EQ_MSG(test, offer(test, ANY_LVDS), 0, "case %d", i);
		KUNIT_EXPECT_STREQ(test, f->offer.fault, cases[i].fault);
		f->edid[0][cases[i].at] = sound;
	}
	KUNIT_EXPECT_EQ(test, offer(test, ANY_LVDS), 2);
}

static void edp_takes_the_edids_depth_whatever_its_version(struct kunit *test)
{
	static const struct {
		u8 revision, input, bpc;
	} cases[] = { { 3, 0x80, 6 }, { 3, 0x95, 6 }, { 3, 0xa5, 8 }, { 4, 0xb5, 10 } };
	struct fixture *f = test->priv;
	int i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		f->edid[0][VERSION + 1] = cases[i].revision;
		f->edid[0][INPUT] = cases[i].input;
		KUNIT_EXPECT_EQ(test, offer(test, ANY_EDP), 1);
		KUNIT_EXPECT_EQ(test, f->connector.display_info.bpc, cases[i].bpc);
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

	memset(&f->edid[0][FIRST], 0, 18);
	KUNIT_EXPECT_EQ(test, offer(test, ANY_EDP), 0);

	memcpy(f->edid[1], section, sizeof(section));
	for (i = 1; i < sizeof(section); i++)
		f->edid[1][sizeof(section)] -= section[i];
	KUNIT_EXPECT_EQ(test, offer(test, ANY_EDP), 1);
	expect_mode(test, 665870, 2720, 1700);
}

/* Under the sanitizers, this also shows that no byte leads the driver astray. */
static void any_bytes_give_a_sound_mode_or_none(struct kunit *test)
{
	struct fixture *f = test->priv;
	const struct drm_display_mode *mode = &f->offer.mode;
	struct rnd_state random;
	int round, refused = 0;

	prandom_seed_state(&random, 1);

	for (round = 0; round < 64; round++) {
		prandom_bytes_state(&random, &f->edid[0][FIRST], 72);
		prandom_bytes_state(&random, f->edid[1], EDID_LENGTH);
		f->edid[1][0] = round & 1 ? CEA_EXT : VTB_EXT;
		f->edid[0][FIRST + FLAGS] &= round & 2 ? 0xff : 0x1f;

		if (!offer(test, ANY_EDP)) {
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

static struct kunit_case offer_cases[] = {
	KUNIT_CASE(the_first_timing_is_preferred_and_others_of_its_size_follow),
	KUNIT_CASE(the_boards_clock_keeps_the_totals),
	KUNIT_CASE(the_trees_timing_overrules_any_edid),
	KUNIT_CASE(a_foreign_or_broken_edid_gives_lvds_no_mode),
	KUNIT_CASE(edp_takes_the_edids_depth_whatever_its_version),
	KUNIT_CASE(a_mode_may_be_only_in_an_extension),
	KUNIT_CASE(any_bytes_give_a_sound_mode_or_none),
	{ }
};

static struct kunit_suite offer_suite = {
	.name = "panel_notebook_offer",
	.init = offer_init,
	.exit = offer_exit,
	.test_cases = offer_cases,
};

kunit_test_suite(offer_suite);
