// SPDX-License-Identifier: GPL-2.0
/*
 * Reading a number or a range from the panel's node. The of_property_read_*()
 * calls would take the first bytes of a longer property, such as a string.
 */

#include <linux/device.h>
#include <linux/minmax.h>
#include <linux/of.h>

#include "desc.h"

static int nb_check_cell(struct device *dev, const char *property, const char *what, u32 value,
			 u32 min, u32 max)
{
	if (value < min || value > max)
		return dev_err_probe(dev, -EINVAL, "%s: %s %u, allowed %u to %u\n", property, what,
				     value, min, max);

	return 0;
}

static int nb_refuse_length(struct device *dev, const char *property, int bytes,
			    const char *allowed)
{
	return dev_err_probe(dev, -EINVAL, "%s: has %d bytes, allowed %s\n", property, bytes,
			     allowed);
}

/* Leaves @value alone if the property is absent. */
int nb_of_read_number(struct device *dev, const char *property, u32 max, u32 *value)
{
	int bytes;
	const __be32 *cell = of_get_property(dev->of_node, property, &bytes);

	if (!cell)
		return 0;
	if (bytes != sizeof(*cell))
		return nb_refuse_length(dev, property, bytes, "4");

	*value = be32_to_cpup(cell);

	return nb_check_cell(dev, property, "is", *value, 0, max);
}

/* Leaves @range alone if the property is absent. A maximum that is left out becomes 0. */
int nb_of_read_range(struct device *dev, const char *property, const struct nb_range_rule *rule,
		     struct nb_range *range)
{
	int bytes, ret;
	const __be32 *cells = of_get_property(dev->of_node, property, &bytes);
	bool has_max;

	if (!cells)
		return 0;

	has_max = bytes == 2 * sizeof(*cells);
	if (!has_max && !(rule->max_is_optional && bytes == sizeof(*cells)))
		return nb_refuse_length(dev, property, bytes,
					rule->max_is_optional ? "4 or 8" : "8");

	range->min = be32_to_cpu(cells[0]);
	range->max = has_max ? be32_to_cpu(cells[1]) : 0;

	ret = nb_check_cell(dev, property, "the minimum is", range->min, rule->lowest_min,
			    rule->highest);
	if (ret || !has_max)
		return ret;

	return nb_check_cell(dev, property, "the maximum is", range->max,
			     max(range->min, rule->lowest_max), rule->highest);
}
