/* SPDX-License-Identifier: GPL-2.0 */
/* What happens next, and when. */
#ifndef PANEL_NOTEBOOK_SEQUENCE_H
#define PANEL_NOTEBOOK_SEQUENCE_H

#include <linux/completion.h>
#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "../hw/hw.h"

/* How long an eDP panel that nobody has asked for stays powered: a modeset usually follows. */
#define NB_IDLE_MS	1000

/* The waits between two edges, named as in struct nb_delays. */
enum nb_wait_id {
	/* prepare */
	NB_VDD_OFF_TIME,
	NB_VDD_TO_VIDEO,
	NB_HPD_TO_VIDEO,
	/* enable */
	NB_VIDEO_TO_BACKLIGHT,
	NB_VLED_TO_PWM,
	NB_PWM_TO_ENABLE,
	NB_VIDEO_TO_LIGHT,
	/* disable */
	NB_ENABLE_OFF_TO_PWM_OFF,
	NB_PWM_OFF_TO_VLED_OFF,
	NB_DARK_TO_VIDEO_OFF,
	NB_VLED_OFF_TO_VIDEO_OFF,
	/* unprepare */
	NB_VIDEO_OFF_TO_VDD_OFF,
	NB_WAIT_COUNT
};

/**
 * struct nb_wait - a delay, counted from the switch and not from the end of a ramp
 * @min_us: the minimum, with the slowest legal ramp included
 * @ramp_us: the part of @min_us that is a supply's slowest ramp
 * @max_us: the maximum, with an instant ramp; 0 for none
 * @max_logged: the driver has said that the maximum was broken
 * @last_us: how long it last took; 0 if it has not been needed
 */
struct nb_wait {
	u32 min_us;
	u32 ramp_us;
	u32 max_us;
	bool max_logged;
	s64 last_us;
};

/**
 * enum nb_state - who wants the panel, and for what
 * @NB_OFF: VDD is released
 * @NB_IDLE: VDD is on for nobody, and about to fall
 * @NB_INHERITED: dark, but the firmware's video may be running
 * @NB_SPLASH: showing the firmware's video
 * @NB_PREPARED: ready for video
 * @NB_VIDEO: has video, and light unless the brightness is 0 or the system is suspended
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
 * enum nb_handover - why the outputs may not be as the driver left them
 * @NB_NO_HANDOVER: they are
 * @NB_AFTER_BOOT: the driver has just probed, and the firmware had them
 * @NB_AFTER_SLEEP: their controllers may have lost their registers
 * @NB_AFTER_HIBERNATION: the firmware had them, and then the kernel that loaded the image
 */
enum nb_handover {
	NB_NO_HANDOVER,
	NB_AFTER_BOOT,
	NB_AFTER_SLEEP,
	NB_AFTER_HIBERNATION,
};

/**
 * struct nb_sequence - the state machine, and all that it drives
 * @dev: the panel
 * @desc: its descriptor
 * @lock: guards all that follows, and so every output; held across the waits
 * @hw: the outputs
 * @hpd: says when an eDP panel is ready
 * @sink: the EDID and the DPCD
 * @modes: the results of the connector's probes
 * @waits: the descriptor's delays, with the ramps added
 * @state: where the panel is in its power cycle
 * @handover: why the outputs must be read back before they are relied on, if they must
 * @suspended: the system is suspended or shutting down, so the backlight stays off
 * @removed: the driver is unbound, and its providers are released
 * @ready: the panel may take video and AUX
 * @vdd_rose: VDD was seen to rise, and has not just been up all along
 * @hpd_failure_logged: HPD has not risen since the driver last said so
 * @prepare_failed: the enable that follows is not an early one
 * @enabled_early: enable has come before prepare, and the backlight is still to come on
 * @was_lit: the backlight has been on over a display driver's video, since probe
 * @aux_backlight_logged: the driver has said that the sink does not answer for its backlight
 * @powered_for_edid: the EDID alone has cost a power-up
 * @next_detect_at: when a connector probe may next try a read that has failed
 * @probed_at: edges up to this time are assumed; later ones were seen
 * @suspended_at: when the system last went to sleep, or 0
 * @slept_before: the length of all sleeps before that one, by the kernel's count
 * @resumed_at: when the outputs were last read back after a sleep, or 0
 * @vdd_switched_at: when the last of VDD's switches closed; maxima count from it
 * @vdd_on_at: when VDD's slowest ramp would have begun; minima count from it
 * @ready_at: when HPD rose, or was due at the latest
 * @prepared_at: when the panel last became ready for video
 * @video_on_at: when video started, at the latest
 * @video_off_at: when video stopped, at the earliest
 * @enable_work: makes up for an early enable
 * @idle_work: ends %NB_IDLE
 * @close_aux_work: closes AUX, which may have to wait for a reader
 * @aux_closed: that work has closed it
 * @vdd_fell_work: closes AUX after another consumer has dropped VDD
 * @aux_backlight_work: scheduled once the sink has answered for its backlight, or NULL
 *
 * All times are on the monotonic clock.
 */
