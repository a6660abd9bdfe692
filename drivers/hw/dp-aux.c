// SPDX-License-Identifier: GPL-2.0
/* The calls to the DP helpers, which a kernel for an LVDS board may lack. */

#include <drm/display/drm_dp_helper.h>

#include "../compat.h"
#include "hw.h"

/* While unpowered, the helpers keep every user of the channel away from the panel. */
void nb_aux_set_powered(struct drm_dp_aux *aux, bool powered)
{
	if (aux)
		drm_dp_dpcd_set_powered(aux, powered);
}

int nb_aux_read_link(struct drm_dp_aux *aux, u32 *lanes, u32 *lane_kbps)
{
	u8 dpcd[DP_RECEIVER_CAP_SIZE];
	int ret;

	ret = drm_dp_read_dpcd_caps(aux, dpcd);
	if (ret < 0)
		return ret;

	/* A symbol carries eight bits. A rate of 0 refers to eDP 1.4's table. */
	*lanes = drm_dp_max_lane_count(dpcd);
	*lane_kbps = drm_dp_max_link_rate(dpcd) * 8;

	return 0;
}

/**
 * nb_aux_backlight_init() - ask the sink whether it runs its backlight
 * @bl: the result, whose channel stays NULL if it does not
 * @aux: the channel to a panel that is ready
 *
 * drm_panel_dp_aux_backlight() does not serve. It is for probe alone, when the
 * sink may not answer yet, and it leaves a sink lit that cannot switch off over AUX.
 *
 * Return: the sink's present level, or a negative error if it does not answer.
 */
int nb_aux_backlight_init(struct nb_aux_backlight *bl, struct drm_dp_aux *aux)
{
	u8 caps[EDP_DISPLAY_CTL_CAP_SIZE], mode;
	u32 level;
	int ret;

	ret = drm_dp_dpcd_read(aux, DP_EDP_DPCD_REV, caps, sizeof(caps));
	if (ret < 0)
		return ret;
	if (!drm_edp_backlight_supported(caps))
		return 0;

	/* -EINVAL says that the sink has no way to dim. */
	ret = drm_edp_backlight_init(aux, &bl->info, 0, 0, caps, &level, &mode, false);
	if (ret)
		return ret == -EINVAL ? 0 : ret;

	if (bl->info.aux_set || bl->info.aux_enable)
		bl->aux = aux;

	return level;
}

/* A level of 0 switches it off. */
int nb_aux_backlight_set(struct nb_aux_backlight *bl, u32 level)
{
	int ret;

	if (level) {
		bl->enabled = true;
		return drm_edp_backlight_enable(bl->aux, &bl->info, level);
	}
	if (!bl->enabled)
		return 0;

	ret = bl->info.aux_enable ? drm_edp_backlight_disable(bl->aux, &bl->info) :
				    drm_edp_backlight_set_level(bl->aux, &bl->info, 0);
	bl->enabled = !!ret;

	return ret;
}
