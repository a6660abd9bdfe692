// SPDX-License-Identifier: GPL-2.0
/* An eDP panel's end of the AUX channel. */

#include <linux/module.h>

#include <drm/display/drm_dp_helper.h>

#include "vboard.h"

/* Long enough to outlast the helpers' own retries. */
#define OUTAGE_MS	20

static unsigned int lanes = 2;
module_param(lanes, uint, 0444);
MODULE_PARM_DESC(lanes, "The sink's lanes, of 2.7 Gbit/s each");

static bool dims_over_aux;
module_param(dims_over_aux, bool, 0444);
MODULE_PARM_DESC(dims_over_aux, "The sink makes its backlight's PWM itself");

static unsigned int backlight_caps = DP_EDP_BACKLIGHT_AUX_ENABLE_CAP << 8 |
				     DP_EDP_BACKLIGHT_BRIGHTNESS_AUX_SET_CAP;
module_param(backlight_caps, uint, 0444);
MODULE_PARM_DESC(backlight_caps, "Such a sink's DPCD at 0x701 and 0x702");

static bool wakes_dark;
module_param(wakes_dark, bool, 0444);
MODULE_PARM_DESC(wakes_dark, "Such a sink starts in the mode for AUX, at level 0");

static u8 dpcd[DP_EDP_PWMGEN_BIT_COUNT_CAP_MAX + 1] = {
	[DP_DPCD_REV] = DP_DPCD_REV_12,
	[DP_MAX_LINK_RATE] = DP_LINK_BW_2_7,
	[DP_EDP_PWMGEN_BIT_COUNT] = 8,
	[DP_EDP_PWMGEN_BIT_COUNT_CAP_MIN] = 8,
	[DP_EDP_PWMGEN_BIT_COUNT_CAP_MAX] = 8,
};

static u8 dpcd_read(unsigned int address)
{
	if (address == DP_MAX_LANE_COUNT)
		return lanes;
	if (dims_over_aux && address == DP_EDP_GENERAL_CAP_1)
		return DP_EDP_TCON_BACKLIGHT_ADJUSTMENT_CAP | backlight_caps >> 8;
	if (dims_over_aux && address == DP_EDP_BACKLIGHT_ADJUSTMENT_CAP)
		return backlight_caps & 0xff;
	if (wakes_dark && address == DP_EDP_BACKLIGHT_MODE_SET_REGISTER)
		return DP_EDP_BACKLIGHT_CONTROL_MODE_DPCD;

	return address < (dims_over_aux ? sizeof(dpcd) : DP_RECEIVER_CAP_SIZE) ? dpcd[address] : 0;
}

static void dpcd_write(unsigned int address, u8 value)
{
	bool lit;

	if (!dims_over_aux || address < DP_EDP_DISPLAY_CONTROL_REGISTER || address >= sizeof(dpcd))
		return;

	dpcd[address] = value;
	lit = dpcd[DP_EDP_DISPLAY_CONTROL_REGISTER] & DP_EDP_BACKLIGHT_ENABLE ||
	      !(dpcd_read(DP_EDP_GENERAL_CAP_1) & DP_EDP_BACKLIGHT_AUX_ENABLE_CAP);
	vboard_pwm_output(lit * dpcd[DP_EDP_BACKLIGHT_BRIGHTNESS_MSB] * 4000, 255 * 4000);
}

ssize_t vboard_sink_transfer(struct drm_dp_aux_msg *msg)
{
	static ktime_t outage_until;
	u8 *bytes = msg->buffer;
	int i, ret = 0;

	if (ktime_before(ktime_get(), outage_until))
		return -ETIMEDOUT;

	vboard_trace("aux 1");
	if (!vboard_get(VBOARD_HPD) || vboard_noise())
		return -ETIMEDOUT;
	if (vboard_fault("aux")) {
		outage_until = ktime_add_ms(ktime_get(), OUTAGE_MS);
		return -ETIMEDOUT;
	}

	switch (msg->request & ~DP_AUX_I2C_MOT) {
	case DP_AUX_NATIVE_READ:
		for (i = 0; i < msg->size; i++)
			bytes[i] = dpcd_read(msg->address + i);
		break;
	case DP_AUX_NATIVE_WRITE:
		for (i = 0; i < msg->size; i++)
			dpcd_write(msg->address + i, bytes[i]);
		break;
	case DP_AUX_I2C_WRITE:
		ret = vboard_eeprom_write(msg->address, bytes, msg->size);
		break;
	case DP_AUX_I2C_READ:
		ret = vboard_eeprom_read(msg->address, bytes, msg->size);
		break;
	default:
		ret = -ENXIO;
	}

	msg->reply = ret ? DP_AUX_I2C_REPLY_NACK : DP_AUX_NATIVE_REPLY_ACK;

	return ret ? 0 : msg->size;
}
EXPORT_SYMBOL_GPL(vboard_sink_transfer);
