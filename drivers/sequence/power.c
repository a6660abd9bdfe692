// SPDX-License-Identifier: GPL-2.0
/* VDD: from off to ready for video, and back. */

#include <linux/device.h>
#include <linux/minmax.h>

#include <drm/display/drm_dp_helper.h>

#include "sequence.h"

/* Some eDP panels now and then fail to start, and do at the next power-up. */
#define NB_HPD_TRIES		3
/* Time for a source to accept an HPD that is high. The SN65DSI86 sleeps all of it. */
#define NB_HPD_DEBOUNCE_US	5000

/* @aux is NULL on the platform bus. */
int nb_power_init(struct nb_power *power, struct device *dev, const struct nb_description *desc,
		  struct nb_pins *pins, struct nb_delay *delays, struct drm_dp_aux *aux)
{
	u32 timeout_us = desc->model->intervals->prepare.hpd_timeout_ms * USEC_PER_MSEC;
	struct nb_delay *longest = &delays[NB_VDD_TO_VIDEO];

	if (desc->hpd_absent_ms)
		longest->min_us = longest->ramp_us + desc->hpd_absent_ms * USEC_PER_MSEC;
	power->hpd_timeout_us = max(longest->min_us, timeout_us);
	power->hpd_unreliable = (struct nb_delay){
		.dev = dev,
		.name = "hpd-reliable-delay-ms",
		.min_us = desc->hpd_reliable_ms * USEC_PER_MSEC,
	};

	power->dev = dev;
	power->pins = pins;
	power->delays = delays;
	power->aux = aux;

	return nb_hpd_get(&power->hpd, dev, aux);
}

/* The source and HPD's GPIO are about to go. */
void nb_power_forget(struct nb_power *power)
{
	nb_hpd_forget(&power->hpd);
	power->aux = NULL;
}

void nb_power_set_ready(struct nb_power *power, bool ready)
{
	power->ready = ready;
	nb_aux_set_powered(power->aux, ready);
}

/* The system is about to sleep, and no more pins will move before it does. */
void nb_power_note_sleep(struct nb_power *power)
{
	nb_sleep_begin(&power->sleep);
}

/* Sleep until VDD may rise. */
void nb_power_wait_off_time(struct nb_power *power)
{
	struct nb_delay *off_time = &power->delays[NB_VDD_OFF_TIME];
	struct nb_pins *pins = power->pins;
	ktime_t edge;

	/* The enable line may cut VDD, whatever the rail does. */
	if (nb_pin_is_off(pins, NB_PIN_ENABLE)) {
		edge = nb_pin_edge(pins, NB_PIN_ENABLE);
		nb_delay_wait(off_time, nb_sleep_backdate(&power->sleep, edge));
	}

	/* Another consumer may cycle the rail while we sleep. */
	do {
		if (nb_supply_is_up(&pins->vdd))
			return;
		edge = nb_supply_edge(&pins->vdd);
		nb_delay_wait(off_time, nb_sleep_backdate(&power->sleep, edge));
	} while (edge != nb_supply_edge(&pins->vdd));
}

/*
 * Tegra's SOR holds VDD itself, and reads the DPCD before it prepares the panel.
 * So AUX stays open while a rail that we have released still powers the panel.
 */
void nb_power_update_aux(struct nb_power *power)
{
	struct nb_pins *pins = power->pins;
	bool powered_by_others = nb_supply_is_up(&pins->vdd) && !nb_pin_is_on(pins, NB_PIN_VDD) &&
				 !nb_pin_is_off(pins, NB_PIN_ENABLE);

	nb_aux_set_powered(power->aux, power->ready || powered_by_others);
}

/*
 * The next power-up waits for the panel anew. If it @stayed_powered, AUX stays
 * as it is, for the sources that read the DPCD before they prepare the panel.
 */
void nb_power_start_over(struct nb_power *power, bool stayed_powered)
{
	power->ready = false;
	if (!stayed_powered)
		nb_power_update_aux(power);
}

/*
 * A regulator that takes its rail for off must be switched on before it can be
 * switched off. The rail may indeed be off, so that must be a legal power-up.
 */
static void nb_power_make_vdd_sure(struct nb_power *power)
{
	nb_power_wait_off_time(power);
	if (!nb_pin_switch_on(power->pins, NB_PIN_VDD))
		nb_delay_wait_ramp(&power->delays[NB_VDD_TO_VIDEO],
				   nb_supply_edge(&power->pins->vdd));
}

