// SPDX-License-Identifier: GPL-2.0
/* Reading the device tree, and refusing a wrong one before a pin is touched. */

#include <linux/media-bus-format.h>
#include <linux/of.h>
#include <linux/property.h>

#include <drm/drm_of.h>

#include <video/display_timing.h>
#include <video/of_display_timing.h>

#include "panel.h"

#define nb_refuse(nb, fmt, ...) dev_err_probe((nb)->dev, -EINVAL, fmt, ##__VA_ARGS__)
#define NB_OUT_OF_RANGE "%s: is %u, allowed %u to %u\n"

/* What a property can depend on. */
enum nb_condition {
	NB_ON_LVDS,
	NB_ON_EDP,
	NB_ON_ITS_BUS,
	NB_WITH_DCR,
	NB_WITH_PWM,
	NB_WITHOUT_HPD_GPIO,
	NB_WITHOUT_BACKLIGHT,
	NB_WITHOUT_TIMING,
	NB_CONDITION_COUNT
};

static const char * const nb_condition_names[NB_CONDITION_COUNT] = {
	[NB_ON_LVDS] = "on LVDS",
	[NB_ON_EDP] = "on eDP",
	[NB_ON_ITS_BUS] = "outside aux-bus",
	[NB_WITH_DCR] = "with a DCR pin",
	[NB_WITH_PWM] = "with pwms",
	[NB_WITHOUT_HPD_GPIO] = "without hpd-gpios",
	[NB_WITHOUT_BACKLIGHT] = "without backlight",
	[NB_WITHOUT_TIMING] = "without panel-timing",
};

static const struct {
	const char *property;
	enum nb_condition needs;
} nb_dependencies[] = {
	{ "compatible", NB_ON_ITS_BUS },
	{ "data-mapping", NB_ON_LVDS },
	{ "hpd-gpios", NB_ON_EDP },
	{ "no-hpd", NB_ON_EDP },
	{ "no-hpd", NB_WITHOUT_HPD_GPIO },
	{ "dcr-enable-gpios", NB_WITH_DCR },
	{ "default-brightness", NB_WITH_PWM },
	{ "pwms", NB_WITHOUT_BACKLIGHT },
	{ "backlight-supply", NB_WITHOUT_BACKLIGHT },
	{ "backlight-enable-gpios", NB_WITHOUT_BACKLIGHT },
	{ "clock-frequency", NB_WITHOUT_TIMING },
};

struct device_node *nb_phandle(const struct device_node *np, const char *property)
{
	return of_parse_phandle(np, property, 0);
}

bool nb_has(const struct nb_panel *nb, const char *property)
{
	return device_property_present(nb->dev, property);
}

static int nb_check_dependencies(struct nb_panel *nb, bool has_timing)
{
	const bool holds[NB_CONDITION_COUNT] = {
		[NB_ON_LVDS] = !nb_is_edp(nb->model),
		[NB_ON_EDP] = nb_is_edp(nb->model),
		[NB_ON_ITS_BUS] = !nb->aux || nb_is_edp(nb->model),
		[NB_WITH_DCR] = nb->model->has_dcr,
		[NB_WITH_PWM] = nb_has(nb, "pwms"),
		[NB_WITHOUT_HPD_GPIO] = !nb_has(nb, "hpd-gpios"),
		[NB_WITHOUT_BACKLIGHT] = !nb->has_external,
		[NB_WITHOUT_TIMING] = !has_timing,
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(nb_dependencies); i++) {
		const char *property = nb_dependencies[i].property;
		enum nb_condition needs = nb_dependencies[i].needs;

		if (!holds[needs] && nb_has(nb, property))
			return nb_refuse(nb, "%s: found on %s, allowed only %s\n", property,
					 nb->model->name, nb_condition_names[needs]);
	}

	return 0;
}

/* Leaves @value alone if the property is absent. */
static int nb_read_number(struct nb_panel *nb, const char *property, u32 *value)
{
	int bytes;
	const __be32 *cell = of_get_property(nb->dev->of_node, property, &bytes);

	if (!cell)
		return 0;
	if (bytes != sizeof(*cell))
		return nb_refuse(nb, "%s: has %d bytes, allowed 4\n", property, bytes);

	*value = be32_to_cpup(cell);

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
	if (format == nb->bus_format || format == MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA) {
		nb->bus_format = format;
		return 0;
	}

	device_property_read_string(nb->dev, "data-mapping", &found);

	return nb_refuse(nb, "data-mapping: is \"%s\", allowed jeida-18 or jeida-24\n", found);
}

