/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_MODE_H
#define PANEL_NOTEBOOK_MODE_H

#include "model.h"

struct display_timing;

/* The first limit that a mode breaks. */
struct nb_mode_fault {
	const char *what;
	u32 found;
	struct nb_range allowed;
};

bool nb_mode_is_legal(const struct nb_model *model,
		      const struct drm_display_mode *mode,
		      struct nb_mode_fault *fault);
int nb_mode_fit(const struct nb_model *model, u32 clock_khz,
		struct drm_display_mode *mode);
void nb_mode_to_timing(const struct drm_display_mode *mode,
		       struct display_timing *timing);
void nb_timing_widen(const struct nb_model *model, struct display_timing *timing);

#endif
