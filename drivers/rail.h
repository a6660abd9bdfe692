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
 * @regulator: our handle on it
 * @notifier: hears of every edge, whoever caused it
 * @edge: when it last rose or fell
 * @up: whether it is up, for us or for someone else
 * @held: whether we hold an enable count
 * @constant: it never falls
 */
struct nb_rail {
	struct regulator *regulator;
	struct notifier_block notifier;
	atomic64_t edge;
	bool up;
	bool held;
	bool constant;
};

int nb_rail_get(struct nb_rail *rail, struct device *dev, const char *name, const char *property);
int nb_rail_fit_voltage(struct nb_rail *rail, const struct nb_rating *mv);
int nb_rail_set(struct nb_rail *rail, bool on);

static inline bool nb_rail_is_up(const struct nb_rail *rail)
{
	/* Pairs with nb_rail_stamp(): a new level comes with its edge. */
	return smp_load_acquire(&rail->up);
}

static inline ktime_t nb_rail_edge(const struct nb_rail *rail)
{
	return atomic64_read(&rail->edge);
}

static inline void nb_rail_stamp(struct nb_rail *rail, bool up, ktime_t edge)
{
	atomic64_set(&rail->edge, edge);
	/* Pairs with nb_rail_is_up(). */
	smp_store_release(&rail->up, up);
}

#endif
