// SPDX-License-Identifier: GPL-2.0-only
/* A board: register memory, interrupts, resets and GPIOs for its children. */

#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/of_address.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/pm_runtime.h>
#include <linux/reset-controller.h>
#include <linux/slab.h>
#include <linux/version.h>

#include "lab.h"

#define LINES 32

static int map_interrupt(struct irq_domain *domain, unsigned int irq, irq_hw_number_t line)
{
	irq_set_chip_and_handler(irq, &dummy_irq_chip, handle_simple_irq);
	return 0;
}

static const struct irq_domain_ops interrupt_ops = {
	.map = map_interrupt,
	.xlate = irq_domain_xlate_onecell,
};

static int reset_nothing(struct reset_controller_dev *controller, unsigned long line)
{
	return 0;
}

static const struct reset_control_ops reset_ops = {
	.reset = reset_nothing,
	.assert = reset_nothing,
	.deassert = reset_nothing,
	.status = reset_nothing,
};

static int gpio_low(struct gpio_chip *chip, unsigned int line)
{
	return 0;
}

static int gpio_output(struct gpio_chip *chip, unsigned int line, int value)
{
	return 0;
}

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 17, 0)
#define gpio_set gpio_output
#else
static void gpio_set(struct gpio_chip *chip, unsigned int line, int value)
{
}
#endif

/* A GPIO interrupts on the board's line of the same number. */
static int gpio_interrupt(struct gpio_chip *chip, unsigned int line)
{
	return irq_create_mapping(irq_find_host(chip->parent->of_node), line);
}

/* Raise a line, and wait for its handler. */
int lab_board_interrupt(struct lab_board *board, unsigned int line)
{
	unsigned int irq = irq_find_mapping(irq_find_host(board->dev->of_node), line);

	if (!irq || !irq_has_action(irq))
		return -ENXIO;

	generic_handle_irq_safe(irq);
	synchronize_irq(irq);
	return 0;
}

static int add_providers(struct device *dev)
{
	struct reset_controller_dev *resets = devm_kzalloc(dev, sizeof(*resets), GFP_KERNEL);
	struct gpio_chip *gpios = devm_kzalloc(dev, sizeof(*gpios), GFP_KERNEL);

	if (!resets || !gpios)
		return -ENOMEM;
	if (!irq_domain_create_linear(dev_fwnode(dev), LINES, &interrupt_ops, NULL))
		return -ENOMEM;

	resets->ops = &reset_ops;
	resets->of_node = dev->of_node;
	resets->nr_resets = LINES;

	gpios->parent = dev;
	gpios->base = -1;
	gpios->ngpio = LINES;
	gpios->get = gpio_low;
	gpios->to_irq = gpio_interrupt;
	gpios->set = gpio_set;
	gpios->direction_input = gpio_low;
	gpios->direction_output = gpio_output;

	return devm_reset_controller_register(dev, resets) ?:
		       devm_gpiochip_add_data(dev, gpios, NULL);
}

/* Our view of the first register range of a child. */
void __iomem *lab_board_registers(struct lab_board *board, struct device_node *node,
				  phys_addr_t *address)
{
	struct resource range;

	if (of_address_to_resource(node, 0, &range) || range.start < board->window ||
	    range.end >= board->window + board->window_size)
		return NULL;

	*address = range.start;
	return board->registers + (range.start - board->window);
}

static int preset_registers(struct lab_board *board, struct device_node *node)
{
	int cells = of_property_count_u32_elems(node, "lab,preset");
	phys_addr_t address = 0;
	void __iomem *registers = lab_board_registers(board, node, &address);

	for (int i = 0; i + 1 < cells; i += 2) {
		u32 offset = 0, value = 0;

		of_property_read_u32_index(node, "lab,preset", i, &offset);
		of_property_read_u32_index(node, "lab,preset", i + 1, &value);
		if (!registers || address + offset + 4 > board->window + board->window_size)
			return dev_err_probe(board->dev, -EINVAL,
					     "%pOF: lab,preset is outside the board\n", node);
		writel(value, registers + offset);
	}

	return 0;
}

