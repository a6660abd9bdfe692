// SPDX-License-Identifier: GPL-2.0

#include <drm/drm_modes.h>

#include "../drivers/description/description.h"
#include "datasheets.h"

static bool datasheet_allows(const struct datasheet *sheet, u32 khz, u32 htotal, u32 vtotal)
{
	u64 frame = htotal * vtotal;

	return khz >= sheet->clock_khz.min && khz <= sheet->clock_khz.max &&
	       htotal >= sheet->htotal.min && htotal <= sheet->htotal.max &&
	       vtotal >= sheet->vtotal.min && vtotal <= sheet->vtotal.max &&
	       frame * sheet->least_hz <= khz * 1000ULL &&
	       (!sheet->edp || frame * 60 < 149100000);
}

static u32 total(const struct nb_axis *axis)
{
	return axis->active + axis->front + axis->sync + axis->back;
}

static void mode_is_the_edids_detailed_timing(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const u8 *dtd = sheet->edid_timing;
	struct drm_display_mode mode;

	nb_timing_to_mode(&model_of(test)->timing, &mode);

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
	KUNIT_EXPECT_EQ_MSG(test, dtd[17] & 6, 0, "the table has no room for a positive sync");

	KUNIT_EXPECT_TRUE(test, datasheet_allows(sheet, mode.clock, mode.htotal, mode.vtotal));
}

static void identity_size_and_depth_are_the_datasheets(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_model *model = model_of(test);
	const u8 *id = sheet->edid_id;

	KUNIT_EXPECT_STREQ(test, model->name, sheet->name);
	/* The label's second word, less any revision. */
	if (id[0]) {
		const char *part = strchr(sheet->name, ' ') + 1;

		KUNIT_EXPECT_EQ(test, strlen(model->edid_name), strcspn(part, "."));
		KUNIT_EXPECT_TRUE(test, strstarts(part, model->edid_name));
	}
	KUNIT_EXPECT_EQ(test, model->edid_id, id[0] << 24 | id[1] << 16 | id[3] << 8 | id[2]);
	KUNIT_EXPECT_EQ(test, model->width_mm, DIV_ROUND_CLOSEST(sheet->active_um[0], 1000));
	KUNIT_EXPECT_EQ(test, model->height_mm, DIV_ROUND_CLOSEST(sheet->active_um[1], 1000));
	KUNIT_EXPECT_EQ(test, model->bpc, sheet->bpc);
	KUNIT_EXPECT_EQ(test, model->has_dcr, sheet->dcr);
	KUNIT_EXPECT_EQ(test, model->connector_type,
			sheet->edp ? DRM_MODE_CONNECTOR_eDP : DRM_MODE_CONNECTOR_LVDS);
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
	const struct nb_model *model = model_of(test);

	expect_millivolts(test, &model->vdd_mv, sheet->vdd_mv);
	expect_millivolts(test, &model->vled_mv, sheet->vled_mv);

	/* The sweep leaves the classes out, and cannot see a limit that another hides. */
	KUNIT_EXPECT_EQ(test, model->limits.clock_khz.min, sheet->clock_khz.min);
	KUNIT_EXPECT_EQ(test, model->limits.clock_khz.max, sheet->clock_khz.max);
	KUNIT_EXPECT_EQ(test, model->limits.htotal.min, sheet->htotal.min);
	KUNIT_EXPECT_EQ(test, model->limits.vtotal.min, sheet->vtotal.min);
	KUNIT_EXPECT_EQ(test, model->limits.htotal.max, sheet->htotal.max);
	KUNIT_EXPECT_EQ(test, model->limits.vtotal.max, sheet->vtotal.max);
	KUNIT_EXPECT_EQ(test, model->limits.must_fit_60hz, sheet->edp && sheet->least_hz);
}

static void only_a_panel_that_needs_syncs_minds_them(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_model *model = model_of(test);
	struct drm_display_mode mode = { .flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC };
	struct nb_timing timing = model->timing;

	KUNIT_EXPECT_TRUE(test, nb_sync_polarity_is_legal(model, &mode));
	KUNIT_EXPECT_TRUE(test, nb_sync_length_is_legal(model, &timing));

	mode.flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PVSYNC;
	timing.h.sync = 0;
	KUNIT_EXPECT_NE(test, nb_sync_polarity_is_legal(model, &mode), sheet->needs_syncs);
	KUNIT_EXPECT_NE(test, nb_sync_length_is_legal(model, &timing), sheet->needs_syncs);
}

