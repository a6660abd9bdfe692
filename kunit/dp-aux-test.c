// SPDX-License-Identifier: GPL-2.0
/* An eDP panel on a fake AUX channel, through the kernel's DP helpers. */

#include <drm/display/drm_dp_helper.h>

#include "datasheets.h"
#include "fakes.h"

/* B156HAN02.1's. */
#define SHEET	(&datasheets[3])

struct fake_sink {
	struct drm_dp_aux aux;
	struct fake_board *board;
	u8 dpcd[0x800];
	u8 edid[EDID_LENGTH];
	u8 edid_offset;
	int unpowered_transfers;
};

static ssize_t fake_transfer(struct drm_dp_aux *aux, struct drm_dp_aux_msg *msg)
{
	struct fake_sink *sink = container_of(aux, struct fake_sink, aux);
	bool in_dpcd = msg->address + msg->size <= sizeof(sink->dpcd);
	u8 *bytes = msg->buffer;
	int i;

	if (!sink->board->high[VDD]) {
		sink->unpowered_transfers++;
		return -EIO;
	}

	for (i = 0; i < msg->size; i++)
		switch (msg->request & ~DP_AUX_I2C_MOT) {
		case DP_AUX_NATIVE_READ:
			bytes[i] = in_dpcd ? sink->dpcd[msg->address + i] : 0;
			break;
		case DP_AUX_NATIVE_WRITE:
			if (in_dpcd)
				sink->dpcd[msg->address + i] = bytes[i];
			break;
		case DP_AUX_I2C_READ:
			bytes[i] = sink->edid[sink->edid_offset++ % EDID_LENGTH];
			break;
		default:
			sink->edid_offset = bytes[i];
		}
	msg->reply = DP_AUX_NATIVE_REPLY_ACK;

	return msg->size;
}

/* Without its delays, which the sequence suite has. */
static struct fake_sink *start(struct kunit *test, const char *compatible)
{
	struct fake_sink *sink = kunit_kzalloc(test, sizeof(*sink), GFP_KERNEL);
	struct nb_panel_desc desc = *desc_named(test, compatible);

	KUNIT_ASSERT_NOT_NULL(test, sink);
	sink->board = test->priv;
	sink->aux.name = "fake";
	sink->aux.transfer = fake_transfer;
	drm_dp_aux_init(&sink->aux);

	sink->dpcd[DP_DPCD_REV] = DP_DPCD_REV_12;
	sink->dpcd[DP_MAX_LINK_RATE] = DP_LINK_BW_2_7;
	sink->dpcd[DP_MAX_LANE_COUNT] = 2;
	memset(&sink->edid[1], 0xff, 6);
	memcpy(&sink->edid[8], SHEET->edid_id, sizeof(SHEET->edid_id));
	sink->edid[20] = DRM_EDID_INPUT_DIGITAL | DRM_EDID_DIGITAL_TYPE_DP;
	fake_edid_seal(sink->edid);

	memset(&desc.delay, 0, sizeof(desc.delay));
	fake_board_start(test, &desc, &sink->aux);

	return sink;
}

static void probe_powers_the_panel_and_reads_it(struct kunit *test)
{
	struct fake_sink *sink = start(test, SHEET->compatible);
	struct nb_sequence *seq = &sink->board->seq;

	nb_sequence_detect_on_aux_bus(seq);

	KUNIT_EXPECT_STREQ(test, nb_sink_edid_status(&seq->sink, seq->desc), "matches");
	KUNIT_EXPECT_TRUE(test, seq->sink.link_read);
	KUNIT_EXPECT_EQ(test, sink->unpowered_transfers, 0);
}

static void the_channel_is_open_only_while_the_panel_is_powered(struct kunit *test)
{
	struct fake_sink *sink = start(test, SHEET->compatible);
	u8 revision = 0;

	fake_board_call(sink->board, "p");
	KUNIT_EXPECT_EQ(test, drm_dp_dpcd_readb(&sink->aux, DP_DPCD_REV, &revision), 1);
	KUNIT_EXPECT_EQ(test, revision, DP_DPCD_REV_12);

	fake_board_call(sink->board, "edu");
	KUNIT_EXPECT_LT(test, drm_dp_dpcd_readb(&sink->aux, DP_DPCD_REV, &revision), 0);
#ifdef NB_HAS_drm_dp_dpcd_set_powered
	KUNIT_EXPECT_EQ(test, sink->unpowered_transfers, 0);
#endif
}

static void a_backlight_on_aux_follows_the_sequence(struct kunit *test)
{
	struct fake_sink *sink = start(test, "panel-notebook-edp");
	u8 *control = &sink->dpcd[DP_EDP_DISPLAY_CONTROL_REGISTER];
	struct fake_board *f = sink->board;

	sink->dpcd[DP_EDP_GENERAL_CAP_1] = DP_EDP_TCON_BACKLIGHT_ADJUSTMENT_CAP |
					   DP_EDP_BACKLIGHT_AUX_ENABLE_CAP;
	sink->dpcd[DP_EDP_BACKLIGHT_ADJUSTMENT_CAP] = DP_EDP_BACKLIGHT_BRIGHTNESS_AUX_SET_CAP;
	sink->dpcd[DP_EDP_PWMGEN_BIT_COUNT] = 8;
	sink->dpcd[DP_EDP_PWMGEN_BIT_COUNT_CAP_MAX] = 8;

	nb_sequence_detect_on_aux_bus(&f->seq);
	KUNIT_EXPECT_EQ(test, f->seq.hw.max_brightness, 255);

	fake_board_call(f, "p");
	KUNIT_EXPECT_EQ(test, *control, 0);
	fake_board_call(f, "e");
	KUNIT_EXPECT_EQ(test, *control, DP_EDP_BACKLIGHT_ENABLE);
	fake_board_call(f, "d");
	KUNIT_EXPECT_EQ(test, *control, 0);
}

static struct kunit_case dp_aux_cases[] = {
	KUNIT_CASE(probe_powers_the_panel_and_reads_it),
	KUNIT_CASE(the_channel_is_open_only_while_the_panel_is_powered),
	KUNIT_CASE(a_backlight_on_aux_follows_the_sequence),
	{ }
};

static struct kunit_suite dp_aux_suite = {
	.name = "panel_notebook_dp_aux",
	.init = fake_board_init,
	.exit = fake_board_exit,
	.test_cases = dp_aux_cases,
};

kunit_test_suite(dp_aux_suite);
