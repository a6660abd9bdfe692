/* SPDX-License-Identifier: GPL-2.0 */
/* Which panel this is: its descriptor, and what the device tree and the EDID add to that. */
#ifndef PANEL_NOTEBOOK_DESC_H
#define PANEL_NOTEBOOK_DESC_H

#include <linux/math.h>
#include <linux/mod_devicetable.h>
#include <linux/time64.h>
#include <linux/types.h>

#include <drm/drm_connector.h>
#include <drm/drm_edid.h>
#include <drm/drm_modes.h>

struct device;
struct display_timing;

#define NB_MAX_BRIGHTNESS	255
#define NB_SYNC_FLAGS		(DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_NHSYNC | \
				 DRM_MODE_FLAG_PVSYNC | DRM_MODE_FLAG_NVSYNC)
/* No notebook panel is known to have more. */
#define NB_MAX_EDID_EXTENSIONS	3
/* How far a board's clock may be from the EDID's. */
#define NB_CLOCK_PERCENT	10
/* Few boards can send a faster mode, so a slower one is preferred if the panel has one. */
#define NB_MAX_REFRESH_HZ	75
/* What a PWM's period of 0 means for a class. */
#define NB_CLASS_PWM_HZ		210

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

/**
 * struct nb_mode_limits - the modes that a panel can follow
 * @clock_khz: pixel clock
 * @htotal: pixels a line; no datasheet bounds a porch alone
 * @vtotal: lines a frame
 * @sync_flags: the DRM_MODE_FLAG_*SYNC that it needs, or 0 if it follows DE alone
 * @min_refresh_hz: minimum frame rate, or 0
 * @must_fit_60hz: the totals must also suit 60 Hz within @clock_khz
 * @unknown: these only keep nonsense out, so only the panel's own modes are safe
 */
struct nb_mode_limits {
	struct nb_range clock_khz;
	struct nb_range htotal;
	struct nb_range vtotal;
	u32 sync_flags;
	u8 min_refresh_hz;
	bool must_fit_60hz;
	bool unknown;
};

/**
 * struct nb_delays - a datasheet's power sequence, by the callback that waits
 * @prepare: from an unpowered panel to one that is ready for video
 * @prepare.vdd_fall_ms: slowest fall of VDD
 * @prepare.vdd_off_time_ms: how long VDD stays down before it may rise again
 * @prepare.vdd_rise_ms: slowest rise of VDD
 * @prepare.hpd_reliable_ms: for how long after VDD's switch a high HPD means nothing
 * @prepare.hpd_absent_ms: the longest that an eDP panel takes to raise HPD
 * @prepare.hpd_timeout_ms: how long to wait for HPD, if longer than that
 * @prepare.hpd_to_video_ms: from HPD, or the end of @prepare.hpd_absent_ms, to video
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
 * @disable.dark_to_video_off_ms: from the first pin that ends the light to the end of video
 * @disable.vled_off_to_video_off_ms: from VLED down to the end of video; from the
 *	last pin that falls, if VLED does not
 * @unprepare: from the end of video to an unpowered panel
 * @unprepare.video_off_to_vdd_off_us: from the end of video to VDD off
 *
 * A single figure is a minimum unless its description says otherwise, and 0
 * means that the datasheet has no such rule. As in the datasheets, an interval
 * starts at the end of a ramp. nb_waits_init() adds the ramps.
 */
struct nb_delays {
	struct {
		u16 vdd_fall_ms;
		u16 vdd_off_time_ms;
		u16 vdd_rise_ms;
		u16 hpd_reliable_ms;
		u16 hpd_absent_ms;
		u16 hpd_timeout_ms;
		u16 hpd_to_video_ms;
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
		u16 vled_off_to_video_off_ms;
	} disable;
	struct {
		struct nb_range video_off_to_vdd_off_us;
	} unprepare;
};

