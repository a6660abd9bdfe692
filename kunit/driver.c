// SPDX-License-Identifier: GPL-2.0
/*
 * The units under test, built into the suites' module so that the driver needs
 * to export nothing.
 */

#include <linux/module.h>

#include "../drivers/connector/edid.c"
#include "../drivers/connector/gpio.c"
#include "../drivers/connector/hpd.c"
#include "../drivers/connector/identity.c"
#include "../drivers/connector/offer.c"
#include "../drivers/connector/pins-adopt.c"
#include "../drivers/connector/pins-wiring.c"
#include "../drivers/connector/pins.c"
#include "../drivers/connector/pwm.c"
#include "../drivers/connector/supply.c"
#include "../drivers/description/description.c"
#include "../drivers/description/duty.c"
#include "../drivers/description/ignored.c"
#include "../drivers/description/mode.c"
#include "../drivers/sequence/delay.c"
#include "../drivers/sequence/halt.c"
#include "../drivers/sequence/identify.c"
#include "../drivers/sequence/light.c"
#include "../drivers/sequence/overrun.c"
#include "../drivers/sequence/power.c"
#include "../drivers/sequence/sequence.c"
#include "../drivers/sequence/sleep.c"
#include "../drivers/sequence/takeover.c"

MODULE_DESCRIPTION("KUnit suites for panel-notebook");
MODULE_LICENSE("GPL");
