// SPDX-License-Identifier: GPL-2.0
/* Reading the device tree, and refusing a wrong one before a pin is touched. */

#include <linux/device.h>
#include <linux/media-bus-format.h>
#include <linux/of.h>
#include <linux/property.h>

#include <drm/drm_of.h>

#include <video/display_timing.h>
#include <video/of_display_timing.h>
#include <video/videomode.h>

#include "../compat.h"
#include "description.h"

/* More than any panel needs, and a likely slip of microseconds for milliseconds. */
#define NB_MAX_HPD_DELAY_MS	10000

static bool nb_has_timing_node(struct device *dev)
{
	struct device_node *np = of_get_child_by_name(dev->of_node, "panel-timing");
	bool present = !!np;

	of_node_put(np);

	return present;
}

/* An overlay cannot delete the property, so it disables the node instead. */
static bool nb_has_external_backlight(struct device *dev)
{
	struct device_node *np = of_parse_phandle(dev->of_node, "backlight", 0);
	bool available = of_device_is_available(np);

	of_node_put(np);

	return available;
}

static int nb_check_dependencies(const struct nb_description *desc, struct device *dev,
				 bool on_aux_bus)
{
	bool own_backlight = !desc->has_external_backlight;
	bool edp = nb_is_edp(desc->model);
	const struct {
		const char *property;
		bool allowed;
		const char *where;
	} rules[] = {
		{ "compatible", edp || !on_aux_bus, "outside aux-bus" },
		{ "data-mapping", !edp, "on LVDS" },
		{ "hpd-gpios", edp, "on eDP" },
		{ "no-hpd", edp, "on eDP" },
		{ "no-hpd", !device_property_present(dev, "hpd-gpios"), "without hpd-gpios" },
		{ "dcr-enable-gpios", desc->model->has_dcr, "with a DCR pin" },
		{ "default-brightness", device_property_present(dev, "pwms"), "with pwms" },
		{ "pwms", own_backlight, "without backlight" },
		{ "backlight-supply", own_backlight, "without backlight" },
		{ "backlight-enable-gpios", own_backlight, "without backlight" },
		{ "clock-frequency", !nb_has_timing_node(dev), "without panel-timing" },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(rules); i++)
		if (!rules[i].allowed && device_property_present(dev, rules[i].property))
			return dev_err_probe(dev, -EINVAL, "%s: found on %s, allowed only %s\n",
					     rules[i].property, desc->model->name, rules[i].where);

	return 0;
}

/*
 * Leaves @value alone if the property is absent. of_property_read_u32() would
 * take the first four bytes of a longer property, such as a string, for a number.
 */
static int nb_read_number(struct device *dev, const char *property, u32 *value)
{
	int bytes;
	const __be32 *cell = of_get_property(dev->of_node, property, &bytes);

	if (!cell)
		return 0;
	if (bytes != sizeof(*cell))
		return dev_err_probe(dev, -EINVAL, "%s: has %d bytes, allowed 4\n",
				     property, bytes);

	*value = be32_to_cpup(cell);

	return 0;
}

static int nb_parse_data_mapping(struct nb_description *desc, struct device *dev)
{
	bool is_class = nb_is_class(desc->model);
	const char *found = "";
	int format;

	desc->bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG;
	if (!device_property_present(dev, "data-mapping"))
		return 0;

	/* The first three lanes of jeida-24 are jeida-18. */
	format = drm_of_lvds_get_data_mapping(dev->of_node);
	if (format == desc->bus_format)
		return 0;
	if (format == MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA ||
	    (format == MEDIA_BUS_FMT_RGB888_1X7X4_SPWG && is_class)) {
		desc->bus_format = format;
		if (is_class)
			desc->bpc = 8;
		return 0;
	}

	device_property_read_string(dev, "data-mapping", &found);

	return dev_err_probe(dev, -EINVAL, "data-mapping: is \"%s\", allowed %s\n", found,
			     is_class ? "jeida-18, jeida-24 or vesa-24" : "jeida-18 or jeida-24");
}

/*
 * A parallel port that feeds an LVDS encoder needs a parallel format, and some
 * (vc4_dpi, mxsfb) take it from the connector. Returns 0 if the tree names none.
 */
static u32 nb_parallel_format(struct device *dev)
{
	static const struct {
		const char *name;
		u32 format;
	} formats[] = {
		{ "rgb565", MEDIA_BUS_FMT_RGB565_1X16 },
		{ "rgb565-padded", MEDIA_BUS_FMT_RGB565_1X24_CPADHI },
		{ "rgb666", MEDIA_BUS_FMT_RGB666_1X18 },
		{ "rgb666-padded", MEDIA_BUS_FMT_RGB666_1X24_CPADHI },
		{ "bgr666", MEDIA_BUS_FMT_BGR666_1X18 },
		{ "bgr666-padded", MEDIA_BUS_FMT_BGR666_1X24_CPADHI },
		{ "rgb888", MEDIA_BUS_FMT_RGB888_1X24 },
		{ "bgr888", MEDIA_BUS_FMT_BGR888_1X24 },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(formats); i++)
		if (device_property_match_string(dev, "parallel-format", formats[i].name) == 0)
			return formats[i].format;

	return 0;
}

