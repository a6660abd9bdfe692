// SPDX-License-Identifier: GPL-2.0
/* An eDP panel's end of the AUX channel. */

#include <linux/module.h>

#include <drm/display/drm_dp_helper.h>
#include <drm/drm_edid.h>

#include "vboard.h"

/* Long enough to outlast the helpers' own retries. */
#define OUTAGE_MS	20

static unsigned int lanes = 2;
module_param(lanes, uint, 0444);
MODULE_PARM_DESC(lanes, "The sink's lanes, of 2.7 Gbit/s each");

ssize_t vboard_sink_transfer(struct drm_dp_aux_msg *msg)
{
	const u8 dpcd[DP_RECEIVER_CAP_SIZE] = { DP_DPCD_REV_12, DP_LINK_BW_2_7, lanes };
	static ktime_t outage_until;
	u8 *bytes = msg->buffer;
	int i, ret = -ENXIO;

	if (ktime_before(ktime_get(), outage_until))
		return -ETIMEDOUT;

	vboard_trace("aux 1");
	if (!vboard_get(VBOARD_HPD))
		return -ETIMEDOUT;
	if (vboard_fault("aux")) {
		outage_until = ktime_add_ms(ktime_get(), OUTAGE_MS);
		return -ETIMEDOUT;
	}

	switch (msg->request & ~DP_AUX_I2C_MOT) {
	case DP_AUX_NATIVE_READ:
		for (i = 0; i < msg->size; i++)
			bytes[i] = msg->address + i < sizeof(dpcd) ? dpcd[msg->address + i] : 0;
		fallthrough;
	case DP_AUX_NATIVE_WRITE:
		ret = 0;
		break;
	case DP_AUX_I2C_WRITE:
		if (msg->address == DDC_ADDR)
			ret = vboard_eeprom_write(bytes, msg->size);
		break;
	case DP_AUX_I2C_READ:
		if (msg->address == DDC_ADDR)
			ret = vboard_eeprom_read(bytes, msg->size);
		break;
	}

	msg->reply = ret ? DP_AUX_I2C_REPLY_NACK : DP_AUX_NATIVE_REPLY_ACK;

	return ret ? 0 : msg->size;
}
EXPORT_SYMBOL_GPL(vboard_sink_transfer);
