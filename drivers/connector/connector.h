/* SPDX-License-Identifier: GPL-2.0 */
/* How one pin or bus of the panel's connector is worked. */
#ifndef PANEL_NOTEBOOK_CONNECTOR_H
#define PANEL_NOTEBOOK_CONNECTOR_H

#include <linux/atomic.h>
#include <linux/ktime.h>
#include <linux/notifier.h>
#include <linux/pwm.h>
#include <linux/types.h>

#include "../description/description.h"

struct backlight_device;
struct device;
struct drm_dp_aux;
struct drm_edid;
struct drm_panel;
struct edid;
struct gpio_desc;
struct i2c_adapter;
struct regulator;

/* gpio.c */

/**
 * struct nb_gpio - a GPIO that the driver drives
 * @gpio: the line, or NULL if the board has none
 * @slept: it has not been switched on since the system slept
 * @needs_off_default: it was not made an output at its "off" level
 *
 * The sequence's lock guards all of it.
 */
struct nb_gpio {
	struct gpio_desc *gpio;
	bool slept;
	bool needs_off_default;
};

bool nb_gpio_may_defer(struct device *dev, const char *name);
int nb_gpio_read(const struct nb_gpio *line);
bool nb_gpio_is_input(const struct nb_gpio *line);
int nb_gpio_claim(struct nb_gpio *line, bool on, bool slept);
int nb_gpio_set(struct nb_gpio *line, bool on);

/* supply.c */

/**
 * struct nb_supply - a supply, which other consumers may share
 * @regulator: our handle on it; NULL if the tree names none, as it is hard-wired
 * @watched: the nearest regulator that has a switch: @regulator, or one that feeds it; an
 *	error pointer if that one cannot be had
 * @notifier: hears of every edge, whoever caused it
 * @edge: when it last fell, or finished its declared ramp
 * @declared_ramp_us: how long the regulator core waits after switching it on
 * @low_mv: its voltage, if that is too low for the panel; else 0
 * @up: whether it is up, for us or for someone else
 * @held: whether we hold an enable count on @regulator
 * @constant: it never falls
 * @on_at_boot: the tree says that a boot leaves it on
 *
 * The sequence's lock guards @held. The notifier runs inside our own regulator
 * calls as well as other consumers', so it cannot take that lock: @edge and @up
 * are lockless, and read through the calls below.
 */
struct nb_supply {
	struct regulator *regulator;
	struct regulator *watched;
	struct notifier_block notifier;
	atomic64_t edge;
	u32 declared_ramp_us;
	u32 low_mv;
	bool up;
	bool held;
	bool constant;
	bool on_at_boot;
};

int nb_supply_get(struct nb_supply *rail, struct device *dev, const char *name,
		  const char *property, const struct nb_rating *mv);
void nb_supply_warn_if_low(const struct nb_supply *rail, struct device *dev, const char *property,
			   const struct nb_rating *mv);
void nb_supply_learn(struct nb_supply *rail, bool may_have_just_moved);
void nb_supply_assume_off_since_boot(struct nb_supply *rail);
int nb_supply_set(struct nb_supply *rail, bool on);
bool nb_supply_is_up(const struct nb_supply *rail);
ktime_t nb_supply_edge(const struct nb_supply *rail);
ktime_t nb_supply_switched_on_at(const struct nb_supply *rail);
ktime_t nb_supply_ramp_start(const struct nb_supply *rail, u32 slowest_ramp_us);

/* pwm.c */

/**
 * struct nb_pwm - the backlight's PWM
 * @dev: the panel, for messages
 * @pwm: the PWM, or NULL if the board has none
 * @dimming: what the panel accepts
 * @period_ns: the period to ask for
 * @polarity: the polarity to ask for; if not the board's, the driver inverts the duty
 * @least_permille: the duty of level 1
 * @settled: the PWM has run, so @period_ns, @polarity and @least_permille are final
 * @readable: the PWM can tell what it puts out
 * @out_of_step: the core's idea of its state may be wrong, and it could not be read
 * @run_when_dark: keep it enabled at zero duty
 *
 * The sequence's lock guards all of it.
 */
struct nb_pwm {
	struct device *dev;
	struct pwm_device *pwm;
	const struct nb_dimming *dimming;
	u32 period_ns;
	enum pwm_polarity polarity;
	u32 least_permille;
	bool settled;
	bool readable;
	bool out_of_step;
	bool run_when_dark;
};

int nb_pwm_init(struct nb_pwm *dimmer, struct device *dev, struct pwm_device *pwm,
		const struct nb_dimming *dimming, bool has_enable_line);
u32 nb_pwm_read(const struct nb_pwm *dimmer);
bool nb_pwm_idles_on(const struct nb_pwm *dimmer);
bool nb_pwm_learn(struct nb_pwm *dimmer);
int nb_pwm_set(struct nb_pwm *dimmer, u32 level);
void nb_pwm_park(struct nb_pwm *dimmer);

