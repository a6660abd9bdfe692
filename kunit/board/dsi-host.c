// SPDX-License-Identifier: GPL-2.0
/* A DSI host. As dw_mipi_dsi_host_attach() does, it becomes a bridge once a device attaches. */

#include <linux/of.h>

#include <drm/drm_mipi_dsi.h>

#include "bridge.h"
#include "ti.h"

struct vboard_dsi {
	struct drm_bridge bridge;
	struct mipi_dsi_host host;
};

static int dsi_bridge_attach(ATTACH_PARAMETERS)
{
	struct drm_bridge *next = drmm_of_get_bridge(bridge->dev, bridge->of_node, 1, 0);

	return PTR_ERR_OR_ZERO(next) ?: drm_bridge_attach(bridge->encoder, next, bridge, flags);
}

static void dsi_enable(struct drm_bridge *bridge, struct commit_state *state)
{
	vboard_ti_set_dsi_video(true);
}

static void dsi_disable(struct drm_bridge *bridge, struct commit_state *state)
{
	vboard_ti_set_dsi_video(false);
}

static const struct drm_bridge_funcs dsi_bridge_funcs = {
	.attach = dsi_bridge_attach,
	.atomic_enable = dsi_enable,
	.atomic_disable = dsi_disable,
	STATE_FUNCS,
};

static int dsi_host_attach(struct mipi_dsi_host *host, struct mipi_dsi_device *device)
{
	drm_bridge_add(&container_of(host, struct vboard_dsi, host)->bridge);

	return 0;
}

static int dsi_host_detach(struct mipi_dsi_host *host, struct mipi_dsi_device *device)
{
	drm_bridge_remove(&container_of(host, struct vboard_dsi, host)->bridge);

	return 0;
}

static const struct mipi_dsi_host_ops dsi_host_ops = {
	.attach = dsi_host_attach,
	.detach = dsi_host_detach,
};

static int vboard_dsi_probe(struct platform_device *pdev)
{
	struct vboard_dsi *dsi;

	dsi = devm_drm_bridge_alloc(&pdev->dev, struct vboard_dsi, bridge, &dsi_bridge_funcs);
	if (IS_ERR(dsi))
		return PTR_ERR(dsi);

	dsi->bridge.of_node = pdev->dev.of_node;
	dsi->host.dev = &pdev->dev;
	dsi->host.ops = &dsi_host_ops;

	return mipi_dsi_host_register(&dsi->host);
}

VBOARD_DRIVER(dsi, .driver.suppress_bind_attrs = true);
