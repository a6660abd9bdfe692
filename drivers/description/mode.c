// SPDX-License-Identifier: GPL-2.0
/* Judging a timing against a panel's limits, and fitting one to a clock. */

#include <linux/math.h>
#include <linux/minmax.h>

#include <drm/drm_modes.h>

#include <video/display_timing.h>

#include "description.h"

#define NB_REFRESH_HZ		60
/* i.MX6 takes two pixels of the front porch to widen 1366 to 1368. */
#define NB_MIN_HFRONT		8

static u64 nb_total(const struct nb_axis *axis)
{
	return (u64)axis->active + axis->front + axis->sync + axis->back;
}

/* The most pixels that a frame may have, blanking included, at this clock. */
static u32 nb_max_frame(const struct nb_mode_limits *limits, u32 clock_khz)
{
	u32 frame = limits->htotal.max * limits->vtotal.max;

	if (limits->min_refresh_hz)
		frame = min(frame, clock_khz * 1000 / limits->min_refresh_hz);
	/* The greatest clock is in whole kHz, so up to 999 Hz more is legal too. */
	if (limits->must_fit_60hz)
		frame = min(frame, (limits->clock_khz.max * 1000 + 999) / NB_REFRESH_HZ);

	return frame;
}

/* A class, whose own size is 0, takes any. */
static struct nb_range nb_legal_size(const struct nb_axis *native, const struct nb_range *total)
{
	return (struct nb_range){ native->active ?: 1, native->active ?: total->max };
}

bool nb_timing_is_legal(const struct nb_model *model, const struct nb_timing *timing,
			struct nb_timing_fault *fault)
{
	const struct nb_mode_limits *limits = &model->limits;
	const struct nb_timing *native = &model->timing;
	u64 htotal = nb_total(&timing->h), vtotal = nb_total(&timing->v);
	u32 max_frame = nb_max_frame(limits, timing->clock_khz);
	const struct nb_timing_fault checks[] = {
		{ "hactive", timing->h.active, nb_legal_size(&native->h, &limits->htotal) },
		{ "vactive", timing->v.active, nb_legal_size(&native->v, &limits->vtotal) },
		{ "clock in kHz", timing->clock_khz, limits->clock_khz },
		{ "htotal", htotal, limits->htotal },
		{ "vtotal", vtotal, limits->vtotal },
		{ "htotal * vtotal", htotal * vtotal, { 0, max_frame } },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(checks); i++) {
		*fault = checks[i];
		if (fault->found < fault->allowed.min || fault->found > fault->allowed.max)
			return false;
	}

	return true;
}

bool nb_sync_polarity_is_legal(const struct nb_model *model, const struct drm_display_mode *mode)
{
	return !model->limits.needs_syncs ||
	       !(mode->flags & (DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_PVSYNC));
}

bool nb_sync_length_is_legal(const struct nb_model *model, const struct nb_timing *timing)
{
	return !model->limits.needs_syncs || (timing->h.sync && timing->v.sync);
}

/* The porches get equal shares, as some bridges (SN65DSI86) hold each in eight bits. */
static void nb_share_blanking(struct nb_axis *axis, u32 total, u32 min_front)
{
	u32 blank = total - axis->active;

	axis->sync = min(axis->sync, blank / 3);
	axis->front = max((blank - axis->sync) / 2, min_front);
	axis->back = blank - axis->sync - axis->front;
}

/**
 * nb_timing_fit() - pick the legal blanking that comes nearest to 60 Hz
 * @model: the panel
 * @clock_khz: the pixel clock that the board can make
 * @timing: the result; for a class, which keeps its EDID's totals, only the clock
 *
 * Return: 0, or -ERANGE if the panel cannot take this clock.
 */
