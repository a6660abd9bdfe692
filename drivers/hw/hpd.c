// SPDX-License-Identifier: GPL-2.0
/* Waiting for an eDP panel's HPD, on a GPIO or through its source. */

#include <linux/gpio/consumer.h>
#include <linux/iopoll.h>
#include <linux/property.h>

#include <drm/display/drm_dp_helper.h>

#include "hw.h"

/* Polled, as HPD often comes through a bridge's GPIO, which has no interrupt. */
#define NB_HPD_POLL_US		200
/* The shortest wait to ask of a source: 0 would mean for ever. */
#define NB_HPD_MIN_WAIT_US	1
/* A source that returns sooner than this has not waited for anything. */
#define NB_HPD_AT_ONCE_US	1000

/* @aux is NULL on the platform bus. */
int nb_hpd_get(struct nb_hpd *hpd, struct device *dev, struct drm_dp_aux *aux)
{
	hpd->gpio = devm_gpiod_get_optional(dev, "hpd", GPIOD_IN);
	if (IS_ERR(hpd->gpio))
		return dev_err_probe(dev, PTR_ERR(hpd->gpio), "cannot get hpd-gpios\n");

	if (!hpd->gpio && aux && aux->wait_hpd_asserted && !device_property_present(dev, "no-hpd"))
		hpd->source = aux;

	return 0;
}

static int nb_hpd_poll_gpio(struct nb_hpd *hpd, u32 timeout_us, bool *was_low)
{
	int level, ret = 0;

	level = gpiod_get_value_cansleep(hpd->gpio);
	*was_low = !level;
	if (*was_low)
		ret = read_poll_timeout(gpiod_get_value_cansleep, level, level,
					NB_HPD_POLL_US, timeout_us, true, hpd->gpio);

	if (level < 0)
		return level;

	return ret ? -ENOLINK : 0;
}

/* Some sources (mtk_dp) read the DPCD as soon as they see HPD, if @open_aux lets them. */
static int nb_hpd_call_source(struct nb_hpd *hpd, u32 timeout_us, bool open_aux)
{
	struct drm_dp_aux *source = hpd->source;
	int ret;

	nb_aux_set_powered(source, open_aux);
	ret = source->wait_hpd_asserted(source, timeout_us);
	nb_aux_set_powered(source, false);

	/* The source saw HPD, and then failed to read the DPCD over the closed channel. */
	if (ret == -EBUSY && !open_aux) {
		hpd->source_always_reads = hpd->source_has_read;
		return 0;
	}

	return ret == -ETIMEDOUT ? -ENOLINK : ret;
}

/*
 * Some sources report HPD without looking: at once (analogix with force-hpd),
 * after waking up (ANX7625 with an interrupt), or after sleeping the whole time
 * (SN65DSI86). Only a timeout shows that a source looks, so the driver first asks
 * with a time limit that is too short for the panel. It stops doing so after the
 * first timeout, because some sources log every one.
 */
static int nb_hpd_ask_source(struct nb_hpd *hpd, bool vdd_rose, u32 timeout_us, bool *was_low)
{
	ktime_t start;
	int ret;

	*was_low = false;

	if (!hpd->source_saw_low) {
		/* So soon after VDD, a high HPD does not mean that AUX may be used. */
		ret = nb_hpd_call_source(hpd, NB_HPD_MIN_WAIT_US, !vdd_rose);
		if (ret != -ENOLINK)
			return ret;

		hpd->source_saw_low = true;
		*was_low = true;
	}

	/* An open channel lets in a reader of /dev/drm_dp_aux too, so open it only if needed. */
	start = ktime_get();
	ret = nb_hpd_call_source(hpd, timeout_us,
				 !hpd->source_has_read || hpd->source_always_reads);
	hpd->source_has_read |= !ret;
	if (ktime_us_delta(ktime_get(), start) > NB_HPD_AT_ONCE_US)
		*was_low = true;

	return ret;
}

/**
 * nb_hpd_wait() - wait until HPD is high
 * @hpd: a readable HPD
 * @dev: the panel, for messages
 * @vdd_on_at: when VDD rose
 * @vdd_rose: that was seen, and not just assumed at probe
 * @timeout_us: the longest that the panel may take
 * @was_low: set if HPD was low at first, so that it was seen to rise
 *
 * Return: 0; -ENOLINK if HPD stayed low, since -ETIMEDOUT may come from any
 * provider's bus; or another negative error, which is already logged.
 */
int nb_hpd_wait(struct nb_hpd *hpd, struct device *dev, ktime_t vdd_on_at, bool vdd_rose,
		u32 timeout_us, bool *was_low)
{
	int ret;

	if (hpd->gpio)
		ret = nb_hpd_poll_gpio(hpd, timeout_us, was_low);
	else
		ret = nb_hpd_ask_source(hpd, vdd_rose, timeout_us, was_low);

	if (!ret)
		hpd->last_us = ktime_us_delta(ktime_get(), vdd_on_at);
	else if (ret != -ENOLINK)
		dev_err(dev, "cannot read HPD: %pe\n", ERR_PTR(ret));

	return ret;
}
