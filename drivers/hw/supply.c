// SPDX-License-Identifier: GPL-2.0
/*
 * A supply's real level. The waits count from the rail's edges, and our own
 * regulator calls cause none if the rail is shared or has no switch.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/minmax.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>

#include "../compat.h"
#include "hw.h"

/* Bounds the walk up a tree in which supplies feed each other. */
#define NB_MAX_SUPPLY_DEPTH	8

bool nb_supply_is_up(const struct nb_supply *supply)
{
	/* Pairs with nb_supply_stamp(): whoever sees the new level sees its edge. */
	return smp_load_acquire(&supply->up);
}

ktime_t nb_supply_edge(const struct nb_supply *supply)
{
	return atomic64_read(&supply->edge);
}

/* For a rail that is up: when it was switched on. */
ktime_t nb_supply_switched_on_at(const struct nb_supply *supply)
{
	return ktime_sub_us(nb_supply_edge(supply), supply->declared_ramp_us);
}

/*
 * For a rail that is up: when the datasheet's slowest ramp would have begun. The
 * regulator core has already waited out the ramp that the tree declares. That
 * is the same ramp, so only the longer of the two is waited for.
 */
ktime_t nb_supply_ramp_start(const struct nb_supply *supply, u32 slowest_ramp_us)
{
	return ktime_sub_us(nb_supply_edge(supply), min(supply->declared_ramp_us, slowest_ramp_us));
}

static void nb_supply_stamp(struct nb_supply *supply, bool up, ktime_t edge)
{
	atomic64_set(&supply->edge, edge);
	/* Pairs with nb_supply_is_up(). */
	smp_store_release(&supply->up, up);
}

static int nb_supply_notify(struct notifier_block *notifier, unsigned long event,
			    void *data)
{
	struct nb_supply *supply = container_of(notifier, struct nb_supply, notifier);
	u32 hold_down_us;

	if (event & (REGULATOR_EVENT_ENABLE | REGULATOR_EVENT_DISABLE))
		nb_supply_stamp(supply, event & REGULATOR_EVENT_ENABLE, ktime_get());
	if (!(event & REGULATOR_EVENT_DISABLE))
		return NOTIFY_OK;

	if (supply->on_fall)
		schedule_work(supply->on_fall);

	/* Pairs with nb_supply_hold_down(): its caller sees this edge, or we see its time. */
	smp_mb();
	hold_down_us = atomic_read(&supply->hold_down_us);
	if (hold_down_us)
		usleep_range(hold_down_us, hold_down_us + USEC_PER_MSEC);

	return NOTIFY_OK;
}

/*
 * Another consumer may drop the rail between our look at it and our enable, which
 * would then raise it at once. No regulator call takes a rail only while it is up.
 * But the core keeps the regulator locked while it notifies us of a fall, so for
 * that short stretch of code the notifier sleeps @us. 0 ends the stretch.
 */
void nb_supply_hold_down(struct nb_supply *supply, u32 us)
{
	atomic_set(&supply->hold_down_us, us);
	/* Pairs with nb_supply_notify(). */
	smp_mb();
}

/*
 * A fixed regulator without a GPIO only passes its input on. It always reads as
 * enabled, and sends a disable event whether or not that input falls. The
 * consumer API cannot tell it from a switch; the device tree can.
 */
static bool nb_supply_is_switchless(const struct device_node *np)
{
	return of_device_is_compatible(np, "regulator-fixed") &&
	       !of_find_property(np, "gpio", NULL) && !of_find_property(np, "gpios", NULL);
}

/* As _regulator_get_enable_time() finds it; the consumer API does not tell. */
static u32 nb_supply_declared_ramp_us(const struct device_node *np)
{
	u32 us = 0;

	of_property_read_u32(np, "regulator-enable-ramp-delay", &us);
	if (!us && (of_device_is_compatible(np, "regulator-fixed") ||
		    of_device_is_compatible(np, "regulator-gpio")))
		of_property_read_u32(np, "startup-delay-us", &us);

	return us;
}

/**
 * nb_supply_read_back() - ask the regulator for its level
 * @supply: the supply
 * @may_have_just_moved: count from now even if the level is the one last known,
 *	as firmware or another kernel may have switched the rail a moment ago
 */
void nb_supply_read_back(struct nb_supply *supply, bool may_have_just_moved)
{
	bool was_up = nb_supply_is_up(supply);
	int up = 1;

	if (!supply->constant)
		up = PTR_ERR_OR_ZERO(supply->nearest_switch) ?:
		     regulator_is_enabled(supply->nearest_switch);

	/*
	 * If the regulator cannot tell, the last known level stays. At probe that
	 * is "off": a wrong "off" only costs a wait, but a wrong "on" would skip one.
	 */
	if (up < 0)
		up = was_up;

	if (may_have_just_moved || !!up != was_up)
		nb_supply_stamp(supply, up, ktime_get());
}

/*
 * Walk from the supply at @np towards the board's input, as far as the nearest
 * switch. Another consumer may work that switch, and only the switch tells of it.
 */
static void nb_supply_find_switch(struct nb_supply *supply, struct device *dev,
				  struct device_node *np, unsigned int depth)
{
	struct device_node *input;

	supply->on_at_boot |= !!of_find_property(np, "regulator-boot-on", NULL);
	supply->constant = !!of_find_property(np, "regulator-always-on", NULL);
	if (supply->constant)
		return;

	if (!nb_supply_is_switchless(np) || depth == NB_MAX_SUPPLY_DEPTH) {
		supply->declared_ramp_us = nb_supply_declared_ramp_us(np);
		return;
	}

