// SPDX-License-Identifier: GPL-2.0
/*
 * The state machine, which owns every pin.
 *
 * The driver cannot see video. It takes video to run from enable until disable
 * returns, and to be gone by unprepare. Calls may repeat or be left out, as
 * Linux 6.1's core filters none, so each entry works from any state.
 */

#include <linux/kernel.h>

#include <drm/drm_edid.h>

#include "panel.h"

#define NB_HPD_TRIES		3
/* After AUX-only use, long enough for the modeset that usually follows. */
#define NB_LINGER_MS		1000
/* A source that gave up before enable may still have sent video: within T10. */
#define NB_UNPREPARED_LINGER_MS	400

static bool nb_has_video(const struct nb_panel *nb)
{
	return nb->state == NB_VIDEO || nb->state == NB_SPLASH;
}

static bool nb_is_unclaimed(const struct nb_panel *nb)
{
	return nb->state == NB_OFF || nb->state == NB_IDLE || nb->state == NB_INHERITED;
}

static int nb_update_light(struct nb_panel *nb)
{
	if (nb_has_video(nb) && nb->level && !nb->halted)
		return nb_light_up(nb);

	nb_light_down(nb);

	return 0;
}

static void nb_blank(struct nb_panel *nb)
{
	nb_light_down_and_wait(nb);
	nb->video_off_at = ktime_get_boottime();
	nb->state = NB_BLANKED;
}

static void nb_switch_off(struct nb_panel *nb)
{
	struct nb_delay *video_off = &nb->delays[NB_VIDEO_OFF_TO_VDD_OFF];

	nb_light_down_and_wait(nb);

	/* Video stopped between disable and now: assume the worst of each. */
	nb_delay_wait(video_off, ktime_get_boottime());
	if (nb->state == NB_BLANKED)
		nb_delay_note(video_off, nb->video_off_at);

	nb_power_down(nb);
	nb->state = NB_OFF;

	/*
	 * The next firmware cannot know when VDD fell. This is not in the
	 * shutdown hook, as the controller's unprepare may come after that.
	 */
	if (system_state == SYSTEM_RESTART)
		nb_power_wait_off_time(nb);
}

static void nb_idle(struct nb_panel *nb, unsigned long linger)
{
	nb->state = NB_IDLE;
	cancel_delayed_work(&nb->idle_work);
	schedule_delayed_work(&nb->idle_work, linger);
}

static void nb_idle_work(struct work_struct *work)
{
	struct nb_panel *nb = container_of(work, struct nb_panel, idle_work.work);

	mutex_lock(&nb->lock);
	if (nb->state == NB_IDLE && !delayed_work_pending(&nb->idle_work))
		nb_switch_off(nb);
	mutex_unlock(&nb->lock);
}

static int nb_switch_on(struct nb_panel *nb)
{
	int tries = NB_HPD_TRIES;
	int ret;

	/* Video is due soon after VDD rises, and that time is long past. */
	if (nb->state != NB_OFF && !nb_is_edp(nb->model))
		nb_switch_off(nb);

	do {
		ret = nb_power_up(nb);
	} while (ret == NB_HPD_STAYED_LOW && --tries);

	if (ret == NB_HPD_STAYED_LOW) {
		dev_err(nb->dev, "HPD stayed low through %d power-ups\n", NB_HPD_TRIES);
		ret = -ETIMEDOUT;
	}

	nb->state = ret ? NB_OFF : NB_PREPARED;

	return ret;
}

int nb_prepare(struct drm_panel *panel)
{
	struct nb_panel *nb = to_nb_panel(panel);
	int ret = 0;

	mutex_lock(&nb->lock);
	if (nb_is_unclaimed(nb))
		ret = nb_switch_on(nb);
	mutex_unlock(&nb->lock);

	return ret;
}

