// SPDX-License-Identifier: GPL-2.0-only
/* An I2C bus with plain memory at every address. */

#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "lab.h"

#define ADDRESSES 128

struct lab_bus {
	struct i2c_adapter adapter;
	struct lab_board *board;
	struct lab_chip *chips[ADDRESSES];
};

static struct lab_chip *chip_at(struct lab_bus *bus, unsigned int address)
{
	struct lab_chip *chip;

	if (address >= ADDRESSES)
		return NULL;
	if (bus->chips[address])
		return bus->chips[address];

	chip = vzalloc(sizeof(*chip));
	if (!chip)
		return NULL;

	/* Chips with secondary addresses tend to use short register addresses. */
	chip->address = address;
	chip->address_bytes = 1;
	chip->register_bytes = 1;
	list_add_tail(&chip->list, &bus->board->chips);
	bus->chips[address] = chip;
	return chip;
}

static void transfer_one(struct lab_chip *chip, struct i2c_msg *message)
{
	unsigned int i = 0;

	if (message->flags & I2C_M_RD) {
		if (chip->cycles && chip->cursor == chip->cycles)
			chip->memory[chip->cursor] = chip->memory[chip->cursor] % 3 + 1;
		for (; i < message->len; i++)
			message->buf[i] = chip->memory[chip->cursor++];
		return;
	}

	if (message->len < chip->address_bytes)
		return;

	lab_latch_if_due(chip);
	for (chip->cursor = 0; i < chip->address_bytes; i++)
		chip->cursor = chip->cursor << 8 | message->buf[i];
	chip->cursor *= chip->register_bytes;

	for (; i < message->len; i++, chip->cursor++) {
		if (!test_bit(chip->cursor, chip->read_only))
			chip->memory[chip->cursor] = message->buf[i];
	}

	chip->was_stopped |= chip->model && !chip->model->streaming(chip);
}

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	struct lab_bus *bus = container_of(adapter, struct lab_bus, adapter);

	guard(mutex)(&bus->board->lock);
	for (int i = 0; i < count; i++) {
		struct lab_chip *chip = chip_at(bus, messages[i].addr);

		if (!chip)
			return -ENXIO;
		lab_time_flash(chip);
		transfer_one(chip, &messages[i]);
		lab_time_flash(chip);
	}

	WRITE_ONCE(bus->board->last_transfer, jiffies);
	wake_up(&bus->board->chip_activity);
	return count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL | I2C_FUNC_PROTOCOL_MANGLING;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = transfer,
	.functionality = functionality,
};

static void preset_chip(struct lab_chip *chip, const struct device_node *node,
			const char *property, bool read_only)
{
	u32 offset, value;

	for (int i = 0; !of_property_read_u32_index(node, property, i, &offset) &&
			!of_property_read_u32_index(node, property, i + 1, &value);
	     i += 2) {
		for (unsigned int byte = 0; byte < chip->register_bytes; byte++) {
			u16 at = offset * chip->register_bytes + byte;

			chip->memory[at] = value >> 8 * (chip->register_bytes - 1 - byte);
			assign_bit(at, chip->read_only, read_only);
		}
	}
}

/* Give the driver that "lab,driver" names, which only ACPI would bind, an id for this node. */
static int lend_device_id(const struct device_node *node)
{
	const char *name, *compatible;
	struct device_driver *driver;
	struct of_device_id *ids;

	if (of_property_read_string(node, "lab,driver", &name))
		return 0;

	driver = driver_find(name, &i2c_bus_type);
	if (!driver || of_property_read_string(node, "compatible", &compatible))
		return -EINVAL;
	if (driver->of_match_table)
		return 0;

	ids = kcalloc(2, sizeof(*ids), GFP_KERNEL);
	if (!ids)
		return -ENOMEM;

	strscpy(ids->compatible, compatible);
	if (driver->acpi_match_table)
		ids->data = (const void *)driver->acpi_match_table->driver_data;
	driver->of_match_table = ids;
	return 0;
}

static int add_chip(struct lab_bus *bus, const struct device_node *node)
{
	struct lab_chip *chip;
	u32 address;

	if (of_property_read_u32(node, "reg", &address))
		return -EINVAL;

	guard(mutex)(&bus->board->lock);
	chip = chip_at(bus, address);
	if (!chip)
		return -EINVAL;

	chip->model = lab_find_sensor(node);
	if (chip->model && chip->model->read_exposure)
		bus->board->silicon = chip->model->silicon;
	chip->is_lens = of_device_is_compatible(node, "dongwoon,dw9714");
	chip->is_flash = of_device_is_compatible(node, "ti,lm3560");
	chip->address_bytes = 2;
	of_property_read_u32(node, "lab,address-bytes", &chip->address_bytes);
	of_property_read_u32(node, "lab,register-bytes", &chip->register_bytes);
	if (!in_range(chip->address_bytes, 1, 2) || !in_range(chip->register_bytes, 1, 2))
		return -EINVAL;

	preset_chip(chip, node, "lab,preset", false);
	preset_chip(chip, node, "lab,read-only", true);
	of_property_read_u32(node, "lab,cycles", &chip->cycles);
	return lend_device_id(node);
}

static int bus_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct lab_bus *bus = devm_kzalloc(dev, sizeof(*bus), GFP_KERNEL);

	if (!bus)
		return -ENOMEM;

	bus->board = dev_get_drvdata(dev->parent);
	for_each_available_child_of_node_scoped(dev->of_node, child) {
		if (add_chip(bus, child))
			return dev_err_probe(dev, -EINVAL, "%pOF is not a valid chip\n", child);
	}

	bus->adapter.algo = &algorithm;
	bus->adapter.dev.parent = dev;
	bus->adapter.dev.of_node = dev->of_node;
	strscpy(bus->adapter.name, "padwalk-lab");
	return devm_i2c_add_adapter(dev, &bus->adapter);
}

static const struct of_device_id bus_ids[] = {
	{ .compatible = "padwalk,lab-i2c" },
	{}
};

struct platform_driver lab_i2c_driver = {
	.probe = bus_probe,
	.driver = {
		.name = "padwalk-lab-i2c",
		.of_match_table = bus_ids,
		.suppress_bind_attrs = true,
	},
};
