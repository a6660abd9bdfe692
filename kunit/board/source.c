// SPDX-License-Identifier: GPL-2.0
/*
 * A source: a bridge that marks video, and for eDP an AUX channel. It is ideal,
 * unless a parameter gives it a quirk of the mainline function named there.
 */

#include <linux/iopoll.h>
#include <linux/kmod.h>
#include <linux/module.h>
#include <linux/of.h>

#include <drm/display/drm_dp_aux_bus.h>
#include <drm/display/drm_dp_helper.h>
#include <drm/drm_of.h>

#include "bridge.h"
#include "vboard.h"

#define AUX_TIMEOUT_MS	250

static bool senses_hpd;
module_param(senses_hpd, bool, 0444);
MODULE_PARM_DESC(senses_hpd, "Offer wait_hpd_asserted");

static bool forces_hpd;
module_param(forces_hpd, bool, 0444);
MODULE_PARM_DESC(forces_hpd, "Wake for 40 ms, and report HPD unseen, as anx7625_wait_hpd_asserted()");

static bool learns_link;
module_param(learns_link, bool, 0444);
MODULE_PARM_DESC(learns_link, "Read the DPCD only in the wait for HPD, as mtk_dp_wait_hpd_asserted()");

static bool aux_ends_with_probe;
module_param(aux_ends_with_probe, bool, 0444);
MODULE_PARM_DESC(aux_ends_with_probe, "After it, AUX needs video, as mtk_dp_edp_link_panel()");

static bool aux_needs_video;
module_param(aux_needs_video, bool, 0444);
MODULE_PARM_DESC(aux_needs_video, "Time out slowly until then, as tegra_dpaux_transfer()");

static bool reads_dpcd_first;
module_param(reads_dpcd_first, bool, 0444);
MODULE_PARM_DESC(reads_dpcd_first, "Before the panel is prepared, as tegra_sor_dp_enable()");

static bool loads_module;
module_param(loads_module, bool, 0444);
MODULE_PARM_DESC(loads_module, "Inside the panel's probe, as msm's dp_auxbus_done_probe() may");

static bool dead;
module_param(dead, bool, 0644);
MODULE_PARM_DESC(dead, "Each transfer on AUX times out slowly");

static unsigned int start_ms;
module_param(start_ms, uint, 0444);
MODULE_PARM_DESC(start_ms, "From prepare to video, as tc_bridge_enable()");

static unsigned int stop_ms;
module_param(stop_ms, uint, 0444);
MODULE_PARM_DESC(stop_ms, "From video's end to unprepare, as ps8622_post_disable()");

struct vboard_source {
	struct drm_bridge bridge;
	struct drm_dp_aux aux;
	bool panel_probed;
	bool enabled;
	bool knows_link;
};

static struct vboard_source *aux_to_source(struct drm_dp_aux *aux)
{
	return container_of(aux, struct vboard_source, aux);
}

static void sleep_ms(unsigned int ms)
{
	if (ms)
		usleep_range(ms * USEC_PER_MSEC, ms * USEC_PER_MSEC + 1);
}

static ssize_t source_transfer(struct drm_dp_aux *aux, struct drm_dp_aux_msg *msg)
{
	struct vboard_source *source = aux_to_source(aux);

	if (aux_ends_with_probe && source->panel_probed && !source->enabled)
		return -ETIMEDOUT;
	if (dead || (aux_needs_video && !source->enabled)) {
		sleep_ms(AUX_TIMEOUT_MS);
		return -ETIMEDOUT;
	}

	return vboard_sink_transfer(msg);
}

static int source_wait_hpd(struct drm_dp_aux *aux, unsigned long wait_us)
{
	struct vboard_source *source = aux_to_source(aux);
	u8 dpcd[DP_RECEIVER_CAP_SIZE];
	bool hpd;
	int ret;

	if (vboard_fault("aux"))
		return -EIO;
	if (forces_hpd) {
		sleep_ms(40);
		return 0;
	}

	ret = read_poll_timeout(vboard_hpd_reads_high, hpd, hpd, 500, wait_us, false);
	if (ret || !learns_link || source->knows_link)
		return ret;

	ret = drm_dp_read_dpcd_caps(aux, dpcd);
	source->knows_link = ret >= 0;

	return min(ret, 0);
}

static struct drm_dp_aux *readers_aux;

