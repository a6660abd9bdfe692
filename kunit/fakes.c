// SPDX-License-Identifier: GPL-2.0

#include <linux/backlight.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/machine.h>
#include <linux/property.h>
#include <linux/regulator/machine.h>

#include <drm/drm_drv.h>

#include "fakes.h"
#include "gpio-set.h"

#define DEVICE_NAME	"panel-notebook-test"

/* It has no owner, as Linux 6.1 runs the suites before the module is in sysfs. */
struct device *fake_device_register(struct kunit *test)
{
	struct device *dev = __root_device_register(DEVICE_NAME, NULL);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, dev);
	KUNIT_ASSERT_NOT_NULL(test, devres_open_group(dev, dev, GFP_KERNEL));

	return dev;
}

void fake_device_unregister(struct device *dev)
{
	devres_release_group(dev, dev);
	root_device_unregister(dev);
}

struct fake_display {
	struct drm_device drm;
	struct drm_connector connector;
};

struct drm_connector *fake_connector(struct kunit *test, struct device *dev)
{
	static const struct drm_driver driver = { .driver_features = DRIVER_MODESET };
	static const struct drm_connector_funcs funcs;
	struct fake_display *display = devm_drm_dev_alloc(dev, &driver, struct fake_display, drm);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, display);
	KUNIT_ASSERT_EQ(test, drmm_mode_config_init(&display->drm), 0);
	KUNIT_ASSERT_EQ(test, drmm_connector_init(&display->drm, &display->connector, &funcs,
						  DRM_MODE_CONNECTOR_LVDS, NULL), 0);

	return &display->connector;
}

/* Returns how many there were. */
int fake_connector_drop_modes(struct drm_connector *connector)
{
	struct drm_display_mode *mode, *next;
	int count = 0;

	list_for_each_entry_safe(mode, next, &connector->probed_modes, head) {
		list_del(&mode->head);
		drm_mode_destroy(connector->dev, mode);
		count++;
	}

	return count;
}

void fake_edid_seal(u8 *block)
{
	int i;

	block[EDID_LENGTH - 1] = 0;
	for (i = 0; i < EDID_LENGTH - 1; i++)
		block[EDID_LENGTH - 1] -= block[i];
}

void fake_board_note(struct fake_board *f, char event)
{
	if (!f->at[(int)event])
		f->at[(int)event] = ktime_get();
}

static int fake_set(struct fake_board *f, int line, bool high)
{
	char edge = high ? "VLEBP"[line] : "vlebp"[line];

	if (edge == f->failing && f->failures) {
		f->failures--;
		return -EIO;
	}

	if (f->high[line] != high && strlen(f->edges) < sizeof(f->edges) - 1) {
		f->edges[strlen(f->edges)] = edge;
		fake_board_note(f, edge);
	}
	f->high[line] = high;

	return 0;
}

static int fake_enable(struct regulator_dev *rdev)
{
	return fake_set(rdev_get_drvdata(rdev), rdev_get_id(rdev), true);
}

static int fake_disable(struct regulator_dev *rdev)
{
	return fake_set(rdev_get_drvdata(rdev), rdev_get_id(rdev), false);
}

static int fake_is_enabled(struct regulator_dev *rdev)
{
	struct fake_board *f = rdev_get_drvdata(rdev);

	return f->high[rdev_get_id(rdev)];
}

static const struct regulator_ops fake_regulator_ops = {
	.enable = fake_enable,
	.disable = fake_disable,
	.is_enabled = fake_is_enabled,
};

static int fake_output(struct gpio_chip *chip, unsigned int line, int value)
{
	return fake_set(gpiochip_get_data(chip), line, value);
}

DEFINE_GPIO_SET(fake_output)

static int fake_get(struct gpio_chip *chip, unsigned int line)
{
	struct fake_board *f = gpiochip_get_data(chip);

	if (line != HPD)
		return f->high[line];

	fake_board_note(f, '?');

	return 1;
}

static int fake_direction(struct gpio_chip *chip, unsigned int line)
{
	return GPIO_LINE_DIRECTION_OUT;
}

static struct gpiod_lookup_table fake_lookups = {
	.dev_id = DEVICE_NAME,
	.table = {
		GPIO_LOOKUP(DEVICE_NAME, ENABLE, "enable", GPIO_ACTIVE_HIGH),
		GPIO_LOOKUP(DEVICE_NAME, BL_ENABLE, "backlight-enable", GPIO_ACTIVE_HIGH),
		GPIO_LOOKUP(DEVICE_NAME, HPD, "spare", GPIO_ACTIVE_HIGH),
		{ }
	},
};

