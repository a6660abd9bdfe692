// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the outputs back, taking them over with no edge, and choosing the state
 * that they show. The driver does that at probe, and again after each sleep, in
 * which a controller may lose its registers, or another kernel may have run.
 */

#include <linux/backlight.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/string_helpers.h>

#include "sequence.h"

static bool nb_is_driven_on(const struct nb_outputs *hw, enum nb_output_id id)
{
	return hw->out[id].on && !hw->out[id].floated;
}

/* A rail that stayed up through a sleep for another consumer is not the driver's to take. */
static bool nb_read_back_supply(const struct nb_output *out, struct nb_supply *supply,
				enum nb_handover handover)
{
	bool up_for_others = handover != NB_AFTER_BOOT && nb_supply_is_up(supply) && !out->on;

	if (handover != NB_AFTER_BOOT)
		nb_supply_read_back(supply, handover == NB_AFTER_HIBERNATION);

	return nb_supply_is_up(supply) && !up_for_others;
}

static bool nb_read_back_pwm(struct nb_outputs *hw, enum nb_handover handover)
{
	bool readable = hw->pwm.readable;

	if (hw->external)
		return backlight_get_brightness(hw->external) > 0;
	/* The sink may be unpowered, so it cannot be asked. */
	if (hw->aux_backlight.aux)
		return hw->aux_backlight.enabled;

	if (handover != NB_AFTER_BOOT)
		readable = nb_pwm_read_back(&hw->pwm);

	/* Firmware may have started it. Taking it for on gets it stopped in the right order. */
	if (!readable) {
		hw->out[NB_PWM].floated = handover != NB_AFTER_BOOT;
		return handover != NB_AFTER_SLEEP;
	}

	hw->out[NB_PWM].floated = nb_pwm_idles_on(&hw->pwm);

	return nb_pwm_idles_on(&hw->pwm) || nb_pwm_brightness(&hw->pwm);
}

static bool nb_read_back_gpio(struct nb_outputs *hw, enum nb_output_id id,
			      enum nb_handover handover)
{
	struct nb_output *out = &hw->out[id];
	bool is_input = gpiod_get_direction(out->line.gpio) == GPIO_LINE_DIRECTION_IN;
	int on = gpiod_get_value_cansleep(out->line.gpio);

	/* Some GPIO expanders can only be written. */
	if (on < 0 && handover == NB_AFTER_BOOT)
		dev_err(hw->dev, "cannot read %s: %pe\n", nb_output_name(hw, id), ERR_PTR(on));
	if (on < 0)
		return out->on;

	out->floated = on && is_input;

	/* Some controllers read every output as low, so one that we left on counts as on. */
	if (handover == NB_AFTER_SLEEP && out->on && !is_input)
		return true;

	return on;
}

static bool nb_read_back(struct nb_outputs *hw, enum nb_output_id id, enum nb_handover handover)
{
	switch (id) {
	case NB_VDD:
		return nb_read_back_supply(&hw->out[id], &hw->vdd, handover);
	case NB_VLED:
		return nb_read_back_supply(&hw->out[id], &hw->vled, handover);
	case NB_PWM:
		return nb_read_back_pwm(hw, handover);
	default:
		return nb_read_back_gpio(hw, id, handover);
	}
}

/* Writing the level back takes the regulator's count, or makes the line an output. */
static int nb_claim(struct nb_outputs *hw, enum nb_output_id id, bool on, enum nb_handover handover)
{
	struct nb_gpio *line = &hw->out[id].line;
	int ret;

	/* A running PWM is left alone, as the nearest of our duties would change its brightness. */
	if (id == NB_PWM && on)
		return 0;
	if (!line->gpio)
		return nb_output_write_and_log(hw, id, on);

	ret = nb_gpio_claim(line, on, handover != NB_AFTER_BOOT);
	if (ret)
		dev_err(hw->dev, "cannot make %s an output: %pe\n", nb_output_name(hw, id),
			ERR_PTR(ret));

	return ret;
}

static int nb_take_over_output(struct nb_outputs *hw, enum nb_output_id id,
			       enum nb_handover handover)
{
	struct nb_output *out = &hw->out[id];
	bool on;
	int ret;

	/* Its provider answers from memory, so its level is known only once it is switched. */
	if (out->unsure && handover == NB_AFTER_SLEEP)
		return 0;
	out->unsure = false;

