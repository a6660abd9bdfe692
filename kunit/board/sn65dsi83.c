// SPDX-License-Identifier: GPL-2.0
/* The SN65DSI83's registers: a PLL that locks at once, and no link error. */

#include <linux/module.h>

#include "ti.h"

#define ERRORS	0xe5

static bool pll_fails;
module_param(pll_fails, bool, 0644);
MODULE_PARM_DESC(pll_fails, "The SN65DSI83's PLL never locks");

static u8 sn65dsi83_read(const u8 *regs, u8 reg)
{
	bool locked = regs[TI_PLL_ENABLE] && !pll_fails;

	return reg == TI_CLOCK && locked ? regs[reg] | TI_PLL_LOCKED : regs[reg];
}

static void sn65dsi83_written(u8 *regs, u8 reg)
{
	regs[ERRORS] = 0;
}

static void sn65dsi83_update(const u8 *regs, bool dsi_video)
{
	vboard_set(VBOARD_VIDEO, dsi_video && regs[TI_PLL_ENABLE]);
}

const struct ti_chip vboard_sn65dsi83 = { sn65dsi83_read, sn65dsi83_written, sn65dsi83_update };
