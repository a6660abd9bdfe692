/* SPDX-License-Identifier: GPL-2.0 */
/* One panel on one board. */
#ifndef PANEL_NOTEBOOK_PANEL_H
#define PANEL_NOTEBOOK_PANEL_H

#include <linux/bits.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include <drm/drm_modes.h>
#include <drm/drm_panel.h>

#include "compat.h"
#include "delay.h"
#include "dimmer.h"
#include "mode.h"
#include "model.h"
#include "rail.h"

struct drm_dp_aux;
struct gpio_desc;
struct seq_file;

/* The driver's outputs, in the order in which they rise. */
enum nb_pin {
	NB_PIN_VDD,
	NB_PIN_ENABLE,
	NB_PIN_VLED,
	NB_PIN_PWM,		/* or an external backlight, as a whole */
	NB_PIN_DCR,
	NB_PIN_LIGHT_ENABLE,
	NB_PIN_COUNT
};

#define NB_POWER_PINS	(BIT(NB_PIN_VDD) | BIT(NB_PIN_ENABLE))
/* There is light when all of these that are wired are on. */
#define NB_LIGHT_PINS	(BIT(NB_PIN_VLED) | BIT(NB_PIN_PWM) | BIT(NB_PIN_LIGHT_ENABLE))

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

struct nb_panel {
	struct drm_panel base;
	struct device *dev;
	const struct nb_model *model;

	/* Guards every pin and this whole group, and is held across the waits. */
	struct mutex lock;
	enum nb_state state;
	bool ready;				/* may take video and AUX */
	bool halted;				/* suspended or shutting down */
	u32 level;
	unsigned long on;			/* BIT(enum nb_pin) */
	ktime_t edges[NB_PIN_COUNT];
	ktime_t vdd_on_at;
	ktime_t video_on_at;
	ktime_t video_off_at;
	ktime_t awake_at;
	const struct drm_edid *edid;
	unsigned int identify_tries;
	bool edid_matches;
	bool identify_powered;
	bool dpcd_read;
	struct nb_delay hpd;
	struct nb_delay delays[NB_DELAY_COUNT];

	/* The board's wiring. */
	unsigned long wired;			/* BIT(enum nb_pin) */
	struct gpio_desc *gpios[NB_PIN_COUNT];
	struct gpio_desc *hpd_gpio;
	bool reads_hpd;
	struct backlight_device *external;
	struct i2c_adapter *ddc;
	struct drm_dp_aux *aux;
	struct nb_rail vdd;
	struct nb_rail vled;
	struct nb_dimmer dimmer;

	/* The rest of its description. */
	const char *label;
	struct nb_timing timing;
	struct drm_display_mode mode;
	u32 bus_format;
	enum drm_panel_orientation orientation;
	bool timing_is_the_boards;
	bool has_external;
	bool off_at_boot;

	struct delayed_work idle_work;
	struct dentry *debugfs;
	atomic_t awaits_connector;		/* see lifetime.c */
};

static inline struct nb_panel *to_nb_panel(struct drm_panel *panel)
{
	return container_of(panel, struct nb_panel, base);
}

/* description.c and wiring.c: the device tree */
int nb_description_parse(struct nb_panel *nb);
struct device_node *nb_phandle(const struct device_node *np, const char *property);
bool nb_has(const struct nb_panel *nb, const char *property);
int nb_cannot_get(struct nb_panel *nb, int err, const char *what);
int nb_wiring_get(struct nb_panel *nb);

/* pin.c */
const char *nb_pin_name(const struct nb_panel *nb, enum nb_pin pin);
void nb_cannot_read(const struct nb_panel *nb, int err, const char *what);
int nb_pins_adopt(struct nb_panel *nb);
int nb_pin_drive(struct nb_panel *nb, enum nb_pin pin, bool on);
int nb_pin_on(struct nb_panel *nb, enum nb_pin pin);
void nb_pin_off(struct nb_panel *nb, enum nb_pin pin);

/* power.c */
#define NB_HPD_STAYED_LOW 1
int nb_power_up(struct nb_panel *nb);
void nb_power_down(struct nb_panel *nb);
void nb_power_wait_off_time(struct nb_panel *nb);

/* light.c */
bool nb_is_lit(const struct nb_panel *nb);
int nb_light_up(struct nb_panel *nb);
void nb_light_down(struct nb_panel *nb);
void nb_light_down_and_wait(struct nb_panel *nb);

/* sequence.c: the state machine; these take the lock */
int nb_sequence_start(struct nb_panel *nb);
void nb_sequence_stop(struct nb_panel *nb);
int nb_prepare(struct drm_panel *panel);
int nb_enable(struct drm_panel *panel);
int nb_disable(struct drm_panel *panel);
int nb_unprepare(struct drm_panel *panel);
int nb_set_level(struct nb_panel *nb, u32 level);
int nb_get_edid_modes(struct nb_panel *nb, struct drm_connector *connector);
int nb_suspend(struct device *dev);
int nb_resume(struct device *dev);
void nb_shutdown(struct device *dev);

/* edid.c */
void nb_identify(struct nb_panel *nb);
int nb_edid_publish(struct nb_panel *nb, struct drm_connector *connector);

/* backlight.c */
int nb_backlight_register(struct nb_panel *nb);

/* lifetime.c */
void nb_drop_early_hold(struct nb_panel *nb);
void nb_hold_module_until_connector(struct nb_panel *nb);
int nb_hold_module_for(struct nb_panel *nb, struct drm_device *drm);

/* status.c */
int nb_status_show(struct seq_file *s, void *data);

/* main.c */
int nb_probe(struct device *dev, struct drm_dp_aux *aux);
extern const struct dev_pm_ops nb_pm_ops;

/* dp-aux.c and dp-aux-bus.c */
#ifdef NB_HAS_DP_AUX
void nb_aux_allow(struct nb_panel *nb, bool allow);
int nb_aux_check_link(struct nb_panel *nb);
int nb_aux_driver_register(void);
void nb_aux_driver_unregister(void);
#else
static inline void nb_aux_allow(struct nb_panel *nb, bool allow) { }
static inline int nb_aux_check_link(struct nb_panel *nb) { return 0; }
static inline int nb_aux_driver_register(void) { return 0; }
static inline void nb_aux_driver_unregister(void) { }
#endif

#endif
