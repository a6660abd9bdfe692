// SPDX-License-Identifier: GPL-2.0
/* Documentation/panels.md marks the figures that no datasheet gives. */

#include "datasheets.h"

#define EDP_FIGURES								\
	.edp = true, .least_hz = 40,						\
	.vdd_mv = { 3000, 3300, 3600 }, .vled_mv = { 5000, 12000, 21000 },	\
	.pwm_hz = { 200, 1000, 10000 }, .least_duty = 5,			\
	.vdd_ramps = { 10000, 10000 }, .vled_ramps = { 10000, 10000 },		\
	.off_time = 500000, .to_hpd = 200000, .to_light = 50000,		\
	.up_steps = { 10000, 10000 }, .down_steps = { 10000, 10000 },		\
	.to_vdd_off = { 0, 500000 }

const struct datasheet datasheets[DATASHEET_COUNT] = {
	{
		.compatible = "auo,b156xw01", .name = "AUO B156XW01",
		.edid = {
#include "b156xw01.inc"
		},
		.bpc = 6, .active_um = { 344232, 193536 },
		.clock_khz = { 65000, 90000 },
		.htotal = { 1396, 2047 }, .vtotal = { 776, 1023 },
		.vdd_mv = { 3000, 3300, 3600 }, .least_duty = 1,
		.vdd_ramps = { 10000, 10000 }, .off_time = 400000,
		.to_video = { 0, 50000 }, .to_backlight = 200000,
		.to_video_off = 200000, .to_vdd_off = { 0, 50000 },
	}, {
		.compatible = "auo,b156xw03", .name = "AUO B156XW03",
		.edid = {
#include "b156xw03.inc"
		},
		.dcr = true, .bpc = 6, .active_um = { 344200, 193500 },
		.clock_khz = { 65000, 80000 }, .least_hz = 50,
		.htotal = { 1400, 2047 }, .vtotal = { 780, 1023 },
		.vdd_mv = { 3000, 3300, 3600 }, .vled_mv = { 7000, 12000, 20000 },
		.pwm_hz = { 100, 200, 20000 }, .least_duty = 5,
		.vdd_ramps = { 10000, 30000 }, .vled_ramps = { 10000, 30000 },
		.off_time = 1000000,
		.to_video = { 30000, 90000 }, .to_backlight = 200000,
		.up_steps = { 10000, 10000 }, .down_steps = { 0, 10000 },
		.to_video_off = 200000, .to_vdd_off = { 0, 50000 },
	}, {
		.compatible = "chunghwa,claa156wa01a", .name = "CPT CLAA156WA01A",
		.edid = {
#include "claa156wa01a.inc"
		},
		.bpc = 6, .active_um = { 344232, 193536 },
		.clock_khz = { 65830, 88740 },
		.htotal = { 1414, 1700 }, .vtotal = { 776, 870 },
		.vdd_mv = { 3000, 3300, 3600 }, .least_duty = 1,
		.vdd_ramps = { 10000, 10000 }, .off_time = 1000000,
		.to_video = { 10, 50000 }, .to_backlight = 200000,
		.to_video_off = 200000, .to_vdd_off = { 10, 50000 },
	}, {
		.compatible = "auo,b156han02", .name = "AUO B156HAN02.1",
		.edid = {
#include "b156han02.inc"
		},
		.bpc = 6, .active_um = { 344160, 193590 },
		.clock_khz = { 2000 * 1084 * 40 / 1000, 149100 - 1 },
		.htotal = { 2000, 2320 }, .vtotal = { 1084, 3080 },
		EDP_FIGURES,
	}, {
		.compatible = "auo,g116han01", .name = "AUO G116HAN01.0",
		.edid = {
#include "g116han01.inc"
		},
		.bpc = 8, .active_um = { 256320, 144180 },
		.clock_khz = { 2050 * 1084 * 40 / 1000, 149100 - 1 },
		.htotal = { 2050, 149100000 / 60 / 1084 },
		.vtotal = { 1084, 149100000 / 60 / 2050 },
		.least_duty_below_1khz = 1,
		EDP_FIGURES,
	},
};

/* The driver's descriptor of the panel that this case is for. */
const struct nb_model *model_of(struct kunit *test)
{
	const struct datasheet *sheet = test->param_value;
	const struct of_device_id *id = nb_of_match;

	while (id->data && strcmp(id->compatible, sheet->compatible))
		id++;
	KUNIT_ASSERT_NOT_NULL(test, id->data);

	return id->data;
}