/* The driver's outputs, in the order in which they rise. */
enum nb_pin_id {
	NB_PIN_VDD,
	NB_PIN_ENABLE,
	NB_PIN_VLED,
	NB_PIN_PWM,		/* or an external backlight, as a whole */
	NB_PIN_DCR,
	NB_PIN_LIGHT_ENABLE,
	NB_PIN_COUNT
};

/**
 * enum nb_handover - why the pins may not be as the driver left them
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
 * struct nb_pin - one output
 * @wired: the board lets the driver switch it
 * @on: the driver has switched it on, or found it so
 * @unsure: @on is only assumed, as its provider remembers a level from before a hibernation
 * @floated: it counts as on, but was not seen to be driven; a pulled-up input, say
 * @edge: when it last changed, as far as the driver knows; 0 for never
 * @line: what drives it, if it is a GPIO
 */
struct nb_pin {
	bool wired;
	bool on;
	bool unsure;
	bool floated;
	ktime_t edge;
	struct nb_gpio line;
};

/**
 * struct nb_pins - the outputs, and what drives them
 * @dev: the panel, for messages
 * @pin: each output
 * @vdd: drives NB_PIN_VDD
 * @vled: drives NB_PIN_VLED
 * @dimmer: drives NB_PIN_PWM, if the board gave the driver a PWM
 * @external: drives NB_PIN_PWM, if another driver runs the backlight
 * @probed_at: edges up to this time are assumed; later ones were seen
 * @woke_at: when the pins were last adopted after a sleep, or 0
 * @level: the brightness that the user wants, whether or not the panel is lit
 *
 * The sequence's lock guards all of it.
 */
struct nb_pins {
	struct device *dev;
	struct nb_pin pin[NB_PIN_COUNT];
	struct nb_supply vdd;
	struct nb_supply vled;
	struct nb_pwm dimmer;
	struct backlight_device *external;
	ktime_t probed_at;
	ktime_t woke_at;
	u32 level;
};

/* pins-wiring.c */
int nb_pins_get(struct nb_pins *pins, struct device *dev, const struct nb_description *desc);
void nb_pins_use_backlight(struct nb_pins *pins, struct backlight_device *backlight);
void nb_pins_warn(const struct nb_pins *pins, const struct nb_model *model);
void nb_pins_forget(struct nb_pins *pins);

/* pins-adopt.c */
int nb_pins_adopt(struct nb_pins *pins, enum nb_handover handover, bool off_at_boot);
bool nb_pins_adopt_level(struct nb_pins *pins);

/* pins.c */
int nb_pins_set_level(struct nb_pins *pins, u32 level);
void nb_pins_park(struct nb_pins *pins);
unsigned int nb_pins_count_light_switches(const struct nb_pins *pins);
unsigned int nb_pins_count_light_switches_off(const struct nb_pins *pins);
const char *nb_pin_name(const struct nb_pins *pins, enum nb_pin_id id);
int nb_pin_write_and_log(struct nb_pins *pins, enum nb_pin_id id, bool on);
int nb_pin_switch_on(struct nb_pins *pins, enum nb_pin_id id);
void nb_pin_switch_off(struct nb_pins *pins, enum nb_pin_id id);

static inline bool nb_pin_is_wired(const struct nb_pins *pins, enum nb_pin_id id)
{
	return pins->pin[id].wired;
}

/* A pin that is not wired is neither on nor off. */
static inline bool nb_pin_is_on(const struct nb_pins *pins, enum nb_pin_id id)
{
	return pins->pin[id].on;
}

static inline bool nb_pin_is_off(const struct nb_pins *pins, enum nb_pin_id id)
{
	return pins->pin[id].wired && !pins->pin[id].on;
}

static inline bool nb_pin_is_unsure(const struct nb_pins *pins, enum nb_pin_id id)
{
	return pins->pin[id].unsure;
}

static inline bool nb_pin_floated(const struct nb_pins *pins, enum nb_pin_id id)
{
	return pins->pin[id].floated;
}

static inline bool nb_pin_is_driven_on(const struct nb_pins *pins, enum nb_pin_id id)
{
	return nb_pin_is_on(pins, id) && !nb_pin_floated(pins, id);
}

static inline ktime_t nb_pin_edge(const struct nb_pins *pins, enum nb_pin_id id)
{
	return pins->pin[id].edge;
}

static inline bool nb_pins_can_switch_light(const struct nb_pins *pins)
{
	return nb_pins_count_light_switches(pins) > 0;
}

static inline bool nb_pins_are_lit(const struct nb_pins *pins)
{
	return nb_pins_can_switch_light(pins) && !nb_pins_count_light_switches_off(pins);
}

static inline bool nb_pins_can_dim(const struct nb_pins *pins)
{
	return !!pins->dimmer.pwm;
}

/* hpd.c */

