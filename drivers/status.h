/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_STATUS_H
#define PANEL_NOTEBOOK_STATUS_H

#include "sequence.h"

void nb_status_create_root(void);
void nb_status_remove_root(void);
int nb_status_register(struct device *dev, struct nb_sequence *seq);

#endif
