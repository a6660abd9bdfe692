// SPDX-License-Identifier: GPL-2.0
/* Getting a legal waveform out of the board's PWM, whatever its habits. */

#include <linux/delay.h>
#include <linux/device.h>

#include "../compat.h"
#include "connector.h"

/* We assume that a PWM which cannot be read back loses at most an eighth of its period. */
#define NB_PERIOD_PARTS	8

static bool nb_pwm_is_inverted(const struct nb_pwm *dimmer)
{
	return dimmer->pwm->args.polarity == PWM_POLARITY_INVERSED;
}

int nb_pwm_init(struct nb_pwm *dimmer, struct device *dev, struct pwm_device *pwm,
		const struct nb_dimming *dimming, bool has_enable_line)
{
	struct pwm_state state = { };

	dimmer->dev = dev;
	dimmer->pwm = pwm;
	dimmer->dimming = dimming;
	dimmer->period_ns = nb_legal_period(dimming, pwm->args.period);
	dimmer->least_permille = nb_least_permille(dimming, dimmer->period_ns);
	dimmer->readable = pwm_get_state_hw(pwm, &state) != -EOPNOTSUPP;
	/*
	 * A disabled PWM promises no level, so only an enable line makes it safe
	 * to stop. Even then an inverted one keeps running: most idle low when
	 * disabled, which the board inverts to a high at the unpowered panel.
	 */
	dimmer->run_when_dark = !has_enable_line || nb_pwm_is_inverted(dimmer);

	if (!dimmer->period_ns)
		return dev_err_probe(dev, -EINVAL,
				     "pwms: period is 0; give the period that your inverter needs\n");

	return 0;
}

/* The level that the PWM puts out, as the core last read or set it. */
u32 nb_pwm_read(const struct nb_pwm *dimmer)
{
	struct pwm_state state;
	u32 duty;

	pwm_get_state(dimmer->pwm, &state);
	if (!state.enabled || !state.period)
		return 0;

	duty = pwm_get_relative_duty_cycle(&state, dimmer->period_ns);
	if (state.polarity != dimmer->pwm->args.polarity)
		duty = dimmer->period_ns - duty;

	return nb_duty_to_level(dimmer->least_permille, dimmer->period_ns, duty);
}

/* Most PWMs idle low when disabled, which an inverting board makes a high at the panel. */
bool nb_pwm_idles_on(const struct nb_pwm *dimmer)
{
	return nb_pwm_is_inverted(dimmer) && !pwm_is_enabled(dimmer->pwm);
}

/*
 * After a sleep, tell the core what the PWM really does. The core skips a state
 * that seems unchanged, and pwm-rockchip starts only a PWM that it takes for
 * stopped. Returns false if the PWM cannot be read.
 */
bool nb_pwm_learn(struct nb_pwm *dimmer)
{
	struct pwm_state state = { };

	dimmer->out_of_step = true;
	if (pwm_get_state_hw(dimmer->pwm, &state))
		return false;

	/* The other settings of a stopped PWM may be ones that its driver would refuse. */
	if (!state.enabled) {
		pwm_get_state(dimmer->pwm, &state);
		state.enabled = false;
	}
	dimmer->out_of_step = !!pwm_apply_might_sleep(dimmer->pwm, &state);

	return !dimmer->out_of_step;
}

static int nb_pwm_apply(struct nb_pwm *dimmer, u32 level, bool enabled)
{
	struct pwm_state state = {
		.period = dimmer->period_ns,
		.duty_cycle = nb_level_to_duty(dimmer->least_permille, dimmer->period_ns, level),
		.polarity = dimmer->polarity,
		.enabled = enabled,
		/* Only a change of state gets past the core, and this one moves no pin. */
		.usage_power = dimmer->out_of_step,
	};

	if (state.polarity != dimmer->pwm->args.polarity)
		state.duty_cycle = state.period - state.duty_cycle;

	return pwm_apply_might_sleep(dimmer->pwm, &state);
}

/* Run at this period. If the PWM refuses to invert, as Tegra's does, invert the duty. */
static int nb_pwm_try_period(struct nb_pwm *dimmer, u32 period_ns, u32 level)
{
	int ret;

	dimmer->period_ns = period_ns;
	dimmer->polarity = dimmer->pwm->args.polarity;

	ret = nb_pwm_apply(dimmer, level, true);
	if (ret != -EINVAL || !nb_pwm_is_inverted(dimmer))
		return ret;

	dimmer->polarity = PWM_POLARITY_NORMAL;

	return nb_pwm_apply(dimmer, level, true);
}

/*
 * Returns 0 if the PWM does not tell. Even an 8-bit counter lasts a microsecond,
 * so a shorter answer comes from registers that cannot be read back.
 */
static u64 nb_pwm_read_period(struct nb_pwm *dimmer)
{
	struct pwm_state state = { };

	if (pwm_get_state_hw(dimmer->pwm, &state) || state.period < NSEC_PER_USEC)
		return 0;

	return state.period;
}

/* No rounding halves a period. */
static bool nb_period_falls_short(u64 found_ns, u32 asked_ns)
{
	return found_ns <= asked_ns / 2;
}

/*
 * The shortest that the running PWM's period may be. If the PWM tells, ask for
 * just that from now on. It keeps a duty's time when it shortens the period, so
 * a duty computed from a longer period would come out too bright.
 */
