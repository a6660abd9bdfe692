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

/* A limit is 0 if it is not known, as where the datasheet leaves it to the inverter. */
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
 * struct nb_intervals - a datasheet's power sequence, by the callback that waits
 * @prepare: from an unpowered panel to one that is ready for video
 * @prepare.vdd_fall_ms: slowest fall of VDD
 * @prepare.vdd_off_time_ms: how long VDD stays down before it may rise again
 * @prepare.vdd_rise_ms: slowest rise of VDD
 * @prepare.vdd_to_hpd_ms: the longest that an eDP panel takes to raise HPD
 * @prepare.hpd_timeout_ms: how long to wait for HPD, if longer than that
 * @prepare.vdd_to_video_us: from VDD up to video, on LVDS
 * @enable: from the start of video to light
 * @enable.video_to_backlight_ms: from video to the first of the backlight's pins
 * @enable.vled_rise_ms: slowest rise of VLED
 * @enable.vled_to_pwm_ms: from VLED up to the PWM
 * @enable.pwm_to_enable_ms: from the PWM to the backlight's enable line
 * @enable.video_to_light_ms: from video to the last pin, which makes the light
 * @disable: from light to the moment when video may stop
 * @disable.enable_off_to_pwm_off_ms: from the enable line's fall to the PWM's end
 * @disable.pwm_off_to_vled_off_ms: from the PWM's end to VLED off
 * @disable.vled_fall_ms: slowest fall of VLED
 * @disable.dark_to_video_off_ms: from dark to the end of video
 * @disable.dark_needs_vled_down: "dark" begins when every pin of the backlight
 *	is down, VLED included; otherwise it is enough that the light is out
 * @unprepare: from the end of video to an unpowered panel
 * @unprepare.video_off_to_vdd_off_us: from the end of video to VDD off
 *
 * A single figure is a minimum unless its description says otherwise, and 0
 * means that the datasheet has no such rule. As in the datasheets, an interval
 * starts at the end of a ramp. nb_delays_init() adds the ramps.
 */
struct nb_intervals {
	struct {
		u16 vdd_fall_ms;
		u16 vdd_off_time_ms;
		u16 vdd_rise_ms;
		u16 vdd_to_hpd_ms;
		u16 hpd_timeout_ms;
		struct nb_range vdd_to_video_us;
	} prepare;
	struct {
		u16 video_to_backlight_ms;
		u16 vled_rise_ms;
		u16 vled_to_pwm_ms;
		u16 pwm_to_enable_ms;
		u16 video_to_light_ms;
	} enable;
	struct {
		u16 enable_off_to_pwm_off_ms;
		u16 pwm_off_to_vled_off_ms;
		u16 vled_fall_ms;
		u16 dark_to_video_off_ms;
		bool dark_needs_vled_down;
	} disable;
	struct {
		struct nb_range video_off_to_vdd_off_us;
	} unprepare;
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
 * struct nb_model - one panel, or a class of panels
 * @name: as on its label
 * @edid_name: the part of the name in its EDID that all its revisions share
 * @edid_id: vendor and product code, from drm_edid_encode_panel_id()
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
 *
 * A class has no EDID, size or timing of its own, and all its figures are assumed.
 */
struct nb_model {
	const char *name;
	const char *edid_name;
	u32 edid_id;
	u8 connector_type;
	u8 bpc;
	bool has_dcr;
	u16 width_mm;
	u16 height_mm;
	struct nb_timing timing;
	struct nb_mode_limits limits;
	const struct nb_intervals *intervals;
	struct nb_rating vdd_mv;
	struct nb_rating vled_mv;
	struct nb_dimming dimming;
};

extern const struct of_device_id nb_of_match[];

static inline bool nb_is_class(const struct nb_model *model)
{
	return !model->edid_id;
}

static inline bool nb_is_edp(const struct nb_model *model)
{
	return model->connector_type == DRM_MODE_CONNECTOR_eDP;
}

#endif
