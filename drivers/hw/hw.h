/* SPDX-License-Identifier: GPL-2.0 */
/* How one signal or bus is worked. The sequence's lock guards these, unless one says otherwise. */
#ifndef PANEL_NOTEBOOK_HW_H
#define PANEL_NOTEBOOK_HW_H

#include <linux/atomic.h>
#include <linux/ktime.h>
#include <linux/notifier.h>
#include <linux/pwm.h>
#include <linux/types.h>
#include <linux/workqueue.h>

#include <drm/display/drm_dp_helper.h>

#include "../desc/desc.h"

struct backlight_device;
struct device;
struct gpio_desc;
struct i2c_adapter;
struct regulator;

/* gpio.c */

/**
 * struct nb_gpio - a GPIO that the driver drives
 * @gpio: the line, or NULL if the board has none
 * @slept: it has not been switched on since the system slept
 * @needs_off_default: it was not made an output at its "off" level
 */
struct nb_gpio {
	struct gpio_desc *gpio;
	bool slept;
	bool needs_off_default;
};

bool nb_gpio_may_defer(struct device *dev, const char *name);
int nb_gpio_claim(struct nb_gpio *line, bool on, bool slept);
int nb_gpio_set(struct nb_gpio *line, bool on);

/* supply.c */

/**
 * struct nb_supply - a supply, which other consumers may share
 * @regulator: our handle on it; NULL if the tree names none, as it is hard-wired
 * @nearest_switch: @regulator, or the nearest one with a switch that feeds it; an
 *	error pointer if that one cannot be had
 * @notifier: hears of every edge, whoever caused it
 * @on_fall: work to schedule when it falls, or NULL
 * @hold_down_us: how long a fall keeps the regulator locked; see nb_supply_hold_down()
 * @edge: when it last fell, or finished its declared ramp
 * @declared_ramp_us: how long the regulator core waits after switching it on
 * @low_mv: its voltage, if that is too low for the panel; else 0
 * @up: whether it is up, for us or for another consumer
 * @held: whether we hold an enable count on @regulator
 * @constant: it never falls
 * @on_at_boot: the tree says that a boot leaves it on
 *
 * The notifier also runs inside our own regulator calls, so it cannot take the
 * sequence's lock. @edge and @up are lockless, and read through the calls below.
 */
struct nb_supply {
	struct regulator *regulator;
	struct regulator *nearest_switch;
	struct notifier_block notifier;
	struct work_struct *on_fall;
	atomic_t hold_down_us;
	atomic64_t edge;
	u32 declared_ramp_us;
	u32 low_mv;
	bool up;
	bool held;
	bool constant;
	bool on_at_boot;
};

int nb_supply_get(struct nb_supply *supply, struct device *dev, const char *name,
		  const char *property, const struct nb_rating *mv);
void nb_supply_warn_if_low(const struct nb_supply *supply, struct device *dev,
			   const char *property, const struct nb_rating *mv);
void nb_supply_read_back(struct nb_supply *supply, bool may_have_just_moved);
void nb_supply_assume_off_since_boot(struct nb_supply *supply);
void nb_supply_hold_down(struct nb_supply *supply, u32 us);
int nb_supply_set(struct nb_supply *supply, bool on);
bool nb_supply_is_up(const struct nb_supply *supply);
ktime_t nb_supply_edge(const struct nb_supply *supply);
ktime_t nb_supply_switched_on_at(const struct nb_supply *supply);
ktime_t nb_supply_ramp_start(const struct nb_supply *supply, u32 slowest_ramp_us);

/* pwm.c */

/**
 * struct nb_pwm - the backlight's PWM
 * @dev: the panel, for messages
 * @device: the PWM, or NULL if the board has none
 * @limits: what the panel accepts
 * @period_ns: the period to ask for
 * @polarity: the polarity to ask for; if not the board's, the driver inverts the duty
 * @min_permille: the duty of brightness 1
 * @negotiated: the PWM has run, so the three above are final
 * @readable: the PWM can tell what it puts out
 * @state_is_stale: the core's cached state may be wrong, and the PWM could not be read
 * @run_when_dark: keep it enabled at zero duty
 */
struct nb_pwm {
	struct device *dev;
	struct pwm_device *device;
	const struct nb_pwm_limits *limits;
	u32 period_ns;
	enum pwm_polarity polarity;
	u32 min_permille;
	bool negotiated;
	bool readable;
	bool state_is_stale;
	bool run_when_dark;
};

