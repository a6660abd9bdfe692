// SPDX-License-Identifier: GPL-2.0
/* Apart from driver.c, so that "make mutate" recompiles little. */

#include <linux/module.h>

/* A board's panel must not make udev load the suites. */
#undef MODULE_DEVICE_TABLE
#define MODULE_DEVICE_TABLE(type, name) static_assert(sizeof(name))

#include "../drivers/desc/panels.c"
