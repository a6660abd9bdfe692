// SPDX-License-Identifier: GPL-2.0
/* The arithmetic from a brightness level to a waveform that the panel accepts. */

#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/time64.h>

#include "description.h"

/* A PWM may round the duty down by one step, which at 8 bits is 0.4% of the period. */
#define NB_ROUNDING_PERMILLE	5

/* The legal period nearest to this one; 0 asks for the typical one. */
u32 nb_legal_period(const struct nb_dimming *dimming, u32 period_ns)
{
	const struct nb_rating *hz = &dimming->hz;

	if (!period_ns && hz->typ)
		return NSEC_PER_SEC / hz->typ;
	if (!hz->max)
		return period_ns;

	return clamp_t(u32, period_ns, DIV_ROUND_UP(NSEC_PER_SEC, hz->max),
		       NSEC_PER_SEC / hz->min);
}

/* The least duty to ask for, so that the pin has no less than the panel's least. */
u32 nb_least_permille(const struct nb_dimming *dimming, u32 period_ns)
{
	u32 percent = dimming->min_duty_percent;

	if (dimming->slow_below_hz && period_ns > NSEC_PER_SEC / dimming->slow_below_hz)
		percent = dimming->slow_min_duty_percent;

	return percent * 10 + NB_ROUNDING_PERMILLE;
}

static u32 nb_cube(u32 x)
{
	return x * x * x;
}

/*
 * The eye sees the cube root of luminance (CIE 1976 L*), so duty grows with the
 * cube of the level. The part of that curve below the least duty is cut off:
 * level 1 is the least duty, and NB_MAX_LEVEL the whole period.
 */
u32 nb_level_to_duty(u32 least_permille, u32 period_ns, u32 level)
{
	u32 offset = 0, least, first;

	if (!level)
		return 0;

	/* Find how many steps of the curve lie below the least duty. */
	while (nb_cube(offset + 1) < nb_cube(offset + NB_MAX_LEVEL) / 1000 * least_permille)
		offset++;

	least = DIV_ROUND_UP_ULL(mul_u32_u32(period_ns, least_permille), 1000);
	first = nb_cube(offset + 1);

	return least + div_u64(mul_u32_u32(period_ns - least, nb_cube(offset + level) - first),
			       nb_cube(offset + NB_MAX_LEVEL) - first);
}

/* The least level that is as bright as this duty. */
u32 nb_duty_to_level(u32 least_permille, u32 period_ns, u32 duty_ns)
{
	u32 level = 0;

	while (level < NB_MAX_LEVEL && nb_level_to_duty(least_permille, period_ns, level) < duty_ns)
		level++;

	return level;
}
