// SPDX-License-Identifier: GPL-2.0
/* Switching one pin, whatever drives it, and noting when. */

#include <linux/backlight.h>
#include <linux/ktime.h>
#include <linux/string_helpers.h>

#include "connector.h"

/* A pin goes by the property that wires it. */
const char *nb_pin_name(const struct nb_pins *pins, enum nb_pin_id id)
{
	static const char * const names[NB_PIN_COUNT] = {
		[NB_PIN_VDD] = "power-supply",
		[NB_PIN_ENABLE] = "enable-gpios",
		[NB_PIN_VLED] = "backlight-supply",
		[NB_PIN_PWM] = "pwms",
		[NB_PIN_DCR] = "dcr-enable-gpios",
		[NB_PIN_LIGHT_ENABLE] = "backlight-enable-gpios",
	};

	return id == NB_PIN_PWM && pins->external ? "backlight" : names[id];
}

/* The light's switches are in series: any one of them puts it out. */
unsigned int nb_pins_count_light_switches(const struct nb_pins *pins)
{
	return nb_pin_is_wired(pins, NB_PIN_VLED) + nb_pin_is_wired(pins, NB_PIN_PWM) +
	       nb_pin_is_wired(pins, NB_PIN_LIGHT_ENABLE);
}

unsigned int nb_pins_count_light_switches_off(const struct nb_pins *pins)
{
	return nb_pin_is_off(pins, NB_PIN_VLED) + nb_pin_is_off(pins, NB_PIN_PWM) +
	       nb_pin_is_off(pins, NB_PIN_LIGHT_ENABLE);
}

static int nb_pin_write(struct nb_pins *pins, enum nb_pin_id id, bool on)
{
	switch (id) {
	case NB_PIN_VDD:
		return nb_supply_set(&pins->vdd, on);
	case NB_PIN_VLED:
		return nb_supply_set(&pins->vled, on);
	case NB_PIN_PWM:
		if (pins->external)
			return on ? backlight_enable(pins->external) :
				    backlight_disable(pins->external);
		return nb_pwm_set(&pins->dimmer, on ? pins->level : 0);
	default:
		return nb_gpio_set(&pins->pin[id].line, on);
	}
}

int nb_pin_write_and_log(struct nb_pins *pins, enum nb_pin_id id, bool on)
{
	int ret = nb_pin_write(pins, id, on);

	if (ret)
		dev_err(pins->dev, "cannot switch %s %s: %pe\n", nb_pin_name(pins, id),
			str_on_off(on), ERR_PTR(ret));
	else
		dev_dbg(pins->dev, "%s %s\n", nb_pin_name(pins, id), str_on_off(on));

	return ret;
}

/* Does nothing to a pin that is surely on already, or not wired. Logs a failure. */
int nb_pin_switch_on(struct nb_pins *pins, enum nb_pin_id id)
{
	int ret;

	if (!nb_pin_is_off(pins, id) && !nb_pin_is_unsure(pins, id))
		return 0;

	pins->pin[id].unsure = false;
	ret = nb_pin_write_and_log(pins, id, true);
	/* The pin may have risen before its provider failed, and the waits count from its fall. */
	if (ret)
		nb_pin_write(pins, id, false);

	pins->pin[id].on = !ret;
	pins->pin[id].edge = ktime_get();

	return ret;
}

/*
 * The rest of the way down is legal only if this pin falls, so it gets a second
 * try. One that is stuck stays marked as on, so the next power-down tries again.
 */
void nb_pin_switch_off(struct nb_pins *pins, enum nb_pin_id id)
{
	int ret;

	/* A provider that takes its pin for off ignores a request to switch it off. */
	if (nb_pin_is_unsure(pins, id))
		nb_pin_switch_on(pins, id);

	if (!nb_pin_is_on(pins, id))
		return;

	ret = nb_pin_write_and_log(pins, id, false);
	if (ret)
		ret = nb_pin_write(pins, id, false);
	if (!ret)
		pins->pin[id].on = false;
	pins->pin[id].edge = ktime_get();
}

/*
 * A lit panel changes its brightness at once, and keeps the old level if that
 * fails. Level 0 is only noted, as going dark takes the datasheet's steps.
 */
int nb_pins_set_level(struct nb_pins *pins, u32 level)
{
	u32 old_level = pins->level;
	int ret;

	dev_dbg(pins->dev, "brightness %u\n", level);
	pins->level = level;
	if (!level || level == old_level || !nb_pins_are_lit(pins) || !nb_pins_can_dim(pins))
		return 0;

	ret = nb_pin_write_and_log(pins, NB_PIN_PWM, true);
	if (ret)
		pins->level = old_level;

	return ret;
}

/* Before the system sleeps, with the light out. */
void nb_pins_park(struct nb_pins *pins)
{
	if (nb_pins_can_dim(pins))
		nb_pwm_park(&pins->dimmer);
}