/* Reading this parameter reads the DPCD, as a program does through /dev/drm_dp_aux. */
static int source_read_dpcd(char *buffer, const struct kernel_param *param)
{
	u8 revision;
	ssize_t ret;

	vboard_trace("reader 1");
	ret = drm_dp_dpcd_read(readers_aux, DP_DPCD_REV, &revision, 1);
	vboard_trace("reader 0");

	return sysfs_emit(buffer, "%zd\n", ret);
}

static const struct kernel_param_ops read_dpcd_ops = { .get = source_read_dpcd };
module_param_cb(read_dpcd, &read_dpcd_ops, NULL, 0444);

static int source_done_probing(struct drm_dp_aux *aux)
{
	aux_to_source(aux)->panel_probed = true;

	/* The guest has no such module, but the core's check on the caller comes first. */
	if (loads_module)
		request_module("vboard-gpu");

	return 0;
}

/* Made at attach, so that the panel can come and go while no display is bound. */
static struct drm_bridge *panel_bridge_for(struct drm_bridge *source)
{
#ifdef BRIDGES_ARE_COUNTED
	return drmm_of_get_bridge(source->dev, source->of_node, 1, 0);
#else
	/* Without a reference count, drmm would free it before it is detached. */
	struct drm_bridge *bridge;
	struct drm_panel *panel;
	int ret = drm_of_find_panel_or_bridge(source->of_node, 1, 0, &panel, NULL);

	bridge = ret ? ERR_PTR(ret) : drm_panel_bridge_add(panel);
	/* It is freed with the panel, and nobody looks it up. */
	if (!IS_ERR(bridge))
		drm_bridge_remove(bridge);

	return bridge;
#endif
}

static int source_attach(ATTACH_PARAMETERS)
{
	struct drm_bridge *panel = panel_bridge_for(bridge);

	return PTR_ERR_OR_ZERO(panel) ?: drm_bridge_attach(bridge->encoder, panel, bridge, flags);
}

static void source_mode_set(struct drm_bridge *bridge, const struct drm_display_mode *mode,
			    const struct drm_display_mode *adjusted)
{
	struct vboard_source *source = container_of(bridge, struct vboard_source, bridge);
	u8 dpcd[DP_RECEIVER_CAP_SIZE];

	if (reads_dpcd_first)
		source->knows_link = drm_dp_read_dpcd_caps(&source->aux, dpcd) >= 0;
}

static void source_enable(struct drm_bridge *bridge, struct commit_state *state)
{
	struct vboard_source *source = container_of(bridge, struct vboard_source, bridge);

	sleep_ms(start_ms);
	source->enabled = true;
	/* Training fails without the link's rate and lanes. */
	vboard_set(VBOARD_VIDEO, source->knows_link || !(learns_link || reads_dpcd_first));
}

static void source_disable(struct drm_bridge *bridge, struct commit_state *state)
{
	container_of(bridge, struct vboard_source, bridge)->enabled = false;
	vboard_set(VBOARD_VIDEO, false);
	sleep_ms(stop_ms);
}

static const struct drm_bridge_funcs source_funcs = {
	.attach = source_attach,
	.mode_set = source_mode_set,
	.atomic_enable = source_enable,
	.atomic_disable = source_disable,
	STATE_FUNCS,
};

static int source_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct vboard_source *source;
	int ret;

	source = devm_drm_bridge_alloc(dev, struct vboard_source, bridge, &source_funcs);
	if (IS_ERR(source))
		return PTR_ERR(source);

	source->bridge.of_node = dev->of_node;
	source->aux.name = "vboard-aux";
	source->aux.dev = dev;
	source->aux.transfer = source_transfer;
	if (senses_hpd)
		source->aux.wait_hpd_asserted = source_wait_hpd;
	drm_dp_aux_init(&source->aux);
	readers_aux = &source->aux;

	ret = devm_of_dp_aux_populate_bus(&source->aux, source_done_probing);
	if (ret && ret != -ENODEV)
		return ret;

	return devm_drm_bridge_add(dev, &source->bridge);
}

static const struct of_device_id source_match[] = {
	{ .compatible = "vboard,source" },
	{ }
};

static struct platform_driver source_driver = {
	.driver.name = "vboard-source",
	.driver.of_match_table = source_match,
	.probe = source_probe,
};
module_platform_driver(source_driver);

MODULE_DESCRIPTION("A simulated LVDS or eDP source");
MODULE_LICENSE("GPL");
