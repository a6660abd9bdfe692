// SPDX-License-Identifier: GPL-2.0
/* An I2C bus at 400 kHz with one TI bridge, which is in reset while its enable line is low. */

#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/property.h>

#include "ti.h"

/* Nine bits. */
#define BYTE_NS	22500

static const struct ti_chip *chip;
static u8 regs[TI_REGISTERS];
static bool dsi_video;

void vboard_ti_set_dsi_video(bool running)
{
	dsi_video = running;
	chip->update(regs, dsi_video);
}

static void chip_reset(void)
{
	memset(regs, 0, sizeof(regs));
	chip->update(regs, dsi_video);
}

static int ti_bus_transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct i2c_msg *msg;
	u8 reg = 0;
	int i;

	if (!vboard_get(VBOARD_BRIDGE_EN))
		return -ENXIO;

	for (msg = msgs; msg < msgs + count; msg++) {
		u32 us = (1 + msg->len) * BYTE_NS / NSEC_PER_USEC;

		usleep_range(us, us + 1);

		for (i = 0; i < msg->len; i++) {
			if (msg->flags & I2C_M_RD) {
				msg->buf[i] = chip->read(regs, reg++);
			} else if (!i) {
				reg = msg->buf[0];
			} else {
				regs[reg] = msg->buf[i];
				chip->written(regs, reg++);
			}
		}
	}
	chip->update(regs, dsi_video);

	return count;
}

static u32 ti_bus_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C;
}

static const struct i2c_algorithm ti_bus_algorithm = {
	.master_xfer = ti_bus_transfer,
	.functionality = ti_bus_functionality,
};

static int ti_bus_probe(struct platform_device *pdev)
{
	struct i2c_adapter *adapter = devm_kzalloc(&pdev->dev, sizeof(*adapter), GFP_KERNEL);

	if (!adapter)
		return -ENOMEM;

	chip = device_get_match_data(&pdev->dev);
	vboard_watch_bridge_enable(chip_reset);

	strscpy(adapter->name, "vboard-ti", sizeof(adapter->name));
	adapter->algo = &ti_bus_algorithm;
	adapter->dev.parent = &pdev->dev;
	adapter->dev.of_node = pdev->dev.of_node;

	return devm_i2c_add_adapter(&pdev->dev, adapter);
}

static const struct of_device_id ti_bus_match[] = {
	{ .compatible = "vboard,sn65dsi83-bus", .data = &vboard_sn65dsi83 },
	{ .compatible = "vboard,sn65dsi86-bus", .data = &vboard_sn65dsi86 },
	{ }
};

struct platform_driver vboard_ti_bus_driver = {
	.driver.name = "vboard-ti-bus",
	.driver.of_match_table = ti_bus_match,
	.probe = ti_bus_probe,
};
