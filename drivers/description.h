/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_DESCRIPTION_H
#define PANEL_NOTEBOOK_DESCRIPTION_H

#include <drm/drm_connector.h>
#include <drm/drm_modes.h>

#include "model.h"

struct device;

/**
 * struct nb_description - what the device tree says of the panel
 * @model: the panel that the compatible names
 * @label: the board's name for it, or NULL
 * @timing: the preferred timing
 * @mode: the same as a DRM mode
 * @bus_format: MEDIA_BUS_FMT_*
 * @bus_flags: DRM_BUS_FLAG_*
 * @orientation: how the panel is mounted
 * @default_level: the brightness at first light
 * @timing_is_the_boards: the board gave a clock or a whole timing
 * @has_external_backlight: another driver runs the backlight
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
	u32 default_level;
	bool timing_is_the_boards;
	bool has_external_backlight;
	bool off_at_boot;
};

int nb_description_parse(struct nb_description *desc, struct device *dev,
			 const struct nb_model *model, bool on_aux_bus);
void nb_description_warn(const struct nb_description *desc, struct device *dev,
			 bool can_switch_light);

#endif
