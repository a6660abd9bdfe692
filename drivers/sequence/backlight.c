// SPDX-License-Identifier: GPL-2.0
/*
 * The backlight's outputs in the datasheets' order: VLED, PWM, enable, and the
 * reverse on the way down. An output that is not wired costs no wait.
 */

#include <linux/minmax.h>

#include "sequence.h"

/* A sink that cannot switch off over AUX may start at a level above 0, so it is no switch yet. */
static bool nb_aux_backlight_may_be_lit(const struct nb_outputs *hw)
{
	return hw->aux_backlight.aux && !hw->aux_backlight.info.aux_enable &&
	       nb_output_is_off(hw, NB_PWM);
}

static int nb_backlight_raise(struct nb_sequence *seq, enum nb_output_id id)
{
	u32 vled_ramp_us = seq->waits[NB_VLED_TO_PWM].ramp_us;
	struct nb_outputs *hw = &seq->hw;

	if (!nb_output_is_off(hw, id))
		return 0;

	/* Count from the nearest earlier output that is wired. */
	if (id == NB_BL_ENABLE && hw->out[NB_PWM].on)
		nb_wait(seq, NB_PWM_TO_ENABLE, hw->out[NB_PWM].edge);
	else if (hw->out[NB_VLED].on)
		nb_wait(seq, NB_VLED_TO_PWM, nb_supply_ramp_start(&hw->vled, vled_ramp_us));

	/* The last switch makes the light, which must not come before the picture. */
	if (nb_backlight_switches_off(hw) <= 1 + nb_aux_backlight_may_be_lit(hw))
		nb_wait(seq, NB_VIDEO_TO_LIGHT, seq->video_on_at);

	return nb_output_switch_on(hw, id);
}

static int nb_backlight_on(struct nb_sequence *seq)
{
	int ret;

	if (!nb_backlight_switches_off(&seq->hw))
		return 0;

	nb_wait(seq, NB_VIDEO_TO_BACKLIGHT, seq->video_on_at);

	ret = nb_backlight_raise(seq, NB_VLED);
	if (ret)
		return ret;

	ret = nb_backlight_raise(seq, NB_PWM);
	if (ret)
		return ret;

	/* DCR may be high only while the PWM runs. */
	if (seq->hw.out[NB_PWM].on) {
		ret = nb_output_switch_on(&seq->hw, NB_DCR);
		if (ret)
			return ret;
	}

	return nb_backlight_raise(seq, NB_BL_ENABLE);
}

/* When the later of the PWM and the enable line moved. */
static ktime_t nb_backlight_last_signal_edge(const struct nb_outputs *hw)
{
	return max(hw->out[NB_PWM].edge, hw->out[NB_BL_ENABLE].edge);
}

void nb_backlight_off(struct nb_sequence *seq)
{
	struct nb_outputs *hw = &seq->hw;

	nb_output_switch_off(hw, NB_BL_ENABLE);

	if (hw->out[NB_PWM].on)
		nb_wait(seq, NB_ENABLE_OFF_TO_PWM_OFF, hw->out[NB_BL_ENABLE].edge);
	nb_output_switch_off(hw, NB_DCR);
	nb_output_switch_off(hw, NB_PWM);

	if (hw->out[NB_VLED].on)
		nb_wait(seq, NB_PWM_OFF_TO_VLED_OFF, nb_backlight_last_signal_edge(hw));
	nb_output_switch_off(hw, NB_VLED);
}

/* When the first output fell, which ended the light. VLED ends it only once it is down. */
static ktime_t nb_backlight_dark_at(const struct nb_sequence *seq)
{
	const struct nb_outputs *hw = &seq->hw;

	if (nb_output_is_off(hw, NB_BL_ENABLE))
		return hw->out[NB_BL_ENABLE].edge;
	if (nb_output_is_off(hw, NB_PWM))
		return hw->out[NB_PWM].edge;
	if (nb_supply_is_up(&hw->vled) || !hw->out[NB_VLED].edge)
		return nb_backlight_last_signal_edge(hw);

	return ktime_add_us(hw->out[NB_VLED].edge, seq->waits[NB_VLED_OFF_TO_VIDEO_OFF].ramp_us);
}

/* Also sleeps until video may stop. */
void nb_backlight_off_and_wait(struct nb_sequence *seq)
{
	u32 after_vled_us = seq->desc->delay.disable.vled_off_to_video_off_ms * USEC_PER_MSEC;
	struct nb_outputs *hw = &seq->hw;

	nb_backlight_off(seq);

	/* A rail that has no switch, or stays up for another consumer, has no fall to wait for. */
	if (!hw->out[NB_VLED].wired || nb_supply_is_up(&hw->vled))
		nb_sleep_until(seq, nb_backlight_last_signal_edge(hw), after_vled_us,
			       "the backlight's last pin to video off");
	else if (after_vled_us)
		nb_wait(seq, NB_VLED_OFF_TO_VIDEO_OFF, hw->out[NB_VLED].edge);

	nb_wait(seq, NB_DARK_TO_VIDEO_OFF, nb_backlight_dark_at(seq));
}

/* Switches it on or off, as the state and the brightness ask. After a failure it is off. */
int nb_backlight_update(struct nb_sequence *seq)
{
	bool has_video = seq->state == NB_VIDEO || seq->state == NB_SPLASH;
	int ret;

	lockdep_assert_held(&seq->lock);

	if (!has_video || !seq->hw.brightness || seq->suspended) {
		nb_backlight_off(seq);
		return 0;
	}

	ret = nb_backlight_on(seq);
	if (ret)
		nb_backlight_off(seq);
	else if (seq->state == NB_VIDEO)
		seq->was_lit = true;

	return ret;
}