u32 nb_legal_period(const struct nb_pwm_limits *limits, u32 period_ns);
u32 nb_min_permille(const struct nb_pwm_limits *limits, u32 period_ns);
u32 nb_brightness_to_duty(u32 min_permille, u32 period_ns, u32 brightness);
u32 nb_duty_to_brightness(u32 min_permille, u32 period_ns, u32 duty_ns);

int nb_pwm_init(struct nb_pwm *pwm, struct device *dev, struct pwm_device *device,
		const struct nb_pwm_limits *limits, bool has_enable_line);
u32 nb_pwm_brightness(const struct nb_pwm *pwm);
bool nb_pwm_idles_on(const struct nb_pwm *pwm);
bool nb_pwm_read_back(struct nb_pwm *pwm);
int nb_pwm_set(struct nb_pwm *pwm, u32 brightness);
void nb_pwm_suspend(struct nb_pwm *pwm);

/* dp-aux.c */

/**
 * struct nb_aux_backlight - a backlight that the sink runs, on orders over AUX
 * @aux: the channel; NULL unless the sink has such a backlight
 * @info: what it can do
 * @enabled: the driver has switched it on, and not yet off with success
 */
struct nb_aux_backlight {
	struct drm_dp_aux *aux;
	struct drm_edp_backlight_info info;
	bool enabled;
};

#ifdef NB_HAS_DP_AUX
void nb_aux_set_powered(struct drm_dp_aux *aux, bool powered);
int nb_aux_read_link(struct drm_dp_aux *aux, u32 *lanes, u32 *lane_kbps);
int nb_aux_backlight_init(struct nb_aux_backlight *bl, struct drm_dp_aux *aux);
int nb_aux_backlight_set(struct nb_aux_backlight *bl, u32 level);
#else
static inline void nb_aux_set_powered(struct drm_dp_aux *aux, bool powered)
{
}

static inline int nb_aux_read_link(struct drm_dp_aux *aux, u32 *lanes, u32 *lane_kbps)
{
	return -ENODEV;
}

static inline int nb_aux_backlight_init(struct nb_aux_backlight *bl, struct drm_dp_aux *aux)
{
	return -ENODEV;
}

static inline int nb_aux_backlight_set(struct nb_aux_backlight *bl, u32 level)
{
	return -ENODEV;
}
#endif

/* outputs.c */

/* The driver's outputs, in the order in which they rise. */
enum nb_output_id {
	NB_VDD,
	NB_ENABLE,
	NB_VLED,
	NB_PWM,		/* or the sink's or another driver's backlight, as a whole */
	NB_DCR,
	NB_BL_ENABLE,
	NB_OUTPUT_COUNT
};

/**
 * struct nb_output - a supply, a GPIO or the PWM
 * @wired: the board lets the driver switch it
 * @on: the driver has switched it on, or found it so
 * @unsure: @on is only assumed, as its provider remembers a level from before a hibernation
 * @floated: it counts as on, but was not seen to be driven; a pulled-up input, say
 * @edge: when it last changed, as far as the driver knows; 0 for never
 * @line: what drives it, if it is a GPIO
 */
struct nb_output {
	bool wired;
	bool on;
	bool unsure;
	bool floated;
	ktime_t edge;
	struct nb_gpio line;
};

/**
 * struct nb_outputs - the outputs, and their providers
 * @dev: the panel, for messages
 * @out: each output
 * @vdd: drives %NB_VDD
 * @vled: drives %NB_VLED
 * @pwm: drives %NB_PWM, if the board gave the driver a PWM
 * @external: drives %NB_PWM, if another driver runs the backlight
 * @aux_backlight: drives %NB_PWM, if the sink runs the backlight
 * @aux_backlight_unknown: the sink may run the backlight, and has not said so yet
 * @brightness: what the user wants, whether or not the panel is lit
 * @max_brightness: 1 if the backlight is only on or off
 */
struct nb_outputs {
	struct device *dev;
	struct nb_output out[NB_OUTPUT_COUNT];
	struct nb_supply vdd;
	struct nb_supply vled;
	struct nb_pwm pwm;
	struct backlight_device *external;
	struct nb_aux_backlight aux_backlight;
	bool aux_backlight_unknown;
	u32 brightness;
	u32 max_brightness;
};

int nb_outputs_get(struct nb_outputs *hw, struct device *dev, const struct nb_panel_desc *desc);
int nb_outputs_get_aux_backlight(struct nb_outputs *hw, struct drm_dp_aux *aux,
				 const struct nb_panel_desc *desc);
