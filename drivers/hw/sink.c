// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the panel's EDID and DPCD. DRM's own readers do not serve: they need a
 * connector, which probe and enable lack, or read only the base block.
 */

#include <linux/i2c.h>
#include <linux/of.h>

#include <drm/display/drm_dp_helper.h>

#include "hw.h"

/* A panel that has a mode, but no sound EDID, must not cost a read at each power-up. */
#define NB_SINK_TRIES		3
/* As DRM's readers do, try a block again, and mend a header with this many right bytes. */
#define NB_BLOCK_TRIES		4
#define NB_MIN_HEADER_BYTES	6
#define NB_SEGMENT_ADDRESS	0x30

static void nb_sink_put_ddc(void *ddc)
{
	i2c_put_adapter(ddc);
}

int nb_sink_get(struct nb_sink *sink, struct device *dev, struct drm_dp_aux *aux)
{
	struct device_node *np = of_parse_phandle(dev->of_node, "ddc-i2c-bus", 0);

	sink->aux = aux;
	sink->link_read = !aux;

	if (!np) {
		sink->ddc = aux ? &aux->ddc : NULL;
		return 0;
	}

	sink->ddc = of_get_i2c_adapter_by_node(np);
	of_node_put(np);
	if (!sink->ddc)
		return dev_err_probe(dev, -EPROBE_DEFER, "cannot get ddc-i2c-bus\n");

	return devm_add_action_or_reset(dev, nb_sink_put_ddc, sink->ddc);
}

static bool nb_mend_edid_header(struct edid *edid)
{
	static const u8 header[] = { 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0 };

	if (drm_edid_header_is_valid(edid) < NB_MIN_HEADER_BYTES)
		return false;
	memcpy(edid->header, header, sizeof(header));

	return true;
}

static bool nb_sink_read_block(struct nb_sink *sink, u8 index)
{
	u8 segment = index / 2, offset = index % 2 * EDID_LENGTH;
	u8 *block = (u8 *)&sink->edid.blocks[index];
	struct i2c_msg msgs[] = {
		{ .addr = NB_SEGMENT_ADDRESS, .len = 1, .buf = &segment },
		{ .addr = DDC_ADDR, .len = 1, .buf = &offset },
		{ .addr = DDC_ADDR, .flags = I2C_M_RD, .len = EDID_LENGTH, .buf = block },
	};
	/* A small EEPROM does not answer at the segment's address, so skip that for segment 0. */
	int first = !segment, count = ARRAY_SIZE(msgs) - first;
	int tries, i;

	for (tries = 0; tries < NB_BLOCK_TRIES; tries++) {
		u8 sum = 0;

		if (i2c_transfer(sink->ddc, msgs + first, count) != count)
			continue;
		if (!index && !nb_mend_edid_header(sink->edid.blocks))
			continue;

		for (i = 0; i < EDID_LENGTH; i++)
			sum += block[i];
		if (!sum)
			return true;
	}

	return false;
}

/* Goes on where the last read ended. The base block counts only the extensions that were read. */
static void nb_sink_read_edid(struct nb_sink *sink, struct device *dev,
			      const struct nb_panel_desc *desc)
{
	struct edid *base = sink->edid.blocks;

	if (!nb_sink_has_edid(sink)) {
		if (!nb_sink_read_block(sink, 0))
			return;

		sink->unread_extensions = min(base->extensions, desc->max_edid_extensions);
		base->checksum += base->extensions;
		base->extensions = 0;
		sink->edid.match = nb_edid_compare(dev, desc, base);
	}

	while (sink->unread_extensions && nb_sink_read_block(sink, base->extensions + 1)) {
		sink->unread_extensions--;
		base->extensions++;
		base->checksum--;
	}
}

/**
 * nb_sink_read() - read what has not been read yet
 * @sink: that of a panel that is ready, or whose EEPROM may have a supply of its own
 * @dev: the panel, for messages
 * @desc: its descriptor
 * @video_runs: the source is enabled. Until then some cannot use AUX (Tegra,
 *	the SN65DSI86 without a reference clock), so a failure is not logged.
 */
void nb_sink_read(struct nb_sink *sink, struct device *dev, const struct nb_panel_desc *desc,
		  bool video_runs)
{
	bool owes_mode = nb_sink_owes_mode(sink, desc);
	int ret = 0;

	if (!owes_mode && (!sink->ddc || (nb_sink_has_edid(sink) && sink->link_read) ||
			   sink->tries >= NB_SINK_TRIES))
		return;
	sink->tries = owes_mode ? 1 : sink->tries + 1;

	/* Ask for one byte first, as a channel that is off can be slow to fail. */
	if ((owes_mode || !nb_sink_has_edid(sink)) && (video_runs || drm_probe_ddc(sink->ddc))) {
		nb_sink_read_edid(sink, dev, desc);
		dev_dbg(dev, "EDID %s\n", nb_sink_edid_status(sink, desc));
	}

	/* The helpers try the DPCD 32 times, which on a channel that is off can take 8 s. */
	if (!nb_sink_has_edid(sink) && !video_runs)
		return;

	if (!sink->link_read)
		ret = nb_aux_read_link(sink->aux, &sink->lanes, &sink->lane_kbps);
	sink->link_read = !ret;
	if ((!ret && nb_sink_has_edid(sink)) || !video_runs || sink->failure_logged)
		return;

	sink->failure_logged = true;
	if (ret)
		dev_err(dev, "cannot read DPCD: %pe\n", ERR_PTR(ret));
	else
		dev_warn(dev, "EDID is absent or corrupt\n");
}

/* Warns once if the sink's link is too narrow for the preferred mode at its depth. */
void nb_sink_check_link(struct nb_sink *sink, struct device *dev, const struct nb_panel_desc *desc)
{
	u32 needed_kbps = desc->mode.hdisplay ? desc->mode.clock * desc->bpc * 3 : 0;
	u32 kbps = sink->lanes * sink->lane_kbps;

	if (!sink->lane_kbps || kbps >= needed_kbps || sink->link_logged)
		return;

	sink->link_logged = true;
	dev_warn(dev, "the sink's %u lane(s) carry %u kbit/s, the mode needs %u\n", sink->lanes,
		 kbps, needed_kbps);
}

/* As the status file gives it. */
const char *nb_sink_edid_status(const struct nb_sink *sink, const struct nb_panel_desc *desc)
{
	static const char * const names[] = {
		[NB_EDID_NONE] = "not read",
		[NB_EDID_ANY] = "read",
		[NB_EDID_SAME] = "matches",
		[NB_EDID_REVISION] = "another revision's",
		[NB_EDID_OTHER] = "another panel's",
	};
	bool failed = sink->failure_logged || (sink->tries && desc->mode_from_edid);

	if (!sink->ddc)
		return "not wired";

	return failed && !nb_sink_has_edid(sink) ? "absent or corrupt" : names[sink->edid.match];
}
