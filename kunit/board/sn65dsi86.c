// SPDX-License-Identifier: GPL-2.0
/*
 * The SN65DSI86's registers: AUX, training that succeeds at once, and the pins.
 * GPIO1 leads to the backlight's enable, GPIO2 to HPD, and GPIO4 is the PWM.
 */

#include <linux/math64.h>

#include <drm/display/drm_dp_helper.h>

#include "ti.h"

#define FRAME		0x5a
#define  VIDEO_ON	BIT(3)
#define GPIO_LEVELS	0x5e
#define  GPIO1_OUT	BIT(0)
#define  GPIO1_IN	BIT(4)
#define  GPIO2_IN	BIT(5)
#define GPIO_MODES	0x5f
#define  MODE_OUTPUT	1
#define  MODE_PWM	2
#define AUX_WRITE_DATA	0x64
#define AUX_ADDRESS	0x74
#define AUX_LENGTH	0x77
#define AUX_COMMAND	0x78
#define  AUX_SEND	BIT(0)
#define AUX_READ_DATA	0x79
#define LINK_MODE	0x96
#define  LINK_NORMAL	1
#define  LINK_TRAIN	0x0a
#define PWM_DIVIDER	0xa0
#define PWM_SCALE	0xa1
#define PWM_DUTY	0xa3
#define PWM_CONTROL	0xa5
#define  PWM_INVERT	BIT(0)
#define  PWM_ON		BIT(1)
#define AUX_STATUS	0xf4
#define  AUX_TIMEOUT	BIT(3)
#define  AUX_NACK	BIT(6)

static unsigned int gpio_mode(const u8 *regs, unsigned int gpio)
{
	return regs[GPIO_MODES] >> (2 * (gpio - 1)) & 3;
}

static u8 sn65dsi86_read(const u8 *regs, u8 reg)
{
	static const char id[] = "68ISD   ";

	if (reg < strlen(id))
		return id[reg];
	if (reg == TI_CLOCK && regs[TI_PLL_ENABLE])
		return regs[reg] | TI_PLL_LOCKED;
	if (reg == GPIO_LEVELS)
		return (regs[reg] & 0x0f) | (vboard_get(VBOARD_BL_EN) ? GPIO1_IN : 0) |
		       (vboard_hpd_reads_high() ? GPIO2_IN : 0);

	return regs[reg];
}

static void send_aux(u8 *regs)
{
	struct drm_dp_aux_msg msg = {
		.request = regs[AUX_COMMAND] >> 4,
		.address = regs[AUX_ADDRESS] << 16 | regs[AUX_ADDRESS + 1] << 8 |
			   regs[AUX_ADDRESS + 2],
		.size = regs[AUX_LENGTH],
	};

	msg.buffer = regs + (msg.request & DP_AUX_I2C_READ ? AUX_READ_DATA : AUX_WRITE_DATA);

	if (vboard_sink_transfer(&msg) < 0)
		regs[AUX_STATUS] = AUX_TIMEOUT;
	else if (msg.reply)
		regs[AUX_STATUS] = AUX_NACK;
	regs[AUX_COMMAND] &= ~AUX_SEND;
}

static void run_pwm(const u8 *regs)
{
	static const u32 clock_khz[8] = { 12000, 19200, 26000, 27000, 38400, 1, 1, 1 };
	u64 divider = (u64)regs[PWM_DIVIDER] * NSEC_PER_MSEC;
	u32 khz = clock_khz[regs[TI_CLOCK] >> 1 & 7];
	u64 period = div_u64(divider * ((regs[PWM_SCALE] | regs[PWM_SCALE + 1] << 8) + 1), khz);
	u64 high = div_u64(divider * (regs[PWM_DUTY] | regs[PWM_DUTY + 1] << 8), khz);

	if (!(regs[PWM_CONTROL] & PWM_ON) || !period)
		vboard_pwm_output(0, period ?: NSEC_PER_MSEC);
	else
		vboard_pwm_output(regs[PWM_CONTROL] & PWM_INVERT ? period - high : high, period);
}

static void sn65dsi86_written(u8 *regs, u8 reg)
{
	if (reg == AUX_STATUS)
		regs[reg] = 0;
	else if (reg == AUX_COMMAND && regs[reg] & AUX_SEND)
		send_aux(regs);
	else if (reg == LINK_MODE && regs[reg] == LINK_TRAIN)
		regs[reg] = vboard_get(VBOARD_HPD) ? LINK_NORMAL : 0;
	else if (reg == PWM_CONTROL && gpio_mode(regs, 4) == MODE_PWM)
		run_pwm(regs);
}

static void sn65dsi86_update(const u8 *regs, bool dsi_video)
{
	static bool drove_gpio1, drove_pwm;
	bool drives_gpio1 = gpio_mode(regs, 1) == MODE_OUTPUT;
	bool drives_pwm = gpio_mode(regs, 4) == MODE_PWM;

	vboard_set(VBOARD_VIDEO,
		   dsi_video && regs[FRAME] & VIDEO_ON && regs[LINK_MODE] == LINK_NORMAL);

	if (drives_gpio1)
		vboard_set(VBOARD_BL_EN, regs[GPIO_LEVELS] & GPIO1_OUT);
	else if (drove_gpio1)
		vboard_set(VBOARD_BL_EN, vboard_is_pulled_up(VBOARD_BL_EN));
	if (drove_pwm && !drives_pwm)
		vboard_pwm_output(0, NSEC_PER_MSEC);
	drove_gpio1 = drives_gpio1;
	drove_pwm = drives_pwm;
}

const struct ti_chip vboard_sn65dsi86 = { sn65dsi86_read, sn65dsi86_written, sn65dsi86_update };
