/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_LIGHT_H
#define PANEL_NOTEBOOK_LIGHT_H

#include "delay.h"
#include "pins.h"

/* The light has no state beyond its pins'. Call these with the sequence's lock held. */
int nb_light_up(struct nb_pins *pins, struct nb_delay *delays, ktime_t video_on_at);
void nb_light_down(struct nb_pins *pins, struct nb_delay *delays);
void nb_light_down_and_wait(struct nb_pins *pins, struct nb_delay *delays,
			    const struct nb_model *model);

#endif