static int nb_parse_timing(struct nb_description *desc, struct device *dev)
{
	const enum display_flags unsupported = DISPLAY_FLAGS_DE_LOW | DISPLAY_FLAGS_INTERLACED |
					       DISPLAY_FLAGS_DOUBLESCAN | DISPLAY_FLAGS_DOUBLECLK;
	struct nb_timing_fault fault;
	struct videomode vm = { };
	struct display_timing dt;
	u32 bus_flags;

	if (!IS_ENABLED(CONFIG_VIDEOMODE_HELPERS))
		return dev_err_probe(dev, -EINVAL,
				     "panel-timing: needs CONFIG_VIDEOMODE_HELPERS\n");

	if (of_get_display_timing(dev->of_node, "panel-timing", &dt))
		return dev_err_probe(dev, -EINVAL, "panel-timing: lacks a property\n");
	if (dt.flags & unsupported)
		return dev_err_probe(dev, -EINVAL,
				     "panel-timing: allowed only progressive, de-active 1\n");

	desc->timing = (struct nb_timing){
		.clock_khz = dt.pixelclock.typ / 1000,
		.h = { dt.hactive.typ, dt.hfront_porch.typ, dt.hsync_len.typ, dt.hback_porch.typ },
		.v = { dt.vactive.typ, dt.vfront_porch.typ, dt.vsync_len.typ, dt.vback_porch.typ },
	};
	desc->mode.flags = dt.flags & DISPLAY_FLAGS_HSYNC_HIGH ? DRM_MODE_FLAG_PHSYNC :
								 DRM_MODE_FLAG_NHSYNC;
	desc->mode.flags |= dt.flags & DISPLAY_FLAGS_VSYNC_HIGH ? DRM_MODE_FLAG_PVSYNC :
								  DRM_MODE_FLAG_NVSYNC;

	/* The clock edges are for a parallel bus that leads to an LVDS encoder. */
	vm.flags = dt.flags;
	drm_bus_flags_from_videomode(&vm, &bus_flags);
	desc->bus_flags |= bus_flags;

	if (!nb_sync_length_is_legal(desc->model, &desc->timing))
		return dev_err_probe(dev, -EINVAL, "panel-timing: lacks a sync, which %s needs\n",
				     desc->model->name);
	if (!nb_timing_is_legal(desc->model, &desc->timing, &fault))
		return dev_err_probe(dev, -EINVAL, "panel-timing: %s is %llu, allowed %u to %u\n",
				     fault.what, fault.found, fault.allowed.min, fault.allowed.max);

	return 0;
}

static int nb_parse_clock(struct nb_description *desc, struct device *dev)
{
	const struct nb_range *khz = &desc->model->limits.clock_khz;
	u32 hz = 0;
	int ret;

	ret = nb_read_number(dev, "clock-frequency", &hz);
	if (ret)
		return ret;

	if (nb_timing_fit(desc->model, hz / 1000, &desc->timing))
		return dev_err_probe(dev, -EINVAL, "clock-frequency: is %u, allowed %u to %u\n",
				     hz, khz->min * 1000, khz->max * 1000);

	return 0;
}

/* A class has no size of its own. Where the tree gives none either, the EDID's shows. */
static int nb_parse_size(struct nb_description *desc, struct device *dev)
{
	u32 width = desc->model->width_mm, height = desc->model->height_mm;
	int ret = 0;

	if (nb_is_class(desc->model))
		ret = nb_read_number(dev, "width-mm", &width) ?:
		      nb_read_number(dev, "height-mm", &height);

	desc->mode.width_mm = width;
	desc->mode.height_mm = height;

	return ret;
}

static int nb_parse_mode(struct nb_description *desc, struct device *dev)
{
	struct drm_display_mode *mode = &desc->mode;
	int ret = 0;

	desc->timing = desc->model->timing;
	mode->flags = DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC;

	if (nb_has_timing_node(dev)) {
		desc->timing_is_the_boards = true;
		ret = nb_parse_timing(desc, dev);
	} else if (device_property_present(dev, "clock-frequency")) {
		desc->timing_is_the_boards = true;
		ret = nb_parse_clock(desc, dev);
	}
	if (ret)
		return ret;

	nb_timing_to_mode(&desc->timing, mode);
	mode->type = DRM_MODE_TYPE_DRIVER;
	if (!nb_mode_is_the_edids(desc))
		dev_dbg(dev, "mode " DRM_MODE_FMT "\n", DRM_MODE_ARG(mode));

	return nb_parse_size(desc, dev);
}

