// SPDX-License-Identifier: GPL-2.0
/*
 * The EDID confirms the compatible and never overrules it: AUO reuses product
 * codes, and some units carry an OEM's name or none.
 */

#include <drm/drm_edid.h>

#include "panel.h"

/* The EDID helpers dump a corrupt block to the log at each read. */
#define NB_IDENTIFY_TRIES	3

bool nb_edid_matches(const struct nb_panel *nb, const struct drm_edid *edid)
{
	return drm_edid_get_panel_id(edid) == nb->model->edid_id;
}

static void nb_warn_other_panel(struct nb_panel *nb)
{
	char found_vendor[4], vendor[4];
	u16 found_product, product;

	drm_edid_decode_panel_id(drm_edid_get_panel_id(nb->edid), found_vendor, &found_product);
	drm_edid_decode_panel_id(nb->model->edid_id, vendor, &product);

	dev_warn(nb->dev, "EDID says %s 0x%04x, but the compatible is %s, %s 0x%04x\n",
		 found_vendor, found_product, nb->model->name, vendor, product);
}

/* Read what has not been read yet. The panel must be ready. */
void nb_identify(struct nb_panel *nb)
{
	bool first_try = !nb->identify_tries;
	int ret;

	if (!nb->ddc || nb->edid || nb->identify_tries == NB_IDENTIFY_TRIES)
		return;
	nb->identify_tries++;

	if (!nb->dpcd_read) {
		ret = nb_aux_check_link(nb);
		if (ret) {
			if (first_try)
				dev_warn(nb->dev, "cannot read the DPCD: %pe\n", ERR_PTR(ret));
			return;
		}
		nb->dpcd_read = true;
	}

	/* None has an extension, and CLAA156WA01A's EEPROM wraps after one block. */
	nb->edid = drm_edid_read_base_block(nb->ddc);
	if (!nb->edid) {
		if (first_try)
			dev_warn(nb->dev, "EDID is absent or corrupt, going on without it\n");
	} else if (!nb_edid_matches(nb, nb->edid)) {
		nb_warn_other_panel(nb);
	}
}

static bool nb_edid_mode_is_useful(const struct nb_panel *nb,
				   const struct drm_display_mode *mode)
{
	struct nb_mode_fault fault;

	/*
	 * The core patches up a sync that ends after its total, and leaves a
	 * back porch of 0 or 1 as the only trace.
	 */
	return mode->htotal - mode->hsync_end > 1 &&
	       mode->vtotal - mode->vsync_end > 1 &&
	       !(mode->flags & DRM_MODE_FLAG_INTERLACE) &&
	       nb_mode_is_legal(nb->model, mode, &fault) &&
	       !drm_mode_match(mode, &nb->mode, DRM_MODE_MATCH_TIMINGS | DRM_MODE_MATCH_CLOCK);
}

/**
 * nb_edid_publish() - show the EDID on the connector, and offer its other modes
 * @nb: the panel
 * @edid: its EDID
 * @connector: its connector, with no mode probed yet
 *
 * Return: the number of modes added.
 */
int nb_edid_publish(struct nb_panel *nb, const struct drm_edid *edid,
		    struct drm_connector *connector)
{
	/* A board that states its own timing may be unable to make another. */
	bool offer = !nb->mode_is_the_boards && nb_edid_matches(nb, edid);
	struct drm_display_mode *mode, *next;
	int count = 0;

	drm_edid_connector_update(connector, edid);
	drm_edid_connector_add_modes(connector);

	list_for_each_entry_safe(mode, next, &connector->probed_modes, head) {
		if (offer && nb_edid_mode_is_useful(nb, mode)) {
			mode->type &= ~DRM_MODE_TYPE_PREFERRED;
			mode->width_mm = nb->mode.width_mm;
			mode->height_mm = nb->mode.height_mm;
			count++;
		} else {
			list_del(&mode->head);
			drm_mode_destroy(connector->dev, mode);
		}
	}

	return count;
}
