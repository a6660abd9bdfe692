// SPDX-License-Identifier: GPL-2.0
/*
 * The panel's EDID and DPCD. They confirm the compatible and never overrule it:
 * AUO reuses product codes, and some units carry an OEM's name or none.
 */

#include <linux/i2c.h>
#include <linux/of.h>

#include <drm/display/drm_dp_helper.h>
#include <drm/drm_edid.h>

#include "connector.h"

/* A panel that has no sound EDID must not cost a read at each power-up. */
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

static void nb_identity_check_model(struct nb_identity *identity, const struct edid *edid)
{
	const struct nb_model *model = identity->desc->model;
	char found_vendor[4], model_vendor[4];
	u16 found_product, model_product;

	identity->matches = nb_edid_id(edid) == model->edid_id;
	if (identity->matches)
		return;

	drm_edid_decode_panel_id(nb_edid_id(edid), found_vendor, &found_product);
	drm_edid_decode_panel_id(model->edid_id, model_vendor, &model_product);

	identity->is_revision = nb_edid_has_name(edid, model->edid_name);
	if (identity->is_revision)
		dev_info(identity->dev, "EDID is that of another revision of %s, %s 0x%04x\n",
			 model->name, found_vendor, found_product);
	else
		dev_warn(identity->dev, "EDID says %s 0x%04x, but %s is %s 0x%04x\n",
			 found_vendor, found_product, model->name, model_vendor, model_product);
}

/* Makers reuse a code, even on the other kind of link. */
static void nb_identity_suggest_model(struct nb_identity *identity, const struct edid *edid)
{
	const struct of_device_id *id;

	for (id = nb_of_match; id->data; id++) {
		const struct nb_model *model = id->data;

		if (nb_is_class(model) || nb_edid_foreign_owner(edid, model))
			continue;
		if (nb_edid_id(edid) == model->edid_id || nb_edid_has_name(edid, model->edid_name))
			dev_info(identity->dev, "EDID has the name or code of %s; if the label agrees, use %s\n",
				 model->name, id->compatible);
	}
}

static void nb_identity_read_edid(struct nb_identity *identity)
{
	const struct nb_model *model = identity->desc->model;
	const struct edid *edid;
	const char *owner;

	/* No model has an extension, and an LVDS panel's EEPROM may wrap after one block. */
	identity->edid = nb_edid_read(identity->ddc, nb_is_class(model) && nb_is_edp(model));
	if (!identity->edid)
		return;

	edid = drm_edid_raw(identity->edid);
	if (nb_is_class(model))
		nb_identity_suggest_model(identity, edid);
	else
		nb_identity_check_model(identity, edid);

	/* Unless another message speaks of it: that of another panel, or of the lack of a mode. */
	owner = nb_edid_foreign_owner(edid, model);
	if (owner && (nb_is_class(model) ? !nb_distrusts_foreign_edid(identity->desc) :
					   identity->matches))
		dev_warn(identity->dev, "EDID seems to be %s; going on\n", owner);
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
 * @identity: that of a panel that is ready, or whose EEPROM may have a supply of its own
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

	/* Ask for one byte first, as a channel that is off can be slow to fail. */
	if (!identity->edid && (video_runs || drm_probe_ddc(identity->ddc))) {
		nb_identity_read_edid(identity);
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

const char *nb_identity_verdict(const struct nb_identity *identity)
{
	bool failed = identity->failure_logged ||
		      (identity->tries && nb_identity_is_needed(identity));

	if (!identity->ddc)
		return "not wired";
	if (!identity->edid)
		return failed ? "absent or corrupt" : "not read";
	if (nb_is_class(identity->desc->model))
		return "read";
	if (identity->is_revision)
		return "another revision's";

	return identity->matches ? "matches" : "another panel's";
}
