// SPDX-License-Identifier: GPL-2.0
/* Reading the device tree, and refusing a wrong one before a pin is touched. */

#include <linux/media-bus-format.h>
#include <linux/of.h>
#include <linux/property.h>

#include <drm/drm_of.h>

#include <video/display_timing.h>
#include <video/of_display_timing.h>
#include <video/videomode.h>

#include "panel.h"

#define nb_refuse(nb, fmt, ...) dev_err_probe((nb)->dev, -EINVAL, fmt, ##__VA_ARGS__)

/* Four of these still fit a mode's 16-bit totals. */
#define NB_MAX_TIMING_ENTRY	(U16_MAX / 4)

static bool nb_has(const struct nb_panel *nb, const char *property)
{
	return device_property_present(nb->dev, property);
}

/* An overlay cannot delete the property, so it disables the node instead. */
bool nb_has_external_backlight(struct device *dev)
{
	struct device_node *np = of_parse_phandle(dev->of_node, "backlight", 0);
	bool available = of_device_is_available(np);

	of_node_put(np);

	return available;
}

static int nb_check_properties(struct nb_panel *nb)
{
	static const char * const own_backlight[] = {
		"pwms", "backlight-supply", "backlight-enable-gpios",
	};
	static const char * const numbers[] = {
		"backlight", "clock-frequency", "default-brightness", "rotation",
	};
	const bool edp = nb_is_edp(nb->model);
	const struct {
		const char *property;
		bool allowed;
		const char *where;
	} conditions[] = {
		{ "data-mapping", !edp, "on an LVDS panel" },
		{ "hpd-gpios", edp, "on an eDP panel" },
		{ "no-hpd", edp, "on an eDP panel" },
		{ "no-hpd", !nb_has(nb, "hpd-gpios"), "without hpd-gpios" },
		{ "dcr-enable-gpios", nb->model->has_dcr, "on a panel with a DCR pin" },
		{ "default-brightness", nb_has(nb, "pwms"), "with pwms" },
	};
	int i;

	if (nb->aux && !edp)
		return nb_refuse(nb, "compatible: %s is LVDS, allowed under aux-bus is eDP\n",
				 nb->model->name);

	if (!nb_has(nb, "power-supply"))
		return nb_refuse(nb, "power-supply: missing, and required\n");

	for (i = 0; i < ARRAY_SIZE(conditions); i++)
		if (!conditions[i].allowed && nb_has(nb, conditions[i].property))
			return nb_refuse(nb, "%s: set on %s, allowed only %s\n",
					 conditions[i].property, nb->model->name,
					 conditions[i].where);

	for (i = 0; i < ARRAY_SIZE(numbers); i++) {
		int bytes;

		if (of_find_property(nb->dev->of_node, numbers[i], &bytes) && bytes != sizeof(u32))
			return nb_refuse(nb, "%s: has %d bytes, allowed one 32-bit cell\n",
					 numbers[i], bytes);
	}

	for (i = 0; i < ARRAY_SIZE(own_backlight); i++)
		if (nb_has(nb, own_backlight[i]) && nb_has_external_backlight(nb->dev))
			return nb_refuse(nb, "%s: set, allowed only without an enabled backlight\n",
					 own_backlight[i]);

	return 0;
}

static int nb_parse_data_mapping(struct nb_panel *nb)
{
	const char *found = "";
	int format;

	nb->bus_format = nb->model->bus_format;
	if (!nb_has(nb, "data-mapping"))
		return 0;

	/* The first three lanes of jeida-24 are jeida-18. */
	format = drm_of_lvds_get_data_mapping(nb->dev->of_node);
	if (format == nb->model->bus_format || format == MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA) {
		nb->bus_format = format;
		return 0;
	}

	device_property_read_string(nb->dev, "data-mapping", &found);

	return nb_refuse(nb, "data-mapping: is \"%s\", allowed jeida-18 or jeida-24\n", found);
}

static int nb_parse_clock(struct nb_panel *nb, u32 hz)
{
	const struct nb_range *khz = &nb->model->limits.clock_khz;

	if (nb_mode_fit(nb->model, DIV_ROUND_CLOSEST(hz, 1000), &nb->mode))
		return nb_refuse(nb, "clock-frequency: is %u Hz, allowed %u to %u\n",
				 hz, khz->min * 1000, khz->max * 1000);

	return 0;
}