void nb_power_down(struct nb_power *power)
{
	if (nb_pin_is_unsure(power->pins, NB_PIN_VDD))
		nb_power_make_vdd_sure(power);

	nb_power_set_ready(power, false);
	nb_pin_switch_off(power->pins, NB_PIN_ENABLE);
	nb_pin_switch_off(power->pins, NB_PIN_VDD);
	nb_power_update_aux(power);
}

/* Waits for the off time, and for nothing after it. */
int nb_power_switch_on(struct nb_power *power)
{
	u32 rise_us = power->delays[NB_VDD_TO_VIDEO].ramp_us;
	struct nb_pins *pins = power->pins;
	ktime_t enabled_at;
	int ret;

	nb_power_wait_off_time(power);

	ret = nb_pin_switch_on(pins, NB_PIN_VDD);
	if (!ret)
		ret = nb_pin_switch_on(pins, NB_PIN_ENABLE);
	if (ret) {
		nb_power_down(power);
		return ret;
	}

	/* Even an always-on rail may have been off while the system slept. */
	enabled_at = nb_pin_edge(pins, NB_PIN_ENABLE);
	power->switched_at = max3(nb_supply_switched_on_at(&pins->vdd), enabled_at, pins->woke_at);
	power->on_at = max3(nb_supply_ramp_start(&pins->vdd, rise_us), enabled_at, pins->woke_at);
	power->rose = max(nb_supply_edge(&pins->vdd), enabled_at) > pins->probed_at;

	return 0;
}

static int nb_power_wait_hpd(struct nb_power *power)
{
	struct nb_delay *longest = &power->delays[NB_VDD_TO_VIDEO];
	bool was_low;
	int ret;

	/* HPD may follow VDD up, until the panel's logic starts and pulls it low. */
	if (power->rose)
		nb_delay_wait_ramp(longest, power->on_at);

	ret = nb_hpd_wait(&power->hpd, power->on_at, power->rose, power->hpd_timeout_us, &was_low);
	dev_dbg(power->dev, "HPD %s\n", ret ? "stayed low" : was_low ? "rose" : "was high at once");
	if (ret)
		return ret;

	/*
	 * An HPD that was never low may be forced, or pulled up, and proves
	 * nothing, unless the tree says from when on its GPIO is reliable.
	 */
	if (power->rose && !was_low && !(power->hpd_unreliable.min_us && power->hpd.gpio))
		nb_delay_wait(longest, power->on_at);

	return 0;
}

static int nb_power_up_once(struct nb_power *power)
{
	int ret;

	nb_aux_set_powered(power->aux, false);

	ret = nb_power_switch_on(power);
	if (ret)
		return ret;

	nb_delay_wait(&power->hpd_unreliable, power->on_at);

	if (nb_hpd_is_readable(&power->hpd)) {
		ret = nb_power_wait_hpd(power);
		if (ret) {
			nb_power_down(power);
			return ret;
		}
	} else {
		nb_delay_wait(&power->delays[NB_VDD_TO_VIDEO], power->on_at);
	}

	power->hpd_failure_logged = false;
	nb_power_set_ready(power, true);

	return 0;
}

/**
 * nb_power_up() - ready the panel for video and AUX
 * @power: the panel's power
 *
 * Return: 0; or, with VDD released, a negative error, which is already logged.
 */
int nb_power_up(struct nb_power *power)
{
	int tries, ret;

	if (power->ready)
		return 0;

	/* A regulator that takes its rail for on would not raise it, though it may be down. */
	if (nb_pin_is_unsure(power->pins, NB_PIN_VDD) && nb_supply_is_up(&power->pins->vdd))
		nb_power_down(power);

	for (tries = 0; tries < NB_HPD_TRIES; tries++) {
		ret = nb_power_up_once(power);
		if (ret != -ENOLINK)
			return ret;
	}

	if (!power->hpd_failure_logged)
		dev_err(power->dev, "HPD stayed low through %d power-ups\n", NB_HPD_TRIES);
	power->hpd_failure_logged = true;

	return -ETIMEDOUT;
}

/*
 * Let the source see the ready panel's HPD, however the driver learnt of it:
 * mtk_dp reads the link's rate and lanes in this call and in no other. The
 * result is of no use, as HPD need not be wired to the source.
 */
void nb_power_tell_source(struct nb_power *power)
{
	if (power->aux && power->aux->wait_hpd_asserted)
		power->aux->wait_hpd_asserted(power->aux, NB_HPD_DEBOUNCE_US);
}
