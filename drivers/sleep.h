/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_SLEEP_H
#define PANEL_NOTEBOOK_SLEEP_H

#include <linux/ktime.h>

/**
 * struct nb_sleep - the system's last sleep
 * @began_at: when it began, on the monotonic clock; 0 if there has been none
 * @slept_before: the length of all earlier sleeps, by the kernel's count
 *
 * The sequence's lock guards it.
 */
struct nb_sleep {
	ktime_t began_at;
	ktime_t slept_before;
};

void nb_sleep_begin(struct nb_sleep *sleep);
ktime_t nb_sleep_backdate(const struct nb_sleep *sleep, ktime_t edge);

#endif
