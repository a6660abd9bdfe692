/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_IDENTITY_H
#define PANEL_NOTEBOOK_IDENTITY_H

#include "description.h"

struct drm_dp_aux;
struct drm_edid;
struct i2c_adapter;

/**
 * struct nb_identity - what the panel says of itself
 * @dev: the panel, for messages
 * @desc: what the board says of it
 * @ddc: the bus to its EDID, or NULL
 * @aux: the channel to its DPCD, or NULL
 * @edid: the EDID, once it has been read
 * @tries: how often that was tried
 * @failure_logged: a read has failed while video ran, and the driver has said so
 * @matches: @edid is that of the model in @desc
 * @dpcd_read: the link has been checked
 *
 * The sequence's lock guards all of it.
 */
struct nb_identity {
	struct device *dev;
	const struct nb_description *desc;
	struct i2c_adapter *ddc;
	struct drm_dp_aux *aux;
	const struct drm_edid *edid;
	unsigned int tries;
	bool failure_logged;
	bool matches;
	bool dpcd_read;
};

int nb_identity_init(struct nb_identity *identity, struct device *dev,
		     const struct nb_description *desc, struct drm_dp_aux *aux);
void nb_identity_forget(struct nb_identity *identity);
void nb_identity_read(struct nb_identity *identity, bool video_runs);
int nb_identity_publish(const struct nb_identity *identity, struct drm_connector *connector);
const char *nb_identity_verdict(const struct nb_identity *identity);

static inline bool nb_identity_awaits_first_read(const struct nb_identity *identity)
{
	return identity->ddc && !identity->tries;
}

#endif
