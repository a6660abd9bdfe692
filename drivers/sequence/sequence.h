/* SPDX-License-Identifier: GPL-2.0 */
/* What happens next, and when. */
#ifndef PANEL_NOTEBOOK_SEQUENCE_H
#define PANEL_NOTEBOOK_SEQUENCE_H

#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "../connector/connector.h"

struct device;

/* delay.c */

/* The waits between two edges, named as in struct nb_intervals. */
enum nb_delay_id {
	/* prepare */
	NB_VDD_OFF_TIME,
	NB_VDD_TO_VIDEO,
	/* enable */
	NB_VIDEO_TO_BACKLIGHT,
	NB_VLED_TO_PWM,
	NB_PWM_TO_ENABLE,
	NB_VIDEO_TO_LIGHT,
	/* disable */
	NB_ENABLE_OFF_TO_PWM_OFF,
	NB_PWM_OFF_TO_VLED_OFF,
	NB_DARK_TO_VIDEO_OFF,
	NB_VLED_OFF_TO_VIDEO_OFF,	/* VLED's fall, and then dark to video off */
	/* unprepare */
	NB_VIDEO_OFF_TO_VDD_OFF,
	NB_DELAY_COUNT
};

/**
 * struct nb_delay - one wait
 * @dev: the panel, for messages
 * @name: as the status file and the messages give it
 * @min_us: the least, with the slowest legal ramp included
 * @ramp_us: the part of @min_us that is a supply's slowest ramp
 * @max_us: the most, with an instant ramp; 0 for no bound
 * @last_us: how long it last took; 0 if it has not been needed
 *
 * The sequence's lock guards @last_us; the limits are constant.
 */
struct nb_delay {
	struct device *dev;
	const char *name;
	u32 min_us;
	u32 ramp_us;
	u32 max_us;
	s64 last_us;
};

void nb_delays_init(struct nb_delay delays[NB_DELAY_COUNT], struct device *dev,
		    const struct nb_intervals *intervals);
void nb_delay_note(struct nb_delay *delay, ktime_t edge);
void nb_delay_wait_ramp(const struct nb_delay *delay, ktime_t edge);
void nb_delay_wait(struct nb_delay *delay, ktime_t edge);

/* sleep.c */

/**
 * struct nb_sleep - the system's last sleep
 * @began_at: when it began, on the monotonic clock; 0 if there has been none
 * @slept_before: the length of all earlier sleeps, by the kernel's count
 *
 * The sequence's lock guards it.
 */
struct nb_sleep {
	ktime_t began_at;
	ktime_t slept_before;
};

void nb_sleep_begin(struct nb_sleep *sleep);
ktime_t nb_sleep_backdate(const struct nb_sleep *sleep, ktime_t edge);

/* power.c */

/**
 * struct nb_power - the panel's logic, from off to ready
 * @dev: the panel, for messages
 * @pins: of which this part switches VDD and the enable line
 * @delays: the waits, indexed by &enum nb_delay_id
 * @aux: the source's AUX channel, or NULL
 * @hpd: says when an eDP panel is ready
 * @hpd_unreliable: from VDD until HPD may be read; mostly no time
 * @hpd_timeout_us: how long to wait for HPD
 * @sleep: counts towards VDD's off time
 * @switched_at: when the last of VDD's switches closed; maxima count from it
 * @on_at: when VDD's slowest ramp would have begun; minima count from it
 * @rose: VDD was seen to rise, and has not just been up all along
 * @hpd_failure_logged: HPD has not risen since the driver last said so
 * @ready: the panel may take video and AUX
 *
 * The sequence's lock guards all of it.
 */
struct nb_power {
	struct device *dev;
	struct nb_pins *pins;
	struct nb_delay *delays;
	struct drm_dp_aux *aux;
	struct nb_hpd hpd;
	struct nb_delay hpd_unreliable;
	u32 hpd_timeout_us;
	struct nb_sleep sleep;
	ktime_t switched_at;
	ktime_t on_at;
	bool rose;
	bool hpd_failure_logged;
	bool ready;
};

int nb_power_init(struct nb_power *power, struct device *dev, const struct nb_description *desc,
		  struct nb_pins *pins, struct nb_delay *delays, struct drm_dp_aux *aux);
void nb_power_forget(struct nb_power *power);
void nb_power_set_ready(struct nb_power *power, bool ready);
void nb_power_note_sleep(struct nb_power *power);
int nb_power_switch_on(struct nb_power *power);
int nb_power_up(struct nb_power *power);
void nb_power_tell_source(struct nb_power *power);
void nb_power_update_aux(struct nb_power *power);
void nb_power_start_over(struct nb_power *power, bool stayed_powered);
void nb_power_down(struct nb_power *power);
void nb_power_wait_off_time(struct nb_power *power);

/* light.c */

/* The light has no state beyond its pins'. Call these with the sequence's lock held. */
int nb_light_up(struct nb_pins *pins, struct nb_delay *delays, ktime_t video_on_at);
void nb_light_down(struct nb_pins *pins, struct nb_delay *delays);
void nb_light_down_and_wait(struct nb_pins *pins, struct nb_delay *delays,
			    const struct nb_model *model);

/* overrun.c */

/**
 * struct nb_overrun - the watch on the datasheet's maxima
 * @told: a bit for each &enum nb_delay_id that the driver will not speak of again
 *
 * The sequence's lock guards it.
 */
struct nb_overrun {
	unsigned long told;
};

void nb_overrun_stop(struct nb_overrun *overrun);
void nb_overrun_check_video_on(struct nb_overrun *overrun, const struct nb_power *power,
			       ktime_t prepared_at, ktime_t video_off_at);
void nb_overrun_check_vdd_off(struct nb_overrun *overrun, const struct nb_power *power,
			      ktime_t video_off_at);

/* sequence.c */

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
 * @identify_power_ups: how many power-ups the EDID alone has cost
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
 * @offer: the modes
 * @overrun: the watch on the maxima
 *
 * sequence.c, identify.c, takeover.c and halt.c write the fields down to
 * @idle_work. The rest are changed only through their own calls.
 */
struct nb_sequence {
	const struct nb_description *desc;

	struct mutex lock; /* guards all below */
	enum nb_state state;
	enum nb_handover handover;
	bool halted;
	bool removed;
	unsigned int identify_power_ups;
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
	struct nb_offer offer;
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
bool nb_sequence_dim_over_aux(struct nb_sequence *seq, struct drm_panel *panel);

/* Steps for the files below, which hold the lock. */
void nb_sequence_enter(struct nb_sequence *seq, enum nb_state state);
int nb_sequence_update_light(struct nb_sequence *seq);
void nb_sequence_idle(struct nb_sequence *seq, unsigned int linger_ms);
void nb_sequence_switch_off(struct nb_sequence *seq);

/* identify.c */

/* These take the sequence's lock. */
void nb_sequence_meet_source(struct nb_sequence *seq);
int nb_sequence_get_modes(struct nb_sequence *seq, struct drm_connector *connector);

/* takeover.c */

/* Takes the sequence's lock. */
int nb_take_over(struct nb_sequence *seq);

/* halt.c */

/* These take the sequence's lock. */
void nb_halt_for_suspend(struct nb_sequence *seq);
void nb_halt_note_sleep(struct nb_sequence *seq);
void nb_halt_note_restore(struct nb_sequence *seq);
void nb_halt_for_shutdown(struct nb_sequence *seq);
void nb_halt_for_removal(struct nb_sequence *seq);
void nb_resume(struct nb_sequence *seq);

#endif
