// SPDX-License-Identifier: GPL-2.0
/* A PMIC's regulator: unlike regulator-fixed, it can fail and be adjusted. */

#include <linux/delay.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/of_regulator.h>

#include "vboard.h"

static unsigned int disable_ms;
module_param(disable_ms, uint, 0444);
MODULE_PARM_DESC(disable_ms, "From a PMIC's rail falling to the end of the call");

struct vboard_supply {
	u32 line;
	u32 uv;
};

static int vboard_supply_switch(struct regulator_dev *rdev, bool on)
{
	struct vboard_supply *supply = rdev_get_drvdata(rdev);

	/* As a PMIC's bus may fail; the driver must not take that for its own wait's end. */
	if (vboard_fault("regulator"))
		return -ETIMEDOUT;

	vboard_set(supply->line, on);
	if (!on && disable_ms)
		fsleep(disable_ms * USEC_PER_MSEC);

	return 0;
}

static int vboard_supply_enable(struct regulator_dev *rdev)
{
	return vboard_supply_switch(rdev, true);
}

static int vboard_supply_disable(struct regulator_dev *rdev)
{
	return vboard_supply_switch(rdev, false);
}

static int vboard_supply_is_enabled(struct regulator_dev *rdev)
{
	struct vboard_supply *supply = rdev_get_drvdata(rdev);

	return vboard_get(supply->line);
}

static int vboard_supply_get_voltage(struct regulator_dev *rdev)
{
	struct vboard_supply *supply = rdev_get_drvdata(rdev);

	return supply->uv;
}

static int vboard_supply_set_voltage(struct regulator_dev *rdev, int min_uv, int max_uv,
				     unsigned int *selector)
{
	struct vboard_supply *supply = rdev_get_drvdata(rdev);

	supply->uv = min_uv;
	vboard_trace("volts %u %d", supply->line, min_uv);

	return 0;
}

static const struct regulator_ops vboard_supply_ops = {
	.enable = vboard_supply_enable,
	.disable = vboard_supply_disable,
	.is_enabled = vboard_supply_is_enabled,
	.get_voltage = vboard_supply_get_voltage,
	.set_voltage = vboard_supply_set_voltage,
};

static const struct regulator_desc vboard_supply_desc = {
	.name = "vboard",
	.type = REGULATOR_VOLTAGE,
	.ops = &vboard_supply_ops,
	.continuous_voltage_range = true,
};

static int vboard_supply_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct vboard_supply *supply = devm_kzalloc(dev, sizeof(*supply), GFP_KERNEL);
	struct regulator_config config = {
		.dev = dev,
		.of_node = dev->of_node,
		.driver_data = supply,
		.init_data = of_get_regulator_init_data(dev, dev->of_node, &vboard_supply_desc),
	};

	if (!supply)
		return -ENOMEM;

	return of_property_read_u32(dev->of_node, "line", &supply->line) ?:
	       of_property_read_u32(dev->of_node, "microvolt", &supply->uv) ?:
	       PTR_ERR_OR_ZERO(devm_regulator_register(dev, &vboard_supply_desc, &config));
}

VBOARD_DRIVER(supply);
