// SPDX-License-Identifier: GPL-2.0
/*
 * The panel's EDID and DPCD. They confirm the compatible and never overrule it:
 * AUO reuses product codes, and some units carry an OEM's name or none.
 */

#include <linux/i2c.h>
#include <linux/of.h>

#include <drm/drm_edid.h>

#include "../compat.h"
#include "connector.h"

/* Limited, as the EDID helpers dump a corrupt block to the log at each read. */
#define NB_IDENTITY_TRIES	3

static void nb_identity_put_ddc(void *ddc)
{
	i2c_put_adapter(ddc);
}

/* @aux is NULL on the platform bus. */
int nb_identity_init(struct nb_identity *identity, struct device *dev,
		     const struct nb_description *desc, struct drm_dp_aux *aux)
{
	struct device_node *np = of_parse_phandle(dev->of_node, "ddc-i2c-bus", 0);

	identity->dev = dev;
	identity->desc = desc;
	identity->aux = aux;

	if (!np) {
		identity->ddc = aux ? &aux->ddc : NULL;
		return 0;
	}

	identity->ddc = of_get_i2c_adapter_by_node(np);
	of_node_put(np);
	if (!identity->ddc)
		return dev_err_probe(dev, -EPROBE_DEFER, "cannot get ddc-i2c-bus\n");

	return devm_add_action_or_reset(dev, nb_identity_put_ddc, identity->ddc);
}

/* The buses are about to go. */
void nb_identity_forget(struct nb_identity *identity)
{
	identity->aux = NULL;
	identity->ddc = NULL;
	drm_edid_free(identity->edid);
	identity->edid = NULL;
}

static void nb_identity_check_model(struct nb_identity *identity)
{
	const struct nb_model *model = identity->desc->model;
	u32 found_id = drm_edid_get_panel_id(identity->edid);
	char found_vendor[4], model_vendor[4];
	u16 found_product, model_product;

	identity->matches = found_id == model->edid_id;
	if (identity->matches)
		return;

	drm_edid_decode_panel_id(found_id, found_vendor, &found_product);
	drm_edid_decode_panel_id(model->edid_id, model_vendor, &model_product);
	dev_warn(identity->dev, "EDID says %s 0x%04x, but %s is %s 0x%04x\n",
		 found_vendor, found_product, model->name, model_vendor, model_product);
}

static int nb_identity_check_link(struct nb_identity *identity)
{
	const struct nb_description *desc = identity->desc;
	u32 needed_kbps = desc->timing.clock_khz * desc->model->bpc * 3;
	int ret;

	if (identity->dpcd_read)
		return 0;

	ret = nb_aux_check_link(identity->aux, identity->dev, needed_kbps);
	identity->dpcd_read = !ret;

	return ret;
}

/**
 * nb_identity_read() - read what has not been read yet
 * @identity: that of a panel that is ready
 * @video_runs: the source is enabled. Until then some cannot use AUX (Tegra,
 *	the SN65DSI86 without a reference clock), so a failure is no news.
 */
void nb_identity_read(struct nb_identity *identity, bool video_runs)
{
	int ret;

	if (!identity->ddc || (identity->edid && identity->dpcd_read) ||
	    identity->tries == NB_IDENTITY_TRIES)
		return;
	identity->tries++;

	/* Ask first, as the helper dumps even a block that it could not read to the log. */
	if (!identity->edid && (video_runs || drm_probe_ddc(identity->ddc))) {
		/* No panel here has an extension, and CLAA156WA01A's EEPROM wraps after a block. */
		identity->edid = drm_edid_read_base_block(identity->ddc);
		if (identity->edid)
			nb_identity_check_model(identity);
		dev_dbg(identity->dev, "EDID %s\n", nb_identity_verdict(identity));
	}

	/* The helpers try the DPCD 32 times, which on a channel that is off can take 8 s. */
	if (!identity->edid && !video_runs)
		return;

	ret = nb_identity_check_link(identity);
	if ((!ret && identity->edid) || !video_runs || identity->failure_logged)
		return;

	identity->failure_logged = true;
	if (ret)
		dev_err(identity->dev, "cannot read DPCD: %pe\n", ERR_PTR(ret));
	else
		dev_warn(identity->dev, "EDID is absent or corrupt\n");
}

/* Whether a mode of the EDID is legal, and not the preferred one over again. */
static bool nb_mode_is_worth_offering(const struct nb_description *desc,
				      const struct drm_display_mode *mode)
{
	struct nb_timing_fault fault;
	struct nb_timing timing;

	nb_timing_from_mode(&timing, mode);

	/*
	 * Some units' sync ends after the line does. The core patches such a
	 * mode up, and leaves a back porch of 0 or 1 as the only trace.
	 */
	if (timing.h.back <= 1 || timing.v.back <= 1)
		return false;
	if (mode->flags & DRM_MODE_FLAG_INTERLACE)
		return false;
	if (!nb_timing_is_legal(desc->model, &timing, &fault) ||
	    !nb_sync_length_is_legal(desc->model, &timing) ||
	    !nb_sync_polarity_is_legal(desc->model, mode))
		return false;

	return memcmp(&timing, &desc->timing, sizeof(timing)) != 0;
}

/**
 * nb_identity_publish() - show the EDID, or the user's override, and offer its other modes
 * @identity: the panel's, which need not have been read
 * @connector: its connector, with no mode probed yet
 *
 * Return: the number of modes added.
 */
int nb_identity_publish(const struct nb_identity *identity, struct drm_connector *connector)
{
	const struct nb_description *desc = identity->desc;
	struct drm_display_mode *mode, *next;
	int count = 0;
	bool offer;

	/* The core applies a user's EDID only to a connector that has no modes. */
	if (drm_edid_override_connector_update(connector) > 0) {
		offer = true;
	} else if (identity->edid) {
		drm_edid_connector_update(connector, identity->edid);
		drm_edid_connector_add_modes(connector);
		/* A board that states its own timing may be unable to make another. */
		offer = identity->matches && !desc->timing_is_the_boards;
	} else {
		return 0;
	}

	list_for_each_entry_safe(mode, next, &connector->probed_modes, head) {
		if (offer && nb_mode_is_worth_offering(desc, mode)) {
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

const char *nb_identity_verdict(const struct nb_identity *identity)
{
	if (!identity->ddc)
		return "not wired";
	if (!identity->edid)
		return identity->failure_logged ? "absent or corrupt" : "not read";

	return identity->matches ? "matches" : "another panel's";
}
