/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_LINE_H
#define PANEL_NOTEBOOK_LINE_H

#include <linux/types.h>

struct device;
struct gpio_desc;

/**
 * struct nb_line - a GPIO that the driver drives
 * @gpio: the line, or NULL if the board has none
 * @slept: it has not been switched on since the system slept
 * @needs_off_default: it was not made an output at its "off" level
 *
 * The sequence's lock guards all of it.
 */
struct nb_line {
	struct gpio_desc *gpio;
	bool slept;
	bool needs_off_default;
};

bool nb_line_may_defer(struct device *dev, const char *name);
int nb_line_read(const struct nb_line *line);
bool nb_line_is_input(const struct nb_line *line);
int nb_line_claim(struct nb_line *line, bool on, bool slept);
int nb_line_set(struct nb_line *line, bool on);

#endif