/* As in the binding of edp-panel. A datasheet leaves them nothing to say. */
static int nb_parse_hpd_delay(const struct nb_description *desc, struct device *dev,
			      const char *property, u32 *ms)
{
	int ret;

	if (!nb_is_class(desc->model) || !nb_is_edp(desc->model))
		return 0;

	ret = nb_read_number(dev, property, ms);
	if (!ret && *ms > NB_MAX_HPD_DELAY_MS)
		return dev_err_probe(dev, -EINVAL, "%s: is %u, allowed 0 to %u\n", property, *ms,
				     NB_MAX_HPD_DELAY_MS);

	return ret;
}

static int nb_parse_rotation(struct nb_description *desc, struct device *dev)
{
	u32 degrees = 0;
	int ret;

	ret = nb_read_number(dev, "rotation", &degrees);
	if (ret)
		return ret;

	if (drm_of_get_panel_orientation(dev->of_node, &desc->orientation))
		return dev_err_probe(dev, -EINVAL, "rotation: is %u, allowed 0, 90, 180 or 270\n",
				     degrees);

	return 0;
}

static int nb_parse_brightness(struct nb_description *desc, struct device *dev)
{
	int ret;

	/* Without a PWM the light is only on or off. */
	desc->default_level = device_property_present(dev, "pwms") ? NB_DEFAULT_LEVEL : 1;

	ret = nb_read_number(dev, "default-brightness", &desc->default_level);
	if (ret)
		return ret;

	if (desc->default_level > NB_MAX_LEVEL)
		return dev_err_probe(dev, -EINVAL, "default-brightness: is %u, allowed 0 to %u\n",
				     desc->default_level, NB_MAX_LEVEL);

	return 0;
}

/**
 * nb_description_parse() - read and check the panel's node
 * @desc: filled in; the caller has zeroed it
 * @dev: the panel
 * @model: what its compatible names
 * @on_aux_bus: whether the node stands under an eDP source's aux-bus
 *
 * Return: 0, or a negative error, which is already logged.
 */
int nb_description_parse(struct nb_description *desc, struct device *dev,
			 const struct nb_model *model, bool on_aux_bus)
{
	int ret;

	desc->model = model;
	desc->bpc = model->bpc;
	desc->bus_flags = DRM_BUS_FLAG_DE_HIGH;
	desc->has_external_backlight = nb_has_external_backlight(dev);
	desc->may_dim_over_aux = on_aux_bus && nb_is_class(model) &&
				 !desc->has_external_backlight &&
				 !device_property_present(dev, "pwms");
	desc->off_at_boot = device_property_present(dev, "off-at-boot");
	device_property_read_string(dev, "label", &desc->label);

	ret = nb_check_dependencies(desc, dev, on_aux_bus);
	if (ret)
		return ret;

	ret = nb_parse_data_mapping(desc, dev);
	if (ret)
		return ret;

	desc->bus_format = nb_parallel_format(dev) ?: desc->bus_format;

	ret = nb_parse_mode(desc, dev);
	if (ret)
		return ret;

	ret = nb_parse_hpd_delay(desc, dev, "hpd-reliable-delay-ms", &desc->hpd_reliable_ms) ?:
	      nb_parse_hpd_delay(desc, dev, "hpd-absent-delay-ms", &desc->hpd_absent_ms);
	if (ret)
		return ret;

	ret = nb_parse_rotation(desc, dev);
	if (ret)
		return ret;

	return nb_parse_brightness(desc, dev);
}

/**
 * nb_description_warn() - name what is wrong with the node, but no reason to refuse it
 * @desc: the parsed node
 * @dev: the panel
 * @can_switch_light: the board has given the driver a way to put the light out
 *
 * Separate from parsing, so that a probe that defers does not say it all twice.
 */
void nb_description_warn(const struct nb_description *desc, struct device *dev,
			 bool can_switch_light)
{
	nb_warn_of_ignored(dev, desc->model,
			   !can_switch_light && device_property_present(dev, "backlight"));

	if (device_property_present(dev, "parallel-format") &&
	    (nb_is_edp(desc->model) || !nb_parallel_format(dev)))
		dev_warn(dev, "parallel-format: ignored; it takes an LVDS panel and a name such as rgb666\n");

	if (!nb_sync_polarity_is_legal(desc->model, &desc->mode))
		dev_warn(dev, "panel-timing: has a positive sync, but %s needs negative ones\n",
			 desc->model->name);
}