static int nb_parse_timing(struct nb_panel *nb)
{
	const enum display_flags unsupported = DISPLAY_FLAGS_DE_LOW | DISPLAY_FLAGS_INTERLACED |
					       DISPLAY_FLAGS_DOUBLESCAN | DISPLAY_FLAGS_DOUBLECLK;
	struct nb_timing_fault fault;
	struct display_timing dt;

	if (!IS_ENABLED(CONFIG_VIDEOMODE_HELPERS))
		return nb_refuse(nb, "panel-timing: needs CONFIG_VIDEOMODE_HELPERS\n");

	if (of_get_display_timing(nb->dev->of_node, "panel-timing", &dt) ||
	    !dt.hsync_len.typ || !dt.vsync_len.typ)
		return nb_refuse(nb, "panel-timing: lacks a property or a sync\n");
	if (dt.flags & unsupported)
		return nb_refuse(nb, "panel-timing: allowed only progressive, de-active 1\n");

	nb->timing = (struct nb_timing){
		.clock_khz = dt.pixelclock.typ / 1000,
		.h = { dt.hactive.typ, dt.hfront_porch.typ, dt.hsync_len.typ, dt.hback_porch.typ },
		.v = { dt.vactive.typ, dt.vfront_porch.typ, dt.vsync_len.typ, dt.vback_porch.typ },
	};
	if (dt.flags & DISPLAY_FLAGS_HSYNC_HIGH)
		nb->mode.flags ^= DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_PHSYNC;
	if (dt.flags & DISPLAY_FLAGS_VSYNC_HIGH)
		nb->mode.flags ^= DRM_MODE_FLAG_NVSYNC | DRM_MODE_FLAG_PVSYNC;

	if (!nb_timing_is_legal(nb->model, &nb->timing, &fault))
		return nb_refuse(nb, "panel-timing: %s is %llu, allowed %u to %u\n", fault.what,
				 fault.found, fault.allowed.min, fault.allowed.max);

	return 0;
}

static int nb_parse_clock(struct nb_panel *nb)
{
	const struct nb_range *khz = &nb->model->limits.clock_khz;
	u32 hz = 0;
	int ret;

	ret = nb_read_number(nb, "clock-frequency", &hz);
	if (!ret && nb_timing_fit(nb->model, hz / 1000, &nb->timing))
		return nb_refuse(nb, NB_OUT_OF_RANGE, "clock-frequency", hz,
				 khz->min * 1000, khz->max * 1000);

	return ret;
}

static int nb_parse_mode(struct nb_panel *nb, bool has_timing)
{
	struct drm_display_mode *mode = &nb->mode;
	int ret = 0;

	mode->flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC;
	nb->timing = nb->model->timing;
	nb->timing_is_the_boards = has_timing || nb_has(nb, "clock-frequency");
	if (nb->timing_is_the_boards)
		ret = has_timing ? nb_parse_timing(nb) : nb_parse_clock(nb);

	nb_timing_to_mode(&nb->timing, mode);
	mode->width_mm = nb->model->width_mm;
	mode->height_mm = nb->model->height_mm;
	mode->type = DRM_MODE_TYPE_DRIVER;

	return ret;
}

int nb_description_parse(struct nb_panel *nb)
{
	struct device_node *np = nb->dev->of_node;
	struct device_node *node;
	u32 rotation = 0;
	bool has_timing;
	int ret;

	/* An overlay cannot delete the property, so it disables the node instead. */
	node = nb_phandle(np, "backlight");
	nb->has_external = of_device_is_available(node);
	of_node_put(node);

	node = of_get_child_by_name(np, "panel-timing");
	has_timing = node;
	of_node_put(node);

	nb->level = nb_has(nb, "pwms") ? NB_DEFAULT_LEVEL : 1;
	nb->off_at_boot = nb_has(nb, "off-at-boot");
	device_property_read_string(nb->dev, "label", &nb->label);

	if (!nb_has(nb, "power-supply"))
		return nb_refuse(nb, "power-supply: is required\n");

	ret = nb_check_dependencies(nb, has_timing) ?:
	      nb_parse_data_mapping(nb) ?:
	      nb_parse_mode(nb, has_timing) ?:
	      nb_read_number(nb, "rotation", &rotation) ?:
	      nb_read_number(nb, "default-brightness", &nb->level);
	if (ret)
		return ret;

	if (drm_of_get_panel_orientation(np, &nb->orientation))
		return nb_refuse(nb, "rotation: is %u, allowed 0, 90, 180 or 270\n", rotation);
	if (nb->level > NB_MAX_LEVEL)
		return nb_refuse(nb, NB_OUT_OF_RANGE, "default-brightness", nb->level,
				 0, NB_MAX_LEVEL);

	return 0;
}