static int nb_parse_timing(struct nb_panel *nb)
{
	struct display_timing timing;
	struct nb_mode_fault fault;
	struct videomode vm;
	u32 largest;

	if (of_get_display_timing(nb->dev->of_node, "panel-timing", &timing))
		return nb_refuse(nb, "panel-timing: lacks a required property\n");

	videomode_from_timing(&timing, &vm);

	if (vm.flags & (DISPLAY_FLAGS_INTERLACED | DISPLAY_FLAGS_DOUBLESCAN |
			DISPLAY_FLAGS_DOUBLECLK))
		return nb_refuse(nb, "panel-timing: interlaced or doubled, allowed progressive\n");
	if (vm.flags & DISPLAY_FLAGS_DE_LOW)
		return nb_refuse(nb, "panel-timing: de-active is 0, allowed 1\n");

	largest = max3(vm.hactive, vm.hfront_porch, vm.hback_porch);
	largest = max3(largest, vm.hsync_len, vm.vsync_len);
	largest = max3(largest, vm.vfront_porch, vm.vback_porch);
	largest = max(largest, vm.vactive);
	if (largest > NB_MAX_TIMING_ENTRY)
		return nb_refuse(nb, "panel-timing: has a length of %u, allowed totals %u by %u\n",
				 largest, nb->model->limits.htotal.max,
				 nb->model->limits.vtotal.max);

	if (!(vm.flags & DISPLAY_FLAGS_HSYNC_HIGH))
		vm.flags |= DISPLAY_FLAGS_HSYNC_LOW;
	if (!(vm.flags & DISPLAY_FLAGS_VSYNC_HIGH))
		vm.flags |= DISPLAY_FLAGS_VSYNC_LOW;

	drm_display_mode_from_videomode(&vm, &nb->mode);
	drm_bus_flags_from_videomode(&vm, &nb->bus_flags);

	if (!nb_mode_is_legal(nb->model, &nb->mode, &fault))
		return nb_refuse(nb, "panel-timing: %s is %u, allowed %u to %u\n", fault.what,
				 fault.found, fault.allowed.min, fault.allowed.max);

	return 0;
}

static int nb_parse_mode(struct nb_panel *nb)
{
	struct device_node *timing = of_get_child_by_name(nb->dev->of_node, "panel-timing");
	bool has_timing = timing;
	bool has_clock;
	int ret = 0;
	u32 hz;

	of_node_put(timing);
	has_clock = !device_property_read_u32(nb->dev, "clock-frequency", &hz);

	drm_mode_init(&nb->mode, &nb->model->mode);
	nb->mode_is_the_boards = has_timing || has_clock;

	if (has_timing && has_clock)
		ret = nb_refuse(nb, "clock-frequency: set, allowed only without panel-timing\n");
	else if (has_clock)
		ret = nb_parse_clock(nb, hz);
	else if (has_timing && IS_ENABLED(CONFIG_VIDEOMODE_HELPERS))
		ret = nb_parse_timing(nb);
	else if (has_timing)
		ret = nb_refuse(nb, "panel-timing: needs CONFIG_VIDEOMODE_HELPERS\n");

	nb->mode.type = DRM_MODE_TYPE_DRIVER | DRM_MODE_TYPE_PREFERRED;
	drm_mode_set_name(&nb->mode);
	nb->bus_flags |= nb->model->bus_flags;

	return ret;
}

int nb_description_parse(struct nb_panel *nb)
{
	u32 rotation = 0;
	int ret;

	ret = nb_check_properties(nb) ?: nb_parse_data_mapping(nb) ?: nb_parse_mode(nb);
	if (ret)
		return ret;

	if (drm_of_get_panel_orientation(nb->dev->of_node, &nb->orientation)) {
		device_property_read_u32(nb->dev, "rotation", &rotation);
		return nb_refuse(nb, "rotation: is %u, allowed 0, 90, 180 or 270\n", rotation);
	}

	nb->level = nb_has(nb, "pwms") ? NB_DEFAULT_LEVEL : 1;
	device_property_read_u32(nb->dev, "default-brightness", &nb->level);
	if (nb->level > NB_MAX_LEVEL)
		return nb_refuse(nb, "default-brightness: is %u, allowed 0 to %u\n",
				 nb->level, NB_MAX_LEVEL);

	device_property_read_string(nb->dev, "label", &nb->label);
	nb->no_hpd = nb_has(nb, "no-hpd");
	nb->off_at_boot = nb_has(nb, "off-at-boot");

	return 0;
}