static void add_rail(struct kunit *test, int line, const char *name)
{
	struct regulator_consumer_supply consumer = REGULATOR_SUPPLY(name, DEVICE_NAME);
	struct regulator_init_data *init = kunit_kzalloc(test, sizeof(*init), GFP_KERNEL);
	struct fake_board *f = test->priv;
	struct regulator_config config = { .dev = f->dev, .init_data = init, .driver_data = f };

	KUNIT_ASSERT_NOT_NULL(test, init);
	init->constraints.valid_ops_mask = REGULATOR_CHANGE_STATUS;
	init->num_consumer_supplies = 1;
	init->consumer_supplies = &consumer;

	f->descs[line].name = name;
	f->descs[line].id = line;
	f->descs[line].ops = &fake_regulator_ops;
	f->rails[line] = devm_regulator_register(f->dev, &f->descs[line], &config);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, f->rails[line]);
}

int fake_board_init(struct kunit *test)
{
	static const struct property_entry properties[] = {
		PROPERTY_ENTRY_BOOL("power-supply"),
		PROPERTY_ENTRY_BOOL("backlight-supply"),
		{ }
	};
	struct fake_board *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, f);
	f->dev = fake_device_register(test);
	test->priv = f;
	gpiod_add_lookup_table(&fake_lookups);

	add_rail(test, VDD, "power");
	add_rail(test, VLED, "backlight");

	f->chip.label = DEVICE_NAME;
	f->chip.base = -1;
	f->chip.ngpio = LINES;
	f->chip.get = fake_get;
	f->chip.get_direction = fake_direction;
	f->chip.direction_output = fake_output;
	USE_GPIO_SET(&f->chip, fake_output);
	KUNIT_ASSERT_EQ(test, devm_gpiochip_add_data(f->dev, &f->chip, f), 0);
	KUNIT_ASSERT_EQ(test, device_create_managed_software_node(f->dev, properties, NULL), 0);

	return 0;
}

void fake_board_exit(struct kunit *test)
{
	struct fake_board *f = test->priv;

	if (!f)
		return;

	if (f->started && !f->seq.removed)
		nb_sequence_remove(&f->seq);
	fake_device_unregister(f->dev);
	gpiod_remove_lookup_table(&fake_lookups);
}

/* As probe does. */
struct fake_board *fake_board_start(struct kunit *test, const struct nb_panel_desc *desc,
				    struct drm_dp_aux *aux)
{
	struct fake_board *f = test->priv;

	f->desc = *desc;
	f->desc.default_brightness = 200;
	f->desc.aux_backlight &= !!aux;
	KUNIT_ASSERT_EQ(test, nb_sequence_init(&f->seq, f->dev, &f->desc, aux), 0);
	f->started = true;
	KUNIT_ASSERT_EQ(test, nb_sequence_take_over(&f->seq), 0);

	return f;
}

static int fake_update_status(struct backlight_device *bd)
{
	return fake_set(bl_get_data(bd), PWM, backlight_get_brightness(bd));
}

/* Another driver's backlight has the PWM's place in the sequence, and is simpler to fake. */
void fake_board_add_pwm(struct kunit *test)
{
	static const struct backlight_properties props = { .brightness = 1, .max_brightness = 1,
							   .type = BACKLIGHT_RAW };
	static const struct backlight_ops ops = { .update_status = fake_update_status };
	struct fake_board *f = test->priv;
	struct backlight_device *bd;

	bd = devm_backlight_device_register(f->dev, DEVICE_NAME, f->dev, f, &ops, &props);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, bd);
	f->seq.hw.external = bd;
	f->seq.hw.out[NB_PWM].wired = true;
}

/* It is always high. */
void fake_board_add_hpd(struct kunit *test)
{
	struct fake_board *f = test->priv;

	f->seq.hpd.gpio = devm_gpiod_get(f->dev, "spare", GPIOD_ASIS);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, f->seq.hpd.gpio);
}

/* Make calls: p(repare), e(nable), d(isable), u(nprepare), r(emove). Returns the last result. */
int fake_board_call(struct fake_board *f, const char *calls)
{
	int ret = 0;

	memset(f->edges, 0, sizeof(f->edges));
	memset(f->at, 0, sizeof(f->at));
	fake_board_note(f, '(');

	for (; *calls; calls++) {
		ret = 0;
		if (*calls == 'p')
			ret = nb_sequence_prepare(&f->seq);
		else if (*calls == 'e')
			ret = nb_sequence_enable(&f->seq);
		else if (*calls == 'd')
			nb_sequence_disable(&f->seq);
		else if (*calls == 'u')
			nb_sequence_unprepare(&f->seq);
		else if (*calls == 's')
			nb_sequence_shutdown(&f->seq);
		else
			nb_sequence_remove(&f->seq);
	}

	fake_board_note(f, ')');

	return ret;
}
