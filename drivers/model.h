/* SPDX-License-Identifier: GPL-2.0 */
/* What a datasheet says of a panel. */
#ifndef PANEL_NOTEBOOK_MODEL_H
#define PANEL_NOTEBOOK_MODEL_H

#include <linux/mod_devicetable.h>
#include <linux/types.h>

#include <drm/drm_modes.h>

struct nb_range {
	u32 min;
	u32 max;
};

/* All zero if the datasheet leaves the value to the inverter. */
struct nb_rating {
	u32 min;
	u32 typ;
	u32 max;
};

/**
 * struct nb_mode_limits - the timings that a panel can follow
 * @clock_khz: pixel clock
 * @htotal: pixels a line; the panels follow DE, so no porch is bound alone
 * @vtotal: lines a frame
 * @min_refresh_hz: least frame rate, or 0
 * @max_khz_at_60hz: bound on @htotal * @vtotal * 60, or 0
 */
struct nb_mode_limits {
	struct nb_range clock_khz;
	struct nb_range htotal;
	struct nb_range vtotal;
	u32 min_refresh_hz;
	u32 max_khz_at_60hz;
};

/**
 * struct nb_intervals - a datasheet's power sequence, in microseconds
 * @vdd_rise: slowest rise of VDD
 * @vdd_fall: slowest fall of VDD
 * @vdd_off: least time that VDD stays down
 * @vdd_to_video: VDD up to video (LVDS)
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
 * @video_off_to_vdd_off: video off to VDD off
 *
 * Each is a minimum unless it says otherwise, and 0 where there is no rule.
 * They run from the end of a ramp; nb_delays_init() adds the ramps.
 */
struct nb_intervals {
	u32 vdd_rise;
	u32 vdd_fall;
	u32 vdd_off;
	struct nb_range vdd_to_video;
	u32 vdd_to_hpd;
	u32 video_to_backlight;
	u32 video_to_light;
	u32 vled_rise;
	u32 vled_to_pwm;
	u32 pwm_to_enable;
	u32 enable_off_to_pwm_off;
	u32 pwm_off_to_vled_off;
	u32 vled_fall;
	u32 dark_to_video_off;
	struct nb_range video_off_to_vdd_off;
};

/**
 * struct nb_dimming - the PWM that a backlight accepts
 * @hz: frequency
 * @min_duty_percent: least duty
 * @slow_below_hz: below this frequency @slow_min_duty_percent applies, or 0
 * @slow_min_duty_percent: least duty of a slow PWM
 */
struct nb_dimming {
	struct nb_rating hz;
	u32 min_duty_percent;
	u32 slow_below_hz;
	u32 slow_min_duty_percent;
};

/**
 * struct nb_model - one panel
 * @name: as on its label
 * @edid_id: vendor and product code, from drm_edid_encode_panel_id()
 * @connector_type: DRM_MODE_CONNECTOR_LVDS or DRM_MODE_CONNECTOR_eDP
 * @bpc: bits a colour that the column drivers have
 * @bus_format: default MEDIA_BUS_FMT_*
 * @bus_flags: DRM_BUS_FLAG_*
 * @mode: the detailed timing of the datasheet's EDID, and the active area
 * @limits: other legal timings
 * @intervals: power sequence
 * @vdd_uv: logic supply
 * @vled_uv: backlight supply
 * @dimming: backlight PWM
 * @has_dcr: has a pin that enables dynamic backlight control
 */
struct nb_model {
	const char *name;
	u32 edid_id;
	int connector_type;
	u32 bpc;
	u32 bus_format;
	u32 bus_flags;
	struct drm_display_mode mode;
	struct nb_mode_limits limits;
	struct nb_intervals intervals;
	struct nb_rating vdd_uv;
	struct nb_rating vled_uv;
	struct nb_dimming dimming;
	bool has_dcr;
};

extern const struct of_device_id nb_of_match[];

static inline bool nb_is_edp(const struct nb_model *model)
{
	return model->connector_type == DRM_MODE_CONNECTOR_eDP;
}

#endif
