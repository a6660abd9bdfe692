// SPDX-License-Identifier: GPL-2.0
/* The module for TI's bridges, which is never unloaded. */

#include <linux/module.h>

#include "ti.h"

static int __init vboard_ti_init(void)
{
	static struct platform_driver * const drivers[] = {
		&vboard_dsi_driver, &vboard_ti_bus_driver,
	};

	return platform_register_drivers(drivers, ARRAY_SIZE(drivers));
}
module_init(vboard_ti_init);

MODULE_DESCRIPTION("Stand-ins for TI's SN65DSI83 and SN65DSI86, and a DSI host");
MODULE_LICENSE("GPL");
