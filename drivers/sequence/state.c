// SPDX-License-Identifier: GPL-2.0
/*
 * The state machine.
 *
 * The driver cannot see video. It takes video to run from enable until disable
 * returns, and to be gone by unprepare. Calls may repeat or be left out, as
 * Linux 6.1's core filters none, so each entry works from any state.
 */

#include <linux/device.h>
#include <linux/kernel.h>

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

void nb_state_enter(struct nb_sequence *seq, enum nb_state state)
{
	lockdep_assert_held(&seq->lock);

	dev_dbg(seq->dev, "state %s\n", nb_state_name(state));
	seq->state = state;
}

static void nb_restart_work(struct delayed_work *work, unsigned int delay_ms)
{
	cancel_delayed_work(work);
	schedule_delayed_work(work, msecs_to_jiffies(delay_ms));
}

static bool nb_state_needs_prepare(const struct nb_sequence *seq)
{
	return seq->state == NB_OFF || seq->state == NB_IDLE || seq->state == NB_INHERITED;
}

static void nb_state_blank(struct nb_sequence *seq)
{
	lockdep_assert_held(&seq->lock);

	nb_backlight_off_and_wait(seq);
	seq->video_off_at = ktime_get();
	/* Video may restart with no prepare. */
	seq->prepared_at = seq->video_off_at;
	nb_state_enter(seq, NB_BLANKED);
}

void nb_state_switch_off(struct nb_sequence *seq)
{
	lockdep_assert_held(&seq->lock);

	nb_backlight_off_and_wait(seq);

	/*
	 * Video stopped at some time between disable and now. To be safe on both
	 * sides, the minimum counts from now, and the maximum from disable.
	 */
	if (seq->state != NB_OFF)
		nb_wait(seq, NB_VIDEO_OFF_TO_VDD_OFF, ktime_get());
	if (seq->state == NB_BLANKED) {
		nb_note_interval(seq, NB_VIDEO_OFF_TO_VDD_OFF, seq->video_off_at);
		nb_check_maximum(seq, NB_VIDEO_OFF_TO_VDD_OFF, seq->video_off_at,
				 "the display driver is slow to unprepare the panel");
	}

	nb_power_down(seq);
	nb_state_enter(seq, NB_OFF);

	/*
	 * After a restart the firmware may raise VDD at once, so the off time
	 * must pass first. The shutdown hook cannot see to that, as the display
	 * controller's unprepare may come after it.
	 */
	if (system_state == SYSTEM_RESTART)
		nb_power_wait_off_time(seq);
}

/* Leave VDD on for a while, to spare the next user the off time. */
void nb_state_idle(struct nb_sequence *seq, unsigned int ms)
{
	lockdep_assert_held(&seq->lock);

	nb_state_enter(seq, NB_IDLE);
	nb_restart_work(&seq->idle_work, ms);
}

static void nb_state_idle_work(struct work_struct *work)
{
	struct nb_sequence *seq = container_of(work, struct nb_sequence, idle_work.work);

	mutex_lock(&seq->lock);
	/* While this waited for the lock, the panel may have been used, and left idle again. */
	if (seq->state == NB_IDLE && !delayed_work_pending(&seq->idle_work))
		nb_state_switch_off(seq);
	mutex_unlock(&seq->lock);
}

static int nb_state_switch_on(struct nb_sequence *seq)
{
	int ret;

	lockdep_assert_held(&seq->lock);

	/* LVDS limits the time from VDD to video, so a panel that is powered starts over. */
	if (seq->state != NB_OFF && !nb_is_edp(seq->desc))
		nb_state_switch_off(seq);

	ret = nb_power_up(seq);
	if (!ret && seq->waits[NB_HPD_TO_VIDEO].min_us)
		nb_wait(seq, NB_HPD_TO_VIDEO, seq->ready_at);
	nb_state_enter(seq, ret ? NB_OFF : NB_PREPARED);
	seq->prepared_at = ktime_get();

	return ret;
}

/*
 * Fails after a removal. A display driver may keep its reference to the panel and
 * go on calling it, but devres has released the providers by then.
 */
bool nb_sequence_lock(struct nb_sequence *seq)
{
	mutex_lock(&seq->lock);
	if (!seq->removed)
		return true;

	mutex_unlock(&seq->lock);

	return false;
}

int nb_sequence_prepare(struct nb_sequence *seq)
{
	int ret = 0;

	if (!nb_sequence_lock(seq))
		return -ENODEV;

	/* Without a mode, any video is one that the user or the core has made up. */
	if (nb_state_needs_prepare(seq))
		ret = seq->modes.fault ? -ENODEV : nb_state_switch_on(seq);
	seq->prepare_failed = !!ret;

	if (!ret && seq->enabled_early)
		nb_restart_work(&seq->enable_work, NB_TRAINING_MS);

	mutex_unlock(&seq->lock);

	return ret;
}

/* Reads what the sink has not told yet. The panel must be ready. */
void nb_state_read_sink(struct nb_sequence *seq)
{
	bool video_runs = seq->state == NB_VIDEO;
	struct nb_sink *sink = &seq->sink;
	int ret;

	nb_sink_read(sink, seq->dev, seq->desc, video_runs);

	/* Until the DPCD has been read the channel may be off, and then takes seconds to fail. */
	if (!seq->hw.aux_backlight_unknown || !(sink->link_read || video_runs))
		return;

	ret = nb_outputs_get_aux_backlight(&seq->hw, sink->aux, seq->desc);
	if (!ret && seq->aux_backlight_work)
		schedule_work(seq->aux_backlight_work);
	if (ret && video_runs && !seq->aux_backlight_logged) {
		seq->aux_backlight_logged = true;
		dev_warn(seq->dev, "cannot dim over AUX: %pe\n", ERR_PTR(ret));
	}
}

