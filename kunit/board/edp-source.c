// SPDX-License-Identifier: GPL-2.0
/* An eDP source: a bridge that marks video, and an AUX channel to the sink. */

#include <linux/iopoll.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/version.h>

#include <drm/display/drm_dp_aux_bus.h>
#include <drm/display/drm_dp_helper.h>
#include <drm/drm_atomic_state_helper.h>
#include <drm/drm_bridge.h>
#include <drm/drm_edid.h>
#include <drm/drm_of.h>

#include "vboard.h"

/* Long enough to outlast the helpers' own retries. */
#define OUTAGE_MS	20

static unsigned int lanes = 2;
module_param(lanes, uint, 0444);
MODULE_PARM_DESC(lanes, "The sink's lanes, of 2.7 Gbit/s each");

static bool senses_hpd;
module_param(senses_hpd, bool, 0444);
MODULE_PARM_DESC(senses_hpd, "Offer wait_hpd_asserted");

struct vboard_source {
	struct drm_bridge bridge;
	struct drm_dp_aux aux;
	ktime_t outage_until;
};

static ssize_t source_transfer(struct drm_dp_aux *aux, struct drm_dp_aux_msg *msg)
{
	struct vboard_source *source = container_of(aux, struct vboard_source, aux);
	const u8 dpcd[DP_RECEIVER_CAP_SIZE] = { DP_DPCD_REV_12, DP_LINK_BW_2_7, lanes };
	u8 *bytes = msg->buffer;
	int i, ret = -ENXIO;

	if (ktime_before(ktime_get(), source->outage_until))
		return -ETIMEDOUT;

	vboard_trace("aux 1");
	if (!vboard_get(VBOARD_HPD))
		return -ETIMEDOUT;
	if (vboard_fault("aux")) {
		source->outage_until = ktime_add_ms(ktime_get(), OUTAGE_MS);
		return -ETIMEDOUT;
	}

	switch (msg->request & ~DP_AUX_I2C_MOT) {
	case DP_AUX_NATIVE_READ:
		for (i = 0; i < msg->size; i++)
			bytes[i] = msg->address + i < sizeof(dpcd) ? dpcd[msg->address + i] : 0;
		ret = 0;
		break;
	case DP_AUX_I2C_WRITE:
		if (msg->address == DDC_ADDR)
			ret = vboard_eeprom_write(bytes, msg->size);
		break;
	case DP_AUX_I2C_READ:
		if (msg->address == DDC_ADDR)
			ret = vboard_eeprom_read(bytes, msg->size);
		break;
	}

	msg->reply = ret ? DP_AUX_I2C_REPLY_NACK : DP_AUX_NATIVE_REPLY_ACK;

	return ret ? 0 : msg->size;
}

static int source_wait_hpd(struct drm_dp_aux *aux, unsigned long wait_us)
{
	bool hpd;

	if (vboard_fault("aux"))
		return -EIO;

	return read_poll_timeout(vboard_get, hpd, hpd, 500, wait_us, false, VBOARD_HPD);
}

/* Made at attach, so that the panel can come and go while no display is bound. */
static struct drm_bridge *panel_bridge_for(struct drm_bridge *source)
{
#ifdef devm_drm_bridge_alloc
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

#if KERNEL_VERSION(6, 16, 0) <= LINUX_VERSION_CODE
static int source_attach(struct drm_bridge *bridge, struct drm_encoder *encoder,
			 enum drm_bridge_attach_flags flags)
#else
static int source_attach(struct drm_bridge *bridge, enum drm_bridge_attach_flags flags)
#endif
{
	struct drm_bridge *panel = panel_bridge_for(bridge);

	return PTR_ERR_OR_ZERO(panel) ?: drm_bridge_attach(bridge->encoder, panel, bridge, flags);
}

#if KERNEL_VERSION(7, 3, 0) <= LINUX_VERSION_CODE
#define commit_state drm_atomic_commit
#elif KERNEL_VERSION(6, 15, 0) <= LINUX_VERSION_CODE
#define commit_state drm_atomic_state
#else
#define commit_state drm_bridge_state
#endif

static void source_enable(struct drm_bridge *bridge, struct commit_state *state)
{
	vboard_set(VBOARD_VIDEO, true);
}

static void source_disable(struct drm_bridge *bridge, struct commit_state *state)
{
	vboard_set(VBOARD_VIDEO, false);
}

static const struct drm_bridge_funcs source_funcs = {
	.attach = source_attach,
	.atomic_enable = source_enable,
	.atomic_disable = source_disable,
#if KERNEL_VERSION(7, 3, 0) <= LINUX_VERSION_CODE
	.atomic_create_state = drm_atomic_helper_bridge_create_state,
#else
	.atomic_reset = drm_atomic_helper_bridge_reset,
#endif
	.atomic_duplicate_state = drm_atomic_helper_bridge_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_bridge_destroy_state,
};

static int source_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct vboard_source *source;
	int ret;

#ifdef devm_drm_bridge_alloc
	source = devm_drm_bridge_alloc(dev, struct vboard_source, bridge, &source_funcs);
#else
	source = devm_kzalloc(dev, sizeof(*source), GFP_KERNEL);
#endif
	if (IS_ERR_OR_NULL(source))
		return -ENOMEM;

	source->bridge.funcs = &source_funcs;
	source->bridge.of_node = dev->of_node;
	source->aux.name = "vboard-aux";
	source->aux.dev = dev;
	source->aux.transfer = source_transfer;
	if (senses_hpd)
		source->aux.wait_hpd_asserted = source_wait_hpd;
	drm_dp_aux_init(&source->aux);

	ret = devm_of_dp_aux_populate_bus(&source->aux, NULL);
	if (ret && ret != -ENODEV)
		return ret;

	return devm_drm_bridge_add(dev, &source->bridge);
}

static const struct of_device_id source_match[] = {
	{ .compatible = "vboard,edp-source" },
	{ }
};

static struct platform_driver source_driver = {
	.driver.name = "vboard-edp",
	.driver.of_match_table = source_match,
	.probe = source_probe,
};
module_platform_driver(source_driver);

MODULE_DESCRIPTION("A simulated eDP source");
MODULE_LICENSE("GPL");
