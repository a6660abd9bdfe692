// SPDX-License-Identifier: GPL-2.0
/* The trace, and faults to inject. */

#include <linux/jhash.h>
#include <linux/module.h>

#include "vboard.h"

static unsigned int fail_in;
module_param(fail_in, uint, 0644);
MODULE_PARM_DESC(fail_in, "Fail the Nth call from now to a regulator, GPIO, PWM or AUX");

static char stuck[16];
module_param_string(stuck, stuck, sizeof(stuck), 0644);
MODULE_PARM_DESC(stuck, "Fail every call that is named so");

static unsigned int noise_percent;
module_param(noise_percent, uint, 0644);
MODULE_PARM_DESC(noise_percent, "The share of the transfers on DDC and AUX that fail");

static unsigned int noise_seed;
module_param(noise_seed, uint, 0644);
MODULE_PARM_DESC(noise_seed, "Chooses those transfers");

/* One line of the trace: nanoseconds, a name, and values. */
void vboard_trace(const char *fmt, ...)
{
	struct va_format vaf = { .fmt = fmt };
	va_list args;

	va_start(args, fmt);
	vaf.va = &args;
	pr_info("vboard: %llu %pV\n", vboard_time_ns(), &vaf);
	va_end(args);
}
EXPORT_SYMBOL_GPL(vboard_trace);

bool vboard_fault(const char *call)
{
	if (!sysfs_streq(stuck, call) && (!fail_in || --fail_in))
		return false;

	vboard_trace("fault %s", call);

	return true;
}
EXPORT_SYMBOL_GPL(vboard_fault);

bool vboard_noise(void)
{
	return noise_percent && jhash_1word(noise_seed++, 0) % 100 < noise_percent;
}
