// SPDX-License-Identifier: GPL-2.0
/* An I2C bus to the panel's EEPROM. */

#include <linux/i2c.h>
#include <linux/of.h>

#include "vboard.h"

static int vboard_ddc_transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	int i, ret;

	vboard_trace("ddc 1");
	if (vboard_noise())
		return -ENXIO;

	for (i = 0; i < count; i++) {
		if (msgs[i].flags & I2C_M_RD)
			ret = vboard_eeprom_read(msgs[i].addr, msgs[i].buf, msgs[i].len);
		else
			ret = vboard_eeprom_write(msgs[i].addr, msgs[i].buf, msgs[i].len);
		if (ret)
			return ret;
	}

	return count;
}

static u32 vboard_ddc_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C;
}

static const struct i2c_algorithm vboard_ddc_algorithm = {
	.master_xfer = vboard_ddc_transfer,
	.functionality = vboard_ddc_functionality,
};

static int vboard_ddc_probe(struct platform_device *pdev)
{
	struct i2c_adapter *adapter = devm_kzalloc(&pdev->dev, sizeof(*adapter), GFP_KERNEL);

	if (!adapter)
		return -ENOMEM;

	strscpy(adapter->name, "vboard-ddc", sizeof(adapter->name));
	adapter->algo = &vboard_ddc_algorithm;
	adapter->dev.parent = &pdev->dev;
	adapter->dev.of_node = pdev->dev.of_node;

	return devm_i2c_add_adapter(&pdev->dev, adapter);
}

VBOARD_DRIVER(ddc);
