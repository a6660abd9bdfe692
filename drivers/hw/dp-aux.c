// SPDX-License-Identifier: GPL-2.0
/* The calls to the DP helpers, which a kernel for an LVDS board may lack. */

#include <linux/device.h>

#include <drm/display/drm_dp_helper.h>

#include "../compat.h"
#include "hw.h"

/* While unpowered, the helpers keep every user of the channel away from the panel. */
void nb_aux_set_powered(struct drm_dp_aux *aux, bool powered)
{
	if (aux)
		drm_dp_dpcd_set_powered(aux, powered);
}

/* Warns if the sink's link is too narrow. Fails only if the DPCD cannot be read. */
int nb_aux_check_link(struct drm_dp_aux *aux, struct device *dev, u32 needed_kbps)
{
	u8 dpcd[DP_RECEIVER_CAP_SIZE];
	u32 lanes, lane_kbps;
	int ret;

	ret = drm_dp_read_dpcd_caps(aux, dpcd);
	if (ret < 0)
		return ret;

	/* A symbol carries eight bits. A rate of 0 refers to eDP 1.4's table. */
	lanes = drm_dp_max_lane_count(dpcd);
	lane_kbps = drm_dp_max_link_rate(dpcd) * 8;
	if (lane_kbps && lanes * lane_kbps < needed_kbps)
		dev_warn(dev, "the sink's %u lane(s) carry %u kbit/s, the mode needs %u\n",
			 lanes, lanes * lane_kbps, needed_kbps);

	return 0;
}

/* Registers the sink's own backlight, if it has one. The panel must be ready. */
struct backlight_device *nb_aux_get_backlight(struct drm_dp_aux *aux, struct drm_panel *panel)
{
	struct backlight_device *backlight;
	int ret = drm_panel_dp_aux_backlight(panel, aux);

	if (ret)
		dev_warn(panel->dev, "cannot dim over AUX: %pe\n", ERR_PTR(ret));

	/* The core would switch it in enable and disable alone, and without the waits. */
	backlight = panel->backlight;
	panel->backlight = NULL;

	return backlight;
}
