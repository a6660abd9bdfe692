// SPDX-License-Identifier: GPL-2.0
/* Completing a descriptor from the device tree, and refusing a wrong one before a pin moves. */

#include <linux/device.h>
#include <linux/media-bus-format.h>
#include <linux/of.h>
#include <linux/property.h>

#include <drm/drm_of.h>

#include <video/display_timing.h>
#include <video/of_display_timing.h>
#include <video/videomode.h>

#include "../compat.h"
#include "desc.h"

#define NB_DEFAULT_BRIGHTNESS	200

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

static int nb_check_dependencies(struct device *dev, const struct nb_panel_desc *desc,
				 bool on_aux_bus)
{
	bool own_backlight = !desc->external_backlight;
	bool ignores_figures = !nb_is_class(desc);
	bool edp = nb_is_edp(desc);
	const struct {
		const char *property;
		bool allowed;
		const char *where;
	} rules[] = {
		{ "compatible", edp || !on_aux_bus, "outside aux-bus" },
		{ "data-mapping", !edp, "on LVDS" },
		{ "vdd-to-video-ms", !edp || ignores_figures, "on LVDS" },
		{ "hpd-to-video-ms", edp || ignores_figures, "on eDP" },
		{ "hpd-gpios", edp, "on eDP" },
		{ "no-hpd", edp, "on eDP" },
		{ "no-hpd", !device_property_present(dev, "hpd-gpios"), "without hpd-gpios" },
		{ "dcr-enable-gpios", desc->has_dcr, "with a DCR pin" },
		{ "default-brightness", device_property_present(dev, "pwms") || desc->aux_backlight,
		  "with pwms" },
		{ "pwms", own_backlight, "without backlight" },
		{ "backlight-supply", own_backlight, "without backlight" },
		{ "backlight-enable-gpios", own_backlight, "without backlight" },
		{ "clock-frequency", !nb_has_timing_node(dev), "without panel-timing" },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(rules); i++)
		if (!rules[i].allowed && device_property_present(dev, rules[i].property))
			return dev_err_probe(dev, -EINVAL, "%s: found on %s, allowed only %s\n",
					     rules[i].property, desc->name, rules[i].where);

	return 0;
}

static int nb_parse_data_mapping(struct device *dev, struct nb_panel_desc *desc)
{
	const char *found = "", *allowed;
	bool is_legal;
	int format;

	if (!device_property_present(dev, "data-mapping"))
		return 0;

	format = drm_of_lvds_get_data_mapping(dev->of_node);
	if (nb_is_class(desc)) {
		allowed = "jeida-18, jeida-24 or vesa-24";
		is_legal = format == MEDIA_BUS_FMT_RGB666_1X7X3_SPWG ||
			   format == MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA ||
			   format == MEDIA_BUS_FMT_RGB888_1X7X4_SPWG;
		desc->bpc = format == MEDIA_BUS_FMT_RGB666_1X7X3_SPWG ? 6 : 8;
	} else if (desc->bus_format == MEDIA_BUS_FMT_RGB666_1X7X3_SPWG) {
		/* The first three lanes of jeida-24 are jeida-18. */
		allowed = "jeida-18 or jeida-24";
		is_legal = format == desc->bus_format || format == MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA;
	} else {
		allowed = desc->bus_format == MEDIA_BUS_FMT_RGB888_1X7X4_SPWG ? "vesa-24" :
										"jeida-24";
		is_legal = format == desc->bus_format;
	}

	if (!is_legal) {
		device_property_read_string(dev, "data-mapping", &found);
		return dev_err_probe(dev, -EINVAL, "data-mapping: is \"%s\", allowed %s\n", found,
				     allowed);
	}

	desc->bus_format = format;

	return 0;
}

/*
 * A parallel port that feeds an LVDS encoder needs a parallel format, and some
 * (vc4_dpi, mxsfb) take it from the connector. So does the eDP of Rockchip's own
 * kernel, for the link's depth. Returns 0 if the tree names none.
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

/* A struct drm_display_mode has 16 bits for each figure, so a larger total would wrap. */
static bool nb_totals_fit_a_mode(const struct nb_panel_desc *desc, const struct videomode *vm,
				 struct nb_mode_fault *fault)
{
	u64 htotal = (u64)vm->hactive + vm->hfront_porch + vm->hsync_len + vm->hback_porch;
	u64 vtotal = (u64)vm->vactive + vm->vfront_porch + vm->vsync_len + vm->vback_porch;

