// SPDX-License-Identifier: GPL-2.0
/*
 * From the pins as they are to a state of the state machine. The driver needs
 * that at probe, and again after each sleep, in which the pins may have lost
 * their settings, or the firmware or another kernel may have moved them.
 */

#include "light.h"
#include "takeover.h"

static bool nb_panel_is_powered(const struct nb_pins *pins)
{
	return !nb_pin_is_off(pins, NB_PIN_VDD) && !nb_pin_is_off(pins, NB_PIN_ENABLE);
}

static bool nb_pwm_runs(const struct nb_pins *pins)
{
	return nb_pin_is_on(pins, NB_PIN_PWM) && !nb_pin_floated(pins, NB_PIN_PWM);
}

/* A pull-up lights the panel whether or not there is a picture; a running PWM means one. */
static bool nb_firmware_lit_panel(const struct nb_pins *pins)
{
	return nb_pins_are_lit(pins) &&
	       (!nb_pin_floated(pins, NB_PIN_LIGHT_ENABLE) || nb_pwm_runs(pins));
}

/* The driver cannot see video, and cutting VDD under it would be the worse mistake. */
static bool nb_firmware_may_send_video(const struct nb_sequence *seq)
{
	const struct nb_pins *pins = &seq->pins;

	/* The kernel that loaded the image may have put the light out, and left video running. */
	if (seq->handover == NB_AFTER_HIBERNATION)
		return true;
	if (seq->state == NB_SPLASH || seq->state == NB_INHERITED)
		return true;

	/* Firmware starts video before the light. A board with no switch for it gives no hint. */
	return nb_pwm_runs(pins) || nb_pin_is_on(pins, NB_PIN_LIGHT_ENABLE) ||
	       !nb_pins_can_switch_light(pins);
}

/* A display driver that has no suspend hook leaves the panel prepared through a sleep. */
static bool nb_display_kept_panel(const struct nb_sequence *seq)
{
	return seq->handover == NB_AFTER_SLEEP &&
	       (seq->state == NB_PREPARED || seq->state == NB_VIDEO || seq->state == NB_BLANKED);
}

static void nb_restore_power(struct nb_sequence *seq)
{
	nb_power_set_ready(&seq->power, false);
	if (nb_power_up(&seq->power))
		seq->state = NB_OFF;
}

static void nb_choose_state(struct nb_sequence *seq)
{
	struct nb_pins *pins = &seq->pins;
	bool booted = seq->handover == NB_AFTER_BOOT;
	bool powered = nb_panel_is_powered(pins) && !(booted && seq->desc->off_at_boot);
	bool may_have_video = powered && nb_firmware_may_send_video(seq);

	/* Only a boot has a splash to keep. After a sleep, the display driver says what to show. */
	if (booted && powered && nb_firmware_lit_panel(pins) && nb_pins_adopt_level(pins)) {
		seq->state = NB_SPLASH;
		nb_power_set_ready(&seq->power, true);
		return;
	}

	nb_light_down(pins, seq->delays);

	if (nb_display_kept_panel(seq)) {
		if (!powered)
			nb_restore_power(seq);
		return;
	}

	nb_power_set_ready(&seq->power, false);
	nb_power_update_aux(&seq->power);

	if (may_have_video)
		seq->state = NB_INHERITED;
	else if (nb_pin_is_on(pins, NB_PIN_VDD) || nb_pin_is_on(pins, NB_PIN_ENABLE))
		/* Only an eDP panel may stay powered without video. */
		nb_sequence_idle(seq, nb_is_edp(seq->desc->model) ? NB_LINGER_MS : 0);
	else
		seq->state = NB_OFF;
}

/**
 * nb_take_over() - keep the firmware's splash, or reach a known state by legal steps
 * @seq: the sequence; nothing is done unless a handover is due
 *
 * Return: 0, or a negative error, which is already logged. The pins that could
 * be adopted may be on either way, so probe must arrange for
 * nb_halt_for_removal() first.
 */
int nb_take_over(struct nb_sequence *seq)
{
	int ret = 0;

	mutex_lock(&seq->lock);

	if (seq->handover != NB_NO_HANDOVER) {
		ret = nb_pins_adopt(&seq->pins, seq->handover, seq->desc->off_at_boot);
		/* A probe ends at an error. A resume goes on with the pins that work. */
		if (!ret || seq->handover != NB_AFTER_BOOT)
			nb_choose_state(seq);
		seq->handover = NB_NO_HANDOVER;
	}

	mutex_unlock(&seq->lock);

	return ret;
}
