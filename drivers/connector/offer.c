// SPDX-License-Identifier: GPL-2.0
/* The modes that a connector gets: the preferred one, and the EDID's others. */

#include <linux/device.h>

#include <drm/drm_probe_helper.h>
#include <drm/drm_property.h>

#include "../compat.h"
#include "connector.h"

/* How far the board's clock may be from the EDID's without a warning. */
#define NB_CLOCK_PERCENT	10

void nb_offer_init(struct nb_offer *offer, struct device *dev, const struct nb_description *desc)
{
	offer->dev = dev;
	offer->desc = desc;
	offer->mode = desc->mode;
	offer->bpc = desc->bpc;
}

static bool nb_mode_is_legal(const struct nb_model *model, const struct drm_display_mode *mode)
{
	struct nb_timing_fault fault;
	struct nb_timing timing;

	nb_timing_from_mode(&timing, mode);

	return !(mode->flags & DRM_MODE_FLAG_INTERLACE) &&
	       nb_timing_is_legal(model, &timing, &fault) &&
	       nb_sync_length_is_legal(model, &timing) && nb_sync_polarity_is_legal(model, mode);
}

/*
 * The core lists the base block's detailed timings first, but may flag a later
 * one as preferred, or none. Without any, it is the first of the largest.
 */
static const struct drm_display_mode *nb_first_timing(const struct edid *edid,
						      struct drm_connector *connector)
{
	u32 first_khz = le16_to_cpu(edid->detailed_timings[0].pixel_clock) * 10;
	const struct drm_display_mode *mode, *largest = NULL;

	list_for_each_entry(mode, &connector->probed_modes, head) {
		/* The core drops a timing that it finds malformed. */
		if (first_khz)
			return mode->clock == first_khz ? mode : NULL;
		if (mode->type & DRM_MODE_TYPE_PREFERRED)
			return mode;
		if (!largest || mode->hdisplay > largest->hdisplay)
			largest = mode;
	}

	return largest;
}

/* Returns NULL; or what is wrong with the EDID, which may be NULL itself. */
static const char *nb_offer_take_first_timing(struct nb_offer *offer, const struct edid *edid,
					      struct drm_connector *connector)
{
	const struct nb_description *desc = offer->desc;
	const struct drm_display_mode *first;
	struct nb_timing timing;

	if (!edid)
		return "absent or corrupt";
	if (nb_distrusts_foreign_edid(desc) && nb_edid_foreign_owner(edid, desc->model))
		return nb_edid_foreign_owner(edid, desc->model);

	first = nb_first_timing(edid, connector);
	if (!first || !nb_mode_is_legal(desc->model, first))
		return "without a usable first timing";

	nb_timing_from_mode(&timing, first);
	timing.clock_khz = desc->timing.clock_khz ?: first->clock;
	nb_timing_to_mode(&timing, &offer->mode);
	offer->mode.flags = first->flags & (DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_NHSYNC |
					    DRM_MODE_FLAG_PVSYNC | DRM_MODE_FLAG_NVSYNC);
	dev_dbg(offer->dev, "mode " DRM_MODE_FMT "\n", DRM_MODE_ARG(&offer->mode));

	if (abs(offer->mode.clock - first->clock) > first->clock * NB_CLOCK_PERCENT / 100 &&
	    !offer->clock_logged) {
		offer->clock_logged = true;
		dev_warn(offer->dev, "clock-frequency: %d kHz is more than %d%% from the EDID's %d\n",
			 offer->mode.clock, NB_CLOCK_PERCENT, first->clock);
	}

	return NULL;
}

static void nb_offer_follow_edid(struct nb_offer *offer, const struct nb_identity *identity,
				 const struct edid *edid, struct drm_connector *connector)
{
	const char *fault;

	offer->mode = offer->desc->mode;
	fault = nb_offer_take_first_timing(offer, edid, connector);
	if (!edid && !identity->ddc)
		fault = "not wired";

	if (fault && fault != offer->fault)
		dev_err(offer->dev, "no mode, as the EDID is %s: give panel-timing\n", fault);
	offer->fault = fault;
}

/* Whether a mode of the EDID is legal, and not the preferred one over again. */
static bool nb_offer_wants(const struct nb_offer *offer, const struct drm_display_mode *mode)
{
	struct nb_timing timing, preferred;

	nb_timing_from_mode(&timing, mode);
	nb_timing_from_mode(&preferred, &offer->mode);

	/*
	 * Some units' sync ends after the line does. The core patches such a
	 * mode up, and leaves a back porch of 0 or 1 as the only trace.
	 */
	if (timing.h.back <= 1 || timing.v.back <= 1)
		return false;

	return timing.h.active == preferred.h.active && timing.v.active == preferred.v.active &&
	       nb_mode_is_legal(offer->desc->model, mode) &&
	       memcmp(&timing, &preferred, sizeof(timing));
}

/**
 * nb_offer_modes() - show the EDID, or the user's override, and add the modes
 * @offer: the panel's
 * @identity: the panel's, which need not have been read
 * @connector: its connector, with no mode probed yet
 *
 * Return: the number of modes added, which is 0 if @offer has a fault.
 */
int nb_offer_modes(struct nb_offer *offer, const struct nb_identity *identity,
		   struct drm_connector *connector)
{
	struct drm_display_info *info = &connector->display_info;
	const struct nb_description *desc = offer->desc;
	bool is_class = nb_is_class(desc->model);
	struct drm_display_mode *mode, *next;
	const struct edid *edid = NULL;
	int count = 0;
	bool overridden, others;

	/* The core applies a user's EDID only to a connector that has no modes. */
	overridden = drm_edid_override_connector_update(connector) > 0;
	if (!overridden && identity->edid) {
		drm_edid_connector_update(connector, identity->edid);
		drm_edid_connector_add_modes(connector);
	}
	if ((overridden || identity->edid) && connector->edid_blob_ptr)
		edid = connector->edid_blob_ptr->data;

	if (nb_mode_is_the_edids(desc))
		nb_offer_follow_edid(offer, identity, edid, connector);
	/* The core knows of some panels that claim too many bits. */
	if (edid && is_class && nb_is_edp(desc->model))
		offer->bpc = min_not_zero(nb_edid_bpc(edid), info->bpc) ?: desc->bpc;

	/* A board that states its own timing may be unable to make another. */
	others = overridden || (!desc->timing_is_the_boards &&
				(is_class || identity->matches || identity->is_revision));

	list_for_each_entry_safe(mode, next, &connector->probed_modes, head) {
		if (others && nb_offer_wants(offer, mode)) {
			mode->type &= ~DRM_MODE_TYPE_PREFERRED;
			mode->width_mm = desc->mode.width_mm;
			mode->height_mm = desc->mode.height_mm;
			count++;
		} else {
			list_del(&mode->head);
			drm_mode_destroy(connector->dev, mode);
		}
	}

	info->bpc = offer->bpc;
	if (offer->fault)
		return 0;

	return count + drm_connector_helper_get_modes_fixed(connector, &offer->mode);
}
