// SPDX-License-Identifier: GPL-2.0
/* VDD and HPD: from off to ready for video, and back. */

#include <linux/device.h>
#include <linux/devm-helpers.h>
#include <linux/minmax.h>

#include "sequence.h"

/* Some eDP panels now and then fail to start, and do at the next power-up. */
#define NB_HPD_TRIES		3

/* How long VDD's fall waits for a reader to leave AUX. A fifth of eDP's maximum after video. */
#define NB_AUX_CLOSE_MS		100

/*
 * How far the kernel may overstate a sleep. An RTC counts whole seconds, and
 * rtc_suspend() and timekeeping_suspend() add up to two more to correct drift.
 * No call tells a driver which clock the kernel used.
 */
#define NB_SLEEP_ERROR_MS	3000

void nb_power_set_ready(struct nb_sequence *seq, bool ready)
{
	seq->ready = ready;
	nb_aux_set_powered(seq->sink.aux, ready);
}

/*
 * Tegra's SOR holds VDD itself, and reads the DPCD before it prepares the panel.
 * So AUX stays open while a rail that we have released still powers the panel.
 */
void nb_power_update_aux(struct nb_sequence *seq)
{
	struct nb_outputs *hw = &seq->hw;
	bool powered_by_others = nb_supply_is_up(&hw->vdd) && !hw->out[NB_VDD].on &&
				 !nb_output_is_off(hw, NB_ENABLE);

	nb_aux_set_powered(seq->sink.aux, seq->ready || powered_by_others);
}

static void nb_power_vdd_fell_work(struct work_struct *work)
{
	struct nb_sequence *seq = container_of(work, struct nb_sequence, vdd_fell_work);

	mutex_lock(&seq->lock);
	if (!seq->removed)
		nb_power_update_aux(seq);
	mutex_unlock(&seq->lock);
}

static void nb_power_close_aux_work(struct work_struct *work)
{
	struct nb_sequence *seq = container_of(work, struct nb_sequence, close_aux_work);

	nb_aux_set_powered(seq->sink.aux, false);
	complete(&seq->aux_closed);
}

/*
 * Closing AUX waits for whoever is using it, and on a dead channel one read can take
 * 8 s. VDD must not stay up for so long, so a worker does the waiting.
 */
static void nb_power_close_aux(struct nb_sequence *seq)
{
	seq->ready = false;
	if (!seq->sink.aux)
		return;

	reinit_completion(&seq->aux_closed);
	queue_work(system_highpri_wq, &seq->close_aux_work);
	wait_for_completion_timeout(&seq->aux_closed, msecs_to_jiffies(NB_AUX_CLOSE_MS));
}

/* Call it before VDD's supply is got, so that devres stops the notifier before its work. */
int nb_power_init(struct nb_sequence *seq)
{
	INIT_WORK(&seq->close_aux_work, nb_power_close_aux_work);
	init_completion(&seq->aux_closed);
	if (!seq->sink.aux)
		return 0;

	seq->hw.vdd.on_fall = &seq->vdd_fell_work;

	return devm_work_autocancel(seq->dev, &seq->vdd_fell_work, nb_power_vdd_fell_work);
}

static ktime_t nb_total_sleep(void)
{
	return ktime_mono_to_any(0, TK_OFFS_BOOT);
}

/* The system is about to sleep, and no more outputs will move before it does. */
void nb_power_note_suspend(struct nb_sequence *seq)
{
	seq->suspended_at = ktime_get();
	seq->slept_before = nb_total_sleep();
}

/*
 * The monotonic clock stands still in sleep, so move an edge from before the last
 * sleep back by the time that surely passed. The boot-time clock would not do for
 * the edges: it may jump in the middle of resume, and so cut a wait short.
 */
static ktime_t nb_backdate(const struct nb_sequence *seq, ktime_t edge)
{
	ktime_t slept = ktime_sub(nb_total_sleep(), seq->slept_before);
	ktime_t surely_slept = ktime_sub_ms(slept, NB_SLEEP_ERROR_MS);

	if (!ktime_before(edge, seq->suspended_at) || surely_slept <= 0)
		return edge;

	return ktime_sub(edge, surely_slept);
}

/* Sleep until VDD may rise. */
void nb_power_wait_off_time(struct nb_sequence *seq)
{
	struct nb_outputs *hw = &seq->hw;
	ktime_t edge;

	/* The enable line may cut VDD, whatever the rail does. */
	if (nb_output_is_off(hw, NB_ENABLE))
		nb_wait(seq, NB_VDD_OFF_TIME, nb_backdate(seq, hw->out[NB_ENABLE].edge));

	/* Another consumer may cycle the rail while we sleep. */
	do {
		if (nb_supply_is_up(&hw->vdd))
			return;
		edge = nb_supply_edge(&hw->vdd);
		nb_wait(seq, NB_VDD_OFF_TIME, nb_backdate(seq, edge));
	} while (edge != nb_supply_edge(&hw->vdd));
}

/* Switches the rail on after its off time, whatever its other consumers do meanwhile. */
static int nb_power_take_vdd(struct nb_sequence *seq)
{
	struct nb_supply *vdd = &seq->hw.vdd;
	int ret;

	/* The long wait comes first, so that it holds no other consumer up. */
	nb_power_wait_off_time(seq);

	nb_supply_hold_down(vdd, seq->waits[NB_VDD_OFF_TIME].min_us);
	nb_power_wait_off_time(seq);
	ret = nb_output_switch_on(&seq->hw, NB_VDD);
	nb_supply_hold_down(vdd, 0);

	return ret;
}

