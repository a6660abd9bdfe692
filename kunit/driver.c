// SPDX-License-Identifier: GPL-2.0
/*
 * The units under test, built into the suites' module so that the driver needs
 * to export nothing.
 */

#include <linux/module.h>

#include "../drivers/delay.c"
#include "../drivers/description.c"
#include "../drivers/dimmer.c"
#include "../drivers/edid.c"
#include "../drivers/light.c"
#include "../drivers/mode.c"
#include "../drivers/pin.c"
#include "../drivers/power.c"
#include "../drivers/rail.c"
#include "../drivers/sequence.c"
#include "../drivers/wiring.c"

MODULE_DESCRIPTION("KUnit suites for panel-notebook");
MODULE_LICENSE("GPL");
