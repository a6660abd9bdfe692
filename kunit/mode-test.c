// SPDX-License-Identifier: GPL-2.0

#include <linux/media-bus-format.h>

#include "datasheets.h"

static bool datasheet_allows(const struct datasheet *sheet, u32 khz, u32 htotal, u32 vtotal)
{
	u64 frame = htotal * vtotal;

	return khz >= sheet->clock_khz[0] && khz <= sheet->clock_khz[1] &&
	       htotal >= sheet->htotal[0] && htotal <= sheet->htotal[1] &&
	       vtotal >= sheet->vtotal[0] && vtotal <= sheet->vtotal[1] &&
	       frame * sheet->least_hz <= khz * 1000ULL &&
	       (!sheet->edp || frame * 60 < 149100000);
}

static void mode_is_the_edids_detailed_timing(struct kunit *test)
{
	const struct drm_display_mode *mode = &model_of(test)->mode;
	const struct datasheet *sheet = test->param_value;
	const u8 *dtd = &sheet->edid[54];

	KUNIT_EXPECT_EQ(test, mode->clock, (dtd[0] | dtd[1] << 8) * 10);
	KUNIT_EXPECT_EQ(test, mode->hdisplay, dtd[2] | (dtd[4] >> 4) << 8);
	KUNIT_EXPECT_EQ(test, mode->htotal - mode->hdisplay, dtd[3] | (dtd[4] & 15) << 8);
	KUNIT_EXPECT_EQ(test, mode->vdisplay, dtd[5] | (dtd[7] >> 4) << 8);
	KUNIT_EXPECT_EQ(test, mode->vtotal - mode->vdisplay, dtd[6] | (dtd[7] & 15) << 8);
	KUNIT_ASSERT_EQ_MSG(test, dtd[11], 0, "the porches have high bits");
	KUNIT_EXPECT_EQ(test, mode->hsync_start - mode->hdisplay, dtd[8]);
	KUNIT_EXPECT_EQ(test, mode->hsync_end - mode->hsync_start, dtd[9]);
	KUNIT_EXPECT_EQ(test, mode->vsync_start - mode->vdisplay, dtd[10] >> 4);
	KUNIT_EXPECT_EQ(test, mode->vsync_end - mode->vsync_start, dtd[10] & 15);
	KUNIT_EXPECT_EQ(test, mode->flags,
			(dtd[17] & 2 ? DRM_MODE_FLAG_PHSYNC : DRM_MODE_FLAG_NHSYNC) |
			(dtd[17] & 4 ? DRM_MODE_FLAG_PVSYNC : DRM_MODE_FLAG_NVSYNC));

	KUNIT_EXPECT_TRUE(test, datasheet_allows(sheet, mode->clock, mode->htotal, mode->vtotal));
}

static void identity_size_and_format_are_the_datasheets(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_model *model = model_of(test);
	u32 edp_format = sheet->bpc == 8 ? MEDIA_BUS_FMT_RGB888_1X24 : MEDIA_BUS_FMT_RGB666_1X18;
	const u8 *id = &sheet->edid[8];

	KUNIT_EXPECT_STREQ(test, model->name, sheet->name);
	KUNIT_EXPECT_EQ(test, model->edid_id, id[0] << 24 | id[1] << 16 | id[3] << 8 | id[2]);
	KUNIT_EXPECT_EQ(test, model->mode.width_mm, DIV_ROUND_CLOSEST(sheet->active_um[0], 1000));
	KUNIT_EXPECT_EQ(test, model->mode.height_mm, DIV_ROUND_CLOSEST(sheet->active_um[1], 1000));
	KUNIT_EXPECT_EQ(test, model->bpc, sheet->bpc);
	KUNIT_EXPECT_EQ(test, model->has_dcr, sheet->dcr);
	KUNIT_EXPECT_EQ(test, model->connector_type,
			sheet->edp ? DRM_MODE_CONNECTOR_eDP : DRM_MODE_CONNECTOR_LVDS);
	KUNIT_EXPECT_EQ(test, model->bus_format,
			sheet->edp ? edp_format : MEDIA_BUS_FMT_RGB666_1X7X3_SPWG);
	KUNIT_EXPECT_EQ(test, model->bus_flags, sheet->edp ? 0 : DRM_BUS_FLAG_DE_HIGH);
}

static void expect_millivolts(struct kunit *test, const struct nb_rating *uv, const u32 *mv)
{
	KUNIT_EXPECT_EQ(test, uv->min, mv[0] * 1000);
	KUNIT_EXPECT_EQ(test, uv->typ, mv[1] * 1000);
	KUNIT_EXPECT_EQ(test, uv->max, mv[2] * 1000);
}

static void limits_are_the_datasheets(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_model *model = model_of(test);

	expect_millivolts(test, &model->vdd_uv, sheet->vdd_mv);
	expect_millivolts(test, &model->vled_uv, sheet->vled_mv);

	/* Another limit is the tighter one here, so the sweep cannot see these. */
	KUNIT_EXPECT_EQ(test, model->limits.clock_khz.min, sheet->clock_khz[0]);
	KUNIT_EXPECT_EQ(test, model->limits.htotal.max, sheet->htotal[1]);
	KUNIT_EXPECT_EQ(test, model->limits.vtotal.max, sheet->vtotal[1]);
	KUNIT_EXPECT_EQ(test, model->limits.max_khz_at_60hz, sheet->edp ? 149100 : 0);
}

