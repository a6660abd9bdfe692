// SPDX-License-Identifier: GPL-2.0
/* Judging a mode against a panel's limits, and fitting one to a clock. */

#include <linux/math.h>
#include <linux/minmax.h>

#include <video/display_timing.h>

#include "mode.h"

#define NB_REFRESH_HZ		60
/* i.MX6 takes two pixels of the front porch to widen 1366 to 1368. */
#define NB_MIN_HFRONT		8

static bool nb_within(struct nb_mode_fault *fault, const char *what, u32 found,
		      u32 min, u32 max)
{
	*fault = (struct nb_mode_fault){ what, found, { min, max } };

	return found >= min && found <= max;
}

/* The most pixels that a frame may have, blanking included, at this clock. */
static u32 nb_max_frame(const struct nb_mode_limits *limits, u32 clock_khz)
{
	u32 frame = limits->htotal.max * limits->vtotal.max;

	if (limits->min_refresh_hz)
		frame = min(frame, clock_khz * 1000 / limits->min_refresh_hz);
	if (limits->max_khz_at_60hz)
		frame = min(frame, (limits->max_khz_at_60hz * 1000 - 1) / 60);

	return frame;
}

bool nb_mode_is_legal(const struct nb_model *model,
		      const struct drm_display_mode *mode,
		      struct nb_mode_fault *fault)
{
	const struct nb_mode_limits *limits = &model->limits;
	const struct drm_display_mode *native = &model->mode;

	return nb_within(fault, "hactive", mode->hdisplay,
			 native->hdisplay, native->hdisplay) &&
	       nb_within(fault, "vactive", mode->vdisplay,
			 native->vdisplay, native->vdisplay) &&
	       nb_within(fault, "clock-frequency (kHz)", mode->clock,
			 limits->clock_khz.min, limits->clock_khz.max) &&
	       nb_within(fault, "horizontal total", mode->htotal,
			 limits->htotal.min, limits->htotal.max) &&
	       nb_within(fault, "vertical total", mode->vtotal,
			 limits->vtotal.min, limits->vtotal.max) &&
	       nb_within(fault, "hsync-len", mode->hsync_end - mode->hsync_start,
			 1, mode->htotal - mode->hsync_start) &&
	       nb_within(fault, "vsync-len", mode->vsync_end - mode->vsync_start,
			 1, mode->vtotal - mode->vsync_start) &&
	       nb_within(fault, "product of the totals at this clock",
			 mode->htotal * mode->vtotal,
			 limits->htotal.min * limits->vtotal.min,
			 nb_max_frame(limits, mode->clock));
}

/* Even porches, as some bridges (SN65DSI86) hold each in eight bits. */
static void nb_share_blanking(u16 active, u16 total, u16 min_front,
			      u16 *sync_start, u16 *sync_end)
{
	u16 blank = total - active;
	u16 sync = min_t(u16, *sync_end - *sync_start, blank / 3);

	*sync_start = active + max_t(u16, (blank - sync) / 2, min_front);
	*sync_end = *sync_start + sync;
}

/**
 * nb_mode_fit() - pick the legal blanking that comes nearest to 60 Hz
 * @model: the panel
 * @clock_khz: the pixel clock that the board can make
 * @mode: the result
 *
 * Return: 0, or -ERANGE if the panel cannot take this clock.
 */
int nb_mode_fit(const struct nb_model *model, u32 clock_khz,
		struct drm_display_mode *mode)
{
	const struct nb_mode_limits *limits = &model->limits;
	u32 ideal, max_frame, good_enough, vtotal, best = U32_MAX;
	int native_vtotal = model->mode.vtotal;

	if (clock_khz < limits->clock_khz.min || clock_khz > limits->clock_khz.max)
		return -ERANGE;

	ideal = clock_khz * 1000 / NB_REFRESH_HZ;
	max_frame = nb_max_frame(limits, clock_khz);
	/* Within 0.01 Hz, a shape like the datasheet's is worth more. */
	good_enough = ideal / (NB_REFRESH_HZ * 100);

	drm_mode_init(mode, &model->mode);
	mode->clock = clock_khz;

	for (vtotal = limits->vtotal.min; vtotal <= limits->vtotal.max; vtotal++) {
		u32 widest = min(limits->htotal.max, max_frame / vtotal);
		u32 htotal, error;

		if (widest < limits->htotal.min)
			break;

		htotal = clamp(DIV_ROUND_CLOSEST(ideal, vtotal), limits->htotal.min, widest);
		error = max_t(u32, abs((int)(htotal * vtotal - ideal)), good_enough);
		if (error < best ||
		    (error == best &&
		     abs((int)vtotal - native_vtotal) < abs(mode->vtotal - native_vtotal))) {
			best = error;
			mode->htotal = htotal;
			mode->vtotal = vtotal;
		}
	}

	nb_share_blanking(mode->hdisplay, mode->htotal, NB_MIN_HFRONT,
			  &mode->hsync_start, &mode->hsync_end);
	nb_share_blanking(mode->vdisplay, mode->vtotal, 1,
			  &mode->vsync_start, &mode->vsync_end);

	return 0;
}

static struct timing_entry nb_exactly(u32 value)
{
	return (struct timing_entry){ value, value, value };
}

void nb_mode_to_timing(const struct drm_display_mode *mode,
		       struct display_timing *timing)
{
	timing->pixelclock = nb_exactly(mode->clock * 1000);
	timing->hactive = nb_exactly(mode->hdisplay);
	timing->hfront_porch = nb_exactly(mode->hsync_start - mode->hdisplay);
	timing->hsync_len = nb_exactly(mode->hsync_end - mode->hsync_start);
	timing->hback_porch = nb_exactly(mode->htotal - mode->hsync_end);
	timing->vactive = nb_exactly(mode->vdisplay);
	timing->vfront_porch = nb_exactly(mode->vsync_start - mode->vdisplay);
	timing->vsync_len = nb_exactly(mode->vsync_end - mode->vsync_start);
	timing->vback_porch = nb_exactly(mode->vtotal - mode->vsync_end);

	timing->flags = DISPLAY_FLAGS_DE_HIGH;
	timing->flags |= mode->flags & DRM_MODE_FLAG_PHSYNC ?
			 DISPLAY_FLAGS_HSYNC_HIGH : DISPLAY_FLAGS_HSYNC_LOW;
	timing->flags |= mode->flags & DRM_MODE_FLAG_PVSYNC ?
			 DISPLAY_FLAGS_VSYNC_HIGH : DISPLAY_FLAGS_VSYNC_LOW;
}

/*
 * Open the native timing's clock to all that is legal with its totals. The
 * porches stay fixed: their limits depend on each other and on the clock,
 * which a struct display_timing cannot say.
 */
void nb_timing_widen(const struct nb_model *model, struct display_timing *timing)
{
	const struct nb_mode_limits *limits = &model->limits;
	u32 frame = model->mode.htotal * model->mode.vtotal;

	timing->pixelclock.min = max(limits->clock_khz.min * 1000,
				     roundup(frame * limits->min_refresh_hz, 1000));
	timing->pixelclock.max = limits->clock_khz.max * 1000;
}