void nb_outputs_warn(const struct nb_outputs *hw, const struct nb_panel_desc *desc);
int nb_outputs_set_brightness(struct nb_outputs *hw, u32 brightness);
const char *nb_output_name(const struct nb_outputs *hw, enum nb_output_id id);
int nb_output_write_and_log(struct nb_outputs *hw, enum nb_output_id id, bool on);
int nb_output_switch_on(struct nb_outputs *hw, enum nb_output_id id);
void nb_output_switch_off(struct nb_outputs *hw, enum nb_output_id id);

/* An output that is not wired is neither on nor off. */
static inline bool nb_output_is_off(const struct nb_outputs *hw, enum nb_output_id id)
{
	return hw->out[id].wired && !hw->out[id].on;
}

/* The backlight's switches are in series: any one of them puts the light out. */
static inline unsigned int nb_backlight_switches(const struct nb_outputs *hw)
{
	return hw->out[NB_VLED].wired + hw->out[NB_PWM].wired + hw->out[NB_BL_ENABLE].wired;
}

static inline unsigned int nb_backlight_switches_off(const struct nb_outputs *hw)
{
	return nb_output_is_off(hw, NB_VLED) + nb_output_is_off(hw, NB_PWM) +
	       nb_output_is_off(hw, NB_BL_ENABLE);
}

static inline bool nb_backlight_is_on(const struct nb_outputs *hw)
{
	return nb_backlight_switches(hw) && !nb_backlight_switches_off(hw);
}

/* hpd.c */

/**
 * struct nb_hpd - the line on which an eDP panel says that it is ready
 * @gpio: reads it, or NULL
 * @source: reads it if no GPIO does, or NULL
 * @source_saw_low: the source has once reported it low, so does not just force it
 * @source_has_read: the source has seen it high with AUX open, so has read the DPCD
 * @source_always_reads: it has tried to read the DPCD again, over the closed channel
 * @last_us: how long after VDD it last rose; 0 if it has not been seen
 */
struct nb_hpd {
	struct gpio_desc *gpio;
	struct drm_dp_aux *source;
	bool source_saw_low;
	bool source_has_read;
	bool source_always_reads;
	s64 last_us;
};

int nb_hpd_get(struct nb_hpd *hpd, struct device *dev, struct drm_dp_aux *aux);
int nb_hpd_wait(struct nb_hpd *hpd, struct device *dev, ktime_t vdd_on_at, bool vdd_rose,
		u32 timeout_us, bool *was_low);

static inline bool nb_hpd_is_readable(const struct nb_hpd *hpd)
{
	return hpd->gpio || hpd->source;
}

/* sink.c */

/**
 * struct nb_sink - what the panel says of itself
 * @ddc: the bus to its EDID, or NULL
 * @aux: the channel to its DPCD; NULL on the platform bus
 * @tries: how often the driver has tried to read them
 * @failure_logged: a read has failed while video ran, and the driver has said so
 * @link_read: the DPCD has been read, or there is no channel to it
 * @link_logged: the driver has said that the link is too narrow
 * @lanes: how many the sink has
 * @lane_kbps: what each can carry of the picture, or 0 if that is not known
 * @unread_extensions: how many blocks of the EDID are still to be read
 * @edid: its EDID
 */
struct nb_sink {
	struct i2c_adapter *ddc;
	struct drm_dp_aux *aux;
	unsigned int tries;
	bool failure_logged;
	bool link_read;
	bool link_logged;
	u32 lanes;
	u32 lane_kbps;
	u8 unread_extensions;
	struct nb_edid edid;
};

int nb_sink_get(struct nb_sink *sink, struct device *dev, struct drm_dp_aux *aux);
void nb_sink_read(struct nb_sink *sink, struct device *dev, const struct nb_panel_desc *desc,
		  bool video_runs);
void nb_sink_check_link(struct nb_sink *sink, struct device *dev, const struct nb_panel_desc *desc);
const char *nb_sink_edid_status(const struct nb_sink *sink, const struct nb_panel_desc *desc);

static inline bool nb_sink_has_edid(const struct nb_sink *sink)
{
	return sink->edid.match != NB_EDID_NONE;
}

/* Whether the panel has no mode or only a fast one, and a further read may bring one. */
static inline bool nb_sink_owes_mode(const struct nb_sink *sink, const struct nb_panel_desc *desc)
{
	if (!sink->ddc || !desc->mode_from_edid)
		return false;
	if (!nb_sink_has_edid(sink))
		return !desc->mode.hdisplay;

	return sink->unread_extensions &&
	       (!desc->mode.hdisplay || drm_mode_vrefresh(&desc->mode) > NB_MAX_REFRESH_HZ);
}

#endif
