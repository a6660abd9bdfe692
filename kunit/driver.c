// SPDX-License-Identifier: GPL-2.0
/*
 * The units under test, built into the suites' module so that the driver needs
 * to export nothing.
 */

#include <linux/module.h>

#include "../drivers/desc/edid-timings.c"
#include "../drivers/desc/edid.c"
#include "../drivers/desc/modes.c"
#include "../drivers/desc/of-cells.c"
#include "../drivers/desc/of-figures.c"
#include "../drivers/desc/of-ignored.c"
#include "../drivers/desc/of.c"
#include "../drivers/desc/timing.c"
#include "../drivers/hw/gpio.c"
#include "../drivers/hw/hpd.c"
#include "../drivers/hw/outputs.c"
#include "../drivers/hw/pwm.c"
#include "../drivers/hw/sink.c"
#include "../drivers/hw/supply.c"
#include "../drivers/sequence/backlight.c"
#include "../drivers/sequence/delay.c"
#include "../drivers/sequence/detect.c"
#include "../drivers/sequence/handover.c"
#include "../drivers/sequence/pm.c"
#include "../drivers/sequence/power.c"
#include "../drivers/sequence/state.c"

#ifdef NB_HAS_DP_AUX
#include "../drivers/hw/dp-aux.c"
#endif

MODULE_DESCRIPTION("KUnit suites for panel-notebook");
MODULE_LICENSE("GPL");
