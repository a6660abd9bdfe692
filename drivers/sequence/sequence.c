// SPDX-License-Identifier: GPL-2.0
/*
 * The state machine.
 *
 * The driver cannot see video. It takes video to run from enable until disable
 * returns, and to be gone by unprepare. Calls may repeat or be left out, as
 * Linux 6.1's core filters none, so each entry works from any state.
 */

#include <linux/kernel.h>
#include <linux/ktime.h>

#include "sequence.h"

/* How long a source that has called enable before prepare is given to start video. */
#define NB_TRAINING_MS		100

/*
 * Our own backlight takes its lock and then the sequence's. The sequence takes
 * its lock and then an external backlight's. All backlights' locks are of one
 * class, so lockdep would see a cycle on a board with a panel of each kind.
 */
static struct lock_class_key nb_external_backlight_key;

const char *nb_state_name(enum nb_state state)
{
	static const char * const names[] = {
		[NB_OFF] = "off",
		[NB_IDLE] = "idle",
		[NB_INHERITED] = "inherited",
		[NB_SPLASH] = "splash",
		[NB_PREPARED] = "prepared",
		[NB_VIDEO] = "video",
		[NB_BLANKED] = "blanked",
	};

	return names[state];
}

void nb_sequence_enter(struct nb_sequence *seq, enum nb_state state)
{
	lockdep_assert_held(&seq->lock);

	dev_dbg(seq->pins.dev, "state %s\n", nb_state_name(state));
	seq->state = state;
}

static void nb_restart_work(struct delayed_work *work, unsigned int delay_ms)
{
	cancel_delayed_work(work);
	schedule_delayed_work(work, msecs_to_jiffies(delay_ms));
}

static bool nb_sequence_has_video(const struct nb_sequence *seq)
{
	return seq->state == NB_VIDEO || seq->state == NB_SPLASH;
}

static bool nb_sequence_needs_prepare(const struct nb_sequence *seq)
{
	return seq->state == NB_OFF || seq->state == NB_IDLE || seq->state == NB_INHERITED;
}

int nb_sequence_update_light(struct nb_sequence *seq)
{
	int ret;

	lockdep_assert_held(&seq->lock);

	if (!nb_sequence_has_video(seq) || !seq->pins.level || seq->halted) {
		nb_light_down(&seq->pins, seq->delays);
		return 0;
	}

	ret = nb_light_up(&seq->pins, seq->delays, seq->video_on_at);
	if (!ret && seq->state == NB_VIDEO)
		seq->was_lit = true;

	return ret;
}

static void nb_sequence_blank(struct nb_sequence *seq)
{
	lockdep_assert_held(&seq->lock);

	nb_light_down_and_wait(&seq->pins, seq->delays, seq->desc->model);
	seq->video_off_at = ktime_get();
	/* Video may restart with no prepare. */
	seq->prepared_at = seq->video_off_at;
	nb_sequence_enter(seq, NB_BLANKED);
}

void nb_sequence_switch_off(struct nb_sequence *seq)
{
	struct nb_delay *after_video = &seq->delays[NB_VIDEO_OFF_TO_VDD_OFF];

	lockdep_assert_held(&seq->lock);

	nb_light_down_and_wait(&seq->pins, seq->delays, seq->desc->model);

	/*
	 * Video stopped at some time between disable and now. So the minimum
	 * counts from now, and the time to hold against the maximum from disable.
	 */
	if (seq->state != NB_OFF)
		nb_delay_wait(after_video, ktime_get());
	if (seq->state == NB_BLANKED) {
		nb_delay_note(after_video, seq->video_off_at);
		nb_overrun_check_vdd_off(&seq->overrun, &seq->power, seq->video_off_at);
	}

	nb_power_down(&seq->power);
	nb_sequence_enter(seq, NB_OFF);

	/*
	 * After a restart the firmware may raise VDD at once, so the off time
	 * must pass first. The shutdown hook cannot see to that, as the display
	 * controller's unprepare may come after it.
	 */
	if (system_state == SYSTEM_RESTART)
		nb_power_wait_off_time(&seq->power);
}

