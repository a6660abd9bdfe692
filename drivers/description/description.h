/* SPDX-License-Identifier: GPL-2.0 */
/* What the device tree asks for, and whether that is legal. */
#ifndef PANEL_NOTEBOOK_DESCRIPTION_H
#define PANEL_NOTEBOOK_DESCRIPTION_H

#include <drm/drm_connector.h>
#include <drm/drm_modes.h>

#include "../models/model.h"

struct device;
struct display_timing;
struct drm_display_mode;

/* description.c */

/**
 * struct nb_description - what the device tree says of the panel
 * @model: the panel that the compatible names
 * @label: the board's name for it, or NULL
 * @timing: the preferred timing. If that is the EDID's, only the board's clock, or all 0
 * @mode: the same as a DRM mode
 * @bus_format: MEDIA_BUS_FMT_*, on LVDS
 * @bus_flags: DRM_BUS_FLAG_*, on LVDS
 * @orientation: how the panel is mounted
 * @bpc: bits a colour, unless a class's eDP panel tells its own
 * @hpd_reliable_ms: for how long after VDD a high HPD means nothing, or 0
 * @hpd_absent_ms: the longest that the panel takes to raise HPD, or 0 for the model's
 * @default_level: the brightness at first light
 * @timing_is_the_boards: the board gave a clock or a whole timing
 * @has_external_backlight: another driver runs the backlight
 * @may_dim_over_aux: a class's panel on the AUX bus, which the board cannot dim
 * @off_at_boot: the firmware leaves no picture on the panel
 *
 * Constant once parsed, so it needs no lock.
 */
struct nb_description {
	const struct nb_model *model;
	const char *label;
	struct nb_timing timing;
	struct drm_display_mode mode;
	u32 bus_format;
	u32 bus_flags;
	enum drm_panel_orientation orientation;
	u32 bpc;
	u32 hpd_reliable_ms;
	u32 hpd_absent_ms;
	u32 default_level;
	bool timing_is_the_boards;
	bool has_external_backlight;
	bool may_dim_over_aux;
	bool off_at_boot;
};

int nb_description_parse(struct nb_description *desc, struct device *dev,
			 const struct nb_model *model, bool on_aux_bus);
void nb_description_warn(const struct nb_description *desc, struct device *dev,
			 bool can_switch_light);

static inline bool nb_mode_is_the_edids(const struct nb_description *desc)
{
	return !desc->timing.h.active;
}

/* ignored.c */

void nb_warn_of_ignored(struct device *dev, const struct nb_model *model, bool backlight_unused);

/* mode.c */

/* The first limit that a timing breaks. */
struct nb_timing_fault {
	const char *what;
	u64 found;
	struct nb_range allowed;
};

bool nb_timing_is_legal(const struct nb_model *model, const struct nb_timing *timing,
			struct nb_timing_fault *fault);
bool nb_sync_polarity_is_legal(const struct nb_model *model, const struct drm_display_mode *mode);
bool nb_sync_length_is_legal(const struct nb_model *model, const struct nb_timing *timing);
int nb_timing_fit(const struct nb_model *model, u32 clock_khz, struct nb_timing *timing);
void nb_timing_from_mode(struct nb_timing *timing, const struct drm_display_mode *mode);
void nb_timing_to_mode(const struct nb_timing *timing, struct drm_display_mode *mode);
void nb_timing_to_ranges(const struct nb_timing *timing, const struct nb_mode_limits *limits,
			 struct display_timing *ranges);

/* cmdline.c */

void nb_cmdline_check(struct device *dev, const struct nb_model *model,
		      struct drm_connector *connector);

/* duty.c */

#define NB_MAX_LEVEL		255
#define NB_DEFAULT_LEVEL	200

u32 nb_legal_period(const struct nb_dimming *dimming, u32 period_ns);
u32 nb_least_permille(const struct nb_dimming *dimming, u32 period_ns);
u32 nb_level_to_duty(u32 least_permille, u32 period_ns, u32 level);
u32 nb_duty_to_level(u32 least_permille, u32 period_ns, u32 duty_ns);

#endif
