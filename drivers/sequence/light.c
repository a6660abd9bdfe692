// SPDX-License-Identifier: GPL-2.0
/*
 * The backlight's pins in the datasheets' order: VLED, PWM, enable, and the
 * reverse on the way down. A pin that is not wired costs no wait.
 */

#include <linux/minmax.h>

#include "sequence.h"

static int nb_light_raise(struct nb_pins *pins, struct nb_delay *delays, enum nb_pin_id id,
			  ktime_t video_on_at)
{
	struct nb_delay *vled_to_pwm = &delays[NB_VLED_TO_PWM];

	if (!nb_pin_is_off(pins, id))
		return 0;

	/* Let the pin before this one settle. */
	if (id == NB_PIN_LIGHT_ENABLE && nb_pin_is_on(pins, NB_PIN_PWM))
		nb_delay_wait(&delays[NB_PWM_TO_ENABLE], nb_pin_edge(pins, NB_PIN_PWM));
	else if (nb_pin_is_on(pins, NB_PIN_VLED))
		nb_delay_wait(vled_to_pwm, nb_supply_ramp_start(&pins->vled, vled_to_pwm->ramp_us));

	/* The last switch makes the light, which must not come before the picture. */
	if (nb_pins_count_light_switches_off(pins) == 1)
		nb_delay_wait(&delays[NB_VIDEO_TO_LIGHT], video_on_at);

	return nb_pin_switch_on(pins, id);
}

/* Video must be running. After a failure the light is down again. */
int nb_light_up(struct nb_pins *pins, struct nb_delay *delays, ktime_t video_on_at)
{
	int ret;

	if (!nb_pins_count_light_switches_off(pins))
		return 0;

	nb_delay_wait(&delays[NB_VIDEO_TO_BACKLIGHT], video_on_at);

	ret = nb_light_raise(pins, delays, NB_PIN_VLED, video_on_at);
	if (ret)
		goto err_light_down;

	ret = nb_light_raise(pins, delays, NB_PIN_PWM, video_on_at);
	if (ret)
		goto err_light_down;

	/* DCR may be high only while the PWM runs. */
	if (nb_pin_is_on(pins, NB_PIN_PWM)) {
		ret = nb_pin_switch_on(pins, NB_PIN_DCR);
		if (ret)
			goto err_light_down;
	}

	ret = nb_light_raise(pins, delays, NB_PIN_LIGHT_ENABLE, video_on_at);
	if (ret)
		goto err_light_down;

	return 0;

err_light_down:
	nb_light_down(pins, delays);
	return ret;
}

/* When the later of the PWM and the enable line moved. */
static ktime_t nb_light_last_signal_edge(const struct nb_pins *pins)
{
	return max(nb_pin_edge(pins, NB_PIN_PWM), nb_pin_edge(pins, NB_PIN_LIGHT_ENABLE));
}

void nb_light_down(struct nb_pins *pins, struct nb_delay *delays)
{
	nb_pin_switch_off(pins, NB_PIN_LIGHT_ENABLE);

	if (nb_pin_is_on(pins, NB_PIN_PWM))
		nb_delay_wait(&delays[NB_ENABLE_OFF_TO_PWM_OFF],
			      nb_pin_edge(pins, NB_PIN_LIGHT_ENABLE));
	nb_pin_switch_off(pins, NB_PIN_DCR);
	nb_pin_switch_off(pins, NB_PIN_PWM);

	if (nb_pin_is_on(pins, NB_PIN_VLED))
		nb_delay_wait(&delays[NB_PWM_OFF_TO_VLED_OFF], nb_light_last_signal_edge(pins));
	nb_pin_switch_off(pins, NB_PIN_VLED);
}

static bool nb_light_has_only_vled(const struct nb_pins *pins)
{
	return nb_pin_is_wired(pins, NB_PIN_VLED) && nb_pins_count_light_switches(pins) == 1;
}

/* Put the light out, and sleep until video may stop. */
void nb_light_down_and_wait(struct nb_pins *pins, struct nb_delay *delays,
			    const struct nb_model *model)
{
	nb_light_down(pins, delays);
	nb_delay_wait(&delays[NB_DARK_TO_VIDEO_OFF], nb_light_last_signal_edge(pins));

	/* A rail that stays up for another consumer has no fall to wait for. */
	if (nb_supply_is_up(&pins->vled))
		return;

	if (model->intervals->disable.dark_needs_vled_down || nb_light_has_only_vled(pins))
		nb_delay_wait(&delays[NB_VLED_OFF_TO_VIDEO_OFF], nb_pin_edge(pins, NB_PIN_VLED));
}
