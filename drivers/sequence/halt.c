// SPDX-License-Identifier: GPL-2.0
/* Sleep, shutdown and removal: stopping the panel without the display driver's help. */

#include <linux/ktime.h>

#include "sequence.h"

/*
 * The display controller's own hook may run before ours, after it or never. So
 * put the light out now, but leave VDD to unprepare if video may be running.
 */
static void nb_halt(struct nb_sequence *seq)
{
	lockdep_assert_held(&seq->lock);

	dev_dbg(seq->pins.dev, "halt, for a sleep or a shutdown\n");
	seq->halted = true;

	if (seq->state == NB_OFF || seq->state == NB_IDLE)
		nb_sequence_switch_off(seq);
	else
		nb_light_down_and_wait(&seq->pins, seq->delays, seq->desc->model);
}

/* The work takes the lock, so the caller must not hold it. */
static void nb_halt_work(struct nb_sequence *seq)
{
	/* An early enable takes effect now, with the light held off, so that resume lights it. */
	flush_delayed_work(&seq->enable_work);
	cancel_delayed_work_sync(&seq->idle_work);
}

void nb_halt_for_suspend(struct nb_sequence *seq)
{
	mutex_lock(&seq->lock);
	nb_halt(seq);
	mutex_unlock(&seq->lock);

	nb_halt_work(seq);

	mutex_lock(&seq->lock);

	nb_pins_park(&seq->pins);

	/* Cleared, so that nb_resume() can tell whether enable came before it. */
	seq->video_on_at = 0;

	mutex_unlock(&seq->lock);
}

/* Every device has been suspended, the display controller included. */
void nb_halt_note_sleep(struct nb_sequence *seq)
{
	mutex_lock(&seq->lock);
	seq->handover = NB_AFTER_SLEEP;
	nb_power_note_sleep(&seq->power);
	mutex_unlock(&seq->lock);
}

/* An image has been restored, and the display controller has not resumed yet. */
void nb_halt_note_restore(struct nb_sequence *seq)
{
	mutex_lock(&seq->lock);
	seq->handover = NB_AFTER_HIBERNATION;
	mutex_unlock(&seq->lock);
}

void nb_resume(struct nb_sequence *seq)
{
	/*
	 * If the display controller resumed first, its calls have made us learn
	 * the pins. Their providers may have resumed only since, so look again.
	 */
	mutex_lock(&seq->lock);
	if (seq->handover == NB_NO_HANDOVER)
		seq->handover = NB_AFTER_SLEEP;
	mutex_unlock(&seq->lock);

	/* A failure is logged, and no reason to fail the system's resume. */
	nb_take_over(seq);

	mutex_lock(&seq->lock);

	seq->halted = false;

	/* Video that nobody stopped for the suspend may have restarted only now. */
	if (!seq->video_on_at)
		seq->video_on_at = ktime_get();

	nb_sequence_update_light(seq);

	mutex_unlock(&seq->lock);
}

void nb_halt_for_shutdown(struct nb_sequence *seq)
{
	mutex_lock(&seq->lock);
	nb_halt(seq);
	mutex_unlock(&seq->lock);
}

void nb_halt_for_removal(struct nb_sequence *seq)
{
	mutex_lock(&seq->lock);

	nb_sequence_switch_off(seq);

	/* With off-at-boot, the next probe would take the off time as long past. */
	if (seq->desc->off_at_boot)
		nb_power_wait_off_time(&seq->power);

	/*
	 * A display driver may keep its reference to the panel, and go on
	 * calling it. Those calls must find nothing that devres has released.
	 */
	seq->halted = true;
	seq->removed = true;
	nb_pins_forget(&seq->pins);
	nb_power_forget(&seq->power);
	nb_identity_forget(&seq->identity);
	nb_overrun_stop(&seq->overrun);

	mutex_unlock(&seq->lock);

	nb_halt_work(seq);
}
