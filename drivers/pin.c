// SPDX-License-Identifier: GPL-2.0
/* Switching one pin, whatever drives it, and noting when. */

#include <linux/backlight.h>
#include <linux/gpio/consumer.h>
#include <linux/pwm.h>

#include "panel.h"

/* A pin goes by the property that wires it. */
const char *nb_pin_name(const struct nb_panel *nb, enum nb_pin pin)
{
	static const char * const names[NB_PIN_COUNT] = {
		[NB_PIN_VDD] = "power-supply",
		[NB_PIN_ENABLE] = "enable-gpios",
		[NB_PIN_VLED] = "backlight-supply",
		[NB_PIN_PWM] = "pwms",
		[NB_PIN_DCR] = "dcr-enable-gpios",
		[NB_PIN_LIGHT_ENABLE] = "backlight-enable-gpios",
	};

	return pin == NB_PIN_PWM && nb->external ? "backlight" : names[pin];
}

void nb_cannot_read(const struct nb_panel *nb, int err, const char *what)
{
	dev_err(nb->dev, "cannot read %s: %pe\n", what, ERR_PTR(err));
}

static int nb_pin_read(struct nb_panel *nb, enum nb_pin pin)
{
	switch (pin) {
	case NB_PIN_VDD:
		return nb_rail_is_up(&nb->vdd);
	case NB_PIN_VLED:
		return nb_rail_is_up(&nb->vled);
	case NB_PIN_PWM:
		if (nb->external)
			return backlight_get_brightness(nb->external) > 0;
		/* One that cannot be read may be running, and must stop in its turn. */
		return !nb->dimmer.pwm->chip->ops->get_state || nb_dimmer_read(&nb->dimmer);
	default:
		return gpiod_get_value_cansleep(nb->gpios[pin]);
	}
}

static int nb_pin_write(struct nb_panel *nb, enum nb_pin pin, bool on)
{
	switch (pin) {
	case NB_PIN_VDD:
		return nb_rail_set(&nb->vdd, on);
	case NB_PIN_VLED:
		return nb_rail_set(&nb->vled, on);
	case NB_PIN_PWM:
		if (nb->external)
			return on ? backlight_enable(nb->external) :
				    backlight_disable(nb->external);
		return nb_dimmer_set(&nb->dimmer, on ? nb->level : 0);
	default:
		/* The lines are requested as they were, so may still be inputs. */
		return gpiod_direction_output(nb->gpios[pin], on);
	}
}

/* Set a pin whatever it is thought to be, and log a failure. */
int nb_pin_drive(struct nb_panel *nb, enum nb_pin pin, bool on)
{
	int ret = nb_pin_write(nb, pin, on);

	if (ret)
		dev_err(nb->dev, "cannot switch %s %s: %pe\n", nb_pin_name(nb, pin),
			on ? "on" : "off", ERR_PTR(ret));

	return ret;
}

int nb_pin_on(struct nb_panel *nb, enum nb_pin pin)
{
	int ret;

	lockdep_assert_held(&nb->lock);

	if (!(nb->wired & ~nb->on & BIT(pin)))
		return 0;

	ret = nb_pin_drive(nb, pin, true);
	if (ret) {
		/* It may have got half way. */
		nb_pin_write(nb, pin, false);
		return ret;
	}

	nb->on |= BIT(pin);
	nb->edges[pin] = ktime_get_boottime();

	return 0;
}

/*
 * The rest of the way down is legal only if this pin falls, so it gets a second
 * try. One that is stuck stays marked as on, for the next power-down.
 */
void nb_pin_off(struct nb_panel *nb, enum nb_pin pin)
{
	lockdep_assert_held(&nb->lock);

	if (!(nb->on & BIT(pin)))
		return;

	if (!nb_pin_drive(nb, pin, false) || !nb_pin_write(nb, pin, false))
		nb->on &= ~BIT(pin);
	nb->edges[pin] = ktime_get_boottime();
}

/**
 * nb_pins_adopt() - take over each pin as the firmware left it, with no edge
 * @nb: the panel
 *
 * Return: 0, or a negative error, already logged. &nb_panel.on holds the pins
 * adopted so far either way.
 */
int nb_pins_adopt(struct nb_panel *nb)
{
	unsigned int pin;
	int high, ret;

	for (pin = 0; pin < NB_PIN_COUNT; pin++) {
		if (!(nb->wired & BIT(pin)))
			continue;

		high = nb_pin_read(nb, pin);
		if (high < 0) {
			/* Some GPIO expanders can only be written. */
			nb_cannot_read(nb, high, nb_pin_name(nb, pin));
			high = 0;
		}

		/* A running PWM keeps the firmware's waveform to the nanosecond. */
		if (pin != NB_PIN_PWM || !high) {
			ret = nb_pin_drive(nb, pin, high);
			if (ret)
				return ret;
		}

		if (high)
			nb->on |= BIT(pin);
	}

	return 0;
}
