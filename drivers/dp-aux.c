// SPDX-License-Identifier: GPL-2.0
/* What an eDP panel does through its source's AUX channel, if it has one. */

#include <drm/display/drm_dp_helper.h>

#include "panel.h"

/* Also keeps other users of the channel away from a panel that is not ready. */
void nb_aux_allow(struct nb_panel *nb, bool allow)
{
	if (nb->aux)
		drm_dp_dpcd_set_powered(nb->aux, allow);
}

int nb_aux_check_link(struct nb_panel *nb)
{
	u32 needed_kbps = nb->timing.clock_khz * nb->model->bpc * 3;
	u8 dpcd[DP_RECEIVER_CAP_SIZE];
	u32 lanes, lane_kbps;
	int ret;

	if (!nb->aux)
		return 0;

	ret = drm_dp_read_dpcd_caps(nb->aux, dpcd);
	if (ret < 0)
		return ret;

	/* A symbol carries eight bits. A rate of 0 refers to eDP 1.4's table. */
	lanes = drm_dp_max_lane_count(dpcd);
	lane_kbps = drm_dp_max_link_rate(dpcd) * 8;
	if (lane_kbps && lanes * lane_kbps < needed_kbps)
		dev_warn(nb->dev, "the sink's %u lane(s) carry %u kbit/s, the mode needs %u\n",
			 lanes, lanes * lane_kbps, needed_kbps);

	return 0;
}
