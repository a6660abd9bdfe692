// SPDX-License-Identifier: GPL-2.0
/* VDD: from off to ready for video, and back. */

#include <linux/gpio/consumer.h>
#include <linux/iopoll.h>

#include <drm/display/drm_dp_helper.h>

#include "panel.h"

/* Polled, as HPD often comes through a bridge's GPIO, which has no interrupt. */
#define NB_HPD_POLL_US	500

void nb_power_wait_off_time(struct nb_panel *nb)
{
	struct nb_delay *off_time = &nb->delays[NB_VDD_OFF_TIME];
	ktime_t edge;

	/* The enable line may cut VDD, whatever the rail does. */
	if (nb->wired & ~nb->on & BIT(NB_PIN_ENABLE))
		nb_delay_wait(off_time, nb->edges[NB_PIN_ENABLE]);

	/* Another consumer may cycle the rail while we sleep. */
	do {
		if (nb_rail_is_up(&nb->vdd))
			return;
		edge = nb_rail_edge(&nb->vdd);
		nb_delay_wait(off_time, edge);
	} while (edge != nb_rail_edge(&nb->vdd));
}

static int nb_wait_hpd(struct nb_panel *nb)
{
	u32 timeout_us = nb->delays[NB_VDD_TO_VIDEO].min_us;
	int hpd, ret;

	if (nb->hpd_gpio) {
		ret = read_poll_timeout(gpiod_get_value_cansleep, hpd, hpd,
					NB_HPD_POLL_US, timeout_us, false, nb->hpd_gpio);
		if (hpd < 0)
			ret = hpd;
	} else {
		/* Some sources (mtk_dp) read the DPCD in here, once they see HPD. */
		nb_aux_allow(nb, true);
		ret = nb->aux->wait_hpd_asserted(nb->aux, timeout_us);
	}

	if (ret == -ETIMEDOUT)
		return NB_HPD_STAYED_LOW;

	if (ret)
		nb_cannot_read(nb, ret, "HPD");
	else
		nb_delay_note(&nb->hpd, nb->vdd_on_at);

	return ret;
}

/**
 * nb_power_up() - make one try at readying the panel for video and AUX
 * @nb: the panel
 *
 * Return: 0; or, with VDD released, NB_HPD_STAYED_LOW or a negative error,
 * which is already logged.
 */
int nb_power_up(struct nb_panel *nb)
{
	int ret;

	if (nb->ready)
		return 0;

	nb_power_wait_off_time(nb);

	ret = nb_pin_on(nb, NB_PIN_VDD) ?: nb_pin_on(nb, NB_PIN_ENABLE);
	if (ret)
		goto err_power_down;

	/* Even an always-on rail may have been off while the system slept. */
	nb->vdd_on_at = max3(nb_rail_edge(&nb->vdd), nb->edges[NB_PIN_ENABLE],
			     nb->halted ? ktime_get_boottime() : nb->awake_at);

	if (nb->reads_hpd) {
		ret = nb_wait_hpd(nb);
		if (ret)
			goto err_power_down;
	} else {
		nb_delay_wait(&nb->delays[NB_VDD_TO_VIDEO], nb->vdd_on_at);
	}

	nb_aux_allow(nb, true);
	nb->ready = true;

	return 0;

err_power_down:
	nb_power_down(nb);
	return ret;
}

void nb_power_down(struct nb_panel *nb)
{
	nb->ready = false;
	nb_aux_allow(nb, false);
	nb_pin_off(nb, NB_PIN_ENABLE);
	nb_pin_off(nb, NB_PIN_VDD);
}
