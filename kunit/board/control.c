// SPDX-License-Identifier: GPL-2.0
/*
 * debugfs "vboard": a command a write.
 *
 *   mark TEXT          put a mark in the trace
 *   prepare, enable, disable, unprepare
 *                      call the panel as a source would, with no core between
 *                      to filter the calls, and run video to match
 *   timings            trace what get_timings returns
 *   info               trace the connector's bpc, bus format and bus flags
 *   any-size           lift the display controller's limit of 1920x1080
 *   video 0|1          the firmware's video
 *   share 0|1          another consumer of the regulator named "vdd"
 *   leak               lose memory, to show that kmemleak is watching
 *   hooks              add controller hooks that run before the panel's
 */

#include <linux/debugfs.h>
#include <linux/of.h>
#include <linux/regulator/consumer.h>
#include <linux/uaccess.h>
#include <linux/version.h>

#include <drm/drm_connector.h>
#include <drm/drm_device.h>
#include <drm/drm_panel.h>

#include <video/display_timing.h>

#include "vboard.h"

static void trace_timings(struct drm_panel *panel)
{
	struct display_timing t = { };
	int count = panel->funcs->get_timings(panel, 0, NULL);

	panel->funcs->get_timings(panel, 1, &t);
	vboard_trace("timings %d %u %u %u %u %u %u %u %u %u %u %u", count,
		     t.pixelclock.min, t.pixelclock.typ, t.pixelclock.max,
		     t.hactive.typ, t.hfront_porch.typ, t.hsync_len.typ, t.hback_porch.typ,
		     t.vactive.typ, t.vfront_porch.typ, t.vsync_len.typ, t.vback_porch.typ);
}

static void trace_info(void)
{
	struct drm_connector_list_iter iter;
	struct drm_connector *connector;

	drm_connector_list_iter_begin(vboard_drm(), &iter);
	drm_for_each_connector_iter(connector, &iter) {
		const struct drm_display_info *info = &connector->display_info;

		vboard_trace("info %u 0x%x 0x%x", info->bpc,
			     info->num_bus_formats == 1 ? info->bus_formats[0] : 0,
			     info->bus_flags);
	}
	drm_connector_list_iter_end(&iter);
}

static void lift_size_limit(void)
{
	vboard_drm()->mode_config.max_width = 8192;
	vboard_drm()->mode_config.max_height = 8192;
}

static int call_panel(struct drm_panel *panel, const char *call)
{
	static bool prepared, sending, enabled_early;
	int ret = 0;

	vboard_trace("call %s", call);

	if (!strcmp(call, "prepare")) {
		ret = panel->funcs->prepare(panel);
		prepared = !ret;
		/* As anx6345_bridge_enable(). */
		if (prepared && enabled_early) {
			sending = true;
			vboard_set(VBOARD_VIDEO, true);
		}
	} else if (!strcmp(call, "enable")) {
		sending = prepared;
		if (sending)
			vboard_set(VBOARD_VIDEO, true);
		ret = panel->funcs->enable(panel);
		enabled_early = !prepared && !ret;
	} else if (!strcmp(call, "disable")) {
		ret = panel->funcs->disable(panel);
		enabled_early = false;
		vboard_set(VBOARD_VIDEO, false);
	} else if (!strcmp(call, "unprepare")) {
		ret = panel->funcs->unprepare(panel);
		/* With disable left out, this is too late, by the source's fault. */
		if (sending)
			vboard_set(VBOARD_VIDEO, false);
		enabled_early = false;
		prepared = false;
		sending = false;
	} else if (!strcmp(call, "timings")) {
		trace_timings(panel);
	} else {
		return -EINVAL;
	}

	vboard_trace("return %s %d", call, ret);

	return 0;
}

static int find_and_call_panel(const char *call)
{
	struct device_node *np = of_find_node_by_name(NULL, "panel");
	struct drm_panel *panel = of_drm_find_panel(np);
	int ret;

	of_node_put(np);
	if (IS_ERR(panel))
		return -ENODEV;

	ret = call_panel(panel, call);
#if KERNEL_VERSION(7, 3, 0) <= LINUX_VERSION_CODE
	drm_panel_put(panel);
#endif

	return ret;
}

static int share_vdd(bool on)
{
	static struct regulator *vdd;

	if (!vdd)
		vdd = regulator_get_optional(NULL, "vdd");
	if (IS_ERR(vdd))
		return PTR_ERR(vdd);

	vboard_trace("share %d", on);

	return on ? regulator_enable(vdd) : regulator_disable(vdd);
}

static noinline int leak(void)
{
	int i;

	/* Several, as a stale copy of one pointer may survive on a stack. */
	for (i = 0; i < 8; i++)
		if (!kasprintf(GFP_KERNEL, "lost %d", i))
			return -ENOMEM;

	return 0;
}

static int run(const char *command)
{
	int on;

	if (str_has_prefix(command, "mark "))
		vboard_trace("%s", command);
	else if (!strcmp(command, "info"))
		trace_info();
	else if (!strcmp(command, "any-size"))
		lift_size_limit();
	else if (sscanf(command, "video %d", &on) == 1)
		vboard_set(VBOARD_VIDEO, on);
	else if (sscanf(command, "share %d", &on) == 1)
		return share_vdd(on);
	else if (!strcmp(command, "leak"))
		return leak();
	else if (!strcmp(command, "hooks"))
		/* The newest device suspends and shuts down first. */
		return PTR_ERR_OR_ZERO(platform_device_register_simple("vboard-hooks", 0, NULL, 0));
	else
		return find_and_call_panel(command);

	return 0;
}

static ssize_t control_write(struct file *file, const char __user *user, size_t count,
			     loff_t *pos)
{
	char *command = memdup_user_nul(user, count);
	int ret;

	if (IS_ERR(command))
		return PTR_ERR(command);

	ret = run(strim(command));
	kfree(command);

	return ret ?: count;
}

static const struct file_operations control_fops = {
	.write = control_write,
};

void vboard_control_init(void)
{
	debugfs_create_file("vboard", 0200, NULL, NULL, &control_fops);
}
