/* SPDX-License-Identifier: GPL-2.0 */
/* The virtual board's one panel connector, and the parts that drive it. */
#ifndef VBOARD_H
#define VBOARD_H

#include <linux/platform_device.h>
#include <linux/pwm.h>
#include <linux/types.h>

struct drm_dp_aux_msg;

/* Also the GPIO numbers. A line that the board does not wire is tied high. */
enum vboard_line {
	VBOARD_RAIL,
	VBOARD_ENABLE,
	VBOARD_VLED,
	VBOARD_DCR,
	VBOARD_BL_EN,
	VBOARD_VIDEO,
	VBOARD_HPD,
	VBOARD_BRIDGE_EN,
	VBOARD_LINES
};

/* Outlives a restored image. The masks have a bit for each line. */
struct vboard_hardware {
	u64 kernel_start_ns;
	u64 powered_at_ns;
	unsigned long high;
	unsigned long inputs;
	struct pwm_state pwm;
};

extern struct vboard_hardware *vboard_hw;

int vboard_hardware_init(void);
u64 vboard_time_ns(void);

__printf(1, 2) void vboard_trace(const char *fmt, ...);
bool vboard_fault(const char *call);
bool vboard_noise(void);

void vboard_connector_init(void);
void vboard_set(enum vboard_line line, bool high);
bool vboard_get(enum vboard_line line);
bool vboard_hpd_reads_high(void);
void vboard_watch_bridge_enable(void (*fell)(void));
void vboard_gpio_init(void);
bool vboard_is_pulled_up(enum vboard_line line);
void vboard_gpio_sleep(void);
void vboard_pwm_sleep(void);
void vboard_pwm_output(u64 high_ns, u64 period_ns);
ssize_t vboard_sink_transfer(struct drm_dp_aux_msg *msg);
int vboard_eeprom_write(unsigned int address, const u8 *bytes, size_t count);
int vboard_eeprom_read(unsigned int address, u8 *bytes, size_t count);

void vboard_control_init(void);
int vboard_system_init(void);
struct drm_device *vboard_drm(void);

extern struct platform_driver vboard_clock_driver;
extern struct platform_driver vboard_ddc_driver;
extern struct platform_driver vboard_gpio_driver;
extern struct platform_driver vboard_hooks_driver;
extern struct platform_driver vboard_pwm_driver;
extern struct platform_driver vboard_supply_driver;

/* Each part is its own device, so that a test can make each arrive late. */
#define VBOARD_DRIVER(part, ...)						\
	static const struct of_device_id vboard_##part##_match[] = {		\
		{ .compatible = "vboard," #part },				\
		{ }								\
	};									\
	struct platform_driver vboard_##part##_driver = {			\
		.driver.name = "vboard-" #part,					\
		.driver.of_match_table = vboard_##part##_match,			\
		.probe = vboard_##part##_probe,					\
		__VA_ARGS__							\
	}

#endif
