/* SPDX-License-Identifier: GPL-2.0 */
/* What the suites expect: each datasheet, as transcribed by a language model. */
#ifndef PANEL_NOTEBOOK_DATASHEETS_H
#define PANEL_NOTEBOOK_DATASHEETS_H

#include <kunit/test.h>

#include <linux/media-bus-format.h>

#include "../drivers/sequence/sequence.h"

/*
 * Times are in microseconds. Each of @min_us is the datasheet's minimum with its
 * slowest ramp from 0 to 90%, which is 11250 for a ramp of 10 ms, and 33750 for 30.
 */
struct datasheet {
	const char *compatible;
	const char *name;
	u8 edid_id[4];		/* bytes 8 to 11 */
	u8 edid_timing[18];	/* bytes 54 to 71 */
	bool edp;
	bool dcr;
	bool needs_syncs;
	u32 bus_format;
	u32 bpc;
	u32 active_um[2];
	struct nb_range clock_khz;
	struct nb_range htotal;
	struct nb_range vtotal;
	u32 min_hz;
	u32 vdd_mv[3];
	u32 vled_mv[3];
	u32 pwm_hz[3];
	u32 min_duty;
	u32 min_duty_below_1khz;
	u32 min_us[NB_WAIT_COUNT];
	u32 max_us[NB_WAIT_COUNT];
	u32 ramp_us[NB_WAIT_COUNT];
	u32 hpd_timeout_us;
};

#define EDP_FIGURES								\
	.edp = true, .min_hz = 40,						\
	.vdd_mv = { 3000, 3300, 3600 }, .vled_mv = { 5000, 12000, 21000 },	\
	.pwm_hz = { 200, 1000, 10000 }, .min_duty = 5,			\
	.min_us = {								\
		[NB_VDD_OFF_TIME] = 511250, [NB_VDD_TO_VIDEO] = 211250,		\
		[NB_VLED_TO_PWM] = 21250, [NB_PWM_TO_ENABLE] = 10000,		\
		[NB_VIDEO_TO_LIGHT] = 50000,					\
		[NB_ENABLE_OFF_TO_PWM_OFF] = 10000,				\
		[NB_PWM_OFF_TO_VLED_OFF] = 10000,				\
		[NB_VLED_OFF_TO_VIDEO_OFF] = 11250,				\
	},									\
	.max_us = { [NB_VIDEO_OFF_TO_VDD_OFF] = 500000 },			\
	.ramp_us = { [NB_VDD_TO_VIDEO] = 11250, [NB_VLED_TO_PWM] = 11250 }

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
		.vdd_mv = { 3000, 3300, 3600 }, .min_duty = 25,
		.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
		.min_us = {
			[NB_VDD_OFF_TIME] = 411250, [NB_VDD_TO_VIDEO] = 11250,
			[NB_VIDEO_TO_BACKLIGHT] = 200000, [NB_DARK_TO_VIDEO_OFF] = 200000,
			[NB_VLED_OFF_TO_VIDEO_OFF] = 200000,
		},
		.max_us = { [NB_VDD_TO_VIDEO] = 50000, [NB_VIDEO_OFF_TO_VDD_OFF] = 50000 },
		.ramp_us = { [NB_VDD_TO_VIDEO] = 11250 },
	}, {
		.compatible = "auo,b156xw03", .name = "AUO B156XW03",
		.edid_id = { 0x06, 0xaf, 0xec, 0x31 },
		.edid_timing = {
			0x58, 0x1b, 0x56, 0x67, 0x50, 0x00, 0x1a, 0x30, 0x30,
			0x20, 0x36, 0x00, 0x58, 0xc1, 0x10, 0x00, 0x00, 0x18,
		},
		.dcr = true, .bpc = 6, .active_um = { 344200, 193500 },
		.clock_khz = { 65000, 80000 }, .min_hz = 50,
		.htotal = { 1400, 2047 }, .vtotal = { 780, 1023 },
		.vdd_mv = { 3000, 3300, 3600 }, .vled_mv = { 7000, 12000, 20000 },
		.pwm_hz = { 100, 200, 20000 }, .min_duty = 5,
		.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
		.min_us = {
			[NB_VDD_OFF_TIME] = 1033750, [NB_VDD_TO_VIDEO] = 41250,
			[NB_VIDEO_TO_BACKLIGHT] = 200000, [NB_VLED_TO_PWM] = 21250,
			[NB_PWM_TO_ENABLE] = 10000, [NB_PWM_OFF_TO_VLED_OFF] = 10000,
			[NB_DARK_TO_VIDEO_OFF] = 200000, [NB_VLED_OFF_TO_VIDEO_OFF] = 233750,
		},
		.max_us = { [NB_VDD_TO_VIDEO] = 90000, [NB_VIDEO_OFF_TO_VDD_OFF] = 50000 },
		.ramp_us = { [NB_VDD_TO_VIDEO] = 11250, [NB_VLED_TO_PWM] = 11250 },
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
		.vdd_mv = { 3000, 3300, 3600 }, .min_duty = 25,
		.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
		.min_us = {
			[NB_VDD_OFF_TIME] = 1011250, [NB_VDD_TO_VIDEO] = 11260,
			[NB_VIDEO_TO_BACKLIGHT] = 200000, [NB_DARK_TO_VIDEO_OFF] = 200000,
			[NB_VLED_OFF_TO_VIDEO_OFF] = 200000, [NB_VIDEO_OFF_TO_VDD_OFF] = 10,
		},
		.max_us = { [NB_VDD_TO_VIDEO] = 50000, [NB_VIDEO_OFF_TO_VDD_OFF] = 50000 },
		.ramp_us = { [NB_VDD_TO_VIDEO] = 11250 },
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
		.min_duty_below_1khz = 1,
		EDP_FIGURES,
	},
};

