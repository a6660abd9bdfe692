// SPDX-License-Identifier: GPL-2.0
/* The module, which is never unloaded. */

#include <linux/module.h>

#include "vboard.h"

static int __init vboard_init(void)
{
	static struct platform_driver * const drivers[] = {
		&vboard_gpio_driver, &vboard_pwm_driver, &vboard_clock_driver,
		&vboard_ddc_driver, &vboard_supply_driver, &vboard_hooks_driver,
	};
	int ret = vboard_hardware_init();

	if (ret)
		return ret;

	vboard_connector_init();
	vboard_gpio_init();
	vboard_control_init();

	return vboard_system_init() ?: platform_register_drivers(drivers, ARRAY_SIZE(drivers));
}
module_init(vboard_init);

MODULE_DESCRIPTION("A simulated panel connector");
MODULE_LICENSE("GPL");
