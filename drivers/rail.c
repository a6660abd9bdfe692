// SPDX-License-Identifier: GPL-2.0
/* A supply's real level, which regulator_disable() alone does not decide. */

#include <linux/device.h>
#include <linux/of.h>
#include <linux/regulator/consumer.h>
#include <linux/timekeeping.h>

#include "panel.h"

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

/*
 * A fixed regulator without a switch is @blind: it always reads as enabled, and
 * always sends disable events, whether or not the supply that feeds it falls.
 * The consumer API cannot tell the two apart; the device tree can. Puts @np.
 */
static bool nb_supply_is_constant(struct device_node *np, bool *blind)
{
	bool constant = false;
	int depth;

	*blind = false;

	for (depth = 0; np && depth < NB_MAX_SUPPLY_DEPTH; depth++) {
		struct device_node *parent;

		constant = of_find_property(np, "regulator-always-on", NULL);
		if (constant || !of_device_is_compatible(np, "regulator-fixed") ||
		    of_find_property(np, "gpio", NULL) || of_find_property(np, "gpios", NULL))
			break;

		*blind = true;
		parent = nb_phandle(np, "vin-supply");
		of_node_put(np);
		np = parent;
		constant = !parent;
	}
	of_node_put(np);

	return constant;
}

/**
 * nb_rail_get() - get a supply and follow its level, without switching it
 * @rail: the result
 * @dev: the panel
 * @name: the supply's name
 * @property: the same with "-supply"
 *
 * Return: 0 or a negative error.
 */
int nb_rail_get(struct nb_rail *rail, struct device *dev, const char *name, const char *property)
{
	bool blind, up;
	int ret;

	rail->regulator = devm_regulator_get_optional(dev, name);
	if (IS_ERR(rail->regulator))
		return PTR_ERR(rail->regulator);

	rail->constant = nb_supply_is_constant(nb_phandle(dev->of_node, property), &blind);
	if (!rail->constant) {
		rail->notifier.notifier_call = nb_rail_notify;
		ret = devm_regulator_register_notifier(rail->regulator, &rail->notifier);
		if (ret)
			return ret;
	}

	up = rail->constant || (!blind && regulator_is_enabled(rail->regulator) > 0);
	/* Its last edge is unknown, so take the latest that it can have been. */
	nb_rail_stamp(rail, up, ktime_get_boottime());

	return 0;
}

/* Return: 0 if the voltage is unknown, legal or made so; else what it is, in uV. */
int nb_rail_fit_voltage(struct nb_rail *rail, const struct nb_rating *mv)
{
	int found = regulator_get_voltage(rail->regulator);
	int min = mv->min * 1000, max = mv->max * 1000;

	if (found <= 0 || !max || (found >= min && found <= max) ||
	    !regulator_set_voltage_triplet(rail->regulator, min, mv->typ * 1000, max))
		return 0;

	return found;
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
