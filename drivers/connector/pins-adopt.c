// SPDX-License-Identifier: GPL-2.0
/* Learning the pins as someone else left them, and taking them over with no edge. */

#include <linux/backlight.h>
#include <linux/ktime.h>
#include <linux/string_helpers.h>

#include "connector.h"

/* A rail that stayed up through a sleep for another consumer is not the driver's to take. */
static bool nb_pin_find_rail(const struct nb_pin *pin, struct nb_supply *rail,
			     enum nb_handover handover)
{
	bool up_for_others = handover != NB_AFTER_BOOT && nb_supply_is_up(rail) && !pin->on;

	if (handover != NB_AFTER_BOOT)
		nb_supply_learn(rail, handover == NB_AFTER_HIBERNATION);

	return nb_supply_is_up(rail) && !up_for_others;
}

static bool nb_pin_find_pwm(struct nb_pins *pins, enum nb_handover handover)
{
	struct nb_pwm *dimmer = &pins->dimmer;
	bool readable = dimmer->readable;

	if (pins->external)
		return backlight_get_brightness(pins->external) > 0;

	if (handover != NB_AFTER_BOOT)
		readable = nb_pwm_learn(dimmer);

	/* Firmware may have started it, and as "on" it is stopped in its turn. */
	if (!readable) {
		pins->pin[NB_PIN_PWM].floated = handover != NB_AFTER_BOOT;
		return handover != NB_AFTER_SLEEP;
	}

	pins->pin[NB_PIN_PWM].floated = nb_pwm_idles_on(dimmer);

	return nb_pwm_idles_on(dimmer) || nb_pwm_read(dimmer);
}

static bool nb_pin_find_line(struct nb_pins *pins, enum nb_pin_id id, enum nb_handover handover)
{
	struct nb_pin *pin = &pins->pin[id];
	bool is_input = nb_gpio_is_input(&pin->line);
	int on = nb_gpio_read(&pin->line);

	/* Some GPIO expanders can only be written. */
	if (on < 0 && handover == NB_AFTER_BOOT)
		dev_err(pins->dev, "cannot read %s: %pe\n", nb_pin_name(pins, id), ERR_PTR(on));
	if (on < 0)
		return pin->on;

	pin->floated = on && is_input;

	/* Some controllers read every output as low. One that we left on stays on. */
	if (handover == NB_AFTER_SLEEP && pin->on && !is_input)
		return true;

	return on;
}

static bool nb_pin_find(struct nb_pins *pins, enum nb_pin_id id, enum nb_handover handover)
{
	switch (id) {
	case NB_PIN_VDD:
		return nb_pin_find_rail(&pins->pin[id], &pins->vdd, handover);
	case NB_PIN_VLED:
		return nb_pin_find_rail(&pins->pin[id], &pins->vled, handover);
	case NB_PIN_PWM:
		return nb_pin_find_pwm(pins, handover);
	default:
		return nb_pin_find_line(pins, id, handover);
	}
}

/* Writing the level back takes the regulator's count, or makes the line an output. */
static int nb_pin_claim(struct nb_pins *pins, enum nb_pin_id id, bool on,
			enum nb_handover handover)
{
	struct nb_gpio *line = &pins->pin[id].line;
	int ret;

	/* A running PWM is left alone, as the nearest of our levels would change its brightness. */
	if (id == NB_PIN_PWM && on)
		return 0;
	if (!line->gpio)
		return nb_pin_write_and_log(pins, id, on);

	ret = nb_gpio_claim(line, on, handover != NB_AFTER_BOOT);
	if (ret)
		dev_err(pins->dev, "cannot make %s an output: %pe\n", nb_pin_name(pins, id),
			ERR_PTR(ret));

	return ret;
}

static int nb_pin_adopt(struct nb_pins *pins, enum nb_pin_id id, enum nb_handover handover)
{
	struct nb_pin *pin = &pins->pin[id];
	bool on;
	int ret;

	/* No reading settles the doubt; the next switch does. */
	if (pin->unsure && handover == NB_AFTER_SLEEP)
		return 0;
	pin->unsure = false;

	on = nb_pin_find(pins, id, handover);
	dev_dbg(pins->dev, "%s found %s%s\n", nb_pin_name(pins, id), str_on_off(on),
		pin->floated ? ", but not driven" : "");
	ret = nb_pin_claim(pins, id, on, handover);
	if (ret && (handover == NB_AFTER_BOOT || id < NB_PIN_PWM))
		return ret;

	/* A light's signal that could not be written may be up, so it is switched off again. */
	if (ret)
		on = true;

	if (handover != NB_AFTER_BOOT && on != pin->on)
		pin->edge = ktime_get();
	pin->on = on;

	return ret;
}

