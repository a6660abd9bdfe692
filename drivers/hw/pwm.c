// SPDX-License-Identifier: GPL-2.0
/* Getting a legal waveform out of the board's PWM, whatever its quirks. */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "../compat.h"
#include "hw.h"

/* We assume that a PWM which cannot be read back loses at most an eighth of its period. */
#define NB_PERIOD_PARTS		8
/* A PWM may round the duty down by one step, which at 8 bits is 0.4% of the period. */
#define NB_ROUNDING_PERMILLE	5

/* The legal period nearest to this one; 0 asks for the typical one. */
u32 nb_legal_period(const struct nb_pwm_limits *limits, u32 period_ns)
{
	const struct nb_rating *hz = &limits->hz;

	if (!period_ns && hz->typ)
		period_ns = NSEC_PER_SEC / hz->typ;
	if (!hz->max)
		return period_ns;

	/* Not clamp(): in a range of one frequency, rounding may cross the two ends. */
	period_ns = max_t(u32, period_ns, DIV_ROUND_UP(NSEC_PER_SEC, hz->max));

	return min_t(u32, period_ns, NSEC_PER_SEC / hz->min);
}

/* The minimum duty to ask for, so that rounding leaves the panel its minimum. */
u32 nb_min_permille(const struct nb_pwm_limits *limits, u32 period_ns)
{
	u32 percent = limits->min_duty_percent;

	if (limits->slow_below_hz && period_ns > NSEC_PER_SEC / limits->slow_below_hz)
		percent = limits->slow_min_duty_percent;

	return percent * 10 + NB_ROUNDING_PERMILLE;
}

static u32 nb_cube(u32 x)
{
	return x * x * x;
}

/*
 * The eye sees the cube root of luminance (CIE 1976 L*), so duty grows with the
 * cube of the brightness. The part of that curve below the minimum duty is cut off:
 * brightness 1 is the minimum duty, and NB_MAX_BRIGHTNESS the whole period.
 */
u32 nb_brightness_to_duty(u32 min_permille, u32 period_ns, u32 brightness)
{
	u32 offset = 0, dimmest, first;

	if (!brightness)
		return 0;

	/* Find how many steps of the curve lie below the minimum duty. */
	while (nb_cube(offset + 1) < nb_cube(offset + NB_MAX_BRIGHTNESS) / 1000 * min_permille)
		offset++;

	dimmest = DIV_ROUND_UP_ULL(mul_u32_u32(period_ns, min_permille), 1000);
	first = nb_cube(offset + 1);

	return dimmest +
	       div_u64(mul_u32_u32(period_ns - dimmest, nb_cube(offset + brightness) - first),
		       nb_cube(offset + NB_MAX_BRIGHTNESS) - first);
}

/* The lowest brightness that gives at least this duty. */
u32 nb_duty_to_brightness(u32 min_permille, u32 period_ns, u32 duty_ns)
{
	u32 brightness = 0;

	while (brightness < NB_MAX_BRIGHTNESS &&
	       nb_brightness_to_duty(min_permille, period_ns, brightness) < duty_ns)
		brightness++;

	return brightness;
}

static bool nb_pwm_is_inverted(const struct nb_pwm *pwm)
{
	return pwm->device->args.polarity == PWM_POLARITY_INVERSED;
}

int nb_pwm_init(struct nb_pwm *pwm, struct device *dev, struct pwm_device *device,
		const struct nb_pwm_limits *limits, bool has_enable_line)
{
	struct pwm_state state = { };

	pwm->dev = dev;
	pwm->device = device;
	pwm->limits = limits;
	pwm->period_ns = nb_legal_period(limits, device->args.period);
	pwm->min_permille = nb_min_permille(limits, pwm->period_ns);
	pwm->readable = pwm_get_state_hw(device, &state) != -EOPNOTSUPP;
	/*
	 * A disabled PWM promises no level, so only an enable line makes it safe
	 * to stop. Even then an inverted one keeps running: most idle low when
	 * disabled, which the board inverts to a high at the unpowered panel.
	 */
	pwm->run_when_dark = !has_enable_line || nb_pwm_is_inverted(pwm);

	if (!pwm->period_ns)
		return dev_err_probe(dev, -EINVAL,
				     "pwms: period is 0; give the period that your inverter needs\n");

	return 0;
}