	if (htotal > U16_MAX)
		*fault = (struct nb_mode_fault){ "htotal", htotal, desc->mode_limits.htotal };
	else
		*fault = (struct nb_mode_fault){ "vtotal", vtotal, desc->mode_limits.vtotal };

	return fault->found <= U16_MAX;
}

static int nb_parse_timing(struct device *dev, struct nb_panel_desc *desc)
{
	const enum display_flags unsupported = DISPLAY_FLAGS_DE_LOW | DISPLAY_FLAGS_INTERLACED |
					       DISPLAY_FLAGS_DOUBLESCAN | DISPLAY_FLAGS_DOUBLECLK;
	struct drm_display_mode mode = desc->mode;
	struct nb_mode_fault fault;
	struct display_timing dt;
	struct videomode vm;
	u32 bus_flags;

	if (!IS_ENABLED(CONFIG_VIDEOMODE_HELPERS))
		return dev_err_probe(dev, -EINVAL,
				     "panel-timing: needs CONFIG_VIDEOMODE_HELPERS\n");

	if (of_get_display_timing(dev->of_node, "panel-timing", &dt))
		return dev_err_probe(dev, -EINVAL, "panel-timing: lacks a property\n");
	if (dt.flags & unsupported)
		return dev_err_probe(dev, -EINVAL,
				     "panel-timing: allowed only progressive, de-active 1\n");

	videomode_from_timing(&dt, &vm);
	drm_display_mode_from_videomode(&vm, &mode);

	/* A polarity that the node leaves out is the table's, or else negative. */
	if (!(mode.flags & (DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_NHSYNC)))
		mode.flags |= desc->mode.flags & DRM_MODE_FLAG_PHSYNC ?: DRM_MODE_FLAG_NHSYNC;
	if (!(mode.flags & (DRM_MODE_FLAG_PVSYNC | DRM_MODE_FLAG_NVSYNC)))
		mode.flags |= desc->mode.flags & DRM_MODE_FLAG_PVSYNC ?: DRM_MODE_FLAG_NVSYNC;

	if (nb_mode_lacks_sync(desc, &mode))
		return dev_err_probe(dev, -EINVAL, "panel-timing: lacks a sync, which %s needs\n",
				     desc->name);
	if (!nb_totals_fit_a_mode(desc, &vm, &fault) || !nb_mode_is_in_limits(desc, &mode, &fault))
		return dev_err_probe(dev, -EINVAL, "panel-timing: %s is %llu, allowed %u to %u\n",
				     fault.what, fault.found, fault.allowed.min, fault.allowed.max);

	/* The clock edges are for a parallel bus that leads to an LVDS encoder. */
	drm_bus_flags_from_videomode(&vm, &bus_flags);
	desc->bus_flags |= bus_flags;
	desc->mode = mode;
	desc->mode_from_edid = false;
	desc->fixed_clock_khz = mode.clock;

	return 0;
}

static int nb_parse_clock(struct device *dev, struct nb_panel_desc *desc)
{
	const struct nb_range *khz = &desc->mode_limits.clock_khz;
	u32 hz = 0;
	int ret;

	ret = nb_of_read_number(dev, "clock-frequency", U32_MAX, &hz);
	if (ret)
		return ret;

	desc->fixed_clock_khz = hz / 1000;
	if (nb_mode_fit_to_clock(desc, desc->fixed_clock_khz))
		return dev_err_probe(dev, -EINVAL, "clock-frequency: is %u, allowed %u to %u\n",
				     hz, khz->min * 1000, khz->max * 1000);

	return 0;
}

static int nb_parse_mode(struct device *dev, struct nb_panel_desc *desc)
{
	u32 width = desc->mode.width_mm, height = desc->mode.height_mm;
	int ret = 0;

	if (nb_has_timing_node(dev))
		ret = nb_parse_timing(dev, desc);
	else if (device_property_present(dev, "clock-frequency"))
		ret = nb_parse_clock(dev, desc);
	if (ret)
		return ret;

	desc->mode.type = DRM_MODE_TYPE_DRIVER;
	if (!desc->mode_from_edid)
		dev_dbg(dev, "mode " DRM_MODE_FMT "\n", DRM_MODE_ARG(&desc->mode));

	/* A class has no size of its own. If the node has none either, the EDID's is used. */
	if (nb_is_class(desc))
		ret = nb_of_read_number(dev, "width-mm", U32_MAX, &width) ?:
		      nb_of_read_number(dev, "height-mm", U32_MAX, &height);

	desc->mode.width_mm = width;
	desc->mode.height_mm = height;

	return ret;
}

