// SPDX-License-Identifier: GPL-2.0
/*
 * Choosing among an EDID's modes. The core also lists standard modes that the EDID
 * only implies, and does not mark them. A panel has no scaler, so only a mode that
 * the EDID spells out as a detailed timing counts.
 */

#include "desc.h"

#define NB_MIN_REFRESH_HZ	50
#define NB_USUAL_REFRESH_HZ	60

/* A detailed timing counts in 10 kHz, and the core rounds a clock to that of a CTA mode. */
#define NB_CLOCK_STEP_KHZ	10

/* DisplayID's data blocks of timings, whose clocks count in 10 kHz and in 1 kHz. */
#define NB_DISPLAYID_TYPE_1	0x03
#define NB_DISPLAYID_TYPE_7	0x22
#define NB_DISPLAYID_TIMING_SIZE 20

static bool nb_mode_has(const struct drm_display_mode *mode, int clock_khz, int hactive)
{
	return abs(mode->clock - clock_khz) < NB_CLOCK_STEP_KHZ && mode->hdisplay == hactive;
}

static bool nb_descriptors_have(const struct detailed_timing *slot, int count,
				const struct drm_display_mode *mode)
{
	for (; count > 0; count--, slot++) {
		const struct detailed_pixel_timing *timing = &slot->data.pixel_data;

		if (nb_mode_has(mode, le16_to_cpu(slot->pixel_clock) * NB_CLOCK_STEP_KHZ,
				(timing->hactive_hblank_hi & 0xf0) << 4 | timing->hactive_lo))
			return true;
	}

	return false;
}

/* Byte 2 of a CTA block says where its descriptors begin. */
static bool nb_cta_has(const u8 *block, const struct drm_display_mode *mode)
{
	int count = (EDID_LENGTH - 1 - block[2]) / (int)sizeof(struct detailed_timing);

	return block[2] && nb_descriptors_have((const void *)&block[block[2]], count, mode);
}

/* After five bytes of header, each data block has a tag, a revision, a length and a body. */
static bool nb_displayid_has(const u8 *block, const struct drm_display_mode *mode)
{
	int start, end, at;

	for (start = 5; start + 3 < EDID_LENGTH; start = end) {
		u8 tag = block[start];

		end = min(start + 3 + block[start + 2], EDID_LENGTH);
		if (tag != NB_DISPLAYID_TYPE_1 && tag != NB_DISPLAYID_TYPE_7)
			continue;

		for (at = start + 3; at + NB_DISPLAYID_TIMING_SIZE <= end;
		     at += NB_DISPLAYID_TIMING_SIZE) {
			const u8 *timing = &block[at];
			/* Each figure is stored less one. */
			int clock = (timing[0] | timing[1] << 8 | timing[2] << 16) + 1;

			if (tag == NB_DISPLAYID_TYPE_1)
				clock *= NB_CLOCK_STEP_KHZ;
			if (nb_mode_has(mode, clock, (timing[4] | timing[5] << 8) + 1))
				return true;
		}
	}

	return false;
}

static bool nb_mode_is_detailed(const struct edid *edid, const struct drm_display_mode *mode)
{
	int i;

	for (i = 1; i <= edid->extensions; i++) {
		const u8 *block = (const u8 *)&edid[i];

		if ((block[0] == CEA_EXT && nb_cta_has(block, mode)) ||
		    (block[0] == DISPLAYID_EXT && nb_displayid_has(block, mode)))
			return true;
	}

	return nb_descriptors_have(edid->detailed_timings, ARRAY_SIZE(edid->detailed_timings),
				   mode);
}

/* The base block's first timing. If it has none, an extension's preferred one, or its first. */
static const struct drm_display_mode *nb_first_timing(const struct edid *edid,
						      struct drm_connector *connector)
{
	const struct drm_display_mode *mode, *first = NULL;

	list_for_each_entry(mode, &connector->probed_modes, head) {
		/* The core lists that timing first, unless it finds it malformed. */
		if (edid->detailed_timings[0].pixel_clock)
			return nb_descriptors_have(edid->detailed_timings, 1, mode) ? mode : NULL;
		if (!nb_mode_is_detailed(edid, mode))
			continue;
		if (mode->type & DRM_MODE_TYPE_PREFERRED)
			return mode;
		first = first ?: mode;
	}

	return first;
}

static int nb_refresh_error(const struct drm_display_mode *mode)
{
	return abs(drm_mode_vrefresh(mode) - NB_USUAL_REFRESH_HZ);
}

/**
 * nb_edid_preferred_mode() - choose the mode of a panel that has no entry in the table
 * @edid: its EDID
 * @connector: its connector, to which the core has added the modes of @edid
 * @fixed_clock_khz: the clock that the board makes, or 0
 *
 * That is the first timing. If it is faster than 75 Hz, and @edid has timings of the
 * same size at 50 to 75 Hz, it is the one of those that is nearest to 60 Hz.
 *
 * Return: one of the connector's probed modes, or NULL.
 */
const struct drm_display_mode *nb_edid_preferred_mode(const struct edid *edid,
						      struct drm_connector *connector,
						      u32 fixed_clock_khz)
{
	const struct drm_display_mode *first = nb_first_timing(edid, connector);
	const struct drm_display_mode *mode, *best = first;

	if (!first || first->flags & DRM_MODE_FLAG_INTERLACE ||
	    drm_mode_vrefresh(first) <= NB_MAX_REFRESH_HZ)
		return first;

	/* A board whose clock was chosen for the fast mode can send it. */
	if (nb_clock_is_near(fixed_clock_khz, first))
		return first;

	list_for_each_entry(mode, &connector->probed_modes, head) {
		int hz = drm_mode_vrefresh(mode);

		if (mode->hdisplay == first->hdisplay && mode->vdisplay == first->vdisplay &&
		    !(mode->flags & DRM_MODE_FLAG_INTERLACE) &&
		    hz >= NB_MIN_REFRESH_HZ && hz <= NB_MAX_REFRESH_HZ &&
		    nb_refresh_error(mode) < nb_refresh_error(best) &&
		    nb_mode_is_detailed(edid, mode))
			best = mode;
	}

	return best;
}
