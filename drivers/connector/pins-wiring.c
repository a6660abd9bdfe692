// SPDX-License-Identifier: GPL-2.0
/* Getting the pins that the board has wired, and leaving each as the firmware set it. */

#include <linux/backlight.h>
#include <linux/gpio/consumer.h>
#include <linux/property.h>
#include <linux/pwm.h>

#include "connector.h"

static int nb_pins_get_vdd(struct nb_pins *pins, const struct nb_model *model)
{
	int ret = nb_supply_get(&pins->vdd, pins->dev, "power", "power-supply", &model->vdd_mv);

	if (ret)
		return ret;

	pins->pin[NB_PIN_VDD].wired = !!pins->vdd.regulator;

	return 0;
}

/* With @only_missing, ask just for the lines whose controller has not probed yet. */
static int nb_pins_get_lines(struct nb_pins *pins, bool only_missing)
{
	static const char * const names[NB_PIN_COUNT] = {
		[NB_PIN_ENABLE] = "enable",
		[NB_PIN_DCR] = "dcr-enable",
		[NB_PIN_LIGHT_ENABLE] = "backlight-enable",
	};
	struct gpio_desc *gpio;
	enum nb_pin_id id;

	for (id = 0; id < NB_PIN_COUNT; id++) {
		if (!names[id] || nb_pin_is_wired(pins, id))
			continue;
		if (only_missing && !nb_gpio_may_defer(pins->dev, names[id]))
			continue;

		gpio = devm_gpiod_get_optional(pins->dev, names[id], GPIOD_ASIS);
		if (IS_ERR(gpio))
			return dev_err_probe(pins->dev, PTR_ERR(gpio), "cannot get %s\n",
					     nb_pin_name(pins, id));

		pins->pin[id].line.gpio = gpio;
		pins->pin[id].wired = !!gpio;
	}

	return 0;
}

/* Another driver's backlight takes the PWM's place in the sequence. */
void nb_pins_use_backlight(struct nb_pins *pins, struct backlight_device *backlight)
{
	pins->external = backlight;
	pins->pin[NB_PIN_PWM].wired = true;
}

/*
 * drm_panel_of_backlight() would leave the light to the core, which switches it
 * in enable and disable alone. It must also go out at shutdown and suspend, and
 * when a display driver skips disable.
 */
static int nb_pins_get_external_backlight(struct nb_pins *pins)
{
	struct backlight_device *backlight = devm_of_find_backlight(pins->dev);

	if (IS_ERR(backlight))
		return dev_err_probe(pins->dev, PTR_ERR(backlight), "cannot get backlight\n");

	nb_pins_use_backlight(pins, backlight);

	return 0;
}

static int nb_pins_get_pwm(struct nb_pins *pins, const struct nb_model *model)
{
	struct pwm_device *pwm;

	if (!device_property_present(pins->dev, "pwms"))
		return 0;

	pwm = devm_pwm_get(pins->dev, NULL);
	if (IS_ERR(pwm))
		return dev_err_probe(pins->dev, PTR_ERR(pwm), "cannot get pwms\n");

	pins->pin[NB_PIN_PWM].wired = true;

	return nb_pwm_init(&pins->dimmer, pins->dev, pwm, &model->dimming,
			      gpiod_count(pins->dev, "backlight-enable") > 0);
}

static int nb_pins_get_vled(struct nb_pins *pins, const struct nb_model *model)
{
	int ret;

	if (!device_property_present(pins->dev, "backlight-supply"))
		return 0;

	ret = nb_supply_get(&pins->vled, pins->dev, "backlight", "backlight-supply",
			    &model->vled_mv);
	if (ret)
		return ret;

	/* A rail that never falls is no step of the sequence. */
	pins->pin[NB_PIN_VLED].wired = !pins->vled.constant;

	return 0;
}

static int nb_pins_get_own_backlight(struct nb_pins *pins, const struct nb_model *model)
{
	int ret;

	ret = nb_pins_get_vled(pins, model);
	if (ret)
		return ret;

	return nb_pins_get_pwm(pins, model);
}

/**
 * nb_pins_get() - get what drives each pin, without switching any
 * @pins: filled in; the caller has zeroed it
 * @dev: the panel
 * @desc: its description
 *
 * A probe that defers releases all that it got. Some PWMs then stop (PCA9685),
 * and some GPIO controllers let go of the line (R-Car, Tegra), which would end a
 * splash. So all that can defer comes first, with the PWM as the last of it, and
 * the lines that are known to be there come afterwards.
 *
 * Return: 0, or a negative error, which is already logged.
 */
int nb_pins_get(struct nb_pins *pins, struct device *dev, const struct nb_description *desc)
{
	int ret;

	pins->dev = dev;
	pins->level = desc->default_level;

	ret = nb_pins_get_vdd(pins, desc->model);
	if (ret)
		return ret;

	ret = nb_pins_get_lines(pins, true);
	if (ret)
		return ret;

	if (desc->has_external_backlight)
		ret = nb_pins_get_external_backlight(pins);
	else
		ret = nb_pins_get_own_backlight(pins, desc->model);
	if (ret)
		return ret;

	ret = nb_pins_get_lines(pins, false);
	if (ret)
		return ret;

	if (pins->vled.constant && !nb_pins_can_switch_light(pins))
		return dev_err_probe(dev, -EINVAL,
				     "backlight-supply: is always on, and the only switch\n");

	return 0;
}

/* Name what is wrong with the wiring, but no reason to refuse it. */
void nb_pins_warn(const struct nb_pins *pins, const struct nb_model *model)
{
	nb_supply_warn_if_low(&pins->vdd, pins->dev, "power-supply", &model->vdd_mv);
	nb_supply_warn_if_low(&pins->vled, pins->dev, "backlight-supply", &model->vled_mv);

	if (nb_pin_is_wired(pins, NB_PIN_DCR) && !nb_pin_is_wired(pins, NB_PIN_PWM))
		dev_warn(pins->dev, "dcr-enable-gpios: stays low, as DCR needs the PWM\n");
}

/* The providers are about to be released: from here on, no pin is wired. */
void nb_pins_forget(struct nb_pins *pins)
{
	enum nb_pin_id id;

	for (id = 0; id < NB_PIN_COUNT; id++) {
		pins->pin[id].wired = false;
		pins->pin[id].on = false;
		pins->pin[id].unsure = false;
	}
}
