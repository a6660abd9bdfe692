/* SPDX-License-Identifier: GPL-2.0 */
/* What mainline's drivers for TI's two DSI bridges need around them. */
#ifndef VBOARD_TI_H
#define VBOARD_TI_H

#include "vboard.h"

#define TI_REGISTERS	256
/* The same on both chips. */
#define TI_CLOCK	0x0a
#define TI_PLL_LOCKED	BIT(7)
#define TI_PLL_ENABLE	0x0d

/**
 * struct ti_chip - a stand-in for one chip's registers
 * @read: what a register reads as
 * @written: acts on a register that has been written
 * @update: sets the outputs from the registers, after those or DSI have changed
 */
struct ti_chip {
	u8 (*read)(const u8 *regs, u8 reg);
	void (*written)(u8 *regs, u8 reg);
	void (*update)(const u8 *regs, bool dsi_video);
};

extern const struct ti_chip vboard_sn65dsi83, vboard_sn65dsi86;
extern struct platform_driver vboard_dsi_driver, vboard_ti_bus_driver;

void vboard_ti_set_dsi_video(bool running);

#endif