static u32 nb_pwm_learn_period(struct nb_pwm *dimmer)
{
	u64 found_ns = nb_pwm_read_period(dimmer);

	/* It has none longer, or a buffered register shows the old period till that ends. */
	if (found_ns && nb_period_falls_short(found_ns, dimmer->period_ns)) {
		fsleep(DIV_ROUND_UP_ULL(found_ns, NSEC_PER_USEC));
		found_ns = nb_pwm_read_period(dimmer);
	}

	if (!found_ns)
		return dimmer->period_ns - dimmer->period_ns / NB_PERIOD_PARTS;

	dimmer->period_ns = min_t(u64, found_ns, dimmer->period_ns);

	return dimmer->period_ns;
}

/* Run at @period_ns, which is legal, or at a longer one if rounding makes it too short. */
static int nb_pwm_find_period(struct nb_pwm *dimmer, u32 period_ns, u32 level)
{
	u32 shortest;
	int ret;

	for (;;) {
		ret = nb_pwm_try_period(dimmer, period_ns, level);
		if (ret)
			return ret;

		shortest = nb_pwm_learn_period(dimmer);
		if (shortest >= nb_legal_period(dimmer->dimming, shortest) ||
		    nb_period_falls_short(shortest, period_ns))
			break;

		/* A period that is a seventh longer is still legal after it loses an eighth. */
		period_ns += period_ns / (NB_PERIOD_PARTS - 1);
	}

	dimmer->least_permille = nb_least_permille(dimmer->dimming, shortest);

	return 0;
}

/* An inverter's or a class's needs are known only from the period that was @wanted_ns. */
static bool nb_pwm_is_too_fast(const struct nb_pwm *dimmer, u32 wanted_ns)
{
	if (!dimmer->dimming->hz.max)
		return nb_period_falls_short(dimmer->period_ns, wanted_ns);

	return dimmer->period_ns < nb_legal_period(dimmer->dimming, dimmer->period_ns);
}

/*
 * Find out which waveforms the PWM takes. It must run for that, as many check
 * nothing while disabled. Running it also lets a later disable stop one that
 * the firmware started: pwm-tiehrpwm skips a disable that seems redundant.
 */
static int nb_pwm_settle(struct nb_pwm *dimmer, u32 level)
{
	const struct nb_rating *hz = &dimmer->dimming->hz;
	u32 wanted = dimmer->pwm->args.period;
	u32 legal = nb_legal_period(dimmer->dimming, wanted);
	/* Some (pwm-cros-ec) take one nominal period, whatever the real one is. */
	u32 nominal = wanted ? wanted : pwm_get_period(dimmer->pwm);
	bool too_fast;
	int ret;

	/* Try at zero duty, unless that would make a splash blink. */
	if (!nb_pwm_read(dimmer))
		level = 0;

	ret = nb_pwm_find_period(dimmer, legal, level);
	too_fast = !ret && nb_pwm_is_too_fast(dimmer, legal);
	if (ret == -EINVAL && nominal) {
		dimmer->least_permille = nb_least_permille(dimmer->dimming, 0);
		ret = nb_pwm_try_period(dimmer, nominal, level);
	}
	if (ret)
		return ret;

	if (too_fast)
		dev_warn(dimmer->dev, "pwms: the PWM's longest period, %u ns, is too short\n",
			 dimmer->period_ns);
	else if (wanted && wanted != legal)
		dev_warn(dimmer->dev, "pwms: period %u ns is outside %u to %u Hz, using %u ns\n",
			 wanted, hz->min, hz->max, dimmer->period_ns);

	dev_dbg(dimmer->dev, "pwms: period %u ns, least duty %u permille\n", dimmer->period_ns,
		dimmer->least_permille);
	dimmer->settled = true;

	return 0;
}

/* Go dark at the firmware's period. */
static int nb_pwm_stop_as_found(struct nb_pwm *dimmer)
{
	struct pwm_state state;

	pwm_get_state(dimmer->pwm, &state);
	state.duty_cycle = state.polarity == dimmer->pwm->args.polarity ? 0 : state.period;
	state.enabled = dimmer->run_when_dark;

	return pwm_apply_might_sleep(dimmer->pwm, &state);
}

int nb_pwm_set(struct nb_pwm *dimmer, u32 level)
{
	bool enabled = level || dimmer->run_when_dark;
	int ret;

	if (!dimmer->settled) {
		/* Spare it a needless start: the SN65DSI86's has no clock before the modeset. */
		if (!enabled && dimmer->readable && !nb_pwm_read(dimmer) &&
		    pwm_get_polarity(dimmer->pwm) == dimmer->pwm->args.polarity)
			return 0;

		ret = nb_pwm_settle(dimmer, level);
		/* Its period is fixed while a channel that shares its counter runs (pwm-stm32). */
		if (ret == -EBUSY && !level)
			return nb_pwm_stop_as_found(dimmer);
		if (ret)
			return ret;
	}

	/* Run it first, as nb_pwm_settle() does, so that a disable is not skipped either. */
	if (dimmer->out_of_step) {
		ret = nb_pwm_apply(dimmer, level, true);
		if (ret)
			return ret;
		dimmer->out_of_step = false;
	}

	return nb_pwm_apply(dimmer, level, enabled);
}

/* Some PWM drivers refuse to suspend while a channel is enabled. */
void nb_pwm_park(struct nb_pwm *dimmer)
{
	if (!nb_pwm_is_inverted(dimmer))
		pwm_disable(dimmer->pwm);
}