struct nb_sequence {
	struct device *dev;
	struct nb_panel_desc *desc;

	struct mutex lock; /* guards all below */
	struct nb_outputs hw;
	struct nb_hpd hpd;
	struct nb_sink sink;
	struct nb_modes modes;
	struct nb_wait waits[NB_WAIT_COUNT];

	enum nb_state state;
	enum nb_handover handover;
	bool suspended;
	bool removed;
	bool ready;
	bool vdd_rose;
	bool hpd_failure_logged;
	bool prepare_failed;
	bool enabled_early;
	bool was_lit;
	bool aux_backlight_logged;
	bool powered_for_edid;

	ktime_t next_detect_at;
	ktime_t probed_at;
	ktime_t suspended_at;
	ktime_t slept_before;
	ktime_t resumed_at;
	ktime_t vdd_switched_at;
	ktime_t vdd_on_at;
	ktime_t ready_at;
	ktime_t prepared_at;
	ktime_t video_on_at;
	ktime_t video_off_at;

	struct delayed_work enable_work;
	struct delayed_work idle_work;
	struct work_struct close_aux_work;
	struct completion aux_closed;
	struct work_struct vdd_fell_work;
	struct work_struct *aux_backlight_work;
};

/* The calls whose names begin with nb_sequence_ take the lock. All others need it held. */

/* delay.c */
const char *nb_wait_name(enum nb_wait_id id);
void nb_waits_init(struct nb_wait waits[NB_WAIT_COUNT], const struct nb_delays *delay);
void nb_note_interval(struct nb_sequence *seq, enum nb_wait_id id, ktime_t edge);
void nb_sleep_until(struct nb_sequence *seq, ktime_t edge, u32 after_us, const char *reason);
void nb_wait(struct nb_sequence *seq, enum nb_wait_id id, ktime_t edge);
void nb_wait_vdd_ramp(struct nb_sequence *seq, ktime_t edge);
void nb_check_maximum(struct nb_sequence *seq, enum nb_wait_id id, ktime_t edge, const char *cause);
void nb_check_video_start(struct nb_sequence *seq);

/* power.c */
int nb_power_init(struct nb_sequence *seq);
void nb_power_set_ready(struct nb_sequence *seq, bool ready);
void nb_power_update_aux(struct nb_sequence *seq);
void nb_power_note_suspend(struct nb_sequence *seq);
void nb_power_wait_off_time(struct nb_sequence *seq);
int nb_power_switch_on(struct nb_sequence *seq);
int nb_power_up_once(struct nb_sequence *seq);
int nb_power_up(struct nb_sequence *seq);
void nb_power_down(struct nb_sequence *seq);

/* backlight.c */
int nb_backlight_update(struct nb_sequence *seq);
void nb_backlight_off(struct nb_sequence *seq);
void nb_backlight_off_and_wait(struct nb_sequence *seq);

/* state.c */
const char *nb_state_name(enum nb_state state);
void nb_state_enter(struct nb_sequence *seq, enum nb_state state);
void nb_state_idle(struct nb_sequence *seq, unsigned int ms);
void nb_state_switch_off(struct nb_sequence *seq);
void nb_state_read_sink(struct nb_sequence *seq);
int nb_sequence_init(struct nb_sequence *seq, struct device *dev, struct nb_panel_desc *desc,
		     struct drm_dp_aux *aux);
bool nb_sequence_lock(struct nb_sequence *seq);
int nb_sequence_prepare(struct nb_sequence *seq);
int nb_sequence_enable(struct nb_sequence *seq);
void nb_sequence_disable(struct nb_sequence *seq);
void nb_sequence_unprepare(struct nb_sequence *seq);
int nb_sequence_set_brightness(struct nb_sequence *seq, u32 brightness);

/* detect.c */
void nb_sequence_detect_on_aux_bus(struct nb_sequence *seq);
int nb_sequence_get_modes(struct nb_sequence *seq, struct drm_connector *connector);

/* handover.c */
int nb_sequence_take_over(struct nb_sequence *seq);

/* pm.c */
void nb_sequence_suspend(struct nb_sequence *seq);
void nb_sequence_suspend_noirq(struct nb_sequence *seq);
void nb_sequence_restore_noirq(struct nb_sequence *seq);
void nb_sequence_resume(struct nb_sequence *seq);
void nb_sequence_shutdown(struct nb_sequence *seq);
void nb_sequence_remove(struct nb_sequence *seq);

#endif
