// SPDX-License-Identifier: GPL-2.0
/*
 * From the pins as they are to a state of the state machine. The driver needs
 * that at probe, and again after each sleep, in which the pins may have lost
 * their settings, or the firmware or another kernel may have moved them.
 */

#include "sequence.h"

static bool nb_panel_may_be_powered(const struct nb_pins *pins)
{
	return (nb_supply_is_up(&pins->vdd) || nb_pin_is_unsure(pins, NB_PIN_VDD)) &&
	       !nb_pin_is_off(pins, NB_PIN_ENABLE);
}

/* A pull-up lights the panel whether or not there is a picture; a running PWM means one. */
static bool nb_firmware_lit_panel(const struct nb_pins *pins)
{
	return nb_pins_are_lit(pins) &&
	       (!nb_pin_floated(pins, NB_PIN_LIGHT_ENABLE) ||
		nb_pin_is_driven_on(pins, NB_PIN_PWM));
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

	/* Firmware starts video before the light. */
	if (nb_pin_is_driven_on(pins, NB_PIN_PWM) || nb_pin_is_driven_on(pins, NB_PIN_LIGHT_ENABLE))
		return true;

	/* At boot, it may also have left the light to a pull-up, or have no switch for it. */
	return seq->handover == NB_AFTER_BOOT &&
	       (nb_pin_is_on(pins, NB_PIN_LIGHT_ENABLE) || !nb_pins_can_switch_light(pins));
}

static bool nb_display_holds_panel(const struct nb_sequence *seq)
{
	return seq->state == NB_PREPARED || seq->state == NB_VIDEO || seq->state == NB_BLANKED;
}

/* The display driver has not unprepared the panel, so it will not prepare it again either. */
static void nb_keep_prepared(struct nb_sequence *seq, bool powered)
{
	if (!powered || seq->handover == NB_AFTER_HIBERNATION) {
		nb_power_set_ready(&seq->power, false);
		if (nb_power_up(&seq->power))
			nb_sequence_enter(seq, NB_OFF);
		/* The wait for light starts anew; see nb_resume(). */
		seq->video_on_at = 0;
	}

	/* No video outlives a hibernation, so the light waits for the next enable. */
	if (seq->state == NB_VIDEO && seq->handover == NB_AFTER_HIBERNATION) {
		nb_sequence_enter(seq, NB_BLANKED);
		seq->video_off_at = ktime_get();
	}
}

static void nb_choose_state(struct nb_sequence *seq)
{
	struct nb_pins *pins = &seq->pins;
	bool booted = seq->handover == NB_AFTER_BOOT;
	bool powered = nb_panel_may_be_powered(pins) && !(booted && seq->desc->off_at_boot);
	bool may_have_video = powered && nb_firmware_may_send_video(seq);

	/* Only a boot has a splash to keep. After a sleep, the display driver says what to show. */
	if (booted && powered && nb_firmware_lit_panel(pins) && nb_pins_adopt_level(pins)) {
		nb_sequence_enter(seq, NB_SPLASH);
		nb_power_set_ready(&seq->power, true);
		return;
	}

	nb_light_down(pins, seq->delays);

	if (nb_display_holds_panel(seq)) {
		nb_keep_prepared(seq, powered);
		return;
	}

	nb_power_start_over(&seq->power, may_have_video && seq->handover == NB_AFTER_SLEEP);

	if (may_have_video)
		nb_sequence_enter(seq, NB_INHERITED);
	else if (nb_pin_is_on(pins, NB_PIN_VDD) || nb_pin_is_on(pins, NB_PIN_ENABLE))
		/* Only an eDP panel may stay powered without video. */
		nb_sequence_idle(seq, nb_is_edp(seq->desc->model) ? NB_LINGER_MS : 0);
	else
		nb_sequence_enter(seq, NB_OFF);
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