/* Leave VDD on for a while, to spare the next user the off time. */
void nb_sequence_idle(struct nb_sequence *seq, unsigned int linger_ms)
{
	lockdep_assert_held(&seq->lock);

	nb_sequence_enter(seq, NB_IDLE);
	nb_restart_work(&seq->idle_work, linger_ms);
}

static void nb_sequence_idle_work(struct work_struct *work)
{
	struct nb_sequence *seq = container_of(work, struct nb_sequence, idle_work.work);

	mutex_lock(&seq->lock);
	/* While this waited for the lock, the panel may have been used, and left idle again. */
	if (seq->state == NB_IDLE && !delayed_work_pending(&seq->idle_work))
		nb_sequence_switch_off(seq);
	mutex_unlock(&seq->lock);
}

static int nb_sequence_switch_on(struct nb_sequence *seq)
{
	int ret;

	lockdep_assert_held(&seq->lock);

	/* LVDS limits the time from VDD to video, so a panel that is powered starts over. */
	if (seq->state != NB_OFF && !nb_is_edp(seq->desc->model))
		nb_sequence_switch_off(seq);

	ret = nb_power_up(&seq->power);
	nb_sequence_enter(seq, ret ? NB_OFF : NB_PREPARED);
	seq->prepared_at = ktime_get();

	return ret;
}

int nb_sequence_prepare(struct nb_sequence *seq)
{
	int ret = 0;

	mutex_lock(&seq->lock);

	/* Without a mode, any video is one that the user or the core has made up. */
	if (nb_sequence_needs_prepare(seq))
		ret = seq->offer.fault ? -ENODEV : nb_sequence_switch_on(seq);
	seq->prepare_failed = !!ret;

	if (!ret && seq->enabled_early && !seq->removed)
		nb_restart_work(&seq->enable_work, NB_TRAINING_MS);

	mutex_unlock(&seq->lock);

	return ret;
}

static int nb_sequence_show_video(struct nb_sequence *seq)
{
	int ret;

	seq->enabled_early = false;

	if (seq->state != NB_VIDEO)
		seq->video_on_at = ktime_get();
	if (seq->state == NB_PREPARED)
		nb_delay_note(&seq->delays[NB_VDD_TO_VIDEO], seq->power.switched_at);
	if (seq->state == NB_PREPARED || seq->state == NB_BLANKED)
		nb_overrun_check_video_on(&seq->overrun, &seq->power, seq->prepared_at,
					  seq->video_off_at);
	nb_sequence_enter(seq, NB_VIDEO);

	/* In prepare, the read would delay video. Here it overlaps the wait for light. */
	nb_identity_read(&seq->identity, true);

	ret = nb_sequence_update_light(seq);
	/* After an error the core skips disable, so video may stop at any time. */
	if (ret)
		nb_sequence_blank(seq);

	return ret;
}

static void nb_sequence_enable_work(struct work_struct *work)
{
	struct nb_sequence *seq = container_of(work, struct nb_sequence, enable_work.work);

	mutex_lock(&seq->lock);
	if (seq->enabled_early && seq->state == NB_PREPARED &&
	    !delayed_work_pending(&seq->enable_work))
		nb_sequence_show_video(seq);
	mutex_unlock(&seq->lock);
}

int nb_sequence_enable(struct nb_sequence *seq)
{
	int ret = 0;

	mutex_lock(&seq->lock);

	if (!nb_sequence_needs_prepare(seq)) {
		ret = nb_sequence_show_video(seq);
	} else if (nb_is_edp(seq->desc->model) && !seq->prepare_failed) {
		/* The ANX6345 calls enable, then prepare, and then starts video. */
		dev_dbg(seq->pins.dev, "enable before prepare: the light waits for that\n");
		seq->enabled_early = true;
	} else {
		/* The core calls enable even after a failed prepare, which has logged the cause. */
		ret = -ENODEV;
	}

	mutex_unlock(&seq->lock);

	return ret;
}

