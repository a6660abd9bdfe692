// SPDX-License-Identifier: GPL-2.0
/* An EDID's bytes: reading them, and what they tell of the kind of panel. */

#include <linux/bitops.h>
#include <linux/i2c.h>
#include <linux/slab.h>

#include <drm/drm_edid.h>

#include "connector.h"

/* No notebook panel is known to have more. */
#define NB_MAX_EXTENSIONS	3
/* As DRM's readers do, try again, and mend a header of which this many bytes are right. */
#define NB_BLOCK_TRIES		4
#define NB_MIN_HEADER_BYTES	6
#define NB_SEGMENT_ADDRESS	0x30
/* An 18.4-inch panel is 41 cm wide. */
#define NB_MAX_WIDTH_CM		42
/* Monitors list VGA's modes and its heirs', which a panel without a scaler cannot show. */
#define NB_MAX_OLD_MODES	2

static bool nb_edid_mend_header(struct edid *edid)
{
	static const u8 header[] = { 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0 };

	if (drm_edid_header_is_valid(edid) < NB_MIN_HEADER_BYTES)
		return false;
	memcpy(edid->header, header, sizeof(header));

	return true;
}

static bool nb_edid_read_block(struct i2c_adapter *ddc, u8 index, u8 *block)
{
	u8 segment = index / 2, offset = index % 2 * EDID_LENGTH;
	struct i2c_msg msgs[] = {
		{ .addr = NB_SEGMENT_ADDRESS, .len = 1, .buf = &segment },
		{ .addr = DDC_ADDR, .len = 1, .buf = &offset },
		{ .addr = DDC_ADDR, .flags = I2C_M_RD, .len = EDID_LENGTH, .buf = block },
	};
	/* A small EEPROM has no segment's address. */
	int first = !segment, count = ARRAY_SIZE(msgs) - first;
	int tries, i;

	for (tries = 0; tries < NB_BLOCK_TRIES; tries++) {
		u8 sum = 0;

		if (i2c_transfer(ddc, msgs + first, count) != count)
			continue;
		if (!index && !nb_edid_mend_header((struct edid *)block))
			continue;

		for (i = 0; i < EDID_LENGTH; i++)
			sum += block[i];
		if (!sum)
			return true;
	}

	return false;
}

/**
 * nb_edid_read() - read an EDID, as far as it is sound
 * @ddc: its bus
 * @with_extensions: go on after the first block
 *
 * DRM's readers either want a connector, which probe and enable lack, or hide
 * the bytes of an EDID that has extensions.
 *
 * Return: a valid EDID that counts just the extensions that it holds, or NULL.
 */
const struct drm_edid *nb_edid_read(struct i2c_adapter *ddc, bool with_extensions)
{
	struct edid *edid = kcalloc(1 + NB_MAX_EXTENSIONS, EDID_LENGTH, GFP_KERNEL);
	const struct drm_edid *result = NULL;
	u8 count = 0;

	if (edid && nb_edid_read_block(ddc, 0, (u8 *)edid)) {
		while (with_extensions && count < min_t(u8, edid->extensions, NB_MAX_EXTENSIONS) &&
		       nb_edid_read_block(ddc, count + 1, (u8 *)&edid[count + 1]))
			count++;

		edid->checksum += edid->extensions - count;
		edid->extensions = count;
		result = drm_edid_alloc(edid, (1 + count) * EDID_LENGTH);
	}
	kfree(edid);

	return result;
}

/* The vendor and the product code, as from drm_edid_encode_panel_id(). */
u32 nb_edid_id(const struct edid *edid)
{
	return (u32)edid->mfg_id[0] << 24 | edid->mfg_id[1] << 16 | EDID_PRODUCT_ID(edid);
}

/* Whether one of the EDID's texts begins so. */
bool nb_edid_has_name(const struct edid *edid, const char *name)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(edid->detailed_timings); i++) {
		const struct detailed_timing *slot = &edid->detailed_timings[i];
		const struct detailed_non_pixel *text = &slot->data.other_data;

		if (!slot->pixel_clock && !strncmp(text->data.str.str, name, strlen(name)) &&
		    (text->type == EDID_DETAIL_MONITOR_STRING ||
		     text->type == EDID_DETAIL_MONITOR_NAME))
			return true;
	}

	return false;
}

/*
 * Whose the EDID is, if it is not that of a notebook panel on @model's link; or
 * NULL. Panels name their link as EDID 1.4 does, whatever version they claim.
 */
const char *nb_edid_foreign_owner(const struct edid *edid, const struct nb_model *model)
{
	const struct est_timings *old = &edid->established_timings;
	bool edp = (edid->input & 0xf) == DRM_EDID_DIGITAL_TYPE_DP;

	/* Without a height, the width is an aspect ratio. */
	if (!(edid->input & DRM_EDID_INPUT_DIGITAL) ||
	    (edid->width_cm > NB_MAX_WIDTH_CM && edid->height_cm) ||
	    hweight8(old->t1) + hweight8(old->t2) > NB_MAX_OLD_MODES)
		return "a desktop monitor's";
	if (edp != nb_is_edp(model))
		return edp ? "an eDP panel's" : "an LVDS panel's";

	return NULL;
}

/* Bits a colour, or 0 if the EDID does not tell. The core reads them only from version 1.4. */
u32 nb_edid_bpc(const struct edid *edid)
{
	u8 depth = edid->input & DRM_EDID_DIGITAL_DEPTH_MASK;

	if (!(edid->input & DRM_EDID_INPUT_DIGITAL) || !depth ||
	    depth == DRM_EDID_DIGITAL_DEPTH_RSVD)
		return 0;

	return 4 + 2 * (depth >> 4);
}
