// SPDX-License-Identifier: GPL-2.0
/*
 * How long the system surely slept.
 *
 * The driver times every edge on the monotonic clock, which stands still in
 * sleep. The boot-time clock counts sleep, but it may do so by a jump in the
 * middle of resume, and that would cut short any wait that had already begun.
 */

#include <linux/ktime.h>

#include "sequence.h"

/*
 * How far the kernel may overstate a sleep. An RTC counts whole seconds, and
 * rtc_suspend() and timekeeping_suspend() add up to two more to correct drift.
 * No call tells a driver which clock the kernel used.
 */
#define NB_SLEEP_ERROR_MS	3000

static ktime_t nb_total_sleep(void)
{
	return ktime_mono_to_any(0, TK_OFFS_BOOT);
}

void nb_sleep_begin(struct nb_sleep *sleep)
{
	sleep->began_at = ktime_get();
	sleep->slept_before = nb_total_sleep();
}

/* Move an edge from before the last sleep back by the time that surely passed asleep. */
ktime_t nb_sleep_backdate(const struct nb_sleep *sleep, ktime_t edge)
{
	ktime_t slept = ktime_sub(nb_total_sleep(), sleep->slept_before);
	ktime_t surely_slept = ktime_sub_ms(slept, NB_SLEEP_ERROR_MS);

	if (!ktime_before(edge, sleep->began_at) || surely_slept <= 0)
		return edge;

	return ktime_sub(edge, surely_slept);
}
