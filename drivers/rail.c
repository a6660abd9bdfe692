// SPDX-License-Identifier: GPL-2.0
/* A supply's real level, which regulator_disable() alone does not decide. */

#include <linux/device.h>
#include <linux/of.h>
#include <linux/regulator/consumer.h>
#include <linux/timekeeping.h>

#include "rail.h"

/* Bounds the walk up a tree in which supplies feed each other. */
#define NB_MAX_SUPPLY_DEPTH	8

static int nb_rail_notify(struct notifier_block *notifier, unsigned long event,
			  void *data)
{
	struct nb_rail *rail = container_of(notifier, struct nb_rail, notifier);

	if (event & (REGULATOR_EVENT_ENABLE | REGULATOR_EVENT_DISABLE))
		nb_rail_stamp(rail, event & REGULATOR_EVENT_ENABLE, ktime_get_boottime());

	return NOTIFY_OK;
}

static bool nb_supply_has_no_switch(const struct device_node *np)
{
	return of_device_is_compatible(np, "regulator-fixed") &&
	       !of_find_property(np, "gpio", NULL) &&
	       !of_find_property(np, "gpios", NULL);
}

/*
 * A fixed regulator without a switch always reads as enabled, and always sends
 * disable events, whether or not the supply that feeds it falls. The consumer
 * API cannot tell the two apart; the device tree can.
 */
static bool nb_supply_is_constant(struct device_node *np, int depth)
{
	struct device_node *parent;
	bool constant;

	if (!np || depth == NB_MAX_SUPPLY_DEPTH)
		return false;
	if (of_property_read_bool(np, "regulator-always-on"))
		return true;
	if (!nb_supply_has_no_switch(np))
		return false;

	parent = of_parse_phandle(np, "vin-supply", 0);
	constant = !parent || nb_supply_is_constant(parent, depth + 1);
	of_node_put(parent);

	return constant;
}

static int nb_rail_check_voltage(struct nb_rail *rail, struct device *dev,
				 const char *property, const struct nb_rating *uv)
{
	int found = regulator_get_voltage(rail->regulator);

	if (found <= 0 || !uv->max || (found >= uv->min && found <= uv->max))
		return 0;

	if (!regulator_set_voltage_triplet(rail->regulator, uv->min, uv->typ, uv->max))
		return 0;

	return dev_err_probe(dev, -EINVAL, "%s: gives %d uV, allowed %u to %u\n",
			     property, found, uv->min, uv->max);
}

/**
 * nb_rail_get() - get a supply and follow its level, without switching it
 * @rail: the result
 * @dev: the panel
 * @name: the supply's name
 * @property: the same with "-supply"
 * @uv: the voltage that the panel takes
 *
 * Return: 0 or a negative error, already logged.
 */
int nb_rail_get(struct nb_rail *rail, struct device *dev, const char *name,
		const char *property, const struct nb_rating *uv)
{
	struct device_node *np;
	bool blind;
	int ret;

	rail->regulator = devm_regulator_get_optional(dev, name);
	if (IS_ERR(rail->regulator))
		return dev_err_probe(dev, PTR_ERR(rail->regulator), "cannot get %s\n", property);

	ret = nb_rail_check_voltage(rail, dev, property, uv);
	if (ret)
		return ret;

	np = of_parse_phandle(dev->of_node, property, 0);
	rail->constant = nb_supply_is_constant(np, 0);
	blind = np && nb_supply_has_no_switch(np);
	of_node_put(np);

	if (rail->constant) {
		nb_rail_stamp(rail, true, ktime_get_boottime());
		return 0;
	}

	rail->notifier.notifier_call = nb_rail_notify;
	ret = devm_regulator_register_notifier(rail->regulator, &rail->notifier);
	if (ret)
		return dev_err_probe(dev, ret, "cannot get %s\n", property);

	/* Its last edge is unknown, so take the latest that it can have been. */
	ret = blind ? 0 : regulator_is_enabled(rail->regulator);
	if (ret < 0)
		return dev_err_probe(dev, ret, "cannot read %s\n", property);
	nb_rail_stamp(rail, ret, ktime_get_boottime());

	return 0;
}

int nb_rail_set(struct nb_rail *rail, bool on)
{
	int ret;

	if (rail->held == on)
		return 0;

	if (!on) {
		ret = regulator_disable(rail->regulator);
		/* If only its parent failed to fall, our count is gone. */
		rail->held = ret && nb_rail_is_up(rail);
		return ret;
	}

	ret = regulator_enable(rail->regulator);
	if (ret)
		return ret;

	rail->held = true;
	/* A regulator without a switch sends no event on the way up. */
	if (!nb_rail_is_up(rail))
		nb_rail_stamp(rail, true, ktime_get_boottime());

	return 0;
}