int nb_enable(struct drm_panel *panel)
{
	struct nb_panel *nb = to_nb_panel(panel);
	int ret;

	mutex_lock(&nb->lock);

	/* The core calls this even after prepare failed, and said why. */
	if (nb_is_unclaimed(nb)) {
		ret = -ENODEV;
		goto unlock;
	}

	if (nb->state != NB_VIDEO)
		nb->video_on_at = ktime_get_boottime();
	if (nb->state == NB_PREPARED)
		nb_delay_note(&nb->delays[NB_VDD_TO_VIDEO], nb->vdd_on_at);
	nb->state = NB_VIDEO;

	/* Here it overlaps the wait for light, and breaks no LVDS maximum. */
	nb_identify(nb);

	ret = nb_update_light(nb);
	/* After an error the core skips disable, and video stops unannounced. */
	if (ret)
		nb_blank(nb);

unlock:
	mutex_unlock(&nb->lock);

	return ret;
}

/*
 * Neither disable nor unprepare fails: the core would keep the panel marked as
 * on, and skip the next power-up.
 */
int nb_disable(struct drm_panel *panel)
{
	struct nb_panel *nb = to_nb_panel(panel);

	mutex_lock(&nb->lock);
	if (nb_has_video(nb))
		nb_blank(nb);
	mutex_unlock(&nb->lock);

	return 0;
}

int nb_unprepare(struct drm_panel *panel)
{
	struct nb_panel *nb = to_nb_panel(panel);
	bool aux_only;

	mutex_lock(&nb->lock);

	/* Some eDP sources prepare the panel around their own use of AUX. */
	aux_only = nb_is_edp(nb->model) && !nb->halted &&
		   nb->state != NB_VIDEO && nb->state != NB_BLANKED;

	if (!aux_only)
		nb_switch_off(nb);
	else if (nb->state == NB_PREPARED)
		nb_idle(nb, msecs_to_jiffies(NB_UNPREPARED_LINGER_MS));

	mutex_unlock(&nb->lock);

	return 0;
}

int nb_set_level(struct nb_panel *nb, u32 level)
{
	u32 old_level;
	int ret = 0;

	mutex_lock(&nb->lock);

	old_level = nb->level;
	nb->level = level;

	if (level && level != old_level && nb_is_lit(nb) && nb->dimmer.pwm) {
		ret = nb_pin_drive(nb, NB_PIN_PWM, true);
		if (ret)
			nb->level = old_level;
	}
	if (!ret)
		ret = nb_update_light(nb);

	mutex_unlock(&nb->lock);

	return ret;
}

/*
 * Publish the EDID, if it has been read; an eDP panel is powered for it, once.
 * Returns the number of modes added.
 */
int nb_get_edid_modes(struct nb_panel *nb, struct drm_connector *connector)
{
	int count = 0;

	mutex_lock(&nb->lock);

	if (nb_is_edp(nb->model) && nb->ddc && !nb->halted &&
	    !nb->identify_powered && !nb->identify_tries) {
		nb->identify_powered = true;

		if (nb_power_up(nb)) {
			nb->state = NB_OFF;
		} else {
			nb_identify(nb);
			if (nb->state == NB_OFF || nb->state == NB_IDLE)
				nb_idle(nb, msecs_to_jiffies(NB_LINGER_MS));
		}
	}
	if (nb->edid)
		count = nb_edid_publish(nb, connector);

	mutex_unlock(&nb->lock);

	return count;
}

/*
 * The controller's hook may run before this one, after it or never. So put the
 * light out now, but leave VDD to unprepare for as long as video may run.
 */
static void nb_halt(struct nb_panel *nb)
{
	nb->halted = true;

	if (nb->state == NB_OFF || nb->state == NB_IDLE)
		nb_switch_off(nb);
	else
		nb_light_down_and_wait(nb);
}

