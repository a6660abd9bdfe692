/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_BACKLIGHT_H
#define PANEL_NOTEBOOK_BACKLIGHT_H

#include "sequence.h"

int nb_backlight_register(struct device *dev, struct nb_sequence *seq);

#endif
