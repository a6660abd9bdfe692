// SPDX-License-Identifier: GPL-2.0
/* From a brightness level to a PWM waveform that the panel accepts. */

#include <linux/device.h>
#include <linux/math64.h>
#include <linux/pwm.h>

#include "compat.h"
#include "dimmer.h"

/* The legal period nearest to this one; 0 asks for the typical one. */
u32 nb_legal_period(const struct nb_dimming *dimming, u32 period_ns)
{
	const struct nb_rating *hz = &dimming->hz;

	if (!hz->typ)
		return period_ns;
	if (!period_ns)
		return NSEC_PER_SEC / hz->typ;

	return clamp_t(u32, period_ns, DIV_ROUND_UP(NSEC_PER_SEC, hz->max),
		       NSEC_PER_SEC / hz->min);
}

static u32 nb_cube(u32 x)
{
	return x * x * x;
}

/*
 * The eye sees the cube root of luminance (CIE 1976 L*), so duty is the cube
 * of the level. An offset starts the curve at the panel's least duty.
 */
u32 nb_level_to_duty(const struct nb_dimming *dimming, u32 period_ns, u32 level)
{
	u32 percent = dimming->min_duty_percent;
	u32 offset = 0, least, first;

	if (!level)
		return 0;

	if (dimming->slow_below_hz && period_ns > NSEC_PER_SEC / dimming->slow_below_hz)
		percent = dimming->slow_min_duty_percent;

	while (nb_cube(offset + 1) < nb_cube(offset + NB_MAX_LEVEL) / 100 * percent)
		offset++;

	least = DIV_ROUND_UP_ULL(mul_u32_u32(period_ns, percent), 100);
	first = nb_cube(offset + 1);

	return least + div_u64(mul_u32_u32(period_ns - least, nb_cube(offset + level) - first),
			       nb_cube(offset + NB_MAX_LEVEL) - first);
}

/* The least level that is as bright as this duty. */
u32 nb_duty_to_level(const struct nb_dimming *dimming, u32 period_ns, u32 duty_ns)
{
	u32 level = 0;

	while (level < NB_MAX_LEVEL && nb_level_to_duty(dimming, period_ns, level) < duty_ns)
		level++;

	return level;
}

static bool nb_dimmer_is_inverted(const struct nb_dimmer *dimmer)
{
	return dimmer->pwm->args.polarity == PWM_POLARITY_INVERSED;
}

int nb_dimmer_init(struct nb_dimmer *dimmer, struct device *dev, struct pwm_device *pwm,
		   const struct nb_dimming *dimming, bool only_switch)
{
	dimmer->dev = dev;
	dimmer->pwm = pwm;
	dimmer->dimming = dimming;
	dimmer->period_ns = nb_legal_period(dimming, pwm->args.period);
	/*
	 * A disabled PWM promises no level. Most idle low, which behind an
	 * inverter is full brightness.
	 */
	dimmer->run_when_dark = only_switch || nb_dimmer_is_inverted(dimmer);

	if (!dimmer->period_ns)
		return dev_err_probe(dev, -EINVAL, "pwms: period is 0, allowed the inverter's\n");

	return 0;
}

/* The level that the firmware left. */
u32 nb_dimmer_read(const struct nb_dimmer *dimmer)
{
	struct pwm_state state;
	u32 duty;

	pwm_get_state(dimmer->pwm, &state);
	if (!state.enabled || !state.period)
		return 0;

	duty = pwm_get_relative_duty_cycle(&state, dimmer->period_ns);
	if (state.polarity != dimmer->pwm->args.polarity)
		duty = dimmer->period_ns - duty;

	return nb_duty_to_level(dimmer->dimming, dimmer->period_ns, duty);
}

static int nb_dimmer_apply(struct nb_dimmer *dimmer, u32 period_ns, u32 level)
{
	const struct pwm_state state = {
		.period = period_ns,
		.duty_cycle = nb_level_to_duty(dimmer->dimming, period_ns, level),
		.polarity = dimmer->pwm->args.polarity,
		.enabled = level || dimmer->run_when_dark,
	};

	return pwm_apply_might_sleep(dimmer->pwm, &state);
}

int nb_dimmer_set(struct nb_dimmer *dimmer, u32 level)
{
	const struct nb_rating *hz = &dimmer->dimming->hz;
	u32 wanted = dimmer->pwm->args.period;
	u32 legal = dimmer->period_ns;
	u32 own = wanted ?: pwm_get_period(dimmer->pwm);
	int ret;

	ret = nb_dimmer_apply(dimmer, dimmer->period_ns, level);
	if (dimmer->period_settled)
		return ret;

	/* Some (pwm-cros-ec) take one nominal period, whatever the real one is. */
	if (ret == -EINVAL && !nb_dimmer_apply(dimmer, own, level))
		dimmer->period_ns = own;
	else if (ret)
		return ret;

	if (wanted && wanted != legal)
		dev_warn(dimmer->dev, "pwms: period %u ns is outside %u to %u Hz, using %u ns\n",
			 wanted, hz->min, hz->max, dimmer->period_ns);
	dimmer->period_settled = true;

	return 0;
}

/* Some PWM drivers refuse to suspend while a channel is enabled. */
void nb_dimmer_park(struct nb_dimmer *dimmer)
{
	if (dimmer->pwm && !nb_dimmer_is_inverted(dimmer))
		pwm_disable(dimmer->pwm);
}