int nb_timing_fit(const struct nb_model *model, u32 clock_khz, struct nb_timing *timing)
{
	const struct nb_mode_limits *limits = &model->limits;
	int native_vtotal = nb_total(&model->timing.v);
	u32 best_error = U32_MAX, best_stretch = U32_MAX;
	u32 ideal, max_frame, htotal, vtotal;
	u32 best_htotal = 0, best_vtotal = 0;

	if (clock_khz < limits->clock_khz.min || clock_khz > limits->clock_khz.max)
		return -ERANGE;

	*timing = model->timing;
	timing->clock_khz = clock_khz;
	if (nb_is_class(model))
		return 0;

	ideal = clock_khz * 1000 / NB_REFRESH_HZ;
	max_frame = nb_max_frame(limits, clock_khz);

	for (vtotal = limits->vtotal.min; vtotal <= limits->vtotal.max; vtotal++) {
		u32 error, stretch;

		htotal = min3(DIV_ROUND_CLOSEST(ideal, vtotal), limits->htotal.max,
			      max_frame / vtotal);
		htotal = max(htotal, limits->htotal.min);
		if (htotal * vtotal > max_frame)
			break;

		/*
		 * All rates within 0.01 Hz count as equally good. Among equals,
		 * the height nearest to the datasheet's wins.
		 */
		error = max_t(u32, abs((int)(htotal * vtotal - ideal)),
			      ideal / (NB_REFRESH_HZ * 100));
		stretch = abs((int)vtotal - native_vtotal);
		if (error < best_error || (error == best_error && stretch < best_stretch)) {
			best_error = error;
			best_stretch = stretch;
			best_htotal = htotal;
			best_vtotal = vtotal;
		}
	}

	nb_share_blanking(&timing->h, best_htotal, NB_MIN_HFRONT);
	nb_share_blanking(&timing->v, best_vtotal, 1);

	return 0;
}

/* The videomode helpers do the same, but a kernel has them only if a driver selects them. */
void nb_timing_from_mode(struct nb_timing *timing, const struct drm_display_mode *mode)
{
	timing->clock_khz = mode->clock;
	timing->h.active = mode->hdisplay;
	timing->h.front = mode->hsync_start - mode->hdisplay;
	timing->h.sync = mode->hsync_end - mode->hsync_start;
	timing->h.back = mode->htotal - mode->hsync_end;
	timing->v.active = mode->vdisplay;
	timing->v.front = mode->vsync_start - mode->vdisplay;
	timing->v.sync = mode->vsync_end - mode->vsync_start;
	timing->v.back = mode->vtotal - mode->vsync_end;
}

void nb_timing_to_mode(const struct nb_timing *timing, struct drm_display_mode *mode)
{
	mode->clock = timing->clock_khz;
	mode->hdisplay = timing->h.active;
	mode->hsync_start = mode->hdisplay + timing->h.front;
	mode->hsync_end = mode->hsync_start + timing->h.sync;
	mode->htotal = mode->hsync_end + timing->h.back;
	mode->vdisplay = timing->v.active;
	mode->vsync_start = mode->vdisplay + timing->v.front;
	mode->vsync_end = mode->vsync_start + timing->v.sync;
	mode->vtotal = mode->vsync_end + timing->v.back;
}

static struct timing_entry nb_exactly(u32 value)
{
	return (struct timing_entry){ value, value, value };
}

/*
 * With @limits, the clock's range is all that is legal with these totals; with
 * NULL it is the one clock. The porches stay fixed: their limits depend on each
 * other and on the clock, which a struct display_timing cannot express.
 */
void nb_timing_to_ranges(const struct nb_timing *timing, const struct nb_mode_limits *limits,
			 struct display_timing *ranges)
{
	ranges->pixelclock = nb_exactly(timing->clock_khz * 1000);
	ranges->hactive = nb_exactly(timing->h.active);
	ranges->hfront_porch = nb_exactly(timing->h.front);
	ranges->hsync_len = nb_exactly(timing->h.sync);
	ranges->hback_porch = nb_exactly(timing->h.back);
	ranges->vactive = nb_exactly(timing->v.active);
	ranges->vfront_porch = nb_exactly(timing->v.front);
	ranges->vsync_len = nb_exactly(timing->v.sync);
	ranges->vback_porch = nb_exactly(timing->v.back);
	ranges->flags = DISPLAY_FLAGS_DE_HIGH;

	if (limits) {
		u32 frame = nb_total(&timing->h) * nb_total(&timing->v);

		ranges->pixelclock.min = max(limits->clock_khz.min * 1000,
					     frame * limits->min_refresh_hz);
		ranges->pixelclock.max = limits->clock_khz.max * 1000;
	}
}
