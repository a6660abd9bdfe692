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
	"power-supply", "pwm-names", "pwms", "rotation",
	/* gpiolib takes both endings. */
	"backlight-enable-gpio", "dcr-enable-gpio", "enable-gpio", "hpd-gpio",
	"backlight-enable-gpios", "dcr-enable-gpios", "enable-gpios", "hpd-gpios",
	/* panel-lvds requires these; only a class reads them. */
	"height-mm", "width-mm",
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
	for (; list && *list; list++) {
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

static void nb_add_unknown_properties(char **names, struct device_node *np,
				      const char * const *known, const char * const *also)
{
	struct property *property;

	/* Without CONFIG_OF, Linux 6.1 and 6.6 lack for_each_property_of_node(). */
	for (property = np->properties; property; property = property->next)
		if (!nb_is_listed(known, property->name) && !nb_is_listed(also, property->name) &&
		    !nb_is_listed(nb_properties_of_any_node, property->name))
			nb_add_name(names, property->name);
}

/* @backlight_unused: the node that "backlight" names is disabled, and nothing replaces it. */
void nb_of_warn_of_ignored(struct device *dev, const struct nb_panel_desc *desc,
			   bool backlight_unused)
{
	bool edp_class = nb_is_class(desc) && nb_is_edp(desc);
	struct device_node *child;
	char *names = NULL;

	nb_add_unknown_properties(&names, dev->of_node, nb_panel_properties,
				  edp_class ? nb_edp_class_properties : NULL);

	for_each_child_of_node(dev->of_node, child) {
		if (of_node_name_eq(child, "panel-timing"))
			nb_add_unknown_properties(&names, child, nb_timing_properties, NULL);
		else if (!of_node_name_eq(child, "port") && !of_node_name_eq(child, "ports"))
			nb_add_name(&names, of_node_full_name(child));
	}

	if (backlight_unused)
		nb_add_name(&names, "backlight (its node is disabled)");

	if (names)
		dev_warn(dev, "ignoring %s\n", names);
	kfree(names);
}