static void sweep_totals(struct kunit *test, u32 khz)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_model *model = model_of(test);
	struct nb_timing timing = {
		khz, { model->timing.h.active, 1, 1 }, { model->timing.v.active, 1, 1 },
	};
	struct nb_timing_fault fault;

	for (timing.h.back = 0; total(&timing.h) < sheet->htotal.max + 2; timing.h.back++) {
		/* Every height at the limits of the width, and a lattice between. */
		bool edge = abs((int)(total(&timing.h) - sheet->htotal.min)) < 2 ||
			    total(&timing.h) >= sheet->htotal.max;

		for (timing.v.back = edge ? 0 : timing.h.back % 7;
		     total(&timing.v) < sheet->vtotal.max + 2; timing.v.back += edge ? 1 : 7)
			if (nb_timing_is_legal(model, &timing, &fault) !=
			    datasheet_allows(sheet, khz, total(&timing.h), total(&timing.v))) {
				KUNIT_FAIL(test, "%u kHz, %u by %u", khz, total(&timing.h),
					   total(&timing.v));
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
	const struct nb_model *model = model_of(test);
	struct nb_timing timing = model->timing;
	struct nb_timing_fault fault;

	/* In 32 bits this total would wrap around to a legal one. */
	timing.v.front += BIT(31);
	timing.v.back += BIT(31);
	KUNIT_ASSERT_FALSE(test, nb_timing_is_legal(model, &timing, &fault));
	KUNIT_EXPECT_STREQ(test, fault.what, "vtotal");
	KUNIT_EXPECT_EQ(test, fault.found, BIT_ULL(32) + total(&model->timing.v));
	KUNIT_EXPECT_EQ(test, fault.allowed.min, sheet->vtotal.min);

	timing = model->timing;
	timing.v.active--;
	KUNIT_ASSERT_FALSE(test, nb_timing_is_legal(model, &timing, &fault));
	KUNIT_EXPECT_STREQ(test, fault.what, "vactive");
}

static u32 millihertz_from_60(u32 khz, u32 htotal, u32 vtotal)
{
	return abs((int)div_u64(khz * 1000000ULL, htotal * vtotal) - 60000);
}

/* By trying every pair of totals. */
static u32 least_millihertz_from_60(const struct datasheet *sheet, u32 khz)
{
	u32 htotal, vtotal, least = U32_MAX;

	for (htotal = sheet->htotal.min; htotal <= sheet->htotal.max; htotal++)
		for (vtotal = sheet->vtotal.min; datasheet_allows(sheet, khz, htotal, vtotal);
		     vtotal++)
			least = min(least, millihertz_from_60(khz, htotal, vtotal));

	return least;
}

static void every_legal_clock_gets_legal_blanking(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_model *model = model_of(test);
	struct nb_timing t;
	u32 khz;

	KUNIT_EXPECT_EQ(test, nb_timing_fit(model, sheet->clock_khz.min - 1, &t), -ERANGE);
	KUNIT_EXPECT_EQ(test, nb_timing_fit(model, sheet->clock_khz.max + 1, &t), -ERANGE);

	for (khz = sheet->clock_khz.min; khz <= sheet->clock_khz.max; khz++) {
		bool sound = !nb_timing_fit(model, khz, &t) && t.clock_khz == khz &&
			     datasheet_allows(sheet, khz, total(&t.h), total(&t.v)) &&
			     t.h.front >= 8 && t.h.sync && (int)t.h.back > 0 &&
			     t.v.front && t.v.sync && (int)t.v.back > 0;

		/* An SN65DSI86 holds each porch in eight bits. */
		if (sheet->edp && (t.h.front | t.h.back | t.v.front | t.v.back) > 255)
			sound = false;
		KUNIT_ASSERT_TRUE_MSG(test, sound, "%u kHz", khz);
	}
}

static void fitted_blanking_is_as_near_60_hz_as_any(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	u32 span = sheet->clock_khz.max - sheet->clock_khz.min;
	struct nb_timing t;
	int step;

	for (step = 0; step <= 32; step++) {
		u32 khz = sheet->clock_khz.min + span * step / 32;

		KUNIT_ASSERT_EQ(test, nb_timing_fit(model_of(test), khz, &t), 0);
		KUNIT_EXPECT_LE_MSG(test, millihertz_from_60(khz, total(&t.h), total(&t.v)),
				    max(least_millihertz_from_60(sheet, khz), 11U), "%u kHz", khz);
	}
}

KUNIT_ARRAY_PARAM(datasheet, datasheets, datasheet_name);
KUNIT_ARRAY_PARAM(class, classes, datasheet_name);

static struct kunit_case mode_cases[] = {
	FOR_EACH_PANEL(mode_is_the_edids_detailed_timing),
	FOR_EACH_PANEL(identity_size_and_depth_are_the_datasheets),
	FOR_EACH_CLASS(identity_size_and_depth_are_the_datasheets),
	FOR_EACH_PANEL(limits_are_the_datasheets),
	FOR_EACH_CLASS(limits_are_the_datasheets),
	FOR_EACH_PANEL(only_a_panel_that_needs_syncs_minds_them),
	FOR_EACH_PANEL(a_fault_names_the_limit),
	{ }
};

static struct kunit_case sweep_cases[] = {
	FOR_EACH_PANEL(legal_means_inside_every_limit),
	FOR_EACH_PANEL(every_legal_clock_gets_legal_blanking),
	FOR_EACH_PANEL(fitted_blanking_is_as_near_60_hz_as_any),
	{ }
};

static struct kunit_suite mode_suite = {
	.name = "panel_notebook_mode",
	.test_cases = mode_cases,
};

static struct kunit_suite sweep_suite = {
	.name = "panel_notebook_sweep",
	.test_cases = sweep_cases,
};

kunit_test_suites(&mode_suite, &sweep_suite);
