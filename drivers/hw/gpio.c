// SPDX-License-Identifier: GPL-2.0
/* Driving a GPIO without a glitch, as far as its controller's quirks allow. */

#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/of.h>

#include "../compat.h"
#include "hw.h"

static int nb_gpio_parse(struct device *dev, const char *name, const char *suffix,
			 struct of_phandle_args *args)
{
	char property[32];

	snprintf(property, sizeof(property), "%s-%s", name, suffix);

	return of_parse_phandle_with_args_map(dev->of_node, property, "gpio", 0, args);
}

/* Whether the line's controller is still missing. Asking does not request the line. */
bool nb_gpio_may_defer(struct device *dev, const char *name)
{
	struct gpio_device *controller;
	struct of_phandle_args args;

	if (!IS_ENABLED(CONFIG_GPIOLIB))
		return false;
	if (nb_gpio_parse(dev, name, "gpios", &args) && nb_gpio_parse(dev, name, "gpio", &args))
		return false;

	controller = gpio_device_find_by_fwnode(of_fwnode_handle(args.np));
	of_node_put(args.np);
	if (!controller)
		return true;

	gpio_device_put(controller);

	return false;
}

/**
 * nb_gpio_claim() - make the line an output, at the level that it has
 * @line: the line
 * @on: that level
 * @slept: the system has slept since the line was last claimed
 *
 * Return: 0, or a negative error.
 */
int nb_gpio_claim(struct nb_gpio *line, bool on, bool slept)
{
	line->slept = slept;
	line->needs_off_default = on;

	/*
	 * On a shared line, the value given with the direction becomes the default,
	 * to which the line returns when no consumer wants the other value. That
	 * must not be "on", so an output that is already on only gets its value set.
	 */
	if (on && gpiod_get_direction(line->gpio) == GPIO_LINE_DIRECTION_OUT)
		return gpiod_set_value_cansleep(line->gpio, 1);

	/*
	 * Amlogic's controller turns the pin round before it sets the value, so an
	 * input shows its old latch for a moment. The value cannot go first: newer
	 * kernels refuse that on an input, and the SN65DSI86 logs an error.
	 */
	return gpiod_direction_output(line->gpio, on);
}

/*
 * The SN65DSI86's lines become inputs in sleep. Its driver still takes them for
 * outputs, and sets a direction only if it changes, so the line must be made an
 * input first. That is done just before a rise, when a pull-up causes no glitch.
 */
static int nb_gpio_raise_after_sleep(struct nb_gpio *line)
{
	line->slept = false;

	/* A line that cannot be an input was an output all along. */
	if (gpiod_direction_input(line->gpio))
		return gpiod_set_value_cansleep(line->gpio, 1);

	line->needs_off_default = true;

	return gpiod_direction_output(line->gpio, 1);
}

int nb_gpio_set(struct nb_gpio *line, bool on)
{
	int ret;

	if (on && line->slept)
		return nb_gpio_raise_after_sleep(line);

	/* The value comes first: the SN65DSI86 ignores one given with an unchanged direction. */
	ret = gpiod_set_value_cansleep(line->gpio, on);
	if (on || !line->needs_off_default)
		return ret;

	/* A line of the SN65DSI86 that sleep has made an input stays up, if it is pulled up. */
	if (line->slept && gpiod_get_value_cansleep(line->gpio) > 0)
		gpiod_direction_input(line->gpio);

	ret = gpiod_direction_output(line->gpio, 0) ?: ret;
	line->needs_off_default = !!ret;

	return ret;
}
