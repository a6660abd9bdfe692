// SPDX-License-Identifier: GPL-2.0
/* The connector's lines, and what a panel answers on them: HPD and its EDID. */

#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/module.h>
#include <linux/spinlock.h>

#include <drm/drm_edid.h>

#include "vboard.h"

#define I2C_BITS_A_BYTE		9
#define SEGMENT_ADDRESS		0x30

static unsigned long high;
module_param(high, ulong, 0444);
MODULE_PARM_DESC(high, "The lines that the firmware left high, as a mask");

static unsigned int hpd_ms;
module_param(hpd_ms, uint, 0444);
MODULE_PARM_DESC(hpd_ms, "VDD to HPD; 0 for a panel without HPD");

static unsigned int hpd_misses;
module_param(hpd_misses, uint, 0644);
MODULE_PARM_DESC(hpd_misses, "Power-ups to come in which HPD stays low");

static unsigned int hpd_false_ms;
module_param(hpd_false_ms, uint, 0644);
MODULE_PARM_DESC(hpd_false_ms, "After VDD, the pin reads high for this long, ready or not");

static u8 edid[512];
static unsigned int edid_size;
module_param_array(edid, byte, &edid_size, 0644);
MODULE_PARM_DESC(edid, "The EEPROM, which answers no further than this");

static bool eeprom_has_supply;
module_param(eeprom_has_supply, bool, 0444);
MODULE_PARM_DESC(eeprom_has_supply, "The EEPROM answers without VDD");

static unsigned int eeprom_ms;
module_param(eeprom_ms, uint, 0444);
MODULE_PARM_DESC(eeprom_ms, "VDD to the EEPROM's first answer");

static int outage_at = -1;
module_param(outage_at, int, 0444);
MODULE_PARM_DESC(outage_at, "The EEPROM stops answering at the first read of this offset");

static unsigned int outage_ms;
module_param(outage_ms, uint, 0444);
MODULE_PARM_DESC(outage_ms, "For this long; 0 for that one read");

static bool busy_waits;
module_param(busy_waits, bool, 0444);
MODULE_PARM_DESC(busy_waits, "The EEPROM's bus keeps the CPU, as i2c-algo-bit does");

static unsigned int i2c_khz = 100;
module_param(i2c_khz, uint, 0444);
MODULE_PARM_DESC(i2c_khz, "The clock of the EEPROM's bus");

static const char * const names[VBOARD_LINES] = {
	"rail", "enable", "vled", "dcr", "bl_en", "video", "hpd", "bridge_en",
};

static DEFINE_SPINLOCK(lock);
static struct hrtimer hpd_timer;
static u8 eeprom_segment, eeprom_offset;
static u64 outage_until_ns;
static void (*bridge_enable_fell)(void);

bool vboard_get(enum vboard_line line)
{
	return test_bit(line, &vboard_hw->high);
}
EXPORT_SYMBOL_GPL(vboard_get);

/* The worst case: the enable line cuts VDD. */
static bool powered(void)
{
	return vboard_get(VBOARD_RAIL) && vboard_get(VBOARD_ENABLE);
}

/* The trace's hpd says when the panel is really ready. */
bool vboard_hpd_reads_high(void)
{
	u64 powered_ns = vboard_time_ns() - vboard_hw->powered_at_ns;

	return vboard_get(VBOARD_HPD) ||
	       (powered() && powered_ns < (u64)hpd_false_ms * NSEC_PER_MSEC);
}
EXPORT_SYMBOL_GPL(vboard_hpd_reads_high);

void vboard_watch_bridge_enable(void (*fell)(void))
{
	bridge_enable_fell = fell;
}
EXPORT_SYMBOL_GPL(vboard_watch_bridge_enable);

static void drive(enum vboard_line line, bool level)
{
	if (vboard_get(line) == level)
		return;

	assign_bit(line, &vboard_hw->high, level);
	vboard_trace("%s %d", names[line], level);
}

static enum hrtimer_restart raise_hpd(struct hrtimer *timer)
{
	vboard_set(VBOARD_HPD, powered());

	return HRTIMER_NORESTART;
}

void vboard_set(enum vboard_line line, bool level)
{
	unsigned long flags;
	bool was_powered;

	spin_lock_irqsave(&lock, flags);
	was_powered = powered();
	drive(line, level);
	if (!was_powered)
		vboard_hw->powered_at_ns = vboard_time_ns();

	if (!powered()) {
		hrtimer_try_to_cancel(&hpd_timer);
		drive(VBOARD_HPD, false);
	} else if (!was_powered && hpd_misses) {
		hpd_misses--;
	} else if (!was_powered && hpd_ms) {
		hrtimer_start(&hpd_timer, ms_to_ktime(hpd_ms), HRTIMER_MODE_REL);
	}
	spin_unlock_irqrestore(&lock, flags);

	if (line == VBOARD_BRIDGE_EN && !level && bridge_enable_fell)
		bridge_enable_fell();
}
EXPORT_SYMBOL_GPL(vboard_set);

static bool eeprom_answers(void)
{
	bool started = vboard_time_ns() - vboard_hw->powered_at_ns >= eeprom_ms * NSEC_PER_MSEC;

	return edid_size && ((powered() && started) || eeprom_has_supply) &&
	       vboard_time_ns() >= outage_until_ns;
}

int vboard_eeprom_write(unsigned int address, const u8 *bytes, size_t count)
{
	if (!eeprom_answers() || (address != DDC_ADDR && address != SEGMENT_ADDRESS))
		return -ENXIO;
	if (count)
		*(address == DDC_ADDR ? &eeprom_offset : &eeprom_segment) = bytes[0];

	return 0;
}

int vboard_eeprom_read(unsigned int address, u8 *bytes, size_t count)
{
	unsigned long us = count * I2C_BITS_A_BYTE * USEC_PER_MSEC / i2c_khz;
	unsigned int at;

	if (!eeprom_answers() || address != DDC_ADDR)
		return -ENXIO;

	if (eeprom_segment * 256 + eeprom_offset == outage_at) {
		outage_at = -1;
		outage_until_ns = vboard_time_ns() + (u64)outage_ms * NSEC_PER_MSEC;
		return -ENXIO;
	}

	if (busy_waits)
		mdelay(us / USEC_PER_MSEC);
	else
		usleep_range(us, us + 1);
	vboard_trace("eeprom %zu", count);
	/* Where nothing answers, the pull-up gives ones. */
	while (count--) {
		at = eeprom_segment * 256 + eeprom_offset++;
		*bytes++ = at < edid_size && eeprom_answers() ? edid[at] : 0xff;
		/* A stop resets the segment, and each read of a block ends with one. */
		if (!(eeprom_offset % EDID_LENGTH))
			eeprom_segment = 0;
	}

	return 0;
}

void vboard_connector_init(void)
{
	int line;

#ifdef NB_HAS_hrtimer_setup
	hrtimer_setup(&hpd_timer, raise_hpd, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
#else
	hrtimer_init(&hpd_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	hpd_timer.function = raise_hpd;
#endif

	vboard_hw->high = high;
	assign_bit(VBOARD_HPD, &vboard_hw->high, hpd_ms && !hpd_misses && powered());
	for (line = 0; line < VBOARD_LINES; line++)
		vboard_trace("boot %s %d", names[line], vboard_get(line));
}
