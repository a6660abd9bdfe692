// SPDX-License-Identifier: GPL-2.0
/*
 * Which panel an EDID shows. It confirms the compatible and never overrules it:
 * AUO reuses product codes, and some units carry an OEM's name or none.
 */

#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/minmax.h>

#include "desc.h"

/* An 18.4-inch panel is 41 cm wide. */
#define NB_MAX_WIDTH_CM			42
/* Monitors list VGA's modes and their successors, which a panel without a scaler cannot show. */
#define NB_MAX_ESTABLISHED_TIMINGS	2

/* The vendor and the product code, as from drm_edid_encode_panel_id(). */
static u32 nb_edid_id(const struct edid *edid)
{
	return (u32)edid->mfg_id[0] << 24 | edid->mfg_id[1] << 16 | EDID_PRODUCT_ID(edid);
}

/* drm_edid_match() wants the whole string, but a name ends in the panel's revision. */
static bool nb_edid_has_name(const struct edid *edid, const char *name)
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

/* Returns whose the EDID seems to be, or NULL for a notebook panel on @desc's kind of link. */
static const char *nb_edid_foreign_owner(const struct nb_panel_desc *desc, const struct edid *edid)
{
	const struct est_timings *established = &edid->established_timings;
	/* Panels name their link as EDID 1.4 does, whatever version they claim. */
	bool edp = (edid->input & 0xf) == DRM_EDID_DIGITAL_TYPE_DP;

	/* Without a height, the width is an aspect ratio. */
	if (!(edid->input & DRM_EDID_INPUT_DIGITAL) ||
	    (edid->width_cm > NB_MAX_WIDTH_CM && edid->height_cm) ||
	    hweight8(established->t1) + hweight8(established->t2) > NB_MAX_ESTABLISHED_TIMINGS)
		return "a desktop monitor's";
	if (edp != nb_is_edp(desc))
		return edp ? "an eDP panel's" : "an LVDS panel's";

	return NULL;
}

/*
 * Returns why the mode must not come from this EDID, or NULL. An LVDS panel's
 * ddc-i2c-bus may be another connector's, but what answers on eDP is the panel.
 */
const char *nb_edid_refusal(const struct nb_panel_desc *desc, const struct edid *edid)
{
	return desc->mode_from_edid && !nb_is_edp(desc) ? nb_edid_foreign_owner(desc, edid) : NULL;
}

static void nb_edid_suggest_compatible(struct device *dev, const struct edid *edid)
{
	const struct of_device_id *id;

	for (id = nb_of_match; id->data; id++) {
		const struct nb_panel_desc *entry = id->data;

		/* Makers reuse a code, even on the other kind of link. */
		if (nb_is_class(entry) || nb_edid_foreign_owner(entry, edid))
			continue;
		if (nb_edid_id(edid) == entry->edid_id || nb_edid_has_name(edid, entry->edid_name))
			dev_info(dev, "EDID has the name or code of %s; if the label agrees, use %s\n",
				 entry->name, id->compatible);
	}
}

/* Logs what is amiss, so call it once. */
enum nb_edid_match nb_edid_compare(struct device *dev, const struct nb_panel_desc *desc,
				   const struct edid *edid)
{
	char found_vendor[4], vendor[4];
	u16 found_product, product;
	const char *owner;

	if (nb_is_class(desc))
		nb_edid_suggest_compatible(dev, edid);

	if (nb_is_class(desc) || nb_edid_id(edid) == desc->edid_id) {
		/* An EDID that is refused gets its message when the connector is probed. */
		owner = nb_edid_foreign_owner(desc, edid);
		if (owner && !nb_edid_refusal(desc, edid))
			dev_warn(dev, "EDID seems to be %s; going on\n", owner);

		return nb_is_class(desc) ? NB_EDID_ANY : NB_EDID_SAME;
	}

	drm_edid_decode_panel_id(nb_edid_id(edid), found_vendor, &found_product);
	if (nb_edid_has_name(edid, desc->edid_name)) {
		dev_info(dev, "EDID is that of another revision of %s, %s 0x%04x\n",
			 desc->name, found_vendor, found_product);
		return NB_EDID_REVISION;
	}

	drm_edid_decode_panel_id(desc->edid_id, vendor, &product);
	dev_warn(dev, "EDID says %s 0x%04x, but %s is %s 0x%04x\n",
		 found_vendor, found_product, desc->name, vendor, product);

	return NB_EDID_OTHER;
}

/*
 * Bits a colour, or 0 if the EDID does not tell. The core's figure has its quirks.
 * But panels use the fields of EDID 1.4 whatever version they claim, and in an
 * older EDID the core takes the lowest bit of "DisplayPort" for a depth of 8.
 */
u32 nb_edid_bpc(const struct edid *edid, u32 cores_bpc)
{
	u8 depth = edid->input & DRM_EDID_DIGITAL_DEPTH_MASK;

	if (!(edid->input & DRM_EDID_INPUT_DIGITAL) || !depth ||
	    depth == DRM_EDID_DIGITAL_DEPTH_RSVD || (edid->revision >= 4 && cores_bpc))
		return cores_bpc;

	return min_not_zero(4U + 2 * (depth >> 4), cores_bpc);
}

/* Returns the mode for a panel that glitches on its EDID's timing, or NULL. */
const struct drm_display_mode *nb_edid_quirk_mode(const struct edid *edid)
{
	/* The figures are those that panel-edp gives this panel. */
	static const struct drm_display_mode b116xak01 = {
		DRM_MODE("1366x768", 0, 70589, 1366, 1406, 1446, 1478, 0, 768, 778, 790, 796, 0,
			 DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC)
	};

	if (nb_edid_id(edid) == drm_edid_encode_panel_id('A', 'U', 'O', 0x405c) &&
	    nb_edid_has_name(edid, "B116XAK01.0"))
		return &b116xak01;

	return NULL;
}