	on = nb_read_back(hw, id, handover);
	dev_dbg(hw->dev, "%s found %s%s\n", nb_output_name(hw, id), str_on_off(on),
		out->floated ? ", but not driven" : "");
	ret = nb_claim(hw, id, on, handover);
	if (ret && (handover == NB_AFTER_BOOT || id < NB_PWM))
		return ret;

	/* A backlight signal that could not be written may be up. As "on", it gets another try. */
	if (ret)
		on = true;

	if (handover != NB_AFTER_BOOT && on != out->on)
		out->edge = ktime_get();
	out->on = on;

	return ret;
}

static void nb_mark_unsure(struct nb_outputs *hw, enum nb_output_id id)
{
	dev_dbg(hw->dev, "%s may be on, whatever its provider says\n", nb_output_name(hw, id));
	hw->out[id].on = true;
	hw->out[id].unsure = true;
}

/*
 * Regulators and external backlights answer from memory, so after a hibernation
 * they tell the level that they had before it. To be sure that one is off, the
 * driver must switch it on first. For VDD that is a legal power-up. For the
 * backlight it could be a flash, so there the driver wants a sign: an output that
 * can be read, and shows that the panel was left on.
 */
static void nb_doubt_providers(struct nb_outputs *hw, bool held_vdd)
{
	bool vdd_rose = !held_vdd && hw->out[NB_VDD].on;
	bool left_on = vdd_rose || nb_is_driven_on(hw, NB_ENABLE) || nb_is_driven_on(hw, NB_PWM) ||
		       nb_is_driven_on(hw, NB_BL_ENABLE);

	if (held_vdd && hw->out[NB_VDD].on && !hw->vdd.constant)
		nb_mark_unsure(hw, NB_VDD);
	else if (hw->vdd.on_at_boot && !nb_supply_is_up(&hw->vdd) &&
		 !nb_output_is_off(hw, NB_ENABLE))
		nb_mark_unsure(hw, NB_VDD);

	if (left_on && hw->external)
		nb_mark_unsure(hw, NB_PWM);
	if (left_on && hw->vled.on_at_boot && nb_output_is_off(hw, NB_VLED))
		nb_mark_unsure(hw, NB_VLED);
}

/*
 * A regulator without regulator-boot-on cuts VDD as it probes. An output that is
 * still driven on shows that the firmware had the panel powered until then.
 */
static bool nb_firmware_used_panel(const struct nb_outputs *hw)
{
	bool pwm_is_assumed = hw->pwm.device && !hw->pwm.readable;
	enum nb_output_id id;

	for (id = NB_ENABLE; id < NB_OUTPUT_COUNT; id++)
		if (nb_is_driven_on(hw, id) && !(id == NB_PWM && pwm_is_assumed))
			return true;

	return false;
}

/* After an error it goes on with the other outputs, so that they can be switched off in order. */
static int nb_take_over_outputs(struct nb_sequence *seq)
{
	enum nb_handover handover = seq->handover;
	struct nb_outputs *hw = &seq->hw;
	bool held_vdd = hw->vdd.held;
	enum nb_output_id id;
	int ret = 0;

	if (handover == NB_AFTER_BOOT)
		seq->probed_at = ktime_get();
	else
		seq->resumed_at = ktime_get();

	/* The enable line may cut VDD, so its last edge is as uncertain as the rail's. */
	if (handover == NB_AFTER_HIBERNATION)
		hw->out[NB_ENABLE].edge = seq->resumed_at;
	else if (handover == NB_AFTER_BOOT)
		hw->out[NB_ENABLE].edge = nb_supply_edge(&hw->vdd);

	for (id = 0; id < NB_OUTPUT_COUNT; id++)
		if (hw->out[id].wired)
			ret = nb_take_over_output(hw, id, handover) ?: ret;

	if (handover == NB_AFTER_BOOT && seq->desc->off_at_boot && !nb_firmware_used_panel(hw)) {
		dev_dbg(seq->dev, "off-at-boot: the off time counts from the kernel's start\n");
		nb_supply_assume_off_since_boot(&hw->vdd);
		hw->out[NB_ENABLE].edge = 0;
	}

	if (handover == NB_AFTER_HIBERNATION)
		nb_doubt_providers(hw, held_vdd);

	return ret;
}

/* Returns 0 if the firmware shows no splash, or if its brightness cannot be read. */
static u32 nb_splash_brightness(const struct nb_outputs *hw)
{
	/* A pull-up lights the panel with or without a picture, but a running PWM means one. */
	if (!nb_backlight_is_on(hw) ||
	    (hw->out[NB_BL_ENABLE].floated && !nb_is_driven_on(hw, NB_PWM)))
		return 0;

	return hw->pwm.device ? nb_pwm_brightness(&hw->pwm) : 1;
}

