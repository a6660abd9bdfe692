// SPDX-License-Identifier: GPL-2.0
/*
 * The power sequences, and the panels that have each. A sequence is named for
 * its kind, its wait before video and its off time, in ms. Each comment gives
 * the figure's name in the datasheet.
 */

#include <linux/module.h>

#include <drm/drm_edid.h>

#include "model.h"

/* As in B156XW01's datasheet. */
static const struct nb_intervals lamp_400 = {
	.prepare = {
		.vdd_fall_ms = 10,				/* T7 */
		.vdd_off_time_ms = 400,				/* T4 */
		.vdd_rise_ms = 10,				/* T1 */
		.vdd_to_video_us = { 0, 50000 },		/* T2 */
	},
	.enable = {
		.video_to_backlight_ms = 200,			/* T5 */
	},
	.disable = {
		.dark_to_video_off_ms = 200,			/* T6 */
		.dark_needs_vled_down = true,			/* T6 */
	},
	.unprepare = {
		.video_off_to_vdd_off_us = { 0, 50000 },	/* T3 */
	},
};

/* As in B156XW03's. */
static const struct nb_intervals leds_30_1000 = {
	.prepare = {
		.vdd_fall_ms = 30,				/* T12 */
		.vdd_off_time_ms = 1000,			/* assumed */
		.vdd_rise_ms = 10,				/* T1 */
		.vdd_to_video_us = { 30000, 90000 },		/* T2 */
	},
	.enable = {
		.video_to_backlight_ms = 200,			/* T3 */
		.vled_rise_ms = 10,				/* T4 */
		.vled_to_pwm_ms = 10,				/* T5 */
		.pwm_to_enable_ms = 10,				/* T6 */
	},
	.disable = {
		.enable_off_to_pwm_off_ms = 0,			/* T7 */
		.pwm_off_to_vled_off_ms = 10,			/* T8 */
		.vled_fall_ms = 30,				/* T9 */
		.dark_to_video_off_ms = 200,			/* T10 */
		.dark_needs_vled_down = true,			/* T10 */
	},
	.unprepare = {
		.video_off_to_vdd_off_us = { 0, 50000 },	/* T11 */
	},
};

/* As in CLAA156WA01A's. */
static const struct nb_intervals lamp_1000 = {
	.prepare = {
		.vdd_fall_ms = 10,				/* assumed */
		.vdd_off_time_ms = 1000,			/* t4 */
		.vdd_rise_ms = 10,				/* t1 */
		.vdd_to_video_us = { 10, 50000 },		/* t2 */
	},
	.enable = {
		.video_to_backlight_ms = 200,			/* t5 */
	},
	.disable = {
		.dark_to_video_off_ms = 200,			/* t6 */
		.dark_needs_vled_down = true,			/* t6 */
	},
	.unprepare = {
		.video_off_to_vdd_off_us = { 10, 50000 },	/* t3 */
	},
};

/* As in B156HAN02.1's. G116HAN01.0's allows 0 for T14 to T17, but warns of garbage below 10. */
static const struct nb_intervals edp_200_500 = {
	.prepare = {
		.vdd_fall_ms = 10,				/* T11 */
		.vdd_off_time_ms = 500,				/* T12 */
		.vdd_rise_ms = 10,				/* T1 */
		.vdd_to_hpd_ms = 200,				/* T3 */
	},
	.enable = {
		.vled_rise_ms = 10,				/* T13 */
		.vled_to_pwm_ms = 10,				/* T14 */
		.pwm_to_enable_ms = 10,				/* T15 */
		.video_to_light_ms = 50,			/* T7 */
	},
	.disable = {
		.enable_off_to_pwm_off_ms = 10,			/* T16 */
		.pwm_off_to_vled_off_ms = 10,			/* T17 */
		.vled_fall_ms = 10,				/* T18 */
	},
	.unprepare = {
		.video_off_to_vdd_off_us = { 0, 500000 },	/* T10 */
	},
};

static const struct nb_model auo_b156xw01 = {
	.name = "AUO B156XW01",
	.edid_name = "B156XW01",
	.edid_id = drm_edid_encode_panel_id('A', 'U', 'O', 0x12ec),
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
	.bpc = 6,
	.width_mm = 344,
	.height_mm = 194,
	.timing = {
		.clock_khz = 72000,
		.h = { 1366, 48, 32, 40 },
		.v = { 768, 3, 4, 31 },
	},
	.limits = {
		.clock_khz = { 65000, 90000 },
		.htotal = { 1396, 2047 },
		.vtotal = { 776, 1023 },
	},
	.intervals = &lamp_400,
	.vdd_mv = { 3000, 3300, 3600 },
	.dimming = {
		.min_duty_percent = 25,			/* assumed */
	},
};

