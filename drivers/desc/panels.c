// SPDX-License-Identifier: GPL-2.0
/*
 * The table of panels. A mode is the detailed timing of the datasheet's EDID,
 * and the comment on a delay gives its name in the datasheet.
 */

#include <linux/media-bus-format.h>
#include <linux/module.h>

#include "desc.h"

static const struct nb_panel_desc auo_b156xw01 = {
	.name = "AUO B156XW01",
	.edid_name = "B156XW01",
	.edid_id = drm_edid_encode_panel_id('A', 'U', 'O', 0x12ec),
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
	.mode = {
		.clock = 72000,
		.hdisplay = 1366,
		.hsync_start = 1366 + 48,
		.hsync_end = 1366 + 48 + 32,
		.htotal = 1366 + 48 + 32 + 40,
		.vdisplay = 768,
		.vsync_start = 768 + 3,
		.vsync_end = 768 + 3 + 4,
		.vtotal = 768 + 3 + 4 + 31,
		.flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC,
		.width_mm = 344,
		.height_mm = 194,
	},
	.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
	.bus_flags = DRM_BUS_FLAG_DE_HIGH,
	.bpc = 6,
	.delay = {
		.prepare.vdd_fall_ms = 10,				/* T7 */
		.prepare.vdd_off_time_ms = 400,				/* T4 */
		.prepare.vdd_rise_ms = 10,				/* T1 */
		.prepare.vdd_to_video_us = { 0, 50000 },		/* T2 */
		.enable.video_to_backlight_ms = 200,			/* T5 */
		.disable.dark_to_video_off_ms = 200,			/* T6 */
		.disable.vled_off_to_video_off_ms = 200,		/* T6 */
		.unprepare.video_off_to_vdd_off_us = { 0, 50000 },	/* T3 */
	},
	.mode_limits = {
		.clock_khz = { 65000, 90000 },
		.htotal = { 1396, 2047 },
		.vtotal = { 776, 1023 },
	},
	.vdd_mv = { 3000, 3300, 3600 },
	.pwm.min_duty_percent = 25,			/* assumed */
};

static const struct nb_panel_desc auo_b156xw03 = {
	.name = "AUO B156XW03",
	.edid_name = "B156XW03",
	.edid_id = drm_edid_encode_panel_id('A', 'U', 'O', 0x31ec),
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
	.mode = {
		.clock = 70000,
		.hdisplay = 1366,
		.hsync_start = 1366 + 48,
		.hsync_end = 1366 + 48 + 32,
		.htotal = 1366 + 48 + 32 + 23,
		.vdisplay = 768,
		.vsync_start = 768 + 3,
		.vsync_end = 768 + 3 + 6,
		.vtotal = 768 + 3 + 6 + 17,
		.flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC,
		.width_mm = 344,
		.height_mm = 194,
	},
	.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
	.bus_flags = DRM_BUS_FLAG_DE_HIGH,
	.bpc = 6,
	.delay = {
		.prepare.vdd_fall_ms = 30,				/* T12 */
		.prepare.vdd_off_time_ms = 1000,			/* assumed */
		.prepare.vdd_rise_ms = 10,				/* T1 */
		.prepare.vdd_to_video_us = { 30000, 90000 },		/* T2 */
		.enable.video_to_backlight_ms = 200,			/* T3 */
		.enable.vled_rise_ms = 10,				/* T4 */
		.enable.vled_to_pwm_ms = 10,				/* T5 */
		.enable.pwm_to_enable_ms = 10,				/* T6 */
		.disable.enable_off_to_pwm_off_ms = 0,			/* T7 */
		.disable.pwm_off_to_vled_off_ms = 10,			/* T8 */
		.disable.vled_fall_ms = 30,				/* T9 */
		.disable.dark_to_video_off_ms = 200,			/* T10 */
		.disable.vled_off_to_video_off_ms = 200,		/* T10 */
		.unprepare.video_off_to_vdd_off_us = { 0, 50000 },	/* T11 */
	},
	.mode_limits = {
		.clock_khz = { 65000, 80000 },
		.htotal = { 1400, 2047 },		/* max assumed */
		.vtotal = { 780, 1023 },		/* max assumed */
		.min_refresh_hz = 50,
	},
	.vdd_mv = { 3000, 3300, 3600 },
	.vled_mv = { 7000, 12000, 20000 },		/* typ assumed */
	.pwm.hz = { 100, 200, 20000 },
	.pwm.min_duty_percent = 5,
	.has_dcr = true,
};

