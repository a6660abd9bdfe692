// SPDX-License-Identifier: GPL-2.0
/* A GPIO controller on the connector's lines. */

#include <linux/gpio/driver.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/version.h>

#include "vboard.h"

static int vboard_gpio_get(struct gpio_chip *chip, unsigned int line)
{
	static bool hpd_was_low;
	bool high = vboard_get(line);
	bool repeated = line == VBOARD_HPD && hpd_was_low && !high;

	if (line == VBOARD_HPD)
		hpd_was_low = !high;

	/* A run of polls counts as one call. */
	return !repeated && vboard_fault("gpio") ? -EIO : high;
}

static int vboard_gpio_output(struct gpio_chip *chip, unsigned int line, int value)
{
	if (vboard_fault("gpio"))
		return -EIO;

	vboard_set(line, value);

	return 0;
}

static int vboard_gpio_input(struct gpio_chip *chip, unsigned int line)
{
	return 0;
}

static int vboard_gpio_direction(struct gpio_chip *chip, unsigned int line)
{
	return line == VBOARD_HPD ? GPIO_LINE_DIRECTION_IN : GPIO_LINE_DIRECTION_OUT;
}

/* Mainline's consumers cannot report a failure of this, so it has none. */
#if KERNEL_VERSION(6, 17, 0) <= LINUX_VERSION_CODE
static int vboard_gpio_set(struct gpio_chip *chip, unsigned int line, int value)
{
	vboard_set(line, value);

	return 0;
}
#else
static void vboard_gpio_set(struct gpio_chip *chip, unsigned int line, int value)
{
	vboard_set(line, value);
}
#endif

static int vboard_gpio_probe(struct platform_device *pdev)
{
	struct gpio_chip *chip = devm_kzalloc(&pdev->dev, sizeof(*chip), GFP_KERNEL);

	if (!chip)
		return -ENOMEM;

	chip->label = "vboard";
	chip->parent = &pdev->dev;
	chip->base = -1;
	chip->ngpio = VBOARD_LINES;
	chip->can_sleep = true;
	chip->get = vboard_gpio_get;
	chip->set = vboard_gpio_set;
	chip->get_direction = vboard_gpio_direction;
	chip->direction_input = vboard_gpio_input;
	chip->direction_output = vboard_gpio_output;

	return devm_gpiochip_add_data(&pdev->dev, chip, NULL);
}

VBOARD_DRIVER(gpio);