static void sweep_totals(struct kunit *test, u32 khz)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_model *model = model_of(test);
	struct drm_display_mode mode = model->mode;
	struct nb_mode_fault fault;

	mode.clock = khz;
	mode.hsync_start = mode.hdisplay + 1;
	mode.hsync_end = mode.hdisplay + 2;
	mode.vsync_start = mode.vdisplay + 1;
	mode.vsync_end = mode.vdisplay + 2;

	for (mode.htotal = mode.hsync_end; mode.htotal < sheet->htotal[1] + 2; mode.htotal++)
		for (mode.vtotal = mode.vsync_end; mode.vtotal < sheet->vtotal[1] + 2;
		     mode.vtotal++)
			if (nb_mode_is_legal(model, &mode, &fault) !=
			    datasheet_allows(sheet, khz, mode.htotal, mode.vtotal)) {
				KUNIT_FAIL(test, "%u kHz, %u by %u", khz, mode.htotal, mode.vtotal);
				return;
			}
}

static void legal_means_inside_every_limit(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;

	sweep_totals(test, sheet->clock_khz[0] - 1);
	sweep_totals(test, sheet->clock_khz[0]);
	sweep_totals(test, (sheet->clock_khz[0] + sheet->clock_khz[1]) / 2);
	sweep_totals(test, sheet->clock_khz[1]);
	sweep_totals(test, sheet->clock_khz[1] + 1);
}

static void a_fault_names_the_limit(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_model *model = model_of(test);
	struct drm_display_mode mode = model->mode;
	struct nb_mode_fault fault;

	mode.vtotal = 4000;
	KUNIT_ASSERT_FALSE(test, nb_mode_is_legal(model, &mode, &fault));
	KUNIT_EXPECT_STREQ(test, fault.what, "vertical total");
	KUNIT_EXPECT_EQ(test, fault.found, 4000);
	KUNIT_EXPECT_EQ(test, fault.allowed.min, sheet->vtotal[0]);

	mode = model->mode;
	mode.hsync_end = mode.htotal + 1;
	KUNIT_ASSERT_FALSE(test, nb_mode_is_legal(model, &mode, &fault));
	KUNIT_EXPECT_STREQ(test, fault.what, "hsync-len");

	mode = model->mode;
	mode.vdisplay--;
	KUNIT_ASSERT_FALSE(test, nb_mode_is_legal(model, &mode, &fault));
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

	for (htotal = sheet->htotal[0]; htotal <= sheet->htotal[1]; htotal++)
		for (vtotal = sheet->vtotal[0]; datasheet_allows(sheet, khz, htotal, vtotal);
		     vtotal++)
			least = min(least, millihertz_from_60(khz, htotal, vtotal));

	return least;
}

static void every_legal_clock_gets_legal_blanking(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct nb_model *model = model_of(test);
	struct drm_display_mode mode;
	u32 khz;

	KUNIT_EXPECT_EQ(test, nb_mode_fit(model, sheet->clock_khz[0] - 1, &mode), -ERANGE);
	KUNIT_EXPECT_EQ(test, nb_mode_fit(model, sheet->clock_khz[1] + 1, &mode), -ERANGE);

	for (khz = sheet->clock_khz[0]; khz <= sheet->clock_khz[1]; khz++) {
		bool sound = !nb_mode_fit(model, khz, &mode) && mode.clock == khz &&
			     datasheet_allows(sheet, khz, mode.htotal, mode.vtotal) &&
			     mode.hsync_start >= mode.hdisplay + 8 &&
			     mode.hsync_end > mode.hsync_start && mode.htotal > mode.hsync_end &&
			     mode.vsync_start > mode.vdisplay &&
			     mode.vsync_end > mode.vsync_start && mode.vtotal > mode.vsync_end;

		KUNIT_ASSERT_TRUE_MSG(test, sound, DRM_MODE_FMT, DRM_MODE_ARG(&mode));
		if (sheet->edp)
			KUNIT_ASSERT_LE(test, mode.htotal - mode.hsync_end, 255);
	}
}

static void fitted_blanking_is_as_near_60_hz_as_any(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	u32 span = sheet->clock_khz[1] - sheet->clock_khz[0];
	struct drm_display_mode mode;
	int step;

	for (step = 0; step <= 32; step++) {
		u32 khz = sheet->clock_khz[0] + span * step / 32;

		KUNIT_ASSERT_EQ(test, nb_mode_fit(model_of(test), khz, &mode), 0);
		KUNIT_EXPECT_LE_MSG(test, millihertz_from_60(khz, mode.htotal, mode.vtotal),
				    max(least_millihertz_from_60(sheet, khz), 11U), "%u kHz", khz);
	}
}

KUNIT_ARRAY_PARAM(datasheet, datasheets, datasheet_name);

static struct kunit_case mode_cases[] = {
	FOR_EACH_PANEL(mode_is_the_edids_detailed_timing),
	FOR_EACH_PANEL(identity_size_and_format_are_the_datasheets),
	FOR_EACH_PANEL(limits_are_the_datasheets),
	FOR_EACH_PANEL(legal_means_inside_every_limit),
	FOR_EACH_PANEL(a_fault_names_the_limit),
	FOR_EACH_PANEL(every_legal_clock_gets_legal_blanking),
	FOR_EACH_PANEL(fitted_blanking_is_as_near_60_hz_as_any),
	{ }
};

static struct kunit_suite mode_suite = {
	.name = "panel_notebook_mode",
	.test_cases = mode_cases,
};
kunit_test_suite(mode_suite);
