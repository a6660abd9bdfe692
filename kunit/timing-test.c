// SPDX-License-Identifier: GPL-2.0

#include "datasheets.h"

static bool datasheet_allows(const struct datasheet *sheet, u32 khz, u32 htotal, u32 vtotal)
{
	u64 frame = htotal * vtotal;

	return khz >= sheet->clock_khz.min && khz <= sheet->clock_khz.max &&
	       htotal >= sheet->htotal.min && htotal <= sheet->htotal.max &&
	       vtotal >= sheet->vtotal.min && vtotal <= sheet->vtotal.max &&
	       frame * sheet->min_hz <= khz * 1000ULL &&
	       (!sheet->edp || frame * 60 < 149100000);
}

static void mode_is_the_edids_detailed_timing(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const u8 *dtd = sheet->edid_timing;
	struct drm_display_mode mode = desc_of(test)->mode;

	KUNIT_EXPECT_EQ(test, mode.clock, (dtd[0] | dtd[1] << 8) * 10);
	KUNIT_EXPECT_EQ(test, mode.hdisplay, dtd[2] | (dtd[4] >> 4) << 8);
	KUNIT_EXPECT_EQ(test, mode.htotal - mode.hdisplay, dtd[3] | (dtd[4] & 15) << 8);
	KUNIT_EXPECT_EQ(test, mode.vdisplay, dtd[5] | (dtd[7] >> 4) << 8);
	KUNIT_EXPECT_EQ(test, mode.vtotal - mode.vdisplay, dtd[6] | (dtd[7] & 15) << 8);
	KUNIT_ASSERT_EQ_MSG(test, dtd[11], 0, "the porches have high bits");
	KUNIT_EXPECT_EQ(test, mode.hsync_start - mode.hdisplay, dtd[8]);
	KUNIT_EXPECT_EQ(test, mode.hsync_end - mode.hsync_start, dtd[9]);
	KUNIT_EXPECT_EQ(test, mode.vsync_start - mode.vdisplay, dtd[10] >> 4);
	KUNIT_EXPECT_EQ(test, mode.vsync_end - mode.vsync_start, dtd[10] & 15);
	KUNIT_EXPECT_EQ(test, mode.flags,
			(dtd[17] & 2 ? DRM_MODE_FLAG_PHSYNC : DRM_MODE_FLAG_NHSYNC) |
			(dtd[17] & 4 ? DRM_MODE_FLAG_PVSYNC : DRM_MODE_FLAG_NVSYNC));

	KUNIT_EXPECT_TRUE(test, datasheet_allows(sheet, mode.clock, mode.htotal, mode.vtotal));
}

static void identity_size_and_format_are_the_datasheets(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_panel_desc *desc = desc_of(test);
	const u8 *id = sheet->edid_id;

	KUNIT_EXPECT_STREQ(test, desc->name, sheet->name);
	/* The label's second word, less any revision. */
	if (id[0]) {
		const char *part = strchr(sheet->name, ' ') + 1;

		KUNIT_EXPECT_EQ(test, strlen(desc->edid_name), strcspn(part, "."));
		KUNIT_EXPECT_TRUE(test, strstarts(part, desc->edid_name));
	}
	KUNIT_EXPECT_EQ(test, desc->edid_id, id[0] << 24 | id[1] << 16 | id[3] << 8 | id[2]);
	KUNIT_EXPECT_EQ(test, desc->mode.width_mm, DIV_ROUND_CLOSEST(sheet->active_um[0], 1000));
	KUNIT_EXPECT_EQ(test, desc->mode.height_mm, DIV_ROUND_CLOSEST(sheet->active_um[1], 1000));
	KUNIT_EXPECT_EQ(test, desc->bus_format, sheet->bus_format);
	KUNIT_EXPECT_EQ(test, desc->bus_flags, sheet->edp ? 0 : DRM_BUS_FLAG_DE_HIGH);
	KUNIT_EXPECT_EQ(test, desc->bpc, sheet->bpc);
	KUNIT_EXPECT_EQ(test, desc->has_dcr, sheet->dcr);
	KUNIT_EXPECT_EQ(test, desc->connector_type,
			sheet->edp ? DRM_MODE_CONNECTOR_eDP : DRM_MODE_CONNECTOR_LVDS);
}

static void only_a_class_leaves_anything_to_the_panel(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_panel_desc *desc = desc_of(test);
	bool is_class = !sheet->edid_id[0];

	KUNIT_EXPECT_EQ(test, desc->mode_from_edid, is_class);
	KUNIT_EXPECT_EQ(test, desc->mode_limits.unknown, is_class);
	KUNIT_EXPECT_EQ(test, desc->bpc_from_edid, is_class && sheet->edp);
	KUNIT_EXPECT_EQ(test, desc->aux_backlight, is_class && sheet->edp);
	KUNIT_EXPECT_EQ(test, desc->max_edid_extensions, is_class && sheet->edp ? 3 : 0);
}

