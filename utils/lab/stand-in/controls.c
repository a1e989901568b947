// SPDX-License-Identifier: GPL-2.0-only
/* The sysfs files through which a test sees and changes a board. */

#include <linux/device.h>

#include "lab.h"

/* Ten stops of headroom keep the painter's arithmetic from overflowing. */
#define MAX_LIGHT (1024 * LAB_UNIT)
#define MAX_CAST (16 * LAB_UNIT)

struct number {
	struct device_attribute attr;
	size_t offset;
	unsigned int min;
	unsigned int max;
};

static unsigned int *number_in(struct device *dev, const struct device_attribute *attr)
{
	return dev_get_drvdata(dev) + container_of(attr, struct number, attr)->offset;
}

static ssize_t number_show(struct device *dev, struct device_attribute *attr, char *text)
{
	return sysfs_emit(text, "%u\n", *number_in(dev, attr));
}

static ssize_t number_store(struct device *dev, struct device_attribute *attr,
			    const char *text, size_t size)
{
	const struct number *number = container_of(attr, struct number, attr);
	struct lab_board *board = dev_get_drvdata(dev);
	unsigned int value;

	if (kstrtouint(text, 10, &value) || value < number->min || value > number->max)
		return -EINVAL;

	guard(mutex)(&board->lock);
	*number_in(dev, attr) = value;
	return size;
}

#define MEMBER(name, member, minimum, maximum)                         \
	static struct number number_##name = {                         \
		.attr = __ATTR(name, 0644, number_show, number_store), \
		.offset = offsetof(struct lab_board, member),          \
		.min = minimum,                                        \
		.max = maximum,                                        \
	}
#define NUMBER(name, maximum) MEMBER(name, name, 0, maximum)

NUMBER(frame_clock, 1);
NUMBER(frame_steps, UINT_MAX);
NUMBER(frame_interval, 10 * USEC_PER_SEC);
NUMBER(blanking, LAB_BLANKING_OF_SENSOR);
NUMBER(frames, UINT_MAX);
NUMBER(errors, UINT_MAX);
NUMBER(light, MAX_LIGHT);
MEMBER(temperature, optics.temperature, 2000, 10000);
MEMBER(colour, optics.colour, 0, 1);
MEMBER(shading, optics.shading, 0, 1);
NUMBER(black_level, 511);
MEMBER(white_level, white_level, 512, 1023);
NUMBER(noise, 1);
NUMBER(flicker, 1000);
NUMBER(blur, 1);
NUMBER(focus, 1023);
NUMBER(right_focus, LAB_SAME_FOCUS);
NUMBER(hot_pixels, 1000000);
MEMBER(gain_law, silicon.gain_law, IMAGER_GAIN_LINEAR, IMAGER_GAIN_EXPONENTIAL);
MEMBER(gain_scale, silicon.gain_scale, 1, U16_MAX);
MEMBER(exposure_delay, silicon.exposure_delay, 1, LAB_MAX_DELAY);
MEMBER(gain_delay, silicon.gain_delay, 1, LAB_MAX_DELAY);
MEMBER(bad_frames, silicon.bad_frames, 0, 100);

static ssize_t cast_show(struct device *dev, struct device_attribute *attr, char *text)
{
	const struct lab_board *board = dev_get_drvdata(dev);

	return sysfs_emit(text, "%u %u %u\n", board->cast[0], board->cast[1], board->cast[2]);
}

static ssize_t cast_store(struct device *dev, struct device_attribute *attr,
			  const char *text, size_t size)
{
	struct lab_board *board = dev_get_drvdata(dev);
	unsigned int cast[3];

	if (sscanf(text, "%u %u %u", &cast[0], &cast[1], &cast[2]) != 3 ||
	    max3(cast[0], cast[1], cast[2]) > MAX_CAST)
		return -EINVAL;

	guard(mutex)(&board->lock);
	memcpy(board->cast, cast, sizeof(cast));
	return size;
}
static DEVICE_ATTR_RW(cast);

static ssize_t filters_show(struct device *dev, struct device_attribute *attr, char *text)
{
	const struct lab_board *board = dev_get_drvdata(dev);
	ssize_t size = 0;

	for (int i = 0; i < 9; i++)
		size += sysfs_emit_at(text, size, "%d%c", board->optics.filters[i / 3][i % 3], i < 8 ? ' ' : '\n');

	return size;
}

static ssize_t filters_store(struct device *dev, struct device_attribute *attr,
			     const char *text, size_t size)
{
	struct lab_board *board = dev_get_drvdata(dev);
	int filters[9], length;

	for (int i = 0; i < ARRAY_SIZE(filters); i++, text += length) {
		if (sscanf(text, "%d%n", &filters[i], &length) != 1 || filters[i] < -MAX_CAST || filters[i] > MAX_CAST)
			return -EINVAL;
	}

	guard(mutex)(&board->lock);
	memcpy(board->optics.filters, filters, sizeof(filters));
	return size;
}
static DEVICE_ATTR_RW(filters);