void nb_power_down(struct nb_sequence *seq)
{
	struct nb_outputs *hw = &seq->hw;

	/*
	 * A regulator that takes its rail for off must be switched on before it can be
	 * switched off. The rail may indeed be off, so that must be a legal power-up.
	 */
	if (hw->out[NB_VDD].unsure && !nb_power_take_vdd(seq))
		nb_wait_vdd_ramp(seq, nb_supply_edge(&hw->vdd));

	nb_power_close_aux(seq);
	nb_output_switch_off(hw, NB_ENABLE);
	nb_output_switch_off(hw, NB_VDD);
	flush_work(&seq->close_aux_work);
	nb_power_update_aux(seq);
}

/* Waits for the off time, and for nothing after it. */
int nb_power_switch_on(struct nb_sequence *seq)
{
	u32 ramp_us = seq->waits[NB_VDD_TO_VIDEO].ramp_us;
	struct nb_outputs *hw = &seq->hw;
	ktime_t enabled_at, earliest;
	int ret;

	ret = nb_power_take_vdd(seq);
	if (!ret)
		ret = nb_output_switch_on(hw, NB_ENABLE);
	if (ret) {
		nb_power_down(seq);
		return ret;
	}

	/* Even an always-on rail may have been off while the system slept. */
	enabled_at = hw->out[NB_ENABLE].edge;
	earliest = max(enabled_at, seq->resumed_at);
	seq->vdd_switched_at = max(nb_supply_switched_on_at(&hw->vdd), earliest);
	seq->vdd_on_at = max(nb_supply_ramp_start(&hw->vdd, ramp_us), earliest);
	seq->vdd_rose = max(nb_supply_edge(&hw->vdd), enabled_at) > seq->probed_at;

	return 0;
}

static int nb_power_wait_hpd(struct nb_sequence *seq)
{
	const struct nb_delays *delay = &seq->desc->delay;
	u32 timeout_us = max_t(u32, delay->prepare.hpd_timeout_ms * USEC_PER_MSEC,
			       seq->waits[NB_VDD_TO_VIDEO].min_us);
	bool was_low;
	int ret;

	/* HPD may follow VDD up, until the panel's logic starts and pulls it low. */
	if (seq->vdd_rose)
		nb_wait_vdd_ramp(seq, seq->vdd_on_at);

	ret = nb_hpd_wait(&seq->hpd, seq->dev, seq->vdd_on_at, seq->vdd_rose, timeout_us, &was_low);
	dev_dbg(seq->dev, "HPD %s\n", ret ? "stayed low" : was_low ? "rose" : "was high at once");
	if (ret)
		return ret;

	/*
	 * An HPD that was never low may be forced or pulled up, so it proves nothing.
	 * The exception is a GPIO that the tree calls reliable by now.
	 */
	if (seq->vdd_rose && !was_low && !(delay->prepare.hpd_reliable_ms && seq->hpd.gpio))
		nb_wait(seq, NB_VDD_TO_VIDEO, seq->vdd_on_at);

	/* On a rail that has long been up, HPD rose within its time limit. */
	seq->ready_at = ktime_get();
	if (!was_low)
		seq->ready_at = min(seq->ready_at, ktime_add_us(seq->vdd_on_at, timeout_us));

	return 0;
}

/* One try of nb_power_up(), for a panel that is not ready. -ENOLINK is not logged. */
int nb_power_up_once(struct nb_sequence *seq)
{
	u32 hpd_reliable_us = seq->desc->delay.prepare.hpd_reliable_ms * USEC_PER_MSEC;
	int ret;

	/* A regulator that takes its rail for on would not raise it, though it may be down. */
	if (seq->hw.out[NB_VDD].unsure && nb_supply_is_up(&seq->hw.vdd))
		nb_power_down(seq);

	nb_aux_set_powered(seq->sink.aux, false);

	/* A sink that would not switch its backlight off may have forgotten that it is on. */
	if (seq->hw.aux_backlight.aux)
		seq->hw.out[NB_PWM].on = false;

	ret = nb_power_switch_on(seq);
	if (ret)
		return ret;

	nb_sleep_until(seq, seq->vdd_on_at, hpd_reliable_us, "hpd-reliable-delay-ms");

	if (nb_hpd_is_readable(&seq->hpd)) {
		ret = nb_power_wait_hpd(seq);
		if (ret) {
			nb_power_down(seq);
			return ret;
		}
	} else {
		nb_wait(seq, NB_VDD_TO_VIDEO, seq->vdd_on_at);
		seq->ready_at = ktime_add_us(seq->vdd_on_at, seq->waits[NB_VDD_TO_VIDEO].min_us);
	}

	seq->hpd_failure_logged = false;
	nb_power_set_ready(seq, true);

	return 0;
}

/* Readies the panel for video and AUX. After an error, which it logs, VDD is released. */
int nb_power_up(struct nb_sequence *seq)
{
	int tries, ret;

	if (seq->ready)
		return 0;

	for (tries = 0; tries < NB_HPD_TRIES; tries++) {
		ret = nb_power_up_once(seq);
		if (ret != -ENOLINK)
			return ret;
	}

	if (!seq->hpd_failure_logged)
		dev_err(seq->dev, "HPD stayed low through %d power-ups\n", NB_HPD_TRIES);
	seq->hpd_failure_logged = true;

	return -ETIMEDOUT;
}
