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
 * The eye sees the cube root of luminance (CIE 1976 L*), so duty grows with the
 * cube of the level. The part of that curve below the panel's least duty is cut
 * off: level 1 is the least duty, and NB_MAX_LEVEL the whole period.
 */
u32 nb_level_to_duty(const struct nb_dimming *dimming, u32 period_ns, u32 level)
{
	u32 percent = dimming->min_duty_percent;
	u32 offset = 0, least, first;

	if (!level)
		return 0;

	if (dimming->slow_below_hz && period_ns > NSEC_PER_SEC / dimming->slow_below_hz)
		percent = dimming->slow_min_duty_percent;

	/* Find how many steps of the curve lie below the least duty. */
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
		   const struct nb_dimming *dimming, bool has_enable_line)
{
	dimmer->dev = dev;
	dimmer->pwm = pwm;
	dimmer->dimming = dimming;
	dimmer->period_ns = nb_legal_period(dimming, pwm->args.period);
	/*
	 * A disabled PWM promises no level, so only an enable line makes it safe
	 * to stop. Even then an inverted one keeps running: most idle low when
	 * disabled, which the board inverts to a high at the unpowered panel.
	 */
	dimmer->run_when_dark = !has_enable_line || nb_dimmer_is_inverted(dimmer);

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

/* A PWM that cannot be read back counts as on, so that it is stopped in its turn. */
bool nb_dimmer_may_be_on(const struct nb_dimmer *dimmer)
{
	return !dimmer->pwm->chip->ops->get_state || nb_dimmer_read(dimmer);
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

/* The first waveform also finds out which period the PWM takes. */
static int nb_dimmer_settle_period(struct nb_dimmer *dimmer, u32 level)
{
	const struct nb_rating *hz = &dimmer->dimming->hz;
	u32 wanted = dimmer->pwm->args.period;
	u32 legal = dimmer->period_ns;
	int ret;

	ret = nb_dimmer_apply(dimmer, legal, level);
	if (ret == -EINVAL) {
		/* Some (pwm-cros-ec) take one nominal period, whatever the real one is. */
		u32 nominal = wanted ? wanted : pwm_get_period(dimmer->pwm);

		if (nb_dimmer_apply(dimmer, nominal, level))
			return ret;
		dimmer->period_ns = nominal;
	} else if (ret) {
		return ret;
	}

	if (wanted && wanted != legal)
		dev_warn(dimmer->dev, "pwms: period %u ns is outside %u to %u Hz, using %u ns\n",
			 wanted, hz->min, hz->max, dimmer->period_ns);
	dimmer->period_settled = true;

	return 0;
}

int nb_dimmer_set(struct nb_dimmer *dimmer, u32 level)
{
	if (!dimmer->period_settled)
		return nb_dimmer_settle_period(dimmer, level);

	return nb_dimmer_apply(dimmer, dimmer->period_ns, level);
}

/* Some PWM drivers refuse to suspend while a channel is enabled. */
void nb_dimmer_park(struct nb_dimmer *dimmer)
{
	if (!nb_dimmer_is_inverted(dimmer))
		pwm_disable(dimmer->pwm);
}
