// SPDX-License-Identifier: GPL-2.0
/*
 * The backlight's pins in the datasheets' order: VLED, PWM, enable, and the
 * reverse on the way down. A pin that is not wired costs no wait.
 */

#include "panel.h"

bool nb_is_lit(const struct nb_panel *nb)
{
	return (nb->wired & NB_LIGHT_PINS) && !(nb->wired & ~nb->on & NB_LIGHT_PINS);
}

static int nb_light_pin_on(struct nb_panel *nb, enum nb_pin pin)
{
	unsigned long still_off = nb->wired & ~nb->on & NB_LIGHT_PINS;

	if (!(still_off & BIT(pin)))
		return 0;

	if (pin == NB_PIN_LIGHT_ENABLE && (nb->on & BIT(NB_PIN_PWM)))
		nb_delay_wait(&nb->delays[NB_AFTER_PWM_ON], nb->edges[NB_PIN_PWM]);
	else if (nb->on & BIT(NB_PIN_VLED))
		nb_delay_wait(&nb->delays[NB_AFTER_VLED_ON], nb_rail_edge(&nb->vled));

	if (still_off == BIT(pin))
		nb_delay_wait(&nb->delays[NB_VIDEO_TO_LIGHT], nb->video_on_at);

	return nb_pin_on(nb, pin);
}

/* Video must be running. After a failure the light is down again. */
int nb_light_up(struct nb_panel *nb)
{
	int ret;

	if (!(nb->wired & ~nb->on & NB_LIGHT_PINS))
		return 0;

	nb_delay_wait(&nb->delays[NB_VIDEO_TO_BACKLIGHT], nb->video_on_at);

	ret = nb_light_pin_on(nb, NB_PIN_VLED);
	if (!ret)
		ret = nb_light_pin_on(nb, NB_PIN_PWM);
	if (!ret && (nb->on & BIT(NB_PIN_PWM)))
		ret = nb_pin_on(nb, NB_PIN_DCR);
	if (!ret)
		ret = nb_light_pin_on(nb, NB_PIN_LIGHT_ENABLE);
	if (ret)
		nb_light_down(nb);

	return ret;
}

static ktime_t nb_last_signal_edge(const struct nb_panel *nb)
{
	return max(nb->edges[NB_PIN_PWM], nb->edges[NB_PIN_LIGHT_ENABLE]);
}

void nb_light_down(struct nb_panel *nb)
{
	nb_pin_off(nb, NB_PIN_LIGHT_ENABLE);

	if (nb->on & BIT(NB_PIN_PWM))
		nb_delay_wait(&nb->delays[NB_BEFORE_PWM_OFF], nb->edges[NB_PIN_LIGHT_ENABLE]);
	nb_pin_off(nb, NB_PIN_DCR);
	nb_pin_off(nb, NB_PIN_PWM);

	if (nb->on & BIT(NB_PIN_VLED))
		nb_delay_wait(&nb->delays[NB_BEFORE_VLED_OFF], nb_last_signal_edge(nb));
	nb_pin_off(nb, NB_PIN_VLED);
}

/* Returns when video may stop. */
void nb_light_down_and_wait(struct nb_panel *nb)
{
	bool vled_ends_light = (nb->wired & NB_LIGHT_PINS) == BIT(NB_PIN_VLED);

	nb_light_down(nb);
	nb_delay_wait(&nb->delays[NB_DARK_TO_VIDEO_OFF], nb_last_signal_edge(nb));

	/* eDP asks only for darkness (T9), which need not await VLED's fall. */
	if (!nb_rail_is_up(&nb->vled) &&
	    (vled_ends_light || nb->delays[NB_DARK_TO_VIDEO_OFF].min_us))
		nb_delay_wait(&nb->delays[NB_VLED_OFF_TO_VIDEO_OFF], nb->edges[NB_PIN_VLED]);
}
