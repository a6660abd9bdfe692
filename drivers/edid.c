// SPDX-License-Identifier: GPL-2.0
/*
 * The EDID confirms the compatible and never overrules it: AUO reuses product
 * codes, and some units carry an OEM's name or none.
 */

#include <drm/drm_edid.h>

#include "panel.h"

/* The EDID helpers dump a corrupt block to the log at each read. */
#define NB_IDENTIFY_TRIES	3

static void nb_check_edid_id(struct nb_panel *nb)
{
	const u32 ids[] = { drm_edid_get_panel_id(nb->edid), nb->model->edid_id };
	char vendors[ARRAY_SIZE(ids)][4];
	u16 products[ARRAY_SIZE(ids)];
	int i;

	nb->edid_matches = ids[0] == ids[1];
	if (nb->edid_matches)
		return;

	for (i = 0; i < ARRAY_SIZE(ids); i++)
		drm_edid_decode_panel_id(ids[i], vendors[i], &products[i]);

	dev_warn(nb->dev, "EDID says %s 0x%04x, but %s is %s 0x%04x\n",
		 vendors[0], products[0], nb->model->name, vendors[1], products[1]);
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
				nb_cannot_read(nb, ret, "DPCD");
			return;
		}
		nb->dpcd_read = true;
	}

	/* None has an extension, and CLAA156WA01A's EEPROM wraps after one block. */
	nb->edid = drm_edid_read_base_block(nb->ddc);
	if (nb->edid)
		nb_check_edid_id(nb);
	else if (first_try)
		dev_warn(nb->dev, "EDID is absent or corrupt\n");
}

static bool nb_edid_mode_is_useful(const struct nb_panel *nb,
				   const struct drm_display_mode *mode)
{
	struct nb_timing_fault fault;
	struct nb_timing timing;

	nb_timing_from_mode(&timing, mode);

	/*
	 * The core patches up a sync that ends after its total, and leaves a
	 * back porch of 0 or 1 as the only trace.
	 */
	return timing.h.back > 1 && timing.v.back > 1 &&
	       !(mode->flags & DRM_MODE_FLAG_INTERLACE) &&
	       nb_timing_is_legal(nb->model, &timing, &fault) &&
	       memcmp(&timing, &nb->timing, sizeof(timing));
}

/**
 * nb_edid_publish() - show the EDID on the connector, and offer its other modes
 * @nb: the panel, whose EDID has been read
 * @connector: its connector, with no mode probed yet
 *
 * Return: the number of modes added.
 */
int nb_edid_publish(struct nb_panel *nb, struct drm_connector *connector)
{
	/* A board that states its own timing may be unable to make another. */
	bool offer = !nb->timing_is_the_boards && nb->edid_matches;
	struct drm_display_mode *mode, *next;
	int count = 0;

	drm_edid_connector_update(connector, nb->edid);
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
