// SPDX-License-Identifier: GPL-2.0
/* Getting what the board has wired, and leaving each as the firmware set it. */

#include <linux/backlight.h>
#include <linux/gpio/consumer.h>
#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/pwm.h>

#include <drm/display/drm_dp_helper.h>

#include "panel.h"

int nb_cannot_get(struct nb_panel *nb, int err, const char *what)
{
	return dev_err_probe(nb->dev, err, "cannot get %s\n", what);
}

static int nb_get_rail(struct nb_panel *nb, struct nb_rail *rail, enum nb_pin pin,
		       const char *name, const struct nb_rating *mv)
{
	const char *property = nb_pin_name(nb, pin);
	int ret;

	ret = nb_rail_get(rail, nb->dev, name, property);
	if (ret)
		return nb_cannot_get(nb, ret, property);

	ret = nb_rail_fit_voltage(rail, mv);
	if (ret)
		return dev_err_probe(nb->dev, -EINVAL, "%s: gives %d mV, allowed %u to %u\n",
				     property, ret / 1000, mv->min, mv->max);

	return 0;
}

static int nb_get_gpio(struct nb_panel *nb, enum nb_pin pin, const char *name)
{
	nb->gpios[pin] = devm_gpiod_get_optional(nb->dev, name, GPIOD_ASIS);
	if (IS_ERR(nb->gpios[pin]))
		return nb_cannot_get(nb, PTR_ERR(nb->gpios[pin]), nb_pin_name(nb, pin));

	if (nb->gpios[pin])
		nb->wired |= BIT(pin);

	return 0;
}

static int nb_get_hpd(struct nb_panel *nb)
{
	nb->hpd_gpio = devm_gpiod_get_optional(nb->dev, "hpd", GPIOD_IN);
	if (IS_ERR(nb->hpd_gpio))
		return nb_cannot_get(nb, PTR_ERR(nb->hpd_gpio), "hpd-gpios");

	nb->reads_hpd = nb->hpd_gpio ||
			(nb->aux && nb->aux->wait_hpd_asserted && !nb_has(nb, "no-hpd"));

	return 0;
}

static void nb_put_ddc(void *ddc)
{
	i2c_put_adapter(ddc);
}

static int nb_get_ddc(struct nb_panel *nb)
{
	struct device_node *np = nb_phandle(nb->dev->of_node, "ddc-i2c-bus");

	if (!np) {
		nb->ddc = nb->aux ? &nb->aux->ddc : NULL;
		return 0;
	}

	nb->ddc = of_get_i2c_adapter_by_node(np);
	of_node_put(np);
	if (!nb->ddc)
		return nb_cannot_get(nb, -EPROBE_DEFER, "ddc-i2c-bus");

	return devm_add_action_or_reset(nb->dev, nb_put_ddc, nb->ddc);
}

static int nb_get_vled(struct nb_panel *nb)
{
	int ret;

	if (!nb_has(nb, "backlight-supply"))
		return 0;

	ret = nb_get_rail(nb, &nb->vled, NB_PIN_VLED, "backlight", &nb->model->vled_mv);
	if (ret)
		return ret;

	/* A rail that never falls is no step of the sequence. */
	if (!nb->vled.constant)
		nb->wired |= BIT(NB_PIN_VLED);
	else if (!(nb->wired & NB_LIGHT_PINS))
		return dev_err_probe(nb->dev, -EINVAL,
				     "backlight-supply: is always on, and the only switch\n");

	return 0;
}

static int nb_get_pwm(struct nb_panel *nb)
{
	struct pwm_device *pwm;

	/*
	 * Not drm_panel_of_backlight(): the light must also go out at shutdown
	 * and suspend, and on calls that skip disable.
	 */
	if (nb->has_external) {
		nb->wired |= BIT(NB_PIN_PWM);
		nb->external = devm_of_find_backlight(nb->dev);
		if (IS_ERR(nb->external))
			return nb_cannot_get(nb, PTR_ERR(nb->external), "backlight");
	} else if (nb_has(nb, "pwms")) {
		nb->wired |= BIT(NB_PIN_PWM);
		pwm = devm_pwm_get(nb->dev, NULL);
		if (IS_ERR(pwm))
			return nb_cannot_get(nb, PTR_ERR(pwm), "pwms");

		return nb_dimmer_init(&nb->dimmer, nb->dev, pwm, &nb->model->dimming,
				      !nb->gpios[NB_PIN_LIGHT_ENABLE]);
	}

	return 0;
}

int nb_wiring_get(struct nb_panel *nb)
{
	nb->wired = BIT(NB_PIN_VDD);

	/* The last two depend on what else can switch the light. */
	return nb_get_rail(nb, &nb->vdd, NB_PIN_VDD, "power", &nb->model->vdd_mv) ?:
	       nb_get_gpio(nb, NB_PIN_ENABLE, "enable") ?:
	       nb_get_hpd(nb) ?:
	       nb_get_ddc(nb) ?:
	       nb_get_gpio(nb, NB_PIN_DCR, "dcr-enable") ?:
	       nb_get_gpio(nb, NB_PIN_LIGHT_ENABLE, "backlight-enable") ?:
	       nb_get_pwm(nb) ?:
	       nb_get_vled(nb);
}
