/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_PINS_H
#define PANEL_NOTEBOOK_PINS_H

#include <linux/ktime.h>

#include "description.h"
#include "dimmer.h"
#include "line.h"
#include "rail.h"

struct backlight_device;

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
	struct nb_line line;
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
	struct nb_rail vdd;
	struct nb_rail vled;
	struct nb_dimmer dimmer;
	struct backlight_device *external;
	ktime_t probed_at;
	ktime_t woke_at;
	u32 level;
};

/* pins-wiring.c */
int nb_pins_get(struct nb_pins *pins, struct device *dev, const struct nb_description *desc);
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

#endif
