// SPDX-License-Identifier: GPL-2.0
/* From the pins as the firmware left them to a state of the state machine. */

#include "light.h"
#include "takeover.h"

static bool nb_firmware_powered_panel(const struct nb_sequence *seq)
{
	return !seq->desc->off_at_boot && !nb_pin_is_off(&seq->pins, NB_PIN_VDD) &&
	       !nb_pin_is_off(&seq->pins, NB_PIN_ENABLE);
}

/*
 * Video cannot be seen, but firmware starts it before the PWM and the
 * backlight's enable line. A board that wires none of the light's switches
 * gives no hint, and cutting VDD under video would be the worse mistake.
 */
static bool nb_firmware_may_send_video(const struct nb_pins *pins)
{
	return nb_pin_is_on(pins, NB_PIN_PWM) || nb_pin_is_on(pins, NB_PIN_LIGHT_ENABLE) ||
	       !nb_pins_can_switch_light(pins);
}

/* A pull-up lights the panel whether or not there is a picture; a running PWM means one. */
static bool nb_firmware_lit_panel(const struct nb_pins *pins)
{
	return nb_pins_are_lit(pins) &&
	       (!nb_pin_floated(pins, NB_PIN_LIGHT_ENABLE) || nb_pin_is_on(pins, NB_PIN_PWM));
}

static void nb_choose_first_state(struct nb_sequence *seq)
{
	struct nb_pins *pins = &seq->pins;
	bool powered = nb_firmware_powered_panel(seq);
	bool may_have_video = powered && nb_firmware_may_send_video(pins);

	if (powered && nb_firmware_lit_panel(pins) && nb_pins_adopt_level(pins)) {
		seq->state = NB_SPLASH;
		return;
	}

	nb_light_down(pins, seq->delays);

	if (may_have_video)
		seq->state = NB_INHERITED;
	else if (nb_pin_is_on(pins, NB_PIN_VDD) || nb_pin_is_on(pins, NB_PIN_ENABLE))
		/* Only an eDP panel may stay powered without video. */
		nb_sequence_idle(seq, nb_is_edp(seq->desc->model) ? NB_LINGER_MS : 0);
}

/**
 * nb_take_over() - keep the firmware's splash, or reach a known state by legal steps
 * @seq: a sequence that has not been used yet
 *
 * Return: 0, or a negative error, which is already logged. Pins may be on either
 * way, so the caller must arrange for nb_halt_for_removal().
 */
int nb_take_over(struct nb_sequence *seq)
{
	int ret;

	mutex_lock(&seq->lock);
	ret = nb_pins_adopt(&seq->pins, seq->desc->off_at_boot);
	if (!ret) {
		nb_choose_first_state(seq);
		nb_power_set_ready(&seq->power, seq->state == NB_SPLASH);
	}
	mutex_unlock(&seq->lock);

	return ret;
}
