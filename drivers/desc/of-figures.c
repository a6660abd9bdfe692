// SPDX-License-Identifier: GPL-2.0
/* Putting the figures of a panel's own datasheet, from its node, in the place of its class's. */

#include <linux/device.h>
#include <linux/property.h>
#include <linux/units.h>

#include "desc.h"

/* No panel needs more, so a larger figure is probably in microseconds. */
#define NB_MAX_DELAY_MS		10000
/* Likewise, a lower maximum is probably in millivolts. */
#define NB_MIN_SUPPLY_UV	1000000
#define NB_MAX_SUPPLY_UV	65000000
#define NB_MAX_MIN_DUTY_PERCENT	50

static int nb_parse_delay(struct device *dev, const char *property, u16 *delay_ms)
{
	u32 ms = *delay_ms;
	int ret = nb_of_read_number(dev, property, NB_MAX_DELAY_MS, &ms);

	*delay_ms = ms;

	return ret;
}

/* A datasheet mostly has one interval of such a pair, and then the class's other must not apply. */
static void nb_drop_pair(struct device *dev, const char *one, const char *other, u16 *one_ms,
			 u16 *other_ms)
{
	if (device_property_present(dev, one) || device_property_present(dev, other)) {
		*one_ms = 0;
		*other_ms = 0;
	}
}

static int nb_parse_delays(struct device *dev, struct nb_delays *delay)
{
	const struct {
		const char *property;
		u16 *ms;
	} delays[] = {
		{ "vdd-fall-ms", &delay->prepare.vdd_fall_ms },
		{ "vdd-off-time-ms", &delay->prepare.vdd_off_time_ms },
		{ "vdd-rise-ms", &delay->prepare.vdd_rise_ms },
		{ "hpd-to-video-ms", &delay->prepare.hpd_to_video_ms },
		{ "video-to-backlight-ms", &delay->enable.video_to_backlight_ms },
		{ "vled-rise-ms", &delay->enable.vled_rise_ms },
		{ "vled-to-pwm-ms", &delay->enable.vled_to_pwm_ms },
		{ "pwm-to-enable-ms", &delay->enable.pwm_to_enable_ms },
		{ "video-to-light-ms", &delay->enable.video_to_light_ms },
		{ "enable-off-to-pwm-off-ms", &delay->disable.enable_off_to_pwm_off_ms },
		{ "pwm-off-to-vled-off-ms", &delay->disable.pwm_off_to_vled_off_ms },
		{ "vled-fall-ms", &delay->disable.vled_fall_ms },
		{ "dark-to-video-off-ms", &delay->disable.dark_to_video_off_ms },
		{ "vled-off-to-video-off-ms", &delay->disable.vled_off_to_video_off_ms },
	};
	int i, ret = 0;

	nb_drop_pair(dev, "video-to-backlight-ms", "video-to-light-ms",
		     &delay->enable.video_to_backlight_ms, &delay->enable.video_to_light_ms);
	nb_drop_pair(dev, "dark-to-video-off-ms", "vled-off-to-video-off-ms",
		     &delay->disable.dark_to_video_off_ms,
		     &delay->disable.vled_off_to_video_off_ms);

	for (i = 0; i < ARRAY_SIZE(delays) && !ret; i++)
		ret = nb_parse_delay(dev, delays[i].property, delays[i].ms);

	return ret;
}

/* As in the binding of edp-panel, where 0 stands for the default. */
static int nb_parse_hpd_delays(struct device *dev, struct nb_delays *delay)
{
	u16 absent_ms = 0;
	int ret;

	ret = nb_parse_delay(dev, "hpd-reliable-delay-ms", &delay->prepare.hpd_reliable_ms) ?:
	      nb_parse_delay(dev, "hpd-absent-delay-ms", &absent_ms);
	if (absent_ms)
		delay->prepare.hpd_absent_ms = absent_ms;

	return ret;
}

static int nb_parse_interval(struct device *dev, const char *property, struct nb_range *us)
{
	static const struct nb_range_rule rule = {
		.lowest_max = 1, .highest = NB_MAX_DELAY_MS, .max_is_optional = true,
	};
	struct nb_range ms = { };
	int ret = nb_of_read_range(dev, property, &rule, &ms);

	if (device_property_present(dev, property))
		*us = (struct nb_range){ ms.min * USEC_PER_MSEC, ms.max * USEC_PER_MSEC };

	return ret;
}

/* Either figure may still be the class's. */
static int nb_check_vdd_to_video(struct device *dev, const struct nb_delays *delay)
{
	const struct nb_range *us = &delay->prepare.vdd_to_video_us;
	u32 wait_us = nb_ramp_us(delay->prepare.vdd_rise_ms) + us->min;

	if (us->max && wait_us > us->max)
		return dev_err_probe(dev, -EINVAL,
				     "vdd-to-video-ms: %lu after a vdd-rise-ms of %u is %u us, allowed 0 to %u\n",
				     us->min / USEC_PER_MSEC, delay->prepare.vdd_rise_ms, wait_us,
				     us->max);

	return 0;
}

static int nb_parse_supply(struct device *dev, const char *property, struct nb_rating *mv)
{
	static const struct nb_range_rule rule = {
		.lowest_max = NB_MIN_SUPPLY_UV, .highest = NB_MAX_SUPPLY_UV,
	};
	struct nb_range uv = { };
	int ret = nb_of_read_range(dev, property, &rule, &uv);

	if (uv.max)
		*mv = (struct nb_rating){
			uv.min / MILLI, (uv.min + uv.max) / 2 / MILLI, uv.max / MILLI
		};

	return ret;
}

static int nb_parse_pwm(struct device *dev, struct nb_pwm_limits *pwm)
{
	static const struct nb_range_rule rule = { .lowest_min = 1, .highest = U16_MAX };
	u32 percent = pwm->min_duty_percent;
	struct nb_range hz = { };
	int ret;

	ret = nb_of_read_range(dev, "pwm-range-hz", &rule, &hz) ?:
	      nb_of_read_number(dev, "min-duty-percent", NB_MAX_MIN_DUTY_PERCENT, &percent);

	pwm->min_duty_percent = percent;
	if (hz.max)
		pwm->hz = (struct nb_rating){ hz.min, NB_CLASS_PWM_HZ, hz.max };

	return ret;
}

/* Returns 0, or a negative error, which is already logged; @desc is then of no use. */
int nb_of_parse_figures(struct device *dev, struct nb_panel_desc *desc)
{
	struct nb_delays *delay = &desc->delay;
	int ret;

	if (nb_is_edp(desc))
		ret = nb_parse_hpd_delays(dev, delay);
	else
		ret = nb_parse_interval(dev, "vdd-to-video-ms", &delay->prepare.vdd_to_video_us);

	return ret ?:
	       nb_parse_delays(dev, delay) ?:
	       nb_check_vdd_to_video(dev, delay) ?:
	       nb_parse_interval(dev, "video-off-to-vdd-off-ms",
				 &delay->unprepare.video_off_to_vdd_off_us) ?:
	       nb_parse_supply(dev, "vdd-range-microvolt", &desc->vdd_mv) ?:
	       nb_parse_supply(dev, "vled-range-microvolt", &desc->vled_mv) ?:
	       nb_parse_pwm(dev, &desc->pwm);
}