static ssize_t picture_show(struct device *dev, struct device_attribute *attr, char *text)
{
	const struct lab_board *board = dev_get_drvdata(dev);

	return sysfs_emit(text, "%s\n", board->picture == LAB_PICTURE_LIT ? "lit" : "fixed");
}

static ssize_t picture_store(struct device *dev, struct device_attribute *attr,
			     const char *text, size_t size)
{
	struct lab_board *board = dev_get_drvdata(dev);

	if (!sysfs_streq(text, "lit") && !sysfs_streq(text, "fixed"))
		return -EINVAL;

	guard(mutex)(&board->lock);
	board->picture = sysfs_streq(text, "lit") ? LAB_PICTURE_LIT : LAB_PICTURE_FIXED;
	return size;
}
static DEVICE_ATTR_RW(picture);

/* "ADDRESS REGISTER BYTE" changes a register as the chip itself would. */
static ssize_t chip_register_store(struct device *dev, struct device_attribute *attr,
				   const char *text, size_t size)
{
	struct lab_board *board = dev_get_drvdata(dev);
	unsigned int address, offset, value;
	struct lab_chip *chip;

	if (sscanf(text, "%x %x %x", &address, &offset, &value) != 3 ||
	    offset > U16_MAX || value > U8_MAX)
		return -EINVAL;

	guard(mutex)(&board->lock);
	list_for_each_entry(chip, &board->chips, list) {
		if (chip->address == address) {
			chip->memory[offset] = value;
			return size;
		}
	}

	return -ENXIO;
}
static DEVICE_ATTR_WO(chip_register);

static ssize_t interrupt_store(struct device *dev, struct device_attribute *attr,
			       const char *text, size_t size)
{
	unsigned int line;

	return kstrtouint(text, 10, &line) ?: lab_board_interrupt(dev_get_drvdata(dev), line) ?: size;
}
static DEVICE_ATTR_WO(interrupt);

static ssize_t flash_show(struct device *dev, struct device_attribute *attr, char *text)
{
	struct lab_board *board = dev_get_drvdata(dev);

	guard(mutex)(&board->lock);
	return sysfs_emit(text, "%u\n", lab_flash_light(board));
}
static DEVICE_ATTR_RO(flash);

static struct attribute *controls[] = {
	&number_frame_clock.attr.attr,
	&number_frame_steps.attr.attr,
	&number_frame_interval.attr.attr,
	&number_blanking.attr.attr,
	&number_frames.attr.attr,
	&number_errors.attr.attr,
	&dev_attr_picture.attr,
	&dev_attr_chip_register.attr,
	&dev_attr_interrupt.attr,
	NULL
};

/* A board has only the files that do something on it. */
static umode_t control_mode(struct kobject *kobj, struct attribute *attr, int index)
{
	const struct lab_board *board = dev_get_drvdata(kobj_to_dev(kobj));
	bool present = board->has_frame_clock;

	if (attr == &number_errors.attr.attr)
		present = board->can_flag_errors;
	else if (attr == &dev_attr_picture.attr)
		present = board->picture != LAB_PICTURE_NONE;
	else if (attr == &dev_attr_chip_register.attr || attr == &dev_attr_interrupt.attr)
		present = true;

	return present ? attr->mode : 0;
}

static const struct attribute_group control_group = {
	.name = "lab",
	.attrs = controls,
	.is_visible = control_mode,
};

static struct attribute *imager_controls[] = {
	&number_light.attr.attr,
	&dev_attr_cast.attr,
	&number_temperature.attr.attr,
	&number_colour.attr.attr,
	&dev_attr_filters.attr,
	&number_shading.attr.attr,
	&number_black_level.attr.attr,
	&number_white_level.attr.attr,
	&number_noise.attr.attr,
	&number_flicker.attr.attr,
	&number_blur.attr.attr,
	&number_focus.attr.attr,
	&number_right_focus.attr.attr,
	&dev_attr_flash.attr,
	&number_hot_pixels.attr.attr,
	&number_gain_law.attr.attr,
	&number_gain_scale.attr.attr,
	&number_exposure_delay.attr.attr,
	&number_gain_delay.attr.attr,
	&number_bad_frames.attr.attr,
	NULL
};

static const struct attribute_group imager_group = {
	.name = "lab-imager",
	.attrs = imager_controls,
};

int lab_add_controls(struct lab_board *board)
{
	int ret = devm_device_add_group(board->dev, &control_group);

	if (ret || !lab_takes_scene(board))
		return ret;

	return devm_device_add_group(board->dev, &imager_group);
}
