// SPDX-License-Identifier: GPL-2.0
/* A pixel clock that makes any rate. Its start is the start of a modeset. */

#include <linux/clk-provider.h>
#include <linux/module.h>
#include <linux/of.h>

#include "vboard.h"

static bool video_with_clock;
module_param(video_with_clock, bool, 0444);
MODULE_PARM_DESC(video_with_clock, "Video runs while the CRTC does, as sun4i_crtc_atomic_enable()");

static unsigned int clock_divided_by = 1;
module_param(clock_divided_by, uint, 0644);
MODULE_PARM_DESC(clock_divided_by, "Run slower than promised, as when another output moves the PLL");

static unsigned long pixel_hz;

static int vboard_clock_prepare(struct clk_hw *hw)
{
	vboard_trace("pclk %lu", pixel_hz);
	if (video_with_clock)
		vboard_set(VBOARD_VIDEO, true);

	return 0;
}

static void vboard_clock_unprepare(struct clk_hw *hw)
{
	if (video_with_clock)
		vboard_set(VBOARD_VIDEO, false);
	vboard_trace("pclk 0");
}

static unsigned long vboard_clock_recalc(struct clk_hw *hw, unsigned long parent)
{
	return pixel_hz / clock_divided_by;
}

static int vboard_clock_determine(struct clk_hw *hw, struct clk_rate_request *request)
{
	return 0;
}

static int vboard_clock_set(struct clk_hw *hw, unsigned long rate, unsigned long parent)
{
	pixel_hz = rate;

	return 0;
}

static const struct clk_ops vboard_clock_ops = {
	.prepare = vboard_clock_prepare,
	.unprepare = vboard_clock_unprepare,
	.recalc_rate = vboard_clock_recalc,
	.determine_rate = vboard_clock_determine,
	.set_rate = vboard_clock_set,
};

static int vboard_clock_probe(struct platform_device *pdev)
{
	static const struct clk_init_data init = {
		.name = "pixel", .ops = &vboard_clock_ops, .flags = CLK_GET_RATE_NOCACHE,
	};
	static struct clk_hw hw = { .init = &init };

	return devm_clk_hw_register(&pdev->dev, &hw) ?:
	       devm_of_clk_add_hw_provider(&pdev->dev, of_clk_hw_simple_get, &hw);
}

VBOARD_DRIVER(clock, .driver.suppress_bind_attrs = true);
