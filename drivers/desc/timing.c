// SPDX-License-Identifier: GPL-2.0
/* Judging a mode's timing against a panel's limits, and fitting one to a clock. */

#include <linux/math.h>
#include <linux/minmax.h>

#include <video/display_timing.h>

#include "desc.h"

#define NB_REFRESH_HZ		60
/* i.MX6 takes two pixels of the front porch to widen 1366 to 1368. */
#define NB_MIN_HFRONT_PORCH	8

/* The most pixels that a frame may have at this clock, blanking included. */
static u32 nb_max_frame(const struct nb_mode_limits *limits, u32 clock_khz)
{
	u32 frame = limits->htotal.max * limits->vtotal.max;

	if (limits->min_refresh_hz)
		frame = min(frame, clock_khz * 1000 / limits->min_refresh_hz);
	/* The maximum clock is in whole kHz, so up to 999 Hz more is legal too. */
	if (limits->must_fit_60hz)
		frame = min(frame, (limits->clock_khz.max * 1000 + 999) / NB_REFRESH_HZ);

	return frame;
}

static struct nb_range nb_legal_size(const struct nb_panel_desc *desc, u32 native, u32 max)
{
	if (desc->mode_from_edid)
		return (struct nb_range){ 1, max };

	return (struct nb_range){ native, native };
}

bool nb_mode_is_in_limits(const struct nb_panel_desc *desc, const struct drm_display_mode *mode,
			  struct nb_mode_fault *fault)
{
	const struct nb_mode_limits *limits = &desc->mode_limits;
	const struct nb_mode_fault checks[] = {
		{ "hactive", mode->hdisplay,
		  nb_legal_size(desc, desc->mode.hdisplay, limits->htotal.max) },
		{ "vactive", mode->vdisplay,
		  nb_legal_size(desc, desc->mode.vdisplay, limits->vtotal.max) },
		{ "clock in kHz", mode->clock, limits->clock_khz },
		{ "htotal", mode->htotal, limits->htotal },
		{ "vtotal", mode->vtotal, limits->vtotal },
		{ "htotal * vtotal", (u64)mode->htotal * mode->vtotal,
		  { 0, nb_max_frame(limits, mode->clock) } },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(checks); i++) {
		*fault = checks[i];
		if (fault->found < fault->allowed.min || fault->found > fault->allowed.max)
			return false;
	}

	return true;
}

bool nb_mode_lacks_sync(const struct nb_panel_desc *desc, const struct drm_display_mode *mode)
{
	return desc->mode_limits.sync_flags &&
	       (mode->hsync_start == mode->hsync_end || mode->vsync_start == mode->vsync_end);
}

/* Those of the mode's DRM_MODE_FLAG_*SYNC that the panel cannot take. */
u32 nb_mode_wrong_syncs(const struct nb_panel_desc *desc, const struct drm_display_mode *mode)
{
	u32 needed = desc->mode_limits.sync_flags;

	return needed ? mode->flags & NB_SYNC_FLAGS & ~needed : 0;
}

/* The porches get equal shares, as some bridges (SN65DSI86) hold each in eight bits. */
static void nb_place_sync(u16 *sync_start, u16 *sync_end, int active, int total, int min_front)
{
	int blank = total - active;
	int sync = min(*sync_end - *sync_start, blank / 3);

	*sync_start = active + max((blank - sync) / 2, min_front);
	*sync_end = *sync_start + sync;
}

/**
 * nb_mode_fit_to_clock() - give the mode a clock, and the legal blanking nearest to 60 Hz
 * @desc: the panel; a mode that comes from the EDID keeps its blanking
 * @clock_khz: the pixel clock that the board can make
 *
 * Return: 0, or -ERANGE if the panel cannot take this clock.
 */
int nb_mode_fit_to_clock(struct nb_panel_desc *desc, u32 clock_khz)
{
	const struct nb_mode_limits *limits = &desc->mode_limits;
	u32 best_error = U32_MAX, best_stretch = U32_MAX;
	struct drm_display_mode *mode = &desc->mode;
	u32 ideal, max_frame, htotal, vtotal;
	int native_vtotal = mode->vtotal;

	if (clock_khz < limits->clock_khz.min || clock_khz > limits->clock_khz.max)
		return -ERANGE;

	mode->clock = clock_khz;
	if (desc->mode_from_edid)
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
			mode->htotal = htotal;
			mode->vtotal = vtotal;
		}
	}

	nb_place_sync(&mode->hsync_start, &mode->hsync_end, mode->hdisplay, mode->htotal,
		      NB_MIN_HFRONT_PORCH);
	nb_place_sync(&mode->vsync_start, &mode->vsync_end, mode->vdisplay, mode->vtotal, 1);

	return 0;
}

static struct timing_entry nb_exactly(u32 value)
{
	return (struct timing_entry){ value, value, value };
}

/*
 * Only the clock gets a range. The limits of the porches depend on each other
 * and on the clock, which a struct display_timing cannot express.
 */
void nb_mode_to_display_timing(const struct nb_panel_desc *desc, struct display_timing *timing)
{
	const struct nb_mode_limits *limits = &desc->mode_limits;
	const struct drm_display_mode *mode = &desc->mode;
	u32 frame = (u32)mode->htotal * mode->vtotal;

	timing->pixelclock = nb_exactly(mode->clock * 1000U);
	timing->hactive = nb_exactly(mode->hdisplay);
	timing->hfront_porch = nb_exactly(mode->hsync_start - mode->hdisplay);
	timing->hsync_len = nb_exactly(mode->hsync_end - mode->hsync_start);
	timing->hback_porch = nb_exactly(mode->htotal - mode->hsync_end);
	timing->vactive = nb_exactly(mode->vdisplay);
	timing->vfront_porch = nb_exactly(mode->vsync_start - mode->vdisplay);
	timing->vsync_len = nb_exactly(mode->vsync_end - mode->vsync_start);
	timing->vback_porch = nb_exactly(mode->vtotal - mode->vsync_end);
	timing->flags = DISPLAY_FLAGS_DE_HIGH;

	if (desc->fixed_clock_khz || limits->unknown)
		return;

	timing->pixelclock.min = max(limits->clock_khz.min * 1000, frame * limits->min_refresh_hz);
	timing->pixelclock.max = limits->clock_khz.max * 1000;
}
