// SPDX-License-Identifier: GPL-2.0
/*
 * What QEMU and arcpgu lack: a sleep state that stops the monotonic clock and may
 * lose registers, and the suspend and shutdown hooks that most display
 * controllers have.
 */

#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/reboot.h>
#include <linux/suspend.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_modeset_helper.h>

#include "vboard.h"

struct drm_device *vboard_drm(void)
{
	struct device_node *np = of_find_compatible_node(NULL, NULL, "snps,arcpgu");
	struct platform_device *pdev = of_find_device_by_node(np);
	struct drm_device *drm = platform_get_drvdata(pdev);

	put_device(&pdev->dev);
	of_node_put(np);

	return drm;
}

static struct drm_device *enter_hook(const char *hook)
{
	vboard_trace("mark controller-%s", hook);

	return vboard_drm();
}

static int vboard_hooks_suspend(struct device *dev)
{
	struct drm_device *drm = enter_hook("suspend");

	return vboard_fault("suspend") ? -EBUSY : drm_mode_config_helper_suspend(drm);
}

static int vboard_hooks_resume(struct device *dev)
{
	return drm_mode_config_helper_resume(enter_hook("resume"));
}

static void vboard_hooks_shutdown(struct platform_device *pdev)
{
	drm_atomic_helper_shutdown(enter_hook("shutdown"));
}

static int vboard_hooks_probe(struct platform_device *pdev)
{
	return 0;
}

static const struct dev_pm_ops vboard_hooks_pm = {
	SYSTEM_SLEEP_PM_OPS(vboard_hooks_suspend, vboard_hooks_resume)
};

VBOARD_DRIVER(hooks, .driver.pm = &vboard_hooks_pm, .shutdown = vboard_hooks_shutdown);

static void lose_registers(void)
{
	vboard_trace("mark asleep");
	vboard_gpio_sleep();
	vboard_pwm_sleep();
}

/* A suspend is aborted. A chip that its own driver has put to sleep forgets all the same. */
static void vboard_recover(void)
{
	lose_registers();
	vboard_trace("mark awake");
}

/* Until the RTC's alarm. */
static int vboard_sleep(suspend_state_t state)
{
	lose_registers();
	wfi();
	vboard_trace("mark awake");

	return 0;
}

static const struct platform_suspend_ops vboard_sleep_ops = {
	.valid = suspend_valid_only_mem,
	.enter = vboard_sleep,
	.recover = vboard_recover,
};

static int vboard_system_off(struct sys_off_data *data)
{
	vboard_trace("mark %s", (char *)data->cb_data);

	return NOTIFY_DONE;
}

int vboard_system_init(void)
{
	suspend_set_ops(&vboard_sleep_ops);

	return PTR_ERR_OR_ZERO(register_sys_off_handler(SYS_OFF_MODE_RESTART_PREPARE,
							SYS_OFF_PRIO_LOW, vboard_system_off,
							"reset")) ?:
	       PTR_ERR_OR_ZERO(register_sys_off_handler(SYS_OFF_MODE_POWER_OFF_PREPARE,
							SYS_OFF_PRIO_LOW, vboard_system_off,
							"power-off"));
}