static int map_window(struct lab_board *board)
{
	u32 ranges[3];

	if (of_property_read_u32_array(board->dev->of_node, "ranges", ranges, 3))
		return -EINVAL;

	board->window = ranges[1];
	board->window_size = ranges[2];
	board->registers = devm_ioremap(board->dev, board->window, board->window_size);
	if (!board->registers)
		return -ENOMEM;

	memset((void __force *)board->registers, 0, board->window_size);
	return 0;
}

static int board_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct lab_board *board;
	struct device_node *child;
	u32 line;
	int ret;

	/* Frame clocks use this for as long as the machine runs. */
	board = kzalloc(sizeof(*board), GFP_KERNEL);
	if (!board)
		return -ENOMEM;

	board->dev = dev;
	mutex_init(&board->lock);
	INIT_LIST_HEAD(&board->chips);
	init_waitqueue_head(&board->chip_activity);
	board->last_transfer = jiffies;
	board->frame_clock = 1;
	board->blanking = LAB_BLANKING_OF_SENSOR;
	of_property_read_u32(dev->of_node, "lab,blanking", &board->blanking);
	board->light = LAB_UNIT;
	board->cast[0] = board->cast[1] = board->cast[2] = LAB_UNIT;
	board->optics = (struct imager_optics){ .temperature = 5000, .colour = 1, .shading = 1 };
	board->black_level = 64;
	board->white_level = 1023;
	board->noise = board->blur = 1;
	board->right_focus = LAB_SAME_FOCUS;
	if (of_property_match_string(dev->of_node, "lab,picture", "fixed") == 0)
		board->picture = LAB_PICTURE_FIXED;
	if (of_property_match_string(dev->of_node, "lab,picture", "lit") == 0)
		board->picture = LAB_PICTURE_LIT;
	platform_set_drvdata(pdev, board);

	ret = map_window(board) ?: add_providers(dev);
	if (ret)
		return ret;

	for_each_available_child_of_node(dev->of_node, child) {
		ret = preset_registers(board, child) ?: lab_add_answers(board, child) ?:
			lab_add_follower(board, child) ?: lab_add_frame_clock(board, child);
		if (ret)
			dev_err(dev, "%pOF has no stand-in: %d\n", child, ret);
	}

	ret = of_platform_default_populate(dev->of_node, NULL, dev);
	if (ret)
		return ret;

	if (!of_property_read_u32(dev->of_node, "lab,first-interrupt", &line) &&
	    lab_board_interrupt(board, line))
		dev_err(dev, "no driver listens to lab,first-interrupt\n");

	/* These come last, since a child may bring a frame clock of its own. */
	return lab_add_controls(board) ?: lab_add_scene(board);
}

static const struct of_device_id board_ids[] = {
	{ .compatible = "padwalk,lab-board" },
	{}
};

static struct platform_driver board_driver = {
	.probe = board_probe,
	.driver = {
		.name = "padwalk-lab-board",
		.of_match_table = board_ids,
		.suppress_bind_attrs = true,
	},
};

/* As writing "on" to the device's power/control would, but before its driver probes. */
static int keep_awake(struct notifier_block *block, unsigned long action, void *data)
{
	struct device *dev = data;

	if (action == BUS_NOTIFY_ADD_DEVICE && of_property_present(dev->of_node, "lab,awake"))
		pm_runtime_forbid(dev);
	return NOTIFY_DONE;
}

static struct notifier_block awake_notifier = { .notifier_call = keep_awake };
static struct notifier_block awake_chip_notifier = { .notifier_call = keep_awake };

/* The boards appear when "power" is written, after the other modules are loaded. */
static int power_on(const char *text, const struct kernel_param *parameter)
{
	static bool powered;
	int ret;

	if (powered)
		return -EBUSY;
	powered = true;

	ret = bus_register_notifier(&platform_bus_type, &awake_notifier) ?:
	      bus_register_notifier(&i2c_bus_type, &awake_chip_notifier) ?:
		      platform_driver_register(&board_driver);
	/* When the write returns, every driver that can probe has done so. */
	wait_for_device_probe();
	return ret;
}
module_param_call(power, power_on, NULL, NULL, 0200);

static int __init lab_init(void)
{
	return platform_driver_register(&lab_dma_driver) ?:
		       platform_driver_register(&lab_i2c_driver) ?:
		       platform_driver_register(&lab_phy_driver);
}
module_init(lab_init);

MODULE_DESCRIPTION("Stand-in hardware for padwalk's lab");
MODULE_LICENSE("GPL");
