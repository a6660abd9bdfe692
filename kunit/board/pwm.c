// SPDX-License-Identifier: GPL-2.0
/*
 * A PWM whose output idles low, traced as the panel's pin sees it. It is ideal,
 * unless a parameter gives it a quirk of the mainline function named there.
 */

#include <linux/math64.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/pwm.h>

#include "vboard.h"

/* With pwm_8_bit: a counter of 256 steps, behind a prescaler on a 20 MHz clock. */
#define STEPS		256
#define CLOCK_NS	50

static bool pwm_inverter;
module_param(pwm_inverter, bool, 0444);
MODULE_PARM_DESC(pwm_inverter, "The board inverts the PWM");

static unsigned int pwm_boot[2];
module_param_array(pwm_boot, uint, NULL, 0444);
MODULE_PARM_DESC(pwm_boot, "The firmware's high time and period, at the PWM's output");

static unsigned int pwm_only_period;
module_param(pwm_only_period, uint, 0444);
MODULE_PARM_DESC(pwm_only_period, "Refuse any other period, as cros_ec_pwm_apply()");

static unsigned int pwm_longest_period;
module_param(pwm_longest_period, uint, 0444);
MODULE_PARM_DESC(pwm_longest_period, "Cut a longer period, and keep the duty's time, as pwm_adp5585_apply()");

static bool pwm_shares_counter;
module_param(pwm_shares_counter, bool, 0444);
MODULE_PARM_DESC(pwm_shares_counter, "Be busy for a new period, as stm32_pwm_config()");

static bool pwm_8_bit;
module_param(pwm_8_bit, bool, 0444);
MODULE_PARM_DESC(pwm_8_bit, "Round period and duty down, as lpg_calc_duty()");

static bool pwm_few_periods;
module_param(pwm_few_periods, bool, 0444);
MODULE_PARM_DESC(pwm_few_periods, "The prescaler is 1, 3 or 5 times a power of 2, as lpg_calc_freq()");

static bool pwm_normal_only;
module_param(pwm_normal_only, bool, 0444);
MODULE_PARM_DESC(pwm_normal_only, "Refuse inverted polarity, as tegra_pwm_apply()");

static bool pwm_write_only;
module_param(pwm_write_only, bool, 0444);
MODULE_PARM_DESC(pwm_write_only, "No read-back, and skip a redundant disable, as ehrpwm_pwm_apply()");

static bool pwm_waveforms;
module_param(pwm_waveforms, bool, 0444);
MODULE_PARM_DESC(pwm_waveforms, "Have only waveform callbacks, as stm32_pwm_read_waveform()");

static bool pwm_stops_when_freed;
module_param(pwm_stops_when_freed, bool, 0444);
MODULE_PARM_DESC(pwm_stops_when_freed, "As pca9685_pwm_free()");

static bool pwm_trusts_core;
module_param(pwm_trusts_core, bool, 0444);
MODULE_PARM_DESC(pwm_trusts_core, "Start or stop only if the core's state changes, as rockchip_pwm_apply()");

static bool pwm_forgets;
module_param(pwm_forgets, bool, 0644);
MODULE_PARM_DESC(pwm_forgets, "Lose the registers in sleep");

static u64 at_panel(u64 high_ns, u64 period_ns)
{
	return pwm_inverter ? period_ns - high_ns : high_ns;
}

static u64 high_time(const struct pwm_state *state)
{
	if (!state->enabled)
		return 0;

	return state->polarity == PWM_POLARITY_INVERSED ? state->period - state->duty_cycle :
							  state->duty_cycle;
}

/* What the board's PWM, or a bridge's, now puts out. */
void vboard_pwm_output(u64 high_ns, u64 period_ns)
{
	u64 high = at_panel(high_ns, period_ns);
	u64 was_high = at_panel(high_time(&vboard_hw->pwm), vboard_hw->pwm.period);

	if (high != was_high || (high && period_ns != vboard_hw->pwm.period))
		vboard_trace("pwm %llu %llu", high, period_ns);

	vboard_hw->pwm = (struct pwm_state){ period_ns, high_ns, PWM_POLARITY_NORMAL, true };
}
EXPORT_SYMBOL_GPL(vboard_pwm_output);

void vboard_pwm_sleep(void)
{
	if (!pwm_forgets || !vboard_hw->pwm.period)
		return;

	vboard_pwm_output(0, vboard_hw->pwm.period);
	vboard_hw->pwm.enabled = false;
}

static void round_down_to_8_bits(struct pwm_state *state)
{
	u32 prescaler = div_u64(state->period, STEPS * CLOCK_NS);
	u32 step_ns;

	if (!pwm_8_bit || !prescaler)
		return;

	while (pwm_few_periods && prescaler >> __ffs(prescaler) > 5)
		prescaler--;

	step_ns = prescaler * CLOCK_NS;
	state->period = (u64)step_ns * STEPS;
	state->duty_cycle = min(div_u64(state->duty_cycle, step_ns) * step_ns, state->period);
}