static const struct nb_panel_desc chunghwa_claa156wa01a = {
	.name = "CPT CLAA156WA01A",
	.edid_name = "CLAA156WA01A",
	.edid_id = drm_edid_encode_panel_id('C', 'P', 'T', 0x14b5),
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
	.mode = {
		.clock = 75440,
		.hdisplay = 1366,
		.hsync_start = 1366 + 59,
		.hsync_end = 1366 + 59 + 39,
		.htotal = 1366 + 59 + 39 + 96,
		.vdisplay = 768,
		.vsync_start = 768 + 5,
		.vsync_end = 768 + 5 + 10,
		.vtotal = 768 + 5 + 10 + 23,
		.flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC,
		.width_mm = 344,
		.height_mm = 194,
	},
	.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
	.bus_flags = DRM_BUS_FLAG_DE_HIGH,
	.bpc = 6,
	.delay = {
		.prepare.vdd_fall_ms = 10,				/* assumed */
		.prepare.vdd_off_time_ms = 1000,			/* t4 */
		.prepare.vdd_rise_ms = 10,				/* t1 */
		.prepare.vdd_to_video_us = { 10, 50000 },		/* t2 */
		.enable.video_to_backlight_ms = 200,			/* t5 */
		.disable.dark_to_video_off_ms = 200,			/* t6 */
		.disable.vled_off_to_video_off_ms = 200,		/* t6 */
		.unprepare.video_off_to_vdd_off_us = { 10, 50000 },	/* t3 */
	},
	.mode_limits = {
		.clock_khz = { 65830, 88740 },
		.htotal = { 1414, 1700 },
		.vtotal = { 776, 870 },
		.sync_flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC,
	},
	.vdd_mv = { 3000, 3300, 3600 },
	.pwm.min_duty_percent = 25,			/* assumed */
};

/* B156HAN02.1's. G116HAN01.0 allows 0 for T14 to T17, but warns of garbage below 10. */
#define NB_AUO_EDP_DELAYS {							\
	.prepare.vdd_fall_ms = 10,				/* T11 */	\
	.prepare.vdd_off_time_ms = 500,				/* T12 */	\
	.prepare.vdd_rise_ms = 10,				/* T1 */	\
	.prepare.hpd_absent_ms = 200,				/* T3 */	\
	.enable.vled_rise_ms = 10,				/* T13 */	\
	.enable.vled_to_pwm_ms = 10,				/* T14 */	\
	.enable.pwm_to_enable_ms = 10,				/* T15 */	\
	.enable.video_to_light_ms = 50,				/* T7 */	\
	.disable.enable_off_to_pwm_off_ms = 10,			/* T16 */	\
	.disable.pwm_off_to_vled_off_ms = 10,			/* T17 */	\
	.disable.vled_fall_ms = 10,				/* T18 */	\
	.unprepare.video_off_to_vdd_off_us = { 0, 500000 },	/* T10 */	\
}

static const struct nb_panel_desc auo_b156han02 = {
	.name = "AUO B156HAN02.1",
	.edid_name = "B156HAN02",
	.edid_id = drm_edid_encode_panel_id('A', 'U', 'O', 0x21ed),
	.connector_type = DRM_MODE_CONNECTOR_eDP,
	.mode = {
		.clock = 141000,
		.hdisplay = 1920,
		.hsync_start = 1920 + 108,
		.hsync_end = 1920 + 108 + 48,
		.htotal = 1920 + 108 + 48 + 10,
		.vdisplay = 1080,
		.vsync_start = 1080 + 10,
		.vsync_end = 1080 + 10 + 10,
		.vtotal = 1080 + 10 + 10 + 26,
		.flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC,
		.width_mm = 344,
		.height_mm = 194,
	},
	.bpc = 6,					/* though its EDID may say 8 */
	.delay = NB_AUO_EDP_DELAYS,
	.mode_limits = {
		.clock_khz = { 86720, 149099 },		/* min: smallest totals at 40 Hz */
		.htotal = { 2000, 2320 },
		.vtotal = { 1084, 1242 },		/* max: what 149.1 MHz leaves */
		.min_refresh_hz = 40,			/* assumed */
		.must_fit_60hz = true,
	},
	.vdd_mv = { 3000, 3300, 3600 },
	.vled_mv = { 5000, 12000, 21000 },
	.pwm.hz = { 200, 1000, 10000 },
	.pwm.min_duty_percent = 5,
};

static const struct nb_panel_desc auo_g116han01 = {
	.name = "AUO G116HAN01.0",
	.edid_name = "G116HAN01",
	.edid_id = drm_edid_encode_panel_id('A', 'U', 'O', 0x105d),
	.connector_type = DRM_MODE_CONNECTOR_eDP,
	.mode = {
		.clock = 141410,
		.hdisplay = 1920,
		.hsync_start = 1920 + 58,
		.hsync_end = 1920 + 58 + 42,
		.htotal = 1920 + 58 + 42 + 88,
		.vdisplay = 1080,
		.vsync_start = 1080 + 8,
		.vsync_end = 1080 + 8 + 14,
		.vtotal = 1080 + 8 + 14 + 16,
		.flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC,
		.width_mm = 256,
		.height_mm = 144,
	},
	.bpc = 8,
	.delay = NB_AUO_EDP_DELAYS,
	.mode_limits = {
		.clock_khz = { 88888, 149099 },		/* min: smallest totals at 40 Hz */
		.htotal = { 2050, 2292 },		/* max: what 149.1 MHz leaves */
		.vtotal = { 1084, 1212 },		/* likewise */
		.min_refresh_hz = 40,			/* assumed */
		.must_fit_60hz = true,
	},
	.vdd_mv = { 3000, 3300, 3600 },
	.vled_mv = { 5000, 12000, 21000 },
	.pwm.hz = { 200, 1000, 10000 },
	.pwm.min_duty_percent = 5,
	.pwm.slow_below_hz = 1000,
	.pwm.slow_min_duty_percent = 1,
};

