// SPDX-License-Identifier: GPL-2.0
/*
 * debugfs: panel-notebook/<device>/status. It is not under the connector, as a
 * dark screen often has none.
 */

#include <linux/seq_file.h>

#include "panel.h"

static const char nb_state_names[][10] = {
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
		return nb->identify_tries ? "absent or corrupt" : "not read";

	return nb->edid_matches ? "matches" : "another panel's";
}

static void nb_show_delays(struct seq_file *s, const struct nb_panel *nb)
{
	int id;

	for (id = 0; id < NB_DELAY_COUNT; id++) {
		const struct nb_delay *delay = &nb->delays[id];
		bool by_hpd = id == NB_VDD_TO_VIDEO && nb->reads_hpd;

		if (!delay->last_us)
			continue;

		seq_printf(s, "%s: %lld us, min %u", nb_delay_names[id], delay->last_us,
			   by_hpd ? 0 : delay->min_us);
		if (delay->max_us)
			seq_printf(s, ", max %u", delay->max_us);
		seq_putc(s, '\n');
	}
}

int nb_status_show(struct seq_file *s, void *data)
{
	struct nb_panel *nb = dev_get_drvdata(s->private);
	const struct drm_display_mode *mode = &nb->mode;
	enum nb_pin pin;

	mutex_lock(&nb->lock);

	seq_printf(s, "model: %s\nlabel: %s\nstate: %s\nbrightness: %u\nEDID: %s\n",
		   nb->model->name, nb->label ?: "", nb_state_names[nb->state], nb->level,
		   nb_edid_verdict(nb));
	seq_printf(s, "mode: %ux%u in %ux%u at %d kHz\n", mode->hdisplay, mode->vdisplay,
		   mode->htotal, mode->vtotal, mode->clock);

	for (pin = 0; pin < NB_PIN_COUNT; pin++)
		if (nb->wired & BIT(pin))
			seq_printf(s, "%s: %s\n", nb_pin_name(nb, pin),
				   nb->on & BIT(pin) ? "on" : "off");

	if (nb->hpd.last_us)
		seq_printf(s, "HPD: %lld us\n", nb->hpd.last_us);
	else if (nb->reads_hpd)
		seq_puts(s, "HPD: not seen\n");
	nb_show_delays(s, nb);

	mutex_unlock(&nb->lock);

	return 0;
}
