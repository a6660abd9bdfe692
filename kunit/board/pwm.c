// SPDX-License-Identifier: GPL-2.0
/* A PWM whose output idles low, traced as the panel's pin sees it. */

#include <linux/module.h>
#include <linux/of.h>
#include <linux/pwm.h>

#include "vboard.h"

static bool pwm_inverter;
module_param(pwm_inverter, bool, 0444);
MODULE_PARM_DESC(pwm_inverter, "The board inverts the PWM");

static unsigned int pwm_only_period;
module_param(pwm_only_period, uint, 0444);
MODULE_PARM_DESC(pwm_only_period, "Refuse any other period");

static unsigned int pwm_boot[2];
module_param_array(pwm_boot, uint, NULL, 0444);
MODULE_PARM_DESC(pwm_boot, "The firmware's high time and period, at the PWM's output");

static bool pwm_write_only;
module_param(pwm_write_only, bool, 0444);
MODULE_PARM_DESC(pwm_write_only, "The PWM's state cannot be read back");

static struct pwm_state hardware;

static u64 high_at_panel(void)
{
	u64 high = 0;

	if (hardware.enabled)
		high = hardware.polarity == PWM_POLARITY_INVERSED ?
		       hardware.period - hardware.duty_cycle : hardware.duty_cycle;

	return pwm_inverter ? hardware.period - high : high;
}

static int vboard_pwm_apply(struct pwm_chip *chip, struct pwm_device *pwm,
			    const struct pwm_state *state)
{
	u64 high = high_at_panel(), period = hardware.period;

	if (pwm_only_period && state->period != pwm_only_period)
		return -EINVAL;
	if (vboard_fault("pwm"))
		return -EIO;

	hardware = *state;
	if (high != high_at_panel() || (high && period != hardware.period))
		vboard_trace("pwm %llu %llu", high_at_panel(), hardware.period);

	return 0;
}

static int vboard_pwm_get_state(struct pwm_chip *chip, struct pwm_device *pwm,
				struct pwm_state *state)
{
	*state = hardware;

	return 0;
}

static const struct pwm_ops vboard_pwm_ops = {
	.apply = vboard_pwm_apply,
	.get_state = vboard_pwm_get_state,
};

static const struct pwm_ops vboard_pwm_write_only_ops = {
	.apply = vboard_pwm_apply,
};

static int vboard_pwm_probe(struct platform_device *pdev)
{
	struct pwm_chip *chip;

#ifdef NB_HAS_devm_pwmchip_alloc
	chip = devm_pwmchip_alloc(&pdev->dev, 1, 0);
	if (IS_ERR(chip))
		return PTR_ERR(chip);
#else
	chip = devm_kzalloc(&pdev->dev, sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return -ENOMEM;
	chip->dev = &pdev->dev;
	chip->npwm = 1;
#endif
	chip->ops = pwm_write_only ? &vboard_pwm_write_only_ops : &vboard_pwm_ops;

	if (!hardware.period) {
		hardware.enabled = pwm_boot[1];
		hardware.duty_cycle = pwm_boot[0];
		hardware.period = pwm_boot[1] ?: pwm_only_period ?: NSEC_PER_MSEC;
		vboard_trace("boot pwm %llu %llu", high_at_panel(), hardware.period);
	}

	return devm_pwmchip_add(&pdev->dev, chip);
}

VBOARD_DRIVER(pwm);
