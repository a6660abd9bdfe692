// SPDX-License-Identifier: GPL-2.0
/* DRM panel driver for notebook panels: the module, and the platform bus. */

#include <linux/module.h>
#include <linux/platform_device.h>

#include "driver.h"

static int nb_platform_probe(struct platform_device *pdev)
{
	return nb_panel_probe(&pdev->dev, NULL);
}

static void nb_platform_shutdown(struct platform_device *pdev)
{
	nb_panel_shutdown(&pdev->dev);
}

static struct platform_driver nb_platform_driver = {
	.driver = {
		.name = "panel-notebook",
		.of_match_table = nb_of_match,
		.pm = pm_sleep_ptr(&nb_panel_pm_ops),
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
		/* An unbind would leave the display driver with a freed panel bridge. */
		.suppress_bind_attrs = true,
	},
	.probe = nb_platform_probe,
	.shutdown = nb_platform_shutdown,
};

static int __init nb_init(void)
{
	int ret;

	nb_debugfs_create_root();

	ret = platform_driver_register(&nb_platform_driver);
	if (ret)
		goto err_debugfs;

	ret = nb_aux_driver_register();
	if (ret)
		goto err_platform;

	return 0;

err_platform:
	platform_driver_unregister(&nb_platform_driver);
err_debugfs:
	nb_debugfs_remove_root();
	return ret;
}
module_init(nb_init);

static void __exit nb_exit(void)
{
	nb_aux_driver_unregister();
	platform_driver_unregister(&nb_platform_driver);
	nb_debugfs_remove_root();
	nb_lifetime_exit();
}
module_exit(nb_exit);

MODULE_DESCRIPTION("DRM panel driver for notebook panels");
/* A shared GPIO defers until this module is loaded, and nb_gpio_may_defer() cannot see that. */
MODULE_SOFTDEP("pre: gpio-shared-proxy");
MODULE_VERSION(NB_VERSION);
MODULE_LICENSE("GPL");