static int vboard_pwm_apply(struct pwm_chip *chip, struct pwm_device *pwm,
			    const struct pwm_state *wanted)
{
	struct pwm_state state = *wanted;

	if (pwm_only_period && state.period != pwm_only_period)
		return -EINVAL;
	if (pwm_shares_counter && state.enabled && state.period != vboard_hw->pwm.period)
		return -EBUSY;
	if (pwm_normal_only && state.polarity != PWM_POLARITY_NORMAL)
		return -EINVAL;
	if (pwm_write_only && !state.enabled && !pwm->state.enabled)
		return 0;
	if (vboard_fault("pwm"))
		return -EIO;

	if (pwm_trusts_core && state.enabled == pwm->state.enabled)
		state.enabled = vboard_hw->pwm.enabled;
	state.period = state.period ?: vboard_hw->pwm.period;
	state.period = min_not_zero(state.period, (u64)pwm_longest_period);
	state.duty_cycle = min(state.duty_cycle, state.period);
	round_down_to_8_bits(&state);
	vboard_pwm_output(high_time(&state), state.period);
	vboard_hw->pwm = state;

	return 0;
}

static int vboard_pwm_get_state(struct pwm_chip *chip, struct pwm_device *pwm,
				struct pwm_state *state)
{
	*state = vboard_hw->pwm;

	return 0;
}

static void vboard_pwm_free(struct pwm_chip *chip, struct pwm_device *pwm)
{
	if (pwm_stops_when_freed)
		vboard_pwm_output(0, vboard_hw->pwm.period);
}

static const struct pwm_ops vboard_pwm_write_only_ops = {
	.apply = vboard_pwm_apply,
};

static const struct pwm_ops vboard_pwm_ops = {
	.apply = vboard_pwm_apply,
	.get_state = vboard_pwm_get_state,
	.free = vboard_pwm_free,
};

#ifdef NB_HAS_read_waveform
struct counter {
	u32 period_ns;
	u32 high_ns;
};

static int vboard_pwm_to_counter(struct pwm_chip *chip, struct pwm_device *pwm,
				 const struct pwm_waveform *wf, void *counter)
{
	struct pwm_state state = { wf->period_length_ns, wf->duty_length_ns };

	round_down_to_8_bits(&state);
	*(struct counter *)counter = (struct counter){ state.period, state.duty_cycle };

	return 0;
}

static int vboard_pwm_from_counter(struct pwm_chip *chip, struct pwm_device *pwm,
				   const void *data, struct pwm_waveform *wf)
{
	const struct counter *counter = data;

	*wf = (struct pwm_waveform){ counter->period_ns, counter->high_ns };

	return 0;
}

static int vboard_pwm_read_counter(struct pwm_chip *chip, struct pwm_device *pwm, void *counter)
{
	*(struct counter *)counter = (struct counter){
		vboard_hw->pwm.enabled ? vboard_hw->pwm.period : 0, high_time(&vboard_hw->pwm),
	};

	return 0;
}

static int vboard_pwm_write_counter(struct pwm_chip *chip, struct pwm_device *pwm, const void *data)
{
	const struct counter *counter = data;
	struct pwm_state state = {
		counter->period_ns, counter->high_ns, PWM_POLARITY_NORMAL, counter->period_ns,
	};

	return vboard_pwm_apply(chip, pwm, &state);
}

static const struct pwm_ops vboard_pwm_waveform_ops = {
	.sizeof_wfhw = sizeof(struct counter),
	.round_waveform_tohw = vboard_pwm_to_counter,
	.round_waveform_fromhw = vboard_pwm_from_counter,
	.read_waveform = vboard_pwm_read_counter,
	.write_waveform = vboard_pwm_write_counter,
};
#endif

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
#ifdef NB_HAS_read_waveform
	if (pwm_waveforms)
		chip->ops = &vboard_pwm_waveform_ops;
#endif

	if (!vboard_hw->pwm.period) {
		vboard_hw->pwm.enabled = pwm_boot[1];
		vboard_hw->pwm.duty_cycle = pwm_boot[0];
		vboard_hw->pwm.period = pwm_boot[1] ?: pwm_only_period ?: NSEC_PER_MSEC;
		vboard_trace("boot pwm %llu %llu",
			     at_panel(high_time(&vboard_hw->pwm), vboard_hw->pwm.period),
			     vboard_hw->pwm.period);
	}

	return devm_pwmchip_add(&pdev->dev, chip);
}

VBOARD_DRIVER(pwm);
