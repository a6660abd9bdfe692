// SPDX-License-Identifier: GPL-2.0
/* Powering a panel that nobody has asked for yet, to read its EDID and its DPCD. */

#include <linux/completion.h>
#include <linux/delay.h>
#include <linux/iopoll.h>

#include <drm/display/drm_dp_helper.h>

#include "sequence.h"

/* What a notebook panel allows. A pulse keeps to it if the panel itself has no maximum. */
#define NB_USUAL_MAX_PULSE_US	50000
#define NB_PULSE_POLL_US	200
#define NB_EEPROM_POLL_US	1000
/* A block takes 12 ms at 100 kHz. A pulse gives it this long, however slow VDD's regulator. */
#define NB_MIN_READ_US		18000
/* Reads in one power-up of an eDP panel that has no mode, and the pause between them. */
#define NB_EDP_READS		3
#define NB_EDP_PAUSE_US		10000
/* The time between tries, so that an absent panel does not stall each probe. */
#define NB_RETRY_MS		10000
/* Time for a source to accept an HPD that is high. The SN65DSI86 sleeps all of it. */
#define NB_HPD_DEBOUNCE_US	5000

struct nb_reader {
	struct work_struct work;
	struct nb_sequence *seq;
	struct completion done;
	bool vdd_fell;
};

static void nb_reader_work(struct work_struct *work)
{
	struct nb_reader *reader = container_of(work, struct nb_reader, work);
	struct nb_sequence *seq = reader->seq;

	/* An EEPROM inside the timing controller answers only once that has started. */
	for (;;) {
		nb_sink_read(&seq->sink, seq->dev, seq->desc, false);
		if (!nb_sink_owes_mode(&seq->sink, seq->desc) || READ_ONCE(reader->vdd_fell))
			break;
		fsleep(NB_EEPROM_POLL_US);
	}

	complete(&reader->done);
}

/*
 * An LVDS panel may be powered without video only for a moment, and a slow or
 * stuck bus can take longer. So a worker reads while the caller keeps the lock,
 * and VDD falls in time whether or not the worker is done.
 */
static void nb_read_edid_in_a_pulse(struct nb_sequence *seq)
{
	u32 max_us = seq->waits[NB_VDD_TO_VIDEO].max_us;
	struct nb_reader reader = { .seq = seq };
	s64 left_us;
	bool done;

	/* A panel whose own figures leave no time for the read needs a panel-timing. */
	if (max_us && seq->waits[NB_VDD_TO_VIDEO].ramp_us + NB_MIN_READ_US > max_us)
		return;

	if (nb_power_switch_on(seq))
		return;
	nb_wait_vdd_ramp(seq, seq->vdd_on_at);

	init_completion(&reader.done);
	INIT_WORK_ONSTACK(&reader.work, nb_reader_work);
	queue_work(system_highpri_wq, &reader.work);

	/* A fifth of the time is left for a timer that is late. */
	left_us = (max_us ?: NB_USUAL_MAX_PULSE_US) * 4 / 5 -
		  ktime_us_delta(ktime_get(), seq->vdd_switched_at);
	readx_poll_timeout(completion_done, &reader.done, done, done, NB_PULSE_POLL_US,
			   max_t(s64, left_us, NB_MIN_READ_US));
	nb_power_down(seq);

	if (!nb_supply_is_up(&seq->hw.vdd))
		nb_check_maximum(seq, NB_VDD_TO_VIDEO, seq->vdd_switched_at,
				 "a slow regulator or DDC bus, in the pulse for the EDID");

	WRITE_ONCE(reader.vdd_fell, true);
	flush_work(&reader.work);
	destroy_work_on_stack(&reader.work);
}

/* The first power-up is for any EDID. Later ones are only for a panel that has no mode. */
static bool nb_detect_may_power_up(const struct nb_sequence *seq)
{
	if (nb_sink_owes_mode(&seq->sink, seq->desc))
		return ktime_after(ktime_get(), seq->next_detect_at);

	return nb_is_edp(seq->desc) && seq->sink.ddc && !seq->sink.tries && !seq->powered_for_edid;
}

/* The EEPROM has a supply of its own on some panels, and needs VDD on others. */
static void nb_detect_lvds(struct nb_sequence *seq)
{
	if (nb_sink_owes_mode(&seq->sink, seq->desc))
		nb_sink_read(&seq->sink, seq->dev, seq->desc, false);

	if (seq->state == NB_OFF && nb_detect_may_power_up(seq)) {
		nb_read_edid_in_a_pulse(seq);
		seq->next_detect_at = ktime_add_ms(ktime_get(), NB_RETRY_MS);
	}
}

static void nb_detect_edp(struct nb_sequence *seq)
{
	bool is_retry = seq->powered_for_edid && !seq->ready;
	struct nb_sink *sink = &seq->sink;
	int reads;

	seq->powered_for_edid = true;
	if (is_retry ? nb_power_up_once(seq) : nb_power_up(seq)) {
		nb_state_enter(seq, NB_OFF);
		return;
	}

	/*
	 * mtk_dp reads the link's rate and lanes in this call and in no other, so make
	 * it even if HPD is on a GPIO. HPD may then not reach the source, so ignore the result.
	 */
	if (sink->aux && sink->aux->wait_hpd_asserted)
		sink->aux->wait_hpd_asserted(sink->aux, NB_HPD_DEBOUNCE_US);

	nb_state_read_sink(seq);
	for (reads = 1; reads < NB_EDP_READS && nb_sink_owes_mode(sink, seq->desc); reads++) {
		fsleep(NB_EDP_PAUSE_US);
		nb_state_read_sink(seq);
	}

	if (seq->state == NB_OFF || seq->state == NB_IDLE)
		nb_state_idle(seq, NB_IDLE_MS);
}

static void nb_detect(struct nb_sequence *seq)
{
	if (!nb_is_edp(seq->desc)) {
		nb_detect_lvds(seq);
		return;
	}

	if (nb_detect_may_power_up(seq)) {
		nb_detect_edp(seq);
	} else if (seq->hw.aux_backlight_unknown && seq->state == NB_VIDEO &&
		   ktime_after(ktime_get(), seq->next_detect_at)) {
		nb_state_read_sink(seq);
		nb_backlight_update(seq);
	} else {
		return;
	}

	seq->next_detect_at = ktime_add_ms(ktime_get(), NB_RETRY_MS);
}

/*
 * Sources expect a panel on their AUX bus to power up during its probe, as
 * panel-edp does. mtk_dp switches AUX off when that probe ends. A panel that
 * does not answer is no error here: it may at the first modeset.
 */
void nb_sequence_detect_on_aux_bus(struct nb_sequence *seq)
{
	mutex_lock(&seq->lock);
	nb_detect_edp(seq);
	mutex_unlock(&seq->lock);
}

/* Returns the number of modes added to the connector, or a negative error. */
int nb_sequence_get_modes(struct nb_sequence *seq, struct drm_connector *connector)
{
	int count;

	if (!nb_sequence_lock(seq))
		return 0;

	if (!seq->suspended)
		nb_detect(seq);
	/* The source may have raised VDD when it attached. */
	nb_power_update_aux(seq);

	count = nb_modes_add(&seq->modes, seq->dev, seq->desc,
			     seq->sink.ddc ? &seq->sink.edid : NULL, connector);
	nb_sink_check_link(&seq->sink, seq->dev, seq->desc);
	mutex_unlock(&seq->lock);

	return count;
}
