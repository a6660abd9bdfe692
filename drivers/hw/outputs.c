// SPDX-License-Identifier: GPL-2.0
/* Getting the outputs that the board has wired, and switching one, whatever provides it. */

#include <linux/backlight.h>
#include <linux/gpio/consumer.h>
#include <linux/property.h>
#include <linux/string_helpers.h>

#include "hw.h"

/* An output goes by the property that wires it. */
const char *nb_output_name(const struct nb_outputs *hw, enum nb_output_id id)
{
	static const char * const names[NB_OUTPUT_COUNT] = {
		[NB_VDD] = "power-supply",
		[NB_ENABLE] = "enable-gpios",
		[NB_VLED] = "backlight-supply",
		[NB_PWM] = "pwms",
		[NB_DCR] = "dcr-enable-gpios",
		[NB_BL_ENABLE] = "backlight-enable-gpios",
	};

	return id == NB_PWM && !hw->pwm.device ? "backlight" : names[id];
}

/* With @only_missing, ask just for the lines whose controller has not probed yet. */
static int nb_outputs_get_gpios(struct nb_outputs *hw, bool only_missing)
{
	static const char * const names[NB_OUTPUT_COUNT] = {
		[NB_ENABLE] = "enable",
		[NB_DCR] = "dcr-enable",
		[NB_BL_ENABLE] = "backlight-enable",
	};
	struct gpio_desc *gpio;
	enum nb_output_id id;

	for (id = 0; id < NB_OUTPUT_COUNT; id++) {
		if (!names[id] || hw->out[id].wired)
			continue;
		if (only_missing && !nb_gpio_may_defer(hw->dev, names[id]))
			continue;

		gpio = devm_gpiod_get_optional(hw->dev, names[id], GPIOD_ASIS);
		if (IS_ERR(gpio))
			return dev_err_probe(hw->dev, PTR_ERR(gpio), "cannot get %s\n",
					     nb_output_name(hw, id));

		hw->out[id].line.gpio = gpio;
		hw->out[id].wired = !!gpio;
	}

	return 0;
}

/*
 * drm_panel_of_backlight() would leave the backlight to the core, which switches
 * it only in enable and disable. It must also go off at shutdown and suspend,
 * and when a display driver skips disable.
 */
static int nb_outputs_get_external_backlight(struct nb_outputs *hw)
{
	struct backlight_device *backlight = devm_of_find_backlight(hw->dev);

	if (IS_ERR(backlight))
		return dev_err_probe(hw->dev, PTR_ERR(backlight), "cannot get backlight\n");

	hw->external = backlight;
	hw->out[NB_PWM].wired = true;

	return 0;
}

static int nb_outputs_get_own_backlight(struct nb_outputs *hw, const struct nb_panel_desc *desc)
{
	struct pwm_device *pwm;
	int ret;

	if (device_property_present(hw->dev, "backlight-supply")) {
		ret = nb_supply_get(&hw->vled, hw->dev, "backlight", "backlight-supply",
				    &desc->vled_mv);
		if (ret)
			return ret;

		/* A rail that never falls is no step of the sequence. */
		hw->out[NB_VLED].wired = !hw->vled.constant;
	}

	if (!device_property_present(hw->dev, "pwms"))
		return 0;

	pwm = devm_pwm_get(hw->dev, NULL);
	if (IS_ERR(pwm))
		return dev_err_probe(hw->dev, PTR_ERR(pwm), "cannot get pwms\n");

	hw->out[NB_PWM].wired = true;
	hw->brightness = desc->default_brightness;
	hw->max_brightness = NB_MAX_BRIGHTNESS;

	return nb_pwm_init(&hw->pwm, hw->dev, pwm, &desc->pwm,
			   gpiod_count(hw->dev, "backlight-enable") > 0);
}

/**
 * nb_outputs_get() - get the provider of each output, without switching any
 * @hw: filled in; the caller has zeroed it
 * @dev: the panel
 * @desc: its descriptor
 *
 * A probe that defers releases all that it got. Some PWMs then stop (PCA9685),
 * and some GPIO controllers let go of the line (R-Car, Tegra), which would end a
 * splash. So all that can defer comes first, with the PWM as the last of it, and
 * the lines that are known to be there come afterwards.
 *
 * Return: 0, or a negative error, which is already logged.
 */
int nb_outputs_get(struct nb_outputs *hw, struct device *dev, const struct nb_panel_desc *desc)
{
	int ret;

	hw->dev = dev;
	hw->brightness = 1;
	hw->max_brightness = 1;
	hw->aux_backlight_unknown = desc->aux_backlight;

	ret = nb_supply_get(&hw->vdd, dev, "power", "power-supply", &desc->vdd_mv);
	if (ret)
		return ret;
	hw->out[NB_VDD].wired = !!hw->vdd.regulator;

	ret = nb_outputs_get_gpios(hw, true);
	if (ret)
		return ret;

	if (desc->external_backlight)
		ret = nb_outputs_get_external_backlight(hw);
	else
		ret = nb_outputs_get_own_backlight(hw, desc);
	if (ret)
		return ret;

	ret = nb_outputs_get_gpios(hw, false);
	if (ret)
		return ret;

	if (hw->vled.constant && !nb_backlight_switches(hw) && !desc->aux_backlight)
		return dev_err_probe(dev, -EINVAL,
				     "backlight-supply: is always on, and the only switch\n");

	return 0;
}

