/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_TAKEOVER_H
#define PANEL_NOTEBOOK_TAKEOVER_H

#include "sequence.h"

/* Takes the sequence's lock. */
int nb_take_over(struct nb_sequence *seq);

#endif
