// SPDX-License-Identifier: GPL-2.0
/* Switching one pin, whatever drives it, and noting when. */

#include <linux/backlight.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/ktime.h>

#include "compat.h"
#include "pins.h"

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

/* Returns 1 for on, 0 for off, or a negative error, as gpiolib does. */
static int nb_pin_read(struct nb_pins *pins, enum nb_pin_id id)
{
	switch (id) {
	case NB_PIN_VDD:
		return nb_rail_is_up(&pins->vdd);
	case NB_PIN_VLED:
		return nb_rail_is_up(&pins->vled);
	case NB_PIN_PWM:
		if (pins->external)
			return backlight_get_brightness(pins->external) > 0;
		return nb_dimmer_may_be_on(&pins->dimmer);
	default:
		return gpiod_get_value_cansleep(pins->pin[id].gpio);
	}
}

/*
 * The SN65DSI86 loses its lines' directions while the system sleeps, and its
 * driver sets one again only if it changes. So check the first rise after sleep.
 */
static int nb_pin_write_gpio(struct nb_pin *pin, bool on)
{
	int ret = gpiod_set_value_cansleep(pin->gpio, on);

	if (ret || !on || !pin->slept)
		return ret;

	pin->slept = false;
	if (gpiod_get_value_cansleep(pin->gpio) != 0)
		return 0;

	/* A line that cannot be an input was an output all along. */
	if (gpiod_direction_input(pin->gpio))
		return 0;

	return gpiod_direction_output(pin->gpio, 1);
}

static int nb_pin_write(struct nb_pins *pins, enum nb_pin_id id, bool on)
{
	switch (id) {
	case NB_PIN_VDD:
		return nb_rail_set(&pins->vdd, on);
	case NB_PIN_VLED:
		return nb_rail_set(&pins->vled, on);
	case NB_PIN_PWM:
		if (pins->external)
			return on ? backlight_enable(pins->external) :
				    backlight_disable(pins->external);
		return nb_dimmer_set(&pins->dimmer, on ? pins->level : 0);
	default:
		return nb_pin_write_gpio(&pins->pin[id], on);
	}
}

static int nb_pin_write_and_log(struct nb_pins *pins, enum nb_pin_id id, bool on)
{
	int ret = nb_pin_write(pins, id, on);

	if (ret)
		dev_err(pins->dev, "cannot switch %s %s: %pe\n", nb_pin_name(pins, id),
			on ? "on" : "off", ERR_PTR(ret));

	return ret;
}

/* Does nothing to a pin that is on already, or not wired. Logs a failure. */
int nb_pin_switch_on(struct nb_pins *pins, enum nb_pin_id id)
{
	int ret;

	if (!nb_pin_is_off(pins, id))
		return 0;

	ret = nb_pin_write_and_log(pins, id, true);
	if (ret) {
		/* The pin may have risen before its provider failed. */
		nb_pin_write(pins, id, false);
		return ret;
	}

	pins->pin[id].on = true;
	pins->pin[id].edge = ktime_get_boottime();

	return 0;
}

/*
 * The rest of the way down is legal only if this pin falls, so it gets a second
 * try. One that is stuck stays marked as on, so the next power-down tries again.
 */
void nb_pin_switch_off(struct nb_pins *pins, enum nb_pin_id id)
{
	int ret;

	if (!nb_pin_is_on(pins, id))
		return;

	ret = nb_pin_write_and_log(pins, id, false);
	if (ret)
		ret = nb_pin_write(pins, id, false);
	if (!ret)
		pins->pin[id].on = false;
	pins->pin[id].edge = ktime_get_boottime();
}

/*
 * A lit panel changes its brightness at once, and keeps the old level if that
 * fails. Level 0 is only noted, as going dark takes the datasheet's steps.
 */
int nb_pins_set_level(struct nb_pins *pins, u32 level)
{
	u32 old_level = pins->level;
	int ret;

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
	enum nb_pin_id id;

	for (id = 0; id < NB_PIN_COUNT; id++)
		pins->pin[id].slept = true;

	if (nb_pins_can_dim(pins))
		nb_dimmer_park(&pins->dimmer);
}

/* After sleep: a PWM that must run while dark runs again. */
void nb_pins_unpark(struct nb_pins *pins)
{
	if (nb_pins_can_dim(pins) && nb_pin_is_off(pins, NB_PIN_PWM))
		nb_pin_write_and_log(pins, NB_PIN_PWM, false);
}

/*
 * The line was requested as it was, so may be an input. It gets its direction
 * here, and again only if sleep has lost it: the SN65DSI86 sets no value along
 * with a direction that it already has.
 */
static int nb_pin_claim_gpio(struct nb_pins *pins, enum nb_pin_id id, bool on)
{
	struct nb_pin *pin = &pins->pin[id];
	int ret;

	pin->floated = on && gpiod_get_direction(pin->gpio) == GPIO_LINE_DIRECTION_IN;

	ret = gpiod_direction_output(pin->gpio, on);
	if (ret)
		dev_err(pins->dev, "cannot make %s an output: %pe\n", nb_pin_name(pins, id),
			ERR_PTR(ret));

	return ret;
}

static int nb_pin_adopt(struct nb_pins *pins, enum nb_pin_id id)
{
	int on, ret = 0;

	on = nb_pin_read(pins, id);
	if (on < 0) {
		/* Some GPIO expanders can only be written. */
		dev_err(pins->dev, "cannot read %s: %pe\n", nb_pin_name(pins, id), ERR_PTR(on));
		on = 0;
	}

	/*
	 * Writing the level back claims the regulator or the line. A running PWM
	 * is left alone, as the nearest of our levels would change its brightness.
	 */
	if (pins->pin[id].gpio)
		ret = nb_pin_claim_gpio(pins, id, on);
	else if (id != NB_PIN_PWM || !on)
		ret = nb_pin_write_and_log(pins, id, on);
	if (ret)
		return ret;

	pins->pin[id].on = on;

	return 0;
}

/**
 * nb_pins_adopt() - take over each pin as the firmware left it, with no edge
 * @pins: the pins
 * @off_at_boot: the firmware never powers the panel
 *
 * Return: 0, or a negative error, which is already logged. The other pins are
 * adopted all the same, so that they can be switched off in order.
 */
int nb_pins_adopt(struct nb_pins *pins, bool off_at_boot)
{
	int ret, result = 0;
	enum nb_pin_id id;

	pins->adopted_at = ktime_get_boottime();

	if (off_at_boot) {
		nb_rail_assume_off_since_boot(&pins->vdd);
	} else {
		/* The enable line may cut VDD, so its last edge is as uncertain as the rail's. */
		pins->pin[NB_PIN_ENABLE].edge = nb_rail_edge(&pins->vdd);
	}

	for (id = 0; id < NB_PIN_COUNT; id++) {
		if (!nb_pin_is_wired(pins, id))
			continue;

		ret = nb_pin_adopt(pins, id);
		if (ret)
			result = ret;
	}

	return result;
}

/* Keep the brightness of a panel that was found lit. False if it cannot be read. */
bool nb_pins_adopt_level(struct nb_pins *pins)
{
	u32 level = nb_pins_can_dim(pins) ? nb_dimmer_read(&pins->dimmer) : 1;

	if (!level)
		return false;

	pins->level = level;

	return true;
}