/* The brightness that the PWM puts out, as the core last read or set it. */
u32 nb_pwm_brightness(const struct nb_pwm *pwm)
{
	struct pwm_state state;
	u32 duty;

	pwm_get_state(pwm->device, &state);
	if (!state.enabled || !state.period)
		return 0;

	duty = pwm_get_relative_duty_cycle(&state, pwm->period_ns);
	if (state.polarity != pwm->device->args.polarity)
		duty = pwm->period_ns - duty;

	return nb_duty_to_brightness(pwm->min_permille, pwm->period_ns, duty);
}

/* Most PWMs idle low when disabled, which an inverting board makes a high at the panel. */
bool nb_pwm_idles_on(const struct nb_pwm *pwm)
{
	return nb_pwm_is_inverted(pwm) && !pwm_is_enabled(pwm->device);
}

/*
 * After a sleep, bring the core's cached state in line with the hardware. The
 * core skips a state that equals the cached one, and pwm-rockchip starts a PWM
 * only if the cached state is disabled. Returns false if the PWM cannot be read.
 */
bool nb_pwm_read_back(struct nb_pwm *pwm)
{
	struct pwm_state state = { };

	pwm->state_is_stale = true;
	if (pwm_get_state_hw(pwm->device, &state))
		return false;

	/* The other settings of a stopped PWM may be ones that its driver would refuse. */
	if (!state.enabled) {
		pwm_get_state(pwm->device, &state);
		state.enabled = false;
	}
	pwm->state_is_stale = !!pwm_apply_might_sleep(pwm->device, &state);

	return !pwm->state_is_stale;
}

static int nb_pwm_apply(struct nb_pwm *pwm, u32 brightness, bool enabled)
{
	struct pwm_state state = {
		.period = pwm->period_ns,
		.duty_cycle = nb_brightness_to_duty(pwm->min_permille, pwm->period_ns, brightness),
		.polarity = pwm->polarity,
		.enabled = enabled,
		/* The core applies only a changed state, and this field moves no pin. */
		.usage_power = pwm->state_is_stale,
	};

	if (state.polarity != pwm->device->args.polarity)
		state.duty_cycle = state.period - state.duty_cycle;

	return pwm_apply_might_sleep(pwm->device, &state);
}

/* Run at this period. If the PWM refuses to invert, as Tegra's does, invert the duty. */
static int nb_pwm_try_period(struct nb_pwm *pwm, u32 period_ns, u32 brightness)
{
	int ret;

	pwm->period_ns = period_ns;
	pwm->polarity = pwm->device->args.polarity;

	ret = nb_pwm_apply(pwm, brightness, true);
	if (ret != -EINVAL || !nb_pwm_is_inverted(pwm))
		return ret;

	pwm->polarity = PWM_POLARITY_NORMAL;

	return nb_pwm_apply(pwm, brightness, true);
}

/*
 * Returns 0 if the PWM does not tell. Even an 8-bit counter lasts a microsecond,
 * so a shorter answer comes from registers that cannot be read back.
 */
static u64 nb_pwm_read_period(struct nb_pwm *pwm)
{
	struct pwm_state state = { };

	if (pwm_get_state_hw(pwm->device, &state) || state.period < NSEC_PER_USEC)
		return 0;

	return state.period;
}

/* No rounding halves a period. */
static bool nb_period_falls_short(u64 found_ns, u32 asked_ns)
{
	return found_ns <= asked_ns / 2;
}

/*
 * Returns the shortest that the running PWM's period may be. If the PWM tells
 * its period, ask for exactly that from now on: a PWM that rounds the period down
 * keeps the duty's length, so the backlight would come out too bright.
 */
static u32 nb_pwm_take_real_period(struct nb_pwm *pwm)
{
	u64 found_ns = nb_pwm_read_period(pwm);

	/* Either that is its longest, or a buffered register shows the old period until it ends. */
	if (found_ns && nb_period_falls_short(found_ns, pwm->period_ns)) {
		fsleep(DIV_ROUND_UP_ULL(found_ns, NSEC_PER_USEC));
		found_ns = nb_pwm_read_period(pwm);
	}

	if (!found_ns)
		return pwm->period_ns - pwm->period_ns / NB_PERIOD_PARTS;

	pwm->period_ns = min_t(u64, found_ns, pwm->period_ns);

	return pwm->period_ns;
}