/*
 * The classes, for the notebook panels that have no entry above. Each figure is
 * the most cautious one that was found; Documentation/classes.md says where.
 * The node may replace any of them with its panel's own.
 * The limits of the mode only keep the arithmetic within 32 bits.
 */
#define NB_ANY_MODE {				\
	.clock_khz = { 10000, 4000000 },	\
	.htotal = { 320, 16384 },		\
	.vtotal = { 200, 16384 },		\
	.unknown = true,			\
}

static const struct nb_panel_desc class_lvds = {
	.name = "LVDS class",
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
	.mode_from_edid = true,
	.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
	.bus_flags = DRM_BUS_FLAG_DE_HIGH,
	.bpc = 6,
	.delay = {
		.prepare.vdd_fall_ms = 30,
		.prepare.vdd_off_time_ms = 1000,
		.prepare.vdd_rise_ms = 10,
		.prepare.vdd_to_video_us = { 30000, 50000 },
		.enable.video_to_backlight_ms = 200,
		.enable.vled_rise_ms = 10,
		.enable.vled_to_pwm_ms = 10,
		.enable.pwm_to_enable_ms = 10,
		.enable.video_to_light_ms = 300,
		.disable.enable_off_to_pwm_off_ms = 10,
		.disable.pwm_off_to_vled_off_ms = 10,
		.disable.vled_fall_ms = 30,
		.disable.dark_to_video_off_ms = 300,
		.disable.vled_off_to_video_off_ms = 200,
		.unprepare.video_off_to_vdd_off_us = { 1000, 50000 },
	},
	.mode_limits = NB_ANY_MODE,
	.vdd_mv = { 3000, 3300, 3600 },
	.vled_mv = { 7000, 12000, 20000 },
	.pwm.hz.typ = NB_CLASS_PWM_HZ,
	.pwm.min_duty_percent = 10,
};

static const struct nb_panel_desc class_lvds_ccfl = {
	.name = "LVDS CCFL class",
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
	.mode_from_edid = true,
	.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
	.bus_flags = DRM_BUS_FLAG_DE_HIGH,
	.bpc = 6,
	.delay = {
		.prepare.vdd_fall_ms = 30,
		.prepare.vdd_off_time_ms = 1000,
		.prepare.vdd_rise_ms = 10,
		.prepare.vdd_to_video_us = { 10, 50000 },
		.enable.video_to_backlight_ms = 300,
		.disable.dark_to_video_off_ms = 300,
		.disable.vled_off_to_video_off_ms = 300,
		.unprepare.video_off_to_vdd_off_us = { 1000, 50000 },
	},
	.mode_limits = NB_ANY_MODE,
	.vdd_mv = { 3000, 3300, 3600 },
	.pwm.min_duty_percent = 25,
};

static const struct nb_panel_desc class_edp = {
	.name = "eDP class",
	.connector_type = DRM_MODE_CONNECTOR_eDP,
	.mode_from_edid = true,
	.bpc_from_edid = true,
	.bpc = 6,
	.max_edid_extensions = NB_MAX_EDID_EXTENSIONS,
	.delay = {
		.prepare.vdd_fall_ms = 10,
		.prepare.vdd_off_time_ms = 1300,
		.prepare.vdd_rise_ms = 10,
		.prepare.hpd_absent_ms = 200,
		.prepare.hpd_timeout_ms = 2000,
		.prepare.hpd_to_video_ms = 50,
		.enable.vled_rise_ms = 10,
		.enable.vled_to_pwm_ms = 10,
		.enable.pwm_to_enable_ms = 10,
		.enable.video_to_light_ms = 275,
		.disable.enable_off_to_pwm_off_ms = 10,
		.disable.pwm_off_to_vled_off_ms = 10,
		.disable.vled_fall_ms = 10,
		.disable.dark_to_video_off_ms = 260,
		.unprepare.video_off_to_vdd_off_us = { 100000, 500000 },
	},
	.mode_limits = NB_ANY_MODE,
	.vdd_mv = { 3000, 3300, 3600 },
	.vled_mv = { 7000, 12000, 20000 },
	.pwm.hz.typ = NB_CLASS_PWM_HZ,
	.pwm.min_duty_percent = 10,
	.aux_backlight = true,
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