/* If the sink runs the backlight, that takes the PWM's place. The panel must be ready. */
int nb_outputs_get_aux_backlight(struct nb_outputs *hw, struct drm_dp_aux *aux,
				 const struct nb_panel_desc *desc)
{
	struct nb_aux_backlight *bl = &hw->aux_backlight;
	int level = nb_aux_backlight_init(bl, aux);

	if (level < 0)
		return level;

	hw->aux_backlight_unknown = false;
	if (!bl->aux)
		return 0;

	hw->out[NB_PWM].wired = true;
	hw->max_brightness = max_t(u32, bl->info.max, 1);

	/* The firmware's level stays, unless it would leave the panel dark. */
	if (!level || desc->has_default_brightness)
		level = DIV_ROUND_UP(hw->max_brightness * desc->default_brightness,
				     NB_MAX_BRIGHTNESS);
	hw->brightness = min_t(u32, level, hw->max_brightness);

	return 0;
}

/* Warns of faults in the wiring that do not fail the probe. */
void nb_outputs_warn(const struct nb_outputs *hw, const struct nb_panel_desc *desc)
{
	nb_supply_warn_if_low(&hw->vdd, hw->dev, "power-supply", &desc->vdd_mv);
	nb_supply_warn_if_low(&hw->vled, hw->dev, "backlight-supply", &desc->vled_mv);

	if (hw->out[NB_DCR].wired && !hw->out[NB_PWM].wired)
		dev_warn(hw->dev, "dcr-enable-gpios: stays low, as DCR needs the PWM\n");
}

static int nb_output_write(struct nb_outputs *hw, enum nb_output_id id, bool on)
{
	switch (id) {
	case NB_VDD:
		return nb_supply_set(&hw->vdd, on);
	case NB_VLED:
		return nb_supply_set(&hw->vled, on);
	case NB_PWM:
		if (hw->external)
			return on ? backlight_enable(hw->external) :
				    backlight_disable(hw->external);
		if (hw->aux_backlight.aux)
			return nb_aux_backlight_set(&hw->aux_backlight, on ? hw->brightness : 0);
		return nb_pwm_set(&hw->pwm, on ? hw->brightness : 0);
	default:
		return nb_gpio_set(&hw->out[id].line, on);
	}
}

int nb_output_write_and_log(struct nb_outputs *hw, enum nb_output_id id, bool on)
{
	int ret = nb_output_write(hw, id, on);

	if (ret)
		dev_err(hw->dev, "cannot switch %s %s: %pe\n", nb_output_name(hw, id),
			str_on_off(on), ERR_PTR(ret));
	else
		dev_dbg(hw->dev, "%s %s\n", nb_output_name(hw, id), str_on_off(on));

	return ret;
}

/* Does nothing to an output that is surely on already, or not wired. Logs a failure. */
int nb_output_switch_on(struct nb_outputs *hw, enum nb_output_id id)
{
	struct nb_output *out = &hw->out[id];
	int ret;

	if (!nb_output_is_off(hw, id) && !out->unsure)
		return 0;

	out->unsure = false;
	ret = nb_output_write_and_log(hw, id, true);
	/* The output may have risen before its provider failed, so that counts as an edge too. */
	if (ret)
		nb_output_write(hw, id, false);

	out->on = !ret;
	out->edge = ktime_get();

	return ret;
}

/*
 * The rest of the way down is legal only if this output falls, so it gets a second
 * try. One that is stuck stays marked as on, so the next power-down tries again.
 */
void nb_output_switch_off(struct nb_outputs *hw, enum nb_output_id id)
{
	struct nb_output *out = &hw->out[id];

	/* A provider that takes its output for off ignores a request to switch it off. */
	if (out->unsure)
		nb_output_switch_on(hw, id);

	if (!out->on)
		return;

	if (!nb_output_write_and_log(hw, id, false) || !nb_output_write(hw, id, false))
		out->on = false;
	out->edge = ktime_get();
}

/*
 * A lit panel changes its brightness at once, and keeps the old one if that
 * fails. A brightness of 0 is only noted, as going dark takes the datasheet's steps.
 */
int nb_outputs_set_brightness(struct nb_outputs *hw, u32 brightness)
{
	u32 old = hw->brightness;
	int ret;

	dev_dbg(hw->dev, "brightness %u\n", brightness);
	hw->brightness = brightness;
	if (!brightness || brightness == old || !nb_backlight_is_on(hw) || hw->max_brightness == 1)
		return 0;

	ret = nb_output_write_and_log(hw, NB_PWM, true);
	if (ret)
		hw->brightness = old;

	return ret;
}
