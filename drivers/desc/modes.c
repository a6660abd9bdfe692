// SPDX-License-Identifier: GPL-2.0
/* What a connector gets: the EDID, the preferred mode, the EDID's other modes, the bus format. */

#include <linux/device.h>

#include <drm/drm_probe_helper.h>

#include "../compat.h"
#include "desc.h"

/* Every eDP sink takes this depth. */
#define NB_MIN_BPC		6

static bool nb_mode_is_legal(const struct nb_panel_desc *desc, const struct drm_display_mode *mode)
{
	struct nb_mode_fault fault;

	/* The core drops such a mode only after the probe. */
	if (mode->hsync_start > mode->hsync_end || mode->hsync_end > mode->htotal ||
	    mode->vsync_start > mode->vsync_end || mode->vsync_end > mode->vtotal)
		return false;

	return !(mode->flags & DRM_MODE_FLAG_INTERLACE) &&
	       nb_mode_is_in_limits(desc, mode, &fault) &&
	       !nb_mode_lacks_sync(desc, mode) && !nb_mode_wrong_syncs(desc, mode);
}

/* Returns NULL, or what is wrong with the EDID. */
static const char *nb_modes_take_from_edid(struct nb_modes *modes, struct device *dev,
					   struct nb_panel_desc *desc, const struct edid *edid,
					   struct drm_connector *connector)
{
	const struct drm_display_mode *chosen = nb_edid_quirk_mode(edid);
	struct drm_display_mode *mode = &desc->mode;

	if (!chosen)
		chosen = nb_edid_preferred_mode(edid, connector, desc->fixed_clock_khz);
	if (!chosen || !nb_mode_is_legal(desc, chosen))
		return "without a usable first timing";

	mode->clock = desc->fixed_clock_khz ?: chosen->clock;
	mode->hdisplay = chosen->hdisplay;
	mode->hsync_start = chosen->hsync_start;
	mode->hsync_end = chosen->hsync_end;
	mode->htotal = chosen->htotal;
	mode->vdisplay = chosen->vdisplay;
	mode->vsync_start = chosen->vsync_start;
	mode->vsync_end = chosen->vsync_end;
	mode->vtotal = chosen->vtotal;
	mode->flags = chosen->flags & NB_SYNC_FLAGS;
	dev_dbg(dev, "mode " DRM_MODE_FMT "\n", DRM_MODE_ARG(mode));

	if (!nb_clock_is_near(mode->clock, chosen) && !modes->clock_logged) {
		modes->clock_logged = true;
		dev_warn(dev, "clock-frequency: %d kHz is more than %d%% from the EDID's %d\n",
			 mode->clock, NB_CLOCK_PERCENT, chosen->clock);
	}

	return NULL;
}

static bool nb_mode_is_alternative(const struct nb_panel_desc *desc,
				   const struct drm_display_mode *mode)
{
	const struct drm_display_mode *preferred = &desc->mode;

	/*
	 * In some units' EDIDs a sync ends after the line does. The core stretches
	 * the line to fit, and leaves a back porch of 0 or 1 as the only trace.
	 */
	if (mode->htotal - mode->hsync_end <= 1 || mode->vtotal - mode->vsync_end <= 1)
		return false;
	if (mode->clock == preferred->clock &&
	    drm_mode_match(mode, preferred, DRM_MODE_MATCH_TIMINGS))
		return false;

	return mode->hdisplay == preferred->hdisplay && mode->vdisplay == preferred->vdisplay &&
	       nb_mode_is_legal(desc, mode);
}

/* Of the EDID's modes, keep the legal alternatives, or none. Returns how many stay. */
static int nb_modes_prune(const struct nb_panel_desc *desc, struct drm_connector *connector,
			  bool keep_alternatives)
{
	struct drm_display_mode *mode, *next;
	int count = 0;

	list_for_each_entry_safe(mode, next, &connector->probed_modes, head) {
		if (keep_alternatives && nb_mode_is_alternative(desc, mode)) {
			mode->type &= ~DRM_MODE_TYPE_PREFERRED;
			mode->width_mm = desc->mode.width_mm;
			mode->height_mm = desc->mode.height_mm;
			count++;
		} else {
			list_del(&mode->head);
			drm_mode_destroy(connector->dev, mode);
		}
	}

	return count;
}

/* The core makes up a mode for video= if no probed one fits, and a panel cannot refuse that. */
static void nb_modes_check_cmdline(struct device *dev, const struct nb_panel_desc *desc,
				   struct drm_connector *connector)
{
	struct drm_cmdline_mode *wanted = &connector->cmdline_mode;
	struct drm_display_mode *mode;
	struct nb_mode_fault fault;

