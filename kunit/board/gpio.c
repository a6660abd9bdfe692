// SPDX-License-Identifier: GPL-2.0
/* A GPIO controller on the connector's lines. */

#include <linux/module.h>
#include <linux/of.h>

#include "../gpio-set.h"
#include "vboard.h"

static unsigned long inputs = BIT(VBOARD_HPD);
module_param(inputs, ulong, 0444);
MODULE_PARM_DESC(inputs, "The lines that the firmware left as inputs, as a mask");

static unsigned long pulled_up;
module_param(pulled_up, ulong, 0644);
MODULE_PARM_DESC(pulled_up, "The lines that go high, not low, when let go, as a mask");

static unsigned long gpio_forgets;
module_param(gpio_forgets, ulong, 0644);
MODULE_PARM_DESC(gpio_forgets, "The lines that sleep makes inputs, as a mask");

static unsigned long gpio_write_only;
module_param(gpio_write_only, ulong, 0444);
MODULE_PARM_DESC(gpio_write_only, "The lines that read low while they are outputs, as a mask");

static bool gpio_drops_when_freed;
module_param(gpio_drops_when_freed, bool, 0444);
MODULE_PARM_DESC(gpio_drops_when_freed, "Make a freed line an input, as gpio_rcar_free()");

static unsigned long checked;
module_param(checked, ulong, 0444);
MODULE_PARM_DESC(checked, "The lines whose consumer heeds a failure to set them, as a mask");

static bool gpio_on_soc;
module_param(gpio_on_soc, bool, 0444);
MODULE_PARM_DESC(gpio_on_soc, "Never sleep, as the SN65DSI86's driver assumes in Linux 6.1");

static int vboard_gpio_get(struct gpio_chip *chip, unsigned int line)
{
	static bool hpd_was_low;
	bool high = line == VBOARD_HPD ? vboard_hpd_reads_high() : vboard_get(line);
	bool repeated = line == VBOARD_HPD && hpd_was_low && !high;

	if (line == VBOARD_HPD)
		hpd_was_low = !high;
	if (test_bit(line, &gpio_write_only) && !test_bit(line, &vboard_hw->inputs))
		high = false;

	/* A run of polls counts as one call. */
	return !repeated && vboard_fault("gpio") ? -EIO : high;
}

static int vboard_gpio_set(struct gpio_chip *chip, unsigned int line, int value)
{
	if (GPIO_SET_CAN_FAIL && test_bit(line, &checked) && vboard_fault("gpio"))
		return -EIO;

	if (!test_bit(line, &vboard_hw->inputs))
		vboard_set(line, value);

	return 0;
}

DEFINE_GPIO_SET(vboard_gpio_set)

static int vboard_gpio_output(struct gpio_chip *chip, unsigned int line, int value)
{
	if (vboard_fault("gpio"))
		return -EIO;

	clear_bit(line, &vboard_hw->inputs);
	vboard_set(line, value);

	return 0;
}

bool vboard_is_pulled_up(enum vboard_line line)
{
	return test_bit(line, &pulled_up);
}
EXPORT_SYMBOL_GPL(vboard_is_pulled_up);

static void let_go(unsigned int line)
{
	if (!test_and_set_bit(line, &vboard_hw->inputs) && line != VBOARD_HPD)
		vboard_set(line, vboard_is_pulled_up(line));
}

static int vboard_gpio_input(struct gpio_chip *chip, unsigned int line)
{
	let_go(line);

	return 0;
}

static void vboard_gpio_free(struct gpio_chip *chip, unsigned int line)
{
	if (gpio_drops_when_freed)
		let_go(line);
}

void vboard_gpio_sleep(void)
{
	unsigned int line;

	for_each_set_bit(line, &gpio_forgets, VBOARD_LINES)
		let_go(line);
}

void vboard_gpio_init(void)
{
	vboard_hw->inputs = inputs;
}

static int vboard_gpio_direction(struct gpio_chip *chip, unsigned int line)
{
	return test_bit(line, &vboard_hw->inputs) ? GPIO_LINE_DIRECTION_IN :
						    GPIO_LINE_DIRECTION_OUT;
}

static int vboard_gpio_probe(struct platform_device *pdev)
{
	struct gpio_chip *chip = devm_kzalloc(&pdev->dev, sizeof(*chip), GFP_KERNEL);

	if (!chip)
		return -ENOMEM;

	chip->label = "vboard";
	chip->parent = &pdev->dev;
	chip->base = -1;
	chip->ngpio = VBOARD_LINES;
	chip->can_sleep = !gpio_on_soc;
	chip->free = vboard_gpio_free;
	chip->get = vboard_gpio_get;
	USE_GPIO_SET(chip, vboard_gpio_set);
	chip->get_direction = vboard_gpio_direction;
	chip->direction_input = vboard_gpio_input;
	chip->direction_output = vboard_gpio_output;

	return devm_gpiochip_add_data(&pdev->dev, chip, NULL);
}

VBOARD_DRIVER(gpio);