/**
 * struct nb_pwm_limits - the PWM that a backlight accepts
 * @hz: frequency; a typical one outside the range stands for the nearest inside it
 * @slow_below_hz: below this frequency @slow_min_duty_percent applies, or 0
 * @min_duty_percent: minimum duty
 * @slow_min_duty_percent: minimum duty of a slow PWM
 */
struct nb_pwm_limits {
	struct nb_rating hz;
	u16 slow_below_hz;
	u8 min_duty_percent;
	u8 slow_min_duty_percent;
};

/**
 * struct nb_panel_desc - all that the driver knows of a panel
 * @name: as on its label
 * @edid_name: the part of the name in its EDID that all its revisions share
 * @edid_id: vendor and product code, from drm_edid_encode_panel_id(); 0 for a class
 * @connector_type: DRM_MODE_CONNECTOR_LVDS or DRM_MODE_CONNECTOR_eDP
 * @mode: the preferred mode and the active area; hdisplay is 0 while the mode is not known
 * @bus_format: MEDIA_BUS_FMT_*, or 0 to leave it to the source
 * @bus_flags: DRM_BUS_FLAG_*, which go with a bus format
 * @bpc: bits a colour that the column drivers have
 * @delay: power sequence
 * @mode_limits: the other modes that it takes
 * @vdd_mv: logic supply
 * @vled_mv: backlight supply
 * @pwm: backlight PWM
 * @max_edid_extensions: how many to read; an LVDS panel's EEPROM may wrap after one block
 * @mode_from_edid: the EDID gives @mode
 * @bpc_from_edid: the EDID gives @bpc
 * @has_dcr: it has a pin that enables dynamic backlight control
 * @aux_backlight: it may have a backlight on the AUX channel, which the driver is to use
 * @label: the board's name for it, or NULL
 * @orientation: how it is mounted
 * @fixed_clock_khz: the only pixel clock that the board is known to make, or 0
 * @default_brightness: the brightness at first light, up to %NB_MAX_BRIGHTNESS
 * @has_default_brightness: the device tree gives it
 * @external_backlight: another driver runs the backlight
 * @off_at_boot: the firmware leaves no picture on it
 *
 * The table has the fields down to @aux_backlight. Probe copies an entry, and
 * completes the copy from the device tree. Afterwards only @mode and @bpc
 * change, when the EDID gives them, and the sequence's lock guards those two.
 */
struct nb_panel_desc {
	const char *name;
	const char *edid_name;
	u32 edid_id;
	int connector_type;
	struct drm_display_mode mode;
	u32 bus_format;
	u32 bus_flags;
	u32 bpc;
	struct nb_delays delay;
	struct nb_mode_limits mode_limits;
	struct nb_rating vdd_mv;
	struct nb_rating vled_mv;
	struct nb_pwm_limits pwm;
	u8 max_edid_extensions;
	bool mode_from_edid;
	bool bpc_from_edid;
	bool has_dcr;
	bool aux_backlight;

	const char *label;
	enum drm_panel_orientation orientation;
	u32 fixed_clock_khz;
	u32 default_brightness;
	bool has_default_brightness;
	bool external_backlight;
	bool off_at_boot;
};

static inline bool nb_is_edp(const struct nb_panel_desc *desc)
{
	return desc->connector_type == DRM_MODE_CONNECTOR_eDP;
}

static inline bool nb_is_class(const struct nb_panel_desc *desc)
{
	return !desc->edid_id;
}

/*
 * A datasheet times a ramp from 10% to 90%. A linear ramp starts at 0, so it
 * reaches 90% after nine eighths of that time.
 */
static inline u32 nb_ramp_us(u16 ramp_ms)
{
	return ramp_ms * USEC_PER_MSEC * 9 / 8;
}

/* panels.c */

extern const struct of_device_id nb_of_match[];

/* of-cells.c */