static void expect_millivolts(struct kunit *test, const struct nb_rating *found, const u32 *mv)
{
	KUNIT_EXPECT_EQ(test, found->min, mv[0]);
	KUNIT_EXPECT_EQ(test, found->typ, mv[1]);
	KUNIT_EXPECT_EQ(test, found->max, mv[2]);
}

static void limits_are_the_datasheets(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_panel_desc *desc = desc_of(test);

	expect_millivolts(test, &desc->vdd_mv, sheet->vdd_mv);
	expect_millivolts(test, &desc->vled_mv, sheet->vled_mv);

	/* The sweep leaves the classes out, and cannot see a limit that another hides. */
	KUNIT_EXPECT_EQ(test, desc->mode_limits.clock_khz.min, sheet->clock_khz.min);
	KUNIT_EXPECT_EQ(test, desc->mode_limits.clock_khz.max, sheet->clock_khz.max);
	KUNIT_EXPECT_EQ(test, desc->mode_limits.htotal.min, sheet->htotal.min);
	KUNIT_EXPECT_EQ(test, desc->mode_limits.vtotal.min, sheet->vtotal.min);
	KUNIT_EXPECT_EQ(test, desc->mode_limits.htotal.max, sheet->htotal.max);
	KUNIT_EXPECT_EQ(test, desc->mode_limits.vtotal.max, sheet->vtotal.max);
	KUNIT_EXPECT_EQ(test, desc->mode_limits.must_fit_60hz, sheet->edp && sheet->min_hz);
}

static void only_a_panel_that_needs_syncs_minds_them(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_panel_desc *desc = desc_of(test);
	struct drm_display_mode mode = desc->mode;

	KUNIT_EXPECT_EQ(test, nb_mode_wrong_syncs(desc, &mode), 0);
	KUNIT_EXPECT_FALSE(test, nb_mode_lacks_sync(desc, &mode));

	mode.flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PVSYNC;
	mode.hsync_end = mode.hsync_start;
	KUNIT_EXPECT_EQ(test, nb_mode_wrong_syncs(desc, &mode),
			sheet->needs_syncs ? DRM_MODE_FLAG_PVSYNC : 0);
	KUNIT_EXPECT_EQ(test, nb_mode_lacks_sync(desc, &mode), sheet->needs_syncs);
}

static void sweep_totals(struct kunit *test, u32 khz)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_panel_desc *desc = desc_of(test);
	struct drm_display_mode mode = desc->mode;
	struct nb_mode_fault fault;

	mode.clock = khz;
	for (mode.htotal = mode.hdisplay; mode.htotal < sheet->htotal.max + 2; mode.htotal++) {
		/* Every height at the limits of the width, and a lattice between. */
		bool edge = abs(mode.htotal - (int)sheet->htotal.min) < 2 ||
			    mode.htotal >= sheet->htotal.max;

		for (mode.vtotal = mode.vdisplay + (edge ? 0 : mode.htotal % 7);
		     mode.vtotal < sheet->vtotal.max + 2; mode.vtotal += edge ? 1 : 7)
			if (nb_mode_is_in_limits(desc, &mode, &fault) !=
			    datasheet_allows(sheet, khz, mode.htotal, mode.vtotal)) {
				KUNIT_FAIL(test, "%u kHz, %u by %u", khz, mode.htotal, mode.vtotal);
				return;
			}
	}
}

static void legal_means_inside_every_limit(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;

	sweep_totals(test, sheet->clock_khz.min - 1);
	sweep_totals(test, sheet->clock_khz.min);
	sweep_totals(test, (sheet->clock_khz.min + sheet->clock_khz.max) / 2);
	sweep_totals(test, sheet->clock_khz.max);
	sweep_totals(test, sheet->clock_khz.max + 1);
}

static void a_fault_names_the_limit(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_panel_desc *desc = desc_of(test);
	struct drm_display_mode mode = desc->mode;
	struct nb_mode_fault fault;

	mode.vtotal = 9000;
	KUNIT_ASSERT_FALSE(test, nb_mode_is_in_limits(desc, &mode, &fault));
	KUNIT_EXPECT_STREQ(test, fault.what, "vtotal");
	KUNIT_EXPECT_EQ(test, fault.found, 9000);
	KUNIT_EXPECT_EQ(test, fault.allowed.min, sheet->vtotal.min);

	mode = desc->mode;
	mode.vdisplay--;
	KUNIT_ASSERT_FALSE(test, nb_mode_is_in_limits(desc, &mode, &fault));
	KUNIT_EXPECT_STREQ(test, fault.what, "vactive");
}

