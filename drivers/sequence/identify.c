// SPDX-License-Identifier: GPL-2.0
/* Powering a panel that nobody has asked for yet, to read its EDID. */

#include <linux/completion.h>
#include <linux/delay.h>
#include <linux/iopoll.h>

#include <drm/drm_edid.h>

#include "sequence.h"

#define NB_PULSE_POLL_US	200
#define NB_EEPROM_POLL_US	1000

struct nb_reader {
	struct work_struct work;
	struct nb_identity *identity;
	struct completion done;
	bool vdd_fell;
};

static void nb_reader_work(struct work_struct *work)
{
	struct nb_reader *reader = container_of(work, struct nb_reader, work);

	/* An EEPROM inside the timing controller answers only once that has started. */
	while (!drm_probe_ddc(reader->identity->ddc) && !READ_ONCE(reader->vdd_fell))
		fsleep(NB_EEPROM_POLL_US);

	nb_identity_read(reader->identity, false);
	complete(&reader->done);
}

/*
 * An LVDS panel may be powered without video only for a moment, and a slow or
 * stuck bus can take longer. So a worker reads on this lock's behalf, and VDD
 * falls in time whether or not it is done. A fifth is left for a late timer.
 */
static void nb_identify_in_a_pulse(struct nb_sequence *seq)
{
	u32 max_us = seq->delays[NB_VDD_TO_VIDEO].max_us;
	struct nb_reader reader = { .identity = &seq->identity };
	s64 left_us;
	bool done;

	seq->identify_power_ups++;
	if (nb_power_switch_on(&seq->power))
		return;
	nb_delay_wait_ramp(&seq->delays[NB_VDD_TO_VIDEO], seq->power.on_at);

	init_completion(&reader.done);
	INIT_WORK_ONSTACK(&reader.work, nb_reader_work);
	queue_work(system_highpri_wq, &reader.work);

	left_us = max_us - max_us / 5 - ktime_us_delta(ktime_get(), seq->power.on_at);
	if (left_us > 0)
		readx_poll_timeout(completion_done, &reader.done, done, done, NB_PULSE_POLL_US,
				   left_us);
	nb_power_down(&seq->power);

	WRITE_ONCE(reader.vdd_fell, true);
	flush_work(&reader.work);
	destroy_work_on_stack(&reader.work);
}

/* Only for its mode. The EEPROM has a supply of its own on some panels, and VDD on others. */
static void nb_identify_lvds(struct nb_sequence *seq)
{
	if (nb_identity_is_needed(&seq->identity))
		nb_identity_read(&seq->identity, false);
	if (nb_identity_is_needed(&seq->identity) && seq->state == NB_OFF &&
	    !seq->identify_power_ups)
		nb_identify_in_a_pulse(seq);
}

/* Once; or twice, if the panel is of no use without its EDID. */
static void nb_identify_edp(struct nb_sequence *seq)
{
	unsigned int tries = nb_identity_is_needed(&seq->identity) ? 2 :
			     nb_identity_awaits_first_read(&seq->identity);

	if (seq->identify_power_ups >= tries)
		return;
	seq->identify_power_ups++;

	if (nb_power_up(&seq->power)) {
		nb_sequence_enter(seq, NB_OFF);
		return;
	}

	nb_power_tell_source(&seq->power);
	nb_identity_read(&seq->identity, false);
	if (seq->state == NB_OFF || seq->state == NB_IDLE)
		nb_sequence_idle(seq, NB_LINGER_MS);
}

/*
 * Sources expect a panel on their AUX bus to power up during its probe, as
 * panel-edp does. mtk_dp switches AUX off when that probe ends. A panel that
 * does not answer is no error here: it may at the first modeset.
 */
void nb_sequence_meet_source(struct nb_sequence *seq)
{
	mutex_lock(&seq->lock);
	nb_identify_edp(seq);
	mutex_unlock(&seq->lock);
}

/* Returns the number of modes added to the connector. */
int nb_sequence_get_modes(struct nb_sequence *seq, struct drm_connector *connector)
{
	int count = 0;

	mutex_lock(&seq->lock);
	if (!seq->halted && nb_is_edp(seq->desc->model))
		nb_identify_edp(seq);
	else if (!seq->halted)
		nb_identify_lvds(seq);
	/* The source may have raised VDD when it attached. */
	nb_power_update_aux(&seq->power);
	/* After a removal the EDID is gone, and so is the device that a message would name. */
	if (!seq->removed || !nb_mode_is_the_edids(seq->desc))
		count = nb_offer_modes(&seq->offer, &seq->identity, connector);
	mutex_unlock(&seq->lock);

	return count;
}