static void nb_pin_doubt(struct nb_pins *pins, enum nb_pin_id id)
{
	dev_dbg(pins->dev, "%s may be on, whatever its provider says\n", nb_pin_name(pins, id));
	pins->pin[id].on = true;
	pins->pin[id].unsure = true;
}

/*
 * Regulators and external backlights answer from memory, which the image has
 * restored, so they tell their level before the hibernation. To switch one off
 * that may be on, the driver must first switch it on. For VDD that is a legal
 * power-up. For the light it may be a flash, so it takes a pin that can be read
 * and that shows that nobody has switched the panel off.
 */
static void nb_pins_doubt_providers(struct nb_pins *pins, bool held_vdd)
{
	bool vdd_rose = !held_vdd && nb_pin_is_on(pins, NB_PIN_VDD);
	bool left_on = vdd_rose || nb_pin_is_driven_on(pins, NB_PIN_ENABLE) ||
		       nb_pin_is_driven_on(pins, NB_PIN_PWM) ||
		       nb_pin_is_driven_on(pins, NB_PIN_LIGHT_ENABLE);

	if (held_vdd && nb_pin_is_on(pins, NB_PIN_VDD) && !pins->vdd.constant)
		nb_pin_doubt(pins, NB_PIN_VDD);
	else if (pins->vdd.on_at_boot && !nb_supply_is_up(&pins->vdd) &&
		 !nb_pin_is_off(pins, NB_PIN_ENABLE))
		nb_pin_doubt(pins, NB_PIN_VDD);

	if (left_on && pins->external)
		nb_pin_doubt(pins, NB_PIN_PWM);
	if (left_on && pins->vled.on_at_boot && nb_pin_is_off(pins, NB_PIN_VLED))
		nb_pin_doubt(pins, NB_PIN_VLED);
}

/*
 * A regulator without regulator-boot-on cuts VDD as it probes. A pin that is
 * still driven on shows that the firmware had the panel powered until then.
 */
static bool nb_pins_show_firmware_used_panel(const struct nb_pins *pins)
{
	bool pwm_is_assumed = nb_pins_can_dim(pins) && !pins->dimmer.readable;
	enum nb_pin_id id;

	for (id = NB_PIN_ENABLE; id < NB_PIN_COUNT; id++)
		if (nb_pin_is_driven_on(pins, id) && !(id == NB_PIN_PWM && pwm_is_assumed))
			return true;

	return false;
}

/**
 * nb_pins_adopt() - take over each pin as it is, with no edge
 * @pins: the pins
 * @handover: who may have moved them
 * @off_at_boot: a panel that is found wholly off at boot has been so since the kernel started
 *
 * Return: 0, or a negative error, which is already logged. The other pins are
 * adopted all the same, so that they can be switched off in order.
 */
int nb_pins_adopt(struct nb_pins *pins, enum nb_handover handover, bool off_at_boot)
{
	struct nb_pin *enable = &pins->pin[NB_PIN_ENABLE];
	bool held_vdd = pins->vdd.held;
	int ret, result = 0;
	enum nb_pin_id id;

	if (handover == NB_AFTER_BOOT)
		pins->probed_at = ktime_get();
	else
		pins->woke_at = ktime_get();

	/* The enable line may cut VDD, so its last edge is as uncertain as the rail's. */
	if (handover == NB_AFTER_HIBERNATION)
		enable->edge = pins->woke_at;
	else if (handover == NB_AFTER_BOOT)
		enable->edge = nb_supply_edge(&pins->vdd);

	for (id = 0; id < NB_PIN_COUNT; id++) {
		if (!nb_pin_is_wired(pins, id))
			continue;

		ret = nb_pin_adopt(pins, id, handover);
		if (ret)
			result = ret;
	}

	if (handover == NB_AFTER_BOOT && off_at_boot && !nb_pins_show_firmware_used_panel(pins)) {
		dev_dbg(pins->dev, "off-at-boot: the off time counts from the kernel's start\n");
		nb_supply_assume_off_since_boot(&pins->vdd);
		enable->edge = 0;
	}

	if (handover == NB_AFTER_HIBERNATION)
		nb_pins_doubt_providers(pins, held_vdd);

	return result;
}

/* Keep the brightness of a panel that was found lit. False if it cannot be read. */
bool nb_pins_adopt_level(struct nb_pins *pins)
{
	u32 level = nb_pins_can_dim(pins) ? nb_pwm_read(&pins->dimmer) : 1;

	if (!level)
		return false;

	pins->level = level;

	return true;
}
