/* SPDX-License-Identifier: GPL-2.0 */
/* What the suites expect: each datasheet, as transcribed by a language model. */
#ifndef PANEL_NOTEBOOK_DATASHEETS_H
#define PANEL_NOTEBOOK_DATASHEETS_H

#include <kunit/test.h>

#include "../drivers/models/model.h"

/* Intervals are in microseconds, from the end of a ramp. */
struct datasheet {
	const char *compatible;
	const char *name;
	u8 edid_id[4];		/* bytes 8 to 11 */
	u8 edid_timing[18];	/* bytes 54 to 71 */
	bool edp;
	bool dcr;
	bool needs_syncs;
	u32 bpc;
	u32 active_um[2];
	struct nb_range clock_khz;
	struct nb_range htotal;
	struct nb_range vtotal;
	u32 least_hz;
	u32 vdd_mv[3];
	u32 vled_mv[3];
	u32 pwm_hz[3];
	u32 least_duty;
	u32 least_duty_below_1khz;
	u32 vdd_fall;
	u32 vdd_off_time;
	u32 vdd_rise;
	u32 vdd_to_hpd;
	u32 hpd_timeout;
	struct nb_range vdd_to_video;
	u32 video_to_backlight;
	u32 vled_rise;
	u32 vled_to_pwm;
	u32 pwm_to_enable;
	u32 video_to_light;
	u32 enable_off_to_pwm_off;
	u32 pwm_off_to_vled_off;
	u32 vled_fall;
	u32 dark_to_video_off;
	bool dark_needs_vled_down;
	struct nb_range video_off_to_vdd_off;
};

#define EDP_FIGURES								\
	.edp = true, .least_hz = 40,						\
	.vdd_mv = { 3000, 3300, 3600 }, .vled_mv = { 5000, 12000, 21000 },	\
	.pwm_hz = { 200, 1000, 10000 }, .least_duty = 5,			\
	.vdd_fall = 10000, .vdd_off_time = 500000,				\
	.vdd_rise = 10000, .vdd_to_hpd = 200000,				\
	.vled_rise = 10000, .vled_to_pwm = 10000, .pwm_to_enable = 10000,	\
	.video_to_light = 50000,						\
	.enable_off_to_pwm_off = 10000, .pwm_off_to_vled_off = 10000,		\
	.vled_fall = 10000,							\
	.video_off_to_vdd_off = { .min = 0, .max = 500000 }

/* Documentation/panels.md marks the figures that no datasheet gives. */
static const struct datasheet datasheets[] __maybe_unused = {
	{
		.compatible = "auo,b156xw01", .name = "AUO B156XW01",
		.edid_id = { 0x06, 0xaf, 0xec, 0x12 },
		.edid_timing = {
			0x20, 0x1c, 0x56, 0x78, 0x50, 0x00, 0x26, 0x30, 0x30,
			0x20, 0x34, 0x00, 0x58, 0xc1, 0x10, 0x00, 0x00, 0x18,
		},
		.bpc = 6, .active_um = { 344232, 193536 },
		.clock_khz = { 65000, 90000 },
		.htotal = { 1396, 2047 }, .vtotal = { 776, 1023 },
		.vdd_mv = { 3000, 3300, 3600 }, .least_duty = 25,
		.vdd_fall = 10000, .vdd_off_time = 400000, .vdd_rise = 10000,
		.vdd_to_video = { .min = 0, .max = 50000 },
		.video_to_backlight = 200000,
		.dark_to_video_off = 200000, .dark_needs_vled_down = true,
		.video_off_to_vdd_off = { .min = 0, .max = 50000 },
	}, {
		.compatible = "auo,b156xw03", .name = "AUO B156XW03",
		.edid_id = { 0x06, 0xaf, 0xec, 0x31 },
		.edid_timing = {
			0x58, 0x1b, 0x56, 0x67, 0x50, 0x00, 0x1a, 0x30, 0x30,
			0x20, 0x36, 0x00, 0x58, 0xc1, 0x10, 0x00, 0x00, 0x18,
		},
		.dcr = true, .bpc = 6, .active_um = { 344200, 193500 },
		.clock_khz = { 65000, 80000 }, .least_hz = 50,
		.htotal = { 1400, 2047 }, .vtotal = { 780, 1023 },
		.vdd_mv = { 3000, 3300, 3600 }, .vled_mv = { 7000, 12000, 20000 },
		.pwm_hz = { 100, 200, 20000 }, .least_duty = 5,
		.vdd_fall = 30000, .vdd_off_time = 1000000, .vdd_rise = 10000,
		.vdd_to_video = { .min = 30000, .max = 90000 },
		.video_to_backlight = 200000,
		.vled_rise = 10000, .vled_to_pwm = 10000, .pwm_to_enable = 10000,
		.enable_off_to_pwm_off = 0, .pwm_off_to_vled_off = 10000, .vled_fall = 30000,
		.dark_to_video_off = 200000, .dark_needs_vled_down = true,
		.video_off_to_vdd_off = { .min = 0, .max = 50000 },
	}, {
		.compatible = "chunghwa,claa156wa01a", .name = "CPT CLAA156WA01A",
		.edid_id = { 0x0e, 0x14, 0xb5, 0x14 },
		.edid_timing = {
			0x78, 0x1d, 0x56, 0xc2, 0x50, 0x00, 0x26, 0x30, 0x3b,
			0x27, 0x5a, 0x00, 0x58, 0xc1, 0x10, 0x00, 0x00, 0x18,
		},
		.bpc = 6, .active_um = { 344232, 193536 },
		.clock_khz = { 65830, 88740 },
		.htotal = { 1414, 1700 }, .vtotal = { 776, 870 }, .needs_syncs = true,
		.vdd_mv = { 3000, 3300, 3600 }, .least_duty = 25,
		.vdd_fall = 10000, .vdd_off_time = 1000000, .vdd_rise = 10000,
		.vdd_to_video = { .min = 10, .max = 50000 },
		.video_to_backlight = 200000,
		.dark_to_video_off = 200000, .dark_needs_vled_down = true,
		.video_off_to_vdd_off = { .min = 10, .max = 50000 },
	}, {
		.compatible = "auo,b156han02", .name = "AUO B156HAN02.1",
		.edid_id = { 0x06, 0xaf, 0xed, 0x21 },
		.edid_timing = {
			0x14, 0x37, 0x80, 0xa6, 0x70, 0x38, 0x2e, 0x40, 0x6c,
			0x30, 0xaa, 0x00, 0x58, 0xc1, 0x10, 0x00, 0x00, 0x18,
		},
		.bpc = 6, .active_um = { 344160, 193590 },
		.clock_khz = { 2000 * 1084 * 40 / 1000, 149100 - 1 },
		.htotal = { 2000, 2320 }, .vtotal = { 1084, 149100000 / 60 / 2000 },
		EDP_FIGURES,
	}, {
		.compatible = "auo,g116han01", .name = "AUO G116HAN01.0",
		.edid_id = { 0x06, 0xaf, 0x5d, 0x10 },
		.edid_timing = {
			0x3d, 0x37, 0x80, 0xbc, 0x70, 0x38, 0x26, 0x40, 0x3a,
			0x2a, 0x8e, 0x00, 0x00, 0x90, 0x10, 0x00, 0x00, 0x18,
		},
		.bpc = 8, .active_um = { 256320, 144180 },
		.clock_khz = { 2050 * 1084 * 40 / 1000, 149100 - 1 },
		.htotal = { 2050, 149100000 / 60 / 1084 },
		.vtotal = { 1084, 149100000 / 60 / 2050 },
		.least_duty_below_1khz = 1,
		EDP_FIGURES,
	},
};

