/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_HALT_H
#define PANEL_NOTEBOOK_HALT_H

#include "sequence.h"

/* These take the sequence's lock. */
void nb_halt_for_suspend(struct nb_sequence *seq);
void nb_halt_note_sleep(struct nb_sequence *seq);
void nb_halt_note_restore(struct nb_sequence *seq);
void nb_halt_for_shutdown(struct nb_sequence *seq);
void nb_halt_for_removal(struct nb_sequence *seq);
void nb_resume(struct nb_sequence *seq);

#endif
