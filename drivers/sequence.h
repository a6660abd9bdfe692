/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_SEQUENCE_H
#define PANEL_NOTEBOOK_SEQUENCE_H

#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "delay.h"
#include "description.h"
#include "identity.h"
#include "overrun.h"
#include "pins.h"
#include "power.h"

/* How long an eDP panel that nobody has asked for stays powered: a modeset usually follows. */
#define NB_LINGER_MS	1000

/**
 * enum nb_state - who wants the panel, and for what
 * @NB_OFF: VDD is released
 * @NB_IDLE: VDD is on for nobody, and about to fall
 * @NB_INHERITED: dark, but the firmware's video may be running
 * @NB_SPLASH: showing the firmware's video
 * @NB_PREPARED: ready for video
 * @NB_VIDEO: has video, and light unless the level is 0 or the system halted
 * @NB_BLANKED: dark after video, which may now stop
 */
enum nb_state {
	NB_OFF,
	NB_IDLE,
	NB_INHERITED,
	NB_SPLASH,
	NB_PREPARED,
	NB_VIDEO,
	NB_BLANKED,
};

/**
 * struct nb_sequence - the state machine, and the parts that it drives
 * @desc: the panel's description
 * @lock: guards all that follows, and so every pin; held across the waits
 * @state: where the panel is in its power cycle
 * @handover: why the pins must be learnt before they are relied on, if they must
 * @halted: the system is suspended or shutting down, or the driver has gone
 * @removed: the driver has gone, so no work may be queued
 * @powered_to_identify: the one power-up for the EDID alone has been spent
 * @prepare_failed: the enable that follows is not an early one
 * @enabled_early: enable has come before prepare, and the light is still owed
 * @was_lit: the light has been on over a display driver's video, since probe
 * @prepared_at: when the panel last became ready for video
 * @video_on_at: when video started, at the latest
 * @video_off_at: when video stopped, at the earliest
 * @enable_work: makes up for an early enable
 * @idle_work: ends %NB_IDLE
 * @delays: the datasheet's waits
 * @pins: the outputs
 * @power: the order of VDD and HPD
 * @identity: the EDID and DPCD
 * @overrun: the watch on the maxima
 *
 * sequence.c, takeover.c and halt.c write the fields down to @idle_work. The
 * rest are changed only through their own headers' calls.
 */
struct nb_sequence {
	const struct nb_description *desc;

	struct mutex lock; /* guards all below */
	enum nb_state state;
	enum nb_handover handover;
	bool halted;
	bool removed;
	bool powered_to_identify;
	bool prepare_failed;
	bool enabled_early;
	bool was_lit;
	ktime_t prepared_at;
	ktime_t video_on_at;
	ktime_t video_off_at;
	struct delayed_work enable_work;
	struct delayed_work idle_work;

	struct nb_delay delays[NB_DELAY_COUNT];
	struct nb_pins pins;
	struct nb_power power;
	struct nb_identity identity;
	struct nb_overrun overrun;
};

const char *nb_state_name(enum nb_state state);
int nb_sequence_init(struct nb_sequence *seq, struct device *dev,
		     const struct nb_description *desc, struct drm_dp_aux *aux);

/* These take the lock. */
int nb_sequence_prepare(struct nb_sequence *seq);
int nb_sequence_enable(struct nb_sequence *seq);
void nb_sequence_disable(struct nb_sequence *seq);
void nb_sequence_unprepare(struct nb_sequence *seq);
int nb_sequence_set_level(struct nb_sequence *seq, u32 level);
void nb_sequence_meet_source(struct nb_sequence *seq);
int nb_sequence_get_edid_modes(struct nb_sequence *seq, struct drm_connector *connector);

/* Steps for takeover.c and halt.c, which hold the lock. */
void nb_sequence_enter(struct nb_sequence *seq, enum nb_state state);
int nb_sequence_update_light(struct nb_sequence *seq);
void nb_sequence_idle(struct nb_sequence *seq, unsigned int linger_ms);
void nb_sequence_switch_off(struct nb_sequence *seq);

#endif
