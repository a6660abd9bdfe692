/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_IGNORED_H
#define PANEL_NOTEBOOK_IGNORED_H

struct device;

void nb_warn_of_ignored(struct device *dev, bool backlight_unused);

#endif