	if (!wanted->specified)
		return;

	/* The same test as drm_helper_probe_add_cmdline_mode()'s. */
	list_for_each_entry(mode, &connector->probed_modes, head)
		if (mode->hdisplay == wanted->xres && mode->vdisplay == wanted->yres &&
		    (!wanted->refresh_specified || drm_mode_vrefresh(mode) == wanted->refresh))
			return;

	mode = drm_mode_create_from_cmdline_mode(connector->dev, wanted);
	if (!mode)
		return;

	/* Not the mode's own flag: drm_gtf_mode() halves the lines, but does not set it. */
	if (!desc->mode.hdisplay)
		dev_warn(dev, "video=: remove it, as its video runs into a panel that stays off\n");
	else if (wanted->interlace)
		dev_warn(dev, "video=: allowed only progressive\n");
	else if (desc->mode_limits.unknown)
		dev_warn(dev, "video=: is none of the panel's own modes\n");
	else if (!nb_mode_is_in_limits(desc, mode, &fault))
		dev_warn(dev, "video=: %s is %llu, allowed %u to %u\n", fault.what, fault.found,
			 fault.allowed.min, fault.allowed.max);

	drm_mode_destroy(connector->dev, mode);
}

/* With nothing to read, drm_edid_read_custom() returns the user's override or NULL. */
static int nb_read_no_block(void *context, u8 *buf, unsigned int block, size_t len)
{
	return -ENODATA;
}

/**
 * nb_modes_add() - publish the EDID, or the user's override, and add the modes
 * @modes: the panel's
 * @dev: the panel, for messages
 * @desc: its descriptor, whose mode and depth the EDID may give
 * @own: its own EDID, which need not have been read; NULL if there is no bus to it
 * @connector: its connector, with no mode probed yet
 *
 * Return: the number of modes added, which is 0 if @modes has a fault; or a negative error.
 */
int nb_modes_add(struct nb_modes *modes, struct device *dev, struct nb_panel_desc *desc,
		 const struct nb_edid *own, struct drm_connector *connector)
{
	const struct drm_edid *drm_edid = drm_edid_read_custom(connector, nb_read_no_block, NULL);
	struct drm_display_info *info = &connector->display_info;
	bool is_override = !!drm_edid, keep_alternatives = is_override;
	const struct edid *edid;
	int count;

	if (!drm_edid && own && own->match != NB_EDID_NONE) {
		drm_edid = drm_edid_alloc(own->blocks, (1 + own->blocks->extensions) * EDID_LENGTH);
		keep_alternatives = own->match != NB_EDID_OTHER && !desc->fixed_clock_khz;
	}
	/* This resets display_info, so it comes first. */
	if (drm_edid) {
		drm_edid_connector_update(connector, drm_edid);
		drm_edid_connector_add_modes(connector);
	}

	/*
	 * The core discourages drm_edid_raw(), but has no other way to an
	 * override's detailed timings, its established timings or its kind of link.
	 */
	edid = drm_edid_raw(drm_edid);

	if (desc->mode_from_edid) {
		const char *fault = own ? "absent or corrupt" : "not wired";

		desc->mode.hdisplay = 0;
		/* The user vouches for an override. */
		if (edid)
			fault = is_override ? NULL : nb_edid_refusal(desc, edid);
		if (!fault)
			fault = nb_modes_take_from_edid(modes, dev, desc, edid, connector);
		if (fault && fault != modes->fault)
			dev_err(dev, "no mode, as the EDID is %s: give panel-timing\n", fault);
		modes->fault = fault;
		if (fault || nb_edid_quirk_mode(edid))
			keep_alternatives = false;
	}
	if (desc->bpc_from_edid && edid)
		desc->bpc = nb_edid_bpc(edid, info->bpc) ?: NB_MIN_BPC;
	drm_edid_free(drm_edid);

	count = nb_modes_prune(desc, connector, keep_alternatives);
	if (!modes->fault)
		count += drm_connector_helper_get_modes_fixed(connector, &desc->mode);

	if (!modes->cmdline_checked)
		nb_modes_check_cmdline(dev, desc, connector);
	modes->cmdline_checked = true;

	/*
	 * An eDP panel has no bus format unless its node gives one. A source picks its
	 * link's depth from bpc, and the TC358767 would take a format for its own input's.
	 */
	info->bpc = desc->bpc;
	if (!desc->bus_format)
		return count;

	info->bus_flags = desc->bus_flags;

	return drm_display_info_set_bus_formats(info, &desc->bus_format, 1) ?: count;
}