static const struct nb_model auo_b156xw03 = {
	.name = "AUO B156XW03",
	.edid_name = "B156XW03",
	.edid_id = drm_edid_encode_panel_id('A', 'U', 'O', 0x31ec),
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
	.bpc = 6,
	.width_mm = 344,
	.height_mm = 194,
	.timing = {
		.clock_khz = 70000,
		.h = { 1366, 48, 32, 23 },
		.v = { 768, 3, 6, 17 },
	},
	.limits = {
		.clock_khz = { 65000, 80000 },
		.htotal = { 1400, 2047 },		/* max assumed */
		.vtotal = { 780, 1023 },		/* max assumed */
		.min_refresh_hz = 50,
	},
	.intervals = &leds_30_1000,
	.vdd_mv = { 3000, 3300, 3600 },
	.vled_mv = { 7000, 12000, 20000 },		/* typ assumed */
	.dimming = {
		.hz = { 100, 200, 20000 },
		.min_duty_percent = 5,
	},
	.has_dcr = true,
};

static const struct nb_model chunghwa_claa156wa01a = {
	.name = "CPT CLAA156WA01A",
	.edid_name = "CLAA156WA01A",
	.edid_id = drm_edid_encode_panel_id('C', 'P', 'T', 0x14b5),
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
	.bpc = 6,
	.width_mm = 344,
	.height_mm = 194,
	.timing = {
		.clock_khz = 75440,
		.h = { 1366, 59, 39, 96 },
		.v = { 768, 5, 10, 23 },
	},
	.limits = {
		.clock_khz = { 65830, 88740 },
		.htotal = { 1414, 1700 },
		.vtotal = { 776, 870 },
		.needs_syncs = true,
	},
	.intervals = &lamp_1000,
	.vdd_mv = { 3000, 3300, 3600 },
	.dimming = {
		.min_duty_percent = 25,			/* assumed */
	},
};

static const struct nb_model auo_b156han02 = {
	.name = "AUO B156HAN02.1",
	.edid_name = "B156HAN02",
	.edid_id = drm_edid_encode_panel_id('A', 'U', 'O', 0x21ed),
	.connector_type = DRM_MODE_CONNECTOR_eDP,
	.bpc = 6,					/* though its EDID may say 8 */
	.width_mm = 344,
	.height_mm = 194,
	.timing = {
		.clock_khz = 141000,
		.h = { 1920, 108, 48, 10 },
		.v = { 1080, 10, 10, 26 },
	},
	.limits = {
		.clock_khz = { 86720, 149099 },		/* min: least totals at 40 Hz */
		.htotal = { 2000, 2320 },
		.vtotal = { 1084, 1242 },		/* max: what 149.1 MHz leaves */
		.min_refresh_hz = 40,			/* assumed */
		.must_fit_60hz = true,
	},
	.intervals = &edp_200_500,
	.vdd_mv = { 3000, 3300, 3600 },
	.vled_mv = { 5000, 12000, 21000 },
	.dimming = {
		.hz = { 200, 1000, 10000 },
		.min_duty_percent = 5,
	},
};

static const struct nb_model auo_g116han01 = {
	.name = "AUO G116HAN01.0",
	.edid_name = "G116HAN01",
	.edid_id = drm_edid_encode_panel_id('A', 'U', 'O', 0x105d),
	.connector_type = DRM_MODE_CONNECTOR_eDP,
	.bpc = 8,
	.width_mm = 256,
	.height_mm = 144,
	.timing = {
		.clock_khz = 141410,
		.h = { 1920, 58, 42, 88 },
		.v = { 1080, 8, 14, 16 },
	},
	.limits = {
		.clock_khz = { 88888, 149099 },		/* min: least totals at 40 Hz */
		.htotal = { 2050, 2292 },		/* max: what 149.1 MHz leaves */
		.vtotal = { 1084, 1212 },		/* likewise */
		.min_refresh_hz = 40,			/* assumed */
		.must_fit_60hz = true,
	},
	.intervals = &edp_200_500,
	.vdd_mv = { 3000, 3300, 3600 },
	.vled_mv = { 5000, 12000, 21000 },
	.dimming = {
		.hz = { 200, 1000, 10000 },
		.min_duty_percent = 5,
		.slow_below_hz = 1000,
		.slow_min_duty_percent = 1,
	},
};