#define CLASS_FIGURES								\
	.bpc = 6, .vdd_mv = { 3000, 3300, 3600 },				\
	.clock_khz = { 10000, 4000000 },					\
	.htotal = { 320, 16384 }, .vtotal = { 200, 16384 },			\
	.vdd_rise = 10000, .dark_needs_vled_down = true

#define LED_CLASS_FIGURES							\
	CLASS_FIGURES, .vled_mv = { 7000, 12000, 20000 },			\
	.pwm_hz = { 0, 210, 0 }, .least_duty = 10,				\
	.vled_rise = 10000, .vled_to_pwm = 10000, .pwm_to_enable = 10000,	\
	.enable_off_to_pwm_off = 10000, .pwm_off_to_vled_off = 10000

/* As Documentation/classes.md gives them. */
static const struct datasheet classes[] __maybe_unused = {
	{
		.compatible = "panel-notebook-lvds", .name = "LVDS class",
		.vdd_fall = 30000, .vdd_off_time = 1000000,
		.vdd_to_video = { .min = 30000, .max = 50000 },
		.video_to_backlight = 300000, .vled_fall = 30000, .dark_to_video_off = 300000,
		.video_off_to_vdd_off = { .min = 10, .max = 50000 },
		LED_CLASS_FIGURES,
	}, {
		.compatible = "panel-notebook-lvds-ccfl", .name = "LVDS CCFL class",
		.least_duty = 25, .vdd_fall = 30000, .vdd_off_time = 1000000,
		.vdd_to_video = { .min = 10, .max = 50000 },
		.video_to_backlight = 300000, .dark_to_video_off = 300000,
		.video_off_to_vdd_off = { .min = 10, .max = 50000 },
		CLASS_FIGURES,
	}, {
		.compatible = "panel-notebook-edp", .name = "eDP class", .edp = true,
		.vdd_fall = 10000, .vdd_off_time = 1300000,
		.vdd_to_hpd = 200000, .hpd_timeout = 2000000,
		.video_to_backlight = 335000, .vled_fall = 10000, .dark_to_video_off = 260000,
		.video_off_to_vdd_off = { .min = 50000, .max = 500000 },
		LED_CLASS_FIGURES,
	},
};

static inline const struct nb_model *model_named(struct kunit *test, const char *compatible)
{
	const struct of_device_id *id = nb_of_match;

	while (id->data && strcmp(id->compatible, compatible))
		id++;
	KUNIT_ASSERT_NOT_NULL(test, id->data);

	return id->data;
}

/* The driver's descriptor of the panel that this case is for. */
static inline const struct nb_model *model_of(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;

	return model_named(test, sheet->compatible);
}

static inline void datasheet_name(const struct datasheet *sheet, char *name)
{
	strscpy(name, sheet->compatible, KUNIT_PARAM_DESC_SIZE);
}

/* Each suite says KUNIT_ARRAY_PARAM(datasheet, datasheets, datasheet_name). */
#define FOR_EACH_PANEL(name) KUNIT_CASE_PARAM(name, datasheet_gen_params)
/* And KUNIT_ARRAY_PARAM(class, classes, datasheet_name). */
#define FOR_EACH_CLASS(name) KUNIT_CASE_PARAM(name, class_gen_params)

#endif
