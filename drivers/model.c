// SPDX-License-Identifier: GPL-2.0
/* The panels. Each comment gives the figure's name in that panel's datasheet. */

#include <linux/media-bus-format.h>
#include <linux/module.h>
#include <linux/time64.h>

#include <drm/drm_edid.h>

#include "model.h"

#define MS(ms) ((ms) * USEC_PER_MSEC)

static const struct nb_model auo_b156xw01 = {
	.name = "AUO B156XW01",
	.edid_id = drm_edid_encode_panel_id('A', 'U', 'O', 0x12ec),
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
	.bpc = 6,
	.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
	.bus_flags = DRM_BUS_FLAG_DE_HIGH,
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
	.limits = {
		.clock_khz = { 65000, 90000 },
		.htotal = { 1396, 2047 },
		.vtotal = { 776, 1023 },
	},
	.intervals = {
		.vdd_rise = MS(10),				/* T1 */
		.vdd_fall = MS(10),				/* T7 */
		.vdd_off = MS(400),				/* T4 */
		.vdd_to_video = { 0, MS(50) },			/* T2 */
		.video_to_backlight = MS(200),			/* T5 */
		.dark_to_video_off = MS(200),			/* T6 */
		.video_off_to_vdd_off = { 0, MS(50) },		/* T3 */
	},
	.vdd_uv = { 3000000, 3300000, 3600000 },
	.dimming = {
		.min_duty_percent = 1,				/* assumed */
	},
};

static const struct nb_model auo_b156xw03 = {
	.name = "AUO B156XW03",
	.edid_id = drm_edid_encode_panel_id('A', 'U', 'O', 0x31ec),
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
	.bpc = 6,
	.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
	.bus_flags = DRM_BUS_FLAG_DE_HIGH,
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
	.limits = {
		.clock_khz = { 65000, 80000 },
		.htotal = { 1400, 2047 },			/* max assumed */
		.vtotal = { 780, 1023 },			/* max assumed */
		.min_refresh_hz = 50,
	},
	.intervals = {
		.vdd_rise = MS(10),				/* T1 */
		.vdd_fall = MS(30),				/* T12 */
		.vdd_off = MS(1000),				/* assumed */
		.vdd_to_video = { MS(30), MS(90) },		/* T2 */
		.video_to_backlight = MS(200),			/* T3 */
		.vled_rise = MS(10),				/* T4 */
		.vled_to_pwm = MS(10),				/* T5 */
		.pwm_to_enable = MS(10),			/* T6 */
		.enable_off_to_pwm_off = 0,			/* T7 */
		.pwm_off_to_vled_off = MS(10),			/* T8 */
		.vled_fall = MS(30),				/* T9 */
		.dark_to_video_off = MS(200),			/* T10 */
		.video_off_to_vdd_off = { 0, MS(50) },		/* T11 */
	},
	.vdd_uv = { 3000000, 3300000, 3600000 },
	.vled_uv = { 7000000, 12000000, 20000000 },		/* typ assumed */
	.dimming = {
		.hz = { 100, 200, 20000 },
		.min_duty_percent = 5,
	},
	.has_dcr = true,
};

static const struct nb_model chunghwa_claa156wa01a = {
	.name = "CPT CLAA156WA01A",
	.edid_id = drm_edid_encode_panel_id('C', 'P', 'T', 0x14b5),
	.connector_type = DRM_MODE_CONNECTOR_LVDS,
	.bpc = 6,
	.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
	.bus_flags = DRM_BUS_FLAG_DE_HIGH,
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
	.limits = {
		.clock_khz = { 65830, 88740 },
		.htotal = { 1414, 1700 },
		.vtotal = { 776, 870 },
	},
	.intervals = {
		.vdd_rise = MS(10),				/* t1 */
		.vdd_fall = MS(10),				/* assumed */
		.vdd_off = MS(1000),				/* t4 */
		.vdd_to_video = { 10, MS(50) },			/* t2 */
		.video_to_backlight = MS(200),			/* t5 */
		.dark_to_video_off = MS(200),			/* t6 */
		.video_off_to_vdd_off = { 10, MS(50) },		/* t3 */
	},
	.vdd_uv = { 3000000, 3300000, 3600000 },
	.dimming = {
		.min_duty_percent = 1,				/* assumed */
	},
};