/* What a property of the form <min max> may hold. No maximum may be under its minimum. */
struct nb_range_rule {
	u32 lowest_min;
	u32 lowest_max;
	u32 highest;
	bool max_is_optional;
};

int nb_of_read_number(struct device *dev, const char *property, u32 max, u32 *value);
int nb_of_read_range(struct device *dev, const char *property, const struct nb_range_rule *rule,
		     struct nb_range *range);

/* of.c, of-figures.c and of-ignored.c */

int nb_of_parse_figures(struct device *dev, struct nb_panel_desc *desc);
int nb_of_complete_desc(struct device *dev, struct nb_panel_desc *desc, bool on_aux_bus);
void nb_of_warn(struct device *dev, const struct nb_panel_desc *desc, bool can_switch_backlight);
void nb_of_warn_of_ignored(struct device *dev, const struct nb_panel_desc *desc,
			   bool backlight_unused);

/* timing.c */

/* The first limit that a mode breaks. */
struct nb_mode_fault {
	const char *what;
	u64 found;
	struct nb_range allowed;
};

bool nb_mode_is_in_limits(const struct nb_panel_desc *desc, const struct drm_display_mode *mode,
			  struct nb_mode_fault *fault);
bool nb_mode_lacks_sync(const struct nb_panel_desc *desc, const struct drm_display_mode *mode);
u32 nb_mode_wrong_syncs(const struct nb_panel_desc *desc, const struct drm_display_mode *mode);
int nb_mode_fit_to_clock(struct nb_panel_desc *desc, u32 clock_khz);
void nb_mode_to_display_timing(const struct nb_panel_desc *desc, struct display_timing *timing);

/* edid.c */

/**
 * enum nb_edid_match - how an EDID compares with the descriptor
 * @NB_EDID_NONE: none has been read
 * @NB_EDID_ANY: the descriptor expects no particular EDID
 * @NB_EDID_SAME: it has the descriptor's code
 * @NB_EDID_REVISION: it has the descriptor's name, and another code
 * @NB_EDID_OTHER: it has neither
 */
enum nb_edid_match {
	NB_EDID_NONE,
	NB_EDID_ANY,
	NB_EDID_SAME,
	NB_EDID_REVISION,
	NB_EDID_OTHER,
};

/* The panel's own EDID. The first block counts just the extensions that follow it here. */
struct nb_edid {
	enum nb_edid_match match;
	struct edid blocks[1 + NB_MAX_EDID_EXTENSIONS];
};

enum nb_edid_match nb_edid_compare(struct device *dev, const struct nb_panel_desc *desc,
				   const struct edid *edid);
const char *nb_edid_refusal(const struct nb_panel_desc *desc, const struct edid *edid);
u32 nb_edid_bpc(const struct edid *edid, u32 cores_bpc);
const struct drm_display_mode *nb_edid_quirk_mode(const struct edid *edid);

/* edid-timings.c */

const struct drm_display_mode *nb_edid_preferred_mode(const struct edid *edid,
						      struct drm_connector *connector,
						      u32 fixed_clock_khz);

/* Whether a board's clock suits a mode. */
static inline bool nb_clock_is_near(u32 clock_khz, const struct drm_display_mode *mode)
{
	return abs((s64)clock_khz - mode->clock) * 100 <= (s64)mode->clock * NB_CLOCK_PERCENT;
}

/* modes.c */

/**
 * struct nb_modes - what the connector's probes have found, and said
 * @fault: why the EDID gave no mode at the last probe, or NULL
 * @clock_logged: the driver has said that the board's clock is far from the EDID's
 * @cmdline_checked: it has judged the kernel's video= option
 */
struct nb_modes {
	const char *fault;
	bool clock_logged;
	bool cmdline_checked;
};

int nb_modes_add(struct nb_modes *modes, struct device *dev, struct nb_panel_desc *desc,
		 const struct nb_edid *own, struct drm_connector *connector);

#endif
