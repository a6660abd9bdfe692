// SPDX-License-Identifier: GPL-2.0
/*
 * debugfs: panel-notebook/<device>/status. It is not under the connector, as a
 * dark screen often has none.
 */

#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include "panel.h"

static struct dentry *nb_debugfs_root;

static const char * const nb_state_names[] = {
	[NB_OFF] = "off",
	[NB_IDLE] = "idle",
	[NB_INHERITED] = "inherited",
	[NB_SPLASH] = "splash",
	[NB_PREPARED] = "prepared",
	[NB_VIDEO] = "video",
	[NB_BLANKED] = "blanked",
};

static const char * const nb_delay_names[NB_DELAY_COUNT] = {
	[NB_VDD_OFF_TIME] = "VDD off time",
	[NB_VDD_TO_VIDEO] = "VDD to video",
	[NB_VIDEO_TO_BACKLIGHT] = "video to backlight",
	[NB_AFTER_VLED_ON] = "after VLED on",
	[NB_AFTER_PWM_ON] = "after PWM on",
	[NB_VIDEO_TO_LIGHT] = "video to light",
	[NB_BEFORE_PWM_OFF] = "before PWM off",
	[NB_BEFORE_VLED_OFF] = "before VLED off",
	[NB_DARK_TO_VIDEO_OFF] = "dark to video off",
	[NB_VLED_OFF_TO_VIDEO_OFF] = "VLED off to video off",
	[NB_VIDEO_OFF_TO_VDD_OFF] = "video off to VDD off",
};

static const char *nb_edid_verdict(const struct nb_panel *nb)
{
	if (!nb->ddc)
		return "not wired";
	if (!nb->edid)
		return nb->identify_tries ? "absent or corrupt" : "not read yet";

	return nb_edid_matches(nb, nb->edid) ? "matches" : "another panel's";
}

static void nb_show_hpd(struct seq_file *s, const struct nb_panel *nb)
{
	if (!nb_can_read_hpd(nb))
		seq_puts(s, "HPD: not wired\n");
	else if (nb->hpd_time == NB_NEVER)
		seq_puts(s, "HPD: not seen\n");
	else
		seq_printf(s, "HPD: %lld us after VDD\n", ktime_to_us(nb->hpd_time));
}

static void nb_show_delays(struct seq_file *s, const struct nb_panel *nb)
{
	int id;

	for (id = 0; id < NB_DELAY_COUNT; id++) {
		const struct nb_delay *delay = &nb->delays[id];
		bool by_hpd = id == NB_VDD_TO_VIDEO && nb_can_read_hpd(nb);

		if (delay->last == NB_NEVER)
			continue;

		seq_printf(s, "%s: %lld us, min %u", nb_delay_names[id],
			   ktime_to_us(delay->last), by_hpd ? 0 : delay->min_us);
		if (delay->max_us)
			seq_printf(s, ", max %u", delay->max_us);
		seq_putc(s, '\n');
	}
}

static int nb_status_show(struct seq_file *s, void *data)
{
	struct nb_panel *nb = s->private;
	unsigned int pin;
	int ret;

	ret = mutex_lock_interruptible(&nb->lock);
	if (ret)
		return ret;

	seq_printf(s, "model: %s\n", nb->model->name);
	if (nb->label)
		seq_printf(s, "label: %s\n", nb->label);
	seq_printf(s, "state: %s, %s\n", nb_state_names[nb->state],
		   !(nb->wired & NB_LIGHT_PINS) ? "no backlight wired" :
		   nb_is_lit(nb) ? "lit" : "dark");
	seq_printf(s, "mode: " DRM_MODE_FMT "\n", DRM_MODE_ARG(&nb->mode));
	if (nb->dimmer.pwm)
		seq_printf(s, "brightness: %u, period %u ns\n", nb->level, nb->dimmer.period_ns);
	for_each_set_bit(pin, &nb->wired, NB_PIN_COUNT)
		seq_printf(s, "%s: %s\n", nb_pin_name(nb, pin), nb->on & BIT(pin) ? "on" : "off");
	if (nb_is_edp(nb->model))
		nb_show_hpd(s, nb);
	seq_printf(s, "EDID: %s\n", nb_edid_verdict(nb));
	nb_show_delays(s, nb);

	mutex_unlock(&nb->lock);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(nb_status);

static void nb_status_remove(void *dir)
{
	debugfs_remove(dir);
}

int nb_status_register(struct nb_panel *nb)
{
	struct dentry *dir = debugfs_create_dir(dev_name(nb->dev), nb_debugfs_root);

	debugfs_create_file("status", 0444, dir, nb, &nb_status_fops);

	return devm_add_action_or_reset(nb->dev, nb_status_remove, dir);
}

void nb_status_init(void)
{
	nb_debugfs_root = debugfs_create_dir("panel-notebook", NULL);
}

void nb_status_exit(void)
{
	debugfs_remove(nb_debugfs_root);
}