static u32 millihertz_from_60(u32 khz, u32 htotal, u32 vtotal)
{
	return abs((int)div_u64(khz * 1000000ULL, htotal * vtotal) - 60000);
}

/* By trying every pair of totals. */
static u32 fewest_millihertz_from_60(const struct datasheet *sheet, u32 khz)
{
	u32 htotal, vtotal, fewest = U32_MAX;

	for (htotal = sheet->htotal.min; htotal <= sheet->htotal.max; htotal++)
		for (vtotal = sheet->vtotal.min; datasheet_allows(sheet, khz, htotal, vtotal);
		     vtotal++)
			fewest = min(fewest, millihertz_from_60(khz, htotal, vtotal));

	return fewest;
}

static int fit(const struct nb_panel_desc *entry, u32 khz, struct drm_display_mode *mode)
{
	struct nb_panel_desc desc = *entry;
	int ret = nb_mode_fit_to_clock(&desc, khz);

	*mode = desc.mode;

	return ret;
}

static void every_legal_clock_gets_legal_blanking(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_panel_desc *desc = desc_of(test);
	struct drm_display_mode m;
	u32 khz;

	KUNIT_EXPECT_EQ(test, fit(desc, sheet->clock_khz.min - 1, &m), -ERANGE);
	KUNIT_EXPECT_EQ(test, fit(desc, sheet->clock_khz.max + 1, &m), -ERANGE);

	for (khz = sheet->clock_khz.min; khz <= sheet->clock_khz.max; khz++) {
		int ret = fit(desc, khz, &m);
		int hfront = m.hsync_start - m.hdisplay, hback = m.htotal - m.hsync_end;
		int vfront = m.vsync_start - m.vdisplay, vback = m.vtotal - m.vsync_end;
		bool sound = !ret && m.clock == khz &&
			     datasheet_allows(sheet, khz, m.htotal, m.vtotal) &&
			     hfront >= 8 && m.hsync_end > m.hsync_start && hback > 0 &&
			     vfront > 0 && m.vsync_end > m.vsync_start && vback > 0;

		/* An SN65DSI86 holds each porch in eight bits. */
		if (sheet->edp && (hfront | hback | vfront | vback) > 255)
			sound = false;
		KUNIT_ASSERT_TRUE_MSG(test, sound, "%u kHz", khz);
	}
}

static void fitted_blanking_is_as_near_60_hz_as_any(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	u32 span = sheet->clock_khz.max - sheet->clock_khz.min;
	struct drm_display_mode mode;
	int step;

	for (step = 0; step <= 32; step++) {
		u32 khz = sheet->clock_khz.min + span * step / 32;

		KUNIT_ASSERT_EQ(test, fit(desc_of(test), khz, &mode), 0);
		KUNIT_EXPECT_LE_MSG(test, millihertz_from_60(khz, mode.htotal, mode.vtotal),
				    max(fewest_millihertz_from_60(sheet, khz), 11U), "%u kHz", khz);
	}
}

KUNIT_ARRAY_PARAM(datasheet, datasheets, datasheet_name);
KUNIT_ARRAY_PARAM(class, classes, datasheet_name);

static struct kunit_case timing_cases[] = {
	FOR_EACH_PANEL(mode_is_the_edids_detailed_timing),
	FOR_EACH_PANEL(identity_size_and_format_are_the_datasheets),
	FOR_EACH_CLASS(identity_size_and_format_are_the_datasheets),
	FOR_EACH_PANEL(only_a_class_leaves_anything_to_the_panel),
	FOR_EACH_CLASS(only_a_class_leaves_anything_to_the_panel),
	FOR_EACH_PANEL(limits_are_the_datasheets),
	FOR_EACH_CLASS(limits_are_the_datasheets),
	FOR_EACH_PANEL(only_a_panel_that_needs_syncs_minds_them),
	FOR_EACH_PANEL(a_fault_names_the_limit),
	{ }
};

static struct kunit_case sweep_cases[] = {
	SLOWLY_FOR_EACH_PANEL(legal_means_inside_every_limit),
	SLOWLY_FOR_EACH_PANEL(every_legal_clock_gets_legal_blanking),
	SLOWLY_FOR_EACH_PANEL(fitted_blanking_is_as_near_60_hz_as_any),
	{ }
};

static struct kunit_suite timing_suite = {
	.name = "panel_notebook_timing",
	.test_cases = timing_cases,
};

static struct kunit_suite sweep_suite = {
	.name = "panel_notebook_sweep",
	.test_cases = sweep_cases,
};

kunit_test_suites(&timing_suite, &sweep_suite);
