/* SPDX-License-Identifier: GPL-2.0 */
/* What the suites put around the driver: a device, a connector, and a board. */
#ifndef PANEL_NOTEBOOK_FAKES_H
#define PANEL_NOTEBOOK_FAKES_H

#include <linux/gpio/driver.h>
#include <linux/regulator/driver.h>

#include <drm/drm_device.h>

#include <kunit/test.h>

#include "../drivers/sequence/sequence.h"

struct device *fake_device_register(struct kunit *test);
void fake_device_unregister(struct device *dev);
struct drm_connector *fake_connector(struct kunit *test, struct device *dev);
int fake_connector_drop_modes(struct drm_connector *connector);
void fake_edid_seal(u8 *block);

enum { VDD, VLED, ENABLE, BL_ENABLE, PWM, HPD, LINES };

/*
 * Each edge is logged as a letter, a capital when it rises: V for VDD, E for
 * enable, L for VLED, P for the PWM and B for the backlight's enable. @at has the
 * first time of each since the calls began, and of three more events: '(' and ')'
 * for the calls' start and end, and '?' for a read of HPD or the EDID.
 */
struct fake_board {
	struct nb_panel_desc desc;
	struct nb_sequence seq;
	struct device *dev;
	bool started;
	struct gpio_chip chip;
	struct regulator_desc descs[2];
	struct regulator_dev *rails[2];
	bool high[LINES];
	char edges[64];
	ktime_t at[128];
	/* The edge that fails, and how many times. */
	char failing;
	int failures;
};

int fake_board_init(struct kunit *test);
void fake_board_exit(struct kunit *test);
struct fake_board *fake_board_start(struct kunit *test, const struct nb_panel_desc *desc,
				    struct drm_dp_aux *aux);
void fake_board_add_pwm(struct kunit *test);
void fake_board_add_hpd(struct kunit *test);
void fake_board_note(struct fake_board *f, char event);
int fake_board_call(struct fake_board *f, const char *calls);

#endif
