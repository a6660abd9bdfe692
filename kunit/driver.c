// SPDX-License-Identifier: GPL-2.0
/*
 * The units under test, built into the suites' module so that the driver needs
 * to export nothing.
 */

#include <linux/module.h>

#include "../drivers/delay.c"
#include "../drivers/dimmer.c"
#include "../drivers/duty.c"
#include "../drivers/halt.c"
#include "../drivers/hpd.c"
#include "../drivers/identity.c"
#include "../drivers/light.c"
#include "../drivers/line.c"
#include "../drivers/mode.c"
#include "../drivers/overrun.c"
#include "../drivers/pins-adopt.c"
#include "../drivers/pins-wiring.c"
#include "../drivers/pins.c"
#include "../drivers/power.c"
#include "../drivers/rail.c"
#include "../drivers/sequence.c"
#include "../drivers/sleep.c"
#include "../drivers/takeover.c"

MODULE_DESCRIPTION("KUnit suites for panel-notebook");
MODULE_LICENSE("GPL");
