// SPDX-License-Identifier: GPL-2.0
/*
 * What no kernel owns: the pins' state and the judge's clock. Restoring a
 * hibernation image rewinds all of the kernel's memory and clocks, and a sleep
 * stops its clocks or makes them jump.
 */

#include <linux/io.h>
#include <linux/ktime.h>
#include <linux/math64.h>

#include <asm/arch_timer.h>

#include "vboard.h"

/* RAM that mem= keeps from the kernel. QEMU clears it at each start. */
#define HARDWARE_ADDRESS	0x5fe00000

struct vboard_hardware *vboard_hw;

static u64 counter_ns(void)
{
	return mul_u64_u32_div(__arch_counter_get_cntvct(), NSEC_PER_SEC, arch_timer_get_cntfrq());
}

/* The time since the start of the kernel that QEMU booted. */
u64 vboard_time_ns(void)
{
	return counter_ns() - vboard_hw->kernel_start_ns;
}

int vboard_hardware_init(void)
{
	vboard_hw = memremap(HARDWARE_ADDRESS, sizeof(*vboard_hw), MEMREMAP_WB);
	if (!vboard_hw)
		return -ENOMEM;

	vboard_hw->kernel_start_ns = counter_ns() - ktime_get_ns();

	return 0;
}
