/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_MODE_H
#define PANEL_NOTEBOOK_MODE_H

#include "model.h"

struct display_timing;
struct drm_display_mode;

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

#endif
