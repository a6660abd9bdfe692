/* SPDX-License-Identifier: GPL-2.0 */
/* A fake GPIO controller's set(), which can fail only in newer kernels. */
#ifndef PANEL_NOTEBOOK_GPIO_SET_H
#define PANEL_NOTEBOOK_GPIO_SET_H

#include <linux/gpio/driver.h>

/* Both take the name of a function that returns an error. */
#ifdef NB_HAS_gpiod_set_value_cansleep_result
#define GPIO_SET_CAN_FAIL	true
#define DEFINE_GPIO_SET(function)
#ifdef NB_HAS_set_rv
#define USE_GPIO_SET(chip, function)	((chip)->set_rv = (function))
#else
#define USE_GPIO_SET(chip, function)	((chip)->set = (function))
#endif
#else
#define GPIO_SET_CAN_FAIL	false
#define DEFINE_GPIO_SET(function)							\
	static void function##_void(struct gpio_chip *chip, unsigned int line, int value)	\
	{										\
		function(chip, line, value);						\
	}
#define USE_GPIO_SET(chip, function)	((chip)->set = function##_void)
#endif

#endif
