/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PANEL_NOTEBOOK_PINS_H
#define PANEL_NOTEBOOK_PINS_H

#include <linux/ktime.h>

#include "description.h"
#include "dimmer.h"
#include "rail.h"

struct backlight_device;
struct gpio_desc;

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
 * struct nb_pin - one output
 * @wired: the board lets the driver switch it
 * @on: the driver has switched it on, or found it so
 * @floated: it was found on, but as an input, so no firmware drove it
 * @slept: its GPIO has not been switched on since the system slept
 * @edge: when the driver last switched it; 0 for never
 * @gpio: its line, if it is a GPIO
 */
struct nb_pin {
	bool wired;
	bool on;
	bool floated;
	bool slept;
	ktime_t edge;
	struct gpio_desc *gpio;
};

/**
 * struct nb_pins - the outputs, and what drives them
 * @dev: the panel, for messages
 * @pin: each output
 * @vdd: drives NB_PIN_VDD
 * @vled: drives NB_PIN_VLED
 * @dimmer: drives NB_PIN_PWM, if the board gave the driver a PWM
 * @external: drives NB_PIN_PWM, if another driver runs the backlight
 * @adopted_at: edges up to this time are assumed; later ones were seen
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
	ktime_t adopted_at;
	u32 level;
};

/* pins-wiring.c */
int nb_pins_get(struct nb_pins *pins, struct device *dev, const struct nb_description *desc);
void nb_pins_warn(const struct nb_pins *pins, const struct nb_model *model);
void nb_pins_forget(struct nb_pins *pins);

/* pins.c */
int nb_pins_adopt(struct nb_pins *pins, bool off_at_boot);
bool nb_pins_adopt_level(struct nb_pins *pins);
int nb_pins_set_level(struct nb_pins *pins, u32 level);
void nb_pins_park(struct nb_pins *pins);
void nb_pins_unpark(struct nb_pins *pins);
unsigned int nb_pins_count_light_switches(const struct nb_pins *pins);
unsigned int nb_pins_count_light_switches_off(const struct nb_pins *pins);
const char *nb_pin_name(const struct nb_pins *pins, enum nb_pin_id id);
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

static inline bool nb_pin_floated(const struct nb_pins *pins, enum nb_pin_id id)
{
	return pins->pin[id].floated;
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