/* The driver cannot see video, and cutting VDD under it would be the worse mistake. */
static bool nb_firmware_may_send_video(const struct nb_sequence *seq)
{
	const struct nb_outputs *hw = &seq->hw;

	/* The kernel that loaded the image may have darkened the panel, and left video running. */
	if (seq->handover == NB_AFTER_HIBERNATION)
		return true;
	if (seq->state == NB_SPLASH || seq->state == NB_INHERITED)
		return true;

	/* Firmware starts video before the backlight. */
	if (nb_is_driven_on(hw, NB_PWM) || nb_is_driven_on(hw, NB_BL_ENABLE))
		return true;

	/* At boot, it may also have left the backlight to a pull-up, or have no switch for it. */
	return seq->handover == NB_AFTER_BOOT &&
	       (hw->out[NB_BL_ENABLE].on || !nb_backlight_switches(hw));
}

/* The display driver has not unprepared the panel, so it will not prepare it again either. */
static void nb_keep_prepared(struct nb_sequence *seq, bool powered)
{
	if (!powered || seq->handover == NB_AFTER_HIBERNATION) {
		nb_power_set_ready(seq, false);
		if (nb_power_up(seq))
			nb_state_enter(seq, NB_OFF);
		/* The wait for the backlight starts anew; see nb_sequence_resume(). */
		seq->video_on_at = 0;
	}

	/* No video outlives a hibernation, so the backlight waits for the next enable. */
	if (seq->state == NB_VIDEO && seq->handover == NB_AFTER_HIBERNATION) {
		nb_state_enter(seq, NB_BLANKED);
		seq->video_off_at = ktime_get();
	}
}

static void nb_choose_state(struct nb_sequence *seq)
{
	struct nb_outputs *hw = &seq->hw;
	bool booted = seq->handover == NB_AFTER_BOOT;
	bool powered = (nb_supply_is_up(&hw->vdd) || hw->out[NB_VDD].unsure) &&
		       !nb_output_is_off(hw, NB_ENABLE) && !(booted && seq->desc->off_at_boot);
	bool may_have_video = powered && nb_firmware_may_send_video(seq);
	/* Only a boot has a splash to keep. After a sleep, the display driver says what to show. */
	u32 splash_brightness = booted && powered ? nb_splash_brightness(hw) : 0;

	if (splash_brightness) {
		hw->brightness = splash_brightness;
		nb_state_enter(seq, NB_SPLASH);
		nb_power_set_ready(seq, true);
		return;
	}

	nb_backlight_off(seq);

	if (seq->state == NB_PREPARED || seq->state == NB_VIDEO || seq->state == NB_BLANKED) {
		nb_keep_prepared(seq, powered);
		return;
	}

	/*
	 * The next power-up waits for the panel anew. If the panel stayed powered, AUX
	 * stays as it is, for the sources that read the DPCD before they call prepare.
	 */
	seq->ready = false;
	if (!may_have_video || seq->handover != NB_AFTER_SLEEP)
		nb_power_update_aux(seq);

	if (may_have_video)
		nb_state_enter(seq, NB_INHERITED);
	else if (hw->out[NB_VDD].on || hw->out[NB_ENABLE].on)
		/* Only an eDP panel may stay powered without video. */
		nb_state_idle(seq, nb_is_edp(seq->desc) ? NB_IDLE_MS : 0);
	else
		nb_state_enter(seq, NB_OFF);
}

/**
 * nb_sequence_take_over() - keep the firmware's splash, or reach a known state by legal steps
 * @seq: the sequence; nothing is done unless a handover is due
 *
 * Return: 0, or a negative error, which is already logged. Some outputs may be on
 * either way, so probe must first arrange for nb_sequence_remove().
 */
int nb_sequence_take_over(struct nb_sequence *seq)
{
	int ret = 0;

	if (!nb_sequence_lock(seq))
		return -ENODEV;

	if (seq->handover != NB_NO_HANDOVER) {
		ret = nb_take_over_outputs(seq);
		/* A probe ends at an error. A resume goes on with the outputs that work. */
		if (!ret || seq->handover != NB_AFTER_BOOT)
			nb_choose_state(seq);
		seq->handover = NB_NO_HANDOVER;
	}

	mutex_unlock(&seq->lock);

	return ret;
}
