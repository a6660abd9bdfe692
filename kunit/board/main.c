// SPDX-License-Identifier: GPL-2.0
/* The trace, fault injection, and the module, which is never unloaded. */

#include <linux/module.h>
#include <linux/timekeeping.h>

#include "vboard.h"

static unsigned int fail_in;
module_param(fail_in, uint, 0644);
MODULE_PARM_DESC(fail_in, "Fail the Nth call from now to a regulator, GPIO, PWM or AUX");

static char stuck[16];
module_param_string(stuck, stuck, sizeof(stuck), 0644);
MODULE_PARM_DESC(stuck, "Fail every call that is named so");

/* One line of the trace: boot-time nanoseconds, a name, and values. */
void vboard_trace(const char *fmt, ...)
{
	struct va_format vaf = { .fmt = fmt };
	va_list args;

	va_start(args, fmt);
	vaf.va = &args;
	pr_info("vboard: %llu %pV\n", ktime_get_boottime_ns(), &vaf);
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

static int __init vboard_init(void)
{
	static struct platform_driver * const drivers[] = {
		&vboard_gpio_driver, &vboard_pwm_driver, &vboard_clock_driver,
		&vboard_ddc_driver, &vboard_supply_driver, &vboard_hooks_driver,
	};

	vboard_connector_init();
	vboard_control_init();

	return vboard_system_init() ?: platform_register_drivers(drivers, ARRAY_SIZE(drivers));
}
module_init(vboard_init);

MODULE_DESCRIPTION("A simulated panel connector");
MODULE_LICENSE("GPL");
