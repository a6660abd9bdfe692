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

static struct dentry *nb_status_root;

static void nb_status_show_pins(struct seq_file *s, const struct nb_pins *pins)
{
	enum nb_pin_id id;

	for (id = 0; id < NB_PIN_COUNT; id++)
		if (nb_pin_is_wired(pins, id))
			seq_printf(s, "%s: %s\n", nb_pin_name(pins, id),
				   nb_pin_is_on(pins, id) ? "on" : "off");
}

static void nb_status_show_delays(struct seq_file *s, const struct nb_sequence *seq)
{
	const struct nb_hpd *hpd = &seq->power.hpd;
	enum nb_delay_id id;

	if (hpd->last_us)
		seq_printf(s, "HPD: %lld us\n", hpd->last_us);
	else if (nb_hpd_is_readable(hpd))
		seq_puts(s, "HPD: not seen\n");

	for (id = 0; id < NB_DELAY_COUNT; id++) {
		const struct nb_delay *delay = &seq->delays[id];
		bool ended_by_hpd = id == NB_VDD_TO_VIDEO && nb_hpd_is_readable(hpd);

		if (!delay->last_us)
			continue;

		seq_printf(s, "%s: %lld us, min %u", delay->name, delay->last_us,
			   ended_by_hpd ? 0 : delay->min_us);
		if (delay->max_us)
			seq_printf(s, ", max %u", delay->max_us);
		seq_putc(s, '\n');
	}
}

static int nb_status_show(struct seq_file *s, void *data)
{
	struct nb_sequence *seq = s->private;
	const struct nb_description *desc = seq->desc;
	const struct drm_display_mode *mode = &seq->offer.mode;

	mutex_lock(&seq->lock);

	seq_printf(s, "model: %s\n", desc->model->name);
	seq_printf(s, "label: %s\n", desc->label ? desc->label : "");
	seq_printf(s, "state: %s\n", nb_state_name(seq->state));
	seq_printf(s, "brightness: %u\n", seq->pins.level);
	seq_printf(s, "was lit: %s\n", str_yes_no(seq->was_lit));
	seq_printf(s, "EDID: %s\n", nb_identity_verdict(&seq->identity));
	if (mode->hdisplay)
		seq_printf(s, "mode: %ux%u in %ux%u at %d kHz\n", mode->hdisplay, mode->vdisplay,
			   mode->htotal, mode->vtotal, mode->clock);
	else
		seq_puts(s, "mode: none\n");
	nb_status_show_pins(s, &seq->pins);
	nb_status_show_delays(s, seq);

	mutex_unlock(&seq->lock);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(nb_status);

static void nb_status_unregister(void *folder)
{
	debugfs_remove(folder);
}

int nb_status_register(struct device *dev, struct nb_sequence *seq)
{
	struct dentry *folder = debugfs_create_dir(dev_name(dev), nb_status_root);

	debugfs_create_file("status", 0444, folder, seq, &nb_status_fops);

	return devm_add_action_or_reset(dev, nb_status_unregister, folder);
}

void nb_status_create_root(void)
{
	nb_status_root = debugfs_create_dir("panel-notebook", NULL);
}

void nb_status_remove_root(void)
{
	debugfs_remove(nb_status_root);
}
