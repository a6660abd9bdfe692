/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_RAIL_H
#define PANEL_NOTEBOOK_RAIL_H

#include <linux/atomic.h>
#include <linux/ktime.h>
#include <linux/notifier.h>

#include "model.h"

struct device;
struct regulator;

/**
 * struct nb_rail - a supply, which other consumers may share
 * @regulator: our handle on it; NULL if the tree names none, as it is hard-wired
 * @watched: the nearest regulator that has a switch: @regulator, or one that feeds it; an
 *	error pointer if that one cannot be had
 * @notifier: hears of every edge, whoever caused it
 * @edge: when it last fell, or finished its declared ramp
 * @declared_ramp_us: how long the regulator core waits after switching it on
 * @low_mv: its voltage, if that is too low for the panel; else 0
 * @up: whether it is up, for us or for someone else
 * @held: whether we hold an enable count on @regulator
 * @constant: it never falls
 * @on_at_boot: the tree says that a boot leaves it on
 *
 * The sequence's lock guards @held. The notifier runs inside our own regulator
 * calls as well as other consumers', so it cannot take that lock: @edge and @up
 * are lockless, and read through the calls below.
 */
struct nb_rail {
	struct regulator *regulator;
	struct regulator *watched;
	struct notifier_block notifier;
	atomic64_t edge;
	u32 declared_ramp_us;
	u32 low_mv;
	bool up;
	bool held;
	bool constant;
	bool on_at_boot;
};

int nb_rail_get(struct nb_rail *rail, struct device *dev, const char *name,
		const char *property, const struct nb_rating *mv);
void nb_rail_warn_if_low(const struct nb_rail *rail, struct device *dev, const char *property,
			 const struct nb_rating *mv);
void nb_rail_learn(struct nb_rail *rail, bool may_have_just_moved);
void nb_rail_assume_off_since_boot(struct nb_rail *rail);
int nb_rail_set(struct nb_rail *rail, bool on);
bool nb_rail_is_up(const struct nb_rail *rail);
ktime_t nb_rail_edge(const struct nb_rail *rail);
ktime_t nb_rail_switched_on_at(const struct nb_rail *rail);
ktime_t nb_rail_ramp_start(const struct nb_rail *rail, u32 slowest_ramp_us);

#endif
