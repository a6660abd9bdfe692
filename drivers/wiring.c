// SPDX-License-Identifier: GPL-2.0
/* Getting what the board has wired, and leaving each as the firmware set it. */

#include <linux/backlight.h>
#include <linux/gpio/consumer.h>
#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/property.h>

#include <drm/display/drm_dp_helper.h>

#include "panel.h"

static int nb_get_gpios(struct nb_panel *nb)
{
	static const char * const con_ids[NB_PIN_COUNT] = {
		[NB_PIN_ENABLE] = "enable",
		[NB_PIN_DCR] = "dcr-enable",
		[NB_PIN_LIGHT_ENABLE] = "backlight-enable",
	};
	enum nb_pin pin;

	for (pin = 0; pin < NB_PIN_COUNT; pin++) {
		if (!con_ids[pin])
			continue;

		nb->gpios[pin] = devm_gpiod_get_optional(nb->dev, con_ids[pin], GPIOD_ASIS);
		if (IS_ERR(nb->gpios[pin]))
			return dev_err_probe(nb->dev, PTR_ERR(nb->gpios[pin]),
					     "cannot get %s\n", nb_pin_name(nb, pin));
		if (nb->gpios[pin])
			nb->wired |= BIT(pin);
	}

	nb->hpd_gpio = devm_gpiod_get_optional(nb->dev, "hpd", GPIOD_IN);
	if (IS_ERR(nb->hpd_gpio))
		return dev_err_probe(nb->dev, PTR_ERR(nb->hpd_gpio), "cannot get hpd-gpios\n");

	return 0;
}

static void nb_put_ddc(void *ddc)
{
	i2c_put_adapter(ddc);
}

static int nb_get_ddc(struct nb_panel *nb)
{
	struct device_node *np = of_parse_phandle(nb->dev->of_node, "ddc-i2c-bus", 0);

	if (!np) {
		nb->ddc = nb->aux ? &nb->aux->ddc : NULL;
		return 0;
	}

	nb->ddc = of_get_i2c_adapter_by_node(np);
	of_node_put(np);
	if (!nb->ddc)
		return dev_err_probe(nb->dev, -EPROBE_DEFER, "cannot get ddc-i2c-bus\n");

	return devm_add_action_or_reset(nb->dev, nb_put_ddc, nb->ddc);
}

static int nb_get_backlight(struct nb_panel *nb)
{
	struct device *dev = nb->dev;
	int ret;

	/*
	 * Not drm_panel_of_backlight(): the light must also go out at shutdown
	 * and suspend, and on calls that skip disable.
	 */
	if (nb_has_external_backlight(dev)) {
		nb->external = devm_of_find_backlight(dev);
		if (IS_ERR(nb->external))
			return dev_err_probe(dev, PTR_ERR(nb->external), "cannot get backlight\n");
		nb->wired |= BIT(NB_PIN_PWM);
		return 0;
	}

	if (device_property_present(dev, "backlight-supply")) {
		ret = nb_rail_get(&nb->vled, dev, "backlight", "backlight-supply",
				  &nb->model->vled_uv);
		if (ret)
			return ret;
		/* A rail that never falls is no step of the sequence. */
		if (!nb->vled.constant)
			nb->wired |= BIT(NB_PIN_VLED);
	}

	if (device_property_present(dev, "pwms")) {
		ret = nb_dimmer_get(&nb->dimmer, dev, &nb->model->dimming,
				    !(nb->wired & BIT(NB_PIN_LIGHT_ENABLE)));
		if (ret)
			return ret;
		nb->wired |= BIT(NB_PIN_PWM);
	}

	if (nb->vled.constant && !(nb->wired & NB_LIGHT_PINS))
		return dev_err_probe(dev, -EINVAL,
				     "backlight-supply: always on, allowed only with pwms or backlight-enable-gpios\n");

	return 0;
}

int nb_wiring_get(struct nb_panel *nb)
{
	int ret;

	ret = nb_rail_get(&nb->vdd, nb->dev, "power", "power-supply", &nb->model->vdd_uv);
	if (ret)
		return ret;
	nb->wired = BIT(NB_PIN_VDD);

	/* The GPIOs come first: how the PWM rests depends on them. */
	return nb_get_gpios(nb) ?: nb_get_ddc(nb) ?: nb_get_backlight(nb);
}
