/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_HPD_H
#define PANEL_NOTEBOOK_HPD_H

#include <linux/ktime.h>

struct device;
struct drm_dp_aux;
struct gpio_desc;

/**
 * struct nb_hpd - the line on which an eDP panel says that it is ready
 * @dev: the panel, for messages
 * @gpio: reads it, or NULL
 * @source: reads it if no GPIO does, or NULL
 * @source_saw_low: the source has once reported it low, so does not just force it
 * @last_us: how long after VDD it last rose; 0 if it has not been seen
 *
 * The sequence's lock guards all of it.
 */
struct nb_hpd {
	struct device *dev;
	struct gpio_desc *gpio;
	struct drm_dp_aux *source;
	bool source_saw_low;
	s64 last_us;
};

int nb_hpd_get(struct nb_hpd *hpd, struct device *dev, struct drm_dp_aux *aux);
void nb_hpd_forget(struct nb_hpd *hpd);
int nb_hpd_wait(struct nb_hpd *hpd, ktime_t vdd_on_at, bool vdd_rose, u32 timeout_us,
		bool *was_low);

static inline bool nb_hpd_is_readable(const struct nb_hpd *hpd)
{
	return hpd->gpio || hpd->source;
}

#endif