void nb_sequence_disable(struct nb_sequence *seq)
{
	mutex_lock(&seq->lock);
	seq->enabled_early = false;
	seq->prepare_failed = false;
	if (nb_sequence_has_video(seq))
		nb_sequence_blank(seq);
	mutex_unlock(&seq->lock);
}

/*
 * How long VDD may linger after a prepare with no enable. The source may have
 * sent video before it gave up, so VDD must fall within the datasheet's time
 * from the end of video. A fifth of that time is left for a timer that is late.
 */
static unsigned int nb_sequence_unprepared_linger_ms(const struct nb_sequence *seq)
{
	u32 max_ms = seq->delays[NB_VIDEO_OFF_TO_VDD_OFF].max_us / USEC_PER_MSEC;

	return max_ms ? max_ms - max_ms / 5 : NB_LINGER_MS;
}

void nb_sequence_unprepare(struct nb_sequence *seq)
{
	bool was_enabled;

	mutex_lock(&seq->lock);

	seq->enabled_early = false;

	/*
	 * Some eDP sources prepare and unprepare the panel around their own use
	 * of AUX. That must neither cost the modeset an off time nor end a splash.
	 */
	was_enabled = seq->state == NB_VIDEO || seq->state == NB_BLANKED;
	if (was_enabled || seq->halted || !nb_is_edp(seq->desc->model))
		nb_sequence_switch_off(seq);
	else if (seq->state == NB_PREPARED)
		nb_sequence_idle(seq, nb_sequence_unprepared_linger_ms(seq));

	mutex_unlock(&seq->lock);
}

int nb_sequence_set_level(struct nb_sequence *seq, u32 level)
{
	int ret;

	mutex_lock(&seq->lock);
	ret = nb_pins_set_level(&seq->pins, level);
	if (!ret)
		ret = nb_sequence_update_light(seq);
	mutex_unlock(&seq->lock);

	return ret;
}

/* Returns false if the panel has no backlight on its AUX channel. Called during probe. */
bool nb_sequence_dim_over_aux(struct nb_sequence *seq, struct drm_panel *panel)
{
	struct backlight_device *backlight = NULL;

	mutex_lock(&seq->lock);
	/* Without an EDID the channel may be off, and then the helper takes seconds to fail. */
	if (seq->power.ready && seq->identity.edid)
		backlight = nb_aux_get_backlight(seq->power.aux, panel);
	else if (!nb_mode_is_the_edids(seq->desc))
		dev_warn(seq->pins.dev, "cannot dim over AUX: %pe\n", ERR_PTR(-ENOLINK));
	if (backlight)
		nb_pins_use_backlight(&seq->pins, backlight);
	mutex_unlock(&seq->lock);

	return !!backlight;
}

/**
 * nb_sequence_init() - get all that the sequence drives, without switching a pin
 * @seq: filled in; the caller has zeroed it
 * @dev: the panel
 * @desc: its description
 * @aux: its source's AUX channel, or NULL on the platform bus
 *
 * Return: 0, or a negative error, which is already logged.
 */
int nb_sequence_init(struct nb_sequence *seq, struct device *dev,
		     const struct nb_description *desc, struct drm_dp_aux *aux)
{
	int ret;

	seq->desc = desc;
	seq->handover = NB_AFTER_BOOT;
	mutex_init(&seq->lock);
	if (desc->has_external_backlight || desc->may_dim_over_aux)
		lockdep_set_class(&seq->lock, &nb_external_backlight_key);
	INIT_DELAYED_WORK(&seq->enable_work, nb_sequence_enable_work);
	INIT_DELAYED_WORK(&seq->idle_work, nb_sequence_idle_work);
	nb_delays_init(seq->delays, dev, desc->model->intervals);
	nb_offer_init(&seq->offer, dev, desc);

	ret = nb_identity_init(&seq->identity, dev, desc, aux);
	if (ret)
		return ret;

	ret = nb_power_init(&seq->power, dev, desc, &seq->pins, seq->delays, aux);
	if (ret)
		return ret;

	/* Last, as nothing may defer once the PWM and the GPIOs are ours. */
	return nb_pins_get(&seq->pins, dev, desc);
}