/* As in a panel-timing, for a mode that has no such node. This one overrules that one. */
static int nb_parse_clock_edge(struct device *dev, struct nb_panel_desc *desc)
{
	u32 rising = 0;
	int ret;

	if (!device_property_present(dev, "pixelclk-active"))
		return 0;

	ret = nb_of_read_number(dev, "pixelclk-active", 1, &rising);
	desc->bus_flags &= ~(DRM_BUS_FLAG_PIXDATA_DRIVE_POSEDGE |
			     DRM_BUS_FLAG_PIXDATA_DRIVE_NEGEDGE);
	desc->bus_flags |= rising ? DRM_BUS_FLAG_PIXDATA_DRIVE_POSEDGE :
				    DRM_BUS_FLAG_PIXDATA_DRIVE_NEGEDGE;

	return ret;
}

static int nb_parse_rotation(struct device *dev, struct nb_panel_desc *desc)
{
	u32 degrees = 0;
	int ret;

	ret = nb_of_read_number(dev, "rotation", U32_MAX, &degrees);
	if (ret)
		return ret;

	if (drm_of_get_panel_orientation(dev->of_node, &desc->orientation))
		return dev_err_probe(dev, -EINVAL, "rotation: is %u, allowed 0, 90, 180 or 270\n",
				     degrees);

	return 0;
}

static int nb_parse_brightness(struct device *dev, struct nb_panel_desc *desc)
{
	desc->default_brightness = NB_DEFAULT_BRIGHTNESS;
	desc->has_default_brightness = device_property_present(dev, "default-brightness");

	return nb_of_read_number(dev, "default-brightness", NB_MAX_BRIGHTNESS,
				 &desc->default_brightness);
}

/**
 * nb_of_complete_desc() - read and check the panel's node
 * @dev: the panel
 * @desc: a copy of its entry in the table
 * @on_aux_bus: whether the node stands under an eDP source's aux-bus
 *
 * Return: 0, or a negative error, which is already logged.
 */
int nb_of_complete_desc(struct device *dev, struct nb_panel_desc *desc, bool on_aux_bus)
{
	int ret;

	desc->external_backlight = nb_has_external_backlight(dev);
	if (!on_aux_bus || desc->external_backlight || device_property_present(dev, "pwms"))
		desc->aux_backlight = false;
	desc->off_at_boot = device_property_present(dev, "off-at-boot");
	device_property_read_string(dev, "label", &desc->label);

	ret = nb_check_dependencies(dev, desc, on_aux_bus);
	if (ret)
		return ret;

	ret = nb_parse_data_mapping(dev, desc);
	if (ret)
		return ret;

	desc->bus_format = nb_parallel_format(dev) ?: desc->bus_format;

	ret = nb_parse_mode(dev, desc);
	if (ret)
		return ret;

	ret = nb_parse_clock_edge(dev, desc);
	if (ret)
		return ret;

	if (nb_is_class(desc)) {
		ret = nb_of_parse_figures(dev, desc);
		if (ret)
			return ret;
	}

	ret = nb_parse_rotation(dev, desc);
	if (ret)
		return ret;

	return nb_parse_brightness(dev, desc);
}

/*
 * Warns of faults in the node that do not fail the probe. It is separate from the
 * parsing, so that a probe that defers does not say it all twice.
 */
void nb_of_warn(struct device *dev, const struct nb_panel_desc *desc, bool can_switch_backlight)
{
	u32 wrong_syncs = nb_mode_wrong_syncs(desc, &desc->mode);
	bool positive = wrong_syncs & (DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_PVSYNC);

	nb_of_warn_of_ignored(dev, desc,
			      !can_switch_backlight && device_property_present(dev, "backlight"));

	if (device_property_present(dev, "parallel-format") && !nb_parallel_format(dev))
		dev_warn(dev, "parallel-format: ignored; it takes a name such as rgb666\n");

	if (wrong_syncs)
		dev_warn(dev, "panel-timing: has a %s sync, but %s needs %s ones\n",
			 positive ? "positive" : "negative", desc->name,
			 positive ? "negative" : "positive");
}