#define CLASS_FIGURES								\
	.bpc = 6, .vdd_mv = { 3000, 3300, 3600 },				\
	.clock_khz = { 10000, 4000000 },					\
	.htotal = { 320, 16384 }, .vtotal = { 200, 16384 }

#define LED_CLASS_FIGURES							\
	CLASS_FIGURES, .vled_mv = { 7000, 12000, 20000 },			\
	.pwm_hz = { 0, 210, 0 }, .min_duty = 10

/* As Documentation/classes.md gives them. */
static const struct datasheet classes[] __maybe_unused = {
	{
		.compatible = "panel-notebook-lvds", .name = "LVDS class",
		.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
		.min_us = {
			[NB_VDD_OFF_TIME] = 1033750, [NB_VDD_TO_VIDEO] = 41250,
			[NB_VIDEO_TO_BACKLIGHT] = 200000, [NB_VIDEO_TO_LIGHT] = 300000,
			[NB_VLED_TO_PWM] = 21250,
			[NB_PWM_TO_ENABLE] = 10000, [NB_ENABLE_OFF_TO_PWM_OFF] = 10000,
			[NB_PWM_OFF_TO_VLED_OFF] = 10000, [NB_DARK_TO_VIDEO_OFF] = 300000,
			[NB_VLED_OFF_TO_VIDEO_OFF] = 233750, [NB_VIDEO_OFF_TO_VDD_OFF] = 1000,
		},
		.max_us = { [NB_VDD_TO_VIDEO] = 50000, [NB_VIDEO_OFF_TO_VDD_OFF] = 50000 },
		.ramp_us = { [NB_VDD_TO_VIDEO] = 11250, [NB_VLED_TO_PWM] = 11250 },
		LED_CLASS_FIGURES,
	}, {
		.compatible = "panel-notebook-lvds-ccfl", .name = "LVDS CCFL class",
		.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG, .min_duty = 25,
		.min_us = {
			[NB_VDD_OFF_TIME] = 1033750, [NB_VDD_TO_VIDEO] = 11260,
			[NB_VIDEO_TO_BACKLIGHT] = 300000, [NB_DARK_TO_VIDEO_OFF] = 300000,
			[NB_VLED_OFF_TO_VIDEO_OFF] = 300000, [NB_VIDEO_OFF_TO_VDD_OFF] = 1000,
		},
		.max_us = { [NB_VDD_TO_VIDEO] = 50000, [NB_VIDEO_OFF_TO_VDD_OFF] = 50000 },
		.ramp_us = { [NB_VDD_TO_VIDEO] = 11250 },
		CLASS_FIGURES,
	}, {
		.compatible = "panel-notebook-edp", .name = "eDP class", .edp = true,
		.hpd_timeout_us = 2000000,
		.min_us = {
			[NB_VDD_OFF_TIME] = 1311250, [NB_VDD_TO_VIDEO] = 211250,
			[NB_HPD_TO_VIDEO] = 50000, [NB_VIDEO_TO_LIGHT] = 275000,
			[NB_VLED_TO_PWM] = 21250,
			[NB_PWM_TO_ENABLE] = 10000, [NB_ENABLE_OFF_TO_PWM_OFF] = 10000,
			[NB_PWM_OFF_TO_VLED_OFF] = 10000, [NB_DARK_TO_VIDEO_OFF] = 260000,
			[NB_VLED_OFF_TO_VIDEO_OFF] = 11250, [NB_VIDEO_OFF_TO_VDD_OFF] = 100000,
		},
		.max_us = { [NB_VIDEO_OFF_TO_VDD_OFF] = 500000 },
		.ramp_us = { [NB_VDD_TO_VIDEO] = 11250, [NB_VLED_TO_PWM] = 11250 },
		LED_CLASS_FIGURES,
	},
};

static inline const struct nb_panel_desc *desc_named(struct kunit *test, const char *compatible)
{
	const struct of_device_id *id = nb_of_match;

	while (id->data && strcmp(id->compatible, compatible))
		id++;
	KUNIT_ASSERT_NOT_NULL(test, id->data);

	return id->data;
}

/* The driver's descriptor of the panel that this case is for. */
static inline const struct nb_panel_desc *desc_of(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;

	return desc_named(test, sheet->compatible);
}

static inline void datasheet_name(const struct datasheet *sheet, char *name)
{
	strscpy(name, sheet->compatible, KUNIT_PARAM_DESC_SIZE);
}

/* Each suite says KUNIT_ARRAY_PARAM(datasheet, datasheets, datasheet_name). */
#define FOR_EACH_PANEL(name) KUNIT_CASE_PARAM(name, datasheet_gen_params)
/* And KUNIT_ARRAY_PARAM(class, classes, datasheet_name). */
#define FOR_EACH_CLASS(name) KUNIT_CASE_PARAM(name, class_gen_params)

/* Linux 6.1 cannot mark a case. */
#ifdef KUNIT_CASE_PARAM_ATTR
#define SLOW_CASE(name, params) \
	KUNIT_CASE_PARAM_ATTR(name, params, { .speed = KUNIT_SPEED_SLOW })
#else
#define SLOW_CASE(name, params) KUNIT_CASE_PARAM(name, params)
#endif
#define SLOWLY_FOR_EACH_PANEL(name) SLOW_CASE(name, datasheet_gen_params)
#define SLOWLY_FOR_EACH_CLASS(name) SLOW_CASE(name, class_gen_params)

#endif
