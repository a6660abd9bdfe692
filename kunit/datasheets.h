/* SPDX-License-Identifier: GPL-2.0 */
/* What the suites expect: a model-made transcription of each datasheet. */
#ifndef PANEL_NOTEBOOK_DATASHEETS_H
#define PANEL_NOTEBOOK_DATASHEETS_H

#include <kunit/test.h>

#include "../drivers/panel.h"

#define DATASHEET_COUNT	5

/* Intervals are in microseconds, from the end of a ramp. */
struct datasheet {
	const char *compatible;
	const char *name;
	u8 edid[EDID_LENGTH];
	bool edp;
	bool dcr;
	u32 bpc;
	u32 active_um[2];
	u32 clock_khz[2];
	u32 htotal[2];
	u32 vtotal[2];
	u32 least_hz;
	u32 vdd_mv[3];
	u32 vled_mv[3];
	u32 pwm_hz[3];
	u32 least_duty;
	u32 least_duty_below_1khz;
	u32 vdd_ramps[2];
	u32 vled_ramps[2];
	u32 off_time;
	u32 to_video[2];
	u32 to_hpd;
	u32 to_backlight;
	u32 to_light;
	u32 up_steps[2];
	u32 down_steps[2];
	u32 to_video_off;
	u32 to_vdd_off[2];
};

extern const struct datasheet datasheets[DATASHEET_COUNT];

const struct nb_model *model_of(struct kunit *test);

static inline void datasheet_name(const struct datasheet *sheet, char *name)
{
	strscpy(name, sheet->compatible, KUNIT_PARAM_DESC_SIZE);
}

/* Each suite says KUNIT_ARRAY_PARAM(datasheet, datasheets, datasheet_name). */
#define FOR_EACH_PANEL(name) KUNIT_CASE_PARAM(name, datasheet_gen_params)

#endif
