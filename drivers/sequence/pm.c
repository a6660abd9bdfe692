// SPDX-License-Identifier: GPL-2.0
/* Suspend, shutdown and removal: stopping the panel without the display driver's help. */

#include <linux/device.h>

#include "sequence.h"

/*
 * The display controller's own hook may run before ours, after it or never. So
 * switch the backlight off now, but leave VDD to unprepare if video may be running.
 */
void nb_sequence_shutdown(struct nb_sequence *seq)
{
	mutex_lock(&seq->lock);

	dev_dbg(seq->dev, "suspend or shutdown\n");
	seq->suspended = true;

	if (seq->state == NB_OFF || seq->state == NB_IDLE)
		nb_state_switch_off(seq);
	else
		nb_backlight_off_and_wait(seq);

	mutex_unlock(&seq->lock);
}

void nb_sequence_suspend(struct nb_sequence *seq)
{
	nb_sequence_shutdown(seq);

	/* An early enable takes effect now, with the backlight off, so that resume lights it. */
	flush_delayed_work(&seq->enable_work);
	cancel_delayed_work_sync(&seq->idle_work);

	mutex_lock(&seq->lock);

	if (seq->hw.pwm.device)
		nb_pwm_suspend(&seq->hw.pwm);

	/* Cleared, so that resume can tell whether enable came before it. */
	seq->video_on_at = 0;

	mutex_unlock(&seq->lock);
}

/* Every device has been suspended, the display controller included. */
void nb_sequence_suspend_noirq(struct nb_sequence *seq)
{
	mutex_lock(&seq->lock);
	seq->handover = NB_AFTER_SLEEP;
	nb_power_note_suspend(seq);
	mutex_unlock(&seq->lock);
}

/* An image has been restored, and the display controller has not resumed yet. */
void nb_sequence_restore_noirq(struct nb_sequence *seq)
{
	mutex_lock(&seq->lock);
	seq->handover = NB_AFTER_HIBERNATION;
	mutex_unlock(&seq->lock);
}

void nb_sequence_resume(struct nb_sequence *seq)
{
	/*
	 * If the display controller resumed first, its calls have already read the
	 * outputs back. Their providers may have resumed only since, so read again.
	 */
	mutex_lock(&seq->lock);
	if (seq->handover == NB_NO_HANDOVER)
		seq->handover = NB_AFTER_SLEEP;
	mutex_unlock(&seq->lock);

	/* A failure is logged, and is no reason to fail the system's resume. */
	nb_sequence_take_over(seq);

	mutex_lock(&seq->lock);

	seq->suspended = false;

	/* Video that nobody stopped for the suspend may have restarted only now. */
	if (!seq->video_on_at)
		seq->video_on_at = ktime_get();

	nb_backlight_update(seq);

	mutex_unlock(&seq->lock);
}

void nb_sequence_remove(struct nb_sequence *seq)
{
	mutex_lock(&seq->lock);

	nb_state_switch_off(seq);

	/* With off-at-boot, the next probe would take the off time as long past. */
	if (seq->desc->off_at_boot)
		nb_power_wait_off_time(seq);

	seq->removed = true;

	mutex_unlock(&seq->lock);

	cancel_delayed_work_sync(&seq->enable_work);
	cancel_delayed_work_sync(&seq->idle_work);
}