static int nb_state_show_video(struct nb_sequence *seq)
{
	int ret;

	seq->enabled_early = false;

	if (seq->state != NB_VIDEO)
		seq->video_on_at = ktime_get();
	if (seq->state == NB_PREPARED)
		nb_note_interval(seq, NB_VDD_TO_VIDEO, seq->vdd_switched_at);
	if (seq->state == NB_PREPARED || seq->state == NB_BLANKED)
		nb_check_video_start(seq);
	nb_state_enter(seq, NB_VIDEO);

	/* In prepare, the read would delay video. Here it overlaps the wait for the backlight. */
	nb_state_read_sink(seq);
	nb_sink_check_link(&seq->sink, seq->dev, seq->desc);

	ret = nb_backlight_update(seq);
	/* After an error the core skips disable, so video may stop at any time. */
	if (ret)
		nb_state_blank(seq);

	return ret;
}

static void nb_state_enable_work(struct work_struct *work)
{
	struct nb_sequence *seq = container_of(work, struct nb_sequence, enable_work.work);

	mutex_lock(&seq->lock);
	if (seq->enabled_early && seq->state == NB_PREPARED &&
	    !delayed_work_pending(&seq->enable_work))
		nb_state_show_video(seq);
	mutex_unlock(&seq->lock);
}

int nb_sequence_enable(struct nb_sequence *seq)
{
	int ret = 0;

	if (!nb_sequence_lock(seq))
		return -ENODEV;

	if (!nb_state_needs_prepare(seq)) {
		ret = nb_state_show_video(seq);
	} else if (nb_is_edp(seq->desc) && !seq->prepare_failed) {
		/* The ANX6345 calls enable, then prepare, and then starts video. */
		dev_dbg(seq->dev, "enable before prepare: the backlight waits for that\n");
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
	if (!nb_sequence_lock(seq))
		return;

	seq->enabled_early = false;
	seq->prepare_failed = false;
	if (seq->state == NB_VIDEO || seq->state == NB_SPLASH)
		nb_state_blank(seq);
	mutex_unlock(&seq->lock);
}

/*
 * How long VDD may stay on after a prepare with no enable. The source may have
 * sent video before it gave up, so VDD must fall within the datasheet's time
 * from the end of video. The minimum is waited for afterwards, and a fifth of
 * the rest is left for a timer that is late.
 */
static unsigned int nb_idle_ms_after_prepare(const struct nb_sequence *seq)
{
	const struct nb_wait *wait = &seq->waits[NB_VIDEO_OFF_TO_VDD_OFF];

	return wait->max_us ? (wait->max_us - wait->min_us) * 4 / 5 / USEC_PER_MSEC : NB_IDLE_MS;
}

void nb_sequence_unprepare(struct nb_sequence *seq)
{
	bool was_enabled;

	if (!nb_sequence_lock(seq))
		return;

	seq->enabled_early = false;

	/*
	 * Some eDP sources prepare and unprepare the panel around their own use
	 * of AUX. That must neither cost the modeset an off time nor end a splash.
	 */
	was_enabled = seq->state == NB_VIDEO || seq->state == NB_BLANKED;
	if (was_enabled || seq->suspended || !nb_is_edp(seq->desc))
		nb_state_switch_off(seq);
	else if (seq->state == NB_PREPARED)
		nb_state_idle(seq, nb_idle_ms_after_prepare(seq));

	mutex_unlock(&seq->lock);
}

int nb_sequence_set_brightness(struct nb_sequence *seq, u32 brightness)
{
	int ret;

	if (!nb_sequence_lock(seq))
		return -ENODEV;

	ret = nb_outputs_set_brightness(&seq->hw, brightness);
	if (!ret)
		ret = nb_backlight_update(seq);
	mutex_unlock(&seq->lock);

	return ret;
}

/**
 * nb_sequence_init() - get all that the sequence drives, without switching an output
 * @seq: filled in; the caller has zeroed it
 * @dev: the panel
 * @desc: its completed descriptor
 * @aux: its source's AUX channel, or NULL on the platform bus
 *
 * Return: 0, or a negative error, which is already logged.
 */
int nb_sequence_init(struct nb_sequence *seq, struct device *dev, struct nb_panel_desc *desc,
		     struct drm_dp_aux *aux)
{
	int ret;

	seq->dev = dev;
	seq->desc = desc;
	seq->handover = NB_AFTER_BOOT;
	mutex_init(&seq->lock);
	if (desc->external_backlight)
		lockdep_set_class(&seq->lock, &nb_external_backlight_key);
	INIT_DELAYED_WORK(&seq->enable_work, nb_state_enable_work);
	INIT_DELAYED_WORK(&seq->idle_work, nb_state_idle_work);
	nb_waits_init(seq->waits, &desc->delay);

	ret = nb_sink_get(&seq->sink, dev, aux);
	if (ret)
		return ret;

	ret = nb_power_init(seq);
	if (ret)
		return ret;

	ret = nb_hpd_get(&seq->hpd, dev, aux);
	if (ret)
		return ret;

	/* Last, as nothing may defer once the PWM and the GPIOs are ours. */
	return nb_outputs_get(&seq->hw, dev, desc);
}
