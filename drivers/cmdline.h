/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_CMDLINE_H
#define PANEL_NOTEBOOK_CMDLINE_H

#include "model.h"

struct device;

void nb_cmdline_check(struct device *dev, const struct nb_model *model,
		      struct drm_connector *connector);

#endif