	input = of_parse_phandle(np, "vin-supply", 0);
	supply->constant = !input;
	if (input)
		nb_supply_find_switch(supply, dev, input, depth + 1);
	of_node_put(input);

	/* This cannot defer, as the core has resolved each input of a regulator that it gave us. */
	if (!supply->constant && !supply->nearest_switch)
		supply->nearest_switch = devm_of_regulator_get_optional(dev, np, "vin");
}

/* If the switch is out of reach, our own regulator still tells of our own edges. */
static struct regulator *nb_supply_event_source(const struct nb_supply *supply)
{
	return IS_ERR(supply->nearest_switch) ? supply->regulator : supply->nearest_switch;
}

static void nb_supply_unfollow(void *data)
{
	struct nb_supply *supply = data;

	regulator_unregister_notifier(nb_supply_event_source(supply), &supply->notifier);
}

static int nb_supply_follow(struct nb_supply *supply, struct device *dev, const char *property)
{
	struct device_node *np = of_parse_phandle(dev->of_node, property, 0);
	int ret;

	nb_supply_find_switch(supply, dev, np, 0);
	of_node_put(np);

	if (IS_ERR(supply->nearest_switch))
		dev_warn(dev, "%s: cannot follow its switch, so waits may be cut short: %pe\n",
			 property, supply->nearest_switch);
	if (!supply->nearest_switch)
		supply->nearest_switch = supply->regulator;

	if (!supply->constant) {
		supply->notifier.notifier_call = nb_supply_notify;
		/* The devm_ form would bind it to the handle's device, which may not be ours. */
		ret = regulator_register_notifier(nb_supply_event_source(supply),
						  &supply->notifier);
		if (ret)
			return ret;

		ret = devm_add_action_or_reset(dev, nb_supply_unfollow, supply);
		if (ret)
			return ret;
	}

	nb_supply_read_back(supply, true);

	return 0;
}

static int nb_supply_fit_voltage(struct nb_supply *supply, struct device *dev,
				 const char *property, const struct nb_rating *mv)
{
	int uv = regulator_get_voltage(supply->regulator);
	int min_uv = mv->min * 1000, max_uv = mv->max * 1000;

	/* Many regulators do not know their voltage, and an inverter has no rating here. */
	if (uv <= 0 || !max_uv)
		return 0;
	if (uv >= min_uv && uv <= max_uv)
		return 0;
	if (!regulator_set_voltage_triplet(supply->regulator, min_uv, mv->typ * 1000, max_uv))
		return 0;

	/* Too low harms nothing, and is often the voltage of a switch's control input. */
	if (uv < min_uv) {
		supply->low_mv = DIV_ROUND_UP(uv, 1000);
		return 0;
	}

	return dev_err_probe(dev, -EINVAL,
			     "%s: gives %d mV, allowed %u to %u; if the board steps it down, add a regulator-fixed for that step\n",
			     property, uv / 1000, mv->min, mv->max);
}

/* Separate from nb_supply_get(), so that a probe that defers does not say it twice. */
void nb_supply_warn_if_low(const struct nb_supply *supply, struct device *dev,
			   const char *property, const struct nb_rating *mv)
{
	if (supply->low_mv)
		dev_warn(dev, "%s: gives %u mV, but the panel needs %u to %u\n", property,
			 supply->low_mv, mv->min, mv->max);
}

/**
 * nb_supply_get() - get a supply and follow its level, without switching it
 * @supply: the result
 * @dev: the panel
 * @name: the supply's name
 * @property: the same with "-supply"
 * @mv: the voltage that the panel needs
 *
 * Return: 0, or a negative error, which is already logged.
 */
int nb_supply_get(struct nb_supply *supply, struct device *dev, const char *name,
		  const char *property, const struct nb_rating *mv)
{
	int ret;

	if (!device_property_present(dev, property)) {
		supply->constant = true;
		nb_supply_stamp(supply, true, ktime_get());
		return 0;
	}

	supply->regulator = devm_regulator_get_optional(dev, name);
	if (IS_ERR(supply->regulator))
		return dev_err_probe(dev, PTR_ERR(supply->regulator), "cannot get %s\n", property);

	ret = nb_supply_follow(supply, dev, property);
	if (ret)
		return dev_err_probe(dev, ret, "cannot get %s\n", property);

	return nb_supply_fit_voltage(supply, dev, property, mv);
}

/* If the rail is down, count its off time from the kernel's start. */
void nb_supply_assume_off_since_boot(struct nb_supply *supply)
{
	if (!nb_supply_is_up(supply))
		nb_supply_stamp(supply, false, 0);
}

int nb_supply_set(struct nb_supply *supply, bool on)
{
	int ret;

	if (supply->held == on)
		return 0;

	if (!on) {
		ret = regulator_disable(supply->regulator);
		/*
		 * An error may come from the regulator's input: that is so if our
		 * regulator has no switch, or if the rail did fall. The core has then
		 * dropped our count, and a second disable would unbalance it.
		 */
		supply->held = ret && supply->nearest_switch == supply->regulator &&
			       nb_supply_is_up(supply);
		return ret;
	}

	ret = regulator_enable(supply->regulator);
	supply->held = !ret;

	/*
	 * Two cases send no event: the regulator was on already, though we took
	 * it for off; or it failed, perhaps after a rise that needs an off time.
	 */
	if (!nb_supply_is_up(supply))
		nb_supply_stamp(supply, supply->held, ktime_get());

	return ret;
}
