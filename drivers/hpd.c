// SPDX-License-Identifier: GPL-2.0
/* Waiting for an eDP panel's HPD, on a GPIO or through its source. */

#include <linux/gpio/consumer.h>
#include <linux/iopoll.h>
#include <linux/property.h>

#include <drm/display/drm_dp_helper.h>

#include "hpd.h"

/* Polled, as HPD often comes through a bridge's GPIO, which has no interrupt. */
#define NB_HPD_POLL_US	500

/* @aux is NULL on the platform bus. */
int nb_hpd_get(struct nb_hpd *hpd, struct device *dev, struct drm_dp_aux *aux)
{
	hpd->dev = dev;

	hpd->gpio = devm_gpiod_get_optional(dev, "hpd", GPIOD_IN);
	if (IS_ERR(hpd->gpio))
		return dev_err_probe(dev, PTR_ERR(hpd->gpio), "cannot get hpd-gpios\n");

	if (aux && aux->wait_hpd_asserted && !device_property_present(dev, "no-hpd"))
		hpd->source = aux;

	return 0;
}

/* The GPIO and the source are about to go. */
void nb_hpd_forget(struct nb_hpd *hpd)
{
	hpd->gpio = NULL;
	hpd->source = NULL;
}

static int nb_hpd_poll_gpio(struct nb_hpd *hpd, u32 timeout_us)
{
	int level, ret;

	ret = read_poll_timeout(gpiod_get_value_cansleep, level, level,
				NB_HPD_POLL_US, timeout_us, false, hpd->gpio);

	return level < 0 ? level : ret;
}

/**
 * nb_hpd_wait() - wait until the panel raises HPD
 * @hpd: a readable HPD
 * @vdd_on_at: when VDD rose
 * @timeout_us: the longest that the panel may take
 *
 * Return: 0; -ETIMEDOUT if HPD stayed low; or another negative error, which is
 * already logged.
 */
int nb_hpd_wait(struct nb_hpd *hpd, ktime_t vdd_on_at, u32 timeout_us)
{
	int ret;

	if (hpd->gpio)
		ret = nb_hpd_poll_gpio(hpd, timeout_us);
	else
		ret = hpd->source->wait_hpd_asserted(hpd->source, timeout_us);

	if (!ret)
		hpd->last_us = ktime_us_delta(ktime_get_boottime(), vdd_on_at);
	else if (ret != -ETIMEDOUT)
		dev_err(hpd->dev, "cannot read HPD: %pe\n", ERR_PTR(ret));

	return ret;
}
