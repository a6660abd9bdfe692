// SPDX-License-Identifier: GPL-2.0
/*
 * debugfs: panel-notebook/<device>/status. It is not under the connector, as a
 * dark screen often has none.
 */

#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/seq_file.h>
#include <linux/string_helpers.h>

#include "driver.h"

static struct dentry *nb_debugfs_root;

static void nb_status_show_outputs(struct seq_file *s, const struct nb_outputs *hw)
{
	enum nb_output_id id;

	for (id = 0; id < NB_OUTPUT_COUNT; id++)
		if (hw->out[id].wired)
			seq_printf(s, "%s: %s\n", nb_output_name(hw, id),
				   str_on_off(hw->out[id].on));
}

static void nb_status_show_rating(struct seq_file *s, const char *name,
				  const struct nb_rating *rating, const char *unit)
{
	if (rating->max)
		seq_printf(s, "%s range: %u to %u %s\n", name, rating->min, rating->max, unit);
}

static void nb_status_show_waits(struct seq_file *s, const struct nb_sequence *seq)
{
	const struct nb_hpd *hpd = &seq->hpd;
	enum nb_wait_id id;

	if (hpd->last_us)
		seq_printf(s, "HPD: %lld us\n", hpd->last_us);
	else if (nb_hpd_is_readable(hpd))
		seq_puts(s, "HPD: not seen\n");

	for (id = 0; id < NB_WAIT_COUNT; id++) {
		const struct nb_wait *wait = &seq->waits[id];
		bool ended_by_hpd = id == NB_VDD_TO_VIDEO && nb_hpd_is_readable(hpd);

		if (!wait->last_us)
			continue;

		seq_printf(s, "%s: %lld us, min %u", nb_wait_name(id), wait->last_us,
			   ended_by_hpd ? 0 : wait->min_us);
		if (wait->max_us)
			seq_printf(s, ", max %u", wait->max_us);
		seq_putc(s, '\n');
	}
}

static int nb_status_show(struct seq_file *s, void *data)
{
	struct nb_sequence *seq = s->private;
	const struct nb_panel_desc *desc = seq->desc;
	const struct drm_display_mode *mode = &desc->mode;

	mutex_lock(&seq->lock);

	seq_printf(s, "model: %s\n", desc->name);
	seq_printf(s, "label: %s\n", desc->label ? desc->label : "");
	seq_printf(s, "state: %s\n", nb_state_name(seq->state));
	seq_printf(s, "brightness: %u\n", seq->hw.brightness);
	seq_printf(s, "was lit: %s\n", str_yes_no(seq->was_lit));
	seq_printf(s, "EDID: %s\n", nb_sink_edid_status(&seq->sink, desc));
	if (mode->hdisplay)
		seq_printf(s, "mode: %ux%u in %ux%u at %d kHz\n", mode->hdisplay, mode->vdisplay,
			   mode->htotal, mode->vtotal, mode->clock);
	else
		seq_puts(s, "mode: none\n");
	if (seq->hw.aux_backlight_unknown)
		seq_puts(s, "AUX backlight: not read\n");
	nb_status_show_outputs(s, &seq->hw);
	nb_status_show_waits(s, seq);
	nb_status_show_rating(s, "VDD", &desc->vdd_mv, "mV");
	nb_status_show_rating(s, "VLED", &desc->vled_mv, "mV");
	nb_status_show_rating(s, "PWM", &desc->pwm.hz, "Hz");
	seq_printf(s, "minimum duty: %u%%\n", desc->pwm.min_duty_percent);

	mutex_unlock(&seq->lock);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(nb_status);

static void nb_debugfs_unregister(void *folder)
{
	debugfs_remove(folder);
}

int nb_debugfs_register(struct nb_sequence *seq)
{
	struct dentry *folder = debugfs_create_dir(dev_name(seq->dev), nb_debugfs_root);

	debugfs_create_file("status", 0444, folder, seq, &nb_status_fops);

	return devm_add_action_or_reset(seq->dev, nb_debugfs_unregister, folder);
}

void nb_debugfs_create_root(void)
{
	nb_debugfs_root = debugfs_create_dir("panel-notebook", NULL);
}

void nb_debugfs_remove_root(void)
{
	debugfs_remove(nb_debugfs_root);
}