static const struct nb_model auo_b156han02 = {
	.name = "AUO B156HAN02.1",
	.edid_id = drm_edid_encode_panel_id('A', 'U', 'O', 0x21ed),
	.connector_type = DRM_MODE_CONNECTOR_eDP,
	.bpc = 6,				/* though its EDID may say 8 */
	.bus_format = MEDIA_BUS_FMT_RGB666_1X18,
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
	.limits = {
		.clock_khz = { 86720, 149099 },		/* min: least totals at 40 Hz */
		.htotal = { 2000, 2320 },
		.vtotal = { 1084, 3080 },
		.min_refresh_hz = 40,				/* assumed */
		.max_khz_at_60hz = 149100,
	},
	.intervals = {
		.vdd_rise = MS(10),				/* T1 */
		.vdd_fall = MS(10),				/* T11 */
		.vdd_off = MS(500),				/* T12 */
		.vdd_to_hpd = MS(200),				/* T3 */
		.video_to_light = MS(50),			/* T7 */
		.vled_rise = MS(10),				/* T13 */
		.vled_to_pwm = MS(10),				/* T14 */
		.pwm_to_enable = MS(10),			/* T15 */
		.enable_off_to_pwm_off = MS(10),		/* T16 */
		.pwm_off_to_vled_off = MS(10),			/* T17 */
		.vled_fall = MS(10),				/* T18 */
		.video_off_to_vdd_off = { 0, MS(500) },		/* T10 */
	},
	.vdd_uv = { 3000000, 3300000, 3600000 },
	.vled_uv = { 5000000, 12000000, 21000000 },
	.dimming = {
		.hz = { 200, 1000, 10000 },
		.min_duty_percent = 5,
	},
};

static const struct nb_model auo_g116han01 = {
	.name = "AUO G116HAN01.0",
	.edid_id = drm_edid_encode_panel_id('A', 'U', 'O', 0x105d),
	.connector_type = DRM_MODE_CONNECTOR_eDP,
	.bpc = 8,
	.bus_format = MEDIA_BUS_FMT_RGB888_1X24,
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
	.limits = {
		.clock_khz = { 88888, 149099 },		/* min: least totals at 40 Hz */
		.htotal = { 2050, 2292 },		/* max: what 149.1 MHz leaves */
		.vtotal = { 1084, 1212 },		/* likewise */
		.min_refresh_hz = 40,				/* assumed */
		.max_khz_at_60hz = 149100,
	},
	.intervals = {
		.vdd_rise = MS(10),				/* T1 */
		.vdd_fall = MS(10),				/* T11 */
		.vdd_off = MS(500),				/* T12 */
		.vdd_to_hpd = MS(200),				/* T3 */
		.video_to_light = MS(50),			/* T7 */
		.vled_rise = MS(10),				/* T13 */
		/* T14 to T17 may be 0, but the sheet warns of garbage below 10. */
		.vled_to_pwm = MS(10),				/* T14 */
		.pwm_to_enable = MS(10),			/* T15 */
		.enable_off_to_pwm_off = MS(10),		/* T16 */
		.pwm_off_to_vled_off = MS(10),			/* T17 */
		.vled_fall = MS(10),				/* T18 */
		.video_off_to_vdd_off = { 0, MS(500) },		/* T10 */
	},
	.vdd_uv = { 3000000, 3300000, 3600000 },
	.vled_uv = { 5000000, 12000000, 21000000 },
	.dimming = {
		.hz = { 200, 1000, 10000 },
		.min_duty_percent = 5,
		.slow_below_hz = 1000,
		.slow_min_duty_percent = 1,
	},
};

const struct of_device_id nb_of_match[] = {
	{ .compatible = "auo,b156han02", .data = &auo_b156han02 },
	{ .compatible = "auo,b156xw01", .data = &auo_b156xw01 },
	{ .compatible = "auo,b156xw03", .data = &auo_b156xw03 },
	{ .compatible = "auo,g116han01", .data = &auo_g116han01 },
	{ .compatible = "chunghwa,claa156wa01a", .data = &chunghwa_claa156wa01a },
	{ }
};
MODULE_DEVICE_TABLE(of, nb_of_match);
