/* SPDX-License-Identifier: GPL-2.0 */
/* What a datasheet says of a panel. */
#ifndef PANEL_NOTEBOOK_MODEL_H
#define PANEL_NOTEBOOK_MODEL_H

#include <linux/mod_devicetable.h>
#include <linux/types.h>

#include <drm/drm_connector.h>

struct nb_range {
	u32 min;
	u32 max;
};

/* All zero if the datasheet leaves the value to the inverter. */
struct nb_rating {
	u16 min;
	u16 typ;
	u16 max;
};

/* Pixels across, or lines down. */
struct nb_axis {
	u32 active;
	u32 front;
	u32 sync;
	u32 back;
};

struct nb_timing {
	u32 clock_khz;
	struct nb_axis h;
	struct nb_axis v;
};

/**
 * struct nb_mode_limits - the timings that a panel can follow
 * @clock_khz: pixel clock
 * @htotal: pixels a line; no datasheet bounds a porch alone
 * @vtotal: lines a frame
 * @min_refresh_hz: least frame rate, or 0
 * @must_fit_60hz: the totals must also suit 60 Hz within @clock_khz
 * @needs_syncs: wants both syncs, negative; a panel that follows DE alone does not
 */
struct nb_mode_limits {
	struct nb_range clock_khz;
	struct nb_range htotal;
	struct nb_range vtotal;
	u8 min_refresh_hz;
	bool must_fit_60hz;
	bool needs_syncs;
};

/**
 * struct nb_intervals - a datasheet's power sequence, in ms
 * @vdd_rise: slowest rise of VDD
 * @vdd_fall: slowest fall of VDD
 * @vdd_off: least time that VDD stays down
 * @vdd_to_video_us: VDD up to video (LVDS), in microseconds
 * @vdd_to_video_max: the longest that this may take
 * @vdd_to_hpd: longest time from VDD up to HPD (eDP)
 * @video_to_backlight: video to the first of the backlight's pins
 * @video_to_light: video to the last of them, which makes the light
 * @vled_rise: slowest rise of VLED
 * @vled_to_pwm: VLED up to PWM
 * @pwm_to_enable: PWM to backlight enable
 * @enable_off_to_pwm_off: the same two on the way down
 * @pwm_off_to_vled_off: PWM off to VLED off
 * @vled_fall: slowest fall of VLED
 * @dark_to_video_off: the last of the backlight's pins down to video off
 * @video_off_to_vdd_off_us: video off to VDD off, in microseconds
 * @video_off_to_vdd_off_max: the longest that this may take
 *
 * Each is a minimum unless it says otherwise, and 0 where there is no rule.
 * They run from the end of a ramp; nb_delays_init() adds the ramps.
 */
struct nb_intervals {
	u16 vdd_rise;
	u16 vdd_fall;
	u16 vdd_off;
	u16 vdd_to_video_us;
	u16 vdd_to_video_max;
	u16 vdd_to_hpd;
	u16 video_to_backlight;
	u16 video_to_light;
	u16 vled_rise;
	u16 vled_to_pwm;
	u16 pwm_to_enable;
	u16 enable_off_to_pwm_off;
	u16 pwm_off_to_vled_off;
	u16 vled_fall;
	u16 dark_to_video_off;
	u16 video_off_to_vdd_off_us;
	u16 video_off_to_vdd_off_max;
};

/**
 * struct nb_dimming - the PWM that a backlight accepts
 * @hz: frequency
 * @slow_below_hz: below this frequency @slow_min_duty_percent applies, or 0
 * @min_duty_percent: least duty
 * @slow_min_duty_percent: least duty of a slow PWM
 */
struct nb_dimming {
	struct nb_rating hz;
	u16 slow_below_hz;
	u8 min_duty_percent;
	u8 slow_min_duty_percent;
};

/**
 * struct nb_model - one panel
 * @name: as on its label
 * @edid_id: vendor and product code, from drm_edid_encode_panel_id()
 * @bus_format: MEDIA_BUS_FMT_*; on LVDS, the default
 * @bus_flags: DRM_BUS_FLAG_*
 * @connector_type: DRM_MODE_CONNECTOR_LVDS or DRM_MODE_CONNECTOR_eDP
 * @bpc: bits a colour that the column drivers have
 * @has_dcr: has a pin that enables dynamic backlight control
 * @width_mm: active area
 * @height_mm: active area
 * @timing: the detailed timing of the datasheet's EDID; both syncs are negative
 * @limits: other legal timings
 * @intervals: power sequence
 * @vdd_mv: logic supply
 * @vled_mv: backlight supply
 * @dimming: backlight PWM
 */
struct nb_model {
	const char *name;
	u32 edid_id;
	u16 bus_format;
	u16 bus_flags;
	u8 connector_type;
	u8 bpc;
	bool has_dcr;
	u16 width_mm;
	u16 height_mm;
	struct nb_timing timing;
	struct nb_mode_limits limits;
	struct nb_intervals intervals;
	struct nb_rating vdd_mv;
	struct nb_rating vled_mv;
	struct nb_dimming dimming;
};

extern const struct of_device_id nb_of_match[];

static inline bool nb_is_edp(const struct nb_model *model)
{
	return model->connector_type == DRM_MODE_CONNECTOR_eDP;
}

#endif