int nb_suspend(struct device *dev)
{
	struct nb_panel *nb = dev_get_drvdata(dev);

	mutex_lock(&nb->lock);
	nb_halt(nb);
	nb_dimmer_park(&nb->dimmer);
	/* The firmware's picture does not outlive a suspend. */
	if (nb->state == NB_SPLASH || nb->state == NB_INHERITED) {
		nb->state = NB_INHERITED;
		nb->ready = false;
	}
	/* Unless enable comes first, video counts as restarted at resume. */
	nb->video_on_at = 0;
	mutex_unlock(&nb->lock);

	cancel_delayed_work_sync(&nb->idle_work);

	return 0;
}

int nb_resume(struct device *dev)
{
	struct nb_panel *nb = dev_get_drvdata(dev);

	mutex_lock(&nb->lock);
	nb->halted = false;
	nb->awake_at = ktime_get_boottime();
	if (!nb->video_on_at)
		nb->video_on_at = nb->awake_at;
	/* A failure is logged, and no reason to fail the system's resume. */
	nb_update_light(nb);
	mutex_unlock(&nb->lock);

	return 0;
}

void nb_shutdown(struct device *dev)
{
	struct nb_panel *nb = dev_get_drvdata(dev);

	mutex_lock(&nb->lock);
	nb_halt(nb);
	mutex_unlock(&nb->lock);
}

void nb_sequence_stop(struct nb_panel *nb)
{
	mutex_lock(&nb->lock);
	nb_switch_off(nb);
	/* The next probe will count the off time from the kernel's start. */
	if (nb->off_at_boot)
		nb_power_wait_off_time(nb);

	/* A display driver's reference may outlive the wiring: leave it none. */
	nb->halted = true;
	nb->wired = 0;
	nb->on = 0;
	nb->reads_hpd = false;
	nb->aux = NULL;
	nb->ddc = NULL;
	drm_edid_free(nb->edid);
	nb->edid = NULL;
	mutex_unlock(&nb->lock);

	cancel_delayed_work_sync(&nb->idle_work);
}

static void nb_take_over(struct nb_panel *nb)
{
	bool shown = !nb->off_at_boot && !(nb->wired & ~nb->on & NB_POWER_PINS);
	/* Firmware starts these after video; and with none, nothing tells. */
	bool video_likely = (nb->on & (BIT(NB_PIN_PWM) | BIT(NB_PIN_LIGHT_ENABLE))) ||
			    !(nb->wired & NB_LIGHT_PINS);
	u32 level = nb->dimmer.pwm ? nb_dimmer_read(&nb->dimmer) : 1;

	if (shown && level && nb_is_lit(nb)) {
		nb->level = level;
		nb->state = NB_SPLASH;
		nb->ready = true;
	} else {
		nb_light_down(nb);
		if (shown && video_likely)
			nb->state = NB_INHERITED;
		else if (nb->on & NB_POWER_PINS)
			/* Only eDP may be powered without video. */
			nb_idle(nb, nb_is_edp(nb->model) ? msecs_to_jiffies(NB_LINGER_MS) : 0);
	}

	nb_aux_allow(nb, nb->ready);
}

/*
 * Bring the pins that the firmware left into a known state. Even a failure
 * needs nb_sequence_stop().
 */
int nb_sequence_start(struct nb_panel *nb)
{
	int ret;

	mutex_init(&nb->lock);
	INIT_DELAYED_WORK(&nb->idle_work, nb_idle_work);
	nb_delays_init(nb->delays, &nb->model->intervals);

	mutex_lock(&nb->lock);
	ret = nb_pins_adopt(nb);

	if (nb->off_at_boot && !nb_rail_is_up(&nb->vdd))
		nb_rail_stamp(&nb->vdd, false, 0);
	if (!nb->off_at_boot)
		nb->edges[NB_PIN_ENABLE] = nb_rail_edge(&nb->vdd);

	if (!ret)
		nb_take_over(nb);
	mutex_unlock(&nb->lock);

	return ret;
}