/* Run at @period_ns, which is legal, or at a longer legal one if rounding makes it too short. */
static int nb_pwm_find_period(struct nb_pwm *pwm, u32 period_ns, u32 brightness)
{
	u32 longest = nb_legal_period(pwm->limits, U32_MAX);
	u32 shortest;
	int ret;

	for (;;) {
		ret = nb_pwm_try_period(pwm, period_ns, brightness);
		if (ret)
			return ret;

		shortest = nb_pwm_take_real_period(pwm);
		if (shortest >= nb_legal_period(pwm->limits, shortest) ||
		    nb_period_falls_short(shortest, period_ns) || period_ns == longest)
			break;

		/* A period that is a seventh longer is still legal after it loses an eighth. */
		period_ns = min(period_ns + period_ns / (NB_PERIOD_PARTS - 1), longest);
	}

	pwm->min_permille = nb_min_permille(pwm->limits, shortest);

	return 0;
}

/* Where the descriptor has no range, the only guide is the period that was asked for. */
static bool nb_pwm_is_too_fast(const struct nb_pwm *pwm, u32 wanted_ns)
{
	if (!pwm->limits->hz.max)
		return nb_period_falls_short(pwm->period_ns, wanted_ns);

	return pwm->period_ns < nb_legal_period(pwm->limits, pwm->period_ns);
}

/*
 * Find out which waveforms the PWM takes. It must run for that, as many check
 * nothing while disabled. Running it also lets a later disable stop one that
 * the firmware started: pwm-tiehrpwm skips a disable that seems redundant.
 */
static int nb_pwm_negotiate(struct nb_pwm *pwm, u32 brightness)
{
	const struct nb_rating *hz = &pwm->limits->hz;
	u32 wanted = pwm->device->args.period;
	u32 legal = nb_legal_period(pwm->limits, wanted);
	/* Some (pwm-cros-ec) take one nominal period, whatever the real one is. */
	u32 nominal = wanted ? wanted : pwm_get_period(pwm->device);
	bool too_fast;
	int ret;

	/* Try at zero duty, unless that would make a splash blink. */
	if (!nb_pwm_brightness(pwm))
		brightness = 0;

	ret = nb_pwm_find_period(pwm, legal, brightness);
	too_fast = !ret && nb_pwm_is_too_fast(pwm, legal);
	if (ret == -EINVAL && nominal) {
		pwm->min_permille = nb_min_permille(pwm->limits, 0);
		ret = nb_pwm_try_period(pwm, nominal, brightness);
	}
	if (ret)
		return ret;

	if (too_fast)
		dev_warn(pwm->dev, "pwms: the PWM's longest period, %u ns, is too short\n",
			 pwm->period_ns);
	else if (wanted && wanted != legal)
		dev_warn(pwm->dev, "pwms: period %u ns is outside %u to %u Hz, using %u ns\n",
			 wanted, hz->min, hz->max, pwm->period_ns);

	dev_dbg(pwm->dev, "pwms: period %u ns, minimum duty %u permille\n", pwm->period_ns,
		pwm->min_permille);
	pwm->negotiated = true;

	return 0;
}

/* Go dark at the firmware's period. */
static int nb_pwm_stop_as_found(struct nb_pwm *pwm)
{
	struct pwm_state state;

	pwm_get_state(pwm->device, &state);
	state.duty_cycle = state.polarity == pwm->device->args.polarity ? 0 : state.period;
	state.enabled = pwm->run_when_dark;

	return pwm_apply_might_sleep(pwm->device, &state);
}

int nb_pwm_set(struct nb_pwm *pwm, u32 brightness)
{
	bool enabled = brightness || pwm->run_when_dark;
	int ret;

	if (!pwm->negotiated) {
		/* Leave a dark PWM alone: the SN65DSI86's has no clock before the modeset. */
		if (!enabled && pwm->readable && !nb_pwm_brightness(pwm) &&
		    pwm_get_polarity(pwm->device) == pwm->device->args.polarity)
			return 0;

		ret = nb_pwm_negotiate(pwm, brightness);
		/* Its period is fixed while a channel that shares its counter runs (pwm-stm32). */
		if (ret == -EBUSY && !brightness)
			return nb_pwm_stop_as_found(pwm);
		if (ret)
			return ret;
	}

	/* Enable it first, so that its driver cannot take the disable for a redundant one. */
	if (pwm->state_is_stale) {
		ret = nb_pwm_apply(pwm, brightness, true);
		if (ret)
			return ret;
		pwm->state_is_stale = false;
	}

	return nb_pwm_apply(pwm, brightness, enabled);
}

/* Some PWM drivers refuse to suspend while a channel is enabled. */
void nb_pwm_suspend(struct nb_pwm *pwm)
{
	if (!nb_pwm_is_inverted(pwm))
		pwm_disable(pwm->device);
}