/*
 * The classes, for the notebook panels that have no entry above. Each figure is
 * the most cautious one that was found; Documentation/classes.md says where.
 */
static const struct nb_intervals any_lamp = {
	.prepare = {
		.vdd_fall_ms = 30,
		.vdd_off_time_ms = 1000,
		.vdd_rise_ms = 10,
		.vdd_to_video_us = { 10, 50000 },
	},
	.enable = {
		.video_to_backlight_ms = 300,
	},
	.disable = {
		.dark_to_video_off_ms = 300,
		.dark_needs_vled_down = true,
	},
	.unprepare = {
		.video_off_to_vdd_off_us = { 10, 50000 },
	},
};

static const struct nb_intervals any_leds = {
	.prepare = {
		.vdd_fall_ms = 30,
		.vdd_off_time_ms = 1000,
		.vdd_rise_ms = 10,
		.vdd_to_video_us = { 30000, 50000 },
	},
	.enable = {
		.video_to_backlight_ms = 300,
		.vled_rise_ms = 10,
		.vled_to_pwm_ms = 10,
		.pwm_to_enable_ms = 10,
	},
	.disable = {
		.enable_off_to_pwm_off_ms = 10,
		.pwm_off_to_vled_off_ms = 10,
		.vled_fall_ms = 30,
		.dark_to_video_off_ms = 300,
		.dark_needs_vled_down = true,
	},
	.unprepare = {
		.video_off_to_vdd_off_us = { 10, 50000 },
	},
};

static const struct nb_intervals any_edp = {
	.prepare = {
		.vdd_fall_ms = 10,
		.vdd_off_time_ms = 1300,
		.vdd_rise_ms = 10,
		.vdd_to_hpd_ms = 200,
		.hpd_timeout_ms = 2000,
	},
	.enable = {
		.video_to_backlight_ms = 335,
		.vled_rise_ms = 10,
		.vled_to_pwm_ms = 10,
		.pwm_to_enable_ms = 10,
	},
	.disable = {
		.enable_off_to_pwm_off_ms = 10,
		.pwm_off_to_vled_off_ms = 10,
		.vled_fall_ms = 10,
		.dark_to_video_off_ms = 260,
		.dark_needs_vled_down = true,
	},
	.unprepare = {
		.video_off_to_vdd_off_us = { 50000, 500000 },
	},
};

/* These only keep nonsense out, and the arithmetic within 32 bits. */
#define NB_ANY_TIMING {				\
	.clock_khz = { 10000, 4000000 },	\
	.htotal = { 320, 16384 },		\
	.vtotal = { 200, 16384 },		\
}

static const struct nb_model class_lvds = {
	.name = "LVDS class",
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
	.bpc = 6,
	.limits = NB_ANY_TIMING,
	.intervals = &any_leds,
	.vdd_mv = { 3000, 3300, 3600 },
	.vled_mv = { 7000, 12000, 20000 },
	.dimming = {
		.hz = { .typ = 210 },
		.min_duty_percent = 10,
	},
};

static const struct nb_model class_lvds_ccfl = {
	.name = "LVDS CCFL class",
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
	.bpc = 6,
	.limits = NB_ANY_TIMING,
	.intervals = &any_lamp,
	.vdd_mv = { 3000, 3300, 3600 },
	.dimming = {
		.min_duty_percent = 25,
	},
};

static const struct nb_model class_edp = {
	.name = "eDP class",
	.connector_type = DRM_MODE_CONNECTOR_eDP,
	.bpc = 6,
	.limits = NB_ANY_TIMING,
	.intervals = &any_edp,
	.vdd_mv = { 3000, 3300, 3600 },
	.vled_mv = { 7000, 12000, 20000 },
	.dimming = {
		.hz = { .typ = 210 },
		.min_duty_percent = 10,
	},
};

const struct of_device_id nb_of_match[] = {
	{ .compatible = "auo,b156han02", .data = &auo_b156han02 },
	{ .compatible = "auo,b156xw01", .data = &auo_b156xw01 },
	{ .compatible = "auo,b156xw03", .data = &auo_b156xw03 },
	{ .compatible = "auo,g116han01", .data = &auo_g116han01 },
	{ .compatible = "chunghwa,claa156wa01a", .data = &chunghwa_claa156wa01a },
	{ .compatible = "panel-notebook-edp", .data = &class_edp },
	{ .compatible = "panel-notebook-lvds", .data = &class_lvds },
	{ .compatible = "panel-notebook-lvds-ccfl", .data = &class_lvds_ccfl },
	{ }
};
MODULE_DEVICE_TABLE(of, nb_of_match);