/**
 * struct nb_hpd - the line on which an eDP panel says that it is ready
 * @dev: the panel, for messages
 * @gpio: reads it, or NULL
 * @source: reads it if no GPIO does, or NULL
 * @source_saw_low: the source has once reported it low, so does not just force it
 * @last_us: how long after VDD it last rose; 0 if it has not been seen
 *
 * The sequence's lock guards all of it.
 */
struct nb_hpd {
	struct device *dev;
	struct gpio_desc *gpio;
	struct drm_dp_aux *source;
	bool source_saw_low;
	s64 last_us;
};

int nb_hpd_get(struct nb_hpd *hpd, struct device *dev, struct drm_dp_aux *aux);
void nb_hpd_forget(struct nb_hpd *hpd);
int nb_hpd_wait(struct nb_hpd *hpd, ktime_t vdd_on_at, bool vdd_rose, u32 timeout_us,
		bool *was_low);

static inline bool nb_hpd_is_readable(const struct nb_hpd *hpd)
{
	return hpd->gpio || hpd->source;
}

/* dp-aux.c */

/* The first two take a NULL channel, which is what a panel on the platform bus has. */
#ifdef NB_HAS_DP_AUX
void nb_aux_set_powered(struct drm_dp_aux *aux, bool powered);
int nb_aux_check_link(struct drm_dp_aux *aux, struct device *dev, u32 needed_kbps);
struct backlight_device *nb_aux_get_backlight(struct drm_dp_aux *aux, struct drm_panel *panel);
#else
static inline void nb_aux_set_powered(struct drm_dp_aux *aux, bool powered)
{
}

static inline int nb_aux_check_link(struct drm_dp_aux *aux, struct device *dev, u32 needed_kbps)
{
	return 0;
}

static inline struct backlight_device *nb_aux_get_backlight(struct drm_dp_aux *aux,
							    struct drm_panel *panel)
{
	return NULL;
}
#endif

/* edid.c */

const struct drm_edid *nb_edid_read(struct i2c_adapter *ddc, bool with_extensions);
u32 nb_edid_id(const struct edid *edid);
bool nb_edid_has_name(const struct edid *edid, const char *name);
const char *nb_edid_foreign_owner(const struct edid *edid, const struct nb_model *model);
u32 nb_edid_bpc(const struct edid *edid);

/* ddc-i2c-bus may be another connector's. What answers on an eDP link is the panel. */
static inline bool nb_distrusts_foreign_edid(const struct nb_description *desc)
{
	return nb_mode_is_the_edids(desc) && !nb_is_edp(desc->model);
}

/* identity.c */

/**
 * struct nb_identity - what the panel says of itself
 * @dev: the panel, for messages
 * @desc: what the board says of it
 * @ddc: the bus to its EDID, or NULL
 * @aux: the channel to its DPCD, or NULL
 * @edid: the EDID, once it has been read
 * @tries: how often that was tried
 * @failure_logged: a read has failed while video ran, and the driver has said so
 * @matches: @edid is that of the model in @desc
 * @is_revision: it has that model's name, and another code
 * @dpcd_read: the link has been checked
 *
 * The sequence's lock guards all of it.
 */
struct nb_identity {
	struct device *dev;
	const struct nb_description *desc;
	struct i2c_adapter *ddc;
	struct drm_dp_aux *aux;
	const struct drm_edid *edid;
	unsigned int tries;
	bool failure_logged;
	bool matches;
	bool is_revision;
	bool dpcd_read;
};

int nb_identity_init(struct nb_identity *identity, struct device *dev,
		     const struct nb_description *desc, struct drm_dp_aux *aux);
void nb_identity_forget(struct nb_identity *identity);
void nb_identity_read(struct nb_identity *identity, bool video_runs);
const char *nb_identity_verdict(const struct nb_identity *identity);

static inline bool nb_identity_awaits_first_read(const struct nb_identity *identity)
{
	return identity->ddc && !identity->tries;
}

/* Whether the panel has no mode until a read succeeds. */
static inline bool nb_identity_is_needed(const struct nb_identity *identity)
{
	return identity->ddc && !identity->edid && nb_mode_is_the_edids(identity->desc);
}

/* offer.c */

/**
 * struct nb_offer - what the panel offers to a display
 * @dev: the panel, for messages
 * @desc: its description
 * @mode: the preferred mode; of no size while it is not known
 * @bpc: bits a colour
 * @fault: why the EDID gave no mode at the last try, or NULL
 * @clock_logged: the driver has said that the board's clock is far from the EDID's
 *
 * The sequence's lock guards all of it.
 */
struct nb_offer {
	struct device *dev;
	const struct nb_description *desc;
	struct drm_display_mode mode;
	u32 bpc;
	const char *fault;
	bool clock_logged;
};

void nb_offer_init(struct nb_offer *offer, struct device *dev, const struct nb_description *desc);
int nb_offer_modes(struct nb_offer *offer, const struct nb_identity *identity,
		   struct drm_connector *connector);

#endif
