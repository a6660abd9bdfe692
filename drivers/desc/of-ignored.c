// SPDX-License-Identifier: GPL-2.0
/*
 * Warning of the properties that the driver ignores. Most trees began as
 * another panel's, and their authors count on the settings that they left in.
 */

#include <linux/device.h>
#include <linux/of.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "desc.h"

/* In these lists, a last '*' stands for any ending. */
static const char * const nb_panel_properties[] = {
	"backlight", "backlight-supply", "clock-frequency", "data-mapping", "ddc-i2c-bus",
	"default-brightness", "label", "no-hpd", "off-at-boot", "parallel-format",
	"pixelclk-active", "power-supply", "pwm-names", "pwms", "rotation",
	/* gpiolib takes both endings. */
	"backlight-enable-gpio", "dcr-enable-gpio", "enable-gpio", "hpd-gpio",
	"backlight-enable-gpios", "dcr-enable-gpios", "enable-gpios", "hpd-gpios",
	/* panel-lvds requires these; only a class reads them. */
	"height-mm", "width-mm",
	NULL
};

static const char * const nb_class_properties[] = {
	"vdd-rise-ms", "vdd-fall-ms", "vdd-off-time-ms", "vdd-range-microvolt",
	"vled-rise-ms", "vled-fall-ms", "vled-range-microvolt", "pwm-range-hz", "min-duty-percent",
	"vdd-to-video-ms", "hpd-to-video-ms", "video-to-backlight-ms", "video-to-light-ms",
	"vled-to-pwm-ms", "pwm-to-enable-ms", "enable-off-to-pwm-off-ms", "pwm-off-to-vled-off-ms",
	"dark-to-video-off-ms", "vled-off-to-video-off-ms", "video-off-to-vdd-off-ms",
	NULL
};

static const char * const nb_edp_class_properties[] = {
	"hpd-absent-delay-ms", "hpd-reliable-delay-ms",
	NULL
};

static const char * const nb_timing_properties[] = {
	"clock-frequency", "de-active", "pixelclk-active", "syncclk-active",
	"hactive", "hback-porch", "hfront-porch", "hsync-active", "hsync-len",
	"vactive", "vback-porch", "vfront-porch", "vsync-active", "vsync-len",
	NULL
};

/* These are for the core or the bootloader. */
static const char * const nb_properties_of_any_node[] = {
	"#address-cells", "#size-cells", "assigned-clock*", "bootph-*", "compatible",
	"device_type", "linux,phandle", "name", "phandle", "pinctrl-*", "post-init-providers",
	"power-domain*", "reg", "secure-status", "status", "u-boot,*",
	NULL
};

static bool nb_is_listed(const char * const *list, const char *name)
{
	for (; *list; list++) {
		size_t stem = strcspn(*list, "*");

		if (!strncmp(*list, name, stem) && ((*list)[stem] || !name[stem]))
			return true;
	}

	return false;
}

/* Append to a comma-separated list, which starts as NULL. */
static void nb_add_name(char **names, const char *name)
{
	char *longer = kasprintf(GFP_KERNEL, "%s%s%s", *names ?: "", *names ? ", " : "", name);

	if (!longer)
		return;

	kfree(*names);
	*names = longer;
}

static bool nb_is_read(const struct nb_panel_desc *desc, const char *name)
{
	if (nb_is_listed(nb_panel_properties, name))
		return true;
	if (!nb_is_class(desc))
		return false;

	return nb_is_listed(nb_class_properties, name) ||
	       (nb_is_edp(desc) && nb_is_listed(nb_edp_class_properties, name));
}

static void nb_add_unknown_properties(char **names, const struct nb_panel_desc *desc,
				      struct device_node *np, bool is_timing)
{
	struct property *property;

	/* Without CONFIG_OF, Linux 6.1 and 6.6 lack for_each_property_of_node(). */
	for (property = np->properties; property; property = property->next) {
		const char *name = property->name;
		bool is_read = is_timing ? nb_is_listed(nb_timing_properties, name) :
					   nb_is_read(desc, name);

		if (!is_read && !nb_is_listed(nb_properties_of_any_node, name))
			nb_add_name(names, name);
	}
}

/* @backlight_unused: the node that "backlight" names is disabled, and nothing replaces it. */
void nb_of_warn_of_ignored(struct device *dev, const struct nb_panel_desc *desc,
			   bool backlight_unused)
{
	struct device_node *child;
	char *names = NULL;

	nb_add_unknown_properties(&names, desc, dev->of_node, false);

	for_each_child_of_node(dev->of_node, child) {
		if (of_node_name_eq(child, "panel-timing"))
			nb_add_unknown_properties(&names, desc, child, true);
		else if (!of_node_name_eq(child, "port") && !of_node_name_eq(child, "ports"))
			nb_add_name(&names, of_node_full_name(child));
	}

	if (backlight_unused)
		nb_add_name(&names, "backlight (its node is disabled)");

	if (names)
		dev_warn(dev, "ignoring %s\n", names);
	kfree(names);
}
